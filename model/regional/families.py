"""The families of policies that the study searches (sections 6.1, 6.2 and 7.3)."""

from datetime import timedelta
from itertools import product
from typing import Any, Literal, NamedTuple

from model.scenario import END_OF_FIRST_LOCKDOWN, Scenario

Family = Literal["distancing", "settings", "national-trigger", "regional-trigger"]

FAMILIES: dict[Family, str] = {
    "distancing": "Lockdown, then distancing",
    "settings": "School, work and other limits",
    "national-trigger": "National trigger",
    "regional-trigger": "Regional triggers",
}
_EXTRA_LOCKDOWN_DAYS = (0, 46, 93, 139, 186, 232)  # Up to 21 February 2021, the paper's longest.


class Policy(NamedTuple):
    family: Family
    scenario: Scenario

    @property
    def shields(self) -> bool:
        return self.scenario.plan[0].shield


def _choices() -> list[tuple[Family, dict[str, Any], dict[str, Any] | None]]:
    choices: list[tuple[Family, dict[str, Any], dict[str, Any] | None]] = []
    for extra, tenths in product(_EXTRA_LOCKDOWN_DAYS, range(2, 11)):
        start = END_OF_FIRST_LOCKDOWN + timedelta(extra)
        choices.append(("distancing", {"from": start, "distancing": tenths / 10}, None))
    for school, work, other in product((0, 0.5, 1), (0.2, 0.4, 0.6, 0.8, 1), (0.3, 0.5, 0.75, 1)):
        settings = {"school": school, "work": work, "other": other}
        choices.append(("settings", {"settings": settings}, None))
    for level, on, ratio in product((0.25, 0.5, 0.75, 1), (2, 4, 6, 8, 10), (0.2, 0.4, 0.8)):
        phase, thresholds = {"distancing": level}, {"on": on, "off": round(on * ratio, 1)}
        choices.append(("national-trigger", phase, {"scope": "national"} | thresholds))
        choices.append(("regional-trigger", phase, {"scope": "region"} | thresholds))
    return choices


def policy_grid(assumptions: Scenario) -> list[Policy]:
    """Every policy, with and without shielding. All but the plan and trigger is kept."""
    return [
        Policy(family, assumptions.changed(plan=[phase | {"shield": shield}], trigger=trigger))
        for shield in (False, True)
        for family, phase, trigger in _choices()
    ]
