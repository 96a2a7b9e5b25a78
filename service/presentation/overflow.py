"""The chance that hospitals overflow under the plan, and when and where, worked out run by run."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from model.calendar import spoken
from model.numerics.arrays import Flags, Floats
from model.population.country import Country
from model.regional.inputs.capacity import BEDS, Strain, capacity_of, first_day_judged
from model.regional.outputs.result import NATION
from model.scenario import Scenario
from model.scenario.response import Hospitals
from service.presentation.rounding import FEWEST_FOR_A_CHANCE, chance_in_words, how_often
from service.presentation.run import Run

BED_NAMES = {"in_hospital": "all beds", "in_icu": "ICU beds"}
_UNFITTED = {"in_hospital": "hospital", "in_icu": "icu"}
_ASSUMED = {"in_hospital": "a use of beds", "in_icu": "a use of ICU"}
_FEWEST_FOR_QUARTILES = 4
NEARLY_ALL = 0.85
NO_BED = "Deaths for lack of a bed are left out, so the toll could be higher."
_AT_ITS_HIGHEST, _BUSY = 0.98, 0.05  # Of the most patients so far, and of the beds
_TAKES_THE = re.compile(
    r"(North|South)[ -]?(East|West)\b|(North|South|East|West)( of |$)|.*Midlands$"
)


class Overflow(NamedTuple):
    """How hospitals fare over the runs. A run overflows when any health region is over capacity."""

    since: date  # The first day that counts
    runs: int
    runs_over: int
    chance: float  # The share of runs that overflow, unrounded
    # Of the first day over, in the runs that overflow: the quartiles, or the ends of under 4 runs
    early: date | None
    median: date | None
    late: date | None
    first_place: str | None  # Only if it clearly leads
    first_place_share: float | None  # Of the runs that overflow
    first_beds: str | None  # The kind that is over first in most of them
    health_regions: int  # Those with a figure for beds
    chance_only: bool  # Whether the runs leave out doubt about the assumptions
    every_bed_free: bool
    cut_short: bool  # Whether runs that stay within capacity end before their wave does

    @property
    def day(self) -> date | None:
        """The one date that may stand for it. There is none unless nearly every run overflows.

        Otherwise the median is that of the worst runs alone, and comes before any central case's.
        """
        return self.median if self.chance >= NEARLY_ALL else None


def with_article(health_region: str) -> str:
    """A health region's name as a sentence has it: "London", but "the North West"."""
    return f"the {health_region}" if _TAKES_THE.match(health_region) else health_region


def strain_of(run: Run) -> Strain:
    """Each run's patients against beds, as arrays of [run, nation or health region, kind of bed]."""
    return Strain(*run.result.strain.swapaxes(0, 1))


def _leader(first_days: Floats, runs: int) -> tuple[int, float] | None:
    """The column of [run, column] that is clearly first most often, and in what share of runs."""
    is_first = first_days == first_days.min(axis=1, keepdims=True)
    wins = (is_first / is_first.sum(axis=1, keepdims=True)).sum(axis=0)  # A tie is shared.
    second, best = np.sort(np.append(wins, 0))[-2:]
    # A sign test, at two standard errors. A lone run has no chance in it to allow for.
    leads = best == 1 if runs == 1 else best - second >= 2 * np.sqrt(best + second)
    return (int(wins.argmax()), float(best / len(first_days))) if leads else None


def _is_cut_short(run: Run, within: Flags) -> bool:
    if not within.any():
        return False
    strain = strain_of(run)
    last, most = strain.on_last_day[within, NATION], strain.most_since[within, NATION]
    beds = np.nansum(capacity_of(run.scenario, run.pack.country), axis=0)
    rising = (last >= _AT_ITS_HIGHEST * most) & (last > _BUSY * np.where(beds > 0, beds, np.inf))
    return bool(rising.any()) or (run.warns("unfinished") and run.result.probes.rises_later)


