"""The `outbreak` baseline: a new disease, among people who have never met it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from typing_extensions import override

from model.age_bands import AGE_BANDS, band_names
from model.calendar import spoken
from model.health.hospital import Health, Responses, Scalings, responses
from model.numerics.arrays import Floats
from model.population.country import Country, RegionalFactors
from model.regional.inputs.baselines.interface import (
    YOUR_CHOICE,
    Assumption,
    Baseline,
    End,
    Seeding,
    by_age,
)
from model.regional.inputs.disease import (
    Disease,
    by_band,
    new_disease,
    risks_by_path,
    steps_a_day,
)
from model.scenario import Scenario
from model.scenario.outbreak import FIRST_CASES, Outbreak, symptomatic_shares
from model.wording import listed, percent


def first_cases(outbreak: Outbreak, country: Country) -> dict[str, int]:
    """An outbreak's first cases by area. By default there are ten in the largest region."""
    largest = country.codes[country.residents.argmax()]
    return {largest: FIRST_CASES} if outbreak.cases is None else outbreak.cases


def placed(outbreak: Outbreak, country: Country) -> Floats:
    """An outbreak's first cases as whole people in [band, region], shared out by population."""
    exposed = np.zeros(country.population.shape)
    for name, cases in first_cases(outbreak, country).items():
        regions = country.select([name], "outbreak.cases")
        people = country.population[:, regions]
        so_far = (cases * people.cumsum() / people.sum()).round()
        exposed[:, regions] += np.diff(so_far, prepend=0).reshape(people.shape)
    return np.asarray(np.minimum(exposed, country.population))


def _outbreak_ends(outbreak: Outbreak) -> dict[str, list[End]]:
    known, written = outbreak.disease.pathogen, outbreak.model_dump(mode="json", exclude_none=True)

    def disease(**changes: Any) -> dict[str, Any]:
        return {"outbreak": written | {"disease": written["disease"] | changes}}

    def risks(factor: float) -> dict[str, Any]:
        names = "hospital_risk", "death_risk"
        return {
            name: np.minimum(
                factor * np.array(getattr(known, name)), symptomatic_shares(known)
            ).tolist()
            for name in names
        }

    r0s = [min(round(known.r0 * factor, 2), 20) for factor in (0.8, 1.2)]
    lockdowns = [min(round(outbreak.lockdown * factor, 3), 0.95) for factor in (0.7, 1.3)]
    return {
        "R₀": [(f"{r0:g}", disease(r0=r0)) for r0 in r0s],
        "Severity": [("half", disease(**risks(0.5))), ("double", disease(**risks(2)))],
        "Contacts in lockdown": [
            (percent(each), {"outbreak": written | {"lockdown": each}}) for each in lockdowns
        ],
    }


def _outbreak_rows(outbreak: Outbreak, reporting: float) -> list[Assumption]:
    known = outbreak.disease.pathogen

    def source(*fields: str) -> str:
        return YOUR_CHOICE if set(fields) & set(outbreak.disease.changes) else known.source

    days = f"{known.latent_days:g} until infectious, and {known.infectious_days:g} infectious"
    stay = f"{known.days_to_admission:g} days after onset, for {known.stay_days:g} days"
    return [
        ("R₀", f"{known.r0:g}", source("r0")),
        ("Days, on average", days, source("latent_days", "infectious_days")),
        ("Infections without symptoms", percent(known.asymptomatic), source("asymptomatic")),
        *(
            [("Under-20s' infections without symptoms", percent(children), YOUR_CHOICE)]
            if (children := known.asymptomatic_children) is not None
            else []
        ),
        (
            "Infectiousness without symptoms",
            f"{percent(known.asymptomatic_infectiousness)} of that with them",
            source("asymptomatic_infectiousness"),
        ),
        (
            "Immune at the start",
            by_age(known.immune) if any(known.immune) else "Nobody",
            source("immune"),
        ),
        ("Admissions per infection", by_age(known.hospital_risk), source("hospital_risk")),
        ("Deaths per infection", by_age(known.death_risk), source("death_risk")),
        ("In hospital", stay, source("days_to_admission", "stay_days")),
        ("Admissions that need ICU", percent(known.icu_share), "Assumed"),
        ("Contacts that a lockdown leaves", percent(outbreak.lockdown), "Assumed"),
        ("Cases with symptoms that are reported", percent(reporting), "Assumed"),
    ]


