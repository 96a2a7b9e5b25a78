"""Ranges, costs and antivirals in the JSON, the files and the briefing."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

from model.health.pathogens import PATHOGENS
from model.regional.outputs.result import CURVES
from model.scenario.futures import default_ranges, draws
from service.analysis.ranges import with_ranges
from service.http.openapi import description
from service.presentation.answers import answer
from service.presentation.comparison import Option
from service.presentation.exports.briefing import findings
from service.presentation.exports.files import export
from service.presentation.links import read_link
from service.presentation.palette import SERIES
from service.presentation.sentences import antivirals_in_words, ranges_in_words
from tests.service.test_limits import guarded
from tests.support import case, holds, write_pack
from wavebreak.cli import cli
from wavebreak.sources import find_scenario

FROZEN = json.loads((Path(__file__).parents[1] / "frozen" / "links-v1-measures.json").read_text())


@pytest.fixture(scope="module")
def everything(service):
    return service.run(read_link(FROZEN[0]["link"]).scenario)


@pytest.fixture(scope="module")
def unknown(everything):
    """The same run, on a pack with no figures for output."""
    pack = replace(everything.pack, country=replace(everything.pack.country, economy=None))
    return replace(everything, pack=pack)


def options(*runs):
    return [Option(*each) for each in zip("AB", SERIES, runs, strict=False)]


def rows(file, *runs):
    return list(csv.DictReader(io.StringIO(export(file, options(*runs), "").decode("utf-8-sig"))))


@pytest.mark.parametrize("example", FROZEN, ids=["outbreak", "study"])
def test_a_frozen_link_with_ranges_and_measures_opens_whole(example):
    link = read_link(example["link"])
    assert holds(link.scenario.as_json(), example["scenario"])
    assert link.view.map == example["view"]["map"]


def test_the_answer_has_both_costs_and_fits_its_description(everything, unknown):
    found = answer(everything)
    lost = found["summary"]["economic_cost"]
    assert lost["mean"] == round(everything.result.outcomes.economic_cost[:, 0].mean()) > 1e9
    assert found["currency"] == found["units"]["economic_cost"] == "£"
    assert found["regions"]["UKF21"]["school_days_lost"]["mean"] > 0
    without = answer(unknown)
    for figures in without["summary"], without["regions"]["UKF21"]:
        assert figures["economic_cost"] == {"mean": None, "low": None, "high": None}
    schema = {"$ref": "#/components/schemas/Answer", "components": description()["components"]}
    for each in found, without:
        jsonschema.validate(json.loads(json.dumps(each, allow_nan=False)), schema)


def test_files_give_units_and_leave_unknown_output_blank(everything, unknown):
    def output(file, *runs):
        return next(row for row in rows(file, *runs) if row["measure"] == "economic_cost")

    assert output("summary.csv", everything)["unit"] == "£"
    assert output("summary.csv", unknown)["mean"] == ""
    assert output("differences.csv", everything, unknown)["mean"] == ""
    assert rows("runs.csv", unknown)[0]["economic_cost"] == ""
    mapped = json.loads(export("map.geojson", options(unknown), ""))
    assert mapped["features"][0]["properties"]["economic_cost"] is None
    assert mapped["units"]["school_days_lost"] == "pupil-days"
    assert "give the output per head" in findings(options(unknown))[0]


def test_an_analyst_can_check_the_answer_from_the_workbooks_runs(everything):
    book = openpyxl.load_workbook(io.BytesIO(export("results.xlsx", options(everything), "")))
    table = {name: values for name, *values in zip(*book["runs"].values, strict=True)}
    for name, values in draws(everything.scenario).items():
        assert table[name] == values.tolist()
    found = answer(everything)
    assert np.mean(table["deaths"]) == found["summary"]["deaths"]["mean"]
    assert sum(map(bool, table["first_overflow"])) == found["overflow"]["any"]["runs_over"] > 0


def test_antivirals_run_out_when_the_cases_treated_pass_the_stockpile(service):
    stock = {"from": "2026-12-15", "courses": 1_000_000, "reach": 0.5}
    run = service.run(case("flu", mode="deterministic", days=150, antivirals=stock))
    known = run.scenario.outbreak.disease.pathogen
    cases = run.result.mean[0, CURVES.index("infections")].cumsum() * (1 - known.asymptomatic)
    infected_by = int(np.argmax(0.5 * cases > 1_000_000))
    found = answer(run)["antivirals"]
    onset = [str(run.scenario.date_of(infected_by + lag)) for lag in range(4)]
    assert found["chance"] == 1 and found["median"] in onset
    assert found["text"].startswith("Antivirals run out on ")
    plenty = service.run(run.scenario.changed(antivirals=stock | {"courses": 10**9}))
    assert answer(plenty)["antivirals"]["median"] is None
    assert "last to the end" in antivirals_in_words(plenty)


def test_the_findings_open_with_the_toll_the_hospitals_and_both_costs(everything):
    opening = findings(options(everything))[0]
    for words in "it could be from", "Hospitals overflow", "of output is lost", "pupil-days":
        assert words in opening
    assert "R₀ (1.6 to 2.4)" in ranges_in_words(everything)
    certain = replace(everything, scenario=with_ranges(everything.scenario, False))
    assert "by chance alone" in findings(options(certain))[0]


def test_the_workbook_and_the_briefing_say_how_often_each_option_is_best(service, everything):
    idle = service.run(everything.scenario.changed(plan=[]))
    both = options(idle, everything)
    deaths = [each.run.result.outcomes.deaths[:, 0] for each in both]
    chances = {
        row["scenario"]: row
        for row in rows("best.csv", idle, everything)
        if row["measure"] == "deaths"
    }
    assert float(chances["B"]["chance_of_least"]) == (deaths[1] < deaths[0]).mean() > 0.5
    book = openpyxl.load_workbook(io.BytesIO(export("results.xlsx", both, "")))
    last = [*book["findings"].values][-1][0]
    assert last.startswith("“B” has the fewest deaths") and "what drives the doubt" in last
    briefing = export("briefing.html", both, "").decode()
    assert all(sentence in briefing for sentence in last.split(". "))


def test_the_switch_adds_defaults_about_changed_values_and_keeps_a_scenarios_own(service):
    outbreak = {"disease": {"preset": "rsv", "r0": 4}}
    own = {"outbreak": {}, "ranges": {"severity": [1, 3]}}
    chosen = find_scenario(own, service, outbreak=outbreak, ranges=True)
    assert chosen.intervals == default_ranges(chosen).given | {"severity": (1, 3)}
    assert np.prod(chosen.intervals["r0"]) == pytest.approx(16, rel=0.01)
    assert find_scenario(own, service, ranges=False).ranges is None


def test_http_turns_ranges_on_and_lists_the_diseases(service):
    client = guarded(service).test_client()
    checked = client.post("/api/v1/check?ranges=true", json={}).json
    assert checked == find_scenario({}, service, ranges=True).as_json()
    assert "transmission" in checked["ranges"]
    refused = client.post("/api/v1/run?ranges=maybe", json={})
    assert (refused.status_code, refused.json["field"]) == (422, "ranges")
    sources = {name: each["source"] for name, each in client.get("/api/v1/diseases").json.items()}
    assert sources == {name: each.source for name, each in PATHOGENS.items()}


def test_the_command_line_takes_ranges_and_compares(tmp_path, monkeypatch):
    monkeypatch.setenv("WAVEBREAK_DATA_DIR", str(tmp_path / "data"))
    small = "--runs=3", "--ranges", "--pack", str(write_pack(tmp_path / "tiny"))

    def printed(*arguments):
        return CliRunner().invoke(cli, [*arguments, *small], catch_exceptions=False).stdout

    alone = printed("run", "distancing")
    assert "doubt about the risk per contact" in alone and "no figures for beds" in alone
    found = json.loads(printed("compare", "no-intervention", "distancing", "--json"))
    assert [each["chance_of_best"] for each in found["scenarios"]] == [0, 1]
    assert "has the fewest deaths" in printed("compare", "no-intervention", "distancing")
