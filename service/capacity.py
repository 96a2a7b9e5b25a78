"""When patients outnumber beds, in the nation and in each health region."""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from model.estimate import Estimate, estimate
from model.regional.capacity import BEDS, capacity_of, with_nation
from service.core import Run


class Pressure(NamedTuple):
    place: str
    capacity: int | None  # None where the pack does not say
    peak: float  # Of the mean over runs
    chance_over: float
    first_day_over: date | None  # The median run's
    days_over: Estimate


def pressures(run: Run, beds: str) -> list[Pressure]:
    """The nation first. `beds` is in_hospital or in_icu."""
    kind, country = BEDS.index(beds), run.pack.country
    capacities = with_nation(capacity_of(run.scenario, country))[:, kind].tolist()
    found = []
    for place, name in enumerate((run.pack.title, *country.health_region_names)):
        first_days, days = run.result.overflow[:, :, place, kind].T
        first = np.sort(first_days)[(len(first_days) - 1) // 2]
        found.append(
            Pressure(
                place=name,
                capacity=None if math.isnan(capacities[place]) else int(capacities[place]),
                peak=float(run.result.beds[place, kind].max()),
                chance_over=float((days > 0).mean()),
                first_day_over=run.scenario.date_of(first) if math.isfinite(first) else None,
                days_over=estimate(days),
            )
        )
    return found


def overfilled(run: Run, beds: str) -> int:
    """How many health regions are over capacity, on average, at some time under the plan."""
    kind, start = BEDS.index(beds), run.scenario.plan_start
    under_plan = run.result.beds[
        1:, kind, run.scenario.day_of(start) if start else run.scenario.days :
    ]
    capacity = capacity_of(run.scenario, run.pack.country)[:, kind]
    return int((under_plan.max(axis=1, initial=0) > capacity).sum())
