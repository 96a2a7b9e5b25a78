"""The files that Plotly fetches to draw a map, so that it never leaves this server."""

import hashlib
import json
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from flask import Blueprint, Response, abort

from data.packs.boundaries import feature_collection
from data.packs.pack import Pack
from model.errors import InputError
from service.core import Service

_LAYERS = ("coastlines", "countries", "lakes", "land", "ocean", "rivers", "subunits")
_A_YEAR = 365 * 24 * 3600
MAIN, INSET = "geo", "geo2"  # Plotly's names for its subplots.
HEALTH = "health"  # The boundaries of health regions, which take the place of the main view
_STEPS_ACROSS = {MAIN: 280, INSET: 120}
_LARGEST_INSET_SHARE = 0.03  # Of the whole map's area
_FEWEST_INSET_REGIONS = 3


class MapView(NamedTuple):
    """One subplot of a map: its title, and the positions of the regions that it shows."""

    title: str
    regions: list[int]


@lru_cache(maxsize=8)
def views(pack: Pack) -> dict[str, MapView]:
    """A pack's main map and any inset, by Plotly's name for the subplot.

    The inset is the most crowded group of regions too small to see: London, in England.
    """
    area, parents = shapely.area(pack.shapes), np.array(pack.parent_names)
    groups = [
        MapView(name, np.flatnonzero(parents == name).tolist())
        for name in sorted(set(pack.parent_names) - {""})
    ]
    small = [
        group
        for group in groups
        if len(group.regions) >= _FEWEST_INSET_REGIONS
        and area[group.regions].sum() < _LARGEST_INSET_SHARE * area.sum()
    ]
    found = {MAIN: MapView(pack.title, list(range(len(area))))}
    if small:
        found[INSET] = min(small, key=lambda group: area[group.regions].mean())
    return found


@lru_cache(maxsize=16)
def _boundaries(pack: Pack, view: str) -> tuple[str, str]:
    """Only as fine as a screen shows, because Plotly projects every point on every redraw."""
    drawn = MAIN if view == HEALTH else view
    regions = views(pack)[drawn].regions
    shapes = [pack.shapes[region] for region in regions]
    west, south, east, north = shapely.total_bounds(shapes)
    tolerance = max(east - west, north - south) / _STEPS_ACROSS[drawn]
    simple = shapely.coverage_simplify(shapes, tolerance)
    codes = tuple(pack.country.codes[region] for region in regions)
    if view == HEALTH:
        codes, group = pack.country.health_region_names, pack.country.health_region_of
        whole = shapely.make_valid(simple, method="structure", keep_collapsed=False)
        simple = np.array([shapely.union_all(whole[group == at]) for at in range(len(codes))])
    collection = feature_collection(simple, [{"code": code} for code in codes], clockwise=True)
    text = json.dumps(collection, separators=(",", ":"))
    return text, hashlib.sha256(text.encode()).hexdigest()[:12]


def boundaries_url(pack: Pack, view: str) -> str:
    """The relative address of a view's boundaries. It changes whenever they do."""
    return f"geo/{pack.name}/{view}/{_boundaries(pack, view)[1]}.json"


def map_files(service: Service) -> Blueprint:
    """The routes for packs' boundaries, and for an empty world in place of Plotly's own."""
    routes = Blueprint("geo", __name__, url_prefix="/geo")

    @routes.get("/<_name>.json")
    def empty_world(_name: str) -> dict[str, Any]:
        nothing = {"type": "GeometryCollection", "geometries": []}
        return {"type": "Topology", "arcs": [], "objects": dict.fromkeys(_LAYERS, nothing)}

    @routes.get("/<name>/<view>/<_digest>.json")
    def boundaries(name: str, view: str, _digest: str) -> Response:
        try:
            response = Response(
                _boundaries(service.packs.get(name), view)[0], mimetype="application/json"
            )
        except (InputError, KeyError):
            abort(404)
        response.cache_control.max_age = _A_YEAR
        return response

    return routes
