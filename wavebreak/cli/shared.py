"""Options and habits that the commands share."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from model.errors import InputError
from wavebreak.files import read_file as read_file
from wavebreak.files import write_file as write_file
from wavebreak.files import writing as writing
from wavebreak.services import Found as Found
from wavebreak.services import open_pack as open_pack
from wavebreak.services import open_service as open_service
from wavebreak.services import wait_for_job

if TYPE_CHECKING:
    from data.reading import Question
    from service.core import Service
    from service.execution.background import BackgroundJob

PackOption = Annotated[
    str | None, typer.Option("--pack", metavar="NAME|DIR", help="The region pack to use.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
DiseaseOption = Annotated[
    str | None,
    typer.Option(metavar="PRESET", help="As `wavebreak diseases` lists. By default, COVID-19."),
]
FigureOption = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="Replace one of its figures, as latent_days=2."),
]
RangesOption = Annotated[
    bool | None,
    typer.Option(
        "--ranges/--no-ranges",
        help="Add the default doubt about R0, severity and the rest, or remove every range.",
    ),
]
WorkersOption = Annotated[int | None, typer.Option(help="Worker count. By default, one per core.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
]


def _read_date(text: str) -> datetime:
    for spelling in "%Y-%m-%d", "%d %B %Y", "%d %b %Y":
        with suppress(ValueError):
            return datetime.strptime(text.strip(), spelling)
    # A script may have been written in either order, and nobody is there to see it read back.
    if re.fullmatch(r"\d\d?[-/. ]\d\d?[-/. ]\d{2,4}", text.strip()):
        problem = "does not say whether the day or the month is first"
    else:
        problem = "is not a date"
    raise typer.BadParameter(f"{text} {problem}. Write it as 2027-03-05 or '5 March 2027'.")


def date_option(flag: str, words: str) -> Any:
    """An option that takes a date in ISO form or with its month in words, and refuses any other."""
    return typer.Option(flag, parser=_read_date, metavar="DATE", help=words)


@contextmanager
def status(first: str) -> Iterator[Callable[[str], None]]:
    """A spinner on stderr, and a function that changes its words."""
    with Console(stderr=True).status(first) as spinner:
        yield spinner.update


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[..., None]]:
    """A bar on stderr, and a function that moves it on."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=total)
        yield lambda steps=1: bar.advance(task, steps)


def run_job(service: "Service", title: str, work: Callable[["BackgroundJob"], Found]) -> Found:
    """The result of `work` as a background job, with a progress bar while it runs."""
    shown = 0.0
    with progress_bar(title, 1) as advance:

        def show(share: float, _words: str) -> None:
            nonlocal shown
            advance(share - shown)
            shown = share

        return wait_for_job(service, title, work, show)


def refuse_open(questions: Sequence["Question"]) -> None:
    """Raise an InputError for the first open question, with the flag that answers it."""
    for question in questions:
        options = ", ".join(question.options)
        raise InputError(
            f"{question.text} Give --answer {question.key}=VALUE, with one of: {options}"
        )


def print_json(value: Any) -> None:
    """Print the value as indented JSON, which is what `--json` gives."""
    print(json.dumps(value, indent=2))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print rows of plain text in aligned columns, under the header unless that is blank."""
    table = Table(*header, box=None, pad_edge=False, show_header=any(header))
    for row in rows:
        table.add_row(*map(Text, row))  # As Text, so that square brackets are not markup.
    Console().print(table)
