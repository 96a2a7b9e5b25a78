"""Bringing draws from a Laplace approximation back to the counts.

The approximation takes counts to be linear in the unknowns. They are exponential, and immunity
bends them, so a draw that should barely move them can multiply them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from model.numerics.arrays import Floats

Linear = Any  # A matrix, dense or sparse, or whatever else multiplies one as a matrix would
_ROUNDS, _STEPS = 5, 5
# The largest gap in any count, in standard deviations of its noise
_CLOSE, _TOLERABLE = 1.0, 2.0


def corrected(
    changes: Floats, errors_at: Callable[[Floats], Floats], slopes: Linear, gain: Linear
) -> Floats:
    """Move each of `changes` [draw, unknown] until `errors_at` gives what `slopes` predicts.

    `gain` [unknown, count] is the Gauss–Newton step for a unit of error, at the best fit. A draw
    that it cannot bring close starts again, half as far from the best fit.
    """
    changes, found, astray = changes.copy(), changes.copy(), np.arange(len(changes))
    for _ in range(_ROUNDS):
        found[astray], gaps = _chord_steps(changes[astray], errors_at, slopes, gain)
        if not len(astray := astray[gaps > _TOLERABLE]):
            break
        changes[astray] /= 2
    return found


def _chord_steps(
    changes: Floats, errors_at: Callable[[Floats], Floats], slopes: Linear, gain: Linear
) -> tuple[Floats, Floats]:
    """The changes after a few damped steps, and the largest gap that is left in each."""
    wanted, lengths = (slopes @ changes.T).T, np.ones(len(changes))
    gaps = errors_at(changes) - wanted
    for _ in range(_STEPS):
        if not len(rows := np.flatnonzero(np.abs(gaps).max(axis=1) > _CLOSE)):
            break
        trial = changes[rows] - lengths[rows, None] * (gain @ gaps[rows].T).T
        left = errors_at(trial) - wanted[rows]
        better = (left**2).sum(axis=1) < (gaps[rows] ** 2).sum(axis=1)
        changes[rows[better]], gaps[rows[better]] = trial[better], left[better]
        lengths[rows[~better]] /= 2
    return changes, np.abs(gaps).max(axis=1)
