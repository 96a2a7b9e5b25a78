"""Overlaid timelines, the map of differences, and the sensitivity chart."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.curves import Curves
from components.maps import layer
from components.theme import Figure, axis, chart_layout
from model.regional.result import CURVES, NATION
from service.comparison import Option, difference_in_words, regional_differences
from service.links import View
from service.measures import CURVE_TITLES, MEASURES, last_day_of_interest
from service.palette import DIFFERENCE_SCALE, INK, MUTED, SERIES
from service.sensitivity import Sensitivity
from service.words import count

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


def overlay(options: Sequence[Option], view: View) -> Figure:
    row = CURVES.index(view.curve)
    results = [option.run.result for option in options]
    curves = Curves(max(result.percentiles[NATION, row].max() for result in results), view.log)
    for (name, colour, _), result in zip(options, results, strict=True):
        low, *_, high = result.percentiles[NATION, row]
        curves.band(low, high, colour, 0.15)
        curves.line(name, result.mean[NATION, row], colour, _DASHES[SERIES.index(colour)])
    last_day = max(last_day_of_interest(result, whole=view.log) for result in results)
    return curves.figure(CURVE_TITLES[view.curve], last_day)


def difference_layer(first: Option, second: Option, measure: str) -> dict[str, Any]:
    changes = regional_differences(first.run, second.run, measure)
    means, noun = np.array([change.mean for change in changes]), MEASURES[measure].noun
    reach = max(float(np.abs(means).max()), 1)
    words = [difference_in_words(change, noun) for change in changes]
    title = "Change per 100,000"
    return layer(
        title,
        means,
        words,
        DIFFERENCE_SCALE,
        (-reach, reach),
        tickformat="+,~r",
        title={"text": "Per 100,000"},
    )


def tornado(found: Sensitivity, measure: str) -> Figure:
    central = found.central
    rows = [(swing.assumption, swing.settings, swing.outcomes) for swing in found.swings]
    rows.append(("Chance alone", ("5%", "95% of runs"), (central.low, central.high)))
    names = [f"{name}<br>({' to '.join(settings)})" for name, settings, _ in rows]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": title,
            "y": names,
            "base": central.mean,
            "x": [outcomes[end] - central.mean for _, _, outcomes in rows],
            "hovertext": [
                f"{settings[end]}: {count(outcomes[end])}" for _, settings, outcomes in rows
            ],
            "hoverinfo": "text",
            "marker": {"color": SERIES[end]},
        }
        for end, title in enumerate(("At its low end", "At its high end"))
    ]
    centre = {
        "type": "line",
        "x0": central.mean,
        "x1": central.mean,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
    }
    layout = chart_layout(
        barmode="overlay",
        bargap=0.4,
        xaxis=axis(MEASURES[measure].title, tickformat=",~r", rangemode="tozero"),
        yaxis=axis(autorange="reversed", showgrid=False, tickfont={"size": 11, "color": MUTED}),
        shapes=[centre | {"line": {"color": INK, "width": 1}}],
        meta=f"{MEASURES[measure].title}: how far each assumption moves it",
    )
    return {"data": bars, "layout": layout}
