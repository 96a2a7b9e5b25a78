"""One place's charts: its counts and their forecast, its R, and its patients against beds.

A forecast is a box for each week, where Explore's scenarios are smooth ribbons. On an axis of daily
counts a box stands at its week's daily average, and gives the week's total beside that.
"""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from components.theme import Figure, axis, chart_layout, faded, plain
from model.numerics.arrays import Floats
from model.outlook.beds import Beds
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN, QUANTILES
from model.outlook.watch import fullness
from service.presentation import outlook_words as words
from service.presentation.palette import FORECAST, INK, MUTED, SERIES
from service.presentation.rounding import outward
from service.presentation.words import count, short_date

_DAY_MS = 86_400_000
_DAYS_SHOWN, _DAYS_SHOWN_IF_WEEKLY, _DAYS_OF_BEDS = 63, 182, 42
_FEWEST_DAYS_SHOWN = 28  # Or a day would have more than one tick
_QUARTERS = [QUANTILES.tolist().index(level) for level in (0.25, 0.75)]
_BEDS = {"in_hospital": "beds", "in_icu": "ICU beds"}
_POINT = "#7d8794"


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


def _label(text: str, x: Any, y: float, colour: str = MUTED, **more: Any) -> Figure:
    style = {"showarrow": False, "xanchor": "left", "align": "left"}
    return {"text": text, "x": x, "y": y, "font": {"color": colour, "size": 11}} | style | more


def _listed(values: Floats) -> list[float | None]:
    return [round(each, 3) if np.isfinite(each) else None for each in values.tolist()]


def _amount(value: float, digits: int = 3) -> str:
    """A count, with decimals only where an average is small."""
    if not np.isfinite(value):
        return "–"
    return f"{value:.2g}" if abs(value) < 10 else count(value, digits)


def _line(days: Sequence[date], values: Floats, colour: str, **more: Any) -> Figure:
    trace = {"type": "scatter", "mode": "lines", "x": list(map(str, days)), "y": _listed(values)}
    return trace | {"line": {"color": colour, "width": 2}, "hoverinfo": "skip"} | more


def _points(days: Sequence[date], values: Floats, hovers: Sequence[str], **marker: Any) -> Figure:
    marks = {"mode": "markers", "marker": {"color": _POINT, "size": 4.5} | marker}
    return _line(days, values, _POINT, hoverinfo="text", hovertext=list(hovers), **marks)


def _range_words(week: Floats) -> str:
    return " to ".join(map(count, outward(week[LOW], week[HIGH])))


def _boxes(ends: Sequence[date], quantiles: Floats, days: int) -> list[Figure]:
    """Each week's 90% and 50% ranges and median, from [week, quantile], divided by `days`."""
    drawn, middles = quantiles / days, [end - timedelta(3) for end in ends]
    traces: list[Figure] = []
    for name, (low, high), opacity in ("90%", (LOW, HIGH), 0.2), ("50%", _QUARTERS, 0.4):
        box: Figure = {"type": "bar", "name": f"{name} range", "x": list(map(str, middles))}
        box |= {"base": _listed(drawn[:, low]), "y": _listed(drawn[:, high] - drawn[:, low])}
        style = {"marker": {"color": faded(FORECAST, opacity)}, "hoverinfo": "skip"}
        traces.append(box | style | {"width": 6 * _DAY_MS})
    hovers = [
        f"<b>Week to {short_date(end)}</b><br>Forecast: {count(week[MEDIAN], 2)}"
        + (f", or {_amount(week[MEDIAN] / days, 2)} a day" if days > 1 else "")
        + f"<br>90% range: {_range_words(week)}"
        for end, week in zip(ends, quantiles, strict=True)
    ]
    median = _points(middles, drawn[:, MEDIAN], hovers, color=FORECAST, size=2)
    across = [middle + timedelta(day) for middle in middles for day in (-3, 3, 3)]
    levels = drawn[:, MEDIAN, None] * [1, 1, np.nan]
    return [*traces, _line(across, levels.ravel(), FORECAST), median | {"name": "Forecast"}]


def _forecast_rows(ends: Sequence[date], quantiles: Floats, unit: str) -> list[list[str]]:
    return [
        [f"Forecast, week to {short_date(end)}{unit}", count(week[MEDIAN], 2), _range_words(week)]
        for end, week in zip(ends, quantiles, strict=True)
    ]


