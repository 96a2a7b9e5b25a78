"""How well a history follows its counts, judged by the very runs that a user of it sees."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.counts import with_whole
from model.population.baseline_names import name_of_fit
from model.population.country import Country
from model.population.history import ENOUGH, TOLERANCE, History
from model.refit.evidence import Evidence, Series, covered, series_of
from model.refit.problem import FEWEST_WEEKS
from model.regional.engine.layout import DEATHS, SUSCEPTIBLE
from model.regional.engine.simulation import Simulation
from model.regional.outputs.hospital_load import Care
from model.scenario import read_scenario

BEDS = ("in_hospital", "in_icu")


def quality_of_runs(history: History, country: Country, evidence: Evidence) -> dict[str, Any]:
    """The `errors`, `infected` and `misses` of a fit's file, for the median of the default runs.

    Lists are by health region, and then for all that was counted.
    """
    every = (series_of(name, daily, country) for name, daily in evidence.counts.items())
    found = {each.measure: each for each in every if np.nansum(each.counts) > 0}
    medians, infected = _median_run(history, country, evidence, found)
    errors, misses = {}, []
    for measure, series in found.items():
        ours, theirs = (
            np.where(np.isfinite(series.counts), each, 0)
            for each in (medians[measure], series.counts)
        )
        ours[:, -1], theirs[:, -1] = medians[measure][:, -1], theirs.sum(axis=1)
        errors[measure] = [_misfit(*pair) for pair in zip(ours.T, theirs.T, strict=True)]
        # Beds that are fitted afterwards, through a stay that never changes, cannot match each week.
        loose = measure == "in_icu" or (measure == "in_hospital" and "admissions" in found)
        misses += _misses(series, ours, theirs, evidence, loose)
    return {"errors": errors, "infected": infected.round(4).tolist(), "misses": misses}


def _median_run(
    history: History, country: Country, evidence: Evidence, found: Mapping[str, Series]
) -> tuple[dict[str, Floats], Floats]:
    """Each measure [week, place] where and when it was counted, and the share infected [place]."""
    name = name_of_fit(history.start, history.end, "0" * 24)
    scenario = read_scenario({"baseline": name, "days": evidence.days, "plan": []})
    country = replace(country, histories={name: history})
    simulation = Simulation(scenario, country, range(len(country.codes)))
    record, care = simulation.record, Care(scenario, country, simulation.record.focus)
    members = np.eye(len(country.health_region_names))[country.health_region_of]
    known = {name: covered(name, evidence.counts[name], country) for name in found}
    weekly: dict[str, list[Floats]] = {name: [] for name in found}
    immune = np.array(history.premises.immune_shares if history.premises else [0] * 4)
    infected, not_immune = (
        [],
        country.residents - np.floor(immune * country.population.T).sum(axis=1),
    )
    for run in range(scenario.runs):
        simulation.run(run)
        load = care.load(record.demand, simulation.quiet_from, by_region=False).by_area
        daily = dict(zip(("admissions", *BEDS), load[1:].swapaxes(0, 1), strict=True))
        daily["cases"] = record.reported[1:]
        daily["deaths"] = np.einsum("rdb->rd", record.by_age[1:, DEATHS])
        for measure, series in found.items():
            national = daily[measure].sum(axis=0) * series.coverage[:, -1]
            counts = series.windows @ np.c_[(daily[measure].T * known[measure]) @ members, national]
            counts[:, -1] = np.sum(counts, axis=1, where=np.isfinite(series.counts))
            weekly[measure].append(counts)
        infected.append((not_immune - simulation.people[SUSCEPTIBLE].sum(axis=0)) @ members)
    shares = with_whole(np.array(infected)) / with_whole(country.residents @ members)
    medians = {name: np.median(each, axis=0) for name, each in weekly.items()}
    return medians, np.median(shares, axis=0)


def _misfit(ours: Floats, theirs: Floats) -> dict[str, float] | None:
    if not (counted := theirs > 0).any():
        return None
    return {
        "weekly": round(float(np.median(np.abs(ours[counted] / theirs[counted] - 1))), 3),
        "total": round(float(ours.sum() / theirs.sum() - 1), 3),
    }


def _misses(
    series: Series, ours: Floats, theirs: Floats, evidence: Evidence, loose: bool
) -> list[dict[str, Any]]:
    """The nation misses if any whole week does. A health region or a `loose` series, if most do."""
    counted = series.coverage > 0
    counted[:, -1] = counted.any(axis=1)
    enough = ENOUGH * (7 if series.measure in BEDS else 1)
    # A week is also judged where the runs have many and the counts few.
    judged = (series.windows @ counted == 7) & ((theirs >= enough) | (ours >= 2 * enough))
    ratios = ours / theirs.clip(1)
    out = judged & (np.abs(ratios - 1) > TOLERANCE)
    nation, misses = ours.shape[1] - 1, []
    for place in np.flatnonzero(out.any(axis=0)).tolist():
        weeks, of = int(out[:, place].sum()), int(judged[:, place].sum())
        if (place == nation and not loose) or (of >= FEWEST_WEEKS and weeks > of / 2):
            gaps = np.abs(np.log(ratios[:, place].clip(1e-9)))
            worst = int(np.where(out[:, place], gaps, 0).argmax())
            misses.append(
                {
                    "measure": series.measure,
                    "place": place,
                    "weeks": weeks,
                    "of": of,
                    "worst_week": str(evidence.end - timedelta(weeks=len(ours) - 1 - worst)),
                    "ratio": round(float(ratios[worst, place]), 2),
                }
            )
    return misses
