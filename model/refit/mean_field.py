"""The mean-field form of the regional model, which a fit runs for its trial histories."""

from dataclasses import replace
from datetime import date

import numpy as np
from scipy.linalg import toeplitz

from model.health.hospital import PathRisks, Scalings, responses
from model.numerics.arrays import Floats
from model.population.contacts import working_age
from model.population.country import Country
from model.regional.inputs.disease import (
    DYING_STAGES,
    Disease,
    disease_of_fit,
    pathogen_risks,
    risks_by_path,
    transmission_for,
)
from model.regional.inputs.fitted import COMMUTING, INFECTIOUS_PER_EXPOSED, first_exposed, prior_r0
from model.regional.inputs.forcing import Forcing, protection_from
from model.regional.inputs.mixing import commuter_shares
from model.scenario.premises import Premises

# Infections, and new cases with symptoms: as they are, and times each age's risk.
INFECTIONS, CASES, PATIENTS, FATAL = FLOWS = range(4)


class MeanFieldModel:
    """The regional model without chance, in NumPy, for many trial histories at once.

    `weights` is [flow, band]: what a case with symptoms adds to each flow after infections.
    `immune` is each band's share on the first day, and `vaccine` a campaign's doses and protection.
    """

    def __init__(
        self,
        country: Country,
        disease: Disease,
        weights: Floats | None = None,
        immune: Floats | float = 0.0,
        vaccine: Forcing | None = None,
    ) -> None:
        self._not_immune, self._vaccine = 1 - np.reshape(immune, (-1, 1, 1)), vaccine
        self.country, self.disease = country, disease
        if weights is None:
            patients = risks_by_path(country).sum(axis=0)
            weights = np.array([np.ones_like(patients), patients, disease.fatality])
        self._weights = weights * disease.symptomatic_share
        milder = vaccine.protected_severity if vaccine else 1.0
        is_cases = (weights == 1).all(axis=1, keepdims=True)
        # A vaccine lowers every risk, but a case is still a case.
        self._protected_weights = self._weights * np.where(is_cases, 1, milder)
        regions = len(country.codes)
        home, work, share = commuter_shares(country)
        self._mixing = np.eye(regions) * (1 - COMMUTING)
        self._mixing[home, work] += COMMUTING * share
        groups = np.arange(len(country.health_region_names))
        self.members = (country.health_region_of[:, None] == groups).astype(float)

    def flows(
        self, contacts: Floats, exposed: Floats, days: int, by_region: bool = False
    ) -> Floats:
        """Daily flows [flow, day, trial, place], by health region unless `by_region`.

        `contacts` [trial, week, region] and `exposed` [trial, region] are logarithms.
        """
        country, disease = self.country, self.disease
        ill, weights = disease.symptomatic_share, self._weights
        # Those with and without symptoms recover alike, so their ratio never changes.
        spreading = (1 - ill + ill * disease.symptomatic_contact) * disease.transmission
        contact_risk = country.contacts.sum(axis=0) * spreading
        population = country.population[:, None]
        per_person = 1 / np.maximum(population, 1)
        commuting = np.flatnonzero(working_age(country.age_from))
        latent = np.ascontiguousarray(first_exposed(country, exposed).swapaxes(0, 1))
        latent *= self._not_immune
        infectious = latent * INFECTIOUS_PER_EXPOSED
        susceptible, levels = population * self._not_immune - latent - infectious, np.exp(contacts)
        vaccine, steps = self._vaccine, max(disease.steps_a_day, 1)
        protected, protected_latent = np.zeros((2, *latent.shape))
        onset, recovery = disease.incubation_rate / steps, disease.recovery_rate / steps
        out = np.empty((1 + len(weights), days, len(exposed), self.members.shape[not by_region]))
        today = np.empty((len(out), *exposed.shape))
        for day in range(days):
            level = levels[:, min(day // 7, levels.shape[1] - 1)] / steps
            today[:] = 0
            if day == 0:
                today[INFECTIONS] = (population - susceptible).sum(axis=0)
            for _ in range(steps):
                met = infectious * per_person
                for band in commuting:
                    met[band] = met[band] @ self._mixing
                risk = (contact_risk @ met.reshape(len(ill), -1)).reshape(met.shape)
                risk *= level
                infections, onsets = susceptible * self._chance(risk), latent * onset
                susceptible -= infections
                latent += infections - onsets
                infectious += onsets - infectious * recovery
                today[INFECTIONS] += infections.sum(axis=0)
                today[CASES:] += _weighed(weights, onsets)
                if vaccine:
                    infections = protected * self._chance(
                        risk * vaccine.protected_susceptibility[0]
                    )
                    onsets = protected_latent * onset
                    protected -= infections
                    protected_latent += infections - onsets
                    infectious += onsets
                    today[INFECTIONS] += infections.sum(axis=0)
                    today[CASES:] += _weighed(self._protected_weights, onsets)
            if vaccine and day < len(vaccine.doses):
                waned = protected * vaccine.protection_wanes
                dosed = (susceptible + waned) * vaccine.doses[day, :, None, None] - waned
                susceptible -= dosed
                protected += dosed
            out[:, day] = today if by_region else today @ self.members
        return out

    def _chance(self, risk: Floats) -> Floats:
        return -np.expm1(-risk) if self.disease.steps_a_day else np.minimum(risk, 1)

    def delay(self, measure: str, days: int) -> Floats:
        """[day, earlier day]: how much of a day's flow shows in `measure` on each later day."""
        lags = np.arange(days)
        if measure == "infected":
            response: Floats = np.ones(days)
        elif measure == "cases":
            response = _geometric(self.disease.report_rate, days + 1)[1:]
        elif measure == "deaths":
            # An onset falls in any of its day's steps, and the illness ends some steps later.
            steps = max(self.disease.steps_a_day, 1)
            by_step = _geometric(self.disease.recovery_rate / steps, days * steps)
            response = np.convolve(by_step, np.ones(steps) / steps)[: days * steps]
            response = response.reshape(days, steps).sum(axis=1)
            for _ in range(DYING_STAGES):
                response = np.convolve(response, _geometric(self.disease.dying_rate, days))[lags]
        else:
            assert self.country.health is not None
            by_path = getattr(responses(self.country.health.delays, Scalings()), measure)[..., 0]
            response = np.interp(lags, np.arange(by_path.shape[1]), self.paths @ by_path, right=0)
        return np.asarray(toeplitz(response, np.zeros(days)))

    def weighing(self, weights: Floats) -> "MeanFieldModel":
        """The same model, with other flows after infections."""
        immune = 1 - self._not_immune
        return MeanFieldModel(self.country, self.disease, weights, immune, self._vaccine)

    @property
    def share_susceptible(self) -> float:
        """R on the first day as a share of R₀, given those who are immune or vaccinated."""
        left = self._not_immune[:, 0]
        if vaccine := self._vaccine:
            left = left * (
                1 - vaccine.doses[0, :, None] * (1 - vaccine.protected_susceptibility[0])
            )
        contacts = self.country.contacts.sum(axis=0)
        now, at_most = (
            np.abs(np.linalg.eigvals(each)).max() for each in (contacts * left, contacts)
        )
        return max(float(now / max(at_most, 1e-9)), 1e-3)

    @property
    def paths(self) -> Floats:
        """The shares of patients who are bound for a ward and for ICU."""
        # Each age is infected about in proportion to its contacts.
        infected = self.country.population.sum(axis=1) * self.country.contacts.sum(axis=(0, 2))
        patients = risks_by_path(self.country) @ (infected * self.disease.symptomatic_share)
        return np.asarray(patients / patients.sum())


def _weighed(weights: Floats, onsets: Floats) -> Floats:
    return (weights @ onsets.reshape(len(onsets), -1)).reshape(-1, *onsets.shape[1:])


def _geometric(rate: float, days: int) -> Floats:
    return np.concatenate([[0], rate * (1 - rate) ** np.arange(days - 1)])


def model_for(country: Country, premises: Premises, start: date, days: int) -> MeanFieldModel:
    """The model that a fit of `days` from `start` runs. Its country has the disease's hospital figures."""
    pathogen, health = premises.pathogen, country.health
    if pathogen and health:
        risks = PathRisks(*map(tuple, pathogen_risks(pathogen, country).tolist()))
        health = health._replace(
            delays=health.delays.like(pathogen), fitted_risks=risks, fitted_fatality=None
        )
        country = replace(country, health=health)
    by_age = health.fitted_fatality if health else None
    disease = disease_of_fit(pathogen, 1.0, country, by_age=by_age)
    disease = disease._replace(transmission=transmission_for(prior_r0(pathogen), disease, country))
    campaign = premises.vaccination
    vaccine = protection_from(campaign, start, days, country) if campaign else None
    return MeanFieldModel(country, disease, None, np.array(premises.immune_shares), vaccine)
