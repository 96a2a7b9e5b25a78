"""What must exist in both languages: the same cases through Python and through the real scripts."""

import json
import re
from dataclasses import replace
from datetime import date
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from components.explore.layers import daily_layer
from components.maps import areas_of
from model.scenario import Scenario, Trigger, read_scenario
from model.scenario.levers.add_ons import tiers_of
from model.scenario.presets import ALL_PRESETS, POLICIES, on_baseline, preset_of, with_preset
from service.presentation.comparison import default_name
from service.presentation.links import LONGEST_NAME, MOST_PINS, Link, Pin, View, write_link
from service.presentation.words import short_date
from tests.support import invented_country, scenario

CASES = json.loads(Path(__file__).with_name("shared_cases.json").read_text("utf-8"))
SCENARIOS = [read_scenario(each) for each in CASES["scenarios"]]
TYPES = Path(__file__).parents[2] / "script-types"


def test_both_know_when_a_baseline_starts_and_ends_and_whether_it_reports_as_fitted(scripts):
    steps = [("onScenario", name) for name in ("startOf", "historyEnd", "reportsAsFitted")]
    for each, ran in zip(SCENARIOS, scripts([(s, *steps) for s in SCENARIOS]), strict=True):
        assert ran.values == [str(each.start), str(each.history_end), each.keeps_fitted_reporting]


def test_both_count_days_alike(scripts):
    pairs = list(product(SCENARIOS, (0, 1, 28, 59, 207, 365, 1999)))
    cases = [
        (each, ("call", "dateOf", day), ("call", "dayOf", when), ("call", "shortDate", when))
        for each, day in pairs
        for when in [str(each.date_of(day))]
    ]
    for (each, day), ran in zip(pairs, scripts(cases), strict=True):
        assert ran.values == [str(each.date_of(day)), day, short_date(each.date_of(day))]


def test_a_preset_chosen_on_the_page_is_the_same_scenario_with_the_same_name(scripts):
    pairs = list(product(SCENARIOS, ALL_PRESETS))
    asking = ("get", "preset.value"), ("onScenario", "nameOf")
    cases = [(each, ("set", "preset.value", name), *asking) for each, name in pairs]
    for (each, name), ran in zip(pairs, scripts(cases), strict=True):
        expected = with_preset(each, name)
        assert ran.link.scenario == expected
        assert ran.values[1:] == [preset_of(expected), default_name(expected)]


def test_both_move_a_scenario_to_another_baseline_alike(scripts):
    starts = SCENARIOS + [
        with_preset(scenario(baseline=baseline), name)
        for baseline, name in product(CASES["baselines"], ALL_PRESETS)
    ]
    pairs = list(product(starts, CASES["baselines"]))
    cases = [(each, ("set", "baseline.value", to), ("get", "preset.value")) for each, to in pairs]
    for (each, to), ran in zip(pairs, scripts(cases), strict=True):
        assert ran.link.scenario == on_baseline(each, to)
        assert ran.values[1] == preset_of(ran.link.scenario)


def test_the_page_writes_links_that_the_server_reads_back_whole(scripts):
    pins = tuple(
        Pin(name=name, colour=slot, scenario=SCENARIOS[-slot])
        for slot, name in enumerate(CASES["pin_names"])
    )
    views = [View.model_validate(each) for each in CASES["views"]]
    links = [Link(*parts) for parts in product(SCENARIOS, views, ((), pins))]
    states = [
        {
            "page": "compare",
            "scenario": link.scenario.as_json(),
            "view": link.view.model_dump(mode="json"),
            "pins": [dict(pin) | {"scenario": pin.scenario.as_json()} for pin in link.pins],
        }
        for link in links
    ]
    results = scripts([(state,) for state in states])
    assert [ran.link for ran in results] == links
    assert results[0].address == "http://localhost" + write_link(links[0], "compare")


