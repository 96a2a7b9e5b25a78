"""The layout of Explore's two cards: the map, with the choice of a place, and the timeline."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.fields import button, region_picker, select, switch
from components.theme import graph
from service.presentation.links import MOST_SELECTED_REGIONS
from service.presentation.measures import CURVE_TITLES, MEASURE_TITLES

BOUND = (
    *("place.value", "measure.value", "regions.value", "day.value", "curve.value"),
    *("as-table.checked", "ages.checked", "log.checked"),
)
_WIDE_LIST = {"keepMounted": False, "width": 260, "position": "bottom-start"}


def _place_picker() -> Any:
    return dmc.Select(
        id="place",
        data=[],
        placeholder="Find my area",
        size="xs",
        searchable=True,
        clearSearchOnFocus=True,
        selectFirstOptionOnChange=True,
        clearable=True,
        clearButtonProps={"aria-label": "Back to the whole country"},
        allowDeselect=False,
        limit=200,
        nothingFoundMessage="No such place. Try its local authority.",
        comboboxProps=_WIDE_LIST,
        **{"aria-label": "My area"},
    )


def map_card() -> html.Section:
    """The map or its table, under the choice of a place and of a measure."""
    day = dmc.Slider(
        id="day", min=0, size="sm", updatemode="drag", label=None, thumbLabel="Day shown", flex=1
    )
    player = [button("Play", "play", id="play"), day, html.B(id="day-words")]
    measure = select("measure", "Measure on the map", MEASURE_TITLES)
    measure.comboboxProps = _WIDE_LIST
    tool = [html.Span(id="map-tool-words", role="status"), button("Done", "putToolDown")]
    scale: list[Any] = [
        html.Span(id="scale-words"),
        " ",
        button("Rescale", "refitScale", "link", id="refit"),
    ]
    note = html.Div(html.P(scale, id="scale-note", hidden=True), id="scale-place", role="status")
    tools = [_place_picker(), measure, switch("as-table", "Table")]
    return html.Section(
        [
            html.Div(tools, id="map-tools", className="row"),
            html.Div(tool, id="map-tool", className="alert", hidden=True),
            html.Div(player, id="player", className="row", hidden=True),
            graph("map", note, id="map-frame"),
            html.Div(id="region-table", className="fill scroll", hidden=True),
        ],
        className="card",
    )


def timeline_card() -> html.Section:
    """The timeline under the choice of a curve and of more regions, with any table of beds."""
    more = region_picker(
        "regions", "More regions on the timeline", "Add regions", maxValues=MOST_SELECTED_REGIONS
    )
    more.comboboxProps = _WIDE_LIST
    tools = [
        select("curve", "Measure on the timeline", CURVE_TITLES),
        more,
        switch("ages", "By age"),
        switch("log", "Log scale"),
    ]
    return html.Section(
        [
            html.Div(tools, id="timeline-tools", className="row"),
            graph("timeline"),
            html.Div(id="capacity", className="scroll answer", hidden=True),
            html.P(id="counts-note", className="note"),
        ],
        className="card",
    )
