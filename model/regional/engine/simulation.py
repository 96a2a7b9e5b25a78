"""The plain interface to the kernel: set a scenario up once, then run it any number of times."""

from collections.abc import MutableMapping, Sequence
from typing import NamedTuple

import numpy as np

from model.age_bands import AGE_BANDS
from model.numerics.arrays import Floats, People, padded
from model.numerics.sampling.streams import cell_salts, run_key
from model.population.contacts import working_age
from model.population.country import Country
from model.regional.engine.kernel import advance
from model.regional.engine.layout import (
    ASYMPTOMATIC,
    COMPARTMENTS,
    DEAD,
    EXPOSED,
    INFECTED_BEFORE,
    RECOVERED,
    RISKS,
    SUSCEPTIBLE,
    SUSCEPTIBLE_EVERY,
    SYMPTOMATIC,
    Cells,
    Inputs,
    State,
    new_record,
    new_scratch,
)
from model.regional.engine.takeover import with_variant_when_fitter
from model.regional.inputs import fitted
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.care import care_inputs
from model.regional.inputs.disease import DYING_STAGES, Disease
from model.regional.inputs.forcing import build_forcing
from model.regional.inputs.mitigation import mitigated
from model.regional.inputs.mixing import build_mixing
from model.regional.inputs.posterior_draws import no_posterior_draw
from model.regional.inputs.schedule import (
    build_schedule,
    build_trigger,
    shared_days,
)
from model.regional.inputs.treatment import build_treatment
from model.scenario import Scenario
from model.scenario.futures import future_of, matters


class Checkpoint(NamedTuple):
    """A run so far, from before any trigger."""

    day: int
    state: list[People]
    record: list[People]

    @property
    def nbytes(self) -> int:
        """The memory that it takes, in bytes."""
        return sum(array.nbytes for array in self.state + self.record)


# Keyed by run. Every scenario that is given the same mapping must have the same history.
Checkpoints = MutableMapping[int, Checkpoint]


