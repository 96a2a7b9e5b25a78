"""An outlook's chart and map, as Plotly figures that stand alone."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import plotly.graph_objects as go

from components.maps import layer
from components.theme import Figure, axis, chart_layout, faded
from data.packs.pack import Pack
from model.calendar import spoken
from model.numerics.arrays import Floats
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Ahead, Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN
from service.presentation import outlook_words as words
from service.presentation.palette import DIFFERENCE_SCALE, INK, MUTED, SERIES
from wavebreak.api.arguments import one_of
from wavebreak.api.display import ResultWarning
from wavebreak.api.figures import choropleth, standalone
from wavebreak.api.runs import MAP_HEIGHT

_DAYS_SHOWN = 112


def _band(dates: Sequence[Any], low: Floats, high: Floats, colour: str) -> list[Figure]:
    edge = {"x": dates, "mode": "lines", "line": {"width": 0}, "showlegend": False}
    fill = {"fill": "tonexty", "fillcolor": faded(colour, 0.2)}
    return [edge | {"y": low}, edge | {"y": high} | fill]


def counts_figure(
    outlook: Outlook, ahead: Ahead, place: int, warnings: Sequence[ResultWarning]
) -> go.Figure:
    """A place's counts as points, hollow where incomplete, with the trend, forecast and beds."""
    series, counts, found = ahead.series, ahead.series.counts, ahead.forecast
    is_beds, days = series.measure in OCCUPANCY, len(counts.daily)
    scale = 7 if counts.is_weekly else 1
    shown = np.arange(days - 1 - 3 * counts.is_weekly, max(days - _DAYS_SHOWN, 0) - 1, -scale)[::-1]
    dates = np.array([counts.first + timedelta(day) for day in shown.tolist()])
    values, is_late = scale * counts.daily[shown, place], shown >= days - ahead.incomplete_days
    traces: list[Figure] = []
    if ahead is outlook.main:
        mean, low, high = (scale * each[shown, place] for each in outlook.reproduction.trend)
        traces += _band(list(dates), low, high, SERIES[0])
        traces.append(
            {"x": dates, "y": mean, "name": "Trend", "mode": "lines", "line": {"color": SERIES[0]}}
        )
    for name, these, symbol in (
        ("Counts", ~is_late, "circle"),
        ("Incomplete", is_late, "circle-open"),
    ):
        if these.any():
            marker = {"color": INK, "size": 5, "symbol": symbol}
            points = {"x": dates[these], "y": values[these], "mode": "markers", "marker": marker}
            traces.append(points | {"name": name})
    if found.withheld[place] is None:
        middles = [end - timedelta(3) for end in found.week_ends]
        weeks = found.quantiles[:, place] * (1 if is_beds else scale / 7)
        traces += _band(middles, weeks[:, LOW], weeks[:, HIGH], SERIES[1])
        line = {"line": {"color": SERIES[1]}, "name": "Forecast, with its 90% range"}
        traces.append({"x": middles, "y": weeks[:, MEDIAN]} | line)
    for beds in outlook.beds:
        if beds.kind == series.measure and beds.places is series.places:
            span, level = [dates[0], found.week_ends[-1]], [beds.capacity[place]] * 2
            dashes = {"mode": "lines", "line": {"color": MUTED, "dash": "dash"}}
            traces.append({"x": span, "y": level, "name": "All beds"} | dashes)
    end = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": MUTED, "width": 1}}
    unit = words.capitalised(words.noun_of(outlook, series))
    unit += "" if is_beds else " a week" if counts.is_weekly else " a day"
    layout = chart_layout(
        xaxis=axis(),
        yaxis=axis(unit, rangemode="tozero"),
        shapes=[end | {"x0": counts.last, "x1": counts.last}],
    )
    title = words.forecast_sentence(outlook, ahead, place)
    subtitle = f"The counts end on {spoken(counts.last)}."
    if found.withheld[place] is None:
        subtitle += f" {words.record_sentence(outlook, ahead, place)}"
    return standalone({"data": traces, "layout": layout}, title, subtitle, warnings)


def map_figure(
    outlook: Outlook, pack: Pack, value: str, warnings: Sequence[ResultWarning]
) -> go.Figure:
    """The latest R, growth or chance of growing. A health region's figure fills all of its regions."""
    found, places = outlook.reproduction, outlook.main.series.places
    layers = {
        "r": ("R", found.r.mean[-1], "{:.2f}", (0.5, 1.5)),
        "growth": (
            "Growth in a week, %",
            100 * np.expm1(7 * found.growth.mean),
            "{:+.0f}%",
            (-50, 50),
        ),
        "chance_growing": ("Chance of growing, %", 100 * found.chance_growing, "{:.0f}%", (0, 100)),
    }
    title, by_place, form, extent = layers[one_of(value, layers, "value")]
    figures = {
        code: by_place[at] for at, code in enumerate(places.codes[:-1]) if not found.withheld[at]
    }
    labels = pack.country.codes if places.level == "region" else pack.country.health_regions
    values = np.array([figures.get(label, np.nan) for label in labels])
    text = ["No estimate" if np.isnan(each) else form.format(each) for each in values]
    drawn = layer(title, values, text, DIFFERENCE_SCALE, extent) | {"absent": "No estimate"}
    basis = words.title_of(outlook, outlook.main.series)
    subtitle = f"{title}, for infections on {spoken(found.latest)}, from {basis}."
    return standalone(
        choropleth(pack, drawn), words.headline(outlook), subtitle, warnings, MAP_HEIGHT
    )
