"""What the tiers of autumn 2020 did."""

import json
from datetime import date, timedelta
from typing import Any

from dash import html

from components.channels import Reply, Request
from components.evidence.section import Section, chart, finding, side_by_side, table, uses
from components.theme import Figure, axis, chart_layout, faded, titled
from data.packs.pack import BUILT_IN
from data.studies.summaries import tiers_file
from model.scenario import Scenario
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.palette import SERIES
from service.presentation.table import Table

_FORMS = {"table": "As the authors ran it", "text": "As the paper describes it"}
_PUBLISHED = {"1": "1.00", "2": "0.94 (0.93 to 0.95)", "3": "0.77 (0.75 to 0.79)"}


def _body() -> list[Any]:
    about = (
        "Laydon et al. (2021) separate each tier's effect on R from a national trend. We fit both"
        " forms of their model. They differ because the paper describes a starting level for each"
        " area, which the authors' code multiplies by zero: with it, areas that were put in tiers for"
        " a lastingly high R no longer hide part of the effect."
    )
    limit = (
        "These are associations, measured on top of national rules and before later variants. As a"
        " lever in Explore, a tier multiplies contacts by the published figure."
    )
    return [
        html.P(about),
        side_by_side(chart("tier-effects"), chart("tier-trend")),
        finding("tier-finding"),
        table("tier-table"),
        html.P(limit),
    ]


def _effects(fits: dict[str, Any]) -> Figure:
    traces = []
    for (form, fit), colour, symbol in zip(
        fits.items(), SERIES, ("circle", "square"), strict=False
    ):
        effects = list(fit["effects"].values())
        above, below = (
            [abs(each[end] - each["mean"]) for each in effects] for end in ("high", "low")
        )
        traces.append(
            {
                "name": _FORMS[form],
                "mode": "markers",
                "x": [f"Tier {tier}" for tier in fit["effects"]],
                "y": [each["mean"] for each in effects],
                "error_y": {"array": above, "arrayminus": below},
                "marker": {"color": colour, "symbol": symbol, "size": 6},
            }
        )
    layout = chart_layout(
        yaxis=axis("Multiplies R by", range=[0.68, 1.03]),
        xaxis=axis(),
        scattermode="group",
        meta="The effect of each tier",
    )
    return {"data": traces, "layout": layout}


def _trend(fit: Any) -> Figure:
    trend, first = fit["trend"], date.fromisoformat(fit["first_week"])
    weeks = {
        "x": [str(first + timedelta(weeks=week)) for week in range(len(trend["mean"]))],
        "mode": "lines",
    }
    edge = weeks | {"line": {"width": 0}, "hoverinfo": "skip"}
    traces = [
        edge | {"y": trend["low"]},
        edge | {"y": trend["high"], "fill": "tonexty", "fillcolor": faded(SERIES[0], 0.2)},
        weeks | {"y": trend["mean"], "name": "", "line": {"color": SERIES[0]}},
    ]
    title = "National trend in R, without tiers"
    return {
        "data": traces,
        "layout": chart_layout(yaxis=axis(title), xaxis=axis(), showlegend=False, meta=title),
    }


def _answer(_service: Service, _question: Request, _ticket: Ticket) -> Reply:
    fits = {form: json.loads((BUILT_IN / tiers_file(form)).read_text("utf-8")) for form in _FORMS}
    rows = [
        (
            f"Tier {tier}",
            published,
            *(
                "{mean:.2f} ({low:.2f} to {high:.2f})".format(**fit["effects"][tier])
                for fit in fits.values()
            ),
            " or ".join(f"{fit['below_one'][tier]['mean']:.0%}" for fit in fits.values()),
        )
        for tier, published in _PUBLISHED.items()
    ]
    fit = fits["table"]
    before_and_after = (
        "Average R was {before:.2f} on 13 October 2020, before tiers, and {after:.2f} on the 28th.".format(
            **fit["mean_r"]
        )
        + f" In the last week, {fit['below_one']['observed']:.0%} of {fit['areas']} areas had R below 1."
    )
    second, third = (1 - fit["effects"][tier]["mean"] for tier in "23")
    lead = f"In autumn 2020, tier 2 went with a cut in R of {second:.0%}, and tier 3 with one of {third:.0%}."
    header = (
        "Multiplies R by (95%)",
        "Published",
        *_FORMS.values(),
        "Areas below R = 1, had all been in it",
    )
    return Reply(
        text={"tiers-lead": lead, "tier-finding": before_and_after},
        tables={"tier-table": Table(header, rows)},
        figures={
            "tier-effects": titled(_effects(fits), "The effect of each tier"),
            "tier-trend": titled(_trend(fit), "What R did apart from the tiers"),
        },
    )


def _bears_on(scenario: Scenario) -> bool:
    return uses(scenario, "tier") or bool(scenario.trigger and scenario.trigger.action == "tiers")


TIERS = Section("tiers", "What the tiers did", _body, _answer, bears_on=_bears_on)
