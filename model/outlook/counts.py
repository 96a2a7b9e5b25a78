"""One measure's counts in some areas and in the whole, as the outlook's methods take them."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats, People

OCCUPANCY = frozenset({"in_hospital", "in_icu"})  # Counts of beds, which are not new events
_MOST_DAYS_MISSING = 2


class AreaCounts(NamedTuple):
    """Daily counts from the date `first`, with NaN where they are unknown.

    Arrays "by place" have the areas and then the whole. With no areas, there is only the whole.
    """

    measure: str
    first: date
    daily: Floats  # [day, place]
    population: Floats | None = None  # [place]
    is_weekly: bool = False  # Each week's count has been spread evenly over its days.

    @property
    def last(self) -> date:
        """The date of the last day."""
        return self.first + timedelta(len(self.daily) - 1)

    def until(self, last: date) -> "AreaCounts":
        """The counts up to `last`, and nothing later."""
        return self._replace(daily=self.daily[: max((last - self.first).days + 1, 0)])

    def weekly(self) -> Floats:
        """[week, place]: totals, or for beds the mean, in whole weeks back from the last day.

        A weekday that never has a count adds nothing, since its events are reported on another. A
        week that lacks one or two other days is scaled up, and one that lacks more is NaN. Beds need
        only one day.
        """
        weeks = len(self.daily) // 7
        days = self.daily[len(self.daily) - 7 * weeks :].reshape(weeks, 7, self.daily.shape[1])
        is_known = np.isfinite(days)
        given = is_known.sum(axis=1)
        means = np.nansum(days, axis=1) / np.where(given > 0, given, np.nan)
        if self.measure in OCCUPANCY:
            return np.asarray(means)
        usual = is_known.any(axis=0).sum(axis=0)
        return np.where(usual - given <= _MOST_DAYS_MISSING, means * usual, np.nan)


def with_whole(by_group: People) -> Floats:
    """Values by area or health region on the last axis, with their sum added as a last place."""
    return np.concatenate([by_group, by_group.sum(axis=-1, keepdims=True)], axis=-1)
