"""The HTTP API for the outlook: of an upload, or of the simulated example."""

from typing import Any

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ConfigDict, Field, field_validator

from model.outlook.outlook import Outlook
from model.scenario.outbreak import DiseaseChoice
from model.scenario.values import PlanDate
from model.validation import validated
from service.analysis.outlook import Choices, example_outlook, upload_outlook
from service.core import Service
from service.http.web import json_body, owner, refusal
from service.presentation.outlook_answers import hub_csv, outlook_answer


class OutlookRequest(BaseModel):
    """How to read a file for its outlook. Every field may be left out."""

    model_config = ConfigDict(extra="forbid")

    pack: str | None = None
    disease: DiseaseChoice | None = Field(None, description="A preset's name will do too.")
    as_of: PlanDate | None = Field(None, description="Nothing later is used.")
    measure: str | None = Field(None, max_length=50, description="What R rests on, such as cases.")
    any_areas: bool = Field(False, strict=True, description="Take the file's own areas.")
    target: str | None = Field(None, max_length=200, description="The main measure's, in the CSV.")

    @field_validator("disease", mode="before")
    @classmethod
    def _a_name_is_a_preset(cls, given: Any) -> Any:
        return {"preset": given} if isinstance(given, str) else given


def outlook_api(service: Service) -> Blueprint:
    """The routes that give an outlook as JSON, or its forecasts as CSV."""
    routes = Blueprint("outlook_api", __name__, url_prefix="/api/v1")

    def outlook_for(upload_id: str, asked: OutlookRequest) -> Outlook:
        choices = Choices(asked.disease, asked.as_of, asked.measure, asked.any_areas)
        return upload_outlook(service, owner(), upload_id, service.packs.named(asked.pack), choices)

    @routes.post("/uploads/<upload_id>/outlook")
    def of_upload(upload_id: str) -> dict[str, Any]:
        return outlook_answer(outlook_for(upload_id, validated(OutlookRequest, json_body())))

    @routes.post("/uploads/<upload_id>/forecasts.csv")
    def for_a_hub(upload_id: str) -> Response:
        asked = validated(OutlookRequest, json_body())
        content = hub_csv(outlook_for(upload_id, asked), asked.target)
        attachment = {"Content-Disposition": "attachment; filename=wavebreak-forecasts.csv"}
        return Response(content, mimetype="text/csv", headers=attachment)

    @routes.get("/outlook")
    def of_example() -> dict[str, Any]:
        pack = service.packs.named(request.args.get("pack"))
        return outlook_answer(example_outlook(service, pack))

    @routes.errorhandler(Exception)
    def refused(error: Exception) -> ResponseReturnValue:
        from data.reading.observations import OpenQuestions

        if not isinstance(error, OpenQuestions):
            return refusal(error)
        asked = {q.key: {"text": q.text, "options": dict(q.options)} for q in error.questions}
        return {"error": str(error), "field": None, "questions": asked}, 422

    return routes
