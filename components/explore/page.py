"""The Explore page's layout and callbacks."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

from components.channels import Request, answers, bind, channel, in_browser
from components.curves import CURVE_TITLES
from components.explore import controls
from components.explore.layers import MEASURE_TITLES, map_layers
from components.explore.timeline import timeline
from components.fields import button, region_picker, select, switch
from components.maps import empty_map
from components.shell import caveat
from components.theme import graph
from service.core import Run, Service
from service.headlines import headlines
from service.jobs import Ticket
from service.links import MOST_SELECTED_REGIONS, View
from service.words import policy_in_words

_BOUND = (
    *("measure.value", "regions.value", "day.value", "curve.value", "map.clickData"),
    *("as-table.checked", "ages.checked", "log.checked"),
)


def layout() -> html.Div:
    results = channel(
        "explore",
        html.Div(id="headlines", className="headlines"),
        html.Div([html.P(id="policy"), caveat()], className="policy"),
        html.Div([_map_card(), _timeline_card()], className="cards"),
    )
    return html.Div([controls.controls(), results, dcc.Store(id="map-data")], className="explore")


def _map_card() -> html.Section:
    day = dmc.Slider(
        id="day", min=0, size="sm", updatemode="drag", label=None, thumbLabel="Day shown", flex=1
    )
    player = [button("Play", "play", id="play"), day, html.B(id="day-words")]
    search = region_picker(
        "regions",
        "Regions on the timeline",
        "Find a region, or click the map",
        maxValues=MOST_SELECTED_REGIONS,
    )
    tools = [select("measure", "Measure on the map", MEASURE_TITLES), switch("as-table", "Table")]
    return html.Section(
        [
            html.Div(tools, className="row"),
            html.Div(player, id="player", className="row", hidden=True),
            html.Div(graph("map", scrollZoom=False), id="map-frame", className="fill"),
            html.Div(id="region-table", className="fill scroll", hidden=True),
            search,
        ],
        className="card",
    )


def _timeline_card() -> html.Section:
    tools = [
        select("curve", "Measure on the timeline", CURVE_TITLES),
        switch("ages", "By age"),
        switch("log", "Log scale"),
    ]
    return html.Section(
        [
            html.Div(tools, className="row"),
            html.Div(graph("timeline"), className="fill"),
            html.P(id="pack-notes", className="note"),
        ],
        className="card",
    )


def _headline_cards(run: Run) -> list[html.Div]:
    return [
        html.Div([html.H2(title), html.B(figure), html.Span(detail)], id=f"kpi-{name}")
        for name, (title, figure, detail) in headlines(run).items()
    ]


def register(app: Dash, service: Service) -> None:
    bind(app, *controls.BOUND, *_BOUND)
    in_browser(app, "mapArrived", Input("map-data", "data"))

    @answers(
        app,
        "explore",
        Output("headlines", "children"),
        Output("policy", "children"),
        Output("pack-notes", "children"),
        Output("timeline", "figure"),
        Output("map-data", "data"),
    )
    def show_run(request: Request, ticket: Ticket) -> Sequence[Any]:
        view = View.model_validate(request["view"])
        run = service.run(service.scenario(request["scenario"]), view.regions, ticket)
        map_data = {
            "map": empty_map(run.pack),
            "layers": map_layers(run),
            "regionOptions": controls.region_options(run.pack),
            "areaOptions": controls.area_options(run.pack),
        }
        return (
            _headline_cards(run),
            " ".join(policy_in_words(run.scenario, run.pack)),
            " ".join(run.pack.defaults_used(run.scenario.symptomatic)),
            timeline(run, view),
            map_data,
        )
