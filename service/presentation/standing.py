"""A policy's deaths, hospitals and costs on the terms on which all are ranked, as a table's row."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from data.packs.pack import Pack
from model.calendar import spoken
from model.numerics.arrays import Floats
from model.regional.inputs.baselines import baseline_of
from model.regional.outputs.result import Score
from model.regional.policy.menu import only_defers
from model.scenario import Scenario
from model.scenario.baseline_rules import SHIPPED
from model.scenario.presets import policy_of
from service.presentation.leading import scenario_disease_name
from service.presentation.measures import MEASURES
from service.presentation.rounding import WORTH_SAYING, digits_known, how_often
from service.presentation.run import daily_lockdown_cost
from service.presentation.tradeoffs import warnings_of_score
from service.presentation.warnings import Caution
from service.presentation.words import count, money, policy_in_words, short_date

HOSPITALS = "hospitals"  # A column that is no outcome
NOT_A_LENGTH = (
    "“Lockdown days' worth” is not a lockdown's length: it adds up every limit, so two days half as"
    " strict count as one."
)


class Cell(NamedTuple):
    """A figure in words, and what must be read with it."""

    figure: str
    detail: str = ""
    is_warning: bool = False


@dataclass(frozen=True, eq=False)
class Standing:
    """A policy with its score, and each run's first day of overflow where beds are known."""

    scenario: Scenario
    pack: Pack
    score: Score
    overflow_days: Floats | None = None

    @cached_property
    def warnings(self) -> list[Caution]:
        """What qualifies its figures for the scored period."""
        return warnings_of_score(self.scenario, self.score, self.pack)

    @cached_property
    def words(self) -> str:
        """Its plan and trigger, in sentences."""
        return " ".join(policy_in_words(self.scenario, self.pack))

    def by_run(self, measure: str) -> Floats:
        """An outcome in each run. Social cost is in lockdown days' worth."""
        values: Floats = getattr(self.score.outcomes, MEASURES[measure].field)
        if measure != "social_cost":
            return values
        return values / (daily_lockdown_cost(self.scenario, self.pack) or 1)

    def mean(self, measure: str) -> float:
        """An outcome's mean over the runs."""
        return float(self.by_run(measure).mean())

    def amount(self, measure: str, value: float | None = None) -> str:
        """Its mean outcome, or another value of that outcome, rounded as every page has it."""
        value = self.mean(measure) if value is None else value
        if measure == "economic_cost":
            return money(value, self.pack)
        return count(value, 3 if measure == "social_cost" else digits_known(self.scenario))

    @property
    def deaths_to_come(self) -> float:
        """Those of the year after the scored period, with its rules lifted, where they matter."""
        codes, probes = {each.code for each in self.warnings}, self.score.probes
        held = probes.later_deaths if codes & {"unfinished", "exit_wave"} else 0
        return float(held + (probes.exit_deaths if "exit_wave" in codes else 0))

    def only_defers(self, other: "Standing") -> bool:
        """Whether the lives that it saves on another policy are lost again in the year after."""
        deaths = self.mean("deaths"), other.mean("deaths")
        return only_defers(deaths[0], self.deaths_to_come, deaths[1], other.deaths_to_come)

    @property
    def overflow_chance(self) -> float | None:
        """The share of runs in which any health region overflows."""
        days = self.overflow_days
        return None if days is None else float(np.isfinite(days).mean())

    @property
    def overflow_date(self) -> date | None:
        """The median first day of overflow, in the runs that have one."""
        days = self.overflow_days
        if days is None or not np.isfinite(days).any():
            return None
        return self.scenario.date_of(float(np.median(days[np.isfinite(days)])))

    def cell(self, column: str) -> Cell:
        """What a table shows for an outcome, or for `HOSPITALS`."""
        if column == HOSPITALS:
            return self._hospitals()
        if column == "social_cost":
            return Cell(self.amount(column), "lockdown days' worth")
        if column == "economic_cost" and any(phase.shield for phase in self.scenario.plan):
            return Cell(self.amount(column), "counts none for shielding")
        if column == "deaths" and self.deaths_to_come >= 1:
            lifted = any(each.code == "exit_wave" for each in self.warnings)
            when = "once lifted" if lifted else "in the next year"
            return Cell(self.amount(column), f"{count(self.deaths_to_come, 2)} more {when}", True)
        return Cell(self.amount(column))

    def _hospitals(self) -> Cell:
        days, chance = self.overflow_days, self.overflow_chance
        if days is None or chance is None:
            return Cell("Unknown", "no figures for beds")
        if chance < WORTH_SAYING:
            return Cell("No overflow", how_often(~np.isfinite(days)) if chance else "")
        often = f", {how_often(np.isfinite(days))}" if chance < 1 else ""
        verdict = "Overflow" if chance >= 0.5 else "May overflow"
        return Cell(verdict, f"from {self.overflow_date:%b %Y}{often}", True)

    def row(self, name: str, columns: list[str], **extras: Any) -> dict[str, Any]:
        """A row for `assets/options.js`. `extras` may give its mark, step, kind or words."""
        return {
            "name": name,
            "words": self.words,
            "cells": [self.cell(column) for column in columns],
            "policy": policy_of(self.scenario),
        } | extras

    def as_json(self, measures: list[str]) -> dict[str, Any]:
        """Its mean outcomes, its deaths still to come and its overflow, unrounded."""
        names = {"social_cost": "social_cost_days"}
        overflow = {
            "chance": self.overflow_chance,
            "date": self.overflow_date and str(self.overflow_date),
        }
        return {
            **{names.get(name, name): self.mean(name) for name in measures},
            "deaths_to_come": self.deaths_to_come,
            "overflow": None if self.overflow_days is None else overflow,
        }


