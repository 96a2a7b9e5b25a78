"""The arguments that the interface's functions share, and the service that they ask for."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from distributed import Client

from data.packs.pack import Pack
from model.errors import InputError
from model.scenario import Scenario
from service.core import Service
from wavebreak.services import open_service

FilePath: TypeAlias = str | os.PathLike[str]
ScenarioLike: TypeAlias = FilePath | Mapping[str, Any] | Scenario
PackLike: TypeAlias = FilePath | Pack
SchedulerLike: TypeAlias = str | Client


def path_of(file: object, argument: str) -> Path:
    """The path that `file` gives, with `~` expanded. An error names the `argument`."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"give a path, not {type(file).__name__}", argument)
    return Path(file).expanduser()


def date_in(given: object, argument: str) -> date | None:
    """The date in a date, a timestamp or ISO text, or None. An error names the `argument`."""
    if isinstance(given, datetime) and given is not pd.NaT:
        return given.date()
    if given is None or type(given) is date:
        return given
    try:
        return date.fromisoformat(str(given))
    except ValueError:
        raise InputError(f"write {given!r} as a date, such as 2020-03-05", argument) from None


def pack_location(pack: PackLike | None) -> str | None:
    """The name or the folder by which a service opens `pack`."""
    if pack is None or isinstance(pack, str):
        return pack
    return str((pack.folder if isinstance(pack, Pack) else path_of(pack, "pack")).absolute())


@contextmanager
def service_for(
    pack: PackLike | None, workers: int | None, scheduler: SchedulerLike | None
) -> Iterator[Service]:
    """A service that lasts for the `with` block, and whose default pack is `pack`."""
    try:
        opened = open_service(pack=pack_location(pack), workers=workers, scheduler=scheduler)
    except InputError as error:
        if error.field and error.field.startswith("--"):  # Settings are named as a command's flags.
            raise InputError(error.message, error.field.removeprefix("--")) from None
        raise
    with opened as service:
        yield service


def overrides(changes: Mapping[str, Any], **named: Any) -> dict[str, Any]:
    """A scenario's changed fields. A `named` one that is None was not given, and changes nothing."""
    return {**changes, **{name: value for name, value in named.items() if value is not None}}


def one_of(value: object, choices: Collection[str], argument: str) -> str:
    """`value`, if it is among the `choices`. Otherwise an error lists them."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"this must be one of {', '.join(choices)}, not {value!r}", argument)
    return value


def names_in(given: object, argument: str) -> list[str]:
    """The names in a list, or a lone name as a list of one. An error names the `argument`."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(name, str) for name in names):
        raise InputError("give a list of names", argument)
    return [str(name) for name in names]
