"""The HTTP API for what users keep here: uploads, fits and packs."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import asdict
from datetime import date
from functools import partial, wraps
from typing import Annotated, Any

from flask import Blueprint, Response, abort, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ConfigDict, Field

from data.errors import Missing
from data.packs.fit_files import MAX_FIT_BYTES
from data.packs.observed import OBSERVED_FILE
from model.errors import InputError
from model.scenario.premises import Premises
from model.validation import validated
from service.analysis.own_data import fit_key, reading_of, start_fit
from service.core import Service
from service.execution.limiter import Limiter
from service.http.web import MAX_BODY_BYTES, json_body, owner, raw_body, refusal
from service.presentation.links import parse_json
from service.stores.storage import refuse_when_full, storing, unless_deleted
from service.stores.uploads import MAX_UPLOAD_BYTES, MOST_ANSWERS, UPLOADS_OFF

_MOST_LARGE_FILES = 2  # Being read at once. Each takes a core, and many times its size in memory.
Words = Annotated[str, Field(max_length=500)]


class Changes(BaseModel):
    """Changes to an upload: whether it is shared, and the answers to questions about it."""

    model_config = ConfigDict(extra="forbid")

    shared: bool | None = None
    answers: dict[Words, Words] | None = Field(
        None, max_length=MOST_ANSWERS, description="These replace all earlier answers."
    )
    more_answers: dict[Words, Words] | None = Field(
        None, max_length=MOST_ANSWERS, description="These are added to the earlier answers."
    )


class FileRequest(BaseModel):
    """The pack to read a file on, and the first and last dates to use."""

    model_config = ConfigDict(extra="forbid")

    pack: str | None = None
    start: date | None = Field(None, ge=date(1900, 1, 1))
    end: date | None = Field(None, le=date(2200, 1, 1))


class FitRequest(FileRequest, Premises):
    """The pack and the dates of a fit, and what is known of the disease and the measures."""

    @property
    def premises(self) -> Premises:
        """What it states about the outbreak."""
        return Premises(**{name: getattr(self, name) for name in Premises.model_fields})


def files_api(service: Service) -> Blueprint:
    """The routes that add, read and delete users' uploads, fits and packs."""
    routes = Blueprint("files", __name__, url_prefix="/api/v1")
    routes.register_error_handler(Exception, refusal)
    uploads, fits, config = service.uploads, service.fits, service.config
    large_files = Limiter("large files", _MOST_LARGE_FILES, _MOST_LARGE_FILES)

    def takes_a_file(view: Callable[..., Any], stores: bool = True) -> Callable[..., Any]:
        @wraps(view)
        def checked(**names: str) -> Any:
            if not config.uploads:
                abort(403, UPLOADS_OFF)
            size = request.content_length or 0
            if stores:
                folders = (config.data_dir / name for name in ("uploads", "fits", "own-packs"))
                refuse_when_full(folders, min(size, MAX_UPLOAD_BYTES), config.storage_mb)
            is_large = size > MAX_BODY_BYTES or "Transfer-Encoding" in request.headers
            with large_files.one() if is_large else nullcontext():
                return view(**names)

        return checked

    @routes.post("/uploads")
    @takes_a_file
    def upload() -> ResponseReturnValue:
        from data.reading import read_counts
        from data.reading.observations import OpenQuestions, read_observations

        who, content, name = owner(), raw_body(MAX_UPLOAD_BYTES), request.args.get("name", "file")
        if (any_areas := request.args.get("any_areas", "false")) not in ("true", "false"):
            raise InputError("in the query, this must be true or false", "any_areas")
        if any_areas == "true":
            with suppress(OpenQuestions):
                read_observations(content, name, None)
        else:
            read_counts(content, name, service.packs.named(request.args.get("pack")))
        return {"id": uploads.add(who, name, content).id}, 201

    @routes.get("/uploads/<upload_id>")
    def understood(upload_id: str) -> dict[str, Any]:
        found, file, _ = uploads.visible(owner(), upload_id)
        with unless_deleted("file"):
            reading = reading_of(found, file, service.packs.named(request.args.get("pack")))
        questions = {
            each.key: {"text": each.text, "options": dict(each.options)}
            for each in reading.questions
        }
        return {
            "name": found.name,
            "shared": found.shared,
            **reading.summary(),
            "questions": questions,
        }

    @routes.patch("/uploads/<upload_id>")
    def change(upload_id: str) -> dict[str, Any]:
        uploads.change(owner(), upload_id, **validated(Changes, json_body()).model_dump())
        return {}

    @routes.delete("/uploads/<upload_id>")
    def delete(upload_id: str) -> dict[str, Any]:
        uploads.delete(owner(), upload_id)
        return cancel_fit(upload_id)

    @routes.post("/uploads/<upload_id>/fit")
    @takes_a_file
    def fit(upload_id: str) -> ResponseReturnValue:
        asked = validated(FitRequest, json_body())
        pack = service.packs.named(asked.pack)
        with unless_deleted("file"):
            start_fit(service, owner(), upload_id, pack, asked.start, asked.end, asked.premises)
        return {}, 202

    @routes.get("/uploads/<upload_id>/fit")
    def progress(upload_id: str) -> dict[str, Any]:
        if (job := service.background_jobs.get(fit_key(owner(), upload_id))) is None:
            raise Missing("No fit of that file has been started")
        problem = job.problem and str(job.problem)
        return {
            "done": job.done.is_set(),
            "share": job.share,
            "baseline": job.result,
            "problem": problem,
        }

    @routes.delete("/uploads/<upload_id>/fit")
    def cancel_fit(upload_id: str) -> dict[str, Any]:
        if job := service.background_jobs.get(fit_key(owner(), upload_id)):
            job.cancel()
        return {}

    @routes.post("/packs")
    @takes_a_file
    def build() -> ResponseReturnValue:
        from data.building import INPUTS, Source
        from service.stores.pack_building import build_own

        who, request.max_content_length = owner(), 2 * MAX_UPLOAD_BYTES
        with storing():  # Large parts wait in temporary files.
            files = {kind: request.files[kind] for kind in INPUTS if kind in request.files}
        sources = {
            kind: Source((file.filename or kind)[-120:], file.read())
            for kind, file in files.items()
        }
        answers = validated(
            Changes, {"answers": parse_json(request.form.get("answers", "{}"), "answers")}
        ).answers
        name, built = build_own(
            service.packs, who, sources, request.form.get("title", "My regions")[:60], answers or {}
        )
        report = {
            part: [asdict(each) for each in getattr(built, part)]
            for part in ("questions", "choices")
        }
        if built.questions:
            return report | {"notes": []}
        residents = service.packs.get(name).country.residents
        return {
            **report,
            "notes": built.notes,
            "pack": name,
            "regions": len(residents),
            "population": int(residents.sum()),
        }, 201

    @routes.post("/packs/<name>/counts")
    @takes_a_file
    def copy_counts(name: str) -> ResponseReturnValue:
        pack = service.packs.get(name)
        if not (file := pack.folder / OBSERVED_FILE).exists():
            raise Missing("That pack has no counts")
        with unless_deleted("pack"):
            content = file.read_bytes()
        return {"id": uploads.add(owner(), f"{pack.title}, observed.csv", content).id}, 201

    @routes.delete("/packs/<name>")
    def delete_pack(name: str) -> dict[str, Any]:
        service.packs.delete(owner(), name)
        return {}

    @routes.post("/mobility")
    @partial(takes_a_file, stores=False)
    def mobility() -> dict[str, Any]:
        from data.reading.mobility import as_lever, read_trips

        asked = validated(FileRequest, request.args.to_dict())
        pack = service.packs.named(asked.pack)
        trips = read_trips(raw_body(MAX_UPLOAD_BYTES), "the file", pack.title)
        return as_lever(trips, pack, asked.start or trips.first)

    @routes.post("/fits")
    @takes_a_file
    def import_fit() -> ResponseReturnValue:
        return {"baseline": fits.add(raw_body(MAX_FIT_BYTES), owner())}, 201

    @routes.get("/fits/<baseline>")
    def export_fit(baseline: str) -> Response:
        content = fits.content(baseline)
        attachment = {"Content-Disposition": f"attachment; filename={baseline}.json"}
        return Response(content, mimetype="application/json", headers=attachment)

    @routes.delete("/fits/<baseline>")
    def delete_fit(baseline: str) -> dict[str, Any]:
        fits.delete(owner(), baseline)
        return {}

    return routes
