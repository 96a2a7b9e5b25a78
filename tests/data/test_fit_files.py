"""Stored fits of each format version: what they give, and what is said about them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from data.packs.fit_files import FITTED_FILE, baseline_of, read_fit
from data.packs.pack import BUILT_IN, load_pack
from model.errors import InputError
from model.health.hospital import PathRisks, Scalings
from model.regional.inputs.baselines.fit_warnings import fit_warnings
from model.regional.outputs.ensemble import run_all
from model.regional.outputs.result import CURVES, NATION
from service.presentation.refits import quality_table
from tests.support import scenario

FROZEN = Path(__file__).parents[1] / "frozen"
[FIRST], [SECOND], [THIRD] = (
    FROZEN.glob(f"{folder}/*.json") for folder in ("data-v1/fits", "fit-v2", "fit-v3")
)


@pytest.fixture(scope="module")
def country():
    return load_pack(FROZEN / "pack-v1").country


def history_of(stored, country):
    return read_fit(json.dumps(stored), "the fit").history_on(country)


def run(history, country):
    name = f"fit-{history.start:%Y%m%d}-{history.end:%Y%m%d}-{'0' * 24}"
    days = (history.end - history.start).days + 1
    chosen = scenario(baseline=name, days=days, plan=[], mode="deterministic")
    return run_all(chosen, replace(country, histories={name: history}))


def totals(result):
    names = "admissions", "peak_in_hospital", "peak_in_icu", "deaths"
    return [getattr(result.outcomes, name)[0, NATION] for name in names]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (FIRST, [3795.9, 811.3, 160.7, 908.5]),
        (SECOND, [7373.5, 1540.1, 235.7, 928.1]),
        (THIRD, [1205.5, 251.7, 38.70, 77.57]),
    ],
    ids=["version 1", "version 2", "version 3"],
)
def test_a_stored_fit_keeps_its_name_and_its_totals(country, file, expected):
    fit = read_fit(file.read_bytes(), file.name)
    assert baseline_of(file.read_bytes(), fit) == file.stem
    assert totals(run(fit.history_on(country), country)) == pytest.approx(expected, rel=1e-3)
    assert ("not its runs" in quality_table(fit, "All").header[0]) == (fit.version == 1)


def test_a_version_1_fit_gets_older_patients_and_no_more_of_them(england):
    stored = json.loads((BUILT_IN / FITTED_FILE).read_text()) | {"version": 1}
    for name in "risks", "fatality", "local_reporting", "path_trend":
        del stored[name]
    history = history_of(stored, england)
    as_made = replace(
        history,
        risks=PathRisks(*england.health.risks[4][:2]),
        scalings=dict(zip(history.scalings, map(Scalings._make, stored["scalings"]), strict=True)),
    )
    now, then = run(history, england), run(as_made, england)
    assert totals(now) == pytest.approx(totals(then), rel=0.015)
    assert now.beds.sum(axis=2) == pytest.approx(then.beds.sum(axis=2), rel=0.01)
    admitted = (each.by_age[NATION, CURVES.index("admissions")].sum(axis=1) for each in (now, then))
    assert [each[-1] / each.sum() for each in admitted] == pytest.approx([0.57, 0.15], abs=0.03)


def test_a_version_1_fit_is_called_poor_only_where_something_is_known_to_be_wrong(country):
    stored = json.loads(FIRST.read_text())
    assert history_of(stored, country).poor_fit == ""
    astray = np.array(stored["contacts"])
    astray[1:, 4:] += 0.2
    words = history_of(stored | {"contacts": astray.tolist()}, country).poor_fit
    assert "times too high, against its own best fit" in words
    capped = [*stored["reporting"][:-3], 0, 0, 0]
    assert (
        "too few cases in 3 of 16" in history_of(stored | {"reporting": capped}, country).poor_fit
    )


def test_only_a_users_fit_is_warned_of_what_it_assumed(england, country):
    assert fit_warnings(england.histories["fitted"], "fitted") == []
    warnings = dict(fit_warnings(history_of(json.loads(SECOND.read_text()), country), SECOND.stem))
    assert list(warnings) == ["poor_fit", "assumed_disease", "assumed_no_immunity"]
    assert warnings["poor_fit"].startswith("The runs miss the counts of cases")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"local_reporting": [[[0.0]]]}, "local_reporting does not match"),
        ({"path_trend": [[[0.0]]]}, "path_trend does not match"),
        ({"risks": [[0.1], [0.1]]}, "damaged at risks"),
        ({"fatality": [1, 1, 1, -1]}, "damaged at fatality"),
    ],
)
def test_a_damaged_version_2_fit_is_refused_with_its_cause(country, change, cause):
    with pytest.raises(InputError, match=cause):
        history_of(json.loads(SECOND.read_text()) | change, country)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"premises": None}, "fields of another version"),
        ({"version": 2}, "fields of another version"),
        ({"premises": {"immune": 2}}, "damaged at premises.immune"),
        ({"premises": {"measures_from": "2030-01-01"}}, "is damaged"),
    ],
)
def test_a_damaged_version_3_fit_is_refused_with_its_cause(country, change, cause):
    with pytest.raises(InputError, match=cause):
        history_of(json.loads(THIRD.read_text()) | change, country)
