"""A user of the HTTP API, with a cookie of their own."""

import json
from urllib.parse import urlencode

import urllib3

from benchmarks.countries import own_regions

COUNTS = b"date,deaths\n2020-04-01,5\n2020-04-02,3\n2020-04-03,4\n"


class User:
    def __init__(self, secret="a" * 32):
        self.cookie = {"Cookie": f"wavebreak-owner={secret}"}

    def send(self, server, route, body=None, **headers):
        status, reply = server.request(f"/api/v1/{route}", body, self.cookie | headers)
        return status, json.loads(reply)

    def upload(self, server, content=COUNTS):
        status, reply = self.send(server, f"uploads?{urlencode({'name': 'counts.csv'})}", content)
        assert status == 201, reply
        return reply["id"]

    def deaths_in(self, server, upload):
        return self.send(server, f"uploads/{upload}")[1]["measures"]["deaths"]["total"]

    def build_pack(self, server):
        files = {kind: (kind, content) for kind, content in own_regions(9).items()}
        body, kind = urllib3.encode_multipart_formdata(files)
        status, reply = self.send(server, "packs", body, **{"Content-Type": kind})
        assert status == 201, reply
        return reply["pack"]