def subject_of(scenario: Scenario, pack: Pack) -> str:
    """The place and the disease, for a heading, such as "England: COVID-19 in 2020"."""
    year = " in 2020" * (scenario.baseline in SHIPPED)
    return f"{pack.title}: {scenario_disease_name(scenario, pack)}{year}"


def last_scored_day(scenario: Scenario) -> date:
    """The day up to which a policy's harms and costs count."""
    return scenario.date_of(scenario.as_scored().days - 1)


def headings(scenario: Scenario, columns: list[str]) -> list[Cell]:
    """Each column's title, with the day up to which it counts."""
    titles = {name: each.title for name, each in MEASURES.items()}
    titles |= {HOSPITALS: "Hospitals", "social_cost": "Contact given up"}
    period = f"to {short_date(last_scored_day(scenario))}"
    return [Cell(titles[column], period) for column in columns]


def longer_than_explore(scenario: Scenario) -> str:
    """Why these figures are not those that Explore and Compare give for the same policy."""
    added = baseline_of(scenario.as_scored()).imports > baseline_of(scenario).imports
    return (
        f"Figures count from {spoken(scenario.start)} to {spoken(last_scored_day(scenario))}, with"
        f" each policy's last rules held{' and one imported case a day' * added}. That is a year"
        " longer than on Explore and Compare, so totals can be larger here."
    )


def change_in_words(new: Standing, old: Standing, measure: str) -> str:
    """Such as "38,000 fewer deaths", or "£4 billion more output lost"."""
    change = new.mean(measure) - old.mean(measure)
    noun = {
        "economic_cost": "output lost",
        "social_cost": "contact given up",
    }.get(measure, MEASURES[measure].noun)
    if new.amount(measure) == old.amount(measure):
        return f"about the same {'number of deaths' if measure == 'deaths' else noun}"
    size = new.amount(measure, abs(change))
    if measure == "social_cost":
        return f"{size} {'more' if change > 0 else 'fewer'} lockdown days' worth of {noun}"
    less = "less" if measure == "economic_cost" else "fewer"
    return f"{size} {'more' if change > 0 else less} {noun}"
