"""The Gauss–Newton Hessian of a fit, solved block by block.

A health region's counts depend only on the shared steps and its own, so the matrix is an arrow:
a block for each health region, bordered by the shared steps. The nation's counts depend on all,
but are few, and come in through the Woodbury identity. Time and memory then grow in proportion to
the number of health regions.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.sparse import csr_array

from model.numerics.arrays import Floats, Ints

SHARED = -1
_MOST_TO_FACTOR_WHOLE = 2000


class Curvature:
    """JᵀJ + diag(prior), for the sparse weighted Jacobian J.

    `owners` has each unknown's group, or SHARED. `places` has each row's group, or SHARED for one
    that depends on the shared unknowns alone or on several groups'.
    """

    def __init__(self, slopes: csr_array, prior: Floats, owners: Ints, places: Ints) -> None:
        self._slopes, self._prior = slopes, prior
        self._shared = shared = np.flatnonzero(owners == SHARED)
        corner, self._blocks = np.diag(prior[shared]), []
        for group in np.unique(np.r_[owners, places, SHARED])[1:]:
            own, rows = np.flatnonzero(owners == group), slopes[places == group]
            by_shared, by_own = rows[:, shared].toarray(), rows[:, own].toarray()
            corner += by_shared.T @ by_shared
            if len(own):
                factor = cho_factor(by_own.T @ by_own + np.diag(prior[own]))
                border = by_own.T @ by_shared
                reduced = cho_solve(factor, border)
                corner -= border.T @ reduced
                self._blocks.append((own, factor, reduced))
        national = slopes[places == SHARED].toarray()
        if not self._blocks:
            corner, national = corner + national.T @ national, national[:0]
        self._corner, self._national = cho_factor(corner), national
        self._spread = self._solve_arrow(national.T)
        self._between = np.eye(len(national)) + national @ self._spread

    def _solve_arrow(self, right: Floats) -> Floats:
        found = np.empty_like(right)
        left = right[self._shared] - sum(reduced.T @ right[own] for own, _, reduced in self._blocks)
        found[self._shared] = shared = cho_solve(self._corner, left)
        for own, factor, reduced in self._blocks:
            found[own] = cho_solve(factor, right[own]) - reduced @ shared
        return found

    def solve(self, right: Floats) -> Floats:
        """The matrix's inverse times `right`, which is [unknown] or [unknown, column]."""
        found = self._solve_arrow(right)
        return found - self._spread @ np.linalg.solve(self._between, self._national @ found)

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """[draw, unknown] from the normal distribution that has this precision and mean 0."""
        rows, unknowns = self._slopes.shape
        noise = rng.standard_normal((unknowns, count))
        if unknowns <= _MOST_TO_FACTOR_WHOLE:
            slopes = self._slopes.toarray()
            factor, _ = cho_factor(slopes.T @ slopes + np.diag(self._prior))
            return np.asarray(solve_triangular(factor, noise).T)
        # This sum has the matrix as its covariance, so the solution has its inverse.
        from_counts = self._slopes.T @ rng.standard_normal((rows, count))
        return self.solve(from_counts + np.sqrt(self._prior)[:, None] * noise).T