class NewOutbreak(Baseline):
    """A disease of the user's choice, from its first cases. There is no past, and life starts as normal."""

    kind, title, has_past = "outbreak", "New outbreak", False
    caveat = (
        "The disease is assumed, not measured. The ranges show chance alone, and the true doubt, about R₀"
        " and severity, is far wider."
    )
    premise = "The disease is assumed, not measured."

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        assert scenario.outbreak is not None
        self._outbreak, self._pathogen = scenario.outbreak, scenario.outbreak.disease.pathogen

    @property
    @override
    def imports(self) -> float:
        return self._outbreak.imports

    @property
    @override
    def steps_a_day(self) -> int:
        return steps_a_day(self._pathogen)

    @property
    @override
    def before_symptoms(self) -> float:
        return self._pathogen.before_symptoms

    @override
    def check(self, country: Country) -> None:
        country.select(self._outbreak.cases or (), "outbreak.cases")

    @override
    def disease(self, country: Country) -> Disease:
        return new_disease(self._pathogen, country)

    @override
    def factors(self, country: Country) -> RegionalFactors:
        ones = np.ones(len(country.codes))
        return RegionalFactors(
            ones, ones * self._outbreak.lockdown, ones * self.scenario.days, ones * 0
        )

    @override
    def seeding(self, country: Country, disease: Disease, run: int) -> Seeding:
        exposed = placed(self._outbreak, country)
        immune = by_band(self._pathogen.immune, country)[:, None] * country.population
        return Seeding(exposed, immune=np.minimum(immune, country.population - exposed))

    @override
    def past_reporting(self, country: Country, days: int) -> Floats:
        return np.full(days, self.scenario.reporting)

    @override
    def admission_risks(self, country: Country) -> Floats:
        return risks_by_path(country, self._outbreak)

    @override
    def _responses(self, health: Health, places: Sequence[str], country: Country) -> Responses:
        return responses(health.delays.like(self._pathogen), Scalings(np.ones(len(places))))

    @property
    @override
    def unplanned(self) -> str:
        return "life goes on as normal"

    @override
    def opening(self, country: Country, names: Mapping[str, str]) -> list[str]:
        outbreak, cases = self._outbreak, first_cases(self._outbreak, country)
        places = [names.get(code, code) for code in cases]
        where = listed(places) if len(places) < 4 else f"{len(places)} areas"
        imports = f", and {outbreak.imports:g} a day from abroad" if outbreak.imports else ""
        changed = " (with your changes)" if outbreak.disease.changes else ""
        return [
            f"{self._pathogen.title}{changed}: {sum(cases.values()):,} first cases"
            f"{where and f' in {where}'} on {spoken(outbreak.start)}{imports}."
        ]

    @override
    def assumptions(self, country: Country) -> list[Assumption]:
        return _outbreak_rows(self._outbreak, self.scenario.reporting)

    @override
    def uncertain(self) -> dict[str, list[End]]:
        return _outbreak_ends(self._outbreak)

    @override
    def warnings(self, country: Country) -> list[tuple[str, str]]:
        asked = sum(first_cases(self._outbreak, country).values())
        used = int(placed(self._outbreak, country).sum())
        capped = (
            f"You placed {asked:,} first cases, which is more than live there. {used:,} are used."
        )
        warnings = [("capped_cases", capped)] if used < asked else []
        if self._pathogen.caution and not self._outbreak.disease.changes:
            warnings.append(("unlike_history", self._pathogen.caution))
        return warnings + super().warnings(country)

    @override
    def ages_dying_unadmitted(self) -> list[str]:
        deadlier = np.greater(self._pathogen.death_risk, self._pathogen.hospital_risk)
        return [age for age, over in zip(band_names(AGE_BANDS[4]), deadlier, strict=True) if over]
