"""Reading a sweep: which policies are efficient, and which beat the user's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from model.arrays import Flags, Floats
from model.frontier import better_on_both, efficient
from model.regional.result import Outcomes
from service.links import Link, write_link
from service.measures import HARMS, MEASURES
from service.sweeps import Point


def by_run(outcomes: Sequence[Outcomes], measure: str) -> Floats:
    """[policy, run]"""
    return np.array([getattr(each, MEASURES[measure].field) for each in outcomes])


def efficient_points(points: Sequence[Point], harm: str = "deaths") -> Flags:
    outcomes = [point.outcomes for point in points]
    if not outcomes:
        return np.zeros(0, dtype=bool)
    return efficient(by_run(outcomes, harm), by_run(outcomes, "social_cost"))


def points_that_beat(own: Outcomes, points: Sequence[Point], harm: str = "deaths") -> Flags:
    outcomes = [own, *(point.outcomes for point in points)]
    return better_on_both(by_run(outcomes, harm), by_run(outcomes, "social_cost"), than=0)[1:]


def frontier_rows(points: Sequence[Point], harm: str = "deaths") -> list[dict[str, Any]]:
    return [
        {
            "family": point.policy.family,
            "shield": point.policy.shields,
            "scenario": point.policy.scenario.as_json(),
            **{
                name: float(by_run([point.outcomes], name).mean())
                for name in (*HARMS, "social_cost")
            },
            "efficient": bool(is_efficient),
            "link": write_link(Link(point.policy.scenario)),
        }
        for point, is_efficient in zip(points, efficient_points(points, harm), strict=True)
    ]
