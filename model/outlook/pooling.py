"""Each area's R as the whole's, times a departure that its share of the counts reveals.

The departure in log R is a lasting part and a random walk, about a multiple of its neighbours'.
The sizes of these are learnt from all the areas together, so a small one is held near the rest.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from model.numerics.arrays import Floats, Ints
from model.outlook.renewal import (
    LEVEL_VARIANCE,
    LONGEST_STEP,
    TAILS,
    Path,
    Renewal,
    learnt,
    step_variances,
    through,
    walk,
)

_MEMORY_DAYS = 30
_USUAL_STEP, _USUAL_LASTING, _USUAL_WOBBLE = 0.02**2, 0.05**2, 0.03**2
_AT_ONCE = 150  # Areas that are fitted together, and from which the variances are learnt
_LEARNING, _SETTLING = 10, 4  # Iterations


class Shares(NamedTuple):
    """The areas' weekly totals, each as [area, week]."""

    totals: Floats
    of_whole: Floats  # The whole's count on the days that the area reported, or 0 with none
    dispersion: Floats

    def of(self, areas: Ints) -> "Shares":
        """Those of some areas."""
        return Shares(*(each[areas] for each in self))


class _Prior(NamedTuple):
    steps: Floats  # The variances of the level, of each day's step, and last of the lasting part
    wobble: float = _USUAL_WOBBLE  # The variance of a week's log share, beyond chance
    scatter: float = 1.0  # How much of the daily overdispersion is left in a week's share
    leaning: float = 0.0  # The multiple of its neighbours' departure that an area expects


class _Fit(NamedTuple):
    prior: _Prior
    weights: Floats  # [area, week]
    inverse: Floats  # [area, week, week]: of the covariance of the log shares
    restless: Floats  # [area]: the multiple of the prior's variances


def _fit(shares: Shares, design: Floats, led: Floats, prior: _Prior, learn: bool) -> _Fit:
    """Laplace's approximation for some areas, whose neighbours' log shares are `led`."""
    known = shares.of_whole > 0
    whole = np.where(known, shares.of_whole, 1)
    level = np.log((shares.totals.sum(axis=1) + 0.5) / (whole * known).sum(axis=1).clip(0.5))
    usual = whole * np.exp(level)[:, None]
    logs = np.log((shares.totals + 0.5) / (usual + 0.5))
    restless, week = np.ones(len(known)), np.arange(known.shape[1])
    for remaining in reversed(range(_LEARNING if learn else _SETTLING)):
        expected = (usual * np.exp(logs)).clip(1e-9)
        working = np.where(known, logs + shares.totals / expected - 1, 0)
        excess = (shares.dispersion - 1) / expected
        chance = np.where(known, 1 / expected + prior.scatter * excess, 1e12)
        moving = (design[:, 1:] * prior.steps[1:]) @ design[:, 1:].T
        covariance = restless[:, None, None] * moving + LEVEL_VARIANCE
        covariance[:, week, week] += chance + prior.wobble
        inverse = np.linalg.inv(covariance)
        if learn:
            pull = np.einsum("avw,aw->av", inverse, led)
            leaning = (pull * working).sum() / ((pull * led).sum() + 1)
            prior = prior._replace(leaning=float(np.clip(leaning, 0, 1.5)))
        weights = np.einsum("avw,aw->av", inverse, working - prior.leaning * led)
        if not remaining:
            break
        logs += (working - chance * weights - logs).clip(-LONGEST_STEP, LONGEST_STEP)
        if learn:
            prior = _updated(_Fit(prior, weights, inverse, restless), design, excess)
        fit = restless**2 * ((weights @ moving) * weights).sum(axis=1)
        room = restless * np.einsum("avw,vw->a", inverse, moving)
        restless = (fit + TAILS) / (room + TAILS)
    return _Fit(prior, weights, inverse, restless)


def _updated(fit: _Fit, design: Floats, excess: Floats) -> _Prior:
    prior, weights, inverse, restless = fit
    fits = restless @ (weights @ design) ** 2
    rooms = (np.tensordot(restless, inverse, 1) @ design * design).sum(axis=0)
    steps, walking = prior.steps.copy(), slice(2, -1)
    steps[walking] = step_variances(
        (steps**2 * fits)[walking], (steps * rooms)[walking], _USUAL_STEP
    )
    steps[1] = steps[walking][:14].mean() * _MEMORY_DAYS / 2  # The walk is under way at the start.
    steps[-1] = learnt(steps[-1], fits[-1], rooms[-1], _USUAL_LASTING)
    room = np.einsum("aww->aw", inverse)
    return prior._replace(
        steps=steps,
        wobble=learnt(prior.wobble, (weights**2).sum(), room.sum(), _USUAL_WOBBLE),
        scatter=learnt(prior.scatter, (excess * weights**2).sum(), (excess * room).sum(), 1.0),
    )


