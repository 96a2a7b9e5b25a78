"""The stretch of dates that a history is fitted to, and the counts within it."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Protocol

import numpy as np

from model.errors import InputError
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.tail import incomplete_days
from model.refit.evidence import BURN_IN_DAYS, Daily, Evidence, Survey
from model.scenario.premises import Premises

_LEAD_IN_DAYS = 14  # Those first counted were infected earlier.
_FALLEN = 0.8
_FIRST_OF_NOTE = 0.002  # Of a series' highest day. Before this, infections are mostly imported.


class DatedCounts(Protocol):
    """One measure's daily counts at each level of area, with NaN where they are unknown."""

    @property
    def first(self) -> date:
        """The date of day 0."""

    @property
    def by_region(self) -> Floats:
        """The regions' counts, as [day, region]."""

    @property
    def by_health_region(self) -> Floats:
        """The health regions' counts, as [day, health region]."""

    @property
    def national(self) -> Floats:
        """The nation's count on each day."""


def _between(values: Floats, first: date, start: date, days: int) -> Floats:
    index = np.arange(days) + (start - first).days
    inside = (index >= 0) & (index < len(values))
    window = np.full((days, *values.shape[1:]), np.nan)
    window[inside] = values[index[inside]]
    return window


def daily_totals(counts: DatedCounts) -> Floats:
    """Each day's total, from the level of area that has the most, or NaN if none has any."""
    levels = counts.by_region, counts.by_health_region, counts.national[:, None]
    known = np.any([np.isfinite(level).any(axis=1) for level in levels], axis=0)
    return np.where(known, np.max([np.nansum(level, axis=1) for level in levels], axis=0), np.nan)


def complete_days(measure: str, counts: DatedCounts) -> int:
    """How many days from its first a series has, less any last ones that are still being reported."""
    totals = daily_totals(counts)
    totals = totals[: np.flatnonzero(np.isfinite(totals)).max(initial=-1) + 1]
    if not len(totals):
        return 0
    # A week's count is spread evenly over its days.
    is_weekly = len(totals) >= 14 and not np.ptp(totals[-14:].reshape(2, 7), axis=1).any()
    whole = AreaCounts(measure, counts.first, totals[:, None], is_weekly=is_weekly)
    # A fast wave that nears its peak bends as late reports would bend it, and those are the days that
    # say most. So the counts must have fallen, and no more days go before their high than after it.
    last = np.nan_to_num(totals[::-1][: (short := incomplete_days(whole)) + 1])
    if last[0] >= _FALLEN * last.max():
        return len(totals)
    return len(totals) - min(short, 2 * int(last.argmax()))


def natural_dates(
    measures: Mapping[str, DatedCounts], notable: float = _FIRST_OF_NOTE
) -> tuple[date, date]:
    """A fit's default dates: from shortly before the counts are large enough to follow, to the last.

    A count is large enough once it passes the share `notable` of its series' highest day.
    """
    spans = []
    for counts in (each for name, each in measures.items() if name in BURN_IN_DAYS):
        totals = daily_totals(counts)
        if np.nansum(totals) > 0:
            large = np.flatnonzero(totals > notable * np.nanmax(totals))
            days = large[0] - _LEAD_IN_DAYS, np.flatnonzero(np.isfinite(totals))[-1]
            spans.append([counts.first + timedelta(int(day)) for day in days])
    if not spans:
        raise InputError("there are no cases, admissions, patients or deaths in this pack's areas")
    return min(first for first, _ in spans), max(last for _, last in spans)


def evidence_within(
    measures: Mapping[str, DatedCounts],
    surveys: Sequence[Survey],
    start: date | None,
    end: date | None,
    premises: Premises | None = None,
) -> Evidence:
    """The counts from `start` to `end`, with the surveys published by then.

    A date that is None comes from `natural_dates`, and the end is never after the last count.
    With `premises`, even if they state nothing, days that are still being reported are left out.
    """
    first, last = natural_dates(measures)
    end = min(end or last, last)
    if start is None:
        # Contacts move by the week, and counts cannot yet date the last change, so it begins one.
        changes = premises.changes(first, end) if premises else []
        start = first - timedelta((first - changes[-1]).days % 7 if changes else 0)
    if end <= start:
        raise InputError(f"the counts end on {end}, and so the fit must start before that")
    days = (end - start).days + 1
    counts = {
        name: Daily(
            *(
                _between(level, each.first, start, days)
                for level in (each.by_region, each.by_health_region, each.national)
            )
        )
        for name, each in measures.items()
        if name in BURN_IN_DAYS
    }
    if premises is None:
        return Evidence(start, days, counts, surveys).until(end)
    premises.check_dates(start, end)
    first_short = days
    for name, daily in counts.items():
        short = max((measures[name].first - start).days + complete_days(name, measures[name]), 0)
        if any(np.isfinite(level[short:]).any() for level in daily):
            first_short = min(first_short, short)
        for level in daily:
            level[short:] = np.nan
    surveys = surveys if premises.is_covid else ()
    return Evidence(start, days, counts, surveys, premises, days - first_short).until(end)
