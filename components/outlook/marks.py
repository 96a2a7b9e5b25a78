"""What the Outlook page's charts are drawn with: points, lines, labels and a box for each week."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from components.theme import Figure, axis, chart_layout, faded, plain
from model.numerics.arrays import Floats
from model.outlook.quantiles import HIGH, LOW, MEDIAN, QUANTILES
from service.presentation.palette import FORECAST, MUTED
from service.presentation.rounding import outward
from service.presentation.words import count, short_date

_DAY_MS = 86_400_000
_FEWEST_DAYS_SHOWN = 28  # Or a day would have more than one tick
_QUARTERS = [QUANTILES.tolist().index(level) for level in (0.25, 0.75)]
_POINT = "#7d8794"


def label(text: str, x: Any, y: float, colour: str = MUTED, **more: Any) -> Figure:
    """Text at a point of a chart, as a Plotly annotation."""
    style = {"showarrow": False, "xanchor": "left", "align": "left"}
    return {"text": text, "x": x, "y": y, "font": {"color": colour, "size": 11}} | style | more


def _listed(values: Floats) -> list[float | None]:
    return [round(each, 3) if np.isfinite(each) else None for each in values.tolist()]


def amount(value: float, digits: int = 3) -> str:
    """A count, with decimals only where an average is small."""
    if not np.isfinite(value):
        return "–"
    return f"{value:.2g}" if abs(value) < 10 else count(value, digits)


def line(days: Sequence[date], values: Floats, colour: str, **more: Any) -> Figure:
    """A line through a value for each day, broken where one is NaN."""
    trace = {"type": "scatter", "mode": "lines", "x": list(map(str, days)), "y": _listed(values)}
    return trace | {"line": {"color": colour, "width": 2}, "hoverinfo": "skip"} | more


def points(days: Sequence[date], values: Floats, hovers: Sequence[str], **marker: Any) -> Figure:
    """A point for each day, with the text that shows on hovering over it."""
    marks = {
        "mode": "markers",
        "cliponaxis": False,
        "marker": {"color": _POINT, "size": 4.5} | marker,
    }
    return line(days, values, _POINT, hoverinfo="text", hovertext=list(hovers), **marks)


def _range_words(week: Floats) -> str:
    return " to ".join(map(count, outward(week[LOW], week[HIGH])))


def boxes(ends: Sequence[date], quantiles: Floats, days: int) -> list[Figure]:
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
        + (f", or {amount(week[MEDIAN] / days, 2)} a day" if days > 1 else "")
        + f"<br>90% range: {_range_words(week)}"
        for end, week in zip(ends, quantiles, strict=True)
    ]
    median = points(middles, drawn[:, MEDIAN], hovers, color=FORECAST, size=2)
    across = [middle + timedelta(day) for middle in middles for day in (-3, 3, 3)]
    levels = drawn[:, MEDIAN, None] * [1, 1, np.nan]
    return [*traces, line(across, levels.ravel(), FORECAST), median | {"name": "Forecast"}]


def forecast_rows(ends: Sequence[date], quantiles: Floats, unit: str) -> list[list[str]]:
    """Each week's median and 90% range, as rows for a chart's table."""
    return [
        [f"Forecast, week to {short_date(end)}{unit}", count(week[MEDIAN], 2), _range_words(week)]
        for end, week in zip(ends, quantiles, strict=True)
    ]


def rule(at: Any, is_upright: bool, dash: str = "solid") -> Figure:
    """A line right across a chart, as a Plotly shape."""
    along, across = ("y", "x") if is_upright else ("x", "y")
    ends = {f"{along}ref": "paper", f"{along}0": 0, f"{along}1": 1}
    style = {"color": MUTED, "width": 1, "dash": dash}
    return {"type": "line", f"{across}0": at, f"{across}1": at, "line": style} | ends


def dated_figure(
    title: str, traces: list[Figure], span: tuple[date, date], right: int, **layout: Any
) -> Figure:
    """A chart over `span` that cannot be zoomed, with `right` pixels for labels at its end."""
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
