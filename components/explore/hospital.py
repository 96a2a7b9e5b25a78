"""Beds against capacity: the table under the timeline, and a health region's own chart."""

import numpy as np

from components.curves import Curves
from components.explore.central import has_futures
from components.explore.chart import Chart
from components.theme import Figure
from data.packs.pack import Pack
from model.regional.inputs.capacity import BEDS, capacity_of, nation_first
from model.scenario.response import Hospitals
from service.presentation.capacity import first_day_judged, pressures
from service.presentation.findings import beds_finding, curve_finding
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES
from service.presentation.overflow import NEARLY_ALL, overflow_of, strain_of
from service.presentation.palette import INK, SERIES
from service.presentation.place_curves import free_beds, hospital_area, place_curve
from service.presentation.places import Place
from service.presentation.rounding import digits_known, how_often
from service.presentation.run import Run
from service.presentation.table import Table
from service.presentation.words import count, short_date

_CAPACITY = "Capacity", "Free beds"  # The second where other patients take some


def health_region_shown(run: Run, view: View) -> int:
    """The position of the viewed health region in the result's beds, where 0 is the nation."""
    names = run.pack.country.health_region_names
    return 1 + names.index(view.area) if view.curve in BEDS and view.area in names else 0


def _share_taken(run: Run, view: View) -> float:
    hospitals = run.scenario.hospitals or Hospitals()
    return (hospitals.beds_taken, hospitals.icu_taken)[BEDS.index(view.curve)]


def add_capacity_line(curves: Curves, run: Run, view: View, place: int) -> None:
    """Add a dashed line at a place's free beds of the viewed kind, if they are known."""
    if (beds := pressures(run, view.curve)[place].capacity) is not None:
        name = _CAPACITY[_share_taken(run, view) > 0]
        curves.line(name, np.full(run.scenario.days, beds), INK, "dash")


def hospitals_shown(pack: Pack, view: View, place: Place | None) -> Place | None:
    """The health regions whose beds the timeline shows: the chosen place's, or the view's `area`."""
    if view.curve not in BEDS:
        return None
    if place is None and view.area in pack.country.health_region_names:
        at = pack.country.health_region_names.index(view.area)
        place = Place(view.area, view.area, "health region", (), (at,))
    return hospital_area(pack, place) if place else None


def label_capacity(chart: Chart) -> None:
    """Name the chart's newest line, if it is that of capacity."""
    if (name := chart.curves.traces[-1].get("name")) in _CAPACITY:
        chart.label(name, chart.curves.lines[-1], INK)


def hospital_chart(chart: Chart, area: Place, place: Place | None = None) -> Figure:
    """The patients in an area's hospitals against its beds. `place` is the one that they serve."""
    run, curve = chart.run, chart.view.curve
    line, edges = place_curve(chart.lines, curve, area).mean, place_curve(run, curve, area)[1]
    reference, beds = chart.reference_in(area), free_beds(run, curve, area)
    on_axis = line, edges if chart.bands else None, reference if chart.view.log else None
    chart.begin(max(float(each.max()) for each in on_axis if each is not None))
    chart.add_bands(edges, SERIES[0])
    chart.curves.line(area.name, line, SERIES[0])
    chart.label(area.name if reference is None else "This plan", line, SERIES[0])
    if beds is not None:
        name = _CAPACITY[_share_taken(run, chart.view) > 0]
        chart.curves.line(name, np.full(run.scenario.days, beds), INK, "dash")
        label_capacity(chart)
    if reference is not None:
        chart.add_reference(reference)
    title = beds_finding(run, curve, area) if chart.bands else None
    unit = f"{CURVE_TITLES[curve]} in {area.in_a_sentence}"
    if place and place.regions != area.regions:
        whole = f"all of {area.in_a_sentence}, whose hospitals serve {place.in_a_sentence}"
        unit = f"{CURVE_TITLES[curve]} in {whole}"
    return chart.figure(title or curve_finding(run, curve, line, reference), unit)


def health_region_chart(run: Run, view: View, place: int, central: Run | None = None) -> Figure:
    """A chart of one health region's occupied beds against its capacity. The first is 1."""
    chosen = Place("", "", "health region", (), (place - 1,))
    return hospital_chart(Chart(run, view, central), hospital_area(run.pack, chosen))


def capacity_table(run: Run, view: View) -> Table:
    """Each health region's beds, which can be edited, with those free, its peak and its days over."""
    rows, never = [], "Not yet" if run.warns("unfinished") else "Never"
    kind, shows_free = BEDS.index(view.curve), _share_taken(run, view) > 0
    # The box sets all of a place's beds, from which other patients' are then taken.
    all_beds = nation_first(capacity_of(run.scenario.changed(hospitals=None), run.pack.country))
    for place, each in enumerate(pressures(run, view.curve)):
        known = each.capacity is not None
        beds = int(all_beds[place, kind]) if known else None
        editor = {
            "label": f"Beds in {each.place}",
            "edit": "setCapacity",
            "key": each.place,
            "value": beds,
        }
        first = short_date(each.first_day_over) if each.first_day_over else never
        if each.first_day_over and each.first_day_over < run.scenario.date_of(
            first_day_judged(run)
        ):
            first += ", before the plan"
        elif place and (found := overflow_of(run, view.curve, [place - 1])) and found.median:
            first = short_date(found.median)  # As the chart's title and the headline have it
        if 0 < each.chance_over < NEARLY_ALL:
            first = how_often(run.result.overflow[:, 1, place, kind] > 0).capitalize()
        name = each.place if place else f"{each.place}, all beds pooled"
        free = f"{each.capacity:,}" if known else "–"
        rows.append(
            (
                {"label": name, "action": "showArea", "value": each.place if place else ""},
                editor if place else f"{beds:,}" if known else "–",
                *([free] if shows_free else []),
                count(
                    float(strain_of(run).most[:, place, kind].mean()), digits_known(run.scenario)
                ),
                *((first, count(each.days_over.mean)) if known else ("–", "–")),
            )
        )
    capacity = ("Beds", "Free") if shows_free else ("Capacity",)
    peak = "Mean peak" if has_futures(run.scenario) else "Peak"
    return Table(("Health region", *capacity, peak, "First day over", "Days over"), rows)
