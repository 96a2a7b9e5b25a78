"""Marks on a chart over time for the phases that end, and for a vaccine's start."""

from datetime import date

from components.theme import Figure, faded
from model.scenario import Scenario
from service.presentation.palette import MUTED, SERIES

_MOST_LABELS = 3  # More would run into each other.


def ending_marks(scenario: Scenario, last_day: int) -> tuple[list[Figure], list[Figure]]:
    """Plotly's shapes and annotations: a tint over each phase that ends, and a line at its end."""
    ending = [
        (number, phase.start, phase.until)
        for number, phase in enumerate(scenario.plan, 1)
        if phase.until and scenario.day_of(phase.until) <= last_day
    ]
    upright = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    tint = {"type": "rect", "fillcolor": faded(SERIES[1], 0.08), "line": {"width": 0}}
    line = {"type": "line", "line": {"color": MUTED, "width": 1, "dash": "dot"}}
    shapes, labels = [], []
    for row, (number, start, end) in enumerate(ending):
        shapes.append(upright | tint | {"x0": str(start), "x1": str(end)})
        shapes.append(upright | line | {"x0": str(end), "x1": str(end)})
        labels.append(_label(f"Phase {number} ends", end, row, scenario, last_day))
    labels = labels if len(labels) <= _MOST_LABELS else []
    if scenario.vaccination and scenario.day_of(first := scenario.vaccination.start) <= last_day:
        shapes.append(upright | line | {"x0": str(first), "x1": str(first)})
        labels.append(_label("First vaccines", first, len(labels), scenario, last_day))
    return shapes, labels


def _label(text: str, when: date, row: int, scenario: Scenario, last_day: int) -> Figure:
    return {
        "text": text,
        "x": str(when),
        "xanchor": "left" if scenario.day_of(when) < 0.8 * last_day else "right",
        "y": 1,
        "yref": "paper",
        "yanchor": "top",
        "yshift": -14 * row,
        "showarrow": False,
        "font": {"color": MUTED, "size": 11},
    }
