"""Each baseline's disease. The `study` one is from Cont, Kotlicki and Xu (2020, section 3.3)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from model.age_bands import AGE_BANDS, band_membership
from model.health.growth import growth_of_r
from model.health.hospital import PATHS
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.population.country import Country
from model.scenario import Scenario
from model.scenario.outbreak import Outbreak, symptomatic_shares

INCUBATION_RATE = 0.2
RECOVERY_RATE = 0.1
DYING_STAGES = (
    2  # After a fatal illness stops being infectious. One would spread deaths too widely.
)
# A fitted history needs the pace of real outbreaks: a week from one infection to the next.
FITTED_LATENT_DAYS, FITTED_INFECTIOUS_DAYS, FITTED_DAYS_TO_DEATH = 4, 3, 15
FITTED_R0 = 3.0  # The centre of the prior
FITTED_SYMPTOMATIC = "high"
FITTED_DAYS_TO_REPORT = 3  # From onset, on average

_GROWTH_ERROR, MOST_STEPS_A_DAY = 0.03, 24

# fmt: off
_LOW_SYMPTOMATIC_SHARE = {
    4: (.055, .25, .375, .375),
    16: (.075, .075, .05, .05, .15, .15, .21, .21, .23, .23, .28, .28, .41, .41, .375, .375),
}
_FATALITY_PERCENT = {
    4: (.01, .25, 2.1, 6.5),
    16: (.002, .002, .01, .01, .05, .05, .1, .1, .2, .2, .6, .6, 2, 2, 4, 7.5),
}
_FATALITY_INTERVAL_PERCENT = {
    "low": (.0008, .12, 1.11, 2.96),
    "central": _FATALITY_PERCENT[4],
    "high": (.037, .475, 3.89, 10.25),
}
# fmt: on


class Disease(NamedTuple):
    """The rates and risks with which the kernel moves people between compartments."""

    transmission: float  # α: infections per contact with someone infectious
    symptomatic_contact: float  # κ
    incubation_rate: float  # β, per day
    recovery_rate: float  # γ, per day
    symptomatic_share: Floats  # p, by band
    fatality: Floats  # f, by band, per case with symptoms
    dying_rate: float = 0.0  # Per day, in each stage. With 0, death comes as the illness ends.
    # A disease with steps follows its differential equations. Without, the day is part of the model.
    steps_a_day: int = 0
    report_rate: float = 1.0  # Per day, from onset. With 1, a case is reported on its first day.


def study_disease(scenario: Scenario) -> Disease:
    """COVID-19 as Cont, Kotlicki and Xu (2020) have it, with the scenario's own assumptions."""
    bands = scenario.age_bands
    # Intervals are published for four bands. Finer bands move in proportion.
    shift = np.divide(_FATALITY_INTERVAL_PERCENT[scenario.fatality], _FATALITY_PERCENT[4])
    shift = shift @ band_membership(AGE_BANDS[bands], AGE_BANDS[4])
    doubling = 2 if scenario.symptomatic == "high" else 1
    return Disease(
        transmission=float(scenario.transmission),
        symptomatic_contact=float(scenario.symptomatic_contact),
        incubation_rate=INCUBATION_RATE,
        recovery_rate=RECOVERY_RATE,
        symptomatic_share=np.array(_LOW_SYMPTOMATIC_SHARE[bands]) * doubling,
        fatality=np.array(_FATALITY_PERCENT[bands]) * shift / 100,
    )


def fitted_disease(
    transmission: float, fatality: str = "central", by_age: Sequence[float] | None = None
) -> Disease:
    """The disease of a fitted history. `by_age` has factors on the study's risks of death."""
    study = study_disease(Scenario().changed(symptomatic=FITTED_SYMPTOMATIC, fatality=fatality))
    return study._replace(
        fatality=study.fatality * np.array(by_age or 1.0),
        transmission=transmission,
        incubation_rate=1 / FITTED_LATENT_DAYS,
        recovery_rate=1 / FITTED_INFECTIOUS_DAYS,
        dying_rate=DYING_STAGES / (FITTED_DAYS_TO_DEATH - FITTED_INFECTIOUS_DAYS),
        report_rate=1 / (1 + FITTED_DAYS_TO_REPORT),
    )


