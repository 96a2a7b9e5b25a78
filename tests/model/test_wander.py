"""How the runs of a fit stray from its last week's contacts."""

from dataclasses import replace

import numpy as np
import pytest

from model.population.wander import WANDER_WEEKS, weekly_move
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.baselines.fit_words import premise_rows
from model.regional.inputs.schedule import TRIGGERED_LOCKDOWN, build_schedule
from model.regional.outputs.ensemble import run_all
from model.regional.outputs.result import NATION
from model.scenario.premises import read_premises
from tests.model.test_named_fits import START, invented
from tests.named_outbreaks import on_fit
from tests.support import invented_country

RESTLESS = 1.2 * np.exp([0, 0.1, 0, 0.1, 0, 0.1])
MOVE = 0.1 * np.sqrt(np.pi / 2)


@pytest.fixture(scope="module")
def small(england):
    return replace(invented_country(regions=6), health=england.health, contacts=england.contacts)


def with_draws(country, weekly_r, **stated):
    """A history with 50 draws that are all the best fit, so that only the future sets them apart."""
    history = invented(country, weekly_r, **stated)
    names = "contacts", "exposed", "hospital", "severity", "severity_trend"
    return replace(history, **{name: getattr(history, name).repeat(51, axis=0) for name in names})


def strays(country, history, **fields):
    """[run, day]: the logarithm of the factor on contacts that the engine is given."""
    chosen, country = on_fit(country, history, days=100, **fields)
    baseline = baseline_of(chosen)
    schedule = build_schedule(chosen, country, baseline.factors(country))
    runs = np.array([baseline.posterior_draw(country, schedule, run).contacts for run in range(50)])
    assert (runs[:, TRIGGERED_LOCKDOWN, 0] == 1).all()
    return np.log(runs[:, schedule.stage_of_day, 0])


def test_the_weekly_move_recovers_a_random_walks_spread():
    steps = np.random.default_rng(0).normal(0, 0.07, (4000, 1))
    assert weekly_move(steps.cumsum(axis=0), START, START, read_premises()) == pytest.approx(
        0.07, rel=0.05
    )


def test_a_change_that_was_named_is_no_sign_of_drift(small):
    weekly_r = [2.8] * 3 + [1.5] + [0.8] * 3
    assert with_draws(small, weekly_r, measures_from="2027-01-28").move_ahead == 0
    assert with_draws(small, weekly_r, at_end="measures").move_ahead > 0.2


@pytest.mark.parametrize("plan", [[], [{"from": "2027-02-17", "distancing": 0.2}]])
def test_runs_stray_as_a_random_walk_after_the_end_and_then_hold(small, plan):
    history = with_draws(small, RESTLESS, at_end="measures")
    found = strays(small, history, plan=plan)
    weeks_ahead = (np.arange(100) // 7 - 5).clip(0, WANDER_WEEKS)
    assert found.std(axis=0) == pytest.approx(MOVE * np.sqrt(weeks_ahead), abs=1e-5)
    assert found[::2] == pytest.approx(-found[1::2], abs=1e-5)
    assert "about 13% a week for 4 weeks" in premise_rows(history)[-1][1]


@pytest.mark.parametrize("stated", [{}, {"infer_measures": True, "immune": 0.1}])
def test_a_fit_that_was_not_told_what_held_keeps_its_last_week(small, stated):
    history = with_draws(small, RESTLESS, **stated)
    assert not strays(small, history).any()
    assert not strays(small, replace(history, premises=None)).any()


def test_restless_contacts_widen_the_range_of_deaths_around_the_same_middle(small):
    bands = []
    for stated in {}, {"at_end": "normal"}:
        history = with_draws(small, RESTLESS * 1.2, **stated)
        deaths = run_all(*on_fit(small, history, days=100)).outcomes.deaths[:, NATION]
        bands.append(np.percentile(deaths, [5, 50, 95]))
    (low, middle, high), (wide_low, wide_middle, wide_high) = bands
    assert wide_low < 0.7 * low and wide_high > 1.4 * high
    assert wide_middle == pytest.approx(middle, rel=0.15)
