"""The fitted baseline: how well it matches the past, and how far ahead it can be trusted."""

from datetime import date
from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import Figure, axis, chart_layout
from data.packs.fit_files import BACKTEST_FILE, FITTED_FILE, FitFile
from data.packs.fit_quality import describe_misses
from data.packs.pack import BUILT_IN, read_json
from model.calendar import spoken
from model.population.baseline_names import is_fit
from model.regional.inputs.fitted import prior_r0
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.palette import MUTED, SERIES
from service.presentation.refits import backtest_table, quality_table
from service.presentation.table import Table

_RULES = {"model": "Model", "persistence": "No change", "trend": "Same growth"}


def _history_body() -> list[Any]:
    about = (
        "Contacts are fitted week by week in each health region, to admissions, deaths, cases and any"
        " antibody survey. These errors are on the counts that were fitted. The backtest below is not."
    )
    return [
        html.P(about),
        finding("history-note"),
        side_by_side(table("history-table"), chart("history-chart")),
    ]


def contacts_chart(fit: FitFile) -> Figure:
    """The fitted contacts week by week, as the R they would give if nobody were immune."""
    days = (fit.end - fit.start).days
    r = (
        prior_r0(fit.premises.pathogen if fit.premises else None)
        * np.exp(fit.contacts).mean(axis=2).repeat(7, axis=1)[:, : days + 1]
    )
    curves = Curves(r.max(), log=False, start=fit.start)
    low, high = np.percentile(r, [5, 95], axis=0)
    curves.band(low, high, SERIES[0], 0.2, "90% of draws")
    curves.line("Average health region", r[0], SERIES[0])
    curves.line("Steady, at 1", np.ones(days + 1), MUTED, "dash")
    return curves.figure("R if nobody were immune", days)


def _history(service: Service, question: Request, _ticket: Ticket) -> Reply:
    pack, baseline = service.packs.named(question["pack"]), str(question["baseline"])
    if not (is_fit(baseline) or pack.own_or_built_in(FITTED_FILE)):
        words = "This pack has no fitted baseline. The Data page fits one to your counts."
        empty = {"data": [], "layout": chart_layout()}
        return Reply(
            {"history-note": words}, {"history-table": Table((), [])}, {"history-chart": empty}
        )
    fit = service.fits.file(pack, baseline if is_fit(baseline) else "fitted")
    words = f"“{fit.title}”, from {spoken(fit.start)} to {spoken(fit.end)}."
    if misses := describe_misses(fit.quality.misses, fit.health_regions):
        words += f" {misses}"
    return Reply(
        {"history-note": words},
        {"history-table": quality_table(fit, pack.title)},
        {"history-chart": contacts_chart(fit)},
    )


def _backtest_body() -> list[Any]:
    about = (
        "On each date the model is fitted to the past alone, and contacts are held as they are. It then"
        " predicts each health region's admissions in the week that ends 14 and 28 days later. The"
        " counts are as later revised, so a forecast made at the time would have had a harder task."
    )
    charts = side_by_side(chart("backtest-14"), chart("backtest-28"))
    return [html.P(about), finding("backtest-note"), table("backtest-table"), charts]


def _errors_chart(by_origin: dict[str, Any], ahead: str) -> Figure:
    lines = [
        {
            "type": "scatter",
            "mode": "lines+markers" if rule == "model" else "lines",
            "name": name,
            "x": list(by_origin),
            "y": [scores[ahead][rule] for scores in by_origin.values()],
            "line": {"color": colour, "dash": dash},
        }
        for (rule, name), colour, dash in zip(
            _RULES.items(), SERIES, ("solid", "dash", "dot"), strict=False
        )
    ]
    title = f"Log error, {ahead} days ahead"
    axes = {
        "xaxis": axis("Date of the forecast", type="date"),
        "yaxis": axis(title, rangemode="tozero"),
    }
    return {"data": lines, "layout": chart_layout(hovermode="x unified", meta=title, **axes)}


def _backtest(service: Service, question: Request, _ticket: Ticket) -> Reply:
    pack = service.packs.named(question["pack"])
    record = pack.fitted(BACKTEST_FILE) or read_json(BUILT_IN / BACKTEST_FILE)
    origins = [spoken(date.fromisoformat(day)) for day in record["by_origin"]]
    first, last = origins[0], origins[-1]
    soon, later = (np.exp(record[ahead]["model"]) for ahead in ("14", "28"))
    words = (
        f"In {record['pack'].title()}, fortnightly from {first} to {last}, a forecast was typically out by"
        f" a factor of {soon:.1f} after two weeks, and of {later:.1f} after four. It cannot foresee a new"
        " rule or variant."
    )
    return Reply(
        {"backtest-note": words},
        {"backtest-table": backtest_table(record)},
        {f"backtest-{ahead}": _errors_chart(record["by_origin"], ahead) for ahead in ("14", "28")},
    )


HISTORY = Section("history", "The fitted baseline", _history_body, _history)
BACKTEST = Section("backtest", "How far ahead can it be trusted?", _backtest_body, _backtest)
