"""What a forecast reads from weekly counts: each place's level and growth, with the noise taken out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.sequential import earlier, known, pooled, running_sum

HALF_RELIABLE = 50.0  # The weekly count at which half of a place's own change is taken for chance
_JUMP = 0.4  # As a logarithm. Sudden changes larger than this are as often backlogs as outbreaks.
_WOBBLE, _CLEAR_SCORE = 0.2, 3  # A week's noise beyond chance, and the score of an even chance
_LEAD_WEIGHT = 0.5
_GROWTH_LIMITS = -1.5, 2.5  # A week's. The upper is a doubling every two days.


class Changes(NamedTuple):
    """The last week's change in log(count + 1), taken apart. Each array is [week, place]."""

    is_known: Floats
    reliability: Floats  # From 0 for no counts towards 1 for many
    shared: Floats  # The mean over areas
    own: Floats  # The part of the rest that is likely to be real
    noise: Floats  # The part that is likely to be undone
    jump: Floats  # The part that is too sudden to trust either way
    outbreak: Floats  # The part of `own` that is a clear rise, and has lasted beyond one step


class Signals(NamedTuple):
    """Each week's view of each place, from the counts up to then. Arrays are [week, place]."""

    counts: Floats
    logs: Floats  # log(count + 1)
    weights: Floats  # How much a place counts in what is learned
    share: Floats  # A place's size against the whole's
    changes: Changes
    correction: Floats  # What to add to `logs` to take out the noise
    growth: Floats  # A week's, as a logarithm
    own_growth: Floats  # The part of it that is not shared
    leads: list[tuple[Floats, Floats]]  # Each lead's growth less this measure's: shared, and own

    @property
    def level(self) -> Floats:
        """The logarithm of the count without its noise, scaled to the size of the whole."""
        return np.asarray(self.logs + self.correction - np.log(self.share))


def rise_within_weeks(counts: AreaCounts) -> Floats:
    """[week, place]: the weekly growth that the days of each week show beyond doubt, or else 0.

    It compares the last three days with the first three, allowing for the whole's usual pattern.
    """
    weeks = len(counts.daily) // 7
    days = counts.daily[len(counts.daily) - 7 * weeks :].reshape(weeks, 7, -1)
    first, last = (part.sum(axis=1) + 1 for part in (days[:, :3], days[:, 4:]))
    rise = np.log(last / first)
    weights = np.sqrt(np.minimum(first, last))[:, -1:]
    usual = running_sum(rise[:, -1:] * weights, delay=1) / (running_sum(weights, delay=1) + 1)
    return known(rise - usual - np.sqrt(1 / first + 1 / last + _WOBBLE**2)).clip(0) * 7 / 4


def changes_in(counts: Floats, rise: Floats | float = 0) -> Changes:
    """Split each week's change into what all areas share, a place's own, and noise."""
    change = np.log1p(counts) - np.log1p(earlier(counts))
    size = np.where(np.isnan(change), 0, np.sqrt((counts + 1) * (earlier(counts) + 1)))
    reliability = size / (size + HALF_RELIABLE)
    mean, weights = pooled(change, np.sqrt(size)), np.sqrt(size)
    for _ in range(2):  # An area that is far from the rest has no say in what they share.
        distance = (change - mean) ** 2 / ((2 * _JUMP) ** 2 + 8 / size.clip(1))
        weights = np.sqrt(size) / (1 + distance**2) ** 2
        mean = pooled(change, weights)
    total = np.maximum(size[:, :-1].sum(axis=1, keepdims=True), size[:, -1:])
    mean *= total / (total + HALF_RELIABLE / 5)
    rest = known(change - mean)
    # A rise far beyond chance is real, however few there were before it. A rebound is not.
    gain = (rest + known(earlier(rest)).clip(None, 0)).clip(0)
    score = gain**2 / (2 / ((counts + earlier(counts)) / 2 + 1) + _WOBBLE**2)
    is_clear = expit(known(score) / 2 - _CLEAR_SCORE**2 / 2)
    real = reliability + (1 - reliability) * is_clear
    shared = _without_jumps(mean, pooled(rise + 0 * change, weights))
    steady = _without_jumps(rest, rise - shared.clip(0))
    return Changes(
        is_known=1.0 * np.isfinite(change),
        reliability=reliability,
        shared=shared + 0 * rest,
        own=real * steady,
        noise=(1 - real) * rest,
        jump=mean - shared + real * (rest - steady),
        outbreak=is_clear * np.minimum(steady, np.maximum(rise, known(earlier(rest)))).clip(0),
    )


def _without_jumps(change: Floats, rise: Floats | float) -> Floats:
    """A change is not taken for a trend beyond _JUMP further from 0 than the last three weeks' median.

    A `rise` that the week's own days show is no jump.
    """
    last_three = np.stack([change, earlier(change), earlier(change, 2)])
    usual = np.median(np.where(np.isnan(last_three), change, last_three), axis=0)
    return np.asarray(
        change.clip(usual.clip(None, 0) - _JUMP, np.maximum(usual, rise).clip(0) + _JUMP)
    )


def signals_of(
    counts: Floats,
    population: Floats | None,
    leads: Sequence[Floats] = (),
    rise: Floats | float = 0,
) -> Signals:
    """The signals in weekly counts [week, place], helped by those of measures that move sooner."""
    changes = changes_in(counts, rise)
    # With only one change so far, the one before is taken to be the same.
    before = known(earlier(changes.is_known)).max(axis=1, keepdims=True)
    shared_growth = changes.shared + 0.25 * before * known(earlier(changes.shared) - changes.shared)
    own_growth = 0.4 * changes.own + 0.25 * known(earlier(changes.own))
    own_growth = np.where(
        changes.outbreak > 0.01, np.maximum(own_growth, changes.outbreak), own_growth
    )
    gaps = []
    for lead in map(changes_in, leads):
        trust = lead.is_known * lead.reliability.max(axis=1, keepdims=True)
        gaps.append(((lead.shared - shared_growth) * trust, (0.6 * lead.own - own_growth) * trust))
    pull = sum(shared + own for shared, own in gaps) / max(len(gaps), 1)
    correction = -0.5 * changes.noise - 0.15 * known(earlier(changes.noise))
    chance = 2 * np.sqrt(1 / (known(counts) + 1) + _WOBBLE**2 / 4)
    return Signals(
        counts=counts,
        logs=np.log1p(counts),
        weights=known(np.sqrt(counts + 1) * (counts + 1) / (counts + 11)),
        share=_shares(counts, population),
        changes=changes,
        correction=correction.clip(-chance, chance),
        growth=(shared_growth + own_growth + _LEAD_WEIGHT * pull).clip(*_GROWTH_LIMITS),
        own_growth=own_growth,
        leads=gaps,
    )


def _shares(counts: Floats, population: Floats | None) -> Floats:
    """Shares of the people, or else of each place's mean count so far."""
    if population is not None and (population > 0).all():
        return np.broadcast_to(population / population[-1], counts.shape)
    means = (known(counts).cumsum(axis=0) + 1) / np.isfinite(counts).cumsum(axis=0).clip(1)
    whole = np.maximum(means[:, :-1].sum(axis=1, keepdims=True), means[:, -1:])
    return np.asarray(np.c_[means[:, :-1] / whole, np.ones(len(counts))])
