"""Keeping what users would miss: written whole or not at all, and never evicted."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from model.errors import StorageError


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
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()
