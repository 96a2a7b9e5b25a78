"""Backlogs, corrections and missed reports must not move an outlook, and a real take-off must."""

from datetime import date, timedelta

import numpy as np
import pytest

from data.packs.pack import BUILT_IN, load_pack
from model.outlook.quantiles import HIGH, LOW, MEDIAN
from service.presentation import outlook_words as words
from service.presentation.outlook_warnings import outlook_warnings
from tests.counts import outlook_of

DAYS = np.arange(-83, 1)


def drawn(means):
    return np.random.default_rng(0).poisson(means)


def outlook_for(by_area, step=1, measure="cases", **choices):
    rows = [
        f"{date(2024, 1, 7) + timedelta(step * at)},{area},{value}"
        for area, values in by_area.items()
        for at, value in enumerate(values)
    ]
    return outlook_of("\n".join([f"date,area,{measure}", *rows]).encode(), **choices)


def mending(outlook):
    return [each.text for each in outlook_warnings(outlook) if each.code == "mended_counts"]


def backlog(counts):
    counts["A"][-4] *= 10


def correction(counts):
    counts["A"][-3] = -3000


def silence(counts):
    counts["A"][-10:] = 0


def late_start(counts):
    counts["A"][:-12] = 0


@pytest.mark.parametrize("rate", [-0.02, 0.02])
@pytest.mark.parametrize("spoil", [backlog, correction, silence, late_start])
def test_a_fault_of_reporting_leaves_the_whole_as_it_was_and_is_named(spoil, rate):
    table = drawn(np.outer([300, 200, 400, 250], np.exp(rate * DAYS)))
    counts = dict(zip("ABCD", table, strict=True))
    clean = outlook_for(counts)
    spoil(counts)
    spoiled = outlook_for(counts)
    medians = [each.main.forecast.quantiles[:, -1, MEDIAN] for each in (spoiled, clean)]
    assert medians[0] == pytest.approx(medians[1], rel=0.1)
    assert spoiled.main.last_week[-1] == pytest.approx(clean.main.last_week[-1], rel=0.05)
    assert not mending(clean) and " for A " in mending(spoiled)[0]


def test_a_correction_does_not_empty_the_beds():
    pack, admitted = load_pack(BUILT_IN), drawn(500 * np.exp(0.02 * DAYS))
    clean = outlook_for({"South West": admitted}, measure="admissions", pack=pack)
    admitted[-4] = -3000
    spoiled = outlook_for({"South West": admitted}, measure="admissions", pack=pack)
    assert spoiled.beds[0].now == pytest.approx(clean.beds[0].now, rel=0.05)
    assert "with about 3," in words.headline(spoiled)


def test_a_missed_week_that_is_caught_up_does_not_turn_a_fall_into_growth():
    weeks = drawn(230 * 0.9 ** np.arange(-19, 1))
    weeks[-2:] = 0, weeks[-2:].sum()
    outlook = outlook_for({"A": weeks}, step=7)
    low, high = outlook.main.forecast.quantiles[0, -1, [LOW, HIGH]]
    assert outlook.reproduction.chance_growing[-1] < 0.5 and low < 207 < high < 330
    assert mending(outlook)


@pytest.mark.parametrize(("usual", "doubling"), [(0, 2), (0, 3), (1, 3), (5, 3)])
def test_an_area_that_takes_off_while_the_rest_fall_is_forecast_to_rise(usual, doubling):
    def expected(days):
        return usual + 40 * 2.0 ** (days / doubling)

    rest = drawn(np.outer(np.full(9, 20), np.exp(-0.02 * DAYS)))
    outlook = outlook_for({"A": drawn(expected(DAYS))} | dict(zip("BCDEFGHIJ", rest, strict=True)))
    quantiles, next_week = outlook.main.forecast.quantiles, expected(np.arange(1, 8)).sum()
    assert quantiles[0, 0, MEDIAN] > 1.5 * outlook.main.last_week[0]
    assert quantiles[0, 0, LOW] < next_week < quantiles[0, 0, -1]
    assert (quantiles[:, -1, MEDIAN:] >= quantiles[:, 0, MEDIAN:]).all()
    assert quantiles[:, -1, MEDIAN] == pytest.approx(
        quantiles[:, :-1, MEDIAN].sum(axis=1), rel=0.02
    )
    assert not mending(outlook)


def test_a_lone_large_day_in_a_quiet_area_is_pointed_out():
    counts = {"A": np.r_[np.zeros(83, int), 117], "B": drawn(np.full(84, 100))}
    assert "117 cases for A " in mending(outlook_for(counts))[0]
