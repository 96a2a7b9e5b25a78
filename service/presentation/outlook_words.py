"""The outlook in sentences: the state of things, the weeks ahead, beds, and the areas to watch."""

import math
from typing import NamedTuple

import numpy as np

from model.calendar import spoken
from model.outlook.beds import Beds
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Ahead, Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN
from model.outlook.series import Places, Series
from model.outlook.watch import AT_RISK, LIKELY, Watched, fullness, watch_list
from model.wording import listed
from service.presentation.outlook_changes import contrary_weeks, rests_on_cases
from service.presentation.overflow import with_article
from service.presentation.rounding import outward
from service.presentation.words import count

NOUNS = {
    "cases": "cases",
    "admissions": "hospital admissions",
    "icu_admissions": "admissions to intensive care",
    "deaths": "deaths",
    "in_hospital": "patients in hospital",
    "in_icu": "patients in intensive care",
}
LEVELS = {"region": "region", "health_region": "health region", "area": "area"}
BED_NOUNS = {"in_hospital": "hospital beds", "in_icu": "intensive care beds"}
WITHHELD = {
    "short_history": "there is too little history",
    "small_counts": "the counts are too small",
    "no_recent_counts": "recent counts are missing",
}
TESTING = "A change in testing would look the same."
_SURE, _SLOWEST_DAYS = 0.95, 100  # Beyond so many days, a doubling time says nothing of use.


class Watch(NamedTuple):
    """A line of the watch list. `place` is the area's position in the main series."""

    place: int
    code: str
    name: str
    reason: str
    score: float


class Errors(NamedTuple):
    """Past forecasts' typical |log error| by week ahead, that of "no change", and the bands' cover."""

    typical: list[float]
    no_change: list[float]
    covered: float


def capitalised(text: str) -> str:
    """Text with its first letter a capital, and the rest as it was."""
    return text[:1].upper() + text[1:]


def noun_of(outlook: Outlook, series: Series) -> str:
    """What a series counts, such as "hospital admissions", or "counts" if the file does not say."""
    return "counts" if outlook.observations.is_unnamed else NOUNS[series.measure]


def title_of(outlook: Outlook, series: Series) -> str:
    """A series' measure and level, such as "cases by region"."""
    level = LEVELS.get(series.places.level)
    return noun_of(outlook, series) + (f" by {level}" if level else "")


def disease_title(outlook: Outlook) -> str:
    """The disease's name, which says so if its figures were edited."""
    return outlook.disease.pathogen.title + (" (edited)" if outlook.disease.changes else "")


def where_in(places: Places, place: int) -> str:
    """A place as " in London", or "" for a whole that has neither areas nor a name."""
    name = places.names[place]
    name = with_article(name) if places.level == "health_region" else name
    return f" in {name}" if places.areas or places.codes[place] else ""


def chance_words(chance: float) -> str:
    """A chance to the nearest 5%, and never as certain."""
    if not 1 - _SURE <= chance <= _SURE:
        return "over 95%" if chance > _SURE else "under 5%"
    return f"{5 * round(20 * chance)}%"


def pace(outlook: Outlook, place: int) -> str:
    """A place's doubling or halving time, as "doubling about every 18 days", or "" if it has none."""
    days = outlook.reproduction.doubling_days[place]
    if days is None or abs(days) > _SLOWEST_DAYS:
        return ""
    span = f"{abs(days) / 7:.0f} weeks" if abs(days) > 28 else f"{max(abs(days), 1):.0f} days"
    return f"{'doubling' if days > 0 else 'halving'} about every {span}".replace(" 1 days", " day")


def direction(chance: float) -> str:
    """Which way an outbreak is going, with as much certainty as its chance of growing allows."""
    way, sure = ("growing", chance) if chance > 0.5 else ("shrinking", 1 - chance)
    if sure < LIKELY:
        return "not clearly growing or shrinking"
    return way if sure >= _SURE else f"probably {way}"


