"""A policy's three costs in words, and which levers the model gives none."""

from collections.abc import Collection, Iterable, Mapping

from data.packs.pack import Pack
from model.errors import InputError
from model.regional.policy.designs import LEVER_TITLES
from model.regional.policy.measures import OPT_IN, free_of
from model.scenario import Scenario
from model.wording import listed
from service.presentation.measures import COSTS, NO_OUTPUT_FIGURES, is_known
from service.presentation.words import count, money

COST_TITLES = dict(zip(COSTS, ("Social cost", "Output lost", "School days lost"), strict=True))
PER_HEAD = "Output per head, a year"  # The label of its control
COST_HEADINGS = COST_TITLES | {"social_cost": "Social contact given up"}  # For an official
_PHRASES = (
    "{} lockdown days' worth of social contact given up",
    "{} of output lost",
    "{} school days lost",
)
_TITLES = LEVER_TITLES | {name: search.title for name, search in OPT_IN.items()}


def known_costs(scenario: Scenario, pack: Pack) -> list[str]:
    """The costs that there are figures to work out."""
    return [name for name in COSTS if is_known(name, scenario, pack.country)]


def require_known(costs: Collection[str], scenario: Scenario, pack: Pack) -> None:
    """Ask for output per head, by an InputError, if one of those costs needs it."""
    if not set(costs) <= set(known_costs(scenario, pack)):
        raise InputError(NO_OUTPUT_FIGURES, "economy.output_per_head")


def cost_figure(cost: str, value: float, pack: Pack) -> str:
    """One cost, for a table. Social cost is given in days of lockdown."""
    return money(value, pack) if cost == "economic_cost" else count(value)


def cost_phrases(costs: Mapping[str, float], pack: Pack) -> list[str]:
    """Each cost as a phrase, such as "£31 billion of output lost"."""
    phrases = dict(zip(COSTS, _PHRASES, strict=True))
    return [phrases[name].format(cost_figure(name, value, pack)) for name, value in costs.items()]


def titles_of(levers: Iterable[str]) -> list[str]:
    """What a search calls those levers and measures, for the middle of a sentence."""
    return [_TITLES[name][0].lower() + _TITLES[name][1:] for name in levers]


def free_on(costs: Collection[str], among: Collection[str] = tuple(_TITLES)) -> list[str]:
    """A sentence, or none, on the levers that look free if only those costs count."""
    free = titles_of(name for name in free_of(costs) if name in among)
    if set(costs) == {"school_days_lost"} and "settings" in among:
        free.insert(0, "limits outside school")
    counted = " or ".join(COST_TITLES[name].lower() for name in costs)
    return [f"The model counts no {counted} for {listed(free)}."] if free else []
