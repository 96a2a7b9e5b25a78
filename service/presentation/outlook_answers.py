"""The outlook as JSON, and its forecasts as a table in the format that forecast hubs accept."""

import csv
import io
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.beds import Beds
from model.outlook.outlook import Ahead, Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN, QUANTILES
from model.outlook.series import Series
from service.presentation import outlook_words as words
from service.presentation.outlook_tables import each_measure
from service.presentation.outlook_warnings import outlook_warnings
from service.presentation.table import Table, defused

HUB_COLUMNS = (
    *("reference_date", "target", "horizon", "target_end_date", "location"),
    *("output_type", "output_type_id", "value"),
)
TARGETS = {
    "cases": "wk inc case",
    "admissions": "wk inc hosp",
    "icu_admissions": "wk inc icu",
    "deaths": "wk inc death",
    "in_hospital": "wk mean in hosp",
    "in_icu": "wk mean in icu",
}
UNNAMED = "value"


def measure_of(outlook: Outlook, series: Series) -> str:
    """A series' measure as answers name it, which is "value" if the file does not say."""
    return UNNAMED if outlook.observations.is_unnamed else series.measure


def _numbers(values: Floats, digits: int) -> Any:
    """Rounded numbers as lists, with None for those that are unknown."""
    rounded = np.round(np.asarray(values, float), digits) + 0.0
    return np.where(np.isfinite(rounded), rounded, None).tolist()  # type: ignore[call-overload]


def _weeks(ends: Sequence[date], quantiles: Floats) -> list[dict[str, Any]] | None:
    if np.isnan(quantiles).any():
        return None
    rows = zip(ends, _numbers(quantiles[:, [MEDIAN, LOW, HIGH]], 1), strict=True)
    return [
        {"week_ending": end.isoformat(), "median": median, "low": low, "high": high}
        for end, (median, low, high) in rows
    ]


def _by_place(series_codes: Sequence[str], places: list[dict[str, Any]]) -> dict[str, Any]:
    whole = {"code": series_codes[-1] or None} | places[-1]
    return {"whole": whole, "areas": dict(zip(series_codes[:-1], places[:-1], strict=True))}


def _forecast_by_place(ahead: Ahead) -> list[dict[str, Any]]:
    found, last_week = ahead.forecast, _numbers(ahead.last_week, 1)
    return [
        {
            "name": name,
            "last_week": last_week[place],
            "forecast": _weeks(found.week_ends, found.quantiles[:, place]),
            "no_forecast": words.why_no_forecast(ahead, place),
        }
        for place, name in enumerate(ahead.series.places.names)
    ]


def _main_by_place(outlook: Outlook) -> list[dict[str, Any]]:
    found, series = outlook.reproduction, outlook.main.series
    dates = [(found.first + timedelta(day)).isoformat() for day in range(len(found.r.mean))]
    r, people = np.round(np.array(found.r, float), 3), series.places.population
    places = _forecast_by_place(outlook.main)
    for at, place in enumerate(places):
        days, known = found.doubling_days[at], np.isfinite(r[:, :, at]).all(axis=0)
        rows = zip(np.flatnonzero(known).tolist(), r[:, known, at].T.tolist(), strict=True)
        growth = _numbers(np.array([each[at] for each in found.growth]), 4)
        serving = outlook.beds_for(at)
        place |= {
            "population": None if people is None else round(people[at]),
            "chance_growing": _numbers(found.chance_growing[at], 3),
            "doubling_days": round(days, 1) if days and days > 0 else None,
            "halving_days": round(-days, 1) if days and days < 0 else None,
            "growth": dict(zip(found.growth._fields, growth, strict=True)),
            "no_r": words.why_no_r(outlook, at),
            "beds_in": serving[0][0].places.names[serving[0][1]] if serving else None,
            "r": [
                {"date": dates[day], "mean": mean, "low": low, "high": high}
                for day, (mean, low, high) in rows
            ],
            "counts": _numbers(series.counts.daily[:, at], 2),
            "trend": {
                name: _numbers(each[:, at], 2) for name, each in found.trend._asdict().items()
            },
        }
    return places


def _about(outlook: Outlook, ahead: Ahead) -> dict[str, Any]:
    series = ahead.series
    return {
        "measure": measure_of(outlook, series),
        "level": series.places.level,
        "first_date": series.counts.first.isoformat(),
        "last_date": series.counts.last.isoformat(),
        "weekly": series.counts.is_weekly,
        "incomplete_days": ahead.incomplete_days,
    }


