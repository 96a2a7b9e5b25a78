"""One place's charts: its counts and their forecast, its R, and its patients against beds.

A forecast is a box for each week, where Explore's scenarios are smooth ribbons. On an axis of daily
counts a box stands at its week's daily average, and gives the week's total beside that.
"""

import math
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from components.outlook import marks
from components.theme import Figure, faded, titled
from model.numerics.arrays import Flags, Floats
from model.outlook.beds import Beds
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Outlook
from model.outlook.quantiles import HIGH, MEDIAN
from model.outlook.watch import fullness
from service.presentation import outlook_words as words
from service.presentation.outlook_changes import contrary_weeks, rests_on_cases
from service.presentation.palette import FORECAST, INK, SERIES
from service.presentation.words import count, short_date

_DAYS_SHOWN, _DAYS_SHOWN_IF_WEEKLY, _DAYS_OF_BEDS = 63, 182, 42
BEDS = {"in_hospital": "beds", "in_icu": "ICU beds"}


class Chart(NamedTuple):
    """A figure, under a title that states its finding and a subtitle that gives its unit."""

    title: str
    unit: str
    figure: Figure | None = None


def _saved_title(outlook: Outlook, title: str) -> str:
    """A chart's name, which a saved copy carries, and so must say if it is simulated."""
    return f"Simulated example. {title}" if outlook.observations.is_simulated else title


def r_range(low: float, high: float) -> str:
    """R's range, rounded outward as its sentence has it."""
    return f"{math.floor(100 * low) / 100:.2f} to {math.ceil(100 * high) / 100:.2f}"


def _where(outlook: Outlook, place: int) -> str:
    places = outlook.main.series.places
    return f" in {places.names[place]}" if places.areas or places.codes[place] else ""


def _is_filled_in(patients: Floats) -> Flags:
    """The days that lie on a straight line between counts of patients, and were not counted."""
    bend = np.diff(patients, 2, prepend=np.nan, append=np.nan)
    return np.asarray((np.abs(bend) < 1e-6) & (patients != patients.round()))