def overflow_of(
    run: Run, beds: str | None = None, within: Sequence[int] | None = None
) -> Overflow | None:
    """The chance of overflowing under the plan, or None where no number of beds is known.

    `beds` is in_hospital or in_icu. By default, running out of either counts. `within` lists the
    health regions that count, by position. By default, all do.
    """
    scenario, country = run.scenario, run.pack.country
    kinds = [BEDS.index(beds)] if beds else list(range(len(BEDS)))
    known = ~np.isnan(capacity_of(scenario, country)[:, kinds])
    if within is not None:
        known &= np.isin(np.arange(len(known)), within)[:, None]
    if not known.any():
        return None
    # [run, health region, kind]
    first_days = np.where(known, strain_of(run).first_day_over[:, 1:][..., kinds], np.inf)
    is_over = np.isfinite(first_days.min(axis=(1, 2)))
    over, runs = first_days[is_over], len(first_days)
    dates: list[date | None] = [None] * 3
    place = first_beds = None
    if len(over):
        shares = (0.25, 0.5, 0.75) if len(over) >= _FEWEST_FOR_QUARTILES else (0, 0.5, 1)
        dates = [scenario.date_of(day) for day in np.quantile(over.min(axis=(1, 2)), shares)]
        place = _leader(over.min(axis=2), runs)
        by_kind = over.min(axis=1)
        first_beds = BEDS[kinds[(by_kind == by_kind.min(axis=1, keepdims=True)).sum(0).argmax()]]
    hospitals = scenario.hospitals
    taken = (hospitals.beds_taken, hospitals.icu_taken) if hospitals else (0, 0)
    return Overflow(
        since=scenario.date_of(first_day_judged(scenario)),
        runs=runs,
        runs_over=len(over),
        chance=len(over) / runs,
        early=dates[0],
        median=dates[1],
        late=dates[2],
        first_place=country.health_region_names[place[0]] if place else None,
        first_place_share=place[1] if place else None,
        first_beds=first_beds,
        health_regions=int(known.any(axis=1).sum()),
        chance_only=not scenario.intervals and not run.baseline.is_fitted,
        every_bed_free=any(
            not taken[kind] and not _sets_all(scenario, country, kind) for kind in kinds
        ),
        cut_short=_is_cut_short(run, ~is_over),
    )


def _sets_all(scenario: Scenario, country: Country, kind: int) -> bool:
    """Whether the scenario gives every health region's beds of that kind, which may be the free ones."""
    own, field = scenario.capacity or {}, ("hospital", "icu")[kind]
    return all(
        getattr(own.get(name), field, None) is not None for name in country.health_region_names
    )


def odds_in_words(found: Overflow) -> str:
    """Such as "a 70% chance of overflowing", or "overflows in 3 of 8 runs", for a headline."""
    if found.runs < FEWEST_FOR_A_CHANCE:
        return f"overflows {_counted(found)}"
    return f"{chance_in_words(found.runs_over, found.runs)} chance of overflowing"


def _counted(found: Overflow) -> str:
    if found.runs == 1:
        return "in this one run"
    return how_often(np.arange(found.runs) < found.runs_over)


def _chance(found: Overflow) -> str:
    words = chance_in_words(found.runs_over, found.runs)
    return f"{'an' if words[0] in '8ou' else 'a'} {words} chance"


def between(early: date, late: date) -> str:
    """Such as "between 6 and 28 February 2027", or "on" a date if the two are one."""
    if early == late:
        return f"on {spoken(late)}"
    first = spoken(early)
    if early.year == late.year:
        first = str(early.day) if early.month == late.month else f"{early.day} {early:%B}"
    return f"between {first} and {spoken(late)}"


def _when_and_where(found: Overflow) -> str:
    if found.early is None or found.late is None:
        return ""
    words = f" {between(found.early, found.late)}"
    if found.late == found.since:
        words = f", from the very first day, {spoken(found.since)}"
    elif found.runs_over >= _FEWEST_FOR_QUARTILES:
        words = f", most likely{words}"
    elif found.runs > 1:
        words = f",{words}"
    if found.runs >= FEWEST_FOR_A_CHANCE and found.runs_over < _FEWEST_FOR_QUARTILES:
        return ""  # So few of so many runs say nothing of when.
    if name := found.first_place:
        often = "" if (found.first_place_share or 0) > 0.5 else "most often "
        words += f", {often}first in {with_article(name)}"
    return words


