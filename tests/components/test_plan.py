"""Phases, Undo and what a choice keeps, through the real scripts."""

import random

import numpy as np
import pytest

from data.packs.pack import load_pack
from model.population.country import RegionalFactors
from model.regional.inputs.schedule import build_schedule
from model.scenario.levers import Lever
from model.scenario.presets import ALL_PRESETS, WHAT_IFS, on_baseline, with_preset
from service.presentation.opening import opening_scenario
from tests.support import invented_country, scenario, write_pack

NEW = on_baseline(scenario(), "outbreak")
STEPS = [
    {"from": "2027-03-10", "distancing": 0},
    {"from": "2027-04-10", "distancing": 0.4, "masks": 0.7},
    {"from": "2027-05-10", "distancing": 1},
]
DISEASE = {"preset": "influenza-1957", "r0": 2.1}
FLU = on_baseline(scenario(), "outbreak").changed(
    outbreak={"start": "2027-03-01", "disease": DISEASE, "imports": 2},
    plan=STEPS,
    days=200,
    ranges={"r0": [1.9, 2.3], "severity": [0.5, 2]},
    reinfection_severity=None,
)
UNDO, REDO = ("click", "undo"), ("click", "redo")
SCENARIO = ("call", "current")


def baseline(name):
    return "set", "baseline.value", name


def preset(name):
    return "set", "preset.value", name


def starts(ran):
    return [str(phase.start) for phase in ran.link.scenario.plan]


def random_plan(draw, codes):
    """Each phase cuts travel by a share of its own, by which it is known in the engine's schedule."""
    plan = []
    for number in range(1, draw.randint(2, 5) + 1):
        day = draw.randrange(0, 30, 5)
        phase = {"from": str(NEW.date_of(day)), "distancing": 1, "travel": number / 10}
        if draw.random() < 0.5:
            phase["until"] = str(NEW.date_of(day + draw.randrange(5, 20, 5)))
        if draw.random() < 0.4:
            phase["regions"] = draw.sample(codes, draw.randint(1, 2))
        plan.append(phase)
    return NEW.changed(plan=plan, days=60)


def test_a_bar_covers_just_the_days_on_which_the_engine_follows_its_phase(scripts):
    country, draw = invented_country(5), random.Random(1)
    factors = RegionalFactors(*(np.full(5, each) for each in (1.0, 0.2, 60.0, 0.0)))
    plans = [random_plan(draw, list(country.codes[:2])) for _ in range(60)]
    asking = "onScenario", "stretchesOf"
    cases = [
        (each, asking, *((*asking, index) for index in range(len(each.plan)))) for each in plans
    ]
    for each, ran in zip(plans, scripts(cases), strict=True):
        schedule = build_schedule(each, country, factors)
        followed = np.round(10 * (1 - schedule.commuting[schedule.stage_of_day, :5]))
        for number, stretches in enumerate(ran.values):
            shown = [day for first, last in stretches for day in range(first, last or each.days)]
            assert shown == np.flatnonzero((followed == number).any(axis=1)).tolist(), each.plan


def test_a_phase_is_called_by_what_it_does(scripts):
    expected = {
        "Schools closed, masks 70%": {"settings": {"school": 0}, "masks": 0.7},
        "Lockdown": {"distancing": 0},
        "Normal life": {"distancing": 1, "masks": 0},
        "Shielding, tier 2": {"distancing": 1, "shield": True, "tier": 2},
        "50% back to normal, tiers": {"distancing": 0.5, "tier": {"UKD": 3}},
        "Trips by date": {"mobility": {"work": [1, 0.5], "other": [1, 0.2]}},
        "2 areas: stay at home 80%": {"compliance": 0.8, "regions": ["UKD", "UKE"]},
        "Back to the baseline": {"history": True},
    }
    phases = scenario(plan=list(expected.values())).as_json()["plan"]
    [ran] = scripts([(scenario(), *(("onScenario", "phaseWords", each) for each in phases))])
    assert ran.values == list(expected)
    assert all(lever.tags for lever in Lever.declared.values())


