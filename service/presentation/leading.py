"""What every page and briefing leads with: a question, and lives, hospitals and cost in answer.

Each figure is worded here and nowhere else, so that it has one value wherever it appears.
"""

from datetime import date
from typing import NamedTuple

import numpy as np

from data.packs.pack import Pack
from model.calendar import spoken
from model.numerics.arrays import Floats
from model.numerics.estimate import estimate
from model.scenario import Scenario
from model.scenario.baseline_rules import SHIPPED
from model.scenario.futures import in_doubt
from model.scenario.reference import doing_nothing
from model.scenario.response import Hospitals
from model.wording import listed
from service.presentation.comparison import is_chance_alone
from service.presentation.headlines import beside_deaths, counted, range_of
from service.presentation.measures import is_known
from service.presentation.overflow import (
    Overflow,
    between,
    overflow_of,
    with_article,
)
from service.presentation.pairing import TIE, has_ranges
from service.presentation.places import Place, by_run, lockdown_cost_in
from service.presentation.rounding import (
    FEWEST_FOR_A_CHANCE,
    WORTH_SAYING,
    chance_in_words,
    digits_known,
    money_range,
    range_in_words,
)
from service.presentation.run import Run
from service.presentation.words import count, money, short_date

# Each one's name, and the same after "fewer than"
_REFERENCES = {
    "no_measures": ("doing nothing", "if nothing were done"),
    "lifted": ("doing nothing", "if nothing were done"),
    "history": ("2020 as it happened", "in 2020 as it happened"),
    "no_change": ("carrying on as now", "by carrying on as now"),
}
# A total that these warnings are about would otherwise pass for lives saved for good.
_STILL_TO_COME = {
    "unfinished": "with more to come",
    "needs_no_imports": "but only if no case is ever imported",
    "exit_wave": "but only while the measures last",
}
_BEDS = {"in_hospital": "Hospital beds", "in_icu": "Intensive care beds", None: "Beds"}


class Lead(NamedTuple):
    """A leading figure in words, with how it stands against doing nothing."""

    title: str
    figure: str
    detail: str
    against: str = ""


def reference_name(scenario: Scenario) -> str:
    """What the scenario is set against, as a phrase: "doing nothing", or the like on a fit."""
    return _REFERENCES[doing_nothing(scenario).kind][0]


def is_doing_nothing(scenario: Scenario) -> bool:
    """Whether a scenario is its own reference, so that there is nothing to set it against."""
    return doing_nothing(scenario).scenario == scenario


def reference_in_words(scenario: Scenario) -> str:
    """A sentence on what doing nothing means on the scenario's baseline."""
    _, kind, since = doing_nothing(scenario)
    end = scenario.history_end
    return {
        "no_measures": "Doing nothing means no measures, vaccine, antivirals or change in behaviour.",
        "lifted": f"Doing nothing means 2020 as it was up to {spoken(since)}, then no restrictions.",
        "history": "“As it happened” is the model's replay of 2020, not the official count.",
        "no_change": f"Carrying on as now means no change in contacts from {spoken(end)}.",
    }[kind]


def disease_name(run: Run) -> str:
    """The name of a run's disease, with whether its figures were edited."""
    return scenario_disease_name(run.scenario, run.pack)


def scenario_disease_name(scenario: Scenario, pack: Pack) -> str:
    """The name of a scenario's disease, with whether its figures were edited."""
    history = pack.country.histories.get(scenario.baseline)
    premises = history.premises if history else None
    chosen = scenario.outbreak or premises
    if chosen is None or chosen.disease is None:
        return "COVID-19"
    return chosen.disease.pathogen.title + (", with your changes" * bool(chosen.disease.changes))


def question(run: Run, place: Place | None = None) -> str:
    """A heading that names the disease and the place, and says that this is a what-if."""
    scenario, nation, disease = run.scenario, run.pack.title, disease_name(run)
    subject = f"{disease}{',' * (',' in disease)} in {place.in_a_sentence if place else nation}"
    if scenario.outbreak:
        return f"{subject}: what if a new outbreak began in {scenario.start:%B %Y}?"
    plan = f"the plan for {nation}" if place else "the plan"
    if scenario.baseline in SHIPPED:
        return f"{subject}: what if this had been {plan} in 2020?"
    return f"{subject}: what if this is {plan} from {spoken(scenario.decision_date)}?"


def _values(run: Run, field: str, place: Place | None) -> Floats:
    values = by_run(run, field, place)
    assert values is not None  # The leading outcomes all add up over regions.
    return values


def _change(run: Run, reference: Run, field: str, place: Place | None) -> Floats:
    return _values(run, field, place) - _values(reference, field, place)


def _compares(run: Run, reference: Run | None) -> Run | None:
    return None if reference is None or reference.scenario == run.scenario else reference


