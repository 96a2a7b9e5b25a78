"""`wavebreak.briefing`: a briefing on one or more scenarios, as HTML or as a Word file."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from model.errors import InputError
from model.scenario import Scenario
from service.presentation.links import LONGEST_NAME
from wavebreak.api.arguments import PackLike, ScenarioLike, SchedulerLike, overrides, service_for
from wavebreak.api.progress import with_progress
from wavebreak.files import write_file
from wavebreak.reports import file_for, report_on
from wavebreak.sources import DEFAULT_ORIGIN, changed_scenario, own_name


def briefing(
    scenarios: Mapping[str, ScenarioLike] | Sequence[ScenarioLike],
    out: str | PathLike[str],
    *,
    place: str | None = None,
    url: str = DEFAULT_ORIGIN,
    runs: int | None = None,
    seed: int | None = None,
    days: int | None = None,
    pack: PackLike | None = None,
    workers: int | None = None,
    scheduler: SchedulerLike | None = None,
    progress: bool | None = None,
    **changes: Any,
) -> Path:
    """Write a briefing on up to six scenarios, given by name in a dict or in a list, and return its path.

    `out` ends in .html or .docx. With `place`, a region, health region or local authority by code or
    name, it is one page about that place. `url` is the server that its link opens. The other
    arguments are those of `run`, and apply to every scenario.
    """
    if isinstance(scenarios, str) or not isinstance(scenarios, Mapping | Sequence):
        raise InputError("give a dict of names and scenarios, or a list of scenarios", "scenarios")
    if not isinstance(place, str | None):
        raise InputError("give a code or a name, as text", "place")
    path = Path(out)
    file, changes = (
        file_for(path, "out"),
        overrides(changes, runs=runs, seed=seed, days=days, pack=pack),
    )
    if isinstance(scenarios, Mapping):
        given = [(str(name)[:LONGEST_NAME] or None, source) for name, source in scenarios.items()]
    else:
        given = [(own_name(source), source) for source in scenarios]
    with service_for(pack, workers, scheduler) as service:
        named: list[tuple[str | None, Scenario]] = [
            (name, changed_scenario(source, service, changes)) for name, source in given
        ]
        content = with_progress(
            service,
            "Writing",
            lambda _: report_on(service, named, file, url, place or ""),
            progress,
        )
    write_file(path, content)
    return path
