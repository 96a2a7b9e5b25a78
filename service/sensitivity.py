"""How far an outcome moves with each uncertain assumption, one at a time."""

from typing import Any, NamedTuple

from model.baselines import is_fit
from model.estimate import Estimate, estimate
from model.scenario import STUDY_ONLY, STUDY_REPORTING, Scenario
from service.core import Service
from service.jobs import Ticket
from service.measures import MEASURES
from service.words import percent

_RUNS = 12


class Swing(NamedTuple):
    assumption: str
    settings: tuple[str, str]
    outcomes: tuple[float, float]


class Sensitivity(NamedTuple):
    central: Estimate
    swings: list[Swing]  # The widest first
    spread: str = "Chance alone"  # What the central range shows


def _ends(scenario: Scenario) -> dict[str, tuple[str, Any, Any]]:
    # The paper saw π between 4% and 6%. Other testing levels are taken to be as uncertain.
    rates = [min(1, round(scenario.reporting * end / STUDY_REPORTING, 6)) for end in (0.04, 0.06)]
    ends: dict[str, tuple[str, Any, Any]] = {
        "Share with symptoms": ("symptomatic", "low", "high"),
        "Risk of death": ("fatality", "low", "high"),
        "Risk per contact": ("transmission", 0.051, 0.062),
        "Contacts kept while ill": ("symptomatic_contact", 0.25, 0.75),
        "Cases that testing finds": ("reporting", rates[0], rates[1]),
    }
    fixed = () if scenario.baseline == "study" else STUDY_ONLY
    return {title: end for title, end in ends.items() if end[0] not in fixed}


def sensitivity(
    service: Service, scenario: Scenario, measure: str, ticket: Ticket | None = None
) -> Sensitivity:
    field = MEASURES[measure].field
    central = estimate(getattr(service.run(scenario, (), ticket).result.outcomes, field)[:, 0])
    few = scenario.changed(runs=min(scenario.runs, _RUNS))
    ends = _ends(scenario)
    variants = [few.changed(**{name: value}) for name, *values in ends.values() for value in values]
    own, *means = (
        float(getattr(outcomes, field).mean())
        for outcomes in service.many_outcomes([few, *variants], ticket)
    )
    # Each is paired with the same few runs of the scenario itself, so no change shows as none.
    moved = [central.mean + mean - own for mean in means]
    swings = []
    for row, (assumption, (_, *values)) in enumerate(ends.items()):
        low, high = (value if isinstance(value, str) else percent(value) for value in values)
        swings.append(Swing(assumption, (low, high), (moved[2 * row], moved[2 * row + 1])))
    swings.sort(key=lambda swing: -abs(swing.outcomes[1] - swing.outcomes[0]))
    return Sensitivity(
        central, swings, "Chance and the fit" if is_fit(scenario.baseline) else "Chance alone"
    )
