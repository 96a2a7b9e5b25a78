"""The levers that set contacts. A phase has exactly one of these, or mobility."""

import numpy as np
from typing_extensions import override

from model.numerics.arrays import Floats
from model.population.compliance import setting_weights
from model.population.contacts import SETTINGS
from model.population.country import Country, RegionalFactors
from model.scenario.levers.declaration import Context, Lever, SearchRange, Slider, Tag
from model.scenario.levers.phrasing import Footing
from model.scenario.levers.rules import (
    KEY_WORKER_SHARE,
    Rules,
    closure_at,
    distancing,
)
from model.scenario.values import Share, Value
from model.wording import percent


class Settings(Value):
    """The share of normal contacts that go on in each setting. Those at home never change."""

    school: Share = 1.0
    work: Share = 1.0
    other: Share = 1.0


def by_setting(country: Country, factors: RegionalFactors, shares: Settings) -> Rules:
    """The rules when each setting keeps a share of its contacts.

    d·(σ_home + school·σ_school + work·σ_work + other·σ_other) and q = work.
    """
    weights = np.array([getattr(shares, setting, 1.0) for setting in SETTINGS])
    return _weighted(country, factors, weights, shares.work)


def complying(country: Country, factors: RegionalFactors, compliance: float) -> Rules:
    """The rules at a compliance φ with staying at home.

    Each setting as in Keeling et al. (2021), and q = 1 − 0.8φ.
    """
    commuting = 1 - (1 - KEY_WORKER_SHARE) * compliance
    return _weighted(country, factors, setting_weights(compliance), commuting)


def _weighted(
    country: Country, factors: RegionalFactors, weights: Floats, commuting: float
) -> Rules:
    contacts = (weights[:, None, None] * country.contacts).sum(axis=0)
    regions = len(country.codes)
    return Rules(
        contacts[..., None] * factors.contact_factor,
        np.full(regions, float(commuting)),
        np.zeros(regions, dtype=bool),
        closure=closure_at(weights[1:, None]) * np.ones(regions),
        home_contact=float(weights[0]),
    )


_SHARE = (
    "of normal contacts that go on here: 0% is shut. Contacts at home never change."
    "\nIt is u in eq. 6.2 of Cont, Kotlicki and Xu (2020)."
)
SETTING_SLIDERS = tuple(
    Slider(setting, label, f"The share {what}{_SHARE}", setting, "{}% of normal")
    for setting, label, what in (
        ("school", "School", ""),
        ("work", "Work", "of commuters, and "),
        ("other", "Pubs, shops, other", ""),
    )
)


class Distancing(Lever):
    """All contacts alike, from lockdown to normal life (Cont, Kotlicki and Xu 2020, eq. 6.1)."""

    field, annotation, stage = "distancing", Share | None, 0
    description = "0 is lockdown and 1 is normal life."
    title, search = "Limit all contacts alike", SearchRange("Distancing")
    own_tags = (Tag(named={0: "lockdown", 100: ""}),)
    controls = (
        Slider(
            "distancing",
            "Contacts",
            "How much people meet, from a lockdown on the left to normal life on the right."
            "\nIt is m in eq. 6.1 of Cont, Kotlicki and Xu (2020).",
            named={0: "as in lockdown", 100: "normal"},
            follows_baseline=True,
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return distancing(context.country, context.factors, value)

    @override
    def words(self, value: float) -> list[str]:
        return self.words_on(value, Footing())

    @override
    def words_on(self, value: float, footing: Footing) -> list[str]:
        named = {0.0: "there is a lockdown", 1.0: "life is normal"}
        return [named.get(value, footing.fill(footing.phrases.clause, value))]


class BySetting(Lever):
    """Contacts at school, at work and elsewhere (Cont, Kotlicki and Xu 2020, eq. 6.2)."""

    field, annotation, stage = "settings", Settings | None, 0
    noun, rests_on = "limits on school, work and other places", "assumed"
    title, controls = "Limit school, work and other places", SETTING_SLIDERS
    initial, search = Settings(work=0.5, other=0.5), SearchRange("School, work and other limits")
    own_tags = (
        Tag("schools at {percent}", "school", {0: "schools closed", 100: ""}),
        Tag("work at {percent}", "work", {0: "workplaces closed", 100: ""}),
        Tag("outings at {percent}", "other", {0: "no outings", 100: ""}),
    )

    @override
    def effect(self, value: Settings, rules: Rules, context: Context) -> Rules:
        return by_setting(context.country, context.factors, value)

    @override
    def words(self, value: Settings) -> list[str]:
        school, work, other = (percent(share) for _, share in value)
        return [f"contacts are {school} of normal at school, {work} at work and {other} elsewhere"]


class Compliance(Lever):
    """Staying at home, which empties other settings and fills homes (Keeling et al. 2021, text S4)."""

    field, annotation, stage = "compliance", Share | None, 0
    noun, rests_on = "staying at home", "models"
    description = (
        "φ: 0 is normal life. At 1 people stay at home and mix more there, which cuts"
        " contacts less than distancing 0 does."
    )
    title = "Ask people to stay at home"
    own_tags = (Tag("stay at home {percent}", named={0: ""}),)
    controls = (
        Slider(
            "compliance",
            "Compliance with staying at home",
            "It empties schools, work and other places, and fills homes. Even 100% cuts contacts"
            " less than a lockdown does here.\nIt is φ in Keeling et al. (2021).",
        ),
    )

    @override
    def effect(self, value: float, rules: Rules, context: Context) -> Rules:
        return complying(context.country, context.factors, value)

    @override
    def words(self, value: float) -> list[str]:
        home, school, work, other = (f"{share:.0%}" for share in setting_weights(value))
        return [
            f"compliance with staying at home is {percent(value)}: contacts are {home} of"
            f" normal at home, {school} at school, {work} at work and {other} elsewhere"
        ]
