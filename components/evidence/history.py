"""The fitted baseline: how well it matches the past, and how far ahead it can be trusted."""

from datetime import date
from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import Figure, axis, chart_layout, titled
from data.packs.fit_files import FITTED_FILE, FitFile
from data.packs.fit_quality import describe_misses
from model.calendar import spoken
from model.population.baseline_names import is_fit
from model.regional.inputs.fitted import prior_r0
from model.scenario import Scenario
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.palette import MUTED, SERIES
from service.presentation.refits import backtest_table, quality_table
from service.presentation.table import Table
from service.presentation.trust import backtest_of, closeness_in_words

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
            {"history-lead": words, "history-note": ""},
            {"history-table": Table((), [])},
            {"history-chart": empty},
        )
    fit = service.fits.file(pack, baseline if is_fit(baseline) else "fitted")
    words = f"“{fit.title}”, from {spoken(fit.start)} to {spoken(fit.end)}."
    if misses := describe_misses(fit.quality.misses, fit.health_regions):
        words += f" {misses}"
    return Reply(
        {
            "history-lead": closeness_in_words(fit) or "It has no national counts to match.",
            "history-note": words,
        },
        {"history-table": quality_table(fit, pack.title)},
        {"history-chart": titled(contacts_chart(fit), "How contacts changed, week by week")},
    )


def _backtest_body() -> list[Any]:
    about = (
        "On each date the model is fitted to the past alone, and contacts are held as they are. It then"
        " predicts each health region's admissions in the week that ends 14 and 28 days later. The"
        " counts are as later revised, so a forecast made at the time would have had a harder task."
    )
    charts = side_by_side(chart("backtest-14"), chart("backtest-28"))
    return [finding("backtest-note"), html.P(about), table("backtest-table"), charts]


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
    wins = sum(min(_RULES, key=scores[ahead].get) == "model" for scores in by_origin.values())
    return titled(
        {"data": lines, "layout": chart_layout(hovermode="x unified", meta=title, **axes)},
        f"{ahead} days ahead, the model beat both simple rules on {wins} of {len(by_origin)} dates",
        "Error in admissions: lower is better",
    )


def _backtest(service: Service, question: Request, _ticket: Ticket) -> Reply:
    pack = service.packs.named(question["pack"])
    record = backtest_of(pack)
    origins = [spoken(date.fromisoformat(day)) for day in record["by_origin"]]
    first, last = origins[0], origins[-1]
    soon, later = (np.exp(record[ahead]["model"]) for ahead in ("14", "28"))
    lead = (
        f"A forecast was typically out by a factor of {soon:.1f} after two weeks, and of"
        f" {later:.1f} after four."
    )
    words = (
        f"That is in {record['pack'].title()}, fortnightly from {first} to {last}. It cannot foresee"
        " a new rule or variant."
    )
    return Reply(
        {"backtest-lead": lead, "backtest-note": words},
        {"backtest-table": backtest_table(record)},
        {f"backtest-{ahead}": _errors_chart(record["by_origin"], ahead) for ahead in ("14", "28")},
    )


def _is_fitted(scenario: Scenario) -> bool:
    return is_fit(scenario.baseline)


HISTORY = Section("history", "The fitted baseline", _history_body, _history, bears_on=_is_fitted)
BACKTEST = Section(
    "backtest", "How far ahead can it be trusted?", _backtest_body, _backtest, bears_on=_is_fitted
)
