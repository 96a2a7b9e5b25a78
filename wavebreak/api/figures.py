"""The pages' charts as Plotly figures that stand alone, each with its title and its warnings."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from components.explore.layers import amount_layer, map_layers
from components.labels import LABEL
from components.maps import empty_map
from components.theme import Figure, plain
from data.packs.boundaries import feature_collection
from data.packs.pack import Pack
from model.numerics.estimate import estimates
from service.presentation.measures import MEASURES
from service.presentation.palette import BLANK, BORDER, MUTED
from service.presentation.run import Run
from service.presentation.words import count
from wavebreak.api.arguments import one_of
from wavebreak.api.display import ResultWarning

# Plotly cannot wrap text, so the width is fixed: on a narrow screen a warning would be cut off.
_WIDTH = 720
_TITLE_LETTERS, _NOTE_LETTERS = 70, 115
_TITLE_LINE, _NOTE_LINE, _LEGEND_ROW = 21, 15, 20  # In pixels
_STEPS_ACROSS = 1500  # Boundaries are simplified to this share of the map's width.


def _wrapped(text: str, letters: int) -> list[str]:
    return [_without_mathematics(plain(line)) for line in textwrap.wrap(text, letters)]


def _without_mathematics(text: str) -> str:
    """A notebook has MathJax, with which Plotly would show only what is between two dollar signs."""
    return text.replace("$", "&#36;")


def standalone(
    chart: Figure, title: str, subtitle: str, warnings: Sequence[ResultWarning], height: int = 340
) -> go.Figure:
    """The chart with a title above, and every warning below. `height` is that of the plot alone."""
    layout, has_axes = chart["layout"], "xaxis" in chart["layout"]
    if has_axes and "caption" in chart:  # The page's subtitle gave the unit and named the bands.
        marks = [each for each in layout["annotations"] if each.get("name") != LABEL]
        unit = layout["yaxis"] | {"title": layout["yaxis"]["title"] | {"text": layout["meta"]}}
        layout = layout | {"showlegend": True, "yaxis": unit, "annotations": marks}
    titles, subtitles = _wrapped(title, _TITLE_LETTERS), _wrapped(subtitle, _NOTE_LETTERS)
    notes = [line for each in warnings for line in _wrapped(f"Warning: {each.text}", _NOTE_LETTERS)]
    names = [each["name"] for each in chart["data"] if each.get("name")] if has_axes else []
    legend_rows = -(-sum(len(name) + 9 for name in names) // 70)
    top = 24 + _TITLE_LINE * len(titles) + _NOTE_LINE * len(subtitles) + _LEGEND_ROW * legend_rows
    below_plot, left = (52, 80) if has_axes else (8, 12)
    bottom = below_plot + _NOTE_LINE * len(notes) + 10
    footnote = {
        "text": "<br>".join(notes),
        "font": {"size": 11, "color": "#7a4a00"},
        "align": "left",
        "showarrow": False,
        **{"xref": "paper", "x": 0, "xanchor": "left", "xshift": 12 - left},
        **{"yref": "paper", "y": 0, "yanchor": "top", "yshift": -below_plot},
    }
    total = top + height + bottom
    heading = {
        "text": "<br>".join(titles),
        "font": {"size": 16, "weight": "bold"},
        "subtitle": {
            "text": "<br>".join(subtitles),
            "font": {"size": 11, "color": MUTED, "weight": "normal"},
        },
        **{"x": 0, "xanchor": "left", "y": 1 - 24 / total, "yanchor": "bottom", "pad": {"l": 12}},
    }
    framing = {
        "template": "none",
        "title": heading,
        "width": _WIDTH,
        "height": total,
        "margin": {"l": left, "r": 16, "t": top, "b": bottom},
        "annotations": [*layout.get("annotations", ()), *([footnote] if notes else [])],
    }
    traces = [
        each | {"name": _without_mathematics(each["name"])} if "name" in each else each
        for each in chart["data"]
    ]
    return go.Figure(traces, layout | framing)


def outcome_layer(run: Run, outcome: str) -> dict[str, Any]:
    """The map's values for an outcome, named by its key in a summary or its name in a link."""
    # The layers of daily values are for the page's player, and have none to draw by themselves.
    layers = {name: each for name, each in map_layers(run).items() if each["values"]}
    fields = {key: each.field for key, each in MEASURES.items()}
    others = [name for name in layers if name not in fields.values()]
    field = fields.get(one_of(outcome, [*fields, *others], "outcome"), outcome)
    if field in layers:
        return layers[field]
    by_run = getattr(run.result.outcomes, field)[:, 1:] * (100_000 / run.pack.country.residents)
    means = np.array([each.mean for each in estimates(by_run)])
    title, words = f"{MEASURES[outcome].title}, per 100,000", [count(each) for each in means]
    return amount_layer(title, means, words, float(means.max()))


