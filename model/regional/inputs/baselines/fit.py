"""A fitted baseline: England's 2020, or a user's own counts."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np
from typing_extensions import override

from model.calendar import spoken
from model.health.hospital import Health, Responses, responses
from model.numerics.arrays import Floats
from model.population.country import Country, RegionalFactors
from model.population.history import History
from model.regional.inputs import fitted
from model.regional.inputs.baselines.fit_warnings import fit_warnings, plan_warnings
from model.regional.inputs.baselines.fit_words import (
    disease_rows,
    levels_of,
    opening_of,
    premise_rows,
)
from model.regional.inputs.baselines.interface import (
    HOSPITALS,
    Assumption,
    Baseline,
    End,
    Seeding,
    by_age,
    ends_of,
)
from model.regional.inputs.disease import (
    FITTED_DAYS_TO_DEATH,
    FITTED_INFECTIOUS_DAYS,
    FITTED_LATENT_DAYS,
    Disease,
    disease_of_fit,
    risks_by_path,
    steps_a_day,
)
from model.regional.inputs.posterior_draws import PosteriorDraw, posterior_draw_of
from model.scenario import Scenario
from model.scenario.baseline_rules import SHIPPED
from model.scenario.levers.rules import Rules
from model.scenario.outbreak import Vaccination
from model.wording import percent

if TYPE_CHECKING:
    from model.regional.inputs.schedule import Schedule


def _fitted_rows(history: History, scenario: Scenario, symptoms: str) -> list[Assumption]:
    normal, lockdown, at_end = levels_of(history)
    chosen = not scenario.keeps_fitted_reporting
    fit = f"Fitted to counts from {spoken(history.start)} to {spoken(history.end)}"
    days = (
        f"{FITTED_LATENT_DAYS} until infectious, {FITTED_INFECTIOUS_DAYS} infectious,"
        f" {FITTED_DAYS_TO_DEATH} from onset to death"
    )
    rows = [
        ("Days, on average", days, "Ours; Keeling et al. (2021) for deaths"),
        ("Infections with symptoms", symptoms, "Davies et al. (2020)"),
        (
            f"Risk of death ({scenario.fatality} estimate)",
            "By age, scaled for each health region and week",
            "Verity et al. (2020); the ONS's deaths by age; the fit",
        ),
    ]
    levels = f"{normal:.1f} in normal life, {lockdown:.2f} in lockdown"
    if history.premises:
        levels = f"{normal:.2f} in normal life, {lockdown:.2f} in lockdown, {at_end:.2f} at the end"
    if history.premises and history.premises.disease:
        rows = disease_rows(history, history.premises.disease)
    return [
        ("R if nobody were immune", levels, fit),
        *premise_rows(history),
        *rows,
        (
            "Cases with symptoms that are reported",
            f"As fitted at first, and {percent(scenario.reporting)} under the plan"
            if chosen
            else "As fitted",
            "The fit; your choice" if chosen else "The fit",
        ),
    ]


class FittedBaseline(Baseline):
    """A history fitted to counts, week by week. Each run takes its own draw from the posterior."""

    kind, title, spread, is_fitted = "fitted", "Fitted to 2020", "Chance and the fit", True
    caveat = "Ranges show chance and doubt about the fit. Beyond the data, trust it for weeks, not months."
    premise = "Beyond the data, trust the fit for weeks, not months."

    def _history(self, country: Country) -> History:
        history = country.history_for(self.scenario.baseline)
        assert history is not None
        return history

    def _draw(self, history: History, run: int) -> int:
        return history.draw_for(run) if self.scenario.mode == "stochastic" else 0

    @override
    def disease(self, country: Country) -> Disease:
        history = self._history(country)
        pathogen, fatality = fitted.pathogen_of(history), self.scenario.fatality
        return disease_of_fit(pathogen, history.transmission, country, fatality, history.fatality)

    @override
    def steps_a_day_in(self, country: Country) -> int:
        pathogen = fitted.pathogen_of(self._history(country))
        return steps_a_day(pathogen) if pathogen else self.steps_a_day

    @override
    def before_symptoms_in(self, country: Country) -> float:
        return (fitted.pathogen_of(self._history(country)) or self).before_symptoms

    @override
    def past_vaccination(self, country: Country) -> Vaccination | None:
        premises = self._history(country).premises
        return premises.vaccination if premises else None

    @override
    def factors(self, country: Country) -> RegionalFactors:
        return fitted.factors(self._history(country), country)

    @override
    def seeding(self, country: Country, disease: Disease, run: int) -> Seeding:
        history = self._history(country)
        shares = history.exposed[self._draw(history, run), country.health_region_of]
        exposed = fitted.first_exposed(country, shares + history.local_exposed)
        immune = np.array(history.premises.immune_shares)[:, None] if history.premises else 0.0
        exposed = exposed * (1 - immune)
        infectious = exposed * fitted.INFECTIOUS_PER_EXPOSED
        return Seeding(exposed, infectious, pooled=True, immune=immune * country.population)

    @override
    def past_rules(self, country: Country, factors: RegionalFactors) -> dict[int, Rules]:
        return fitted.past_rules(self._history(country), country)

    @override
    def past_reporting(self, country: Country, days: int) -> Floats:
        history = self._history(country)
        weeks = np.minimum(np.arange(days) // 7, history.weeks - 1)
        return np.asarray(np.exp(history.reporting)[weeks])

    @override
    def week_of(self, country: Country, day: int) -> int:
        return self._history(country).week_of(day)

    @override
    def guided_days(self, country: Country) -> int:
        return fitted.guided_days(self.scenario, self._history(country))

    @override
    def posterior_draw(self, country: Country, schedule: "Schedule", run: int) -> PosteriorDraw:
        history = self._history(country)
        draw, as_fitted = self._draw(history, run), self.scenario.days_of_past_reporting
        return posterior_draw_of(history, country, schedule, draw, as_fitted)

    @override
    def admission_risks(self, country: Country) -> Floats:
        own = self._history(country).risks  # A fit keeps the risks with which it was made.
        return np.array(own) if own and country.health else risks_by_path(country)

    @override
    def _responses(self, health: Health, places: Sequence[str], country: Country) -> Responses:
        history = self._history(country)
        pathogen = fitted.pathogen_of(history)
        own = health.calibration[self.scenario.symptomatic]._replace(
            by_health_region=history.scalings
        )
        delays = health.delays.like(pathogen) if pathogen else health.delays
        return responses(delays, own.scalings_in(places))

    @property
    @override
    def unplanned(self) -> str:
        scenario = self.scenario
        last = scenario.history_end - timedelta(1)
        after = ", and then stay as they are" if scenario.day_of(last) < scenario.days - 1 else ""
        # A user's fit may end on weeks that its counts do not yet show.
        known = "are as they really were" if scenario.baseline in SHIPPED else "follow the fit"
        return f"contacts {known} up to {spoken(last)}{after}"

    @override
    def opening(self, country: Country, names: Mapping[str, str]) -> list[str]:
        history = country.histories.get(self.scenario.baseline)  # A pack may come without its fit.
        return opening_of(history) if history else []

    @override
    def assumptions(self, country: Country) -> list[Assumption]:
        symptoms = by_age(self.disease(country).symptomatic_share.tolist())
        history = self._history(country)
        rows = _fitted_rows(history, self.scenario, symptoms)
        return rows if fitted.pathogen_of(history) else [*rows, HOSPITALS]

    @override
    def uncertain(self) -> dict[str, list[End]]:
        return {"Risk of death": ends_of("fatality", "low", "high")}

    @override
    def warnings(self, country: Country) -> list[tuple[str, str]]:
        history, scenario = self._history(country), self.scenario
        return fit_warnings(history, scenario.baseline) + plan_warnings(history, scenario, country)

    @override
    def notes(self, country: Country) -> list[str]:
        return list(self._history(country).notes)

    @override
    def unfitted(self, country: Country) -> tuple[str, ...]:
        return self._history(country).unfitted
