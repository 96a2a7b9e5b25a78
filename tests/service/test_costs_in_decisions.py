"""The three costs, the measures and the futures, in the frontier's and the search's answers."""

from contextlib import closing

import numpy as np
import pytest

from components.tradeoffs.chart import TradeOffs
from model.errors import InputError
from model.regional.policy.families import policy_grid
from model.regional.policy.search import Effort, Limits
from service.analysis.frontier import Frontiers
from service.analysis.search import best_policy
from service.config import Config
from service.core import Service
from service.execution.background import BackgroundJob
from service.presentation.exports.files import export_frontier
from service.presentation.links import Link, View, read_link, write_link
from service.presentation.search import verdict
from service.presentation.tradeoffs import Point, frontier_notes, frontier_rows
from tests.support import write_pack

BRIEF = Effort(rounds=((0.6, 4, 8), (0.2, 4, 8), (0.05, 8, 8)), parents=3, futures=32)
FLU = {
    "outbreak": {"disease": {"preset": "influenza-1957"}, "imports": 1},
    "plan": [{"from": "2027-01-01", "distancing": 1, "masks": 0.3}],
    "days": 100,
    "runs": 8,
}
RANGES = {"ranges": {"r0": [1.4, 2.2], "severity": [0.5, 2]}}
OUTPUT = {"economy": {"output_per_head": 30_000}}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("costs")
    config = Config(data_dir=folder, workers=1, pack=str(write_pack(folder / "three")))
    with closing(Service(config, processes=False)) as service:
        yield service


def search(service, fields, effort=BRIEF, **limits):
    limits = Limits(levers=["distancing"], **limits)
    job = BackgroundJob(service.workers)
    found = best_policy(job, service, service.scenario(FLU | fields), limits, effort)
    return found, " ".join([*verdict(found, limits), *found["notes"]])


def some_points(service, chosen):
    policies = policy_grid(chosen)[54:114:7]
    scores = service.scores([each.scenario for each in policies])
    return [Point(policy, *score) for policy, score in zip(policies, scores, strict=True)]


def test_a_search_reports_its_share_its_costs_and_what_it_counted_as_free(small):
    allow = {"travel": 0.9, "border": None}
    found, words = search(small, OUTPUT, icu=300, share=0.8, lower="economic_cost", allow=allow)
    policy = small.scenario(found["scenario"]).changed(seed=found["fresh_seed"], runs=32)
    again = small.score(policy).outcomes
    assert found["met"] and found["share"]["achieved"] >= 0.8
    assert found["share"]["achieved"] <= np.mean(again.peak_in_icu <= 300)
    assert found["economic_cost"]["mean"] == pytest.approx(again.economic_cost.mean(), rel=0.01)
    assert found["economic_cost"]["high"] == pytest.approx(np.percentile(again.economic_cost, 95))
    assert found["school_days_lost"]["mean"] == pytest.approx(again.school_days_lost.mean())
    assert found["measures"]["used"] == []
    for said in (
        "a share of chance alone",
        "gives limits on travel no cost",
        "did not use border measures",
        "left out limits on travel",
        "Your own plan has masks",
    ):
        assert said in words


@pytest.mark.slow
def test_the_share_holds_in_many_new_futures(small):
    found, words = search(small, RANGES, BRIEF._replace(futures=128), icu=300, share=0.9)
    anew = small.scenario(found["scenario"]).changed(seed=777, runs=1000, days=2000)
    assert found["met"] and "chance alone" not in words and found["economic_cost"] is None
    assert 0.88 <= np.mean(small.outcomes(anew).peak_in_icu <= 300) <= 0.97


@pytest.mark.parametrize(
    ("limits", "field"),
    [({"economic_cost": 1e9}, "economy.output_per_head"), ({"icu": "capacity"}, "within_capacity")],
)
def test_a_search_asks_for_the_figures_that_the_pack_lacks(small, limits, field):
    with pytest.raises(InputError) as refused:
        search(small, {}, **limits)
    assert refused.value.field == field


def test_unknown_output_is_blank_and_never_0(small):
    chosen, pack = small.scenario(FLU | {"runs": 2}), small.packs.default
    points = some_points(small, chosen)
    assert {row["economic_cost"] for row in frontier_rows(points, "deaths", pack)} == {None}
    header, first, *_ = export_frontier("frontier.csv", points, pack, "deaths", "").splitlines()
    assert header.endswith(b"economic_cost,school_days_lost") and first.split(b",")[-2] == b""
    shown = TradeOffs(chosen, small.score(chosen), points, pack, "deaths")
    assert "output" not in f"{shown.verdict()} {shown.table(shown.efficient).header}".lower()


def test_the_frontier_on_school_days_keeps_the_mild_policies_and_shows_every_cost(small):
    chosen, pack = small.scenario(FLU | RANGES | OUTPUT), small.packs.default
    points = some_points(small, chosen)
    shown = TradeOffs(chosen, small.score(chosen), points, pack, "deaths", "school_days_lost")
    assert sum(place.cost == 0 for place in shown.efficient) > 1
    header = shown.table(shown.efficient).header
    assert header[2:5] == (
        "School days lost",
        "Contact given up, lockdown days' worth",
        "Output lost",
    )
    hover = shown.figure()["data"][-1]["hovertext"][0]
    assert "over the 8 futures" in hover and "of output lost" in hover
    notes = " ".join(frontier_notes(chosen, "school_days_lost", 8))
    assert "keeps your masks" in notes and "for limits outside school, shielding" in notes
    on_the_page = Frontiers(small).of(chosen, "tab", running=False).policies
    assert on_the_page == policy_grid(chosen)


def test_a_link_holds_the_limits_and_an_old_one_allows_no_measure(small):
    view = View(cost="economic_cost", futures=90, allow=("masks",), caps=("masks:60",))
    link = Link(small.scenario({}), view)
    assert read_link(write_link(link)) == link
    old = read_link("/trade-offs#v=1&s=e30&budget=300&unused=shield").view
    assert (old.cost, old.allow, old.futures, old.lower) == ("social_cost", (), None, "auto")
    with pytest.raises(InputError, match="'caps'"):
        read_link("/trade-offs#v=1&s=e30&caps=masks")
