"""The form for a fit's disease, immunity and measures, described for `assets/premises.js`."""

from typing import Any

from dash import html

from components.explore.form_fields import Spec, chosen, typed
from components.explore.forms import FORMS
from model.health.pathogens import PATHOGENS
from model.scenario.premises import AT_END

_LOCKDOWNS = ("Lockdown", "Second lockdown", "Third lockdown")


def _borrowed(form: str, prefix: str, renamed: str) -> list[Spec]:
    """Explore's fields under one path, so that both pages name and explain them alike."""
    return [
        spec | {"path": f"fit.{renamed}.{spec['path'].removeprefix(prefix)}"}
        for spec in FORMS[form]
        if spec["path"].startswith(prefix)
    ]


def constants() -> dict[str, Any]:
    """The fields of each part of the form, by the id of its holder."""
    diseases = {name: each.title for name, each in PATHOGENS.items()}
    lockdowns = [
        typed(f"fit.lockdowns.{index}.{end}", f"{title}: {day} day", "date", optional="None")
        for index, title in enumerate(_LOCKDOWNS)
        for end, day in (("from", "first"), ("to", "last"))
    ]
    vaccination = [
        spec | {"optional": "None"} if spec["path"].endswith((".from", "per_day")) else spec
        for spec in _borrowed("changes-form", "vaccination.", "vaccination")
    ]
    forms = {
        "fit-form": [
            chosen(
                "fit.disease.preset",
                "Disease",
                "text",
                {"": "Not stated: COVID-19 as in 2020"} | diseases,
                "It gives the timing, and a first guess at spread and severity, which the counts correct.",
            ),
            typed(
                "fit.immune",
                "Immune on the first day, %",
                "percent",
                "From past infection, or from any vaccination that you do not give below.",
                optional="The disease's own",
            ),
            chosen(
                "fit.at_end",
                "What held on the last day",
                "text",
                {"": "Not stated"} | {str(name): title for name, title in AT_END.items()},
                "Counts show what transmission was, but not why. Explore's levers count from this.",
            ),
        ],
        "fit-disease-form": _borrowed("disease-form", "outbreak.disease.", "disease"),
        "fit-measures-form": [
            typed(
                "fit.measures_from",
                "First day of any measures",
                "date",
                "If the counts start before it, the fit learns what normal life is.",
                optional="None",
                wide=True,
            ),
            *lockdowns,
        ],
        "fit-vaccination-form": vaccination,
    }
    return {"fitForms": forms}


def form() -> list[Any]:
    """The places in which the browser builds the form."""
    folds = {
        "disease": "Figures of the disease",
        "measures": "Dates of measures and lockdowns",
        "vaccination": "Vaccination",
    }
    return [
        html.Div(id="fit-form", className="form"),
        *(
            html.Details(
                [html.Summary(title), html.Div(id=f"fit-{name}-form", className="form")],
                id=f"fit-{name}",
            )
            for name, title in folds.items()
        ),
    ]
