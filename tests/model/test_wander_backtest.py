"""What contacts should do after a fit's end, tried on England and France in 2020–21."""

from datetime import date, timedelta

import numpy as np
import pytest

from data.packs.evidence import evidence_of, observed_counts
from data.packs.pack import BUILT_IN, load_pack
from model.age_bands import AGE_BANDS
from model.calendar import DAY_ZERO
from model.population.wander import wander, weekly_move
from model.refit import backtest, mean_field
from model.refit.evidence import NOISE
from model.refit.fit import best_estimate
from model.refit.period import natural_dates
from model.refit.problem import Problem
from model.refit.random_walks import CONTACTS, HOSPITAL
from model.scenario.premises import read_premises

LOCKDOWNS = {
    "england": [
        ("2020-03-24", "2020-05-31"),
        ("2020-11-05", "2020-12-01"),
        ("2021-01-05", "2021-03-28"),
    ],
    "france": [("2020-03-17", "2020-05-10"), ("2020-10-30", "2020-12-14")],
}
LAST_ORIGINS = [("england", backtest.LAST_ORIGIN), ("france", date(2021, 1, 31))]


def fourth_week(country, evidence):
    """Admissions by health region in the fourth week ahead, by what contacts do after the end."""
    estimate = best_estimate(country, evidence)
    problem, days = Problem.around(country, evidence, estimate), evidence.days + 28
    week = problem.mean_field.delay("admissions", days)[-7:].sum(axis=0)

    def admitted(steps, ahead):
        contacts, exposed = problem.trials(estimate._replace(steps=steps))
        contacts = np.concatenate([contacts, contacts[:, -1:] + ahead[..., None]], axis=1)
        patients = problem.mean_field.flows(contacts, exposed, days)[mean_field.PATIENTS]
        risks = np.exp(problem.priors.levels(steps)[:, HOSPITAL, 0])
        return np.tensordot(week, patients, 1) * risks

    fitted = problem.priors.levels(estimate.steps)[CONTACTS]
    strays = wander(weekly_move(fitted, evidence.start, evidence.end, problem.premises), 51)[1:, 1:]
    by_halves = (1 - 0.5 ** np.arange(1, 5))[None]
    settles = (fitted[-8:].mean() - fitted[-1].mean()) * by_halves
    named = max(problem.premises.weeks_of_change(evidence.start, evidence.end), default=0)
    gap = fitted[min(named, len(fitted) - 1) :].mean() - fitted[-1].mean()
    shares = (np.random.default_rng(2).permutation(25) + 0.5) / 25
    fades = np.c_[shares, 1 - shares].reshape(-1, 1) * gap * by_halves
    spreads = {"held": 0 * strays, "straying": strays, "fading": strays + fades}
    best, drawn = estimate.steps[None], problem.draws(estimate, 50, np.random.default_rng(0)).steps
    centres = {"held": 0 * settles, "settling": settles, "settling down": settles.clip(None, 0)}
    return (
        {name: admitted(best, ahead)[0] for name, ahead in centres.items()},
        {name: admitted(drawn, ahead) for name, ahead in spreads.items()},
    )


def counts_of(study_data, name):
    pack = load_pack(BUILT_IN if name == "england" else study_data / name)
    country, counts = pack.country.in_bands(AGE_BANDS[4]), observed_counts(study_data / name, pack)
    start = max(DAY_ZERO, natural_dates(counts, notable=0)[0])
    return country, evidence_of(counts, pack, start, None)


def scored(label, country, evidence, pasts):
    """Each rule's cover and its CRPS of log admissions, from a fit to each of `pasts`. It prints all."""
    observed = backtest.outcomes(country, evidence, [past.end for past in pasts])
    known = np.isfinite(observed).all(axis=1)
    truth = np.log(observed[:, -1][known].clip(1))
    centres, runs = zip(*(fourth_week(country, past) for past in pasts), strict=True)
    for rule in centres[0]:
        found = np.log(np.array([each[rule] for each in centres])[known].clip(1))
        print(f"{label}, {rule}: log error {np.abs(found - truth).mean():.3f}")
    covered, crps, size = {}, {}, NOISE["admissions"] ** -2
    for rule in runs[0]:
        expected = np.array([each[rule] for each in runs]).repeat(20, axis=1)
        counted = np.random.default_rng(0).negative_binomial(size, size / (size + expected))
        levels = (np.arange(100) + 0.5) / 100
        quantiles = np.quantile(np.log(counted.clip(1)), levels, axis=1)[:, known]
        misses = truth - quantiles
        crps[rule] = 2 * (misses * (levels[:, None] - (misses < 0))).mean()
        low, high = np.log(np.percentile(counted.clip(1), [5, 95], axis=1))[:, known]
        covered[rule] = ((low <= truth) & (truth <= high)).mean()
        print(f"{label}, {rule}: {covered[rule]:.0%} within the band, CRPS {crps[rule]:.3f}")
    return covered, crps


@pytest.mark.slow
@pytest.mark.parametrize(("name", "last"), LAST_ORIGINS)
def test_runs_that_stray_hold_more_of_what_followed(study_data, name, last):
    """The backtest of docs/any-disease.md, which -s prints."""
    country, evidence = counts_of(study_data, name)
    pasts = [evidence.until(day) for day in backtest.fortnights(backtest.FIRST_ORIGIN, last)]
    covered, crps = scored(name, country, evidence, pasts)
    assert covered["straying"] > covered["held"] + 0.05 and crps["straying"] < crps["held"]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "last"), LAST_ORIGINS)
def test_fading_gains_little_once_lockdowns_are_named(study_data, name, last):
    """The same outside lockdown, on whole histories and on their last 15 weeks."""
    country, evidence = counts_of(study_data, name)

    def told(past, **stated):
        dates = [(a, b) for a, b in LOCKDOWNS[name] if b >= str(past.start) and a <= str(past.end)]
        lockdowns = [{"from": a, "to": b} for a, b in dates]
        return past._replace(
            premises=read_premises(at_end="measures", lockdowns=lockdowns, **stated)
        )

    def recent(past):
        cut = past.since(past.end - timedelta(104))
        return told(cut, disease="covid-ancestral", immune=0.05 if cut.days < past.days else None)

    pasts = [
        evidence.until(day)
        for day in backtest.fortnights(backtest.FIRST_ORIGIN, last)
        if not any(a <= str(day) <= b for a, b in LOCKDOWNS[name])
    ]
    _, whole = scored(f"{name}, whole", country, evidence, list(map(told, pasts)))
    _, short = scored(f"{name}, 15 weeks", country, evidence, list(map(recent, pasts)))
    assert whole["fading"] + short["fading"] > 0.95 * (whole["straying"] + short["straying"])
