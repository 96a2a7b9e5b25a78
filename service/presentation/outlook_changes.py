"""How the counts themselves have lately changed, where that tells against R."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np

from model.calendar import spoken
from model.outlook.counts import AreaCounts
from model.outlook.outlook import STALE_DAYS, Outlook
from model.outlook.watch import LIKELY
from service.presentation.warnings import Caution

_CLEAR = math.log(1.15)  # The least change between fortnights that is worth explaining
_CLEAR_ERRORS = 3  # It must also be so many Poisson standard errors.
_OF_THE_CHANGE = 0.5  # The share of the cases' change, in logarithms, that tests must match


def contrary_weeks(outlook: Outlook) -> dict[int, str]:
    """The places whose last week went against their likely direction, as "down 5%" or "up 8%"."""
    weeks, chance = outlook.main.mended.weekly()[-2:], outlook.reproduction.chance_growing
    if len(weeks) < 2:
        return {}
    before, last = weeks.clip(0).round(6)
    against = ((chance >= LIKELY) & (last < before)) | ((chance <= 1 - LIKELY) & (last > before))
    return {at: _change(before[at], last[at]) for at in np.flatnonzero(against).tolist()}


def _change(before: float, after: float) -> str:
    if not before:
        return "up from none"
    share = abs(after / before - 1)
    return f"{'up' if after > before else 'down'} {f'{share:.0%}' if share > 0.005 else 'slightly'}"


def rests_on_cases(outlook: Outlook) -> bool:
    """Whether R rests on counts that the file or the user calls cases."""
    return outlook.main.series.measure == "cases" and not outlook.observations.is_unnamed


def testing_warnings(outlook: Outlook) -> Iterator[Caution]:
    """The signs in a file that its cases follow testing: tests move with them, or admissions do not."""
    if not rests_on_cases(outlook) or outlook.reproduction.withheld[-1]:
        return
    cases, tests = outlook.main.mended, outlook.observations.tests
    if tests and (found := _compared(cases, tests, "tests")) and found[0] >= _OF_THE_CHANGE:
        yield Caution(
            "testing_changed", f"{found[1]} R and the forecast may follow testing, not spread."
        )
    admitted = next((a for a in outlook.forecasts if a.series.measure == "admissions"), None)
    found = admitted and _compared(cases, admitted.mended, "hospital admissions", is_noisy=True)
    if found and found[0] < 0:
        yield Caution(
            "admissions_disagree",
            f"{found[1]} Admissions turn later, but testing may have changed: compare the R that"
            " rests on admissions.",
        )


def _compared(
    cases: AreaCounts, other: AreaCounts, noun: str, is_noisy: bool = False
) -> tuple[float, str] | None:
    """The other's change as a share of the cases' clear change, and a sentence that gives both."""
    end = min(cases.last, other.last)
    if (cases.last - end).days > STALE_DAYS:
        return None
    mine, theirs = _fortnights(cases, end), _fortnights(other, end)
    if not mine or not theirs or not _is_clear(*mine) or (is_noisy and not _is_clear(*theirs)):
        return None
    return math.log(theirs[1] / theirs[0]) / math.log(mine[1] / mine[0]), (
        f"In the fortnight to {spoken(end)}, cases were {_change(*mine)} on the one before, and"
        f" {noun} were {_change(*theirs)}."
    )


def _fortnights(counts: AreaCounts, end: date) -> tuple[float, float] | None:
    """The whole's totals in the two fortnights to `end`, or None unless both are above 0."""
    weeks = counts.until(end).weekly()[-4:, -1]
    before, last = float(weeks[:2].sum()), float(weeks[2:].sum())
    return (before, last) if len(weeks) == 4 and before > 0 and last > 0 else None


def _is_clear(before: float, after: float) -> bool:
    error = math.sqrt(1 / before + 1 / after)
    return abs(math.log(after / before)) >= max(_CLEAR, _CLEAR_ERRORS * error)
