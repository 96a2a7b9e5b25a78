"""The files that Plotly fetches to draw a map, so that it never leaves this server."""

import hashlib
import json
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, abort

from data.boundaries import feature_collection
from data.pack import Pack
from model.errors import InputError
from service.core import Service

_LAYERS = ("coastlines", "countries", "lakes", "land", "ocean", "rivers", "subunits")
_A_YEAR = 365 * 24 * 3600


@lru_cache(maxsize=8)
def _boundaries(pack: Pack) -> tuple[str, str]:
    properties = [{"code": code} for code in pack.country.codes]
    collection = feature_collection(pack.shapes, properties, clockwise=True)
    text = json.dumps(collection, separators=(",", ":"))
    return text, hashlib.sha256(text.encode()).hexdigest()[:12]


def boundaries_url(pack: Pack) -> str:
    return f"geo/{pack.name}/{_boundaries(pack)[1]}.json"


def map_files(service: Service) -> Blueprint:
    routes = Blueprint("geo", __name__, url_prefix="/geo")

    @routes.get("/<_name>.json")
    def empty_world(_name: str) -> dict[str, Any]:
        nothing = {"type": "GeometryCollection", "geometries": []}
        return {"type": "Topology", "arcs": [], "objects": dict.fromkeys(_LAYERS, nothing)}

    @routes.get("/<name>/<_digest>.json")
    def boundaries(name: str, _digest: str) -> Response:
        try:
            response = Response(
                _boundaries(service.packs.get(name))[0], mimetype="application/json"
            )
        except InputError:
            abort(404)
        response.cache_control.max_age = _A_YEAR
        return response

    return routes
