"""R by the day of infection, growth and the trend of the counts, in each area and the whole."""

from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from model.health.growth import growth_of_r
from model.health.pathogens import Pathogen
from model.numerics.arrays import Flags, Floats
from model.outlook.counts import OCCUPANCY, AreaCounts
from model.outlook.pooling import Shares, fit_areas
from model.outlook.renewal import Path, Renewal, Weeks, fit_series
from model.outlook.reports import Reports, around, reports_of
from model.outlook.timing import delay, generation_time, mean_days

FEWEST_DAYS = 14
FEWEST_COUNTED = 10  # In the four weeks nearest to a day, for it to have an R
Withheld = Literal["short_history", "small_counts", "no_recent_counts"]
_Z = float(ndtri(0.95))
_DELAY_DOUBT = 0.25  # The standard deviation of the mean delay, as a share of it


class Band(NamedTuple):
    """A central estimate and its 90% interval, with NaN where there is none."""

    mean: Floats
    low: Floats
    high: Floats


class Reproduction(NamedTuple):
    """R and growth by place: the areas, and then the whole.

    Growth, the chance of it and the doubling time are those of the last day of `r`, `latest`. A
    place that is `withheld` has NaN or None for them, but may have an R on earlier days.
    """

    first: date  # The day of infection of the first row of `r`, which is before the first count
    r: Band  # [day of infection, place], with NaN where the counts are too few
    lag_days: int  # How long before the last count `latest` is
    growth: Band  # [place]: the exponential rate per day
    chance_growing: Floats  # [place]: that R is above 1
    doubling_days: tuple[float | None, ...]  # Negative for halving. None if it may be flat.
    trend: Band  # [day of the counts, place]: the expected count, without the weekly pattern
    withheld: tuple[Withheld | None, ...]  # By place: why it has no latest figures

    @property
    def latest(self) -> date:
        """The last day of infection of which the counts tell."""
        return self.first + timedelta(len(self.r.mean) - 1)


def estimate_reproduction(
    counts: AreaCounts,
    disease: Pathogen,
    neighbours: Floats | None = None,
    incomplete_days: int = 0,
) -> Reproduction:
    """Estimate R in every place from its counts, leaving out the last `incomplete_days`.

    `neighbours` is [area, area]: how much each row's area leans on each other one.
    """
    days, places = counts.daily.shape
    _check(neighbours, places - 1, incomplete_days)
    read = max(days - incomplete_days, 0)
    generation, delays = generation_time(disease), delay(disease, counts.measure)
    lag = round(mean_days(delays))
    first = counts.first - timedelta(lag)
    if read < FEWEST_DAYS:
        return _nothing(first, lag, read, days, ("short_history",) * places)
    # A patient is counted on every day of a stay, but is only one event.
    unit = disease.stay_days if counts.measure in OCCUPANCY else 1.0
    reports = reports_of(counts._replace(daily=counts.daily[:read] / unit))
    is_shown, withheld = _enough(reports.daily)
    if not is_shown[:, -1].any():
        return _nothing(first, lag, read, days, (withheld[-1],) * places)

    before = 2 * lag + round(mean_days(generation))  # Days of infection before the first count
    renewal = Renewal(generation, delays, before + days)
    path = _fit(renewal, reports, neighbours, before, lag, counts.measure not in OCCUPANCY)
    # Where R is moving, a delay that is not quite the disease's would put it on the wrong day.
    misdated = np.gradient(path.log_r, axis=0) * _DELAY_DOUBT * lag
    dated = slice(before - lag, before - lag + read)
    log_r = np.where(is_shown, path.log_r[dated], np.nan)
    spread = np.sqrt(path.r_variance + misdated**2)[dated]
    r = _band(log_r, spread)
    growth = Band(*(growth_of_r(each[-1], disease) for each in r))
    daily = np.pad(reports.daily, ((0, days - read), (0, 0)), "edge")
    has_trend = around(np.isfinite(daily), np.ones(15)) > 0
    log_trend = np.where(has_trend, path.log_counts[before:] + np.log(unit), np.nan)
    return Reproduction(
        first=first,
        r=r,
        lag_days=lag + days - read,
        growth=growth,
        chance_growing=ndtr(log_r[-1] / spread[-1]),
        doubling_days=tuple(
            float(np.log(2) / rate) if low > 0 or high < 0 else None
            for rate, low, high in zip(*growth, strict=True)
        ),
        trend=_band(log_trend, np.sqrt(path.count_variance[before:])),
        withheld=withheld,
    )


