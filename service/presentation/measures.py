"""What each outcome and curve is called, wherever it is shown."""

from typing import NamedTuple

import numpy as np

from model.population.country import Country
from model.regional.outputs.outcomes import OUTCOMES
from model.regional.outputs.result import CURVES, Result
from model.scenario import Scenario


class Measure(NamedTuple):
    """An outcome's words, as its declaration gives them."""

    field: str  # Of Outcomes
    title: str
    noun: str  # As in "11,000 fewer deaths"
    unit: str = "people"


# By their names in the API and in exports.
MEASURES = {
    each.key: Measure(each.field, each.title, each.noun, each.unit) for each in OUTCOMES if each.key
}
# Those that can be traded against social cost.
HARMS = tuple(each.key for each in OUTCOMES if each.key and each.is_harm)
# Those that can stand on the cost axis, or be a search's budget.
COSTS = ("social_cost", "economic_cost", "school_days_lost")
NO_OUTPUT_FIGURES = "This pack has no figures for output. Give the output per head to see it."
# What the map can show, by its name in a link.
MEASURE_TITLES = {each.field: each.on_map.title for each in OUTCOMES if each.on_map} | {
    "ill": "Ill on a day, per 100,000",
    "r": "R on a day",
    "overflow_day": "Date hospitals overflow",
}

CURVE_TITLES = {
    "ill": "People ill with symptoms",
    "carriers": "Infectious without symptoms",
    "infections": "New infections a day",
    "reported": "Reported cases a day",
    "deaths": "Deaths a day",
    "total_deaths": "Deaths so far",
    "qalys_lost": "Healthy years lost so far (QALYs)",
    "admissions": "Admissions a day",
    "in_hospital": "People in hospital",
    "in_icu": "People in ICU",
    "r": "R: infections per case",
}
_VISIBLE_SHARE = 0.005
_HALF_YEAR = 183


def is_known(measure: str, scenario: Scenario, country: Country) -> bool:
    """Whether there are figures from which to work out the measure with that key."""
    return next(each for each in OUTCOMES if each.key == measure).is_known(scenario, country)


def currency_of(country: Country) -> str | None:
    """The sign or code of the country's currency, or None if its pack names none."""
    return country.economy.currency or None if country.economy else None


def units_of(country: Country) -> dict[str, str]:
    """Each measure's unit, by its key. That of money is the pack's currency, if it names one."""
    money = currency_of(country) or "money"
    return {key: money if each.unit == "money" else each.unit for key, each in MEASURES.items()}


def last_day_of_interest(result: Result, whole: bool = False) -> int:
    """Where a chart can stop, because nothing visible follows. It moves by half-years."""
    days = len(result.ill[0])
    ill = result.percentiles[:, CURVES.index("ill"), -1]
    busy = (ill > _VISIBLE_SHARE * ill.max(axis=1, keepdims=True)).any(axis=0)
    busy[1:] |= (np.abs(np.diff(result.lockdown_share)) > _VISIBLE_SHARE).any(axis=0)
    half_years = max(3, 1 + int(np.flatnonzero(busy).max(initial=0)) // _HALF_YEAR)
    return max(1, days - 1 if whole else min(days - 1, half_years * _HALF_YEAR))
