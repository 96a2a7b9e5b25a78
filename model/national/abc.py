"""Population Monte Carlo ABC: a population of particles, under a limit on distance that falls.

Each generation drops the further half, copies survivors in their place, and moves the copies by
Metropolis steps. Importance weights, as in Beaumont (2010), fall on a handful of particles in these
twenty dimensions. Particles are normal scores, which the priors' ranges turn into parameters.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from model.arrays import Floats
from model.national.epidemic import distances, errors
from model.national.parameters import HIGHEST, LOWEST, PARAMETERS, Counted, Nation

PARTICLES, MOVES, MOST_GENERATIONS = 500, 150, 90
_BATCHES, _FEWEST_GENERATIONS = 4, 15
_WANTED_ACCEPTANCE = 0.25
# Run on, it would close in on least squares, and its bands would mean nothing. So it stops at this
# multiple of the least distance that any parameters reach.
_TOLERANCE, _LOOK_EVERY = 2.0, 5

Map = Callable[[Callable[..., Any], Iterable[Sequence[Any]]], Iterator[Any]]


class Population(NamedTuple):
    scores: Floats  # [particle, parameter]
    distances: Floats
    generation: int

    @property
    def parameters(self) -> Floats:
        """[parameter, particle]"""
        return parameters_at(self.scores)


def parameters_at(scores: Floats) -> Floats:
    return np.asarray((LOWEST + (HIGHEST - LOWEST) * ndtr(scores)).T)


def drawn_from_prior(nation: Nation, counted: Counted, particles: int, seed: int) -> Population:
    scores = np.random.default_rng(seed).standard_normal((particles, len(PARAMETERS)))
    return Population(scores, distances(nation, parameters_at(scores), counted), 0)


def least_distance(nation: Nation, counted: Counted, start: Floats) -> float:
    """By least squares from `start`, within the priors' ranges."""
    span, nudge = HIGHEST - LOWEST, 1e-7

    def misfit(shares: Floats) -> Floats:
        return errors(nation, (LOWEST + span * np.atleast_2d(shares)).T, counted)

    def slopes(shares: Floats) -> Floats:
        nudged = misfit(shares + nudge * np.eye(len(shares) + 1, len(shares)))
        return np.asarray((nudged[:, :-1] - nudged[:, -1:]) / nudge)

    first = ((start - LOWEST) / span).clip(1e-6, 1 - 1e-6)
    best = least_squares(
        lambda shares: misfit(shares)[:, 0], first, slopes, (0, 1), ftol=1e-3, max_nfev=40
    )
    return float(2 * best.cost)


def moved_copies(
    nation: Nation,
    counted: Counted,
    survivors: Population,
    copies: int,
    stride: float,
    moves: int,
    seed: Sequence[int],
) -> tuple[Floats, Floats, float]:
    """Their scores and distances, and the share of steps taken.

    A step is along the difference between two survivors, which follows the posterior's ridges.
    """
    rng, limit = np.random.default_rng(seed), survivors.distances.max()
    parents = rng.integers(len(survivors.scores), size=copies)
    scores, found, taken = survivors.scores[parents], survivors.distances[parents], 0
    for _ in range(moves):
        ends = survivors.scores[rng.integers(len(survivors.scores), size=(2, copies))]
        trials = scores + stride * rng.lognormal(0, 0.5, (copies, 1)) * (ends[0] - ends[1])
        prior_ratio = ((scores**2).sum(axis=1) - (trials**2).sum(axis=1)) / 2
        if len(tried := np.flatnonzero(-rng.exponential(size=copies) < prior_ratio)):
            theirs = distances(nation, parameters_at(trials[tried]), counted, limit)
            close = tried[theirs <= limit]
            scores[close], found[close] = trials[close], theirs[theirs <= limit]
            taken += len(close)
    return scores, found, taken / (moves * copies)


def generations(
    nation: Nation,
    counted: Counted,
    particles: int = PARTICLES,
    moves: int = MOVES,
    seed: int = 1,
    run_all: Map = starmap,
) -> Iterator[Population]:
    """The result is the same however `run_all` spreads the work."""
    [population] = run_all(drawn_from_prior, [(nation, counted, particles, seed)])
    kept, stride, least = particles // 2, 0.3, np.inf
    sizes = np.diff(np.linspace(0, particles - kept, _BATCHES + 1, dtype=int)).tolist()
    for generation in range(1, MOST_GENERATIONS + 1):
        nearest = np.argsort(population.distances, kind="stable")[:kept]
        survivors = Population(
            population.scores[nearest], population.distances[nearest], generation
        )
        if generation % _LOOK_EVERY == 1:
            starts = [(nation, counted, each) for each in survivors.parameters.T[:2]]
            least = min(least, *run_all(least_distance, starts))
        work = [
            (nation, counted, survivors, size, stride, moves, (seed, generation, n))
            for n, size in enumerate(sizes)
        ]
        scores, found, taken = zip(*run_all(moved_copies, work), strict=True)
        stride *= float(np.exp(2 * (np.mean(taken) - _WANTED_ACCEPTANCE)))
        population = Population(
            np.concatenate([survivors.scores, *scores]),
            np.concatenate([survivors.distances, *found]),
            generation,
        )
        yield population
        if generation > _FEWEST_GENERATIONS and survivors.distances.max() <= _TOLERANCE * least:
            return
