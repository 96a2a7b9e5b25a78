"""The Outlook page's layout and routes. The scripts `assets/outlook-*.js` fill its lists and boxes."""

from typing import Any

from dash import Dash, html
from flask import Response

from components.channels import Reply, Request, answers, channel
from components.fields import button, date_box
from components.theme import graph
from model.scenario.premises import AT_END
from service.core import Service
from service.execution.jobs import Ticket
from service.stores.uploads import UPLOADS_OFF

_SHADES = {"r": "R", "growth": "Growth", "chance": "Chance of growing"}


def layout() -> html.Div:
    """The Outlook page: its tools, one sentence, and then the map, the watch list and one place."""
    cards = [_map_card(), html.Div([_watch_card(), _warnings_card()], id="outlook-side")]
    found = [
        html.H2(id="outlook-headline", className="answer"),
        html.Div([*cards, _place_card()], id="outlook-cards"),
    ]
    results = channel(
        "outlook",
        _example_strip(),
        _file_strip(),
        _obstacle_card(),
        html.Div(found, id="outlook-found", hidden=True),
    )
    figures = html.Div(id="outlook-figures", className="card form", hidden=True)
    return html.Div([_tools(), figures, results, _acting_dialog()], className="outlook")


def _list(name: str, label: str) -> html.Label:
    return html.Label([html.Span(label), html.Select(id=name)], id=f"{name}-field")


def _tools() -> html.Div:
    tools = [
        button("Upload your counts…", "uploadForOutlook", id="outlook-upload"),
        _list("outlook-file", "File"),
        _list("outlook-disease", "Disease"),
        button("Edit its figures", "editDisease", "link", id="outlook-edit"),
        html.Span(className="grow"),
        button("Download the forecast", "downloadForecast", id="outlook-download"),
        button("What if we act now?", "askToAct", "button primary", id="act-now"),
    ]
    return channel("outlook-own", html.Div(tools, className="row"))


def _example_strip() -> html.P:
    words: list[Any] = [
        html.B("Simulated example"),
        " This is not a real outbreak. ",
        html.Span(
            "Drop your own file here: cases, admissions, patients or deaths, by date and area, in"
            " CSV or Excel.",
            id="outlook-invitation",
        ),
        html.Span(UPLOADS_OFF, id="outlook-uploads-off"),
    ]
    return html.P(words, id="outlook-example", hidden=True)


def _file_strip() -> html.Div:
    parts = [
        _list("outlook-counted", "Based on"),
        html.Div([html.Span("Use counts up to"), date_box("outlook-as-of", "Use counts up to")]),
        button("", "switchAreas", "link", id="outlook-areas"),
        button("Check how it was read", "go", "link", id="outlook-reading", value="data"),
        html.Span(className="grow"),
        html.Span(id="outlook-privacy", className="note"),
        button("Share", "shareFromOutlook", id="outlook-share"),
    ]
    return html.Div(parts, id="outlook-source", className="row", hidden=True)


def _obstacle_card() -> html.Section:
    parts = [
        html.H2(id="outlook-obstacle-title"),
        html.P(id="outlook-obstacle-words"),
        html.Div(id="outlook-questions", className="words"),
        html.Div(
            [
                button("Undo my answers", "undoOutlookAnswers", id="outlook-undo"),
                button("See the simulated example", "showExample"),
            ],
            className="row",
        ),
    ]
    return html.Section(parts, id="outlook-obstacle", className="card", hidden=True)


def _titled(name: str, *parts: Any) -> html.Div:
    """A chart under a title that states its finding, and a subtitle with its unit."""
    heading = [html.H3(id=f"{name}-title"), html.P(id=f"{name}-unit", className="note")]
    chart = graph(name, id=f"{name}-frame")
    return html.Div(
        [html.Div(heading, className="answer"), chart, *parts],
        id=f"{name}-figure",
        className="titled",
    )


