"""The study's findings, from the whole grid."""

import numpy as np
import pytest

from model.presets import PRESETS
from service.sweeps import Sweep, Sweeps
from service.tradeoffs import efficient_points, points_that_beat
from tests.support import scenario


@pytest.fixture(scope="module")
def points(service):
    sweep = Sweep(service, scenario(runs=3))
    sweep.join("test")
    assert sweep.idle.wait(300) and sweep.finished
    return sweep.points


def find(points, **policy):
    wanted = scenario(runs=3, **policy)
    return next(point.outcomes for point in points if point.policy.scenario == wanted)


@pytest.mark.slow
def test_shielding_is_on_the_frontier_wherever_it_can_be_afforded(points):
    cheapest = min(p.outcomes.social_cost.mean() for p in points if p.policy.shields)
    best = [p for p, kept in zip(points, efficient_points(points), strict=True) if kept]
    dearer = [p.policy.shields for p in best if p.outcomes.social_cost.mean() >= cheapest]
    assert len(dearer) > 10 and all(dearer)


@pytest.mark.slow
def test_regional_triggers_beat_national_ones(points):
    def among(family):
        return [point for point in points if point.policy.family == family]

    national, regional = among("national-trigger"), among("regional-trigger")
    saved = [
        a.outcomes.deaths.mean() - b.outcomes.deaths.mean()
        for a, b in zip(national, regional, strict=True)
    ]
    assert np.mean(np.array(saved) > 0) > 0.9
    on_frontier = efficient_points(national + regional).reshape(2, -1).sum(axis=1)
    assert on_frontier[1] > on_frontier[0]
    twins = zip(national, regional, strict=True)
    assert not any(points_that_beat(local.outcomes, [central])[0] for central, local in twins)


@pytest.mark.slow
def test_a_longer_lockdown_costs_more_and_saves_few(points):
    short, long = (
        find(points, plan=[{"from": day, "distancing": 0.5}])
        for day in ("2020-07-04", "2021-02-21")
    )
    assert long.social_cost.mean() > 1.15 * short.social_cost.mean()
    assert long.deaths.mean() == pytest.approx(short.deaths.mean(), rel=0.03)


@pytest.mark.slow
def test_the_policies_that_beat_the_users_are_lower_on_both(points, service):
    own = service.outcomes(PRESETS["distancing"].scenario.changed(runs=3))
    better = [
        p.outcomes for p, beats in zip(points, points_that_beat(own, points), strict=True) if beats
    ]
    assert len(better) > 50
    assert max(each.deaths.mean() for each in better) < own.deaths.mean()
    assert max(each.social_cost.mean() for each in better) < own.social_cost.mean()


def test_a_sweep_stops_when_its_last_asker_leaves_or_moves_on(service):
    sweeps = Sweeps(service)
    first = sweeps.of(scenario(seed=5), "one")
    assert sweeps.of(scenario(seed=5, trigger={}), "two") is first
    sweeps.of(scenario(seed=5), "one", running=False)
    assert not first.idle.is_set()
    sweeps.of(scenario(seed=6), "two", running=False)
    assert first.idle.wait(30) and not first.finished
