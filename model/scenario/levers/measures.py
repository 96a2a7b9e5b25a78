"""Public-health measures: shares that a phase may add to the lever that sets its contacts.

A lever here only records its share. `model/regional/inputs/mitigation.py` works out what the
shares do together, since that depends on the disease and on each other.
"""

import numpy as np
from typing_extensions import override

from model.scenario.levers.declaration import Context, Lever, SearchRange, Slider, Tag
from model.scenario.levers.rules import MEASURES, Rules
from model.scenario.values import Share
from model.wording import percent


def _in_force(rules: Rules, measure: str, share: float) -> Rules:
    shares = np.broadcast_to(rules.measures, (len(MEASURES), len(rules.commuting))).copy()
    shares[MEASURES.index(measure)] = share
    return rules._replace(measures=shares)


class Isolation(Lever):
    """People with symptoms stay at home, which cuts their contacts elsewhere."""

    field, annotation = "isolation", Share | None
    noun, rests_on = "isolation", "models"
    description = "Of people with symptoms, the share who stay at home."
    search = SearchRange(
        "Isolation",
        high=0.52,
        is_opt_in=True,
        note="52% isolated fully in January 2021 (Smith et al. 2021).",
        free_of=("school_days_lost",),
    )
    controls = (
        Slider(
            "isolation",
            "Isolation of the ill",
            "Of people with symptoms, those who stay at home. It cannot touch transmission before"
            " symptoms, without them, or at home.",
            words="{}% of people with symptoms",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return _in_force(rules, self.field, value)

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} of people with symptoms isolating"]


class Quarantine(Lever):
    """The households of people with symptoms stay at home, before any of them is ill."""

    field, annotation = "quarantine", Share | None
    noun, rests_on = "household quarantine", "models"
    description = "Of the households of people with symptoms, the share who stay at home."
    search = SearchRange(
        "Household quarantine",
        high=0.5,
        is_opt_in=True,
        note="Ferguson et al. (2020) assume that half of households comply.",
        free_of=("school_days_lost",),
    )
    controls = (
        Slider(
            "quarantine",
            "Household quarantine",
            "Of the households of people with symptoms, those who stay at home too.",
            words="{}% of their households",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return _in_force(rules, self.field, value)

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} of cases' households in quarantine"]


class Tracing(Lever):
    """The contacts of cases that testing finds are quarantined, as far as tracers can keep up."""

    field, annotation = "tracing", Share | None
    noun, rests_on = "contact tracing", "models"
    description = "Of a found case's contacts, the share who are traced and quarantined."
    search = SearchRange(
        "Contact tracing",
        high=0.6,
        is_opt_in=True,
        note="NHS Test and Trace reached 60% of contacts in late October 2020.",
        free_of=("school_days_lost",),
    )
    controls = (
        Slider(
            "tracing",
            "Contact tracing",
            "Of the contacts of a case that testing finds, those who are traced and quarantined."
            " It needs testing, and tracers can follow only so many cases a day.",
            words="{}% of found cases' contacts",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return _in_force(rules, self.field, value)

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} of found cases' contacts traced"]


class Masks(Lever):
    """Masks outside the home, which act at both ends of a contact."""

    field, annotation, is_costless = "masks", Share | None, True
    noun, rests_on = "masks", "studies"
    description = "The share of people who wear a mask outside the home."
    search = SearchRange("Masks")
    controls = (
        Slider(
            "masks",
            "Masks",
            "The share who wear one outside the home. It protects both the wearer and others.",
            words="{}% wear one",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return _in_force(rules, self.field, value)

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} in masks"]


class Border(Lever):
    """Imported cases are stopped, which delays a wave and does not shrink it."""

    field, annotation, is_costless = "border", Share | None, True
    noun, rests_on = "border measures", "assumed"
    description = "The share of imported cases that are stopped."
    search = SearchRange("Border measures")
    controls = (
        Slider(
            "border",
            "Border measures",
            "The share of cases from abroad that are stopped. This delays a wave that has yet to take hold.",
            words="{}% of imported cases stopped",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return _in_force(rules, self.field, value)

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} of imported cases stopped"]


class Travel(Lever):
    """Journeys between regions are stopped, and those who made them meet people nearby instead."""

    field, annotation, is_costless = "travel", Share | None, True
    noun, rests_on = "limits on travel", "assumed"
    description = "The share of journeys between regions that are stopped."
    search = SearchRange("Limits on travel")
    own_tags = (Tag("travel cut {percent}"),)
    controls = (
        Slider(
            "travel",
            "Limits on travel",
            "The share of journeys between regions that are stopped. This delays spread, and"
            " hardly changes the total.",
            words="{}% of journeys stopped",
            named={0: "none"},
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return rules._replace(commuting=rules.commuting * (1 - value))

    @override
    def words(self, value: float) -> list[str]:
        return [f"{percent(value)} of journeys between regions stopped"]
