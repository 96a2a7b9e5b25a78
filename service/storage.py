"""Keeping what users would miss: written whole or not at all, and never evicted."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from model.errors import StorageError, TooLarge


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"The server cannot store this ({error.strerror}). Nothing that it had is lost."
        ) from None


def write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    with storing():
        try:
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            draft.touch(0o600)
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


def refuse_when_full(folders: Iterable[Path], more_bytes: int, most_megabytes: int) -> None:
    stored = 0
    for path in (path for folder in folders for path in folder.rglob("*")):
        with suppress(OSError):  # Another request may have just deleted it.
            stored += path.stat().st_size
    if stored + more_bytes > most_megabytes * 10**6:
        raise TooLarge(
            f"This server keeps {most_megabytes:,} MB of its users' files, and has no room for more."
            " Delete some of yours, or ask whoever runs it"
        )
