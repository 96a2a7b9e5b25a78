"""All that an outlook is made from: each measure at each level at which it is known."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.series import Level, Places, Series, series_of, together
from model.population.country import Country


class Observations(NamedTuple):
    """A file's series, with each measure's finest level first, and the country that they are in."""

    series: tuple[Series, ...]
    country: Country | None = None  # None for a file's own areas
    notes: tuple[str, ...] = ()  # What the reader of the file warned of
    as_of: date | None = None  # Nothing later was read.
    is_unnamed: bool = False  # The file does not say what it counts, so it stands as cases.
    is_simulated: bool = False
    tests: AreaCounts | None = None  # For the whole alone, if the file has them beside cases


class ByLevel(NamedTuple):
    """One measure's daily counts in a country, with NaN where they are unknown."""

    first: date
    by_region: Floats  # [day, region]
    by_health_region: Floats  # [day, health region]
    national: Floats  # [day]
    is_weekly: bool = False


def series_in(
    country: Country, title: str, region_names: Sequence[str], measures: Mapping[str, ByLevel]
) -> tuple[Series, ...]:
    """Each measure's series by region, by health region and for the nation, where it has any."""
    return tuple(
        series
        for measure, counts in measures.items()
        for series in _at_each_level(country, title, region_names, measure, counts)
        if series
    )


def _at_each_level(
    country: Country, title: str, region_names: Sequence[str], measure: str, counts: ByLevel
) -> Iterator[Series | None]:
    health, residents = country.health_region_names, country.residents.astype(float)
    in_health_regions = np.bincount(country.health_region_of, residents).astype(float)
    levels: list[tuple[Level, Sequence[str], Sequence[str], Floats, Floats]] = [
        ("region", country.codes, region_names, residents, counts.by_region)
    ]
    if len(health) > 1:
        levels.append(("health_region", health, health, in_health_regions, counts.by_health_region))
    for level, every_code, every_name, people, table in levels:
        given = np.flatnonzero(np.isfinite(table).any(axis=0)).tolist()
        if not given:
            continue
        codes, names = ([labels[at] for at in given] for labels in (every_code, every_name))
        is_all = len(given) == len(every_code)
        is_sum = not is_all and not np.isfinite(counts.national).any()
        places = Places(
            level,
            (*codes, "" if is_sum else title),
            (*names, together(codes, names) if is_sum else title),
            np.append(people[given], people[given].sum() if is_sum else people.sum()),
            is_sum,
        )
        daily = np.column_stack([table[:, given], counts.national])
        yield series_of(measure, places, counts.first, daily, counts.is_weekly, is_all or is_sum)
    nation = Places("whole", (title,), (title,), residents.sum(keepdims=True))
    national = counts.national[:, None]
    yield series_of(measure, nation, counts.first, national, counts.is_weekly, adds_up=False)


def neighbours_in(country: Country, places: Places) -> Floats:
    """[area, area]: the commuters between each two areas, in both directions together."""
    position = {code: at for at, code in enumerate(places.codes[:-1])}
    labels = country.codes if places.level == "region" else country.health_regions
    area_of = np.array([position.get(label, -1) for label in labels])
    home, work = area_of[country.commuting.home], area_of[country.commuting.work]
    between = (home >= 0) & (work >= 0) & (home != work)
    flows = np.zeros((places.areas, places.areas))
    np.add.at(flows, (home[between], work[between]), country.commuting.commuters[between])
    return flows + flows.T
