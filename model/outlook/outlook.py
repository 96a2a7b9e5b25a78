"""All that one file gives: R from its best measure, a forecast of each, and patients against beds."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from model.errors import InputError
from model.health.pathogens import Pathogen
from model.numerics.arrays import Flags, Floats
from model.outlook.beds import Beds, capacity_in, occupancy_ahead
from model.outlook.counts import OCCUPANCY, AreaCounts
from model.outlook.forecast import Forecast, Withheld, forecast
from model.outlook.observations import Observations, neighbours_in
from model.outlook.quantiles import QUANTILES, WEEKS_AHEAD
from model.outlook.reports import mended
from model.outlook.reproduction import Band, Reproduction, estimate_reproduction
from model.outlook.series import Series
from model.outlook.tail import incomplete_days
from model.scenario.outbreak import DiseaseChoice

# Each measure with those that move sooner. R rests on the first that will serve.
LEADS = {
    "cases": (),
    "admissions": ("cases",),
    "icu_admissions": ("cases", "admissions"),
    "deaths": ("cases", "admissions"),
    "in_hospital": ("cases", "admissions"),
    "in_icu": ("cases", "admissions", "icu_admissions"),
}
STALE_DAYS = 14  # A series that ends longer than this before the file's latest has no forecast.
_ENOUGH_DAYS, _ENOUGH_COUNTED = 20, 20  # In the last four weeks, for R to rest on a measure
_DAYS_OF_R = 64 * 7  # The time to estimate R grows as the cube of its days.
_FAR_SHARE, _FAR_COUNT = 0.2, 20  # A week's count is far out if it is by more than both.
_ADMITTED_TO = {"in_hospital": "admissions", "in_icu": "icu_admissions"}
# Calls a function on each set of arguments, in order, here or in other processes.
Steps = Callable[[Callable[..., Any], Iterable[Sequence[Any]]], Iterable[Any]]


class Ahead(NamedTuple):
    """One series with its forecast."""

    series: Series
    incomplete_days: int  # At the end of the series, whose reports are still to come
    forecast: Forecast
    mended: AreaCounts  # The complete counts, without backlogs and corrections
    leads: tuple[str, ...] = ()  # The other measures that the forecast was given
    is_stale: bool = False

    @property
    def complete(self) -> AreaCounts:
        """The counts without their incomplete tail."""
        return _without_tail(self.series.counts, self.incomplete_days)

    @property
    def last_week(self) -> Floats:
        """[place]: the last complete week's total, or for beds its mean. NaN if it is unknown.

        It is the file's own, unless a fault of reporting has put that far out.
        """
        weekly = self.complete.weekly()
        if not len(weekly):
            return np.full(weekly.shape[1], np.nan)
        return np.asarray(np.where(self.is_mended[-1], self.mended.weekly()[-1], weekly[-1]))

    @property
    def is_mended(self) -> Flags:
        """[week, place]: where R and the forecast read a count that is far from the file's."""
        given, read = self.complete.weekly(), self.mended.weekly()
        gap = np.abs(given - np.nan_to_num(read, nan=np.inf))
        return np.asarray(gap > np.maximum(_FAR_SHARE * np.fmin(given, read), _FAR_COUNT))


class Outlook(NamedTuple):
    """Where an outbreak stands, and its next four weeks."""

    observations: Observations
    disease: DiseaseChoice
    is_disease_assumed: bool
    reproduction: Reproduction  # In the places of `main`
    forecasts: tuple[Ahead, ...]  # `main`, and then the others
    beds: tuple[Beds, ...]  # Hospital and ICU, where patients and beds are both known

    @property
    def main(self) -> Ahead:
        """The series on which R, the map and the watch list rest."""
        return self.forecasts[0]

    @property
    def last(self) -> date:
        """The date of the main series' last count."""
        return self.main.series.counts.last

    def beds_for(self, place: int) -> list[tuple[Beds, int]]:
        """Each kind of bed that serves a place of `main`, with that health region's position in it."""
        places, country = self.main.series.places, self.observations.country
        if place % len(places.codes) == places.areas:
            return [(beds, beds.places.areas) for beds in self.beds]
        if country is None:
            return []
        name = places.codes[place]
        if places.level == "region":
            name = country.health_regions[country.codes.index(name)]
        if len(country.health_region_names) == 1:
            return [(beds, beds.places.areas) for beds in self.beds]
        serving = (beds for beds in self.beds if name in beds.places.codes[:-1])
        return [(beds, beds.places.codes.index(name)) for beds in serving]


