"""The Compare page's layout and callbacks."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.compare.charts import difference_layer
from components.compare.names import name_pins
from components.compare.sureness import fixed_bars, shares_of_doubt
from components.compare.timelines import area_drawn, titled_overlay
from components.fields import button, field, select, switch
from components.maps import empty_map, place_on_map
from components.shell import caveat, warning_box
from components.theme import graph, simulation_source
from model.errors import InputError
from model.scenario.presets import ALL_PRESETS, COMPARED_IN_STUDY
from model.validation import validated
from service.analysis.options import choice_of, run_options, with_central_runs
from service.analysis.sensitivity import sensitivity
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation import advice
from service.presentation.caveats import standing_caveat
from service.presentation.choice import Choice, options_table
from service.presentation.comparison import (
    Option,
    comparison_table,
    is_chance_alone,
    named_warnings,
    unlike,
    verdict,
)
from service.presentation.doubt import doubt_in_words
from service.presentation.links import LONGEST_NAME, MOST_PINS, View, read_pins
from service.presentation.measures import CURVE_TITLES, HARMS, MEASURES, NO_OUTPUT_FIGURES
from service.presentation.pairing import all_know
from service.presentation.place_curves import focus_on
from service.presentation.places import chosen_place, place_options
from service.presentation.words import scenario_in_words

_SELECTS = (
    "add-preset",
    "compare-place",
    "compare-curve",
    "first-pin",
    "second-pin",
    "compare-harm",
    "compare-map",
)
_MAPPED_COSTS = "economic_cost", "school_days_lost"
_ALONE = {
    "best-option": "",
    "best-doubts": "",
    "difference": "Pin another scenario to see the difference.",
}


def constants() -> dict[str, Any]:
    """What Compare's script needs to know of pins."""
    return {
        "mostPins": MOST_PINS,
        "longestName": LONGEST_NAME,
        "studyPins": COMPARED_IN_STUDY,
        "mappedCosts": _MAPPED_COSTS,
    }


def layout() -> html.Div:
    """The Compare page: the pins on the left, and their differences and sensitivity beside them."""
    empty = html.Div(
        [
            html.H2("Nothing is pinned yet"),
            html.P("Set up an option in Explore and press “Pin to compare”. Pin up to six."),
            button("Compare the study's six policies", "pinStudy", "button primary"),
        ],
        id="no-pins",
        className="card empty",
    )
    results = html.Div([_comparison(), _sensitivity()], id="pinned", className="stack", hidden=True)
    return html.Div(
        [_controls(), html.Div([empty, results], className="stack")], className="with-controls"
    )


def _pin(slot: int) -> html.Div:
    name = dmc.TextInput(
        id=f"pin-{slot}-name",
        size="xs",
        debounce=True,
        flex=1,
        inputProps={"maxLength": LONGEST_NAME},
        **{"aria-label": f"Name of scenario {slot + 1}"},
    )
    swatch = html.Span(id=f"pin-{slot}-colour", className="swatch")
    actions = [
        button(label, action, "link", value=str(slot))
        for label, action in (("Open", "openPin"), ("Remove", "removePin"))
    ]
    return html.Div(
        [
            html.Div([swatch, name, *actions], className="row"),
            html.P(id=f"pin-{slot}-words", className="note"),
        ],
        id=f"pin-{slot}",
        className="pin",
        hidden=True,
    )


def _controls() -> html.Aside:
    titles = {name: preset.title for name, preset in ALL_PRESETS.items()}
    adding = [
        button("Pin your scenario from Explore", "pin"),
        button("Add doing nothing", "pinNothing", id="add-nothing", hidden=True),
        select("add-preset", "Pin a preset", titles, placeholder="Or pin a preset"),
    ]
    return html.Aside(
        [html.Div(adding, id="adding", className="stack"), *map(_pin, range(MOST_PINS))],
        className="controls",
    )


