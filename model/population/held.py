"""What normal life and lockdown mean on a fit, from what its user said held and when.

A fit says what transmission was. It knows normal life only if some of its weeks had no measures,
and a lockdown only if there was one.
"""

from datetime import date, timedelta
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from model.numerics.arrays import Flags, Floats

if TYPE_CHECKING:
    from model.scenario.premises import AtEnd, Premises

LOCKDOWN_WEEKS = 4
ASSUMED_LOCKDOWN = 0.25  # The share of contacts that one leaves, as England's first did
MOST_UNDER_MEASURES = 0.8  # Of normal contacts, where nothing shows what normal is
AS_LOW_AS_LOCKDOWN = np.log(1.1)
# Unless told, contacts pass for normal life from these shares of the disease's R₀. The bar is lower
# if they never changed, since measures come and go.
_LEAST_IF_STEADY, _LEAST_IF_CHANGING, _STEADY = 0.6, 0.8, np.log(1.25)

# Stated: the last week, or those before any measures. Guessed: the last week of a steady fit, or
# the highest. Assumed: the disease's own R₀, or somewhat more than at the end.
NormalFrom = Literal["end", "before", "steady", "highest", "disease", "above_end"]


class Held(NamedTuple):
    """A fit's normal life and lockdown, as [draw, group] like a week of its contacts.

    Flags are for each fitted day, and then for all the days after.
    """

    normal: Floats
    lockdown: Floats
    normal_from: NormalFrom
    saw_lockdown: bool
    at_end: "AtEnd | None"
    locked: Flags
    restricted: Flags  # The days with measures, which are the only ones to have a cost

    @property
    def follows_end(self) -> bool:
        """Whether normal life is reckoned from the last week, and so has its regional pattern."""
        return self.normal_from not in ("before", "highest")


def held_in(contacts: Floats, start: date, end: date, premises: "Premises") -> Held:
    """What held over `contacts` [draw, week, group], which are 0 at the disease's own R₀."""
    dates = [start + timedelta(day) for day in range((end - start).days + 1)]
    at_end, national = premises.held_on(end), contacts[0].mean(axis=1)
    week = np.arange(len(dates)) // 7
    locked = np.array([premises.locked_on(day) for day in dates])
    if at_end == "lockdown" and not locked[-1]:
        looser = np.flatnonzero(national - national[-1] >= AS_LOW_AS_LOCKDOWN)
        locked |= week > looser.max(initial=-1)
    since = premises.measures_from or (start if at_end in ("measures", "lockdown") else date.max)
    begun = np.array([day >= since for day in dates])
    locked &= begun | (premises.measures_from is None)
    normal, normal_from = _normal(contacts, at_end, (since - start).days // 7, premises)
    if at_end == "lockdown":
        lockdown = contacts[:, -1]
    elif locked.any():
        days = np.bincount(week, locked)
        lockdown = contacts[:, days == days.max()].mean(axis=1)
    else:
        lowest = np.minimum(contacts[:, lowest_weeks(national)].mean(axis=1), contacts[:, -1])
        lockdown = np.minimum(normal + np.log(ASSUMED_LOCKDOWN), lowest)
    return Held(
        normal,
        lockdown,
        normal_from,
        bool(locked.any()),
        at_end,
        np.r_[locked, at_end == "lockdown"],
        np.r_[locked | begun, at_end in ("measures", "lockdown")],
    )


def lowest_weeks(national: Floats) -> slice:
    """The four weeks in a row with least contact."""
    span = min(LOCKDOWN_WEEKS, len(national))
    first = int(np.convolve(national, np.ones(span), "valid").argmin())
    return slice(first, first + span)


def _normal(
    contacts: Floats, at_end: "AtEnd | None", weeks_before: int, premises: "Premises"
) -> tuple[Floats, NormalFrom]:
    national, last = contacts[0].mean(axis=1), contacts[:, -1]
    if at_end == "normal":
        return last, "end"
    if premises.measures_from and weeks_before > 0:
        return contacts[:, :weeks_before].mean(axis=1), "before"
    is_steady = np.ptp(national) < _STEADY and not (at_end or premises.lockdowns)
    if is_steady and national[-1] >= np.log(_LEAST_IF_STEADY):
        return last, "steady"
    least = national[-1] - (np.log(MOST_UNDER_MEASURES) if at_end else 0)
    # Measures that began before the counts leave no week of normal life in them.
    if national.max() >= max(np.log(_LEAST_IF_CHANGING), least) and not premises.measures_from:
        return contacts[:, national.argmax()], "highest"
    level = max(least, national.max(), 0)
    return last + level - national[-1], "above_end" if level > 0 else "disease"
