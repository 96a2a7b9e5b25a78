"""The mechanistic forecast: R holds as it is, except that it falls as people are infected."""

import numpy as np

from model.health.growth import growth_of_r, r_of_growth
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook.sequential import area_shares, earlier, known, running_sum
from model.outlook.signals import Signals

_STEPS_A_WEEK = 4
_LEAST_R = 0.05
_CURVE_MEMORY, _WAVE_MEMORY = 0.7, 0.96  # About the last three weeks, and the last half year
_INFECTED_BY_AGE = np.array([0.3, 0.55, 0.08, 0.07])  # Rough shares. They only set a lower limit.


def _r_of(weekly_growth: Floats, disease: Pathogen) -> Floats:
    return r_of_growth(weekly_growth / 7, disease).clip(_LEAST_R)


def most_counted(measure: str, disease: Pathogen, people: float) -> float:
    """What a measure's weekly counts would add up to, if everyone who can be were infected."""
    at_risk = _INFECTED_BY_AGE * (1 - np.array(disease.immune))
    patients = float(at_risk @ disease.hospital_risk)
    beds = patients * disease.stay_days / 7
    each = {
        "admissions": patients,
        "icu_admissions": patients * disease.icu_share,
        "in_hospital": beds,
        "in_icu": beds * disease.icu_share,
        "deaths": float(at_risk @ disease.death_risk),
    }
    return people * (each.get(measure) or float(at_risk.sum()) or 1.0)


def depletion_rates(signals: Signals, disease: Pathogen, ceiling: float) -> tuple[Floats, Floats]:
    """[week, 1]: the fall in log R for each count, in a place of the whole's size.

    The first is the slope of the last weeks' log R against the running total, pooled over areas. The
    second is what `ceiling`, from `most_counted`, implies.
    """
    counts = known(signals.counts / signals.share)
    total = counts.cumsum(axis=0) - counts
    change = signals.logs - earlier(signals.logs)
    log_r = np.log(_r_of(known(change), disease))
    reliability = signals.changes.reliability
    weights = reliability / (2 - reliability)

    def recent(values: Floats) -> Floats:
        return running_sum(weights * values, _CURVE_MEMORY)

    def over_areas(values: Floats) -> Floats:
        shares = area_shares(np.ones_like(values), signals.counts)
        return np.asarray((values * shares).sum(axis=1, keepdims=True))

    weeks = recent(np.ones_like(total)) + 1e-9
    variance = (recent(total**2) - recent(total) ** 2 / weeks).clip(0)
    covariance = recent(total * log_r) - recent(total) * recent(log_r) / weeks
    prior = 0.1 * over_areas(counts) ** 2 + 1e-9
    slope = -over_areas(covariance) / (over_areas(variance) + prior)
    # Counts beyond the ceiling show that the disease is more severe than was said.
    ceilings = np.maximum(ceiling, running_sum(over_areas(counts), _WAVE_MEMORY))
    return slope, 1 / ceilings


def projected(signals: Signals, disease: Pathogen, rate: Floats | float, weeks: int) -> Floats:
    """[weeks ahead, week, place]: the change in log(count + 1), at one of `depletion_rates`."""
    fall = rate * known(np.exp(signals.level))
    growth = signals.growth + 0.5 * (signals.own_growth - signals.changes.outbreak)
    # The growth is that of a week before the next week's begins.
    r = _r_of(growth, disease) * np.exp(-fall)
    change, changes = np.zeros_like(r), []
    for _ in range(weeks):
        for _ in range(_STEPS_A_WEEK):
            change = change + 7 * growth_of_r(r, disease) / _STEPS_A_WEEK
            r = r * np.exp(-fall * np.exp(change) / _STEPS_A_WEEK)
        changes.append(signals.correction + change)
    return np.array(changes)
