"""The Explore page's layout and callbacks."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.explore import answer, controls
from components.explore.central import central_scenario
from components.explore.counts import with_counts
from components.explore.forms import form_constants
from components.explore.hospital import capacity_table
from components.explore.layers import map_layers
from components.explore.timeline import timeline
from components.fields import button, region_picker, select, switch
from components.maps import empty_map
from components.rules import supplies_for
from components.theme import graph
from data.packs.fit_files import FITTED_FILE
from model.age_bands import AGE_BANDS
from model.regional.inputs.capacity import BEDS
from model.regional.inputs.schedule import reporting_under_plan
from model.regional.outputs.result import CURVES_BY_AGE
from model.scenario import Beds
from model.validation import validated
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.links import MOST_SELECTED_REGIONS, View
from service.presentation.measures import CURVE_TITLES, MEASURE_TITLES, is_known
from service.presentation.places import chosen_place
from service.presentation.run import Run

FIRST_LOOK_RUNS = 10  # Shown first, when all the runs would take seconds
FIRST_LOOK_FUTURES = 16  # The same with ranges, which a power of two spans evenly
_BOUND = (
    *("measure.value", "regions.value", "day.value", "curve.value"),
    *("as-table.checked", "ages.checked", "log.checked"),
)


def constants() -> dict[str, Any]:
    """What Explore's scripts need to know of its controls, forms and curves."""
    return {
        **form_constants(),
        **controls.control_constants(),
        "mostRegions": MOST_SELECTED_REGIONS,
        "curvesByAge": CURVES_BY_AGE,
        "bedsOfCurve": dict(zip(BEDS, Beds.model_fields, strict=True)),
    }


def layout() -> html.Div:
    """The Explore page: the controls, beside the headlines, the map and the timeline."""
    results = channel(
        "explore",
        *answer.layout(),
        html.Div([_map_card(), _timeline_card()], className="cards"),
    )
    return html.Div([controls.controls(), results], className="explore with-controls")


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
            graph("map", id="map-frame"),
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
            graph("timeline"),
            html.Div(id="capacity", className="scroll answer", hidden=True),
            html.P(id="counts-note", className="note"),
            html.P(id="pack-notes", className="note"),
        ],
        className="card",
    )


def _reply(
    run: Run,
    view: View,
    central: Run | None = None,
    is_rough: bool = False,
    reference: Run | None = None,
) -> Reply:
    place, note = chosen_place(run.pack, view.place)
    text = answer.answer_text(run, reference, place, note, is_rough)
    text["pack-notes"] = " ".join(run.notes)
    data = {
        "map": empty_map(run.pack),
        "layers": map_layers(run, ranges=not is_rough),
        "supplies": supplies_for(run.pack),
        "regionOptions": controls.region_options(run.pack),
        "reporting": reporting_under_plan(run.scenario, run.pack.country),
        "knowsOutput": is_known("economic_cost", run.scenario, run.pack.country),
        "hasFit": run.pack.own_or_built_in(FITTED_FILE) is not None,
        "hasFineBands": set(AGE_BANDS[16]) <= set(run.pack.country.age_from),
        "areaOptions": controls.area_options(run.pack),
    }
    tables = {"capacity": capacity_table(run, view)} if view.curve in BEDS else {}
    figure = timeline(run, view, central, bands=not is_rough)
    return Reply(text=text, tables=tables, figures={"timeline": figure}, data=data)


def register(app: Dash, service: Service) -> None:
    """Bind Explore's controls, and answer its channel with a run of the scenario."""
    bind(app, *controls.BOUND, *_BOUND)

    @answers(app, "explore")
    def show_run(question: Request, ticket: Ticket) -> Reply:
        view, scenario = validated(View, question["view"]), service.scenario(question["scenario"])
        middle = central_scenario(scenario)
        central = service.run(middle, view.regions, ticket) if middle else None
        first_runs = FIRST_LOOK_FUTURES if central else FIRST_LOOK_RUNS
        few = scenario.distinct_runs <= 2 * first_runs
        if question["again"] or few or not service.would_wait(scenario, view.regions):
            run = service.run(scenario, view.regions, ticket, question["again"])
            reference = service.reference(scenario, view.regions, ticket)
            return with_counts(_reply(run, view, central, reference=reference), service, run, view)
        first_look = service.run(scenario.changed(runs=first_runs), view.regions, ticket)
        status = f"A first look, from {first_runs} of {scenario.runs:,} runs. The rest will follow."
        reply = _reply(first_look, view, central, is_rough=central is not None)
        reply = with_counts(reply, service, first_look, view)
        return reply._replace(status=status, partial=True, again=True)
