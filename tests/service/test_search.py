"""The search for the best policy, and the optimiser's background job."""

from contextlib import closing
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.studies.posteriors import shipped
from model.national.goals import Goals, as_phase
from model.national.parameters import REFIT_DATES
from model.regional.policy.designs import LEVER_NAMES, Design, grid_designs, varied
from model.regional.policy.families import policy_grid
from model.regional.policy.search import Effort, Limits
from service.analysis import national
from service.analysis.search import best_policy
from service.config import Config
from service.core import Service
from service.execution.background import BackgroundJob
from service.presentation.run import daily_lockdown_cost
from service.presentation.search import verdict
from tests.support import scenario, write_pack


def slow_cases(*cases):
    return [pytest.param(*case, marks=pytest.mark.slow) for case in cases]


BRIEF = Effort(rounds=((1.0, 2, 30), (0.4, 4, 30), (0.1, 8, 16)), fresh_runs=16)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    config = Config(data_dir=folder, workers=1, pack=str(write_pack(folder / "three")))
    with closing(Service(config, processes=False)) as service:
        yield service


def search(service, **limits):
    return best_policy(
        BackgroundJob(service.workers),
        service,
        service.scenario({"days": 400}),
        Limits(**limits),
        BRIEF,
    )


def test_the_search_starts_from_the_very_policies_of_the_grid():
    base = scenario()
    assert {each.on_top_of(base) for each in grid_designs(LEVER_NAMES)} == {
        each.scenario for each in policy_grid(base)
    }


@given(st.sets(st.sampled_from(LEVER_NAMES)), st.integers(0, 1000))
def test_no_step_of_a_search_uses_a_lever_that_is_not_allowed(allowed, seed):
    design, rng = Design(), np.random.default_rng(seed)
    for _ in range(10):
        design = varied(design, allowed, 1.0, 500, rng)
        assert design.levers <= allowed and design.on_top_of(scenario()).plan


def test_the_policy_keeps_its_budget_on_fresh_seeds_and_matches_or_beats_the_grid(small):
    found = search(small, budget=200)
    again = small.scenario(found["scenario"]).changed(
        seed=found["fresh_seed"], runs=found["fresh_runs"]
    )
    outcomes = small.outcomes(again.changed(days=400 + 365))
    assert found["scored"]["days"] == 400 + 365 and found["scored"]["to"] == "2022-04-13"
    assert found["social_cost_days"] == found["lockdown_days"]
    assert found["met"] and found["fresh_seed"] != 1
    assert outcomes.social_cost.mean() / daily_lockdown_cost(again, small.packs.default) <= 200
    assert outcomes.deaths.mean() == found["deaths"]["mean"] <= found["grid"]["deaths"]


@pytest.mark.parametrize(
    ("disease", "imports", "limit", "levers"),
    [
        ("covid-ancestral", 1, "deaths", ["lockdown", "distancing"]),
        ("influenza-1918", 0, "icu", ["lockdown", "settings", "later-change", "national-trigger"]),
        *slow_cases(
            ("influenza-1957", 0, "deaths", LEVER_NAMES),
            ("sars-2003", 0, "deaths", ["lockdown", "distancing", "later-change"]),
            ("covid-ancestral", 3, "icu", LEVER_NAMES),
        ),
    ],
)
def test_a_recommended_policy_keeps_its_limits_on_a_longer_run(
    small, disease, imports, limit, levers
):
    outbreak = {"disease": {"preset": disease}, "imports": imports}
    nothing = [{"from": "2027-01-01", "distancing": 1}]
    chosen = small.scenario({"outbreak": outbreak, "plan": nothing, "days": 150, "runs": 16})
    field = {"deaths": "deaths", "icu": "peak_in_icu"}[limit]
    most = 0.3 * getattr(small.outcomes(chosen.changed(days=500)), field).mean()
    limits = Limits(**{limit: most}, levers=levers)
    found = best_policy(BackgroundJob(small.workers), small, chosen, limits, BRIEF)
    policy = small.scenario(found["scenario"])
    assert found["met"] and policy.plan[-1].start < policy.date_of(150)
    longer = policy.changed(days=2000, seed=99, outbreak=outbreak | {"imports": max(imports, 1)})
    assert getattr(small.outcomes(longer), field).mean() <= 1.05 * most  # Other seeds, other luck


def test_limits_that_cannot_be_met_say_so_and_give_the_nearest(small):
    found = search(small, deaths=0, levers=["distancing"])
    assert not found["met"] and verdict(found, Limits(deaths=0))[0].startswith(
        "No policy meets this"
    )
    assert found["scenario"]["plan"][0]["distancing"] <= 0.3 and "trigger" not in found["scenario"]


def test_the_dynamic_update_plans_afresh_from_each_refit(service):
    fits, goals = (
        [shipped("england", end) for end in REFIT_DATES],
        Goals(days=18, look_ahead=15, weights=(5000, 20_000, 5000)),  # Or all stays shut.
    )
    dynamic, once = (
        national.optimise(BackgroundJob(service.workers), each, goals) for each in (fits, fits[:1])
    )
    assert dynamic["start"] == "2020-04-12" and dynamic["refits"] == ["2020-04-11", "2020-04-26"]
    assert dynamic["schedule"]["work"][:15] == once["schedule"]["work"][:15]
    assert dynamic["schedule"]["work"][15:] != once["schedule"]["work"][15:]
    assert scenario(plan=[as_phase(dynamic)]).plan_start == date(2020, 4, 12)


def test_a_schedule_costs_less_than_changing_nothing_and_a_tighter_bed_limit_closes_more(service):
    def planned(**goals):
        fit = shipped("england", REFIT_DATES[-1])
        return national.optimise(
            BackgroundJob(service.workers), [fit], Goals(days=20, look_ahead=20, **goals)
        )

    loose, tight = planned(), planned(bed_limit=1000)
    assert (
        loose["cost"] < loose["unchanged"]["cost"]
        and tight["economic_cost"] > loose["economic_cost"]
    )
