"""The whole backtest: a forecast from each of several past dates."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import starmap
from typing import Any

import numpy as np

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.population.country import Country
from model.refit import backtest, outlook_backtest
from model.refit.evidence import Evidence

_LONGEST_PAST = timedelta(weeks=100)


def score_origins(
    country: Country,
    evidence: Evidence,
    origins: Sequence[date],
    run_all: Callable[[Callable[..., Floats], Iterable[Sequence[Any]]], Iterable[Floats]] = starmap,
    report: Callable[[float, str], None] = lambda _share, _words: None,
    disease: Pathogen | None = None,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The forecasts' scores over all origins, and those of each origin whose outcome is known.

    A forecast sees only the evidence up to its origin. `run_all` may spread them over workers. With a
    `disease` the forecasts are the outlook's, and without, each is from a fit.
    """
    observed, forecasts = backtest.outcomes(country, evidence, origins), []
    pasts = ((country, evidence.until(origin).since(origin - _LONGEST_PAST)) for origin in origins)
    method = partial(outlook_backtest.forecast, disease=disease) if disease else backtest.forecast
    for origin, found in zip(origins, run_all(method, pasts), strict=True):
        forecasts.append(found)
        report(len(forecasts) / len(origins), f"Forecast from {origin}")
    by_origin = {
        str(origin): backtest.score(observed[[row]], np.array(forecasts[row : row + 1]))
        for row, origin in enumerate(origins)
        if np.isfinite(observed[row]).all(axis=0).any()
    }
    return backtest.score(observed, np.array(forecasts)), by_origin
