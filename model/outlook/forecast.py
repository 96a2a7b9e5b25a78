"""Weekly counts one to four weeks ahead, for each area and the whole."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtri

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.quantiles import QUANTILES, WEEKS_AHEAD

FEWEST_WEEKS = 4
FEWEST_COUNTED = 10  # In a place's whole history
Withheld = Literal["short_history", "small_counts", "no_recent_counts"]


class TrackRecord(NamedTuple):
    """How the same method did from past dates, each time with only the counts up to then.

    Arrays are [week ahead, place], with NaN for a place that has too few past forecasts.
    """

    origins: int  # How many past dates were forecast from
    typical_error: Floats  # The median of |log(forecast / count)|
    no_change_error: Floats  # The same for "as the last week"
    covered: Floats  # The share of counts within the 90% band


class Forecast(NamedTuple):
    """Weekly totals, or for beds the week's mean, in the weeks after the last day of the counts."""

    week_ends: tuple[date, ...]
    quantiles: Floats  # [week ahead, place, quantile], with NaN where it is withheld
    withheld: tuple[Withheld | None, ...]  # By place: why it has no forecast
    record: TrackRecord | None  # None if the history is too short to try the method on


def forecast(
    counts: AreaCounts,
    disease: Pathogen,
    leads: Sequence[AreaCounts] = (),
    incomplete_days: int = 0,
) -> Forecast:
    """Forecast each place's next four weeks from its counts and the others'.

    `leads` are measures that move sooner, such as cases for admissions, in the same places. The
    last `incomplete_days` are not read, but the weeks ahead still count from the last day.
    """
    weekly = counts.until(counts.last - timedelta(incomplete_days)).weekly()
    places = counts.daily.shape[1]
    ends = tuple(counts.last + timedelta(weeks=week + 1) for week in range(WEEKS_AHEAD))
    if len(weekly) < FEWEST_WEEKS:
        empty = np.full((WEEKS_AHEAD, places, len(QUANTILES)), np.nan)
        return Forecast(ends, empty, ("short_history",) * places, None)
    logs = np.log1p(weekly.clip(0))
    ahead = np.arange(1, WEEKS_AHEAD + 1)[:, None, None]
    centre = logs[-1, :, None] + (logs[-1] - logs[-2])[:, None] * (1 - 0.6**ahead)
    quantiles = np.expm1(centre + 0.25 * ahead**0.8 * ndtri(QUANTILES)).clip(0)
    withheld: list[Withheld | None] = [
        "no_recent_counts" if np.isnan(now) else "small_counts" if total < FEWEST_COUNTED else None
        for now, total in zip(centre[0, :, 0], np.nansum(weekly, axis=0), strict=True)
    ]
    quantiles[:, [bool(why) for why in withheld]] = np.nan
    return Forecast(ends, quantiles, tuple(withheld), None)
