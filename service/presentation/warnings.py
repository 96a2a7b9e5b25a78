"""The warnings that stand beside a scenario's figures, in every page, file and answer.

Each is given only when it matters, or none would be read.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from model.calendar import spoken
from model.population.country import Country
from model.regional.inputs.baselines import baseline_of
from model.regional.outputs.result import Outcomes, Probes
from model.scenario import YEAR, Scenario
from model.wording import listed
from service.presentation.response_warnings import response_warnings
from service.presentation.rounding import digits_known
from service.presentation.words import count

CHANCE_ONLY = "chance_only"
# For a table or a chart, which has no room for the whole text.
IN_BRIEF = {
    "unfinished": "not over by the last day",
    "exit_wave": "a wave if lifted",
    "needs_no_imports": "only if nothing is imported",
}
_ADDED = {
    "vaccination": "vaccination",
    "antivirals": "antivirals",
    "variant": "a variant",
    "seasons": "seasons",
    "immunity_days": "waning immunity",
    "hospitals": "deaths for lack of a bed",
    "fatality": "another risk of death",
}
_MATERIAL = 0.05  # Of a total
_LARGE_DEATHS, _LARGE_INFECTIONS = 1e-5, 1e-3  # Of the population: more than imports alone bring
_YET_TO_DIE, _FEW_DEATHS = 0.15, 5
_HIGHER = 1.05


class Caution(NamedTuple):
    """A warning: a code for programs, and what to tell a reader."""

    code: str
    text: str


class _Figures(NamedTuple):
    scenario: Scenario
    country: Country
    probes: Probes
    deaths: float
    infected: float
    admissions: float
    peak: float

    def matters(self, more_deaths: float, more_infections: float) -> bool:
        """Whether so many more would change what a reader takes from the totals."""
        people = self.country.residents.sum()
        return bool(
            more_deaths > max(_MATERIAL * self.deaths, _LARGE_DEATHS * people, _FEW_DEATHS)
            or more_infections > max(_MATERIAL * self.infected, _LARGE_INFECTIONS * people)
        )

    def day(self, after_last: float = 0) -> str:
        return spoken(self.scenario.date_of(self.scenario.days - 1 + after_last))


def warnings_of(
    scenario: Scenario, country: Country, outcomes: Outcomes, probes: Probes
) -> list[Caution]:
    """A scenario's warnings, the gravest first. `outcomes` are the nation's, by run."""
    means = {name: float(getattr(outcomes, name).mean()) for name in _Figures._fields[3:]}
    figures = _Figures(scenario, country, probes, **means)
    found = [Caution(*each) for each in baseline_of(scenario).warnings(country)]
    checks = (
        *(_added_to_history, _unfinished, _needs_no_imports, _exit_wave),
        *(_variant_fails, _never_admitted, _reinfection),
    )
    found += [caution for check in checks for caution in check(figures)]
    found += [Caution(*each) for each in response_warnings(scenario, country, outcomes)]
    # A fault in the baseline comes before all that rests on it, and what it always assumes comes last.
    return sorted(found, key=lambda each: each.code.startswith(("assumed", CHANCE_ONLY)))


def as_json(warnings: Sequence[Caution]) -> list[dict[str, str]]:
    """Warnings as a list of {code, text}."""
    return [each._asdict() for each in warnings]


def to_show(warnings: Sequence[Caution]) -> list[str]:
    """The texts for a page or a briefing, whose standing caveat is that on chance alone."""
    return [each.text for each in warnings if each.code != CHANCE_ONLY]


def in_brief(warnings: Sequence[Caution]) -> str:
    """A few words for each of the warnings that differ from one policy to the next."""
    return "; ".join(IN_BRIEF[each.code] for each in warnings if each.code in IN_BRIEF).capitalize()


def _toll(deaths: float, infections: float, more: str = "") -> str:
    if deaths < _FEW_DEATHS:
        return f"about {count(infections, 2)} {more}infections"
    return f"about {count(deaths, 2)} {more}deaths"


def _unfinished(figures: _Figures) -> Iterator[Caution]:
    probes = figures.probes
    dying = probes.deaths_in_a_month > max(_YET_TO_DIE * figures.deaths, _FEW_DEATHS)
    grows = figures.matters(probes.later_deaths, probes.later_infections)
    if not (dying or grows):
        return
    cause = "the epidemic is not over"
    if grows and probes.rises_later:
        when = f"{figures.scenario.date_of(probes.later_peak_day):%B %Y}"
        is_cut_off = probes.later_peak_day >= figures.scenario.days + YEAR - 2
        cause = (
            "a wave is still to come"
            if probes.later_peak > figures.peak
            else "another wave is to come"
        )
        cause += "" if is_cut_off else f", peaking in {when}"
    elif dying:
        cause = "many of those infected have yet to die"
    yield Caution(
        "unfinished",
        f"These totals are partial: on {figures.day()} {cause}. With the last rules held, the next"
        f" year adds {_toll(probes.later_deaths, probes.later_infections)}.",
    )


def _exit_wave(figures: _Figures) -> Iterator[Caution]:
    deaths, infections = figures.probes.exit_deaths, figures.probes.exit_infections
    if figures.matters(deaths, infections):
        yield Caution(
            "exit_wave",
            f"Restrictions still hold on {figures.day()}. Lifting them then would start a wave, with"
            f" {_toll(deaths, infections, 'more ')} within a year.",
        )


def _needs_no_imports(figures: _Figures) -> Iterator[Caution]:
    probes = figures.probes
    deaths = probes.imported_deaths - figures.deaths - probes.later_deaths
    infections = probes.imported_infections - figures.infected - probes.later_infections
    if figures.matters(deaths, infections):
        where = "" if probes.died_out == 1 else " in some runs"
        yield Caution(
            "needs_no_imports",
            f"The epidemic dies out{where}, and stays out only because no case comes from abroad."
            f" With one imported case a day there are"
            f" {_toll(probes.imported_deaths, probes.imported_infections)} by {figures.day(YEAR)}.",
        )


def _added_to_history(figures: _Figures) -> Iterator[Caution]:
    if names := listed([_ADDED[name] for name in figures.scenario.added_to_history]):
        yield Caution(
            "added_to_history",
            f"The past here no longer follows the counts, because you added {names}"
            f" before {spoken(figures.scenario.history_end)}. The fit already holds whatever really"
            " happened, so anything real is counted twice.",
        )


def _variant_fails(figures: _Figures) -> Iterator[Caution]:
    scenario, day = figures.scenario, figures.probes.variant_day
    if scenario.variant is None or scenario.day_of(scenario.variant.start) >= scenario.days:
        return
    weaker = f"The variant spreads only {scenario.variant.transmission:g} times as well, so it"
    if day < 0:
        evades = ", even with the immunity that it evades" if scenario.variant.escape else ""
        yield Caution(
            "variant_fails", f"{weaker} cannot take over{evades}. These figures are without it."
        )
    elif day > scenario.day_of(scenario.variant.start):
        yield Caution(
            "variant_late",
            f"{weaker} takes over only from {spoken(scenario.date_of(day))}, once enough people are"
            " immune to the old strain.",
        )


def _never_admitted(figures: _Figures) -> Iterator[Caution]:
    if figures.deaths < _FEW_DEATHS or figures.country.health is None:
        return
    strain = "so the hospital figures understate the need for care"
    if figures.deaths > _HIGHER * figures.admissions:
        digits = digits_known(figures.scenario)
        most = "Most" if figures.deaths > 2 * figures.admissions else "Many"
        yield Caution(
            "never_admitted",
            f"{most} of those who die are never admitted: there are {count(figures.deaths, digits)} deaths"
            f" and {count(figures.admissions, digits)} admissions, {strain}. Check the risks of each.",
        )
    elif ages := listed(baseline_of(figures.scenario).ages_dying_unadmitted()):
        text = f"At ages {ages} more die than are admitted, {strain}. Check the risks of each."
        yield Caution("never_admitted", text)


def _reinfection(figures: _Figures) -> Iterator[Caution]:
    if figures.scenario.reinfection_severity is not None:
        return
    if figures.deaths >= _FEW_DEATHS and figures.probes.reinfections > _MATERIAL * figures.infected:
        yield Caution(
            "reinfection",
            "A second infection is taken to be as dangerous as the first. For most diseases it is"
            " milder, so later waves' admissions and deaths are likely to be too high. Set a lower"
            " risk on reinfection.",
        )
