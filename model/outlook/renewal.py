"""The renewal equation, and its fit to the weekly totals of one series.

infections(t) = R(t) · Σ generation(s) · infections(t − s), and the counts are the infections after
their delay. log R is a random walk with a wandering slope. Near any one path the model is
linear, so the posterior is found by Gauss-Newton steps. Between them, each variance takes a
fixed-point step towards the value that makes the counts most likely.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular, toeplitz
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from model.numerics.arrays import Floats

LEVEL_VARIANCE = 100.0  # Of the log of the first day's infections, which is all but free
LONGEST_STEP = 1.5  # In the log of a count, so that a poor start cannot overshoot
_FIRST_VARIANCE = 0.5**2  # Of log R on the first day
_MEMORY_DAYS = 100  # Over which R returns to 1 where there are no counts
_DRIFT_DAYS = 14  # For which a rise or fall in R tends to go on
# The priors' centres: the variances of a day's change in log R and in its slope, and of a week's
# log count beyond chance. Each is worth `_PRIOR_WEIGHT` observations.
_USUAL_STEP, _USUAL_DRIFT, _USUAL_WOBBLE = 0.015**2, 0.003**2, 0.03**2
_PRIOR_WEIGHT = 2.0
_OVERALL_WEIGHT = 0.5  # In observations: what the whole series says of any one week's steps
TAILS = 4  # Student's degrees of freedom
_ITERATIONS = 25


class Renewal:
    """Generation times and delays over some days. Before the first, infections are as on it."""

    def __init__(self, generation: Floats, delay: Floats, days: int) -> None:
        self.days = days
        self._infecting, self._counted = _lagged(generation, days), _lagged(delay, days)

    def log_r(self, log_infections: Floats) -> Floats:
        """The log of R on each day, for one series or [day, place]."""
        return np.asarray(log_infections - _log_sum(self._infecting, log_infections))

    def log_counts(self, log_infections: Floats) -> Floats:
        """The log of each day's expected count."""
        return _log_sum(self._counted, log_infections)

    def slopes(self, log_infections: Floats) -> tuple[Floats, Floats]:
        """The derivatives of log R and of the log counts by the log infections, as [day, day].

        The first day has no R, and its log infections take that row.
        """
        infections = np.exp((log_infections - log_infections.max()).clip(-600))
        infecting, counted = (
            _shares(each * infections) for each in (self._infecting, self._counted)
        )
        infecting[0] = 0
        return np.eye(self.days) - infecting, counted


def _lagged(shares: Floats, days: int) -> Floats:
    matrix = toeplitz(np.pad(shares, (0, days))[:days], np.zeros(days))
    matrix[:, 0] += (1 - matrix.sum(axis=1)).clip(0)
    return np.asarray(matrix)


def _log_sum(weights: Floats, logs: Floats) -> Floats:
    top = logs.max(axis=0)
    return np.asarray(np.log(weights @ np.exp((logs - top).clip(-600)) + 1e-300) + top)


def _shares(rows: Floats) -> Floats:
    return np.asarray(rows / rows.sum(axis=1, keepdims=True).clip(1e-300))


def through(slopes: Floats, r_slopes: Floats) -> Floats:
    """Derivatives by the log infections, turned into derivatives by log R."""
    return np.asarray(solve_triangular(r_slopes, slopes.T, trans="T", lower=True).T)


def walk(days: int, memory_days: float) -> Floats:
    """[day, step]: how much of each step is left in log R. Step 0 is the level of infections."""
    left = np.asarray(toeplitz(np.exp(-np.arange(days) / memory_days), np.zeros(days)))
    left[1:, 0] = 0
    return left


def step_variances(squares: Floats, informed: Floats, usual: float) -> Floats:
    """The variance of each day's step, learnt from the steps near it, so that R can jump.

    `squares` are those of the steps' posterior means, and `informed` is the share of each one's
    prior variance that the counts removed.
    """
    near, weight = (
        10 * gaussian_filter1d(each, 4, mode="constant") for each in (squares, informed)
    )
    total = informed.sum() + _PRIOR_WEIGHT
    overall = (squares.sum() + _PRIOR_WEIGHT * usual) / total
    for _ in range(4):
        local = (near + _OVERALL_WEIGHT * overall) / (weight + _OVERALL_WEIGHT)
        # A geometric mean, so that one lockdown does not loosen every other week.
        overall = np.exp((informed @ np.log(local) + _PRIOR_WEIGHT * np.log(usual)) / total)
    return np.asarray(local)


