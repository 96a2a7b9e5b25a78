"""The HTTP API, described in OpenAPI 3.1."""

import re
from importlib.metadata import version

from model.regional.inputs.capacity import BEDS
from model.scenario import Scenario
from service.http.api_files import Changes, FitRequest
from service.http.api_outlook import OutlookRequest
from service.http.openapi_outlook import outlook_schemas
from service.http.schemas import (
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Schema,
    list_of,
    map_of,
    named,
    object_with,
    or_null,
)
from service.presentation.exports.files import CONTENT_TYPES, FILES, FRONTIER_FILES
from service.presentation.measures import MEASURES

_BYTES = {"type": "string", "contentMediaType": "application/octet-stream"}
_REFUSALS = {
    403: "Uploads are off, or the request came from another site",
    404: "It is not here, or not yours to see",
    413: "Past a limit of size",
    422: "Bad input. `field` names the part at fault",
    429: "Busy. Try again after `Retry-After` seconds",
    503: "The workers cannot answer",
    507: "The disk is full or read-only",
}
_QUERIES = {
    "any_areas": FLAG | {"description": "true takes a file whose areas are in no pack."},
    "ranges": FLAG
    | {
        "description": "true adds the default ranges that the scenario lacks, and false removes all."
    },
}
_RUNS, _STORES = (413, 422, 429, 503), (403, 413, 422, 429, 507)


def _chances() -> dict[str, Schema]:
    overflow = object_with(
        since=TEXT,
        **dict.fromkeys(("runs", "runs_over", "health_regions"), WHOLE),
        chance=NUMBER,
        **dict.fromkeys(("early", "median", "late", "first_place", "first_beds"), or_null(TEXT)),
        first_place_share=or_null(NUMBER),
        **dict.fromkeys(("chance_only", "every_bed_free", "cut_short"), FLAG),
    )
    stockpile = object_with(
        chance=NUMBER, **dict.fromkeys(("median", "low", "high"), or_null(TEXT)), text=TEXT
    )
    return {
        "Overflow": overflow
        | {
            "description": "The share of runs in which a health region is over capacity, from `since`."
            " `early` and `late` hold the middle half of their first days over."
        },
        "Stockpile": stockpile
        | {"description": "The share of runs in which antivirals run out, and when they do."},
    }


def _schemas() -> dict[str, Schema]:
    schemas: dict[str, Schema] = {}
    for model in Scenario, Changes, FitRequest, OutlookRequest:
        schemas[model.__name__] = model.model_json_schema(ref_template=named("{model}")["$ref"])
        schemas |= schemas[model.__name__].pop("$defs", {})
    question = object_with(key=TEXT, text=TEXT, options=map_of(TEXT), chosen=or_null(TEXT))
    open_questions = map_of(object_with(text=TEXT, options=map_of(TEXT)))
    pressure = object_with(
        place=TEXT,
        capacity=or_null(NUMBER),
        peak=NUMBER,
        chance_over=NUMBER,
        chance_over_under_plan=NUMBER,
        first_day_over=or_null(TEXT),
        days_over=named("Estimate"),
    )
    figures = {
        key: named("Money" if each.unit == "money" else "Estimate")
        for key, each in MEASURES.items()
    }
    return (
        schemas
        | _chances()
        | outlook_schemas()
        | {
            "Money": object_with(**dict.fromkeys(("mean", "low", "high"), or_null(WHOLE)))
            | {
                "description": "An Estimate in whole units of `currency`. Each part is null if unknown."
            },
            "Estimate": object_with(mean=NUMBER, low=NUMBER, high=NUMBER)
            | {"description": "`low` and `high` are the 5th and 95th percentiles over runs."},
            "Figures": object_with(**figures),
            "Answer": object_with(
                scenario=named("Scenario"),
                link=TEXT,
                fit=or_null({"type": "object", "description": "As `fit history --json` has it."}),
                summary=named("Figures"),
                regions=map_of(named("Figures")),
                dates=map_of(or_null(object_with(date=TEXT, low=TEXT, high=TEXT))),
                capacity=map_of(list_of(pressure)),
                overflow=object_with(
                    text=TEXT, **dict.fromkeys(("any", *BEDS), or_null(named("Overflow")))
                ),
                antivirals=or_null(named("Stockpile")),
                currency=or_null(TEXT),
                units=map_of(TEXT),
                ranges_show=TEXT,
                warnings=list_of(object_with(code=TEXT, text=TEXT)),
                notes=list_of(TEXT),
                versions=object_with(model=TEXT, pack=TEXT),
            ),
            "Reading": object_with(
                name=TEXT,
                shared=FLAG,
                measures=map_of(object_with(total=NUMBER, first_date=TEXT, last_date=TEXT)),
                warnings=list_of(TEXT),
                questions=open_questions,
            ),
            "Build": object_with(
                *("pack", "regions", "population"),
                questions=list_of(question),
                choices=list_of(question),
                notes=list_of(TEXT),
                pack=TEXT,
                regions=NUMBER,
                population=NUMBER,
            ),
            "Refusal": object_with(
                "field",
                "questions",
                error=TEXT,
                field=or_null(TEXT),
                questions=open_questions,
            ),
        }
    )


def _json(schema: Schema) -> Schema:
    return {"application/json": {"schema": schema}}


