"""How a page asks the server a question, and the other half of `assets/channels.js`.

The browser numbers its requests. Until the newest is answered, the old picture stays and is marked
as out of date. A failure leaves both the picture and the controls as they were.
"""

import logging
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate

from components.fields import button
from components.theme import Figure
from model.errors import InputError, WorkerError
from service.jobs import Superseded, Ticket
from service.table import Table

Request = dict[str, Any]


class Reply(NamedTuple):
    """What to show, by id. It travels as one value, since each Dash output costs a redraw."""

    text: Mapping[str, str] = {}
    tables: Mapping[str, Table] = {}
    figures: Mapping[str, Figure] = {}
    data: Any = None  # For the page's own script.
    partial: bool = False  # The same question will get a fuller answer later.


Responder = Callable[[Request, Ticket], Reply]


def channel(name: str, *results: Any, className: str = "") -> html.Div:
    """The region of a page that the channel's answers fill."""
    problem = [html.Span(id=f"{name}-problem"), button("Try again", "retry", value=name)]
    return html.Div(
        [
            dcc.Store(id=f"{name}-request"),
            dcc.Store(id=f"{name}-reply"),
            html.Div(id=f"{name}-status", className="status", role="status"),
            html.Div(problem, className="alert problem", role="alert"),
            html.Div(list(results), className=f"results {className}"),
        ],
        id=name,
        className="channel",
    )


def answers(app: Dash, name: str) -> Callable[[Responder], None]:
    def register(respond: Responder) -> None:
        @app.callback(
            Output(f"{name}-reply", "data"),
            Input(f"{name}-request", "data"),
            prevent_initial_call=True,
        )
        def reply(request: Request) -> dict[str, Any]:
            ticket = Ticket(f"{request['asker']}/{name}", int(request["number"]))
            receipt = {"channel": name, "number": ticket.number}
            try:
                answer = respond(request["question"], ticket)
                tables = {place: list(table) for place, table in answer.tables.items()}
                return receipt | answer._asdict() | {"tables": tables}
            except Superseded:
                raise PreventUpdate from None
            except InputError as error:
                problem = f"These settings cannot be used. {error}"
            except WorkerError as error:
                problem = str(error)
            except Exception:
                logging.getLogger(__name__).exception("No answer for %s", name)
                problem = "Something went wrong on the server. Its log has the details."
            return receipt | {"problem": problem}

        in_browser(app, "replied", Input(f"{name}-reply", "data"))

    return register


def in_browser(app: Dash, function: str, *dependencies: Any, initial: bool = False) -> None:
    """Call `dash_clientside.wavebreak[function]` when an input changes."""
    app.clientside_callback(
        ClientsideFunction("wavebreak", function), *dependencies, prevent_initial_call=not initial
    )


def bind(app: Dash, *controls: str) -> None:
    """Hand changes of each `id.property` to its binding in `assets/`."""
    pairs = (control.split(".") for control in controls)
    in_browser(app, "changed", *(Input(name, prop) for name, prop in pairs))
