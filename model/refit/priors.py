"""A fit's priors, once its premises and the kinds of count that it has are known."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from model.health.pathogens import PATHOGENS
from model.numerics.arrays import Floats
from model.refit import random_walks as walks
from model.refit.curvature import Curvature
from model.refit.random_walks import CONTACTS, HOSPITAL, REPORTING, SEVERITY
from model.scenario.premises import Premises

# For a disease that is named. All are standard deviations of logarithms but the share reported.
_R0, _DEATHS_PER_PATIENT, _LEAST_SEVERITY = 0.5, 0.4, 0.25
_SHARE_REPORTED = 0.1
_STEP_AT_A_MEASURE, _DOUBT_WHILE_RISING = 0.3, 0.3


class Priors(NamedTuple):
    """The priors of the random walks' steps, as [walk, week, shared and then each group]."""

    spread: Floats
    degrees: Floats
    # Whether a named disease gives the centres. Its risk of death then moves with that of
    # admission, since both fall if more were infected than it seems.
    is_named: bool = False
    milder: float = 0.0  # Added to the centres of both risks
    expected: Floats = np.zeros(1)  # [week]: added to the centre of contacts, for stated measures

    def levels(self, steps: Floats) -> Floats:
        """The walks' values [..., walk, week, group]."""
        levels = walks.levels(steps)
        weeks = np.minimum(np.arange(levels.shape[-2]), len(self.expected) - 1)
        levels[..., CONTACTS, :, :] += self.expected[weeks, None]
        if self.is_named:
            centres = [walk.centre for walk in walks.RANDOM_WALK_PRIORS]
            levels[..., HOSPITAL, :, :] += self.milder - centres[HOSPITAL]
            levels[..., SEVERITY, :, :] += self.milder + steps[..., HOSPITAL, :1, :1]
            levels[..., REPORTING, :, :] += np.log(_SHARE_REPORTED) - centres[REPORTING]
        return levels


def _milder(premises: Premises) -> float:
    """The logarithm of what stated immunity is expected to leave of the risks of those still infected.

    Vaccines and past infection protect against severe illness better than against infection. So
    where many are immune, the rest are partly protected. The guess is the share of adults who are
    not immune, against the preset's own. Risks that the user gives stand as they are.
    """
    choice = premises.disease
    if choice is None or choice.hospital_risk or choice.death_risk:
        return 0.0
    left = (1 - np.array(premises.immune_shares)) / (1 - np.array(PATHOGENS[choice.preset].immune))
    return min(float(np.log(left[1:].max())), 0.0)


def priors_for(
    premises: Premises,
    dates: tuple[date, date],
    shape: tuple[int, int],
    counted: Collection[int | None],
) -> Priors:
    """The priors for (weeks, groups) between `dates`. `counted` has the walks that some count scales,
    and None if there is a survey.
    """
    (start, end), spread = dates, walks.prior_spread(*shape)
    degrees = np.full_like(spread, walks.DEGREES_OF_FREEDOM)
    anchors, milder = {}, _milder(premises)
    if pathogen := premises.pathogen:
        spread[CONTACTS, 0, 0], spread[SEVERITY, 0, 0] = _R0, _DEATHS_PER_PATIENT
        # The preset's own risks stay within the 90% interval, however many are immune.
        doubt = np.hypot(np.log(pathogen.ranges.severity[1]), milder) / ndtri(0.95)
        anchors[HOSPITAL] = max(doubt, _LEAST_SEVERITY)
        if not (HOSPITAL in counted and SEVERITY in counted):
            anchors[SEVERITY] = _DEATHS_PER_PATIENT
        if set(counted) == {REPORTING}:
            anchors[REPORTING] = walks.ANCHORS[REPORTING]
    elif None not in counted:
        first = next(walk for walk in walks.ANCHORS if walk in counted)
        anchors[first] = walks.ANCHORS[first]
    for walk, width in anchors.items():
        spread[walk, 0, 0], degrees[walk, 0, 0] = width, walks.AS_GOOD_AS_NORMAL
    for week in premises.weeks_of_change(start, end):
        if 0 < week < shape[0]:
            spread[CONTACTS, week, 0] = _STEP_AT_A_MEASURE
    return Priors(spread, degrees, pathogen is not None, milder)


def more_doubt(spread: Floats, curvature: Curvature) -> Floats:
    """A change in severity, and in all else to suit, that widens its posterior up to its prior.

    A fit reads a slowing as people running out, and so as a sign of how many were infected.
    Before the peak it may as well be the first town's wave ending, or imports counting for less.
    """
    unit = np.zeros_like(spread)
    unit[HOSPITAL, 0, 0] = 1
    covariance = curvature.solve(unit[spread > 0])
    variance = float(covariance @ unit[spread > 0])
    added = min((_DOUBT_WHILE_RISING / spread[HOSPITAL, 0, 0]) ** 2, max(1 - variance, 0))
    return np.asarray(covariance / variance * np.sqrt(added))
