"""Finding the scenario that a user means: a preset's name, a file, a link, a dict or a Scenario."""

import json
import os
from collections.abc import Mapping
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from model.errors import InputError

if TYPE_CHECKING:
    from model.scenario import Scenario
    from service.core import Service
    from service.presentation.links import Link

DEFAULT_ORIGIN = "http://127.0.0.1:8050"


def find_scenario(text: object, service: "Service", **overrides: Any) -> "Scenario":
    """The scenario that `text` names, with each override that is not None in place of its field.

    A `pack` override means the service's default pack, which was opened from that name or folder.
    """
    given = {name: value for name, value in overrides.items() if value is not None}
    return changed_scenario(text, service, given)


def changed_scenario(source: object, service: "Service", changes: Mapping[str, Any]) -> "Scenario":
    """The scenario that `source` names or holds, with `changes` in place of those fields.

    A `ranges` of True adds the default ranges, about the changed values, and False removes all.
    """
    from model.scenario.presets import POLICIES, fields_on
    from model.scenario.supplies import residents_of
    from service.analysis.ranges import with_ranges

    fields, changes = _fields_of(source), dict(changes)
    if isinstance(switch := _as_json(changes.get("ranges")), bool):
        del changes["ranges"]
        return with_ranges(changed_scenario(source, service, changes), switch)
    if changes.pop("pack", None):
        changes["pack"] = service.packs.default.name
    if isinstance(source, str) and source in POLICIES:
        # Its dates follow the baseline and the vaccine, as on the page.
        setting = _only(changes, "baseline", "outbreak") or _only(fields, "outbreak", "days")
        own = service.scenario(_as_json(setting | _only(changes, "vaccination", "pack")))
        fields = _as_json(setting) | fields_on(
            source, own, residents_of(service.pack_for(own).country)
        )
    return service.scenario(fields | _as_json(changes) if isinstance(fields, dict) else fields)


def _only(fields: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: fields[name] for name in names if name in fields}


def _fields_of(source: object) -> Any:
    from data.formats.tables import read_text
    from model.scenario import Scenario
    from model.scenario.presets import ALL_PRESETS, fields_of
    from service.presentation.links import is_link, parse_json, read_link

    if isinstance(source, Scenario | Mapping):
        return _as_json(source)
    if isinstance(source, str) and source in ALL_PRESETS:
        return fields_of(source)
    if path := _file_of(source):
        return parse_json(read_text(path), str(source))
    if isinstance(source, str) and ("#" in source or is_link(source)):
        return read_link(source).scenario.as_json()
    if isinstance(source, os.PathLike):
        raise InputError(f"there is no file {source}")
    if isinstance(source, str):
        raise InputError(f"{source!r} is not a file, a link or a preset ({', '.join(ALL_PRESETS)})")
    raise InputError(
        f"give a preset's name, a dict, a Scenario, a file or a link, not {type(source).__name__}",
        "scenario",
    )


def _as_json(value: object) -> Any:
    """Python's values as a scenario's file would hold them, so that NumPy's and pandas' serve too."""
    from pydantic import BaseModel

    from service.presentation.links import parse_json

    def plain(part: Any) -> Any:
        if isinstance(part, BaseModel):
            return part.model_dump(mode="json", exclude_none=True)
        if isinstance(part, Mapping):
            return dict(part)
        if isinstance(part, datetime) and part.time() == time():
            return part.date()
        if isinstance(part, date):
            return part.isoformat()
        if hasattr(part, "tolist"):
            return part.tolist()
        raise TypeError(f"it cannot hold a {type(part).__name__}")

    try:
        text = json.dumps(value, default=plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(str(error), "scenario") from None
    return parse_json(text, "the scenario")


def name_for(text: object, scenario: "Scenario") -> str:
    """What to call a scenario in tables and charts: its file's name, or else what it does."""
    from service.presentation.naming import names_for

    return own_name(text) or names_for([scenario])[0]


def own_name(text: object) -> str | None:
    """The name of the file that a scenario comes from, if it comes from one."""
    from model.scenario.presets import ALL_PRESETS
    from service.presentation.links import LONGEST_NAME

    path = None if isinstance(text, str) and text in ALL_PRESETS else _file_of(text)
    return path.stem[:LONGEST_NAME] if path else None


def link_in(source: object) -> "Link | None":
    """All that a link holds, or None if `source` is anything else."""
    from service.presentation.links import is_link, read_link

    holds_link = isinstance(source, str) and is_link(source) and not _file_of(source)
    return read_link(str(source)) if holds_link else None


def _file_of(source: object) -> Path | None:
    if not source or not isinstance(source, str | os.PathLike):
        return None
    try:
        path = Path(source).expanduser()
        return path if path.exists() else None
    except (OSError, RuntimeError):  # A link can be longer than any file name.
        return None
