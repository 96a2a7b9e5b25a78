"""Named policies: the eleven of Cont, Kotlicki and Xu (2020), four for an outbreak, and what-ifs."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from model.calendar import day_of
from model.population.baseline_names import END_OF_FIRST_LOCKDOWN, END_OF_FITTED_HISTORY
from model.scenario import Phase, Scenario, read_scenario
from model.scenario.baseline_rules import (
    DATED_PARTS,
    DAYS_PAST_HISTORY,
    FIXED_FIELDS,
    OUTBREAK_DAYS,
    OWN_FITS,
    SHIPPED,
    kind_of,
)
from model.scenario.following import followed, with_choices_for_baseline
from model.scenario.outbreak import DAYS_TO_PROTECT
from model.scenario.supplies import ENGLAND, Residents, older_people_protected, usual_vaccine

POLICY_FIELDS = ("plan", "trigger", "reporting")


class Preset(NamedTuple):
    """A named policy, as a scenario on the baseline for which it was written."""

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
    "long-lockdown": _preset(
        "Long lockdown, then distancing", {"from": "2021-02-21", "distancing": 0.5}
    ),
    "schools-closed": _preset("Schools closed, outings halved", _settings(0, 1, 0.5)),
    "schools-open": _preset("Schools open, outings halved", _settings(1, 1, 0.5)),
    "pre-planned": _preset("School and work halved, outings at 30%", _settings(0.5, 0.5, 0.3)),
    "national-trigger": _preset(
        "National trigger and distancing", {"distancing": 0.5}, {"scope": "national"}
    ),
    "regional-trigger": _preset(
        "Regional trigger and distancing", {"distancing": 0.5}, {"scope": "region"}
    ),
    "regional-trigger-shielding": _preset(
        "Regional trigger, distancing and shielding",
        {"distancing": 0.5, "shield": True},
        {"scope": "region"},
    ),
    "protect-lives": _preset(
        "Protect lives: strict limits, shielding, trigger",
        {"distancing": 0.25, "shield": True},
        {"scope": "region", "on": 2, "off": 0.4},
    ),
}


def _what_if(title: str, *lockdown: str) -> Preset:
    """A lockdown between two dates, and otherwise 2020 as it was, up to 1 December."""
    plan = [{"from": when} | lever for when, lever in zip(lockdown, _AND_BACK, strict=False)]
    days = day_of(END_OF_FITTED_HISTORY) + 1
    return Preset(title, read_scenario({"baseline": "fitted", "days": days, "plan": plan}))


_AND_BACK: tuple[dict[str, Any], ...] = {"distancing": 0}, {"history": True}
WHAT_IFS = {
    "what-happened": _what_if("2020 as it happened"),
    "earlier-lockdown": _what_if("Lockdown a week earlier", "2020-03-17", "2020-03-24"),
    "circuit-breaker": _what_if("September circuit breaker", "2020-09-22", "2020-10-06"),
}
UNTIL_VACCINE = "vaccine"  # In place of a day: when the vaccine has reached older people
TESTING_FOR_TRACING = 0.8  # The share of cases found. It is assumed.
IMPORTS_TO_STOP = 5.0  # A day, so that border measures have something to act on
# A short closure only delays a wave that is still small, so it waits. On a user's fit it need not.
_DAYS_TO_WAIT = 28
_ISOLATING = 0.7  # As in Ferguson et al. (2020), where half of households quarantine too


class _ReadyPolicy(NamedTuple):
    title: str
    levers: dict[str, Any]
    lasts: int | str | None = None  # Days, `UNTIL_VACCINE`, or for ever
    reporting: float = Scenario().reporting


_READY = {
    "contain": _ReadyPolicy(
        "Contain: isolate, trace, border",
        {
            "distancing": 1,
            "isolation": _ISOLATING,
            "quarantine": 0.5,
            "tracing": 0.8,
            "border": 0.9,
        },
        reporting=TESTING_FOR_TRACING,
    ),
    "school-closure": _ReadyPolicy("Close schools for four weeks", _settings(0, 1, 1), 28),
    "short-lockdown": _ReadyPolicy("Circuit breaker: two weeks of lockdown", {"distancing": 0}, 14),
    "protect-until-vaccine": _ReadyPolicy(
        "Protect until a vaccine",
        {"distancing": 0.5, "shield": True, "isolation": _ISOLATING, "masks": 0.7},
        UNTIL_VACCINE,
    ),
}
# The six that the study sets side by side
COMPARED_IN_STUDY = (
    *("distancing", "pre-planned", "national-trigger"),
    *("regional-trigger", "regional-trigger-shielding", "protect-lives"),
)


def fields_of(name: str) -> dict[str, Any]:
    """The fields that a preset sets on its own baseline, and that baseline unless it is the study's."""
    scenario = ALL_PRESETS[name].scenario
    setting = {"baseline": scenario.baseline, "days": scenario.days}
    if name in READY_POLICIES:
        return scenario.as_json()
    return policy_of(scenario) | (setting if name in WHAT_IFS else {})


