"""The choice of a few options from a frontier."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_rel

from model.regional.policy.frontier import efficient
from model.regional.policy.menu import WORTH_A_STEP, choose_options, only_defers

RUNS = 8


def exactly(values):
    return np.tile(np.array(values, float)[:, None], RUNS)


@st.composite
def clouds(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    size, noise = draw(st.integers(1, 40)), draw(st.sampled_from([0.001, 0.05, 0.5]))
    cost = rng.uniform(0, 10, size).round(draw(st.sampled_from([0, 6])))
    harm = 1000 * np.exp(-cost / draw(st.sampled_from([2, 20, 2000]))) * rng.uniform(1, 1.5, size)
    return harm[:, None] * rng.lognormal(0, noise, (size, RUNS)), exactly(cost)


@given(clouds())
def test_options_are_efficient_start_cheapest_and_each_buys_a_clear_gain(cloud):
    harm, cost = cloud
    rows, is_efficient = choose_options(harm, cost), efficient(harm, cost)
    assert 1 <= len(rows) <= 5 and is_efficient[rows].all()
    assert cost[rows[0], 0] == cost[is_efficient, 0].min()
    for before, after in pairwise(rows):
        assert cost[after, 0] > cost[before, 0]
        assert ttest_rel(harm[after], harm[before], alternative="less").pvalue < 0.025
        assert harm[before].mean() - harm[after].mean() > WORTH_A_STEP * harm[rows[0]].mean()


@given(clouds(), st.randoms())
def test_the_choice_depends_on_neither_the_order_nor_the_units(cloud, random):
    harm, cost = cloud
    order = np.array(random.sample(range(len(harm)), len(harm)))
    shuffled = choose_options(harm[order] * 4, cost[order] * 1024)
    assert order[shuffled].tolist() == choose_options(harm, cost)


def test_a_straight_frontier_is_cut_into_equal_steps():
    cost = np.arange(21)
    assert choose_options(exactly(1000 - 40 * cost), exactly(cost)) == [0, 5, 10, 15, 20]


@pytest.mark.parametrize("seed", range(5))
def test_no_other_choice_of_as_many_is_better_spread(seed):
    rng = np.random.default_rng(seed)
    cost, harm = np.sort(rng.random(9)), 100 - np.cumsum(rng.uniform(3, 12, 9))
    along = (cost - cost[0]) / np.ptp(cost) + (harm[0] - harm) / np.ptp(harm)
    rows = choose_options(exactly(harm), exactly(cost))
    others = ([0, *middle, 8] for middle in combinations(range(1, 8), len(rows) - 2))
    assert len(rows) >= 3
    assert np.diff(along[rows]).min() == max(np.diff(along[each]).min() for each in others)


def test_a_dear_policy_that_gains_next_to_nothing_is_left_out():
    assert choose_options(exactly([1000, 500, 100, 99]), exactly([0, 1, 2, 50])) == [0, 1, 2]


def test_a_small_or_flat_frontier_gives_fewer_than_three():
    assert choose_options(np.zeros((0, RUNS)), np.zeros((0, RUNS))) == []
    assert choose_options(exactly([0, 0]), exactly([1, 0])) == [1]
    assert choose_options(exactly([10, 5, 12]), exactly([0, 1, 2])) == [0, 1]
    lower_by_luck = exactly([100, 90]) + [[0], [1]] * np.tile([40, -40], RUNS // 2)
    assert choose_options(lower_by_luck, exactly([0, 1])) == [0]


def test_a_wanted_policy_is_on_the_menu():
    cost = np.arange(21)
    assert 3 in choose_options(exactly(1000 - 40 * cost), exactly(cost), wanted=cost == 3)


def test_policies_of_one_cost_are_ordered_by_the_tie_break():
    rows = choose_options(exactly([10, 90, 50]), exactly([0, 0, 0]), ties=exactly([3, 1, 2]))
    assert rows == [1, 2, 0]


def test_deaths_are_only_deferred_if_nearly_all_of_the_gain_is_still_to_come():
    assert only_defers(100, 900, 1000, 0)
    assert not only_defers(100, 300, 1000, 0)
    assert not only_defers(100, 900, 1000, 800)
    assert not only_defers(1000, 900, 100, 0)
