"""One measure's counts in some areas and in the whole, as the outlook's methods take them."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats

OCCUPANCY = frozenset({"in_hospital", "in_icu"})  # Counts of beds, which are not new events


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

        A week with an unknown day is NaN.
        """
        weeks = len(self.daily) // 7
        days = self.daily[len(self.daily) - 7 * weeks :].reshape(weeks, 7, self.daily.shape[1])
        return np.asarray(days.mean(axis=1) if self.measure in OCCUPANCY else days.sum(axis=1))


def with_whole(by_area: Floats) -> Floats:
    """Values by area on the last axis, with their sum added as a last place."""
    return np.concatenate([by_area, by_area.sum(axis=-1, keepdims=True)], axis=-1)
