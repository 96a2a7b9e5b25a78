"""A run as JSON, the same from the command line and the HTTP API."""

from datetime import date
from typing import Any, NamedTuple

from model.numerics.estimate import Estimate, estimates
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import NATION, PeakDays, PeakKind
from model.version import MODEL_VERSION
from service.presentation.capacity import chances_over, pressures
from service.presentation.links import Link, write_link
from service.presentation.measures import MEASURES, currency_of, is_known, units_of
from service.presentation.overflow import overflow_in_words, overflow_of
from service.presentation.peaks import national_peak_days
from service.presentation.refits import fit_as_json
from service.presentation.run import Run
from service.presentation.sentences import antivirals_in_words, ranges_in_words, stockpile_of
from service.presentation.warnings import as_json

_DATES: dict[str, PeakKind] = {"peak": "peak", "second_peak": "second_peak"}


def _dates(run: Run, days: PeakDays | None) -> dict[str, str] | None:
    if days is None:
        return None
    return dict(
        zip(("date", "low", "high"), (str(run.scenario.date_of(day)) for day in days), strict=True)
    )


def _capacity(run: Run, beds: str) -> list[dict[str, Any]]:
    return [
        each._asdict()
        | {
            "first_day_over": each.first_day_over and str(each.first_day_over),
            "days_over": each.days_over._asdict(),
            "chance_over_under_plan": chance,
        }
        for each, chance in zip(pressures(run, beds), chances_over(run, beds), strict=True)
    ]


def _plain(found: NamedTuple) -> dict[str, Any]:
    return {
        name: str(value) if isinstance(value, date) else value
        for name, value in found._asdict().items()
    }


def _overflow(run: Run) -> dict[str, Any]:
    found = {beds or "any": overflow_of(run, beds) for beds in (None, *BEDS)}
    return {"text": overflow_in_words(run)} | {
        beds: _plain(each) if each else None for beds, each in found.items()
    }


def _antivirals(run: Run) -> dict[str, Any] | None:
    found = stockpile_of(run)
    return _plain(found) | {"text": antivirals_in_words(run)} if found else None


def figures_of(run: Run, measure: str) -> list[dict[str, float | None]]:
    """A measure's mean, low and high in the nation and then each region. Money is in whole units.

    An unknown figure keeps its shape, with None for each part, so that a reader of parts finds them.
    """
    figures = estimates(getattr(run.result.outcomes, MEASURES[measure].field))
    if not is_known(measure, run.scenario, run.pack.country):
        return [dict.fromkeys(Estimate._fields) for _ in figures]
    if MEASURES[measure].unit == "money":
        figures = [Estimate(*map(round, each)) for each in figures]
    return [each._asdict() for each in figures]


def answer(run: Run) -> dict[str, Any]:
    """A run's figures, dates, warnings and link, as `run --json` and the HTTP API give them."""
    columns = [figures_of(run, measure) for measure in MEASURES]
    places = [dict(zip(MEASURES, figures, strict=True)) for figures in zip(*columns, strict=True)]
    history = run.pack.country.histories.get(run.scenario.baseline)
    return {
        "scenario": run.scenario.as_json(),
        "link": write_link(Link(run.scenario)),
        "fit": fit_as_json(history) if history else None,
        "summary": places[NATION],
        "dates": {
            name: _dates(run, national_peak_days(run, kind)) for name, kind in _DATES.items()
        },
        "regions": dict(zip(run.pack.country.codes, places[1:], strict=True)),
        "capacity": {beds: _capacity(run, beds) for beds in BEDS},
        "overflow": _overflow(run),
        "antivirals": _antivirals(run),
        "currency": currency_of(run.pack.country),
        "units": units_of(run.pack.country),
        "ranges_show": ranges_in_words(run),
        "warnings": as_json(run.warnings),
        "notes": run.notes,
        "versions": {"model": MODEL_VERSION, "pack": run.pack.version},
    }
