"""The best policy within a user's limits: screen the grid, evolve the best, and confirm afresh.

Every policy in a round has the same runs: the first few, or with ranges or a share of futures, a
panel (`panels.py`). No step depends on the clock, so a search repeats exactly.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.numerics.arrays import Floats
from model.regional.policy.designs import Design, grid_designs, varied
from model.regional.policy.judging import Judge
from model.regional.policy.judging import Scorer as Scorer
from model.regional.policy.limits import COST as COST
from model.regional.policy.limits import DEATHS as DEATHS
from model.regional.policy.limits import ICU as ICU
from model.regional.policy.limits import MARGIN
from model.regional.policy.limits import SCORES as SCORES
from model.regional.policy.limits import Limits as Limits
from model.scenario import MAX_SEED, Scenario

# Each round's reach, runs and number of new policies
_ROUNDS = (
    (1.0, 2, 80),
    *((reach, 4, 32) for reach in (0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1)),
    *((reach, 12, 16) for reach in (0.1, 0.06, 0.04)),
)
_FIRST_GUIDE = Design(distancing=0.5)  # Between the grid's extremes, and moved by every range
_REPAIR_REACHES = 0.25, 0.08
_REPAIRS = 2
_SHORTLIST, _SHORTLIST_RUNS = 4, 6  # Policies for each parent, and the runs of each
_LEAST_IN_PANEL = 4
_MOST_FUTURES = 512


class Effort(NamedTuple):
    """How much work a search does. Each of `rounds` is a reach, runs, and a count of new policies.

    With ranges, or a share of futures, `futures` is the size of the pool and of the fresh check.
    """

    screening_runs: int = 2
    rounds: tuple[tuple[float, int, int], ...] = _ROUNDS
    parents: int = 8
    fresh_runs: int = 40
    futures: int = 128


FULL_EFFORT = Effort()


class Finding(NamedTuple):
    """The best policy found and the best of the study's grid, each with its scores on fresh seeds.

    Scores are [score, run], with the social cost in days of lockdown.
    """

    policy: Scenario
    scores: Floats
    grid_policy: Scenario
    grid_scores: Floats
    fresh_seed: int


def _parents(ranked: Sequence[Design], wanted: int) -> list[Design]:
    """The best, and the best of a few other kinds, any of which may yet overtake them."""
    best_of_kind = list({design.kind: design for design in reversed(ranked)}.values())
    others = sorted(best_of_kind, key=ranked.index)[: wanted // 2]
    return list(dict.fromkeys([*others, *ranked]))[:wanted]


def _pool_size(scenario: Scenario, share: float | None, effort: Effort) -> int:
    """0 if the first few runs will do. A share above 95% needs more futures for any to fail."""
    if not (scenario.intervals or share):
        return 0
    doublings = np.ceil(np.log2(max(0.05 / (1 - (share or 0)), 1)) - 1e-9)
    return min(effort.futures << int(doublings), max(_MOST_FUTURES, effort.futures))


def on_fresh_runs(
    scenario: Scenario, share: float | None = None, effort: Effort = FULL_EFFORT
) -> Scenario:
    """The scenario with the runs on which a search confirms its answer, so that the two pair."""
    runs = _pool_size(scenario, share, effort) or effort.fresh_runs
    return scenario.changed(mode="stochastic", runs=runs, seed=(scenario.seed + 1) % MAX_SEED)


class _Search:
    def __init__(self, judge: Judge, effort: Effort, days: int) -> None:
        self.judge, self.effort, self.days = judge, effort, days
        self.caps = judge.limits.caps
        self.rng = np.random.default_rng(judge.assumptions.seed)
        self.scored: dict[Design, Floats] = {}  # The latest round's, best first
        self.from_grid: list[Design] = []

    @property
    def best(self) -> Design:
        return self.judge.in_order(self.scored)[0]

    def screen(self) -> None:
        judge = self.judge
        grid = [Design(), *(each.within(self.days) for each in grid_designs(judge.limits.levers))]
        judge.follow(_FIRST_GUIDE)
        judge.use(self.effort.screening_runs)
        judge.set_floor(judge.scores(grid).values())
        self.scored = judge.scores(grid)
        bare = list(self.scored)
        if self.caps:
            added = tuple(self.caps.items())
            self.scored = judge.scores([*grid, *(each._replace(add_ons=added) for each in grid)])
        if judge.pool_size:  # So few futures can only draw up a shortlist.
            judge.follow(guide := self.best)
            judge.use(_SHORTLIST_RUNS)
            length = _SHORTLIST * self.effort.parents
            bare = list(judge.scores(bare[:length]))
            self.scored = judge.scores([*bare, *_parents(list(self.scored), length), guide])
        self.from_grid = bare[: self.effort.parents]

    def improve(self, reach: float, runs: int, children: int) -> None:
        ranked, judge = list(self.scored), self.judge
        parents = _parents(ranked, self.effort.parents)
        # Policies that cost nothing but pass the limits must not crowd out every one within them.
        if (judge.pool_size or judge.floor > 1) and all(
            judge.overshoot(self.scored[each]) for each in parents
        ):
            parents = list(dict.fromkeys([*parents, self.best]))
        order = sorted(parents, key=ranked.index)
        chosen = (self.rng.random(children) ** 2 * len(order)).astype(int)
        levers = judge.limits.levers
        new = [varied(order[n], levers, reach, self.days, self.rng, self.caps) for n in chosen]
        judge.use(max(runs, _LEAST_IN_PANEL) if judge.pool_size else runs)
        self.scored = judge.scores([*parents, *new])

    def give_up_idle_measures(self, runs: int) -> None:
        """Take them from every policy, while rounds are left to make up any difference."""
        best = self.best
        self.judge.use(runs)
        idle = set(self.caps) & (best.levers - self.judge.pruned(best).levers)
        self.caps = {name: cap for name, cap in self.caps.items() if name not in idle}
        self.scored = self.judge.scores(each.without(*idle) for each in self.scored)

    def confirm(self, seed: int) -> tuple[dict[Design, Floats], Design]:
        """The fresh scores of the policies that were tried, and the grid's best among them."""
        judge, (_, runs, children) = self.judge, self.effort.rounds[-1]
        count = judge.pool_size or self.effort.fresh_runs
        yardsticks = judge.scores(self.from_grid)
        yardstick = judge.in_order(yardsticks, 0)[0]
        fresh = judge.afresh([yardstick], count, seed)

        def holds(design: Design) -> bool:
            tried = judge.afresh([judge.pruned(design)], count, seed)
            fresh.update(tried)
            return not judge.limits.overshoot(next(iter(tried.values())))

        if not judge.pool_size:
            any(holds(each) for each in judge.in_order(self.scored | yardsticks)[:4])
            return fresh, yardstick
        # Its neighbours would fail in the same futures, so it is improved on with a wider margin.
        for repair in range(_REPAIRS + 1):
            if holds(best := self.best) or judge.overshoot(self.scored[best]) or repair == _REPAIRS:
                break
            judge.follow(best, MARGIN * (1.5 + repair))
            for reach in _REPAIR_REACHES:
                self.improve(reach, runs, children)
        return fresh, yardstick


