"""Reports as daily counts, whether they were new or cumulative, daily or weekly."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from data.formats.dates import period_named
from data.formats.words import says
from data.reading import vocabulary
from data.reading.questions import Questions
from data.reading.records import Reports
from data.reading.resets import SHARP_FALL, resets_in
from data.reading.vocabulary import MEASURES, STOCKS
from model.numerics.arrays import Floats, Ints

Doubt = Literal["open", "slight"] | None  # That values are counts, rather than rates
_COUNTING = {"new": "New in each period", "cumulative": "Cumulative: a running total"}
_PERIODS = {
    "day": "That day",
    "week_ending": "The week that ends on it",
    "week_starting": "The week that starts on it",
    "month": "Its month",
}


class Series(NamedTuple):
    """One measure's daily values for each of a file's areas, with NaN where they are unknown."""

    first: int  # an ordinal
    daily: Floats  # [day, area]
    undated: Floats  # [area]: part of the total, but of no known day
    period: str = "day"  # what each of the file's dates stood for
    doubt: Doubt = None


def is_cumulative(
    measure: str,
    reports: Reports,
    heading: str,
    context: Sequence[str],
    questions: Questions,
    new_unless_said: bool = False,
) -> bool:
    """Whether the reports are running totals, by their heading, their shape or the user's answer.

    With `new_unless_said`, counts that only rise are taken as new, with a warning for a question.
    A total that starts again, as each January, is judged by its other steps.
    """
    if measure in STOCKS:
        return False
    resets, steps = resets_in(reports), []
    for area, is_reset in zip(reports.values.T, resets.T, strict=True):
        own, goes_on = area[area == area], ~is_reset[area == area][1:]
        steps.append((own[:-1][goes_on], np.diff(own)[goes_on]))
    level, change = (np.concatenate(each) for each in zip(*steps, strict=True))
    rises, falls = change[change > 0].sum(), -change[change < 0].sum()
    # A running total is corrected downwards now and then, but seldom and by little.
    sharp_falls = np.count_nonzero(change < -SHARP_FALL * level)
    wanders = falls > rises / 4 or sharp_falls > np.count_nonzero(change) / 10
    evident = None
    if says(heading, vocabulary.CUMULATIVE):
        evident = None if falls > rises / 2 and sharp_falls > 2 else "cumulative"
    elif says(heading, vocabulary.NEW) or wanders:
        evident = "new"
    elif any(says(text, vocabulary.CUMULATIVE) for text in context) or (
        says(heading, f"^({vocabulary.TOTAL})") and rises
    ):
        evident = "cumulative"
    elif not rises:
        evident = "new"
    elif new_unless_said and not resets.any() and questions.answer(f"counting:{measure}") is None:
        evident = "new"
        questions.warn(
            "The counts hardly ever fall, and are taken as new in each period. If they are a"
            f" running total, answer counting:{measure}=cumulative."
        )
    question = f"Are the {MEASURES[measure].lower()} new or cumulative?"
    return questions.choose(f"counting:{measure}", question, _COUNTING, evident) == "cumulative"


def period_of(
    measure: str, days: Ints, named: str, heading: str, context: Sequence[str], questions: Questions
) -> str:
    """What each date stands for: a day, a week or a month. `named` is what the dates themselves say."""
    gaps = np.diff(days)
    weekly = bool(len(gaps)) and np.mean(gaps % 7 == 0) > 0.8 and np.median(gaps) < 28
    evident = "day"
    if named.startswith("week_"):
        evident = named
    elif measure in STOCKS:
        pass
    elif weekly or says(heading, vocabulary.WEEKLY) or (named and not len(gaps)):
        titled = [each for each in map(period_named, context) if each.startswith("week_")]
        mondays = weekly and date.fromordinal(days[0]).weekday() == 0
        evident = titled[0] if titled else "week_starting" if mondays else "week_ending"
        if not titled and questions.answer(f"period:{measure}") is None:
            edge = "start" if mondays else "end"
            questions.warn(
                f"{MEASURES[measure]} are weekly. Each date is taken as its week's {edge}."
            )
    elif len(gaps) > 1 and gaps.min() >= 28 and gaps.max() <= 31:
        evident = "month"
    question = f"For {MEASURES[measure].lower()}, what does a date stand for?"
    return questions.settle(f"period:{measure}", question, _PERIODS, evident)


def _bounds(days: Ints, period: str) -> tuple[Ints, Ints]:
    """The first day of each report's period, and the day after its last."""
    if period == "month":
        epoch = date(1970, 1, 1).toordinal()
        months = (days - epoch).astype("datetime64[D]").astype("datetime64[M]")
        start, end = ((months + on).astype("datetime64[D]").astype(int) + epoch for on in (0, 1))
        return start, end
    before, after = {"day": (0, 1), "week_ending": (6, 1), "week_starting": (0, 7)}[period]
    return days - before, days + after


def last_days(days: Ints, period: str) -> Ints:
    """The last day of the period that each of these dates stands for."""
    return _bounds(days, period)[1] - 1


def to_daily(
    measure: str, reports: Reports, period: str, cumulative: bool, questions: Questions
) -> Series:
    """Reports as daily values: running totals are differenced, and a period's count spread evenly."""
    starts, ends = _bounds(reports.days, period)
    first = int(starts[0])
    starts, ends = starts - first, ends - first
    daily = np.full((ends[-1], reports.values.shape[1]), np.nan)
    whole = np.where(reports.partial, np.nan, reports.values)
    if cumulative:
        lumps = [_difference(own, starts, ends, daily[:, at]) for at, own in enumerate(whole.T)]
        return Series(first, daily, np.array(lumps), period)
    undated, free_until = reports.earlier.copy(), len(daily)
    for report in reversed(range(len(starts))):
        start, end = starts[report], ends[report]
        if end > free_until and end - free_until > 1:
            questions.warn(f"{MEASURES[measure]}: periods overlap, so only separate ones are used.")
            continue
        end, free_until = min(end, free_until), start
        daily[start:end] = whole[report] / (1 if measure in STOCKS else max(end - start, 1))
        if measure not in STOCKS:
            undated += np.where(reports.partial[report], reports.values[report], 0)
    return Series(first, daily, undated, period)


def _difference(totals: Floats, starts: Ints, ends: Ints, daily: Floats) -> float:
    """Fills `daily` from running totals, and returns the lump at the start, if there is one."""
    known = np.flatnonzero(~np.isnan(totals))
    if not len(known):
        return 0.0
    start, end, opening = starts[known[0]], ends[known[0]], totals[known[0]]
    lengths = np.diff(ends[known])
    rates = np.diff(totals[known]) / np.maximum(lengths, 1)
    daily[end : ends[known[-1]]] = np.repeat(rates, lengths)
    if opening > max(2, rates[:3].max(initial=0) * (end - start)):
        return float(opening)
    daily[start:end] = opening / (end - start)
    return 0.0


def with_proven_zeros(series: Series, running: Reports) -> Series:
    """The series with zeros on the omitted days that a running total shows to have had no counts."""
    daily = series.daily.copy()
    so_far = np.nancumsum(daily, axis=0)
    days = running.days - series.first
    inside = (days >= 0) & (days < len(daily))
    for area, totals in enumerate(running.values[inside].T):
        known = days[inside][~np.isnan(totals)]
        unexplained = np.diff(totals[~np.isnan(totals)] - so_far[known, area], prepend=0)
        proven = np.flatnonzero(np.repeat(unexplained == 0, np.diff(known, prepend=-1)))
        daily[proven, area] = np.nan_to_num(daily[proven, area])
    return series._replace(daily=daily)
