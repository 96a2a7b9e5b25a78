"""`wavebreak.frontier` and `wavebreak.best`: which policies are efficient, and which is best."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from typing_extensions import override

from data.packs.pack import Pack
from model.regional.outputs.result import Score
from model.regional.policy.designs import LEVER_NAMES
from model.regional.policy.search import Limits
from model.scenario import Scenario, read_scenario
from model.validation import validated
from service.analysis.frontier import FRONTIER_RUNS, on_frontier_terms, run_frontier
from service.analysis.search import best_policy
from service.execution.background import BackgroundJob
from service.presentation.costs import COST_TITLES, cost_figure, require_known
from service.presentation.measures import COSTS, HARMS, MEASURES
from service.presentation.search import verdict
from service.presentation.table import Table
from service.presentation.tradeoffs import (
    Point,
    frontier_notes,
    frontier_rows,
    points_that_beat,
    scored_period,
    warnings_of_score,
)
from service.presentation.warnings import in_brief
from service.presentation.words import count, policy_in_words, span
from wavebreak.api.arguments import (
    PackLike,
    ScenarioLike,
    SchedulerLike,
    names_in,
    one_of,
    overrides,
    service_for,
)
from wavebreak.api.display import Card, Displayed, ResultWarning, as_warnings, with_warnings
from wavebreak.api.progress import with_progress
from wavebreak.api.runs import RunResult, run
from wavebreak.sources import changed_scenario

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from components.tradeoffs.chart import TradeOffs

_MOST_SHOWN = 8  # Of the efficient policies, evenly spaced in cost
_COST = "Social cost, in lockdown days' worth"
_SEARCH_FIGURES = {
    "deaths": MEASURES["deaths"].title,
    "social_cost_days": _COST,
    "peak_in_icu": "Most in ICU under the plan",
    **{name: COST_TITLES[name] for name in COSTS[1:]},
}


class FrontierResult(Displayed):
    """The study's grid of policies on a `scenario`'s assumptions, judged by `harm` and `cost`.

    `scored` is the period over which they count. `warnings` are about the scenario's own policy,
    and `notes` about how the grid is set against it.
    """

    def __init__(
        self,
        scenario: Scenario,
        own: Score,
        points: list[Point],
        pack: Pack,
        harm: str,
        cost: str = "social_cost",
    ) -> None:
        self.scenario, self.harm, self.scored = scenario, harm, scored_period(scenario)
        self.warnings = as_warnings(warnings_of_score(scenario, own, pack))
        self.cost, self.notes = cost, frontier_notes(scenario, cost, scenario.runs)
        self._own, self._points, self._pack = own, points, pack

    def summary(self) -> pd.DataFrame:
        """A row for each policy: its words, mean harms and costs, `warnings` and `link`.

        `efficient` marks the frontier, and `beats_scenario` those clearly lower on both counts.
        """
        rows = frontier_rows(self._points, self.harm, self._pack, self.cost)
        frame = pd.DataFrame(rows).drop(columns="scenario")
        words = [policy_in_words(point.policy.scenario, self._pack) for point in self._points]
        frame.insert(0, "policy", [" ".join(each) for each in words])
        frame["beats_scenario"] = points_that_beat(
            self._own.outcomes, self._points, self.harm, self.cost
        )
        frame["warnings"] = [list(map(ResultWarning, row["warnings"])) for row in rows]
        frame.attrs["scored"] = dict(self.scored)
        return with_warnings(frame, self.warnings)

    def efficient(self) -> pd.DataFrame:
        """The rows of `summary` that are on the frontier, from the least cost to the most."""
        frame = self.summary()
        return frame[frame["efficient"]].sort_values(
            list(dict.fromkeys([self.cost, "social_cost"]))
        )

    @cached_property
    def _trade_offs(self) -> "TradeOffs":
        from components.tradeoffs.chart import TradeOffs

        return TradeOffs(self.scenario, self._own, self._points, self._pack, self.harm, self.cost)

    @property
    def _warnings_shown(self) -> list[ResultWarning]:
        """Those that qualify the verdict: about the scenario, and the best policy that beats it."""
        own, better = self._trade_offs.own.warnings, self._trade_offs.better
        best = min(better, key=lambda place: place.harm).warnings if better else own
        return as_warnings(
            [
                (each.code, each.text if each in best else f"Your policy: {each.text}")
                for each in own
            ]
            + [
                (each.code, f"The best of those that beat it: {each.text}")
                for each in best
                if each not in own
            ]
        )

    def plot(self) -> "Figure":
        """Every policy's harm against its cost, with the frontier and the scenario's own."""
        from wavebreak.api.figures import standalone

        title = f"{MEASURES[self.harm].title} against {COST_TITLES[self.cost].lower()}"
        subtitle = f"{self.scored['words']} Filled marks have shielding."
        return standalone(self._trade_offs.figure(), title, subtitle, self._warnings_shown, 400)

    @override
    def _card(self) -> Card:
        places = self._trade_offs.efficient
        costs = np.array([each.cost for each in places])
        steps = np.linspace(costs[0], costs[-1], _MOST_SHOWN)
        shown = [places[at] for at in np.unique(np.abs(costs - steps[:, None]).argmin(axis=1))]
        rows = [
            (
                *self._trade_offs.cost_cells(each),
                count(each.harm),
                each.words,
                in_brief(each.warnings),
            )
            for each in shown
        ]
        titles = ((COST_TITLES | {"social_cost": _COST})[name] for name in self._trade_offs.costs)
        table = Table((*titles, MEASURES[self.harm].title, "Policy", "Warnings"), rows)
        title = f"{len(places)} of {len(self._points)} policies are efficient"
        sentences = self._trade_offs.verdict(), self.scored["words"]
        notes = [f"{len(shown)} are shown. efficient() lists them all."] if shown != places else []
        return Card(title, sentences, table, self._warnings_shown, [*self.notes, *notes])


class BestPolicy(Displayed):
    """The best policy that a search found, as a `scenario` with its `link` and its `warnings`.

    If `met` is false, none kept the limits, and this is the nearest. Its figures count over the
    period `scored`, which is a year longer than the scenario's own. `share` is the share of fresh
    runs that kept every limit, and `notes` say which measures it left out or counted as free.
    """

    def __init__(self, found: dict[str, Any], limits: Limits, pack: Pack) -> None:
        self.scenario = read_scenario(found["scenario"])
        self.met: bool = found["met"]
        self.link: str = found["link"]
        self.scored: dict[str, Any] = found["scored"]
        self.warnings = [ResultWarning(each) for each in found["warnings"]]
        self.share: float | None = found.get("share", {}).get("achieved")
        self.notes: list[str] = found.get("notes", [])
        self._found, self._limits, self._pack = found, limits, pack

    def summary(self) -> pd.DataFrame:
        """The figures that limits apply to, on fresh runs, indexed by outcome: mean, low and high."""
        figures = {name: self._found[name] for name in _SEARCH_FIGURES if self._found.get(name)}
        frame = pd.DataFrame.from_dict(figures, orient="index").rename_axis("outcome")
        frame.attrs["scored"] = dict(self.scored)
        return with_warnings(frame, self.warnings)

    def run(self, **options: Any) -> RunResult:
        """Run the policy for its timeline and its map, with `wavebreak.run`'s options."""
        result = run(self.scenario, **{"pack": self._pack} | options)
        result.name = "The best policy found" if self.met else "The nearest policy found"
        return result

    @override
    def _card(self) -> Card:
        title, *sentences = verdict(self._found, self._limits)
        rows = [
            (_SEARCH_FIGURES[name], cost_figure(name, mean, self._pack), span(low, high))
            for name, mean, low, high in self.summary().itertuples()
        ]
        return Card(
            title,
            sentences,
            Table(("", "Average", "9 runs in 10"), rows),
            self.warnings,
            self.notes,
        )