class Simulation:
    """A scenario set up for the kernel, which can then be run any number of times.

    One run at a time. Each run overwrites `state` and `record`.

    Nobody is infected from the day `quiet_from`, so work on later days can be skipped.

    `focus` lists regions to record in the same detail as the nation. With a `disease` of the
    caller's own, the country's age bands are used as they are.
    """

    def __init__(
        self,
        scenario: Scenario,
        country: Country,
        focus: Sequence[int] = (),
        disease: Disease | None = None,
    ) -> None:
        self.baseline = baseline = baseline_of(scenario)
        if disease is None:
            country = country.in_bands(AGE_BANDS[scenario.age_bands])
            disease = baseline.disease(country)
        if not all(0 <= region < len(country.codes) for region in focus):
            raise IndexError("A region in focus is not in the country")
        if not len(disease.symptomatic_share) == len(disease.fatality) == len(country.age_from):
            raise ValueError("The disease and the country have different age bands")
        self.scenario, self.country = scenario, country

        def susceptible_in(pilot: Scenario, run: int) -> Floats:
            return Simulation(pilot, country, disease=disease).run(run).record.susceptible

        self._plain = build_schedule(scenario, country, baseline.factors(country))
        self._forced = with_variant_when_fitter(scenario, country, susceptible_in)
        schedule, mitigation = mitigated(
            scenario, country, self._plain, disease, baseline.before_symptoms_in(country)
        )
        forcing = build_forcing(self._forced, country)
        self.inputs = Inputs(
            disease,
            _cells(country, len(forcing.doses) > 0),
            build_mixing(country),
            schedule,
            build_trigger(scenario, country),
            care_inputs(scenario, country),
            no_posterior_draw(),
            forcing,
            baseline.guided_days(country),
            mitigation,
            build_treatment(scenario, country),
        )
        self._severity = self.inputs.forcing.severity
        self._assumed: int | None = None
        self._key = run_key(scenario.seed, 0)
        self._initial = self._initial_state(0)
        self.state = State._make(array.copy() for array in self._initial)
        self.record = new_record(
            self.state,
            scenario.days,
            np.array(focus, dtype=np.int64),
            mitigation,
        )
        self._scratch = new_scratch(
            self.state, len(country.health_region_names), len(mitigation.imports_let_in) > 0
        )
        self.start(0)

    @property
    def plain_contacts(self) -> Floats:
        """The contacts that the rules leave, before any measure: [stage, band, band, region]."""
        return self._plain.contacts

    @property
    def immune_at_first(self) -> float:
        """The number of people who were immune on day 0."""
        return float(self._initial.people[RECOVERED].sum())

    def assume(self, run: int) -> None:
        """Give `inputs` that run's values of the assumptions that have ranges."""
        ranged = {name for name in self.scenario.intervals if matters(self.scenario, name)}
        if not ranged or run == self._assumed:
            return
        self._assumed, inputs, country = run, self.inputs, self.country
        future, severity = future_of(self._forced, run)
        baseline, disease, forcing = baseline_of(future), inputs.disease, inputs.forcing
        if ranged & {"r0", "transmission", "generation_days"}:
            disease = baseline.disease(country)
        if "lockdown" in ranged:
            self._plain = build_schedule(future, country, baseline.factors(country))
        if "vaccine_efficacy" in ranged:
            drawn = build_forcing(future, country, forcing.severity_ceiling)
            # Whoever carries a run on may have added imports.
            forcing = drawn._replace(
                imports=forcing.imports, last_import_day=forcing.last_import_day
            )
        by_day = self._severity.copy()
        by_day[baseline.severity_doubt_from :] *= severity
        schedule, mitigation = mitigated(
            future, country, self._plain, disease, baseline.before_symptoms_in(country)
        )
        self.inputs = inputs._replace(
            disease=disease,
            schedule=schedule,
            mitigation=mitigation,
            forcing=forcing._replace(severity=by_day),
        )

    def start(self, run: int) -> None:
        """Go back to day 0, with that run's luck, its assumptions and its draw from any posterior."""
        self._key, self.run_number = run_key(self.scenario.seed, run), run
        self.assume(run)
        if self.baseline.is_fitted:
            drawn = self.baseline.posterior_draw(self.country, self.inputs.schedule, run)
            self.inputs = self.inputs._replace(posterior_draw=drawn)
            self._initial = self._initial_state(run)
        for array, initial in zip(self.state, self._initial, strict=True):
            array[...] = initial
        self.day = self.quiet_from = 0

    def advance_to(self, day: int) -> None:
        """Run on to the start of a later day."""
        if not self.day <= day <= self.scenario.days:
            raise ValueError(f"Cannot go from day {self.day} to day {day}")
        days = self.day, day
        self.quiet_from = advance(
            self.inputs, self.state, self._scratch, self.record, self._key, days
        )
        self.day = day

    def run(self, run: int = 0, checkpoints: Checkpoints | None = None) -> "Simulation":
        """Make one whole run. With `checkpoints`, the history that plans share is only run once."""
        self.start(run)
        if checkpoints is not None:
            if saved := checkpoints.get(run):
                self._restore(saved)
            else:
                self.advance_to(shared_days(self.scenario))
                state, record = ([array.copy() for array in each] for each in self._so_far())
                checkpoints[run] = Checkpoint(self.day, state, record)
        self.advance_to(self.scenario.days)
        return self

    def branch_from(self, other: "Simulation") -> None:
        """Carry on from where `other` stands, under this plan. The record of the past is not copied."""
        for array, values in zip(self.state, other.state, strict=True):
            array[...] = values
        self._key, self.day = other._key, other.day

    def _restore(self, saved: Checkpoint) -> None:
        self.day = saved.day
        state, record = self._so_far()
        for array, values in zip(state + record, saved.state + saved.record, strict=True):
            array[...] = values

    def _so_far(self) -> tuple[list[People], list[People]]:
        state, record, past = self.state, self.record, slice(self.day)
        by_area = (
            record.by_age[:, :, past],
            record.reported[:, past],
            record.lockdown_share[:, past],
            record.spared[:, past],
        )
        susceptible = record.susceptible[: -(-self.day // SUSCEPTIBLE_EVERY)]
        carried = [
            state.people,
            state.reported,
            state.lockdown_days,
            state.social_cost,
            state.dying,
            state.waned,
            state.expected,
            state.unreported,
            state.risks,
            state.stockpile,
        ]
        return carried, [*by_area, record.ill[past], record.demand[:, past], susceptible]

    @property
    def people(self) -> People:
        """The people in each [compartment, band, region] at the start of `day`, without the padding.

        Those who will die, but have not yet, count as recovered.
        """
        bands, regions = self.country.population.shape
        if self.state.people.shape[1] == bands and not len(self.state.dying):
            return self.state.people[..., :regions]
        people: People = (
            self.state.people[..., :regions]
            .reshape(len(COMPARTMENTS), -1, bands, regions)
            .sum(axis=1)
        )
        dying = self.state.dying[..., :regions].sum(axis=0)
        people[DEAD] = np.maximum(people[DEAD] - dying, 0)
        people[RECOVERED] += dying
        return people

    def _initial_state(self, run: int) -> State:
        exposed, infectious, pooled, immune = self.baseline.seeding(
            self.country, self.inputs.disease, run
        )
        whole = self.scenario.mode == "stochastic"
        people = np.zeros((len(COMPARTMENTS), *exposed.shape))
        disease = self.inputs.disease
        people[EXPOSED] = exposed
        people[SYMPTOMATIC] = infectious * disease.symptomatic_share[:, None]
        people[ASYMPTOMATIC] = infectious - people[SYMPTOMATIC]
        expected = np.array([exposed, people[SYMPTOMATIC] + people[ASYMPTOMATIC]])
        if whole:
            people = (
                fitted.whole_people(people, int(self._key) / 2**64) if pooled else people.round()
            )
        people[RECOVERED] = np.floor(immune) if whole else immune
        people[SUSCEPTIBLE] = self.country.population - people.sum(axis=0)
        if len(self.inputs.forcing.doses):
            people = np.concatenate([people, np.zeros_like(people)], axis=1)
        people = padded(people, np.int32 if whole else np.float64)
        regions = people.shape[-1]
        risks = np.ones((len(RISKS), len(exposed), regions), np.float32)
        risks[INFECTED_BEFORE] = 0
        antivirals = self.scenario.antivirals
        return State(
            risks=risks[: len(RISKS) * self.inputs.treatment.changes_risks],
            quarantined=np.zeros(regions, np.float32),
            stockpile=np.array([antivirals.courses, np.inf] if antivirals else [], float),
            people=people,
            reported=np.zeros(regions, people.dtype),
            locked_for=np.zeros(len(self.inputs.trigger.lock_above), np.int32),
            tier=np.zeros(len(self.inputs.trigger.lock_above), np.int32),
            contact_multiplier=np.ones(regions, np.float32),
            locked=np.zeros(regions, np.int32),
            lockdown_days=np.zeros(regions, np.int32),
            social_cost=np.zeros(regions),
            waned=0 - people[RECOVERED].sum(axis=0, dtype=people.dtype),
            dying=np.zeros(
                (DYING_STAGES * (disease.dying_rate > 0), len(exposed), regions), people.dtype
            ),
            expected=padded(expected[: 2 * (self.inputs.guided_days > 0)], np.float32),
            unreported=np.zeros(regions * (disease.report_rate < 1), people.dtype),
        )


def _cells(country: Country, has_vaccine: bool) -> Cells:
    population = country.population
    bands, regions = population.shape
    return Cells(
        inverse_population=padded((population > 0) / np.maximum(population, 1), np.float32),
        commutes=working_age(country.age_from),
        salts=padded(cell_salts(bands * (1 + has_vaccine), regions), np.int32),
        residents=padded(country.residents, np.float32),
    )