def _more_or_fewer(run: Run, change: Floats, as_money: bool = False) -> str:
    """Such as "38,000 fewer than", or "about the same as" where the runs do not agree."""
    found = estimate(change)
    if abs(found.mean) < TIE or (found.low < 0 < found.high and not has_ranges([run])):
        return "about the same as"
    size = abs(found.mean)
    amount = money(size, run.pack) if as_money else count(size, digits_known(run.scenario))
    side = "more" if found.mean > 0 else "less" if as_money else "fewer"
    return f"{amount} {side}{' on average' * (found.low < 0 < found.high)} than"


def _against(run: Run, change: Floats, figure: str, as_money: bool = False) -> str:
    words = f"{_more_or_fewer(run, change, as_money)} {reference_name(run.scenario)} ({figure})"
    return words[0].upper() + words[1:]


def _in(place: Place | None) -> str:
    return f" in {place.in_a_sentence}" if place else ""


def _by_the_end(run: Run) -> str:
    return f"by {short_date(run.scenario.date_of(run.scenario.days - 1))}"


def lives(run: Run, reference: Run | None = None, place: Place | None = None) -> Lead:
    """Deaths by the last day, and how many more or fewer that is than in the reference."""
    title = f"Simulated deaths{_in(place)} {_by_the_end(run)}"
    remark = "" if place else beside_deaths(run)
    found = overflow_in(run, place)
    if (
        found
        and found.chance >= 0.5
        and (run.scenario.hospitals or Hospitals()).overflow_mortality == 1
    ):
        remark += "; lack of beds could add more"
    title, figure, detail = counted(title, _values(run, "deaths", place), run, remark=remark)
    # Two figures for the middle leave a reader asking which to quote.
    detail = detail.replace("the middle run has", "an average, as half of runs are under")
    if detail[0].isdigit() and is_chance_alone([run]):
        extent, *rest = detail.split("; ")
        detail = "; ".join([f"{extent} by chance alone, but the true doubt is far wider", *rest])
    elif detail[0].isdigit():
        detail = f"9 runs in 10: {detail}"
    shown = Lead(title, figure, detail)
    if other := _compares(run, reference):
        change = _change(run, other, "deaths", place)
        theirs = f"about {lives(other, None, place).figure}"
        return shown._replace(against=_against(run, change, theirs))
    return shown


def overflow_in(run: Run, place: Place | None = None) -> Overflow | None:
    """How the hospitals that serve a place fare, or those of any health region."""
    return overflow_of(run, within=place.health_regions if place else None)


def hospitals_of(run: Run, place: Place | None) -> str:
    """The hospitals that serve a place, such as "hospitals in the North West"."""
    if place is None:
        return "hospitals"
    names = (run.pack.country.health_region_names[each] for each in place.health_regions)
    return f"hospitals in {listed([with_article(name) for name in names])}"


def _odds(found: Overflow) -> str:
    if found.runs >= FEWEST_FOR_A_CHANCE:
        return f"{chance_in_words(found.runs_over, found.runs)} chance"
    return "in this one run" if found.runs == 1 else f"in {found.runs_over} of {found.runs} runs"


def _when(found: Overflow) -> str:
    assert found.early and found.late
    return f"{'' if found.day else 'if so, '}most likely {between(found.early, found.late)}"


def _verdict(found: Overflow) -> str:
    if found.day:
        return f"Overflow on {short_date(found.day)}"
    if found.chance >= 0.5:
        return "Overflow likely"
    if found.chance >= WORTH_SAYING:
        return "May overflow"
    return "No overflow yet" if found.cut_short else "No overflow"


def hospitals(run: Run, reference: Run | None = None, place: Place | None = None) -> Lead:
    """Whether and when hospitals overflow, and the same for the reference."""
    title, found = hospitals_of(run, place), overflow_in(run, place)
    title = title[0].upper() + title[1:]
    if found is None:
        return Lead(title, "Unknown", "there are no figures for beds")
    parts = [_odds(found) + " of overflow" * (found.runs >= FEWEST_FOR_A_CHANCE)]
    if found.early and found.late and found.chance >= WORTH_SAYING:
        # By chance alone the dates lie days apart, which would pass for precision.
        if (found.early != found.late and not found.chance_only) or not found.day:
            parts.append(_when(found))
        where = found.first_place and not (place and len(place.health_regions) == 1)
        first = f", in {with_article(found.first_place or '')}" if where else ""
        parts.append(f"{_BEDS[found.first_beds].lower()} run out first{first}")
    elif found.cut_short:
        parts.append("the run ends before the wave does")
    if found.every_bed_free:
        parts.append("assumes that every bed is free")
    shown = Lead(title, _verdict(found), "; ".join(parts))
    other = _compares(run, reference)
    if other and (theirs := overflow_in(other, place)):
        verdict, name = _verdict(theirs), reference_name(run.scenario)
        if theirs.day and found.day:
            if days := (found.day - theirs.day).days:
                shift = (
                    f"{abs(days)} day{'s' * (abs(days) > 1)} {'later' if days > 0 else 'sooner'}"
                )
                return shown._replace(against=f"{shift} than {name} ({short_date(theirs.day)})")
            is_late = found.day <= (run.scenario.plan_start or date.min)
            late = ", as the plan starts too late" * is_late
            return shown._replace(against=f"The same day as {name}{late}")
        against = f"{name[0].upper()}{name[1:]}: {verdict[0].lower()}{verdict[1:]}"
        return shown._replace(against=against)
    return shown


