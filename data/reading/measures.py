"""One measure's daily series, from the columns that could hold it."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from data.formats.words import counted, listed, says
from data.reading import vocabulary
from data.reading.areas import Area
from data.reading.header import Column
from data.reading.questions import Questions
from data.reading.rates import doubt_about
from data.reading.records import Records, Reports
from data.reading.resets import carried_over, resets_in
from data.reading.roles import Source
from data.reading.series import (
    Series,
    is_cumulative,
    last_days,
    period_of,
    to_daily,
    with_proven_zeros,
)
from data.reading.vocabulary import MEASURES, STOCKS

_SUM = "sum"


def read_measure(
    sources: Sequence[Source],
    records: Records,
    row_totals: Column | None,
    context: Sequence[str],
    questions: Questions,
    as_of: date | None = None,
    new_unless_said: bool = False,
) -> Series | None:
    """One measure's daily series by area, or None if it has no counts for the pack's areas.

    `context` is the sheet's name, its titles and the file's name, which may say how it counts.
    A report whose period ends after `as_of` is left out. See `is_cumulative` for `new_unless_said`.
    """
    measure = sources[0].measure
    used, running = _choose_sources(sources, questions)
    parts = [reports for source in used if (reports := records.reports(source, questions))]
    if not parts:
        questions.warn(
            f"{MEASURES[measure]}: {used[0].name!r} has no counts for this pack's areas."
        )
        return None
    reports, heading = _added(parts), used[0].name
    if running or (row_totals and _adds_up(used[0].values, row_totals, records)):
        heading = f"new {heading}"
    if as_of:
        period = period_of(
            measure, reports.days, records.period, heading, context, questions.apart()
        )
        reports = reports.take(last_days(reports.days, period) <= as_of.toordinal())
        if not len(reports.days):
            return None
    cumulative = is_cumulative(measure, reports, heading, context, questions, new_unless_said)
    period = period_of(measure, reports.days, records.period, heading, context, questions)
    doubt = doubt_about(reports, used[0].name)
    if cumulative:
        reports = _across_resets(measure, reports, questions)
    series = to_daily(measure, reports, period, cumulative, questions)._replace(doubt=doubt)
    if running and not cumulative and (totals := records.reports(running, questions.aside())):
        series = with_proven_zeros(series, totals)
    series = _with_gaps_reported(measure, series, records.area_matching.areas, questions)
    _warn_of_oddities(measure, series, records.area_matching.areas, questions)
    if cumulative:
        _warn_of_jumps(measure, reports, questions)
    return series


def _across_resets(measure: str, reports: Reports, questions: Questions) -> Reports:
    resets = resets_in(reports)
    if days := [str(date.fromordinal(day)) for day in reports.days[resets.any(axis=1)]]:
        questions.warn(
            f"{MEASURES[measure]}: the running total starts again on {listed(days, 3)}. Any"
            " counted between the report before and the new start are missed."
        )
    return carried_over(reports, resets)


def _choose_sources(
    sources: Sequence[Source], questions: Questions
) -> tuple[Sequence[Source], Source | None]:
    """The columns to count, and the running total of the same series if the file has both."""
    rivals = [source for source in sources if source.chosen_by_user] or sources
    if len(rivals) == 1:
        return rivals, None
    measure = rivals[0].measure
    running = [each for each in rivals if says(each.name, vocabulary.CUMULATIVE)] or [
        each
        for each in rivals
        if says(each.name, vocabulary.TOTAL) and any(says(o.name, vocabulary.NEW) for o in rivals)
    ]
    stems = {vocabulary.without_counting(source.name) for source in rivals}
    paired = len(rivals) == 2 and len(running) == 1 and len(stems - {""}) <= 1
    evident = next(each.name for each in rivals if each not in running) if paired else None
    options = {source.name: source.name for source in rivals}
    if not running:
        options[_SUM] = "Their sum, if none is part of another"
    question = f"Several columns could be the {MEASURES[measure].lower()}. Which should be used?"
    chosen = questions.settle(f"source:{measure}", question, options, evident)
    used = [source for source in rivals if source.name == chosen][:1] or rivals
    return used, running[0] if chosen == evident else None


def _added(parts: Sequence[Reports]) -> Reports:
    if len(parts) == 1:
        return parts[0]
    days = np.unique(np.concatenate([part.days for part in parts]))
    sums = np.zeros((len(days), parts[0].values.shape[1]))
    known, whole = sums.copy(), sums.copy()
    for part in parts:
        rows = np.searchsorted(days, part.days)
        sums[rows] += np.nan_to_num(part.values)
        known[rows] += ~np.isnan(part.values)
        whole[rows] += ~np.isnan(part.values) & ~part.partial
    earlier = np.sum([part.earlier for part in parts], axis=0)
    return Reports(days, np.where(known, sums, np.nan), (known > 0) & (whole < len(parts)), earlier)


def _adds_up(cells: Column, row_totals: Column, records: Records) -> bool:
    """A total column that is the sum of its row shows that the counts are new."""
    per_row = np.flatnonzero(records.days == records.days[0])
    stated = np.nansum(records.numbers(row_totals)[per_row])
    return bool(stated and abs(np.nansum(records.numbers(cells)) / stated - 1) < 0.02)


def _with_gaps_reported(
    measure: str, series: Series, areas: Sequence[Area], questions: Questions
) -> Series:
    known = ~np.isnan(series.daily)
    begun, unfinished = np.maximum.accumulate(known), np.maximum.accumulate(known[::-1])[::-1]
    gaps = ~known & begun & unfinished
    absent = ~known & known.any(axis=0) & known.any(axis=1).cumsum().astype(bool)[:, None]
    if not absent.any():
        return series
    subject = MEASURES[measure]
    if measure not in STOCKS:
        options = {"unknown": "Unknown", "zero": "Zero"}
        question = f"What are the {subject.lower()} on days that have no count?"
        if questions.settle(f"gaps:{measure}", question, options, "unknown") == "zero":
            return series._replace(daily=np.where(absent, 0, series.daily))
    missing = gaps if gaps.any() else absent
    days = np.flatnonzero(missing.any(axis=1))
    where = listed((areas[at].name for at in np.flatnonzero(missing.any(axis=0)).tolist()), 3)
    questions.warn(
        f"{subject}: gaps on {counted(len(days), 'day')}, the first on"
        f" {date.fromordinal(series.first + days[0])}, for {where}. Missing days are unknown, not zero."
    )
    return series


def _warn_of_oddities(
    measure: str, series: Series, areas: Sequence[Area], questions: Questions
) -> None:
    subject = MEASURES[measure]
    if len(negative := np.argwhere(series.daily < 0)):
        day, area = negative[0]
        questions.warn(
            f"{subject}: negative corrections on {counted(len(set(negative[:, 0])), 'day')}, the first"
            f" on {date.fromordinal(series.first + day)} for {areas[area].name}. They are kept."
        )
    if series.undated.any():
        where = listed((areas[at].name for at in np.flatnonzero(series.undated).tolist()), 3)
        questions.warn(
            f"{subject}: for {where}, the total includes counts that are on no day, such as those"
            " from before the series starts."
        )


def _warn_of_jumps(measure: str, reports: Reports, questions: Questions) -> None:
    steps = np.diff(reports.days)
    if len(steps) and (jumps := np.flatnonzero(steps > 1.5 * steps.min())).size:
        questions.warn(
            f"{MEASURES[measure]}: {counted(len(jumps), 'gap')} in the running total, the first after"
            f" {date.fromordinal(reports.days[jumps[0]])}. The rise is spread over the missing days."
        )
