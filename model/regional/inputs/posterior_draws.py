"""What differs from run to run on a fitted baseline, apart from chance."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from model.numerics.arrays import Floats, padded
from model.population.country import Country
from model.population.history import MOST_REPORTING, History
from model.population.wander import WANDER_WEEKS

if TYPE_CHECKING:
    from model.regional.inputs.schedule import Schedule


class PosteriorDraw(NamedTuple):
    """Factors for one draw from the posterior. They are empty for a baseline that is not a fit."""

    contacts: Floats  # [stage, region], on the best fit's
    severity: Floats  # [stage, region], on the disease's risk of death
    hospital: Floats  # [region], on the best fit's risk of admission
    reporting: Floats = np.zeros((0, 0), np.float32)  # [stage, region], on the schedule's
    paths: Floats = np.zeros((0, 0, 0), np.float32)  # [stage, path, region], on top of `hospital`


def no_posterior_draw() -> PosteriorDraw:
    """The empty draw of a baseline that is not a fit."""
    empty = np.zeros((0, 0), np.float32)
    return PosteriorDraw(empty, empty, empty.ravel())


def posterior_draw_of(
    history: History, country: Country, schedule: "Schedule", draw: int, reporting_days: int = 0
) -> PosteriorDraw:
    """One draw's factors. The schedule has the fit's own reporting for `reporting_days`."""
    group, week, leaning = country.health_region_of, schedule.week, schedule.leaning
    weekly = np.exp(history.contacts[draw] - history.contacts[0])[week][:, group]
    ends = np.subtract(history.normal_and_lockdown(draw), history.normal_and_lockdown(0))
    normal, lockdown = np.exp(ends)[:, group]
    reporting = np.ones((len(week), len(group)))
    if history.local_reporting is not None:
        stages = np.unique(schedule.stage_of_day[:reporting_days])
        local, most = history.local_reporting[draw], MOST_REPORTING - history.reporting[:, None]
        reporting[stages] = np.exp(np.minimum(local[week[stages]], most[week[stages]]))[:, group]
    trend = history.path_trend
    contacts = np.where(np.isnan(leaning), weekly, leaning * normal + (1 - leaning) * lockdown)
    # People drift under any plan. Were it only without one, a plan would seem to remove that doubt.
    first_days = np.searchsorted(schedule.stage_of_day, np.arange(len(week)))
    ahead = (first_days // 7 + 1 - history.weeks).clip(0, WANDER_WEEKS)
    factors = (
        contacts * np.exp(history.contacts_ahead[draw, ahead, None]),
        np.exp(history.severity_trend[draw, week, None] + history.severity[draw, group]),
        np.exp(history.hospital[draw] - history.hospital[0])[group],
        reporting,
        np.ones((0, 0, len(group))) if trend is None else np.exp(trend[week])[..., group],
    )
    return PosteriorDraw(*(padded(each, np.float32) for each in factors))