def test_both_give_each_region_the_same_tier(scripts):
    labels = {name: tuple(each) for name, each in CASES["country"].items()}
    country = replace(invented_country(len(labels["codes"])), **labels)
    shown = {"codes": country.codes, "areas": areas_of(country)}
    plans = [scenario(plan=[{"distancing": 1} | phase]) for phase in CASES["tiers"]]
    for each, ran in zip(plans, scripts([(s, ("tiers", shown)) for s in plans]), strict=True):
        [phase] = each.plan
        covered = country.select(phase.regions or country.codes, "regions")
        assert ran.values == [np.where(covered, tiers_of(country, phase), 0).tolist()]


def test_the_areas_sent_are_those_that_the_model_knows(england):
    areas = dict(areas_of(england))
    assert {"UKC", "UKC1", "UKC11", *england.health_regions} <= set(areas) and "UK" not in areas
    for name, regions in areas.items():
        assert regions == np.flatnonzero(england.select([name], "")).tolist()


def test_the_maps_daily_layer_unpacks_to_two_significant_figures(scripts):
    rates = np.array(CASES["rates"])
    [ran] = scripts([({}, ("unpack", daily_layer(rates), len(rates)))])
    tenths = np.floor(rates * 10 + 0.5) / 10
    assert ran.values == [[[float(f"{rate:.2g}") for rate in row] for row in tenths]]


def test_every_trigger_on_the_list_is_valid_whichever_it_follows(scripts, constants):
    pairs = list(product(constants["triggers"], repeat=2))
    cases = [
        (scenario(plan=[]), *(("set", "trigger.value", k) for k in pair), ("get", "trigger.value"))
        for pair in pairs
    ]
    for (_, kind), ran in zip(pairs, scripts(cases), strict=True):
        assert ran.values[-1] == kind
        assert ran.link.scenario.trigger == Trigger.model_validate(constants["triggers"][kind])


def test_pins_stay_within_the_limits_of_a_link(scripts):
    # Pins that share a colour leave some free, even when no more pins fit.
    pin = {"name": "Same", "colour": 0, "scenario": Scenario(runs=3).as_json()}
    long = "😷" * (LONGEST_NAME + 1)
    pinned, full, named = scripts(
        [
            ({}, ("click", "pinStudy"), ("click", "pin")),
            ({"pins": [pin] * MOST_PINS}, ("click", "pin")),
            ({"pins": [pin] * 2}, *(("set", f"pin-{slot}-name.value", long) for slot in (0, 1))),
        ]
    )
    assert len({each.name for each in pinned.link.pins}) == len(full.link.pins) == MOST_PINS
    assert [each.name for each in named.link.pins] == [long[:-1], f"{long[:-3]} 2"]


def test_a_what_if_pinned_with_seasons_is_not_named_as_what_happened(scripts):
    step = "set", "add-preset.value", "what-happened"
    plain, seasonal = scripts([(scenario(), step), (scenario(seasons={}), step)])
    assert plain.link.pins[0].name == "2020 as it happened"
    assert seasonal.link.pins[0].name == "Your policy"


def test_the_server_takes_the_first_and_last_date_that_a_field_does(scripts, constants):
    ends = constants["dateRange"]
    outside = "1899-12-31", "2200-01-01"
    [ran] = scripts([({}, *(("call", "readDate", text) for text in (*ends, *outside)))])
    assert [each.get("date") for each in ran.values] == [*ends, None, None]
    for end in ends:
        assert scenario(outbreak={"start": end}).start == date.fromisoformat(end)


def declared(name):
    text = "".join(file.read_text() for file in TYPES.glob("*.d.ts"))
    body = re.search(rf"^type {name} = {{$(.*?)^}};", text, re.M | re.S)[1]
    return set(re.findall(r"^  (\w+)\??:", body, re.M))


def test_the_scripts_types_name_what_the_server_sends(constants):
    assert declared("Constants") == set(constants)
    assert declared("BaselineKind") == set(constants["baselineKinds"]["study"])
    for model in Scenario, View, Trigger:
        assert set() < declared(model.__name__) <= set(model.model_fields)


@pytest.mark.parametrize("baseline", CASES["baselines"])
def test_every_policy_keeps_its_name_on_every_baseline(baseline):
    for preset in POLICIES.values():
        assert default_name(on_baseline(preset.scenario, baseline)) == preset.title
