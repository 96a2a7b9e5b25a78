"""A long table's rows as reports: one value for each date and area."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from data.formats.dates import parse_date, period_named
from data.formats.numbers import is_missing, is_number, is_suppressed, parse_number
from data.formats.words import counted, is_total, listed, says
from data.reading import vocabulary
from data.reading.area_matching import AreaMatching, match_areas
from data.reading.areas import Gazetteer
from data.reading.header import Column
from data.reading.own_areas import OwnAreas
from data.reading.questions import Questions
from data.reading.roles import Source
from data.reading.strata import rows_to_add
from data.reading.styles import days_of
from model.errors import InputError
from model.numerics.arrays import Flags, Floats, Ints

_MOST_YEARS, _MOST_AREA_DAYS = 30, 10_000_000
BEFORE = 1  # Stands for the day of a column such as "Up to 1 March".


class Reports(NamedTuple):
    """One measure's values as the file reports them, for each date and area."""

    days: Ints  # ordinals, rising
    values: Floats  # [report, area]
    partial: Flags  # where some of a value's groups are unknown
    earlier: Floats  # [area]: counted before the first day

    def take(self, keep: Flags) -> "Reports":
        """Only the reports that are marked."""
        return Reports(self.days[keep], self.values[keep], self.partial[keep], self.earlier)


@dataclass(frozen=True, eq=False)
class Records:
    """The date, area and groups of every row of a long table."""

    days: Ints  # 0 where a row has no date
    period: str  # as far as the dates or their heading say
    area_matching: AreaMatching
    groups: Sequence[Column]
    levels: Sequence[Column]
    decimal_mark: str

    def numbers(self, column: Column) -> Floats:
        """Each row's number in a column, under the file's decimal mark, or NaN."""
        return column.each(lambda text: parse_number(text, self.decimal_mark))

    def reports(self, source: Source, questions: Questions) -> Reports | None:
        """A source's values summed over groups for each date and area, or None if it has none."""
        usable = (self.days > 0) & (self.area_matching.rows >= 0)
        if source.metric:
            usable &= source.metric[0].rows == source.metric[1]
        rows = np.flatnonzero(usable)
        if not len(rows):
            return None
        subject = vocabulary.MEASURES[source.measure]
        cells, width = source.values.take(rows), len(self.area_matching.areas)
        values = self.numbers(cells)
        days, report = np.unique(self.days[rows], return_inverse=True)
        cell = report * width + self.area_matching.rows[rows]
        groups, levels = ([c.take(rows) for c in each] for each in (self.groups, self.levels))
        keep = rows_to_add(cell, values, groups, levels, subject, questions)
        unknown = np.isnan(values)
        _warn_of_unknown(cells.take(keep & unknown), subject, questions)

        def summed(weights: Floats | Flags) -> Floats:
            sums = np.bincount(cell[keep], weights[keep], len(days) * width)
            return sums.reshape(len(days), width).astype(float)

        known = summed(~unknown) > 0
        sums = np.where(known, summed(np.nan_to_num(values)), np.nan)
        dated = known.any(axis=1) & (days != BEFORE)
        partial = known & (summed(unknown) > 0)
        earlier = np.nansum(sums[days == BEFORE], axis=0)
        return Reports(days[dated], sums[dated], partial[dated], earlier) if dated.any() else None


def _warn_of_unknown(cells: Column, subject: str, questions: Questions) -> None:
    sizes = dict(zip(cells.labels, np.bincount(cells.rows).tolist(), strict=True))
    suppressed = [text for text in sizes if is_suppressed(text)]
    unreadable = [text for text in sizes if not is_suppressed(text) and not is_missing(text)]
    for texts, noun in (suppressed, "suppressed count"), (unreadable, "unreadable cell"):
        if texts:
            found = counted(sum(sizes[text] for text in texts), noun)
            questions.warn(f"{subject}: {found} ({listed(texts, 3)}), taken as unknown.")


