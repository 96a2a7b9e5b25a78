"""Weekly R and tiers for the tier model, where R is estimated from the cases."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.reproduction import estimate_reproduction
from model.outlook.tail import incomplete_days
from model.outlook.timing import delay, mean_days
from model.tiers.latent_factor import Weekly

FEWEST_AREAS, FEWEST_WEEKS = 5, 4
WARNING = (
    "These effects can be out either way, by more than their intervals. R from cases is smoothed,"
    " which loses about a third of the strongest tier's effect on simulated outbreaks. And where tiers"
    " follow a surge, a fall that would have come anyway is credited to them."
)
_DAYS_BEFORE = 56  # Of counts that are read before the tiers' first date


class CaseEstimates(NamedTuple):
    """R from cases, in the areas that have one throughout, as `fit_tiers` takes it."""

    first: date
    daily: Floats  # R: [area, day]
    weekly: Weekly


def estimates_from_cases(
    cases: AreaCounts, disease: Pathogen, first: date, in_tier: Floats
) -> CaseEstimates:
    """Estimate R over the days of `in_tier`, which is [day from `first`, area, tier].

    It holds the share of each area that was in each tier, or NaN for an area without tiers. A
    week's R and tiers are their means, in weeks that count back from the last day with both.
    """
    lag = round(mean_days(delay(disease, cases.measure)))
    complete = cases.last - timedelta(incomplete_days(cases) + lag)
    last = min(first + timedelta(len(in_tier) - 1), complete)
    weeks = ((last - max(first, cases.first)).days + 1) // 7
    if weeks < FEWEST_WEEKS:
        raise InputError(f"the cases and the tiers must have {FEWEST_WEEKS} weeks in common")
    cases = cases.until(last + timedelta(lag))  # Later counts would show what followed the tiers.
    skipped = max((first - cases.first).days - _DAYS_BEFORE, 0)
    cases = cases._replace(first=cases.first + timedelta(skipped), daily=cases.daily[skipped:])
    r = estimate_reproduction(cases, disease).r.mean[-7 * weeks :, :-1]
    shares = in_tier[: (last - first).days + 1][-7 * weeks :]
    kept = np.isfinite(r + shares.sum(axis=2)).all(axis=0)
    if kept.sum() < FEWEST_AREAS:
        raise InputError(
            f"only {kept.sum()} areas have tiers and enough cases for an R in every week,"
            f" and the fit needs {FEWEST_AREAS}"
        )
    for tier in np.flatnonzero(~shares[:, kept].any(axis=(0, 1)))[:1]:
        raise InputError(
            f"no area with enough cases was in tier {tier + 1} by {last},"
            " the last day with both tiers and an R"
        )

    def by_week(daily: Floats) -> Floats:
        by_day = daily.reshape(weeks, 7, *daily.shape[1:])
        return np.asarray(by_day.mean(axis=1).swapaxes(0, 1)[kept])

    weekly = Weekly(np.exp(by_week(np.log(r))), by_week(shares))
    return CaseEstimates(last - timedelta(7 * weeks - 1), r.T[kept], weekly)
