"""What the Outlook page asks about: a pack, and the parts of a link's view that choose an outlook."""

from typing import Any, NamedTuple

from data.packs.pack import Pack
from model.errors import InputError
from model.health.pathogens import PATHOGENS
from model.scenario.outbreak import DiseaseChoice
from model.validation import validated
from service.core import Service
from service.presentation.links import View


class Asked(NamedTuple):
    """A request from the page, checked."""

    pack: Pack
    view: View
    disease: DiseaseChoice | None  # None until the user names one


def read_question(service: Service, question: Any) -> Asked:
    """The pack, view and disease in a request's JSON. An InputError names the part at fault."""
    if not isinstance(question, dict):
        raise InputError("the request must be a JSON object")
    view = validated(View, question.get("view"), "view")
    return Asked(service.packs.named(question.get("pack")), view, disease_in(view))


def disease_in(view: View) -> DiseaseChoice | None:
    """The view's preset with its edited figures, such as `r0:2` or `death_risk.3:0.05`."""
    if not (view.disease and view.upload):
        return None
    fields: dict[str, Any] = {"preset": view.disease}
    preset = next(each for name, each in PATHOGENS.items() if name == view.disease)
    for figure in view.figures:
        path, _, value = figure.partition(":")
        name, _, band = path.partition(".")
        by_age = fields.get(name, getattr(preset, name, None))
        if band and isinstance(by_age, tuple) and name in DiseaseChoice.model_fields:
            fields[name] = (*by_age[: int(band)], float(value), *by_age[int(band) + 1 :])
        else:
            fields[path] = float(value)
    try:
        return validated(DiseaseChoice, fields)
    except InputError as error:
        # The boxes are those of a new outbreak's disease, whose labels the page knows by this path.
        field = error.field and f"outbreak.disease.{error.field}"
        raise InputError(error.message, field or "disease") from None
