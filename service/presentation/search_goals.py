"""What an official may ask of the search in one click, and its answer against their own plan."""

from typing import Any, NamedTuple

import numpy as np

from model.calendar import spoken
from model.population.country import Country
from model.regional.inputs.capacity import BEDS, capacity_of
from model.regional.policy.frontier import clearly_lower
from model.regional.policy.limits import Limits
from model.regional.policy.measures import measures_in
from model.scenario import Scenario
from model.scenario.presets import policy_of
from model.wording import listed
from service.presentation.costs import known_costs
from service.presentation.leading import reference_in_words, reference_name
from service.presentation.menu import YOURS
from service.presentation.rounding import WORTH_SAYING
from service.presentation.standing import HOSPITALS, Standing, headings, last_scored_day

GOALS = {
    "lives": "Save the most lives, at no more cost than my plan",
    "freedom": "Restrict life least, with no more deaths than my plan",
    "halve": "Halve my plan's deaths, restricting life least",
    "beds": "Keep intensive care within the nation's beds, restricting life least",
    "own": "Keep within limits that I set",
}
BEST = "Best policy found"
_BUDGETS = {"social_cost": "budget"}  # The other costs have their own names in `Limits`.
_ROUNDING = 1e-6  # So that a policy with the same rules as the plan is within its cost
_LOCKDOWN_DAYS_TO_SPEND = 1


class Yardsticks(NamedTuple):
    """The user's plan and doing nothing, on the runs on which a search's answer is confirmed."""

    own: Standing
    nothing: Standing

    @property
    def are_one(self) -> bool:
        """Whether the plan is doing nothing, by another name."""
        same = (
            np.array_equal(self.own.by_run(name), self.nothing.by_run(name))
            for name in ("deaths", "social_cost")
        )
        return all(same)

    @property
    def usual_goal(self) -> str:
        """The goal to offer first. A plan that restricts nothing has no cost to spend better."""
        spent = self.own.mean("social_cost") - self.nothing.mean("social_cost")
        return "lives" if spent > _LOCKDOWN_DAYS_TO_SPEND else "halve"


def has_icu_beds(scenario: Scenario, country: Country) -> bool:
    """Whether every health region's ICU beds are known, as the goal "beds" needs."""
    return not np.isnan(capacity_of(scenario, country)[:, BEDS.index("in_icu")]).any()


def limits_for(goal: str, given: dict[str, Any], own: Standing) -> dict[str, Any]:
    """The fields of `Limits` that a goal comes to. Only "own" takes its ceilings from `given`.

    The others may use the plan's own measures, up to its own levels, or the plan would have an
    advantage that no policy could match.
    """
    if goal == "own":
        return given
    scenario = own.scenario
    kept = {
        name: max(getattr(phase, name) or 0 for phase in scenario.plan)
        for name in measures_in(scenario)
    }
    allowed = given.get("allow") or {}
    terms = {name: given[name] for name in ("levers",) if name in given}
    terms["allow"] = kept | {
        name: cap for name, cap in allowed.items() if cap is not None or name not in kept
    }
    if goal == "lives":
        costs = known_costs(scenario, own.pack)
        return terms | {_BUDGETS.get(c, c): own.mean(c) * (1 + _ROUNDING) for c in costs}
    if goal == "beds":
        return terms | {"within_capacity": True}
    return terms | {"deaths": own.mean("deaths") / (2 if goal == "halve" else 1)}


def _hospitals(standing: Standing) -> str:
    chance = standing.overflow_chance or 0
    return "overflow" if chance >= 0.5 else "may overflow" if chance >= WORTH_SAYING else "cope"


def improves(best: Standing, own: Standing, limits: Limits) -> bool:
    """Whether a policy is clearly lower than the user's own in what the search lowers."""
    by_run = np.array([each.by_run(limits.lowers) for each in (best, own)])
    return bool(clearly_lower(by_run, bool(own.scenario.intervals))[0, 1])


def answer_in_words(
    best: Standing, yardsticks: Yardsticks, limits: Limits, goal: str, met: bool
) -> str:
    """The search's answer: lives, hospitals and cost, against the user's plan and doing nothing."""
    own, nothing = yardsticks
    name = reference_name(own.scenario)
    others = {"under your plan": own, f"for {name}": nothing}
    if yardsticks.are_one:
        others = {f"under your plan, which is {name}": own}
    opening, subject = "", "the best policy found within your limits"
    if goal in ("lives", "freedom") and not (met and improves(best, own, limits)):
        opening, subject = "No policy was found that clearly improves on your plan. ", "the nearest"
    elif not met:
        opening, subject = "No policy was found within your limits. ", "the nearest"
    deaths = listed([f"{each.amount('deaths')} {when}" for when, each in others.items()])
    clauses = [f"{subject} brings about {best.amount('deaths')} deaths, against {deaths}"]
    if best.overflow_chance is not None:
        clauses.append(_hospitals_clause(best, yardsticks, limits))
    has_output = "economic_cost" in known_costs(own.scenario, own.pack)
    cost = "economic_cost" if has_output else "social_cost"
    unit = "of output" if has_output else "lockdown days' worth of social contact"
    costs = listed([each.amount(cost) for each in others.values()])
    clauses.append(f"and it costs {best.amount(cost)} {unit}, against {costs}")
    put_off = " It only puts those deaths off until its limits end." * best.only_defers(own)
    last_day = spoken(last_scored_day(own.scenario))
    when = f"Simulated to {last_day}, a year longer than on Explore"
    return f"{opening}{when}, {'; '.join(clauses)}.{put_off}"


def _hospitals_clause(best: Standing, yardsticks: Yardsticks, limits: Limits) -> str:
    ours, own, nothing = map(_hospitals, (best, *yardsticks))
    name = reference_name(best.scenario)
    # A ceiling on the nation's ICU does not hold each health region to its beds.
    where = " in some regions" * (limits.within_capacity and ours != "cope")
    clause = f"hospitals {ours}{where}"
    if own == nothing:
        both = "under your plan" if yardsticks.are_one else f"under your plan and for {name}"
        return f"{clause}, as {both}" if ours == own else f"{clause}, where they {own} {both}"
    return f"{clause}, where they {own} under your plan and {nothing} for {name}"


def answer_table(best: Standing | None, yardsticks: Yardsticks) -> dict[str, Any]:
    """The table for `assets/options.js`: any policy found, the user's plan and doing nothing."""
    own, nothing = yardsticks
    known, name = known_costs(own.scenario, own.pack), reference_name(own.scenario)
    costs = ("economic_cost", "social_cost", "school_days_lost")
    columns = ["deaths", HOSPITALS, *(each for each in costs if each in known)]
    rows = [own.row(YOURS, columns, policy=None)]
    if yardsticks.are_one:
        rows[0]["tag"] = name.capitalize()
    else:
        words = reference_in_words(own.scenario)
        rows.append(nothing.row(name.capitalize(), columns, words=words, policy=None))
    pins = []
    if best:
        rows.insert(0, best.row(BEST, columns, policy=None, leads=True))
        pins = [{"name": YOURS, "policy": None}, {"name": BEST, "policy": policy_of(best.scenario)}]
    return {"header": headings(own.scenario, columns), "rows": rows, "pins": pins}
