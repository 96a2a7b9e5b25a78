"""Fitting a history, and the backtest, as background jobs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from data.packs.fit_files import write_fit
from data.packs.pack import Pack
from model.age_bands import AGE_BANDS
from model.health.pathogens import Pathogen
from model.population.country import Country
from model.refit.evidence import Evidence
from service.execution.background import BackgroundJob


def _country(pack: Pack) -> Country:
    return replace(pack.country.in_bands(AGE_BANDS[4]), histories={})


def fit_counts(job: BackgroundJob, pack: Pack, evidence: Evidence, title: str) -> bytes:
    """Fit a history to the evidence, a stage to each step of `job`, and give the fit file's bytes."""
    from model.refit import fit

    country, estimate = _country(pack), None
    for stage, (local_steps, _) in enumerate(fit.STAGES):
        words = (
            "Fitting the regions' differences" if local_steps else "Fitting contacts, week by week"
        )
        job.report(stage / (len(fit.STAGES) + 1), words)
        estimate = job.step(fit.run_stage, country, evidence, stage, estimate)
    job.report(len(fit.STAGES) / (len(fit.STAGES) + 1), "Working out how sure the fit is")
    found = job.step(fit.finish, country, evidence, estimate)
    return write_fit(found.history, found.quality, country, pack.name, title)


def backtest(
    job: BackgroundJob,
    pack: Pack,
    evidence: Evidence,
    origins: Sequence[date],
    disease: Pathogen | None = None,
) -> dict[str, Any]:
    """The scores of forecasts from each origin, as JSON. Each forecast is a step of `job`.

    With a `disease` they are the outlook's forecasts, and without, those of a fit.
    """
    from model.refit.rolling_origin import score_origins

    overall, by_origin = score_origins(
        _country(pack), evidence, origins, job.steps, job.report, disease
    )
    return overall | {"pack": pack.name, "by_origin": by_origin}
