"""A scenario as a flat list of settings, each with a few words, read from the model's declarations."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel

from model.health.pathogens import PATHOGENS
from model.regional.inputs.baselines import baseline_of
from model.scenario import Phase, Scenario
from model.scenario.futures import UNCERTAIN
from model.scenario.levers import Lever
from model.scenario.presets import POLICY_FIELDS
from service.presentation.comparison import UNSET
from service.presentation.words import count, significant

SUPPLIES = {"vaccination": "vaccine", "antivirals": "antivirals"}
CHOSEN = (*POLICY_FIELDS, *SUPPLIES)  # The fields that a government chooses. The rest are assumed.
# Where a field's own name would not do, by the end of its path. {} is the value.
_WORDS = {
    "start": "from {}",
    "until": "until {}",
    "ramp_days": "phased over {} days",
    "regions": "in {}",
    "distancing": "{} open",
    "reporting": "testing finds {}",
    "days": "over {} days",
    "runs": "{} runs",
    "age_bands": "{} age bands",
    "mode": "{}",
    "pack": "in {}",
    "symptomatic": "{} share with symptoms",
    "fatality": "{} risk of death",
    "transmission": "spread {}",
    "immunity_days": "immunity for {} days",
    "r0": "R₀ {}",
    "imports": "{} imports a day",
    "lockdown": "lockdown leaves {}",
    "doses_per_day": "{} doses a day",
    "courses": "{} courses",
    "order": "for ages {}",
    "on": "on at {}",
    "off": "off at {}",
    "min_days": "for {}+ days",
    "icu": "{} ICU beds",
    "hospital": "{} beds",
}
_NAMES_ITS_PARTS = ("variant", "seasons")


class Trait(NamedTuple):
    """One setting of a scenario."""

    value: Any
    words: str


def label_of(lever: Lever) -> str:
    """A lever's name, such as "masks"."""
    titles = [lever.search.title] if lever.search else []
    title = min([*titles, *(each.label for each in lever.controls[:1])] or [lever.field], key=len)
    return title[0].lower() + title[1:]


@cache
def _shares(model: type[BaseModel]) -> set[str]:
    """The fields of a model that hold shares, which read best as percentages."""

    def is_share(schema: dict[str, Any]) -> bool:
        parts = [*schema.get("anyOf", ()), *schema.get("prefixItems", ())]
        return schema.get("maximum", 2) <= 1 or any(map(is_share, parts))

    fields = model.model_json_schema(by_alias=False)["properties"]
    return {name for name, schema in fields.items() if is_share(schema)}


def _written(value: Any, is_share: bool) -> str:
    if isinstance(value, date):
        return f"{value.day} {value:%b %Y}"
    if isinstance(value, tuple):
        return "/".join(_written(each, is_share) for each in value)
    if isinstance(value, str):
        return value.replace("_", " ")
    if is_share:
        return f"{100 * value:g}%"
    return count(value) if value >= 1000 and significant(value) == value else f"{value:,.10g}"


def _worded(name: str, value: Any, is_share: bool) -> str:
    if name == "preset":
        return PATHOGENS[value].title.partition(" (")[0]
    title = label_of(Lever.declared[name]) if name in Lever.declared else name.replace("_", " ")
    if value is True:
        return title
    if name == "scope":
        return "national" if value == "national" else f"by {_written(value, False)}"
    return _WORDS.get(name, f"{title} {{}}").format(_written(value, is_share))


def _flattened(
    model: BaseModel, areas: Mapping[str, str], skip: tuple[str, ...] = ()
) -> Iterator[tuple[str, Trait]]:
    shares = _shares(type(model))
    for name, value in model:
        if name in skip or value is None or value is False:
            continue
        if name == "ranges":
            if value.given:
                yield name, Trait(True, "with ranges")
            for key, ends in value.given.items():
                words = f"{UNCERTAIN[key].title.removeprefix('the ')} {ends[0]:g} to {ends[1]:g}"
                yield f"{name}.{key}", Trait(ends, words)
        elif isinstance(value, BaseModel):
            if name in _NAMES_ITS_PARTS:
                yield name, Trait(True, f"with {name}")
            prefix = f"{SUPPLIES.get(name, name)} " * (name in (*_NAMES_ITS_PARTS, *SUPPLIES))
            for path, (part, words) in _flattened(value, areas):
                needs_it = name in _NAMES_ITS_PARTS or path == "start"
                yield f"{name}.{path}", Trait(part, prefix * needs_it + words)
        elif name == "regions":
            for code in value:
                yield f"{name}.{code}", Trait(True, f"in {areas.get(code, code)}")
        elif isinstance(value, dict):
            for code, part in value.items():
                where = f" in {areas.get(code, code)}"
                if isinstance(part, BaseModel):
                    for path, (inner, words) in _flattened(part, areas):
                        yield f"{name}.{code}.{path}", Trait(inner, words + where)
                else:
                    yield f"{name}.{code}", Trait(part, _worded(name, part, False) + where)
        else:
            yield name, Trait(value, _worded(name, value, name in shares))


def phases_of(scenario: Scenario) -> list[Phase]:
    """A plan's phases by date."""
    return sorted(scenario.plan, key=lambda phase: phase.start)


def traits_of(scenario: Scenario, areas: Mapping[str, str]) -> dict[str, Trait]:
    """Every setting of a scenario by its path, the most telling first. `areas` names regions' codes.

    Two scenarios that only write the same thing in different ways have the same traits.
    """
    found = {"baseline": Trait(scenario.baseline, baseline_of(scenario).title)}
    for at, phase in enumerate(phases_of(scenario)):
        pulled = {lever.field for lever, _ in phase.levers}
        idle = tuple(Lever.declared.keys() - pulled) + ("ramp_days",) * (not phase.ramp_days)
        step = f"step {at + 1} " * (len(scenario.plan) > 1)
        for path, (value, words) in _flattened(phase, areas, idle):
            found[f"plan.{at}.{path}"] = Trait(value, step + words)
    filled = {name: unset for name, unset in UNSET.items() if getattr(scenario, name) is None}
    rest = dict(_flattened(scenario.model_copy(update=filled), areas, ("baseline", "plan")))
    disease = {path: each for path, each in rest.items() if path.startswith("outbreak.disease")}
    return found | disease | rest
