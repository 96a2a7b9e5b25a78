"""The chance of overflowing, and the headlines when ranges are wide."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from model.regional.outputs.result import CURVES
from model.scenario.presets import PRESETS
from service.presentation.capacity import over_capacity, overflow_in_words, pressures
from service.presentation.headlines import days_per_pupil, headlines
from service.presentation.measures import NO_OUTPUT_FIGURES
from service.presentation.overflow import overflow_of, overflow_sentence
from service.presentation.rounding import chance_in_words, outward
from service.presentation.words import count, short_date
from tests.support import case

WIDE = {"r0": [1.3, 2.5], "severity": [0.1, 1]}


@pytest.fixture(scope="module")
def wide(service):
    return service.run(case("flu", runs=20, ranges=WIDE))


def overflowing(run, days, places, runs=50):
    """The run, as if ICU were first over on those days of February 2027 in those health regions."""
    names, strain = run.pack.country.health_region_names, np.zeros((runs, 4, 8, 2))
    strain[:, 0] = np.inf
    for row, (day, place) in enumerate(zip(days, places, strict=True)):
        strain[row, 0, 1 + names.index(place), 1] = run.scenario.day_of(date(2027, 2, day))
    return replace(run, result=run.result._replace(strain=strain))


@pytest.mark.parametrize(
    ("times", "runs", "words"),
    [
        *((0, 50, "under 10%"), (1, 50, "under 10%"), (34, 50, "70%"), (50, 50, "over 90%")),
        *((0, 20, "under 15%"), (0, 200, "under 5%"), (260, 400, "65%"), (399, 400, "over 95%")),
    ],
)
def test_a_chance_is_rounded_to_what_the_runs_can_know(times, runs, words):
    assert chance_in_words(times, runs) == words


def test_a_range_is_rounded_outward():
    assert outward(48_700, 100_100) == (48_000, 110_000)


def test_the_sentence_gives_the_chance_the_middle_half_and_the_place(wide):
    days = [1] * 8 + [6] * 2 + [15] * 15 + [28] * 10
    run = overflowing(wide, days, ["North West"] * 30 + ["London"] * 5)
    assert overflow_sentence(run) == (
        "Hospitals have a 70% chance of overflowing, most likely between 6 and 28 February 2027,"
        " first in the North West."
    )
    words = overflow_in_words(run)
    assert "ICU beds run out first; beds as a whole have an under 10% chance" in words
    assert "middle half" in words and "Every bed counts as free" in words
    assert "chance alone" not in words


def test_a_place_is_named_only_when_it_leads(wide):
    close = overflowing(wide, [9] * 35, ["North West"] * 19 + ["London"] * 16)
    assert "first in" not in overflow_sentence(close)
    assert overflow_sentence(overflowing(wide, [9] * 35, ["London"] * 35)).endswith("in London.")


def test_a_minority_of_runs_over_is_never_called_within_capacity(wide):
    run = overflowing(wide, [9] * 6, ["London"] * 6, runs=20)
    assert over_capacity(run, "in_icu") == []
    assert headlines(run)["icu"].detail.endswith("; 30% chance of overflowing")


def test_a_few_runs_over_give_no_date(wide):
    assert overflow_sentence(overflowing(wide, [9, 12], ["London"] * 2)).endswith("of overflowing.")


def test_overflow_that_rests_on_no_counts_says_so_in_the_same_sentence(wide, monkeypatch):
    assert "assumed" not in overflow_sentence(wide)
    monkeypatch.setattr(type(wide.baseline), "unfitted", lambda *_: ("hospital", "icu"))
    assert overflow_sentence(wide).endswith("that is assumed, not counted.")


def test_the_first_day_over_is_under_the_plan_and_not_in_history(service):
    chosen = PRESETS["distancing"].scenario.changed(mode="deterministic", days=250)
    run, july = service.run(chosen), chosen.day_of(date(2020, 7, 4))
    beds = np.array([each.capacity for each in pressures(run, "in_icu")[1:]])
    over = (run.result.beds[1:, 1] > beds[:, None]).any(axis=0)  # One run is its own mean.
    assert over[:july].any()
    assert overflow_of(run).median == chosen.date_of(july + over[july:].argmax())
    assert "It counts from 4 July 2020" in overflow_in_words(run)


def test_what_the_sentence_leaves_out_is_said(service, wide):
    early = overflow_in_words(service.run(case("flu", days=30, runs=4)))
    assert "by 13 January 2027 in none of 4 runs" in early
    assert "ends before the wave" in early and "chance alone" in early
    taken = replace(
        wide, scenario=wide.scenario.changed(hospitals={"icu_taken": 0.8, "beds_taken": 0.5})
    )
    assert "counts as free" not in overflow_in_words(taken)
    bare = replace(wide, pack=replace(wide.pack, country=replace(wide.pack.country, beds={})))
    assert "no figures for beds" in overflow_in_words(bare)
    assert "capacity" not in headlines(bare)["icu"].detail


def test_with_ranges_a_peak_is_the_runs_own_and_not_the_flattened_mean_curves(wide):
    outcomes, shown = wide.result.outcomes, headlines(wide)
    own = outcomes.peak_in_icu[:, 0].mean()
    assert wide.result.mean[0, CURVES.index("in_icu")].max() < 0.7 * own
    assert pressures(wide, "in_icu")[0].peak == pytest.approx(own, abs=1)
    assert shown["icu"].figure == count(own, 2)
    middle = np.sort(outcomes.peak_day[:, 0])[9]
    assert shown["peak-date"].figure == short_date(wide.scenario.date_of(middle))


def test_a_mean_that_a_tail_has_dragged_comes_with_the_middle_run(wide):
    deaths = np.full_like(wide.result.outcomes.deaths, 100)
    deaths[:2] = 50_000
    outcomes = wide.result.outcomes._replace(deaths=deaths)
    shown = headlines(replace(wide, result=wide.result._replace(outcomes=outcomes)))["deaths"]
    assert shown.figure == "5,100" and "the middle run has 100" in shown.detail


def test_four_weeks_of_lockdown_cost_output_and_school(service):
    plan = [{"from": "2027-01-04", "distancing": 0, "until": "2027-02-01"}]
    run = service.run(case("flu", runs=4, days=90, plan=plan))
    assert days_per_pupil(run).mean == pytest.approx(28 * 190 / 365.25)
    shown = headlines(run)
    assert shown["school"].detail == "15 days per pupil"
    assert shown["economy"].figure.startswith("£") and shown["economy"].detail.endswith(
        "from adapted to unadapted firms; includes absence through illness"
    )
    country = replace(run.pack.country, economy=None)
    unknown = headlines(replace(run, pack=replace(run.pack, country=country)))["economy"]
    assert unknown[1:] == ("Unknown", NO_OUTPUT_FIGURES)
