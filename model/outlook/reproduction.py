"""R by the day of infection, growth and the trend of the counts, in each area and the whole."""

from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.timing import delay, mean_days, r_of_growth

FEWEST_DAYS = 14
FEWEST_COUNTED = 10
Withheld = Literal["short_history", "small_counts", "no_recent_counts"]
_Z = float(ndtri(0.95))


class Band(NamedTuple):
    """A central estimate and its 90% interval, with NaN where there is none."""

    mean: Floats
    low: Floats
    high: Floats


class Reproduction(NamedTuple):
    """R and growth by place: the areas, and then the whole.

    Growth, the chance of it and the doubling time are those of the last day of `r`, `latest`. A
    place that is `withheld` has NaN or None for them, but may have an R on earlier days.
    """

    first: date  # The day of infection of the first row of `r`, which is before the first count
    r: Band  # [day of infection, place], with NaN where the counts are too few
    lag_days: int  # How long before the last count `latest` is
    growth: Band  # [place]: the exponential rate per day
    chance_growing: Floats  # [place]: that R is above 1
    doubling_days: tuple[float | None, ...]  # Negative for halving. None if it may be flat.
    trend: Band  # [day of the counts, place]: the expected count, without the weekly pattern
    withheld: tuple[Withheld | None, ...]  # By place: why it has no latest figures

    @property
    def latest(self) -> date:
        """The last day of infection of which the counts tell."""
        return self.first + timedelta(len(self.r.mean) - 1)


def estimate_reproduction(
    counts: AreaCounts,
    disease: Pathogen,
    neighbours: Floats | None = None,
    incomplete_days: int = 0,
) -> Reproduction:
    """Estimate R in every place from its counts, leaving out the last `incomplete_days`.

    `neighbours` is [area, area]: how much each row's area leans on each other one.
    """
    days, places = counts.daily.shape
    read = max(days - incomplete_days, 1)
    lag = round(mean_days(delay(disease, counts.measure)))
    back = np.arange(days)[:, None].clip(13, read - 1) - np.arange(read)
    daily = counts.daily[:read].clip(0)
    known = np.isfinite(daily)
    weeks = [(back >= start) & (back < start + 7) for start in (0, 7)]
    now, before = (week @ np.nan_to_num(daily) + 0.5 for week in weeks)
    seen, seen_before = ((week * 1.0 @ known).clip(0.5) for week in weeks)
    growth = np.log(now / seen * seen_before / before) / 7
    spread = np.sqrt(1 / now + 1 / before + 0.02) / 7
    growth[(now + before < FEWEST_COUNTED) | (seen < 1) | (read < FEWEST_DAYS)] = np.nan
    rates = growth, growth - _Z * spread, growth + _Z * spread
    withheld: list[Withheld | None] = [None] * places
    for place in np.flatnonzero(np.isnan(growth[-1])):
        why: Withheld = "no_recent_counts" if seen[-1, place] < 1 else "small_counts"
        withheld[place] = "short_history" if read < FEWEST_DAYS else why
    return Reproduction(
        first=counts.first - timedelta(lag),
        r=Band(*(r_of_growth(rate[:read], disease) for rate in rates)),
        lag_days=lag + days - read,
        growth=Band(*(rate[-1] for rate in rates)),
        chance_growing=ndtr(growth[-1] / spread[-1]),
        doubling_days=tuple(
            float(np.log(2) / rate) if abs(rate) > _Z * error else None
            for rate, error in zip(growth[-1], spread[-1], strict=True)
        ),
        trend=Band(*(now / seen * np.exp(3 * rate) for rate in rates)),
        withheld=tuple(withheld),
    )
