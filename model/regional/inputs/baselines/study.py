"""The `study` baseline: the first wave and lockdown of Cont, Kotlicki and Xu (2020)."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from typing_extensions import override

from model.calendar import day_of
from model.health.hospital import Health, Responses, responses
from model.numerics.arrays import Floats
from model.population.contacts import working_age
from model.population.country import Country, RegionalFactors
from model.regional.inputs.baselines.interface import (
    HOSPITALS,
    YOUR_CHOICE,
    Assumption,
    Baseline,
    End,
    Seeding,
    by_age,
    ends_of,
)
from model.regional.inputs.disease import (
    Disease,
    risks_by_path,
    study_disease,
)
from model.scenario import STUDY_REPORTING, Scenario
from model.wording import percent

STUDY = "Cont, Kotlicki and Xu (2020)"
CAVEAT = (
    "This baseline overstates immunity, which makes easing look safer than it was. Its ranges show chance"
    " alone, and the true doubt is far wider."
)
DEFAULT_LOCKDOWN_FACTOR = 0.12
DEFAULT_LOCKDOWN_START = date(2020, 4, 2)
DEFAULT_CASES_PER_100K = 4.7


def default_factors(country: Country) -> RegionalFactors:
    """England's averages, for a pack that has no fit of its own."""
    ones = np.ones(len(country.codes))
    return RegionalFactors(
        contact_factor=ones,
        lockdown_factor=ones * DEFAULT_LOCKDOWN_FACTOR,
        lockdown_start=ones * day_of(DEFAULT_LOCKDOWN_START),
        initial_cases=country.residents * DEFAULT_CASES_PER_100K / 100_000,
    )


def factors_of(country: Country, symptomatic: str) -> RegionalFactors:
    """The pack's regional factors for a symptomatic share, or else England's averages."""
    return country.factors.get(symptomatic) or default_factors(country)


def initially_exposed(country: Country, factors: RegionalFactors, disease: Disease) -> Floats:
    """Those exposed on day 0, in [band, region]: c / (p·π), shared over working ages by population."""
    adults = country.population * working_age(country.age_from)[:, None]
    cases = factors.initial_cases * adults / np.maximum(adults.sum(axis=0), 1)
    exposed = cases / (disease.symptomatic_share[:, None] * STUDY_REPORTING)
    capped: Floats = np.minimum(exposed, country.population)
    return capped


class StudyBaseline(Baseline):
    """The published model, fitted to the cases of spring 2020. Its lockdown lasts until a plan ends it."""

    kind, title, caveat = "study", "Study", CAVEAT
    premise = "This baseline overstates immunity, which makes easing look safer than it was."
    ends_in_lockdown = uses_study_factors = True

    @override
    def disease(self, country: Country) -> Disease:
        return study_disease(self.scenario)

    @override
    def factors(self, country: Country) -> RegionalFactors:
        return factors_of(country, self.scenario.symptomatic)

    @override
    def seeding(self, country: Country, disease: Disease, run: int) -> Seeding:
        return Seeding(initially_exposed(country, self.factors(country), disease))

    @override
    def admission_risks(self, country: Country) -> Floats:
        return risks_by_path(country, None, self.scenario.symptomatic)

    @override
    def _responses(self, health: Health, places: Sequence[str], country: Country) -> Responses:
        fit = health.calibration[self.scenario.symptomatic]
        return responses(health.delays, fit.scalings_in(places), fit.shift)

    @property
    @override
    def unplanned(self) -> str:
        return "the first lockdown never ends"

    @override
    def assumptions(self, country: Country) -> list[Assumption]:
        scenario, disease = self.scenario, self.disease(country)

        def source(field: str, published: str) -> str:
            is_default = getattr(scenario, field) == Scenario.model_fields[field].default
            return published if is_default else YOUR_CHOICE

        return [
            (
                "Risk of infection per contact",
                percent(disease.transmission),
                source("transmission", STUDY),
            ),
            (
                "Time until infectious",
                f"{1 / disease.incubation_rate:g} days on average",
                "Ferguson et al. (2020)",
            ),
            ("Time infectious", f"{1 / disease.recovery_rate:g} days on average", STUDY),
            (
                f"Infections with symptoms ({scenario.symptomatic} estimate)",
                by_age(disease.symptomatic_share.tolist()),
                "ONS (2020)" if scenario.symptomatic == "low" else "Davies et al. (2020)",
            ),
            (
                f"Deaths per case with symptoms ({scenario.fatality} estimate)",
                by_age(disease.fatality.tolist()),
                "Verity et al. (2020)",
            ),
            (
                "Contacts kept while ill",
                percent(disease.symptomatic_contact),
                source("symptomatic_contact", f"The code of {STUDY}"),
            ),
            (
                "Cases with symptoms that are reported",
                f"{percent(STUDY_REPORTING)} at first, and {percent(scenario.reporting)} under the plan",
                source("reporting", STUDY),
            ),
            HOSPITALS,
        ]

    @override
    def uncertain(self) -> dict[str, list[End]]:
        return {
            "Share with symptoms": ends_of("symptomatic", "low", "high"),
            "Risk of death": ends_of("fatality", "low", "high"),
            "Risk per contact": ends_of("transmission", 0.051, 0.062),
            "Contacts kept while ill": ends_of("symptomatic_contact", 0.25, 0.75),
        }
