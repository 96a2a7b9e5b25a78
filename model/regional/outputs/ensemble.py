"""Many runs: made in batches, each reduced where it ran, then combined into a Result."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.numerics.compiled import kernel
from model.numerics.estimate import percentiles
from model.population.country import Country
from model.regional.engine.layout import (
    CARRIERS,
    CASES,
    DEATHS,
    ILL,
    INFECTIONS,
    PROTECTED_CASES,
)
from model.regional.engine.simulation import Checkpoints, Simulation
from model.regional.inputs.capacity import (
    Strain,
    capacity_of,
    first_day_judged,
    nation_first,
    overflow,
    strain,
)
from model.regional.outputs.areas import Areas, recorded_regions
from model.regional.outputs.endings import Ending
from model.regional.outputs.finished import FinishedRun
from model.regional.outputs.hospital_load import Care
from model.regional.outputs.probing import PROBED_RUNS, probe
from model.regional.outputs.reproduction import one_runs_r, reproduction_numbers
from model.regional.outputs.result import CURVES, PERCENTILES, Focus, Outcomes, Probes, Result
from model.scenario import Scenario
from model.scenario.futures import in_doubt

_DAILY = ILL, CARRIERS, INFECTIONS, DEATHS
_BY_RUN = CURVES.index("r")  # The curves before R are kept for each run, and with ranges all are.


class Batch(NamedTuple):
    """Some of a scenario's runs, reduced to what its Result needs.

    Sums are exact, and so are the same however the runs are split into batches.
    """

    outcomes: Floats  # [run, outcome, place]
    curves: Floats  # [run, area, curve, day]
    lockdown_share: Floats  # [run, area, day]
    overflow: Floats  # [run, first day or days over, nation or health region, kind of bed]
    by_age_sum: Floats  # [area, measure, day, band]
    ill_sum: Floats  # [day, region]
    beds_sum: Floats  # [nation or health region, kind of bed, day]
    susceptible_sum: Floats  # [every few days, band, region]
    contact_multiplier_sum: Floats  # [day, region]; empty without a trigger
    endings: Floats = np.zeros((0, 0))  # [one of the first runs, value], packed
    untraced_sum: Floats = np.zeros(0)  # [day]; empty without tracing
    spared_sum: Floats = np.zeros((0, 0, 0))  # [area, day, band]; empty if no case's risks differ
    strain: Floats = np.zeros((0, 0, 0, 0))  # [run, field of Strain, place, kind of bed]


def run_outcomes(
    scenario: Scenario, country: Country, checkpoints: Checkpoints | None = None
) -> Floats:
    """The nation's outcomes in every run of a scenario: [outcome, run]."""
    simulation = Simulation(scenario, country)
    care = Care(scenario, simulation.country, simulation.record.focus)
    runs = (simulation.run(run, checkpoints) for run in range(scenario.distinct_runs))
    return np.transpose([FinishedRun(each, care, by_region=False).in_nation() for each in runs])


def run_scores(
    scenario: Scenario, country: Country, checkpoints: Checkpoints | None = None
) -> Floats:
    """The nation's deaths, social cost and most in ICU under the plan: [score, run]."""
    simulation = Simulation(scenario, country)
    care, rows = Care(scenario, simulation.country, simulation.record.focus), []
    for run in range(scenario.distinct_runs):
        simulation.run(run, checkpoints)
        rows.append(national_scores(simulation, care))
    return np.transpose(rows)


def national_scores(
    simulation: Simulation, care: Care, finished: FinishedRun | None = None
) -> list[float]:
    """Deaths, social cost, and the most in ICU from the decision date on, in the run just made."""
    scenario, finished = (
        simulation.scenario,
        finished or FinishedRun(simulation, care, by_region=False),
    )
    in_icu = finished.load.by_area[0, 2, scenario.day_of(scenario.decision_date) :]
    return [finished.national("deaths"), finished.national("social_cost"), in_icu.max(initial=0)]


