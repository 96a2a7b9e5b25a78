"""R, growth and the chance of growing in every area: as layers for a map, or else as a table."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from components.map_files import INSET
from components.maps import empty_health_map, empty_map, layer
from components.outlook.charts import r_range
from components.theme import Figure
from data.formats.words import counted
from data.packs.pack import Pack
from model.calendar import spoken
from model.numerics.arrays import Floats
from model.outlook.outlook import Outlook
from model.outlook.watch import LIKELY
from service.presentation.outlook_words import LEVELS, capitalised, chance_words, why_no_r
from service.presentation.palette import DIFFERENCE_SCALE
from service.presentation.table import Table
from service.presentation.words import short_date

_BLANK = "#a9afb7"
_R_REACHES = (1.25, 1.5, 2, 3)  # A scale runs from 1 over one of these to it.
_GROWTH_REACHES = (1.5, 2, 4)  # The same, for a week's growth
_SHARE_WITHIN = 0.9  # Of areas. The rest take the colour of the scale's end.


class _Shade(NamedTuple):
    """One measure of the areas, with its values on a scale that is symmetrical about no change."""

    title: str
    unit: str
    finding: str
    values: Floats
    text: list[str]
    extent: tuple[float, float]
    ticks: Sequence[str]  # At the scale's ends and its middle


def _change(factor: float) -> str:
    return f"{factor - 1:+z.0%}".replace("-", "−").replace("+0%", "0%")


def _ratios(
    names: tuple[str, str, str],
    bands: Floats,
    written: Callable[[float], str],
    span: Callable[[float, float], str],
    reaches: Sequence[float],
) -> _Shade:
    """A ratio's [mean, low, high] by area, on a log scale so that halving mirrors doubling."""
    title, unit, subject = names
    logs = np.log(bands[0].clip(1e-6))
    known = logs[np.isfinite(logs)]
    far = np.exp(np.quantile(np.abs(known), _SHARE_WITHIN)) if len(known) else 1
    reach = next((each for each in reaches if each >= far), reaches[-1])
    text = [
        f"{written(mean)} ({span(low, high)})" if np.isfinite(mean + low + high) else ""
        for mean, low, high in bands.T.tolist()
    ]
    finding = ""
    if len(known):
        ends = dict.fromkeys(written(float(np.exp(end))) for end in (known.min(), known.max()))
        finding = f"{subject} {'ranged from' if len(ends) > 1 else 'was'} {' to '.join(ends)}"
    ticks = f"≤ {written(1 / reach)}", written(1), f"≥ {written(reach)}"
    top = 100 * float(np.log(reach))
    return _Shade(title, unit, finding, 100 * logs, text, (-top, top), ticks)


def _shades(outlook: Outlook) -> dict[str, _Shade]:
    found, places = outlook.reproduction, outlook.main.series.places
    level, day = LEVELS[places.level], short_date(found.latest)
    has_none = np.array([why is not None for why in found.withheld[:-1]])
    r = np.where(has_none, np.nan, [each[-1, :-1] for each in found.r])
    weekly = np.where(has_none, np.nan, np.exp(7 * np.array(found.growth)[:, :-1]))
    chance = np.where(has_none, np.nan, found.chance_growing[:-1])
    growing, shrinking = int((chance >= LIKELY).sum()), int((chance <= 1 - LIKELY).sum())
    return {
        "r": _ratios(
            ("R", f"Infections per case on {day}, by {level}.", "R"),
            r,
            "{:.2f}".format,
            r_range,
            _R_REACHES,
        ),
        "growth": _ratios(
            (
                "Change in a week",
                f"Change in infections a week on {day}, by {level}.",
                "Weekly growth",
            ),
            weekly,
            _change,
            lambda low, high: f"{_change(low)} to {_change(high)}",
            _GROWTH_REACHES,
        ),
        "chance": _Shade(
            "Chance of growing",
            f"Chance that R was above 1 on {day}. Likely is {LIKELY:.0%}.",
            f"Growth was likely in {counted(growing, level)}, and a fall in {shrinking or 'none'}",
            100 * chance,
            [chance_words(each) for each in np.nan_to_num(chance).tolist()],
            (0, 100),
            ("0%", "50%", "100%"),
        ),
    }


def map_of(outlook: Outlook, pack: Pack) -> dict[str, Any]:
    """The empty map at the outlook's level, and a layer for each measure with its title and unit."""
    places = outlook.main.series.places
    empty = empty_map(pack) if places.level == "region" else empty_health_map(pack)
    position = {code: at for at, code in enumerate(places.codes[:-1])}
    rows = [position.get(code, -1) for code in empty["codes"]]
    whys = [why_no_r(outlook, at) if at >= 0 else "The file has no counts for it." for at in rows]
    layers = {}
    for name, shade in _shades(outlook).items():
        values = np.append(shade.values, np.nan)[rows]
        text = ["none" if why else shade.text[at] for at, why in zip(rows, whys, strict=True)]
        ticks = {"tickvals": np.linspace(*shade.extent, 3).tolist(), "ticktext": shade.ticks}
        layers[name] = layer(shade.title, values, text, DIFFERENCE_SCALE, shade.extent, **ticks) | {
            "notes": [why or "" for why in whys],
            "absent": "No estimate",
            "blank": _BLANK,
            "finding": shade.finding if np.isfinite(values).any() else "No area has an estimate",
            "unit": shade.unit,
        }
    layout = _upright(empty["layout"])
    if outlook.observations.is_simulated:  # So that a saved map cannot pass as real
        mark = {"text": "<b>Simulated</b>", "x": 1, "y": 0, "showarrow": False}
        layout["annotations"] = [*layout.get("annotations", []), mark]
    return {"map": empty | {"layout": layout, "areas": []}, "layers": layers}


def _upright(layout: Figure) -> Figure:
    """A map's layout for a narrow frame, with any inset smaller, and with no dragging or zooming."""
    if INSET not in layout:
        return layout | {"dragmode": False}
    inset = layout[INSET] | {"domain": {"x": [0.7, 1], "y": [0.74, 0.96]}}
    captions = [each | {"x": 0.85, "y": 0.96} for each in layout["annotations"]]
    return layout | {INSET: inset, "annotations": captions, "dragmode": False}


def table_of(outlook: Outlook) -> tuple[dict[str, str], Table]:
    """For areas that have no map: a title and a subtitle, and every area with the highest R first."""
    places, shades = outlook.main.series.places, _shades(outlook)
    rows = []
    for at in np.argsort(-shades["r"].values, kind="stable").tolist():
        name = {"label": places.names[at], "action": "showPlace", "value": places.codes[at]}
        figures = [capitalised(each.text[at].partition(" (")[0]) for each in shades.values()]
        rows.append((name, *(["–"] * len(shades) if why_no_r(outlook, at) else figures)))
    words = {
        "outlook-map-title": f"{shades['r'].finding or 'No area has an estimate'}.",
        "outlook-map-unit": f"For infections on {spoken(outlook.reproduction.latest)}. These are"
        " the file's own areas, so there is no map.",
    }
    return words, Table(("Area", *(each.title for each in shades.values())), rows)
