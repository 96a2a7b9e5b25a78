"""Where the search for a best fit starts.

A wave can turn because contacts fell or because it ran out of people, and each is a peak of the
posterior. A search from a level epidemic finds only the first, so the second is tried as well.
"""

import numpy as np

from model.refit.problem import ParameterEstimate, Problem
from model.refit.random_walks import EXPOSED

_FIRST_RS = (1.15, 1.4, 1.8, 2.5, 4.0)
_FIRST_EXPOSED = np.arange(-14.0, 3.0, 2.0)  # Steps from the prior's centre
_STEADY_STEPS, _STEPS = 12, 6


def starting_estimate(problem: Problem) -> ParameterEstimate:
    """A level epidemic. For a disease that is named, the better of that and one with steady contacts."""
    level = problem.first_estimate()
    if not problem.priors.is_named:
        return level
    steady = problem.steady()
    grid = []
    for r in _FIRST_RS:
        steps = np.repeat(problem.first_estimate(r).steps[None], len(_FIRST_EXPOSED), axis=0)
        steps[:, EXPOSED, 0, 0] = _FIRST_EXPOSED
        grid.append(steps)
    trials = level._replace(steps=np.concatenate(grid))
    nearest = level._replace(steps=trials.steps[steady.costs(trials).argmin()])
    starts = level, steady.improved(nearest, _STEADY_STEPS)
    return min((problem.improved(each, _STEPS) for each in starts), key=problem.cost)
