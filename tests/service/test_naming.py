"""Names for pinned scenarios."""

import re
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.scenario import Scenario
from model.scenario.levers import Lever
from model.scenario.presets import ALL_PRESETS, PRESETS
from service.presentation.links import LONGEST_NAME
from service.presentation.naming import names_for, same_as
from tests.support import scenario, scenarios

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}}}
VACCINE = {"from": "2027-03-01", "doses_per_day": 300_000}


def flu(phase=None, **fields):
    plan = [{"from": "2027-02-03", "distancing": 1} | phase] if phase else []
    return scenario(**FLU | {"plan": plan} | fields)


@pytest.mark.parametrize(
    "named",
    [
        {"Doing nothing": flu(), "Vaccine": flu(vaccination=VACCINE)},
        {"Masks": flu({"masks": 0.5}), "Isolation + masks": flu({"masks": 0.5, "isolation": 0.5})},
        {"Masks 50%": flu({"masks": 0.5}), "Masks 80%": flu({"masks": 0.8})},
        {
            "Lockdown, from 3 Feb 2027": flu({"distancing": 0}),
            "Lockdown, from 9 Feb 2027": flu({"distancing": 0, "from": "2027-02-09"}),
        },
        {
            "Contacts cut 30%": flu({"distancing": 0.6}),
            "Contacts cut 30%, until 1 Apr 2027": flu({"distancing": 0.6, "until": "2027-04-01"}),
        },
        {
            "Vaccine, 300,000 doses a day": flu(vaccination=VACCINE),
            "Vaccine, 1 million doses a day": flu(vaccination=VACCINE | {"doses_per_day": 10**6}),
        },
        {"Doing nothing": flu(), "Masks, with seasons": flu({"masks": 0.5}, seasons={})},
        {
            "No intervention": PRESETS["no-intervention"].scenario,
            "Vaccine": PRESETS["no-intervention"].scenario.changed(vaccination=VACCINE),
        },
        {
            "Masks + vaccine": flu(
                {"masks": 1},
                vaccination=VACCINE,
                ranges={"r0": [1, 2], "vaccine_efficacy": [0.4, 0.8]},
            ),
            "Masks": flu({"masks": 1}, ranges={"r0": [1, 2]}),
        },
    ],
    ids=lambda named: list(named)[-1],
)
def test_a_name_says_what_differs(named):
    assert names_for(list(named.values())) == list(named)


def test_a_preset_alone_keeps_its_title():
    assert all(names_for([each.scenario]) == [each.title] for each in ALL_PRESETS.values())


def is_told_apart(*pair):
    names = names_for(pair)
    return len(set(names)) == 2 and not any(re.search(r"\([B-F]\)$", each) for each in names)


CHANGES = {
    "pack": "uk",
    "baseline": "fitted",
    "outbreak": {},
    "age_bands": 16,
    "days": 300,
    "runs": 9,
    "seed": 2,
    "mode": "deterministic",
    "symptomatic": "high",
    "transmission": 0.06,
    "symptomatic_contact": 0.4,
    "fatality": "high",
    "life_shortening": 0.2,
    "capacity": {"London": {"icu": 5}},
    "plan": [{"distancing": 0.5, "regions": ["UKE42"]}],
    "trigger": {},
    "reporting": 0.5,
    "vaccination": VACCINE,
    "immunity_days": 200,
    "variant": {"from": "2027-03-01"},
    "seasons": {},
    "reinfection_severity": 0.5,
    "antivirals": {"from": "2027-03-01", "courses": 5},
    "measures": {"housemates": 3},
    "hospitals": {"beds_taken": 0.5},
    "economy": {"adaptation": 1},
    "ranges": {"severity": [0.5, 2]},
}


def test_every_field_and_every_lever_tells_two_scenarios_apart():
    assert CHANGES.keys() == Scenario.model_fields.keys() - {"version"}
    assert [
        n for n, v in CHANGES.items() if not is_told_apart(scenario(), scenario(**{n: v}))
    ] == []
    own = {
        "tier": 2,
        "shield": True,
        "history": True,
        "settings": {"work": 0.5},
        "mobility": {"work": 0.5},
    }
    pulled = [
        flu(({"distancing": None} if lever.sets_contacts else {}) | {name: own.get(name, 0.5)})
        for name, lever in Lever.declared.items()
    ]
    assert all(is_told_apart(*pair) for pair in combinations(pulled, 2))


def test_regions_go_by_their_names(service):
    pair = [flu({"distancing": 0, "regions": [code]}) for code in ("UKE42", "UKF21")]
    assert names_for(pair, pack=service.packs.default) == [
        "Lockdown, in Leeds",
        "Lockdown, in Leicester",
    ]


def test_a_typed_name_is_kept_and_never_repeated():
    pair = [flu(), flu({"masks": 0.5})]
    assert names_for(pair, ["Masks", None]) == ["Masks", "Masks (B)"]


def test_one_scenario_written_two_ways_is_the_same():
    plain = flu({"masks": 0.5})
    assert same_as(flu({"masks": 0.5, "isolation": 0}, hospitals={}), [flu(), plain]) == 1
    assert same_as(flu({"masks": 0.55}), [flu(), plain]) is None


@settings(max_examples=30)
@given(st.lists(scenarios, min_size=1, max_size=6))
def test_names_always_differ_and_fit_in_a_link(pinned):
    names = names_for(pinned)
    assert len(set(names)) == len(pinned) and all(0 < len(each) <= LONGEST_NAME for each in names)
