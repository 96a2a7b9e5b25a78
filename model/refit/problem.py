"""The fit of the health regions' walks: damped Gauss–Newton, and a Laplace posterior."""

from copy import copy
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack
from scipy.sparse.linalg import LinearOperator

from model.numerics.arrays import Flags, Floats, Ints
from model.outlook.counts import with_whole
from model.population.country import Country
from model.population.history import WEEKS_PER_PERIOD
from model.refit import mean_field
from model.refit import random_walks as walks
from model.refit.correction import corrected
from model.refit.counted import FEWEST_WEEKS as FEWEST_WEEKS
from model.refit.counted import MOST_GROUPS as MOST_GROUPS
from model.refit.counted import MOST_WEEKS as MOST_WEEKS
from model.refit.counted import SOURCES as SOURCES
from model.refit.counted import series_to_fit, tie_uncounted_groups, with_coverage_of
from model.refit.curvature import SHARED, Curvature
from model.refit.evidence import (
    NOISE,
    Evidence,
    series_of,
    stabilised,
    stabilised_slope,
    weeks_ending,
)
from model.refit.priors import more_doubt, priors_for
from model.refit.random_walks import CONTACTS, EXPOSED
from model.refit.slopes import count_slopes, excess_reports, excess_slopes
from model.refit.stated_measures import expected_contacts
from model.regional.inputs.fitted import prior_r0
from model.scenario.premises import Premises

NUDGE = 1e-5
_SETTLED = 0.05  # A fall in the negative log posterior


class ParameterEstimate(NamedTuple):
    """A value for every unknown of a history: the random walks' steps, and regions' own terms."""

    steps: Floats  # [walk, week, shared and then each group]
    local_contacts: Floats  # [period, region]
    local_exposed: Floats  # [region]
    insisted: tuple[tuple[str, int], ...] = ()  # Further weeks to fit: each measure and last day


