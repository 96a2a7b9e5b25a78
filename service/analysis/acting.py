"""From an outlook to a scenario: the counts behind it, their fit, and a plan from their last day."""

from collections.abc import Mapping
from datetime import date
from functools import lru_cache

import numpy as np

from data.packs.evidence import evidence_of
from data.packs.pack import Pack
from model.calendar import spoken
from model.errors import InputError
from model.outlook.observations import ByLevel
from model.population.history import History
from model.refit.period import natural_dates
from model.regional.inputs.baselines.fit_words import levels_of
from model.scenario import MAX_DAYS, Scenario, read_scenario
from model.scenario.premises import Lockdown, Premises
from model.scenario.presets import on_baseline
from service.analysis.outlook import simulated_counts
from service.analysis.own_data import fit_key, reading_of
from service.analysis.refits import fit_counts
from service.core import Service
from service.execution.background import BackgroundJob
from service.stores.storage import unless_deleted

EXAMPLE = "example"  # In place of an upload's id
_DAYS_AHEAD = 120
_SLIDER_STEP = 0.05


def counts_of(service: Service, owner: str, source: str, pack: Pack) -> Mapping[str, ByLevel]:
    """Each measure of the example, or of an upload. Raises `Missing` unless `owner` may see it."""
    if source == EXAMPLE:
        return _example(service, pack)
    upload, file, _ = service.uploads.visible(owner, source)
    with unless_deleted("file"):
        reading = reading_of(upload, file, pack)
    if reading.questions:
        raise InputError(f"Answer this first: {reading.questions[0].text}")
    return {
        name: ByLevel(
            each.first,
            each.by_region,
            each.by_health_region,
            each.national,
            each.period.startswith("week") and not each.is_stock,
        )
        for name, each in reading.measures.items()
    }


@lru_cache(maxsize=2)
def _example(service: Service, pack: Pack) -> dict[str, ByLevel]:
    every, country = simulated_counts(service, pack).series, pack.country
    areas = {"region": len(country.codes), "health_region": len(country.health_region_names)}
    found = {}
    for whole in (each for each in every if each.places.level == "whole"):
        own = {s.places.level: s.counts.daily[:, :-1] for s in every if s.measure == whole.measure}
        days = len(whole.counts.daily)
        tables = {level: np.full((days, size), np.nan) for level, size in areas.items()} | own
        found[whole.measure] = ByLevel(
            whole.counts.first, tables["region"], tables["health_region"], whole.counts.daily[:, 0]
        )
    return found


def acting_key(owner: str, source: str) -> str:
    """The key of the background job that fits an outlook's counts for this owner."""
    return f"{fit_key(owner, source)}/outlook"


def start_acting(
    service: Service,
    owner: str,
    source: str,
    pack: Pack,
    end: date | None,
    premises: Premises,
    locked_since: date | None = None,
) -> BackgroundJob:
    """Start fitting the counts up to `end`. The job's result is the fit's name.

    Anyone with a link can read the fit, so its title does not name the file. `locked_since` is the
    first day of a lockdown that still holds.
    """
    counts = counts_of(service, owner, source, pack)
    if locked_since:
        last = min(end or date.max, natural_dates(counts)[1])
        if locked_since > last:
            raise InputError(f"The counts end on {spoken(last)}, so say what held on that day")
        lockdown = Lockdown.model_validate({"from": str(locked_since), "to": str(last)})
        premises = premises.model_copy(update={"lockdowns": (lockdown,)})
    evidence = evidence_of(counts, pack, None, end, premises)
    disease = premises.pathogen.title if premises.pathogen else "No disease named"
    title = "Simulated example" if source == EXAMPLE else disease

    def work(job: BackgroundJob) -> str:
        return service.fits.add(fit_counts(job, pack, evidence, title), owner)

    return service.background_jobs.start(acting_key(owner, source), work)


def halfway_to_lockdown(history: History) -> float:
    """The level of distancing that is halfway from the fit's last week to a lockdown."""
    return round(_SLIDER_STEP * round(levels_of(history).distancing / 2 / _SLIDER_STEP), 2)


def acting_scenario(service: Service, baseline: str) -> Scenario:
    """A scenario on that fit, whose one phase cuts contacts from the last day of the counts."""
    fit = service.fits.file(service.packs.default, baseline)
    history = fit.history_on(service.packs.get(fit.pack).country)
    moved = on_baseline(read_scenario({"pack": fit.pack, "plan": []}), baseline)
    plan = [{"from": str(fit.end), "distancing": halfway_to_lockdown(history)}]
    days = min(moved.day_of(fit.end) + _DAYS_AHEAD, MAX_DAYS)
    return read_scenario(moved.as_json() | {"plan": plan, "days": days})
