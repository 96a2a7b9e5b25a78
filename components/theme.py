"""One palette and one look for every chart. Figures are plain dicts, which are quicker to build."""

from typing import Any, TypeAlias

from dash import html

from components.fields import button
from service.presentation.palette import FONT, GRID, INK, MUTED, SERIES

Figure: TypeAlias = dict[str, Any]

MANTINE_THEME = {
    "fontFamily": FONT,
    "primaryColor": "sea",
    "defaultRadius": "sm",
    "black": INK,
    "colors": {
        "sea": [
            *("#e8f4fb", "#d0e7f5", "#a3cfea", "#72b4dd", "#469bd0"),
            *("#1f86c2", SERIES[0], "#00629a", "#005282", "#004269"),
        ]
    },
}


def faded(colour: str, opacity: float) -> str:
    """A colour written #rrggbb, as CSS with an opacity from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def chart_layout(**overrides: Any) -> Figure:
    """The Plotly layout that every chart starts from, with any of its keys replaced."""
    return {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": {"color": INK}},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 11},
        },
    } | overrides


def axis(title: str = "", **overrides: Any) -> Figure:
    """A Plotly axis in the dashboard's style, with any of its keys replaced."""
    label = {"text": title, "font": {"size": 12, "color": MUTED}, "standoff": 8}
    return {
        "title": label,
        "gridcolor": GRID,
        "zerolinecolor": GRID,
        "automargin": True,
    } | overrides


def plain(text: str) -> str:
    """Text escaped so that Plotly shows it as written, and reads no tag, entity or %{template}."""
    for mark, entity in ("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("%{", "%&#123;"):
        text = text.replace(mark, entity)
    return text


def titled(figure: Figure, title: str, subtitle: str = "", source: str = "") -> Figure:
    """The figure with a title that states its finding, a subtitle with its unit, and its source.

    Give them as plain text. `graph` shows them round the chart, wrapped to fit, and a saved
    picture carries them. For a map, give its layer a `finding`, a `unit` and a `source` instead.
    """
    return figure | {"caption": {"title": title, "subtitle": subtitle, "source": source}}


def simulation_source(runs: int) -> str:
    """The source line for a chart of a scenario that was run that many times."""
    return f"Wavebreak simulation, {runs:,} run{'s' * (runs != 1)}; not a forecast"


def graph(name: str, *beneath: Any, **attributes: Any) -> html.Div:
    """A holder that `assets/3-charts.js` draws into, with buttons to read or save the chart.

    Any parts `beneath` come between the chart and its source.
    """
    save = [
        button(kind.upper(), "saveChart", "link", value=f"{name}.{kind}") for kind in ("png", "svg")
    ]
    tools: list[Any] = [
        button("Read as a table", "readChart", "link", value=name),
        "Save",
        *save,
    ]
    reset = button("Reset zoom", "resetZoom", "link unzoom", value=name, hidden=True)
    foot = [reset, html.Span(className="chart-source"), html.Div(tools, className="save")]
    parts = [
        html.Div([html.P(className="chart-title"), html.P(className="chart-subtitle")]),
        html.Div(id=name, className="chart", role="figure"),
        *beneath,
        html.Div(foot, className="chart-foot"),
    ]
    return html.Div(parts, className="fill figure", **attributes)
