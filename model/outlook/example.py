"""A simulated outbreak for any country, stopped while it grows in some areas and not in others."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.observations import ByLevel, Observations, series_in
from model.population.country import Country
from model.regional.outputs.result import CURVES, REGIONS, Result
from model.scenario import Scenario, read_scenario
from model.scenario.outbreak import DiseaseChoice, Outbreak

DISEASE = DiseaseChoice(preset="covid-ancestral")
_START, _WEEKS = date(2027, 1, 1), 18
_FIRST_CASES_PER_HEAD, _FEWEST_FIRST_CASES, _REPORTED = 1.5e-4, 5, 0.5
# R before immunity: for twelve weeks, and then in each part of the country
_R_AT_FIRST, _R_AFTER = 1.25, (1.35, 0.87, 1.35, 0.87, 1.1)
_WITHIN_A_PART = (-0.15, 0, 0.15)
_BY_WEEKDAY = np.array([1, 1, 0.95, 0.92, 0.88, 0.65, 0.6])  # The share reported, from Monday
_REPORTED_SO_FAR = (0.55, 0.35, 0.1)  # Of each of the last days' cases


def example_scenario(country: Country, pack: str) -> Scenario:
    """One run of a slow wave, against which some parts of the country then take measures."""
    lockdown = Outbreak().lockdown

    def phase(week: int, r: float) -> dict[str, object]:
        distancing = (r / DISEASE.pathogen.r0 - lockdown) / (1 - lockdown)
        return {"from": _START + timedelta(weeks=week), "distancing": round(distancing, 3)}

    # Parts follow health regions where there are enough, so that hospitals differ too.
    regions, parts = len(country.codes), len(_R_AFTER)
    part_of = country.health_region_of % parts
    if len(country.health_region_names) < parts:
        part_of = np.arange(regions) * min(parts, regions) // regions
    random = np.random.default_rng(1)
    later = np.array(_R_AFTER)[part_of] + random.choice(_WITHIN_A_PART, regions)
    diverging = [
        phase(12, r) | {"regions": [country.codes[at] for at in np.flatnonzero(later == r)]}
        for r in np.unique(later).tolist()
    ]
    uneven = random.lognormal(0, 0.5, regions)
    cases = (_FIRST_CASES_PER_HEAD * country.residents * uneven).clip(_FEWEST_FIRST_CASES, 10**7)
    outbreak = {
        "start": _START,
        "disease": DISEASE,
        "cases": dict(zip(country.codes, cases.astype(int).tolist(), strict=True)),
    }
    return read_scenario(
        {
            "pack": pack,
            "baseline": "outbreak",
            "outbreak": outbreak,
            "days": 7 * _WEEKS,
            "runs": 1,
            "reporting": _REPORTED,
            "plan": [phase(0, _R_AT_FIRST), *diverging],
        }
    )


def example_observations(
    result: Result, country: Country, title: str, region_names: Sequence[str]
) -> Observations:
    """That run as it would be reported: fewer cases at weekends, and the last days' incomplete.

    `result` has every region in focus.
    """
    random = np.random.default_rng(1)
    membership = np.eye(len(country.health_region_names))[country.health_region_of]

    def curve(name: str) -> Floats:
        return np.asarray(result.mean[REGIONS, CURVES.index(name)].T.clip(0), float)

    cases = curve("reported")
    share = _BY_WEEKDAY[(_START.weekday() + np.arange(len(cases))) % 7]
    share[-len(_REPORTED_SO_FAR) :] *= _REPORTED_SO_FAR
    reported = random.binomial(cases.round().astype(int), share[:, None]).astype(float)
    measures = {"cases": ByLevel(_START, reported, reported @ membership, reported.sum(axis=1))}
    for name in "admissions", "in_hospital":
        counts = random.poisson(curve(name) @ membership).astype(float)
        if counts.any():
            measures[name] = ByLevel(_START, cases * np.nan, counts, counts.sum(axis=1))
    series = series_in(country, title, region_names, measures)
    return Observations(series, country, is_simulated=True)
