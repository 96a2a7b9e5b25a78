"""What each kind of baseline asks of a scenario, as tables that the page is sent too."""

from typing import Any

from model.scenario.response import Hospitals

OWN_FITS = "own fit"  # The kind of any baseline that is named fit-START-END-DIGEST
SHIPPED = ("study", "fitted")  # These share the calendar of 2020.
STUDY_ONLY = ("symptomatic", "transmission", "symptomatic_contact")

# The fields that each kind sets itself, so that a scenario must leave them at their defaults
FIXED_FIELDS = {
    "study": (),
    "fitted": (*STUDY_ONLY, "age_bands"),
    OWN_FITS: (*STUDY_ONLY, "age_bands"),
    "outbreak": (*STUDY_ONLY, "fatality"),
}
# The contacts of a phase that changes nothing. A measure that starts a plan is added to these.
IDLE_CONTACTS: dict[str, dict[str, Any]] = {
    "study": {"distancing": 0},
    "fitted": {"history": True},
    OWN_FITS: {"history": True},
    "outbreak": {"distancing": 1},
}
# Besides its phases, the parts of a scenario that start on a date of their own
DATED_PARTS = ("vaccination", "variant", "antivirals")
# Fields that act from the first day, by path, with the value at which each changes nothing
NEUTRAL_VALUES: dict[str, Any] = {
    "seasons.amplitude": 0,
    "immunity_days": None,
    "fatality": "central",
    "hospitals.overflow_mortality": 1,
}
# The ranges that have a meaning on each kind. A fit carries its own doubt about the rest.
_ON_ANY = ("severity", "measures", "vaccine_efficacy")
RANGED_FIELDS = {
    "study": ("transmission", *_ON_ANY),
    "fitted": _ON_ANY,
    OWN_FITS: _ON_ANY,
    "outbreak": ("r0", "generation_days", "lockdown", *_ON_ANY),
}
# The fields whose sum each range replaces. Any other range is a multiple, about 1.
RANGE_REPLACES = {
    "r0": ("outbreak.disease.r0",),
    "generation_days": ("outbreak.disease.latent_days", "outbreak.disease.infectious_days"),
    "lockdown": ("outbreak.lockdown",),
    "transmission": ("transmission",),
    "vaccine_efficacy": ("vaccination.against_infection",),
}
# What the page writes into a new outbreak. docs/new-outbreak.md has the sources.
OUTBREAK_HOSPITALS = Hospitals(beds_taken=0.5, icu_taken=0.55)
# And the risk on reinfection, by the outbreak's disease or else by baseline (Mensah et al. 2022)
REINFECTION_SEVERITY = dict.fromkeys(
    ("covid-ancestral", "covid-delta", "covid-omicron", *SHIPPED), 0.5
)
# What holds where no phase does, in a few words: before the end of history, and after it
UNPLANNED = {
    "study": ("Spring 2020", "Lockdown"),
    "fitted": ("2020 as it was", "As in late November 2020"),
    OWN_FITS: ("As fitted", "As in the fit's last week"),
    "outbreak": ("No measures", "No measures"),
}
# From one phase to the next that the page adds. A new outbreak is often over within months.
DAYS_BETWEEN_PHASES = dict.fromkeys(FIXED_FIELDS, 56) | {"outbreak": 28}
OUTBREAK_DAYS = 365  # How long a scenario runs once it is moved to a new outbreak
DAYS_PAST_HISTORY = 28  # A run that ends this soon after its history is too short to show a policy.


def kind_of(baseline: str) -> str:
    """A baseline's key in these tables: its own name, or `OWN_FITS` for a user's fit."""
    return baseline if baseline in FIXED_FIELDS else OWN_FITS