def read_records(
    roles: dict[Column, str],
    counts: Sequence[Column],
    mark: str,
    gazetteer: Gazetteer,
    questions: Questions,
) -> Records:
    """Dates and areas for the rows of a long table. `mark` is the file's decimal mark."""

    def having(role: str) -> list[Column]:
        return [column for column in roles if roles[column] == role]

    has_count = np.any([column.each(is_number) for column in counts], axis=0)
    if not having("date"):
        raise InputError("no column is marked as the date")
    days, period = _read_days(_filled_down(having("date")[0], questions), has_count, questions)
    used = (days > 0) & np.any([column.each(bool) for column in counts], axis=0)
    if not (used & has_count).any():
        raise InputError("no row has both a date and a count")
    areas, groups, levels = having("area"), having("group"), having("level")
    groups = [group.merged() for group in groups]
    if len(areas) == 1 and not groups:
        areas = [_filled_down(areas[0], questions)]
    if isinstance(gazetteer, OwnAreas):
        area_matching = gazetteer.match(areas, used, questions)
    else:
        area_matching = _areas_of_rows(areas, levels, groups, used, gazetteer, questions)
    dated = days[days > BEFORE]
    if len(dated):
        span = int(np.ptp(dated))
        if span > _MOST_YEARS * 366 or span * len(area_matching.areas) > _MOST_AREA_DAYS:
            first, last = (date.fromordinal(day) for day in (dated.min(), dated.max()))
            raise InputError(f"the dates run from {first} to {last}, which is too long")
    return Records(days, period, area_matching, groups, levels, mark)


def days_in(column: Column, questions: Questions) -> tuple[Ints, str]:
    """Each row's ordinal day, or 0, and the period that the dates or their heading name, if any."""
    return _read_days(_filled_down(column, questions), np.zeros(len(column.rows), bool), questions)


def _filled_down(column: Column, questions: Questions) -> Column:
    """Merged cells and pivot tables give a label only on the first of its rows."""
    filled = column.each(bool)
    once_each = filled.sum() == len(column.labels) - 1
    if filled.mean() > 0.5 or not filled[0] or not once_each:
        return column
    questions.warn(f"Blank cells of {column.name!r} are taken to repeat the cell above.")
    return column.take(np.maximum.accumulate(np.arange(len(filled)) * filled))


def _read_days(column: Column, has_count: Flags, questions: Questions) -> tuple[Ints, str]:
    named = period_named(column.name)
    stamps = [parse_date(text, "week" if named else "day") for text in column.labels]
    ordinals = np.array(days_of(stamps, column.labels, questions))
    ordinals[[bool(stamp and stamp.period == "before") for stamp in stamps]] = BEFORE
    days = ordinals[column.rows]
    undated = column.take((days == 0) & has_count)
    if strays := [text or "(blank)" for text in undated.labels if not is_total(text)]:
        questions.warn(f"Rows without a readable date are left out: {listed(strays, 5)}.")
    periods = {stamp.period for stamp in stamps if stamp} - {"", "before"}
    return days, periods.pop() if len(periods) == 1 else named


def _areas_of_rows(
    areas: Sequence[Column],
    levels: Sequence[Column],
    groups: Sequence[Column],
    used: Flags,
    gazetteer: Gazetteer,
    questions: Questions,
) -> AreaMatching:
    if areas:
        parts = ([column.take(used) for column in each] for each in (areas, levels, groups))
        area_matching = match_areas(next(parts), next(parts), next(parts), gazetteer)
    else:
        # Areas that the pack does not know must not pass for the nation, unless the user says so.
        foreign = [
            label
            for group in groups
            if says(group.name, vocabulary.AREA) and not says(group.name, vocabulary.STRATUM)
            if questions.answer(f"column:{group.name}") is None
            for label in group.labels
            if label and not is_total(label) and gazetteer.nation not in gazetteer.find(label)
        ]
        area_matching = AreaMatching(
            [] if foreign else [gazetteer.nation], np.zeros(used.sum(), int), foreign
        )
    unmatched = listed(area_matching.unmatched, 12)
    if not area_matching.areas:
        raise InputError(
            f"none of the file's areas ({unmatched}) is in the pack {gazetteer.nation.name}."
            " Is this the right pack?"
        )
    if area_matching.unmatched:
        questions.warn(
            f"{counted(len(area_matching.unmatched), 'unmatched area')}, left out: {unmatched}."
        )
    if area_matching.totals_left_out:
        questions.warn("The file's own total over areas is left out, so that nothing counts twice.")
    rows = np.full(len(used), -1)
    rows[used] = area_matching.rows
    return area_matching._replace(rows=rows)
