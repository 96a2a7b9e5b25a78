"""Which charts a briefing has, with their titles and their words for those who cannot see them."""

from collections import Counter
from datetime import date

import numpy as np

from model.numerics.arrays import Floats
from model.regional.inputs.capacity import BEDS, capacity_of
from service.presentation import leading
from service.presentation.choice import Choice
from service.presentation.comparison import Option, dates_of_interest
from service.presentation.difference_map import differences_by_region
from service.presentation.exports import drawings
from service.presentation.exports.document import Line, Picture, Pictures
from service.presentation.measures import CURVE_TITLES
from service.presentation.pairing import bands_in_words, has_ranges
from service.presentation.palette import AMOUNT_SCALE
from service.presentation.place_curves import free_beds, hospital_area, place_curve
from service.presentation.places import Place
from service.presentation.run import Run
from service.presentation.sentences import FLATTER
from service.presentation.words import count

_VISIBLE, _MARGIN_DAYS = 0.01, 30


def _lines(choice: Choice) -> list[tuple[Line, Option]]:
    lines = [
        (Line(each.name, each.colour, dashes), each)
        for each, dashes in zip(choice.options, drawings.DASHES, strict=False)
    ]
    if nothing := choice.nothing:
        lines.insert(0, (Line(nothing.name, nothing.colour, (1, 3)), nothing))
    return lines


def beds_that_matter(choice: Choice) -> str:
    """The kind of bed that most often runs out first, or else one whose number is known."""
    fares = (leading.overflow_in(row.option.run, choice.place) for row in choice.rows)
    firsts = Counter(each.first_beds for each in fares if each and each.first_beds)
    run = choice.runs[0]
    known = ~np.isnan(capacity_of(run.scenario, run.pack.country)).all(axis=0)
    return firsts.most_common(1)[0][0] if firsts else BEDS[int(known.argmax())]


def _patients(choice: Choice, option: Option, beds: str, place: Place | None) -> Floats:
    run = choice.central.get(option.run, option.run)
    return place_curve(run, beds, place and hospital_area(run.pack, place)).mean


def _busy_dates(choice: Choice, beds: str) -> tuple[date, date]:
    options = [each for _, each in _lines(choice)]
    (first, last), ends = dates_of_interest(options), []
    for option in options:
        patients = _patients(choice, option, beds, None)
        busy = np.flatnonzero(patients >= _VISIBLE * patients.max())
        ends.append(option.run.scenario.date_of(int(busy[-1]) + _MARGIN_DAYS))
    return first, min(last, max(ends))


def _hospital_chart(choice: Choice, place: Place | None) -> Picture:
    beds, run = beds_that_matter(choice), choice.runs[0]
    capacities = sorted({free_beds(each, beds, place) or 0 for each in choice.runs} - {0})
    curves = [
        drawings.Curve(line, each.run.scenario.start, _patients(choice, each, beds, place))
        for line, each in _lines(choice)
    ]
    where = leading.hospitals_of(run, place).removeprefix("hospitals ") if place else ""
    title = f"{CURVE_TITLES[beds]} {where or f'in {run.pack.title}'}"
    title += ", against capacity" if capacities else ""
    title += " (all beds pooled)" if capacities and not place else ""
    fares = (
        f"{line.name}: {leading.hospitals(each.run, None, place).figure}."
        for line, each in _lines(choice)
    )
    draw = drawings.over_time(curves, _busy_dates(choice, beds), capacities)
    return Picture(title, f"Line chart. {title}. {' '.join(fares)}", drawings.CHART_INCHES, draw)


def _deaths_chart(choice: Choice) -> Picture:
    lines, title = _lines(choice), f"Deaths so far in {choice.runs[0].pack.title}"
    curves = [drawings.national_curve(line, each, "total_deaths") for line, each in lines]
    tolls = (f"{line.name}: {leading.lives(each.run).figure} in all." for line, each in lines)
    draw = drawings.over_time(curves, dates_of_interest([each for _, each in lines]))
    return Picture(title, f"Line chart. {title}. {' '.join(tolls)}", drawings.CHART_INCHES, draw)


def local_charts(choice: Choice, place: Place) -> Pictures:
    """A place's own people ill and admissions, each day."""
    dates, found = _busy_dates(choice, beds_that_matter(choice)), []
    for curve in "ill", "admissions":
        title, curves = f"{CURVE_TITLES[curve]}: {place.name}", []
        for line, (_, _, run) in _lines(choice):
            values = place_curve(choice.local[run], curve, place).mean
            curves.append(drawings.Curve(line, run.scenario.start, values))
        peaks = (f"{each.line.name} peaks at {count(each.values.max(), 2)}." for each in curves)
        alt = f"Line chart. {title}. {' '.join(peaks)}"
        found.append(Picture(title, alt, drawings.CHART_INCHES, drawings.over_time(curves, dates)))
    return Pictures(found, [line for line, _ in _lines(choice)])


def charts(choice: Choice) -> Pictures:
    """Patients against capacity, beside the nation's deaths or, for a place, the nation's patients."""
    notes = ["One health region can overflow before the nation's beds are full."]
    if choice.central:
        notes.append(
            "Patients are drawn for one central case. For dates, use the table, which has every run."
        )
    elif has_ranges(choice.runs):
        notes.append(FLATTER)
    if choice.place:
        beside = _hospital_chart(choice, None)
        if len(choice.place.health_regions) == 1:
            notes[0] = "The model shares beds across a whole health region."
    else:
        beside = _deaths_chart(choice)
        notes.append(bands_in_words(choice.runs))
    key = [line for line, _ in _lines(choice)]
    return Pictures([_hospital_chart(choice, choice.place), beside], key, " ".join(notes))


def death_rates(run: Run) -> Floats:
    """Each region's mean deaths per 100,000 residents."""
    deaths = run.result.outcomes.deaths[:, 1:].mean(axis=0)
    return np.asarray(deaths * 100_000 / run.pack.country.residents)


def maps(choice: Choice) -> Pictures:
    """Deaths under the first option, and the change under the second or else from doing nothing."""
    first, *others = choice.options
    pack, rates = first.run.pack, death_rates(first.run)
    title = f"Deaths per 100,000 under “{first.name}”"
    alt = f"Map. {title}. The highest is {count(rates.max(), 2)}, in {pack.region_names[rates.argmax()]}."
    draw = drawings.on_the_map(pack, rates, AMOUNT_SCALE, (0, max(rates.max(), 1)))
    found = [Picture(title, alt, drawings.MAP_INCHES, draw)]
    if before := first if others else choice.nothing:
        after = others[0] if others else first
        change = differences_by_region(before.run, after.run, "deaths")
        title = f"Change per 100,000 from “{before.name}” to “{after.name}”"
        fewer, more = (change.values < 0).sum(), (change.values > 0).sum()
        alt = f"Map. {title}. Of {len(rates)} regions, deaths clearly fall in {fewer} and rise in {more}."
        draw = drawings.on_the_map(pack, change.values, change.colours, change.extent, change.key)
        found.append(Picture(title, alt, drawings.MAP_INCHES, draw))
    return Pictures(found)
