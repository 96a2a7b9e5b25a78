"""The outlook for an upload, or for the simulated example. The last few are kept in memory.

They never enter the cache on disk, so a deleted upload leaves no counts behind there.
"""

from collections.abc import Callable, Hashable
from datetime import date
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import NamedTuple
from weakref import WeakValueDictionary

from data.errors import Missing
from data.packs.pack import Pack
from model.outlook.example import DISEASE, example_observations, example_scenario
from model.outlook.observations import Observations
from model.outlook.outlook import Outlook, make_outlook
from model.scenario.outbreak import DiseaseChoice
from service.core import Service
from service.execution.background import BackgroundJob

_KEPT = 6
_Answers = tuple[tuple[str, str], ...]
_in_hand: "WeakValueDictionary[Hashable, Lock]" = WeakValueDictionary()
_lock = Lock()


class Choices(NamedTuple):
    """What a user may choose about the outlook for their file."""

    disease: DiseaseChoice | None = None  # With None, one is assumed and a warning says so.
    as_of: date | None = None  # Nothing later is used.
    measure: str | None = None  # On which R rests. By default, the one that serves best.
    any_areas: bool = False  # Takes the file's own areas, not the pack's.


def upload_outlook(
    service: Service, owner: str, upload_id: str, pack: Pack, choices: Choices
) -> Outlook:
    """The outlook for an upload that `owner` may see, read with its owner's answers so far.

    Raises `Missing` for any other upload, and `OpenQuestions` while the file leaves one open.
    """
    upload, file, _ = service.uploads.visible(owner, upload_id)
    answers = tuple(sorted(upload.answers.items()))
    where = None if choices.any_areas else pack
    return _once(_of_file, service, file, upload.name, answers, where, choices)


def example_outlook(service: Service, pack: Pack) -> Outlook:
    """The outlook for an outbreak that the engine simulates in the pack's regions."""
    return _once(_of_example, service, pack)


def simulated_counts(service: Service, pack: Pack) -> Observations:
    """The example's counts, from a run that is cached like any other."""
    run = service.run(example_scenario(pack.country, pack.name), pack.country.codes)
    return example_observations(run.result, pack.country, pack.title, pack.region_names)


def _once(cached: Callable[..., Outlook], *arguments: Hashable) -> Outlook:
    """Those who ask for the same outlook at once wait for the first, and take it from the cache."""
    with _lock:
        turn = _in_hand.setdefault(arguments, Lock())
    with turn:
        return cached(*arguments)


@lru_cache(maxsize=_KEPT)
def _of_file(
    service: Service, file: Path, name: str, answers: _Answers, pack: Pack | None, choices: Choices
) -> Outlook:
    with service.long_jobs.one():
        observations = _read(file, name, answers, pack, choices.as_of, choices.measure)
        return _in_workers(service, observations, choices.disease, choices.measure)


@lru_cache(maxsize=_KEPT)
def _of_example(service: Service, pack: Pack) -> Outlook:
    return _in_workers(service, simulated_counts(service, pack), DISEASE, None)


@lru_cache(maxsize=2)
def _read(
    file: Path,
    name: str,
    answers: _Answers,
    pack: Pack | None,
    as_of: date | None,
    measure: str | None,
) -> Observations:
    from data.reading.observations import read_observations

    try:
        content = file.read_bytes()
    except FileNotFoundError:
        raise Missing("That file has just been deleted") from None
    return read_observations(content, name, pack, dict(answers), as_of, measure).observations


def _in_workers(
    service: Service, observations: Observations, disease: DiseaseChoice | None, measure: str | None
) -> Outlook:
    """R and each forecast are separate steps, which wait behind interactive runs."""
    job = BackgroundJob(service.workers)
    job.run(lambda _: make_outlook(observations, disease, measure, job.steps), lambda: None)
    job.raise_problem()
    outlook: Outlook = job.result
    return outlook
