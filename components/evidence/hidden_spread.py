"""Hidden spread: how little is reported, and what a quiet spell proves."""

from typing import Any

from dash import html

from components.channels import Reply, Request
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import Figure, axis, chart_layout, titled
from data.packs.pack import Pack
from data.studies.summaries import REPORTING_FILE
from model.regional.study.experiments import (
    PUBLISHED_RESURGENCE,
    QUIET_DAYS,
    RESURGENCE_RUNS,
    TESTING_LEVELS,
    resurgence,
    resurgence_after_no_deaths,
)
from model.regional.study.reporting import AVERAGE_FATALITY
from model.wording import percent
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.palette import INK, SERIES
from service.presentation.table import Table

_SYMBOLS = ("circle", "square", "triangle-up", "diamond")


def _body() -> list[Any]:
    about = (
        "So a quiet spell need not mean that it is over. Here lockdown holds until no case has been"
        " reported anywhere for a number of days, or nobody has died, and then life returns to normal."
        " The charts show"
        f" how many of {RESURGENCE_RUNS} runs take off again, which is sure to about 7 points."
        " No cases arrive from abroad."
    )
    return [
        finding("reporting-finding"),
        html.P(about),
        finding("resurgence-finding"),
        side_by_side(chart("resurgence-chart"), chart("resurgence-deaths")),
        table("resurgence-table"),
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


def _figure(traces: list[Figure], lacking: str) -> Figure:
    layout = chart_layout(
        xaxis=axis(f"Days with no {lacking}"),
        yaxis=axis("Chance that it takes off again", tickformat=".0%", range=[0, 1.02]),
        meta=f"The chance of resurgence after a spell with no {lacking}",
    )
    return titled({"data": traces, "layout": layout}, layout["meta"])


def _chance(chance: float | None) -> str:
    return "–" if chance is None else f"{chance:.0%}"


def _beside_the_study(no_cases: list[float | None], no_deaths: list[float | None]) -> str:
    quiet, reported, published = PUBLISHED_RESURGENCE
    cases, deaths = (_chance(each[QUIET_DAYS.index(quiet)]) for each in (no_cases, no_deaths))
    return (
        f"After {quiet} days with no case, when testing finds {percent(reported)}, the chance is"
        f" {cases} here, and around {published:.0%} in the study (Cont, Kotlicki and Xu 2020, Figure"
        f" 12). After {quiet} days with no death it is {deaths} here. The study draws that curve too,"
        " but its text gives no figure."
    )


def _answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    scenario = service.scenario(question["scenario"])
    levels = [scenario.changed(reporting=level) for level in TESTING_LEVELS]
    chances = service.studies(resurgence, levels, ticket)
    [no_deaths] = service.studies(resurgence_after_no_deaths, levels[:1], ticket)
    names = [f"No cases, {percent(level)} found" for level in TESTING_LEVELS]
    traces: list[Figure] = [
        {
            "name": name,
            "x": QUIET_DAYS,
            "y": values,
            "mode": "lines+markers",
            "marker": {"color": colour, "symbol": symbol},
        }
        for name, values, colour, symbol in zip(names, chances, SERIES, _SYMBOLS, strict=False)
    ]
    quiet, _, published = PUBLISHED_RESURGENCE
    dashed = {"mode": "lines+markers", "line": {"color": INK, "dash": "dash"}}
    star = {"mode": "markers", "marker": {"color": SERIES[0], "symbol": "star-open", "size": 14}}
    figure_12 = [
        {"name": "No deaths", "x": QUIET_DAYS, "y": no_deaths} | dashed,
        traces[0],
        {"name": "The study, no cases", "x": [quiet], "y": [published]} | star,
    ]
    rows = [
        (str(days), *map(_chance, row))
        for days, *row in zip(QUIET_DAYS, *chances, no_deaths, strict=True)
    ]
    return Reply(
        text={
            "hidden-lead": f"After {quiet} days with no reported case, the epidemic still comes back"
            f" in {_chance(chances[0][QUIET_DAYS.index(quiet)])} of runs.",
            "reporting-finding": _reporting_in_words(service.packs.get(scenario.pack)),
            "resurgence-finding": _beside_the_study(chances[0], no_deaths),
        },
        tables={"resurgence-table": Table(("Quiet days", *names, "No deaths"), rows)},
        figures={
            "resurgence-chart": _figure(traces, "reported case"),
            "resurgence-deaths": _figure(figure_12, "death, or no reported case"),
        },
    )


HIDDEN_SPREAD = Section("hidden", "Hidden spread", _body, _answer)
