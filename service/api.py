"""The HTTP API."""

from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from model.errors import InputError, WorkerError
from model.presets import PRESETS
from model.scenario import Scenario
from service.answers import answer
from service.core import Service
from service.links import parse_json

MAX_BODY_BYTES = 2_000_000


def api(service: Service) -> Blueprint:
    routes = Blueprint("api", __name__)
    routes.before_app_request(service.start)

    @routes.get("/healthz")
    def health() -> ResponseReturnValue:
        return ({"status": "ready"}, 200) if service.is_ready() else ({"status": "starting"}, 503)

    @routes.post("/api/v1/run")
    def run() -> dict[str, Any]:
        request.max_content_length = MAX_BODY_BYTES
        return answer(service.run(service.scenario(parse_json(request.get_data(), "the body"))))

    @routes.get("/api/v1/schema")
    def schema() -> dict[str, Any]:
        return Scenario.model_json_schema()

    @routes.get("/api/v1/presets")
    def presets() -> dict[str, Any]:
        pack = service.packs.default.name
        return {name: each.scenario.changed(pack=pack).as_json() for name, each in PRESETS.items()}

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> ResponseReturnValue:
        return {"error": str(error), "field": error.field}, 422

    @routes.errorhandler(WorkerError)
    def unavailable(error: WorkerError) -> ResponseReturnValue:
        return {"error": str(error)}, 503

    @routes.errorhandler(HTTPException)
    def as_json(error: HTTPException) -> ResponseReturnValue:
        return {"error": error.description}, error.code or 500

    return routes
