"""Daily counts as they were reported, made ready for a model: backlogs, gaps and weekdays."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import convolve1d, maximum_filter

from model.numerics.arrays import Flags, Floats, Ints
from model.outlook.counts import OCCUPANCY, AreaCounts

_LONGEST_CATCH_UP = 13  # Days
_TOO_MANY_TO_MISS = 8  # Counts expected on up to three days, which a zero cannot be by chance
_SPIKE = 2.5  # Times the highest day nearby
_LEAST_SHARE_KNOWN = 0.5  # Of the whole, for the other areas to be filled in
_PATTERN_PRIOR = 20  # Counts' worth
_SAME_WEEKDAY = np.arange(-28, 29) % 7 == 0


class Reports(NamedTuple):
    """Counts and what is known of their noise, each as [day, place]."""

    daily: Floats  # Never negative, with NaN where unknown
    weekday: Floats  # What the day of the week multiplies a count by
    dispersion: Floats  # The variance from day to day, as a multiple of a Poisson count's


def reports_of(counts: AreaCounts) -> Reports:
    """The mended counts, with their weekly pattern and their noise."""
    daily = mended(counts).daily
    return Reports(
        daily, np.ones_like(daily) if counts.is_weekly else _weekday(daily), dispersion(daily)
    )


def mended(counts: AreaCounts) -> AreaCounts:
    """The counts as R and the forecast both read them, without the faults of reporting."""
    if not len(counts.daily):
        return counts
    are_events = counts.measure not in OCCUPANCY
    daily = _with_missed_weeks_shared(counts) if counts.is_weekly and are_events else counts.daily
    daily = tidied(daily, catches_up=are_events and not counts.is_weekly)
    if is_sum_of_areas(counts.daily):
        daily[:, -1] = whole_of(daily[:, :-1])
    return counts._replace(daily=daily)


def _with_missed_weeks_shared(counts: AreaCounts) -> Floats:
    """A week with no report shares the next one's count, if that is nearer two weeks' worth than one."""
    daily, weekly = counts.daily.copy(), counts.weekly()
    earlier, before, missed, after = (weekly[start:][: len(weekly[3:])] for start in range(4))
    is_missed = ~(missed > 0) & (before >= 7 * _TOO_MANY_TO_MISS / 3) & (after > 0)
    for week, place in np.argwhere(is_missed):
        last, count = before[week, place], after[week, place]
        growth = np.sqrt(last / earlier[week, place]) if earlier[week, place] > 0 else 1.0
        if count > last * growth**2 * np.sqrt(1 + 1 / growth):
            start = len(daily) % 7 + 7 * (week + 2)
            daily[start : start + 14, place] = np.repeat([1, growth], 7) * count / (1 + growth) / 7
    return daily


def around(values: Floats | Flags, weights: Floats) -> Floats:
    """Weighted sums of the days around each day, with unknown days as 0."""
    return np.asarray(convolve1d(np.nan_to_num(values * 1.0), weights * 1.0, 0, mode="constant"))


def tidied(daily: Floats, catches_up: bool) -> Floats:
    """[day, place] with corrections and one-day backlogs unknown, and catch-ups spread back."""
    daily = _with_closed_days_as_zeros(daily) if catches_up else daily
    daily = _with_zeros_explained(
        np.where(np.isfinite(daily) & (daily >= 0), daily, np.nan), catches_up
    )
    nearby = np.isin(np.abs(np.arange(-14, 15)), (1, 2, 3, 7, 14))[:, None]
    usual = maximum_filter(np.nan_to_num(daily, nan=-1), footprint=nearby, mode="constant", cval=-1)
    is_spike = (usual >= 0) & (daily > _SPIKE * usual + 5 * np.sqrt(usual + 2))
    return np.where(is_spike, np.nan, daily)


def _with_closed_days_as_zeros(daily: Floats) -> Floats:
    """Short runs of blanks as zeros, in places where the next day's count makes up for them."""
    day, known = np.arange(len(daily))[:, None], np.isfinite(daily)
    before = np.maximum.accumulate(np.where(known, day, -len(daily) - 7))
    after = np.minimum.accumulate(np.where(known, day, 2 * len(daily) + 7)[::-1])[::-1]
    blanks = np.diff(before, axis=0, prepend=before[:1]) - 1  # Just before each known day
    is_plain, fortnight = known & (blanks == 0), np.ones(15)
    plain_days = around(is_plain, fortnight)
    level = around(np.where(is_plain, daily, 0), fortnight) / plain_days.clip(1)
    reopens = known & (blanks > 0) & (blanks < 7) & (plain_days > 0)
    counted = np.where(reopens, daily, 0).sum(axis=0)
    halfway = (reopens * level * (1 + blanks / 2)).sum(axis=0).clip(0)
    return np.where(
        ~known & (after - before <= 7) & (counted > halfway + 2 * halfway**0.5), 0, daily
    )


