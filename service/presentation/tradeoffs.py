"""Reading a frontier: which policies are efficient, and which beat the user's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from data.packs.pack import Pack
from model.numerics.arrays import Flags, Floats
from model.regional.inputs.baselines import baseline_of
from model.regional.outputs.result import Outcomes, Probes, Score
from model.regional.policy.families import Policy
from model.regional.policy.frontier import better_on_both, efficient
from model.regional.policy.measures import measures_in, timetable
from model.scenario import Scenario
from model.wording import listed
from service.presentation.costs import free_on, titles_of
from service.presentation.links import Link, write_link
from service.presentation.measures import COSTS, HARMS, MEASURES, is_known
from service.presentation.run import daily_lockdown_cost
from service.presentation.warnings import Caution, as_json, warnings_of
from service.presentation.words import scoring_in_words


@dataclass(frozen=True)
class Point:
    """A policy of the grid, judged on `Scenario.as_scored()`."""

    policy: Policy
    outcomes: Outcomes  # For the nation, by run
    probes: Probes = field(default_factory=Probes)


def by_run(outcomes: Sequence[Outcomes], measure: str) -> Floats:
    """One outcome of several policies, as [policy, run]."""
    return np.array([getattr(each, MEASURES[measure].field) for each in outcomes])


def terms_of(outcomes: Sequence[Outcomes], points: Sequence[Point], cost: str) -> dict[str, Any]:
    """How ties in `cost` are broken, and whether runs differ by more than chance."""
    return {
        "ties": None if cost == "social_cost" else by_run(outcomes, "social_cost"),
        "unlike_runs": cost == "economic_cost" or bool(points[0].policy.scenario.intervals),
    }


def efficient_points(
    points: Sequence[Point], harm: str = "deaths", cost: str = "social_cost"
) -> Flags:
    """Which of a frontier's points no other clearly improves on, in that harm and that cost."""
    if not points:
        return np.zeros(0, dtype=bool)
    outcomes = [point.outcomes for point in points]
    counts = by_run(outcomes, harm), by_run(outcomes, cost)
    return efficient(*counts, **terms_of(outcomes, points, cost))


def points_that_beat(
    own: Outcomes, points: Sequence[Point], harm: str = "deaths", cost: str = "social_cost"
) -> Flags:
    """Which points are clearly lower than the user's own policy, in that harm and that cost."""
    if not points:
        return np.zeros(0, dtype=bool)
    outcomes = [own, *(point.outcomes for point in points)]
    counts = by_run(outcomes, harm), by_run(outcomes, cost)
    return better_on_both(*counts, than=0, **terms_of(outcomes, points, cost))[1:]


def frontier_notes(scenario: Scenario, cost: str, runs: int) -> list[str]:
    """What a reader must know of how the grid is set against the scenario's own policy."""
    notes = []
    in_force = timetable(scenario).values()
    if kept := [name for name in measures_in(scenario) if any(name in each for each in in_force)]:
        notes.append(
            f"Every policy keeps your {listed(titles_of(kept))}, on your dates, once its own plan"
            " has started."
        )
    if measures_in(scenario) and any(phase.regions for phase in scenario.plan):
        notes.append(
            "Measures in phases for some regions are not kept, so yours may differ in those."
        )
    if scenario.intervals:
        notes.append(
            f"Figures are averages over {runs} futures that span your ranges, so they are rougher"
            " than Explore's. A policy that is better on average may be worse in some futures."
        )
    if cost != "social_cost":
        notes += [*free_on([cost]), "Policies that tie on this cost are compared by social cost."]
    return notes


def warnings_of_score(scenario: Scenario, score: Score | Point, pack: Pack) -> list[Caution]:
    """The warnings that qualify a policy's figures for the period on which it was ranked."""
    return warnings_of(scenario.as_scored(), pack.country, score.outcomes, score.probes)


def scored_period(scenario: Scenario) -> dict[str, Any]:
    """The terms on which policies are ranked, as JSON."""
    scored = scenario.as_scored()
    return {
        "from": str(scored.start),
        "to": str(scored.date_of(scored.days - 1)),
        "days": scored.days,
        "imports": baseline_of(scored).imports or None,
        "words": scoring_in_words(scenario),
    }


def frontier_rows(
    points: Sequence[Point],
    harm: str = "deaths",
    pack: Pack | None = None,
    cost: str = "social_cost",
) -> list[dict[str, Any]]:
    """Each point of a frontier, as JSON.

    With the `pack`, each row has its warnings, and its social cost as days of lockdown. Output lost
    is None where there are no figures for it. `efficient` is in `harm` and `cost`.
    """
    day_cost = points and pack and daily_lockdown_cost(points[0].policy.scenario, pack)

    def on_the_pack(point: Point) -> dict[str, Any]:
        if pack is None:
            return {}
        has_output = is_known("economic_cost", point.policy.scenario, pack.country)
        return {
            **({} if has_output else {"economic_cost": None}),
            "social_cost_days": float(point.outcomes.social_cost.mean() / (day_cost or 1)),
            "warnings": as_json(warnings_of_score(point.policy.scenario, point, pack)),
        }

    return [
        {
            "family": point.policy.family,
            "shield": point.policy.shields,
            "scenario": point.policy.scenario.as_json(),
            **{name: float(by_run([point.outcomes], name).mean()) for name in (*HARMS, *COSTS)},
            "efficient": bool(is_efficient),
            "link": write_link(Link(point.policy.scenario)),
            **on_the_pack(point),
        }
        for point, is_efficient in zip(points, efficient_points(points, harm, cost), strict=True)
    ]
