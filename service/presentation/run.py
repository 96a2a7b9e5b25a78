"""A finished scenario, with all that is needed to explain it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from data.packs.pack import COMMUTING_ESTIMATED, Pack
from model.age_bands import AGE_BANDS
from model.numerics.arrays import Floats
from model.regional.inputs.baselines import Baseline, baseline_factors, baseline_of
from model.regional.outputs.result import NATION, Outcomes, Result
from model.scenario import Scenario
from model.scenario.levers.rules import distancing, lockdown_cost, social_cost
from service.presentation.warnings import Caution, warnings_of


class Together(str):
    """The codes of regions that a run is to follow as one area. It stands where one code would."""

    codes: tuple[str, ...]

    def __new__(cls, codes: Iterable[str]) -> Self:
        """The area that those regions make up."""
        members = tuple(codes)
        area = super().__new__(cls, "+".join(members))
        area.codes = members
        return area


@dataclass(frozen=True, eq=False)
class Run:
    """A result, with all that is needed to explain it."""

    scenario: Scenario
    pack: Pack
    focus: tuple[int, ...]
    result: Result
    groups: tuple[tuple[int, ...], ...] = ()  # Followed as one area each, after those of `focus`

    @cached_property
    def areas(self) -> tuple[tuple[int, ...], ...]:
        """The regions of each area that the result has curves for, from its area 1 on."""
        return (*((region,) for region in self.focus), *self.groups)

    @cached_property
    def lockdown_cost(self) -> float:
        """The social cost of one day of national lockdown, in contacts."""
        return daily_lockdown_cost(self.scenario, self.pack)

    @cached_property
    def lockdown_cost_by_region(self) -> Floats:
        """The social cost of one day of lockdown in each region, in contacts."""
        country = self.pack.country.in_bands(AGE_BANDS[self.scenario.age_bands])
        factors = baseline_factors(self.scenario, country)
        return social_cost(country, *(distancing(country, factors, level) for level in (1.0, 0.0)))

    @cached_property
    def warnings(self) -> list[Caution]:
        """What a reader must know before trusting its figures, the gravest first."""
        national = Outcomes(*(each[:, NATION] for each in self.result.outcomes))
        return warnings_of(self.scenario, self.pack.country, national, self.result.probes)

    def warns(self, code: str) -> bool:
        """Whether it has the warning with that code."""
        return any(each.code == code for each in self.warnings)

    @cached_property
    def baseline(self) -> Baseline:
        """What the scenario's plan builds on."""
        return baseline_of(self.scenario)

    @property
    def notes(self) -> list[str]:
        """Lesser things to know: on its levers, its baseline, and defaults that stand in for data."""
        pack, baseline = self.pack, self.baseline
        levers = (lever for phase in self.scenario.plan for lever, _ in phase.levers)
        notes = [
            *dict.fromkeys(lever.note for lever in levers if lever.note),
            *baseline.notes(pack.country),
        ]
        if baseline.uses_study_factors:
            return notes + pack.defaults_used(self.scenario.symptomatic)
        notes += pack.reading_notes
        return notes if baseline.is_fitted or pack.has_commuting else [*notes, COMMUTING_ESTIMATED]


def daily_lockdown_cost(scenario: Scenario, pack: Pack) -> float:
    """The social cost of one day of national lockdown on a scenario's baseline, in contacts."""
    country = pack.country.in_bands(AGE_BANDS[scenario.age_bands])
    return lockdown_cost(country, baseline_factors(scenario, country))
