"""Named scenarios side by side, and the paired differences between two of them."""

from collections.abc import Sequence
from datetime import date
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from data.packs.pack import Pack
from model.calendar import spoken
from model.errors import InputError
from model.numerics.arrays import Floats
from model.numerics.estimate import Estimate, estimate, estimates
from model.regional.outputs.result import CURVES, NATION
from model.scenario import END_OF_FIRST_LOCKDOWN, Scenario
from model.scenario.presets import ALL_PRESETS, preset_of
from model.scenario.response import Economics, Hospitals, Measures
from model.wording import listed
from service.presentation.capacity import first_day_judged, has_capacity, overfilled
from service.presentation.headlines import cost_in_lockdown_days, headline_peak, headlines
from service.presentation.measures import COSTS, HARMS, MEASURES, last_day_of_interest
from service.presentation.overflow import overflow_of
from service.presentation.pairing import (
    TIE,
    all_know,
    has_ranges,
    share_in_words,
    side_by_side,
    unlike_ranges,
)
from service.presentation.rounding import digits_known, money_range, outward, range_in_words
from service.presentation.run import Run
from service.presentation.table import Table
from service.presentation.warnings import in_brief, to_show
from service.presentation.words import count, money, short_date, span

SNAPSHOT = date(2020, 8, 1)  # The date of the paper's Table 8.
SNAPSHOT_DAYS = (SNAPSHOT - END_OF_FIRST_LOCKDOWN).days
FROM_DIFFERENT_DATES = (
    "The most ill under a plan counts from that plan's own start, and these start on different dates."
    " So a plan can look better only because it starts late."
)
_WARNINGS = "Warnings"
_ASSUMPTIONS = {
    "pack": "their pack",
    "baseline": "their baseline",
    "outbreak": "the outbreak",
    "variant": "a variant",
    "immunity_days": "how long immunity lasts",
    "seasons": "the seasons",
    "days": "how many days they run",
    "age_bands": "their age bands",
    "symptomatic": "the share with symptoms",
    "fatality": "the risk of death",
    "transmission": "the risk per contact",
    "symptomatic_contact": "contacts while ill",
    "life_shortening": "life expectancy",
    "reinfection_severity": "the risk on reinfection",
    "measures": "the measures' strength",
    "capacity": "the number of beds",
    "hospitals": "what they assume of hospitals",
    "economy": "what they assume of the economy",
}
# What a field that is left out stands for
UNSET: dict[str, Any] = {
    "reinfection_severity": 1,
    "measures": Measures(),
    "capacity": {},
    "hospitals": Hospitals(),
    "economy": Economics(),
}
_LEANS = 0.7  # Of the futures in which two options differ, the share that must favour one


class Option(NamedTuple):
    """A run as one of several that are compared, with its name and colour."""

    name: str
    colour: str
    run: Run


def default_name(scenario: Scenario) -> str:
    """The title of the preset that a scenario's policy is, or else "Your policy"."""
    preset = preset_of(scenario)
    return ALL_PRESETS[preset].title if preset else "Your policy"


def dates_of_interest(options: Sequence[Option], whole: bool = False) -> tuple[date, date]:
    """The first and last date that a chart of these options needs to show."""
    runs = [option.run for option in options]
    ends = (run.scenario.date_of(last_day_of_interest(run.result, whole)) for run in runs)
    return min(run.scenario.start for run in runs), max(ends)


def require_same_regions(runs: Sequence[Run]) -> None:
    """Refuse runs whose packs have different regions."""
    if len({run.pack.country.codes for run in runs}) > 1:
        raise InputError("scenarios can be compared only on the same regions", "pack")


def paired(first: Run, second: Run, measure: str) -> Floats:
    """The difference in an outcome between two runs.

    [run, place]: the second less the first, run by run. With one seed, a pair shares its luck.
    """
    require_same_regions([first, second])
    before, after = (
        getattr(run.result.outcomes, MEASURES[measure].field) for run in (first, second)
    )
    # A deterministic scenario has one run, which stands against each of the other's.
    runs = min(len(before), len(after))
    change: Floats = after - before if runs == 1 else after[:runs] - before[:runs]
    return change


def leaning(futures: Floats) -> int:
    """The sign of a difference in most of the futures in which there is one, or 0 if they are split."""
    for sign in -1, 1:
        found = sign * futures >= TIE
        if found.any() and found.sum() >= _LEANS * (abs(futures) >= TIE).sum():
            return sign
    return 0


