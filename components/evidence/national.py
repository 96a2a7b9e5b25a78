"""The national model: its predictions, its posterior, and how its forecast changed."""

from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence import joint_posteriors
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.fields import choice
from components.theme import Figure, axis, chart_layout, titled
from data.studies.national_sources import daily_file, read_counted
from data.studies.posteriors import COUNTRIES, Posterior, shipped
from model.age_bands import band_names
from model.calendar import spoken
from model.national.joint_posteriors import outlines
from model.national.parameters import AGE_FROM, FIRST_DATE, HIGHEST, LOWEST, PARAMETERS, REFIT_DATES
from model.numerics.arrays import Floats
from model.validation import validated
from model.wording import listed
from service.analysis import national
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.links import View
from service.presentation.national import match_in_words, posterior_table
from service.presentation.national_warnings import (
    deaths_in_words,
    patients_missed,
    worst_gap_in_words,
)
from service.presentation.palette import MUTED, SERIES
from service.presentation.words import count, short_date

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_TITLES = {
    "beds": "Patients in 2020, as fitted",
    "deaths": "Deaths in hospital, as fitted",
    "ages": "Those deaths by age",
    "r": "How transmission followed trips",
    "refits": "Patients, as predicted from each date",
    "posterior": "How far the counts settle each parameter",
}


def _body() -> list[Any]:
    about = (
        "The model behind the national optimiser (Dutta et al. 2020). Contacts follow Google's mobility, and"
        " twenty parameters are fitted to hospital deaths by age and to patients. Bands hold 9 draws in 10,"
        " and leave out the model's own errors. Each series is weighted by how well it can be matched. The"
        " paper's fixed weights let patients dominate, which gives too many deaths."
    )
    posterior = (
        "Many sets of parameters fit alike, so judge the model by its predictions and not by any one of"
        " these. A bar that spans its whole prior is one that the data does not settle. One pressed"
        " against an end shows the model straining to fit, and is no measurement."
    )
    return [
        html.P(about),
        html.Div(
            choice("evidence-nation", "Country", {name: name.title() for name in COUNTRIES}),
            className="narrow",
        ),
        finding("national-note"),
        side_by_side(*(chart(f"national-{name}") for name in ("beds", "deaths", "ages", "r"))),
        html.H4("How the forecast changed as data came in"),
        html.P("Each fit knows the counts up to its date, and the mobility that really followed."),
        finding("national-refits-note"),
        chart("national-refits"),
        html.H4("The posterior"),
        html.P(posterior),
        side_by_side(
            html.Div(chart("national-posterior"), className="long"), table("national-table")
        ),
        *joint_posteriors.layout(),
    ]


def _predictions(
    title: str, bands: dict[str, list[list[float]]], observed: list[Floats], log: bool = False
) -> Figure:
    values = np.array(list(bands.values()))
    curves = Curves(values.max(), log, decades=5, start=FIRST_DATE)
    for name, (low, middle, high), colour, dash in zip(
        bands, values, SERIES, _DASHES, strict=False
    ):
        curves.band(low, high, colour, 0.18)
        curves.line(name, middle, colour, dash)
    for counts, colour in zip(observed, SERIES if len(observed) > 1 else [MUTED], strict=False):
        curves.dots("Observed", counts, colour)
        curves.traces[-1]["showlegend"] = len(observed) == 1
    return curves.figure(title, values.shape[-1] - 1)


def _posterior_chart(fit: Posterior) -> Figure:
    shares = (np.percentile(fit.particles, [5, 50, 95], axis=1) - LOWEST) / (HIGHEST - LOWEST)
    low, middle, high = (100 * shares).round(1)
    names = [each.meaning for each in PARAMETERS]
    bars = {"type": "bar", "orientation": "h", "name": "9 draws in 10", "base": low.tolist()}
    traces = [
        bars | {"y": names, "x": (high - low).round(1).tolist(), "marker": {"color": SERIES[5]}},
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Median",
            "y": names,
            "x": middle.tolist(),
            "marker": {"color": SERIES[0]},
        },
    ]
    title = "Place in the prior's range, %"
    axes = {
        "xaxis": axis(title, range=[0, 100]),
        "yaxis": axis(autorange="reversed", dtick=1, tickfont={"size": 11}),
    }
    return {"data": traces, "layout": chart_layout(meta=title, **axes)}


def _refits_in_words(country: str) -> str:
    fits = [shipped(country, end) for end in REFIT_DATES]
    last = fits[-1].last_count
    assert last
    ends = [count(fit.predictions["in_hospital"][1][-1]) for fit in fits]
    return (
        f"On {spoken(last.date)} there were {last.patients:,.0f} in hospital. These fits, in order,"
        f" predict {listed(ends)}. {patients_missed(fits[-1])}"
    )


def _answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    country = validated(View, question["view"]).nation
    fit, folder = shipped(country), national.data_folder(service, country)
    predicted, counted = fit.predictions, folder and read_counted(daily_file(folder, country))
    patients = [counted.in_hospital] if counted else []
    by_age = {
        f"Age {name}": predicted[f"deaths_{age}"]
        for name, age in zip(band_names(AGE_FROM), AGE_FROM, strict=True)
    }
    refits = {
        f"To {short_date(end)}": shipped(country, end).predictions["in_hospital"]
        for end in REFIT_DATES
    }
    figures = {
        "beds": _predictions("People in hospital", {"Model": predicted["in_hospital"]}, patients),
        "deaths": _predictions(
            "Deaths a day",
            {"Model": predicted["deaths"]},
            [counted.deaths.sum(axis=1)] if counted else [],
        ),
        "ages": _predictions(
            "Deaths a day, by age", by_age, list(counted.deaths.T) if counted else []
        ),
        "r": _predictions("R if nobody were immune", {"Model": predicted["r"]}, []),
        "refits": _predictions("People in hospital", refits, patients, log=True),
        "posterior": _posterior_chart(fit),
    }
    absent = (
        "" if counted else " The counts themselves are not installed, so only the model is drawn."
    )
    lead, *match = [
        words(fit)
        for words in (match_in_words, worst_gap_in_words, patients_missed, deaths_in_words)
    ]
    pairs = joint_posteriors.figures(service.compute(outlines, [fit.particles], ticket))
    return Reply(
        {
            "national-lead": lead,
            "national-note": " ".join(filter(None, match)) + absent,
            "national-refits-note": _refits_in_words(country),
        },
        {"national-table": posterior_table(fit)},
        {f"national-{name}": titled(figure, _TITLES[name]) for name, figure in figures.items()}
        | pairs,
    )


NATIONAL = Section(
    "national", "The national mobility model", _body, _answer, ("evidence-nation.value",)
)
