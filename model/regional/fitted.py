"""How a fitted baseline starts and goes on: a History, in the regional model's terms."""

import numpy as np

from model.arrays import Floats
from model.country import Country, RegionalFactors
from model.history import WEEKS_PER_PERIOD, History
from model.regional.levers import Rules

COMMUTING = 0.5  # q throughout the history. It moves infection between regions, and barely moves R.
INFECTIOUS_PER_EXPOSED = 0.5  # On the first day
_AS_LOW_AS_LOCKDOWN = np.log(1.1)


def factors(history: History, country: Country) -> RegionalFactors:
    """Under a plan, each region keeps its average difference from its health region."""
    usual = history.local_contacts.mean(axis=0)
    normal, lockdown = (
        np.exp(level[country.health_region_of] + usual) for level in history.normal_and_lockdown(0)
    )
    return RegionalFactors(normal, np.minimum(lockdown, normal), *np.zeros((2, len(usual))))


def rules(history: History, country: Country, week: int) -> Rules:
    group, level = country.health_region_of, history.contacts[0, week]
    scale = np.exp(level[group] + history.local_contacts[week // WEEKS_PER_PERIOD])
    locked = level - history.normal_and_lockdown(0)[1] < _AS_LOW_AS_LOCKDOWN
    contacts = country.contacts.sum(axis=0)[..., None] * scale
    return Rules(contacts, np.full(len(group), COMMUTING), locked[group], leaning=np.nan)


def first_exposed(country: Country, log_shares: Floats) -> Floats:
    """[..., band, region] from [..., region]. Each age has them in proportion to its contacts."""
    contacts = country.contacts.sum(axis=(0, 2))
    weights = contacts / np.average(contacts, weights=country.population.sum(axis=1))
    shares = np.exp(log_shares)[..., None, :] * weights[:, None]
    return np.asarray(np.minimum(shares, 0.5) * country.population)
