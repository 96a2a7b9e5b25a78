"""Sums and regressions over weeks, in which each week's result uses only what was known by then.

So one pass gives the forecast that every past week would have had. Weeks are the first axis.
"""

import numpy as np

from model.numerics.arrays import Floats

_REWEIGHTINGS = 3


def known(values: Floats) -> Floats:
    """The values, with 0 for NaN."""
    return np.where(np.isnan(values), 0.0, values)


def earlier(values: Floats, weeks: int = 1) -> Floats:
    """Each week's value from `weeks` before, or NaN."""
    moved = np.full_like(values, np.nan)
    moved[weeks:] = values[: max(len(values) - weeks, 0)]
    return moved


def later(values: Floats, weeks: int) -> Floats:
    """Each week's value from `weeks` after, or NaN. This is what a forecast is scored against."""
    return earlier(values[::-1], weeks)[::-1]


def running_sum(values: Floats, memory: float = 1.0, delay: int = 0) -> Floats:
    """The sum up to `delay` weeks before each, in which a week counts `memory` times the next."""
    sums = known(earlier(values, delay))
    for week in range(1, len(sums)):
        sums[week] += memory * sums[week - 1]
    return sums


def area_shares(weights: Floats, values: Floats) -> Floats:
    """[week, place]: weights that add up to 1 over the areas whose `values` are known.

    The whole, which comes last, has a share only in a week when no area has one.
    """
    weights = np.where(np.isnan(values), 0.0, known(weights))
    weights[:, -1] *= weights[:, :-1].sum(axis=1) == 0
    return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))


def pooled(values: Floats, weights: Floats) -> Floats:
    """[week, 1]: the weighted mean over areas, or 0 if none is known."""
    return np.asarray((known(values) * area_shares(weights, values)).sum(axis=1, keepdims=True))


def ridge(
    features: Floats,
    targets: Floats,
    weights: Floats,
    penalties: Floats,
    delay: int,
    outlier: float,
    memory: float = 1.0,
) -> Floats:
    """[week, feature]: a robust ridge regression over all places, from the targets known by each week.

    `features` is [week, place, feature], and a week's targets are known `delay` weeks later. Each
    week weighs 1 in all, since its places share one shock. A row whose own forecast was out by more
    than `outlier` is given Huber's weight.
    """
    shares, targets = area_shares(weights, targets), known(targets)
    errors = targets
    for _ in range(_REWEIGHTINGS):
        weighted = features * (shares / np.maximum(np.abs(errors) / outlier, 1))[..., None]
        moments = running_sum(weighted.swapaxes(1, 2) @ features, memory, delay)
        products = running_sum(weighted.swapaxes(1, 2) @ targets[..., None], memory, delay)
        slopes = np.linalg.solve(moments + np.diag(penalties), products)
        errors = targets - (features @ slopes)[..., 0]
    return np.asarray(slopes[..., 0])
