"""How much a scenario asks of the workers, and the most that a server takes on."""

import math

from model.errors import InputError
from model.population.country import Country
from model.regional.inputs.baselines import baseline_of
from model.scenario import Scenario
from model.scenario.plan import areas_named

# Dask runs the highest priority first.
INTERACTIVE, LARGE, BEHIND_SLIDERS = 0, -5, -10
_LARGE_WORK = 150e6  # Some five times the default scenario's
_MOST_CONTACT_FIGURES = 30e6  # A worker holds every change of the rules at once.
_MOST_AREAS_NAMED = 60_000


def work_of(scenario: Scenario, country: Country) -> int:
    """A scenario's size: runs × days × regions × age bands × steps a day."""
    steps = baseline_of(scenario).steps_a_day_in(country)
    cells = len(country.codes) * scenario.age_bands
    return scenario.distinct_runs * scenario.days * cells * steps


def priority_of(scenario: Scenario, country: Country) -> int:
    """The Dask priority of the scenario's runs: a large one waits behind interactive ones."""
    return LARGE if work_of(scenario, country) > _LARGE_WORK else INTERACTIVE


def refuse_too_much(scenario: Scenario, country: Country, most_work: float) -> None:
    """Raise `InputError` if the scenario's size or its plan is more than this server takes on."""
    if math.isinf(most_work):
        return
    if (work := work_of(scenario, country)) > most_work:
        raise InputError(
            f"this is {work / most_work:.1f} times the work that this server takes on at once."
            " Ask for fewer runs or days",
            "runs",
        )
    changes = sum(len(phase.change_days) for phase in scenario.plan)
    most_changes = int(_MOST_CONTACT_FIGURES / (scenario.age_bands**2 * len(country.codes)))
    if min(changes, scenario.days) > most_changes:
        raise InputError(
            f"with these regions, the rules can change on {most_changes} days at most", "plan"
        )
    named = sum(len(names) for phase in scenario.plan for names in areas_named(phase).values())
    if named > _MOST_AREAS_NAMED:
        raise InputError(f"its phases name more than {_MOST_AREAS_NAMED:,} areas in all", "plan")