def make_outlook(
    observations: Observations,
    disease: DiseaseChoice | None = None,
    measure: str | None = None,
    steps: Steps = starmap,
) -> Outlook:
    """Estimate R from `measure`, or else from the one that serves best, and forecast them all."""
    choice = disease or DiseaseChoice()
    pathogen, country = choice.pathogen, observations.country
    chosen = _series_to_forecast(observations, measure)
    tails = [incomplete_days(series.counts) for series in chosen]
    main = chosen[0]
    has_neighbours = country is not None and main.places.areas > 1
    neighbours = neighbours_in(country, main.places) if country and has_neighbours else None
    calls: list[Sequence[Any]] = [
        (_recent_reproduction, main.counts, pathogen, neighbours, tails[0])
    ]
    for series, tail in zip(chosen, tails, strict=True):
        # A measure that was asked for is forecast from its own end, however early that is.
        is_stale = series is not main and _is_stale(series, observations.series)
        leads = {} if is_stale else _leads(series, observations)
        calls.append((_ahead, series, pathogen, leads, tail, is_stale))
    reproduction, *forecasts = steps(_call, calls)
    beds = (_beds(kind, forecasts, observations, pathogen) for kind in _ADMITTED_TO)
    found = tuple(each for each in beds if each)
    return Outlook(observations, choice, disease is None, reproduction, tuple(forecasts), found)


def forecast_of(
    observations: Observations, disease: DiseaseChoice | None = None, measure: str | None = None
) -> Ahead:
    """The main forecast of `make_outlook` alone, without R, as a backtest needs it."""
    series = _series_to_forecast(observations, measure)[0]
    pathogen, leads = (disease or DiseaseChoice()).pathogen, _leads(series, observations)
    return _ahead(series, pathogen, leads, incomplete_days(series.counts), is_stale=False)


def _call(work: Callable[..., Any], *arguments: Any) -> Any:
    return work(*arguments)


def _recent_reproduction(
    counts: AreaCounts, disease: Pathogen, neighbours: Floats | None, tail: int
) -> Reproduction:
    """R from the last `_DAYS_OF_R` days, with the trend unknown on the days of counts before them."""
    early = max(len(counts.daily) - _DAYS_OF_R, 0)
    recent = counts._replace(first=counts.first + timedelta(early), daily=counts.daily[early:])
    found = estimate_reproduction(recent, disease, neighbours, tail)
    trend = (np.pad(each, [(early, 0), (0, 0)], constant_values=np.nan) for each in found.trend)
    return found._replace(trend=Band(*trend))


def _without_tail(counts: AreaCounts, days: int) -> AreaCounts:
    return counts.until(counts.last - timedelta(days))


def _is_stale(series: Series, others: Sequence[Series]) -> bool:
    return (max(each.counts.last for each in others) - series.counts.last).days > STALE_DAYS


def _people(series: Series) -> float:
    """Those who live in the areas that have counts in the last week."""
    places = series.places
    reporting = np.isfinite(series.counts.daily[-7:, :-1]).any(axis=0)
    return 0 if places.population is None else float(places.population[:-1] @ reporting)


def _finest(own: Sequence[Series]) -> Series:
    """A measure's finest level, unless that has stopped or covers under half of what another does."""
    current = [series for series in own if not _is_stale(series, own)]
    most = max(map(_people, current))
    return next(series for series in current if not _people(series) < most / 2)


