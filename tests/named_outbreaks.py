"""New outbreaks run by the engine, unlike their presets, and fitted under the preset's name."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from model.health.pathogens import PATHOGENS
from model.population.baseline_names import name_of_fit
from model.refit.fit import fit_history
from model.refit.period import evidence_within
from model.regional.inputs.fitted import r_without_immunity
from model.regional.outputs.ensemble import run_all
from model.regional.outputs.result import CURVES, NATION
from model.scenario.outbreak import symptomatic_shares
from model.scenario.premises import read_premises
from tests.support import scenario

DISEASES = ("influenza-1957", "influenza-seasonal", "sars-2003", "covid-ancestral", "covid-omicron")
LAYOUTS = ("national", "by health region", "cases only")
DAYS = 700


class Counts(NamedTuple):
    first: object
    by_region: np.ndarray
    by_health_region: np.ndarray
    national: np.ndarray


class Trial(NamedTuple):
    r0: float
    fitted_r0: float
    deaths: float
    band: tuple[float, float]
    history: object

    @property
    def r0_error(self):
        return self.fitted_r0 / self.r0 - 1

    @property
    def is_covered(self):
        return self.band[0] <= self.deaths <= self.band[1]


def simulated(country, disease, seed=1, **fields):
    """The scenario, and each measure's counts [day, health region], with chance in admissions too."""
    outbreak = {"start": "2027-10-01", "disease": disease, "imports": fields.pop("imports", 10)}
    truth = scenario(**{"outbreak": outbreak, "days": DAYS, "runs": 1, "seed": seed} | fields)
    curves = run_all(truth, country, range(len(country.codes))).mean[1:]
    members = np.eye(len(country.health_region_names))[country.health_region_of]
    daily = {
        name: curves[:, CURVES.index(curve)].T @ members
        for name, curve in (
            ("cases", "reported"),
            ("deaths", "deaths"),
            ("admissions", "admissions"),
        )
    }
    daily["admissions"] = np.random.default_rng(seed).poisson(daily["admissions"].clip(0)) * 1.0
    return truth, daily


def evidence_from(country, truth, daily, days, layout="national", **stated):
    counts = {}
    for name in ("cases",) if layout == "cases only" else ("admissions", "deaths"):
        seen, by_region = daily[name][:days], np.full((days, len(country.codes)), np.nan)
        by_group = seen if layout == "by health region" else seen * np.nan
        counts[name] = Counts(truth.start, by_region, by_group, seen.sum(axis=1))
    return evidence_within(counts, (), None, None, read_premises(**stated))


def on_fit(country, history, **fields):
    """A scenario on a history, and the country that has it."""
    name = name_of_fit(history.start, history.end, "0" * 24)
    chosen = scenario(**{"baseline": name, "plan": [], "days": DAYS} | fields)
    return chosen, replace(country, histories={name: history})


def trial(country, preset, layout, seed, severity=None):
    """R₀ is 15% to 30% from the preset's: above for an even seed. Severity is from its range, or given.

    The counts stop when admissions first reach a share of their peak, from 10% to 70%.
    """
    known, rng = PATHOGENS[preset], np.random.default_rng([seed, *preset.encode(), len(layout)])
    r0 = round(known.r0 * rng.uniform(1.15, 1.3) ** (-1) ** seed, 3)
    drawn = known.ranges.severity[1] ** (rng.normal() / 1.645)
    severity = severity or drawn
    risks = {
        name: np.minimum(
            severity * np.array(getattr(known, name)), symptomatic_shares(known)
        ).tolist()
        for name in ("hospital_risk", "death_risk")
    }
    truth, daily = simulated(country, {"preset": preset, "r0": r0, **risks}, seed)
    admitted = daily["admissions"].sum(axis=1)
    days = int((admitted >= rng.uniform(0.1, 0.7) * admitted.max()).argmax()) + 1
    # A fit needs four weeks, which the fastest outbreaks only just have.
    evidence = evidence_from(country, truth, daily, max(days, 28), layout, disease=preset)
    history = fit_history(country, evidence).history
    deaths = run_all(*on_fit(country, history)).outcomes.deaths[:, NATION]
    fitted_r0 = float(r_without_immunity(history, history.normal_and_lockdown(0)[0]))
    return Trial(
        r0, fitted_r0, daily["deaths"].sum(), tuple(np.percentile(deaths, [5, 95])), history
    )
