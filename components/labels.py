"""Names written beside their lines, where they cover least.

An epidemic's curves mostly end together at zero, so a name goes near its line's highest point. For a
running total, that is where it ends.
"""

from datetime import date, timedelta

import numpy as np

from components.curves import Curves
from components.theme import Figure, plain
from model.numerics.arrays import Floats

LABEL = "label"  # The `name` of these annotations
_COLUMNS = 60
# As shares of the smallest plot that is usual, so that a larger one has room to spare
_LETTER, _ROW = 6 / 380, 15 / 170
_CLASH = 30.0  # The cost of covering another label, where a column of a line costs 1


class Labels:
    """Places labels one after another on a chart whose lines are all drawn."""

    def __init__(self, curves: Curves, last_day: int) -> None:
        self._curves, self._last_day = curves, last_day
        self._days = np.linspace(0, last_day, _COLUMNS + 1).round().astype(int)
        spans = [self._span(values) for values in curves.lines]
        self._low, self._high = np.array(spans).reshape(-1, 2, _COLUMNS).swapaxes(0, 1)
        self._taken: list[tuple[float, float, float, float]] = []
        self.annotations: list[Figure] = []

    def _span(self, values: Floats) -> Floats:
        """The lowest and highest that a line is in each column, as shares of the plot's height."""
        days = self._days.clip(max=len(values) - 1)
        heights = self._curves.height_of(values[: days[-1] + 1])
        ends = np.minimum, np.maximum
        return np.array([end(end.reduceat(heights, days[:-1]), heights[days[1:]]) for end in ends])

    def avoid(self, note: Figure) -> None:
        """Keep clear of an annotation that is already on the chart."""
        x = (date.fromisoformat(note["x"]) - self._curves.start).days
        middle, width = x / self._last_day + note.get("ax", 0) / 380, len(note["text"]) * _LETTER
        left = middle - width * {"left": 0, "right": 1}.get(note.get("xanchor", ""), 0.5)
        if note.get("yref") == "paper":
            bottom = note["y"] - _ROW * (1 - note.get("yshift", 0) / 15)
        else:
            value = 10 ** note["y"] if self._curves.floor else note["y"]
            bottom = float(self._curves.height_of(np.array(value)))
        self._taken.append((left, left + width, bottom, bottom + _ROW))

    def add(self, rows: list[str], values: Floats, colour: str) -> None:
        """Write rows of plain text beside the line through `values`."""
        width, height = _LETTER * max(map(len, rows)), _ROW * len(rows)
        low, high = self._span(values)
        # Every column, with the text to its right or left, and above or below the line
        column, leftward, below = np.indices((_COLUMNS, 2, 2)).reshape(3, -1)
        x = (column + 1 - leftward) / _COLUMNS
        y = np.where(below, low[column], high[column]).clip(max=1 - height * (1 - below))
        left, bottom = x - width * leftward, y - height * below
        middles = (np.arange(_COLUMNS) + 0.5) / _COLUMNS
        spans = (left[:, None] < middles) & (middles < left[:, None] + width)
        level = bottom[:, None, None]
        crosses = (self._low < level + height) & (self._high > level + 1e-3) & spans[:, None]
        cost = crosses.sum(axis=(1, 2)) + 12 * (high.clip(max=1).max() - y) + below - 0.2 * x
        # Where two lines run together, a name could be either's.
        cost += 2 * (np.abs(self._high - high) < _ROW / 2).sum(axis=0)[column]
        cost += 3 * _CLASH * ((left < 0) | (left + width > 1) | (bottom < 0) | (low[column] > 1))
        for west, east, south, north in self._taken:
            beside = (left < east) & (left + width > west)
            cost += _CLASH * (beside & (bottom < north) & (bottom + height > south))
        best = int(cost.argmin())
        self._taken.append((left[best], left[best] + width, bottom[best], bottom[best] + height))
        day = self._curves.start + timedelta(round(x[best] * self._last_day))
        self.annotations.append(
            {
                "name": LABEL,
                "text": "<br>".join(map(plain, rows)),
                "x": str(day),
                "xanchor": "right" if leftward[best] else "left",
                "y": self._curves.position_at(float(y[best])),
                "yanchor": "top" if below[best] else "bottom",
                "align": "right" if leftward[best] else "left",
                "showarrow": False,
                "font": {"color": colour, "size": 11, "weight": 600},
            }
        )