def frontier(
    scenario: ScenarioLike = "distancing",
    *,
    harm: str = "deaths",
    cost: str = "social_cost",
    runs: int | None = None,
    seed: int | None = None,
    days: int | None = None,
    pack: PackLike | None = None,
    workers: int | None = None,
    scheduler: SchedulerLike | None = None,
    progress: bool | None = None,
    **changes: Any,
) -> FrontierResult:
    """Score the study's grid of policies on a scenario's assumptions, and judge its own policy.

    `harm` is the outcome that is traded against `cost`: "social_cost", "economic_cost" or
    "school_days_lost". `runs` (by default 8) is for each policy, and each keeps the plan's measures.
    The other arguments are those of `run`. Each policy is cached, so stopping loses nothing.
    """
    one_of(harm, HARMS, "harm")
    one_of(cost, COSTS, "cost")
    runs = FRONTIER_RUNS if runs is None else runs
    changes = overrides(changes, runs=runs, seed=seed, days=days, pack=pack)
    with service_for(pack, workers, scheduler) as service:
        chosen = changed_scenario(scenario, service, changes)
        chosen = on_frontier_terms(chosen, chosen.runs)
        require_known([cost], chosen, service.pack_for(chosen))

        def work(job: BackgroundJob) -> tuple[Score, list[Point]]:
            return service.score(chosen), run_frontier(job, service, chosen)

        own, points = with_progress(service, "Running policies", work, progress)
        return FrontierResult(chosen, own, points, service.pack_for(chosen), harm, cost)


