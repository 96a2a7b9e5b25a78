"""The part of a fit's file that says how well it follows the counts, and that in plain words."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from model.calendar import spoken
from model.population.history import TOLERANCE, History

if TYPE_CHECKING:
    from model.refit.first_format import Drift

Name = Annotated[str, Field(max_length=200)]
Measure = Literal["cases", "deaths", "admissions", "in_hospital", "in_icu"]
_WORDS = {"in_hospital": "patients in hospital", "in_icu": "patients in ICU"}
_MOST_NAMED = 3


class Part(BaseModel):
    """A part of a fit's file, which allows no unknown field and no infinite number."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Misfit(Part):
    """How far the median run is from a series, as shares of what was counted."""

    weekly: float  # The median week's, without its sign
    total: float


class Miss(Part):
    """A series that the median run does not follow, in its whole weeks with enough to judge by."""

    measure: Measure
    place: int = Field(ge=0)  # A health region, or one past them for all that was counted
    weeks: int = Field(ge=1)  # Out by more than the tolerance
    of: int = Field(ge=1)
    worst_week: date  # Its last day
    ratio: float = Field(ge=0)  # The runs' count in that week, over the true one


class Quality(Part):
    """How well a fit follows its counts. Lists are by health region, and then for the nation."""

    errors: dict[Measure, list[Misfit | None]]
    infected: list[float]  # The share of people, by the last day
    local_measure: Name | None
    surveys: bool
    misses: list[Miss] = []
    incomplete_days: int = Field(0, ge=0, le=770)  # The last ones, whose counts seem still to come


def describe_misses(misses: Sequence[Miss], health_regions: Sequence[str]) -> str:
    """Sentences on the series that a fit misses, the worst first. Empty if there are none."""
    if not misses:
        return ""

    def series(miss: Miss) -> str:
        where = f" in {health_regions[miss.place]}" if miss.place < len(health_regions) else ""
        return _WORDS.get(miss.measure, miss.measure) + where

    worst, *others = sorted(
        misses,
        key=lambda miss: (miss.place < len(health_regions), -abs(np.log(max(miss.ratio, 1e-3)))),
    )
    text = (
        f"The runs miss the counts of {series(worst)} by more than {TOLERANCE:.0%} in"
        f" {worst.weeks} of {worst.of} weeks, and are {_gap(worst.ratio)} in the week to"
        f" {spoken(worst.worst_week)}."
    )
    if not others:
        return text
    named = [f"{series(miss)} ({miss.weeks} of {miss.of} weeks)" for miss in others[:_MOST_NAMED]]
    if len(others) > _MOST_NAMED:
        named.append(f"{len(others) - _MOST_NAMED} more series")
    return f"{text} They also miss {', '.join(named)}."


def describe_first_format(history: History, quality: Quality, drift: "Drift | None") -> str:
    """What is known to be wrong with the runs of a version 1 fit. Empty if nothing is."""
    national = {name: each[-1].weekly for name, each in quality.errors.items() if each[-1]}
    worst = max(national, key=lambda name: national[name], default=None)
    if drift:
        fault = (
            f"{_WORDS.get(drift.measure, drift.measure)} in its runs are {_gap(drift.ratio)}, against"
            f" its own best fit, around {spoken(drift.week_ending)}"
        )
    elif "cases" in quality.errors and (capped := int((history.reporting == 0).sum())):
        fault = (
            f"its runs report too few cases in {capped} of {history.weeks} weeks, by an amount that"
            " it did not keep"
        )
    elif worst and national[worst] > TOLERANCE:
        fault = (
            f"its {_WORDS.get(worst, worst)} miss the counts by {national[worst]:.0%} in a typical"
            " week"
        )
    else:
        return ""
    return f"This fit was made by an earlier Wavebreak, and {fault}. Fit the counts again."


def _gap(ratio: float) -> str:
    if ratio >= 2:
        return f"{ratio:,.1f} times too high"
    return f"{abs(ratio - 1):.0%} too {'high' if ratio > 1 else 'low'}"
