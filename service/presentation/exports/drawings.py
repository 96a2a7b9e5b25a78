"""The briefing's charts: SVG that needs no script, or PNG for Word."""

import io
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib import rc_context
from matplotlib.collections import PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import StrMethodFormatter

from data.packs.pack import Pack
from model.numerics.arrays import Floats
from model.regional.outputs.result import CURVES, NATION
from service.presentation.comparison import Option, dates_of_interest
from service.presentation.difference_map import BORDER, NEUTRAL
from service.presentation.exports.document import Line, Picture
from service.presentation.palette import GRID, INK, MUTED

# Dashes too, since briefings are printed in black and white.
DASHES = ((), (6, 2), (1.5, 1.5), (6, 2, 1.5, 2), (3, 3), (9, 2))
_STYLE: Any = {
    "svg.fonttype": "none",
    "font.size": 8,
    "text.color": INK,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "axes.edgecolor": GRID,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
CHART_INCHES, MAP_INCHES = (3.6, 1.9), (3.6, 2.2)
_DOTS_PER_INCH = 200
_one_at_a_time = Lock()  # Matplotlib's style is global.


class Curve(NamedTuple):
    """A line through a value for each day from `start`, with any band about it."""

    line: Line
    start: date
    values: Floats
    band: tuple[Floats, Floats] | None = None


def _saved(picture: Picture, **how: Any) -> bytes:
    content = io.BytesIO()
    with _one_at_a_time, rc_context(_STYLE):
        figure = Figure(picture.inches, layout="constrained")
        picture.draw(figure.subplots())
        figure.savefig(content, **how)
    return content.getvalue()


def as_svg(picture: Picture) -> str:
    """A picture as an SVG element."""
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    text = _saved(picture, format="svg", metadata=no_metadata).decode()
    return "<svg" + text.partition("<svg")[2]


def as_png(picture: Picture) -> bytes:
    """A picture as a PNG file, fine enough to print."""
    return _saved(picture, format="png", dpi=_DOTS_PER_INCH)


def swatch(line: Line) -> Picture:
    """A short piece of a line, for a key."""

    def draw(axes: Any) -> None:
        axes.figure.set_layout_engine("none")
        axes.plot([0, 1], [0, 0], color=line.colour, dashes=line.dashes, lw=1.4)
        axes.set_axis_off()

    return Picture("", f"The line for {line.name}", (0.4, 0.1), draw)


def over_time(
    curves: Sequence[Curve], dates: tuple[date, date], capacities: Sequence[float] = ()
) -> Callable[[Any], None]:
    """What draws curves between two dates, with a level line at each capacity."""

    def draw(axes: Any) -> None:
        for (_, colour, dashes), start, values, band in curves:
            days = np.array([start + timedelta(day) for day in range(len(values))])
            shown = (days >= dates[0]) & (days <= dates[1])
            if band:
                low, high = (each[shown] for each in band)
                axes.fill_between(days[shown], low, high, color=colour, alpha=0.15, linewidth=0)
            axes.plot(days[shown], values[shown], color=colour, dashes=dashes, lw=1.4)
        for level in capacities:
            axes.axhline(level, color=INK, lw=0.8)
            at = axes.get_yaxis_transform()
            axes.text(1, level, f"Capacity: {level:,.0f}", transform=at, ha="right", va="bottom")
        top = max(axes.get_ylim()[1], 1.15 * max(capacities, default=0), 5)
        axes.set(xlim=dates, ylim=(0, top))
        locator = AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, show_offset=False))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(axis="y", color=GRID)

    return draw


def national_curve(line: Line, option: Option, curve: str) -> Curve:
    """An option's mean curve for the nation, with its band of 9 runs in 10."""
    result, row = option.run.result, CURVES.index(curve)
    low, *_, high = result.percentiles[NATION, row]
    return Curve(line, option.run.scenario.start, result.mean[NATION, row], (low, high))


def timeline(options: Sequence[Option], curve: str) -> str:
    """One curve of each option over time, as SVG."""
    curves = [
        national_curve(Line(option.name, option.colour, dashes), option, curve)
        for option, dashes in zip(options, DASHES, strict=False)
    ]
    return as_svg(Picture("", "", CHART_INCHES, over_time(curves, dates_of_interest(options))))


def on_the_map(
    pack: Pack, values: Any, colours: Sequence[Any], extent: tuple[float, float], key: str = ""
) -> Callable[[Any], None]:
    """What draws each region in the colour of its value. One with NaN is neutral, as `key` explains."""

    def draw(axes: Any) -> None:
        outlines = [
            Path.make_compound_path(
                *(Path(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape)))
            )
            for shape in shapely.orient_polygons(pack.shapes)
        ]
        scale = LinearSegmentedColormap.from_list("scale", list(colours)).with_extremes(bad=NEUTRAL)
        regions = PathCollection(outlines, cmap=scale, edgecolors=BORDER, linewidths=0.2)
        regions.set(array=np.ma.masked_invalid(values), clim=extent)
        axes.add_collection(regions)
        west, south, east, north = shapely.total_bounds(pack.shapes)
        aspect = 1 / np.cos(np.radians((south + north) / 2))
        axes.set(xlim=(west, east), ylim=(south, north), aspect=aspect)
        axes.set_axis_off()
        if np.isnan(values).any():
            neutral = Patch(facecolor=NEUTRAL, edgecolor=BORDER, label=key)
            axes.figure.legend(handles=[neutral], loc="outside lower center", frameon=False)
        if not np.isnan(values).all():
            legend = axes.figure.colorbar(regions, shrink=0.6, format=StrMethodFormatter("{x:,g}"))
            legend.solids.set_rasterized(False)
            legend.solids.set_edgecolor("face")

    return draw


def choropleth(
    pack: Pack, values: Sequence[float], colours: Sequence[str], extent: tuple[float, float]
) -> str:
    """A map with each region coloured by its value, as SVG."""
    return as_svg(Picture("", "", MAP_INCHES, on_the_map(pack, values, colours, extent)))
