"""The menu on Trade-offs and the answer on Optimise, in words."""

import json
from contextlib import closing

import numpy as np
import pytest

from model.regional.outputs.result import Outcomes, Probes, Score
from model.regional.policy.families import Policy, policy_grid
from model.regional.policy.search import Limits
from service.analysis.standings import standing_of, yardsticks_of
from service.config import Config
from service.core import Service
from service.presentation.links import LONGEST_NAME
from service.presentation.menu import Menu, points_on_menu
from service.presentation.overflow import overflow_of
from service.presentation.policy_names import policy_name
from service.presentation.run import daily_lockdown_cost
from service.presentation.search_goals import Yardsticks, answer_in_words, limits_for
from service.presentation.standing import HOSPITALS, Standing
from service.presentation.tradeoffs import Point
from tests.support import case, scenario, write_pack

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}, "imports": 1}, "days": 100, "runs": 8}
NEVER = np.full(8, np.inf)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    config = Config(data_dir=folder, workers=1, pack=str(write_pack(folder / "three")))
    with closing(Service(config, processes=False)) as service:
        yield service


@pytest.fixture(scope="module")
def invent(small):
    """A standing with those deaths, lockdown days' worth, days of overflow and deaths once lifted."""
    pack = small.packs.default

    def invent(level, deaths, days, overflow=NEVER, once_lifted=0):
        policy = small.scenario({"plan": [{"distancing": level}], "runs": 8})
        values = {"deaths": deaths, "social_cost": days * daily_lockdown_cost(policy, pack)}
        outcomes = Outcomes(*(np.full(8, values.get(name, 0.0)) for name in Outcomes._fields))
        return Standing(policy, pack, Score(outcomes, Probes(exit_deaths=once_lifted)), overflow)

    return invent


def menu_from(own, standings):
    points = [Point(Policy("distancing", each.scenario), *each.score) for each in standings]
    chosen = points_on_menu(own.score.outcomes, points, "deaths", "social_cost")
    by_scenario = {each.scenario: each for each in standings}
    return Menu(own, points, [by_scenario[each.policy.scenario] for each in chosen])


def test_the_menu_says_what_each_step_buys_what_is_only_put_off_and_what_beats_the_plan(invent):
    options = invent(1, 9000, 0), invent(0.8, 5000, 100), invent(0.2, 1000, 400, once_lifted=7000)
    menu = menu_from(invent(0.5, 6000, 150), options)
    assert menu.sentence() == (
        "In this simulation, three options stand out: from A to C, deaths fall from 9,000 to 1,000"
        " and the cost goes from 0 to 400 lockdown days' worth of social contact, but going to C"
        " only puts deaths off."
    )
    _, second, third = menu.steps()
    assert second == (
        "Step from A: 4,000 fewer deaths, with 100 more lockdown days' worth of contact given up."
    )
    assert "only put off" in third
    assert menu.options[2].standing.cell("deaths")[:2] == ("1,000", "7,000 more once lifted")
    assert menu.own_in_words().startswith("Option B beats your plan")
    assert "1,000 fewer deaths, with 50 fewer lockdown days' worth" in menu.own_in_words()
    written = json.loads(json.dumps(menu.as_json()))["options"]
    assert [(each["only_defers"], each["beats_scenario"]) for each in written] == [
        (False, False),
        (False, True),
        (True, False),
    ]


def test_a_short_menu_says_so_and_a_plan_that_is_an_option_is_listed_once(invent):
    free, strict = invent(1, 9000, 0), invent(0.2, 1000, 400)
    two = menu_from(strict, [free, strict])
    assert "only two options clearly differ" in two.sentence()
    assert two.own_in_words() == "Your plan is option B."
    assert len(two.for_the_page()["rows"]) == len(two.for_the_page()["pins"]) == 2
    one = menu_from(invent(0.5, 8990, 9), [free, invent(0.2, 8950, 400)])
    assert "only one option" in one.sentence() and "None of the 2" in one.own_in_words()
    assert "no options" in menu_from(free, []).sentence()


def test_policies_are_named_by_what_they_do(invent):
    names = [policy_name(each.scenario) for each in policy_grid(scenario(days=130))]
    assert names[8] == "No limits on contact"
    assert names[9] == "Lockdown to Aug 2020, then strict distancing"
    assert names[54] == "Schools shut, limits on work and outings"
    assert names[-1] == "Local lockdowns when cases rise, over-60s shielded"
    assert policy_name(policy_grid(case("flu"))[17].scenario) == (
        "Lockdown to Jan 2027, then no limits on contact"
    )
    own, long = invent(0.5, 1, 1), invent(0.4, 9, 0)
    wordy = long.scenario.changed(plan=[{"distancing": 0.5, "shield": True}], trigger={})
    menu = Menu(own, [], [Standing(wordy, long.pack, long.score)])
    assert len(menu.for_the_page()["pins"][1]["name"]) <= LONGEST_NAME < len(menu.options[0].name)


def test_overflow_is_that_of_a_whole_run_over_the_scored_period(small):
    unknown = small.scenario(FLU)
    assert standing_of(small, unknown).cell(HOSPITALS).figure == "Unknown"
    region = small.packs.default.country.health_region_names[0]
    for beds, figure in (5, "Overflow"), (10**6, "No overflow"):
        chosen = unknown.changed(capacity={region: {"icu": beds}})
        found, whole = standing_of(small, chosen), overflow_of(small.run(chosen.as_scored()))
        assert (found.overflow_chance, found.overflow_date) == (whole.chance, whole.median)
        assert found.cell(HOSPITALS).figure == figure
        np.testing.assert_array_equal(found.score.outcomes, small.score(chosen).outcomes)


def test_the_first_goal_suits_the_plan_and_the_search_may_use_the_plans_measures(small):
    idle = yardsticks_of(small, small.scenario(FLU))
    assert idle.are_one and idle.usual_goal == "halve"
    assert Limits(**limits_for("halve", {}, idle.own)).deaths == idle.own.mean("deaths") / 2
    plan = [{"from": "2027-01-01", "distancing": 0.5, "masks": 0.4}]
    busy = yardsticks_of(small, small.scenario(FLU | {"plan": plan}))
    assert busy.usual_goal == "lives"
    limits = Limits(**limits_for("lives", {"deaths": 1, "allow": {"masks": None}}, busy.own))
    assert (limits.lowers, limits.deaths, limits.caps) == ("deaths", None, {"masks": 0.4})
    assert limits.budgets == pytest.approx(
        {name: busy.own.mean(name) for name in ("social_cost", "school_days_lost")}, rel=1e-5
    )


def test_the_answer_sets_lives_hospitals_and_cost_against_the_plan_and_doing_nothing(invent):
    over = np.full(8, 150.0)
    yardsticks = Yardsticks(invent(0.5, 6000, 150, over), invent(1, 9000, 0, over))

    def said(best, goal="lives", met=True):
        return answer_in_words(best, yardsticks, Limits(budget=150), goal, met)

    assert said(invent(0.6, 4000, 140)) == (
        "Simulated to 4 December 2023, a year longer than on Explore, the best policy found within"
        " your limits brings about 4,000 deaths, against 6,000 under your plan and 9,000 for doing"
        " nothing; hospitals cope, where they overflow under your plan and for doing nothing; and it"
        " costs 140 lockdown days' worth of social contact, against 150 and 0."
    )
    assert said(invent(0.6, 6000, 150)).startswith("No policy was found that clearly improves")
    assert said(invent(0.6, 10, 900), "own", False).startswith("No policy was found within")
    assert "only puts those deaths off" in said(invent(0.6, 4000, 140, once_lifted=5000))
