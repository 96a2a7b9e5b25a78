"""What a history is fitted to: counts gathered into weeks, and antibody surveys."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Flags, Floats, Ints
from model.outlook.counts import with_whole
from model.population.country import Country
from model.scenario.premises import Premises

# The spread of a week's count beyond chance, as a share of it.
NOISE = {"admissions": 0.08, "in_hospital": 0.08, "deaths": 0.1, "cases": 0.1, "infected": 0.05}
# Counts on the first days come from people infected before the start, whom the model lacks.
BURN_IN_DAYS = {"admissions": 7, "in_hospital": 14, "in_icu": 14, "deaths": 14, "cases": 3}
_LEAST_COVERAGE = 0.01
_COLLAPSE, _LEAST_TO_JUDGE_BY = 0.5, 30  # Of what last week suggests; and a day's count


class Daily(NamedTuple):
    """One measure from the history's first day, with NaN where it is not known."""

    by_region: Floats  # [day, region]
    by_health_region: Floats  # [day, health region]
    national: Floats  # [day]


class Survey(NamedTuple):
    """An antibody survey: the share of a place's people who had been infected by a date."""

    infected_by: date
    published: date
    health_region: str | None  # None for the nation
    share: float


class Evidence(NamedTuple):
    """All that a history is fitted to: each measure's daily counts from `start`, and surveys."""

    start: date
    days: int
    counts: Mapping[str, Daily]
    surveys: Sequence[Survey] = ()
    # None for a fit whose user is not asked, which takes its measures from its own extremes
    premises: Premises | None = None
    days_left_out: int = 0  # The most last days of any measure, as still being reported

    @property
    def end(self) -> date:
        """The date of the last day."""
        return self.start + timedelta(self.days - 1)

    def until(self, end: date) -> "Evidence":
        """All that was known on `end`, and nothing more."""
        days = min(self.days, (end - self.start).days + 1)
        counts = {
            name: Daily(*(level[:days] for level in daily)) for name, daily in self.counts.items()
        }
        surveys = [each for each in self.surveys if each.published <= end]
        left_out = max(self.days_left_out - (self.days - days), 0)
        return self._replace(days=days, counts=counts, surveys=surveys, days_left_out=left_out)

    def since(self, start: date) -> "Evidence":
        """The counts from a later `start`, without the surveys. An earlier one changes nothing."""
        if (skipped := (start - self.start).days) <= 0:
            return self
        counts = {
            name: Daily(*(level[skipped:] for level in daily))
            for name, daily in self.counts.items()
        }
        # A survey would count earlier infections.
        return self._replace(start=start, days=self.days - skipped, counts=counts, surveys=())


class Series(NamedTuple):
    """One measure's counts summed over windows of days, for the health regions and then the nation."""

    measure: str
    windows: Floats  # [window, day]
    coverage: Floats  # [day, place]: the share of a place's people whom its count covers
    counts: Floats  # [window, place], with NaN for none

    def gather(self, daily: Floats) -> Floats:
        """Modelled values [day, ..., place] summed as the counts were, into [window, ..., place]."""
        coverage = self.coverage.reshape(len(daily), *[1] * (daily.ndim - 2), -1)
        return np.tensordot(self.windows, daily * coverage[..., : daily.shape[-1]], 1)


def windows(days: int, width: int) -> Floats:
    """Spans of `width` days as [window, day], counted back so that the newest is always whole."""
    back = (days - 1 - np.arange(days)) // width
    return np.asarray(back == np.arange(back.max(), -1, -1)[:, None], dtype=float)


def weeks_ending(last_days: Ints, days: int) -> Floats:
    """[window, day]: the seven days up to each of `last_days`."""
    back = last_days[:, None] - np.arange(days)
    return np.asarray((back >= 0) & (back < 7), dtype=float)


def series_of(measure: str, daily: Daily, country: Country, weeks: Floats | None = None) -> Series:
    """A health region's own count, or else its regions'. The nation's only where they have none.

    `weeks` is [window, day]. By default they count back from the last day.
    """
    members = country.health_region_of[:, None] == np.arange(len(country.health_region_names))
    people = members * country.residents[:, None]
    given = np.isfinite(daily.by_health_region)
    counts = np.where(given, daily.by_health_region, np.nan_to_num(daily.by_region) @ members)
    coverage = np.where(given, 1, np.isfinite(daily.by_region) @ (people / people.sum(axis=0)))
    national = np.isfinite(daily.national) & ~coverage.any(axis=1)
    counts, coverage = np.c_[counts, np.nan_to_num(daily.national)], np.c_[coverage, national]
    coverage[: BURN_IN_DAYS[measure]] = 0
    weeks = windows(len(counts), 7) if weeks is None else weeks
    totals = (weeks @ (counts * (coverage > 0))).clip(0)  # A correction can outweigh a week.
    return Series(
        measure, weeks, coverage, np.where(weeks @ coverage > _LEAST_COVERAGE, totals, np.nan)
    )


def covered(measure: str, daily: Daily, country: Country) -> Flags:
    """[day, region]: whose people are in the health regions' counts that `series_of` gives."""
    known: Flags = np.isfinite(daily.by_health_region)[:, country.health_region_of]
    known |= np.isfinite(daily.by_region)
    known[: BURN_IN_DAYS[measure]] = False
    return known


def incomplete_days(evidence: Evidence, country: Country) -> int:
    """How many last days are so far below a week before that reports must be still to come."""
    most = 0
    for measure in {"cases", "admissions", "deaths"} & set(evidence.counts):
        series = series_of(measure, evidence.counts[measure], country, np.eye(evidence.days))
        daily = np.nansum(series.counts, axis=1)[::-1]
        if len(daily) < 21 or daily[7:14].mean() < _LEAST_TO_JUDGE_BY:
            continue
        trend = min(daily[7:14].sum() / max(daily[14:21].sum(), 1), 1)
        short = (daily[:7] < _COLLAPSE * trend * daily[7:14]) & series.coverage[::-1][:7].any(1)
        # A whole week that is low is a real fall, or a weekly count.
        most = max(most, int(short.argmin()))
    return most


def survey_series(evidence: Evidence, country: Country) -> Series:
    """The surveys within the evidence's dates, as a series of the number ever infected."""
    places = [*country.health_region_names, None]
    people = with_whole(np.bincount(country.health_region_of, country.residents))
    surveys = [
        each for each in evidence.surveys if evidence.start < each.infected_by <= evidence.end
    ]
    days, counts = (
        np.zeros((len(surveys), evidence.days)),
        np.full((len(surveys), len(places)), np.nan),
    )
    for row, survey in enumerate(surveys):
        place = places.index(survey.health_region)
        days[row, (survey.infected_by - evidence.start).days] = 1
        counts[row, place] = survey.share * people[place]
    return Series("infected", days, np.ones((evidence.days, len(places))), counts)


def stabilised(counts: Floats, noise: float) -> Floats:
    """Counts on a scale where a negative binomial one has a standard deviation near 1.

    That is 2/k · asinh(k·√(count + 3/8)), where k is `noise`, the spread beyond chance.
    """
    return np.asarray(2 / noise * np.arcsinh(noise * np.sqrt(counts + 0.375)))


def stabilised_slope(counts: Floats, noise: float) -> Floats:
    """The derivative of `stabilised` by the count."""
    return np.asarray(1 / np.sqrt((counts + 0.375) * (1 + noise**2 * (counts + 0.375))))
