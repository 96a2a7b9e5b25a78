"""The Optimise page: the search on the user's scenario, and the national optimiser as a second view."""

from dash import Dash, html

from components.fields import button
from components.optimise import national, search
from service.core import Service

_VIEWS = {"search": "Your scenario", "national": "A different model, of 2020"}


def layout() -> html.Div:
    """The switch between the two views, above both. The link's `tool` says which is on show."""
    switch = [
        button(title, "chooseTool", "view-tab", id=f"tool-{name}", value=name)
        for name, title in _VIEWS.items()
    ]
    return html.Div(
        [
            html.Div(switch, className="views"),
            html.Div(search.card(), id="search-view", hidden=True),
            html.Div(national.layout(), id="national-view", hidden=True),
        ]
    )


def register(app: Dash, service: Service) -> None:
    """Bind each view's controls, and answer its channel."""
    search.register(app, service)
    national.register(app, service)
