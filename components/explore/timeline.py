"""The timeline: the nation, or the regions picked on the map."""

import numpy as np

from components.curves import Curves
from components.explore.central import has_futures, line_qualifier
from components.explore.endings import ending_marks
from components.explore.hospital import add_capacity_line, health_region_chart, health_region_shown
from components.theme import Figure, plain
from data.packs.pack import Pack
from model.age_bands import AGE_BANDS, band_membership, band_names
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import CURVES, CURVES_BY_AGE, NATION, PERCENTILES
from model.wording import listed
from service.presentation.headlines import headline_peak
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES, last_day_of_interest
from service.presentation.palette import MUTED, SERIES
from service.presentation.place_curves import focus_on, hospital_area
from service.presentation.places import Place, chosen_place
from service.presentation.run import Run
from service.presentation.words import short_date

_LOW, _QUARTER, _THREE_QUARTERS, _HIGH = map(PERCENTILES.index, (5, 25, 75, 95))
_DASHES = ("solid", "dash", "dot", "dashdot")


def regions_in_focus(pack: Pack, view: View) -> tuple[str, ...]:
    """What to pass as `regions` for every run that the timeline draws: the view's, and its place."""
    place, _ = chosen_place(pack, view.place)
    if place and view.curve in BEDS:
        place = hospital_area(pack, place)
    return tuple(dict.fromkeys((*view.regions, *focus_on(pack, place))))


def timeline(
    run: Run,
    view: View,
    central: Run | None = None,
    bands: bool = True,
    reference: Run | None = None,
    place: Place | None = None,
) -> Figure:
    """The chart of the viewed curve: for the nation, the chosen regions or a health region.

    Its lines are the mean over runs, or else those of `central`, a run of `central_scenario`.
    `reference` is doing nothing, made as the lines are: `Service.reference` of the central
    scenario if there is one, or else of the run's. Every run needs `regions_in_focus`.
    """
    if area := health_region_shown(run, view):
        return health_region_chart(run, view, area, central)
    residents = run.pack.country.residents
    areas = list(range(1, len(run.focus) + 1)) or [NATION]
    people = np.r_[residents.sum(), [residents[list(each)].sum() for each in run.areas]]
    title, qualifier = CURVE_TITLES[view.curve], line_qualifier(run, central)
    if view.curve == "r":
        curves = _reproduction(central or run, view, areas)
    elif view.ages and view.curve in CURVES_BY_AGE:
        curves = _by_age(central or run, view, areas)
        names = [run.pack.region_names[region] for region in run.focus] or [run.pack.title]
        title += f" in {plain(listed(names))}" if len(names) == 1 else f" in {len(names)} regions"
    else:
        scale = 100_000 / people if run.focus else np.ones(len(people))
        curves = _by_area(run, central or run, view, areas, scale, bands)
        title += ", per 100,000" if run.focus else ""
    curves.qualify(qualifier)
    if view.curve in BEDS and not (run.focus or view.ages):
        add_capacity_line(curves, run, view, NATION)
    confined = np.average(run.result.lockdown_share[areas], axis=0, weights=people[areas])
    if confined.any():
        curves.shade("Share in lockdown", confined)
    # With ranges the headline's date is the middle run's, which no line shows.
    marks_peak = view.curve == "ill" and not (view.ages or run.focus or run.scenario.intervals)
    last_day = last_day_of_interest(run.result, whole=view.log)
    shapes, labels = ending_marks(run.scenario, last_day)
    labels = [*(_peak_mark(run, view) if marks_peak else []), *labels]
    return curves.figure(title, last_day, annotations=labels, shapes=shapes)


def _by_area(
    run: Run, lines: Run, view: View, areas: list[int], scale: np.ndarray, bands: bool
) -> Curves:
    curve = CURVES.index(view.curve)
    mean = lines.result.mean[:, curve] * scale[:, None]
    spread = run.result.percentiles[:, curve] * scale[:, None, None]
    curves = Curves(max(spread.max(), mean.max()), view.log, start=run.scenario.start)
    names = [run.pack.title, *(run.pack.region_names[region] for region in run.focus)]
    of = "futures" if has_futures(run.scenario) else "runs"
    for area in areas:
        edges, colour, alone = spread[area], SERIES[area], len(areas) == 1
        if bands:
            curves.band(edges[_LOW], edges[_HIGH], colour, 0.18, f"90% of {of}" if alone else "")
        if bands and alone:
            curves.band(edges[_QUARTER], edges[_THREE_QUARTERS], colour, 0.32, f"50% of {of}")
        curves.line(names[area], mean[area], colour)
    if run.focus:
        curves.line(names[NATION], mean[NATION], SERIES[NATION], "dot")
    return curves


def _reproduction(run: Run, view: View, areas: list[int]) -> Curves:
    now, without = (run.result.mean[:, CURVES.index(name)] for name in ("r", "r_without_immunity"))
    curves = Curves(without.max(), view.log, decades=2, start=run.scenario.start)
    names = [run.pack.title, *(run.pack.region_names[region] for region in run.focus)]
    for area in areas:
        curves.line(names[area], now[area], SERIES[area])
        curves.line("… if nobody were immune", without[area], SERIES[area], "dot")
    curves.line("Steady, at 1", np.ones(run.scenario.days), MUTED, "dash")
    return curves


def _by_age(run: Run, view: View, areas: list[int]) -> Curves:
    ages = AGE_BANDS[run.scenario.age_bands]
    by_band = run.result.by_age[areas, CURVES.index(view.curve)].sum(axis=0)
    curves = Curves(by_band.max(), view.log, start=run.scenario.start)
    # Finer bands take the colour of the broad band that they lie in, and differ by dash.
    groups = band_membership(ages, AGE_BANDS[4]).argmax(axis=0)
    for band, name in enumerate(band_names(ages)):
        dash = _DASHES[band % len(_DASHES)] if len(ages) > 4 else "solid"
        curves.line(f"Age {name}", by_band[band], SERIES[groups[band]], dash)
    return curves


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
