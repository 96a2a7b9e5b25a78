"""What a fit was told, and what it takes normal life and lockdown to be, in words."""

from typing import NamedTuple

import numpy as np

from model.calendar import spoken
from model.numerics.arrays import Floats
from model.population.held import ASSUMED_LOCKDOWN, NormalFrom
from model.population.history import History
from model.population.wander import WANDER_WEEKS
from model.regional.inputs.baselines.interface import YOUR_CHOICE, Assumption, by_age
from model.regional.inputs.fitted import r_without_immunity
from model.scenario.outbreak import DAYS_TO_PROTECT, DiseaseChoice, Vaccination
from model.scenario.premises import AT_END, Premises
from model.wording import listed, percent

NORMAL_FROM: dict[NormalFrom, str] = {
    "end": "the fit's last week",
    "before": "the weeks before any measures",
    "steady": "the fit's last week",
    "highest": "the fit's week of most contact",
    "disease": "the disease's usual R₀",
    "above_end": "the fit's own contacts, which are too high for the disease's usual R₀",
}
_LEAST_MOVE_TO_TELL = 0.005
_HELD = {
    "normal": "life was normal",
    "measures": "some measures held",
    "lockdown": "a lockdown held",
}


class Levels(NamedTuple):
    """The best fit's R if nobody were immune."""

    normal: float
    lockdown: float
    at_end: float

    @property
    def distancing(self) -> float:
        """The level of that lever which has the last week's contacts."""
        gap = max(self.normal - self.lockdown, 1e-9)
        return round(float(np.clip((self.at_end - self.lockdown) / gap, 0, 1)), 2)


def levels_of(history: History) -> Levels:
    """A fit's normal life, its lockdown and its last week."""
    contacts = np.array([*history.normal_and_lockdown(0), history.contacts[0, -1]])
    return Levels(*r_without_immunity(history, contacts).tolist())


def disease_in_words(premises: Premises) -> str:
    """The disease's name, and whether its figures were edited."""
    if premises.disease is None:
        return "COVID-19 as in 2020"
    edited = " (with your changes)" if premises.disease.changes else ""
    return premises.disease.pathogen.title + edited


def immune_in_words(premises: Premises) -> str:
    """Who was immune on the first day: nobody, one share, or a share for each age."""
    shares = premises.immune_shares
    if not any(shares):
        return "nobody"
    return percent(shares[0]) if len(set(shares)) == 1 else by_age(shares)


def opening_of(history: History) -> list[str]:
    """Sentences on a fit's disease and immunity, and on where its last week stands among the levers."""
    if (premises := history.premises) is None:
        return []
    vaccine = premises.vaccination
    doses = f", and vaccination from {spoken(vaccine.start)}" if vaccine else ""
    sentences = [
        f"Fitted as {disease_in_words(premises)}, with {immune_in_words(premises)} immune at"
        f" first{doses}."
    ]
    if held := history.held:
        clauses = [_HELD[held.at_end]] if held.at_end else []
        if held.at_end in (None, "measures"):
            level = levels_of(history).distancing
            clauses.append(
                "contacts are taken to have been normal"
                if level == 1
                else f"contacts were {percent(level)} of the way from lockdown to normal"
            )
        sentences.append(f"On {spoken(history.end)} {listed(clauses)}.")
    return sentences


def _vaccine_in_words(vaccine: Vaccination) -> str:
    lasting = f"for {vaccine.lasts_days:g} days on average" if vaccine.lasts_days else "for ever"
    return (
        f"{vaccine.doses_per_day:,} doses a day from {spoken(vaccine.start)}, until"
        f" {percent(vaccine.uptake)} of those offered it have one. From {DAYS_TO_PROTECT} days later,"
        f" {lasting}, it prevents {percent(vaccine.against_infection)} of infections and"
        f" {percent(max(vaccine.against_death, vaccine.against_infection))} of admissions and deaths"
    )


def premise_rows(history: History) -> list[Assumption]:
    """The rows of a table of assumptions for what a fit's user stated, or left unsaid."""
    if (premises := history.premises) is None:
        return []
    own = premises.immune or (premises.disease and premises.disease.immune)
    usual = premises.pathogen.source if premises.pathogen else "Assumed"
    rows = [
        ("Disease", disease_in_words(premises), YOUR_CHOICE if premises.disease else "Assumed"),
        (
            "Immune at the start",
            immune_in_words(premises).capitalize(),
            YOUR_CHOICE if own else usual,
        ),
    ]
    if premises.vaccination:
        rows.append(
            ("Vaccination in the fit", _vaccine_in_words(premises.vaccination), YOUR_CHOICE)
        )
    if (held := history.held) is None:
        return rows
    dates = [f"{spoken(each.start)} to {spoken(each.end)}" for each in premises.lockdowns]
    lockdown = f"{percent(ASSUMED_LOCKDOWN)} of normal contacts, or the fit's least if that is less"
    if held.saw_lockdown:
        lockdown = "The fit's last week" if held.at_end == "lockdown" else f"From {listed(dates)}"
    return [
        *rows,
        ("On the fit's last day", AT_END[held.at_end], YOUR_CHOICE)
        if held.at_end
        else ("On the fit's last day", "Not stated", "Assumed"),
        (
            "Normal life",
            f"Taken from {NORMAL_FROM[held.normal_from]}",
            "The fit" if held.normal_from in ("end", "before") else "Assumed",
        ),
        ("Lockdown", lockdown, "The fit" if held.saw_lockdown else "Assumed"),
        ("Contacts after the fit", _ahead_in_words(history), "Assumed"),
    ]


def _ahead_in_words(history: History) -> str:
    held = "As in its last week, or as the plan sets them"
    if history.move_ahead < _LEAST_MOVE_TO_TELL:
        return held
    return (
        f"{held}. Runs stray from that by about {history.move_ahead:.0%} a week for {WANDER_WEEKS}"
        " weeks, up or down, as contacts did within the fit"
    )


def disease_rows(history: History, choice: DiseaseChoice) -> list[Assumption]:
    """The rows for a disease that was named: its timing, and its risks before and after the fit."""
    known = choice.pathogen

    def source(*fields: str) -> str:
        return YOUR_CHOICE if set(fields) & set(choice.changes) else known.source

    def risk(about: str, field: str, factors: Floats) -> Assumption:
        low, high = np.exp(np.percentile(factors, [5, 95]))
        fitted = f"times {np.exp(factors[0]):.2g} ({low:.2g} to {high:.2g})"
        return about, f"{by_age(getattr(known, field))}, {fitted}", f"{source(field)}; the fit"

    days = f"{known.latent_days:g} until infectious, and {known.infectious_days:g} infectious"
    stay = f"{known.days_to_admission:g} days after onset, for {known.stay_days:g} days"
    severity = history.severity.mean(axis=1) + history.severity_trend[:, -1]
    return [
        ("Days, on average", days, source("latent_days", "infectious_days")),
        ("Infections without symptoms", percent(known.asymptomatic), source("asymptomatic")),
        risk("Admissions per infection", "hospital_risk", history.hospital.mean(axis=1)),
        risk("Deaths per infection", "death_risk", severity),
        (
            "In hospital",
            f"{stay}, and {percent(known.icu_share)} in ICU. Counts of beds rescale the last two",
            source("days_to_admission", "stay_days", "icu_share"),
        ),
    ]
