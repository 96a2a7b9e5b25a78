"""What contacts should do after a fit's end, tried on England and France in 2020–21."""

from datetime import date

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
    settles = (fitted[-8:].mean() - fitted[-1].mean()) * (1 - 0.5 ** np.arange(1, 5))[None]
    best, drawn = estimate.steps[None], problem.draws(estimate, 50, np.random.default_rng(0)).steps
    centres = {"held": 0 * settles, "settling": settles, "settling down": settles.clip(None, 0)}
    return (
        {name: admitted(best, ahead)[0] for name, ahead in centres.items()},
        {"held": admitted(drawn, 0 * strays), "straying": admitted(drawn, strays)},
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "last"), [("england", backtest.LAST_ORIGIN), ("france", date(2021, 1, 31))]
)
def test_runs_that_stray_hold_more_of_what_followed(study_data, name, last):
    """The backtest of docs/any-disease.md, which -s prints."""
    pack = load_pack(BUILT_IN if name == "england" else study_data / name)
    country, counts = pack.country.in_bands(AGE_BANDS[4]), observed_counts(study_data / name, pack)
    evidence = evidence_of(counts, pack, max(DAY_ZERO, natural_dates(counts, notable=0)[0]), None)
    origins = backtest.fortnights(backtest.FIRST_ORIGIN, last)
    observed = backtest.outcomes(country, evidence, origins)
    known = np.isfinite(observed).all(axis=1)
    truth = observed[:, -1][known].clip(1)
    centres, runs = zip(
        *(fourth_week(country, evidence.until(day)) for day in origins), strict=True
    )
    for rule in centres[0]:
        found = np.array([each[rule] for each in centres])[known].clip(1)
        print(f"{name}, {rule}: log error {np.abs(np.log(found / truth)).mean():.3f}")
    covered, size = {}, NOISE["admissions"] ** -2
    for rule in runs[0]:
        expected = np.array([each[rule] for each in runs]).repeat(20, axis=1)
        counted = np.random.default_rng(0).negative_binomial(size, size / (size + expected))
        low, high = np.percentile(counted.clip(1), [5, 95], axis=1)[:, known]
        covered[rule] = ((low <= truth) & (truth <= high)).mean()
        print(f"{name}, {rule}: {covered[rule]:.0%} within the band")
    assert covered["straying"] > covered["held"] + 0.05