def why_no_r(outlook: Outlook, place: int) -> str | None:
    """Why a place of the main series has no present R, as a sentence, or None if it has one."""
    why = outlook.reproduction.withheld[place]
    return why and f"No estimate of R: {WITHHELD[why]}."


def why_no_forecast(ahead: Ahead, place: int) -> str | None:
    """Why a place has no forecast, as a sentence, or None if it has one."""
    if ahead.is_stale:
        return f"No forecast: these counts stop on {spoken(ahead.series.counts.last)}."
    why = ahead.forecast.withheld[place]
    return why and f"No forecast: {WITHHELD[why]}."


def r_day(outlook: Outlook) -> str:
    """The day of infection that the latest R is for, as "3 January"."""
    return f"{outlook.reproduction.latest.day} {outlook.reproduction.latest:%B}"


def last_week_number(ahead: Ahead, place: int) -> str:
    """A place's last complete week, with "about" if part of it is estimated, or "" if unknown."""
    if np.isnan(total := ahead.last_week[place]):
        return ""
    is_counted = np.isfinite(ahead.complete.daily[-7:, place]).all()
    is_counted &= not ahead.is_mended[-1, place]
    is_counted &= not (ahead.series.whole_is_estimated and place == ahead.series.places.areas)
    return count(max(total, 0)) if is_counted else f"about {count(max(total, 0), 2)}"


def _last_week(outlook: Outlook, ahead: Ahead, place: int) -> str:
    if not (number := last_week_number(ahead, place)):
        return ""
    amount = f"{number} {noun_of(outlook, ahead.series)}"
    if outlook.observations.is_unnamed:
        amount = f"a count of {number}"
    average = "an average of " if ahead.series.measure in OCCUPANCY else ""
    return f"{average}{amount} in the week to {spoken(ahead.complete.last)}"


def headline(outlook: Outlook, place: int = -1) -> str:
    """One sentence on the state of things, in the whole or in one area of the main series."""
    found, places = outlook.reproduction, outlook.main.series.places
    place %= len(places.codes)
    subject = "simulated outbreak" if outlook.observations.is_simulated else "outbreak"
    week, contrary = _last_week(outlook, outlook.main, place), contrary_weeks(outlook)
    if why := found.withheld[place]:
        sentence = f"Whether the {subject} is growing{where_in(places, place)} cannot be told"
        sentence += f", because {WITHHELD[why]}"
    else:
        sentence = f"The {subject} was {direction(found.chance_growing[place])}"
        sentence += f"{where_in(places, place)} around {r_day(outlook)}"
        sentence += "".join(f", {part}" for part in [pace(outlook, place)] if part)
        sentence += _but(contrary.get(place))
    sentence += f", with {week}" if week else f", on counts to {spoken(outlook.last)}"
    chances = found.chance_growing[: places.areas]
    known, growing = int(np.isfinite(chances).sum()), int((chances >= LIKELY).sum())
    if place == places.areas and known > 1:
        some = "all" if growing == known else f"{growing or 'none'} of"
        judged = "" if known == places.areas else " that can be judged"
        sentence += f"; growth was likely in {some} {known} {LEVELS[places.level]}s{judged}"
        sentence += f" around {r_day(outlook)}" if why else ""
        if down := sum(chances[at] >= LIKELY for at in contrary if at < places.areas):
            which = "it" if growing == 1 else "all" if down == growing else f"{down} of them"
            sentence += f", though {which} fell in the latest week"
    return f"{sentence}."


def _but(change: str | None) -> str:
    return f", but the latest week was {change}" if change else ""


def r_sentence(outlook: Outlook, place: int = -1) -> str:
    """A place's latest R with its range, its date, and what it rests on."""
    if why := why_no_r(outlook, place):
        return why
    found, series = outlook.reproduction, outlook.main.series
    mean, low, high = (float(each[-1, place]) for each in found.r)
    low, high = math.floor(100 * low) / 100, math.ceil(100 * high) / 100
    assumed = "an assumed disease, " if outlook.is_disease_assumed else ""
    return (
        f"R was about {mean:.2f} ({low:.2f} to {high:.2f}) for infections on {spoken(found.latest)},"
        f" from {title_of(outlook, series)} and the timing of {assumed}{disease_title(outlook)}."
        + f" {TESTING}"
        * rests_on_cases(outlook)
    )