def _leaning_on(neighbours: Floats | None, areas: int) -> Floats:
    """[area, area]: weights that add up to 1, on each area's neighbours or else on all the others."""
    others = 1 - np.eye(areas)
    weights = others if neighbours is None else neighbours * others
    weights = np.where(weights.any(axis=1, keepdims=True), weights, others)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True).clip(1e-300))


def fit_areas(
    renewal: Renewal, whole: Path, windows: Floats, shares: Shares, neighbours: Floats | None
) -> Path:
    """The posterior of every area, as [day, area]. `windows` is [week, day]."""
    days, areas = renewal.days, len(shares.totals)
    r_slopes, count_slopes = renewal.slopes(whole.log_infections)
    daily = windows * np.exp(whole.log_counts.clip(-300, 300))
    counts_by_r = through(count_slopes, r_slopes)
    by_r = daily / daily.sum(axis=1, keepdims=True) @ counts_by_r
    left = np.c_[walk(days, _MEMORY_DAYS), np.arange(days) > 0]
    design = by_r @ left
    first = _USUAL_STEP * _MEMORY_DAYS / 2
    prior = _Prior(np.r_[LEVEL_VARIANCE, first, np.full(days - 2, _USUAL_STEP), _USUAL_LASTING])
    by_size = np.argsort(shares.totals.sum(axis=1), kind="stable")
    sample = by_size[np.linspace(0, areas - 1, min(areas, _AT_ONCE)).round().astype(int)]
    groups = np.array_split(by_size, -(-areas // _AT_ONCE))

    departures, led = np.zeros((areas, days)), np.zeros((areas, days))
    # Variances are most of the work, and change slowly, so they are found on every third day.
    some_days = np.unique(np.r_[0:days:3, days - 1])
    variances = np.zeros((2, areas, len(some_days)))
    for is_last in False, True:  # Each area alone, and then beside its neighbours
        learned = _fit(shares.of(sample), design, led[sample] @ by_r.T, prior, learn=True)
        prior = learned.prior
        # Of log R, and of the log counts: the prior variance, and the covariance with the weeks.
        moments = [
            (slopes[:, 1:] ** 2 @ prior.steps[1:], (slopes * prior.steps)[:, 1:] @ design[:, 1:].T)
            for slopes in (left[some_days], counts_by_r[some_days] @ left)
        ]
        with_weeks = (left * prior.steps)[:, 1:] @ design[:, 1:].T
        for group in groups:
            fit = learned
            if len(groups) > 1:
                fit = _fit(shares.of(group), design, led[group] @ by_r.T, prior, learn=False)
            moved = fit.restless[:, None] * fit.weights @ with_weeks.T
            departures[group] = prior.leaning * led[group] + moved
            departures[group, 0] = LEVEL_VARIANCE * fit.weights.sum(axis=1)
            variances[0, group] = _variance(fit, *moments[0], level=0)
            if is_last:
                variances[1, group] = _variance(fit, *moments[1], level=LEVEL_VARIANCE)
        if not is_last:
            leaning_on = _leaning_on(neighbours, areas)
            led = leaning_on @ (departures * (np.arange(days) > 0))
            led_variance = leaning_on**2 @ variances[0]

    known = (shares.of_whole * 1.0).sum(axis=1).clip(0.5)
    departures[:, 0] += np.log((shares.totals.sum(axis=1) + 0.5) / known)
    logs = whole.log_infections[:, None] + solve_triangular(r_slopes, departures.T, lower=True)
    between = np.array(
        [np.interp(np.arange(days), some_days, one) for one in np.eye(len(some_days))]
    ).T
    variances[0] += prior.leaning**2 * led_variance
    r_variance, count_variance = (between @ each.T for each in variances)
    return Path(
        logs,
        renewal.log_r(logs),
        whole.r_variance[:, None] + r_variance,
        whole.log_counts[:, None] + counts_by_r @ departures.T,
        whole.count_variance[:, None] + count_variance,
    )


def _variance(fit: _Fit, prior: Floats, with_weeks: Floats, level: float) -> Floats:
    """[area, day]: what the weeks leave of a prior variance, of which `level` is the level's."""
    covariance = fit.restless[:, None, None] * with_weeks + level
    explained = np.einsum("adw,adw->ad", covariance @ fit.inverse, covariance)
    return np.asarray((fit.restless[:, None] * prior + level - explained).clip(0))
