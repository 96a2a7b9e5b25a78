"""Each outcome, declared once. Runs, pages, exports, links and the API all read these."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from model.numerics.arrays import People
from model.population.country import Country
from model.population.economy import daily_output
from model.scenario import Scenario

if TYPE_CHECKING:
    from model.regional.outputs.finished import FinishedRun

InRegions = Callable[["FinishedRun"], People]
InNation = Callable[["FinishedRun"], float]


class OnMap(NamedTuple):
    """How an outcome is drawn on the map."""

    title: str
    per: int | None = 100_000  # Residents. With None, it is drawn as it is.


class Outcome(NamedTuple):
    """A figure that each run gives for each region, and for the nation."""

    field: str  # In `Outcomes`
    in_regions: InRegions
    in_nation: InNation | None = None  # By default, the sum of the regions'
    key: str | None = None  # In the API and in files. Without one, it only serves others.
    title: str = ""
    noun: str = ""  # As in "11,000 fewer deaths"
    unit: str = "people"
    is_harm: bool = False  # Whether it can be traded against social cost
    on_map: OnMap | None = None
    # Whether there are figures to work it out from. Where there are none, runs hold 0.
    is_known: Callable[[Scenario, Country], bool] = lambda _scenario, _country: True


def _of_peaks(field: str) -> tuple[str, InRegions, InNation]:
    return (
        field,
        lambda run: getattr(run.regional_peaks, field),
        lambda run: getattr(run.national_peaks, field)[0],
    )


def _national(field: str) -> tuple[str, InRegions, InNation]:
    """An outcome that has one value, in every region as in the nation."""
    return (
        field,
        lambda run: np.full(len(run.residents), getattr(run, field)),
        lambda run: getattr(run, field),
    )


def _knows_output(scenario: Scenario, country: Country) -> bool:
    per_head = scenario.economy.output_per_head if scenario.economy else None
    return country.economy is not None and daily_output(country, per_head) is not None


# Lists, tables and the map show them in this order.
OUTCOMES = (
    Outcome(
        "deaths",
        lambda run: run.dead.sum(axis=0),
        key="deaths",
        title="Deaths",
        noun="deaths",
        is_harm=True,
        on_map=OnMap("Deaths per 100,000"),
    ),
    Outcome(
        "qalys_lost",
        lambda run: run.care.qalys_per_death @ run.dead,
        key="qalys_lost",
        title="Healthy years lost (QALYs)",
        noun="QALYs lost",
        unit="years",
        is_harm=True,
        on_map=OnMap("QALYs lost per 100,000"),
    ),
    Outcome(
        "admissions",
        lambda run: run.load.by_region[0],
        lambda run: run.load.by_area[0, 0].sum(dtype=float),
        key="admissions",
        title="Hospital admissions",
        noun="admissions",
        is_harm=True,
        on_map=OnMap("Admissions per 100,000"),
    ),
    Outcome(
        "peak_in_hospital",
        lambda run: run.load.by_region[1],
        lambda run: run.load.by_area[0, 1].max(),
        key="peak_in_hospital",
        title="Hospital beds at the peak",
        noun="in hospital at the peak",
        is_harm=True,
        on_map=OnMap("Most in hospital, per 100,000"),
    ),
    Outcome(
        "peak_in_icu",
        lambda run: run.load.by_region[2],
        lambda run: run.load.by_area[0, 2].max(),
        key="peak_in_icu",
        title="ICU beds at the peak",
        noun="in ICU at the peak",
        is_harm=True,
        on_map=OnMap("Most in ICU, per million", per=1_000_000),
    ),
    Outcome(
        *_of_peaks("peak"),
        key="peak_symptomatic",
        title="People ill at the peak",
        noun="ill at the peak",
        on_map=OnMap("Peak: ill per 100,000"),
    ),
    Outcome(*_of_peaks("peak_day"), unit="day", on_map=OnMap("Date of the peak", per=None)),
    Outcome(
        *_of_peaks("second_peak"),
        key="second_peak_symptomatic",
        title="Most ill under the plan (second peak)",
        noun="ill at the second peak",
        is_harm=True,
    ),
    Outcome(*_of_peaks("second_peak_day"), unit="day"),
    Outcome(*_of_peaks("wave"), on_map=OnMap("Second wave: ill per 100,000")),
    Outcome(*_of_peaks("wave_day"), unit="day", on_map=OnMap("Date of the second wave", per=None)),
    Outcome(
        "infected",
        lambda run: run.residents - run.susceptible.sum(axis=0) + run.by_region("waned"),
        key="infected",
        title="People infected, counting each time",
        noun="people infected",
        is_harm=True,
    ),
    Outcome(
        "social_cost",
        lambda run: run.social_cost,
        key="social_cost",
        title="Social cost, in contacts forgone",
        noun="contacts forgone",
        unit="contacts",
    ),
    Outcome(
        "lockdown_days",
        lambda run: run.by_region("lockdown_days"),
        lambda run: float(run.by_region("lockdown_days") @ run.residents / run.residents.sum()),
        key="lockdown_days",
        title="Days in lockdown",
        noun="days in lockdown",
        unit="days",
        on_map=OnMap("Days in lockdown", per=None),
    ),
    Outcome(
        "economic_cost",
        lambda run: run.economic_cost,
        key="economic_cost",
        title="Output lost",
        noun="of output lost",
        unit="money",
        is_known=_knows_output,
        on_map=OnMap("Output lost per person", per=1),
    ),
    Outcome(
        "school_days_lost",
        lambda run: run.costs.school_days_lost,
        key="school_days_lost",
        title="School days lost",
        noun="school days lost",
        unit="pupil-days",
        on_map=OnMap("School days lost per 100 people", per=100),
    ),
    Outcome(*_national("days_of_antivirals"), unit="day"),
    Outcome(*_national("days_tracing_overwhelmed"), unit="days"),
)
