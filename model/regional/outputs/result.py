"""What a scenario's runs come to."""

from collections import namedtuple
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, Self

import numpy as np

from model.numerics.arrays import Floats
from model.regional.outputs.outcomes import OUTCOMES

NATION, REGIONS = 0, slice(1, None)
CURVES_BY_AGE = (
    *("ill", "carriers", "infections", "deaths", "total_deaths", "qalys_lost"),
    *("admissions", "in_hospital", "in_icu"),
)
CURVES = (*CURVES_BY_AGE, "reported", "r", "r_without_immunity")
PERCENTILES = (5, 25, 50, 75, 95)

_CLEAR_RISE = 1.25
_NOT_YET_FALLEN = 0.98  # Of its highest value: a curve that ends above this has not shown a peak.

PeakKind = Literal["peak", "second_peak", "wave"]
# The areas to follow as closely as the nation: a region's position, or those of a group of regions
Focus = Sequence[int | tuple[int, ...]]


# Programs build and unpack these by position, so they come first, in this order.
_RELEASED = (
    *("deaths", "infected", "social_cost", "qalys_lost", "lockdown_days", "peak", "peak_day"),
    *("second_peak", "second_peak_day", "wave", "wave_day", "admissions", "peak_in_hospital"),
    "peak_in_icu",
)
if TYPE_CHECKING:

    class Outcomes(tuple[Floats, ...]):
        """Every declared outcome, as [run, place]. Place 0 is the nation, and r + 1 is region r."""

        _fields: ClassVar[tuple[str, ...]]

        def __new__(cls, *values: Floats) -> Self:
            """One array for each of `_fields`."""

        def __getattr__(self, field: str) -> Floats: ...

else:
    _ADDED = [outcome.field for outcome in OUTCOMES if outcome.field not in _RELEASED]
    Outcomes = namedtuple("Outcomes", [*_RELEASED, *_ADDED], defaults=[None] * len(_ADDED))
    Outcomes.__doc__ = "Every declared outcome, as [run, place]. Place 0 is the nation."


class Probes(NamedTuple):
    """What a few runs showed when they were carried past the last day. 0 where none needed to be."""

    # In the year after the last day, with the last rules held
    later_deaths: float = 0
    later_infections: float = 0
    later_peak: float = 0  # Of people ill
    later_peak_day: float = 0
    ill_at_end: float = 0
    deaths_in_a_month: float = 0
    # What lifting every restriction would add to that year
    exit_deaths: float = 0
    exit_infections: float = 0
    # From the start to the end of that year, with one imported case a day
    imported_deaths: float = 0
    imported_infections: float = 0
    died_out: float = (
        0  # The share of runs that, without them, died out while they could have gone on
    )
    reinfections: float = 0  # By the last day, roughly
    variant_day: float = -1  # When a variant started to take over, if one did

    @property
    def rises_later(self) -> bool:
        """Whether the number ill goes on to rise, by more than chance moves a steady level."""
        return self.later_peak > _CLEAR_RISE * self.ill_at_end


class Score(NamedTuple):
    """A policy on the terms on which policies are ranked."""

    outcomes: Outcomes  # For the nation, by run
    probes: Probes


class PeakDays(NamedTuple):
    """The day of a peak, with the 5th and 95th percentiles of that day over runs."""

    day: int
    low: int
    high: int


class Result(NamedTuple):
    """What a scenario's runs come to: outcomes by run, and curves over all of them.

    An area is the nation (0) or one of the regions, or groups of them, in focus.
    """

    outcomes: Outcomes
    mean: Floats  # [area, curve, day]
    percentiles: Floats  # [area, curve, percentile, day]
    by_age: Floats  # [area, curve, band, day], the mean
    lockdown_share: Floats  # [area, day], the mean
    ill: Floats  # [place, day], the mean
    beds: Floats  # [nation or health region, hospital or ICU, day], the mean
    overflow: Floats  # [run, first day or days over, nation or health region, hospital or ICU]
    probe_values: Floats = np.array(Probes(), float)
    strain: Floats = np.zeros((0, 0, 0, 0))  # [run, field of Strain, then as `overflow`]
    r: Floats = np.zeros((0, 0))  # [region, day]. Empty where the runs' assumptions differ.

    @property
    def probes(self) -> Probes:
        """What its runs showed when they were carried past the last day."""
        return Probes._make(self.probe_values.tolist())

    def wave_chance(self) -> Floats:
        """The share of runs with a second wave, in each place."""
        chance: Floats = (self.outcomes.wave > 0).mean(axis=0)
        return chance

    def wave_size(self) -> Floats:
        """Each place's second wave, as the mean over runs that have one. NaN where under half do."""
        chance = self.wave_chance()
        return np.where(chance >= 0.5, self.outcomes.wave.mean(axis=0) / chance.clip(0.5), np.nan)

    def national_peak_days(self, kind: PeakKind) -> PeakDays | None:
        """When the nation has that kind of peak, or None if it has not had one."""
        return self.peak_days(kind, slice(NATION, NATION + 1))[0]

    def peak_days(self, kind: PeakKind, places: slice = REGIONS) -> list[PeakDays | None]:
        """When each place peaks, with the 5th and 95th percentiles over runs.

        The day is read from the mean curve, within the span of the runs' own peaks, so that a
        date in the text is the date at which the chart peaks. It is None where there is no such
        peak, and where the curve is still rising when the run ends.
        """
        highest = zip(self._highest_days(kind, places), self.ill[places], strict=True)
        return [None if _is_rising(curve, days) else days for days, curve in highest]

    def still_rising(self, kind: PeakKind, places: slice = REGIONS) -> list[bool]:
        """Whether each place is at its highest when the run ends, so that its peak is yet to come."""
        return list(map(_is_rising, self.ill[places], self._highest_days(kind, places)))

    def _highest_days(self, kind: PeakKind, places: slice) -> list[PeakDays | None]:
        sizes, days = (getattr(self.outcomes, name)[:, places] for name in (kind, f"{kind}_day"))
        ordered = np.sort(np.where(sizes > 0, days, np.inf), axis=0)
        found: list[PeakDays | None] = []
        counts = (sizes > 0).sum(axis=0).tolist()
        for curve, column, count in zip(self.ill[places], ordered.T.tolist(), counts, strict=True):
            if count == 0:
                found.append(None)
                continue
            first, low, high, last = (
                int(column[round(share * (count - 1))]) for share in (0, 0.05, 0.95, 1)
            )
            day = first + int(curve[first : last + 1].argmax())
            found.append(PeakDays(day, min(low, day), max(high, day)))
        return found


def _is_rising(curve: Floats, highest: PeakDays | None) -> bool:
    if highest is None or curve[-1] == 0 or curve[-1] < _NOT_YET_FALLEN * curve[-7:][0]:
        return False
    return bool(highest.day >= len(curve) - 2 or curve[-1] >= _NOT_YET_FALLEN * curve[highest.day])
