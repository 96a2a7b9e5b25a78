"""Many runs: made in batches, each reduced where it ran, then combined into a Result."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.compiled import kernel
from model.country import Country
from model.estimate import percentiles
from model.regional.layout import DEAD, DEATHS, ILL, SUSCEPTIBLE
from model.regional.result import CURVES, PERCENTILES, Outcomes, Result
from model.regional.schedule import first_plan_day
from model.regional.simulation import Checkpoints, Simulation
from model.regional.waves import find_peaks
from model.scenario import Scenario


class Batch(NamedTuple):
    """Sums are of whole numbers, and so are the same however the runs are split into batches."""

    outcomes: Floats  # [run, outcome, place]
    curves: Floats  # [run, area, measure or reported, day]
    lockdown_share: Floats  # [run, area, day]
    by_age_sum: Floats  # [area, measure, day, band]
    ill_sum: Floats  # [day, region]


def run_batch(
    scenario: Scenario,
    country: Country,
    focus: Sequence[int],
    runs: range,
    checkpoints: Checkpoints | None = None,
) -> Batch:
    simulation = Simulation(scenario, country, focus)
    record = simulation.record
    areas, measures, days, _ = record.by_age.shape
    batch = Batch(
        outcomes=np.empty((len(runs), len(Outcomes._fields), 1 + len(country.codes))),
        curves=np.empty((len(runs), areas, measures + 1, days), np.float32),
        lockdown_share=np.empty((len(runs), areas, days), np.float32),
        by_age_sum=np.zeros(record.by_age.shape),
        ill_sum=np.zeros(record.ill.shape),
    )
    for row, run in enumerate(runs):
        simulation.run(run, checkpoints)
        batch.curves[row, :, :measures] = np.einsum("amdb->amd", record.by_age)
        batch.curves[row, :, measures] = record.reported
        batch.lockdown_share[row] = record.lockdown_share
        batch.outcomes[row] = _outcomes(simulation, batch.curves[row, 0, ILL])
        np.add(batch.by_age_sum, record.by_age, out=batch.by_age_sum)
        _add_to(batch.ill_sum, record.ill)
    return batch._replace(ill_sum=batch.ill_sum[:, : len(country.codes)].copy())


@kernel
def _add_to(total: Floats, values: Floats) -> None:
    """`total += values`, without the buffering that NumPy needs to widen float32."""
    for day in range(total.shape[0]):
        for region in range(total.shape[1]):
            total[day, region] += values[day, region]


def _outcomes(simulation: Simulation, ill_nationally: Floats) -> Floats:
    state, people, residents = simulation.state, simulation.people, simulation.country.residents
    regions, plan_day = len(residents), first_plan_day(simulation.scenario)
    totals = np.array(
        [
            people[DEAD].sum(axis=0),
            residents - people[SUSCEPTIBLE].sum(axis=0),
            state.social_cost[:regions],
        ]
    )
    lockdown_days = state.lockdown_days[:regions]
    nation = np.r_[
        totals.sum(axis=1),
        np.average(lockdown_days, weights=residents),
        *find_peaks(ill_nationally[:, None], residents.sum(keepdims=True), plan_day),
    ]
    by_region = [*totals, lockdown_days, *find_peaks(simulation.record.ill, residents, plan_day)]
    return np.column_stack([nation, np.array(by_region)])


def combine(batches: Sequence[Batch]) -> Result:
    """`batches` are in the order of their runs."""
    outcomes = np.concatenate([batch.outcomes for batch in batches])
    runs, (areas, _, days, _) = len(outcomes), batches[0].by_age_sum.shape
    mean = np.empty((areas, len(CURVES), days), np.float32)
    bands = np.empty((areas, len(CURVES), len(PERCENTILES), days), np.float32)
    lockdown_share = np.empty((areas, days), np.float32)
    for area in range(areas):  # One at a time, to keep memory down.
        curves = _with_total_deaths(np.concatenate([batch.curves[:, area] for batch in batches]))
        mean[area] = curves.mean(axis=0, dtype=float)
        bands[area] = percentiles(curves, PERCENTILES).swapaxes(0, 1)
        shares = np.concatenate([batch.lockdown_share[:, area] for batch in batches])
        lockdown_share[area] = shares.mean(axis=0, dtype=float)
    by_age = _with_total_deaths(reduce(np.add, (batch.by_age_sum for batch in batches)) / runs)
    ill = (reduce(np.add, (batch.ill_sum for batch in batches)) / runs).T
    return Result(
        outcomes=Outcomes(*outcomes.swapaxes(0, 1)),
        mean=mean,
        percentiles=bands,
        by_age=by_age.swapaxes(2, 3).astype(np.float32),
        lockdown_share=lockdown_share,
        ill=np.vstack([mean[0, ILL], ill]).astype(np.float32),
    )


def _with_total_deaths(curves: Floats) -> Floats:
    """Axis 1 is the measure, and axis 2 the day."""
    so_far = curves[:, DEATHS].cumsum(axis=1)
    return np.insert(curves, CURVES.index("total_deaths"), so_far, axis=1)