def search_policies(
    scenario: Scenario,
    limits: Limits,
    score: Scorer,
    day_cost: float,
    effort: Effort = FULL_EFFORT,
    report: Callable[[float, str], None] = lambda _share, _words: None,
) -> Finding:
    """The best policy within `limits` on the scenario's assumptions, or else the nearest to them.

    `day_cost` is the social cost of a day of lockdown. `report` hears of each round as it starts.
    A limit of ICU's capacity must have been through `Limits.with_beds`.
    """
    assumptions = scenario.changed(mode="stochastic")
    days = assumptions.days - assumptions.day_of(assumptions.decision_date)
    if days < 1:
        raise InputError("the run ends before any policy could start. Run for more days", "days")
    judge = Judge(
        score, assumptions, day_cost, limits, _pool_size(assumptions, limits.share, effort)
    )
    search, rounds = _Search(judge, effort, days), len(effort.rounds)
    report(0, "Trying the study's policies")
    search.screen()
    for number, (reach, runs, children) in enumerate(effort.rounds):
        report(
            (number + 2) / (rounds + 3), f"Improving on the best, round {number + 1} of {rounds}"
        )
        if number in (rounds // 3, 2 * rounds // 3, rounds - 1):
            judge.follow(search.best)
        if search.caps and number == 3 * rounds // 4:
            search.give_up_idle_measures(runs)
        search.improve(reach, runs, children)
    report(1 - 1 / (rounds + 3), "Confirming on fresh seeds")
    fresh_seed = on_fresh_runs(assumptions).seed
    fresh, yardstick = search.confirm(fresh_seed)
    best = min(
        fresh, key=lambda d: (limits.overshoot(fresh[d]), limits.price(fresh[d], judge.floor))
    )
    return Finding(
        best.on_top_of(assumptions),
        fresh[best],
        yardstick.on_top_of(assumptions),
        fresh[yardstick],
        fresh_seed,
    )
