"""The Optimise page's layout and callbacks."""

from datetime import date, timedelta
from typing import Any

import numpy as np
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.curves import Curves
from components.fields import button, choice, field, number, select, slider
from components.theme import Figure, graph
from data.studies.posteriors import COUNTRIES, shipped
from model.calendar import spoken
from model.national.goals import MOST_DAYS, MOST_LOOK_AHEAD, Goals, as_phase
from model.national.parameters import LAST_DATE, REFIT_DATES
from model.scenario.levers.mobility import MODELS_DIFFER
from model.validation import validated
from service.analysis import national
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.links import View
from service.presentation.national import PLACE_NAMES, outcome_table
from service.presentation.palette import INK, MUTED, SERIES
from service.presentation.words import count

_PAPER = "Dutta et al. (2020)"
_FITS = {"september": [LAST_DATE], "may": REFIT_DATES[-1:], "refits": REFIT_DATES}
_STARTS = {
    "september": "1 September 2020",
    "may": "24 May 2020",
    "refits": "12 April 2020, with three later refits",
}
_CURVES = {
    "in_hospital": "People in hospital",
    "deaths": "Deaths a day",
    "r": "R if nobody were immune",
}
_A_LINE_EACH = {"whiteSpace": "pre-line"}
_BOUND = "nation since school-cost work-cost other-cost bed-limit horizon look-ahead"


def _controls() -> html.Aside:
    cost = (
        "A day fully closed counts as much as this many deaths, and a day half closed as a quarter of"
        f" that.\nIt is ε in eq. 13 of {_PAPER}."
    )
    numbers = [
        field("Days to plan", number("horizon", "Days to plan", 1, MOST_DAYS)),
        field(
            "Days of foresight",
            number("look-ahead", "Days of foresight", 2, MOST_LOOK_AHEAD),
            "Each day's choice is the first of the best plan for this many days.",
        ),
    ]
    return html.Aside(
        [
            field(
                "Country", choice("nation", "Country", {name: name.title() for name in COUNTRIES})
            ),
            field(
                "Plan from",
                select("since", "Plan from", _STARTS),
                "The model is fitted up to the day before.",
            ),
            html.Section(
                [
                    html.H2("What a day's closure is worth, in deaths"),
                    *(
                        slider(f"{place}-cost", title, cost, 0, 1000, 1)
                        for place, title in PLACE_NAMES.items()
                    ),
                ]
            ),
            html.Section(
                [
                    field(
                        "Hospital beds for the epidemic",
                        number("bed-limit", "Hospital beds for the epidemic", 0, 10**8),
                        (
                            "Each patient over this limit, each day, counts as much as a death."
                            " It can still be passed."
                        ),
                    ),
                    html.Div(numbers, className="pairs"),
                ]
            ),
            html.Section(
                [
                    html.Div(
                        [
                            html.Progress(id="plan-bar", max="1"),
                            button("Stop", "stopPlanning", id="stop-planning"),
                        ],
                        className="row",
                    ),
                    html.P(id="plan-words", className="note"),
                ]
            ),
        ],
        className="controls",
    )


def layout() -> html.Div:
    """The Optimise page: the priorities, beside the schedule found and its outcomes."""
    caveat = (
        f"This is the national model of {_PAPER}. Bands hold 9 in 10 draws from its fit. They leave"
        " out its own errors, which are far larger."
    )
    heading = [
        html.Div(
            [
                html.P(id="plan-verdict", className="verdict answer"),
                html.P([caveat, " ", MODELS_DIFFER], className="caveat"),
            ]
        ),
        button("Open in Explore", "openSchedule", id="open-schedule", hidden=True),
    ]
    charts = [
        html.Section(graph(f"plan-{name}"), className="card short")
        for name in ("schedule", *_CURVES)
    ]
    results = channel(
        "planning",
        html.Div(heading, className="policy"),
        html.P(id="plan-warnings", className="alert answer", hidden=True, style=_A_LINE_EACH),
        html.Div(charts, className="columns"),
        html.Section(
            html.Div(id="plan-outcomes", className="scroll answer", tabIndex=0), className="card"
        ),
    )
    return html.Div([_controls(), results], className="with-controls")