def choropleth(pack: Pack, values: dict[str, Any]) -> Figure:
    """A layer of values on the page's map, with the boundaries inside the figure."""
    west, south, east, north = shapely.total_bounds(pack.shapes)
    shapes = shapely.coverage_simplify(pack.shapes, max(east - west, north - south) / _STEPS_ACROSS)
    codes, notes = pack.country.codes, values.get("notes") or [""] * len(shapes)

    def trace(subplot: str, regions: list[int], style: Figure) -> Figure:
        hover = (
            (f"<b>{plain(pack.region_names[at])}</b>", plain(values["text"][at]), notes[at])
            for at in regions
        )
        properties = [{"code": codes[at]} for at in regions]
        return {
            "type": "choropleth",
            "geo": subplot,
            "geojson": feature_collection(shapes[regions], properties, clockwise=True),
            "featureidkey": "properties.code",
            "locations": [codes[at] for at in regions],
            "z": [values["values"][at] or 0 for at in regions],
            "text": ["<br>".join(filter(None, lines)) for lines in hover],
            "hoverinfo": "text",
            "marker": {"line": {"color": BORDER, "width": 0.4}},
        } | style

    frame, traces = empty_map(pack), []
    absent = [at for at, value in enumerate(values["values"]) if value is None]
    gaps = values.get("gaps") or [{"colour": BLANK, "regions": absent}]
    for subplot, regions in frame["views"].items():
        # Plotly downloads a map of the world unless a subplot's first trace is placed by degrees.
        unseen = {"lon": [west], "lat": [south], "opacity": 0, "hoverinfo": "skip"}
        traces.append({"type": "scattergeo", "geo": subplot, **unseen})
        if known := [at for at in regions if values["values"][at] is not None]:
            traces.append(trace(subplot, known, {"coloraxis": "coloraxis"}))
        for gap in gaps:
            flat = {"colorscale": [[0, gap["colour"]], [1, gap["colour"]]], "showscale": False}
            if own := [at for at in regions if at in gap["regions"]]:
                traces.append(trace(subplot, own, flat))
    legend = {"thickness": 10, "len": 0.6, "outlinewidth": 0, "tickformat": ",~r"}
    scale = {"colorscale": values["colours"], "colorbar": legend | values["legend"]}
    scale["cmin"], scale["cmax"] = values["extent"]
    if max(filter(None, values["values"]), default=0) > scale["cmax"]:
        *ticks, top = scale["colorbar"]["ticktext"]
        scale["colorbar"]["ticktext"] = [*ticks, f"{top} or more"]
    captions = list(frame["layout"].get("annotations", ()))
    if absent:
        swatches = (
            f'<span style="color:{gap["colour"]}">■</span> {gap["words"]}'
            for gap in values.get("gaps", ())
        )
        key = "<br>".join(swatches) or f"Grey: {values['absent'].lower()}"
        captions.append({"text": key, "x": 0, "y": 1, "showarrow": False})
    captions = [each | {"xref": "paper", "yref": "paper"} for each in captions]
    return {
        "data": traces,
        "layout": frame["layout"] | {"coloraxis": scale, "annotations": captions},
    }
