"""A place's daily curves: which regions a run must follow for them, and how to read them from it."""

from typing import NamedTuple

import numpy as np

from data.packs.pack import Pack
from model.numerics.arrays import Floats
from model.regional.inputs.capacity import BEDS, capacity_of
from model.regional.outputs.result import CURVES, NATION
from model.wording import listed
from service.presentation.overflow import with_article
from service.presentation.places import Place
from service.presentation.run import Run, Together


class PlaceCurve(NamedTuple):
    """One curve of one place, in people (or as R), not as a rate."""

    mean: Floats  # [day]
    percentiles: Floats | None  # [percentile, day], at `PERCENTILES`. None if the run has none.


def hospital_area(pack: Pack, place: Place) -> Place:
    """The whole of the health regions whose hospitals serve a place. Beds are counted for no less."""
    country, within = pack.country, place.health_regions
    regions = tuple(np.flatnonzero(np.isin(country.health_region_of, within)).tolist())
    first, *others = (country.health_region_names[each] for each in within)
    name = listed([first, *map(with_article, others)])
    return Place(first if not others else place.code, name, "health region", regions, within)


def focus_on(pack: Pack, place: Place | None) -> tuple[str, ...]:
    """What to pass as `regions` to `Service.run`, for a run that has all of a place's curves."""
    if place is None:
        return ()
    codes = [pack.country.codes[region] for region in place.regions]
    return (codes[0] if len(codes) == 1 else Together(codes),)


def area_of(run: Run, place: Place | None) -> int | None:
    """A place's position among the areas of a run's curves, or None if the run did not follow it."""
    if place is None:
        return NATION
    return 1 + run.areas.index(place.regions) if place.regions in run.areas else None


def place_curve(run: Run, curve: str, place: Place | None = None) -> PlaceCurve:
    """One of `CURVES` for a place, or the nation, from a run that was made with `focus_on` it.

    Any run has the mean of people ill in any place, and of the patients in a `hospital_area`.
    """
    result, at = run.result, CURVES.index(curve)
    if (area := area_of(run, place)) is not None:
        return PlaceCurve(result.mean[area, at], result.percentiles[area, at])
    assert place is not None
    if curve in BEDS and hospital_area(run.pack, place).regions == place.regions:
        rows = 1 + np.array(place.health_regions)
        return PlaceCurve(result.beds[rows, BEDS.index(curve)].sum(axis=0), None)
    if curve == "ill":
        return PlaceCurve(result.ill[1 + np.array(place.regions)].sum(axis=0), None)
    raise LookupError(f"The run did not follow {place.name}: make it with `focus_on`")


def free_beds(run: Run, beds: str, place: Place | None = None) -> float | None:
    """The free beds (in_hospital or in_icu) of a place's `hospital_area`, or None if unknown."""
    by_health_region = capacity_of(run.scenario, run.pack.country)[:, BEDS.index(beds)]
    total = (by_health_region[list(place.health_regions)] if place else by_health_region).sum()
    return None if np.isnan(total) else float(total)