def policy_of(scenario: Scenario) -> dict[str, Any]:
    """The fields of a scenario that a government chooses, as JSON, apart from what it assumes."""
    written = scenario.as_json()
    return {field: written.get(field) for field in POLICY_FIELDS}


def presets_start(scenario: Scenario) -> date:
    """The date from which a preset's phases are counted on a scenario's baseline.

    It is 4 July 2020 on the shipped baselines, as in the study, and on any other the end of history.
    """
    return END_OF_FIRST_LOCKDOWN if scenario.baseline in SHIPPED else scenario.history_end


def _undated_phase(day: int, **levers: Any) -> dict[str, Any]:
    return Phase(**levers).model_dump(mode="json", exclude_none=True) | {"from": day}


def _undated_ready_policy(policy: _ReadyPolicy, baseline: str) -> dict[str, Any]:
    phase = _undated_phase(0, **policy.levers)
    if isinstance(policy.lasts, int):
        wait = 0 if kind_of(baseline) == OWN_FITS else _DAYS_TO_WAIT
        phase |= {"from": wait, "until": wait + policy.lasts}
    elif policy.lasts:
        phase["until"] = policy.lasts
    # The study's history ends in lockdown, which would otherwise return when the phase ends.
    reopening = [_undated_phase(0, distancing=1)] if policy.lasts and baseline == "study" else []
    return {"plan": [*reopening, phase], "trigger": None, "reporting": policy.reporting}


def undated_fields(name: str, baseline: str) -> dict[str, Any]:
    """The fields that a preset sets on a baseline, with each phase's `from` and `until` in days.

    Day 0 is `presets_start`: that of the fitted baseline, for a what-if. An `until` may instead be
    `UNTIL_VACCINE`.
    """
    if name in _READY:
        return _undated_ready_policy(_READY[name], baseline)
    fields = fields_of(name)
    plan = [
        phase | {"from": day_of(date.fromisoformat(phase["from"]), END_OF_FIRST_LOCKDOWN)}
        for phase in fields["plan"]
    ]
    # The study's history stays in lockdown until its plan starts. Any other has to be told to.
    if name in PRESETS and baseline != "study" and plan[0]["from"] > 0:
        plan.insert(0, _undated_phase(0, distancing=0))
    return fields | {"plan": plan}


def fields_on(name: str, scenario: Scenario, residents: Residents = ENGLAND) -> dict[str, Any]:
    """The fields that a preset sets on a scenario's baseline, with no phase before its start.

    One that waits for a vaccine ends by the scenario's own, or else brings one for those residents.
    """
    own = WHAT_IFS[name].scenario if name in WHAT_IFS else scenario
    fields, first = undated_fields(name, own.baseline), presets_start(own)
    for phase in fields["plan"]:
        start, end = max(own.start, first + timedelta(phase["from"])), phase.pop("until", None)
        if end == UNTIL_VACCINE:
            vaccine = own.vaccination or usual_vaccine(first, residents)
            fields["vaccination"] = vaccine.model_dump(mode="json", exclude_none=True)
            end = older_people_protected(vaccine, residents)
        elif end:
            end = first + timedelta(end)
        phase["from"] = str(start)
        if end:
            phase["until"] = str(max(start + timedelta(1), end))
    return fields


