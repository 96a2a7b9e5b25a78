"""The warnings that stand beside an outlook, on the page and in every answer."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from data.formats.words import counted
from model.calendar import spoken
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import STALE_DAYS, Ahead, Outlook
from model.wording import listed
from service.presentation.outlook_changes import testing_warnings
from service.presentation.outlook_words import (
    LEVELS,
    WITHHELD,
    capitalised,
    disease_title,
    noun_of,
    past_errors,
    title_of,
)
from service.presentation.warnings import Caution
from service.presentation.words import count

_LEAST_COVER = 0.7  # Of past counts within the 90% range
_LONG_LAG_DAYS = 18
_MENDED_WEEKS, _MOST_NAMED = 3, 4


def outlook_warnings(outlook: Outlook) -> list[Caution]:
    """Every warning that applies, those that most change the reading first."""
    return [
        *_about_r(outlook),
        *testing_warnings(outlook),
        *forecast_warnings(outlook, outlook.main),
        *_about_other_forecasts(outlook),
        *_about_counts(outlook),
        *_about_beds(outlook),
        *(Caution("reading", note) for note in outlook.observations.notes),
    ]


def _about_r(outlook: Outlook) -> Iterator[Caution]:
    if outlook.observations.is_simulated:
        yield Caution("simulated", "This is a simulated example, not a real outbreak.")
    if outlook.is_disease_assumed:
        yield Caution(
            "assumed_disease",
            f"No disease was named, so R takes the timing of {disease_title(outlook)}. With a faster"
            " disease such as flu, the same growth means an R nearer 1. Name the disease.",
        )
    if outlook.observations.is_unnamed:
        yield Caution(
            "unnamed_measure",
            "The file does not say what it counts, so its values are taken as new cases. If they are"
            " admissions or deaths, R is dated too late. Name the measure.",
        )
    found = outlook.reproduction
    if found.lag_days >= _LONG_LAG_DAYS and None in found.withheld:
        yield Caution(
            "late_measure",
            f"R rests on {noun_of(outlook, outlook.main.series)}, and so tells of infections up to"
            f" {spoken(found.latest)}, {found.lag_days} days before the last count. It cannot show"
            " a change since then.",
        )


def forecast_warnings(outlook: Outlook, ahead: Ahead) -> Iterator[Caution]:
    """The warnings about one series' forecast: that there is none, or that its record is poor."""
    series, withheld = ahead.series, ahead.forecast.withheld
    if None in withheld and (lacking := sum(why is not None for why in withheld[:-1])):
        yield Caution(
            "no_forecast",
            f"{capitalised(noun_of(outlook, series))} have no forecast in {lacking:,} of"
            f" {counted(series.places.areas, LEVELS[series.places.level])}, for want of enough"
            " recent counts.",
        )
    yield from _about_forecast(ahead, title_of(outlook, series))


def _about_other_forecasts(outlook: Outlook) -> Iterator[Caution]:
    """Series of which the same is to be said share one warning."""
    alike: defaultdict[Caution, list[Ahead]] = defaultdict(list)
    for ahead in outlook.forecasts[1:]:
        for untitled in _about_forecast(ahead, ""):
            alike[untitled].append(ahead)
    for untitled, group in alike.items():
        titles = listed([title_of(outlook, each.series) for each in group])
        yield from (
            each for each in _about_forecast(group[0], titles) if each.code == untitled.code
        )


def _about_forecast(ahead: Ahead, title: str) -> Iterator[Caution]:
    series, withheld = ahead.series, ahead.forecast.withheld
    if ahead.is_stale:
        stop = spoken(series.counts.last)
        yield Caution("stale", f"{capitalised(title)} stop on {stop}, and so have no forecast.")
        return
    if None not in withheld:
        why = withheld[-1] or "no_recent_counts"
        text = f"{capitalised(title)} have no forecast: {WITHHELD[why]}."
        if why == "no_recent_counts" and series.measure not in OCCUPANCY:
            text += f" If days with no row had none, answer gaps:{series.measure}=zero."
        yield Caution("no_forecast", text)
        return
    records = {"for the whole": past_errors(ahead, slice(-1, None))}
    if series.places.areas > 1:
        records[f"for a typical {LEVELS[series.places.level]}"] = past_errors(ahead, slice(-1))
    tested = {where: errors for where, errors in records.items() if errors}
    if not tested:
        yield Caution(
            "untested",
            f"The forecast of {title} is untested: there are too few past counts to try it on.",
        )
    if worse := [where for where, e in tested.items() if sum(e.typical) > sum(e.no_change)]:
        yield Caution(
            "worse_than_no_change",
            f'On these counts\' own history, the forecast of {title} has done worse than "no change"'
            f" {listed(worse)}. Give it little weight.",
        )
    if (cover := min((e.covered for e in tested.values()), default=1)) < _LEAST_COVER:
        yield Caution(
            "narrow_ranges",
            f"On these counts' own history, the 90% range for {title} held as little as {cover:.0%}"
            " of what followed.",
        )


