"""A pack's observations: cases, deaths and hospital series, by region or health region."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from data.tables import read_table
from model.arrays import Floats
from model.calendar import day_of
from model.country import Country
from model.errors import InputError

OBSERVED_FILE = "observed.csv"
_MEASURES = ("cases", "deaths", "admissions", "in_hospital", "in_icu")


class Observed(NamedTuple):
    """Each measure is [day, place], from day 0, with NaN where it is not known."""

    by_region: Mapping[str, Floats]
    by_health_region: Mapping[str, Floats]

    def national(self, measure: str) -> Floats:
        """From whichever level has the measure, and never from both. Blanks count as none."""
        levels = self.by_region[measure], self.by_health_region[measure]
        best = max(levels, key=lambda level: np.isfinite(level).mean())
        return np.where(np.isfinite(best).any(axis=1), np.nansum(best, axis=1), np.nan)


def read_observed(folder: Path, country: Country) -> Observed:
    if not (folder / OBSERVED_FILE).exists():
        raise InputError(f"the pack has no {OBSERVED_FILE}. Give --pack with a folder that has one")
    table = read_table(folder / OBSERVED_FILE, ("date", "code"))
    places = (*country.codes, *country.health_region_names)
    place = np.array(table.positions("code", places, "a region or a health region"), dtype=int)
    day = np.array([day_of(when) for when in table.dates("date")], dtype=int)
    table.refuse_repeats(day.tolist(), place.tolist(), what="date and place")
    values = np.full((len(_MEASURES), day.max(initial=0) + 1, len(places)), np.nan)
    for row, measure in enumerate(_MEASURES):
        if measure in table.columns:
            counts = np.array(table.numbers(measure, blank=np.nan, signed=True))
            values[row, day[day >= 0], place[day >= 0]] = counts[day >= 0]
    levels = np.split(values, [len(country.codes)], axis=2)
    return Observed(*(dict(zip(_MEASURES, level, strict=True)) for level in levels))
