"""The Explore page's layout and callbacks."""

from typing import Any

from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.explore import answer, cards, controls
from components.explore.central import central_scenario
from components.explore.counts import with_counts
from components.explore.forms import form_constants
from components.explore.hospital import capacity_table
from components.explore.layers import map_layers
from components.explore.timeline import regions_in_focus, timeline
from components.maps import empty_map, place_on_map
from components.rules import supplies_for
from model.age_bands import AGE_BANDS
from model.regional.inputs.capacity import BEDS
from model.regional.inputs.schedule import reporting_under_plan
from model.regional.outputs.result import CURVES_BY_AGE
from model.scenario import Beds
from model.validation import validated
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.links import MOST_SELECTED_REGIONS, View
from service.presentation.measures import is_known
from service.presentation.places import chosen_place, place_options
from service.presentation.run import Run

FIRST_LOOK_RUNS = 10  # Shown first, when all the runs would take seconds
FIRST_LOOK_FUTURES = 16  # The same with ranges, which a power of two spans evenly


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
        html.Div([cards.map_card(), cards.timeline_card()], className="cards"),
    )
    return html.Div([controls.controls(), results], className="explore with-controls")


def _reply(
    run: Run,
    view: View,
    central: Run | None = None,
    is_rough: bool = False,
    reference: Run | None = None,
    central_reference: Run | None = None,
) -> Reply:
    place, note = chosen_place(run.pack, view.place)
    text = answer.answer_text(run, reference, place, note, is_rough)
    text["pack-notes"] = " ".join(run.notes)
    data = {
        "map": empty_map(run.pack),
        "layers": map_layers(run, not is_rough, central),
        "nation": run.pack.title,
        "place": {"asked": view.place, **place_on_map(run.pack, place)},
        "placeOptions": place_options(run.pack),
        "supplies": supplies_for(run.pack),
        "regionOptions": controls.region_options(run.pack),
        "reporting": reporting_under_plan(run.scenario, run.pack.country),
        "knowsOutput": is_known("economic_cost", run.scenario, run.pack.country),
        "hasFineBands": set(AGE_BANDS[16]) <= set(run.pack.country.age_from),
        "areaOptions": controls.area_options(run.pack),
    }
    tables = {"capacity": capacity_table(run, view)} if view.curve in BEDS else {}
    faint = central_reference if central else reference
    figure = timeline(run, view, central, not is_rough, faint, place)
    return Reply(text=text, tables=tables, figures={"timeline": figure}, data=data)


def register(app: Dash, service: Service) -> None:
    """Bind Explore's controls, and answer its channel with a run of the scenario."""
    bind(app, *controls.BOUND, *cards.BOUND)

    @answers(app, "explore")
    def show_run(question: Request, ticket: Ticket) -> Reply:
        view, scenario = validated(View, question["view"]), service.scenario(question["scenario"])
        middle = central_scenario(scenario)
        regions = regions_in_focus(service.pack_for(scenario), view)
        central = service.run(middle, regions, ticket) if middle else None
        faint = service.reference(middle, regions, ticket) if middle else None
        first_runs = FIRST_LOOK_FUTURES if central else FIRST_LOOK_RUNS
        few = scenario.distinct_runs <= 2 * first_runs
        if question["again"] or few or not service.would_wait(scenario, regions):
            run = service.run(scenario, regions, ticket, question["again"])
            reference = service.reference(scenario, regions, ticket)
            reply = _reply(run, view, central, False, reference, faint)
            return with_counts(reply, service, run, view)
        first_look = service.run(scenario.changed(runs=first_runs), regions, ticket)
        status = f"A first look, from {first_runs} of {scenario.runs:,} runs. The rest will follow."
        reply = _reply(first_look, view, central, central is not None, None, faint)
        reply = with_counts(reply, service, first_look, view)
        return reply._replace(status=status, partial=True, again=True)
