"""`wavebreak data`."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from model.errors import InputError
from wavebreak.cli.shared import JsonOption, PackOption, open_pack, print_json, print_table
from wavebreak.files import refuse_unused_answers

if TYPE_CHECKING:
    from data.reading import Question, Reading

commands = typer.Typer(
    help="Read your counts, or download the studies' data.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
_COLUMN = "column:"
SheetOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet, or the start of its name.")
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=ROLE", help="What a column holds: date, area, cases, ignore..."),
]
DayFirstOption = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read 03/04/2020.")
]
AnswerOption = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Answer a question, or correct a choice."),
]


@commands.command()
def read(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV or Excel file of counts.")],
    pack: PackOption = None,
    as_json: JsonOption = False,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    day_first: DayFirstOption = None,
    answer: AnswerOption = None,
) -> None:
    """Read a file of counts, and say what it holds."""
    from data.reading import MAX_BYTES, read_counts

    named, answers = answers_of(sheet, column, day_first, answer)
    try:
        with file.open("rb") as opened:
            content = opened.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    reading = read_counts(content, file.name, open_pack(pack), answers)
    if reading.questions:
        raise InputError("\n".join(map(asked, reading.questions)))
    refuse_unused_answers(named, reading, file.name)
    if as_json:
        print_json(reading.summary())
    else:
        _print(reading)


def answers_of(
    sheet: str | None, column: list[str] | None, day_first: bool | None, answer: list[str] | None
) -> tuple[dict[str, str], dict[str, str]]:
    """The answers whose keys the user typed, which may be mistyped, and then all of the answers."""
    named = _pairs(answer, "--answer KEY=VALUE")
    named |= {_COLUMN + name: role for name, role in _pairs(column, "--column NAME=ROLE").items()}
    answers = dict(named)
    if sheet is not None:
        answers["sheet"] = sheet
    if day_first is not None:
        answers["date_order"] = "day_first" if day_first else "month_first"
    return named, answers


def _pairs(options: Sequence[str] | None, form: str) -> dict[str, str]:
    pairs = {}
    for option in options or ():
        key, _, value = option.rpartition("=")
        if not key:
            raise InputError(f"{option!r} is not of the form {form}")
        pairs[key.strip()] = value.strip()
    return pairs


def _flag(key: str, value: str) -> str:
    if key == "sheet":
        return f"--sheet {shlex.quote(value)}"
    if key == "date_order" and value != "year_first":
        return f"--{value.replace('_', '-')}"
    if key.startswith(_COLUMN):
        return f"--column {shlex.quote(f'{key.removeprefix(_COLUMN)}={value}')}"
    return f"--answer {shlex.quote(f'{key}={value}')}"


def asked(question: "Question") -> str:
    """An open question, with the flags that would answer it."""
    if question.key.startswith(_COLUMN):
        flag = _flag(question.key, "ROLE")
        return f"{question.text} Give {flag}, where ROLE is one of: {', '.join(question.options)}"
    lines = [
        f"  {_flag(question.key, value)}{'' if label == value else f'  ({label})'}"
        for value, label in question.options.items()
    ]
    return "\n".join([f"{question.text} Give one of:", *lines])


def _print(reading: "Reading") -> None:
    print_table(
        ("Measure", "Total", "Daily peak", "From", "To"),
        (
            (
                name,
                f"{counts.total:,.0f}{' bed-days' if counts.is_stock else ''}",
                "" if counts.peak is None else f"{counts.peak:,.0f}",
                str(counts.first),
                str(counts.last),
            )
            for name, counts in reading.measures.items()
        ),
    )
    for name, counts in reading.measures.items():
        if len(counts.total_by_level) > 1:
            levels = (f"{level} {total:,.0f}" for level, total in counts.total_by_level.items())
            print(f"\n{name} by level, not added together: {', '.join(levels)}")
    used = (f"{each.key}={each.chosen}" for each in reading.choices if each.chosen != "ignore")
    print(f"\nRead as: {', '.join(used)}")
    for warning in reading.warnings:
        print(f"Warning: {warning}")
