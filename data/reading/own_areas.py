"""A file's own areas, taken as text, with no pack to look them up in."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from typing_extensions import override

from data.formats.dates import WEEK
from data.formats.words import folded, is_total, listed, says
from data.reading import vocabulary
from data.reading.area_matching import AreaMatching, combinations
from data.reading.areas import NATION, REGION, Area, Gazetteer
from data.reading.date_columns import holds_dates
from data.reading.header import Column, Table, dates_across
from data.reading.layout import Layout
from data.reading.questions import Questions
from model.errors import InputError
from model.numerics.arrays import Flags, Floats
from model.scenario.values import MAX_REGIONS

POPULATION = r"pop|population\w*|einwohner\w*|poblacion|popolazione"
_CODES = f"{vocabulary.AREA}|fips|iso|city|town|municipality|jurisdiction|locality"
_NOT_AREAS = "|".join(
    [vocabulary.LEVEL, vocabulary.STRATUM, vocabulary.METRIC, vocabulary.NOTE, "causes?"]
)
_BESIDE_AREAS = f"{POPULATION}|{vocabulary.YEAR}|{vocabulary.MONTH}|{WEEK}|epiweek|unnamed|rates?"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # A terminal would obey them.
_NO_WHOLE, _EVERY_LEVEL = "none", "all"
_CLOSE = 0.02  # How far a total may be from the sum of its parts, day by day
_MOST_TYPES = 10
_COUNTRY = re.compile(
    r"national|nationwide|world|usa?|united (states|kingdom)|uk|gb|great britain|england|scotland"
    r"|wales|(northern )?ireland|france|germany|deutschland|ital(y|ia)|spain|espana|canada|australia"
)


class OwnAreas(Gazetteer):
    """An index that knows only the areas that head a table's columns, if any do."""

    def __init__(self, table: Table) -> None:
        self.region_count = 0
        self.nation = Area("", "the whole", NATION, {})
        self._across = {name: Area(name, name, REGION, {}) for name in _areas_across(table)}

    @override
    def find(self, text: str) -> Sequence[Area]:
        return [self._across[text]] if text in self._across else ()

    def match(self, columns: Sequence[Column], used: Flags, questions: Questions) -> AreaMatching:
        """The area of each row that is `used`. The first column has its code, and others may name it."""
        if not columns:
            return AreaMatching([self.nation], np.where(used, 0, -1), ())
        taken = [column.take(used) for column in columns]
        codes, length = taken[0], int(used.sum())
        # A name that recurs under several larger areas needs theirs beside it.
        parts = [codes, *(each for each in taken[1:] if _splits(codes, each))]
        firsts, combination = combinations([each.rows for each in parts], length)
        if len(firsts) > MAX_REGIONS + 1:
            raise InputError(f"{codes.name!r} names more than {MAX_REGIONS:,} areas")
        names = next((c for c in taken[1:] if len(c.labels) == len(firsts)), None)
        areas = []
        for row in firsts.tolist():
            code = ", ".join(filter(None, (each.labels[each.rows[row]] for each in parts)))
            name = names.labels[names.rows[row]] if names else ""
            areas.append(Area(code, _CONTROLS.sub(" ", name or code), REGION, {}))
        named = sorted(
            (at for at, area in enumerate(areas) if area.code), key=lambda at: areas[at].code
        )
        if len(named) < len(areas):
            questions.warn(f"Rows with nothing in {codes.name!r} are left out.")
        spellings = Counter(folded(area.code).lstrip("0") for area in areas)
        if alike := [a.name for a in areas if spellings[folded(a.code).lstrip("0")] > 1]:
            questions.warn(f"These are written alike, but are kept apart: {listed(alike)}.")
        position = np.full(len(areas), -1)
        position[named] = np.arange(len(named))
        rows = np.full(len(used), -1)
        rows[used] = position[combination]
        return AreaMatching([areas[at] for at in named], rows, ())


def _splits(codes: Column, other: Column) -> bool:
    """Whether a column with fewer labels tells apart rows that have the same code."""
    filled = other.each(bool)
    pairs = combinations([codes.rows[filled], other.rows[filled]], int(filled.sum()))[0]
    return len(other.labels) < len(codes.labels) and len(pairs) > len(np.unique(codes.rows[filled]))


def _areas_across(table: Table) -> list[str]:
    """The headings of a table that has only dates, and counts under several unknown words."""
    if dates_across(table.header) or len(table.header) > MAX_REGIONS + 2:
        return []
    columns = [c for at in range(len(table.header)) if not holds_dates(c := table.column(at))]
    if any(c.kind == "text" or vocabulary.measure_named(c.name) for c in columns):
        return []
    if any(says(c.name, "values?|counts?|location|area|code|region") for c in columns):
        return []
    if sum(vocabulary.role_of_numbers(c.name) is None for c in columns) < 2:
        return []
    # Among areas, "Upper Town" is one more, though elsewhere it would be the end of a range.
    return [c.name for c in columns if not says(c.name, _BESIDE_AREAS)]