def _lockdown_days(run: Run, place: Place | None) -> Floats:
    return _values(run, "social_cost", place) / (lockdown_cost_in(run, place) or 1)


def cost(run: Run, reference: Run | None = None, place: Place | None = None) -> Lead:
    """Output lost, or with no figures for that, contacts given up. Each is set against the reference."""
    other = _compares(run, reference)
    if is_known("economic_cost", run.scenario, run.pack.country):
        lost = estimate(_values(run, "economic_cost", place))
        spread = money_range(lost, run.pack) if lost.low < lost.high else range_of(lost, run)
        if not _values(run, "social_cost", place).any():
            spread += "; all from absence through illness"
        shown = Lead(
            f"Economic output lost{_in(place)} {_by_the_end(run)}",
            money(lost.mean, run.pack),
            spread,
        )
        if other:
            change = _change(run, other, "economic_cost", place)
            return shown._replace(
                against=_against(run, change, cost(other, None, place).figure, True)
            )
        return shown
    days = _lockdown_days(run, place)
    figure = f"{count(float(np.mean(days)))} lockdown days' worth"
    shown = Lead(
        f"Social contact given up{_in(place)}", figure, "a total of all limits, not a length"
    )
    if other:
        theirs = _lockdown_days(other, place)
        return shown._replace(against=_against(run, days - theirs, count(float(np.mean(theirs)))))
    return shown


def leading_figures(
    run: Run, reference: Run | None = None, place: Place | None = None
) -> dict[str, Lead]:
    """Lives, hospitals and cost, by name. `reference` is a run of `doing_nothing`."""
    figures = {"deaths": lives, "overflow": hospitals, "price": cost}
    return {name: figure(run, reference, place) for name, figure in figures.items()}


def _hospitals_clause(run: Run, place: Place | None) -> str:
    found, which = overflow_in(run, place), hospitals_of(run, place)
    if found is None:
        return ""
    if found.day:
        when = f"around {spoken(found.day)}"
        if found.day == found.since:
            when = f"from the start, on {spoken(found.since)}"
        odds = "" if found.chance_only and found.chance == 1 else f" ({_odds(found)})"
        return f"{which} would overflow {when}{odds}"
    if found.chance >= 0.5:
        return f"{which} would probably overflow ({_odds(found)}; {_when(found)})"
    if found.chance >= WORTH_SAYING:
        return f"{which} might overflow ({_odds(found)})"
    if found.cut_short:
        return f"{which} would not yet have overflowed"
    return f"{which} would {'probably ' * (not found.chance_only)}not overflow"


def _deaths_clause(run: Run, reference: Run | None, place: Place | None) -> str:
    dead, deaths = lives(run, None, place).figure, estimate(_values(run, "deaths", place))
    words = (
        f"{'almost nobody' if dead in ('0', '1') else f'about {dead} people'}{_in(place)} would die"
    )
    if in_doubt(run.scenario) and deaths.high - deaths.low >= 1:
        words += f" ({range_in_words(deaths, run.scenario)})"
    if run.warns("unfinished"):
        words += f" by {spoken(run.scenario.date_of(run.scenario.days - 1))}"
    if reference:
        change = _more_or_fewer(run, _change(run, reference, "deaths", place))
        words += f", {change} {_REFERENCES[doing_nothing(run.scenario).kind][1]}"
    more = [words for code, words in _STILL_TO_COME.items() if run.warns(code)]
    return f"{words}, {more[0]}" if more else words


def answer(run: Run, reference: Run | None = None, place: Place | None = None) -> str:
    """One sentence that a minister could repeat: deaths, hospitals and cost."""
    opening = "In this simulation"
    if is_doing_nothing(run.scenario):
        opening += f" of {reference_name(run.scenario)}"
    clauses = [_deaths_clause(run, _compares(run, reference), place), _hospitals_clause(run, place)]
    if is_known("economic_cost", run.scenario, run.pack.country):
        whose = f" of {place.in_a_sentence}" if place else ""
        clauses.append(f"the economy{whose} would lose about {cost(run, None, place).figure}")
    *first, last = filter(None, clauses)
    return f"{opening}, {'; '.join([*first, f'and {last}' if first else last])}."