def difference_in_words(
    change: Estimate, noun: str, futures: Floats | None = None, pack: Pack | None = None
) -> str:
    """A difference as a phrase, such as "11,000 fewer deaths (10,400 to 11,700)".

    Given the difference in each of the `futures`, a range that spans zero says which way most go.
    Given a `pack`, the difference is in its money.
    """

    def signed(value: float) -> str:
        return f"{amount(abs(value))} {'more' if value > 0 else fewer}"

    def amount(value: float) -> str:
        return money(value, pack) if pack else count(value, 3 if futures is None else 2)

    fewer, noun = "less" if pack else "fewer", noun.removeprefix("of ")
    if count(max(abs(change.low), abs(change.high))) == "0":
        return f"no difference in {noun}"
    if change.low <= 0 <= change.high:
        extent = f"{amount(-change.low)} {fewer} to {amount(change.high)} more"
        if futures is not None:
            if min(-change.low, change.high) < TIE:
                extent = f"up to {signed(max(change.low, change.high, key=abs))}"
            if sign := leaning(futures):
                side, share = "more" if sign > 0 else fewer, float((sign * futures >= TIE).mean())
                often = share_in_words(share, len(futures), "futures")
                return f"{side} {noun} in {often} ({extent}; {signed(change.mean)} on average)"
        return f"no clear difference in {noun} ({extent})"
    words = f"{signed(change.mean)} {noun}"
    low, high = sorted([abs(change.low), abs(change.high)])
    if high - low < TIE:
        return words
    is_fine = futures is None and not pack
    return (
        f"{words} ({span(low, high) if is_fine else ' to '.join(map(amount, outward(low, high)))})"
    )


def changes_in_words(first: Run, second: Run, changes: Floats, measure: str) -> list[str]:
    """A phrase for each column of [run, place], which are paired differences in a measure."""
    ranged, (_, _, noun, unit) = has_ranges([first, second]), MEASURES[measure]
    pack = first.pack if unit == "money" else None
    return [
        difference_in_words(change, noun, by_run if ranged else None, pack)
        for change, by_run in zip(estimates(changes), changes.T, strict=True)
    ]


def differences(first: Run, second: Run) -> dict[str, str]:
    """What the second policy brings, by measure, in words. Output is left out where it is unknown."""
    words = {
        name: changes_in_words(first, second, paired(first, second, name)[:, :1], name)[NATION]
        for name in (*HARMS, "economic_cost", "school_days_lost")
        if all_know([first, second], name)
    }
    cost = paired(first, second, "social_cost")[:, NATION] / (first.lockdown_cost or 1)
    futures = cost if has_ranges([first, second]) else None
    social = difference_in_words(estimate(cost), "days' worth of lockdown", futures)
    return words | {"social_cost": social}


def verdict(first: Option, second: Option, measure: str = "deaths") -> str:
    """What the second option does to a harm and to each cost. None is added to another."""
    change = differences(first.run, second.run)
    costs = [change[name] for name in COSTS if name in change and name != measure]
    return (
        f"Against “{first.name}”, “{second.name}” brings {change[measure]}."
        f" In costs, it brings {listed(costs)}."
    )


def differ_in_supply(first: Run, second: Run, part: str) -> bool:
    """Whether just one has that vaccine or stockpile, and their rules differ too."""
    ours, theirs = first.scenario, second.scenario
    only_one = (getattr(ours, part) is None) != (getattr(theirs, part) is None)
    return only_one and (ours.plan, ours.trigger) != (theirs.plan, theirs.trigger)


def unlike(first: Run, second: Run) -> str:
    """A sentence on what else differs between two runs, if more than their policy does."""

    def assumed(run: Run, field: str) -> Any:
        value = getattr(run.scenario, field)
        return UNSET.get(field) if value is None else value

    names = [
        name
        for field, name in _ASSUMPTIONS.items()
        if assumed(first, field) != assumed(second, field)
    ]
    vaccines = [each for run in (first, second) if (each := run.scenario.vaccination)]
    if (
        len({(each.against_infection, each.against_death, each.lasts_days) for each in vaccines})
        > 1
    ):
        names.append("how well the vaccine works")
    for part, name in ("vaccination", "a vaccine"), ("antivirals", "antivirals"):
        if differ_in_supply(first, second, part):
            names.append(f"having {name}")
    if unlike_ranges(first.scenario, second.scenario):
        names.append("their ranges")
    return f" Not all of that is policy: they also differ in {listed(names)}." if names else ""


def chance_of_best(options: Sequence[Option], measure: str) -> list[float]:
    """For each option, the share of paired runs in which it has the least of a national measure.

    Options that tie in a run share it equally, so the shares add up to 1.
    """
    values = side_by_side([option.run for option in options], measure)
    best = values - values.min(axis=0) < TIE
    return list(np.mean(best / best.sum(axis=0), axis=1).tolist())


def least_of(measure: str) -> str:
    """What the best option has, such as "the fewest deaths"."""
    _, _, noun, unit = MEASURES[measure]
    return f"the {'least' if unit == 'money' else 'fewest'} {noun.removeprefix('of ')}"


def is_chance_alone(runs: Sequence[Run]) -> bool:
    """Whether their runs differ by luck only, with no doubt about an assumption or a fit."""
    return not has_ranges(runs) and not any(run.baseline.is_fitted for run in runs)


def regional_differences(first: Run, second: Run, measure: str) -> list[Estimate]:
    """The second run's outcome less the first's in each region, per 100,000 residents."""
    return estimates(paired(first, second, measure)[:, 1:] * 100_000 / first.pack.country.residents)


