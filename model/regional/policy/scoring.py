"""Scoring a policy so that it cannot win by putting the wave off, or by ending the epidemic for good.

Whatever ranks policies judges each on `Scenario.as_scored()`: the period shown and the year after it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from model.numerics.arrays import Floats
from model.population.country import Country
from model.regional.engine.layout import DEATHS
from model.regional.engine.simulation import Checkpoints, Simulation
from model.regional.inputs.capacity import capacity_of, first_day_judged, strain
from model.regional.inputs.schedule import shared_days
from model.regional.outputs.endings import Ending, import_daily
from model.regional.outputs.ensemble import national_scores
from model.regional.outputs.finished import FinishedRun
from model.regional.outputs.hospital_load import Care
from model.regional.outputs.probing import PROBED_RUNS, probe
from model.regional.outputs.result import Outcomes, Score
from model.scenario import MAX_DAYS, YEAR, Scenario
from model.scenario.futures import MIDWAY

Found = TypeVar("Found")
_FAR_OVER = 1.5  # A run this far past a ceiling need not be followed to see how far it gets.


class Ceilings(NamedTuple):
    """The most deaths, and the most people in ICU under the plan, that a policy may bring.

    They are on the mean over runs, unless they are to hold `run_by_run` in some share of them.
    """

    deaths: float | None = None
    icu: float | None = None
    run_by_run: bool = False

    def are_far_below(self, deaths: float, icu: float) -> bool:
        """Whether those harms pass a ceiling by so much that following them further is idle."""
        pairs = zip(self[:2], (deaths, icu), strict=True)
        return any(most is not None and value > _FAR_OVER * most for most, value in pairs)


def _each_run(
    simulation: Simulation,
    checkpoints: Checkpoints | None,
    measure: Callable[[int], Found],
    runs: Sequence[int] | None = None,
) -> tuple[list[Found], bool]:
    """Also says whether cases had to be imported.

    A baseline with a history has no imports of its own. It is given them only if the policy would
    otherwise end an epidemic that could come back, since a run that has died out is quick.
    """
    scenario, found = simulation.scenario, []
    runs = range(scenario.distinct_runs) if runs is None else runs
    for run in runs:
        if Ending.of(simulation.run(run, checkpoints), run).could_return(simulation):
            break
        found.append(measure(run))
    else:
        return found, False
    import_daily(simulation, shared_days(scenario))
    found.clear()
    for run in runs:
        simulation.run(run, checkpoints)
        found.append(measure(run))
    return found, True


def score(scored: Scenario, country: Country, checkpoints: Checkpoints | None = None) -> Score:
    """The nation's outcomes by run, and what lies beyond them. `scored` is from `as_scored`."""
    return _score(scored, country, checkpoints, lambda _run: None)[0]


def score_with_overflow(
    scored: Scenario, country: Country, checkpoints: Checkpoints | None = None
) -> tuple[Score, Floats | None]:
    """A policy's score, and the first day in each of its runs on which a health region overflows.

    That day is infinite in a run with none. The days are None if no number of beds is known.
    """
    capacity, since = capacity_of(scored, country), first_day_judged(scored)

    def first_day_over(run: FinishedRun) -> float:
        patients = run.load.by_health_region[:, 1:].round()
        return float(strain(patients, capacity, since).first_day_over.min())

    found, days = _score(scored, country, checkpoints, first_day_over)
    return found, None if np.isnan(capacity).all() else np.array(days)


def _score(
    scored: Scenario,
    country: Country,
    checkpoints: Checkpoints | None,
    also: Callable[[FinishedRun], Found],
) -> tuple[Score, list[Found]]:
    simulation = Simulation(scored, country)
    care = Care(scored, simulation.country, simulation.record.focus)

    def measure(run: int) -> tuple[Floats, Ending | None, Found]:
        ending = Ending.of(simulation, run) if run < PROBED_RUNS else None
        finished = FinishedRun(simulation, care, by_region=False)
        return finished.in_nation(), ending, also(finished)

    found, imported = _each_run(simulation, checkpoints, measure)
    by_run = Outcomes(*np.transpose([outcomes for outcomes, _, _ in found]))
    endings = [ending for _, ending, _ in found if ending]
    probes = probe(simulation, endings, imported, by_run)
    return Score(by_run, probes), [extra for _, _, extra in found]


