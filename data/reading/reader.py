"""Reading a file of counts, from its bytes to its measures."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from data.formats.words import listed, says
from data.packs.pack import Pack
from data.reading.areas import AUTHORITY, Gazetteer, gazetteer_of
from data.reading.cutoff import up_to
from data.reading.header import Column, Table, dates_across, find_tables
from data.reading.layout import could_hold_counts, make_long
from data.reading.levels import Counts, gather
from data.reading.measures import read_measure
from data.reading.own_areas import POPULATION, OwnAreas, with_area_columns
from data.reading.questions import AnswersNeeded, Question, Questions
from data.reading.rates import as_counts
from data.reading.records import Records, read_records
from data.reading.roles import assign_roles
from data.reading.series import Series
from data.reading.sheets import read_sheets
from data.reading.styles import decimal_mark
from data.reading.testing import tests_in
from data.reading.vocabulary import MEASURES, STOCKS, measure_named
from model.errors import InputError
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts


@dataclass(frozen=True, eq=False)
class Reading:
    """What a file of counts gave: its measures, or the questions that must be answered first."""

    measures: Mapping[str, Counts]  # empty while a question is open
    questions: Sequence[Question]  # open
    choices: Sequence[Question]  # settled, and the user's to correct
    warnings: list[str]
    unmatched_areas: Sequence[str]
    tests: AreaCounts | None = None  # read only for an outlook

    def summary(self) -> dict[str, Any]:
        """The measures' totals, the warnings and the choices made, as JSON."""
        return {
            "measures": {name: counts.summary() for name, counts in self.measures.items()},
            "warnings": self.warnings,
            "unmatched_areas": list(self.unmatched_areas),
            "choices": {choice.key: choice.chosen for choice in self.choices},
        }


def read_counts(
    content: bytes,
    name: str,
    pack: Pack,
    answers: Mapping[str, str] = MappingProxyType({}),
    as_of: date | None = None,
    unnamed: str | None = None,
    for_outlook: bool = False,
) -> Reading:
    """The daily counts in a CSV file or workbook, for the areas of a pack.

    `answers` maps the key of a question or a choice to one of its options. With `as_of`, the file
    is read as if it ended on that date. `unnamed` is the measure of a column of bare values.
    With `for_outlook`, values that may be rates are asked about, and any tests are read too.
    """
    questions = Questions(answers)
    measures: Mapping[str, Counts] = {}
    unmatched: Sequence[str] = ()
    tests = None
    with suppress(AnswersNeeded):
        table, gazetteer = choose_table(content, name, questions), gazetteer_of(pack)
        found = read_table(table, name, gazetteer, questions, as_of, unnamed)
        if not found.series:
            raise InputError(f"{name} has no counts for the areas of the pack {pack.title}")
        areas, unmatched = found.records.area_matching.areas, found.records.area_matching.unmatched
        people = partial(_residents, found, pack)
        counted = as_counts(found.series, found.records, people, questions, for_outlook)
        tests = found.tests(questions) if for_outlook else None
        measures = {
            measure: gather(series, areas, gazetteer, measure in STOCKS)
            for measure, series in counted.items()
        }
    unanswered = [each for each in questions.asked.values() if each.chosen is None]
    choices = [each for each in questions.asked.values() if each.chosen is not None]
    return Reading(
        measures, unanswered, choices, [] if unanswered else questions.warnings, unmatched, tests
    )


def _residents(found: "TableRead", pack: Pack) -> Floats:
    """Each area's population: the file's, or else the pack's, which has none for an authority."""
    in_pack = [
        np.nan if area.level == AUTHORITY else pack.country.residents[list(area.shares)].sum()
        for area in found.records.area_matching.areas
    ]
    in_file = found.populations()
    return np.where(np.isnan(in_file), in_pack, in_file)


def choose_table(content: bytes, name: str, questions: Questions) -> Table:
    """The file's table of counts, which is asked about if several could be."""
    tables = [table for sheet in read_sheets(content, name) for table in find_tables(sheet)]
    if not tables:
        raise InputError(f"{name} has no table: a row of headings with dates and counts below it")
    if len(tables) == 1 and not tables[0].name:
        return tables[0]
    likely = [table for table in tables if could_hold_counts(table)] or tables[:1]
    offered = tables if len(likely) == 1 or questions.answer("sheet") else likely
    chosen = questions.settle(
        "sheet",
        "Which sheet holds the counts?",
        {table.name: table.name for table in offered},
        likely[0].name if len(likely) == 1 else None,
    )
    return next(table for table in tables if table.name == chosen)


class TableRead(NamedTuple):
    """A table's series by measure, with the columns and rows that they came from."""

    series: dict[str, Series]
    records: Records
    roles: dict[Column, str]
    is_unnamed: bool  # Nothing in the file says what its values count.

    @property
    def population_column(self) -> Column | None:
        """The first column that gives the areas' populations, if any does."""
        named = (c for c in self.roles if says(c.name, POPULATION))
        return next((c for c in named if not says(c.name, "per|rate|density")), None)

    def populations(self) -> Floats:
        """Each area's population on its latest row that has one above 0, or else NaN."""
        areas, rows = self.records.area_matching.areas, self.records.area_matching.rows
        people = np.full(len(areas), np.nan)
        if column := self.population_column:
            values = self.records.numbers(column)
            order = np.argsort(self.records.days, kind="stable")
            order = order[(values[order] > 0) & (rows[order] >= 0)]
            people[rows[order]] = values[order]
        return people

    def tests(self, questions: Questions) -> AreaCounts | None:
        """The daily tests in all the areas together, if the table has both tests and cases."""
        cases = self.series.get("cases")
        return cases and tests_in(self.records, self.roles, cases.period, questions)


def read_table(
    table: Table,
    name: str,
    gazetteer: Gazetteer,
    questions: Questions,
    as_of: date | None = None,
    unnamed: str | None = None,
) -> TableRead:
    """Each measure's daily series in the table's areas. Raises AnswersNeeded if a question is open."""
    corner = table.header[: min(dates_across(table.header), default=0)]
    context = [table.name, *corner, *table.titles, name]
    layout = make_long(table, gazetteer, questions)
    if as_of:
        layout = up_to(layout, as_of, context, questions)
    naming = context
    if is_own := isinstance(gazetteer, OwnAreas):
        layout = with_area_columns(layout, questions)
        # Nobody is asked here, and a name such as flu_hosp.csv is more often of admissions.
        if measure_named(name) in STOCKS and not says(name, r"in|beds|occup\w+|\w*patients?"):
            naming = context[:-1]
    roles, sources = assign_roles(layout, naming, gazetteer, questions, unnamed)
    if not sources:
        raise InputError(
            f"{name} has no column of cases, deaths, admissions or people in hospital."
            f" Its columns are: {listed((column.name for column in roles), 20)}"
        )
    is_bare = not any(each.chosen_by_user or measure_named(each.name) for each in sources)
    counts = list(dict.fromkeys(source.values for source in sources))
    texts = (text for column in counts for text in column.labels)
    mark = decimal_mark(texts, table.sheet.separator, questions)
    records = read_records(roles, counts, mark, gazetteer, questions)
    found = {}
    for measure in MEASURES:
        if own := [source for source in sources if source.measure == measure]:
            # Carries on, so that the questions about every measure are asked together.
            with suppress(AnswersNeeded):
                if series := read_measure(
                    own, records, layout.row_totals, context, questions, as_of, is_own and is_bare
                ):
                    found[measure] = series
    questions.stop_if_open()
    return TableRead(found, records, roles, is_bare and not any(map(measure_named, naming)))
