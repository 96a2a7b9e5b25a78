"""The average of unlike forecasts, with weights and bands that come from their own past errors."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook import depletion, statistical
from model.outlook.sequential import known, later, pooled, ridge, running_sum
from model.outlook.signals import Signals

MEMBERS = ("depletion", "regression", "plateau", "past_years")
_HALF_TRUSTED_WEEKS = 12  # A regression or a plateau has nothing but history to recommend it.
_WEIGHT_PENALTY, _WEIGHT_MEMORY = 0.3, 0.99
_QUIET_WEEK = 5  # A week with no more than this anywhere is no history to learn from.
_LARGEST_JUMP = 1.5  # Beyond this the upper quantiles would run to many thousand times the count.
_MOST_OF_WHOLE = 0.8
_WEEKS_SPREAD = 0.16  # The prior for a week's error beyond chance, as a logarithm
_ERROR_MEMORY, _PRIOR_WEEKS = 0.9, 4
_DEGREES_OF_FREEDOM, _MEAN_ERROR = 5, 0.95  # Student's t, and its mean absolute value


class Hindcast(NamedTuple):
    """What every week would have forecast for a number of weeks ahead. Arrays are [week, place]."""

    centre: Floats  # The median of log(count + 1)
    spread_below: Floats
    spread_above: Floats
    weights: Floats  # [week, member]

    def quantiles(self, levels: Floats, weeks: int | slice = slice(None)) -> Floats:
        """The forecast counts of those weeks, with the quantiles at `levels` as a last axis."""
        centre, below, above = (each[weeks][..., None] for each in self[:3])
        scores = stdtrit(_DEGREES_OF_FREEDOM, levels)
        # Upwards, the root keeps the band from growing without limit.
        errors = np.where(scores < 0, scores * below, statistical.in_logs(scores * above))
        return np.asarray(np.expm1(centre + errors).clip(0))


def hindcasts(signals: Signals, disease: Pathogen, ceiling: float, weeks: int) -> list[Hindcast]:
    """The combined forecasts from every week, for each of 1 to `weeks` weeks ahead."""
    seen, implied = depletion.depletion_rates(signals, disease, ceiling)
    slowed, unchecked = (
        depletion.projected(signals, disease, rate, weeks)
        for rate in (np.maximum(seen, implied), implied)
    )
    history = (signals.counts > _QUIET_WEEK).any(axis=1).cumsum()
    trust = history / (history + _HALF_TRUSTED_WEEKS)
    found = []
    for ahead, mechanistic in enumerate(slowed, 1):
        seasonal, support = statistical.past_years(signals, ahead)
        changes = [
            mechanistic,
            statistical.regression(signals, ahead),
            statistical.plateau(signals),
            seasonal,
        ]
        members = signals.logs[..., None] + np.stack(changes, axis=-1)
        weights = _weights(signals, members, trust, support, ahead)
        centre = (members * weights[:, None]).sum(axis=-1)
        centre[:, -1] = _whole_from_areas(centre, signals.counts)
        gaps = members - centre[..., None]
        dissent = [
            (side**2 * weights[:, None]).sum(axis=-1) for side in (gaps.clip(None, 0), gaps.clip(0))
        ]
        # Early in an outbreak, a bend in the counts may be chance.
        dissent[1] += (1 - trust[:, None]) ** 3 * (unchecked[ahead - 1] - mechanistic).clip(
            0, 2
        ) ** 2
        below, above = _spreads(signals, centre, dissent, ahead)
        found.append(Hindcast(centre, below, above, weights))
    return found


def _whole_from_areas(centre: Floats, counts: Floats) -> Floats:
    """The whole changes as the sum of its areas does, in weeks when they are most of it."""
    now, ahead = (known(each[:, :-1]).sum(axis=1) for each in (counts, np.expm1(centre.clip(0))))
    from_areas = np.log1p(ahead * (counts[:, -1] + 1) / (now + 1))
    return np.where((now > 0) & (now >= _MOST_OF_WHOLE * counts[:, -1]), from_areas, centre[:, -1])


def _weights(
    signals: Signals, members: Floats, trust: Floats, support: Floats, ahead: int
) -> Floats:
    """[week, member]: equal as far as history supports each, and moved slowly by their past errors."""
    prior = np.c_[np.ones_like(trust), trust, trust, support]
    prior /= prior.sum(axis=1, keepdims=True)
    mean = (members * prior[:, None]).sum(axis=-1)
    gaps = known(members - mean[..., None])
    gaps[..., -1] *= support
    moves = ridge(
        gaps,
        later(signals.logs, ahead) - mean,
        signals.weights,
        np.full(len(MEMBERS), _WEIGHT_PENALTY * ahead**2),
        ahead,
        statistical.outlier_size(ahead),
        _WEIGHT_MEMORY,
    )
    moves[:, -1:] *= support
    # Moves are from the mean, so whatever they add up to is taken back in the prior's proportions.
    weights = (prior * (1 - moves.sum(axis=1, keepdims=True)) + moves).clip(0)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _spreads(signals: Signals, centre: Floats, dissent: list[Floats], ahead: int) -> list[Floats]:
    """The scale of the error below and above: from chance, growth and the members on that side.

    It is then multiplied by how far out such forecasts have lately been, in all areas and in each.
    """
    drift = _WEEKS_SPREAD * ahead**0.9 * (1 + np.abs(signals.growth).clip(None, 0.5))
    chance = np.exp(-centre.clip(0)) + 0.7 * (1 + 0.3 * ahead) / (signals.counts + 1)
    jump = ahead * (
        np.minimum(signals.changes.jump**2, _LARGEST_JUMP**2) + signals.changes.outbreak**2 / 8
    )
    below, above = (np.sqrt(drift**2 + chance + jump + side) for side in dissent)
    errors = later(signals.logs, ahead) - centre
    sizes = np.minimum(np.abs(errors) / np.where(errors < 0, below, above), 4) / _MEAN_ERROR
    typical, is_scored = pooled(sizes, signals.weights), np.isfinite(sizes)
    weeks = running_sum(1.0 * is_scored.any(axis=1, keepdims=True), _ERROR_MEMORY, ahead)
    everywhere = (running_sum(typical, _ERROR_MEMORY, ahead) + _PRIOR_WEEKS) / (
        weeks + _PRIOR_WEEKS
    )
    own, others = (
        running_sum(each * is_scored * signals.changes.reliability, 0.98, ahead) + 10
        for each in (sizes, typical)
    )
    return [side * everywhere * own / others for side in (below, above)]
