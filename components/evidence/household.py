"""A second opinion: the household model."""

from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.fields import field, select, slider, switch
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
from service import household
from service.core import Service
from service.jobs import Ticket
from service.links import View
from service.measures import CURVE_TITLES
from service.palette import INK
from service.palette import SERIES as COLOURS
from service.table import Table
from service.words import count, span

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
        f" four weeks. The controls act after {spoken(LAST_TESTED_DATE)}. They do not change Explore."
    )
    controls = [
        field("Region", select("uk-region", "Region", {name: name for name in _regions()})),
        field(
            "Measure", select("uk-series", "Measure", {name: CURVE_TITLES[name] for name in SERIES})
        ),
        slider(
            "uk-compliance",
            "Compliance",
            "φ, as a share of each region's level fitted in lockdown.",
            0,
            100,
            5,
        ),
        slider(
            "uk-quarantine",
            "Households that quarantine",
            "H: once their first case has symptoms.",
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
        finding("household-note"),
    ]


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
    note += " Quarantine is strong here because the fit finds that people without symptoms spread little."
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
    within, after = fit["coverage_90"].values()
    covered = [(CURVE_TITLES[name], f"{within[name]:.0%}", f"{after[name]:.0%}") for name in SERIES]
    return Reply(
        text={"household-note": note},
        tables={
            "household-totals": Table((f"By {spoken(LAST_DATE)}", "Deaths", "QALYs lost"), totals),
            "household-coverage": Table(
                ("Inside the 90% bands", "As fitted", "Next four weeks"), covered
            ),
        },
        figures={"household-chart": curves.figure(CURVE_TITLES[view.series], day_of(LAST_DATE))},
    )


HOUSEHOLD = Section("household", "A second opinion: the household model", _body, _answer, _BOUND)
