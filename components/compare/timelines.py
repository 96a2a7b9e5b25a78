"""Every option's curve on one chart, for the nation or for a place."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.curves import Curves
from components.explore.hospital import add_capacity_line
from components.theme import Figure, simulation_source, titled
from data.packs.pack import Pack
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import NATION
from service.presentation.choice import Choice
from service.presentation.comparison import Option, dates_of_interest
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES
from service.presentation.pairing import bands_in_words
from service.presentation.palette import INK, MUTED, SERIES
from service.presentation.place_curves import free_beds, hospital_area, place_curve
from service.presentation.places import Place
from service.presentation.run import Run

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
# Their mean has no wave to flatten, and ends at the table's figure.
_ADDS_UP = "total_deaths", "qalys_lost"
_CLEARLY = 0.95  # A peak is called the lowest only if it is under this share of the next.


def area_drawn(pack: Pack, place: Place | None, curve: str) -> Place | None:
    """The area that a curve is drawn for. Patients are counted for a whole health region."""
    return hospital_area(pack, place) if place and curve in BEDS else place


def overlay(
    options: Sequence[Option],
    view: View,
    place: Place | None = None,
    central: Mapping[Run, Run] | None = None,
) -> Figure:
    """One chart of every option's curve, each with its band of 9 runs in 10.

    It is the nation's, or that of a `place` that the runs followed. A line is the mean over runs,
    unless `central` has a run on central assumptions to draw instead.
    """
    found = [place_curve(each.run, view.curve, place) for each in options]
    tops = (each.mean if each.percentiles is None else each.percentiles for each in found)
    curves = Curves(max(float(each.max()) for each in tops), view.log)
    for (name, colour, run), (_, percentiles) in zip(options, found, strict=True):
        curves.start = run.scenario.start
        if percentiles is not None:
            curves.band(percentiles[0], percentiles[-1], colour, 0.15)
        line = place_curve((central or {}).get(run, run), view.curve, place).mean
        curves.line(name, line, colour, _DASHES[SERIES.index(colour)])
    last = options[-1].run
    if view.curve in BEDS and place is None:
        add_capacity_line(curves, last, view, NATION)
    elif view.curve in BEDS and (beds := free_beds(last, view.curve, place)) is not None:
        curves.line("Capacity", np.full(last.scenario.days, beds), INK, "dash")
    curves.start, end = dates_of_interest(options, whole=view.log)
    figure = curves.figure(CURVE_TITLES[view.curve], (end - curves.start).days)
    # In the legend, so that a saved chart says it too.
    figure["layout"]["legend"]["title"] = {
        "text": bands_in_words([option.run for option in options]),
        "side": "top",
        "font": {"size": 11, "color": MUTED},
    }
    return figure


def titled_overlay(choice: Choice, view: View, place: Place | None) -> Figure:
    """The options' curves for a place or the nation, under a title that says which is lowest."""
    pack, central = choice.runs[0].pack, {} if view.curve in _ADDS_UP else choice.central
    area = area_drawn(pack, place, view.curve)
    title = f"{CURVE_TITLES[view.curve]} in {area.in_a_sentence if area else pack.title}"
    peaks = sorted(
        (float(place_curve(central.get(run, run), view.curve, area).mean.max()), name)
        for name, _, run in choice.options
    )
    if view.curve != "r" and len(peaks) > 1 and peaks[0][0] < _CLEARLY * peaks[1][0]:
        title += f": {'lowest' if view.curve in _ADDS_UP else 'the lowest peak is'} under “{peaks[0][1]}”"
        title += ", in the central case" * bool(central)
    lines = (
        "Each line is one central case; the table has every run"
        if central
        else "Each line is the mean over runs"
    )
    source = simulation_source(min(run.scenario.distinct_runs for run in choice.runs))
    return titled(overlay(choice.options, view, area, central), title, lines, source)
