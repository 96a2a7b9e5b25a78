"""The Outlook page's charts and map, as Plotly figures that stand alone."""

from collections.abc import Sequence

import plotly.graph_objects as go

from components.outlook import charts
from components.outlook.layers import map_of
from data.packs.pack import Pack
from model.errors import InputError
from model.outlook.outlook import Outlook
from service.presentation import outlook_words as words
from wavebreak.api.arguments import one_of
from wavebreak.api.display import ResultWarning
from wavebreak.api.figures import choropleth, standalone
from wavebreak.api.runs import MAP_HEIGHT

_CHARTS = {"forecast": charts.forecast_chart, "r": charts.r_chart, "beds": charts.beds_chart}
_LAYERS = {"r": "r", "growth": "growth", "chance_growing": "chance"}


def chart_figure(
    outlook: Outlook, place: int, chart: str, warnings: Sequence[ResultWarning]
) -> go.Figure:
    """One of the page's charts for a place. An InputError says why, if it has nothing to show."""
    title, unit, drawn = _CHARTS[one_of(chart, _CHARTS, "chart")](outlook, place)
    if drawn is None:
        raise InputError(title or unit, "chart")
    if chart == "r":
        title = f"{words.capitalised(outlook.main.series.places.names[place])}: {title}"
    elif chart == "forecast" and outlook.main.forecast.withheld[place] is None:
        unit += f" {words.record_sentence(outlook, outlook.main, place)}"
    figure = standalone(drawn, title, unit, warnings)
    return figure.update_layout(margin_r=drawn["layout"]["margin"]["r"] + 16)  # For its labels


def map_figure(
    outlook: Outlook, pack: Pack, value: str, warnings: Sequence[ResultWarning]
) -> go.Figure:
    """One of the page's layers. A health region's figure fills all of its regions."""
    found = map_of(outlook, pack)
    layer, codes = found["layers"][_LAYERS[one_of(value, _LAYERS, "value")]], found["map"]["codes"]
    if outlook.main.series.places.level == "health_region":
        rows = [codes.index(name) for name in pack.country.health_regions]
        layer |= {part: [layer[part][at] for at in rows] for part in ("values", "text", "notes")}
    chart, subtitle = choropleth(pack, layer), f"{layer['title']}. {layer['unit']}"
    return standalone(chart, words.headline(outlook), subtitle, warnings, MAP_HEIGHT)
