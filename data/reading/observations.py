"""A file as the outlook takes it: in a pack's regions or in its own areas, up to a date."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from data.formats.words import counted, listed
from data.packs.pack import Pack
from data.reading.area_matching import AreaMatching
from data.reading.own_areas import OwnAreas, nesting, of_one_level, whole_among
from data.reading.questions import AnswersNeeded, Question, Questions
from data.reading.rates import as_counts
from data.reading.reader import TableRead, choose_table, read_counts, read_table
from data.reading.series import Series as FileSeries
from data.reading.sheets import encoding_note
from data.reading.vocabulary import MEASURES, STOCKS
from model.errors import InputError
from model.numerics.arrays import Floats
from model.outlook.observations import ByLevel, Observations, series_in
from model.outlook.series import Places, Series, series_of, together


class OpenQuestions(InputError):
    """The file cannot be read until these questions are answered."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(f"Answer this first: {questions[0].text}")
        self.questions = questions


class Observed(NamedTuple):
    """A file's observations, and what was decided in reading them, which the user may correct."""

    observations: Observations
    choices: Sequence[Question]


def read_observations(
    content: bytes,
    name: str,
    pack: Pack | None,
    answers: Mapping[str, str] = MappingProxyType({}),
    as_of: date | None = None,
    measure: str | None = None,
) -> Observed:
    """A file's series in the regions of a pack or, with None, in its own areas.

    Nothing after `as_of` is used. `measure` says what a column of bare values counts.
    """
    if measure is not None and measure not in MEASURES:
        raise InputError(f"choose one of: {', '.join(MEASURES)}", "measure")
    if pack is None:
        return _in_own_areas(content, name, Questions(answers), as_of, measure)
    reading = read_counts(content, name, pack, answers, as_of, measure, for_outlook=True)
    if reading.questions:
        raise OpenQuestions(reading.questions)
    notes = list(reading.warnings)
    usable = _not_monthly({key: each.period for key, each in reading.measures.items()}, notes)
    measures = {
        key: ByLevel(each.first, each.by_region, each.by_health_region, each.national, usable[key])
        for key, each in reading.measures.items()
        if key in usable
    }
    series = series_in(pack.country, pack.title, pack.region_names, measures)
    if not series:
        raise InputError(
            f"the areas in {name} do not make up any whole region of the pack {pack.title}."
            " Use the file's own areas (--any-areas)"
        )
    observations = Observations(series, pack.country, tuple(notes), as_of, tests=reading.tests)
    return Observed(observations, reading.choices)


def _not_monthly(periods: Mapping[str, str], notes: list[str]) -> dict[str, bool]:
    """Whether each measure is weekly. Those by month are left out, with a note."""
    usable = {
        measure: period != "day" and measure not in STOCKS
        for measure, period in periods.items()
        if period != "month"
    }
    if not usable:
        raise InputError("the counts are monthly. An outlook needs daily or weekly ones")
    notes += [
        f"{MEASURES[m]} are monthly, and so are left out." for m in periods if m not in usable
    ]
    return usable


def _in_own_areas(
    content: bytes, name: str, questions: Questions, as_of: date | None, measure: str | None
) -> Observed:
    with suppress(AnswersNeeded):
        table = choose_table(content, name, questions)
        if guessed := encoding_note(content, name):  # No pack is there to vouch for the names.
            questions.warn(guessed)
        found = read_table(table, name, OwnAreas(table), questions, as_of, measure or "cases")
        if not found.series:
            raise InputError(f"{name} has no counts")
        periods = {key: each.period for key, each in found.series.items()}
        usable = _not_monthly(periods, questions.warnings)
        as_people = as_counts(found.series, found.records, found.populations, questions)
        found = found._replace(series=as_people)
        found = _at_one_level(found, next(iter(usable)), questions)
        tables = [found.series[key].daily for key in usable]
        whole = whole_among(found.records.area_matching.areas, tables, questions)
        people = _populations(found, whole, questions)
        each = (_own_series(key, found, whole, people, weekly) for key, weekly in usable.items())
        series = tuple(one for levels in each for one in levels if one)
        if not series:
            raise InputError(f"{name} has no counts on any known day")
        notes, is_unnamed = tuple(questions.warnings), found.is_unnamed and measure is None
        if is_unnamed:
            notes = tuple(
                note.replace("Cases", "Counts", note.startswith("Cases")) for note in notes
            )
        observations = Observations(
            series, None, notes, as_of, is_unnamed, tests=found.tests(questions)
        )
        return Observed(observations, list(questions.asked.values()))
    raise OpenQuestions([each for each in questions.asked.values() if each.chosen is None])


def _at_one_level(found: TableRead, measure: str, questions: Questions) -> TableRead:
    matching, table = found.records.area_matching, found.series[measure].daily
    levels = found.records.levels or nesting(matching, found.records.groups, table)
    kept = of_one_level(matching, levels, table, questions)
    position = np.full(len(matching.areas) + 1, -1)  # The last is for rows that have no area.
    position[kept] = np.arange(len(kept))
    matching = AreaMatching([matching.areas[at] for at in kept], position[matching.rows], ())
    series = {key: each._replace(daily=each.daily[:, kept]) for key, each in found.series.items()}
    return found._replace(series=series, records=replace(found.records, area_matching=matching))


def _populations(found: TableRead, whole: int | None, questions: Questions) -> Floats | None:
    """Each area's population on its latest row that has one, or None unless they all have one."""
    if (column := found.population_column) is None:
        return None
    areas, people = found.records.area_matching.areas, found.populations()
    lacking = [a.name for at, a in enumerate(areas) if np.isnan(people[at]) and at != whole]
    if lacking:
        questions.warn(
            f"{column.name!r} is not used, since it has no figure above 0 for"
            f" {counted(len(lacking), 'area')}: {listed(lacking, 3)}."
        )
    return None if lacking else people


def _own_series(
    measure: str, found: TableRead, whole: int | None, people: Floats | None, is_weekly: bool
) -> list[Series | None]:
    """A measure's series by area, and then that of the file's own total."""
    read: FileSeries = found.series[measure]
    areas, first = found.records.area_matching.areas, date.fromordinal(read.first)
    has_counts = np.asarray(np.isfinite(read.daily).any(axis=0))
    parts = [at for at in np.flatnonzero(has_counts).tolist() if at != whole]
    codes, names = [areas[at].code for at in parts], [areas[at].name for at in parts]
    total, code, name = np.full(len(read.daily), np.nan), "", together(codes, names)
    everyone = np.nan if people is None else people[parts].sum()
    levels: list[Series | None] = []
    is_sum = whole is None or not has_counts[whole]
    if whole is not None and not is_sum:
        total, code, name = read.daily[:, whole], areas[whole].code, areas[whole].name
        everyone = everyone if people is None or np.isnan(people[whole]) else people[whole]
        alone = Places("whole", (code,), (name,), np.array([everyone]) if everyone > 0 else None)
        levels.append(series_of(measure, alone, first, total[:, None], is_weekly, adds_up=False))
    if parts:
        population = None if people is None else np.append(people[parts], everyone)
        places = Places("area", (*codes, code), (*names, name), population, is_sum)
        daily = np.column_stack([read.daily[:, parts], total])
        levels.insert(0, series_of(measure, places, first, daily, is_weekly, adds_up=is_sum))
    return levels
