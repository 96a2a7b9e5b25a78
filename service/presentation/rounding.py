"""Chances and ranges in words, with no more figures than the runs can bear out."""

import math

import numpy as np

from data.packs.pack import Pack
from model.numerics.arrays import Flags, Floats
from model.numerics.estimate import Estimate
from model.scenario import Scenario
from service.presentation.words import count, money, span

FEWEST_FOR_A_CHANCE = 20  # Runs. With fewer, they are counted instead.
WORTH_SAYING = 0.05  # Of runs: fewer than this lie outside the range that is shown anyway.
_FEWEST_FOR_FIVES = 400  # From here, a chance's standard error is at most 2.5 points.
_SKEWED = 1.25  # The mean over the median, or the other way about


def chance_in_words(times: int, runs: int) -> str:
    """How likely a thing is that happens in so many runs: "70%", "under 10%" or "over 90%".

    It is never 0% or 100%: what no run shows may still have a chance of about 3 in `runs`.
    """
    step = 5 if runs >= _FEWEST_FOR_FIVES else 10
    rounded = step * math.floor(100 * times / runs / step + 0.5)
    unseen = 5 * math.ceil(20 * (1 - 0.05 ** (1 / runs)))
    margin = unseen if times in (0, runs) else max(step, unseen)
    if rounded == 0 or times == 0:
        return f"under {margin}%"
    return f"over {100 - margin}%" if rounded == 100 else f"{rounded}%"


def how_often(happens: Flags) -> str:
    """The runs in which a thing happens, as "in 70% of runs", or "in 3 of 8 runs" if they are few."""
    times, runs = int(np.count_nonzero(happens)), len(happens)
    if times == runs:
        return f"in all {runs} runs"
    if runs < FEWEST_FOR_A_CHANCE or not times:
        return f"in {times or 'none'} of {runs} runs"
    return f"in {chance_in_words(times, runs)} of runs"


def digits_known(scenario: Scenario) -> int:
    """The significant figures worth giving. Doubt about the assumptions leaves two at most."""
    return 2 if scenario.intervals else 3


def outward(low: float, high: float) -> tuple[float, float]:
    """The ends of a range, each rounded away from the other to two significant figures."""
    steps = [10 ** max(math.floor(math.log10(max(abs(end), 1))) - 1, 0) for end in (low, high)]
    return math.floor(low / steps[0]) * steps[0], math.ceil(high / steps[1]) * steps[1]


def range_in_words(figure: Estimate, scenario: Scenario) -> str:
    """The range that holds 9 runs in 10, such as "48,000 to 110,000"."""
    if not scenario.intervals:
        return span(figure.low, figure.high)
    low, high = outward(figure.low, figure.high)
    # "120 to 150,000" is read as starting at 120,000.
    if 10 <= low < 1000 and high >= 1000 * low:
        return f"as few as {count(low)}, up to {count(high)}"
    return f"{count(low)} to {count(high)}"


def money_range(figure: Estimate, pack: Pack) -> str:
    """The range of a sum, such as "£52 billion to £130 billion"."""
    return " to ".join(money(end, pack) for end in outward(figure.low, figure.high))


def typical(by_run: Floats) -> float | None:
    """The median run's value, where a tail has dragged the mean far from it. Otherwise None."""
    mean, median = float(by_run.mean()), float(np.median(by_run))
    low, high = sorted((mean, median))
    return median if high > _SKEWED * low + 1 else None
