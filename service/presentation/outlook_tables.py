"""The whole's forecasts and beds as small tables, which are quicker to read than their sentences."""

from datetime import date

import numpy as np

from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Ahead, Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN
from service.presentation import outlook_words as words
from service.presentation.rounding import outward
from service.presentation.table import Table
from service.presentation.words import count


def each_measure(outlook: Outlook) -> list[Ahead]:
    """Each measure's forecast at its own level, the main one first."""
    first_of_each = {each.series.measure: each for each in reversed(outlook.forecasts)}
    return [each for each in outlook.forecasts if first_of_each[each.series.measure] is each]


def forecasts_table(outlook: Outlook) -> tuple[Table, list[str]]:
    """Each measure's last week and fourth week ahead, and sentences for what the table cannot hold.

    Those are the measures that have no forecast, or whose whole is not that of the headline.
    """
    main, rows, rest = outlook.main, [], []
    last, end = main.complete.last, main.forecast.week_ends[-1]
    for ahead in each_measure(outlook):
        series = ahead.series
        if words.why_no_forecast(ahead, -1) or (
            series.places.names[-1] != main.series.places.names[-1]
        ):
            rest.append(words.forecast_sentence(outlook, ahead))
            continue
        middle, low, high = ahead.forecast.quantiles[-1, -1, [MEDIAN, LOW, HIGH]].tolist()
        name = words.capitalised(words.noun_of(outlook, series))
        week = words.last_week_number(ahead, series.places.areas) or "unknown"
        rows.append(
            (
                f"Mean {name.lower()}" if series.measure in OCCUPANCY else name,
                week + _unless(last, ahead.complete.last),
                count(middle, 2) + _unless(end, ahead.forecast.week_ends[-1]),
                " to ".join(map(count, outward(low, high))),
            )
        )
    header = "In the week to", f"{last.day} {last:%b}", f"{end.day} {end:%b}, forecast", "90% range"
    return Table(header, rows), rest


def _unless(usual: date, own: date) -> str:
    return "" if own == usual else f" ({own.day} {own:%b})"


def beds_table(outlook: Outlook) -> tuple[Table, list[str]]:
    """The whole's beds of each kind, and sentences on where they may run out or why none are shown."""
    rows, rest = [], []
    for beds, at in outlook.beds_for(-1):
        rest += words.at_risk_sentences(beds)
        if np.isfinite(capacity := beds.capacity[at]):
            now, chance = beds.now[at], beds.chance_over[at]
            rows.append(
                (
                    f"{capacity:,.0f} {words.BED_NOUNS[beds.kind]}{words.where_in(beds.places, at)}",
                    words.share_filled(beds, at) if np.isfinite(now) else "unknown",
                    words.chance_words(chance) if np.isfinite(chance) else "unknown",
                )
            )
    header = "Beds", "Filled by\nthe disease", "Chance of too few\nwithin four weeks"
    return Table(header, rows), rest if rows else words.beds_sentences(outlook)