def _operation(
    summary: str,
    answers: dict[int, Schema],
    refusals: tuple[int, ...] = (429,),
    body: Schema | None = None,
    query: tuple[str, ...] = (),
) -> Schema:
    responses = {
        str(status): {"description": _REFUSALS.get(status, summary), "content": content}
        for status, content in (dict.fromkeys(refusals, _json(named("Refusal"))) | answers).items()
    }
    return {
        "summary": summary,
        "parameters": [
            {"name": name, "in": "query", "schema": _QUERIES.get(name, TEXT)} for name in query
        ],
        "responses": responses,
    } | ({"requestBody": {"required": True, "content": body}} if body else {})


def _operations() -> dict[str, Schema]:
    from data.building import INPUTS

    scenario, anything = _json(named("Scenario")), {200: _json({"type": "object"})}
    file, status = {"application/octet-stream": {"schema": _BYTES}}, _json(object_with(status=TEXT))
    made, own = {201: _json(object_with(id=TEXT))}, (403, 404, 422, 429, 507)
    form = object_with(
        *INPUTS[2:], "title", "answers", **dict.fromkeys(INPUTS, _BYTES), title=TEXT, answers=TEXT
    )
    progress = object_with(done=FLAG, share=NUMBER, baseline=or_null(TEXT), problem=or_null(TEXT))
    outlook, how = {200: _json(named("Outlook"))}, _json(named("OutlookRequest"))
    return {
        "get /healthz": _operation("Whether a scenario can run", {200: status, 503: status}, ()),
        "get /api/v1/openapi.json": _operation("This description", anything),
        "get /api/v1/schema": _operation("The scenario's JSON Schema", anything),
        "get /api/v1/presets": _operation("The presets", {200: _json(map_of(named("Scenario")))}),
        "get /api/v1/diseases": _operation(
            "The diseases of a new outbreak",
            {200: _json(map_of(object_with(title=TEXT, r0=NUMBER, source=TEXT)))},
        ),
        "post /api/v1/run": _operation(
            "Run a scenario", {200: _json(named("Answer"))}, _RUNS, scenario, ("ranges",)
        ),
        "post /api/v1/check": _operation(
            "Fill in a scenario's defaults", {200: scenario}, _RUNS, scenario, ("ranges",)
        ),
        "post /api/v1/export/{file}": _operation(
            "A file of results, for the address of a page",
            {200: {kind: {} for kind in CONTENT_TYPES.values()}},
            _RUNS,
            _json(object_with("place", link=TEXT, place=TEXT)),
        ),
        "post /api/v1/uploads": _operation(
            "Keep a file of counts", made, _STORES, file, ("name", "pack", "any_areas")
        ),
        "get /api/v1/uploads/{upload_id}": _operation(
            "How it is read", {200: _json(named("Reading"))}, own, query=("pack",)
        ),
        "patch /api/v1/uploads/{upload_id}": _operation(
            "Share it, or answer its questions", anything, (*own, 413), _json(named("Changes"))
        ),
        "delete /api/v1/uploads/{upload_id}": _operation("Delete it", anything, own),
        "post /api/v1/uploads/{upload_id}/fit": _operation(
            "Start to fit it", {202: anything[200]}, (*own, 413), _json(named("FitRequest"))
        ),
        "get /api/v1/uploads/{upload_id}/fit": _operation(
            "How its fit is going", {200: _json(progress)}, own
        ),
        "delete /api/v1/uploads/{upload_id}/fit": _operation("Cancel its fit", anything, own),
        "post /api/v1/uploads/{upload_id}/outlook": _operation(
            "R, growth and four weeks of forecast, from its counts", outlook, (*own, 413, 503), how
        ),
        "post /api/v1/uploads/{upload_id}/forecasts.csv": _operation(
            "Its forecasts in the hubverse format", {200: {"text/csv": {}}}, (*own, 413, 503), how
        ),
        "get /api/v1/outlook": _operation(
            "The outlook for a simulated example", outlook, (422, 429, 503), query=("pack",)
        ),
        "post /api/v1/packs": _operation(
            "Build a pack. 200 means that there are questions: send `answers`, as JSON, with the files again",
            dict.fromkeys((200, 201), _json(named("Build"))),
            _STORES,
            {"multipart/form-data": {"schema": form}},
        ),
        "post /api/v1/packs/{name}/counts": _operation(
            "Copy its counts to your uploads", made, (*_STORES, 404)
        ),
        "delete /api/v1/packs/{name}": _operation("Delete one of your packs", anything, own),
        "post /api/v1/mobility": _operation(
            "A phase's `mobility`, from Google's file", anything, _STORES, file, ("pack", "start")
        ),
        "post /api/v1/fits": _operation(
            "Import a fit", {201: _json(object_with(baseline=TEXT))}, _STORES, file
        ),
        "get /api/v1/fits/{baseline}": _operation("Export a fit", anything, own),
        "delete /api/v1/fits/{baseline}": _operation("Take a fit off your list", anything, own),
    }


def description(base_path: str = "") -> Schema:
    """The OpenAPI document of the HTTP API, for a server under `base_path`."""
    paths: dict[str, Schema] = {}
    known = {"file": {"enum": [*FILES, *FRONTIER_FILES, "scenario.json"]}}
    for route, operation in _operations().items():
        method, path = route.split()
        operation["parameters"] += [
            {"name": name, "in": "path", "required": True, "schema": TEXT | known.get(name, {})}
            for name in re.findall(r"{(\w+)}", path)
        ]
        paths.setdefault(path, {})[method] = operation
    about = (
        "Uploads, packs and lists of fits belong to the cookie that the first such request sets."
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": "Wavebreak", "version": version("wavebreak"), "description": about},
        "servers": [{"url": base_path or "/"}],
        "paths": paths,
        "components": {"schemas": _schemas()},
    }
