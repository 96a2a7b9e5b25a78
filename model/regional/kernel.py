"""The day loop. State in int32 is the stochastic model, and in float64 its deterministic twin."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from model.compiled import inlined, kernel, outlined
from model.regional.layout import (
    ASYMPTOMATIC,
    CARRIERS,
    CASES,
    DEAD,
    DEATHS,
    EXPOSED,
    ILL,
    INFECTIONS,
    RECOVERED,
    SUSCEPTIBLE,
    SUSCEPTIBLE_EVERY,
    SYMPTOMATIC,
    Inputs,
    Record,
    Scratch,
    State,
)
from model.regional.mixing import mixed
from model.regional.recording import (
    count_restrictions,
    in_force,
    record_day,
    record_demand,
    record_susceptible,
)
from model.regional.schedule import TRIGGERED_LOCKDOWN, Schedule
from model.regional.triggers import apply_trigger
from model.sampling.binomial import Chance, binomial, chance
from model.sampling.streams import random_bits, stream_key
from model.simd import (
    LANES,
    Vector,
    any_lane,
    convert,
    full,
    load,
    multiply_add,
    store,
    where,
)

# Each transition has its own random stream. Renumbering them changes every result.
_INFECTION, _ONSET, _SYMPTOMS, _ILLNESS_ENDS, _CARRIAGE_ENDS, _DEATH, _REPORT = range(7)
_DYING = 7  # And the next, for its second stage


def _draw(people: Vector, p: Chance, bits: Vector) -> Vector:
    """How many move: a binomial draw of whole people, or the mean of fractional ones."""
    raise NotImplementedError("Only compiled code can call this")


@overload(_draw, jit_options={"forceinline": True, "_nrt": False}, strict=False)
def _choose_draw(people: Any, p: Any, bits: Any) -> Callable[..., Vector]:
    if isinstance(people.dtype, types.Integer):
        return lambda people, p, bits: binomial(people, p, bits)
    return lambda people, p, bits: people * convert(p.value, np.float64)


@inlined
def _everywhere(p: float) -> Chance:
    return chance(full(p, np.float32))


@inlined
def _update_prevalence(inputs: Inputs, state: State, scratch: Scratch, stage: int) -> None:
    """x = (κI + A) / N, which for working ages becomes q·(Mx) + (1 − q)·x."""
    bands, regions = scratch.prevalence.shape
    for band in range(bands):
        for region in range(0, regions, LANES):
            ill = convert(load(state.people, (SYMPTOMATIC, band, region)), np.float32)
            carriers = convert(load(state.people, (ASYMPTOMATIC, band, region)), np.float32)
            infectious = multiply_add(ill, inputs.disease.symptomatic_contact, carriers)
            local = infectious * load(inputs.cells.inverse_population, (band, region))
            store(scratch.prevalence, (band, region), local)
            store(scratch.met, (band, region), local)
    for region in range(0, regions, LANES):
        locked = load(state.locked, region) > 0
        travel = in_force(inputs.schedule.commuting, stage, region, locked)
        for band in range(bands):
            if inputs.cells.commutes[band]:
                at_work = mixed(inputs.mixing, scratch.prevalence, band, region)
                at_home = (1.0 - travel) * load(scratch.prevalence, (band, region))
                store(scratch.met, (band, region), multiply_add(travel, at_work, at_home))


@inlined
def _infectious_contacts(
    schedule: Schedule, stage: int, met: Any, band: int, region: int, locked: Vector
) -> Vector:
    """Σ σ·x over the bands met: the force of infection (eq. 2.2), short of α."""
    contacts = full(0, np.float32)
    if any_lane(locked):
        for other in range(met.shape[0]):
            planned = load(schedule.contacts, (stage, band, other, region))
            triggered = load(schedule.contacts, (TRIGGERED_LOCKDOWN, band, other, region))
            rate = where(locked, triggered, planned)
            contacts = multiply_add(rate, load(met, (other, region)), contacts)
    else:
        for other in range(met.shape[0]):
            rate = load(schedule.contacts, (stage, band, other, region))
            contacts = multiply_add(rate, load(met, (other, region)), contacts)
    return contacts


@outlined
def _move_people(inputs: Inputs, state: State, scratch: Scratch, run: np.uint64, day: int) -> None:
    """One day's transitions, each drawn from the state at the day's start."""
    disease, doubt, people, today = inputs.disease, inputs.doubt, state.people, scratch.today
    stage = inputs.schedule.stage_of_day[day]
    onset, recovery = _everywhere(disease.incubation_rate), _everywhere(disease.recovery_rate)
    _, bands, regions = people.shape
    for band in range(bands):
        symptoms = _everywhere(disease.symptomatic_share[band])
        fatality = disease.fatality[band]
        death = _everywhere(fatality)
        for region in range(0, regions, LANES):
            salts = load(inputs.cells.salts, (band, region))

            def draw(among: Vector, p: Chance, transition: int) -> Vector:
                return _draw(among, p, random_bits(stream_key(run, day, transition), salts))  # noqa: B023

            def move(compartment: int, change: Vector) -> None:
                cell = (compartment, band, region)  # noqa: B023
                store(people, cell, load(people, cell) + change)

            susceptible = load(people, (SUSCEPTIBLE, band, region))
            exposed = load(people, (EXPOSED, band, region))
            ill = load(people, (SYMPTOMATIC, band, region))
            carriers = load(people, (ASYMPTOMATIC, band, region))
            locked = load(state.locked, region) > 0
            risky = _infectious_contacts(inputs.schedule, stage, scratch.met, band, region, locked)
            risky *= load(state.freedom, region)
            if len(doubt.contacts):
                risky *= in_force(doubt.contacts, stage, region, locked)
                death = chance(min(load(doubt.severity, (stage, region)) * fatality, 1.0))

            infections = draw(
                susceptible, chance(min(risky * disease.transmission, 1.0)), _INFECTION
            )
            onsets = draw(exposed, onset, _ONSET)
            illness_ends = draw(ill, recovery, _ILLNESS_ENDS)
            carriage_ends = draw(carriers, recovery, _CARRIAGE_ENDS)
            new_cases = draw(onsets, symptoms, _SYMPTOMS)
            deaths = draw(illness_ends, death, _DEATH)

            move(SUSCEPTIBLE, 0 - infections)
            move(EXPOSED, infections - onsets)
            move(SYMPTOMATIC, new_cases - illness_ends)
            move(ASYMPTOMATIC, onsets - new_cases - carriage_ends)
            move(RECOVERED, illness_ends - deaths + carriage_ends)
            move(DEAD, deaths)
            store(today, (ILL, band, region), ill)
            store(today, (CARRIERS, band, region), carriers)
            store(today, (INFECTIONS, band, region), infections)
            store(today, (CASES, band, region), new_cases)
            store(today, (DEATHS, band, region), deaths)
            store(scratch.new_cases, region, load(scratch.new_cases, region) + new_cases)


@outlined
def _delay_deaths(inputs: Inputs, state: State, scratch: Scratch, run: np.uint64, day: int) -> None:
    """Those whom `_move_people` counted as dead pass through the stages of dying first."""
    stages, bands, regions = state.dying.shape
    rate = _everywhere(inputs.disease.dying_rate)
    for band in range(bands):
        for region in range(0, regions, LANES):
            salts = load(inputs.cells.salts, (band, region))
            doomed = moving = load(scratch.today, (DEATHS, band, region))
            for stage in range(stages):
                waiting = load(state.dying, (stage, band, region))
                leaving = _draw(
                    waiting, rate, random_bits(stream_key(run, day, _DYING + stage), salts)
                )
                store(state.dying, (stage, band, region), waiting + moving - leaving)
                moving = leaving
            store(scratch.today, (DEATHS, band, region), moving)
            for compartment, sign in (DEAD, 1), (RECOVERED, -1):
                cell = compartment, band, region
                store(state.people, cell, load(state.people, cell) + (moving - doomed) * sign)


@inlined
def _report_cases(inputs: Inputs, state: State, scratch: Scratch, run: np.uint64, day: int) -> None:
    """One draw for each region, since a sum of binomials with one π is a binomial."""
    reporting, stream = _everywhere(inputs.schedule.reporting[day]), stream_key(run, day, _REPORT)
    for region in range(0, len(state.reported), LANES):
        new_cases = load(scratch.new_cases, region)
        bits = random_bits(stream, load(inputs.cells.salts, (0, region)))
        store(state.reported, region, _draw(new_cases, reporting, bits))
        store(scratch.new_cases, region, new_cases * 0)


@inlined
def _anyone_infected(state: State) -> bool:
    _, bands, regions = state.people.shape
    for compartment in ASYMPTOMATIC, SYMPTOMATIC, EXPOSED:
        for band in range(bands):
            for region in range(0, regions, LANES):
                if any_lane(load(state.people, (compartment, band, region)) > 0):
                    return True
    for stage in range(len(state.dying)):
        for band in range(bands):
            for region in range(0, regions, LANES):
                if any_lane(load(state.dying, (stage, band, region)) > 0):
                    return True
    return False


@kernel
def advance(
    inputs: Inputs,
    state: State,
    scratch: Scratch,
    record: Record,
    run: np.uint64,
    days: tuple[int, int],
) -> int:
    """Take `state` through the days in range(*days), and write them into `record`.

    Gives the day by which nobody was infected any more, or else the last.
    """
    extinct, quiet_from = False, days[0]
    for day in range(days[0], days[1]):
        if day >= inputs.trigger.first_day:
            apply_trigger(inputs, state, scratch, record, day)
        count_restrictions(inputs, state, record, day)
        if day % SUSCEPTIBLE_EVERY == 0:
            record_susceptible(state, record, day)
        if not extinct:
            # The first empty day still runs, to clear the flows. The rules cost as much after it.
            extinct, quiet_from = not _anyone_infected(state), day + 1
            _update_prevalence(inputs, state, scratch, inputs.schedule.stage_of_day[day])
            _move_people(inputs, state, scratch, run, day)
            if len(state.dying):
                _delay_deaths(inputs, state, scratch, run, day)
            _report_cases(inputs, state, scratch, run, day)
        record_day(state, scratch, record, day)
        if inputs.care.risk[0, 0] > 0:
            record_demand(inputs, scratch, record, day)
    return quiet_from
