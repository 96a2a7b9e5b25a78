"""Running totals that start again from nothing, as a year's or a season's does."""

from datetime import date

import numpy as np

from data.reading.records import Reports
from model.numerics.arrays import Flags, Floats, Ints

SHARP_FALL = 0.05  # A correction to a running total is seldom a larger share of it.
_FEWEST_RISES, _FEWEST_DAYS = 4, 21  # Of the climb before a reset
_SEASON_DAYS = 300  # After so long a climb, a drop needs nothing later to bear it out.
_NEAR = 3  # The reports on each side of a drop that show the usual rise
_SMALL = 20  # A total under this may start again without falling.


def resets_in(reports: Reports) -> Flags:
    """[report, area]: the first report after each time that a running total starts again."""
    values, found = reports.values, np.zeros(reports.values.shape, bool)
    known = [np.flatnonzero(~np.isnan(area)) for area in values.T]
    for area, rows in enumerate(known):
        found[rows[_resets(reports.days[rows], values[rows, area])], area] = True
    # An area with too few counts to show its own reset follows those that have most of them.
    sizes = np.nan_to_num(values).max(axis=0)
    for report in np.flatnonzero(found @ sizes > sizes.sum() / 2):
        near = np.abs(reports.days - reports.days[report]) < _FEWEST_DAYS
        for area in np.flatnonzero(~found[near].any(axis=0)).tolist():
            rows = known[area]
            if 0 < (at := np.searchsorted(rows, report)) < len(rows):
                before, after = values[rows[at - 1 : at + 1], area]
                found[rows[at], area] = after < (1 - SHARP_FALL) * before or before < _SMALL
    return found


def _resets(days: Ints, totals: Floats) -> list[int]:
    """The positions at which one area's total drops by over half, between two steady climbs."""
    change = np.diff(totals, prepend=totals[:1])
    falls = np.flatnonzero(change < -SHARP_FALL * np.abs(totals - change))
    edges, rises = np.r_[0, falls, len(totals)], np.cumsum(change > 0)
    has_climbed = rises[falls] - rises[edges[:-2]] >= _FEWEST_RISES
    found = []
    for fall in np.flatnonzero(has_climbed & (totals[falls] < totals[falls - 1] / 2)):
        start, at, end = edges[fall : fall + 3].tolist()
        before, after = change[start + 1 : at], change[at + 1 : end]
        usual, next_rise = before[-_NEAR:].max(), after[:_NEAR].max(initial=0)
        periods = (days[at] - days[at - 1]) / np.median(np.diff(days[start:at]))
        # A missed report is followed by a leap back, and a revision leaves many periods' counts.
        is_dip = next_rise > max(3 * usual, 0.8 * totals[at - 1])
        is_revision = totals[at] > 5 * max(periods, 1) * max(usual, next_rise, 1)
        climb, day = days[at] - days[start], date.fromordinal(days[at])
        is_due = climb >= _SEASON_DAYS or (day + date.resolution * 7).timetuple().tm_yday <= 21
        goes_on = np.count_nonzero(after > 0) >= 2 or (is_due and end == len(totals))
        if climb >= _FEWEST_DAYS and goes_on and not is_dip and not is_revision:
            found.append(at)
    return found


def carried_over(reports: Reports, resets: Flags) -> Reports:
    """The reports as one unbroken running total, with what was counted before each reset added."""
    values = reports.values.copy()
    for report, area in np.argwhere(resets):
        earlier = reports.values[:report, area]
        values[report:, area] += earlier[~np.isnan(earlier)][-1]
    return reports._replace(values=values)
