"""Others' past forecasts, to set ours against: a hub's rounds, and a table of daily forecasts."""

import gzip
import zlib
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from data.formats.tables import Table, read_table, table_of
from model.errors import InputError
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.hub_backtest import BASELINE, Round
from model.outlook.quantiles import QUANTILES, WEEKS_AHEAD
from model.population.country import Country

_QUANTILE_COLUMNS = [f"q{level:g}" for level in QUANTILES]
_MOST_BYTES, _MOST_WEEKS = 200_000_000, 20 * 53
_LOCATION = "a location in locations.csv"


def _find(folder: Path, name: str) -> Path | None:
    paths = folder / f"{name}.csv", folder / f"{name}.csv.gz"
    return next(filter(Path.is_file, paths), None)


def _table(folder: Path, name: str, *columns: str) -> Table:
    if (path := _find(folder, name)) is None:
        raise InputError(f"{folder} has no {name}.csv or {name}.csv.gz")
    if path.suffix == ".csv":
        return read_table(path, columns)
    try:
        with gzip.open(path, "rt", encoding="utf-8-sig") as file:
            text = file.read(_MOST_BYTES + 1)
    except (OSError, EOFError, UnicodeError, zlib.error):
        raise InputError(f"{path.name} is not UTF-8 text packed with gzip") from None
    if len(text) > _MOST_BYTES:
        raise InputError(f"{path.name} unpacks to over {_MOST_BYTES // 10**6} MB")
    return table_of(text, path.name, columns)


def _values(table: Table, places: list[str], *dates: str) -> "pd.Series[float]":
    """A table's `value`, indexed by its `dates` and then by the position of its location."""
    keys: list[Sequence[object]] = [
        *map(table.dates, dates),
        table.positions("location", places, _LOCATION),
    ]
    table.refuse_repeats(*keys, what="date and location")
    return pd.Series(table.numbers("value", np.nan, signed=True, counts=True), index=keys)


def _weeks(values: "pd.Series[float]", ends: list[date], places: int) -> Floats:
    wanted = pd.MultiIndex.from_product([ends, range(places)])
    return np.asarray(values.reindex(wanted).to_numpy(float).reshape(len(ends), places))


def _forecasts(table: Table, places: list[str], rounds: list[date]) -> Floats:
    """[round, horizon, area, quantile]"""
    keys = (
        table.dates("reference_date"),
        table.numbers("horizon", signed=True),
        table.positions("location", places, _LOCATION),
    )
    table.refuse_repeats(*keys, what="date, horizon and location")
    given = pd.DataFrame(
        {name: table.numbers(name) for name in _QUANTILE_COLUMNS}, index=list(keys)
    )
    wanted = pd.MultiIndex.from_product([rounds, np.arange(float(WEEKS_AHEAD)), range(len(places))])
    shape = len(rounds), WEEKS_AHEAD, len(places), len(QUANTILES)
    return np.asarray(given.reindex(wanted).to_numpy(float).reshape(shape))


def read_hub(folder: Path) -> list[Round]:
    """The rounds in a folder of a hub's tables, which docs/forecasts.md describes."""
    locations = _table(folder, "locations", "location", "population")
    places = locations.text("location")
    locations.refuse_repeats(places, what="location")
    population = with_whole(np.array(locations.numbers("population", counts=True)))
    counted = "date", "location", "value"
    truth = _values(_table(folder, "truth", *counted), places, "date")
    table = _table(folder, "as_first_published", "reference_date", *counted)
    published = _values(table, places, "reference_date", "date")
    days = sorted(published.index.unique(0))
    forecast_columns = "reference_date", "location", "horizon", *_QUANTILE_COLUMNS
    forecasts = {
        name: _forecasts(_table(folder, name, *forecast_columns), places, days)
        for name in ("ensemble", BASELINE)
        if name == BASELINE or _find(folder, name)
    }
    rounds = []
    for row, day in enumerate(days):
        then = published.loc[day]
        weeks = min((day - min(then.index.unique(0))).days // 7, _MOST_WEEKS)
        if weeks < 1 or any((day - end).days % 7 for end in then.index.unique(0)):
            raise InputError(
                f"{table.name}: the round of {day} needs counts from whole weeks before it"
            )
        # A row dated on or after the reference date is never asked for.
        ends = [day - timedelta(weeks=back) for back in range(weeks, 0, -1)]
        daily = np.repeat(with_whole(_weeks(then, ends, len(places))) / 7, 7, axis=0)
        counts = AreaCounts("admissions", ends[0] - timedelta(6), daily, population, is_weekly=True)
        targets = [day + timedelta(weeks=ahead) for ahead in range(WEEKS_AHEAD)]
        theirs = {name: each[row] for name, each in forecasts.items()}
        rounds.append(Round(day, counts, _weeks(truth, targets, len(places)), theirs))
    return rounds


def read_daily_forecasts(path: Path, country: Country) -> dict[date, Floats]:
    """By the date on which they were made: median admissions [day after it, health region]."""
    table = read_table(path, ("geography", "creation_date", "value_date", "q0.5"))
    places = table.positions("geography", country.health_region_names, "a health region")
    made, days = table.dates("creation_date"), table.dates("value_date")
    table.refuse_repeats(places, made, days, what="place and dates")
    shape = 7 * WEEKS_AHEAD, len(country.health_region_names)
    found = {day: np.full(shape, np.nan) for day in sorted(set(made))}
    for place, origin, day, value in zip(places, made, days, table.numbers("q0.5"), strict=True):
        if 1 <= (ahead := (day - origin).days) <= shape[0]:
            found[origin][ahead - 1, place] = value
    return found