def _rule(at: Any, is_upright: bool, dash: str = "solid") -> Figure:
    along, across = ("y", "x") if is_upright else ("x", "y")
    ends = {f"{along}ref": "paper", f"{along}0": 0, f"{along}1": 1}
    line = {"color": MUTED, "width": 1, "dash": dash}
    return {"type": "line", f"{across}0": at, f"{across}1": at, "line": line} | ends


def _figure(
    title: str, traces: list[Figure], span: tuple[date, date], right: int, **layout: Any
) -> Figure:
    first = min(span[0], span[1] - timedelta(_FEWEST_DAYS_SHOWN))
    dates = [str(first - timedelta(1)), str(span[1] + timedelta(1))]
    across: Figure = {"type": "date", "tickformat": "%-d %b", "showgrid": False, "ticks": "outside"}
    scale = {"rangemode": "tozero", "tickformat": ",~r", "nticks": 6} | layout.pop("scale", {})
    base = chart_layout(
        xaxis=axis(range=dates, fixedrange=True, tickangle=0, automargin=False, **across),
        yaxis=axis(fixedrange=True, **scale),
        margin={"l": 4, "r": right, "t": 8, "b": 22},
        barmode="overlay",
        hovermode="x",
        showlegend=False,
        meta=plain(title),
    )
    base["font"]["size"] = 11
    return {"data": traces, "layout": base | layout}


