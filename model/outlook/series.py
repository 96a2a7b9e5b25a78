"""A file's measures as series in named places, each ending on a day that most of them share."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.counts import OCCUPANCY, AreaCounts

# "area" is a file's own, and a series at the level "whole" has no areas.
Level = Literal["region", "health_region", "area", "whole"]
_MOST_DAYS_LATE = 3  # An area that ends this little before most others sets the last day for all.
_MOST_DAYS_BETWEEN = 7  # Counts of patients this close together are joined by a line.
_MOST_PLACE_DAYS = 500_000  # Earlier days are dropped, which bounds time and memory.
_LEAST_SEEN = 0.8  # The share of the usual total from which the whole can be estimated


class Places(NamedTuple):
    """Some areas and then their whole, whose code is "" if it has none."""

    level: Level
    codes: tuple[str, ...]
    names: tuple[str, ...]
    population: Floats | None = None
    is_sum: bool = False  # The whole is just these areas, not a nation or a total in the file.

    @property
    def areas(self) -> int:
        """The number of areas, which is also the position of the whole."""
        return len(self.codes) - 1


class Series(NamedTuple):
    """One measure's counts in some places."""

    measure: str
    places: Places
    counts: AreaCounts
    whole_is_estimated: bool = False  # In the last four weeks, for want of some areas' counts

    def in_places(self, places: Places) -> AreaCounts:
        """The counts in other places of the same level, with NaN for an area that has none."""
        position = {code: at for at, code in enumerate(self.places.codes[:-1])}
        padded = np.pad(self.counts.daily, [(0, 0), (0, 1)], constant_values=np.nan)
        columns = [*(position.get(code, -1) for code in places.codes[:-1]), self.places.areas]
        return self.counts._replace(daily=padded[:, columns], population=places.population)


def together(codes: Sequence[str], names: Sequence[str]) -> str:
    """The name of a whole that is only the sum of these areas."""
    return names[0] if len(codes) == 1 else f"the {len(codes):,} areas together"


def series_of(
    measure: str, places: Places, first: date, daily: Floats, is_weekly: bool, adds_up: bool
) -> Series | None:
    """The series in `daily`, [day, place], or None if its areas have no counts.

    If the areas `adds_up` to the whole, they stand in for it on the days that it is unknown.
    """
    daily = join_gaps(daily, _MOST_DAYS_BETWEEN) if measure in OCCUPANCY else daily.copy()
    known = np.isfinite(daily[:, : places.areas or 1])
    if not known.any():
        return None
    ends = np.sort(len(daily) - known[::-1].argmax(axis=0)[known.any(axis=0)])
    usual = ends[len(ends) // 2]
    start = int(np.isfinite(daily).any(axis=1).argmax())
    end = max(int(ends[ends >= usual - _MOST_DAYS_LATE][0]), start + 1)
    start = max(start, end - _MOST_PLACE_DAYS // len(places.codes))
    daily, is_estimated = daily[start:end], False
    if adds_up and places.areas:
        missing, total = np.isnan(daily[:, -1]), _total(daily[:, :-1])
        daily[missing, -1] = total[missing]
        guessed = missing & np.isfinite(total) & np.isnan(daily[:, :-1]).any(axis=1)
        is_estimated = bool(guessed[-28:].any())
    like = "admissions" if measure == "icu_admissions" else measure  # Their delays are alike.
    counts = AreaCounts(like, first + timedelta(start), daily, places.population, is_weekly)
    return Series(measure, places, counts, is_estimated)


def join_gaps(daily: Floats, most_days: int) -> Floats:
    """[day, place], with a straight line between known days that are at most so far apart."""
    joined, days = daily.copy(), np.arange(len(daily))
    for place in np.flatnonzero(np.isnan(daily).any(axis=0) & np.isfinite(daily).any(axis=0)):
        known = np.flatnonzero(np.isfinite(daily[:, place]))
        short = known[0] + np.flatnonzero(np.repeat(np.diff(known) <= most_days, np.diff(known)))
        joined[short, place] = np.interp(days[short], known, daily[known, place])
    return joined


def _total(by_area: Floats) -> Floats:
    """Each day's sum, scaled up by the usual share of any areas that it lacks, if that is small."""
    known, counts = np.isfinite(by_area), np.nan_to_num(by_area)
    total = counts.sum(axis=1)
    seen = known.mean(axis=1)
    for _ in range(5):  # The areas' shares and the days' totals each follow from the other.
        level = (total / seen.clip(1e-9)).clip(0)
        share = (counts.sum(axis=0).clip(0) + 1e-9) / (level @ known + 1e-9)
        seen = known @ share / share.sum()
    scaled = np.where(seen >= _LEAST_SEEN, total / seen.clip(1e-9), np.nan)
    return np.where(known.all(axis=1), total, scaled)
