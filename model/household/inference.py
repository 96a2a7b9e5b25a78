"""Fitting the household model by adaptive Metropolis within Gibbs.

Given the shared parameters the regions are independent, so one pass of the model moves them all.
A general sampler cannot use that, and would need a pass for each move in 76 dimensions.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from model.arrays import Floats
from model.household.epidemic import REGIONAL, SHARED, Epidemic, Exit, Setting, with_noise

# Normal priors on the unbounded scale, as a mean and a standard deviation. Those of α, τ and the
# five scalings follow the values of Moore et al. (2021) and their spread over regions. Hospital
# data cannot tell many mild infections from few severe ones, so these priors set that level.
_SHARED_PRIOR = np.array([[-1, 0.5], [-1, 0.5], *[[3, 1.5]] * 4]).T
_REGIONAL_PRIOR = np.array(
    [[0.5, 1.5], [4, 3], [0, 0.25], [0, 0.35], [0.85, 0.25], [0, 0.35], [-1, 0.6]]
).T
_ADAPT_EVERY = 200


class Draws(NamedTuple):
    shared: Floats  # [..., parameter]
    regional: Floats  # [..., region, parameter]


class _Chains:
    """All the chains advance together. `observed` is [region, series, day], with NaN for gaps."""

    def __init__(
        self, setting: Setting, observed: Floats, chains: int, rng: np.random.Generator
    ) -> None:
        self._setting, self._rng = setting, rng
        self._first = int(np.isfinite(observed).any(axis=(0, 1)).argmax())
        self._days = observed.shape[-1]
        self._known = np.isfinite(observed[..., self._first :])
        self._counts = np.nan_to_num(observed[..., self._first :])
        shape = chains, len(observed), len(REGIONAL)
        self.shared = _SHARED_PRIOR[0] + 0.3 * rng.standard_normal((chains, len(SHARED)))
        self.regional = _REGIONAL_PRIOR[0] + 0.3 * _REGIONAL_PRIOR[1] * rng.standard_normal(shape)
        self._by_region = self._log_density(self.shared, self.regional)

    def _log_density(self, shared: Floats, regional: Floats) -> Floats:
        """[chain, region]: a negative binomial likelihood, and the region's prior."""
        epidemic = Epidemic(self._setting, shared, regional, self._days)
        mean = epidemic.series(epidemic.cases(Exit()))[..., self._first :].astype(float).clip(1e-9)
        size, counts = np.exp(shared[:, None, 2:, None]), self._counts
        terms = gammaln(counts + size) - gammaln(size) + size * np.log(size)
        terms += counts * np.log(mean) - (counts + size) * np.log(mean + size)
        return np.asarray(
            (terms * self._known).sum(axis=(2, 3)) + _log_prior(regional, _REGIONAL_PRIOR)
        )

    def move_regions(self, steps: Floats) -> Floats:
        proposed = self._log_density(self.shared, self.regional + steps)
        accept = proposed - self._by_region > -self._rng.exponential(size=proposed.shape)
        self.regional = self.regional + steps * accept[..., None]
        self._by_region = np.where(accept, proposed, self._by_region)
        return np.asarray(accept.mean(axis=0))

    def move_shared(self, step: Floats, followed_by: Floats) -> float:
        """The regions move too, along the line on which they make up for the shared parameters."""
        shared, regional = self.shared + step, self.regional + followed_by
        proposed = self._log_density(shared, regional)
        gain = (proposed - self._by_region).sum(axis=1)
        gain += _log_prior(shared, _SHARED_PRIOR) - _log_prior(self.shared, _SHARED_PRIOR)
        accept = gain > -self._rng.exponential(size=gain.shape)
        self.shared[accept], self.regional[accept] = shared[accept], regional[accept]
        self._by_region[accept] = proposed[accept]
        return float(accept.mean())


def _log_prior(values: Floats, prior: Floats) -> Floats:
    return np.asarray(-0.5 * (((values - prior[0]) / prior[1]) ** 2).sum(axis=-1))


def sample(
    setting: Setting,
    observed: Floats,
    sweeps: int,
    chains: int = 4,
    seed: int = 0,
    on_sweep: Callable[[], None] = lambda: None,
) -> Draws:
    """[chain, draw, ...]. The first third of the sweeps tunes the proposals, and is dropped."""
    rng, regions, tuning = np.random.default_rng(seed), len(observed), sweeps // 3
    now = _Chains(setting, observed, chains, rng)
    past = Draws(np.empty((sweeps, *now.shared.shape)), np.empty((sweeps, *now.regional.shape)))
    shared_root: Floats = 0.05 * np.eye(len(SHARED))
    regional_root: Floats = np.tile(0.05 * np.eye(len(REGIONAL)), (regions, 1, 1))
    slope: Floats = np.zeros((len(SHARED), regions, len(REGIONAL)))
    shared_size, regional_size = 1.0, np.ones(regions)
    for sweep in range(sweeps):
        steps = np.einsum("rij,crj->cri", regional_root, rng.standard_normal(now.regional.shape))
        regional_rate = now.move_regions(steps * regional_size[:, None])
        step = shared_size * rng.standard_normal(now.shared.shape) @ shared_root.T
        shared_rate = now.move_shared(step, np.tensordot(step, slope, 1))
        past.shared[sweep], past.regional[sweep] = now.shared, now.regional
        if sweep < tuning:
            shared_size *= np.exp(0.03 * (shared_rate - 0.25))
            regional_size *= np.exp(0.03 * (regional_rate - 0.25))
            if sweep % _ADAPT_EVERY == _ADAPT_EVERY - 1:
                recent = Draws(*(np.concatenate(each[sweep // 2 : sweep]) for each in past))
                shared_root, regional_root, slope = _proposals(recent)
        on_sweep()
    return Draws(*(each[tuning:].swapaxes(0, 1) for each in past))


def _proposals(recent: Draws) -> tuple[Floats, Floats, Floats]:
    shared, regional = (each - each.mean(axis=0) for each in recent)
    slope = np.tensordot(np.linalg.pinv(shared), regional, 1)
    left = regional - np.tensordot(shared, slope, 1)
    covariances = shared.T @ shared, np.einsum("dri,drj->rij", left, left)
    roots = [
        np.linalg.cholesky(each / len(shared) + 1e-7 * np.eye(each.shape[-1]))
        for each in covariances
    ]
    return roots[0], roots[1], slope


def coverage(setting: Setting, draws: Draws, observed: Floats, fitted_days: int) -> Floats:
    """[in sample or after, series]: the share of observations inside the 90% prediction bands."""
    epidemic = Epidemic(setting, *draws, observed.shape[-1])
    counts = with_noise(
        epidemic.series(epidemic.cases(Exit())), draws.shared, np.random.default_rng(0)
    )
    low, high = np.percentile(counts, [5, 95], axis=0)
    inside, known = (low <= observed) & (observed <= high), np.isfinite(observed)
    spans = slice(fitted_days), slice(fitted_days, None)
    return np.array(
        [
            inside[..., span].sum(axis=(0, 2)) / known[..., span].sum(axis=(0, 2)).clip(1)
            for span in spans
        ]
    )
