"""Each worker's memory of where recent runs stood before any plan began."""

from threading import Lock

from model.population.country import Country
from model.regional.engine.simulation import Checkpoints
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.schedule import shared_days
from model.regional.outputs.areas import recorded_regions
from model.regional.outputs.result import Focus
from model.scenario import Scenario
from model.scenario.presets import POLICY_FIELDS
from service.execution.cache import cache_key

_MOST_BYTES = 80_000_000
_recent: dict[str, Checkpoints] = {}
_lock = Lock()


def of(scenario: Scenario, country: Country, focus: Focus) -> Checkpoints | None:
    """This worker's checkpoints for the scenario's history, or None if they would be too large."""
    days, regions = shared_days(scenario), recorded_regions(focus)
    recorded = len(country.codes) * (3 + scenario.age_bands / 4) + 5 * scenario.age_bands * (
        1 + len(regions)
    )
    if 4 * days * recorded * scenario.distinct_runs > _MOST_BYTES / 2:
        return None
    no_effect = {*POLICY_FIELDS, "runs", "days", "life_shortening", "measures", "economy"}
    if not scenario.hospitals:  # Otherwise beds may change the risk of death.
        no_effect.add("capacity")
    assumptions = scenario.model_dump(mode="json", exclude=no_effect)
    reporting = (
        baseline_of(scenario).past_reporting(country, 1).tolist()
    )  # It may be the plan's own.
    key = cache_key(assumptions, reporting, days, country.version, regions)
    with _lock:
        checkpoints = _recent.pop(key, {})
        while _recent and _size() > _MOST_BYTES / 2:
            del _recent[next(iter(_recent))]
        _recent[key] = checkpoints
    return checkpoints


def _size() -> int:
    return sum(saved.nbytes for each in _recent.values() for saved in list(each.values()))
