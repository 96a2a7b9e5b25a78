"""What each column of a long table is for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from data.formats.dates import parse_date
from data.formats.numbers import is_number
from data.formats.words import is_total, listed, says
from data.reading import vocabulary
from data.reading.areas import Gazetteer
from data.reading.date_columns import expected_dates, holds_dates
from data.reading.header import Column
from data.reading.layout import Layout
from data.reading.questions import Questions
from data.reading.vocabulary import MEASURES, measure_named, role_of_numbers
from model.errors import InputError
from model.numerics.arrays import Ints

_MEASURE_OPTIONS = {**MEASURES, "ignore": "Not used"}
ROLES = {
    "date": "Date or week",
    "area": "Area",
    "level": "Type of area",
    "group": "Group, such as age or sex",
    "metric": "Names of measures",
    "value": "Values of the named measures",
    **_MEASURE_OPTIONS,
}
_MOST_QUESTIONS, _MOST_METRICS, _MOST_AREA_LABELS = 3, 200, 20_000


@dataclass(frozen=True, eq=False)
class Source:
    """A column of counts, or the rows of it that belong to one metric."""

    name: str
    measure: str
    values: Column
    metric: tuple[Column, int] | None
    chosen_by_user: bool


def assign_roles(
    layout: Layout,
    context: Sequence[str],
    gazetteer: Gazetteer,
    questions: Questions,
    unnamed: str | None = None,
) -> tuple[dict[Column, str], list[Source]]:
    """The role of each column, from ROLES, and the sources of counts among them.

    `context` is the sheet's name, its titles and the file's name, which may name the measure.
    If nothing does, a column of bare values is taken as the measure `unnamed`, or else asked about.
    """
    inferred = {c: layout.roles.get(c) or _infer_role(c, gazetteer) for c in layout.columns}
    said = {c: questions.answer(f"column:{c.name}") for c in inferred}
    settled = {said[c] or role for c, role in inferred.items()}
    if "value" in layout.roles.values():
        # Beside a wide table's cells, numbers describe the row.
        for column, role in inferred.items():
            if column not in layout.roles and role in (None, "value", *MEASURES):
                inferred[column] = "ignore"
    elif settled & set(MEASURES) and not ("value" in settled and "metric" in settled):
        inferred = {
            c: {"metric": "group", "value": None}.get(r or "", r) for c, r in inferred.items()
        }
    if "metric" not in {said[c] or role for c, role in inferred.items()}:
        named = next(filter(None, map(measure_named, context)), unnamed)
        inferred = {c: named if role == "value" else role for c, role in inferred.items()}
    _keep_one_date(inferred, said, layout, questions)
    _ignore_many_unknown(inferred, said, questions)
    roles = {}
    for column, evident in inferred.items():
        if layout.roles.get(column) in ("date", "area", "metric"):
            roles[column] = layout.roles[column]
        else:
            cells = column in layout.roles and evident != "value"
            text = "What does the table count?" if cells else f"What does {column.name!r} hold?"
            options = _MEASURE_OPTIONS if cells else ROLES
            roles[column] = questions.choose(f"column:{column.name}", text, options, evident) or ""
    sources = _sources(roles, questions)
    questions.stop_if_open()
    return roles, sources


def date_column(layout: Layout, questions: Questions) -> Column:
    """The column that dates the counts, found before any other has a role."""
    said = {c: questions.answer(f"column:{c.name}") for c in layout.columns}
    inferred = {
        c: layout.roles.get(c) or ("date" if holds_dates(c) else None) for c in layout.columns
    }
    _keep_one_date(inferred, said, layout, questions)
    return next(c for c, role in inferred.items() if (said[c] or role) == "date")


def _infer_role(column: Column, gazetteer: Gazetteer) -> str | None:
    name = column.name
    if not column.sample:
        return "ignore"
    if holds_dates(column):
        return "date"
    if column.kind != "text" and measure_named(name):
        return role_of_numbers(name)
    if says(name, vocabulary.LEVEL):
        return "level"
    if (
        says(name, vocabulary.STRATUM)
        and role_of_numbers(name) is None
        and len(column.labels) < 200
    ):
        return "group"
    if column.kind != "text":
        # No count is written as 01 or 2A.
        coded = any(
            re.match(r"0\d|\d+[A-Z]", text) and gazetteer.find(text) for text in column.sample
        )
        if (says(name, vocabulary.AREA) and not says(name, vocabulary.VALUE)) or (
            coded and role_of_numbers(name) is None and not says(name, vocabulary.DAY)
        ):
            return _role_of_numeric_codes(column, gazetteer)
        is_value = says(name, f"{vocabulary.VALUE}|^({vocabulary.NEW}|{vocabulary.CUMULATIVE})$")
        return role_of_numbers(name) or ("value" if is_value else None)
    labels = [label for label in column.labels[:_MOST_AREA_LABELS] if label and not is_total(label)]
    found = [areas for label in labels if not label.isdigit() and (areas := gazetteer.find(label))]
    numeric = sum(label.isdigit() and bool(gazetteer.find(label)) for label in labels)
    if len(found) + numeric > len(labels) / 2:
        return "area"
    if says(name, vocabulary.NOTE):
        return "ignore"
    # Among many unknown names, such as hospitals', a lone "England" is their total.
    if found and (not says(name, "^name$|trust|hospital|provider|site") or len(found) > 2):
        return "area"
    if says(name, f"causes?|{vocabulary.STRATUM}"):
        return "group"
    measures = sum(measure_named(label) is not None for label in labels[:_MOST_METRICS])
    if says(name, vocabulary.METRIC) or (
        measures >= max(1, len(labels) / 2) and not says(name, vocabulary.AREA)
    ):
        return "metric"
    has_counts = measure_named(name) and any(map(is_number, column.sample))
    return role_of_numbers(name) if has_counts else "group"


def _role_of_numeric_codes(column: Column, gazetteer: Gazetteer) -> str | None:
    found = sum(bool(gazetteer.find(label)) for label in column.labels[:_MOST_AREA_LABELS])
    # Larger areas are often numbered too, with the very numbers that the pack's regions have.
    if says(column.name, "reg|regions?") and 10 <= found < gazetteer.region_count / 2:
        return None
    return "area" if found else "group"


def _keep_one_date(
    inferred: dict[Column, str | None],
    said: dict[Column, str | None],
    layout: Layout,
    questions: Questions,
) -> None:
    dated = [column for column, role in inferred.items() if role == "date"]
    fixed = [c for c in inferred if "date" in (said[c], layout.roles.get(c))]
    rivals = fixed or [column for column in dated if said[column] is None]
    if not rivals:
        raise InputError(
            f"no column holds dates with a year. The columns are: {listed(c.name for c in inferred)}"
        )
    # A date of publication, or the week of each day, has far fewer values than the date itself.
    finest = max(len(column.labels) for column in rivals)
    rivals = [column for column in rivals if len(column.labels) > finest / 2]
    rivals.sort(key=lambda column: column.kind != "date" or not expected_dates(column.name))
    chosen = rivals[0]
    if not all(_in_step(chosen, other) for other in rivals[1:]):
        options = {column.name: column.name for column in rivals}
        name = questions.settle("date_column", "Which column dates the counts?", options, None)
        chosen = next(column for column in rivals if column.name == name)
    inferred.update({column: "ignore" for column in dated if column is not chosen})


def _in_step(one: Column, other: Column) -> bool:
    """Whether two columns mark the same periods, as the start and the end of a week do."""

    def days(column: Column) -> Ints:
        stamps = (parse_date(text, expected_dates(column.name)) for text in column.labels)
        return np.array([stamp.days if stamp else (0, 0, 0) for stamp in stamps])[column.rows]

    for mine, theirs in zip(days(one).T, days(other).T, strict=True):
        offsets = (mine - theirs)[(mine > 0) & (theirs > 0)]
        if len(offsets) and np.ptp(offsets) == 0:
            return True
    return False


def _ignore_many_unknown(
    inferred: dict[Column, str | None], said: dict[Column, str | None], questions: Questions
) -> None:
    unknown = [column for column, role in inferred.items() if role is None]
    known = {said[column] or role for column, role in inferred.items()} & {"value", *MEASURES}
    if known and len(unknown) > _MOST_QUESTIONS:
        inferred.update(dict.fromkeys(unknown, "ignore"))
        if names := [column.name for column in unknown if said[column] is None]:
            questions.warn(f"Columns that were not recognised are left out: {listed(names)}.")


def _sources(roles: dict[Column, str], questions: Questions) -> list[Source]:
    def answered(name: str) -> bool:
        return questions.answer(f"column:{name}") is not None

    sources = [
        Source(column.name, role, column, None, answered(column.name))
        for column, role in roles.items()
        if role in MEASURES
    ]
    values = [column for column, role in roles.items() if role == "value"]
    metrics = [column for column, role in roles.items() if role == "metric"]
    if not values:
        return sources
    if not metrics:
        raise InputError(f"no column names the measures in {values[0].name!r}. Say what it counts")
    metric = max(metrics, key=lambda c: (says(c.name, vocabulary.METRIC), len(c.labels))).merged()
    if len(metric.labels) > _MOST_METRICS:
        raise InputError(f"{metric.name!r} names more than {_MOST_METRICS} measures")
    inferred = {label: role_of_numbers(label) for label in metric.labels if label}
    unknown = [label for label, role in inferred.items() if role is None and not answered(label)]
    if len(unknown) > _MOST_QUESTIONS and set(inferred.values()) & set(MEASURES):
        inferred.update(dict.fromkeys(unknown, "ignore"))
        questions.warn(f"Metrics that were not recognised are left out: {listed(unknown)}.")
    for label, evident in inferred.items():
        text = f"What do the rows of {label!r} hold?"
        measure = questions.choose(f"column:{label}", text, _MEASURE_OPTIONS, evident)
        if measure in MEASURES:
            rows = metric, metric.labels.index(label)
            sources += [
                Source(f"{label} {column.name}", measure, column, rows, answered(label))
                for column in values
            ]
    return sources