def transmission_for(r0: float, disease: Disease, country: Country) -> float:
    """The α at which the contact matrix gives this R₀, when nobody is immune."""
    ill = disease.symptomatic_share
    spreading = (1 - ill + ill * disease.symptomatic_contact) / disease.recovery_rate
    radius = np.abs(np.linalg.eigvals(country.contacts.sum(axis=0) * spreading)).max()
    return float(f"{r0 / max(radius, 1e-9):.9g}")  # Rounded, so that every processor agrees.


def growth_rate(pathogen: Pathogen) -> float:
    """Growth per day when nobody is immune: the root of R₀ = (1 + r·latent)(1 + r·infectious)."""
    return float(growth_of_r(pathogen.r0, pathogen))


def by_band(in_four_bands: Sequence[float], country: Country) -> Floats:
    """Figures for the ages from 0, 20, 60 and 70, in the country's bands."""
    return np.asarray(np.array(in_four_bands) @ band_membership(country.age_from, AGE_BANDS[4]))


def per_case(risks: Sequence[float], pathogen: Pathogen, country: Country) -> Floats:
    """Risks per case with symptoms in the country's bands, from risks per infection in four."""
    ill = by_band(symptomatic_shares(pathogen), country)
    return np.asarray(np.minimum(by_band(risks, country) / ill, 1))


def steps_a_day(pathogen: Pathogen) -> int:
    """The number of steps a day that keeps a disease's growth rate within about 3%.

    A step of h days slows a growth rate r by about r·h / 2, so a faster disease takes more.
    """
    shortest = min(pathogen.latent_days, pathogen.infectious_days)
    steps = max(growth_rate(pathogen) / (2 * _GROWTH_ERROR), 2 / shortest)
    return min(math.ceil(steps), MOST_STEPS_A_DAY)


def new_disease(pathogen: Pathogen, country: Country) -> Disease:
    """A pathogen in the kernel's terms, with the α that gives its R₀ in that country."""
    days_dying = pathogen.days_to_admission + pathogen.stay_days - pathogen.infectious_days
    disease = Disease(
        transmission=1.0,
        symptomatic_contact=1 / pathogen.asymptomatic_infectiousness,
        incubation_rate=1 / pathogen.latent_days,
        recovery_rate=1 / pathogen.infectious_days,
        symptomatic_share=by_band(symptomatic_shares(pathogen), country),
        fatality=per_case(pathogen.death_risk, pathogen, country),
        dying_rate=DYING_STAGES / max(days_dying, DYING_STAGES),
        steps_a_day=steps_a_day(pathogen),
    )
    return disease._replace(transmission=transmission_for(pathogen.r0, disease, country))


def disease_of_fit(
    pathogen: Pathogen | None,
    transmission: float,
    country: Country,
    fatality: str = "central",
    by_age: Sequence[float] | None = None,
) -> Disease:
    """The disease of a fitted history: the one that its user named, or else `fitted_disease`."""
    if pathogen is None:
        return fitted_disease(transmission, fatality, by_age)
    disease, (low, high) = new_disease(pathogen, country), pathogen.ranges.severity
    # A case is taken to be reported halfway to when it would be admitted.
    days_to_report = min(pathogen.days_to_admission / 2, FITTED_DAYS_TO_REPORT)
    return disease._replace(
        transmission=transmission,
        fatality=disease.fatality * {"low": low, "central": 1.0, "high": high}[fatality],
        report_rate=1 / (1 + days_to_report),
    )


def pathogen_risks(pathogen: Pathogen, country: Country) -> Floats:
    """[path, band]: a pathogen's patients for each case with symptoms."""
    paths = 1 - pathogen.icu_share, pathogen.icu_share
    return np.outer(paths, per_case(pathogen.hospital_risk, pathogen, country))


def risks_by_path(
    country: Country, outbreak: Outbreak | None = None, symptomatic: str | None = None
) -> Floats:
    """[path, band]: the patients for each case with symptoms, before a place's scalings.

    They are an outbreak's, or the study's for a `symptomatic` share, or else those of a new fit.
    """
    bands = len(country.age_from)
    if outbreak and country.health:
        return pathogen_risks(outbreak.disease.pathogen, country)
    if country.health is None or AGE_BANDS.get(bands) != country.age_from:
        return np.zeros((len(PATHS), bands))
    if symptomatic is None and country.health.fitted_risks and bands == 4:
        return np.array(country.health.fitted_risks)
    return np.array(country.health.path_risks(symptomatic or FITTED_SYMPTOMATIC, bands))
