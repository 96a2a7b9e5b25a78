"""The API against its own description."""

import io
import re
from contextlib import closing
from pathlib import Path

import jsonschema
import pytest
from openapi_spec_validator import validate

from benchmarks.countries import own_regions
from service.config import Config
from service.core import Service
from service.http.openapi import description
from tests.outbreaks import as_csv, counted_outbreak, google_file
from tests.service.test_limits import guarded

DESCRIPTION = description()
OPERATIONS = {(method, path) for path, own in DESCRIPTION["paths"].items() for method in own}


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    config = Config(data_dir=tmp_path_factory.mktemp("openapi"), workers=1)
    with closing(Service(config, processes=False)) as service:
        yield guarded(service)


def test_it_is_valid_and_lists_every_route(app):
    validate(app.test_client().get("/api/v1/openapi.json").json)
    routes = {
        (method.lower(), re.sub(r"<(\w+)>", r"{\1}", rule.rule))
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.endpoint != "static"
    }
    assert routes == OPERATIONS


def test_every_operation_answers_and_refuses_as_described(app, england):
    browser, succeeded = app.test_client(), set()

    def call(method, path, at="", **options):
        response = browser.open(re.sub(r"{\w+}", at, path), method=method, **options)
        content = DESCRIPTION["paths"][path][method]["responses"][str(response.status_code)][
            "content"
        ]
        if schema := content[response.mimetype].get("schema"):
            jsonschema.validate(response.json, schema | {"components": DESCRIPTION["components"]})
        if response.status_code < 300:
            succeeded.add((method, path))
        return response.json

    link = call("post", "/api/v1/run", json={"runs": 2, "days": 300})["link"]
    for path in "/healthz", "/api/v1/openapi.json", "/api/v1/schema", "/api/v1/presets":
        call("get", path)
    call("get", "/api/v1/diseases")
    call("post", "/api/v1/check", json={"outbreak": {}, "seasons": {}})
    for file in "summary.csv", "scenario.json", "results.xlsx", "map.geojson", "briefing.html":
        call("post", "/api/v1/export/{file}", file, json={"link": link})
    call("post", "/api/v1/mobility", data=google_file({"": -50}))

    counts = as_csv(counted_outbreak(england)[0], england.codes)
    upload, one = call("post", "/api/v1/uploads", data=counts)["id"], "/api/v1/uploads/{upload_id}"
    call("patch", one, upload, json={"shared": True})
    call("get", one, upload)
    for method in "post", "get", "delete":
        call(method, f"{one}/fit", upload, json={})
    for answer in "outlook", "forecasts.csv":
        call("post", f"{one}/{answer}", upload, json={"disease": "rsv"})
    call("get", "/api/v1/outlook")
    call("delete", one, upload)

    [fit] = (Path(__file__).parents[1] / "frozen/data-v1/fits").glob("*.json")
    baseline = call("post", "/api/v1/fits", data=fit.read_bytes())["baseline"]
    for method in "get", "delete":
        call(method, "/api/v1/fits/{baseline}", baseline)

    files = own_regions(4) | {
        "observed": b"date,deaths\n2020-04-01,5\n2020-04-02,3\n2020-04-03,4\n"
    }
    pack = call(
        "post",
        "/api/v1/packs",
        data={kind: (io.BytesIO(each), kind) for kind, each in files.items()},
    )["pack"]
    call("post", "/api/v1/packs/{name}/counts", pack)
    call("delete", "/api/v1/packs/{name}", pack)
    assert succeeded == OPERATIONS

    for method, path in OPERATIONS:
        for at, body in (
            ("..", b"{"),
            ("0" * 32, b"[]"),
            ("england", b'{"pack": "../../etc"}'),
            ("x", b""),
        ):
            call(method, path, at.replace("..", "..."), data=body)
