"""Hidden spread: how little is reported, and what a quiet spell proves."""

from typing import Any

from dash import html

from components.channels import Reply, Request
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import axis, chart_layout
from data.pack import REPORTING_FILE, Pack
from model.reporting import AVERAGE_FATALITY
from service import evidence
from service.core import Service
from service.evidence import QUIET_DAYS, RESURGENCE_RUNS, TESTING_LEVELS
from service.jobs import Ticket
from service.palette import SERIES
from service.table import Table
from service.words import percent

_SYMBOLS = ("circle", "square", "triangle-up", "diamond")


def _body() -> list[Any]:
    about = (
        "So a quiet spell need not mean that it is over. Here lockdown holds until no case has been"
        " reported anywhere for a number of days, and then life returns to normal. The chart shows"
        f" how many of {RESURGENCE_RUNS} runs take off again, which is sure to about 7 points."
        " No cases arrive from abroad."
    )
    return [
        finding("reporting-finding"),
        html.P(about),
        side_by_side(chart("resurgence-chart"), table("resurgence-table")),
    ]


def _reporting_in_words(pack: Pack) -> str:
    study = "The study found 8 days and 4.5%."
    if not (fit := pack.fitted(REPORTING_FILE)):
        return f"Cases and deaths show how late, and how few, cases are reported. {study}"
    return (
        f"In spring 2020, reported cases best predicted deaths {fit['delay_days']} days later"
        f" (correlation {fit['correlation']:.2f}). If {percent(AVERAGE_FATALITY)} of cases die, only"
        f" {fit['rate']:.1%} of cases were reported. {study} Our deaths are counted by the day on"
        " which they happened."
    )


def _answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    scenario = service.scenario(question["scenario"])
    levels = [scenario.changed(reporting=level) for level in TESTING_LEVELS]
    chances = service.studies(evidence.resurgence, levels, ticket)
    names = [f"Testing finds {percent(level)}" for level in TESTING_LEVELS]
    traces = [
        {
            "name": name,
            "x": QUIET_DAYS,
            "y": values,
            "mode": "lines+markers",
            "marker": {"color": colour, "symbol": symbol},
        }
        for name, values, colour, symbol in zip(names, chances, SERIES, _SYMBOLS, strict=False)
    ]
    layout = chart_layout(
        xaxis=axis("Days with no reported case"),
        yaxis=axis("Chance that it takes off again", tickformat=".0%", range=[0, 1.02]),
        meta="The chance of resurgence after a quiet spell",
    )
    rows = [
        (str(days), *("–" if chance is None else f"{chance:.0%}" for chance in row))
        for days, *row in zip(QUIET_DAYS, *chances, strict=True)
    ]
    return Reply(
        text={"reporting-finding": _reporting_in_words(service.packs.get(scenario.pack))},
        tables={"resurgence-table": Table(("Quiet days", *names), rows)},
        figures={"resurgence-chart": {"data": traces, "layout": layout}},
    )


HIDDEN_SPREAD = Section("hidden", "Hidden spread", _body, _answer)
