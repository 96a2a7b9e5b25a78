"""Figures and policies in an official's words, rounded to what the model can know."""

import math
from datetime import date
from functools import lru_cache

from data.packs.pack import Pack
from model.age_bands import AGE_BANDS, band_names
from model.calendar import spoken
from model.regional.inputs.baselines import KINDS, baseline_of
from model.scenario import STUDY_REPORTING, Phase, Scenario, Trigger
from model.scenario.baseline_rules import kind_of
from model.scenario.levers.phrasing import Footing
from model.wording import listed, percent

BASELINES = {name: kind.title for name, kind in KINDS.items()}
_SCOPES = {
    "national": "The whole country",
    "region": "A region",
    "health_region": "A health region",
}


def significant(value: float, digits: int = 3) -> float:
    """A number rounded to that many significant figures."""
    return round(value, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0.0


def count(value: float, digits: int = 3) -> str:
    """A number to three figures, as 164,000 for 164,197 and 3.72 million for 3,718,400."""
    if 0 <= value < 10**digits - 1:  # Most of a map's thousands of figures.
        return f"{abs(value):,.0f}"
    rounded = significant(value, digits)
    for size, name in (1e9, "billion"), (1e6, "million"):
        if abs(rounded) >= size:
            return f"{rounded / size:,g} {name}"
    return f"{rounded:z,.0f}"


def money(value: float, pack: Pack, digits: int = 2) -> str:
    """A sum in the pack's currency, such as £31 billion. A pack that names none gives a bare number."""
    currency = pack.country.economy.currency if pack.country.economy else ""
    gap = " " if currency[-1:].isalpha() else ""
    return f"{'-' if round(value) < 0 else ''}{currency}{gap}{count(abs(value), digits)}"


def span(low: float, high: float) -> str:
    """A range in words. Its ends are rounded outward, so that a narrow one never looks like none."""
    if high < 999 and low >= 0:
        return f"{math.floor(low)} to {math.ceil(high)}"
    step = max(10 ** (math.floor(math.log10(max(abs(low), abs(high), 1))) - 2), 1)
    ends = count(math.floor(low / step) * step), count(math.ceil(high / step) * step)
    return " to ".join(ends)


@lru_cache(maxsize=4096)
def short_date(when: date) -> str:
    """A date for a table or a tile, such as 4 Jul 2020."""
    return f"{when.day} {when:%b %Y}"


def footing_of(scenario: Scenario) -> Footing:
    """What the levers' words need to know of a scenario."""
    if scenario.outbreak is None:
        return Footing(kind_of(scenario.baseline))
    leaves = scenario.outbreak.lockdown
    if ends := scenario.intervals.get(
        "lockdown"
    ):  # A range replaces the figure, so use its middle.
        odds = math.sqrt(math.prod(end / (1 - end) for end in ends))
        leaves = odds / (1 + odds)
    return Footing("outbreak", leaves)


def lever_in_words(phase: Phase, scenario: Scenario | None = None) -> str:
    """What a phase's levers do, as a clause that suits the scenario's baseline, or else 2020."""
    footing = footing_of(scenario) if scenario else Footing("fitted")
    rule, *extras = (
        words for lever, value in phase.levers for words in lever.words_on(value, footing)
    )
    joint = ", but with" if phase.distancing == 1 else ", with"
    return rule + (f"{joint} {listed(extras)}" if extras else "")


def phase_in_words(phase: Phase, pack: Pack, scenario: Scenario | None = None) -> str:
    """A sentence on when and where a phase of that scenario starts, and what it does."""
    country = pack.country
    names = dict(
        zip(country.parents + country.codes, pack.parent_names + pack.region_names, strict=True)
    )
    places = [names.get(code, code) for code in phase.regions or ()]
    if len(places) > 4:
        places[3:] = [f"{len(places) - 3} other areas"]
    where = f" in {listed(places)}" if places else ""
    when = f"From {spoken(phase.start)}" + (f" until {spoken(phase.until)}" if phase.until else "")
    ramp = f" It comes in over {phase.ramp_days} days." if (phase.ramp_days or 0) > 1 else ""
    return f"{when}{where}, {lever_in_words(phase, scenario)}.{ramp}"


def trigger_in_words(trigger: Trigger) -> str:
    """A sentence on when a trigger tightens and eases."""
    signal = (
        "ICU patients per million"
        if trigger.signal == "icu"
        else "reported cases per 100,000 a day"
    )
    tighten, ease = (
        ("goes up a tier", "down") if trigger.action == "tiers" else ("locks down", "reopens")
    )
    return (
        f"{_SCOPES[trigger.scope]} {tighten} above {trigger.on:g} {signal}, for at least"
        f" {trigger.min_days} days, and {ease} below {trigger.off:g}."
    )


def unplanned(scenario: Scenario) -> str:
    """What happens where no phase applies."""
    return baseline_of(scenario).unplanned


def policy_in_words(scenario: Scenario, pack: Pack) -> list[str]:
    """A sentence for each phase, the trigger and any change in testing."""
    phases = sorted(scenario.plan, key=lambda phase: phase.start)
    sentences = [phase_in_words(phase, pack, scenario) for phase in phases]
    if phases and baseline_of(scenario).ends_in_lockdown and phases[0].start > scenario.history_end:
        sentences.insert(1, "The national lockdown lasts until then.")
    named = [name for phase in phases for name in phase.regions or ()]
    if (
        phases
        and all(phase.regions for phase in phases)
        and not pack.country.select(named, "plan").all()
    ):
        sentences.append(f"Everywhere else, {unplanned(scenario)}.")
    if phases and all(phase.until for phase in phases):
        sentences.append(f"After that, {unplanned(scenario)}.")
    if phases and scenario.day_of(phases[0].start) >= scenario.days:
        sentences.append("The run ends before this plan starts.")
    if scenario.trigger:
        sentences.append(trigger_in_words(scenario.trigger))
    if phases and scenario.reporting != STUDY_REPORTING:
        sentences.append(f"Testing finds {percent(scenario.reporting)} of people with symptoms.")
    return sentences or [f"{(rule := unplanned(scenario))[0].upper()}{rule[1:]}."]


def _opening(scenario: Scenario, pack: Pack) -> list[str]:
    names = dict(zip(pack.country.codes, pack.region_names, strict=True))
    return baseline_of(scenario).opening(pack.country, names)


def setting_in_words(scenario: Scenario, pack: Pack) -> list[str]:
    """A sentence for a new outbreak, and one for each thing that changes it over time."""
    sentences = _opening(scenario, pack)
    if vaccine := scenario.vaccination:
        ages = dict(zip(AGE_BANDS[4], band_names(AGE_BANDS[4]), strict=True))
        sentences.append(
            f"From {spoken(vaccine.start)}, {count(vaccine.doses_per_day)} doses a day go to ages"
            f" {', then '.join(ages[age] for age in vaccine.order)}."
        )
    if drugs := scenario.antivirals:
        whom = f"cases aged {drugs.from_age} and over" if drugs.from_age else "cases"
        sentences.append(
            f"From {spoken(drugs.start)}, {count(drugs.courses)} courses of antivirals treat"
            f" {percent(drugs.reach)} of {whom}."
        )
    if variant := scenario.variant:
        sentences.append(
            f"From {spoken(variant.start)}, a variant that spreads {variant.transmission:g}"
            f" times as well {'takes over' if variant.transmission >= 1 else 'competes with it'}."
        )
    if scenario.immunity_days:
        sentences.append(f"Immunity lasts {count(scenario.immunity_days)} days on average.")
    if seasons := scenario.seasons:
        sentences.append(f"It spreads best in {date(2000, seasons.peak_month, 1):%B}.")
    if scenario.hospitals and scenario.hospitals.overflow_mortality > 1:
        risk = scenario.hospitals.overflow_mortality
        sentences.append(f"Patients with no bed are {risk:g} times as likely to die.")
    return sentences


def scoring_in_words(scenario: Scenario) -> str:
    """The period and the imports on which policies are ranked."""
    scored = scenario.as_scored()
    added = baseline_of(scored).imports > baseline_of(scenario).imports
    imports = ", and with one imported case a day" if added else ""
    return (
        f"Harms and costs count from {spoken(scored.start)} to"
        f" {spoken(scored.date_of(scored.days - 1))}: the period shown and the year after it, with each"
        f" policy's last rules held{imports}."
    )


def scenario_in_words(scenario: Scenario, pack: Pack) -> str:
    """A scenario in a few sentences: how it starts, its policy, and what changes over time."""
    setting = setting_in_words(scenario, pack)
    opening = len(_opening(scenario, pack))
    return " ".join([*setting[:opening], *policy_in_words(scenario, pack), *setting[opening:]])
