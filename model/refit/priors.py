"""A fit's priors, once its premises and the kinds of count that it has are known."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from model.numerics.arrays import Floats
from model.refit import random_walks as walks
from model.refit.random_walks import CONTACTS, HOSPITAL, REPORTING, SEVERITY
from model.scenario.premises import Premises

# For a disease that is named. All are standard deviations of logarithms but the share reported.
_R0, _DEATHS_PER_PATIENT, _LEAST_SEVERITY = 0.5, 0.4, 0.25
_SHARE_REPORTED, _REPORTING_ALONE = 0.1, 0.7
_STEP_AT_A_MEASURE = 0.4


class Priors(NamedTuple):
    """The priors of the random walks' steps, as [walk, week, shared and then each group]."""

    spread: Floats
    degrees: Floats
    # Whether a named disease gives the centres. Its risk of death then moves with that of
    # admission, since both fall if more were infected than it seems.
    is_named: bool = False

    def levels(self, steps: Floats) -> Floats:
        """The walks' values [..., walk, week, group]."""
        levels = walks.levels(steps)
        if self.is_named:
            centres = [walk.centre for walk in walks.RANDOM_WALK_PRIORS]
            levels[..., HOSPITAL, :, :] -= centres[HOSPITAL]
            levels[..., SEVERITY, :, :] += steps[..., HOSPITAL, :1, :1]
            levels[..., REPORTING, :, :] += np.log(_SHARE_REPORTED) - centres[REPORTING]
        return levels


def priors_for(
    premises: Premises, start: date, shape: tuple[int, int], counted: Collection[int | None]
) -> Priors:
    """The priors for (weeks, groups) from `start`. `counted` has the walks that some count scales,
    and None if there is a survey.
    """
    spread = walks.prior_spread(*shape)
    degrees = np.full_like(spread, walks.DEGREES_OF_FREEDOM)
    anchors = {}
    if pathogen := premises.pathogen:
        spread[CONTACTS, 0, 0], spread[SEVERITY, 0, 0] = _R0, _DEATHS_PER_PATIENT
        doubt = np.log(pathogen.ranges.severity[1]) / ndtri(0.95)
        anchors[HOSPITAL] = max(doubt, _LEAST_SEVERITY)
        if not (HOSPITAL in counted and SEVERITY in counted):
            anchors[SEVERITY] = _DEATHS_PER_PATIENT
        if set(counted) == {REPORTING}:
            anchors[REPORTING] = _REPORTING_ALONE
    elif None not in counted:
        first = next(walk for walk in walks.ANCHORS if walk in counted)
        anchors[first] = walks.ANCHORS[first]
    for walk, width in anchors.items():
        spread[walk, 0, 0], degrees[walk, 0, 0] = width, walks.AS_GOOD_AS_NORMAL
    changes = [each.start for each in premises.lockdowns]
    changes += [each.end + timedelta(1) for each in premises.lockdowns if each.end < date.max]
    for day in filter(None, [*changes, premises.measures_from]):
        # A change in the middle of a week is shared between that week and the next.
        for week in {(day - start).days // 7, -((start - day).days // 7)}:
            if 0 < week < shape[0]:
                spread[CONTACTS, week, 0] = _STEP_AT_A_MEASURE
    return Priors(spread, degrees, pathogen is not None)
