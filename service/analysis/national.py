"""The national model's fit and its optimiser, as background jobs."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from data.packs.pack import BUILT_IN
from data.studies.national_sources import daily_file
from data.studies.posteriors import Posterior
from model.calendar import spoken
from model.errors import InputError
from model.national.goals import Goals, as_phase
from model.national.parameters import (
    FIRST_DATE,
    MOBILITY_FROM_DAY,
    Counted,
    Nation,
)
from model.scenario import Scenario
from service.core import Service
from service.execution.background import BackgroundJob
from service.presentation.national_warnings import fit_warnings, unfinished_warnings

_USUAL_GENERATIONS = 130


def data_folder(service: Service, country: str) -> Path | None:
    """The folder called national that has the country's tables: beside the pack, or in the data folder."""
    folders = (
        each / "national"
        for each in (service.packs.default.folder.resolve().parent, service.data_dir)
    )
    return next((folder for folder in folders if daily_file(folder, country).exists()), None)


def fit(
    job: BackgroundJob,
    country: str,
    nation: Nation,
    counted: Counted,
    end: date,
    particles: int = 500,
    paper_weights: bool = False,
) -> Posterior:
    """The posterior from the counts up to `end`, by approximate Bayesian computation in `job`."""
    from model.national import abc, summary

    known = counted.until(end)
    last = FIRST_DATE + timedelta(len(counted.mobility) - 1)
    if not FIRST_DATE + timedelta(MOBILITY_FROM_DAY) <= end <= last:
        raise InputError(
            f"the fit can end from 18 March 2020 to {spoken(last)}, where the data ends"
        )
    if not np.nansum(known.deaths) + np.nansum(known.in_hospital) > 0:
        raise InputError(f"there are no deaths or patients to fit to by {spoken(end)}")
    for population in abc.generations(
        nation, known, particles, run_all=job.steps, paper_weights=paper_weights
    ):
        share = min(population.generation / _USUAL_GENERATIONS, 0.95)
        job.report(share, f"Generation {population.generation}")
    found = job.step(summary.describe, nation, population.parameters, counted, end)
    about = {"format": "wavebreak-national", "version": 2, "country": country, "end": end}
    converged = population.generation < abc.MOST_GENERATIONS
    effort = {"generations": population.generation, "converged": converged}
    return Posterior.model_validate(about | found | effort)


def as_scenario(service: Service, found: dict[str, Any], own: Scenario) -> Scenario:
    """The regional scenario of 2020 that follows a schedule from its first day to its last.

    It is on the schedule's country if there is such a pack, and otherwise on that of `own`. The
    national model is fitted to what happened, so the baseline is too where the pack has that one.
    """
    country = found["country"]
    keeps_pack = own.pack.startswith(country) or country not in service.packs.names()
    pack = own.pack if keeps_pack else country
    baseline = "fitted" if pack == BUILT_IN.name else "study"
    plan = [as_phase(found) | {"shield": False}]
    scenario = service.scenario({"pack": pack, "baseline": baseline, "plan": plan})
    first = scenario.day_of(date.fromisoformat(found["start"]))
    return scenario.changed(days=first + len(found["schedule"]["work"]))


def optimise(job: BackgroundJob, posteriors: Sequence[Posterior], goals: Goals) -> dict[str, Any]:
    """Plan a schedule of closures as steps of `job`, and give its appraisal and warnings as JSON."""
    from model.national.planning import plan_schedule, stretches_of

    found = plan_schedule(posteriors, goals, job.steps, job.report)
    # Each refit replaces the one before, so the last is the one that the plan ends on.
    last, _ = stretches_of(posteriors, goals)[-1]
    return found | {"warnings": unfinished_warnings(found) + fit_warnings(last)}
