"""What a search for the best policy found, as JSON and in words."""

from collections.abc import Mapping
from typing import Any

from data.packs.pack import Pack
from model.errors import InputError
from model.numerics.arrays import Floats
from model.numerics.estimate import estimate
from model.regional.outputs.result import Score
from model.regional.policy.limits import (
    COST,
    COST_ROWS,
    DEATHS,
    ICU,
    OUTPUT,
    OUTPUT_SPAN,
    SCHOOL,
    Limits,
    as_scored_only,
)
from model.regional.policy.measures import COSTLESS, TESTING, measures_in
from model.regional.policy.search import Finding
from model.scenario import Scenario
from model.validation import validated
from model.wording import listed, percent
from service.presentation.costs import (
    COST_TITLES,
    cost_figure,
    cost_phrases,
    free_on,
    known_costs,
    titles_of,
)
from service.presentation.links import Link, write_link
from service.presentation.tradeoffs import scored_period, warnings_of_score
from service.presentation.warnings import Caution, as_json
from service.presentation.words import count, policy_in_words

# `lockdown_days` is an older name for the social cost. Elsewhere it means the days locked down.
_NAMES = {
    "deaths": DEATHS,
    "social_cost_days": COST,
    "lockdown_days": COST,
    "peak_in_icu": ICU,
    "economic_cost": OUTPUT,
    "school_days_lost": SCHOOL,
}
PASSES_LATER = Caution(
    "passes_limits_later",
    "It keeps your limits for the period that is scored, but passes them if it is run for longer.",
)
_LOWER = {
    "deaths": "fewer deaths",
    "social_cost": "lower in cost",
    "economic_cost": "less output lost",
    "school_days_lost": "fewer school days lost",
}


def read_limits(given: Any, controls: Mapping[str, str]) -> Limits:
    """Check a search's limits. An error names the control, which `controls` has for each field."""
    try:
        return validated(Limits, given)
    except InputError as error:
        raise naming_control(error, controls) from None


def naming_control(error: InputError, controls: Mapping[str, str]) -> InputError:
    """The error, with its field called what `controls` calls it or its first part."""
    field = error.field or ""
    first, _, rest = field.partition(".")
    named = f"{controls[first]} {rest}".strip() if first in controls else error.field
    return InputError(error.message, controls.get(field, named))


def finding_as_json(
    finding: Finding,
    limits: Limits,
    fresh_runs: int,
    confirmed: Score,
    pack: Pack,
    asked_on: Scenario | None = None,
) -> dict[str, Any]:
    """A search's answer, as `wavebreak best --json` prints it. Its warnings come from `confirmed`.

    `asked_on` is the user's own scenario.
    """
    policy, scores, grid_policy, grid_scores, fresh_seed = finding
    warnings = warnings_of_score(policy, confirmed, pack)
    if limits.overshoot(scores) and not limits.overshoot(as_scored_only(scores)):
        warnings.insert(0, PASSES_LATER)
    costs = known_costs(policy, pack)
    rows = {name: row for name, row in _NAMES.items() if row != OUTPUT or name in costs}
    figures = {name: estimate(scores[row])._asdict() for name, row in rows.items()}
    if "economic_cost" in figures:  # Its range is over adaptation too.
        mean, (_, low, high) = figures["economic_cost"]["mean"], estimate(scores[OUTPUT_SPAN])
        figures["economic_cost"] |= {"low": min(low, mean), "high": max(high, mean)}
    used = measures_in(policy)
    used += [TESTING] * (policy.reporting != (asked_on or policy).reporting)
    return {
        "met": not limits.overshoot(scores),
        "scored": scored_period(policy),
        "warnings": as_json(warnings),
        "scenario": policy.as_json(),
        "link": write_link(Link(policy)),
        "words": " ".join(policy_in_words(policy, pack)),
        "fresh_seed": fresh_seed,
        "fresh_runs": fresh_runs,
        **dict.fromkeys(_NAMES) | figures,
        "cost_words": _costs_in_words(scores, figures, costs, pack),
        "lowered": limits.lowers,
        "icu_limit": limits.icu,
        "share": {
            "wanted": limits.share,
            "achieved": limits.share_kept(scores),
            "of": "futures" if policy.intervals else "chance",
        },
        "measures": {
            "caps": limits.caps,
            "used": used,
            "costless": list(COSTLESS),
        },
        "notes": _notes(limits, policy, used, asked_on or policy),
        "grid": None
        if limits.overshoot(grid_scores)
        else {
            "scenario": grid_policy.as_json(),
            "gain": (limits.aim(grid_scores) - limits.aim(scores))
            / max(limits.aim(grid_scores), 1e-9),
            **dict.fromkeys(_NAMES),
            **{name: float(grid_scores[row].mean()) for name, row in rows.items()},
        },
    }


