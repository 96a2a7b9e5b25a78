"""Explore's controls and charts for measures, ranges and costs."""

import json
from dataclasses import replace

import numpy as np
import pytest

from components.explore import page
from components.explore.central import central_scenario
from components.explore.forms import FORMS
from components.explore.hospital import capacity_table
from components.explore.layers import map_layers
from components.explore.timeline import timeline
from model.errors import InputError
from model.regional.outputs.result import NATION
from model.scenario.outbreak import DiseaseChoice
from model.scenario.presets import on_baseline, with_preset
from model.scenario.ranges import Ranges
from model.scenario.response import Antivirals, Economics, Hospitals, Measures
from service.presentation.links import View
from tests.components.test_explore_figures import named
from tests.support import scenario

FIELDS = [spec for form in FORMS.values() for spec in form if spec["kind"] != "switch"]
NEW = on_baseline(scenario(runs=16), "outbreak")
PARTS = {
    "measures": Measures,
    "antivirals": Antivirals,
    "hospitals": Hospitals,
    "economy": Economics,
    "ranges": Ranges,
    "outbreak.disease": DiseaseChoice,
}


@pytest.fixture(scope="module")
def ranged(service):
    chosen = with_preset(NEW, "short-lockdown")
    return service.run(chosen), service.run(central_scenario(chosen))


def refusal(fields):
    with pytest.raises(InputError) as raised:
        scenario(**fields)
    return "call", "problemAt", raised.value.field, raised.value.message


def test_every_field_of_a_part_has_a_control_with_a_name_of_its_own(scripts):
    paths = {spec["path"].removesuffix(".0") for spec in FIELDS}
    for part, model in PARTS.items():
        assert {
            f"{part}.{each.alias or name}" for name, each in model.model_fields.items()
        } <= paths
    [ran] = scripts([({}, *(("call", "labelOf", spec["path"]) for spec in FIELDS))])
    assert len(set(ran.values)) == len(FIELDS)


def test_a_refusal_names_the_control_in_its_own_units(scripts):
    phase = {"distancing": 1}
    expected = {
        "Beds others need, %: this must be less than or equal to 100%": {
            "hospitals": {"beds_taken": 1.2}
        },
        "Days in isolation: this must be less than or equal to 60": {
            "measures": {"isolation_days": 61}
        },
        "Range for “Lockdown leaves, %”: both ends must be from 0.01% to 95%": {
            "outbreak": {},
            "ranges": {"lockdown": [0.2, 1]},
        },
        "Immune at 60–69, %: this must be less than or equal to 100%": {
            "outbreak": {"disease": {"immune": [0, 0, 2, 0]}}
        },
        "Phase 1, Masks: this must be less than or equal to 100%": {"plan": [phase | {"masks": 2}]},
        "Phase 1, Days to come in: this must be less than or equal to 90": {
            "plan": [phase | {"ramp_days": 91}]
        },
    }
    [ran] = scripts([({}, *map(refusal, expected.values()))])
    assert ran.values == list(expected)


def test_a_phase_that_is_moved_keeps_its_length_and_the_next_starts_at_its_end(scripts):
    steps = ("set", "phase-day.value", 100), ("click", "addPhase")
    [ran] = scripts([(with_preset(NEW, "school-closure"), *steps)])
    moved, added = ran.link.scenario.plan
    assert (NEW.day_of(moved.start), moved.days) == (100, 28)
    assert (added.start, added.until) == (moved.until, None)


def test_the_line_through_the_futures_has_a_typical_peak_where_their_mean_has_not(ranged):
    run, central = ranged
    typical = np.median(run.result.outcomes.peak[:, NATION])
    figure = timeline(run, View(), central)
    assert max(named(figure, "England, central assumptions")["y"]) == pytest.approx(
        typical, rel=0.2
    )
    mean = named(timeline(run, View()), "England, mean of runs (flatter than any)")
    assert max(mean["y"]) < 0.7 * typical
    assert named(figure, "90% of futures")
    [mark] = [each for each in figure["layout"]["annotations"] if "name" not in each]
    assert (mark["text"], mark["x"]) == ("Phase 1 ends", "2027-03-12")


def test_ranges_that_nothing_depends_on_need_no_central_line():
    assert central_scenario(scenario(baseline="fitted", ranges={"measures": [0.5, 2]})) is None


def test_the_line_is_the_free_beds_and_the_box_edits_all_of_them(ranged, england):
    run, central = ranged
    view, beds = View(curve="in_icu", area="London"), england.beds["London"][1]
    assert named(timeline(run, view, central), "Free beds")["y"][0] == round(0.45 * beds)
    _, rows = capacity_table(run, view)
    _, box, free, *_ = next(row for row in rows if row[0]["label"] == "London")
    assert (box["value"], free) == (beds, f"{round(0.45 * beds):,}")


def test_a_first_look_at_ranges_gives_no_range_and_no_chance(ranged):
    run, central = ranged
    full, rough = (page._reply(run, View(), central, is_rough) for is_rough in (False, True))
    for words in "of futures", "9 runs in 10", "Hospitals overflow", " million to ":
        assert words in json.dumps(full._asdict()) and words not in json.dumps(rough._asdict())


def test_the_map_gives_money_its_currency_and_no_figure_where_it_is_unknown(ranged):
    run, _ = ranged
    known = map_layers(run)["economic_cost"]
    assert all(text.startswith("£") for text in known["text"] + known["legend"]["ticktext"])
    pack = replace(run.pack, country=replace(run.pack.country, economy=None))
    unknown = map_layers(replace(run, pack=pack))["economic_cost"]
    assert (set(unknown["values"]), set(unknown["text"])) == ({None}, {"Unknown"})