def _schedule_chart(found: dict[str, Any], days: int) -> Figure:
    curves = Curves(100, log=False, start=date.fromisoformat(found["start"]))
    for (place, title), colour, dash in zip(
        PLACE_NAMES.items(), SERIES[2:], ("dash", "solid", "dot"), strict=False
    ):
        curves.line(title, 100 * np.array(found["schedule"][place]), colour, dash)
    figure = curves.figure("Trips, % of normal", days - 1)
    figure["layout"]["yaxis"]["range"] = [0, 105]
    return figure


def _outcome_chart(found: dict[str, Any], curve: str, goals: Goals) -> Figure:
    options = (
        ("Your schedule", found, SERIES[0], "solid"),
        ("Change nothing", found["unchanged"], SERIES[1], "dash"),
    )
    highest = max(np.max(each["bands"][curve]) for _, each, _, _ in options)
    curves = Curves(highest, log=False, start=date.fromisoformat(found["start"]))
    for name, each, colour, dash in options:
        low, middle, high = np.array(each["bands"][curve])
        curves.band(low, high, colour, 0.18)
        curves.line(name, middle, colour, dash)
    if curve == "r":
        curves.line("Steady, at 1", np.ones(goals.days), MUTED, "dot")
    elif curve == "in_hospital" and goals.bed_limit < 2 * highest:
        curves.line("Bed limit", np.full(goals.days, goals.bed_limit), INK, "dot")
    return curves.figure(_CURVES[curve], goals.days - 1)


def _verdict(found: dict[str, Any]) -> str:
    means = (f"{np.mean(days):.0%}" for days in found["schedule"].values())
    trips = "Trips average {} of normal to school, {} to work and {} elsewhere.".format(*means)
    since = spoken(date.fromisoformat(found["start"]))
    saved = 1 - found["economic_cost"] / max(found["unchanged"]["economic_cost"], 1e-9)
    last = date.fromisoformat(found["start"]) + timedelta(len(found["schedule"]["work"]) - 1)
    return (
        f"{trips} Closures cost {abs(saved):.0%} {'less' if saved >= 0 else 'more'} than now."
        f" From {since} to {spoken(last)}, {count(found['deaths'])} die in hospital, against"
        f" {count(found['unchanged']['deaths'])} if nothing changes."
    )


def register(app: Dash, service: Service) -> None:
    """Bind Optimise's controls, and answer its channel with the optimiser's progress or result."""
    bind(app, *(f"{name}.value" for name in _BOUND.split()))

    @answers(app, "planning")
    def show_plan(question: Request, ticket: Ticket) -> Reply:
        view = validated(View, question["view"])
        weights = view.school_cost, view.work_cost, view.other_cost
        fields = {
            "weights": weights,
            "bed_limit": view.beds,
            "days": view.horizon,
            "look_ahead": view.look_ahead,
        }
        goals, fits = (
            validated(Goals, fields),
            [shipped(view.nation, end) for end in _FITS[view.since]],
        )
        about = "optimise", goals.model_dump(), [each.particles[0][:5] for each in fits]
        service.jobs.announce(ticket)  # Or a poll that Stop has overtaken would start it again.
        job = service.follow(
            ticket.client_id,
            about,
            lambda each: national.optimise(each, fits, goals),
            not question["stopped"],
        )
        ended, found = job.done.is_set() or job.cancelled, job.result or job.so_far
        job.raise_problem()
        complete = found is not None and found is job.result
        progress = "" if complete else "Stopped." if ended else job.words
        text = {"plan-words": progress, "plan-verdict": _verdict(found) if complete else progress}
        warnings = [each["text"] for each in found["warnings"]] if complete else []
        text["plan-warnings"] = "\n".join(warnings)
        data = {
            "warned": bool(warnings),
            "share": 1 if complete else job.share,
            "phase": as_phase(found) if complete else None,
        }
        if found is None:
            return Reply(text, data=data, partial=True, again=not ended)
        figures = {f"plan-{curve}": _outcome_chart(found, curve, goals) for curve in _CURVES}
        figures["plan-schedule"] = _schedule_chart(found, goals.days)
        tables = {"plan-outcomes": outcome_table(found)} if complete else {}
        return Reply(text, tables, figures, data, partial=not complete, again=not ended)