def test_a_phase_stops_short_of_its_neighbours_and_says_why(scripts):
    later, earlier, free, slid = scripts(
        [
            *((FLU, ("onScenario", "slidePhase", 1, day)) for day in (150, 0, 50)),
            (FLU, ("click", "choosePhase", "1"), ("set", "phase-day.value", 150), ("call", "said")),
        ]
    )
    assert [starts(each)[1] for each in (later, earlier, free, slid)] == [
        *("2027-05-09", "2027-03-11", "2027-04-20", "2027-05-09")
    ]
    assert later.values == ["Phase 2 cannot pass phase 3, which starts on 10 May 2027."]
    assert "phase 1" in earlier.values[0] and free.values == [""]
    assert slid.values[-1] == later.values[0]


def test_phases_in_different_regions_pass_each_other(scripts):
    apart = FLU.changed(plan=[STEPS[0] | {"regions": ["UKD"]}, STEPS[1] | {"regions": ["UKE"]}])
    [ran] = scripts([(apart, ("onScenario", "slidePhase", 0, 61))])
    assert starts(ran) == ["2027-05-01", "2027-04-10"]


def test_the_end_of_a_bar_is_its_own_or_else_the_start_of_the_next(scripts):
    ending = FLU.changed(plan=[STEPS[0] | {"until": "2027-03-20"}, STEPS[1]])
    shared, last, capped, endless = scripts(
        [
            (FLU, ("onScenario", "slidePhaseEnd", 1, 80)),
            (FLU, ("onScenario", "slidePhaseEnd", 2, 92)),
            (ending, ("onScenario", "slidePhaseEnd", 0, 100)),
            (ending.changed(plan=ending.plan[:1]), ("onScenario", "slidePhaseEnd", 0, 200)),
        ]
    )
    assert starts(shared) == ["2027-03-10", "2027-04-10", "2027-05-20"]
    assert str(last.link.scenario.plan[2].until) == "2027-06-01"
    assert str(capped.link.scenario.plan[0].until) == "2027-04-10"
    assert capped.values == ["Phase 2 takes over on 10 Apr 2027."]
    assert endless.link.scenario.plan[0].until is None


def test_an_odd_plan_says_what_is_odd(scripts):
    dates = "2027-04-11", "2027-06-01", "2027-05-10", "2028-01-01"
    plans = [FLU.changed(plan=[STEPS[0], STEPS[1] | {"from": each}, STEPS[2]]) for each in dates]
    results = scripts([(each, ("get", "phase-oddities.textContent")) for each in plans])
    plain, swapped, replaced, late = (ran.values[0] for ran in results)
    assert (plain, swapped) == ("", "Phase 2 now starts after phase 3.")
    assert "Phase 2 never applies" in replaced and "Phase 2 starts after the run ends" in late


def test_added_phases_follow_each_other_within_the_run_on_every_baseline(scripts):
    own_fit = scenario(baseline=f"fit-20240101-20240421-{'0' * 24}", days=140)
    bases = [NEW, scenario(), own_fit, *(each.scenario for each in WHAT_IFS.values())]
    steps = [("click", "addPhase")] * 3 + [("onScenario", "phaseIndex")]
    for ran in scripts([(each, *steps) for each in bases]):
        built = ran.link.scenario
        days = [built.day_of(phase.start) for phase in built.plan]
        assert min(np.diff(days[-3:])) >= 14 and days[-1] < built.days
        assert ran.values[-1] == len(days) - 1


def test_undo_retraces_every_edit_and_redo_makes_it_again(scripts):
    edits = {
        "adding phase 4": ("click", "addPhase"),
        "moving phase 4 from 7 Jun 2027 to 9 Jun 2027": ("set", "phase-day.value", 100),
        "changing phase 4": ("set", "masks.value", 30),
        "removing phase 4": ("click", "removePhase"),
        "changing “R₀”": ("edit", "outbreak.disease.r0", 3),
        "pinning “": ("click", "pin"),
        "choosing “Distancing”": preset("distancing"),
        "switching to “Study”": baseline("study"),
    }
    view = "set", "measure.value", "lockdown_days"
    undoing = [UNDO, ("call", "said")] * len(edits)
    done, undone, redone = scripts(
        [
            (FLU, *edits.values(), view),
            (FLU, *edits.values(), view, *undoing, UNDO),
            (FLU, *edits.values(), view, *undoing, *[REDO] * (len(edits) + 1)),
        ]
    )
    assert undone.link == done.link._replace(scenario=FLU, pins=())
    said = [each for each in undone.values if isinstance(each, str) and each.startswith("Undone")]
    for message, words in zip(said, reversed(edits), strict=True):
        assert message.startswith(f"Undone: {words}")
    assert redone.link == done.link


