"""When patients outnumber beds, in the nation and in each health region."""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from model.numerics.estimate import Estimate, estimate
from model.regional.inputs import capacity
from model.regional.inputs.capacity import BEDS, capacity_of, nation_first
from model.regional.outputs.result import NATION
from service.presentation.overflow import overflow_in_words as overflow_in_words
from service.presentation.overflow import strain_of
from service.presentation.run import Run


class Pressure(NamedTuple):
    """How one place's patients stand against its beds."""

    place: str
    capacity: int | None  # None where the pack does not say
    peak: float  # Of the mean curve. With ranges, which flatten that, the mean of the runs' peaks.
    chance_over: float
    first_day_over: date | None  # The median run's
    days_over: Estimate


def pressures(run: Run, beds: str) -> list[Pressure]:
    """The pressure on beds in the nation, then in each health region. `beds` is in_hospital or in_icu."""
    kind, country = BEDS.index(beds), run.pack.country
    capacities = nation_first(capacity_of(run.scenario, country))[:, kind].tolist()
    peaks = run.result.beds[:, kind].max(axis=1)
    if run.scenario.intervals:
        peaks = strain_of(run).most[..., kind].mean(axis=0)
    found = []
    for place, name in enumerate((run.pack.title, *country.health_region_names)):
        first_days, days = run.result.overflow[:, :, place, kind].T
        first = np.sort(first_days)[(len(first_days) - 1) // 2]
        found.append(
            Pressure(
                place=name,
                capacity=None if math.isnan(capacities[place]) else int(capacities[place]),
                peak=float(peaks[place]),
                chance_over=float((days > 0).mean()),
                first_day_over=run.scenario.date_of(first) if math.isfinite(first) else None,
                days_over=estimate(days),
            )
        )
    return found


def first_day_judged(run: Run) -> int:
    """The first day for which the plan is to blame, or day 0 where there is no past."""
    return capacity.first_day_judged(run.scenario)


def chances_over(run: Run, beds: str) -> list[float]:
    """The share of runs that are over capacity under the plan: the nation, then each health region."""
    first_days = strain_of(run).first_day_over[..., BEDS.index(beds)]
    chances: list[float] = np.isfinite(first_days).mean(axis=0).tolist()
    return chances


def over_capacity(run: Run, beds: str) -> list[str]:
    """The health regions that are over capacity under the plan in half of the runs or more."""
    chances = zip(run.pack.country.health_region_names, chances_over(run, beds)[1:], strict=True)
    return [name for name, chance in chances if chance >= 0.5]


def most_patients(run: Run, beds: str) -> Estimate:
    """The most patients in the nation at once, under the plan.

    Each run's own peak counts. They fall on different days, so the mean curve's peak is lower.
    """
    return estimate(strain_of(run).most_since[:, NATION, BEDS.index(beds)])


def overfilled(run: Run, beds: str) -> int:
    """The number of health regions that are over capacity under the plan."""
    return len(over_capacity(run, beds))


def has_capacity(run: Run, beds: str) -> bool:
    """Whether the nation's number of such beds is known."""
    return pressures(run, beds)[0].capacity is not None