def with_area_columns(layout: Layout, questions: Questions) -> Layout:
    """The layout with the columns that hold areas marked, that of their codes before the others."""
    if "area" in layout.roles.values():
        return layout

    def holds_areas(column: Column) -> bool:
        name = column.name
        if (said := questions.answer(f"column:{name}")) is not None:
            return said.casefold() == "area"
        if column in layout.roles or column.kind == "blank" or holds_dates(column):
            return False
        if column.kind == "text":
            named = sum(vocabulary.measure_named(text) is not None for text in column.labels[:200])
            is_metric = named >= len(column.labels) / 2 and not says(name, vocabulary.AREA)
            return not says(name, _NOT_AREAS) and not is_metric
        is_count = vocabulary.measure_named(name) or says(name, f"{vocabulary.VALUE}|{POPULATION}")
        return says(name, _CODES) and not is_count and not says(name, _NOT_AREAS)

    found = [column for column in layout.columns if holds_areas(column)]
    said = [column for column in found if questions.answer(f"column:{column.name}")]
    found = said or [column for column in found if says(column.name, _CODES)] or found[:1]
    found.sort(key=lambda c: (-len(c.labels), says(c.name, "name|nom"), not says(c.name, "code")))
    for column in found:
        questions.choose(f"column:{column.name}", "What does it hold?", {"area": "Area"}, "area")
    rest = [column for column in layout.columns if column not in found]
    return layout._replace(
        columns=[*found, *rest], roles=layout.roles | dict.fromkeys(found, "area")
    )


def _members(matching: AreaMatching, column: Column) -> dict[str, list[int]]:
    """The positions of the areas that have each of a column's labels."""
    return {
        label: np.unique(matching.rows[(matching.rows >= 0) & (column.rows == at)]).tolist()
        for at, label in enumerate(column.labels)
    }


def nesting(matching: AreaMatching, groups: Sequence[Column], table: Floats) -> list[Column]:
    """The columns that the counts show to be types of area, whatever their headings.

    Each area has one type, and those of one type add up to an area of another, or to all of them.
    """

    def nests(column: Column) -> bool:
        types = list(_members(matching, column).values())
        if sum(map(len, types)) > len(matching.areas):
            return False
        sums = np.column_stack([np.nansum(table[:, own], axis=1) for own in types])
        for at, own in enumerate(types):
            others = np.column_stack([np.delete(table, own, axis=1), np.delete(sums, at, axis=1)])
            apart = np.nansum(np.abs(others - sums[:, [at]]), axis=0)
            if len(own) > 1 and (apart < _CLOSE * np.nansum(others, axis=0)).any():
                return True
        return False

    return [column for column in groups if 1 < len(column.labels) <= _MOST_TYPES and nests(column)]


def of_one_level(
    matching: AreaMatching, levels: Sequence[Column], table: Floats, questions: Questions
) -> list[int]:
    """The positions of the areas to use, where a column gives each one's type and they may overlap.

    An area that is alone of its type is kept, as it may be the whole. `table` is [day, area].
    """
    every = list(range(len(matching.areas)))
    if not levels:
        return every
    members = _members(matching, levels[0])
    several = {label: own for label, own in members.items() if len(own) > 1}
    if len(several) < 2:
        return every
    finest = max(several, key=lambda label: len(several[label]))
    totals = {label: np.nansum(table[:, own]) for label, own in several.items()}
    overlap = all(abs(total - totals[finest]) <= totals[finest] / 5 for total in totals.values())
    options = {_EVERY_LEVEL: "All, since none overlap"} | {label: label for label in several}
    question = "The areas are of several types. Which should be used?"
    chosen = questions.settle("level", question, options, finest if overlap else None)
    if chosen == _EVERY_LEVEL:
        return every
    questions.warn(
        f"Only areas of the type {listed([chosen])} are used, so that nothing counts twice."
    )
    return sorted({*several[chosen], *(own[0] for own in members.values() if len(own) == 1)})


def whole_among(
    areas: Sequence[Area], tables: Sequence[Floats], questions: Questions
) -> int | None:
    """The position of the area that is the total of the others, by its name or its counts, or None.

    `tables` are each measure's counts, [day, area].
    """
    if len(areas) < 2:
        return 0 if areas else None
    evident = (_evident_whole(areas, table) for table in tables)
    found = next((at for at in evident if at is not None), None)
    options = {_NO_WHOLE: "None of them"} | {area.code: area.name for area in areas}
    question = "Which area is the total of the others?"
    code = _NO_WHOLE if found is None else areas[found].code
    code = questions.settle("whole", question, options, code)
    if found is not None and questions.answer("whole") is None:
        name = listed([areas[found].name])
        questions.warn(f"{name} is taken as the whole, not as one more area.")
    return next((at for at, area in enumerate(areas) if area.code == code), None)


def _evident_whole(areas: Sequence[Area], table: Floats) -> int | None:
    totals = [at for at, a in enumerate(areas) if is_total(a.code) or is_total(a.name)]
    countries = [
        at
        for at, a in enumerate(areas)
        if any(_COUNTRY.fullmatch(folded(t)) for t in (a.code, a.name))
    ]
    # England is the whole of its regions, but not of a file that has Wales too.
    for at in totals + (countries if len(countries) == 1 else []):
        if (
            np.isfinite(table[:, at]).any()
            and (np.nansum(table[:, [at]] - table, axis=0) >= 0).all()
        ):
            return at
    largest = int(np.nansum(table, axis=0).argmax())
    known = np.isfinite(table[:, largest]) & (np.isfinite(table).sum(axis=1) > 2)
    own = table[known, largest]
    rest = np.nansum(table[known], axis=1) - own
    return largest if own.sum() > 0 and np.abs(own - rest).sum() <= _CLOSE * own.sum() else None
