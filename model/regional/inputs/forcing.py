"""What acts on the epidemic day by day, apart from the rules: seasons, a variant, imports and vaccines."""

from datetime import date
from typing import NamedTuple

import numpy as np

from model.age_bands import AGE_BANDS, band_membership
from model.numerics.arrays import Floats
from model.population.country import Country
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.care import severity_ceiling
from model.scenario import Scenario
from model.scenario.outbreak import DAYS_TO_PROTECT, VARIANT_FIRST_CASES, Vaccination

_YEAR = 365.25
_TAKEOVER_LOG_ODDS = 4.0  # A variant's share follows a logistic curve from minus this to plus this.


class Forcing(NamedTuple):
    """What acts on the epidemic apart from the rules. Its arrays are by day."""

    transmission: Floats  # Factors
    severity: Floats
    imports: Floats  # Each susceptible person's chance
    last_import_day: int
    doses: Floats  # [day, band]: each unprotected person's chance. It is empty without a vaccine.
    protected_susceptibility: Floats
    protected_severity: float  # Once infected
    protection_wanes: float
    immunity_wanes: Floats  # Empty if it never does
    # [band]: the severity at which every case is admitted. It is empty if severity never rises.
    severity_ceiling: Floats = np.zeros(0)
    # By day, in place of `protected_severity`, where a variant evades the vaccine. Otherwise empty.
    breakthrough_severity: Floats = np.zeros(0)
    variant_day: int = -1  # When a variant starts to take over, if one does


def variant_share(scenario: Scenario) -> Floats:
    """The variant's share of infections on each day, which follows a logistic curve."""
    if (variant := scenario.variant) is None:
        return np.zeros(scenario.days)
    progress = (
        np.arange(scenario.days) + 1 - scenario.day_of(variant.start)
    ) / variant.takeover_days
    curve = np.tanh(_TAKEOVER_LOG_ODDS * (progress.clip(0, 1) - 0.5))
    return np.asarray((1 + curve / np.tanh(_TAKEOVER_LOG_ODDS / 2)) / 2).clip(0, 1) * (progress > 0)


def coverage(vaccination: Vaccination, scenario: Scenario, country: Country) -> Floats:
    """The share of each age band whom a vaccine protects.

    [day, band]: the share protected by each day's end. Doses with nobody to take them go unused.
    """
    return _coverage(vaccination, scenario.start, scenario.days, country)


def _coverage(vaccination: Vaccination, start: date, days: int, country: Country) -> Floats:
    days_dosed = np.arange(days) + 1 - (vaccination.start - start).days - DAYS_TO_PROTECT
    members = band_membership(country.age_from, AGE_BANDS[4])
    people, doses = (
        members @ country.population.sum(axis=1),
        days_dosed.clip(0) * float(vaccination.doses_per_day),
    )
    shares = np.zeros((days, len(people)))
    for age in vaccination.order:
        band = AGE_BANDS[4].index(age)
        given = np.minimum(doses, vaccination.uptake * people[band])
        shares[:, band], doses = given / max(people[band], 1), doses - given
    return np.asarray(shares @ members)


def _chances(share_so_far: Floats) -> Floats:
    """Each day's, among those who are left."""
    before = np.concatenate([np.zeros_like(share_so_far[:1]), share_so_far[:-1]])
    return np.asarray(((share_so_far - before) / np.maximum(1 - before, 1e-12)).clip(0, 1))