def _record(outlook: Outlook, ahead: Ahead) -> dict[str, Any] | None:
    if (record := ahead.forecast.record) is None:
        return None
    found: dict[str, Any] = {"text": words.record_sentence(outlook, ahead), "dates": record.origins}
    for name, places in ("whole", slice(-1, None)), ("typical_area", slice(-1)):
        errors = words.past_errors(ahead, places)
        found[name] = errors and {
            "log_error": _numbers(np.array(errors.typical), 3),
            "no_change_log_error": _numbers(np.array(errors.no_change), 3),
            "covered": _numbers(np.array(errors.covered), 3),
        }
    return found


def _capacity(beds: Beds) -> dict[str, Any]:
    capacity, now, over = _numbers(beds.capacity, 0), _numbers(beds.now, 1), beds.chance_over
    places = [
        {
            "name": name,
            "beds": capacity[at],
            "patients": now[at],
            "forecast": _weeks(beds.week_ends, beds.quantiles[:, at]),
            "chance_over": _numbers(over[at], 2),
        }
        for at, name in enumerate(beds.places.names)
    ]
    about = {"date": beds.patients.last.isoformat(), "from_admissions": beds.from_admissions}
    return about | _by_place(beds.places.codes, places)


def summary_of(outlook: Outlook) -> list[str]:
    """The sentences that follow the headline: R, each measure's forecast, its record, and beds."""
    main, *others = each_measure(outlook)
    has_forecast = None in main.forecast.withheld
    return [
        words.r_sentence(outlook),
        words.forecast_sentence(outlook, main),
        *([words.record_sentence(outlook, main)] if has_forecast else []),
        *(words.forecast_sentence(outlook, each) for each in others),
        *words.beds_sentences(outlook),
    ]


def outlook_answer(outlook: Outlook) -> dict[str, Any]:
    """The whole outlook as JSON, as `outlook --json` and the HTTP API give it."""
    observations = outlook.observations
    return {
        "headline": words.headline(outlook),
        "summary": summary_of(outlook),
        "warnings": [each._asdict() for each in outlook_warnings(outlook)],
        "simulated": observations.is_simulated,
        "as_of": observations.as_of and observations.as_of.isoformat(),
        "disease": outlook.disease.model_dump(mode="json", exclude_none=True),
        **_about(outlook, outlook.main),
        "r_date": outlook.reproduction.latest.isoformat(),
        "watch_list": [
            {"code": each.code, "name": each.name, "reason": each.reason}
            for each in words.watch_lines(outlook)
        ],
        **_by_place(outlook.main.series.places.codes, _main_by_place(outlook)),
        "forecasts": [
            _about(outlook, each)
            | {"leads": list(each.leads), "track_record": _record(outlook, each)}
            | _by_place(each.series.places.codes, _forecast_by_place(each))
            for each in outlook.forecasts
        ],
        "capacity": {beds.kind: _capacity(beds) for beds in outlook.beds},
    }


def _hub_rows(outlook: Outlook, main_target: str | None) -> Iterator[list[Any]]:
    levels, written = QUANTILES.round(3).tolist(), set()
    for ahead in outlook.forecasts:
        series, found = ahead.series, ahead.forecast
        target = TARGETS.get(measure_of(outlook, series), f"wk inc {UNNAMED}")
        if main_target and series.measure == outlook.main.series.measure:
            target = main_target
        reference = found.week_ends[0].isoformat()
        for place, code in enumerate(series.places.codes):
            # A hub refuses a place that it does not know, so a sum with no name is left out.
            location = code or ("" if series.places.areas else "total")
            if found.withheld[place] or not location or (target, location) in written:
                continue
            written.add((target, location))
            for horizon, values in enumerate(found.quantiles[:, place].round(3).tolist()):
                row = [reference, target, horizon, found.week_ends[horizon].isoformat(), location]
                for level, value in zip(levels, values, strict=True):
                    yield [*row, "quantile", level, value]


def hub_table(outlook: Outlook, target: str | None = None) -> Table:
    """Every forecast's quantiles in the hubverse format. `target` renames the main measure's."""
    return Table(HUB_COLUMNS, list(_hub_rows(outlook, target)))


def hub_csv(outlook: Outlook, target: str | None = None) -> bytes:
    """`hub_table` as UTF-8 with no byte-order mark, in which no text can be run as a formula."""
    table, text = hub_table(outlook, target), io.StringIO()
    rows = (
        [reference, defused(name), horizon, end, defused(location), *figures]
        for reference, name, horizon, end, location, *figures in table.rows
    )
    csv.writer(text, lineterminator="\n").writerows([table.header, *rows])
    return text.getvalue().encode()
