"""What is a browser's own on the Outlook page: its files, and the fit for "What if we act now?"."""

from typing import Any

from flask import Blueprint, abort

from components.channels import Reply, Request
from components.outlook.question import read_question
from model.errors import InputError
from model.outlook.example import DISEASE
from model.scenario.premises import read_premises
from service.analysis.acting import EXAMPLE, acting_key, acting_scenario, start_acting
from service.core import Service
from service.http.web import json_body, owner
from service.stores.storage import refuse_when_full
from service.stores.uploads import UPLOADS_OFF


def own_things(service: Service, question: Request) -> Reply:
    """The browser's files, and how far the fit of the open one has got."""
    data: dict[str, Any] = {"files": [[each.id, each.name] for each in service.uploads.of(owner())]}
    source = str(question["upload"]) or EXAMPLE
    job = service.background_jobs.get(acting_key(owner(), source))
    is_running = job is not None and not (job.done.is_set() or job.cancelled)
    if job and is_running:
        data |= {"share": job.share, "words": job.words}
    elif job and job.problem:
        data["words"] = f"No fit was made: {job.problem}"
    elif job and job.result in service.fits.of(owner()):
        data["scenario"] = acting_scenario(service, job.result).as_json()
    return Reply(data=data | {"source": source}, partial=True, again=is_running)


def routes(service: Service) -> Blueprint:
    """The route that starts a fit of the open file or the example, and that cancels it."""
    acting, config = Blueprint("acting", __name__, url_prefix="/channels"), service.config

    @acting.post("/outlook-fit")
    def start() -> tuple[dict[str, Any], int]:
        if not config.uploads:
            abort(403, UPLOADS_OFF)
        folders = (config.data_dir / name for name in ("uploads", "fits", "own-packs"))
        refuse_when_full(folders, 0, config.storage_mb)
        pack, view, disease = read_question(service, body := json_body())
        if body.get("at_end") is None:
            raise InputError("Say what holds now")
        since, at_end = body.get("since"), body["at_end"]
        premises = read_premises(
            disease=disease if view.upload else DISEASE,
            at_end=at_end,
            measures_from=since if at_end == "measures" else None,
            immune=body.get("immune"),
        )
        locked_since = (
            read_premises(measures_from=since).measures_from if at_end == "lockdown" else None
        )
        end = view.as_of if view.upload else None
        start_acting(service, owner(), view.upload or EXAMPLE, pack, end, premises, locked_since)
        return {}, 202

    @acting.delete("/outlook-fit/<source>")
    def cancel(source: str) -> dict[str, Any]:
        if job := service.background_jobs.get(acting_key(owner(), source)):
            job.cancel()
        return {}

    return acting
