"""The timeline: the nation, or the chosen place and any other regions beside it."""

from typing import NamedTuple

import numpy as np

from components.explore.chart import Chart
from components.explore.hospital import (
    add_capacity_line,
    hospital_chart,
    hospitals_shown,
    label_capacity,
)
from components.theme import Figure
from data.packs.pack import Pack
from model.age_bands import AGE_BANDS, band_membership, band_names
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import CURVES, CURVES_BY_AGE, NATION
from service.presentation import findings
from service.presentation.headlines import headline_peak
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES, last_day_of_interest
from service.presentation.palette import INK, MUTED, SERIES
from service.presentation.place_curves import area_of, focus_on, place_curve
from service.presentation.places import Place, chosen_place, residents_of
from service.presentation.run import Run
from service.presentation.words import short_date

_DASHES = ("solid", "dash", "dot", "dashdot")


class Subject(NamedTuple):
    """A place that has a line on the timeline. With no `place`, it is the nation."""

    name: str
    place: Place | None
    colour: str


def regions_in_focus(pack: Pack, view: View) -> tuple[str, ...]:
    """What to pass as `regions` for every run that the timeline draws: the view's, and its place."""
    place, _ = chosen_place(pack, view.place)
    place = hospitals_shown(pack, view, place) or place
    return tuple(dict.fromkeys((*view.regions, *focus_on(pack, place))))


def subjects(run: Run, place: Place | None) -> list[Subject]:
    """The chosen place and then the other regions in focus, or else the nation alone."""
    pack, found = run.pack, [Subject(place.name, place, SERIES[0])] if place else []
    others = [region for region in run.focus if not place or (region,) != place.regions]
    for region, colour in zip(others, SERIES[1:] * len(others), strict=False):
        name, serving = pack.region_names[region], int(pack.country.health_region_of[region])
        own = Place(pack.country.codes[region], name, "region", (region,), (serving,))
        found.append(Subject(name, own, colour))
    return found or [Subject(pack.title, None, SERIES[NATION])]


def timeline(
    run: Run,
    view: View,
    central: Run | None = None,
    bands: bool = True,
    reference: Run | None = None,
    place: Place | None = None,
) -> Figure:
    """The chart of the viewed curve: for the nation, or a place and the regions in focus.

    Its lines are the mean over runs, or else those of `central`, a run of `central_scenario`.
    `reference` is doing nothing, made as the lines are: `Service.reference` of the central
    scenario if there is one, or else of the run's. Every run needs `regions_in_focus`.
    """
    chart = Chart(run, view, central, bands, reference)
    if view.ages and view.curve in CURVES_BY_AGE:
        area = hospitals_shown(run.pack, view, place)
        if area is None or area_of(run, area) is not None:
            return _by_age(chart, subjects(run, area)[:1] if area else subjects(run, place))
    if hospitals := hospitals_shown(run.pack, view, place):
        return hospital_chart(chart, hospitals, place)
    return (_reproduction if view.curve == "r" else _by_area)(chart, subjects(run, place))


def _add_lockdown(chart: Chart, shown: list[Subject]) -> None:
    run = chart.run
    shares = run.result.lockdown_share[[area_of(run, each.place) or 0 for each in shown]]
    people = [residents_of(run.pack, each.place) for each in shown]
    if (confined := np.average(shares, axis=0, weights=people)).any():
        chart.curves.shade("Share in lockdown", confined)


def _where(shown: list[Subject]) -> str:
    if len(shown) > 1:
        return f"in {len(shown)} places"
    return f"in {shown[0].place.in_a_sentence if shown[0].place else shown[0].name}"


