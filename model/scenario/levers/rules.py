"""The rules in force in each region, and what they cost. Levers change them."""

from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Flags, Floats
from model.population.country import Country, RegionalFactors

KEY_WORKER_SHARE = 0.2
# The rows of `Rules.closure` and of `Rules.measures`
SCHOOL, WORK, OTHER = range(3)
MEASURES = ("isolation", "quarantine", "tracing", "masks", "border")


class Rules(NamedTuple):
    """How people live. Every array ends in a region axis."""

    contacts: Floats  # [band, contact's band, region], per person per day
    commuting: Floats  # q: the share of commuters who still travel
    in_lockdown: Flags
    tier_effect: Floats | float = 1.0  # Already part of `contacts`
    # How far contacts follow normal life's, and not lockdown's. NaN where they follow a history.
    leaning: Floats | float = 1.0
    # [school, work or other; region]: how far each is closed, where a lockdown is 1
    closure: Floats | float = 0.0
    home_contact: Floats | float = 1.0  # The most contact that is at home, as a multiple of normal
    measures: Floats | float = 0.0  # [measure, region]: each one's share. Not yet in `contacts`.
    # Contacts forgone each day that are no cost, since nobody said that a measure took them
    uncharged: Floats | float = 0.0

    def replaced_by(self, newer: "Rules", regions: Flags) -> "Rules":
        """These rules, with newer ones in the regions flagged."""
        return Rules._make(np.where(regions, *pair) for pair in zip(newer, self, strict=True))

    def toward(self, newer: "Rules", weight: float) -> "Rules":
        """These rules, moved a share of the way to newer ones."""
        between = Rules._make(
            (1 - weight) * old + weight * new for old, new in zip(self, newer, strict=True)
        )
        nearer = newer if weight >= 0.5 else self
        return between._replace(
            in_lockdown=self.in_lockdown & newer.in_lockdown,
            leaning=np.where(np.isnan(between.leaning), nearer.leaning, between.leaning),
        )


def closure_at(open_shares: Floats) -> Floats:
    """[school, work or other; region]: closure, from the share of each that is open.

    Key workers go on in a lockdown, so work can be closed further than 1.
    """
    in_lockdown = np.array([[1], [1 - KEY_WORKER_SHARE], [1]])
    return np.asarray(np.maximum(1 - open_shares, 0) / in_lockdown)


def distancing(country: Country, factors: RegionalFactors, level: float | Floats) -> Rules:
    """The rules at a level m of distancing.

    ((1 − m)·l + m·d)·σ and q = 0.2 + 0.8m. Lockdown is m = 0, and normal life is m = 1.
    """
    levels = np.broadcast_to(level, len(country.codes))
    scale = (1 - levels) * factors.lockdown_factor + levels * factors.contact_factor
    commuting = KEY_WORKER_SHARE + (1 - KEY_WORKER_SHARE) * levels
    contacts = country.contacts.sum(axis=0)[..., None] * scale
    leaning = levels * factors.contact_factor / np.maximum(scale, 1e-12)
    closure = np.ones((3, 1)) - levels
    return Rules(contacts, commuting, levels == 0, leaning=leaning, closure=closure)


def locked_down(planned: Rules, lockdown: Rules) -> Rules:
    """What a triggered lockdown leaves: it keeps the plan's tier, and whatever the plan cuts further."""
    return lockdown._replace(
        contacts=np.minimum(lockdown.contacts * planned.tier_effect, planned.contacts),
        commuting=np.minimum(lockdown.commuting, planned.commuting),
        tier_effect=planned.tier_effect,
        closure=np.maximum(lockdown.closure, planned.closure),
        home_contact=planned.home_contact,
        measures=planned.measures,
    )


def social_cost(country: Country, normal: Rules, actual: Rules) -> Floats:
    """Contacts forgone in one day, in each region: Σ (normal − actual) × N (eq. 2.6)."""
    forgone = (normal.contacts - actual.contacts).sum(axis=1)
    cost: Floats = (forgone * country.population).sum(axis=0) - actual.uncharged
    return cost


def lockdown_cost(country: Country, factors: RegionalFactors) -> float:
    """The social cost of one day of national lockdown: the yardstick for all other costs."""
    normal, locked = distancing(country, factors, 1.0), distancing(country, factors, 0.0)
    return float(social_cost(country, normal, locked).sum())
