"""Fits whose counts end soon after measures changed, against a plain SEIR model."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.stats import gamma

from model.refit.counted import series_to_fit
from model.refit.fit import fit_history
from model.refit.period import evidence_within
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.baselines.fit_words import levels_of
from model.regional.outputs.ensemble import run_all
from model.regional.outputs.result import NATION
from model.scenario.premises import read_premises
from tests.named_outbreaks import Counts, on_fit
from tests.support import invented_country, slow

FIRST, LOCKED_FROM, NORMAL, LOCKED = date(2027, 10, 1), 42, 2.8, 0.75


@pytest.fixture(scope="module")
def country(england):
    invented = invented_country(regions=3)
    people = invented.population * (5e7 // invented.population.sum()).astype(int)
    return replace(invented, population=people, health=england.health, contacts=england.contacts)


def on(day):
    return str(FIRST + timedelta(day))


def expected_counts(country, locked_until=999):
    """Daily admissions and deaths for 300 days."""
    people = country.population.sum()
    susceptible, latent, infectious, infections = 1, 200 / people, 200 / people, np.zeros(300)
    for day in np.arange(300).repeat(20):
        r = LOCKED if LOCKED_FROM <= day < locked_until else NORMAL
        new, onsets = r / 3.2 * susceptible * infectious / 20, latent / 4.6 / 20
        susceptible, latent = susceptible - new, latent + new - onsets
        infectious += onsets - infectious / 3.2 / 20
        infections[day] += new * people
    return {
        name: risk * np.convolve(infections, np.diff(gamma.cdf(range(80), 4, scale=days / 4)))[:300]
        for name, risk, days in (("admissions", 0.03, 9), ("deaths", 0.009, 21))
    }


def fitted(country, truth, days, **stated):
    rng, groups = np.random.default_rng(1), len(country.health_region_names)
    blanks = [np.full((days, size), np.nan) for size in (len(country.codes), groups)]
    counts = {
        name: Counts(FIRST, *blanks, 1.0 * rng.poisson(each[:days])) for name, each in truth.items()
    }
    premises = read_premises(disease="covid-ancestral", immune=0.0, **stated)
    history = fit_history(country, evidence_within(counts, (), None, None, premises)).history
    chosen, with_fit = on_fit(country, history, days=300, runs=50)
    deaths = run_all(chosen, with_fit).outcomes.deaths[:, NATION] / truth["deaths"].sum()
    return history, deaths, dict(baseline_of(chosen).warnings(with_fit))


@pytest.mark.parametrize("age", [3, *slow(7, 14)])
def test_a_lockdown_too_new_to_show_is_assumed_to_work_and_said_to_be(country, age):
    last = LOCKED_FROM + age - 1
    lockdowns = [{"from": on(LOCKED_FROM), "to": on(last)}]
    history, deaths, warnings = fitted(
        country, expected_counts(country), last + 1, lockdowns=lockdowns
    )
    levels = levels_of(history)
    assert levels.normal == pytest.approx(NORMAL, rel=0.12) and levels.lockdown < 1
    assert 0.5 < np.median(deaths) < 2 and "recent_change" in warnings


def test_a_series_that_stops_after_a_weekend_is_fitted_in_whole_weeks(country):
    cases = 1000.0 * np.tile([1.2, 1.2, 1.2, 1.2, 1.2, 0.5, 0.5], 9)[:59]
    blanks = [np.full((59, size), np.nan) for size in (3, len(country.health_region_names))]
    cases[56:] = np.nan
    counts = {
        "cases": Counts(FIRST, *blanks, cases),
        "deaths": Counts(FIRST, *blanks, np.full(59, 9.0)),
    }
    series = series_to_fit(evidence_within(counts, (), FIRST, None, read_premises()), country)[0]
    assert series.counts[-3:, -1] == pytest.approx([7000] * 3)


def test_a_lockdown_that_has_just_ended_is_not_normal_life(country):
    history, deaths, warnings = fitted(
        country,
        expected_counts(country, locked_until=79),
        84,
        measures_from=on(LOCKED_FROM),
        lockdowns=[{"from": on(LOCKED_FROM), "to": on(78)}],
        at_end="normal",
    )
    assert levels_of(history).normal == pytest.approx(NORMAL, rel=0.2)
    # The wave comes back. A first one that was stopped cannot tell how lethal a whole one is.
    assert np.percentile(deaths, 25) > 0.5 and "recent_change" in warnings
    assert warnings["growth_held"].startswith("Infections are assumed to be growing on 23 Dec")
    assert baseline_of(on_fit(country, history)[0]).unplanned.startswith("contacts follow the fit")


def test_a_lockdown_that_holds_to_the_last_day_does_not_end_there(country):
    lockdowns = [{"from": on(LOCKED_FROM), "to": on(83)}]
    _, deaths, warnings = fitted(country, expected_counts(country), 84, lockdowns=lockdowns)
    assert deaths.mean() == pytest.approx(1, rel=0.2)
    assert not {"recent_change", "undated_change"} & set(warnings)


@pytest.mark.parametrize(
    ("days", "at_end", "which_way"),
    [(45, "lockdown", "too high"), (56, "lockdown", "too high"), (84, "normal", "too low")],
)
def test_counts_that_belie_what_is_said_to_hold_are_warned_of(country, days, at_end, which_way):
    history, _, warnings = fitted(country, expected_counts(country), days, at_end=at_end)
    assert which_way in warnings["undated_change"]
    if days == 45:  # A plan that changes nothing must not hide that growth is held.
        plan = [{"from": str(history.end), "distancing": 0}]
        chosen, with_fit = on_fit(country, history, plan=plan)
        assert "growth_held" in dict(baseline_of(chosen).warnings(with_fit))