def forecast_sentence(outlook: Outlook, ahead: Ahead, place: int = -1) -> str:
    """What the fourth week ahead should bring in a place, or why that cannot be said."""
    series = ahead.series
    subject = capitalised(noun_of(outlook, series)) + where_in(series.places, place)
    if why := why_no_forecast(ahead, place):
        return f"{subject} have no{why.removeprefix('No')}"
    middle, low, high = ahead.forecast.quantiles[-1, place, [MEDIAN, LOW, HIGH]].tolist()
    ends = " to ".join(map(count, outward(low, high)))
    verb = "average" if series.measure in OCCUPANCY else "be"
    return (
        f"{subject} are forecast to {verb} about {count(middle, 2)} in the week to"
        f" {spoken(ahead.forecast.week_ends[-1])} (90% range {ends})."
    )


def share_filled(beds: Beds, at: int) -> str:
    """The share of a place's beds that patients fill, as "30%", "about 30%" or "under 1%"."""
    share = beds.now[at] / beds.capacity[at]
    return "under 1%" if 0 < share <= 0.005 else f"{'about ' * beds.from_admissions}{share:.0%}"


def at_risk_sentences(beds: Beds) -> list[str]:
    """A sentence that names the health regions whose beds may run out, if there are any."""
    risks = np.nan_to_num(beds.chance_over[:-1])
    order = np.lexsort((-np.nan_to_num(fullness(beds)[:-1]), -risks))
    names = [with_article(beds.places.names[each]) for each in order if risks[each] >= AT_RISK]
    if not names:
        return []
    named = listed(names if len(names) < 5 else [*names[:3], f"{len(names) - 3} more"])
    return [f"The chance of too few {BED_NOUNS[beds.kind]} is at least 1 in 4 in {named}."]


def _beds_words(beds: Beds, at: int) -> str:
    """A health region's patients against its beds, without a capital or a full stop."""
    capacity, now, chance = beds.capacity[at], beds.now[at], beds.chance_over[at]
    whose = f"the {capacity:,.0f} {BED_NOUNS[beds.kind]}{where_in(beds.places, at)}"
    words = f"the patients in {whose} are not known"
    if np.isfinite(now):
        words = f"patients with the disease fill {share_filled(beds, at)} of {whose}"
    if np.isfinite(chance):
        words += (
            f", and the chance that they outnumber them within four weeks is {chance_words(chance)}"
        )
    return words


def beds_sentences(outlook: Outlook, place: int = -1) -> list[str]:
    """How the hospitals that serve a place stand against their beds, or why that is not known."""
    places = outlook.main.series.places
    is_whole = place % len(places.codes) == places.areas
    sentences = []
    for beds, at in outlook.beds_for(place):
        if np.isfinite(beds.capacity[at]):
            where = "in its health region, " if places.level == "region" and not is_whole else ""
            sentences.append(capitalised(f"{where}{_beds_words(beds, at)}."))
        sentences += at_risk_sentences(beds) if is_whole else []
    return sentences or [_why_no_beds(outlook)]


def _why_no_beds(outlook: Outlook) -> str:
    country = outlook.observations.country
    if country is None:
        return "Capacity is not shown, since beds are known only for the regions of a pack."
    if not country.beds:
        return "Capacity is not shown, since this pack has no figures for beds."
    return (
        "Capacity is not shown: it needs recent counts of admissions or of patients in hospital,"
        " for a whole health region whose beds are known."
    )


def _level(outlook: Outlook, watched: Watched) -> str:
    series, week = outlook.main.series, outlook.main.last_week[watched.place]
    noun = "" if outlook.observations.is_unnamed else f" {NOUNS[series.measure]}"
    level = f"{count(week)}{noun}"
    if (people := series.places.population) is not None:
        rate = 1e5 * week / people[watched.place]
        level = f"{count(rate) if rate >= 10 else f'{rate:.2g}'}{noun} per 100,000"
    level += "" if series.measure in OCCUPANCY else " in a week"
    times = watched.times_the_whole
    return level + (f", {times:.1f} times the average" if times else "")


