"""`wavebreak.read_counts`: a file of counts as a tidy DataFrame, and that frame as counts to fit."""

import warnings
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

import data.reading as reading
from data.packs.pack import Pack
from model.errors import InputError
from model.numerics.arrays import Floats
from wavebreak.api.arguments import FilePath, PackLike, one_of, pack_location, path_of
from wavebreak.api.display import ResultWarning, as_warnings, with_warnings
from wavebreak.files import read_file, refuse_unused_answers
from wavebreak.services import open_pack

COLUMNS = ["date", "measure", "level", "code", "name", "value"]
UNNAMED = "your counts"


class CountsWarning(UserWarning):
    """Something that the reader of a file of counts assumed or left out."""


class DailyCounts(NamedTuple):
    """One measure's counts from the date `first` on, with NaN where they are unknown."""

    first: date
    by_region: Floats  # [day, region]
    by_health_region: Floats  # [day, health region]
    national: Floats  # [day]


def read_counts(
    file: FilePath | pd.DataFrame,
    *,
    pack: PackLike | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    answers: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Read a CSV file, a workbook or a DataFrame as daily counts for the areas of `pack`.

    The columns are date, measure, level, code, name and value. Health regions or the nation have
    rows only if the level below does not add up to them. An unknown day has no row.

    Where a file can be read in two ways, an InputError says which argument settles it: `sheet`,
    `columns` (what each holds), `day_first` or `answers`. What the reader assumed is raised as a
    CountsWarning, and is kept in the frame's `attrs["warnings"]`.
    """
    chosen = open_pack(pack_location(pack))
    name, found = read_source(file, chosen, sheet, columns, day_first, answers)
    frames = [_tidy(measure, counts, chosen) for measure, counts in found.measures.items()]
    frame = pd.concat(frames, ignore_index=True)
    cautions = [*reading_warnings(found), *_warnings_of_rows(frame, found)]
    for each in cautions:
        warnings.warn(each.text, CountsWarning, stacklevel=2)
    choices = {choice.key: choice.chosen for choice in found.choices}
    frame.attrs |= {"source": name, "pack": str(chosen.folder.absolute()), "choices": choices}
    return with_warnings(frame, cautions)


def read_source(
    file: FilePath | pd.DataFrame,
    pack: Pack,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    day_first: bool | None,
    answers: Mapping[str, str] | None,
) -> tuple[str, reading.Reading]:
    """The file's name and all that it holds. A question that is still open raises an InputError."""
    name, content = content_of(file, "file")
    named, given = answers_in(sheet, columns, day_first, answers)
    found = reading.read_counts(content, name, pack, given)
    if found.questions:
        raise unanswered(found.questions)
    refuse_unused_answers(named, found, name)
    return name, found


def content_of(file: FilePath | pd.DataFrame, argument: str) -> tuple[str, bytes]:
    """A file's name and bytes, or a DataFrame's as CSV. An error names the `argument`."""
    if isinstance(file, pd.DataFrame):
        is_labelled = any(file.index.names) or isinstance(file.index, pd.DatetimeIndex)
        return UNNAMED, file.to_csv(index=is_labelled).encode()
    path = path_of(file, argument)
    return path.name, read_file(path, reading.MAX_BYTES)


def answers_in(
    sheet: str | None,
    columns: Mapping[str, str] | None,
    day_first: bool | None,
    answers: Mapping[str, str] | None,
) -> tuple[dict[str, str], dict[str, str]]:
    """The answers whose keys the user wrote, which may be mistyped, and then all of the answers."""
    named = _pairs(answers, "answers")
    named |= {f"column:{column}": role for column, role in _pairs(columns, "columns").items()}
    given = dict(named)
    if sheet is not None:
        given["sheet"] = str(sheet)
    if day_first is not None:
        given["date_order"] = "day_first" if day_first else "month_first"
    return named, given


def unanswered(questions: Sequence[reading.Question]) -> InputError:
    """The error that puts open questions, each with the arguments that would answer it."""
    return InputError("\n".join(map(_asked, questions)))


def reading_warnings(found: reading.Reading) -> list[ResultWarning]:
    """What the reader assumed or left out, each under the code `reading`."""
    return as_warnings(("reading", text) for text in found.warnings)


def _pairs(given: object, argument: str) -> dict[str, str]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError("this must be a dict", argument)
    return {str(key): str(value) for key, value in (given or {}).items()}


def _argument(key: str, value: str) -> str:
    if key == "sheet":
        return f"sheet={value!r}"
    if key == "date_order" and value != "year_first":
        return f"day_first={value == 'day_first'}"
    if key.startswith("column:"):
        return f"columns={ {key.removeprefix('column:'): value}!r}"
    return f"answers={ {key: value}!r}"


def _asked(question: reading.Question) -> str:
    lines = [
        f"  {_argument(question.key, value)}{'' if label == value else f'  ({label})'}"
        for value, label in question.options.items()
    ]
    return "\n".join([f"{question.text} Give one of:", *lines])


def _areas(pack: Pack) -> dict[str, dict[str, str]]:
    """The names of the pack's areas, by level and code. Only regions have codes of their own."""
    health_regions = pack.country.health_region_names
    return {
        "region": dict(zip(pack.country.codes, pack.region_names, strict=True)),
        "health_region": dict(zip(health_regions, health_regions, strict=True)),
        "nation": {pack.name: pack.title},
    }


def _health_region_sums(by_region: Floats, pack: Pack) -> Floats:
    member_of = np.array(pack.country.health_regions)
    names = pack.country.health_region_names
    return np.transpose([by_region[:, member_of == name].sum(axis=1) for name in names])


def _tidy(measure: str, counts: reading.Counts, pack: Pack) -> pd.DataFrame:
    def unless_implied(whole: Floats, parts: Floats) -> Floats:
        """All of a level or none, so that filtering by level never gives a part of a series."""
        is_implied = np.allclose(whole, parts, rtol=1e-9, equal_nan=True)
        return np.full_like(whole, np.nan) if is_implied else whole

    tables = (
        counts.by_region,
        unless_implied(counts.by_health_region, _health_region_sums(counts.by_region, pack)),
        unless_implied(counts.national, counts.by_health_region.sum(axis=1))[:, None],
    )
    frames = []
    for (level, names), table in zip(_areas(pack).items(), tables, strict=True):
        days, areas = np.nonzero(~np.isnan(table))
        parts = (
            pd.Timestamp(counts.first) + pd.to_timedelta(days, "D"),
            measure,
            level,
            np.array(list(names))[areas],
            np.array(list(names.values()))[areas],
            table[days, areas],
        )
        frames.append(pd.DataFrame(dict(zip(COLUMNS, parts, strict=True))))
    return pd.concat([each for each in frames if len(each)] or frames[:1], ignore_index=True)


def _warnings_of_rows(frame: pd.DataFrame, found: reading.Reading) -> list[ResultWarning]:
    """A warning for each measure whose rows do not add up to the file's total."""
    cautions = []
    for measure, counts in found.measures.items():
        rows = frame[frame["measure"] == measure]
        if abs((total := rows["value"].sum()) - counts.total) < 0.5:
            continue
        cause = (
            "They are at several levels, which overlap, so choose one before you add them."
            if rows["level"].nunique() > 1
            else "The rest are on no day, or make up no whole region or health region."
        )
        text = (
            f"{reading.MEASURES[measure]}: these rows add up to {total:,.0f}, and the file's total"
            f" is {counts.total:,.0f}. {cause}"
        )
        cautions.append(("rows_differ_from_total", text))
    return as_warnings(cautions)


def is_tidy(counts: object) -> bool:
    """Whether `counts` is a DataFrame with the columns that `read_counts` gives. Names may be gone."""
    return isinstance(counts, pd.DataFrame) and set(COLUMNS) - {"name"} <= set(counts.columns)


def counts_in(frame: pd.DataFrame, pack: Pack) -> dict[str, DailyCounts]:
    """The counts of each measure in a frame from `read_counts`, which may since have been edited."""
    try:
        dates = pd.to_datetime(frame["date"], format="ISO8601").dt.normalize()
        frame = frame.assign(date=dates, value=frame["value"].astype(float))
    except (ValueError, TypeError):
        raise InputError("each date must be a date, and each value a number", "counts") from None
    if frame["date"].isna().any() or np.isinf(frame["value"]).any():
        raise InputError("a row has no date, or an infinite value", "counts")
    if frame.duplicated(["date", "measure", "level", "code"]).any():
        raise InputError("two rows have the same date, measure and area", "counts")
    areas = _areas(pack)
    for level, code in frame[["level", "code"]].drop_duplicates().itertuples(index=False):
        if code not in areas[one_of(level, areas, "level")]:
            cause = f"the pack {pack.name} has no {level} {code!r}. Give the pack that they are for"
            raise InputError(cause, "counts")
    present = {one_of(each, reading.MEASURES, "measure") for each in frame["measure"].unique()}
    return {
        measure: _daily(frame[frame["measure"] == measure], pack)
        for measure in reading.MEASURES
        if measure in present
    }


def _daily(rows: pd.DataFrame, pack: Pack) -> DailyCounts:
    first = rows["date"].min()
    rows = rows.assign(day=(rows["date"] - first).dt.days)
    tables = []
    for level, names in _areas(pack).items():
        own = rows[rows["level"] == level]
        table = np.full((rows["day"].max() + 1, len(names)), np.nan)
        areas = 0 if level == "nation" else pd.Index(names).get_indexer(own["code"])
        table[own["day"].to_numpy(), areas] = own["value"]
        tables.append(table)
    regions, health, nation = tables
    health = np.where(np.isnan(health), _health_region_sums(regions, pack), health)
    national = np.where(np.isnan(nation[:, 0]), health.sum(axis=1), nation[:, 0])
    return DailyCounts(first.date(), regions, health, national)
