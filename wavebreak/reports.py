"""Making a briefing, for the command line and for Python alike."""

from collections.abc import Sequence
from pathlib import Path

from model.errors import InputError
from model.scenario import Scenario
from service.analysis.files import file_of
from service.analysis.options import run_options
from service.core import Service
from service.presentation.links import MOST_PINS, Pin, origin_of
from service.presentation.naming import names_for
from service.presentation.places import place_of

_FILES = {
    ".html": "briefing.html",
    ".htm": "briefing.html",
    ".docx": "briefing.docx",
    ".xlsx": "results.xlsx",
}


def file_for(path: Path, argument: str) -> str:
    """The kind of file that a path's ending asks for. An error names the `argument`."""
    if path.suffix.lower() not in _FILES:
        raise InputError("the file's name must end in .html, .docx or .xlsx", argument)
    return _FILES[path.suffix.lower()]


def report_on(
    service: Service, named: Sequence[tuple[str | None, Scenario]], file: str, url: str, place: str
) -> bytes:
    """The content of a file on these scenarios. One with no name is named by what differs."""
    if not 0 < len(named) <= MOST_PINS:
        raise InputError(f"a briefing holds from 1 to {MOST_PINS} scenarios, not {len(named)}")
    given, scenarios = zip(*named, strict=True)
    pack = service.pack_for(scenarios[0])
    if place_of(pack, place) and not file.startswith("briefing."):
        raise InputError("a workbook holds every region, so this is for .html or .docx", "place")
    pins = [
        Pin(name=name, colour=slot, scenario=scenarios[slot])
        for slot, name in enumerate(names_for(scenarios, given, pack))
    ]
    origin = origin_of(url.rstrip("/") + "/")
    return file_of(service, file, run_options(service, pins), origin, place)