def _where(outlook: Outlook, place: int) -> str:
    places = outlook.main.series.places
    return f" in {places.names[place]}" if places.areas or places.codes[place] else ""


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
    marked = np.flatnonzero(np.isfinite(values) & ((total - 1 - days) % step == step // 2))
    rows = {
        at: [
            ("Week to " if step > 1 else "") + short_date(dates[at] + timedelta(step // 2)),
            f"{values[at]:,.0f}" + ("" if is_complete[at] else " (incomplete)"),
            f"Trend: {_amount(trend[at])}" if np.isfinite(trend[at]) else "",
        ]
        for at in marked.tolist()
    }
    traces = []
    for name, chosen, symbol in ("Counts", True, "circle"), ("Incomplete", False, "circle-open"):
        if own := [at for at in rows if is_complete[at] == chosen]:
            hovers = ["<b>{}</b><br>Count: {}<br>{}".format(*rows[at]) for at in own]
            style = {"symbol": symbol} | ({} if chosen else {"size": 6, "color": INK})
            points = _points([dates[at] for at in own], values[own], hovers, **style)
            traces.append(points | {"name": name})
    traces.append(_line(dates, trend, INK, name="Trend"))
    edge, top = f"{counts.last} 12:00", {"yref": "paper", "yanchor": "bottom"}
    data = "Simulated data" if outlook.observations.is_simulated else "Data"
    labels = [
        _label(f"{data} end {counts.last.day} {counts.last:%b}", edge, 1, xanchor="right", **top)
    ]
    if len(known := np.flatnonzero(np.isfinite(trend))):
        beside = {"xanchor": "right", "yanchor": "bottom", "yshift": 8, "bgcolor": "#ffffffb0"}
        labels.append(
            _label("<b>Trend</b>", str(dates[known[-1]]), trend[known[-1]], INK, **beside)
        )
    measure = words.capitalised(noun) + ("" if is_stock else " a week" if step > 1 else " a day")
    unit = f"{measure}. Points are counts" + (", hollow if incomplete." if len(traces) > 2 else ".")
    table, ends = list(rows.values())[::-1], ahead.forecast.week_ends
    if has_forecast := ahead.forecast.withheld[place] is None:
        weeks, spread = ahead.forecast.quantiles[:, place], 1 if is_stock else 7 // step
        traces += _boxes(ends, weeks, spread)
        labels += _forecast_labels(edge, weeks[-1], spread)
        each = "average" if is_stock else "daily average" if spread > 1 else "total"
        unit += f" Boxes are each week's {each}, with 50% and 90% ranges."
        table = _forecast_rows(ends, weeks, "" if is_stock else ", in all")[::-1] + table
    figure = _figure(
        _saved_title(outlook, measure + _where(outlook, place)),
        traces,
        (dates[0], ends[-1] if has_forecast else counts.last),
        right=92 if has_forecast else 12,
        annotations=labels,
        shapes=[_rule(edge, is_upright=True)],
    )
    figure["layout"]["margin"]["t"] = 18
    figure["table"] = [["When", words.capitalised(noun), "90% range, or trend"], table]
    return Chart(words.forecast_sentence(outlook, ahead, place), unit, figure)


def _forecast_labels(edge: str, week: Floats, days: int) -> list[Figure]:
    text = f"<b>{count(week[MEDIAN], 2)}</b>"
    if days > 1:
        text = f"<b>{_amount(week[MEDIAN] / days, 2)} a day</b><br>{count(week[MEDIAN], 2)} a week"
    return [
        _label("<b>Forecast</b>", edge, 1, FORECAST, yref="paper", yanchor="bottom", xshift=3),
        _label(text, 1, week[MEDIAN] / days, FORECAST, xref="paper"),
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
        traces += [_line(own, low[run], INK, **edge), _line(own, high[run], INK, **edge, **fill)]
        traces.append(_line(own, mean[run], INK, name="R", **hover))
    labels, unit = [], "R by day of infection, with its 90% range."
    if title is None:
        pace = words.pace(outlook, place) or words.direction(found.chance_growing[place])
        title = f"R is about {mean[-1]:.2f}: {pace}."
        unit = f"By day of infection. 90% range on {dates[-1].day} {dates[-1]:%b}: {rows[-1][2]}."
        labels.append(_label(f"<b>{mean[-1]:.2f}</b>", 1, mean[-1], INK, xref="paper"))
    extent = [min(low.min(), 0.9) - 0.05, max(min(high.max(), 2 * mean.max()), 1.1) + 0.05]
    figure = _figure(
        _saved_title(outlook, f"R by day of infection{_where(outlook, place)}"),
        traces,
        (dates[0], found.latest),
        right=34,
        scale={"range": extent, "tickformat": ".1f", "nticks": 5},
        annotations=labels,
        shapes=[_rule(1, is_upright=False, dash="dot")],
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
    capacity, name, noun = beds.capacity[at], beds.places.names[at], _BEDS[beds.kind]
    share = beds.now[at] / capacity
    filled = "under 1%" if 0 < share < 0.005 else f"{'about ' * beds.from_admissions}{share:.0%}"
    unit = "Patients, estimated from admissions." if beds.from_admissions else "Patients."
    if np.isfinite(chance := beds.chance_over[at]):
        unit += f" Chance of too few beds in four weeks: {words.chance_words(chance)}."
    saved = _saved_title(outlook, f"{words.capitalised(words.NOUNS[beds.kind])} in {name}")
    figure = _beds_figure(beds, at, saved)
    return Chart(f"{words.capitalised(name)}: the disease fills {filled} of {noun}.", unit, figure)


def _beds_figure(beds: Beds, at: int, title: str) -> Figure:
    patients, capacity = beds.patients.daily[-_DAYS_OF_BEDS:, at], beds.capacity[at]
    dates = [beds.patients.last - timedelta(back) for back in range(len(patients))][::-1]
    rows = [[short_date(d), _amount(each), ""] for d, each in zip(dates, patients, strict=True)]
    hovers = [f"<b>{day}</b><br>Patients: {amount}" for day, amount, _ in rows]
    traces = [_line(dates, patients, INK, name="Patients", hoverinfo="text", hovertext=hovers)]
    weeks, end, highest = beds.quantiles[:, at], dates[-1], max(np.nanmax(patients), capacity)
    if np.isfinite(weeks).all():
        traces += _boxes(beds.week_ends, weeks, 1)
        rows += _forecast_rows(beds.week_ends, weeks, "")
        end, highest = beds.week_ends[-1], max(highest, weeks[:, HIGH].max())
    limit = _rule(capacity, is_upright=False, dash="dash")
    limit["line"] |= {"color": SERIES[1], "width": 1.5}
    label = f"All {capacity:,.0f} beds"
    figure = _figure(
        title,
        traces,
        (dates[0], end),
        right=6,
        scale={"range": [0, max(1.03 * highest, capacity + 0.2 * highest)], "nticks": 4},
        annotations=[_label(label, 0, capacity, "#a84300", xref="paper", yanchor="bottom")],
        shapes=[limit, _rule(f"{dates[-1]} 12:00", is_upright=True)],
    )
    figure["table"] = [["When", f"Patients, for {capacity:,.0f} beds", "90% range"], rows[::-1]]
    return figure