def test_an_edit_after_undo_leaves_nothing_to_redo(scripts):
    [ran] = scripts([(FLU, ("edit", "runs", 5), UNDO, ("edit", "seed", 9), REDO)])
    assert ran.link.scenario == FLU.changed(seed=9)


@pytest.mark.parametrize(
    "away",
    [
        [baseline("study")],
        [baseline("study"), baseline("fitted")],
        [baseline("study"), preset("protect-lives")],
        [baseline("study"), preset("circuit-breaker")],
        [preset("what-happened")],
        [("click", "startFrom", "study"), ("click", "startFrom", "outbreak")],
        [("click", "startFrom", "fitted"), ("click", "startFrom", "study")],
    ],
)
def test_an_outbreak_comes_back_whole(scripts, away):
    [ran] = scripts([(FLU, *away, baseline("outbreak"))])
    assert ran.link.scenario == FLU


def test_phases_that_would_fall_before_a_new_start_keep_their_spacing():
    plan = [{"from": "2020-07-04", "distancing": 0}, {"from": "2020-08-01", "distancing": 1}]
    moved = on_baseline(scenario(baseline="fitted", plan=plan), "outbreak")
    assert [moved.day_of(phase.start) for phase in moved.plan] == [0, 28]


def test_what_was_edited_on_another_baseline_comes_along(scripts):
    edits = ("edit", "runs", 7), ("click", "choosePhase", "1"), ("set", "masks.value", 20)
    [ran] = scripts([(FLU, baseline("study"), *edits, baseline("outbreak"))])
    plan = [STEPS[0], STEPS[1] | {"masks": 0.2}, STEPS[2]]
    assert ran.link.scenario == FLU.changed(runs=7, plan=plan)


def test_a_preset_says_that_it_replaces_an_own_plan_which_can_be_chosen_again(scripts):
    steps = ("call", "said"), ("get", "preset.data"), SCENARIO, preset("own")
    results = scripts([(FLU, preset(name), *steps) for name in ALL_PRESETS])
    for name, ran in zip(ALL_PRESETS, results, strict=True):
        _, said, options, between, _ = ran.values
        assert f"“{ALL_PRESETS[name].title}” has replaced your own plan" in said
        assert ("The baseline is now “Fitted to 2020”" in said) == (name in WHAT_IFS)
        assert name in WHAT_IFS or between["scenario"]["outbreak"] == FLU.as_json()["outbreak"]
        assert options[0] == {"value": "own", "label": "Your own plan"}
        assert ran.link.scenario == FLU, name


def test_one_preset_replaces_another_in_silence(scripts):
    [ran] = scripts([(NEW, preset("contain"), ("call", "said"))])
    assert ran.values[1] == "" and ran.link.scenario == with_preset(NEW, "contain")


def test_nothing_is_offered_that_would_be_refused(scripts):
    asking = ("get", "baseline.data"), ("get", "preset.data")
    england, other, averaged = scripts(
        [(scenario(**each), *asking) for each in ({}, {"pack": "x"}, {"mode": "deterministic"})]
    )

    def offered(ran):
        return {each["value"] for part in ran.values for each in part if not each.get("disabled")}

    assert offered(england) - offered(other) == {"fitted", *WHAT_IFS}
    triggered = {name for name, each in ALL_PRESETS.items() if each.scenario.trigger}
    assert offered(england) - offered(averaged) == triggered


def test_a_pack_with_no_factors_opens_on_an_outbreak_from_the_page_as_from_the_server(
    scripts, service, tmp_path
):
    folder = write_pack(tmp_path / "tiny")
    assert opening_scenario(load_pack(folder)).baseline == "study"
    (folder / "regional_factors.csv").unlink()
    opening = opening_scenario(load_pack(folder))
    assert (opening.pack, opening.baseline) == ("tiny", "outbreak")
    there, back = ("click", "usePack", '"tiny"'), ("click", "usePack", '"england"')
    own, built_in = scripts([(scenario(), there), (scenario(), there, back)])
    assert own.link.scenario == opening
    assert built_in.link.scenario == opening_scenario(service.packs.default) == scenario()