def _map_card() -> html.Section:
    label: Any = {"aria-label": "Measure on the map"}
    shades = [button(title, "shadeMap", value=name) for name, title in _SHADES.items()]
    table = html.Div(id="outlook-table", className="fill scroll words", tabIndex=0)
    return html.Section(
        [
            html.Div(shades, id="outlook-shades", role="group", **label),
            _titled("outlook-map", table),
        ],
        id="outlook-map-card",
        className="card",
    )


def _watch_card() -> html.Section:
    parts = [
        html.Div([html.H3("Areas to watch"), html.P(id="watch-note", className="note")]),
        html.Ol(id="watch-list", className="scroll answer"),
        button("", "showAllWatched", "link", id="watch-more"),
    ]
    return html.Section(parts, id="outlook-watch", className="card")


def _warnings_card() -> html.Section:
    lines = html.Ul(id="outlook-cautions", className="scroll answer", tabIndex=0)
    return html.Section(
        [html.H3(id="outlook-cautions-title"), lines], id="outlook-caution-card", className="card"
    )


def _place_card() -> html.Section:
    heading = [
        _list("outlook-place", "Place"),
        button("", "showPlace", "link", id="outlook-whole", value='""'),
    ]
    trust: list[Any] = [html.Span(id="forecast-record"), " ", html.B(id="forecast-warning")]
    return html.Section(
        [
            html.Div(heading, id="outlook-places", className="row"),
            _titled("forecast"),
            html.P(trust, id="forecast-trust", className="answer"),
            html.Div([_titled("r-chart"), _titled("beds-chart")], id="outlook-pair"),
        ],
        id="outlook-place-card",
        className="card",
    )


def _acting_dialog() -> html.Dialog:
    held = [button(title, "holdsNow", value=name) for name, title in AT_END.items()]
    labelled: Any = {"aria-labelledby": "acting-question"}
    form = [
        html.P(
            "This fits the model to the counts, and opens Explore with a plan that starts on their"
            " last day. It cuts contacts halfway to a lockdown, until you change it. What you see"
            " there is a scenario, not a forecast."
        ),
        html.P(id="acting-caution", className="alert"),
        html.Div(
            [
                html.B("What holds now?", id="acting-question"),
                html.Div(held, id="acting-held", role="group", **labelled),
                html.P("Counts cannot tell, and your plan is set against it.", className="note"),
            ]
        ),
        html.Div(
            [
                html.Div([html.B("Since when?"), date_box("acting-since", "Since when?")]),
                html.P(
                    "Counts take two or three weeks to show a change. Leave this empty only if it is"
                    " older than that.",
                    className="note",
                ),
            ],
            id="acting-since-field",
            hidden=True,
        ),
        html.Div(
            [
                html.Label(html.B("Immune when the counts begin, %"), id="acting-immune-field"),
                html.P(id="acting-immune-note", className="note"),
            ]
        ),
    ]
    tools = [
        button("Fit, and open Explore", "startActing", "button primary", id="start-acting"),
        html.Progress(id="acting-bar", max="1", title="Progress of the fit"),
        button("Cancel the fit", "cancelActing", id="cancel-acting"),
        button("Close", "closeActing"),
    ]
    parts = [
        html.H2("What if we act now?"),
        html.Div(form, id="acting-form", className="stack"),
        html.P(id="acting-words", role="status"),
        html.Div(tools, className="row"),
    ]
    named: Any = {"aria-label": "What if we act now?"}
    return html.Dialog(parts, id="acting", **named)


def register(app: Dash, service: Service) -> None:
    """Answer the page's channels, and add the routes of its download and its fit."""
    from components.outlook import acting, answer

    @answers(app, "outlook")
    def show(question: Request, _ticket: Ticket) -> Reply:
        return answer.reply(service, question)

    @answers(app, "outlook-own")
    def own(question: Request, _ticket: Ticket) -> Reply:
        return acting.own_things(service, question)

    @app.server.post("/channels/outlook-forecast")
    def download() -> Response:
        return Response(answer.forecast_file(service), mimetype="text/csv")

    app.server.register_blueprint(acting.routes(service))
