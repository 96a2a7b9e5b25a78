"""Why regions matter: the full model against simpler ones."""

from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import titled
from model.age_bands import AGE_BANDS
from model.calendar import date_of, day_of
from model.regional.study.experiments import granularity
from model.scenario import END_OF_FIRST_LOCKDOWN
from model.wording import percent
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.palette import MUTED, SERIES
from service.presentation.table import Table
from service.presentation.words import count, short_date

_MODELS = {
    "full": ("Regions and ages", "solid"),
    "ages": ("Ages only", "dash"),
    "homogeneous": ("Everyone alike", "dot"),
}
_DAYS_SHOWN = 400


def _body() -> list[Any]:
    about = (
        "The same engine runs the country as one region, and then as one region with one age band."
        " Each is fitted to the same first wave, and then follows the Distancing preset."
    )
    charts = side_by_side(chart("models-chart"), chart("extremes-chart"))
    return [html.P(about), charts, table("models-table"), finding("regions-finding")]


def _answer(service: Service, question: Request, ticket: Ticket) -> Reply:
    scenario = service.scenario(question["scenario"])
    pack, found = (
        service.packs.get(scenario.pack),
        service.study(granularity, scenario, ticket),
    )
    people = pack.country.in_bands(AGE_BANDS[scenario.age_bands]).population
    older = np.array(AGE_BANDS[scenario.age_bands]) >= 70
    ill = {name: np.array(values) for name, values in found["ill"].items()}
    national, rows, later = Curves(ill["full"].max(), log=False), [], day_of(END_OF_FIRST_LOCKDOWN)
    for (name, (title, dash)), colour in zip(_MODELS.items(), SERIES, strict=False):
        national.line(title, ill[name][:_DAYS_SHOWN], colour, dash)
        deaths = np.array(found["deaths_by_age"][name])
        # A model without ages can only share deaths out by population.
        by_age = deaths if len(deaths) > 1 else people.sum(axis=1)
        peak = later + int(ill[name][later:].argmax())
        share = percent(round(by_age[older].sum() / (by_age.sum() or 1), 2))
        rows.append(
            (title, count(deaths.sum()), share, count(ill[name][peak]), short_date(date_of(peak)))
        )

    regional = Curves(max(max(curve) for _, curve in found["extremes"]), log=False)
    for (region, curve), colour in zip(found["extremes"], SERIES[3:], strict=False):
        regional.line(pack.region_names[region], np.array(curve[:_DAYS_SHOWN]), colour)
    regional.line(
        "Either, by ages only", ill["ages"][:_DAYS_SHOWN] * 1e5 / people.sum(), MUTED, "dash"
    )
    rates = np.array(found["deaths_by_region"]) * 1e5 / pack.country.residents
    spread = (
        f"Deaths per 100,000 run from {count(rates.min())} in {pack.region_names[rates.argmin()]} to"
        f" {count(rates.max())} in {pack.region_names[rates.argmax()]}."
    )
    moral = (
        "A model of the nation cannot say where people die or when each region peaks, and one"
        " without ages cannot say who."
    )
    header = "Model", "Deaths", "Of them aged 70+", "Ill at the second peak", "Its date"
    return Reply(
        text={"granularity-lead": spread, "regions-finding": moral},
        tables={"models-table": Table(header, rows)},
        figures={
            "models-chart": titled(
                national.figure("People ill with symptoms", _DAYS_SHOWN),
                "One policy in three models",
            ),
            "extremes-chart": titled(
                regional.figure("People ill, per 100,000", _DAYS_SHOWN),
                "Two regions that a national model would treat alike",
            ),
        },
    )


REGIONS = Section("granularity", "Why regions matter", _body, _answer)
