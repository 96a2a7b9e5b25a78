"""A whole fit, in stages that are each short enough to leave a worker free for others."""

from typing import Any, NamedTuple

import numpy as np

from model.health.hospital import PathRisks, Scalings
from model.population.country import Country
from model.population.history import History
from model.refit.beds import fit_beds
from model.refit.evidence import Evidence, incomplete_days
from model.refit.insisting import insisted
from model.refit.local import improved_locally, local_measure
from model.refit.mean_field import INFECTIONS
from model.refit.problem import ParameterEstimate, Problem
from model.refit.quality import quality_of_runs
from model.refit.random_walks import CONTACTS, EXPOSED, HOSPITAL, REPORTING, SEVERITY
from model.refit.starting import starting_estimate
from model.regional.inputs.disease import risks_by_path

DRAWS = 50
# Each stage's steps in the regions, and then in the health regions
STAGES = ((0, 6), (0, 6), (2, 3), (2, 3), (2, 3), (2, 3), (0, 6), *[(0, 4)] * 4)
_FIRST_INSISTING_STAGE = 7
_DECIMALS = 4


class Fit(NamedTuple):
    """A fitted history, and how well its runs follow the counts."""

    history: History
    quality: dict[str, Any]  # As JSON. It holds no counts.


def run_stage(
    country: Country, evidence: Evidence, stage: int, estimate: ParameterEstimate | None
) -> ParameterEstimate:
    """The estimate after one of STAGES. The first stage takes None, and each other the last's result."""
    estimate = estimate or starting_estimate(Problem(country, evidence))
    problem, (local_steps, iterations) = Problem.around(country, evidence, estimate), STAGES[stage]
    if stage >= _FIRST_INSISTING_STAGE:
        return insisted(problem, estimate, iterations)
    for _ in range(local_steps):
        estimate = improved_locally(problem, estimate)
    if local_steps:
        problem = Problem.around(country, evidence, estimate)
    return problem.improved(estimate, iterations)


def best_estimate(country: Country, evidence: Evidence) -> ParameterEstimate:
    """The estimate of greatest posterior density, from all the stages in turn."""
    estimate = None
    for stage in range(len(STAGES)):
        estimate = run_stage(country, evidence, stage, estimate)
    assert estimate is not None
    return estimate


def _growth_at_end(problem: Problem, estimate: ParameterEstimate) -> float:
    """The daily growth of infections in the week after the counts, if contacts hold."""
    flows = problem.mean_field.flows(*problem.trials(estimate), problem.days + 7)
    before, after = flows[INFECTIONS, [-8, -1]].sum(axis=(1, 2)) + 1e-30
    return round(float(np.log(after / before) / 7), _DECIMALS)


def finish(country: Country, evidence: Evidence, estimate: ParameterEstimate) -> Fit:
    """The history around the best fit, and how well the engine's runs of it follow the counts."""
    problem = Problem.around(country, evidence, estimate)
    drawn = problem.faithful_draws(estimate, DRAWS, np.random.default_rng(0))
    levels = problem.priors.levels(np.concatenate([estimate.steps[None], drawn.steps]))
    weights = np.bincount(country.health_region_of, country.residents)
    reporting = np.average(levels[0, REPORTING], axis=1, weights=weights).clip(None, 0)
    local_reporting = levels[:, REPORTING] - reporting[:, None]
    beds = fit_beds(problem, estimate)
    table = beds.scalings.round(_DECIMALS).clip(10.0**-_DECIMALS).tolist()
    arrays: dict[str, Any] = {
        "contacts": levels[:, CONTACTS],
        "exposed": levels[:, EXPOSED, 0],
        "hospital": levels[:, HOSPITAL, 0],
        "severity": levels[:, SEVERITY, 0],
        "severity_trend": levels[:, SEVERITY, :, 0] - levels[:, SEVERITY, :1, 0],
        "reporting": reporting,
        "local_reporting": local_reporting if "cases" in problem.delays else None,
        "path_trend": beds.path_trend if beds.path_trend.any() else None,
        "local_contacts": estimate.local_contacts,
        "local_exposed": estimate.local_exposed,
    }
    history = History(
        start=evidence.start,
        end=evidence.end,
        transmission=problem.mean_field.disease.transmission,
        scalings={
            name: Scalings(*row)
            for name, row in zip(country.health_region_names, table, strict=True)
        },
        risks=country.health and PathRisks(*map(tuple, risks_by_path(problem.country).tolist())),
        fatality=problem.fatality,
        premises=evidence.premises,
        growth_at_end=_growth_at_end(problem, estimate) if evidence.premises else None,
        **{name: each.round(_DECIMALS) for name, each in arrays.items() if each is not None},
    )
    about: dict[str, Any] = {
        "local_measure": local_measure(problem),
        "surveys": "infected" in problem.delays,
    }
    short = evidence.days_left_out if evidence.premises else incomplete_days(evidence, country)
    about["incomplete_days"] = short
    return Fit(history, quality_of_runs(history, country, evidence) | about)


def fit_history(country: Country, evidence: Evidence) -> Fit:
    """Fits a history to the evidence in one call, with its posterior draws and its quality."""
    return finish(country, evidence, best_estimate(country, evidence))