def _follows(scenario: Scenario, name: str) -> bool:
    fields, written = fields_on(name, scenario), scenario.as_json()
    if "vaccination" in fields:
        # Its last day depends on the population, so any will do by which the vaccine protects.
        vaccine, end = scenario.vaccination, scenario.plan[-1].until if scenario.plan else None
        if not (vaccine and end and (end - vaccine.start).days >= DAYS_TO_PROTECT):
            return False
        fields["plan"][-1]["until"] = str(end)
    return all(written.get(field) == value for field, value in fields.items())


def preset_of(scenario: Scenario) -> str | None:
    """The name of the preset that a scenario follows on its own baseline, if it follows one.

    A what-if with something added to its history, such as a vaccine, is no longer that what-if.
    """
    names = POLICIES if scenario.added_to_history else ALL_PRESETS
    return next((name for name in names if _follows(scenario, name)), None)


def presets_on(pack: str, residents: Residents) -> dict[str, Scenario]:
    """Every preset on its own baseline, with any vaccine sized for a pack's people."""
    found = {name: each.scenario.changed(pack=pack) for name, each in ALL_PRESETS.items()}
    for name in READY_POLICIES:
        found[name] = with_preset(found[name].changed(vaccination=None), name, residents)
    return found


def with_preset(scenario: Scenario, name: str, residents: Residents = ENGLAND) -> Scenario:
    """A scenario with its policy replaced by a preset, as choosing that preset on the page leaves it.

    A what-if moves it to the fitted baseline. A run too short to show a policy gets the default days.
    A vaccine that the last preset brought, and that was not edited, leaves with it.
    """
    if scenario.vaccination and (last := preset_of(scenario)):
        without = scenario.changed(vaccination=None)
        brought = fields_on(last, without, residents).get("vaccination")
        if brought == scenario.as_json()["vaccination"]:
            scenario = followed(scenario, without)
    last_day = scenario.day_of(scenario.history_end) + DAYS_PAST_HISTORY
    if name in WHAT_IFS:
        scenario = on_baseline(scenario, WHAT_IFS[name].scenario.baseline, residents)
    elif scenario.baseline != "study" and scenario.days <= last_day:
        scenario = scenario.changed(days=Scenario().days)
    return followed(scenario, scenario.changed(**fields_on(name, scenario, residents)))


def on_baseline(scenario: Scenario, baseline: str, residents: Residents = ENGLAND) -> Scenario:
    """A scenario moved to another baseline, less the fields that this baseline sets itself.

    A preset stays that preset. Other dates keep their distance from the end of history, but never
    come before the start, and do not move between the shipped baselines. A new outbreak gets
    imports, and the choices of `with_choices_for_baseline`.
    """
    if baseline == scenario.baseline:
        return scenario
    target, fields = read_scenario({"baseline": baseline}), scenario.as_json()
    if fields.pop("outbreak", None):
        del fields["days"]
    if target.outbreak:
        fields |= {"days": OUTBREAK_DAYS, "outbreak": {"imports": IMPORTS_TO_STOP}}
    for name in FIXED_FIELDS[kind_of(baseline)]:
        del fields[name]
    fields.pop("ranges", None)
    if not (baseline in SHIPPED and scenario.baseline in SHIPPED):
        shift = target.history_end - scenario.history_end
        for part in (fields[name] for name in DATED_PARTS if name in fields):
            part["from"] = str(max(target.start, date.fromisoformat(part["from"]) + shift))
        # The phases move as one, so that none is lost under another.
        shift = max([shift, *(target.start - phase.start for phase in scenario.plan)])
        for phase in fields["plan"]:
            for end in {"from", "until"} & phase.keys():
                phase[end] = str(date.fromisoformat(phase[end]) + shift)
    moved = with_choices_for_baseline(scenario, read_scenario(fields | {"baseline": baseline}))
    preset = preset_of(scenario)
    if preset is not None and preset in POLICIES:
        return moved.changed(**fields_on(preset, moved, residents))
    return moved


_OUTBREAK = read_scenario({"outbreak": {"imports": IMPORTS_TO_STOP}, "days": OUTBREAK_DAYS})
# Named alone, each of these meets a new outbreak.
READY_POLICIES = {
    name: Preset(policy.title, _OUTBREAK.changed(**fields_on(name, _OUTBREAK)))
    for name, policy in _READY.items()
}
POLICIES = PRESETS | READY_POLICIES  # Those that suit any baseline
ALL_PRESETS = POLICIES | WHAT_IFS
