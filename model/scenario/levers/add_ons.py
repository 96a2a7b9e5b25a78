"""The levers that a phase may add on top of the one that sets its contacts."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field
from typing_extensions import override

from model.numerics.arrays import Ints
from model.population.contacts import SHIELDED_FROM
from model.population.country import Country, RegionalFactors
from model.scenario.levers.declaration import Context, Lever, SearchRange, Switch, Tag
from model.scenario.levers.rules import WORK, Rules, distancing
from model.scenario.values import RegionName

if TYPE_CHECKING:
    from model.scenario.plan import Phase

# What tiers 0 to 3 multiply transmission by (Laydon et al. 2021, Table 1)
PUBLISHED_EFFECTS = (1.0, 1.0, 0.94, 0.77)
Tier = Annotated[int, Field(ge=0, le=3, strict=True)]
Tiers = Tier | dict[RegionName, Tier]


def shielded(country: Country, factors: RegionalFactors, rules: Rules) -> Rules:
    """The rules with contacts of and with older people cut to lockdown levels, where those are lower."""
    older = np.array(country.age_from) >= SHIELDED_FROM
    lowered = np.minimum(rules.contacts, distancing(country, factors, 0.0).contacts)
    involves_older = (older[:, None] | older)[..., None]
    return rules._replace(contacts=np.where(involves_older, lowered, rules.contacts))


def tiers_of(country: Country, phase: "Phase", field: str = "tier") -> Ints:
    """Each region's tier under a phase. Where names overlap, the smaller area's tier holds."""
    return _by_region(country, phase.tier or 0, field)


def _by_region(country: Country, tier: Tiers, field: str) -> Ints:
    if not isinstance(tier, dict):
        return np.full(len(country.codes), tier)
    tiers = np.zeros(len(country.codes), dtype=int)
    areas = [(country.select([name], field), level) for name, level in sorted(tier.items())]
    for regions, level in sorted(areas, key=lambda area: -area[0].sum()):
        tiers[regions] = level
    return tiers


class InTiers(Lever):
    """England's tiers of autumn 2020, with the effects that Laydon et al. (2021) found."""

    field, annotation, stage = "tier", Tiers | None, 2  # Last, as it scales whatever is left
    noun, rests_on = "tiers", "studies"
    description = "One, or one by region."
    own_tags = (Tag("tier {}", varying="tiers"),)

    @override
    def effect(self, value: Tiers, rules: Rules, context: Context) -> Rules:
        effect = np.array(PUBLISHED_EFFECTS)[_by_region(context.country, value, self.field)]
        # Schools stay open. Of what else is open, a tier closes as much as it cuts contacts.
        closure = np.broadcast_to(rules.closure, (3, len(effect))).copy()
        closure[WORK:] += (1 - effect) * np.maximum(1 - closure[WORK:], 0)
        return rules._replace(contacts=rules.contacts * effect, tier_effect=effect, closure=closure)

    @override
    def words(self, value: Tiers) -> list[str]:
        if not isinstance(value, dict):
            return [f"tier {value} on top"]
        areas = Counter(tier for tier in value.values() if tier)
        return [f"{n} area{'s' * (n > 1)} in tier {tier}" for tier, n in sorted(areas.items())]

    @override
    def areas(self, value: Tiers) -> Mapping[str, Collection[str]]:
        return {self.field: value if isinstance(value, dict) else ()}


class Shield(Lever):
    """Over-60s keep to lockdown contacts, whatever others do."""

    field, annotation, default = "shield", Annotated[bool, Field(strict=True)], False
    noun, rests_on = "shielding", "assumed"
    description = "Over-60s keep to lockdown contacts."
    own_tags = (Tag("shielding"),)
    search = SearchRange("Shielding of over-60s", free_of=("economic_cost", "school_days_lost"))
    controls = (
        Switch(
            "shield",
            "Shield people aged 60 and over",
            "Their contacts, and everyone's with them, stay at lockdown levels.",
        ),
    )

    @override
    def effect(self, value: bool, rules: Rules, context: Context) -> Rules:
        return shielded(context.country, context.factors, rules)

    @override
    def words(self, value: bool) -> list[str]:
        return ["over-60s shielded"]
