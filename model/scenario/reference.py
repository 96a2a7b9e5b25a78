"""Doing nothing: the scenario against which a plan's lives and costs are read."""

from datetime import date
from typing import Any, Literal, NamedTuple

from model.scenario import STUDY_REPORTING, Scenario
from model.scenario.baseline_rules import DAYS_PAST_HISTORY, SHIPPED

# No measures in a new outbreak; every restriction of 2020 lifted; 2020 as it was; a fit carried on
Inaction = Literal["no_measures", "lifted", "history", "no_change"]
_SUPPLIES = ("vaccination", "antivirals")


class Reference(NamedTuple):
    """A scenario's assumptions without its policy, and what that means on its baseline."""

    scenario: Scenario
    kind: Inaction
    since: date  # The first day on which it can differ from the baseline's history


def doing_nothing(scenario: Scenario) -> Reference:
    """The same disease, assumptions and luck, with no plan, trigger, extra testing or supplies.

    The shipped baselines end in lockdown, so there it means lifting every restriction when the
    plan starts, or when history ends if that is sooner. A replay of 2020 that ends with its history
    is set against what happened. Supplies that began within a history stay, as part of the past.
    """
    end, has_past = scenario.history_end, scenario.outbreak is None
    fields: dict[str, Any] = {"plan": [], "trigger": None, "reporting": STUDY_REPORTING}
    for name in _SUPPLIES:
        supply = getattr(scenario, name)
        if supply and not (has_past and supply.start < min(end, scenario.plan_start or end)):
            fields[name] = None
    kind: Inaction = "no_change" if has_past else "no_measures"
    since = min(scenario.plan_start or end, end) if has_past else scenario.start
    if has_past and since < end:
        # Hospitals are judged from a plan's first day, so both must have the same one.
        fields["plan"] = [{"from": str(since), "history": True}]
    if scenario.baseline == "fitted" and scenario.days <= scenario.day_of(end) + DAYS_PAST_HISTORY:
        kind = "history"
    elif scenario.baseline in SHIPPED:
        kind, fields["plan"] = "lifted", [{"from": str(since), "distancing": 1}]
    return Reference(scenario.changed(**fields), kind, since)
