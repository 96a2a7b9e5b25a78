"""Choropleths: an empty map and layers of values, which `assets/map.js` joins."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
import shapely

from components.map_files import HEALTH, INSET, MAIN, boundaries_url, views
from components.theme import Figure, chart_layout, plain
from data.packs.pack import Pack
from model.calendar import date_of
from model.errors import InputError
from model.numerics.arrays import Floats
from model.population.country import Country
from service.presentation.palette import DATE_SCALE, MUTED
from service.presentation.places import Place
from service.presentation.words import short_date

_INSET_SIZE = 0.34


def _frame(shapes: Sequence[shapely.Geometry], x: list[float], y: list[float]) -> Figure:
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    margin = 0.015 * max(east - west, north - south)
    return {
        "visible": False,
        "bgcolor": "rgba(0,0,0,0)",
        "projection": {"type": "mercator"},
        "domain": {"x": x, "y": y},
        "lonaxis": {"range": [west - margin, east + margin]},
        "lataxis": {"range": [south - margin, north + margin]},
    }


def _fills_top_right(shapes: Sequence[shapely.Geometry]) -> bool:
    west, south, east, north = shapely.total_bounds(shapes)
    corner = east - (east - west) / 4, north - (north - south) * _INSET_SIZE, east, north
    land = shapely.area(shapely.clip_by_rect(shapes, *corner)).sum()
    return bool(land > 0.1 * shapely.box(*corner).area)


def areas_of(country: Country) -> list[tuple[str, list[int]]]:
    """Every name that a scenario may give an area, with the positions of the regions that it covers.

    The larger areas come first, so that where names overlap the last one's setting holds.
    """
    labels = list(zip(country.codes, country.parents, country.health_regions, strict=True))
    candidates = defaultdict(list)
    for region, (code, parent, health) in enumerate(labels):
        beginnings = (code[:length] for length in range(1, len(code) + 1))
        for name in {*beginnings, parent, health} - {""}:
            candidates[name].append(region)
    areas = []
    for name, regions in sorted(candidates.items()):
        # The country decides, but among these regions alone, as it would be slow over thousands.
        codes, parents, healths = zip(*(labels[region] for region in regions), strict=True)
        few = replace(country, codes=codes, parents=parents, health_regions=healths)
        with suppress(InputError):
            areas.append((name, list(compress(regions, few.select([name], "")))))
    return sorted(areas, key=lambda area: -len(area[1]))


@lru_cache(maxsize=8)
def empty_map(pack: Pack) -> dict[str, Any]:
    """A pack's map with no values on it: its layout, its regions and where their boundaries are.

    `views` lists the regions that each of the layout's subplots shows.
    """
    layout = chart_layout(
        geo=_frame(pack.shapes, [0, 1], [0, 1]),
        margin={"l": 0, "r": 0, "t": 6, "b": 0, "autoexpand": False},
        uirevision=pack.name,
        showlegend=False,
        modebar={"orientation": "v"},
    )
    if inset := views(pack).get(INSET):
        name, members = inset
        if _fills_top_right(pack.shapes):
            layout["geo"]["domain"] = {"x": [0.1, 1], "y": [0, 1 - _INSET_SIZE]}
        corner = [1 - _INSET_SIZE, 1]
        layout[INSET] = _frame(
            [pack.shapes[r] for r in members], corner, [0.98 - _INSET_SIZE, 0.95]
        )
        caption = {
            "x": 1 - _INSET_SIZE / 2,
            "y": 0.95,
            "yanchor": "bottom",
            "xanchor": "center",
            "showarrow": False,
        }
        layout["annotations"] = [{"text": plain(name), "font": {"color": MUTED}, **caption}]
    return {
        "layout": layout,
        "views": {name: view.regions for name, view in views(pack).items()},
        "urls": {name: boundaries_url(pack, name) for name in views(pack)},
        "codes": pack.country.codes,
        "areas": areas_of(pack.country),
        "names": pack.region_names,
        "largest": pack.country.codes[pack.country.residents.argmax()],
    }


@lru_cache(maxsize=8)
def empty_health_map(pack: Pack) -> dict[str, Any]:
    """Like `empty_map`, with the pack's health regions in place of its regions."""
    names, regional = pack.country.health_region_names, empty_map(pack)["layout"]
    layout = {key: each for key, each in regional.items() if key not in (INSET, "annotations")}
    return {
        "layout": layout | {MAIN: _frame(pack.shapes, [0, 1], [0, 1])},
        "views": {MAIN: list(range(len(names)))},
        "urls": {MAIN: boundaries_url(pack, HEALTH)},
        "codes": names,
        "names": names,
    }


def place_on_map(pack: Pack, place: Place | None) -> dict[str, Any]:
    """A place's code and its regions' codes, with the one outline of a health region."""
    regions, outline = [pack.country.codes[at] for at in place.regions] if place else [], None
    if place and place.level == "health region":
        name = pack.country.health_region_names[place.health_regions[0]]
        outline = {"url": boundaries_url(pack, HEALTH), "code": name, "regions": regions}
    return {"code": place.code if place else "", "regions": regions, "outline": outline}


def steady_top(values: Floats, usual: float) -> float:
    """The top of a colour scale that moves only in big steps. The pages use `fitted_top`."""
    highest = np.nanmax(values, initial=0)
    if highest <= 0:
        return usual
    doublings = math.ceil(math.log2(highest / usual))
    return usual * 2.0 ** (doublings if doublings > 0 else doublings + doublings % 2)


def fitted_top(highest: float) -> float:
    """A round top for a colour scale: under a fifth above the highest value, with a round half."""
    if not highest > 0:
        return 1
    step = 2 * 10.0 ** (math.floor(math.log10(highest)) - 1)
    return float(f"{math.ceil(highest / step) * step:.3g}")


def date_layer(title: str, days: Floats, text: Sequence[str], start: date) -> dict[str, Any]:
    """A layer of dates, given as days from `start`, on a scale from the first to the last."""
    known = days[~np.isnan(days)]
    first, last = (float(known.min()), float(known.max())) if len(known) else (0, 0)
    ticks = np.linspace(first, max(last, first + 4), 5).round().tolist()
    labels = [short_date(date_of(day, start)) for day in ticks]
    drawn = layer(
        title, days, text, DATE_SCALE, (ticks[0], ticks[-1]), tickvals=ticks, ticktext=labels
    )
    return drawn | {"reach": (first, last) if len(known) else None, "dated": True}


def layer(
    title: str,
    /,
    values: Floats,
    text: Sequence[str],
    colours: Sequence[str],
    extent: tuple[float, float],
    **legend: Any,
) -> dict[str, Any]:
    """One measure for every region. A region whose value is NaN is drawn grey."""
    return {
        "title": title,
        "values": [None if math.isnan(value) else round(value, 2) for value in values.tolist()],
        "text": list(text),
        "colours": list(zip(np.linspace(0, 1, len(colours)).tolist(), colours, strict=True)),
        "extent": extent,
        "legend": legend,
    }