def _series_to_forecast(observations: Observations, measure: str | None) -> list[Series]:
    """Each measure at its own level, the main one first, and hospitals' by health region too."""
    every = observations.series
    by_measure = {name: own for name in LEADS if (own := [s for s in every if s.measure == name])}
    if measure is not None and measure not in by_measure:
        raise InputError(f"the file has no {measure}, only: {', '.join(by_measure)}", "measure")
    finest = [_finest(own) for own in by_measure.values()]

    def shortcomings(series: Series) -> tuple[bool, ...]:
        month = series.counts.daily[-28:]
        counted = max(np.nansum(month[:, -1]), np.nansum(month[:, :-1]))
        return (
            series.measure != measure,
            _is_stale(series, every),
            bool(np.isfinite(month).any(axis=1).sum() < _ENOUGH_DAYS or counted < _ENOUGH_COUNTED),
            series.places.areas < 2,
        )

    main = min(finest, key=shortcomings)
    chosen = [main, *(series for series in finest if series is not main)]
    for series in finest:
        if series.places.level == "region" and series.measure not in ("cases", "deaths"):
            chosen += by_measure[series.measure][1:2]  # Beds are known only for larger places.
    return chosen


def _leads(series: Series, observations: Observations) -> dict[str, AreaCounts]:
    """The measures that move sooner, in the same places and without their incomplete tails."""
    return {
        other.measure: _without_tail(other.in_places(series.places), incomplete_days(other.counts))
        for name in LEADS[series.measure]
        for other in observations.series
        if (other.measure, other.places.level) == (name, series.places.level)
        and not _is_stale(other, [series])
        and (not series.places.areas or set(other.places.codes[:-1]) & set(series.places.codes))
    }


def _ahead(
    series: Series, disease: Pathogen, leads: dict[str, AreaCounts], tail: int, is_stale: bool
) -> Ahead:
    read = mended(_without_tail(series.counts, tail))
    if not is_stale:
        found = forecast(series.counts, disease, list(leads.values()), tail)
        return Ahead(series, tail, found, read, tuple(leads))
    places = len(series.places.codes)
    ends = tuple(series.counts.last + timedelta(weeks=week + 1) for week in range(WEEKS_AHEAD))
    none = np.full((WEEKS_AHEAD, places, len(QUANTILES)), np.nan)
    why: Withheld = "no_recent_counts"
    return Ahead(series, tail, Forecast(ends, none, (why,) * places, None), read, is_stale=True)


def _beds(
    kind: str, forecasts: Sequence[Ahead], observations: Observations, disease: Pathogen
) -> Beds | None:
    """One kind of bed, by health region if it can be, and from counts of patients if there are any."""
    if (country := observations.country) is None:
        return None
    usable = [
        each
        for each in forecasts
        if each.series.measure == kind
        or (each.series.measure == _ADMITTED_TO[kind] and country.health)
        if each.series.places.level != "region" and not each.is_stale
    ]
    if not usable:
        return None
    ahead = min(usable, key=lambda a: (not a.series.places.areas, a.series.measure != kind))
    places, patients, quantiles = ahead.series.places, ahead.complete, ahead.forecast.quantiles
    capacity = capacity_in(country, places, kind)
    if not (capacity > 0).any():
        return None
    if from_admissions := ahead.series.measure not in OCCUPANCY:
        assert country.health is not None
        delays = country.health.delays.like(disease)
        stay = delays.stay_hospital if kind == "in_hospital" else delays.stay_icu
        admitted, tail = ahead.series.counts, ahead.incomplete_days
        patients, quantiles = occupancy_ahead(admitted, tail, ahead.forecast, stay)
    return Beds(
        kind,
        places,
        np.where(capacity > 0, capacity, np.nan),
        patients._replace(measure=kind),
        from_admissions,
        ahead.forecast.week_ends,
        quantiles,
    )