def _answer() -> html.Section:
    place = select("compare-place", "My area", {}, searchable=True, limit=200, clearable=True)
    place.placeholder, place.nothingFoundMessage = "The whole country", "No such place"
    place.clearButtonProps = {"aria-label": "Show the whole country"}
    asked = [html.H2(id="choice-question"), html.Label("My area", htmlFor="compare-place"), place]
    ranges = button("Test it: turn ranges on for all", "addRanges", id="add-ranges", hidden=True)
    parts = [
        html.Div(asked, id="choice-asked"),
        html.P(id="choice", className="verdict answer"),
        html.Div([html.P(id="choice-sure", className="answer"), ranges], className="row"),
        html.Div(id="options-table", className="scroll answer", tabIndex=0),
        warning_box("comparison"),
        html.H3("What each step buys and costs"),
        html.Ul(id="choice-steps", className="answer"),
        caveat("comparison"),
    ]
    return html.Section(parts, id="choice-card", className="card")


def _comparison() -> html.Div:
    tools = [
        select("compare-curve", "Measure on the timeline", CURVE_TITLES),
        switch("compare-log", "Log scale"),
    ]
    pair = [
        select("second-pin", "This scenario", {}),
        "against",
        select("first-pin", "That scenario", {}),
    ]
    timeline = [html.Div(tools, className="row"), graph("overlay")]
    mapped = {"deaths": "Outcome compared"} | {key: MEASURES[key].title for key in _MAPPED_COSTS}
    note = html.P(id="difference-note", className="note grow answer")
    difference = [
        html.Div(pair, className="row"),
        graph("difference-map"),
        html.Div([select("compare-map", "Difference on the map", mapped), note], className="row"),
    ]
    harm = select("compare-harm", "Outcome to compare", {h: MEASURES[h].title for h in HARMS})
    words = [
        html.P(id=name, className="answer") for name in ("best-option", "best-doubts", "difference")
    ]
    details = [
        html.H2(id="details-title"),
        field("Outcome to compare, here and on the map", harm, id="comparison-harm"),
        html.Div(words, id="comparison-words"),
        html.Div(id="comparison-table", className="scroll answer"),
    ]
    charts = [
        html.Section(timeline, className="card tall"),
        html.Section(graph("overlay-nation"), id="nation", className="card tall", hidden=True),
        html.Section(difference, id="pair", className="card tall"),
    ]
    return channel(
        "comparison",
        _answer(),
        html.Div(charts, className="columns"),
        html.Section(details, className="card"),
    )


def _sensitivity() -> html.Div:
    parts = [
        html.Div(graph("tornado"), className="stack short"),
        html.Div(id="swings", className="scroll answer"),
    ]
    card = [
        html.H2(id="sensitivity-title"),
        html.P(id="sensitivity-words", className="answer"),
        html.P(id="sensitivity-note", className="note"),
        html.Div(parts, className="columns"),
    ]
    return channel("sensitivity", html.Section(card, className="card"))


def _where_it_differs(layer: dict[str, Any], measure: str, name: str) -> str:
    """A title that states what the map finds."""
    values = layer["values"]
    clear = [each for each in values if each is not None]
    sides = {"lower": sum(each < 0 for each in clear), "higher": sum(each > 0 for each in clear)}
    found = " and ".join(f"{side} in {times}" for side, times in sides.items() if times)
    found = found or "no clear difference in any"
    return f"{MEASURES[measure].title} under “{name}”: {found} of {len(values)} regions"


def _difference(options: Sequence[Option], view: View) -> tuple[dict[str, str], dict[str, Any]]:
    """The words on the best option and on the chosen pair, and that pair's map."""
    first, second = options[view.first], options[view.second]
    mapped = view.map if view.map in _MAPPED_COSTS else view.harm
    is_known = all_know([first.run, second.run], mapped)
    layer = difference_layer(first, second, mapped if is_known else view.harm)
    shown = f"{MEASURES[mapped if is_known else view.harm].title}. {layer['title']}."
    layer |= {
        "finding": _where_it_differs(layer, mapped if is_known else view.harm, second.name),
        "unit": f"{layer['title']}, against “{first.name}”",
        "source": simulation_source(
            min(each.run.scenario.distinct_runs for each in (first, second))
        ),
    }
    best, *doubts = doubt_in_words(options, view.first, view.second, view.harm)
    text = {
        "best-option": best,
        "best-doubts": " ".join(doubts),
        "difference": verdict(first, second, view.harm) + unlike(first.run, second.run),
        "difference-note": shown if is_known else f"{NO_OUTPUT_FIGURES} Shown instead: {shown}",
    }
    return text, {"map": empty_map(first.run.pack), "layer": layer}


