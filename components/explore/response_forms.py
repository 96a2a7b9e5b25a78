"""The forms for ranges, the measures' strength, antivirals, hospitals and the economy."""

from components.explore.form_fields import Spec, chosen, typed
from model.scenario.futures import UNCERTAIN

_REPORT_9 = "Ferguson et al. (2020)"
_KUCHARSKI = "Kucharski et al. (2020)"
_RANGES = {
    "r0": ("R₀", "How many one case infects."),
    "transmission": (
        "Risk per contact",
        "The chance that one contact passes it on. The first wave changes with it."
        "\nIt is α in the study.",
    ),
    "generation_days": ("Days from case to case", "Days until infectious, plus days infectious."),
    "severity": ("Severity, times", "A multiple of the risks of admission and death."),
    "lockdown": (
        "Lockdown leaves",
        "The share of contacts that go on in a lockdown.\nThe width is from Jarvis et al. (2020).",
    ),
    "measures": (
        "Measures' strength, times",
        "A multiple of what isolation, quarantine and masks stop.\nThe width is that of masks"
        " (Leech et al. 2022).",
    ),
    "vaccine_efficacy": ("Vaccine stops infection", "Its effect on death moves with this."),
}


def _range(name: str) -> Spec:
    label, hint = _RANGES.get(name, (UNCERTAIN[name].title, ""))
    if UNCERTAIN[name].is_share:
        return typed(f"ranges.{name}", f"{label}, %", "percent", hint, range=name)
    return typed(f"ranges.{name}", label, "number", hint, range=name)


def _strength(name: str, label: str, kind: str, hint: str, **more: str) -> Spec:
    return typed(f"measures.{name}", label, kind, hint, **more)


RESPONSE_FORMS = {
    "ranges-switch": [
        typed(
            "ranges",
            "Allow for doubt in the assumptions",
            "switch",
            "Each run draws its own figures from a range, so the answer shows how little is known."
            " Without this, runs differ by chance alone.",
        )
    ],
    "ranges-form": [_range(name) for name in UNCERTAIN],
    "measures-form": [
        _strength(
            "isolation_delay",
            "Days to isolate",
            "number",
            f"The days from first symptoms to staying at home.\nIt is 1 in {_REPORT_9}.",
        ),
        _strength(
            "isolation_days",
            "Days in isolation",
            "number",
            f"How long an ill person stays at home.\nIt is 7 in {_REPORT_9}.",
        ),
        _strength(
            "isolation_cut",
            "Isolation stops, %",
            "percent",
            f"The share of contacts away from home that isolation stops.\nIt is 75% in {_REPORT_9}.",
        ),
        _strength(
            "before_symptoms",
            "Before symptoms, %",
            "percent",
            "The share of a case's transmission that comes too early for isolation.\nIt is 44% for"
            " COVID-19 (He et al. 2020), and far less for flu.",
            optional="The disease's",
        ),
        _strength(
            "quarantine_days",
            "Days in quarantine",
            "number",
            f"How long households and traced contacts stay at home.\nIt is 14 in {_REPORT_9}.",
        ),
        _strength(
            "quarantine_cut",
            "Quarantine stops, %",
            "percent",
            f"The share of contacts away from home that quarantine stops.\nIt is 75% in {_REPORT_9}.",
        ),
        _strength(
            "quarantine_home_contact",
            "Home contact, times",
            "number",
            f"How much more people meet at home during quarantine.\n{_REPORT_9} double it.",
        ),
        _strength(
            "housemates",
            "Housemates",
            "number",
            "How many others the average case lives with."
            "\n2.1 follows from the ONS's household sizes for 2020.",
        ),
        _strength(
            "tracing_delay",
            "Days to trace",
            "number",
            "The days from a case's staying at home to its contacts' doing so."
            f"\nIt is 2 in {_KUCHARSKI}.",
        ),
        _strength(
            "tracing_capacity",
            "Tracers' capacity",
            "number",
            "How many found cases can be traced a day, per 100,000 people."
            "\n18 is the 10,000 a day announced for England"
            " in May 2020.",
        ),
        _strength(
            "mask_outward",
            "Masks stop out, %",
            "percent",
            "The share of transmission from a wearer that a mask stops."
            "\n23% is derived from Leech et al. (2021).",
        ),
        _strength(
            "mask_inward",
            "Masks stop in, %",
            "percent",
            "The share of transmission to a wearer that a mask stops."
            "\nIt was 18% in the trial of Bundgaard et al. (2021), which could"
            " not rule out none.",
        ),
        _strength(
            "contacts_per_case",
            "Contacts to trace",
            "number",
            "How many contacts each case has to trace, in normal life."
            f"\nThe median is 29 in {_KUCHARSKI}.",
        ),
    ],
    "antivirals-form": [
        typed("antivirals", "Antivirals", "switch"),
        typed("antivirals.from", "First treatments", "date"),
        typed(
            "antivirals.courses",
            "Courses in stock",
            "whole",
            "Each case that is treated takes one course."
            "\nIt opens at enough for half of all people, the UK's"
            " stockpile as announced in 2007.",
        ),
        typed(
            "antivirals.reach",
            "Treated in time, %",
            "percent",
            "The share of cases with symptoms who are treated in time."
            "\nIn Lancashire in 2009, 32% of those who collected a course"
            " had it in time and finished it.",
        ),
        typed(
            "antivirals.against_death",
            "Deaths averted, %",
            "percent",
            "The share of deaths and admissions prevented among those treated."
            "\nObservational studies of flu find about 25%."
            " For COVID-19 at 65 and over, Arbel et al. (2022) found 73% or more.",
        ),
        chosen(
            "antivirals.from_age",
            "Who is treated",
            "whole",
            {0: "Everyone", 20: "Adults", 60: "Over-60s", 70: "Over-70s"},
        ),
    ],
    "hospitals-form": [
        typed(
            "hospitals.beds_taken",
            "Beds others need, %",
            "percent",
            "The share of all beds that other patients take."
            "\nIt is about 90% in normal times (McCabe et al. 2020), and 50% in England in April 2020,"
            " with planned care cancelled.",
        ),
        typed(
            "hospitals.icu_taken",
            "ICU others need, %",
            "percent",
            "The share of ICU beds that other patients take."
            "\nIt was 81% in England in February 2020. With planned care cancelled, 55% is assumed.",
        ),
        typed(
            "hospitals.overflow_mortality",
            "Risk of death with no bed, times",
            hint="At 1, an overflow costs no lives.\nThe squire model has 1.9 for a COVID-19 patient"
            " who needs ICU. Here it holds for every patient with no bed, so it can nearly double"
            " the deaths.",
            wide=True,
        ),
    ],
    "economy-form": [
        typed(
            "economy.output_per_head",
            "Output per head, a year",
            hint="A year's output for each person, in the pack's currency. GDP per person will do.",
            optional="The pack's, if it has one",
            wide=True,
        ),
        typed(
            "economy.adaptation",
            "Firms adapted, %",
            "percent",
            "How well firms have learned to work under restrictions."
            "\n0% is firms as in April 2020, and 100% as in January 2021. Left empty, runs span both.",
            optional="Span both",
        ),
        typed(
            "economy.home_working",
            "Work at home, %",
            "percent",
            "Of those kept at home while well, the share who still work.",
        ),
    ],
}