def run_batch(
    scenario: Scenario,
    country: Country,
    focus: Focus,
    runs: range,
    checkpoints: Checkpoints | None = None,
) -> Batch:
    """Make some of a scenario's runs, following the areas in `focus` as closely as the nation."""
    simulation = Simulation(scenario, country, recorded_regions(focus))
    record, capacity = simulation.record, nation_first(capacity_of(scenario, country))
    care = Care(scenario, simulation.country, record.focus)
    areas, days, followed = 1 + len(focus), scenario.days, Areas(focus, country.residents)
    batch = Batch(
        outcomes=np.empty((len(runs), len(Outcomes._fields), 1 + len(country.codes))),
        curves=np.empty(
            (len(runs), areas, len(CURVES) if scenario.intervals else _BY_RUN, days), np.float32
        ),
        lockdown_share=np.empty((len(runs), areas, days), np.float32),
        overflow=np.empty((len(runs), 2, *capacity.shape)),
        strain=np.empty((len(runs), len(Strain._fields), *capacity.shape)),
        by_age_sum=np.zeros(record.by_age.shape),
        ill_sum=np.zeros(record.ill.shape),
        beds_sum=np.zeros((*capacity.shape, days)),
        susceptible_sum=np.zeros(record.susceptible.shape),
        contact_multiplier_sum=np.zeros(record.contact_multiplier.shape),
        untraced_sum=np.zeros(record.untraced.shape),
        spared_sum=np.zeros(record.spared.shape),
    )
    endings, since = [], first_day_judged(scenario)
    for row, run in enumerate(runs):
        simulation.run(run, checkpoints)
        finished = FinishedRun(simulation, care)
        load = finished.load
        totals = np.einsum("amdb->amd", record.by_age)
        qalys = record.by_age[:, DEATHS] @ care.qalys_per_death
        batch.curves[row, :, : _BY_RUN - 1] = _curves(
            *map(followed.summed, (totals, qalys, load.by_area))
        )
        batch.curves[row, :, _BY_RUN - 1] = followed.summed(record.reported)
        if scenario.intervals:
            batch.curves[row, :, _BY_RUN:] = followed.averaged(
                one_runs_r(simulation.inputs, record)
            )
        batch.lockdown_share[row] = followed.averaged(record.lockdown_share)
        batch.outcomes[row, :, 0] = finished.in_nation()
        batch.outcomes[row, :, 1:] = finished.in_regions()
        beds = nation_first(load.by_health_region[:, 1:]).round()
        batch.overflow[row] = overflow(beds, capacity)
        batch.strain[row] = strain(beds, capacity, since)
        np.add(batch.by_age_sum, record.by_age, out=batch.by_age_sum)
        np.add(batch.beds_sum, beds, out=batch.beds_sum)
        _add_to(batch.ill_sum.ravel(), record.ill[: simulation.quiet_from].ravel())
        _add_to(batch.susceptible_sum.ravel(), record.susceptible.ravel())
        _add_to(batch.contact_multiplier_sum.ravel(), record.contact_multiplier.ravel())
        _add_exactly(batch.untraced_sum, record.untraced)
        _add_exactly(batch.spared_sum, record.spared)
        if run < PROBED_RUNS:
            endings.append(Ending.of(simulation, run).packed())
    return batch._replace(endings=np.array(endings))


def _add_exactly(total: Floats, values: Floats) -> None:
    """`total += values`, rounded to steps of 2⁻²⁰ so that the order of the sums cannot matter."""
    if values.size:
        total += (values * 2.0**20).round() / 2**20


@kernel
def _add_to(total: Floats, values: Floats) -> None:
    """`total += values`, without the buffering that NumPy needs to widen float32."""
    for at in range(len(values)):
        total[at] += values[at]


def _curves(measures: Floats, qalys: Floats, hospital: Floats) -> Floats:
    """In the order of CURVES_BY_AGE, on axis 1. Days are last."""
    so_far = np.stack([measures[:, DEATHS], qalys], axis=1).cumsum(axis=-1)
    return np.concatenate([measures[:, _DAILY], so_far, hospital], axis=1)