def _by_area(chart: Chart, shown: list[Subject]) -> Figure:
    run, curve, first = chart.run, chart.view.curve, shown[0]
    is_local, alone = first.place is not None, len(shown) == 1
    scales = [100_000 / residents_of(run.pack, each.place) if is_local else 1 for each in shown]
    lines = [place_curve(chart.lines, curve, each.place).mean for each in shown]
    drawn = [line * scale for line, scale in zip(lines, scales, strict=True)]
    spreads = [
        run.result.percentiles[area_of(run, each.place), CURVES.index(curve)] * scale
        for each, scale in zip(shown, scales, strict=True)
    ]
    reference = chart.reference_in(first.place) if alone else None
    on_axis = [*drawn, *(spreads if chart.bands else [])]
    if reference is not None and chart.view.log:
        on_axis.append(reference * scales[0])
    chart.begin(max(float(each.max()) for each in on_axis))
    for each, line, spread in zip(shown, drawn, spreads, strict=True):
        chart.add_bands(spread, each.colour, alone)
        chart.curves.line(each.name, line, each.colour)
    if alone:
        name = first.name if is_local or reference is None else "This plan"
        chart.label(name, drawn[0], first.colour)
    if is_local:
        nation = place_curve(chart.lines, curve).mean * (100_000 / residents_of(run.pack, None))
        colour = INK if first.colour == SERIES[NATION] else SERIES[NATION]
        chart.curves.line(run.pack.title, nation, colour, "dot")
        if alone:
            chart.label(run.pack.title, nation, colour)
    elif curve in BEDS:
        add_capacity_line(chart.curves, run, chart.view, NATION)
        label_capacity(chart)
    if reference is not None:
        chart.add_reference(reference * scales[0], first.place.in_a_sentence if first.place else "")
    _add_lockdown(chart, shown)
    if not alone:
        title = findings.highest_of(dict(zip([s.name for s in shown], drawn, strict=True)), curve)
    else:
        title = findings.curve_finding(run, curve, lines[0], reference)
        if is_local:
            title = f"{first.name}: {title[0].lower()}{title[1:]}"
        elif curve in BEDS and chart.bands:
            title = findings.beds_finding(run, curve, None) or title
    unit = CURVE_TITLES[curve] + (", per 100,000" if is_local else f" {_where(shown)}")
    # With ranges the headline's date is the middle run's, which no line shows.
    marks_peak = curve == "ill" and not (is_local or run.scenario.intervals)
    return chart.figure(title, unit, _peak_mark(run, chart.view) if marks_peak else [])


def _reproduction(chart: Chart, shown: list[Subject]) -> Figure:
    now, without = (
        [place_curve(chart.lines, curve, each.place).mean for each in shown]
        for curve in ("r", "r_without_immunity")
    )
    chart.begin(float(np.max(without)), decades=2)
    for each, line, unchecked in zip(shown, now, without, strict=True):
        chart.curves.line(each.name, line, each.colour)
        chart.curves.line("… if nobody were immune", unchecked, each.colour, "dot")
    steady = np.ones(chart.run.scenario.days)
    chart.curves.line("Steady, at 1", steady, MUTED, "dash")
    _add_lockdown(chart, shown)
    title = f"{shown[0].name}: " * bool(shown[0].place) + findings.r_finding(chart.run, now[0])
    return chart.figure(title, f"{CURVE_TITLES['r']} {_where(shown)}")


def _by_age(chart: Chart, shown: list[Subject]) -> Figure:
    run, curve = chart.lines, chart.view.curve
    # A region that lies in the chosen place is counted with it, and not again.
    within = set(shown[0].place.regions if shown[0].place else ())
    shown = shown[:1] + [s for s in shown[1:] if s.place and within.isdisjoint(s.place.regions)]
    ages, areas = AGE_BANDS[run.scenario.age_bands], [area_of(run, s.place) or 0 for s in shown]
    by_band = run.result.by_age[areas, CURVES.index(curve)].sum(axis=0)
    chart.begin(float(by_band.max()))
    # Finer bands take the colour of the broad band that they lie in, and differ by dash.
    groups = band_membership(ages, AGE_BANDS[4]).argmax(axis=0)
    lines = {f"Age {name}": line for name, line in zip(band_names(ages), by_band, strict=True)}
    for band, (name, line) in enumerate(lines.items()):
        dash = _DASHES[band % len(_DASHES)] if len(ages) > 4 else "solid"
        chart.curves.line(name, line, SERIES[groups[band]], dash)
    _add_lockdown(chart, shown)
    unit = f"{CURVE_TITLES[curve]} {_where(shown)}, by age"
    return chart.figure(findings.highest_of(lines, curve), unit)


def _peak_mark(run: Run, view: View) -> list[Figure]:
    peak = run.result.national_peak_days(headline_peak(run)[1])
    if peak is None:
        return []
    height = float(run.result.ill[NATION, peak.day])
    return [
        {
            "x": str(run.scenario.date_of(peak.day)),
            "y": float(np.log10(height)) if view.log else height,
            "text": short_date(run.scenario.date_of(peak.day)),
            "font": {"color": MUTED, "size": 11},
            "arrowcolor": MUTED,
            "arrowwidth": 1,
            "ax": 50 if peak.day < 0.8 * last_day_of_interest(run.result, view.log) else -50,
            "ay": -12,
        }
    ]
