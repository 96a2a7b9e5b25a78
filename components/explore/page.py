"""The Explore page's layout and callbacks."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.explore import controls
from components.explore.central import central_scenario
from components.explore.counts import with_counts
from components.explore.forms import form_constants
from components.explore.hospital import capacity_table
from components.explore.layers import map_layers
from components.explore.timeline import timeline
from components.fields import button, region_picker, select, switch
from components.maps import empty_map
from components.rules import supplies_for
from components.shell import caveat, warning_box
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
from service.presentation.caveats import standing_caveat
from service.presentation.headlines import headlines
from service.presentation.links import MOST_SELECTED_REGIONS, View
from service.presentation.measures import CURVE_TITLES, MEASURE_TITLES, is_known
from service.presentation.overflow import overflow_notes, overflow_sentence
from service.presentation.run import Run
from service.presentation.warnings import to_show
from service.presentation.words import scenario_in_words

FIRST_LOOK_RUNS = 10  # Shown first, when all the runs would take seconds
FIRST_LOOK_FUTURES = 16  # The same with ranges, which a power of two spans evenly
_HEADLINES = (
    *("deaths", "peak", "peak-date", "cost", "economy"),
    *("qalys", "admissions", "school", "hospital", "icu"),
)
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
        html.Div([_headline(name) for name in _HEADLINES], id="headlines", className="headlines"),
        html.P([html.B(id="overflow"), " ", html.Span(id="overflow-notes")], className="answer"),
        warning_box("explore"),
        html.Div(
            [
                html.Div([html.P(id="policy", tabIndex=0), caveat("explore")]),
                button("Pin to compare", "pin"),
            ],
            className="policy",
        ),
        html.Div([_map_card(), _timeline_card()], className="cards"),
    )
    return html.Div([controls.controls(), results], className="explore with-controls")


def _headline(name: str) -> html.Div:
    parts: list[Any] = [
        html.H2(id=f"kpi-{name}-title"),
        html.B(id=f"kpi-{name}-figure"),
        html.Span(id=f"kpi-{name}-detail"),
    ]
    if name == "economy":
        asking = {"id": "ask-output", "value": "set-economy-output-per-head", "hidden": True}
        parts.append(button("Give output per head", "goToField", "button primary", **asking))
    return html.Div(parts, id=f"kpi-{name}")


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


def _headline_text(run: Run, is_rough: bool) -> dict[str, str]:
    """A rough answer gives no range and no chance, since few futures understate the doubt."""
    text = {"overflow": overflow_sentence(run), "overflow-notes": " ".join(overflow_notes(run))}
    if is_rough:
        text = {
            "overflow": "The chance that hospitals overflow is to follow.",
            "overflow-notes": "",
        }
    for name, headline in headlines(run).items():
        shown = (
            headline._replace(detail="a rough figure; range to follow") if is_rough else headline
        )
        text |= {f"kpi-{name}-{part}": words for part, words in shown._asdict().items()}
    return text


def _reply(run: Run, view: View, central: Run | None = None, is_rough: bool = False) -> Reply:
    text = {
        **_headline_text(run, is_rough),
        "policy": scenario_in_words(run.scenario, run.pack),
        "pack-notes": " ".join(run.notes),
        "explore-warnings": "\n".join(to_show(run.warnings)),
        "explore-caveat": standing_caveat([run.scenario]),
    }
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
            return with_counts(_reply(run, view, central), service, run, view)
        first_look = service.run(scenario.changed(runs=first_runs), view.regions, ticket)
        status = f"A first look, from {first_runs} of {scenario.runs:,} runs. The rest will follow."
        reply = _reply(first_look, view, central, is_rough=central is not None)
        reply = with_counts(reply, service, first_look, view)
        return reply._replace(status=status, partial=True, again=True)
