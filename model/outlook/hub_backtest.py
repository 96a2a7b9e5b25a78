"""Our forecast in each of a forecast hub's past rounds, scored beside the hub's own."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from model.errors import InputError
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook import tail
from model.outlook.counts import AreaCounts
from model.outlook.forecast import forecast
from model.outlook.scoring import coverage, weighted_interval_score

OURS, BASELINE = "wavebreak", "baseline"
_FIRST_MONTH = 8  # Of a respiratory season in the north


class Round(NamedTuple):
    """One round of a hub: the counts as they then stood, and what was forecast and later counted."""

    reference_date: date
    counts: AreaCounts  # They end a week before the reference date.
    truth: Floats  # [horizon, area]
    forecasts: Mapping[str, Floats]  # [horizon, area, quantile], with a "baseline" among them


def season_of(day: date) -> str:
    """The season that holds a date, such as "2023-24"."""
    year = day.year - (day.month < _FIRST_MONTH)
    return f"{year}-{(year + 1) % 100:02}"


def our_forecast(counts: AreaCounts, disease: Pathogen) -> Floats:
    """[horizon, area, quantile], as the outlook would give them from these counts alone."""
    found = forecast(counts, disease, incomplete_days=tail.incomplete_days(counts))
    return found.quantiles[:, :-1]


def score_seasons(rounds: Sequence[Round], disease: Pathogen) -> dict[str, dict[str, Any]]:
    """For each season, every model's score relative to the baseline's, and its 90% band's cover.

    All are scored on the same forecasts: those that the hub's models gave, and whose count is known.
    Where ours is withheld it takes the baseline's, so that silence gains nothing.
    """
    seasons: dict[str, list[Round]] = {}
    for each in rounds:
        seasons.setdefault(season_of(each.reference_date), []).append(each)
    return {name: _scores(name, chosen, disease) for name, chosen in sorted(seasons.items())}


def _scores(season: str, rounds: Sequence[Round], disease: Pathogen) -> dict[str, Any]:
    truth = np.array([each.truth for each in rounds])
    theirs = {
        name: np.array([each.forecasts[name] for each in rounds]) for name in rounds[0].forecasts
    }
    is_scored = np.isfinite(truth + sum(each.sum(axis=-1) for each in theirs.values()))
    if not is_scored.any():
        raise InputError(f"no forecast of {season} has a count to be scored against")
    ours = np.array([our_forecast(each.counts, disease) for each in rounds])
    is_withheld = np.isnan(ours).any(axis=-1)
    models = {OURS: np.where(is_withheld[..., None], theirs[BASELINE], ours), **theirs}
    by_horizon = {
        name: np.where(is_scored, weighted_interval_score(each, truth), 0).sum(axis=(0, 2))
        for name, each in models.items()
    }
    baseline = by_horizon[BASELINE].clip(1e-9)
    return {
        "rounds": len(rounds),
        "forecasts": int(is_scored.sum()),
        "withheld": int((is_withheld & is_scored).sum()),
        "models": {
            name: {
                "relative_wis": round(float(scores.sum() / baseline.sum()), 4),
                "coverage_90": round(coverage(models[name][is_scored], truth[is_scored]), 4),
                "by_horizon": (scores / baseline).round(4).tolist(),
            }
            for name, scores in by_horizon.items()
        },
    }
