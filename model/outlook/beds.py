"""Patients against beds, now and in the weeks ahead: as counted, or as admissions imply."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from model.health.hospital import LAGS, Delay
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts
from model.outlook.forecast import Forecast
from model.outlook.quantiles import QUANTILES
from model.outlook.reports import mended
from model.outlook.series import Places, join_gaps
from model.population.country import Country
from model.regional.inputs.capacity import BEDS

_MOST_UNSEEN = 0.05  # The share of patients who may have come in before the counts start


class Beds(NamedTuple):
    """One kind of bed in each health region and the whole. Arrays by place have NaN for unknown."""

    kind: str  # "in_hospital" or "in_icu"
    places: Places
    capacity: Floats  # [place]: all of the pack's beds, whoever is in them
    patients: AreaCounts  # Up to the last complete day
    from_admissions: bool  # The patients were not counted, but follow from admissions and stays.
    week_ends: tuple[date, ...]
    quantiles: Floats  # [week ahead, place, quantile]: the week's mean number of patients

    @property
    def now(self) -> Floats:
        """[place]: the patients on the last complete day."""
        return np.asarray(self.patients.daily[-1])

    @property
    def chance_over(self) -> Floats:
        """[place]: the chance that the mean is over capacity, in the week when that is likeliest.

        It is from 0.01 to 0.99, since the forecast says nothing of what lies beyond those.
        """
        chances = np.full(self.quantiles.shape[:2], np.nan)
        for week, place in np.argwhere(np.isfinite(self.quantiles[..., 0] + self.capacity)):
            within = np.interp(self.capacity[place], self.quantiles[week, place], QUANTILES)
            chances[week, place] = 1 - within
        return np.asarray(chances.max(axis=0))


def capacity_in(country: Country, places: Places, kind: str) -> Floats:
    """[place]: the beds of that kind in each health region and in their whole, or NaN."""

    def beds(name: str) -> float:
        return country.beds.get(name, (np.nan, np.nan))[BEDS.index(kind)]

    by_area = [beds(name) for name in places.codes[:-1]]
    whole = sum(by_area if places.is_sum else map(beds, country.health_region_names))
    return np.array([*by_area, whole], float)


def still_in(stay: Delay) -> Floats:
    """The share of a day's admissions who are in at the end of it, and of each day after."""
    return 1 - stay.cdf(np.arange(2 * LAGS) + 0.5)


def occupancy(admissions: Floats, stay: Delay) -> Floats:
    """The patients at the end of each day, from daily admissions with the days on the first axis.

    It is NaN while more than a twentieth of them would have come in on unknown or earlier days.
    """
    staying, days = still_in(stay), len(admissions)
    patients, seen = np.zeros(admissions.shape), np.zeros(admissions.shape)
    known, counts = np.isfinite(admissions), np.nan_to_num(admissions).clip(0)
    for lag, share in enumerate(staying[:days]):
        patients[lag:] += share * counts[: days - lag]
        seen[lag:] += share * known[: days - lag]
    seen /= staying.sum()
    return np.where(seen >= 1 - _MOST_UNSEEN, patients / seen.clip(0.5), np.nan)


def occupancy_ahead(
    admissions: AreaCounts, incomplete_days: int, ahead: Forecast, stay: Delay
) -> tuple[AreaCounts, Floats]:
    """Patients so far, and their weekly means ahead as [week, place, quantile], from admissions.

    Each quantile of admissions is followed through all four weeks, as a wave's errors persist.
    """
    complete = mended(admissions.until(admissions.last - timedelta(incomplete_days)))
    past = complete.daily.copy()
    for weekday in range(7):  # One that never has a count has its admissions reported on another.
        past[weekday::7, np.isnan(past[weekday::7]).all(axis=0)] = 0
    past = join_gaps(past, 7)
    # The last days have no later count to be joined to, so they take the mean of the week before.
    for day in range(max(len(past) - 7, 7), len(past)):
        past[day] = np.where(np.isnan(past[day]), past[day - 7 : day].mean(axis=0), past[day])
    weeks = len(ahead.quantiles)
    # Daily rates run straight between the middles of the weeks, and each week keeps its total.
    latest = np.broadcast_to(past[-7:].mean(axis=0)[:, None], ahead.quantiles.shape[1:])
    rates = np.concatenate([latest[None], ahead.quantiles / 7])
    middles = np.r_[-4 - incomplete_days, 3 + 7 * np.arange(weeks)]
    days = np.arange(-incomplete_days, 7 * weeks)
    weights = np.transpose([np.interp(days, middles, unit) for unit in np.eye(weeks + 1)])
    coming = np.tensordot(weights, rates, 1)
    by_week = coming[incomplete_days:].reshape(weeks, 7, *latest.shape)
    by_week *= (ahead.quantiles / by_week.sum(axis=1).clip(1e-9))[:, None]
    recent = past[-LAGS:, :, None].repeat(len(QUANTILES), axis=2)
    patients = occupancy(np.concatenate([recent, coming]), stay)[-7 * weeks :]
    means = np.sort(patients.reshape(by_week.shape).mean(axis=1))
    return complete._replace(daily=occupancy(past, stay), is_weekly=False), means
