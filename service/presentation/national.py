"""The national model's posteriors and schedules, in words and tables."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Any

import numpy as np

from data.studies.posteriors import Posterior
from model.calendar import spoken
from model.national.parameters import (
    PARAMETERS,
)
from model.regional.outputs.result import CURVES, NATION
from service.presentation.capacity import most_patients
from service.presentation.run import Run
from service.presentation.table import Table
from service.presentation.words import count, short_date

PLACE_NAMES = {"school": "Schools", "work": "Workplaces", "other": "Shops, pubs and the rest"}


def posterior_table(fit: Posterior) -> Table:
    """Each parameter's posterior median and 90% interval."""
    spread = np.percentile(fit.particles, [5, 50, 95], axis=1).T
    rows = [
        (each.meaning, *(f"{value:.3g}" for value in row))
        for each, row in zip(PARAMETERS, spread, strict=True)
    ]
    return Table(("Parameter", "5%", "Median", "95%"), rows)


def match_in_words(fit: Posterior) -> str:
    """The fit's peak of patients in hospital, beside the observed peak where there is one."""
    words = (
        f"Fitted to {spoken(fit.end)}, it peaks at {count(fit.peak.patients)} in hospital on"
        f" {spoken(fit.peak.date)}."
    )
    if seen := fit.observed_peak:
        words += f" The real peak was {seen.patients:,.0f}, on {spoken(seen.date)}."
    return words


def schedule_table(found: dict[str, Any], every: int) -> Table:
    """The schedule's trips to each place as a share of normal, on one day in `every`."""
    start, days = date.fromisoformat(found["start"]), zip(*found["schedule"].values(), strict=True)
    rows = [
        (short_date(start + timedelta(day)), *(f"{trips:.0%}" for trips in row))
        for day, row in enumerate(days)
    ]
    return Table(("Trips, of normal", *PLACE_NAMES.values()), rows[::every])


def _most_in_hospital(outcome: dict[str, Any]) -> str:
    most = outcome["peak_in_hospital"]
    passed_later = "year_after" in outcome and outcome["year_after"]["peak_in_hospital"] > most
    return f"{count(most)} so far" if passed_later else count(most)


def outcome_table(found: dict[str, Any]) -> Table:
    """The schedule's deaths, patients and costs, beside those of changing nothing."""
    options = found, found["unchanged"]
    later = [
        (
            "Deaths in the next year, if the last day's trips held",
            lambda each: count(each["year_after"]["deaths"]),
        )
    ]
    lines: list[tuple[str, Callable[[dict[str, Any]], str]]] = [
        ("Deaths in hospital", lambda each: count(each["deaths"])),
        *(later if "year_after" in found else []),
        ("Most in hospital", _most_in_hospital),
        ("Chance of passing the bed limit", lambda each: f"{each['chance_over_limit']:.0%}"),
        *(
            (f"{title}: trips, of normal", partial(_mean_trips, place=place))
            for place, title in PLACE_NAMES.items()
        ),
        # The optimiser's cost counts each death as a half.
        (
            "At your rates, the closures are as bad as",
            lambda each: f"{count(2 * each['economic_cost'])} deaths",
        ),
    ]
    rows = [(title, *map(cell, options)) for title, cell in lines]
    return Table(("Average over draws", "Your schedule", "Change nothing"), rows)


def _mean_trips(outcome: dict[str, Any], place: str) -> str:
    return f"{np.mean(outcome['schedule'][place]):.0%}"


def schedule_in_words(found: dict[str, Any]) -> str:
    """What a schedule does and what it brings, against changing nothing."""
    start, unchanged = date.fromisoformat(found["start"]), found["unchanged"]
    last = start + timedelta(len(found["schedule"]["work"]) - 1)
    school, work, other = (_mean_trips(found, place) for place in PLACE_NAMES)
    return (
        f"From {spoken(start)} to {spoken(last)}, the best schedule for your rates keeps trips at"
        f" {school} of normal to school, {work} to work and {other} elsewhere, on average. In this"
        f" model {count(found['deaths'])} then die in hospital, against"
        f" {count(unchanged['deaths'])} if nothing changes."
    )


def models_differ(found: dict[str, Any], run: Run) -> str:
    """Why a schedule's patients in Explore, whose `run` follows it, are not the national model's."""
    start = date.fromisoformat(found["start"])
    day, curves = run.scenario.day_of(start), run.result.mean[NATION]
    here, there = found["peak_in_hospital"], most_patients(run, "in_hospital").mean
    words = (
        f"This schedule has up to {count(here)} in hospital here, and {count(there)} in Explore."
    )
    if not run.pack.name.startswith(found["country"]):
        return (
            f"{words} Explore has no regions for {found['country'].title()}, so it runs the"
            f" schedule on {run.pack.title}, in a different model."
        )
    patients = found["bands"]["in_hospital"][1][0], curves[CURVES.index("in_hospital"), day]
    r = np.mean(found["bands"]["r"][1]), curves[CURVES.index("r_without_immunity"), day:].mean()
    begins = "2020 as fitted" if run.scenario.baseline == "fitted" else "the study's 2020"
    return (
        f"{words} Explore starts from {begins}, with {count(patients[1], 2)} in hospital on"
        f" {spoken(start)} against {count(patients[0], 2)} here. Its model turns the same trips"
        f" into different spread: before immunity, each case infects {r[1]:.1f} others there and"
        f" {r[0]:.1f} here, and such a gap compounds week by week. Neither is a forecast."
    )
