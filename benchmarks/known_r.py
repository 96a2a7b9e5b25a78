"""Outbreaks from the engine, whose true R is known, as a surveillance system would report them."""

from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.observations import neighbours_in
from model.outlook.series import Places
from model.population.country import Country
from model.regional.engine.layout import CASES, DEATHS, INFECTIONS
from model.regional.engine.simulation import Simulation
from model.regional.outputs.reproduction import reproduction_numbers
from model.scenario import Scenario

START = date(2027, 1, 4)
WEEKDAYS = np.array([1.3, 1.15, 1.1, 1.05, 1.0, 0.75, 0.65])


class Outbreak(NamedTuple):
    """One run, as [day, region]. R has the whole as a last place."""

    disease: Pathogen
    onsets: Floats
    deaths: Floats
    r: Floats


def commuters(country: Country) -> Floats:
    """The neighbours that the outlook gives a country's regions."""
    codes = (*country.codes, "")
    return neighbours_in(country, Places("region", codes, codes))


def phase(day: int, **levers: Any) -> dict[str, Any]:
    """A phase of a plan, from that day of the outbreak."""
    return {"from": str(START + timedelta(day)), **levers}


def simulate(
    country: Country,
    disease: dict[str, Any],
    plan: list[dict[str, Any]],
    days: int,
    seed: int,
    first_cases: float = 0,
) -> Outbreak:
    """Run an outbreak from `first_cases` per 100,000 everywhere, or with none from imports."""
    outbreak: dict[str, Any] = {"start": str(START), "disease": disease, "imports": 30}
    if first_cases:
        cases = np.random.default_rng(seed).poisson(country.residents * first_cases / 1e5)
        outbreak |= {"imports": 0, "cases": dict(zip(country.codes, cases.tolist(), strict=True))}
    scenario = Scenario.model_validate(
        {"outbreak": outbreak, "plan": plan, "days": days, "seed": seed}
    )
    regions = len(country.codes)
    run = Simulation(scenario, country, focus=range(regions)).run()
    infections, onsets, deaths = (
        run.record.by_age[1:, measure].sum(axis=-1).T for measure in (INFECTIONS, CASES, DEATHS)
    )
    r = reproduction_numbers(run.inputs, run.record.susceptible, None)[0, :, :regions]
    # The whole's R is its infections over its infectiousness, which is infections / R in each.
    whole = (infections + 1e-9).sum(axis=1) / ((infections + 1e-9) / r).sum(axis=1)
    assert scenario.outbreak is not None
    return Outbreak(scenario.outbreak.disease.pathogen, onsets, deaths, np.c_[r, whole])


def with_measures(
    country: Country, disease: dict[str, Any], pace: int, seed: int, first_cases: float = 0
) -> Outbreak:
    """Free spread, a lockdown, an easing, measures in some regions, and then depletion.

    Each lasts about `pace` days.
    """
    rng = np.random.default_rng(seed)
    lock, ease, local, lift = (pace * np.arange(1, 5) + rng.integers(-3, 4, 4)).tolist()
    parents = rng.choice(sorted(set(country.parents)), 3, replace=False)
    strict = [
        code
        for code, parent in zip(country.codes, country.parents, strict=True)
        if rng.random() < (0.9 if parent in parents else 0.1)
    ]
    plan = [
        phase(0, distancing=1.0),
        phase(lock, distancing=0.1),
        phase(ease, distancing=0.65, ramp_days=14),
        phase(local, distancing=0.3, regions=strict),
        phase(lift, distancing=0.8),
    ]
    return simulate(country, disease, plan, 6 * pace, seed, first_cases)


def wandering(country: Country, disease: dict[str, Any], about: float, seed: int) -> Outbreak:
    """Half a year in which distancing drifts around `about`, in the nation and in each large part."""
    rng, parents = np.random.default_rng(seed), sorted(set(country.parents))
    plan, drift = [phase(0, distancing=about)], np.zeros(1 + len(parents))
    for day in range(7, 182, 14):
        drift = 0.6 * drift + rng.normal(0, 0.08, len(drift))
        for parent, own in zip(parents, drift[1:], strict=True):
            regions = np.array(country.codes)[np.array(country.parents) == parent].tolist()
            level = float(np.clip(about + drift[0] + own, 0, 1))
            plan.append(phase(day, distancing=level, regions=regions, ramp_days=7))
    return simulate(country, disease, plan, 182, seed, first_cases=30)


def reported(
    outbreak: Outbreak, share: float, seed: int, days_to_report: float = 3.0
) -> AreaCounts:
    """A share of the cases, some days after onset, with a weekly pattern and noise beyond chance."""
    rng = np.random.default_rng(seed)
    days = len(outbreak.onsets)
    chance = share * WEEKDAYS[np.arange(days) % 7, None] / WEEKDAYS.max()
    waiting, due = np.zeros(outbreak.onsets.shape[1], int), np.zeros(outbreak.onsets.shape, int)
    for day in range(days):
        waiting += outbreak.onsets[day]
        due[day] = rng.binomial(waiting, 1 / (1 + days_to_report))
        waiting -= due[day]
    noise = rng.lognormal(0, 0.05, (days, 1)) * rng.lognormal(0, 0.15, due.shape)
    return AreaCounts(
        "cases", START, with_whole(rng.binomial(due, (chance * noise).clip(0, 1)) * 1.0)
    )


def with_tiers(country: Country, seed: int) -> tuple[Outbreak, Floats]:
    """Eighteen weeks of slow growth, of which about the last month has tiers, drawn by lot.

    Also gives whether each region is in each tier, as [day, region, tier].
    """
    rng, days = np.random.default_rng(seed), 126
    parents = np.unique(country.parents, return_inverse=True)[1]
    tier = rng.permutation(np.arange(parents.max() + 1) % 3 + 1)[parents]
    tier = np.where(rng.random(len(tier)) < 0.3, rng.integers(1, 4, len(tier)), tier)
    since = rng.choice([91, 98, 105], len(tier))
    by_day = tier * (np.arange(days)[:, None] >= since)
    plan = [phase(0, distancing=0.22)]
    for day in np.unique(since).tolist():
        tiers = {
            code: int(each) for code, each in zip(country.codes, by_day[day], strict=True) if each
        }
        plan.append(phase(day, distancing=0.22, tier=tiers))
    outbreak = simulate(country, {"preset": "covid-ancestral"}, plan, days + 14, seed, 20)
    return outbreak, (by_day[..., None] == [1, 2, 3]) * 1.0
