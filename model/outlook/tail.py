"""The newest days of a series, whose reports are still to come.

The log counts of the last six weeks are a weekly pattern, a smooth curve and noise. They have a
tail if they are far likelier with one of a range of reporting delays than with none, or with a real
turn in the outbreak.
"""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import gammainc, logsumexp

from model.numerics.arrays import Floats, Ints
from model.outlook.counts import OCCUPANCY, AreaCounts
from model.outlook.reports import around, is_sum_of_areas, tidied, whole_of

_DAYS, _FEWEST_DAYS = 42, 14
_ODDS = 20  # By which a tail must be the likelier
_COMPLETE = 0.95  # The share reported, from which a day is kept
_MOST_ON_LAST_DAY = 0.8  # A slighter tail cannot be told from noise.
_LONGEST = 21  # Days
_NOISES = np.geomspace(0.02, 0.64, 11)  # Standard deviations of a day's log count, beyond chance
_BENDS = np.geomspace(0.002, 0.032, 5)  # And of a day's change in the growth rate
_ROUGHER = 3  # How many times as noisy the last week may be, as when it has a holiday


def _completeness() -> Floats:
    """[delay, days before the last]: the share reported, under each delay that is considered."""
    ages = np.arange(_DAYS) + 1
    curves = np.array(
        [
            at_once + (1 - at_once) * gammainc(shape, ages * shape / mean)
            for at_once in (0, 0.3, 0.6)
            for shape in (1, 2, 4, 8)
            for mean in np.geomspace(0.5, 10, 24)
        ]
    )
    return np.asarray(curves[curves[:, 0] <= _MOST_ON_LAST_DAY].clip(1e-3))


def _turns(newest_first: Floats) -> Floats:
    """[turn, days before the last]: what is left of a rising curve by a real peak or a lockdown.

    The faster an outbreak has lately grown, the more sharply it can turn.
    """
    known = np.isfinite(newest_first)
    level = around(newest_first, np.ones(7)) / around(known, np.ones(7)).clip(1)
    logs = np.log(level[known][:28] + 1)
    growth = np.clip((logs[:-7] - logs[7:]).max() / 7, 0, 0.4)
    ages = np.arange(_DAYS)
    return np.exp(
        [
            -times * growth * width * np.logaddexp(0, (when - ages) / width)
            for times in (0.5, 1, 1.5, 2, 2.5)
            for when in range(1, _LONGEST)
            for width in (0.5, 1.5, 3)
        ]
    )


def _log_mean(logs: Floats) -> float:
    return float(logsumexp(logs) - np.log(len(logs)))


def incomplete_days(counts: AreaCounts) -> int:
    """How many last days of the whole are so low that reports must be still to come.

    Weekly counts and counts of beds have none, since nothing in them tells a tail from a fall.
    """
    if counts.is_weekly or counts.measure in OCCUPANCY or len(counts.daily) < _FEWEST_DAYS:
        return 0
    daily = counts.daily[-_DAYS:]
    whole = whole_of(daily[:, :-1]) if is_sum_of_areas(daily) else daily[:, -1]
    newest_first = _without_closed_days(whole)[::-1]
    age = np.flatnonzero(np.isfinite(newest_first))
    if len(age) < _FEWEST_DAYS - 4:
        return 0
    # Days that are blank at the very end say nothing, so a delay counts from the last known one.
    curves = _completeness()
    shares = np.vstack([np.ones(_DAYS), curves, _turns(newest_first)])[:, age - age[0]]
    fits = _log_likelihoods(newest_first[age], age, shares)
    steady, delayed, turned = np.split(fits, [1, 1 + len(curves)])
    real = _log_mean(np.r_[steady, _log_mean(turned)])
    if _log_mean(delayed) - real < np.log(_ODDS):
        return 0
    chance_short = np.exp(delayed - logsumexp(delayed)) @ (curves < _COMPLETE)
    return int(min(age[0] + (chance_short > 0.5).sum(), _LONGEST, len(counts.daily) // 2))


def _without_closed_days(whole: Floats) -> Floats:
    """The counts without backlogs, past catch-ups, or weekdays on which there are seldom reports."""
    tidy = tidied(whole[:, None], catches_up=True)[:, 0]
    is_trailing_zero = (whole == 0) & (np.nancumsum(np.abs(whole[::-1]))[::-1] == 0)
    kept = np.where((tidy == whole) | is_trailing_zero, whole, np.nan)
    for weekday in range(7):
        earlier = whole[weekday:-7:7][-3:]
        if (earlier == 0).mean() > 0.5 and np.nansum(whole[-28:]) > 2 * 28:
            kept[weekday::7] = np.nan
    return kept


def _log_likelihoods(counts: Floats, age: Ints, shares: Floats) -> Floats:
    """For each row of `shares` reported, averaged over the sizes of the noise and the bends."""
    bending = (age[:, None] - np.arange(_DAYS)).clip(0)
    weekday = age[:, None] % 7 == age % 7
    fixed = 100 + np.outer(age, age) + 0.3**2 * weekday
    logs = np.log(counts + 0.5) - np.log(shares)
    logs -= np.median(np.log(counts + 0.5))
    fits = []
    for noise in _NOISES:
        for last_week in noise, _ROUGHER * noise:
            chance = np.diag(1 / (counts + 0.5) + np.where(age < 7, last_week, noise) ** 2)
            for bend in _BENDS:
                root = np.linalg.cholesky(fixed + bend**2 * bending @ bending.T + chance)
                misfit = (solve_triangular(root, logs.T, lower=True) ** 2).sum(axis=0)
                fits.append(-misfit / 2 - np.log(root.diagonal()).sum())
    return np.asarray(logsumexp(fits, axis=0))