def best(
    scenario: ScenarioLike = "distancing",
    *,
    budget: float | None = None,
    deaths: float | None = None,
    icu: float | Literal["capacity"] | None = None,
    economic_cost: float | None = None,
    school_days_lost: float | None = None,
    share: float | None = None,
    lower: str | None = None,
    allow: Mapping[str, float | None] | Sequence[str] = (),
    levers: Sequence[str] | None = None,
    seed: int | None = None,
    days: int | None = None,
    pack: PackLike | None = None,
    workers: int | None = None,
    scheduler: SchedulerLike | None = None,
    progress: bool | None = None,
    **changes: Any,
) -> BestPolicy:
    """Search for the best policy on a scenario's assumptions, within at least one limit.

    The budgets are `budget` (social cost, as days of lockdown), `economic_cost` and
    `school_days_lost`. `deaths` and `icu` are ceilings, and `icu="capacity"` is the free beds. Limits
    hold on average, or all at once in a `share` of futures, such as 0.9. The cost named by `lower`
    is lowered: by default deaths are if there is a budget, and otherwise social cost.

    `levers` are those that may be used, by default all. `allow` adds measures, with any caps, as in
    `{"isolation": None, "masks": 0.6}`. One with no cost in the model is unused without a cap. The
    other arguments are those of `run`.
    """
    names = LEVER_NAMES if levers is None else names_in(levers, "levers")
    caps = dict(allow) if isinstance(allow, Mapping) else dict.fromkeys(names_in(allow, "allow"))
    budgets = {
        "budget": budget,
        "economic_cost": economic_cost,
        "school_days_lost": school_days_lost,
    }
    terms = {"share": share, "lower": lower, "levers": names, "allow": caps}
    limits = validated(Limits, budgets | {"deaths": deaths, "icu": icu} | terms)
    changes = overrides(changes, seed=seed, days=days, pack=pack)
    with service_for(pack, workers, scheduler) as service:
        chosen = changed_scenario(scenario, service, changes)
        found = with_progress(
            service, "Searching", lambda job: best_policy(job, service, chosen, limits), progress
        )
        return BestPolicy(found, limits, service.pack_for(chosen))
