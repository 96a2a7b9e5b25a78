"""A short name for a policy of the grid, which says what it does."""

from model.regional.inputs.baselines import baseline_of
from model.scenario import Phase, Scenario
from model.wording import listed

_STRICTNESS = (0.7, "light"), (0.45, "moderate"), (0, "strict")  # From that much of normal up
_TRIGGERS = {"national": "national lockdowns", "region": "local lockdowns"}


def _limits(phase: Phase) -> list[str]:
    if shares := phase.settings:
        places = {"work": shares.work, "outings": shares.other}
        cut = [place for place, share in places.items() if share < 1]
        schools = ["schools shut" if shares.school == 0 else "part-time school"]
        return [*(schools if shares.school < 1 else []), *[f"limits on {listed(cut)}"] * bool(cut)]
    level = phase.distancing
    if level is None or level == 1:
        return []
    return [f"{next(word for least, word in _STRICTNESS if level >= least)} distancing"]


def policy_name(scenario: Scenario) -> str:
    """Such as "Light distancing, local lockdowns, over-60s shielded"."""
    rules = next(phase for phase in scenario.plan if phase.distancing != 0)
    parts = _limits(rules)
    if scenario.trigger:
        parts.append(f"{_TRIGGERS.get(scenario.trigger.scope, 'lockdowns')} when cases rise")
    if rules.shield:
        parts.append("over-60s shielded")
    name = ", ".join(parts) or "no limits on contact"
    waits = baseline_of(scenario).ends_in_lockdown and rules.start > scenario.history_end
    if waits or rules is not scenario.plan[0]:
        name = f"lockdown to {rules.start:%b %Y}, then {name}"
    return name[0].upper() + name[1:]
