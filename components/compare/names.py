"""The route by which the browser asks what to call the scenarios that it has pinned."""

from typing import Any

from dash import Dash
from pydantic import BaseModel, Field

from model.validation import validated
from service.core import Service
from service.http.web import json_body
from service.presentation.links import MOST_PINS, read_pins
from service.presentation.naming import names_for, same_as


class _Asked(BaseModel):
    pins: list[Any] = Field(min_length=1)
    free: list[int] = Field(max_length=MOST_PINS)  # Those whose names nobody typed


def name_pins(app: Dash, service: Service) -> None:
    """Add the route. It gives each pin's name, and the place of any earlier pin that is the same."""

    @app.server.post("/channels/pin-names")
    def pin_names() -> dict[str, Any]:
        asked = validated(_Asked, json_body())
        pins = read_pins(asked.pins)
        scenarios = [pin.scenario for pin in pins]
        given = [None if at in asked.free else pin.name for at, pin in enumerate(pins)]
        return {
            "names": names_for(scenarios, given, service.packs.get(scenarios[0].pack)),
            "repeats": [same_as(each, scenarios[:at]) for at, each in enumerate(scenarios)],
        }
