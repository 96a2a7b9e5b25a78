"""The map of differences and the sensitivity chart."""

from typing import Any

from components.compare.timelines import overlay as overlay
from components.maps import layer
from components.theme import Figure, axis, chart_layout
from model.regional.outputs.sensitivity import Sensitivity
from service.presentation.comparison import (
    Option,
)
from service.presentation.difference_map import BORDER, NEUTRAL, differences_by_region
from service.presentation.measures import MEASURES
from service.presentation.palette import INK, MUTED, SERIES
from service.presentation.words import count


def difference_layer(first: Option, second: Option, measure: str) -> dict[str, Any]:
    """A map layer of the second option's outcome less the first's, for each region's population.

    A region whose difference is within the noise has no value, and so is drawn neutral.
    """
    per, values, words, extent, colours, key = differences_by_region(first.run, second.run, measure)
    legend = {"tickformat": "+,~r", "title": {"text": f"Per {per}"}}
    drawn = layer(f"Change per {per}", values, words, (), extent, **legend)
    return drawn | {"colours": colours, "absent": key, "blank": NEUTRAL, "border": BORDER}


def tornado(found: Sensitivity, measure: str, title: str = "", digits: int = 3) -> Figure:
    """A tornado chart of how far each assumption's low and high ends move an outcome.

    `title` is its axis's, if that is not the measure's own.
    """
    central = found.central
    rows = [(swing.assumption, swing.settings, swing.outcomes) for swing in found.swings]
    rows.append((found.spread, ("5%", "95% of runs"), (central.low, central.high)))
    names = [f"{name}<br>({' to '.join(settings)})" for name, settings, _ in rows]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": side,
            "y": names,
            "base": central.mean,
            "x": [outcomes[end] - central.mean for _, _, outcomes in rows],
            "hovertext": [
                f"{settings[end]}: {count(outcomes[end], digits)}" for _, settings, outcomes in rows
            ],
            "hoverinfo": "text",
            "marker": {"color": SERIES[end]},
        }
        for end, side in enumerate(("At its low end", "At its high end"))
    ]
    centre = {
        "type": "line",
        "x0": central.mean,
        "x1": central.mean,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
    }
    # Where both ends fall on one side of the mean, one bar would hide the other.
    one_sided = any((low - central.mean) * (high - central.mean) > 0 for *_, (low, high) in rows)
    layout = chart_layout(
        barmode="group" if one_sided else "overlay",
        bargap=0.4,
        xaxis=axis(title or MEASURES[measure].title, tickformat=",~r", rangemode="tozero"),
        yaxis=axis(autorange="reversed", showgrid=False, tickfont={"size": 11, "color": MUTED}),
        shapes=[centre | {"line": {"color": INK, "width": 1}}],
        meta=f"{MEASURES[measure].title}: how far each assumption moves it",
    )
    return {"data": bars, "layout": layout}