def _check(neighbours: Floats | None, areas: int, incomplete_days: int) -> None:
    if incomplete_days < 0:
        raise ValueError("incomplete_days cannot be negative")
    if neighbours is None:
        return
    if neighbours.shape != (areas, areas):
        raise ValueError(f"neighbours must be {areas} by {areas}, with a row for each area")
    if not (np.isfinite(neighbours) & (neighbours >= 0)).all():
        raise ValueError("neighbours must be weights of 0 or more")


def _band(logs: Floats, spread: Floats) -> Band:
    return Band(*(np.exp((logs + z * spread).clip(-50, 50)) for z in (0, -_Z, _Z)))


def _nothing(
    first: date, lag: int, read: int, days: int, why: tuple[Withheld | None, ...]
) -> Reproduction:
    def blank(*rows: int) -> Band:
        return Band(*np.full((3, *rows, len(why)), np.nan))

    r, lag_days = blank(max(read, 1)), lag + days - max(read, 1)
    return Reproduction(
        first, r, lag_days, blank(), blank()[0], (None,) * len(why), blank(days), why
    )


def _enough(daily: Floats) -> tuple[Flags, tuple[Withheld | None, ...]]:
    """[day, place]: where the counts can give an R. And by place, why the last day's cannot."""
    known, day = np.isfinite(daily), np.arange(len(daily))
    start = (day - 14).clip(0, max(len(daily) - 28, 0))
    totals = np.pad(np.nancumsum(daily, axis=0), ((1, 0), (0, 0)))
    failures: dict[Withheld, Flags] = {
        "no_recent_counts": around(known, np.ones(15)) == 0,
        # Growth is a comparison, so the known days must reach over more than a week.
        "short_history": np.broadcast_to(
            len(daily) - known.argmax(axis=0) - known[::-1].argmax(axis=0) <= 7, known.shape
        ),
        "small_counts": totals[(start + 28).clip(0, len(daily))] - totals[start] < FEWEST_COUNTED,
    }
    reasons = tuple(
        next((why for why, fails in failures.items() if fails[-1, place]), None)
        for place in range(daily.shape[1])
    )
    return ~np.any(list(failures.values()), axis=0), reasons


def _fit(
    renewal: Renewal,
    reports: Reports,
    neighbours: Floats | None,
    before: int,
    lag: int,
    may_be_short: bool,
) -> Path:
    """The posterior by place, from totals over weeks that count back from the last day."""
    read, known = len(reports.daily), np.isfinite(reports.daily)
    back = (read - 1 - np.arange(read)) // 7
    weeks = (back == np.arange(back[0], -1, -1)[:, None]) * 1.0
    length = weeks.sum(axis=1, keepdims=True)
    mean_weekday = np.where(length == 7, weeks @ reports.weekday / 7, 1)
    exposure = known * reports.weekday / (weeks.T @ mean_weekday)
    totals, dispersion = weeks @ np.nan_to_num(reports.daily), weeks @ reports.dispersion / length

    def on_all_days(windows: Floats) -> Floats:
        return np.pad(windows, ((0, 0), (before, renewal.days - before - read)))

    windows, seen = on_all_days(weeks * exposure[:, -1]), weeks @ known[:, -1] > 0
    series = Weeks(windows[seen], totals[seen, -1], dispersion[seen, -1])
    whole = fit_series(renewal, series, lag, may_be_short)
    if known.shape[1] == 1:
        return Path(*(each[:, None] for each in whole))
    # What moved the whole's count in a week, such as a holiday, moved the areas' too.
    luck = (totals[:, -1] + 1) / (windows @ np.exp(whole.log_counts) + 1)
    expected = np.exp(whole.log_counts[before : before + read, None])
    of_whole = luck[:, None] * weeks @ (expected * exposure[:, :-1])
    shares = Shares(totals[:, :-1].T, of_whole.T, dispersion[:, :-1].T)
    areas = fit_areas(renewal, whole, on_all_days(weeks), shares, neighbours)
    return Path(*(np.c_[each, last] for each, last in zip(areas, whole, strict=True)))