def learnt(variance: float, fit: float, room: float, usual: float) -> float:
    """One fixed-point step for a part's variance, where `fit` is αᵀKα and `room` is the trace of C⁻¹K."""
    return (variance**2 * fit + _PRIOR_WEIGHT * usual) / (variance * room + _PRIOR_WEIGHT)


class Weeks(NamedTuple):
    """One series' weekly totals."""

    windows: Floats  # [week, day]: what each day's expected count adds to the week's
    totals: Floats
    dispersion: Floats  # As a multiple of a Poisson count's variance


class Path(NamedTuple):
    """A posterior, for one series by day or for several as [day, place]."""

    log_infections: Floats
    log_r: Floats
    r_variance: Floats  # Of log R
    log_counts: Floats
    count_variance: Floats  # Of the log of the expected count


def fit_series(renewal: Renewal, weeks: Weeks, lag: int, may_be_short: bool) -> Path:
    """The posterior of one series, whose counts come about `lag` days after infection.

    If the last week `may_be_short` of late reports, a low one is only half believed.
    """
    days, exposure = np.arange(renewal.days), weeks.windows.sum(axis=1)
    observed = np.log(weeks.totals + 0.5)
    crude = np.interp(days + lag, weeks.windows @ days / exposure, observed - np.log(exposure))
    logs = gaussian_filter1d(crude, 5, mode="nearest")
    left = walk(renewal.days, _MEMORY_DAYS)
    left = np.c_[left, left[:, 2:] @ walk(renewal.days - 1, _DRIFT_DAYS)[1:, 1:]]
    prior = np.r_[
        LEVEL_VARIANCE, _FIRST_VARIANCE, np.repeat([_USUAL_STEP, _USUAL_DRIFT], renewal.days - 2)
    ]
    parts = (slice(2, renewal.days), _USUAL_STEP), (slice(renewal.days, None), _USUAL_DRIFT)
    wobble, outlying = _USUAL_WOBBLE, np.ones(len(observed))
    for _ in range(_ITERATIONS):
        r_slopes, count_slopes = renewal.slopes(logs)
        log_r = np.r_[logs[0] - crude[0], renewal.log_r(logs)[1:]]
        daily = weeks.windows * np.exp(renewal.log_counts(logs).clip(-300, 300))
        by_r = through(_shares(daily) @ count_slopes, r_slopes)
        design, expected = by_r @ left, np.exp(observed)
        working = observed + weeks.totals / expected - 1
        target = working - np.log(daily.sum(axis=1)) + by_r @ log_r
        chance = weeks.dispersion / expected
        inverse = np.linalg.inv((design * prior) @ design.T + np.diag(chance + wobble * outlying))
        weights = inverse @ target
        steps, gain = prior * (weights @ design), inverse @ design * prior
        change = solve_triangular(r_slopes, left @ steps - log_r, lower=True)
        logs = logs + change * min(0.8, LONGEST_STEP / np.abs(change).max().clip(1e-9))
        observed += (working - chance * weights - observed).clip(-LONGEST_STEP, LONGEST_STEP)
        used, informed = prior.copy(), (design * gain).sum(axis=0)
        for part, usual in parts:
            prior[part] = step_variances(steps[part] ** 2, informed[part], usual)
        room = inverse.diagonal()
        noise = wobble * outlying
        outlying = (TAILS + noise**2 * weights**2 / wobble) / (TAILS + noise * room)  # Student's t
        wobble = learnt(wobble, outlying @ weights**2, outlying @ room, _USUAL_WOBBLE)

    # A mixture of the posteriors with and without the last week, which differ along `gain[-1]`.
    surprise = weights[-1] / room[-1]
    doubt = ndtr(-surprise * np.sqrt(room[-1])) / 2 if may_be_short else 0.0
    logs = logs - solve_triangular(r_slopes, left @ gain[-1], lower=True) * doubt * surprise
    added = doubt / room[-1] + doubt * (1 - doubt) * surprise**2

    def variance(slopes: Floats) -> Floats:
        learned = slopes @ gain.T
        explained = (learned * (slopes @ (design * used).T)).sum(axis=1)
        return np.asarray((slopes**2 @ used - explained + added * learned[:, -1] ** 2).clip(1e-12))

    count_variance = variance(through(count_slopes, r_slopes) @ left)
    return Path(logs, renewal.log_r(logs), variance(left), renewal.log_counts(logs), count_variance)