def forecast_chart(outlook: Outlook, place: int) -> Chart:
    """A place's counts and their trend, a line where they end, and four weeks of forecast."""
    ahead, counts = outlook.main, outlook.main.series.counts
    is_stock, noun = counts.measure in OCCUPANCY, words.noun_of(outlook, ahead.series)
    step, total = 7 if counts.is_weekly else 1, len(counts.daily)
    shown = _DAYS_SHOWN_IF_WEEKLY if counts.is_weekly else _DAYS_SHOWN
    days = np.arange(max(total - shown, 0), total)
    dates = [counts.first + timedelta(day) for day in days.tolist()]
    values = step * counts.daily[days, place]
    is_complete = days < total - ahead.incomplete_days
    trend = np.where(is_complete, step * outlook.reproduction.trend.mean[days, place], np.nan)
    # A week's count stands in its middle, as its forecast does.
    is_count = np.isfinite(values) & ((total - 1 - days) % step == step // 2)
    marked = np.flatnonzero(is_count & ~(is_stock & _is_filled_in(counts.daily[:, place])[days]))
    rows = {
        at: [
            ("Week to " if step > 1 else "") + short_date(dates[at] + timedelta(step // 2)),
            f"{values[at]:,.0f}" + ("" if is_complete[at] else " (incomplete)"),
            f"Trend: {marks.amount(trend[at])}" if np.isfinite(trend[at]) else "",
        ]
        for at in marked.tolist()
    }
    traces = []
    for name, chosen, symbol in ("Counts", True, "circle"), ("Incomplete", False, "circle-open"):
        if own := [at for at in rows if is_complete[at] == chosen]:
            hovers = ["<b>{}</b><br>Count: {}<br>{}".format(*rows[at]) for at in own]
            style = {"symbol": symbol} | ({} if chosen else {"size": 6, "color": INK})
            points = marks.points([dates[at] for at in own], values[own], hovers, **style)
            traces.append(points | {"name": name})
    traces.append(marks.line(dates, trend, INK, name="Trend"))
    edge, top = f"{counts.last} 12:00", {"yref": "paper", "yanchor": "bottom"}
    data = "Simulated data" if outlook.observations.is_simulated else "Data"
    labels = [
        marks.label(
            f"{data} end {counts.last.day} {counts.last:%b}", edge, 1, xanchor="right", **top
        )
    ]
    if len(known := np.flatnonzero(np.isfinite(trend))):
        beside = {"xanchor": "right", "yanchor": "bottom", "yshift": 8}
        labels.append(
            marks.label("<b>Trend</b>", str(dates[known[-1]]), trend[known[-1]], INK, **beside)
        )
    measure = words.capitalised(noun) + ("" if is_stock else " a week" if step > 1 else " a day")
    unit = f"{measure}. Points are counts" + (", hollow if incomplete." if len(traces) > 2 else ".")
    table, ends = list(rows.values())[::-1], ahead.forecast.week_ends
    if has_forecast := ahead.forecast.withheld[place] is None:
        weeks, spread = ahead.forecast.quantiles[:, place], 1 if is_stock else 7 // step
        traces += marks.boxes(ends, weeks, spread)
        labels += _forecast_labels(edge, weeks[-1], spread)
        each = "average" if is_stock else "daily average" if spread > 1 else "total"
        unit += f" Boxes are each week's {each}, with 50% and 90% ranges."
        if words.pace(outlook, place):
            unit += " The forecast allows for today's pace to slow."
        table = marks.forecast_rows(ends, weeks, "" if is_stock else ", whole week")[::-1] + table
    figure = marks.dated_figure(
        _saved_title(outlook, measure + _where(outlook, place)),
        traces,
        (dates[0], ends[-1] if has_forecast else counts.last),
        right=92 if has_forecast else 12,
        annotations=labels,
        shapes=[marks.rule(edge, is_upright=True)],
    )
    figure["layout"]["margin"]["t"] = 18
    figure["table"] = [["When", words.capitalised(noun), "90% range, or trend"], table]
    source = f"Wavebreak outlook, from {data.lower()} to {short_date(counts.last)}"
    figure = titled(figure, "", source=source)  # The page has its own place for the title.
    return Chart(words.forecast_sentence(outlook, ahead, place), unit, figure)


def _forecast_labels(edge: str, week: Floats, days: int) -> list[Figure]:
    text = f"<b>{count(week[MEDIAN], 2)}</b>"
    if days > 1:
        text = f"<b>{marks.amount(week[MEDIAN] / days, 2)} a day</b><br>{count(week[MEDIAN], 2)} a week"
    return [
        marks.label("<b>Forecast</b>", edge, 1, FORECAST, yref="paper", yanchor="bottom", xshift=3),
        marks.label(text, 1, week[MEDIAN] / days, FORECAST, xref="paper"),
    ]


def r_chart(outlook: Outlook, place: int) -> Chart:
    """A place's R by the day of infection, with its 90% range, against 1."""
    found, is_weekly = outlook.reproduction, outlook.main.series.counts.is_weekly
    shown = _DAYS_SHOWN_IF_WEEKLY if is_weekly else _DAYS_SHOWN
    bands = np.array([each[-shown:, place] for each in found.r])
    title = words.why_no_r(outlook, place)
    if not len(known := np.flatnonzero(np.isfinite(bands).all(axis=0))):
        return Chart(title or "No estimate of R.", "")
    every = [found.latest - timedelta(back) for back in range(bands.shape[1])][::-1]
    rows = [
        [short_date(every[at]), f"{bands[0, at]:.2f}", r_range(*bands[1:, at])]
        for at in known.tolist()
    ]
    dates, (mean, low, high) = [every[at] for at in known], bands[:, known]
    hovers = ["<b>{}</b><br>R: {}<br>90% range: {}".format(*row) for row in rows]
    traces = []
    # Each unbroken stretch is drawn alone, since Plotly would fill across a gap.
    for run in np.split(np.arange(len(known)), np.flatnonzero(np.diff(known) > 1) + 1):
        own, edge = [dates[at] for at in run], {"line": {"width": 0}}
        fill = {"fill": "tonexty", "fillcolor": faded(INK, 0.13)}
        hover = {"hoverinfo": "text", "hovertext": [hovers[at] for at in run]}
        traces += [
            marks.line(own, low[run], INK, **edge),
            marks.line(own, high[run], INK, **edge, **fill),
        ]
        traces.append(marks.line(own, mean[run], INK, name="R", **hover))
    labels, unit = [], "R by day of infection, with its 90% range."
    if title is None:
        pace = words.pace(outlook, place) or words.direction(found.chance_growing[place])
        title = f"R was about {mean[-1]:.2f} on {words.r_day(outlook)}: {pace}."
        if change := contrary_weeks(outlook).get(place):
            title += f" But the latest week was {change}."
        unit = f"By day of infection. 90% range on {dates[-1].day} {dates[-1]:%b}: {rows[-1][2]}."
        unit += f" {words.TESTING}" * rests_on_cases(outlook)
        labels.append(marks.label(f"<b>{mean[-1]:.2f}</b>", 1, mean[-1], INK, xref="paper"))
    extent = [min(low.min(), 0.9) - 0.05, max(min(high.max(), 2 * mean.max()), 1.1) + 0.05]
    figure = marks.dated_figure(
        _saved_title(outlook, f"R by day of infection{_where(outlook, place)}"),
        traces,
        (dates[0], found.latest),
        right=34,
        scale={"range": extent, "tickformat": ".1f", "nticks": 5},
        annotations=labels,
        shapes=[marks.rule(1, is_upright=False, dash="dot")],
    )
    figure["table"] = [["Day of infection", "R", "90% range"], rows[::-1]]
    return Chart(title, unit, figure)


def beds_chart(outlook: Outlook, place: int) -> Chart:
    """The patients in the hospitals that serve a place, against the kind of bed that is fullest."""
    serving = [
        (beds, at)
        for beds, at in outlook.beds_for(place)
        if np.isfinite(beds.capacity[at] + beds.now[at])
    ]
    if not serving:
        return Chart("", " ".join(words.beds_sentences(outlook, place)))
    measure = outlook.main.series.measure
    beds, at = max(serving, key=lambda e: (e[0].kind == measure, fullness(e[0])[e[1]]))
    capacity, name, noun = beds.capacity[at], beds.places.names[at], BEDS[beds.kind]
    share = beds.now[at] / capacity
    filled = "under 1%" if 0 < share < 0.005 else f"{'about ' * beds.from_admissions}{share:.0%}"
    unit = "Patients, estimated from admissions." if beds.from_admissions else "Patients."
    if np.isfinite(chance := beds.chance_over[at]):
        unit += f" Chance of filling every bed in four weeks: {words.chance_words(chance)}."
        unit += " Other patients would fill hospitals far sooner."
    saved = _saved_title(outlook, f"{words.capitalised(words.NOUNS[beds.kind])} in {name}")
    figure = _beds_figure(beds, at, saved)
    return Chart(f"{words.capitalised(name)}: the disease fills {filled} of {noun}.", unit, figure)


def _beds_figure(beds: Beds, at: int, title: str) -> Figure:
    patients, capacity = beds.patients.daily[-_DAYS_OF_BEDS:, at], beds.capacity[at]
    dates = [beds.patients.last - timedelta(back) for back in range(len(patients))][::-1]
    rows = [
        [short_date(d), marks.amount(each), ""] for d, each in zip(dates, patients, strict=True)
    ]
    hovers = [f"<b>{day}</b><br>Patients: {amount}" for day, amount, _ in rows]
    traces = [marks.line(dates, patients, INK, name="Patients", hoverinfo="text", hovertext=hovers)]
    weeks, end, highest = beds.quantiles[:, at], dates[-1], max(np.nanmax(patients), capacity)
    if np.isfinite(weeks).all():
        traces += marks.boxes(beds.week_ends, weeks, 1)
        rows += marks.forecast_rows(beds.week_ends, weeks, "")
        end, highest = beds.week_ends[-1], max(highest, weeks[:, HIGH].max())
    limit = marks.rule(capacity, is_upright=False, dash="dash")
    limit["line"] |= {"color": SERIES[1], "width": 1.5}
    label = f"All {capacity:,.0f} beds"
    figure = marks.dated_figure(
        title,
        traces,
        (dates[0], end),
        right=6,
        scale={"range": [0, max(1.03 * highest, capacity + 0.2 * highest)], "nticks": 4},
        annotations=[marks.label(label, 0, capacity, "#a84300", xref="paper", yanchor="bottom")],
        shapes=[limit, marks.rule(f"{dates[-1]} 12:00", is_upright=True)],
    )
    figure["table"] = [["When", f"Patients, for {capacity:,.0f} beds", "90% range"], rows[::-1]]
    return figure
