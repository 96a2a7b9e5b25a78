"""Daily curves, with bands, for any chart over time."""

from datetime import date
from typing import Any

import numpy as np

from components.theme import Figure, axis, chart_layout, faded, plain
from model.calendar import DAY_ZERO, date_of
from model.numerics.arrays import Floats
from service.presentation.palette import MUTED

_DAY_MS = 86_400_000
_HEADROOM = 1.12  # For a label above the highest line


class Curves:
    """Builds traces for one y axis. On a log axis, zero is drawn at the bottom edge."""

    def __init__(self, highest: float, log: bool, decades: int = 6, start: date = DAY_ZERO) -> None:
        self.start = start  # The date of the first value in the traces to come
        self.top = max(highest, 1e-3)
        self.floor = 10.0 ** (np.ceil(np.log10(self.top)) - decades) if log else 0.0
        # Finer than any screen, and fine enough that rounding cannot move a peak to another day.
        self._decimals = max(0, 6 - int(np.log10(self.top)))
        self.traces: list[Figure] = []
        self.lines: list[Floats] = []
        self.ceiling: float | None = None  # Where a linear axis ends, if some line is to leave it

    def _ends(self) -> list[float]:
        """The y axis's ends, in Plotly's terms: on a log axis, as logarithms."""
        if self.floor:
            return [float(np.log10(self.floor)), float(np.log10(self.top * 2))]
        return [0, self.ceiling or self.top * _HEADROOM]

    def height_of(self, values: Floats) -> Floats:
        """How far up the plot values are drawn, from 0 to 1 at its top."""
        low, high = self._ends()
        placed = np.log10(np.maximum(values, self.floor)) if self.floor else values
        return np.asarray((placed - low) / (high - low))

    def position_at(self, height: float) -> float:
        """The `y` that puts an annotation that far up the plot."""
        low, high = self._ends()
        return low + height * (high - low)

    def _listed(self, values: Floats, decimals: int) -> list[float]:
        rounded = values.astype(float).round(max(decimals, 0))
        listed: list[float] = (rounded if decimals > 0 else rounded.astype(int)).tolist()
        return listed

    def _add(self, values: Floats, decimals: int, **style: Any) -> Figure:
        y = self._listed(np.maximum(values, self.floor), self._decimals if self.floor else decimals)
        trace = {"type": "scatter", "mode": "lines", "x0": str(self.start), "dx": _DAY_MS, "y": y}
        self.traces.append(trace | style)
        return self.traces[-1]

    def line(self, name: str, values: Floats, colour: str, dash: str = "solid") -> None:
        """Add a line through one value for each day from `start`."""
        self.top = max(self.top, float(values.max()))
        self.lines.append(values)
        line = {"color": colour, "width": 2, "dash": dash, "simplify": False}
        trace = self._add(values, self._decimals, name=plain(name), line=line)
        trace["hovertemplate"] = "%{y:,.3~r}"
        if self.floor:
            trace["customdata"] = [float(f"{value:.3g}") for value in values.tolist()]
            trace["hovertemplate"] = "%{customdata:,.3~r}"

    def qualify(self, words: str) -> None:
        """Add words to the name of the first line, which then speak for the others."""
        next(trace for trace in self.traces if "hovertemplate" in trace)["name"] += words

    def dots(self, name: str, values: Floats, colour: str) -> None:
        """Add daily observations as markers. Days without one are NaN."""
        known = np.isfinite(values)
        marks = {"mode": "markers", "marker": {"color": colour, "size": 4}}
        trace = self._add(np.where(known, values, 0), 1, name=plain(name), **marks)
        trace["y"] = [y if seen else None for y, seen in zip(trace["y"], known, strict=True)]

    def band(self, low: Floats, high: Floats, colour: str, opacity: float, name: str = "") -> None:
        """Add a shaded band between two daily curves. Only a named one is in the legend."""
        edge = {"line": {"width": 0, "simplify": False}, "hoverinfo": "skip"}
        self._add(low, self._decimals - 3, showlegend=False, **edge)
        fill = {"fill": "tonexty", "fillcolor": faded(colour, opacity)}
        self._add(high, self._decimals - 3, name=name, showlegend=bool(name), **fill, **edge)

    def shade(self, name: str, share: Floats) -> None:
        """Shade each day grey from the top down, as deep as its share: the full height is everyone."""
        trace = self._add(share, 2, name=name, yaxis="y2", fill="tozeroy", legendrank=2000)
        trace["y"] = self._listed(share, 2)
        trace["line"] = {"width": 0, "shape": "hv"}
        trace["fillcolor"], trace["hovertemplate"] = faded(MUTED, 0.13), "%{y:.0%}"

    def figure(self, title: str, last_day: int, **layout: Any) -> Figure:
        """The finished chart, with `title` on its y axis and dates from `start` to `last_day`."""
        scale: Figure = {"rangemode": "tozero", "tickformat": ",~r"}
        if self.floor:
            scale = {"type": "log", "range": self._ends(), "dtick": 1, "tickformat": ",~r"}
        elif self.ceiling:
            scale["range"] = self._ends()
        axes = {
            "xaxis": axis(type="date", hoverformat="%-d %B %Y", showgrid=False, ticks="outside"),
            "yaxis": axis(title, **scale),
            "yaxis2": {"overlaying": "y", "range": [1, 0], "visible": False, "fixedrange": True},
        }
        base = chart_layout(hovermode="x unified", showlegend=True, meta=title, **axes, **layout)
        base["legend"] |= {"traceorder": "normal"}
        del base["xaxis"]["title"]  # Even an empty one takes a line.
        dates = [str(self.start), str(date_of(last_day, self.start))]
        base["xaxis"] |= {"range": dates, "uirevision": " ".join(dates)}
        return {"data": self.traces, "layout": base}