def _with_zeros_explained(daily: Floats, catches_up: bool) -> Floats:
    """Zeros that cannot be chance share the next count, or are unknown if none comes in time."""
    days = len(daily)
    day, is_zero = np.arange(days)[:, None], daily == 0
    # Each run of zeros is from `start` up to `end`, and the count on `end` belongs to it.
    last_count = np.maximum.accumulate(np.where(is_zero, -1, day))
    start = np.concatenate([np.zeros_like(last_count[:1]), last_count[:-1] + 1])
    end = np.minimum.accumulate(np.where(is_zero, days, day)[::-1])[::-1]
    length = end - start

    def on(values: Floats, when: Ints) -> Floats:
        return np.take_along_axis(values, when.clip(0, len(values) - 1), 0)

    def nearby(values: Floats | Flags) -> Floats:
        totals = np.pad(values.cumsum(axis=0), ((1, 0), (0, 0)))
        return np.asarray(on(totals, end + 7) - on(totals, start - 7))

    level = nearby(np.nan_to_num(daily)) / nearby(np.isfinite(daily)).clip(1)
    shared = np.where((end < days) & catches_up, on(daily, end), np.nan) / (length + 1)
    is_short = length <= _LONGEST_CATCH_UP
    is_late = is_short & (is_zero | catches_up) & (length.clip(0, 3) * level >= _TOO_MANY_TO_MISS)
    # A long run that begins or ends abruptly is a time when the place did not report.
    least = np.fmin(daily, np.fmin(np.roll(daily, 1, 0), np.roll(daily, -1, 0)))
    edge = np.fmax(on(least, start - 2), on(least, end + 1))
    is_silent = is_zero & ~is_short & (edge >= _TOO_MANY_TO_MISS)
    return np.where(is_silent, np.nan, np.where(is_late, shared, daily))


def is_sum_of_areas(daily: Floats) -> bool:
    """Whether the last place, wherever it is known, is the sum of the others."""
    known = daily[np.isfinite(daily[:, -1])]
    return daily.shape[1] > 1 and np.allclose(known[:, -1], np.nansum(known[:, :-1], axis=1))


def whole_of(by_area: Floats) -> Floats:
    """The sum of the areas, in which an unknown one keeps the share that it had when known."""
    by_area = by_area[:, np.isfinite(by_area).any(axis=0)]
    known, total = np.isfinite(by_area), np.nansum(by_area, axis=1)
    has_gaps = ~known.all(axis=0)
    is_counted, gaps = known.any(axis=1), ~known[:, has_gaps]
    counted = _fading(np.nan_to_num(by_area[:, has_gaps]))
    whole, share = total, np.ones(len(total))
    for _ in range(8 if has_gaps.any() else 0):
        shares = counted / _fading(whole[:, None] * ~gaps).clip(1e-300)
        share = 1 - (shares * gaps).sum(axis=1)
        whole = total / share.clip(0.05)
    return np.where(is_counted & (share >= _LEAST_SHARE_KNOWN), whole, np.nan)


def _fading(values: Floats) -> Floats:
    """Sums over all days, in which a day's weight falls by an eighth with each day's distance."""
    before, after = values.astype(float), values[::-1].astype(float)
    for day in range(1, len(values)):
        before[day] += before[day - 1] * 7 / 8
        after[day] += after[day - 1] * 7 / 8
    return np.asarray(before + after[::-1] - values)


def _weekday(daily: Floats) -> Floats:
    """From the four weeks on either side. An area with few counts takes the whole's pattern."""
    known, week = np.isfinite(daily), np.ones(7)
    level = around(daily, week) / around(known, week).clip(1)
    known[:3] = known[-3:] = False  # Their weeks are lopsided, so growth would pass for a pattern.
    seen, expected = (around(np.where(known, each, 0), _SAME_WEEKDAY) for each in (daily, level))
    whole = (seen[:, -1:] + _PATTERN_PRIOR) / (expected[:, -1:] + _PATTERN_PRIOR)
    return np.asarray((seen + _PATTERN_PRIOR * whole) / (expected + _PATTERN_PRIOR))


def dispersion(daily: Floats) -> Floats:
    """[day, place]: the variance of the counts nearby, as a multiple of a Poisson count's.

    It is read from the change in each day's ratio to a week before, which neither steady growth
    nor the day of the week can move.
    """
    logs, variances = np.log(daily + 0.5), 1 / (daily + 0.5)
    change = logs[8:] - logs[7:-1] - logs[1:-7] + logs[:-8]
    chance = variances[8:] + variances[7:-1] + variances[1:-7] + variances[:-8]
    squares = np.full(daily.shape, np.nan)
    squares[4 : 4 + len(change)] = change**2 / chance
    weights = np.bartlett(43)
    mean = around(squares, weights) / around(np.isfinite(squares), weights).clip(1e-9)
    return np.asarray(mean.clip(1))
