"""One option's outcome less another's in each region, with what is only noise left neutral."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from model.numerics.arrays import Flags, Floats
from model.numerics.estimate import estimates
from service.presentation.comparison import changes_in_words, leaning, paired
from service.presentation.measures import COSTS
from service.presentation.pairing import TIE, has_ranges
from service.presentation.palette import DIFFERENCE_SCALE
from service.presentation.run import Run

NEUTRAL, BORDER = "#e3e5e8", "#8d97a3"
_PER = {"economic_cost": (1, "person"), "school_days_lost": (100, "100 people")}
_NO_DIFFERENCE = "no difference", "no clear difference"
_SAME_SIGN = 8  # Runs. Chance gives so many the same sign less than once in 100.


class Differences(NamedTuple):
    """What a map of differences shows."""

    per: str  # Such as "100,000"
    values: Floats  # NaN within the noise
    words: list[str]
    extent: tuple[float, float]
    colours: list[tuple[float, str]]  # By their place on the scale, from 0 to 1
    key: str  # What a neutral region means


def beyond_noise(changes: Floats, ranged: bool) -> Flags:
    """Which columns of [run, place] show a difference that chance would not.

    9 runs in 10 must agree on its sign, or with ranges most futures. Few runs can agree by luck, so
    the mean must also pass a t-test at 5%.
    """
    runs = len(changes)
    _, low, high = np.transpose(estimates(changes))
    agree = ((low > 0) | (high < 0)) & (np.maximum(abs(low), abs(high)) > TIE)
    leans = np.array([ranged and bool(leaning(each)) for each in changes.T])
    error = changes.std(axis=0, ddof=1) / np.sqrt(runs)
    passes = abs(changes.mean(axis=0)) > stdtrit(runs - 1, 0.975) * error
    return np.asarray((agree | leans) & passes | agree & (runs >= _SAME_SIGN))


def _scale(values: Floats) -> tuple[tuple[float, float], list[tuple[float, str]]]:
    """From the lowest value to the highest. Zero is palest, and both sides darken at one rate."""
    low, high = float(np.nanmin(values, initial=0)), float(np.nanmax(values, initial=0))
    low, high = (low, high) if low < high else (-1.0, 1.0)
    reach = max(-low, high)
    stops = np.linspace(-reach, reach, len(DIFFERENCE_SCALE))
    channels = np.array([list(bytes.fromhex(each[1:])) for each in DIFFERENCE_SCALE]).T

    def colour(value: float) -> str:
        return "#" + bytes(round(np.interp(value, stops, each)) for each in channels).hex()

    marks = [low, *(each for each in stops.tolist() if low < each < high), high]
    return (low, high), [((each - low) / (high - low), colour(each)) for each in marks]


def differences_by_region(first: Run, second: Run, measure: str) -> Differences:
    """The second run's outcome less the first's, for each region's population."""
    residents, per = _PER.get(measure, (100_000, "100,000"))
    changes = paired(first, second, measure)[:, 1:] * residents / first.pack.country.residents
    means, key = changes.mean(axis=0), "No clear difference (within the noise)"
    if len(changes) > 1:
        is_clear = beyond_noise(changes, has_ranges([first, second]))
    elif measure in COSTS or first.scenario.mode == second.scenario.mode == "deterministic":
        is_clear, key = abs(means) > TIE, "No difference"
    else:
        is_clear, key = np.zeros(len(means), bool), "One run cannot tell a difference from noise"
    words = [
        each if clear or each.startswith(_NO_DIFFERENCE) else f"within the noise: {each}"
        for each, clear in zip(
            changes_in_words(first, second, changes, measure), is_clear, strict=True
        )
    ]
    values = np.where(is_clear, means, np.nan)
    return Differences(per, values, words, *_scale(values), key)
