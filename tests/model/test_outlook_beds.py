"""Patients from admissions, against closed forms."""

from datetime import date, timedelta

import numpy as np
import pytest

from model.health.hospital import Delay
from model.outlook.beds import Beds, occupancy, occupancy_ahead
from model.outlook.counts import AreaCounts
from model.outlook.forecast import Forecast
from model.outlook.quantiles import MEDIAN, QUANTILES

FIRST = date(2024, 1, 1)


def patients_for_each_admission(rate, stay):
    """The integral of exp(-rate × age) × survival, for a gamma stay, at the end of a day."""
    laplace = (1 + rate * stay.scale) ** -stay.shape
    return np.exp(rate / 2) * (1 - laplace) / rate


@pytest.mark.parametrize("stay", [Delay("gamma", 2, 2.5), Delay("lognormal", 0.8, 8)])
def test_steady_admissions_obey_littles_law(stay):
    patients = occupancy(np.full((200, 1), 30.0), stay)[:, 0]
    assert np.isnan(patients[:5]).all()  # Most of them came in before the counts start.
    assert patients[np.isfinite(patients)] == pytest.approx(30 * stay.mean, rel=0.005)


@pytest.mark.parametrize("rate", [-0.04, 0.07])
@pytest.mark.parametrize("incomplete_days", [0, 3])
def test_patients_follow_exponential_admissions_now_and_ahead(rate, incomplete_days):
    stay, admitted = Delay("gamma", 2, 3), 100 * np.exp(rate * np.arange(-119, 29))
    expected = admitted * patients_for_each_admission(rate, stay)
    reported = admitted[:120, None].copy()
    reported[120 - incomplete_days :] = 0
    weeks = admitted[120:].reshape(4, 7).sum(axis=1)[:, None, None] * (0.5 + QUANTILES)
    ends = tuple(FIRST + timedelta(126 + 7 * week) for week in range(4))
    counts, ahead = AreaCounts("admissions", FIRST, reported), Forecast(ends, weeks, (None,), None)
    past, coming = occupancy_ahead(counts, incomplete_days, ahead, stay)
    assert past.daily[-1, 0] == pytest.approx(expected[119 - incomplete_days], rel=0.005)
    assert coming[:, 0, MEDIAN] == pytest.approx(
        expected[120:].reshape(4, 7).mean(axis=1), rel=0.03
    )


def test_admissions_that_are_reported_only_on_weekdays_are_not_counted_twice():
    stay, daily = Delay("gamma", 2, 3), np.tile([30, 10, 10, 10, 10, np.nan, np.nan], 20)[:, None]
    ahead = Forecast((), np.full((4, 1, len(QUANTILES)), 70.0), (None,), None)
    past, _ = occupancy_ahead(AreaCounts("admissions", FIRST, daily), 0, ahead, stay)
    assert past.daily[-7:].mean() == pytest.approx(10 * stay.mean, rel=0.005)


def test_a_correction_on_the_last_day_leaves_the_patients_known():
    stay, daily = Delay("gamma", 2, 3), np.r_[np.full(99, 10.0), -400][:, None]
    ahead = Forecast((), np.full((4, 1, len(QUANTILES)), 70.0), (None,), None)
    past, weeks = occupancy_ahead(AreaCounts("admissions", FIRST, daily), 0, ahead, stay)
    assert [past.daily[-1, 0], *weeks[:, 0, 0]] == pytest.approx([10 * stay.mean] * 5, rel=0.005)


def test_the_chance_of_too_few_beds_is_that_of_the_worst_week():
    uniform_up_to = np.array([100, 400, 200, 100])[:, None, None] * QUANTILES * np.ones((3, 1))
    beds = Beds("in_hospital", None, np.array([300, 900, np.nan]), None, False, (), uniform_up_to)
    np.testing.assert_allclose(beds.chance_over, [0.25, 0.01, np.nan])
