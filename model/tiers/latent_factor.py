"""log R ~ Normal(a_area·trend_week − β·x [+ intercept_area], σ), with β ≥ 0, by Gibbs sampling.

Areas are partially pooled. Every conditional is a normal or a gamma, so no general sampler is needed.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from model.numerics.arrays import Flags, Floats

Form = Literal["table", "text"]  # `text` has the intercepts that the paper describes.

TIERS = 3
_PRIOR_PRECISION = 1 / 2**2  # Of β and the trend: standard deviation 2, as in the paper.


class Weekly(NamedTuple):
    """Each area's R and tiers, week by week."""

    r: Floats  # [area, week]
    in_tier: Flags | Floats  # [area, week, tier]: whether, or how far; a week can carry two


class Posterior(NamedTuple):
    """Draws of what the data can identify in the tier model, each as [chain, draw, ...]."""

    beta: Floats  # [tier]; exp(−β) multiplies R
    trend: Floats  # [week]: the average area's log R with no tier
    sigma: Floats


def sample(
    data: Weekly,
    form: Form,
    draws: int = 2500,
    chains: int = 4,
    seed: int = 0,
    on_chain: Callable[[], None] = lambda: None,
) -> Posterior:
    """The posterior by Gibbs sampling. Each chain first takes a quarter as many draws to warm up."""
    kept = []
    for rng in np.random.default_rng(seed).spawn(chains):
        kept.append(_chain(data, form, draws + draws // 4, rng)[-draws:])
        on_chain()
    beta, trend, sigma = np.split(np.array(kept), [TIERS, -1], axis=2)
    return Posterior(beta, trend, sigma)


def _chain(data: Weekly, form: Form, draws: int, rng: np.random.Generator) -> Floats:
    y, x = np.log(data.r), data.in_tier.astype(float)
    flat = x.reshape(-1, TIERS)
    overlap = flat.T @ flat
    loading, intercept = rng.normal(1, 0.5, len(y)), np.zeros(len(y))
    beta, precision = rng.uniform(0, 0.5, TIERS), 1 / y.var()
    # Areas' loadings scatter around 1, which sets the trend's scale, and their intercepts around 0.
    # A prior around 0 for the loadings would shrink the trend, and with it the tiers' effects.
    centre = np.array([[1.0], [0.0]] if form == "text" else [[1.0]])
    pooling: Floats = np.ones(len(centre))
    kept = np.empty((draws, TIERS + y.shape[1] + 1))
    for draw in range(draws):
        # Tiers came late, so β and the trend are entangled. Draw β with the trend integrated out.
        level = y - intercept[:, None]
        trend_precision = precision * loading @ loading + _PRIOR_PRECISION
        shared = precision * np.tensordot(loading, x, 1)
        pull = precision * loading @ level
        joint = (
            precision * overlap
            + _PRIOR_PRECISION * np.eye(TIERS)
            - shared.T @ shared / trend_precision
        )
        towards = shared.T @ pull / trend_precision - precision * level.ravel() @ flat
        for tier in range(TIERS):
            beta[tier] = 0
            mean = (towards[tier] - joint[tier] @ beta) / joint[tier, tier]
            beta[tier] = _positive_normal(mean, joint[tier, tier] ** -0.5, rng)
        trend = rng.normal((pull + shared @ beta) / trend_precision, trend_precision**-0.5)

        untiered = y + (flat @ beta).reshape(y.shape)
        basis = np.array([trend, np.ones_like(trend)] if form == "text" else [trend])
        covariance = np.linalg.inv(precision * basis @ basis.T + np.diag(pooling))
        noise = np.linalg.cholesky(covariance) @ rng.standard_normal((len(basis), len(y)))
        by_area = covariance @ (precision * basis @ untiered.T + pooling[:, None] * centre) + noise
        loading = by_area[0]
        if form == "text":
            intercept = by_area[1]
        scatter = ((by_area - centre) ** 2).sum(axis=1)
        pooling = rng.gamma((len(y) - 1) / 2, 2 / scatter)

        fitted = by_area.T @ basis
        precision = rng.gamma(y.size / 2, 2 / ((untiered - fitted) ** 2).sum())
        kept[draw] = *beta, *fitted.mean(axis=0), precision**-0.5
    return kept


def _positive_normal(mean: float, spread: float, rng: np.random.Generator) -> float:
    """By inversion, in logarithms, so that it holds far into the tail."""
    return float(max(0, mean - spread * ndtri_exp(log_ndtr(mean / spread) - rng.exponential())))


def share_below_one(data: Weekly, beta: Floats, tier: int) -> Floats:
    """For each draw, the share of areas with R under 1 in the last week, had all been in `tier`.

    It rescales that week's observed R. `beta` is [draw, tier].
    """
    undone = beta @ data.in_tier[:, -1].T - beta[:, [tier - 1]]
    return np.asarray((data.r[:, -1] * np.exp(undone) < 1).mean(axis=1))