def named_warnings(options: Sequence[Option]) -> list[str]:
    """Each warning once, under the names of the options that it is about. Each one's gravest leads."""
    about: dict[str, list[str]] = {}
    for texts in zip_longest(*(to_show(option.run.warnings) for option in options)):
        about |= {text: [] for text in texts if text}
    for name, _, run in options:
        for text in to_show(run.warnings):
            about[text].append(f"“{name}”")
    return [
        text if len(names) == len(options) else f"{listed(names)}: {text}"
        for text, names in about.items()
    ]


def _chance_cell(share: float, runs: int, chance_alone: bool) -> str:
    if runs == 1:
        return "Yes" if share == 1 else "Tied" if share else "No"
    words = share_in_words(share, runs, "runs").removesuffix(" of runs").capitalize()
    return f"{words} (chance alone)" if chance_alone else words


def _column(run: Run, snapshot: date) -> dict[str, str]:
    ranged, peak = has_ranges([run]), headline_peak(run)[1]

    def national(name: str) -> Estimate:
        field = MEASURES[name].field
        values = getattr(run.result.outcomes, field)[:, NATION]
        # As in the headline, a peak's height is that of the runs which have one.
        return estimate(values[values > 0] if field == peak and values.any() else values)

    def cell(figure: Estimate, digits: int = digits_known(run.scenario)) -> str:
        mean = count(figure.mean, digits)
        varies = ranged and figure.high - figure.low >= TIE
        return f"{mean} ({range_in_words(figure, run.scenario)})" if varies else mean

    def output() -> str:
        if not all_know([run], "economic_cost"):
            return "No figures"
        lost = national("economic_cost")
        # Even without ranges, runs span how far firms adapt.
        extent = f" ({money_range(lost, run.pack)})" if lost.high - lost.low >= TIE else ""
        return money(lost.mean, run.pack) + extent

    def overflowing() -> str:
        if (found := overflow_of(run)) is None:
            return "–"
        words = _chance_cell(found.chance, found.runs, is_chance_alone([run]))
        return f"So far: {words.lower()}" if found.cut_short else words

    def on_the_day(curve: str) -> str:
        row, day = CURVES.index(curve), run.scenario.day_of(snapshot)
        if not 0 <= day < run.scenario.days:
            return "–"
        low, *_, high = run.result.percentiles[NATION, row, :, day].tolist()
        return cell(Estimate(float(run.result.mean[NATION, row, day]), low, high))

    harms, tiles = {MEASURES[name].title: cell(national(name)) for name in HARMS}, headlines(run)
    for name, tile in ("peak_in_hospital", tiles["hospital"]), ("peak_in_icu", tiles["icu"]):
        # Where the highest peak is in the past, Explore gives the highest since.
        if tile.figure != count(national(name).mean, digits_known(run.scenario)):
            since = short_date(run.scenario.date_of(first_day_judged(run)))
            harms[MEASURES[name].title] += f"; {tile.figure} from {since}"
    return {
        **harms,
        "Chance that hospitals overflow": overflowing(),
        "Health regions with ICU overfull under the plan": str(overfilled(run, "in_icu"))
        if has_capacity(run, "in_icu")
        else "–",
        "Social contact given up, in lockdown days' worth": cell(cost_in_lockdown_days(run), 3),
        MEASURES["social_cost"].title: cell(national("social_cost")),
        MEASURES["economic_cost"].title: output(),
        MEASURES["school_days_lost"].title: cell(national("school_days_lost"), 2),
        f"Ill on {spoken(snapshot)}": on_the_day("ill"),
        "Infectious without symptoms then": on_the_day("carriers"),
        "Deaths by then": on_the_day("total_deaths"),
        _WARNINGS: in_brief(run.warnings) or "–",
    }


def comparison_table(options: Sequence[Option], measure: str = "deaths") -> Table:
    """The main figures with a column for each option, like Table 8 of Cont, Kotlicki and Xu (2020).

    With two or more options, the first row is the chance that each is best on `measure`.
    """
    runs, first = [option.run for option in options], options[0].run.scenario
    snapshot = first.date_of(min(first.day_of(first.decision_date) + SNAPSHOT_DAYS, first.days - 1))
    columns = [_column(run, snapshot) for run in runs]
    rows = [[title, *(each[title] for each in columns)] for title in columns[0]]
    if not any(in_brief(run.warnings) for run in runs):
        rows.pop()
    if len({run.scenario.plan_start for run in runs}) > 1:
        under_plan = MEASURES["second_peak_symptomatic"].title
        [row] = (row for row in rows if row[0] == under_plan)
        for column, run in enumerate(runs, 1):
            start = run.scenario.plan_start or run.scenario.start
            row[column] += f", from {short_date(start)}"
    if len(runs) > 1 and all_know(runs, measure):
        shared, alone = side_by_side(runs, measure).shape[1], is_chance_alone(runs)
        cells = (_chance_cell(share, shared, alone) for share in chance_of_best(options, measure))
        rows.insert(0, [f"Chance of {least_of(measure)}", *cells])
    corner = "Average (and 9 futures in 10)" if has_ranges(runs) else "Average over runs"
    return Table([corner, *(option.name for option in options)], rows)