class Problem:
    """The posterior of a history's random walks, given a country's counts and surveys.

    Raises InputError if there are too few weeks of counts, or too many weeks or health regions.
    """

    def __init__(self, country: Country, evidence: Evidence) -> None:
        self.evidence, self.premises = evidence, evidence.premises or Premises()
        self.mean_field = mean_field.model_for(
            country, self.premises, evidence.start, evidence.days
        )
        self.country = country = self.mean_field.country
        self.days, self.weeks = evidence.days, -(-evidence.days // 7)
        groups = len(country.health_region_names)
        self.series = series_to_fit(evidence, country)
        self.fatality = country.health.fitted_fatality if country.health else None
        self.delays = {
            each.measure: self.mean_field.delay(each.measure, self.days) for each in self.series
        }
        counted = [SOURCES[measure][1] for measure in self.delays]
        dates, shape = (evidence.start, evidence.end), (self.weeks, groups)
        self.priors = priors_for(self.premises, dates, shape, counted)._replace(
            expected=expected_contacts(evidence, self.series[0])
        )
        self._spread = self.priors.spread
        tie_uncounted_groups(self._spread, self.series)
        self._caps_reports = self.priors.is_named and "cases" in self.delays
        self._week_of_day = np.arange(self.days) // 7
        self._error_degrees: Floats | float = walks.DEGREES_OF_FREEDOM

    @classmethod
    def around(cls, country: Country, evidence: Evidence, estimate: ParameterEstimate) -> "Problem":
        """The problem with the weeks on which `estimate` insists, whose errors are normal."""
        problem = cls(country, evidence)
        usual = sum(np.isfinite(each.counts).sum() for each in problem.series)
        for measure in dict(estimate.insisted):
            days = np.array([day for name, day in estimate.insisted if name == measure])
            weeks = weeks_ending(days, problem.days)
            problem.series.append(series_of(measure, evidence.counts[measure], country, weeks))
        rows = np.arange(len(problem._places()))
        problem._error_degrees = np.where(
            rows < usual, walks.DEGREES_OF_FREEDOM, walks.AS_GOOD_AS_NORMAL
        )
        problem._weigh_coverage(estimate)
        return problem

    @property
    def _free(self) -> Flags:
        return self._spread > 0

    @property
    def _step_degrees(self) -> Floats:
        return self.priors.degrees[self._free]

    def _places(self) -> Ints:
        """Each residual's health region, or SHARED."""
        places = np.concatenate([np.nonzero(np.isfinite(each.counts))[1] for each in self.series])
        places[places == self._spread.shape[-1] - 1] = SHARED
        capped = np.tile(np.arange(self._spread.shape[-1] - 1), self.weeks * self._caps_reports)
        return np.concatenate([places, capped])

    def _weigh_coverage(self, estimate: ParameterEstimate) -> None:
        """Where counts cover part of a health region, take that part's share from the model.

        Its share of the people would be out by its ages, and by how early its wave comes.
        """
        partial = [
            row
            for row, each in enumerate(self.series)
            if ((each.coverage > 0) & ~np.isclose(each.coverage, 1)).any()
        ]
        if not partial:
            return
        flows = self.mean_field.flows(*self.trials(estimate), self.days, by_region=True)[:, :, 0]
        for row in partial:
            series = self.series[row]
            daily = self.delays[series.measure] @ flows[SOURCES[series.measure][0]]
            self.series[row] = with_coverage_of(daily, series, self.evidence, self.mean_field)

    def steady(self) -> "Problem":
        """The same problem with contacts, severity and testing that never change."""
        problem = copy(self)
        problem._spread = self._spread.copy()
        problem._spread[:, 1:] = 0
        return problem

    def first_estimate(self, r: float | None = None) -> ParameterEstimate:
        """An epidemic of about the size that the first series shows.

        It is level, or else has contacts throughout at which R would start at `r`.
        """
        periods, regions = -(-self.weeks // WEEKS_PER_PERIOD), len(self.country.codes)
        estimate = ParameterEstimate(
            np.zeros_like(self._spread), np.zeros((periods, regions)), np.zeros(regions)
        )
        at_first = prior_r0(self.premises.pathogen) * self.mean_field.share_susceptible
        estimate.steps[CONTACTS, int(r is None), 0] = np.log((r or 1) / at_first)
        first = self.series[0]
        modelled = first.gather(with_whole(self.daily(estimate)[first.measure]))
        estimate.steps[EXPOSED, 0, 0] = np.nanmean(
            np.log((first.counts + 1) / (modelled + 1))
        ).clip(None, 0)
        return estimate

    def trials(self, estimate: ParameterEstimate) -> tuple[Floats, Floats]:
        """The log contacts and log first exposed, by region, that the mean-field model takes.

        `estimate.steps` may have an axis of trials in front.
        """
        levels = self.priors.levels(estimate.steps)[..., self.country.health_region_of]
        levels = levels.reshape(-1, *levels.shape[-3:])
        periods = np.minimum(np.arange(levels.shape[2]), self.weeks - 1) // WEEKS_PER_PERIOD
        return (
            levels[:, CONTACTS] + estimate.local_contacts[periods],
            levels[:, EXPOSED, 0] + estimate.local_exposed,
        )

    def _scaled(self, measure: str, flows: Floats, estimate: ParameterEstimate) -> Floats:
        flow, walk = SOURCES[measure]
        if walk is None:
            return np.asarray(flows[flow])
        levels = self.priors.levels(estimate.steps.reshape(-1, *self._spread.shape))[:, walk]
        return np.asarray(flows[flow] * np.exp(levels.swapaxes(0, 1))[self._week_of_day])

    def daily(self, estimate: ParameterEstimate) -> dict[str, Floats]:
        """[day, group] for each measure that is fitted."""
        flows = self.mean_field.flows(*self.trials(estimate), self.days)
        return {
            measure: delay @ self._scaled(measure, flows, estimate)[:, 0]
            for measure, delay in self.delays.items()
        }

    def _errors(self, estimate: ParameterEstimate) -> Floats:
        """Each count's residual, in standard deviations. `estimate.steps` may have an axis of trials."""
        flows = self.mean_field.flows(*self.trials(estimate), self.days)
        errors: list[Floats] = []
        for series in self.series:
            scaled, noise = self._scaled(series.measure, flows, estimate), NOISE[series.measure]
            daily = np.tensordot(self.delays[series.measure], scaled, 1)
            modelled = series.gather(with_whole(daily)).swapaxes(0, 1)
            error = stabilised(modelled, noise) - stabilised(series.counts, noise)
            errors.append(error[:, np.isfinite(series.counts)])
        if self._caps_reports:
            errors.append(excess_reports(self.priors, estimate.steps).reshape(len(errors[0]), -1))
        return np.concatenate(errors, axis=1).reshape(*estimate.steps.shape[:-3], -1)

    def _scores(self, estimate: ParameterEstimate) -> Floats:
        return np.asarray(estimate.steps[..., self._free] / self._spread[self._free])

    def _jacobian(self, estimate: ParameterEstimate) -> csr_array:
        """The derivative of each residual by each standardised step.

        Every group is nudged at once, as if each moved only its own counts.
        """
        contacts, exposed = self.trials(estimate)
        from_week = np.tri(self.weeks + 2, self.weeks, dtype=bool)[: self.weeks].T
        nudges = np.r_[from_week, np.zeros((2, self.weeks))][..., None] * NUDGE
        seeding = (np.arange(self.weeks + 2) == self.weeks)[:, None] * NUDGE
        flows = self.mean_field.flows(contacts + nudges, exposed + seeding, self.days)
        blocks = []
        for series in self.series:
            scaled = self._scaled(series.measure, flows, estimate)
            here = scaled[:, -1:]
            changes = [
                (scaled[:, :-1] - here) / NUDGE,
                here * from_week.T[self._week_of_day, :, None],
            ]
            daily = np.tensordot(self.delays[series.measure], np.concatenate(changes, axis=1), 1)
            modelled = series.gather(with_whole(self.delays[series.measure] @ here[:, 0]))
            steepness = stabilised_slope(modelled, NOISE[series.measure])
            walk = SOURCES[series.measure][1]
            blocks.append(count_slopes(self.priors, series, walk, daily, steepness))
        if self._caps_reports:
            blocks.append(excess_slopes(self.priors, estimate.steps))
        by_free_step = csr_array(vstack(blocks))[:, np.flatnonzero(self._free)]
        return csr_array(by_free_step @ diags_array(self._spread[self._free]))

    def _curvature(self, slopes: csr_array, errors: Floats, prior: Floats) -> Curvature:
        """The Gauss–Newton Hessian of the negative log posterior."""
        weights = np.sqrt(walks.precision(errors, self._error_degrees))
        owners = np.nonzero(self._free)[2] + SHARED
        return Curvature(csr_array(diags_array(weights) @ slopes), prior, owners, self._places())

    def _prior_precision(self, estimate: ParameterEstimate) -> Floats:
        return walks.precision(self._scores(estimate), self._step_degrees)

    def _moved(self, estimate: ParameterEstimate, change: Floats) -> ParameterEstimate:
        steps = np.broadcast_to(estimate.steps, (*change.shape[:-1], *estimate.steps.shape)).copy()
        steps[..., self._free] += change * self._spread[self._free]
        return estimate._replace(steps=steps)

    def _cost(self, estimate: ParameterEstimate, errors: Floats) -> float:
        """The negative log posterior."""
        prior = walks.penalty(self._scores(estimate), self._step_degrees)
        return walks.penalty(errors, self._error_degrees) + prior

    def cost(self, estimate: ParameterEstimate) -> float:
        """The negative log posterior of an estimate, up to a constant."""
        return self._cost(estimate, self._errors(estimate))

    def costs(self, trials: ParameterEstimate) -> Floats:
        """`cost` for each trial on the first axis of `trials.steps`."""
        pairs = zip(trials.steps, self._errors(trials), strict=True)
        return np.array([self._cost(trials._replace(steps=each), errors) for each, errors in pairs])

    def improved(self, estimate: ParameterEstimate, iterations: int) -> ParameterEstimate:
        """The estimate after up to `iterations` Gauss–Newton steps, each halved until it helps."""
        errors = self._errors(estimate)
        cost = self._cost(estimate, errors)
        for _ in range(iterations):
            slopes, prior = self._jacobian(estimate), self._prior_precision(estimate)
            gradient = slopes.T @ (walks.precision(errors, self._error_degrees) * errors)
            gradient += prior * self._scores(estimate)
            change = -self._curvature(slopes, errors, prior).solve(gradient)
            for length in 0.5 ** np.arange(8):
                trial = self._moved(estimate, length * change)
                errors = self._errors(trial)
                fall = cost - self._cost(trial, errors)
                if fall > 0:
                    break
            else:
                break
            estimate, cost = trial, cost - fall
            if fall < _SETTLED:
                break
        return estimate

    def faithful_draws(
        self, estimate: ParameterEstimate, count: int, rng: np.random.Generator
    ) -> ParameterEstimate:
        """Posterior draws, each moved until its counts are as close to the data as it supposes."""
        errors, slopes = self._errors(estimate), self._jacobian(estimate)
        changes = self._scores(self.draws(estimate, count, rng)) - self._scores(estimate)
        weights = walks.precision(errors, self._error_degrees)
        curvature = self._curvature(slopes, errors, self._prior_precision(estimate))

        def step_for(gaps: Floats) -> Floats:
            return curvature.solve(slopes.T @ (diags_array(weights) @ gaps))

        gain = LinearOperator(slopes.shape[::-1], step_for, matmat=step_for, dtype=float)

        def errors_at(changes: Floats) -> Floats:
            return self._errors(self._moved(estimate, changes)) - errors

        return self._moved(estimate, corrected(changes, errors_at, slopes, gain))

    def draws(
        self,
        estimate: ParameterEstimate,
        count: int,
        rng: np.random.Generator,
        moves: Floats | None = None,
    ) -> ParameterEstimate:
        """Draws from the Laplace posterior, in opposite pairs so that a few runs centre on the best fit.

        `moves` widens the prior of contacts' steps to these spreads: shared, and each group's own.
        """
        prior = self._prior_precision(estimate)
        if moves is not None:
            widest = np.full_like(self._spread, np.inf)
            widest[CONTACTS, 1:] = (self._spread[CONTACTS, 1:] / moves) ** 2
            prior = np.minimum(prior, widest[self._free])
        curvature = self._curvature(self._jacobian(estimate), self._errors(estimate), prior)
        half = curvature.draws(count // 2, rng)
        if self.priors.is_named and self._is_rising(estimate):
            half += np.outer(rng.standard_normal(len(half)), more_doubt(self._spread, curvature))
        return self._moved(estimate, np.stack([half, -half], axis=1).reshape(-1, len(prior)))

    def _is_rising(self, estimate: ParameterEstimate) -> bool:
        """Whether every measure is at its highest on the last day, so that the wave has yet to turn."""
        daily = self.daily(estimate)
        daily.pop("infected", None)
        totals = [each.sum(axis=1) for each in daily.values()]
        return all(each[-1] == each.max() for each in totals)
