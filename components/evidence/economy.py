"""The model of lost output, against the months of 2020."""

from statistics import fmean
from typing import Any

from dash import html

from components.channels import Reply, Request
from components.evidence.section import Section, chart, finding, table
from components.theme import Figure, axis, chart_layout, faded, titled
from data.packs.economy import ECONOMY_FILE
from data.packs.pack import BUILT_IN, read_json
from model.scenario import Scenario
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.output_check import (
    READINGS,
    Row,
    check_in_words,
    check_table,
    falls_table,
    midpoint,
    month_name,
)
from service.presentation.palette import INK, SERIES


def _body() -> list[Any]:
    about = (
        "A closure cuts the industries that depend on it. One end of the range is each industry's"
        " fall in April 2020, before firms adapted, and the other is its fall in January 2021. As a"
        " test, we take the closures of 2020 from Google's mobility reports and the dates when schools"
        " were shut, and set the result beside the UK's fall in output since February 2020."
        " Lines are midpoints, and bands run from one end to the other."
    )
    limit = (
        "The falls include what people chose to avoid, and care that hospitals put off, so not all of"
        " a loss is due to the rules. How each industry's loss is shared between school, work and"
        " other places is our assumption. Every pack uses these falls unless it has its own."
    )
    return [
        html.P(about),
        chart("output-chart"),
        finding("output-finding"),
        finding("output-scaled"),
        table("output-months"),
        table("output-falls"),
        html.P(limit),
    ]


def _months(rows: list[Row]) -> Figure:
    def line(name: str, values: list[float], **style: Any) -> Figure:
        months = [month_name(row)[:3] for row in rows]
        return {"name": name, "x": months, "y": values, "mode": "lines"} | style

    traces = []
    for (kind, name), colour, dash in zip(
        READINGS.items(), SERIES, ("dash", "solid"), strict=False
    ):
        low, high = ([row[kind][end] for row in rows] for end in ("adapted", "unadapted"))
        edge = {"line": {"width": 0}, "showlegend": False, "legendgroup": kind}
        middle = [midpoint(row, kind) for row in rows]
        traces += [
            line(f"{name}: adapted", low, **edge),
            line(f"{name}: unadapted", high, **edge, fill="tonexty", fillcolor=faded(colour, 0.15)),
            line(name, middle, line={"color": colour, "dash": dash}, legendgroup=kind),
        ]
    observed = [row["observed"] for row in rows]
    traces.append(line("Observed", observed, mode="markers", marker={"color": INK}))
    title = "Output lost in 2020"
    share = axis(title, tickformat=".0%", hoverformat=".1%", rangemode="tozero")
    figure = {"data": traces, "layout": chart_layout(yaxis=share, xaxis=axis(), meta=title)}
    return titled(figure, "Output lost in 2020, modelled and observed", "Share of the UK's output")


def _answer(_service: Service, _question: Request, _ticket: Ticket) -> Reply:
    summary = read_json(BUILT_IN / ECONOMY_FILE)
    tested = [row for row in summary["check"] if not row["fitted"]]
    lead = (
        f"Over {len(tested)} months of 2020 the model loses"
        f" {fmean(midpoint(row, 'modelled') for row in tested):.0%} of output, where the UK lost"
        f" {fmean(row['observed'] for row in tested):.0%}."
    )
    places = "output-check-lead", "output-finding", "output-scaled"
    return Reply(
        text=dict(zip(places, [lead, *check_in_words(summary)], strict=True)),
        tables={"output-months": check_table(summary), "output-falls": falls_table(summary)},
        figures={"output-chart": _months(summary["check"])},
    )


def _bears_on(scenario: Scenario) -> bool:
    """Whether it has any restriction to put a cost on, as every past has."""
    closes = (phase.distancing != 1 or len(phase.levers) > 1 for phase in scenario.plan)
    return not scenario.outbreak or bool(scenario.trigger) or any(closes)


ECONOMY = Section(
    "output-check", "What closures cost in output", _body, _answer, bears_on=_bears_on
)
