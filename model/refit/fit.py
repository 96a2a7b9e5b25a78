"""A whole fit, in stages that are each short enough to leave a worker free for others."""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from model.arrays import Floats
from model.country import Country
from model.history import History
from model.hospital import ICU, LAGS, WARD, Scalings, responses
from model.refit import twin, walks
from model.refit.evidence import Evidence, series_of, stabilised, with_nation
from model.refit.local import improved_locally, local_measure
from model.refit.problem import Guess, Problem
from model.refit.walks import CONTACTS, EXPOSED, HOSPITAL, REPORTING, SEVERITY

DRAWS = 50
# Each stage's steps in the regions, and then in the health regions
STAGES = ((0, 6), (0, 6), (2, 3), (2, 3), (2, 3), (2, 3), (0, 6))
_DECIMALS = 4
_BED_NOISE, _BED_PRIOR_SD = 0.3, 0.5


class Fit(NamedTuple):
    history: History
    quality: dict[str, Any]  # As JSON. It holds no counts.


def run_stage(country: Country, evidence: Evidence, stage: int, guess: Guess | None) -> Guess:
    problem = Problem(country, evidence)
    guess = guess or problem.first_guess()
    local_steps, iterations = STAGES[stage]
    for _ in range(local_steps):
        guess = improved_locally(problem, guess)
    return problem.improved(guess, iterations)


def best_guess(country: Country, evidence: Evidence) -> Guess:
    guess = None
    for stage in range(len(STAGES)):
        guess = run_stage(country, evidence, stage, guess)
    assert guess is not None
    return guess


def finish(country: Country, evidence: Evidence, guess: Guess) -> Fit:
    problem = Problem(country, evidence)
    drawn = problem.draws(guess, DRAWS, np.random.default_rng(0))
    levels = walks.levels(np.concatenate([guess.steps[None], drawn.steps]))
    flows = problem.twin.flows(*problem.trials(guess), problem.days)[:, :, 0]
    weights = np.bincount(country.health_region_of, country.residents)
    arrays: dict[str, Any] = {
        "contacts": levels[:, CONTACTS],
        "exposed": levels[:, EXPOSED, 0],
        "hospital": levels[:, HOSPITAL, 0],
        "severity": levels[:, SEVERITY, 0],
        "severity_trend": levels[:, SEVERITY, :, 0] - levels[:, SEVERITY, :1, 0],
        "reporting": np.average(levels[0, REPORTING], axis=1, weights=weights).clip(None, 0),
        "local_contacts": guess.local_contacts,
        "local_exposed": guess.local_exposed,
    }
    history = History(
        start=evidence.start,
        end=evidence.end,
        transmission=problem.twin.disease.transmission,
        scalings=_scalings(problem, flows[twin.PATIENTS], np.exp(levels[0, HOSPITAL, 0])),
        **{name: values.round(_DECIMALS) for name, values in arrays.items()},
    )
    modelled = problem.daily(guess)
    modelled.pop("infected", None)
    return Fit(history, _quality(problem, modelled, flows[twin.INFECTIONS]))


def fit_history(country: Country, evidence: Evidence) -> Fit:
    return finish(country, evidence, best_guess(country, evidence))


def _scalings(problem: Problem, patients: Floats, admitted: Floats) -> dict[str, Scalings]:
    """The share who need ICU and the two stays, with admissions left as they were fitted."""
    country, paths, counts = problem.country, problem.twin.paths, problem.evidence.counts
    assert country.health is not None
    delays, groups = country.health.delays, len(admitted)
    beds = [
        series_of(name, counts[name], country)
        for name in ("in_hospital", "in_icu")
        if name in counts
    ]
    gap = np.arange(problem.days)[:, None] - np.arange(LAGS)
    earlier = np.where((gap >= 0)[..., None], patients[gap.clip(0)], 0)

    def scalings(scores: Floats) -> Scalings:
        icu, stay, icu_stay = np.exp(_BED_PRIOR_SD * scores.reshape(3, groups))
        per_patient = admitted / (paths[WARD] + paths[ICU] * icu)
        return Scalings(per_patient, per_patient * icu, 1.0, stay, icu_stay)

    def errors(scores: Floats) -> Floats:
        found, parts = responses(delays, scalings(scores)), [scores]
        for series in beds:
            response = np.tensordot(paths, getattr(found, series.measure), 1)
            modelled = series.gather(with_nation(np.einsum("dlg,lg->dg", earlier, response)))
            error = stabilised(modelled, _BED_NOISE) - stabilised(series.counts, _BED_NOISE)
            parts.append(error[np.isfinite(error)])
        return np.concatenate(parts)

    best = least_squares(errors, np.zeros(3 * groups), ftol=1e-4).x
    table = np.transpose(np.broadcast_arrays(*scalings(best))).round(_DECIMALS).tolist()
    return {
        name: Scalings(*row) for name, row in zip(country.health_region_names, table, strict=True)
    }


def _quality(problem: Problem, modelled: dict[str, Floats], infections: Floats) -> dict[str, Any]:
    """For each health region and then the nation: errors as shares of what was counted."""
    country, errors = problem.country, {}
    for series in (each for each in problem.series if each.measure in modelled):
        ours = series.gather(with_nation(modelled[series.measure]))
        ours, theirs = (
            np.where(np.isfinite(series.counts), each, 0) for each in (ours, series.counts)
        )
        for weekly in ours, theirs:
            weekly[:, -1] = weekly.sum(axis=1)
        errors[series.measure] = [
            {
                "weekly": round(float(np.median(np.abs(a[b > 0] / b[b > 0] - 1))), 3),
                "total": round(float(a.sum() / b.sum() - 1), 3),
            }
            if b.any()
            else None
            for a, b in zip(ours.T, theirs.T, strict=True)
        ]
    people = with_nation(np.bincount(country.health_region_of, country.residents))
    return {
        "errors": errors,
        "infected": (with_nation(infections.sum(axis=0)) / people).round(4).tolist(),
        "local_measure": local_measure(problem),
        "surveys": "infected" in problem.delays,
    }
