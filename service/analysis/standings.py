"""Policies scored together with their hospitals' overflow, and a frontier's menu of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from model.population.country import Country
from model.regional.outputs.result import Outcomes, Probes, Score
from model.regional.policy.search import on_fresh_runs
from model.scenario import Scenario
from model.scenario.reference import doing_nothing
from service.core import Service
from service.presentation.menu import Menu, points_on_menu
from service.presentation.search_goals import Yardsticks
from service.presentation.standing import Standing
from service.presentation.tradeoffs import Point


def policy_standing(scenario: Scenario, country: Country) -> list[Any]:
    """For a worker: the policy's outcomes, its probes and each run's first day of overflow."""
    from model.regional.policy.scoring import score_with_overflow
    from service.execution import checkpoints as histories

    scored = scenario.as_scored()
    score, days = score_with_overflow(scored, country, histories.of(scored, country, ()))
    return [
        np.array(score.outcomes).tolist(),
        score.probes,
        None if days is None else days.tolist(),
    ]


def standing_of(service: Service, scenario: Scenario) -> Standing:
    """A policy's standing, from the cache if it can be. Its runs are long, so sliders go first."""
    outcomes, probes, days = service.study(policy_standing, scenario, background=True)
    score = Score(Outcomes(*np.array(outcomes)), Probes(*probes))
    overflow_days = None if days is None else np.array(days)
    return Standing(scenario, service.pack_for(scenario), score, overflow_days)


def yardsticks_of(service: Service, scenario: Scenario, share: float | None = None) -> Yardsticks:
    """The scenario's own policy and doing nothing, on the runs that confirm a search's answer."""
    own = on_fresh_runs(scenario, share)
    return Yardsticks(*(standing_of(service, each) for each in (own, doing_nothing(own).scenario)))


def menu_of(service: Service, own: Standing, points: Sequence[Point], harm: str, cost: str) -> Menu:
    """The menu from a frontier's points, whose runs must pair with those of `own`."""
    chosen = points_on_menu(own.score.outcomes, points, harm, cost)
    offered = [standing_of(service, point.policy.scenario) for point in chosen]
    return Menu(own, points, offered, harm, cost)
