"""What a run costs in output, in schooling, and in the contacts of those whom measures keep at home."""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from model.numerics.arrays import LANES, Floats, Ints
from model.numerics.compiled import kernel
from model.numerics.simd import Vector, full, load, store
from model.population.contacts import working_age
from model.population.economy import DAYS_A_YEAR, daily_output, lockdown_losses
from model.population.schooling import pupils
from model.regional.engine.layout import ILL, Record
from model.regional.engine.simulation import Simulation
from model.regional.inputs.mitigation import (
    ISOLATION,
    TRACING,
    home_contacts,
)
from model.regional.inputs.schedule import TRIGGERED_LOCKDOWN
from model.regional.inputs.timing import timing_of
from model.scenario.levers.rules import SCHOOL
from model.scenario.response import Economics, Measures

SCHOOL_DAYS_A_YEAR = 190
_ABSENT, _AT_HOME, _TIGHTENED = range(3)


class _Rates:
    """What a scenario's costs rest on that is the same in every run."""

    def __init__(self, simulation: Simulation) -> None:
        scenario, country, schedule = (
            simulation.scenario,
            simulation.country,
            simulation.inputs.schedule,
        )
        self.economics = scenario.economy or Economics()
        self.measures = scenario.measures or Measures()
        self.keeps_at_home = bool(schedule.measures[:, : TRACING + 1].any())
        self.days = np.bincount(schedule.stage_of_day, minlength=len(schedule.closure))
        self.days_closed = schedule.closure * self.days[:, None, None]
        self.pupil_days = pupils(country) * SCHOOL_DAYS_A_YEAR / DAYS_A_YEAR
        self.output = daily_output(country, self.economics.output_per_head)
        self.in_lockdown = lockdown_losses(country, self.economics.output_per_head)
        works, people = working_age(country.age_from), country.population.sum(axis=1)
        self.workers = works * people.sum() / max(people @ works, 1)
        # What a trigger can close on top of the plan
        self.left_to_close = np.maximum(schedule.closure[TRIGGERED_LOCKDOWN] - schedule.closure, 0)
        if scenario.trigger and scenario.trigger.action == "tiers":
            self.left_to_close[:, SCHOOL] = 0


_rates_of: WeakKeyDictionary[Simulation, _Rates] = WeakKeyDictionary()


class Costs:
    """The costs of the run that a simulation has just made, by region."""

    def __init__(self, simulation: Simulation) -> None:
        if simulation not in _rates_of:
            _rates_of[simulation] = _Rates(simulation)
        self._simulation, self._rates = simulation, _rates_of[simulation]

    @cached_property
    def _days(self) -> Floats:
        """[absent, at home or tightened; stage, region]: the days for which the average person is so."""
        simulation, rates = self._simulation, self._rates
        inputs, days = simulation.inputs, rates.measures.isolation_days
        days_ill = 0.0
        if rates.keeps_at_home:
            before_symptoms = simulation.baseline.before_symptoms_in(simulation.country)
            timing = timing_of(rates.measures, inputs.disease, before_symptoms)
            days_ill = timing.in_isolation / inputs.disease.recovery_rate
        terms = _Terms(
            inputs.schedule.stage_of_day,
            inputs.schedule.measures,
            inputs.cells.residents,
            rates.workers,
            days * inputs.disease.recovery_rate,
            max(days - days_ill, 0.0) * inputs.disease.recovery_rate,
            1.0 - rates.economics.home_working,
            rates.keeps_at_home,
        )
        sums = np.zeros((3, len(rates.days), len(terms.residents)), np.float32)
        _add_up_days(simulation.record, simulation.quiet_from, terms, sums)
        return sums[..., : len(simulation.country.codes)].astype(float)

    @cached_property
    def _days_closed(self) -> Floats:
        """[stage; school, work or other; region]"""
        closed = self._rates.days_closed
        if self._simulation.scenario.trigger:
            closed = closed + self._rates.left_to_close * self._days[_TIGHTENED, :, None]
        return np.asarray(closed)

    @property
    def school_days_lost(self) -> Floats:
        """Children of school age, times the school days on which their schools are closed."""
        return np.asarray(self._rates.pupil_days * self._days_closed[:, SCHOOL].sum(axis=0))

    @property
    def contacts_forgone(self) -> Floats | float:
        """The contacts away from home that isolation, quarantine and tracing take from people."""
        if not self._rates.keeps_at_home:
            return 0.0
        country, contacts = self._simulation.country, self._simulation.plain_contacts
        away = contacts - home_contacts(country, self._simulation.inputs.schedule, contacts)
        by_band = away.sum(axis=2)[..., : len(country.codes)] * country.population
        return np.asarray(np.einsum("sar,sr->r", by_band, self._days[_AT_HOME]))

    def output_lost(self, adaptation: float) -> Floats:
        """Output lost to closures and to absence, in whole units of the currency. 0 if it is unknown."""
        output, ends = self._rates.output, self._rates.in_lockdown
        if output is None or ends is None:
            return np.zeros(len(self._simulation.country.codes))
        in_lockdown = (1 - adaptation) * ends[0] + adaptation * ends[1]
        closures = np.einsum("skr,kr->sr", self._days_closed, in_lockdown)
        left = output - closures / np.maximum(self._rates.days, 1)[:, None]
        return np.asarray((closures + left * self._days[_ABSENT]).sum(axis=0).round())


class _Terms(NamedTuple):
    stage_of_day: Ints
    measures: Floats  # [stage, measure, region]
    residents: Floats
    workers: Floats  # [band]: 0, or 1 over the share of people who are of working age
    isolated: float  # Days in isolation for each day ill
    isolated_while_well: float
    cannot_work: float  # Of those at home while well
    keeps_at_home: bool


@kernel
def _add_up_days(record: Record, quiet_from: int, terms: _Terms, sums: Floats) -> None:
    def add(row: int, stage: int, region: int, share: Vector) -> None:
        store(sums, (row, stage, region), load(sums, (row, stage, region)) + share)

    for day in range(len(record.ill) if len(record.contact_multiplier) else quiet_from):
        stage, everyone, workers = terms.stage_of_day[day], 1e-30, 0.0
        for band in range(
            len(terms.workers)
        ):  # A region's ill are taken to be of the nation's ages.
            everyone += record.by_age[0, ILL, day, band]
            workers += record.by_age[0, ILL, day, band] * terms.workers[band]
        for region in range(0, len(terms.residents), LANES):
            left = full(1, np.float32)
            if len(record.contact_multiplier):
                left = load(record.contact_multiplier, (day, region))
                add(_TIGHTENED, stage, region, 1.0 - left)
            if day >= quiet_from:
                continue
            ill = load(record.ill, (day, region)) / max(load(terms.residents, region), 1.0)
            absent = min(ill * (workers / everyone), 1.0)
            if terms.keeps_at_home:
                isolating = ill * load(terms.measures, (stage, ISOLATION, region))
                quarantined = full(0, np.float32)
                if len(record.quarantined):
                    quarantined = load(record.quarantined, (day, region))
                free = 1.0 - quarantined
                at_home = quarantined + free * min(isolating * terms.isolated, 1.0)
                well = quarantined + free * min(isolating * terms.isolated_while_well, 1.0)
                absent += (1.0 - absent) * well * terms.cannot_work
                add(
                    _AT_HOME, stage, region, at_home * left
                )  # What a trigger took is counted already.
            add(_ABSENT, stage, region, absent)
