"""The statistical forecasts: a pooled regression, a plateau, and the same weeks of past years.

Each gives [week, place]: the change in log(count + 1) that each week would forecast.
"""

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.sequential import earlier, known, later, pooled, ridge, running_sum
from model.outlook.signals import Signals

ROOT = 0.25  # Changes are reckoned in the fourth root of the counts, so that growth slows as they rise.
_PERSISTENCE = 0.8  # The share of a week's growth, or of an unusual level, that lasts into the next
_SHARED_PENALTY, _OWN_PENALTY = (
    0.8,
    0.02,
)  # Many areas soon show their own effects. Shared ones take years.
_YEAR, _SEASON_WIDTH = 365.25 / 7, 2.0  # Weeks
_UNUSUAL = (
    1.5  # A level this far from past years', as a logarithm, begins to be another kind of season.
)


def outlier_size(ahead: int) -> float:
    """The error, as a logarithm, beyond which a past forecast counts for less in what is learned."""
    return float(0.15 * ahead**0.7)


def in_roots(log_change: Floats) -> Floats:
    """A change in the logarithm as one in the root: Box and Cox's transform of the ratio."""
    return np.asarray(np.expm1(ROOT * log_change) / ROOT)


def in_logs(root_change: Floats) -> Floats:
    """The inverse of `in_roots`. A fall to below nothing stops just above it."""
    return np.asarray(np.log((1 + ROOT * root_change).clip(0.05)) / ROOT)


def regression(signals: Signals, ahead: int) -> Floats:
    """One regression for all places, which is a damped trend until the history shows otherwise."""
    shared, own = signals.changes.shared, signals.changes.own
    gap = signals.level - pooled(signals.level, signals.weights)
    usual_gap = running_sum(gap * signals.weights, 0.98) / running_sum(signals.weights, 0.98).clip(
        1e-9
    )
    damped = sum(_PERSISTENCE**week for week in range(1, ahead + 1))
    terms = [  # Each has its prior coefficient, and the penalty on leaving it.
        (-in_roots(-signals.growth), damped, _SHARED_PENALTY),
        (shared - earlier(shared), 0, _SHARED_PENALTY),
        (earlier(shared, 2), 0, 2 * _SHARED_PENALTY),
        (signals.correction, 1, _OWN_PENALTY / 4),
        (signals.own_growth, 0, _OWN_PENALTY),
        (signals.changes.outbreak, 0, _OWN_PENALTY / 10),
        (own - earlier(own), 0, _OWN_PENALTY),
        (earlier(own, 2) + earlier(own, 3), 0, _OWN_PENALTY),
        (gap - usual_gap, -0.03 * ahead, 8 * _OWN_PENALTY),
    ]
    for shared_lead, own_lead in signals.leads:
        terms += [(shared_lead, 0, _SHARED_PENALTY / 2), (own_lead, 0, 2 * _OWN_PENALTY)]
    features = known(np.stack([term[0] for term in terms], axis=-1))
    prior = features @ np.array([term[1] for term in terms])
    targets = in_roots(later(signals.logs, ahead) - signals.logs) - prior
    penalties = np.array([term[2] for term in terms])
    slopes = ridge(features, targets, signals.weights, penalties, ahead, outlier_size(ahead))
    return in_logs(prior + (features @ slopes[..., None])[..., 0])


def plateau(signals: Signals) -> Floats:
    """One more week of the present growth, and then no change."""
    return signals.correction + signals.growth


def past_years(signals: Signals, ahead: int) -> tuple[Floats, Floats]:
    """The change at this time of past years, with a drift back to their level, and its support.

    The support is [week, 1]: 0 without a past year or when this one is nothing like it, and up to 1.
    """
    change = later(signals.logs, ahead) - signals.logs
    weeks_ago = np.subtract.outer(*[np.arange(len(change))] * 2)
    off_season = (weeks_ago + _YEAR / 2) % _YEAR - _YEAR / 2
    kernel = np.exp(-0.5 * (off_season / _SEASON_WIDTH) ** 2) / (_SEASON_WIDTH * np.sqrt(2 * np.pi))
    kernel *= (weeks_ago > _YEAR / 2) & (np.abs(off_season) < 3 * _SEASON_WIDTH)
    kernel *= np.isfinite(change).any(axis=1)
    years, seen = kernel.sum(axis=1, keepdims=True), kernel @ np.isfinite(signals.level)
    usual_change = kernel @ pooled(change, signals.weights) / years.clip(1e-9)
    below_usual = kernel @ known(signals.level) / np.where(seen > 0, seen, np.nan) - signals.level
    drift = (1 - _PERSISTENCE**ahead) * known(below_usual).clip(-2, 2)
    likeness = np.exp(-0.5 * (pooled(below_usual, signals.weights) / _UNUSUAL) ** 2)
    return signals.correction + usual_change + drift, years.clip(0, 1) * likeness
