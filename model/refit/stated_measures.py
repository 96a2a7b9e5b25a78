"""What the measures that a user names are expected to do to contacts, before the counts say more.

Counts show a change only a week or two later. Without this, a lockdown that had just begun would be
fitted as doing nothing, and one that had just ended as normal life.
"""

from datetime import date, timedelta

import numpy as np

from model.health.growth import r_of_growth
from model.health.pathogens import PATHOGENS
from model.numerics.arrays import Floats
from model.population.held import ASSUMED_LOCKDOWN
from model.refit.evidence import Evidence, Series
from model.scenario.premises import Premises

# Shares of the contacts before. The first is a guess. The second is near England's later lockdowns.
UNDER_MEASURES, LOCKDOWN_AFTER_MEASURES = 0.75, 0.55
_LEAST_NORMAL = 0.7  # Of the disease's R₀


def expected_contacts(evidence: Evidence, counted: Series) -> Floats:
    """[week]: log contacts against the first week's. The last week has the last day's, which hold."""
    premises = evidence.premises or Premises()
    days = [evidence.start + timedelta(day) for day in range(evidence.days)]
    since = premises.measures_from
    if since is None and premises.lockdowns:
        first = min(each.start for each in premises.lockdowns)
        since = first if _grew_freely(evidence, counted, first) else date.min
    share = before_lockdown = 1.0
    shares: list[float] = []
    for day in days:
        is_locked, was_locked = premises.locked_on(day), premises.locked_on(day - timedelta(1))
        if is_locked and not (was_locked and shares):
            is_first = day == since or (not shares and since != date.min)
            before_lockdown = UNDER_MEASURES if is_first else share
            share *= ASSUMED_LOCKDOWN if is_first else LOCKDOWN_AFTER_MEASURES
        elif was_locked and not is_locked and shares:
            is_last = all(each.start < day for each in premises.lockdowns)
            share = 1.0 if is_last and premises.at_end == "normal" else before_lockdown
        elif day == since and shares:
            share = UNDER_MEASURES
        shares.append(share)
    week = np.arange(len(days)) // 7
    means = np.bincount(week, shares) / np.bincount(week)
    return np.asarray(np.log(np.r_[means[:-1], shares[-1]] / means[0]))


def _grew_freely(evidence: Evidence, counted: Series, until: date) -> bool:
    """Whether the counts of the weeks before a date grew about as fast as they would in normal life."""
    premises = evidence.premises or Premises()
    disease = premises.pathogen or PATHOGENS["covid-ancestral"]
    is_before = ~counted.windows[:, max((until - evidence.start).days + 7, 0) :].any(axis=1)
    weekly = np.nansum(counted.counts[is_before], axis=1)[-3:]
    if len(weekly) < 3 or not weekly.all():
        return True  # An outbreak that new has seldom had measures.
    r = r_of_growth(np.log(weekly[-1] / weekly[0]) / 14, disease)
    return bool(r >= _LEAST_NORMAL * disease.r0 * (1 - np.mean(premises.immune_shares)))
