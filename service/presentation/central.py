"""The line that a chart draws through the futures of a scenario with ranges.

Their waves come weeks apart, so the mean and the median of each day both peak at under half of a
typical wave's height. The line is instead the epidemic with each assumption in the middle of its range.
"""

from model.scenario import Scenario
from model.scenario.following import middle_of
from model.scenario.futures import matters

_RUNS = 4  # Enough that one which dies out by chance does not hide the wave


def has_futures(scenario: Scenario) -> bool:
    """Whether a scenario's runs differ in an assumption that anything depends on."""
    ranges = scenario.intervals.items()
    return any(low < high and matters(scenario, name) for name, (low, high) in ranges)


def central_scenario(scenario: Scenario) -> Scenario | None:
    """A few runs with each range closed on its middle, or None if the scenario has no futures."""
    if not has_futures(scenario):
        return None
    middles = {name: [middle_of(name, ends)] * 2 for name, ends in scenario.intervals.items()}
    return scenario.changed(ranges=middles, runs=_RUNS if scenario.mode == "stochastic" else 1)