def _costs_in_words(
    scores: Floats, figures: dict[str, Any], costs: list[str], pack: Pack
) -> list[str]:
    phrases = cost_phrases({name: scores[COST_ROWS[name]].mean() for name in costs}, pack)
    if output := figures.get("economic_cost"):
        low, high = (cost_figure("economic_cost", output[end], pack) for end in ("low", "high"))
        phrases[costs.index("economic_cost")] += f" ({low} to {high})" * (low != high)
    return phrases


def _notes(limits: Limits, policy: Scenario, used: list[str], asked_on: Scenario) -> list[str]:
    """What the search could not use or left out, and what it counted as free."""
    caps, notes = limits.caps, []

    def note(names: list[str], sentence: str) -> None:
        if names:
            notes.append(sentence.format(listed(titles_of(names))))

    if limits.within_capacity and limits.icu is not None:
        notes.append(
            f"The limit on ICU is {limits.icu:,.0f} beds, for the nation as a whole. A health region"
            " may still run out."
        )
    if caps:
        each = zip(titles_of(caps), caps.values(), strict=True)
        notes.append(
            f"Its caps were {listed([f'{percent(cap)} for {name}' for name, cap in each])}."
        )
    note(
        [name for name in caps if name in COSTLESS],
        "The model gives {} no cost of any kind, so the real cost is in none of these figures.",
    )
    note(
        [name for name in COSTLESS if name in limits.allow and limits.allow[name] is None],
        "It did not use {}: a measure with no cost in the model needs a cap from you.",
    )
    note(
        [name for name in caps if name not in used],
        "It left out {}, for want of a measurable gain.",
    )
    if "tracing" in caps and TESTING not in caps:
        notes.append(
            "Tracing works only on cases that testing finds. Allow more testing to try both."
        )
    note(
        [name for name in measures_in(asked_on) if name not in limits.allow],
        "Your own plan has {}, which the search was not allowed.",
    )
    if "social_cost" not in limits.costs:
        notes += free_on(limits.costs, {*limits.levers, *caps})
        notes.append(
            f"{COST_TITLES['social_cost']} only broke ties, so the policy may be harsh."
            " Give it a budget to hold it down."
        )
    if "economic_cost" in limits.costs and (
        policy.economy is None or policy.economy.adaptation is None
    ):
        notes.append(
            "Output was scored with firms half adapted. Any range for it runs from fully to not at all."
        )
    return notes


def _share_in_words(found: dict[str, Any]) -> str:
    share, runs = found.get("share"), found["fresh_runs"]
    if not share or not (share["wanted"] or share["of"] == "futures"):
        return ""
    kept = f"{round(share['achieved'] * runs)} of those {runs} ({percent(share['achieved'])})"
    if not share["wanted"]:
        return f" Your limits are on the average. Taken one by one, {kept} keep them."
    words = f" Your limits hold in {kept}, and you asked for {percent(share['wanted'])}."
    if share["of"] == "chance":
        words += " With no ranges, that is a share of chance alone: the true doubt is far wider."
    return words


def basis_in_words(found: dict[str, Any]) -> str:
    """A search's peak in ICU, which may be one of its limits, and how often its limits hold."""
    peak = count(found["peak_in_icu"]["mean"])
    return f"Under it, the nation has {peak} in ICU at the peak.{_share_in_words(found)}"


def verdict(found: dict[str, Any], limits: Limits) -> list[str]:
    """Three sentences on a search's answer: whether it meets the limits, the policy, its figures."""
    deaths, cost, icu = (
        count(found[name]["mean"]) for name in ("deaths", "lockdown_days", "peak_in_icu")
    )
    costs = found.get("cost_words", [f"{cost} lockdown days' worth of social contact given up"])
    figures = listed([f"{deaths} deaths", *costs, f"a peak of {icu} in ICU under the plan"])
    runs = "futures" if found.get("share", {}).get("of") == "futures" else "runs"
    sentences = [
        "This is the best policy found within your limits."
        if found["met"]
        else "No policy meets this. The nearest that was found is below.",
        found["words"],
        f"On {found['fresh_runs']} fresh {runs} it comes to {figures}, on average.",
    ]
    if found["met"] and found["grid"] and found["grid"]["gain"] >= 0.005:
        bare = ", which has no measures," if found.get("measures", {}).get("used") else ""
        sentences[-1] += (
            f" That is {found['grid']['gain']:.0%} {_LOWER[limits.lowers]} than the best of the"
            f" study's grid{bare} within the same limits."
        )
    sentences[-1] += _share_in_words(found)
    if "scored" in found:
        sentences[-1] += f" {found['scored']['words']}"
    return sentences