def build_forcing(scenario: Scenario, country: Country, ceiling: Floats | None = None) -> Forcing:
    """A scenario's seasons, variant, imports, waning and vaccine, day by day.

    `ceiling` is its `severity_ceiling`, where that has been worked out already.
    """
    days, share = scenario.days, variant_share(scenario)
    transmission, severity = np.ones(days), np.ones(days)
    escaped: Floats = np.zeros(days)
    imports: Floats = np.full(days, baseline_of(scenario).imports)
    if seasons := scenario.seasons:
        peak = scenario.day_of(scenario.start.replace(month=seasons.peak_month, day=15))
        transmission *= 1 + seasons.amplitude * np.cos(2 * np.pi * (np.arange(days) - peak) / _YEAR)
    if variant := scenario.variant:
        transmission *= 1 + (variant.transmission - 1) * share
        severity *= 1 + (variant.severity - 1) * share
        escaped = variant.escape * share
        # Not all on its first day, when they would spread as the old strain does, and die out.
        imports += VARIANT_FIRST_CASES * np.diff(share, prepend=0)
    lost = 1 - (1 - _chances(escaped)) * (1 - 1 / (scenario.immunity_days or np.inf))
    forcing = Forcing(
        transmission=transmission,
        severity=severity,
        imports=imports / country.residents.sum(),
        last_import_day=int(np.flatnonzero(imports).max(initial=-1)),
        doses=np.zeros((0, 0)),
        protected_susceptibility=np.ones(days),
        protected_severity=1.0,
        protection_wanes=0.0,
        immunity_wanes=lost if lost.any() else np.zeros(0),
        variant_day=scenario.day_of(variant.start) if variant else -1,
    )
    if ceiling is not None:
        forcing = forcing._replace(severity_ceiling=ceiling)
    elif (variant and variant.severity > 1) or "severity" in scenario.intervals:
        forcing = forcing._replace(severity_ceiling=severity_ceiling(scenario, country))
    past = baseline_of(scenario).past_vaccination(country)
    campaigns = [
        _with_vaccine(forcing, vaccine, coverage(vaccine, scenario, country), escaped)
        for vaccine in (past, scenario.vaccination)
        if vaccine
    ]
    if len(campaigns) == 2:
        return _with_both(campaigns[0], campaigns[1], country.population.sum(axis=1))
    return campaigns[0] if campaigns else forcing


def protection_from(vaccine: Vaccination, start: date, days: int, country: Country) -> Forcing:
    """A campaign and nothing else, over that many days from `start`."""
    ones, none = np.ones(days), np.zeros(0)
    plain = Forcing(ones, ones, 0 * ones, -1, none, ones, 1.0, 0.0, none)
    return _with_vaccine(plain, vaccine, _coverage(vaccine, start, days, country), 0 * ones)


def _with_vaccine(
    forcing: Forcing, vaccine: Vaccination, covered: Floats, escaped: Floats
) -> Forcing:
    unprotected = 1 - vaccine.against_infection
    susceptibility = 1 - vaccine.against_infection * (1 - escaped)
    if escaped.any():
        # More infections break through, and are milder, so that as many deaths are prevented as before.
        risk = min(1 - vaccine.against_death, unprotected)
        forcing = forcing._replace(breakthrough_severity=risk / np.maximum(susceptibility, 1e-9))
    return forcing._replace(
        doses=_chances(covered),
        protected_susceptibility=susceptibility,
        protected_severity=min(1.0, (1 - vaccine.against_death) / max(unprotected, 1e-9)),
        protection_wanes=1 / (vaccine.lasts_days or np.inf),
    )


def _with_both(past: Forcing, added: Forcing, people: Floats) -> Forcing:
    """A fit's campaign and a scenario's, whose doses go to the vaccinated as much as to others.

    The engine has one kind of protection. So it is the mean of the two, by how many each has reached,
    with those who had both counted under the scenario's. It wanes as the fit's does.
    """
    missed, still_missed = (np.cumprod(1 - each.doses, axis=0) for each in (past, added))
    reached = (1 - still_missed) @ people
    share = reached / np.maximum((1 - missed * still_missed) @ people, 1e-9)
    susceptibility = risk = np.zeros(len(share))
    for each, weight in (past, 1 - share), (added, share):
        by_day = each.breakthrough_severity
        infected = weight * each.protected_susceptibility
        susceptibility = susceptibility + infected
        risk = risk + infected * (by_day if len(by_day) else each.protected_severity)
    return past._replace(
        doses=1 - (1 - past.doses) * (1 - added.doses),
        protected_susceptibility=susceptibility,
        breakthrough_severity=risk / np.maximum(susceptibility, 1e-9),
    )
