"""A second opinion: the household model."""

from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.fields import field, select, slider, switch
from components.theme import titled
from model.calendar import day_of, spoken
from model.errors import InputError
from model.household.timeline import (
    FIRST_DATE,
    LAST_DATE,
    LAST_FITTED_DATE,
    LAST_TESTED_DATE,
    SERIES,
)
from model.validation import validated
from service.analysis import household
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.household import coverage_table, week_four_table
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES
from service.presentation.palette import INK
from service.presentation.palette import SERIES as COLOURS
from service.presentation.table import Table
from service.presentation.words import count, span

_BOUND = (
    "uk-region.value",
    "uk-series.value",
    "uk-compliance.value",
    "uk-quarantine.value",
    "uk-trigger.checked",
)


def _regions() -> list[str]:
    return [household.UNITED_KINGDOM, *household.posterior()["population"]]


def _body() -> list[Any]:
    about = (
        "Keeling et al. (2021) model infection within households, for the ten regions of the UK. We"
        f" fit their equations to hospital data up to {spoken(LAST_FITTED_DATE)}, and test on the next"
        " four weeks. Each region's compliance builds up over eight days, from a date that is fitted."
        f" The controls act after {spoken(LAST_TESTED_DATE)}. They do not change Explore."
    )
    controls = [
        field("Region", select("uk-region", "Region", {name: name for name in _regions()})),
        field(
            "Measure", select("uk-series", "Measure", {name: CURVE_TITLES[name] for name in SERIES})
        ),
        slider(
            "uk-compliance",
            "Compliance",
            "How well people keep to the rules, against how well they did in lockdown."
            "\nIt is φ, as a share of each region's fitted level.",
            0,
            100,
            5,
        ),
        slider(
            "uk-quarantine",
            "Households that quarantine",
            "The share of households that stay at home once one of them has symptoms.\nIt is H.",
            0,
            100,
            5,
        ),
        switch("uk-trigger", "Lock down while ICU is over 45 beds per million"),
    ]
    return [
        html.P(about),
        html.Div(controls, className="toolbar"),
        chart("household-chart"),
        side_by_side(table("household-totals", "words"), table("household-coverage")),
        html.P(
            "The toll with no lockdown is far beyond the data, and probably too high. The fit has fewer"
            " people infected in spring 2020 than the REACT-2 antibody survey found, so each infection"
            " is more deadly."
        ),
        table("household-week-four"),
        finding("household-note"),
    ]


def _record(fit: Any, region: str, series: str) -> str:
    ratio, covered = fit["week_four"][region][series], fit["coverage_90"]["next_four_weeks"][series]
    words = (
        f"In the fourth week after the fit, the model was {ratio:.2f} times the count. Over those"
        " four weeks the regions' 90% bands held"
        f" {covered:.0%} of this measure's counts"
    )
    return words + (", so they are too narrow for a forecast." if covered < 0.85 else ".")


def _answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    view, fit = validated(View, question["view"]), household.posterior()
    if view.uk not in _regions():
        raise InputError(f"{view.uk!r} is not a region of the household model")
    choices = view.uk, view.series, view.compliance / 100, view.quarantine / 100, view.icu
    found = service.compute(household.project, choices, ticket)
    shown = slice(-day_of(FIRST_DATE), None)  # The charts start on day 0.
    bands = np.array(found["bands"])[:, shown]
    curves = Curves(max(bands.max(), max(found["no_lockdown"]["mean"])), log=True, decades=5)
    for inner, (name, opacity) in enumerate((("99%", 0.1), ("90%", 0.18), ("50%", 0.3))):
        curves.band(bands[inner], bands[-1 - inner], COLOURS[0], opacity, name)
    curves.line("Model", np.array(found["mean"])[shown], COLOURS[0])
    curves.line(
        "With no lockdown", np.array(found["no_lockdown"]["mean"])[shown], COLOURS[1], "dash"
    )
    folders = [
        service.packs.default.folder.resolve().parent / "health",
        service.data_dir / "health",
    ]
    observed = household.observations(folders, view.uk, view.series)
    note = f"The chains' worst R-hat is {fit['r_hat']:.2f}. Bands include day-to-day noise in the counts."
    note += " Quarantine acts only after symptoms, so its effect rests on how much people without"
    note += " them spread, which hospital counts barely settle."
    if observed is None:
        note += " The observations are not installed, so only the model is drawn."
    else:
        curves.dots("Observed", observed[shown], INK)
    totals = [
        (
            name,
            *(
                f"{count(mean)} ({span(low, high)})"
                for mean, low, high in (each["deaths"], each["qalys"])
            ),
        )
        for name, each in (
            ("With these settings", found),
            ("With no lockdown", found["no_lockdown"]),
        )
    ]
    figure = curves.figure(CURVE_TITLES[view.series], day_of(LAST_DATE))
    return Reply(
        text={"household-note": note, "household-lead": _record(fit, view.uk, view.series)},
        tables={
            "household-totals": Table((f"By {spoken(LAST_DATE)}", "Deaths", "QALYs lost"), totals),
            "household-coverage": coverage_table(fit),
            "household-week-four": week_four_table(fit),
        },
        figures={
            "household-chart": titled(figure, f"{view.uk} in 2020, with and without its lockdown")
        },
    )


HOUSEHOLD = Section("household", "A second opinion: the household model", _body, _answer, _BOUND)
