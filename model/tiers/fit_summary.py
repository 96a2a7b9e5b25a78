"""The whole fit of the tier model, from daily estimates of R to the summary that ships."""

from collections.abc import Callable
from datetime import date
from typing import Any, Protocol

import numpy as np

from model.numerics.arrays import Floats, Ints
from model.numerics.diagnostics import convergence
from model.tiers.latent_factor import TIERS, Form, Weekly, sample, share_below_one

BEFORE, AFTER = date(2020, 10, 13), date(2020, 10, 28)  # Tiers began on 14 October.


class Estimates(Protocol):
    """Estimates of R by local authority, with the tiers that were in force."""

    @property
    def first(self) -> date:
        """The date of the first day."""

    @property
    def daily(self) -> Floats:
        """R, as [area, day]."""

    @property
    def weekly(self) -> Weekly:
        """R and the tiers, by week."""


def weekly_of(daily: Floats, area: Ints, day: Ints, tier: Ints) -> Weekly:
    """R [area, day] by week. A week's R is its first day's, and its tiers are any day's.

    `area`, `day` and `tier` list the tier, or 0 for none, of each area on each day.
    """
    in_tier = np.zeros((len(daily), day.max() // 7 + 1, TIERS + 1), dtype=bool)
    in_tier[area, day // 7, tier] = True
    return Weekly(daily[:, ::7], in_tier[..., 1:])


def mean_r(data: Estimates, when: date) -> float | None:
    """The mean of the areas' R on a day, or None if the estimates do not cover it."""
    day = (when - data.first).days
    return round(float(data.daily[:, day].mean()), 3) if 0 <= day < data.daily.shape[1] else None


def _interval(draws: Floats) -> dict[str, Any]:
    low, high = np.percentile(draws, [2.5, 97.5], axis=0)
    figures = {"mean": draws.mean(axis=0), "low": low, "high": high}
    return {name: values.round(4).tolist() for name, values in figures.items()}


def fit_tiers(
    data: Estimates, form: Form, on_chain: Callable[[], None] = lambda: None
) -> dict[str, Any]:
    """Samples the tier model, and gives its effects, trend and convergence as JSON.

    Intervals hold 95%, as in the paper.
    """
    weekly = data.weekly
    posterior = sample(weekly, form, on_chain=on_chain)
    beta, trend = (np.concatenate(each) for each in (posterior.beta, posterior.trend))
    tiers = range(1, TIERS + 1)
    return {
        "form": form,
        "areas": len(weekly.r),
        "effects": {str(tier): _interval(np.exp(-beta[:, tier - 1])) for tier in tiers},
        **convergence(np.concatenate(posterior, axis=2))._asdict(),
        "first_week": str(data.first),
        "trend": _interval(np.exp(trend)),
        "mean_r": {"before": mean_r(data, BEFORE), "after": mean_r(data, AFTER)},
        "below_one": {
            "observed": round(float((weekly.r[:, -1] < 1).mean()), 4),
            **{str(tier): _interval(share_below_one(weekly, beta, tier)) for tier in tiers},
        },
    }
