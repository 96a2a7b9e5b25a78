"""The outlook from Python, the command line and HTTP."""

import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import wavebreak
from tests.counts import FIRST, growing, long_csv
from tests.service.test_limits import guarded

RATES = {"London": 0.05, "Midlands": -0.05, "North West": 0}
WEEKS = {name: growing(900, rate, 12, 7) for name, rate in RATES.items()}
COMMAND = """
import sys
from wavebreak.cli import main
sys.argv[1:] = {!r}
try:
    main()
finally:
    assert not {{"numba", "distributed"}} & set(sys.modules)
"""


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "counts.csv").write_bytes(long_csv(WEEKS, "date,area,admissions", step=7))
    return path


def test_every_door_gives_the_same_answer_and_the_command_starts_no_engine(file, python, service):
    edited = {"preset": "rsv", "latent_days": 4}
    result = wavebreak.outlook(file, disease=edited, as_of="2024-03-20", any_areas=True)
    flags = ["--disease=rsv", "--figure=latent_days=4", "--as-of", "2024-03-20", "--any-areas"]
    done = python(COMMAND.format(["outlook", file.name, *flags, "--json", "--out", "hub.csv"]))
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == result.as_json()
    assert result.as_json()["disease"] == edited

    browser = guarded(service).test_client()
    upload = browser.post("/api/v1/uploads?any_areas=true", data=file.read_bytes()).json["id"]
    asked = {"disease": edited, "as_of": "2024-03-20", "any_areas": True}
    assert browser.post(f"/api/v1/uploads/{upload}/outlook", json=asked).json == result.as_json()
    result.save(saved := file.with_name("saved.csv"))
    sent = browser.post(f"/api/v1/uploads/{upload}/forecasts.csv", json=asked).data
    assert sent == saved.read_bytes() == file.with_name("hub.csv").read_bytes()
    stranger = browser.application.test_client()
    assert stranger.post(f"/api/v1/uploads/{upload}/outlook", json=asked).status_code == 404


def test_http_puts_a_files_open_questions(service):
    browser = guarded(service).test_client()
    rising = long_csv({"London": range(1, 30)}, "date,area,cases")
    upload = browser.post("/api/v1/uploads", data=rising).json["id"]
    refused = browser.post(f"/api/v1/uploads/{upload}/outlook", json={"disease": "rsv"})
    assert (refused.status_code, list(refused.json["questions"])) == (422, ["counting:cases"])


def test_tables_and_figures_agree_with_the_answer(file):
    result = wavebreak.outlook(pd.read_csv(file), disease="influenza-seasonal")
    london, summary = result.as_json()["areas"]["London"], result.summary()
    assert summary.loc["London", "r"] == pytest.approx(london["r"][-1]["mean"], abs=1e-3)
    assert summary.loc["London", "last_week"] == pytest.approx(WEEKS["London"][-1])
    assert summary["is_whole"].tolist() == [False, False, False, True]
    assert summary.attrs["warnings"] == result.warnings
    r, weeks, days = (
        each.query("code == 'London'") for each in (result.r(), result.forecast(), result.counts())
    )
    assert str(r["date"].iloc[-1].date()) == london["r"][-1]["date"]
    assert weeks["median"].round(1).tolist() == [each["median"] for each in london["forecast"]]
    assert days["value"].sum() == pytest.approx(WEEKS["London"].sum())
    assert result.capacity().set_index("name").loc["London", "beds"] == 15701
    assert result.watch_list().loc[1, "name"] == "London"
    assert result.headline in repr(result)

    points = next(each for each in result.plot("London").data if each.name == "Counts")
    np.testing.assert_allclose(points.y, WEEKS["London"], atol=0.01)
    assert "All 15,701 beds" in result.plot("London", "beds").to_json()
    assert result.plot("London", "r").layout.title.text.startswith("London: R was about 1.")
    shaded = next(each for each in result.map().data if each.type == "choropleth")
    colour = dict(zip(shaded.locations, shaded.z, strict=True))
    assert colour["UKI31"] == colour["UKI32"] > colour["UKG31"]  # Two in London, and Birmingham


def test_a_frame_from_read_counts_drops_a_week_that_straddles_the_date(file):
    with pytest.warns(wavebreak.CountsWarning):
        frame = wavebreak.read_counts(file)
    as_of = FIRST + timedelta(66)
    tidy, direct = (wavebreak.outlook(each, as_of=as_of) for each in (frame, file))
    pd.testing.assert_frame_equal(tidy.forecast(), direct.forecast())


def test_names_stay_text_in_a_notebook():
    content = long_csv({"<b>x</b>": WEEKS["London"], "y": WEEKS["Midlands"]}, step=7).decode()
    header, *rows = (line.split(",") for line in content.splitlines())
    result = wavebreak.outlook(pd.DataFrame(rows, columns=header), any_areas=True)
    assert "&lt;b&gt;x" in result._repr_html_()
    assert "<b>x" not in result._repr_html_() + result.plot("<b>x</b>").to_json()
    with pytest.raises(wavebreak.InputError, match="no boundaries"):
        result.map()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"disease": "plague"}, "disease: this must be 'influenza-2009'"),
        ({"disease": {"latent_days": -1}}, "disease.latent_days"),
        ({"as_of": "soon"}, "as_of"),
        ({"measure": "tests"}, "measure: choose one of"),
        ({"answers": {"colour": "red"}}, "has no colour"),
        ({"any_areas": True, "pack": "england"}, "not both"),
    ],
)
def test_bad_input_names_its_cause(file, arguments, cause):
    with pytest.raises(wavebreak.InputError, match=cause):
        wavebreak.outlook(file, **arguments)


def test_the_command_never_writes_over_its_counts(file, python):
    before = file.read_bytes()
    done = python(COMMAND.format(["outlook", file.name, "--out", str(file)]))
    assert (done.returncode, file.read_bytes()) == (2, before)
