"""What every baseline answers, for the engine and for those who explain its results."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from model.age_bands import AGE_BANDS, band_names
from model.health.hospital import LAGS, PATHS, Health, Responses
from model.health.pathogens import PATHOGENS
from model.numerics.arrays import Floats
from model.population.country import Country, RegionalFactors
from model.regional.inputs.disease import Disease
from model.regional.inputs.posterior_draws import PosteriorDraw, no_posterior_draw
from model.scenario import STUDY_REPORTING, Scenario
from model.scenario.futures import in_doubt
from model.scenario.levers.rules import Rules, distancing
from model.scenario.outbreak import Vaccination
from model.wording import percent

if TYPE_CHECKING:
    from model.regional.inputs.schedule import Schedule

YOUR_CHOICE = "Your choice"
Assumption = tuple[str, str, str]  # What it is about, its value in words, and its source
End = tuple[str, dict[str, Any]]  # Of an assumption's range: in words, and as changes to a scenario
HOSPITALS: Assumption = (
    "Admissions and beds",
    "From cases by age, scaled for each health region",
    "Keeling et al. (2021); our fit",
)


class Seeding(NamedTuple):
    """Those who are infected on day 0, as [band, region]."""

    exposed: Floats
    infectious: Floats | float = 0.0
    pooled: bool = False  # Whether parts of people are pooled into whole ones, or rounded alone
    immune: Floats | float = 0.0


class Baseline(ABC):
    """A scenario's disease, its first cases, and what is in force wherever its plan is not."""

    kind: ClassVar[str]
    title: ClassVar[str]
    caveat: ClassVar[str]  # Beside every figure
    premise: ClassVar[str]  # What stands of that where there are ranges
    spread: ClassVar[str] = "Chance alone"  # What its ranges show
    has_past: ClassVar[bool] = True  # Whether there is a history, for which no plan is to blame
    ends_in_lockdown: ClassVar[bool] = False  # Whether that history's last rules are a lockdown
    is_fitted: ClassVar[bool] = (
        False  # Whether it needs a stored fit, and each run has its own draw
    )
    uses_study_factors: ClassVar[bool] = False  # Whether it reads the pack's regional factors

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    # For the engine

    @property
    def imports(self) -> float:
        """Cases a day from abroad."""
        return 0.0

    @property
    def steps_a_day(self) -> int:
        """How many steps the engine takes for each day."""
        return 1

    @property
    def before_symptoms(self) -> float:
        """The share of a case's transmission that comes before its symptoms."""
        return PATHOGENS["covid-ancestral"].before_symptoms

    @property
    def severity_doubt_from(self) -> int:
        """The day from which a range on severity acts. A fit has its own doubt about its past."""
        return self.scenario.day_of(self.scenario.history_end) if self.is_fitted else 0

    def steps_a_day_in(self, country: Country) -> int:
        """`steps_a_day`, for a baseline whose disease may be stored with the country."""
        return self.steps_a_day

    def before_symptoms_in(self, country: Country) -> float:
        """`before_symptoms`, for a baseline whose disease may be stored with the country."""
        return self.before_symptoms

    def past_vaccination(self, country: Country) -> Vaccination | None:
        """A campaign that is part of its history, apart from any that the scenario adds."""
        return None

    def check(self, country: Country) -> None:  # noqa: B027 (most have nothing to check)
        """Raise InputError if the scenario names what the country lacks."""

    @abstractmethod
    def disease(self, country: Country) -> Disease:
        """Its disease, in the country's age bands."""

    @abstractmethod
    def factors(self, country: Country) -> RegionalFactors:
        """What normal life and lockdown mean in each region, and when its lockdown starts."""

    @abstractmethod
    def seeding(self, country: Country, disease: Disease, run: int) -> Seeding:
        """Who is infected as that run starts."""

    def past_rules(self, country: Country, factors: RegionalFactors) -> dict[int, Rules]:
        """Its own rules, from day 0 and from each day on which they change."""
        start = factors.lockdown_start
        days = np.unique(np.r_[0, np.floor(start), np.ceil(start)].clip(0)).astype(int).tolist()
        return {day: distancing(country, factors, np.clip(start - day, 0, 1)) for day in days}

    def past_reporting(self, country: Country, days: int) -> Floats:
        """By day, the share of cases with symptoms that are reported, until a plan sets another."""
        return np.full(days, STUDY_REPORTING)

    def week_of(self, country: Country, day: int) -> int:
        """The week of its history whose fitted values hold on a day."""
        return 0

    def guided_days(self, country: Country) -> int:
        """The first days, on which infection spreads from the expected number infectious."""
        return 0

    def posterior_draw(self, country: Country, schedule: "Schedule", run: int) -> PosteriorDraw:
        """What differs in that run, apart from chance."""
        return no_posterior_draw()

    @abstractmethod
    def admission_risks(self, country: Country) -> Floats:
        """[path, band]: the patients for each case with symptoms, before a place's scalings."""

    def hospital_responses(self, country: Country) -> Responses:
        """What follows from one patient in each health region. With no figures for health, nothing."""
        if country.health is None:
            return Responses(*np.zeros((4, len(PATHS), LAGS, len(country.health_region_names))))
        return self._responses(country.health, country.health_region_names, country)

    @abstractmethod
    def _responses(self, health: Health, places: Sequence[str], country: Country) -> Responses: ...

    # For a reader

    @property
    @abstractmethod
    def unplanned(self) -> str:
        """What happens where no phase applies, as a clause."""

    def opening(self, country: Country, names: Mapping[str, str]) -> list[str]:
        """Sentences on how it starts, where the user chose that. `names` are the regions', by code."""
        return []

    @abstractmethod
    def assumptions(self, country: Country) -> list[Assumption]:
        """Those that are its own, for a country in the scenario's age bands."""

    @abstractmethod
    def uncertain(self) -> dict[str, list[End]]:
        """Its uncertain assumptions, each with the low and the high end of its range."""

    def warnings(self, country: Country) -> list[tuple[str, str]]:
        """The code and text of each warning that holds whatever the result."""
        return [] if in_doubt(self.scenario) else [("chance_only", self.caveat)]

    def notes(self, country: Country) -> list[str]:
        """Lesser things that a reader of its results should know."""
        return []

    def unfitted(self, country: Country) -> tuple[str, ...]:
        """Which of deaths, hospital, icu and regions it was meant to be fitted to, and was not."""
        return ()

    def ages_dying_unadmitted(self) -> list[str]:
        """The age bands in which its risk of death is above its risk of admission."""
        return []


def by_age(shares: Sequence[float]) -> str:
    """Shares for each age band, in words."""
    ages = band_names(AGE_BANDS[len(shares)])
    return ", ".join(f"{percent(share)} ({age})" for share, age in zip(shares, ages, strict=True))


def ends_of(field: str, *values: Any) -> list[End]:
    """The ends of a range that one field of the scenario spans."""
    return [(each if isinstance(each, str) else percent(each), {field: each}) for each in values]
