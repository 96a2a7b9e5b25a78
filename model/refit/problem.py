"""The fit of the health regions' walks: damped Gauss–Newton, and a Laplace posterior."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from model.arrays import Floats
from model.country import Country
from model.errors import InputError
from model.history import WEEKS_PER_PERIOD
from model.refit import twin, walks
from model.refit.evidence import (
    NOISE,
    Evidence,
    series_of,
    stabilised,
    stabilised_slope,
    survey_series,
    with_nation,
)
from model.refit.walks import CONTACTS, EXPOSED, HOSPITAL, REPORTING, SEVERITY
from model.regional.disease import FITTED_R0, fitted_disease, transmission_for

FEWEST_WEEKS, MOST_WEEKS, MOST_GROUPS = 4, 110, 30
# The flow that each measure follows, and the walk that scales it.
SOURCES = {
    "admissions": (twin.PATIENTS, HOSPITAL),
    "in_hospital": (twin.PATIENTS, HOSPITAL),
    "deaths": (twin.FATAL, SEVERITY),
    "cases": (twin.CASES, REPORTING),
    "infected": (twin.INFECTIONS, None),
}
NUDGE = 1e-5
_SETTLED = 0.05  # A fall in the negative log posterior


class Guess(NamedTuple):
    steps: Floats  # [walk, week, shared and then each group]
    local_contacts: Floats  # [period, region]
    local_exposed: Floats  # [region]


class Problem:
    def __init__(self, country: Country, evidence: Evidence) -> None:
        self.country, self.evidence = country, evidence
        self.days, self.weeks = evidence.days, -(-evidence.days // 7)
        groups = len(country.health_region_names)
        if groups > MOST_GROUPS:
            raise InputError(
                f"a fit takes up to {MOST_GROUPS} health regions, and this pack has {groups}"
            )
        if self.weeks > MOST_WEEKS:
            raise InputError(
                f"a fit takes up to {MOST_WEEKS} weeks. Choose a shorter stretch of dates"
            )
        found = {
            measure: series_of(measure, daily, country)
            for measure, daily in evidence.counts.items()
            if measure in SOURCES
        }
        found = {name: each for name, each in found.items() if np.nansum(each.counts) > 0}
        if "admissions" in found:  # Beds add little to them but the doubt about length of stay.
            found.pop("in_hospital", None)
        self.series = list(found.values())
        if all(np.isfinite(each.counts).any(axis=1).sum() < FEWEST_WEEKS for each in self.series):
            raise InputError(
                f"a fit needs {FEWEST_WEEKS} weeks or more of cases, admissions, people in hospital or"
                f" deaths between {evidence.start} and {evidence.end}"
            )
        if len((surveys := survey_series(evidence, country)).counts):
            self.series.append(surveys)
        disease = fitted_disease(1.0)
        self.twin = twin.Twin(
            country, fitted_disease(transmission_for(FITTED_R0, disease, country))
        )
        self.delays = {
            each.measure: self.twin.delay(each.measure, self.days) for each in self.series
        }
        self._spread = walks.prior_spread(self.weeks, groups)
        self._free = self._spread > 0
        freedom = np.full_like(self._spread, walks.DEGREES_OF_FREEDOM)
        if "infected" not in self.delays:
            anchor = next(
                walk for walk in walks.ANCHORS if walk in [SOURCES[m][1] for m in self.delays]
            )
            self._spread[anchor, 0, 0], freedom[anchor, 0, 0] = (
                walks.ANCHORS[anchor],
                walks.AS_GOOD_AS_NORMAL,
            )
        self._freedom = freedom[self._free]
        self._week_of_day = np.arange(self.days) // 7

    def first_guess(self) -> Guess:
        """A steady epidemic, of about the size that the first series shows."""
        periods, regions = -(-self.weeks // WEEKS_PER_PERIOD), len(self.country.codes)
        guess = Guess(np.zeros_like(self._spread), np.zeros((periods, regions)), np.zeros(regions))
        guess.steps[CONTACTS, 1, 0] = -np.log(FITTED_R0)
        first = self.series[0]
        modelled = first.gather(with_nation(self.daily(guess)[first.measure]))
        guess.steps[EXPOSED, 0, 0] = np.nanmean(np.log((first.counts + 1) / (modelled + 1))).clip(
            None, 0
        )
        return guess

    def trials(self, guess: Guess) -> tuple[Floats, Floats]:
        """What the twin takes. `guess.steps` may have an axis of trials in front."""
        levels = walks.levels(guess.steps)[..., self.country.health_region_of]
        levels = levels.reshape(-1, *levels.shape[-3:])
        periods = np.minimum(np.arange(levels.shape[2]), self.weeks - 1) // WEEKS_PER_PERIOD
        return (
            levels[:, CONTACTS] + guess.local_contacts[periods],
            levels[:, EXPOSED, 0] + guess.local_exposed,
        )

    def _scaled(self, measure: str, flows: Floats, guess: Guess) -> Floats:
        flow, walk = SOURCES[measure]
        if walk is None:
            return np.asarray(flows[flow])
        return np.asarray(
            flows[flow] * np.exp(walks.levels(guess.steps)[walk, self._week_of_day, None])
        )

    def daily(self, guess: Guess) -> dict[str, Floats]:
        """[day, group] for each measure that is fitted."""
        flows = self.twin.flows(*self.trials(guess), self.days)
        return {
            measure: delay @ self._scaled(measure, flows, guess)[:, 0]
            for measure, delay in self.delays.items()
        }

    def _errors(self, guess: Guess) -> Floats:
        daily, errors = self.daily(guess), []
        for series in self.series:
            modelled, noise = (
                series.gather(with_nation(daily[series.measure])),
                NOISE[series.measure],
            )
            error = stabilised(modelled, noise) - stabilised(series.counts, noise)
            errors.append(error[np.isfinite(series.counts)])
        return np.concatenate(errors)

    def _scores(self, guess: Guess) -> Floats:
        return np.asarray(guess.steps[self._free] / self._spread[self._free])

    def _slopes(self, guess: Guess) -> Floats:
        """[error, score]. Every group is nudged at once, as if each moved only its own counts."""
        contacts, exposed = self.trials(guess)
        from_week = np.tri(self.weeks + 2, self.weeks, dtype=bool)[: self.weeks].T
        nudges = np.r_[from_week, np.zeros((2, self.weeks))][..., None] * NUDGE
        seeding = (np.arange(self.weeks + 2) == self.weeks)[:, None] * NUDGE
        flows = self.twin.flows(contacts + nudges, exposed + seeding, self.days)
        blocks = []
        for series in self.series:
            scaled, walk = self._scaled(series.measure, flows, guess), SOURCES[series.measure][1]
            here = scaled[:, -1:]
            changes = [
                (scaled[:, :-1] - here) / NUDGE,
                here * from_week.T[self._week_of_day, :, None],
            ]
            daily = np.tensordot(self.delays[series.measure], np.concatenate(changes, axis=1), 1)
            rows, places = np.nonzero(np.isfinite(series.counts))
            groups = daily.shape[-1]
            by_group = series.gather(daily)[rows] * (places[:, None] == np.arange(groups))[:, None]
            national = np.tensordot(series.windows * series.coverage[:, -1], daily, 1)
            by_group += national[rows] * (places == groups)[:, None, None]
            by_step = np.concatenate([by_group.sum(axis=2, keepdims=True), by_group], axis=2)
            slopes = np.zeros((len(rows), *self._spread.shape))
            slopes[:, CONTACTS], slopes[:, EXPOSED, 0] = (
                by_step[:, : self.weeks],
                by_step[:, self.weeks],
            )
            if walk is not None:
                slopes[:, walk] = by_step[:, self.weeks + 1 :]
            modelled = series.gather(with_nation(self.delays[series.measure] @ here[:, 0]))
            steepness = stabilised_slope(modelled[rows, places], NOISE[series.measure])
            blocks.append(slopes[:, self._free] * steepness[:, None])
        return np.asarray(np.concatenate(blocks) * self._spread[self._free])

    def _curvature(self, guess: Guess, errors: Floats) -> tuple[Floats, Floats]:
        """And the gradient."""
        slopes, scores, weights = self._slopes(guess), self._scores(guess), walks.precision(errors)
        weighted = slopes * np.sqrt(weights)[:, None]
        curvature = weighted.T @ weighted + np.diag(walks.precision(scores, self._freedom))
        return curvature, slopes.T @ (weights * errors) + walks.precision(
            scores, self._freedom
        ) * scores

    def _moved(self, guess: Guess, change: Floats) -> Guess:
        steps = np.broadcast_to(guess.steps, (*change.shape[:-1], *guess.steps.shape)).copy()
        steps[..., self._free] += change * self._spread[self._free]
        return guess._replace(steps=steps)

    def improved(self, guess: Guess, iterations: int) -> Guess:
        errors = self._errors(guess)
        cost = walks.penalty(errors) + walks.penalty(self._scores(guess), self._freedom)
        for _ in range(iterations):
            curvature, gradient = self._curvature(guess, errors)
            change = -cho_solve(cho_factor(curvature), gradient)
            for length in 0.5 ** np.arange(8):
                trial = self._moved(guess, length * change)
                errors = self._errors(trial)
                fall = (
                    cost - walks.penalty(errors) - walks.penalty(self._scores(trial), self._freedom)
                )
                if fall > 0:
                    break
            else:
                break
            guess, cost = trial, cost - fall
            if fall < _SETTLED:
                break
        return guess

    def draws(
        self, guess: Guess, count: int, rng: np.random.Generator, moves: Floats | None = None
    ) -> Guess:
        """In opposite pairs, so that even a few runs centre on the best fit.

        `moves` widens the prior of contacts' steps to these spreads: shared, and each group's own.
        """
        curvature = self._curvature(guess, self._errors(guess))[0]
        if moves is not None:
            widest = np.full_like(self._spread, np.inf)
            widest[CONTACTS, 1:] = (self._spread[CONTACTS, 1:] / moves) ** 2
            excess = walks.precision(self._scores(guess), self._freedom) - widest[self._free]
            curvature -= np.diag(excess.clip(0))
        factor, _ = cho_factor(curvature)
        half = solve_triangular(factor, rng.standard_normal((len(factor), count // 2))).T
        return self._moved(guess, np.stack([half, -half], axis=1).reshape(-1, len(factor)))