def _answer_text(choice: Choice) -> dict[str, str]:
    caveats = advice.reading_notes(choice), standing_caveat([run.scenario for run in choice.runs])
    asks = "Which option is best?" if len(choice.options) > 1 else "Pin another option to compare."
    nation = choice.runs[0].pack.title
    scope = f"{nation} as a whole. " if choice.place else ""
    warnings = [choice.note, *(scope + each for each in named_warnings(choice.options))]
    return {
        "choice-question": f"{asks} {advice.subject(choice)}",
        "choice": advice.headline(choice),
        "choice-sure": advice.how_sure(choice),
        "comparison-caveat": " ".join(caveats),
        "comparison-warnings": "\n".join(filter(None, warnings)),
        "details-title": f"Every figure, for {nation} as a whole",
    } | {
        f"pin-{slot}-words": scenario_in_words(run.scenario, run.pack)
        for slot, run in enumerate(choice.runs)
    }


def _answer_data(choice: Choice) -> dict[str, Any]:
    pack, place, nothing = choice.runs[0].pack, choice.place, choice.nothing
    return {
        "steps": advice.steps(choice),
        "nothing": nothing and {"name": nothing.name, "scenario": nothing.run.scenario.as_json()},
        "isUntested": is_chance_alone(choice.runs),
        "places": place_options(pack),
        "place": place and {"value": place.code, "label": place.name},
        "outlined": place_on_map(pack, place),
    }


def register(app: Dash, service: Service) -> None:
    """Bind Compare's controls, and answer its channels for the comparison and the sensitivity."""
    names = (f"pin-{slot}-name" for slot in range(MOST_PINS))
    bind(app, *(f"{name}.value" for name in (*_SELECTS, *names)), "compare-log.checked")
    name_pins(app, service)

    @answers(app, "comparison")
    def show_comparison(question: Request, ticket: Ticket) -> Reply:
        view, pins = validated(View, question["view"]), read_pins(question["pins"])
        if not pins:
            raise InputError("pin at least one scenario", "pins")
        pack = service.pack_for(pins[0].scenario)
        place, _ = chosen_place(pack, view.place)
        followed = focus_on(pack, area_drawn(pack, place, view.curve))
        options = run_options(service, pins, ticket, followed)
        choice = choice_of(service, options, view.place, ticket)
        choice = with_central_runs(service, choice, ticket, followed)
        pair, mapped = _difference(options, view) if len(options) > 1 else (_ALONE, None)
        figures = {"overlay": titled_overlay(choice, view, place)}
        if place:
            figures["overlay-nation"] = titled_overlay(choice, view, None)
        return Reply(
            text=_answer_text(choice) | pair,
            tables={
                "options-table": options_table(choice),
                "comparison-table": comparison_table(options, view.harm),
            },
            figures=figures,
            data=_answer_data(choice) | {"difference": mapped},
        )

    @answers(app, "sensitivity")
    def show_sensitivity(question: Request, ticket: Ticket) -> Reply:
        against = [question["against"]] if question.get("against") else []
        pins, harm = read_pins([*against, question["pin"]]), validated(View, question["view"]).harm
        if any(pin.scenario.intervals for pin in pins):
            options = run_options(service, pins, ticket)
            if reply := shares_of_doubt(options, harm):
                return reply
        found = sensitivity(service, pins[-1].scenario, harm, ticket)
        return fixed_bars(pins[-1].name, found, harm)
