"""How a page asks the server a question, and the other half of `assets/2-channels.js`.

The browser numbers its requests. Until the newest is answered, the old picture stays and is marked
as out of date. A failure leaves both the picture and the controls as they were.
"""

import logging
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dash import ClientsideFunction, Dash, Input, html
from flask import Response, abort
from plotly.io.json import to_json_plotly
from pydantic import BaseModel, Field, ValidationError

from components.fields import button
from components.theme import Figure
from model.errors import InputError, Missing, WorkerError
from service.jobs import Superseded, Ticket
from service.table import Table
from service.web import json_body

Request = dict[str, Any]


class _Asked(BaseModel):
    asker: str = Field(max_length=100)
    number: int
    question: Request


class Reply(NamedTuple):
    """What to show, by id."""

    text: Mapping[str, str] = {}
    tables: Mapping[str, Table] = {}
    figures: Mapping[str, Figure] = {}
    data: Any = None  # For the page's own script.
    partial: bool = False  # The same question may get another answer later.
    again: bool = False  # So ask it again in a moment.


Responder = Callable[[Request, Ticket], Reply]


def channel(name: str, *results: Any, className: str = "") -> html.Div:
    """The region of a page that the channel's answers fill."""
    problem = [html.Span(id=f"{name}-problem"), button("Try again", "retry", value=name)]
    return html.Div(
        [
            html.Div(id=f"{name}-status", className="status", role="status"),
            html.Div(problem, className="alert problem", role="alert"),
            html.Div(list(results), className=f"results {className}"),
        ],
        id=name,
        className="channel",
    )


def answers(app: Dash, name: str) -> Callable[[Responder], None]:
    """A plain route, since a Dash callback spends a tenth of a second in the browser."""

    def register(respond: Responder) -> None:
        def reply() -> Response:
            return Response(to_json_plotly(_answer(name, respond)), mimetype="application/json")

        app.server.add_url_rule(f"/channels/{name}", f"channel-{name}", reply, methods=["POST"])

    return register


def _answer(name: str, respond: Responder) -> dict[str, Any]:
    try:
        asked = _Asked.model_validate(json_body())
    except (ValidationError, InputError):
        abort(422)
    try:
        answer = respond(asked.question, Ticket(f"{asked.asker}/{name}", asked.number))
        tables = {place: list(table) for place, table in answer.tables.items()}
        return answer._asdict() | {"tables": tables}
    except Superseded:
        problem = "A newer request has replaced this one."
    except Missing as error:
        problem = f"{error.message[0].upper()}{error.message[1:]}."
    except InputError as error:
        return {"problem": error.message, "field": error.field or ""}
    except WorkerError as error:
        problem = str(error)
    except Exception:
        logging.getLogger(__name__).exception("No answer for %s", name)
        problem = "Something went wrong on the server. Its log has the details."
    return {"problem": problem}


def in_browser(app: Dash, function: str, *dependencies: Any, initial: bool = False) -> None:
    """Call `dash_clientside.wavebreak[function]` when an input changes."""
    app.clientside_callback(
        ClientsideFunction("wavebreak", function), *dependencies, prevent_initial_call=not initial
    )


def bind(app: Dash, *controls: str) -> None:
    """Hand changes of each `id.property` to its binding in `assets/`."""
    pairs = (control.split(".") for control in controls)
    in_browser(app, "changed", *(Input(name, prop) for name, prop in pairs))
