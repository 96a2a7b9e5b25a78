"""The areas to watch: where growth is likely, the level is high, or beds may run out."""

from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.beds import Beds
from model.outlook.outlook import Outlook

LIKELY = 0.8  # The chance from which growth is called likely
HIGH = 1.5  # Times the level per head of the whole
FEWEST_IN_A_WEEK = 10  # Below this an area is never listed for its growth or level.
AT_RISK, HALF_FULL = 0.25, 0.5  # The chance of passing capacity, and the share of beds in use
_PRIOR_COUNT = 20  # Added to an area's count and to its due share, so that noise cannot lift it
_DAYS_AHEAD = 14


class Watched(NamedTuple):
    """An area of the main series that is on the watch list, and why."""

    place: int
    score: float
    is_growing: bool
    times_the_whole: float | None  # Its level per head, if that is high
    beds: tuple[Beds, int] | None  # Its fullest kind of bed and its health region, if they are near


def fullness(beds: Beds) -> Floats:
    """[place]: the share of beds in use, now or in the fullest week of the central forecast."""
    central = np.median(beds.quantiles, axis=2)
    return np.asarray(np.fmax.reduce([beds.now, *central]) / beds.capacity)


def watch_list(outlook: Outlook) -> list[Watched]:
    """The areas that give a reason to watch them, the most pressing first.

    The score is the level per head against the whole's, carried on for a fortnight at the growth
    rate times its certainty, and raised by the share of beds in use. With no populations, the
    level is the count against the average area's.
    """
    series, found = outlook.main.series, outlook.reproduction
    areas, people = series.places.areas, series.places.population
    if areas < 2:
        return []
    week = outlook.main.last_week[:areas]
    is_known, counts = np.isfinite(week), np.nan_to_num(week).clip(0)
    size = (np.ones(areas) if people is None else people[:areas]) * is_known
    due = counts.sum() * size / max(size.sum(), 1)
    level = (counts + _PRIOR_COUNT) / (due + _PRIOR_COUNT)
    chance = np.nan_to_num(found.chance_growing[:areas], nan=0.5)
    growth = np.nan_to_num(found.growth.mean[:areas]) * np.abs(2 * chance - 1)
    # An area's own counts can bear out only so much growth, however sure its neighbours make it.
    growth *= counts / (counts + _PRIOR_COUNT)
    pressure = {
        beds.kind: (np.nan_to_num(fullness(beds)), beds.chance_over) for beds in outlook.beds
    }
    listed = []
    for place in np.flatnonzero(is_known).tolist():
        full, near = 0.0, None
        for beds, at in outlook.beds_for(place):
            share, over = (each[at] for each in pressure[beds.kind])
            if (share >= HALF_FULL or over >= AT_RISK) and (near is None or share > full):
                near = beds, at
            full = max(full, share)
        is_enough = counts[place] >= FEWEST_IN_A_WEEK
        is_growing = bool(is_enough and chance[place] >= LIKELY)
        is_high = is_enough and people is not None and level[place] >= HIGH
        if is_growing or is_high or near:
            score = level[place] * np.exp(_DAYS_AHEAD * growth[place]) * (1 + min(full, 1))
            score *= counts[place] / (counts[place] + _PRIOR_COUNT)
            times = float(counts[place] / due[place]) if is_high else None
            listed.append(Watched(place, float(score), is_growing, times, near))
    return sorted(listed, key=lambda each: -each.score)