def search_scores(
    scored: Scenario,
    country: Country,
    ceilings: Ceilings,
    checkpoints: Checkpoints | None = None,
    runs: Sequence[int] | None = None,
) -> Floats:
    """What a search ranks a policy by, in every run or in those numbered.

    It is [score, run], in the rows of `limits.py`: deaths, social cost and the most in ICU; deaths
    and ICU on a longer run; and then the other costs.

    A ceiling that held only to the end of `scored` would be met most cheaply by a wave just after it.
    So runs are followed for as long as a user could ask for, and for another year at least.
    """
    simulation = Simulation(scored, country)
    care = Care(scored, simulation.country, simulation.record.focus)

    adaptation = scored.economy.adaptation if scored.economy else None
    has_ceiling = ceilings.deaths is not None or ceilings.icu is not None
    # With ranges, one future may be far over a ceiling that the mean keeps, and all of it counts.
    stops = ceilings.run_by_run or not scored.intervals

    def measure(run: int) -> tuple[list[float], list[float], Ending | None]:
        finished = FinishedRun(simulation, care, by_region=False)
        scores = national_scores(simulation, care, finished)
        output = finished.costs.output_lost(MIDWAY if adaptation is None else adaptation).sum()
        costs = [output, *map(finished.national, ("school_days_lost", "economic_cost"))]
        goes_on = has_ceiling and not (stops and ceilings.are_far_below(*scores[::2]))
        return scores, costs, Ending.of(simulation, run, with_patients=True) if goes_on else None

    found, imported = _each_run(simulation, checkpoints, measure, runs)
    if not stops and ceilings.are_far_below(*np.min([each[0][::2] for each in found], axis=0)):
        found = [(scores, costs, None) for scores, costs, _ in found]
    longer = _LongerRun(simulation, ceilings, imported, stops)
    return np.transpose(
        [
            [*scores, *(longer.harms(ending, *scores[::2]) if ending else scores[::2]), *costs]
            for scores, costs, ending in found
        ]
    )


class _LongerRun:
    def __init__(self, scored: Simulation, ceilings: Ceilings, imported: bool, stops: bool) -> None:
        self._stop_at = ceilings if stops else Ceilings()
        self._scored, self._ceilings, self._imported = scored, ceilings, imported
        self._first_day = scored.scenario.days
        self._made: tuple[Simulation, Care] | None = None

    def _simulation(self) -> tuple[Simulation, Care]:
        if self._made is None:
            scenario = self._scored.scenario.lengthened(max(YEAR, MAX_DAYS - self._first_day))
            simulation = Simulation(scenario, self._scored.country)
            if self._imported:
                import_daily(simulation, self._first_day)
            self._made = simulation, Care(scenario, simulation.country, simulation.record.focus)
        return self._made

    def harms(self, ending: Ending, deaths: float, icu: float) -> tuple[float, float]:
        """Deaths and the most in ICU by the end, from those by the end of the scored period."""
        scenario = self._scored.scenario
        if ending.died_out and not (
            self._scored.baseline.imports or scenario.variant or self._imported
        ):
            return deaths, icu
        longer, care = self._simulation()
        ending.resume(longer, self._first_day)
        end, added = longer.scenario.days, 0.0
        # Where immunity wanes, deaths recur for ever, and a ceiling can only be for a stated period.
        counts = not scenario.immunity_wanes
        while longer.day < end and not self._stop_at.are_far_below(deaths + counts * added, icu):
            unsettled, first = not ending.is_settled(longer), longer.day
            longer.advance_to(min(first + (YEAR if unsettled else YEAR // 4), end))
            daily = longer.record.by_age[0, DEATHS, first : longer.day].sum(axis=1)
            added += daily.sum()
            if not unsettled:  # Only the steady toll of imports is left.
                added += daily[len(daily) // 2 :].mean() * (end - longer.day)
                break
            ending = Ending.of(longer, ending.run)
        if self._ceilings.icu is not None:
            in_icu = care.load(longer.record.demand, longer.quiet_from, by_region=False).by_area[
                0, 2
            ]
            icu = in_icu[self._first_day : longer.day].max(initial=icu)
        return deaths + counts * added, icu
