"""Daily curves, with bands, for any chart over time."""

from typing import Any

import numpy as np

from components.theme import MUTED, Figure, axis, chart_layout, faded, plain
from model.arrays import Floats
from model.calendar import DAY_ZERO, date_of
from model.regional.result import CURVES, Result

CURVE_TITLES = {
    "ill": "People ill with symptoms",
    "infections": "New infections a day",
    "reported": "Reported cases a day",
    "deaths": "Deaths a day",
    "total_deaths": "Deaths so far",
}
_DAY_MS = 86_400_000
_LOG_DECADES = 6
_VISIBLE_SHARE = 0.005
_HALF_YEAR = 183


def last_day_of_interest(result: Result, whole: bool = False) -> int:
    """Where a chart can stop, because nothing visible follows. It moves by half-years."""
    days = len(result.ill[0])
    ill = result.percentiles[:, CURVES.index("ill"), -1]
    busy = (ill > _VISIBLE_SHARE * ill.max(axis=1, keepdims=True)).any(axis=0)
    busy[1:] |= (np.abs(np.diff(result.lockdown_share)) > _VISIBLE_SHARE).any(axis=0)
    half_years = max(3, 1 + int(np.flatnonzero(busy).max(initial=0)) // _HALF_YEAR)
    return max(1, days - 1 if whole else min(days - 1, half_years * _HALF_YEAR))


class Curves:
    """Builds traces for one y axis. On a log axis, zero is drawn at the bottom edge."""

    def __init__(self, highest: float, log: bool) -> None:
        self.top = max(highest, 1e-3)
        self.floor = 10.0 ** (np.ceil(np.log10(self.top)) - _LOG_DECADES) if log else 0.0
        # Finer than any screen, and fine enough that rounding cannot move a peak to another day.
        self._decimals = max(0, 6 - int(np.log10(self.top)))
        self.traces: list[Figure] = []

    def _listed(self, values: Floats, decimals: int) -> list[float]:
        rounded = values.astype(float).round(max(decimals, 0))
        listed: list[float] = (rounded if decimals > 0 else rounded.astype(int)).tolist()
        return listed

    def _add(self, values: Floats, decimals: int, **style: Any) -> Figure:
        y = self._listed(np.maximum(values, self.floor), self._decimals if self.floor else decimals)
        trace = {"type": "scatter", "mode": "lines", "x0": str(DAY_ZERO), "dx": _DAY_MS, "y": y}
        self.traces.append(trace | style)
        return self.traces[-1]

    def line(self, name: str, values: Floats, colour: str, dash: str = "solid") -> None:
        line = {"color": colour, "width": 2, "dash": dash, "simplify": False}
        trace = self._add(values, self._decimals, name=plain(name), line=line)
        trace["hovertemplate"] = "%{y:,.3~r}"
        if self.floor:
            trace["customdata"] = [float(f"{value:.3g}") for value in values.tolist()]
            trace["hovertemplate"] = "%{customdata:,.3~r}"

    def band(self, low: Floats, high: Floats, colour: str, opacity: float, name: str = "") -> None:
        edge = {"line": {"width": 0, "simplify": False}, "hoverinfo": "skip"}
        self._add(low, self._decimals - 3, showlegend=False, **edge)
        fill = {"fill": "tonexty", "fillcolor": faded(colour, opacity)}
        self._add(high, self._decimals - 3, name=name, showlegend=bool(name), **fill, **edge)

    def shade(self, name: str, share: Floats) -> None:
        """Grey from the top down, as deep as the share: the full height means everyone."""
        trace = self._add(share, 2, name=name, yaxis="y2", fill="tozeroy", legendrank=2000)
        trace["y"] = self._listed(share, 2)
        trace["line"] = {"width": 0, "shape": "hv"}
        trace["fillcolor"], trace["hovertemplate"] = faded(MUTED, 0.13), "%{y:.0%}"

    def figure(self, title: str, last_day: int, **layout: Any) -> Figure:
        scale: Figure = {"rangemode": "tozero", "tickformat": ",~r"}
        if self.floor:
            extent = np.log10([self.floor, self.top * 2]).tolist()
            scale = {"type": "log", "range": extent, "dtick": 1, "tickformat": ",~r"}
        axes = {
            "xaxis": axis(type="date", hoverformat="%-d %B %Y", showgrid=False, ticks="outside"),
            "yaxis": axis(title, **scale),
            "yaxis2": {"overlaying": "y", "range": [1, 0], "visible": False, "fixedrange": True},
        }
        base = chart_layout(hovermode="x unified", showlegend=True, **axes, **layout)
        base["legend"] |= {"traceorder": "normal"}
        base["xaxis"] |= {"range": [str(DAY_ZERO), str(date_of(last_day))], "uirevision": last_day}
        return {"data": self.traces, "layout": base}
