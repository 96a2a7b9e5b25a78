"""How far contacts may move after a fit's end, judged by how far they moved within it."""

from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from model.numerics.arrays import Floats

if TYPE_CHECKING:
    from model.scenario.premises import Premises

WANDER_WEEKS = 4  # As far ahead as the backtest can vouch for. Each run's level then holds.
_SEED = 1  # Not that of the posterior's draws, which these must not follow


def weekly_move(contacts: Floats, start: date, end: date, premises: "Premises") -> float:
    """The spread of a week's change in the logarithm of the nation's contacts [week, group].

    A change that was named is a decision, which is the plan's to make, and so is left out. The
    mean size is used since one lockdown that was not named would rule a root mean square.
    """
    sizes = np.abs(np.diff(contacts.mean(axis=1)))
    named = premises.weeks_of_change(start, end)
    unexplained = [size for week, size in enumerate(sizes, 1) if week not in named]
    return float(np.sqrt(np.pi / 2) * np.mean(unexplained)) if unexplained else 0.0


def wander(move: float, draws: int) -> Floats:
    """[draw, week ahead]: random walks of log contacts, from the fit's last week at 0 weeks ahead.

    The best fit's stays at 0. The rest are in opposite pairs, so that a few runs centre on it.
    """
    walks = np.zeros((draws, WANDER_WEEKS + 1))
    if pairs := (draws - 1) // 2:
        half = np.random.default_rng(_SEED).standard_normal((pairs, WANDER_WEEKS)).cumsum(axis=1)
        # So few would miss their spread by chance, and in the same way for every fit.
        half *= move * np.sqrt(np.arange(1, WANDER_WEEKS + 1) / (half**2).mean(axis=0))
        walks[1 : 1 + 2 * pairs, 1:] = np.stack([half, -half], axis=1).reshape(-1, WANDER_WEEKS)
    return walks
