"""The eleven policies that Cont, Kotlicki and Xu (2020) report on."""

from typing import Any, NamedTuple

from model.scenario import Scenario, read_scenario

POLICY_FIELDS = ("plan", "trigger", "reporting")


class Preset(NamedTuple):
    title: str
    scenario: Scenario


def _preset(title: str, phase: dict[str, Any], trigger: dict[str, Any] | None = None) -> Preset:
    return Preset(title, read_scenario({"plan": [phase], "trigger": trigger}))


def _settings(school: float, work: float, other: float) -> dict[str, Any]:
    return {"settings": {"school": school, "work": work, "other": other}}


PRESETS = {
    "no-intervention": _preset("No intervention", {"from": "2020-03-10", "distancing": 1}),
    "distancing": _preset("Distancing", {"distancing": 0.5}),
    "stricter-distancing": _preset("Stricter distancing", {"distancing": 0.4}),
    "long-lockdown": _preset("Long lockdown", {"from": "2021-02-21", "distancing": 0.5}),
    "schools-closed": _preset("Schools closed", _settings(0, 1, 0.5)),
    "schools-open": _preset("Schools open", _settings(1, 1, 0.5)),
    "pre-planned": _preset("Pre-planned limits", _settings(0.5, 0.5, 0.3)),
    "national-trigger": _preset("National trigger", {"distancing": 0.5}, {"scope": "national"}),
    "regional-trigger": _preset("Regional trigger", {"distancing": 0.5}, {"scope": "region"}),
    "regional-trigger-shielding": _preset(
        "Regional trigger with shielding", {"distancing": 0.5, "shield": True}, {"scope": "region"}
    ),
    "protect-lives": _preset(
        "Protect lives",
        {"distancing": 0.25, "shield": True},
        {"scope": "region", "on": 2, "off": 0.4},
    ),
}


def policy_of(scenario: Scenario) -> dict[str, Any]:
    """What a government chooses, apart from what it assumes."""
    written = scenario.as_json()
    return {field: written.get(field) for field in POLICY_FIELDS}


def preset_of(scenario: Scenario) -> str | None:
    policy = policy_of(scenario)
    return next(
        (name for name, each in PRESETS.items() if policy_of(each.scenario) == policy), None
    )
