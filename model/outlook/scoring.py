"""Scores of forecasts against what was later counted."""

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.quantiles import HIGH, LOW, QUANTILES


def weighted_interval_score(quantiles: Floats, truth: Floats) -> Floats:
    """The score of Bracher et al. (2021) for forecasts [..., quantile]: twice the mean pinball loss."""
    import scoringrules  # It loads numba, which only a backtest can afford.

    losses = scoringrules.quantile_score(truth[..., None], quantiles, QUANTILES, backend="numpy")
    return np.asarray(2 * np.mean(losses, axis=-1))


def coverage(quantiles: Floats, truth: Floats) -> float:
    """The share of the counts that lie within their forecasts' 90% bands."""
    return float(((quantiles[..., LOW] <= truth) & (truth <= quantiles[..., HIGH])).mean())


def log_error(forecasts: Floats, truth: Floats) -> float:
    """The mean of |log(forecast / count)|, with anything under 1 taken as 1."""
    return float(np.abs(np.log(forecasts.clip(1) / truth.clip(1))).mean())
