"""Areas' counts gathered into regions, health regions and the nation, none of them twice."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from data.reading.areas import AUTHORITY, LEVELS, Area, Gazetteer
from data.reading.series import Series
from model.numerics.arrays import Floats

_CODE_SERIES = 3  # The characters that start the codes of one type of authority.


@dataclass(frozen=True, eq=False)
class Counts:
    """Daily new counts, or daily occupancy for beds, with NaN where they are unknown."""

    first: date
    by_region: Floats  # [day, region]
    by_health_region: Floats  # [day, health region]
    national: Floats  # [day]
    is_stock: bool
    total: float  # over all the file's areas, even where they do not make up the nation
    peak: float | None
    peak_date: date | None
    total_by_level: Mapping[str, float]
    total_by_area: Mapping[str, float]
    period: str = "day"  # or "week_ending", "week_starting" or "month", spread over their days

    @property
    def last(self) -> date:
        """The date of the last day."""
        return self.first + timedelta(len(self.national) - 1)

    def summary(self) -> dict[str, Any]:
        """The totals, dates and peak, as JSON for the user to check against their file."""
        return {
            "total": _rounded(self.total),
            "total_is": "bed-days" if self.is_stock else "people",
            "first_date": self.first.isoformat(),
            "last_date": self.last.isoformat(),
            "peak": None if self.peak is None else _rounded(self.peak),
            "peak_date": self.peak_date and self.peak_date.isoformat(),
            "by_level": {name: _rounded(total) for name, total in self.total_by_level.items()},
            "by_area": {name: _rounded(total) for name, total in self.total_by_area.items()},
        }


def _rounded(number: float) -> float:
    number = round(float(number), 3)
    return int(number) if number.is_integer() else number


def gather(series: Series, areas: Sequence[Area], gazetteer: Gazetteer, is_stock: bool) -> Counts:
    """A series' counts by region, by health region and for the nation, with no area counted twice."""
    # The undated counts ride along as a last day, so that they follow the same rules.
    table = np.vstack([series.daily, series.undated])
    reported = ~np.isnan(series.daily).all(axis=0) | (series.undated != 0)
    given = {area: table[:, at] for at, area in enumerate(areas) if reported[at]}
    unknown = np.full(len(table), np.nan)
    complete, partial = _from_authorities(given, gazetteer, unknown)
    regions = np.transpose([given.get(region, unknown) for region in gazetteer.regions])
    regions = _first_known([regions, complete])

    def whole(area: Area, *tiers: Sequence[Area]) -> Floats:
        ways = [given.get(area, unknown)]
        for tier in tiers:
            parts = [part for part in tier if part.shares.keys() <= area.shares.keys()]
            if sum(len(part.shares) for part in parts) == len(area.shares):
                ways.append(np.sum([whole(part) for part in parts], axis=0))
        return _first_known([*ways, regions[:, list(area.shares)].sum(axis=1)])

    health = np.transpose([whole(area, gazetteer.parents) for area in gazetteer.health_regions])
    national = _first_known(
        [
            given.get(gazetteer.nation, unknown),
            health.sum(axis=1),
            whole(gazetteer.nation, gazetteer.parents),
        ]
    )
    pieces = [
        (area.level, set(area.shares), own)
        for area, own in given.items()
        if area.level != AUTHORITY
    ]
    touched = {region for area in given if area.level == AUTHORITY for region in area.shares}
    pieces += [(AUTHORITY, {region}, partial[:, region]) for region in sorted(touched)]
    by_level: defaultdict[str, float] = defaultdict(float)
    covered: set[int] = set()
    overall = np.zeros(len(table))
    for level, extent, own in sorted(pieces, key=lambda piece: LEVELS.index(piece[0])):
        by_level[level] += np.nansum(own)
        if not extent & covered:
            covered |= extent
            overall += np.nan_to_num(own)
    first, peak_day = date.fromordinal(series.first), int(overall[:-1].round(6).argmax())
    has_days = not np.isnan(series.daily).all()
    return Counts(
        first=first,
        by_region=regions[:-1],
        by_health_region=health[:-1],
        national=national[:-1],
        is_stock=is_stock,
        total=float(overall.sum()),
        peak=float(overall[peak_day]) if has_days else None,
        peak_date=first + timedelta(peak_day) if has_days else None,
        total_by_level=dict(by_level),
        total_by_area=_totals_by_name(given),
        period=series.period,
    )


def _totals_by_name(given: Mapping[Area, Floats]) -> dict[str, float]:
    namesakes = Counter(area.name for area in given)
    return {
        f"{area.name} ({area.code or area.level})"
        if namesakes[area.name] > 1
        else area.name: float(np.nansum(given[area]))
        for area in sorted(given, key=lambda area: (LEVELS.index(area.level), area.name))
    }


def _first_known(ways: Sequence[Floats]) -> Floats:
    return reduce(lambda best, other: np.where(np.isnan(best), other, best), ways)


def _from_authorities(
    given: Mapping[Area, Floats], gazetteer: Gazetteer, unknown: Floats
) -> tuple[Floats, Floats]:
    """[day, region], from complete sets of authorities, and from as many as there are."""
    by_code = {area.includes.code: own * 0 for area, own in given.items() if area.includes}
    for area, own in given.items():
        if area.level == AUTHORITY:
            by_code[area.code] = _first_known([own, by_code.get(area.code, unknown)])
    complete = np.full((len(unknown), gazetteer.region_count), np.nan)
    partial = complete.copy()
    for region, tilings in _tilings(gazetteer).items() if by_code else ():
        ways = [
            np.array([by_code.get(area.code, unknown) * area.shares[region] for area in tiling])
            for tiling in tilings
        ]
        complete[:, region] = _first_known([way.sum(axis=0) for way in ways])
        sums = np.array([np.nansum(way, axis=0) for way in ways])
        fullest = sums[np.abs(sums).argmax(axis=0), np.arange(len(unknown))]
        partial[:, region] = _first_known([complete[:, region], fullest])
    return complete, partial


@lru_cache(maxsize=8)
def _tilings(gazetteer: Gazetteer) -> dict[int, list[list[Area]]]:
    """The sets of authorities that each make up a region exactly, the finest first."""
    kinds: defaultdict[int, defaultdict[str, list[Area]]] = defaultdict(lambda: defaultdict(list))
    sizes = Counter(area.kind for area in gazetteer.authorities)
    for area in sorted(gazetteer.authorities, key=lambda area: -sizes[area.kind]):
        for region in area.shares:
            kinds[region][area.kind].append(area)
    tilings = {}
    for region, by_kind in kinds.items():
        finest, *coarser = by_kind.values()
        # A county replaces its districts, whose codes form a series, but not a unitary neighbour.
        series = Counter(area.code[:_CODE_SERIES] for area in finest).most_common(1)[0][0]
        neighbours = [area for area in finest if not area.code.startswith(series)]
        tilings[region] = [finest, *([*larger, *neighbours] for larger in coarser)]
    return tilings
