"""Weekly counts one to four weeks ahead, for each area and the whole."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple

import numpy as np

from model.health.pathogens import Pathogen
from model.numerics.arrays import Flags, Floats
from model.outlook import tail
from model.outlook.combination import Hindcast, hindcasts
from model.outlook.counts import AreaCounts
from model.outlook.depletion import most_counted
from model.outlook.quantiles import HIGH, LOW, MEDIAN, QUANTILES, WEEKS_AHEAD
from model.outlook.reports import mended
from model.outlook.sequential import known, later
from model.outlook.signals import rise_within_weeks, signals_of

FEWEST_WEEKS = 4
FEWEST_COUNTED = 5  # In a place's highest week
FEWEST_IN_ALL = 10  # In all places together, in an average week of the last four
MOST_WEEKS_BEHIND = 3
_MOST_LEAD_LAG_DAYS = 7
_RECORD_WEEKS, _FEWEST_ORIGINS = 52, 3
Withheld = Literal["short_history", "small_counts", "no_recent_counts"]


class TrackRecord(NamedTuple):
    """How the same method did from past dates, each time with only the counts up to then.

    Arrays are [week ahead, place], with NaN for a place that has too few past forecasts.
    """

    origins: int  # How many past dates were forecast from
    typical_error: Floats  # The median of |log(forecast / count)|
    no_change_error: Floats  # The same for "as the last week"
    covered: Floats  # The share of counts within the 90% band


class Forecast(NamedTuple):
    """Weekly totals, or for beds the week's mean, in the weeks after the last day of the counts."""

    week_ends: tuple[date, ...]
    quantiles: Floats  # [week ahead, place, quantile], with NaN where it is withheld
    withheld: tuple[Withheld | None, ...]  # By place: why it has no forecast
    record: TrackRecord | None  # None if the history is too short to try the method on


def forecast(
    counts: AreaCounts,
    disease: Pathogen,
    leads: Sequence[AreaCounts] = (),
    incomplete_days: int = 0,
) -> Forecast:
    """Forecast each place's next four weeks from its counts and the others'.

    `leads` are measures that move sooner, such as cases for admissions, in the same places. The
    last `incomplete_days` are not read, but the weeks ahead still count from the last day.
    """
    places = counts.daily.shape[1]
    ends = tuple(counts.last + timedelta(weeks=week + 1) for week in range(WEEKS_AHEAD))
    quantiles = np.full((WEEKS_AHEAD, places, len(QUANTILES)), np.nan)
    complete = _to_last_count(mended(counts.until(counts.last - timedelta(incomplete_days))))
    weekly = complete.weekly()
    if np.isfinite(weekly).any(axis=1).sum() < FEWEST_WEEKS:
        return Forecast(ends, quantiles, ("short_history",) * places, None)
    missing_weeks = np.isfinite(weekly[::-1]).argmax(axis=0)
    weeks_behind = missing_weeks + (counts.last - complete.last).days / 7
    is_short, is_small = _too_short(weekly), _too_small(weekly)
    withheld: list[Withheld | None] = [None] * places
    for place, (origin, behind) in enumerate(zip(-1 - missing_weeks, weeks_behind, strict=True)):
        if behind > MOST_WEEKS_BEHIND or np.isnan(weekly[origin, place]):
            withheld[place] = "no_recent_counts"
        elif is_short[origin, place]:
            withheld[place] = "short_history"
        elif is_small[origin, place]:
            withheld[place] = "small_counts"
    is_given = np.array([why is None for why in withheld])
    if not is_given.any():
        return Forecast(ends, quantiles, tuple(withheld), None)
    furthest = WEEKS_AHEAD + math.ceil(weeks_behind[is_given].max())
    found = _hindcasts(complete, weekly, disease, leads, furthest)
    for missing in np.unique(missing_weeks[is_given]):
        chosen = is_given & (missing_weeks == missing)
        logs = np.log1p([each.quantiles(QUANTILES, -1 - missing)[chosen] for each in found])
        whole, part = divmod(float(weeks_behind[chosen][0]), 1)
        sooner, after = (
            logs[first:][:WEEKS_AHEAD] for first in (int(whole), int(whole) + (part > 0))
        )
        quantiles[:, chosen] = np.expm1(sooner + part * (after - sooner))
    if is_given[
        -1
    ]:  # Bands are drawn place by place, but what one area may add, the whole may too.
        above = np.nanmax(quantiles - quantiles[..., MEDIAN, None], axis=1)[:, MEDIAN:]
        quantiles[:, -1, MEDIAN:] = quantiles[:, -1, MEDIAN, None] + above
    if counts.population is not None:
        people = np.where(counts.population > 0, counts.population, np.inf)
        quantiles = np.minimum(quantiles, people[:, None])
    record = _track_record(weekly, found, ~is_short & ~is_small)
    return Forecast(ends, quantiles.round(), tuple(withheld), record)


