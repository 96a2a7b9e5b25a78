"""The national posterior, two parameters at a time."""

import math
from typing import Any

from dash import html

from components.theme import Figure, axis, chart_layout, faded, graph, titled
from model.age_bands import band_names
from model.national.joint_posteriors import GRIDS, LOGARITHMIC, Panel
from model.national.parameters import AGE_FROM, PARAMETERS
from service.presentation.palette import GRID, MUTED, SERIES

_TITLES = {
    "transitions": "Transmission, and the days spent in each state",
    "severity": "The risk of admission against the risk of death in hospital, on log scales",
    "contacts": "How contacts follow mobility",
}
_SIZES = {"transitions": (640, 660), "severity": (640, 220), "contacts": (300, 380)}  # Least, in px
_LABELS = (
    "Risk per<br>contact (β)",
    "Days until<br>infectious",
    "Days before<br>admission",
    "Days infectious,<br>not admitted",
    "Days to<br>discharge",
    "Days to<br>death",
    "First<br>infections",
    "Contacts per trip,<br>under 60",
    "Contacts kept,<br>60 to 79",
    "Contacts kept,<br>from 80",
    *(f"Admitted,<br>age {name}" for name in band_names(AGE_FROM)),
    *["Die in hospital"] * len(AGE_FROM),
)
_SMALL = {"size": 10, "color": MUTED}


def layout() -> list[Any]:
    """A holder for each grid of joint posteriors. On a narrow screen it scrolls, to stay legible."""
    about = (
        "These are the pairs in the paper's Figures 22 to 24, fitted to 31 August. Dark areas hold half"
        " of the draws and pale ones 9 in 10. A slanting shape means that one parameter can make up for"
        " the other, and the number is their rank correlation. As in the paper, look for a higher risk"
        " per contact with fewer days infectious, and for more admissions with fewer deaths among them."
    )
    parts: list[Any] = [html.H4("Parameters in pairs"), html.P(about)]
    for name, (width, height) in _SIZES.items():
        size = {
            "minWidth": width,
            "maxWidth": width * 1.6,
            "height": height + 24,
            "marginBottom": 4,
        }
        holder = html.Div(graph(f"national-joint-{name}"), className="stack", style=size)
        parts += [html.Div(holder, className="scroll")]
    return parts


def _axis(parameter: int, ends: list[float], titled: bool, ticked: bool) -> Figure:
    scale: Figure = {"nticks": 4, "tickangle": 0}
    if parameter in LOGARITHMIC:
        ticks = [ends[0] + share * (ends[1] - ends[0]) for share in (0.2, 0.8)]
        digits = max(1, 1 - math.floor(math.log10(ends[1] - ends[0])))
        shares = [float(f"{100 * 10**tick:.{digits}g}") for tick in ticks]
        scale |= {
            "tickvals": [math.log10(share / 100) for share in shares],
            "ticktext": [f"{share:g}%" for share in shares],
        }
    title = {"text": _LABELS[parameter] if titled else "", "font": _SMALL, "standoff": 4}
    frame: Figure = {"showline": True, "linecolor": GRID, "mirror": True, "showgrid": False}
    plain: Figure = {
        "zeroline": False,
        "fixedrange": True,
        "showticklabels": ticked,
        "tickfont": _SMALL,
    }
    return axis(range=ends, type="linear", **scale, **frame, **plain) | {"title": title}


def _path(loops: list[list[list[float]]]) -> str:
    return "".join("M" + "L".join(f"{x:.5g},{y:.5g}" for x, y in loop) + "Z" for loop in loops)


def _figure(name: str, panels: list[Panel], found: dict[str, Any]) -> Figure:
    """A grid of joint posteriors. Its outlines are shapes, so its one trace reads as a table."""
    rows, columns = panels[-1].row + 1, panels[-1].column + 1
    gap = 0.12 if rows > 1 else 0.36  # In a single row each panel has its own ticks.
    axes: Figure = {"xaxis": {"visible": False}, "yaxis": axis("Pair", visible=False)}
    shapes, notes, correlations = [], [], {}
    for number, (panel, drawn) in enumerate(zip(panels, found[name], strict=True), start=2):
        x, y, alone = f"x{number}", f"y{number}", panel.x == panel.y
        bottom, left = panel.row == rows - 1, panel.column == 0 and not alone
        across = [(panel.column + end) / (columns - gap) for end in (0, 1 - gap)]
        up = [(rows - 1 - panel.row + end) / rows for end in (0, 0.88)]
        axes[f"xaxis{number}"] = _axis(panel.x, found["ranges"][panel.x], bottom, bottom)
        axes[f"yaxis{number}"] = _axis(
            panel.y, [0, 1.1] if alone else found["ranges"][panel.y], left, left or rows == 1
        )
        axes[f"xaxis{number}"] |= {"domain": [min(end, 1) for end in across], "anchor": y}
        axes[f"yaxis{number}"] |= {"domain": up, "anchor": x}
        for loops, opacity in zip(drawn["levels"], (0.25, 0.7), strict=False):
            fill = {
                "fillcolor": faded(MUTED if alone else SERIES[0], opacity),
                "line": {"width": 0},
            }
            shapes.append({"type": "path", "path": _path(loops), "xref": x, "yref": y} | fill)
        if not alone:
            pair = f"{PARAMETERS[panel.x].meaning}; {PARAMETERS[panel.y].meaning}"
            correlations[pair] = drawn["correlation"]
            corner = {"xref": f"{x} domain", "yref": f"{y} domain", "x": 1, "y": 1}
            text = f"{drawn['correlation'] + 0:.2f}".replace("-", "−")
            style = {"showarrow": False, "font": {"size": 10}, "bgcolor": "rgba(255,255,255,0.75)"}
            notes.append({"text": text} | corner | style)
    listed = {"name": "Rank correlation", "y": list(correlations), "x": list(correlations.values())}
    return {
        "data": [{"type": "bar", "visible": False} | listed],
        "layout": chart_layout(meta=_TITLES[name], shapes=shapes, annotations=notes, **axes),
    }


def figures(found: dict[str, Any]) -> dict[str, Figure]:
    """Each grid of joint posteriors by the id of its holder, drawn from the pairs' outlines."""
    return {
        f"national-joint-{name}": titled(_figure(name, grid, found), _TITLES[name])
        for name, grid in GRIDS.items()
    }
