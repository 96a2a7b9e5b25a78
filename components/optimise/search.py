"""Optimise's first view: the search for the best policy on the user's scenario."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.fields import button, field, hint, number, select, switch
from components.shell import caveat, warning_box
from model.errors import InputError
from model.regional.policy.designs import LEVER_TITLES
from model.regional.policy.limits import Limits
from model.regional.policy.measures import COSTLESS, OPT_IN
from model.scenario import Scenario
from model.scenario.presets import policy_of
from model.validation import validated
from service.analysis.search import best_policy
from service.analysis.standings import standing_of, yardsticks_of
from service.core import Service
from service.execution.background import BackgroundJob
from service.execution.jobs import Ticket
from service.presentation.caveats import standing_caveat
from service.presentation.costs import COST_HEADINGS, PER_HEAD
from service.presentation.links import View
from service.presentation.search import PASSES_LATER, basis_in_words, naming_control, read_limits
from service.presentation.search_goals import (
    GOALS,
    Yardsticks,
    answer_in_words,
    answer_table,
    has_icu_beds,
    limits_for,
)
from service.presentation.standing import NOT_A_LENGTH, longer_than_explore, subject_of
from service.presentation.warnings import Caution, to_show

# The label of the control for each field of `Limits`
_CONTROLS = {
    "budget": "Contact given up, in lockdown days' worth",
    "economic_cost": "Output lost, in billions",
    "school_days_lost": "School days lost, in millions",
    "deaths": "Deaths",
    "icu": "People in ICU under the plan",
    "within_capacity": "Keep ICU within capacity",
    "share": "Share of futures",
    "lower": "What to lower",
    "economy.output_per_head": PER_HEAD,
    **{f"allow.{name}": search.title for name, search in OPT_IN.items()},
}
# Each limit's box: its id and its step
_BOXES = {
    "budget": ("budget", 1),
    "economic_cost": ("most-output", 0.1),
    "school_days_lost": ("most-school-days", 0.1),
    "deaths": ("most-deaths", 1),
    "icu": ("most-icu", 1),
}
BOUND = (
    *(f"{name}.value" for name, _ in _BOXES.values()),
    *(f"cap-{name}.value" for name in OPT_IN),
    *(f"{name}.value" for name in ("goal", "levers", "allowed-measures", "futures", "lower")),
    "within-capacity.checked",
)
_HINTS = {"budget": f"The most social contact to give up. {NOT_A_LENGTH}"}
_SHARE = (
    "With 90, all of your limits must hold in 9 futures of 10. Futures span the ranges that are set"
    " in Explore. Without ranges, they differ by chance alone."
)


def _percent_box(name: str, label: str, placeholder: str) -> dmc.NumberInput:
    """It has no bounds: the server refuses a value out of range, where the box would change it."""
    return dmc.NumberInput(
        id=name,
        placeholder=placeholder,
        suffix="%",
        allowDecimal=False,
        size="xs",
        hideControls=True,
        debounce=True,
        **{"aria-label": label},
    )


def _limits() -> list[html.Div]:
    labels = {name: f"{_CONTROLS[name]}, at most" for name in _BOXES}
    aims = {"auto": "Deaths if a cost is limited, or else contact given up"} | COST_HEADINGS
    share, lower = _CONTROLS["share"], _CONTROLS["lower"]
    capacity = [
        switch("within-capacity", _CONTROLS["within_capacity"]),
        hint("The nation's ICU beds, less those that other patients take."),
    ]
    return [
        *(
            field(labels[name], number(box, labels[name], 0, 10**9, step), _HINTS.get(name, ""))
            for name, (box, step) in _BOXES.items()
        ),
        html.Div(capacity, className="row"),
        field(f"{share} in which they hold", _percent_box("futures", share, "On average"), _SHARE),
        field(lower, select("lower", lower, aims)),
    ]


def _measure(name: str) -> html.Div:
    search, is_costless = OPT_IN[name], name in COSTLESS
    usual = "No cap" if is_costless else f"{search.high:.0%}"
    row = [
        dmc.Checkbox(label=search.title, value=name, size="xs"),
        _percent_box(f"cap-{name}", f"{search.title}, at most", usual),
    ]
    costless = "No cost in the model, so unused without a cap. " * is_costless
    return html.Div(
        [html.Div(row, className="row"), html.P(costless + search.note, className="note")],
        className="capped",
    )


def _form() -> html.Section:
    goals = [
        html.Div(dmc.Radio(label=title, value=name, mt=6), id=f"goal-{name}")
        for name, title in GOALS.items()
    ]
    about = (
        "Give one limit or more. They are on the nation's figures, over the same period as the table"
        " below, and hold on average unless you give a share of futures."
    )
    boxes = [
        dmc.Checkbox(label=title, value=name, size="xs") for name, title in LEVER_TITLES.items()
    ]
    means = [
        html.Summary("What it may use"),
        dmc.CheckboxGroup(
            html.Div(boxes, className="row wrap"),
            id="levers",
            label="Levers that you are willing to use",
            size="xs",
        ),
        dmc.CheckboxGroup(
            html.Div([_measure(name) for name in OPT_IN], className="limits"),
            id="allowed-measures",
            label="Measures that it may add, and the most of each",
            size="xs",
        ),
    ]
    actions = [
        button("Find the best policy", "findBest", "button primary", id="find-best"),
        html.Progress(id="search-bar", max="1", hidden=True),
        button("Stop", "cancelSearch", id="cancel-search", hidden=True),
        html.Span(id="search-words", className="note", role="status"),
    ]
    own = [html.P(about, className="note"), html.Div(_limits(), className="limits")]
    parts = [
        dmc.RadioGroup(goals, id="goal", label="Find the policy that would…"),
        html.Div(own, id="own-limits", hidden=True),
        html.Details(means, id="search-means"),
        html.Div(actions, className="row"),
    ]
    return html.Section(parts, className="card")


def card() -> html.Div:
    """The question, the goal and its limits, and the places for the answer."""
    actions = [
        button("Open it in Explore", "openBest", "button primary", id="open-best"),
        button("", "compareBest", id="compare-best"),
    ]
    best = [
        html.P(id="best-verdict", className="verdict answer", role="status"),
        html.Div(actions, className="row"),
    ]
    notes = [html.Span(id=name) for name in ("best-figures", "best-notes", "search-scoring")]
    answer = [
        html.Div(best, id="best", className="stack", hidden=True),
        html.Div(id="best-options", className="options answer"),
        warning_box("best"),
        html.P(notes, className="note joined"),
        caveat("search"),
    ]
    heading = [
        html.H2("What is the best policy?", id="search-question", className="asking"),
        html.P(id="search-place", className="note"),
    ]
    results = channel("search", html.Section(answer, className="card"))
    return html.Div([html.Div(heading), _form(), results], className="searching stack")


def _follow(
    service: Service, scenario: Scenario, limits: Limits, ticket: Ticket, running: bool
) -> BackgroundJob:
    about = "search", service.pack_for(scenario).version, scenario.as_json(), limits.model_dump()
    job = service.follow(
        ticket.client_id, about, lambda each: best_policy(each, service, scenario, limits), running
    )
    try:
        job.raise_problem()
    except InputError as error:
        raise naming_control(error, _CONTROLS) from None
    return job


def _setting(scenario: Scenario, yardsticks: Yardsticks, view: View) -> dict[str, str]:
    """The words that stand with or without an answer."""
    own = yardsticks.own
    nation, kind = own.pack.title, "futures" if scenario.intervals else "runs"
    elsewhere = f"The search is for {nation} as a whole, not for the place that you chose."
    return {
        "search-question": f"What is the best policy for {subject_of(scenario, own.pack)}?",
        "search-place": elsewhere * bool(view.place),
        "search-scoring": f"{longer_than_explore(scenario)} Each is the average of"
        f" {own.scenario.runs} fresh {kind}. {NOT_A_LENGTH}",
        "search-caveat": standing_caveat([scenario]),
        **dict.fromkeys(("best-verdict", "best-figures", "best-notes", "search-words"), ""),
        "best-warnings": "",
    }


def answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    """Start, follow or stop the search that the page asks for, and reply with its progress or result.

    Until it is started, the reply has the user's plan and doing nothing, and any cached answer.
    """
    scenario, running = service.scenario(question["scenario"]), not question["stopped"]
    view, given = validated(View, question.get("view", {"goal": "own"})), question["limits"]
    if not isinstance(given, dict) or not isinstance(given.get("allow", {}), dict):
        raise InputError("this must be an object", "limits")
    service.jobs.announce(ticket)  # A poll that Stop overtook must not start the job again.
    yardsticks = yardsticks_of(service, scenario)
    goal = view.goal or yardsticks.usual_goal
    text = _setting(scenario, yardsticks, view)
    data: dict[str, Any] = {
        "usual": yardsticks.usual_goal,
        "hasBeds": has_icu_beds(scenario, yardsticks.own.pack.country),
        "options": answer_table(None, yardsticks),
    }
    try:
        limits = read_limits(limits_for(goal, given, yardsticks.own), _CONTROLS)
    except InputError:
        service.background_jobs.leave(ticket.client_id)
        if running:
            raise
        return Reply(text, data=data, partial=True)  # The limits are still being typed.
    service.jobs.announce(ticket)
    job = _follow(service, scenario, limits, ticket, running)
    ended, found = job.done.is_set() or job.cancelled, job.result
    if not found:
        text["search-words"] = "This takes a minute or more." if ended else f"{job.words}…"
        progress = {} if ended else {"share": job.share}
        return Reply(text, data=data | progress, partial=True, again=not ended)
    yardsticks = yardsticks_of(service, scenario, limits.share)
    fresh = yardsticks.own.scenario
    policy = service.scenario(found["scenario"])
    best = standing_of(service, policy.changed(runs=fresh.runs, seed=fresh.seed))
    # The other warnings are worked out again, on the runs that the table shows.
    passes = [Caution(**each) for each in found["warnings"] if each["code"] == PASSES_LATER.code]
    text = _setting(scenario, yardsticks, view) | {
        "best-verdict": answer_in_words(best, yardsticks, limits, goal, found["met"]),
        "best-figures": basis_in_words(found),
        "best-notes": " ".join(found["notes"]),
        "best-warnings": "\n".join(to_show([*passes, *best.warnings])),
    }
    return Reply(
        text, data=data | {"policy": policy_of(policy), "options": answer_table(best, yardsticks)}
    )


def register(app: Dash, service: Service) -> None:
    """Bind the search's controls, and answer its channel."""
    bind(app, *BOUND)
    answers(app, "search")(lambda question, ticket: answer(service, question, ticket))
