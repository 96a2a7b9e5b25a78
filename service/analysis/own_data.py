"""A user's upload on its way to a baseline: how it is read, and its fit."""

from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from data.packs.evidence import evidence_of
from data.packs.pack import Pack
from model.errors import InputError
from model.scenario.premises import Premises
from service.analysis.refits import fit_counts
from service.core import Service
from service.execution.background import BackgroundJob
from service.stores.uploads import Upload

if TYPE_CHECKING:
    from data.reading import Reading


def reading_of(upload: Upload, file: Path, pack: Pack) -> "Reading":
    """The counts in an upload, as read for this pack with its owner's answers so far."""
    return _read(file, upload.name, pack, tuple(sorted(upload.answers.items())))


@lru_cache(maxsize=4)
def _read(file: Path, name: str, pack: Pack, answers: tuple[tuple[str, str], ...]) -> "Reading":
    from data.reading import read_counts

    return read_counts(file.read_bytes(), name, pack, dict(answers))


def fit_key(owner: str, upload_id: str) -> str:
    """The key of the background job that fits this owner's upload."""
    return f"fit/{owner}/{upload_id}"


def start_fit(
    service: Service,
    owner: str,
    upload_id: str,
    pack: Pack,
    start: date | None = None,
    end: date | None = None,
    premises: Premises | None = None,
) -> BackgroundJob:
    """Start fitting an upload. The job needs no watching, and adds its fit to the owner's list.

    `premises` are the disease, the immunity and the measures. The job's result is the fit's name.
    """
    upload, file, _ = service.uploads.visible(owner, upload_id)
    reading = reading_of(upload, file, pack)
    if reading.questions:
        raise InputError(f"Answer this first: {reading.questions[0].text}")
    evidence = evidence_of(reading.measures, pack, start, end, premises or Premises())

    def work(job: BackgroundJob) -> str:
        return service.fits.add(fit_counts(job, pack, evidence, upload.name), owner)

    return service.background_jobs.start(fit_key(owner, upload_id), work)
