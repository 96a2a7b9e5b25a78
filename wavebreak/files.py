"""Reading and writing a user's files, with errors that name the file and the cause."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from model.errors import InputError

if TYPE_CHECKING:
    from data.reading import Reading
    from data.reading.observations import Observed


def read_file(path: Path, most_bytes: int) -> bytes:
    """The file's content, which is refused if it is longer than `most_bytes`."""
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > most_bytes:
        raise InputError(f"{path.name} is larger than the limit of {most_bytes / 1e6:.0f} MB")
    return content


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn any failure of the file system in the block into an InputError about `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_file(path: Path, content: bytes) -> None:
    """Write or replace the file, or raise an InputError that says why that cannot be done."""
    with writing(path):
        path.write_bytes(content)


def refuse_unused_answers(
    keys: Iterable[str], reading: "Reading | Observed", file_name: str
) -> None:
    """Raise an InputError for an answer whose key matches nothing in the file, as a typo would."""
    known = [choice.key for choice in reading.choices]
    for key in keys:
        if key.casefold() not in map(str.casefold, known):
            raise InputError(f"{file_name} has no {key}. It has: {', '.join(known)}")