def overflow_sentence(run: Run) -> str:
    """One sentence on the chance that hospitals overflow, and when and where they first do."""
    found = overflow_of(run)
    if found is None:
        return "This pack has no figures for beds: give them to see whether hospitals overflow."
    last_day = run.scenario.date_of(run.scenario.days - 1)
    period = f" by {spoken(last_day)}" if found.cut_short else ""
    if found.runs >= FEWEST_FOR_A_CHANCE:
        opening = f"have {_chance(found)} of overflowing{period}"
    elif found.runs == 1 and not found.runs_over:
        opening = f"stay within capacity{period} {_counted(found)}"
    else:
        opening = f"overflow{period} {_counted(found)}"
    assumed = ""
    if found.first_beds and _UNFITTED[found.first_beds] in run.baseline.unfitted(run.pack.country):
        assumed = f", on {_ASSUMED[found.first_beds]} that is assumed, not counted"
    return f"Hospitals {opening}{_when_and_where(found)}{assumed}."


def _which_beds(run: Run, found: Overflow) -> str:
    each = {beds: overflow_of(run, beds) for beds in BEDS}
    known = [beds for beds in BEDS if each[beds]]
    if len(known) == 1:
        return f"It counts {BED_NAMES[known[0]]} only, as the other figure is unknown."
    if found.first_beds is None:
        return "That is for ICU beds and for all beds."
    other = each[BEDS[1 - BEDS.index(found.first_beds)]]
    assert other is not None
    first, then = ("ICU beds run", "beds as a whole")
    if found.first_beds == "in_hospital":
        first, then = "Beds as a whole run", "ICU beds"
    if found.runs >= FEWEST_FOR_A_CHANCE:
        return f"{first} out first; {then} have {_chance(other)}."
    if found.runs == 1:
        return f"{first} out first; {then} do {'too' if other.runs_over else 'not'}."
    return f"{first} out first; {then} do so {_counted(other)}."


def _any_taken(scenario: Scenario) -> bool:
    hospitals = scenario.hospitals or Hospitals()
    return bool(hospitals.beds_taken or hospitals.icu_taken)


def overflow_notes(run: Run) -> list[str]:
    """What a reader of `overflow_sentence` must know: which beds, which dates, and what is left out."""
    found = overflow_of(run)
    if found is None:
        return []
    notes, regions = [_which_beds(run, found)], len(run.pack.country.health_region_names)
    if found.runs_over >= _FEWEST_FOR_QUARTILES and found.late != found.since:
        notes.append("The dates hold the middle half of the runs that overflow.")
    if found.since > run.scenario.start:
        notes.append(f"It counts from {spoken(found.since)}.")
    elif run.baseline.has_past and (run.scenario.plan_start or date.max) > found.since:
        notes.append("The run ends within the baseline's history, so this is about the past.")
    if found.health_regions < regions:
        notes.append(f"Beds are known for {found.health_regions} of {regions} health regions.")
    if found.cut_short:
        notes.append("The run ends before the wave does, so they may yet overflow later.")
    if found.every_bed_free:
        partly = run.scenario.capacity or _any_taken(run.scenario)
        which = "In some places or kinds of ward, every" if partly else "Every"
        notes.append(f"{which} bed counts as free, though other patients need most of them.")
    if found.runs_over and (run.scenario.hospitals or Hospitals()).overflow_mortality == 1:
        notes.append(NO_BED)
    if found.chance_only:
        alone = "is chance alone" if found.runs > 1 else "takes every assumption as certain"
        notes.append(f"This {alone}: with ranges on the assumptions it is far less sure.")
    return notes


def overflow_in_words(run: Run) -> str:
    """The chance that hospitals overflow under the plan, when and where, and what that rests on."""
    return " ".join([overflow_sentence(run), *overflow_notes(run)])
