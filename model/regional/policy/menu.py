"""A few options from a frontier, far enough apart that each is a real choice."""

from functools import cache

import numpy as np

from model.numerics.arrays import Flags, Floats
from model.regional.policy.frontier import clearly_lower, efficient

FEWEST_OPTIONS, MOST_OPTIONS = 3, 5
WORTH_A_STEP = 0.02  # Of the harm under the cheapest option. A smaller gain is no reason to choose.
_WIDE = 0.2  # Of the frontier's length: every step is this long in a menu of more than three.
_LEAST_DEFERRED = 0.9  # Of a gain


def choose_options(
    harm: Floats,
    cost: Floats,
    ties: Floats | None = None,
    unlike_runs: bool = False,
    wanted: Flags | None = None,
) -> list[int]:
    """The rows of up to five efficient policies, cheapest first, from [policy, run] of each count.

    Each has clearly less harm than the one before, by more than `WORTH_A_STEP`, so a frontier that
    is flat within the noise gives one option. The first is the cheapest, and the last is the
    cheapest that no other improves on by such a step. Those between make the shortest step as long
    as it can be, with harm and cost each scaled by its range. One of the `wanted` policies is
    among them if it can be. `ties` and `unlike_runs` are as for `efficient`.
    """
    if not len(harm):
        return []
    rows = np.flatnonzero(efficient(harm, cost, ties, unlike_runs))
    harms, costs = harm[rows].mean(axis=1), cost[rows].mean(axis=1)
    # Costs that differ only by rounding are one cost, and `ties` then sets the order.
    costs = (costs / (np.abs(costs).max() or 1)).round(9)
    tied = np.zeros(len(rows)) if ties is None else ties[rows].mean(axis=1)
    order = np.lexsort((harms, tied, costs))
    rows, harms, costs, tied = rows[order], harms[order], costs[order], tied[order]
    # [i, j]: whether j may follow i
    steps = clearly_lower(harm[rows], unlike_runs).T
    steps &= harms[:, None] - harms > WORTH_A_STEP * harms[0]
    steps = np.triu(steps)
    ends = np.flatnonzero(steps[0] & ~steps.any(axis=1))
    if not steps[0].any():
        return [int(rows[0])]
    last = int(ends[0] if len(ends) else np.flatnonzero(steps[0])[-1])
    along = (harms[0] - harms) / (harms[0] - harms[last])
    if costs[last] > costs[0]:
        along = (along + (costs - costs[0]) / (costs[last] - costs[0])) / 2
    marked = np.zeros(len(rows), bool) if wanted is None else wanted[rows]
    return [int(rows[at]) for at in _spread(along, steps, last, marked)]


def _spread(along: Floats, steps: Flags, last: int, wanted: Flags) -> tuple[int, ...]:
    """The longest well-spread path of `steps` from 0 to `last`, through a `wanted` place if any is."""

    @cache
    def widest(at: int, left: int, needs: bool) -> tuple[float, tuple[int, ...]] | None:
        """The path of `left` more steps whose shortest is longest, and that step's length."""
        needs = needs and not wanted[at]
        if not left:
            return (np.inf, (at,)) if at == last and not needs else None
        onward = (
            (min(along[to] - along[at], rest[0]), (at, *rest[1]))
            for to in np.flatnonzero(steps[at, : last + 1]).tolist()
            if (rest := widest(to, left - 1, needs))
        )
        return max(onward, key=lambda path: path[0], default=None)

    paths = (
        found[1]
        for fewest in (FEWEST_OPTIONS, 2)
        for needs in (True, False)
        for size in range(MOST_OPTIONS, fewest - 1, -1)
        if (found := widest(0, size - 1, needs)) and (size <= FEWEST_OPTIONS or found[0] >= _WIDE)
    )
    return next(paths)


def only_defers(deaths: float, to_come: float, other_deaths: float, other_to_come: float) -> bool:
    """Whether a policy's gain on another all but vanishes once the deaths still to come count."""
    gain = other_deaths - deaths
    return gain > 0 and to_come - other_to_come >= _LEAST_DEFERRED * gain