def combine(scenario: Scenario, country: Country, focus: Focus, batches: Sequence[Batch]) -> Result:
    """The Result of a scenario, from batches that are in the order of their runs."""
    simulation = Simulation(scenario, country, recorded_regions(focus))
    followed = Areas(focus, country.residents)
    # A group's patients are shared among ages by the stays of its first region.
    care = Care(scenario, simulation.country, np.array([at[0] for at in followed.members], int))
    outcomes = np.concatenate([batch.outcomes for batch in batches])

    def mean_of(name: str) -> Floats:
        return np.asarray(
            reduce(np.add, (getattr(batch, name) for batch in batches)) / len(outcomes)
        )

    areas, days = 1 + len(focus), scenario.days
    mean = np.empty((areas, len(CURVES), days), np.float32)
    bands = np.empty((areas, len(CURVES), len(PERCENTILES), days), np.float32)
    for area, curve in np.ndindex(
        *batches[0].curves.shape[1:3]
    ):  # One at a time, to keep memory down.
        by_run = np.concatenate([batch.curves[:, area, curve] for batch in batches])
        mean[area, curve] = by_run.mean(axis=0, dtype=float)
        bands[area, curve] = percentiles(by_run, PERCENTILES)
    ill = mean_of("ill_sum")[:, : len(country.codes)]
    r = np.zeros((2, 0, 0), np.float32)
    if not in_doubt(scenario):  # Otherwise no one set of inputs stands for all the runs.
        multiplier = (
            mean_of("contact_multiplier_sum").astype(np.float32) if scenario.trigger else None
        )
        r = reproduction_numbers(
            simulation.inputs, mean_of("susceptible_sum"), multiplier, mean_of("untraced_sum")
        )[..., : len(country.codes)]
    if not scenario.intervals:
        # The nation's R is that of its average case. A trace of everyone stands in once there are none.
        weights = (ill + country.residents / country.residents.sum()).astype(np.float32)
        mean[0, _BY_RUN:] = np.einsum("kdr,dr->kd", r, weights) / weights.sum(axis=1)
        for area, members in enumerate(map(list, followed.members), 1):
            share = weights[:, members] / weights[:, members].sum(axis=1, keepdims=True).clip(1e-30)
            mean[area, _BY_RUN:] = np.einsum("kdr,dr->kd", r[..., members], share)
        bands[:, _BY_RUN:] = mean[:, _BY_RUN:, None]

    by_age = followed.summed(mean_of("by_age_sum"))
    totals = mean[:, CURVES.index("admissions") : CURVES.index("in_icu") + 1, None]
    forcing = simulation.inputs.forcing
    by_day = forcing.breakthrough_severity[:, None]
    spared = by_age[:, PROTECTED_CASES:].sum(axis=1) * (
        1 - (by_day if len(by_day) else forcing.protected_severity)
    )
    at_risk = by_age[:, CASES] - spared
    if batches[0].spared_sum.size:
        treated = followed.summed(mean_of("spared_sum"))
        at_risk *= (1 - treated / by_age[:, CASES].clip(1e-9)).clip(0)
    hospital = totals * care.age_shares(at_risk)
    by_age = by_age.swapaxes(2, 3)
    qalys = by_age[:, DEATHS] * care.qalys_per_death[:, None]
    shares = np.concatenate([batch.lockdown_share for batch in batches])
    simulation.day = days  # Only for the shapes of an ending
    like = Ending.of(simulation, 0)
    endings = [like.unpacked(row) for batch in batches for row in batch.endings]
    national = Outcomes(*outcomes[..., 0].T)
    probes = probe(simulation, endings, outcomes=national) if endings else Probes()
    return Result(
        probe_values=np.array(probes, float),
        outcomes=Outcomes(*outcomes.swapaxes(0, 1)),
        mean=mean,
        percentiles=bands,
        by_age=_curves(by_age, qalys, hospital).astype(np.float32),
        lockdown_share=shares.mean(axis=0, dtype=float).astype(np.float32),
        ill=np.vstack([mean[0, ILL], ill.T], dtype=np.float32),
        beds=mean_of("beds_sum").astype(np.float32),
        overflow=np.concatenate([batch.overflow for batch in batches]),
        strain=np.concatenate([batch.strain for batch in batches]),
        r=r[0].T.astype(np.float32),
    )


def run_all(scenario: Scenario, country: Country, focus: Focus = ()) -> Result:
    """Make every run of a scenario in this process, and give its Result."""
    return combine(
        scenario,
        country,
        focus,
        [run_batch(scenario, country, focus, range(scenario.distinct_runs))],
    )
