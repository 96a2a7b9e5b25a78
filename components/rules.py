"""The model's rules about baselines and presets, as data for `assets/baselines.js` to apply.

The script looks a rule up and adds days, so an edit needs no round trip and no rule of its own.
"""

from datetime import date
from typing import Any

from data.packs.fit_files import FITTED_FILE
from data.packs.pack import BUILT_IN, Pack
from model.age_bands import AGE_BANDS
from model.health.pathogens import PATHOGENS
from model.population.baseline_names import name_of_fit
from model.population.contacts import SHIELDED_FROM
from model.regional.inputs.baselines import baseline_of
from model.scenario import MAX_DAYS, Scenario, read_scenario
from model.scenario.baseline_rules import (
    DATED_PARTS,
    DAYS_BETWEEN_PHASES,
    DAYS_PAST_HISTORY,
    FIXED_FIELDS,
    NEUTRAL_VALUES,
    OUTBREAK_DAYS,
    OUTBREAK_HOSPITALS,
    OWN_FITS,
    RANGE_REPLACES,
    RANGED_FIELDS,
    REINFECTION_SEVERITY,
    SHIPPED,
    UNPLANNED,
)
from model.scenario.futures import UNCERTAIN, default_spreads
from model.scenario.levers.declaration import UNTAGGED, Lever
from model.scenario.outbreak import DAYS_TO_PROTECT
from model.scenario.presets import (
    ALL_PRESETS,
    IMPORTS_TO_STOP,
    READY_POLICIES,
    presets_start,
    undated_fields,
)
from model.scenario.ranges import BOUNDS
from model.scenario.supplies import residents_of
from service.presentation.comparison import default_name
from service.presentation.opening import WITHOUT_FACTORS
from service.presentation.words import BASELINES

DATE_RANGE = ("1900-01-01", "2199-12-31")  # What a date field takes
_FIT_START, _FIT_END = date(2021, 1, 1), date(2021, 6, 1)  # Any will do: only offsets are sent.


def _kind(kind: str) -> dict[str, Any]:
    """One kind of baseline, read off an example of it.

    A date is [origin, days after it]. An origin is a calendar date, or the name of one that the
    scenario holds: "outbreakStart", "fitStart" or "fitEnd".
    """
    example = Scenario(
        baseline=name_of_fit(_FIT_START, _FIT_END, "0" * 24) if kind == OWN_FITS else kind
    )
    first = last = str(example.start), example.start
    if example.outbreak:
        first = last = "outbreakStart", example.outbreak.start
    elif kind == OWN_FITS:
        first, last = ("fitStart", _FIT_START), ("fitEnd", _FIT_END)

    def counted_from(origin: tuple[str, date], when: date) -> tuple[str, int]:
        return origin[0], (when - origin[1]).days

    brings = (
        {
            "outbreak": example.as_json()["outbreak"] | {"imports": IMPORTS_TO_STOP},
            "days": OUTBREAK_DAYS,
        }
        if example.outbreak
        else {}
    )
    return {
        "start": counted_from(first, example.start),
        "historyEnd": counted_from(last, example.history_end),
        "presetsStart": counted_from(last, presets_start(example)),
        "presets": {name: undated_fields(name, example.baseline) for name in ALL_PRESETS},
        "shipped": kind in SHIPPED,
        "fixed": FIXED_FIELDS[kind],
        "brings": brings,
        "offeredFirst": list(READY_POLICIES) if example.outbreak else [],
        "ranged": RANGED_FIELDS[kind],
        "spreads": default_spreads(example),
        "endsInLockdown": baseline_of(example).ends_in_lockdown,
        "unplanned": UNPLANNED[kind],
        "daysBetweenPhases": DAYS_BETWEEN_PHASES[kind],
        "reportingAsFitted": example.reporting if example.keeps_fitted_reporting else None,
    }


def supplies_for(pack: Pack) -> dict[str, Any]:
    """A pack's people by age band, their supplies and whether it has a fit, under the pack's name."""
    residents = residents_of(pack.country)
    supplies = {
        "people": dict(zip(map(str, AGE_BANDS[4]), residents.by_age, strict=True)),
        "dailyDoses": residents.daily_doses,
        "courses": residents.courses,
        "hasFit": pack.own_or_built_in(FITTED_FILE) is not None,
    }
    return {pack.name: supplies}


def _range_constants() -> dict[str, Any]:
    return {
        "uncertain": {
            name: {
                "replaces": RANGE_REPLACES.get(name, ()),
                "isShare": each.is_share,
                "bounds": BOUNDS[name],
            }
            for name, each in UNCERTAIN.items()
        },
        "diseaseSpreads": {
            name: default_spreads(read_scenario({"outbreak": {"disease": {"preset": name}}}))
            for name in PATHOGENS
        },
    }


def rule_constants() -> dict[str, Any]:
    """What the scripts need to know of each kind of baseline, the presets, and a scenario's limits."""
    return {
        **_range_constants(),
        "outbreakHospitals": OUTBREAK_HOSPITALS.model_dump(),
        "reinfectionSeverity": REINFECTION_SEVERITY,
        "olderFrom": SHIELDED_FROM,
        "daysToProtect": DAYS_TO_PROTECT,
        "baselines": BASELINES,
        "baselineKinds": {kind: _kind(kind) for kind in FIXED_FIELDS},
        "ownFits": OWN_FITS,
        "fittedPack": BUILT_IN.name,
        "baselineWithoutFactors": WITHOUT_FACTORS,
        "leverTags": [
            {"field": lever.field, **tag._asdict()}
            for lever in sorted(Lever.declared.values(), key=lambda lever: lever.stage)
            for tag in lever.tags
        ],
        "untagged": UNTAGGED,
        "datedParts": DATED_PARTS,
        "neutralValues": NEUTRAL_VALUES,
        "daysPastHistory": DAYS_PAST_HISTORY,
        "mostDays": MAX_DAYS,
        "dateRange": DATE_RANGE,
        "presetTitles": {name: preset.title for name, preset in ALL_PRESETS.items()},
        "ownPolicy": default_name(Scenario(plan=())),
    }
