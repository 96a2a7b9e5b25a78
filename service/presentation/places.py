"""The place that a reader has chosen, and a run's figures for it."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from data.packs.pack import Pack
from data.reading.areas import (
    AUTHORITY,
    HEALTH_REGION,
    PARENT_REGION,
    REGION,
    Area,
    gazetteer_of,
)
from model.errors import InputError
from model.numerics.arrays import Floats
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.outcomes import OUTCOMES
from model.regional.outputs.result import NATION
from model.wording import listed
from service.presentation.overflow import strain_of, with_article
from service.presentation.run import Run

# A name at several levels means the first of these.
_LEVELS = {
    REGION: "region",
    HEALTH_REGION: "health region",
    AUTHORITY: "local authority",
    PARENT_REGION: "group of regions",
}
_ADDS_UP = {each.field for each in OUTCOMES if each.in_nation is None} | {"admissions"}
_PEAKS_OF_BEDS = {f"peak_{beds}": kind for kind, beds in enumerate(BEDS)}


class Place(NamedTuple):
    """Some whole regions of a pack, under the name that their figures go by."""

    code: str  # What `place=` holds in a link
    name: str
    level: str  # Such as "region" or "health region"
    regions: tuple[int, ...]  # By position
    health_regions: tuple[int, ...]  # Those whose hospitals serve it, by position
    note: str = ""  # Where the figures are for more than the area that was asked for

    @property
    def in_a_sentence(self) -> str:
        """Its name with any article, such as "the North West"."""
        return with_article(self.name)


def place_of(pack: Pack, text: str) -> Place | None:
    """The region, health region or local authority with that code or name. None is the nation.

    The model has no unit below a region, so an authority stands for the regions that it lies in.
    """
    gazetteer = gazetteer_of(pack)
    found = gazetteer.find(text) if text else [gazetteer.nation]
    if not found:
        raise InputError(f"{pack.title} has no place called {text[:80]!r}", "place")
    areas = [area for level in _LEVELS for area in found if area.level == level]
    return _as_place(pack, areas[0]) if areas else None


def chosen_place(pack: Pack, text: str) -> tuple[Place | None, str]:
    """Like `place_of`, with a note to show. A place that is unknown gives the nation, and says so."""
    try:
        place = place_of(pack, text)
    except InputError as error:
        return None, f"{error.message}, so these figures are for the whole."
    return place, place.note if place else ""


def _as_place(pack: Pack, area: Area) -> Place:
    regions, name, level, note = tuple(sorted(area.shares)), area.name, _LEVELS[area.level], ""
    if area.level == AUTHORITY and not _fills_its_regions(pack, area):
        name, level = listed([pack.region_names[region] for region in regions]), _LEVELS[REGION]
        note = f"{area.name} lies in {name}. The model has no smaller unit, so figures are for all of that."
    health = tuple(np.unique(pack.country.health_region_of[list(regions)]).tolist())
    return Place(area.code or area.name, name, level, regions, health, note)


def _fills_its_regions(pack: Pack, area: Area) -> bool:
    """Whether no other authority of its tier has a part of its regions, nor any of another tier."""
    others = (each for each in gazetteer_of(pack).authorities if each.kind == area.kind)
    if any(each is not area and each.shares.keys() & area.shares.keys() for each in others):
        return False
    if len(area.shares) == 1:
        return area.name in pack.region_names[next(iter(area.shares))]
    # A county can share a region with a city that is not part of it. Its people then fall short.
    people = pack.country.residents[list(area.shares)]
    return bool(np.allclose(people / people.sum(), list(area.shares.values()), rtol=0.05))


@lru_cache(maxsize=8)
def place_options(pack: Pack) -> list[dict[str, str]]:
    """Every place that can be chosen, as a `value` and a `label`, with each name once."""
    gazetteer = gazetteer_of(pack)
    named = {*pack.region_names, *pack.country.health_region_names}
    authorities = {each.name: each for each in gazetteer.authorities if each.name not in named}
    options = [(each.name, f"{each.name} (health region)") for each in gazetteer.health_regions]
    areas = sorted([*gazetteer.regions, *authorities.values()], key=lambda each: each.name)
    times = Counter(each.name for each in areas)
    options += [
        (each.code, each.name if times[each.name] == 1 else f"{each.name} ({each.code})")
        for each in areas
    ]
    return [{"value": value, "label": label} for value, label in dict(options).items()]


def residents_of(pack: Pack, place: Place | None) -> float:
    """How many people live in a place, or in the nation."""
    residents = pack.country.residents
    return float((residents[list(place.regions)] if place else residents).sum())


def by_run(run: Run, field: str, place: Place | None) -> Floats | None:
    """An outcome in each run, for a place or the nation.

    None where several regions' figures do not add up, as with peaks that fall on different days.
    """
    values: Floats = getattr(run.result.outcomes, field)
    if place is None:
        return values[:, NATION]
    if len(place.regions) == 1 or field in _ADDS_UP:
        return np.asarray(values[:, 1 + np.array(place.regions)].sum(axis=1))
    if field in _PEAKS_OF_BEDS and place.level == _LEVELS[HEALTH_REGION]:
        return strain_of(run).most[:, 1 + place.health_regions[0], _PEAKS_OF_BEDS[field]]
    return None


def lockdown_cost_in(run: Run, place: Place | None) -> float:
    """The social cost of one day of lockdown in a place or the nation, in contacts."""
    if place is None:
        return run.lockdown_cost
    return float(run.lockdown_cost_by_region[list(place.regions)].sum())