def _pressure(beds: Beds, at: int) -> str:
    """A health region's patients against its beds, in few enough words for a list."""
    chance, is_known = beds.chance_over[at], np.isfinite(beds.now[at] / beds.capacity[at])
    parts = [f"{share_filled(beds, at)} filled"] if is_known else []
    if np.isfinite(chance):
        parts.append(f"chance of too few {chance_words(chance)}")
    return f"{BED_NOUNS[beds.kind]}{where_in(beds.places, at)}: {', '.join(parts)}"


def _reason(outlook: Outlook, watched: Watched, contrary: str | None) -> str:
    going = [
        f"{direction(outlook.reproduction.chance_growing[watched.place])} around {r_day(outlook)}",
        pace(outlook, watched.place),
    ]
    reasons = [
        ", ".join(filter(None, going)) + _but(contrary) if watched.is_growing else "",
        _level(outlook, watched),
        _pressure(*watched.beds) if watched.beds else "",
    ]
    return capitalised("; ".join(filter(None, reasons))) + "."


def watch_lines(outlook: Outlook) -> list[Watch]:
    """The watch list, the most pressing first, with the reason for each area."""
    places, contrary, lines = outlook.main.series.places, contrary_weeks(outlook), []
    for each in watch_list(outlook):
        at, reason = each.place, _reason(outlook, each, contrary.get(each.place))
        lines.append(Watch(at, places.codes[at], places.names[at], reason, each.score))
    return lines


def past_errors(ahead: Ahead, places: slice) -> Errors | None:
    """The median errors of those places' past forecasts, or None if none has enough of them."""
    if (record := ahead.forecast.record) is None:
        return None
    tables = [t[:, places] for t in (record.typical_error, record.no_change_error, record.covered)]
    tested = np.isfinite(tables[0] + tables[1]).all(axis=0)
    if not tested.any():
        return None
    typical, no_change = (np.median(table[:, tested], axis=1).tolist() for table in tables[:2])
    return Errors(typical, no_change, float(tables[2][:, tested].mean()))


def out_by(log_error: float) -> str:
    """An error in the logarithm as "35%", or from twofold as "a factor of 2.4"."""
    factor = math.exp(log_error)
    times = f"{factor:.1f}" if factor < 10 else count(factor, 2)
    return f"{factor - 1:.0%}" if factor < 1.995 else f"a factor of {times}"


def record_sentence(outlook: Outlook, ahead: Ahead, place: int = -1) -> str:
    """How far out the forecast has typically been on the file's own history, against "no change"."""
    places = ahead.series.places
    place %= len(places.codes)
    own = past_errors(ahead, slice(place, place + 1))
    areas = past_errors(ahead, slice(-1)) if place == places.areas and places.areas > 1 else None
    if ahead.forecast.record is None or not (errors := own or areas):
        return "This forecast is untested: there are too few past counts to try it on."
    one = f"a typical {LEVELS.get(places.level)}"
    where = where_in(places, place) if own else f" in {one}"
    sentence = (
        f"Tried from {ahead.forecast.record.origins} past dates in these counts, the forecast of"
        f" {noun_of(outlook, ahead.series)}{where} was typically out by {out_by(errors.typical[0])}"
        f" one week ahead and {out_by(errors.typical[-1])} four weeks ahead, which is"
        f" {_against_no_change(errors)}"
    )
    if own and areas:
        sentence += f"; in {one} it was out by {out_by(areas.typical[-1])}"
    return f"{sentence}."


def _against_no_change(errors: Errors) -> str:
    ours, theirs = out_by(errors.typical[-1]), out_by(errors.no_change[-1])
    if ours == theirs:
        return 'no better than assuming "no change"'
    side = "better" if errors.typical[-1] < errors.no_change[-1] else "worse"
    return f'{side} than assuming "no change" ({theirs})'
