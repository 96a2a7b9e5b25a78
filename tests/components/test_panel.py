"""Explore's panel as a whole: every error, every tooltip and every choice."""

import re
from typing import get_args, get_origin

import pytest
from pydantic import BaseModel

from components.dashboard import PAGES
from components.explore.controls import controls
from components.explore.labels import LABELS
from model.errors import InputError
from model.scenario import Scenario
from model.scenario.presets import on_baseline
from tests.components.test_control_words import NEW, OWN_FIT
from tests.support import scenario

# These are set outside the panel, so their names say where.
ELSEWHERE = {LABELS[path] for path in ("pack", "capacity", "plan")}
TECHNICAL = re.compile(r"[α-ωΑ-Ω₀-₉_]|\beqs?\.|et al\b|\d{4}\)|\b(section|Figure|Table) \d")


def parts_of(component):
    """The properties of a component and of all those within it."""
    if isinstance(component, list | tuple):
        for each in component:
            yield from parts_of(each)
    elif hasattr(component, "to_plotly_json"):
        yield (props := component.to_plotly_json()["props"])
        yield from parts_of(props.get("children"))


def paths_in(annotation, path=()):
    """Every path at which a value of that type can be refused."""
    if path:
        yield ".".join(path)
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, each in annotation.model_fields.items():
            yield from paths_in(each.annotation, (*path, each.alias or name))
    elif origin is dict:
        yield from paths_in(inner[1], (*path, "UKD"))
    elif origin is tuple:
        yield from paths_in(inner[0], (*path, "0"))
    else:
        for each in inner:
            yield from paths_in(each, path)


def form_fields(constants):
    forms = constants["forms"] | constants["fitForms"]
    return [spec for form in forms.values() for spec in form]


def test_every_field_of_a_scenario_is_named_by_a_label_on_the_page(scripts, constants):
    texts = {spec.get("name", spec["label"]) for spec in form_fields(constants)}
    for props in parts_of(controls()):
        shown = (props.get(name) for name in ("children", "aria-label", "thumbLabel", "label"))
        texts |= {each for each in shown if isinstance(each, str)}
    texts |= {text.partition(", and ")[0] for text in texts}
    texts |= {"Phase 1", "Phase starts"}  # The scripts write these.
    # The parts that are always there have no rule of their own, and so are never at fault whole.
    paths = sorted(set(paths_in(Scenario)) - {"version", *constants["partDefaults"]})
    assert {"plan.0.mobility.by_region.UKD.work", "capacity.UKD.icu", "ranges.r0.0"} <= set(paths)
    [ran] = scripts([({}, *(("call", "labelOf", path) for path in paths))])
    named = {
        path: re.sub(r"^Phase 1, |^Range for “|”$", "", label)
        for path, label in zip(paths, ran.values, strict=True)
    }
    assert {path: name for path, name in named.items() if name not in texts | ELSEWHERE} == {}
    assert [path for path, name in named.items() if name == LABELS["plan"]] == ["plan"]


def test_a_refusal_leaves_out_the_names_that_only_a_file_uses(scripts):
    with pytest.raises(InputError) as raised:
        scenario(plan=[{"from": "2020-08-01", "until": "2020-07-01", "distancing": 1}])
    [ran] = scripts([({}, ("call", "problemAt", raised.value.field, raised.value.message))])
    assert ran.values == ["Phase 1: a phase must end (1 July 2020) after it starts (1 August 2020)"]


def test_every_tooltip_opens_with_a_plain_sentence(constants):
    layouts = [page.layout() for page in PAGES.values()]
    tips = {props["data-hint"] for props in parts_of(layouts) if "data-hint" in props}
    tips |= {spec["hint"] for spec in form_fields(constants) if spec["hint"]}
    openings = {tip.partition("\n")[0] for tip in tips}
    assert len(openings) > 60
    assert [
        line
        for line in sorted(openings)
        if TECHNICAL.search(line) or not re.fullmatch(r"“?[A-Z][\w']* \S.*\.", line)
    ] == []


def starts():
    for baseline in "study", "fitted", OWN_FIT, "outbreak":
        start = on_baseline(scenario(), baseline)
        yield from (start, start.changed(plan=[]), start.changed(trigger={}))
        yield start.changed(mode="deterministic", plan=[])


def choices(constants):
    """Each choice as a step, with a step that says whether it is withheld."""
    withheld = {
        "fatality": "fatality.disabled",
        "symptomatic": "study-fields.hidden",
        "age-bands": "age-bands.disabled",
    }
    for props in parts_of(controls()):
        if (name := props.get("id")) in ("baseline", "preset", "phase", "brush", "mode"):
            continue
        asked = ("get", withheld[name]) if name in withheld else ("call", "same", 0, 1)
        for option in props.get("data") or ():
            yield asked, ("set", f"{name}.value", option["value"])
    for spec in form_fields(constants):
        if spec["kind"] == "switch" and not spec["path"].startswith("fit."):
            yield ("call", "same", 0, 1), ("switchOn", spec["path"])


def test_no_choice_on_offer_is_refused(scripts, constants):
    cases = [(start, *steps) for start in starts() for steps in choices(constants)]
    assert len(cases) > 300
    refused = []
    for case, ran in zip(cases, scripts(cases), strict=True):
        try:
            assert ran.values[0] or ran.link
        except InputError as error:
            refused.append((case[0].baseline, case[2], str(error)))
    assert refused == []


def test_chance_cannot_be_averaged_out_under_a_trigger_and_says_why(scripts):
    steps = ("get", "mode.data"), ("get", "mode-why.textContent")
    free, held = scripts([(NEW, *steps), (NEW.changed(trigger={}), *steps)])
    assert [each["disabled"] for each in free.values[0] + held.values[0]] == [0, 0, 0, 1]
    assert not free.values[1] and LABELS["trigger"] in held.values[1]


def test_border_measures_have_imports_to_stop_or_say_why_not(scripts):
    asked = ("get", "border.disabled"), ("get", "border-why.hidden")
    moved = ("set", "baseline.value", "outbreak"), *asked, ("set", "border.value", 50)
    [ran] = scripts([(scenario(), *asked, *moved, ("get", "needs-imports.hidden"))])
    assert ran.values == [True, False, None, False, True, None, True]
    assert ran.link.scenario.outbreak == NEW.outbreak and NEW.outbreak.imports > 0


@pytest.mark.parametrize("baseline", ["study", "fitted", "outbreak"])
def test_a_measure_that_starts_a_plan_changes_nothing_else(scripts, service, baseline):
    start = scenario(baseline=baseline, plan=[], mode="deterministic", days=160)
    steps = ("get", "no-phase.hidden"), ("set", "masks.value", 50), ("get", "no-phase.hidden")
    masked, undone = scripts([(start, *steps), (start, *steps, ("set", "masks.value", 0))])
    assert (masked.values[0], masked.values[2]) == (False, True)
    assert [phase.masks for phase in masked.link.scenario.plan] == [0.5]
    deaths = [service.outcomes(each).deaths.mean() for each in (start, undone.link.scenario)]
    assert deaths[1] == pytest.approx(deaths[0], rel=1e-3)