def _to_last_count(counts: AreaCounts) -> AreaCounts:
    """Without the last days for which no place has a count."""
    counted = np.flatnonzero(np.isfinite(counts.daily).any(axis=1))
    return counts._replace(daily=counts.daily[: counted.max(initial=-1) + 1])


def _too_short(weekly: Floats) -> Flags:
    return np.asarray(np.isfinite(weekly).cumsum(axis=0) < FEWEST_WEEKS)


def _too_small(weekly: Floats) -> Flags:
    """[week, place]: a place can lean on the rest, if they have counts and it has ever had a few."""
    counts = known(weekly)
    total = np.maximum(counts[:, :-1].sum(axis=1), counts[:, -1])
    lately = np.convolve(total, np.ones(FEWEST_WEEKS) / FEWEST_WEEKS)[: len(total), None]
    return np.asarray((lately < FEWEST_IN_ALL) | (np.maximum.accumulate(counts) < FEWEST_COUNTED))


def _hindcasts(
    counts: AreaCounts, weekly: Floats, disease: Pathogen, leads: Sequence[AreaCounts], weeks: int
) -> list[Hindcast]:
    aligned = []
    for lead in leads:
        lead = _to_last_count(lead.until(counts.last))
        if len(lead.daily):
            lead = lead.until(lead.last - timedelta(tail.incomplete_days(lead)))
        if (counts.last - lead.last).days <= _MOST_LEAD_LAG_DAYS:
            padding = np.full_like(weekly, np.nan)
            aligned.append(np.concatenate([padding, mended(lead).weekly()])[-len(weekly) :])
    people = np.nan if counts.population is None else float(counts.population[-1])
    ceiling = most_counted(counts.measure, disease, people) if people > 0 else np.inf
    return hindcasts(
        signals_of(weekly, counts.population, aligned, rise_within_weeks(counts)),
        disease,
        ceiling,
        weeks,
    )


def _track_record(weekly: Floats, found: list[Hindcast], is_given: Flags) -> TrackRecord | None:
    """The scores of the forecasts that the last year's weeks would have been given."""
    recent = slice(-_RECORD_WEEKS - 1, None)
    last = np.where(is_given, weekly, np.nan)[recent]
    truth = np.array([later(weekly, ahead + 1)[recent] + 0 * last for ahead in range(WEEKS_AHEAD)])
    is_scored = np.isfinite(truth)
    is_scored &= is_scored.sum(axis=1, keepdims=True) >= _FEWEST_ORIGINS
    if not is_scored.any():
        return None
    levels = QUANTILES[[LOW, MEDIAN, HIGH]]
    bands = np.array([each.quantiles(levels, recent) for each in found[:WEEKS_AHEAD]]).round()
    low, median, high = np.moveaxis(bands, -1, 0)

    def scored(values: Floats | Flags) -> Any:
        return np.ma.masked_array(1.0 * values, ~is_scored)

    def typical_error(forecasts: Floats) -> Floats:
        errors = scored(np.abs(np.log(forecasts.clip(1) / truth.clip(1))))
        return np.asarray(np.ma.median(errors, axis=1).filled(np.nan))  # type: ignore[no-untyped-call]

    return TrackRecord(
        origins=int(is_scored.any(axis=(0, 2)).sum()),
        typical_error=typical_error(median),
        no_change_error=typical_error(last),
        covered=scored((low <= truth.round()) & (truth.round() <= high))
        .mean(axis=1)
        .filled(np.nan),
    )
