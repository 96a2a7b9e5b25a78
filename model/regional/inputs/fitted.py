"""How a fitted baseline starts and goes on: a History, in the regional model's terms."""

import numpy as np

from model.age_bands import AGE_BANDS
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.population.country import Country, RegionalFactors
from model.population.held import AS_LOW_AS_LOCKDOWN
from model.population.history import WEEKS_PER_PERIOD, History
from model.population.wander import WANDER_WEEKS
from model.regional.inputs.disease import FITTED_R0, disease_of_fit
from model.scenario import Scenario
from model.scenario.levers.rules import SCHOOL, Rules, distancing, social_cost

COMMUTING = 0.5  # q throughout the history. It moves infection between regions, and barely moves R.
INFECTIOUS_PER_EXPOSED = 0.5  # On the first day


def pathogen_of(history: History) -> Pathogen | None:
    """The disease that a fit's user named, if any."""
    return history.premises.pathogen if history.premises else None


def prior_r0(pathogen: Pathogen | None) -> float:
    """The R₀ that a fit's contacts are relative to, and that its prior is centred on."""
    return pathogen.r0 if pathogen else FITTED_R0


def r_without_immunity(history: History, contacts: Floats) -> Floats:
    """R if nobody were immune, in the average health region, from contacts [..., group]."""
    return np.asarray(prior_r0(pathogen_of(history)) * np.exp(contacts).mean(axis=-1))


def factors(history: History, country: Country) -> RegionalFactors:
    """What normal life and lockdown mean in each region, on a fitted history.

    Under a plan, each region keeps its average difference from its health region. A level that is
    reckoned from the last week keeps that week's, so that a plan to go on as before changes nothing.
    """
    usual, last, held = (
        history.local_contacts.mean(axis=0),
        history.local_contacts[-1],
        history.held,
    )
    at_end = held and held.follows_end, held and (held.follows_end or held.at_end == "lockdown")
    normal, lockdown = (
        np.exp(level[country.health_region_of] + (last if is_last else usual))
        for level, is_last in zip(history.normal_and_lockdown(0), at_end, strict=True)
    )
    return RegionalFactors(normal, np.minimum(lockdown, normal), *np.zeros((2, len(usual))))


def past_rules(history: History, country: Country) -> dict[int, Rules]:
    """The best fit's rules, from day 0 and from each day on which they change.

    Where its user was asked what held, only the days with stated measures are closed or cost anything.
    """
    weekly = {7 * week: rules(history, country, week) for week in range(history.weeks)}
    if (held := history.held) is None:
        return weekly
    normal = distancing(country, factors(history, country), 1.0)
    changes = np.flatnonzero(np.diff(held.locked) | np.diff(held.restricted)) + 1
    # The best fit's rules hold after the end, but each run's contacts move in these weeks.
    ahead = 7 * (history.weeks + np.arange(WANDER_WEEKS if history.move_ahead else 0))
    found = {}
    for day in sorted({*weekly, *changes.tolist(), *ahead.tolist()}):
        week, flag = weekly[7 * history.week_of(day)], min(day, len(held.locked) - 1)
        locked, forgone = held.locked[flag], social_cost(country, normal, week)
        closure = np.array(week.closure) * held.restricted[flag]
        closure[SCHOOL] = locked
        found[day] = week._replace(
            in_lockdown=np.full(len(forgone), locked),
            closure=closure,
            uncharged=forgone.clip(None, 0) if held.restricted[flag] else forgone,
        )
    return found


def rules(history: History, country: Country, week: int) -> Rules:
    """The best fit's contacts in one week of its history, in each region."""
    group, level = country.health_region_of, history.contacts[0, week]
    scale = np.exp(level[group] + history.local_contacts[week // WEEKS_PER_PERIOD])
    ends = history.normal_and_lockdown(0)
    locked = level - ends[1] < AS_LOW_AS_LOCKDOWN
    contacts = country.contacts.sum(axis=0)[..., None] * scale
    # A fit does not know what was closed. Work and other places are taken to be as closed as
    # contacts are low, and schools to close last.
    normal, lockdown = np.exp(ends)
    closed = ((normal - np.exp(level)) / np.maximum(normal - lockdown, 1e-9)).clip(0, 1)
    closure = np.array([locked & (closed > 0), closed, closed], float)[:, group]
    commuting = np.full(len(group), COMMUTING)
    return Rules(contacts, commuting, locked[group], leaning=np.nan, closure=closure)


def reports_exceed_infections(history: History, country: Country) -> bool:
    """Whether in some week the best fit has the nation report more cases than it has infections."""
    if history.local_reporting is None:
        return False
    people = np.bincount(country.health_region_of, country.residents)
    reporting = np.average(np.exp(history.local_reporting[0]), axis=1, weights=people)
    reporting *= np.exp(history.reporting)
    country = country.in_bands(AGE_BANDS[4])
    disease = disease_of_fit(pathogen_of(history), history.transmission, country)
    ill = np.average(disease.symptomatic_share, weights=country.population.sum(axis=1))
    return bool(reporting.max() * ill > 1)


def guided_days(scenario: Scenario, history: History | None) -> int:
    """The days on which infection spreads from the expected number infectious, not the drawn one.

    A fit's contacts already hold the luck that the epidemic had. If chance could build on itself
    again, runs would lag, race ahead or die out, against the counts that they were fitted to.
    """
    if history is None or scenario.mode != "stochastic":
        return 0
    return (history.end - history.start).days + 1


def whole_people(people: Floats, luck: float) -> Floats:
    """Round [compartment, band, region] by systematic sampling, with `luck` uniform from 0 to 1.

    Each number is right on average, and each cell's and region's total is within one person.
    """
    so_far = np.floor(people.T.cumsum() + luck % 1)
    return np.diff(so_far, prepend=0).reshape(people.T.shape).T


def first_exposed(country: Country, log_shares: Floats) -> Floats:
    """Those exposed on a fit's first day, from the logarithm of each region's share.

    [..., band, region] from [..., region]. Each age has them in proportion to its contacts.
    """
    contacts = country.contacts.sum(axis=(0, 2))
    weights = contacts / np.average(contacts, weights=country.population.sum(axis=1))
    shares = np.exp(log_shares)[..., None, :] * weights[:, None]
    return np.asarray(np.minimum(shares, 0.5) * country.population)
