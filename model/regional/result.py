"""What a scenario's runs come to."""

from typing import Literal, NamedTuple

import numpy as np

from model.arrays import Floats

NATION, REGIONS = 0, slice(1, None)
CURVES_BY_AGE = (
    *("ill", "carriers", "infections", "deaths", "total_deaths", "qalys_lost"),
    *("admissions", "in_hospital", "in_icu"),
)
CURVES = (*CURVES_BY_AGE, "reported", "r", "r_without_immunity")
PERCENTILES = (5, 25, 50, 75, 95)

PeakKind = Literal["peak", "second_peak", "wave"]


class Outcomes(NamedTuple):
    """Each is [run, place]. Place 0 is the nation, and place r + 1 is region r."""

    deaths: Floats
    infected: Floats
    social_cost: Floats
    qalys_lost: Floats
    lockdown_days: Floats  # For the nation, the average resident's.
    peak: Floats
    peak_day: Floats
    second_peak: Floats
    second_peak_day: Floats
    wave: Floats
    wave_day: Floats
    admissions: Floats
    peak_in_hospital: Floats
    peak_in_icu: Floats


class PeakDays(NamedTuple):
    day: int
    low: int
    high: int


class Result(NamedTuple):
    """An area is the nation (0) or one of the regions in focus."""

    outcomes: Outcomes
    mean: Floats  # [area, curve, day]
    percentiles: Floats  # [area, curve, percentile, day]
    by_age: Floats  # [area, curve, band, day], the mean
    lockdown_share: Floats  # [area, day], the mean
    ill: Floats  # [place, day], the mean
    beds: Floats  # [nation or health region, hospital or ICU, day], the mean
    overflow: Floats  # [run, first day or days over, nation or health region, hospital or ICU]

    def wave_chance(self) -> Floats:
        """The share of runs with a second wave, in each place."""
        chance: Floats = (self.outcomes.wave > 0).mean(axis=0)
        return chance

    def wave_size(self) -> Floats:
        """The mean over the runs that have one. NaN where fewer than half do."""
        chance = self.wave_chance()
        return np.where(chance >= 0.5, self.outcomes.wave.mean(axis=0) / chance.clip(0.5), np.nan)

    def national_peak_days(self, kind: PeakKind) -> PeakDays | None:
        return self.peak_days(kind, slice(NATION, NATION + 1))[0]

    def peak_days(self, kind: PeakKind, places: slice = REGIONS) -> list[PeakDays | None]:
        """When each place peaks, with the 5th and 95th percentiles over runs.

        The day is read from the mean curve, within the span of the runs' own peaks, so that a
        date in the text is the date at which the chart peaks.
        """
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
