"""The controls for a new outbreak, vaccines, variants and seasons, described for `assets/forms.js`.

They are plain inputs, because each Dash control slows every update, whether or not it is on show.
"""

import calendar
from typing import Any

from components.explore.form_fields import Spec, chosen, typed
from components.explore.labels import LABELS
from components.explore.levers import lever_constants
from components.explore.response_forms import RESPONSE_FORMS
from model.age_bands import AGE_BANDS, band_names
from model.health.pathogens import PATHOGENS
from model.scenario.outbreak import (
    DAYS_TO_PROTECT,
    FIRST_CASES,
    VARIANT_FIRST_CASES,
    Seasons,
    Vaccination,
    Variant,
)
from model.scenario.response import Antivirals, Economics, Hospitals, Measures
from model.scenario.supplies import DAYS_TO_VACCINE

# When each starts, once switched on
_DAYS_AFTER_HISTORY = {"vaccination": DAYS_TO_VACCINE, "variant": 120, "antivirals": 0}
_ORDERS = {
    "70,60,20": "Adults, oldest first",
    "70,60,20,0": "Everyone, oldest first",
    "70,60": "Over-60s only",
    "20,70,60": "Working ages first",
    "0,20,60,70": "Everyone, youngest first",
}


_IMMUNE = (
    "The share who are immune at the start, from past infection or vaccination."
    "\nR₀ is what it would be without them."
)


def _disease() -> list[Spec]:
    at = "outbreak.disease."
    risks = [
        typed(f"{at}{risk}.{band}", f"{title} at {ages}, %", "percent")
        for band, ages in enumerate(band_names(AGE_BANDS[4]))
        for risk, title in (("hospital_risk", "Admitted"), ("death_risk", "Die"))
    ]
    immune = [
        typed(f"{at}immune.{band}", f"Immune at {ages}, %", "percent", _IMMUNE)
        for band, ages in enumerate(band_names(AGE_BANDS[4]))
    ]
    return [
        typed(
            at + "r0",
            "R₀",
            hint="How many one case infects, with normal contacts and nobody immune.",
        ),
        typed(at + "asymptomatic", "No symptoms, %", "percent"),
        typed(
            at + "asymptomatic_children",
            "… in under-20s, %",
            "percent",
            "The share of their infections that have no symptoms.",
            optional="As adults",
            name="No symptoms in under-20s, %",
        ),
        typed(
            at + "asymptomatic_infectiousness",
            "… as infectious, %",
            "percent",
            "How infectious a case without symptoms is, against one with them.",
            name="Infectiousness without symptoms, %",
        ),
        typed(at + "latent_days", "Days until infectious"),
        typed(at + "infectious_days", "Days infectious"),
        typed(at + "days_to_admission", "Days to admission"),
        typed(at + "stay_days", "Days on a ward"),
        *risks,
        *immune,
        typed(at + "icu_share", "Patients in ICU, %", "percent"),
        typed(
            "outbreak.lockdown",
            "Lockdown leaves, %",
            "percent",
            "The share of contacts that go on in a full lockdown. In England's first, about a quarter"
            " did.",
        ),
    ]


FORMS = {
    **RESPONSE_FORMS,
    "outbreak-form": [
        chosen(
            "outbreak.disease.preset",
            "Disease",
            "text",
            {name: each.title for name, each in PATHOGENS.items()},
            "Each has published figures, which you can see and change below. Choosing one undoes"
            " your changes to them.",
        ),
        typed("outbreak.start", "Starts on", "date"),
        typed(
            "outbreak.imports",
            "From abroad, a day",
            hint="Cases that arrive each day, spread by population. Border measures stop some, and a"
            " lockdown stops none.",
        ),
    ],
    "disease-form": _disease(),
    "changes-form": [
        typed("vaccination", "Vaccination", "switch"),
        typed(
            "vaccination.from",
            "First doses",
            "date",
            f"A dose protects after {DAYS_TO_PROTECT} days.",
        ),
        typed("vaccination.doses_per_day", "Doses a day", "whole"),
        chosen("vaccination.order", "Who gets it", "numbers", _ORDERS),
        typed("vaccination.uptake", "Uptake, %", "percent"),
        typed("vaccination.lasts_days", "Lasts, days", optional="For ever"),
        typed("vaccination.against_infection", "Stops infection, %", "percent"),
        typed(
            "vaccination.against_death",
            "Stops death, %",
            "percent",
            "The share of deaths and admissions that it prevents. It is never less than against"
            " infection.",
        ),
        typed("variant", "A variant", "switch"),
        typed(
            "variant.from",
            "Arrives on",
            "date",
            f"About {VARIANT_FIRST_CASES} cases of it come from abroad while it takes over.",
        ),
        typed("variant.takeover_days", "Days to take over", "whole"),
        typed("variant.transmission", "Spreads, times as well"),
        typed("variant.severity", "Times as severe"),
        typed("variant.escape", "Evades immunity, %", "percent"),
        typed("immunity_days", "Waning immunity", "switch"),
        typed(
            "immunity_days",
            "Immunity lasts, days",
            hint="How long people stay immune after infection, on average.",
        ),
        typed(
            "reinfection_severity",
            "Reinfection risk, %",
            "percent",
            "The risk of admission and death in a later infection, against that in the first."
            "\nIt was about half for COVID-19 in England (Mensah et al. 2022).",
            optional="100",
        ),
        typed("seasons", "Seasons", "switch"),
        typed(
            "seasons.amplitude",
            "Swing, %",
            "percent",
            "How far transmission rises and falls from its average.",
        ),
        chosen(
            "seasons.peak_month",
            "Highest in",
            "whole",
            dict(list(enumerate(calendar.month_name))[1:]),
        ),
    ],
}


def form_constants() -> dict[str, Any]:
    """The forms' fields, and what each optional part of a scenario is when it is switched on.

    The browser dates that part from the end of history, and scales its doses to the population.
    """
    day = {"from": "2020-01-01"}
    parts = {
        "vaccination": Vaccination.model_validate(day | {"doses_per_day": 0}),
        "variant": Variant.model_validate(day),
        "antivirals": Antivirals.model_validate(day | {"courses": 0}),
        "seasons": Seasons(),
    }
    always = {"measures": Measures(), "hospitals": Hospitals(), "economy": Economics()}
    fresh = {name: part.model_dump(mode="json", exclude_none=True) for name, part in parts.items()}
    return {
        **lever_constants(),
        "forms": FORMS,
        "fieldLabels": LABELS,
        "fresh": fresh | {"immunity_days": 365},
        "partDefaults": {name: part.model_dump(exclude_none=True) for name, part in always.items()},
        "pathogens": {
            name: each._asdict() | {"ranges": None, "doubtSource": each.ranges.source}
            for name, each in PATHOGENS.items()
        },
        "freshAfterDays": _DAYS_AFTER_HISTORY,
        "firstCases": FIRST_CASES,
    }
