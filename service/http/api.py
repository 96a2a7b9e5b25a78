"""The HTTP API."""

import json
from typing import Any

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from model.errors import InputError
from model.scenario import Scenario
from model.scenario.presets import presets_on
from model.scenario.supplies import residents_of
from service.analysis.files import file_of
from service.analysis.frontier import Frontier, on_frontier_terms
from service.analysis.options import run_options
from service.analysis.ranges import with_ranges
from service.core import Service
from service.http.api_files import files_api
from service.http.api_outlook import outlook_api
from service.http.openapi import description
from service.http.web import MAX_BODY_BYTES as MAX_BODY_BYTES
from service.http.web import json_body, refusal, remember_owner
from service.presentation.answers import answer
from service.presentation.comparison import Option
from service.presentation.costs import require_known
from service.presentation.diseases import diseases
from service.presentation.exports.files import (
    CONTENT_TYPES,
    FRONTIER_FILES,
    export_frontier,
)
from service.presentation.links import mended, origin_of, read_link
from service.presentation.naming import names_for
from service.presentation.palette import SERIES
from service.presentation.places import place_of


def _file_for(service: Service, file: str, address: str, place: str | None) -> bytes:
    """A link to Compare stands for its pinned scenarios, and any other for its one scenario."""
    link, origin = read_link(address), origin_of(address)
    if file == "scenario.json":
        return json.dumps(link.scenario.as_json(), indent=2).encode()
    if file in FRONTIER_FILES:
        pack = service.pack_for(link.scenario)
        require_known([link.view.cost], link.scenario, pack)
        points = Frontier(service, on_frontier_terms(link.scenario)).wait()
        return export_frontier(file, points, pack, link.view.harm, origin, link.view.cost)
    if link.pins and mended(address).partition("#")[0].endswith("/compare"):
        options = run_options(service, link.pins)
    else:
        [name] = names_for([link.scenario])
        options = [Option(name, SERIES[0], service.run(link.scenario, link.view.regions))]
    if place:  # A link's own may be an area of Outlook's, but one that is asked for must be known.
        place_of(options[0].run.pack, place)
    return file_of(service, file, options, origin, link.view.place if place is None else place)


def _scenario_asked(service: Service) -> Scenario:
    """The scenario in the body, with its ranges turned on or off if the query says so."""
    scenario, ranges = service.scenario(json_body()), request.args.get("ranges")
    if ranges not in (None, "true", "false"):
        raise InputError("in the query, this must be true or false", "ranges")
    return scenario if ranges is None else with_ranges(scenario, ranges == "true")


def api(service: Service) -> Blueprint:
    """The routes of /api/v1 and the health check. The first request starts the workers."""
    routes = Blueprint("api", __name__)
    routes.before_app_request(service.start)

    @routes.get("/healthz")
    def health() -> ResponseReturnValue:
        return ({"status": "ready"}, 200) if service.is_ready() else ({"status": "starting"}, 503)

    @routes.post("/api/v1/run")
    def run() -> dict[str, Any]:
        found = answer(service.run(_scenario_asked(service)))
        return found | {"link": request.script_root + found["link"]}

    @routes.post("/api/v1/check")
    def check() -> dict[str, Any]:
        scenario = _scenario_asked(service)
        service.country_for(scenario)
        return scenario.as_json()

    @routes.post("/api/v1/export/<file>")
    def download(file: str) -> Response:
        body = json_body()
        if not (isinstance(body, dict) and isinstance(body.get("link"), str)):
            raise InputError("give the address of a page, as text", "link")
        if not isinstance(body.get("place"), str | None):
            raise InputError("give a code or a name, as text", "place")
        content = _file_for(service, file, body["link"], body.get("place"))
        attachment = {"Content-Disposition": f"attachment; filename=wavebreak-{file}"}
        return Response(content, mimetype=CONTENT_TYPES[file.partition(".")[2]], headers=attachment)

    @routes.get("/api/v1/schema")
    def schema() -> dict[str, Any]:
        return Scenario.model_json_schema()

    @routes.get("/api/v1/openapi.json")
    def openapi() -> dict[str, Any]:
        return description(request.script_root)

    @routes.get("/api/v1/presets")
    def presets() -> dict[str, Any]:
        pack = service.packs.default
        found = presets_on(pack.name, residents_of(pack.country))
        return {name: each.as_json() for name, each in found.items()}

    @routes.get("/api/v1/diseases")
    def list_diseases() -> dict[str, Any]:
        return diseases()

    routes.register_error_handler(Exception, refusal)
    routes.after_app_request(remember_owner)
    routes.register_blueprint(files_api(service))
    routes.register_blueprint(outlook_api(service))
    return routes