def _about_counts(outlook: Outlook) -> Iterator[Caution]:
    observations, main = outlook.observations, outlook.main.series
    latest = observations.as_of or max(each.counts.last for each in observations.series)
    if (age := (latest - outlook.last).days) > STALE_DAYS:
        yield Caution(
            "old_counts",
            f"The {noun_of(outlook, main)} stop on {spoken(outlook.last)}, {age} days before"
            f" {spoken(latest)}. R and the forecast start from then, and do not describe the present.",
        )
    said = set()
    for ahead in outlook.forecasts:
        series, noun = ahead.series, noun_of(outlook, ahead.series)
        if ahead.is_stale or series.measure in said:
            continue
        said.add(series.measure)
        if ahead.incomplete_days:
            yield Caution(
                "incomplete_tail",
                f"{capitalised(noun)} after {spoken(ahead.complete.last)} look incomplete, and are"
                " left out. If that fall is real, the outlook is too high.",
            )
        yield from _about_mending(ahead, noun)
        if series.whole_is_estimated:
            yield Caution(
                "estimated_total",
                f"Some areas lack recent {noun}, so the total is scaled up by their usual share.",
            )
    if (country := observations.country) and main.places.areas:
        every = country.codes if main.places.level == "region" else country.health_region_names
        if main.places.areas < len(every):
            yield Caution(
                "some_areas",
                f"The file has {noun_of(outlook, main)} for {main.places.areas} of the pack's"
                f" {len(every)} {LEVELS[main.places.level]}s. It says nothing of the others.",
            )


def _about_mending(ahead: Ahead, noun: str) -> Iterator[Caution]:
    """Names the places whose last three weeks were not read as given, the most changed first."""
    places, is_mended = ahead.series.places, ahead.is_mended[-_MENDED_WEEKS:]
    given, read = (each.weekly()[-_MENDED_WEEKS:] for each in (ahead.complete, ahead.mended))
    gaps = np.where(is_mended, np.abs(given - np.nan_to_num(read)) + 1, 0)
    if gaps[:, :-1].any():
        gaps[:, -1] = 0
    if not gaps.any():
        return
    chosen = [place for place in np.argsort(-gaps.max(axis=0)) if gaps[:, place].any()]
    week = int(gaps[:, chosen[0]].argmax())
    end = spoken(ahead.complete.last - timedelta(weeks=len(gaps) - 1 - week))
    value = read[week, chosen[0]]
    taken = f"about {count(value, 2)}" if np.isfinite(value) else "unknown"
    where = f" for {places.names[chosen[0]]}" if chosen[0] < places.areas else ""
    others = [places.names[place] for place in chosen[1:]]
    if len(others) > _MOST_NAMED:
        others[_MOST_NAMED - 1 :] = [f"{len(others) - _MOST_NAMED + 1:,} more"]
    yield Caution(
        "mended_counts",
        f"The file's {given[week, chosen[0]]:,.0f} {noun}{where} in the week to"
        f" {end} look like a backlog, a correction or days not reported, and are taken as {taken}."
        + (f" Counts for {listed(others)} are mended too." if others else "")
        + " If the change is real, R and the forecast miss it.",
    )


def _about_beds(outlook: Outlook) -> Iterator[Caution]:
    if any(np.isfinite(beds.now).any() for beds in outlook.beds):
        yield Caution(
            "every_bed_free",
            "Capacity is every hospital bed, as if no other patient needed one. Hospitals would"
            " be full well before it is reached.",
        )
    if any(beds.from_admissions for beds in outlook.beds):
        yield Caution(
            "beds_from_admissions",
            "Patients in beds are estimated from admissions and the disease's stay, which is"
            f" {outlook.disease.pathogen.stay_days:g} days on a ward. Their range leaves out doubt"
            " about that stay.",
        )
