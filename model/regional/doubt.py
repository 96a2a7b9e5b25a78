"""What differs from run to run on a fitted baseline, apart from chance."""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.country import Country
from model.history import History
from model.regional.schedule import Schedule
from model.simd import padded


class Doubt(NamedTuple):
    """Factors for one draw from the posterior. They are empty for a baseline that is not a fit."""

    contacts: Floats  # [stage, region], on the best fit's
    severity: Floats  # [stage, region], on the disease's risk of death
    hospital: Floats  # [region], on the best fit's risk of admission


def no_doubt() -> Doubt:
    empty = np.zeros((0, 0), np.float32)
    return Doubt(empty, empty, empty.ravel())


def doubt_of(history: History, country: Country, schedule: Schedule, draw: int) -> Doubt:
    group, week, leaning = country.health_region_of, schedule.week, schedule.leaning
    weekly = np.exp(history.contacts[draw] - history.contacts[0])[week][:, group]
    ends = np.subtract(history.normal_and_lockdown(draw), history.normal_and_lockdown(0))
    normal, lockdown = np.exp(ends)[:, group]
    factors = (
        np.where(np.isnan(leaning), weekly, leaning * normal + (1 - leaning) * lockdown),
        np.exp(history.severity_trend[draw, week, None] + history.severity[draw, group]),
        np.exp(history.hospital[draw] - history.hospital[0])[group],
    )
    return Doubt(*(padded(each, np.float32) for each in factors))
