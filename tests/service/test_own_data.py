"""Uploads and fits, through the HTTP API."""

import io
import json
import shutil
import time
from contextlib import closing
from pathlib import Path

import pytest
from flask import Flask

from data.packs.pack import load_pack
from service.config import Config
from service.core import Service
from service.http.api import api
from service.presentation.links import read_link
from service.stores.uploads import MAX_UPLOAD_BYTES
from tests.outbreaks import as_csv, counted_outbreak

FROZEN = Path(__file__).parents[1] / "frozen"
PACK = FROZEN / "pack-v1"


def app_on(service):
    server = Flask("test")
    server.register_blueprint(api(service))
    return server


def service_in(folder):
    return closing(Service(Config(data_dir=folder, workers=1, pack=str(PACK)), processes=False))


@pytest.fixture(scope="module")
def counts():
    country = load_pack(PACK).country
    return as_csv(counted_outbreak(country)[0], country.codes)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with service_in(tmp_path_factory.mktemp("own")) as service:
        yield app_on(service)


def upload(browser, content):
    response = browser.post("/api/v1/uploads?name=counts.csv", data=content)
    assert response.status_code == 201, response.json
    return f"/api/v1/uploads/{response.json['id']}"


def finished(browser, address):
    for _ in range(600):
        if (progress := browser.get(f"{address}/fit").json)["done"]:
            return progress
        time.sleep(0.1)
    raise AssertionError("The fit never ended")


def test_an_upload_is_private_until_its_owner_shares_it(app, counts):
    owner, other = app.test_client(), app.test_client()
    address = upload(owner, counts)
    assert set(owner.get(address).json["measures"]) == {"cases", "deaths", "admissions"}
    assert (
        other.get(address).status_code == other.post(f"{address}/fit", json={}).status_code == 404
    )
    assert other.patch(address, json={"shared": True}).status_code == 404
    owner.patch(address, json={"shared": True})
    assert other.get(address).status_code == 200 and other.delete(address).status_code == 404
    owner.patch(address, json={"shared": False})
    assert other.get(address).status_code == 404
    assert owner.delete(address).status_code == 200 and owner.get(address).status_code == 404


def test_another_site_cannot_upload_or_replace_the_cookie(app, counts):
    response = app.test_client().post(
        "/api/v1/uploads", data=counts, headers={"Sec-Fetch-Site": "cross-site"}
    )
    assert response.status_code == 403 and "Set-Cookie" not in response.headers


def test_a_file_that_is_too_large_or_holds_no_counts_is_refused(app):
    claimed = {"CONTENT_LENGTH": str(MAX_UPLOAD_BYTES + 5)}
    large = app.test_client().post(
        "/api/v1/uploads", input_stream=io.BytesIO(), environ_overrides=claimed
    )
    assert large.status_code == 413 and "50 MB" in large.json["error"]
    assert app.test_client().post("/api/v1/uploads", data=b"\x89PNG\0\0").status_code == 422


def test_a_fit_becomes_a_baseline_that_travels_as_a_file(app, counts, tmp_path):
    browser = app.test_client()
    address = upload(browser, counts)
    assert browser.post(f"{address}/fit", json={"start": "2024-01-01"}).status_code == 202
    baseline = finished(browser, address)["baseline"]
    scenario = {"baseline": baseline, "days": 112, "runs": 10}
    here = browser.post("/api/v1/run", json=scenario).json
    counted = browser.get(address).json["measures"]["admissions"]["total"]
    assert here["summary"]["admissions"]["mean"] == pytest.approx(counted, rel=0.15)
    assert here["dates"]["peak"]["date"].startswith("2024-") and "antibody" in here["notes"][0]

    exported = browser.get(f"/api/v1/fits/{baseline}").data
    with service_in(tmp_path) as service:
        elsewhere = app_on(service).test_client()
        lacking = elsewhere.post("/api/v1/run", json=scenario)
        assert lacking.status_code == 422 and "does not have that fit" in lacking.json["error"]
        resaved = json.dumps(json.loads(exported), indent=4)
        assert elsewhere.post("/api/v1/fits", data=resaved).json == {"baseline": baseline}
        assert elsewhere.post("/api/v1/run", json=scenario).json["summary"] == here["summary"]
        wrong_pack = elsewhere.post("/api/v1/run", json=scenario | {"pack": "england"})
        assert "for the regions of the pack" in wrong_pack.json["error"]


def test_a_cancelled_fit_leaves_no_baseline(app, counts):
    browser = app.test_client()
    address = upload(browser, counts)
    browser.post(f"{address}/fit", json={})
    browser.delete(f"{address}/fit")
    assert finished(browser, address)["baseline"] is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda fit: fit | {"version": 4}, "another version"),
        (lambda fit: fit | {"version": 2}, "fields of another version"),
        (lambda fit: fit | {"reporting": fit["reporting"][1:]}, "reporting does not match"),
        (lambda fit: fit | {"transmission": -1}, "damaged at transmission"),
        (lambda fit: {"plan": []}, "not a fit"),
    ],
)
def test_a_damaged_fit_is_refused_with_its_cause(app, change, cause):
    [file] = (FROZEN / "data-v1" / "fits").glob("*.json")
    response = app.test_client().post("/api/v1/fits", json=change(json.loads(file.read_bytes())))
    assert response.status_code == 422 and cause in response.json["error"]


def test_stored_uploads_and_fits_of_format_1_open_after_a_restart_with_no_cache(tmp_path):
    shutil.copytree(FROZEN / "data-v1", tmp_path, dirs_exist_ok=True)
    with service_in(tmp_path) as service:
        browser, secret = app_on(service).test_client(), "0" * 32
        browser.set_cookie("wavebreak-owner", secret)
        [stored], [baseline] = service.uploads.of(secret), service.fits.of(secret)
        assert browser.get(f"/api/v1/uploads/{stored.id}").json["measures"]["deaths"]["total"] == 12
        ran = browser.post("/api/v1/run", json={"baseline": baseline, "days": 112, "runs": 2})
        assert ran.json["summary"]["deaths"]["mean"] > 0
        assert service.fits.add(service.fits.content(baseline), secret) == baseline


def test_a_stored_pack_and_an_outbreaks_link_to_it_give_what_they_always_gave(tmp_path):
    shutil.copytree(FROZEN / "own-pack-v1", tmp_path, dirs_exist_ok=True)
    stored = json.loads((tmp_path / "link.json").read_text())
    with service_in(tmp_path) as service:
        assert list(service.packs.of("0" * 32).values()) == ["Four squares"]
        outcomes = service.outcomes(read_link(stored["link"]).scenario)
        assert outcomes.deaths.tolist() == stored["deaths"]
