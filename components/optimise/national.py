"""Optimise's second view: the national model's schedule of closures for 2020."""

from datetime import date
from typing import Any

import numpy as np
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel
from components.curves import Curves
from components.fields import button, choice, field, number, select, slider
from components.theme import Figure, graph, titled
from data.studies.posteriors import COUNTRIES, shipped
from model.national.goals import MOST_DAYS, MOST_LOOK_AHEAD, Goals
from model.national.parameters import LAST_DATE, REFIT_DATES
from model.validation import validated
from service.analysis import national
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.links import View
from service.presentation.national import (
    PLACE_NAMES,
    models_differ,
    outcome_table,
    schedule_in_words,
)
from service.presentation.palette import INK, MUTED, SERIES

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
_TITLES = {
    "in_hospital": "Patients in hospital, with and without the schedule",
    "deaths": "Deaths in hospital each day",
    "r": "How many people each case would infect",
}
_SOURCE = f"National model of {_PAPER}; not a forecast"
_RATES = (
    "These are your judgement, for the whole country. At 150, a day with schools shut is worth it"
    " only if it saves 150 lives. Halving trips counts as a quarter of shutting."
)
_BOUND = "nation since school-cost work-cost other-cost bed-limit horizon look-ahead"


def _controls() -> html.Aside:
    cost = (
        "The higher it is, the more deaths the schedule accepts to keep these open."
        f"\nIt is ε in eq. 13 of {_PAPER}."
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
                    html.H2("Shutting these for one day is as bad as…"),
                    *(
                        slider(f"{place}-cost", title, cost, 0, 1000, 1)
                        for place, title in PLACE_NAMES.items()
                    ),
                    html.P(_RATES, className="note"),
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
    """The priorities, beside the schedule found and its outcomes."""
    about = (
        f"This is the national model of {_PAPER}, fitted to 2020. It uses nothing from your"
        " scenario. Bands hold 9 in 10 draws from its fit, and leave out its own errors, which are"
        " far larger."
    )
    heading = [
        html.H2(
            "A different model: which closures would have been best for COVID-19 in 2020?",
            className="asking",
        ),
        html.P(about, className="caveat"),
    ]
    onward = [
        html.P(id="plan-in-explore", className="answer"),
        button("Open in Explore", "openSchedule", id="open-schedule"),
    ]
    charts = [
        html.Section(graph(f"plan-{name}"), className="card short")
        for name in ("schedule", *_CURVES)
    ]
    results = channel(
        "planning",
        html.Div(heading),
        html.P(id="plan-verdict", className="verdict answer"),
        html.Div(onward, id="plan-onward", className="card onward", hidden=True),
        html.P(id="plan-warnings", className="warnings answer", hidden=True),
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
    about = "Trips by under-60s, as a share of normal"
    return titled(figure, "The schedule: how far each place stays open", about, _SOURCE)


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
    about = "“Change nothing” holds the trips of the day before the schedule starts"
    return titled(curves.figure(_CURVES[curve], goals.days - 1), _TITLES[curve], about, _SOURCE)


def register(app: Dash, service: Service) -> None:
    """Bind the view's controls, and answer its channel with the optimiser's progress or result."""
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
        text = {
            "plan-words": progress,
            "plan-verdict": schedule_in_words(found) if complete else progress,
        }
        warnings = [each["text"] for each in found["warnings"]] if complete else []
        text["plan-warnings"] = "\n".join(warnings)
        data: dict[str, Any] = {
            "warned": bool(warnings),
            "share": 1 if complete else job.share,
            "scenario": None,
        }
        text["plan-in-explore"] = ""
        if complete:
            own = service.scenario(question.get("scenario", {}))
            run = service.run(national.as_scenario(service, found, own))
            data["scenario"], text["plan-in-explore"] = (
                run.scenario.as_json(),
                models_differ(found, run),
            )
        if found is None:
            return Reply(text, data=data, partial=True, again=not ended)
        figures = {f"plan-{curve}": _outcome_chart(found, curve, goals) for curve in _CURVES}
        figures["plan-schedule"] = _schedule_chart(found, goals.days)
        tables = {"plan-outcomes": outcome_table(found)} if complete else {}
        return Reply(text, tables, figures, data, partial=not complete, again=not ended)
