"""The headline figures of a run, in words, for every place that shows them."""

from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.numerics.estimate import Estimate, estimate
from model.population.schooling import pupils
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import CURVES, NATION, PeakKind
from service.presentation.capacity import first_day_judged, most_patients, overfilled
from service.presentation.measures import NO_OUTPUT_FIGURES, is_known
from service.presentation.overflow import odds_in_words, overflow_of, strain_of
from service.presentation.peaks import national_days_by_run, national_peak_days, still_rising
from service.presentation.rounding import (
    WORTH_SAYING,
    digits_known,
    how_often,
    money_range,
    range_in_words,
    typical,
)
from service.presentation.run import Run
from service.presentation.words import count, money, short_date


class Headline(NamedTuple):
    """One headline figure in words: what it is, its value, and its range or a remark."""

    title: str
    figure: str
    detail: str


def cost_in_lockdown_days(run: Run) -> Estimate:
    """A run's social cost, as the days of national lockdown that would cost as much."""
    return estimate(run.result.outcomes.social_cost[:, NATION] / (run.lockdown_cost or 1))


def headline_peak(run: Run) -> tuple[str, PeakKind]:
    """The name of the peak that matters to this plan, and which one it is."""
    outcomes = run.result.outcomes
    if run.result.wave_chance()[NATION] >= 0.5:
        same = (outcomes.wave[:, NATION] == outcomes.second_peak[:, NATION]).mean() >= 0.5
        return "Second peak", "second_peak" if same else "wave"
    later = outcomes.second_peak[:, NATION]
    if (later == outcomes.peak[:, NATION]).all() or not later.any() or not run.baseline.has_past:
        one_wave = run.result.wave_chance()[NATION] < WORTH_SAYING
        return "Peak (one wave)" if one_wave else "Highest peak", "peak"
    if run.result.wave_chance()[NATION] >= WORTH_SAYING:
        return "Highest under plan", "second_peak"
    return "No second wave; highest under plan", "second_peak"


def is_still_rising(run: Run) -> bool:
    """Whether the run ends before the peak that matters to this plan."""
    return still_rising(run, headline_peak(run)[1])


def beside_deaths(run: Run) -> str:
    """The gravest warning's figure, in a few words."""
    probes = run.result.probes
    if run.warns("unfinished") and probes.later_deaths >= 1:
        return f"; {count(probes.later_deaths, 2)} more in a year"
    if run.warns("needs_no_imports"):
        return f"; {count(probes.imported_deaths, 2)} with imports"
    if run.warns("exit_wave"):
        return f"; {count(probes.exit_deaths, 2)} more if lifted"
    return ""


def range_of(figure: Estimate, run: Run) -> str:
    """The range that holds 9 runs in 10, or why there is none."""
    if run.scenario.distinct_runs == 1:
        return "one run, so no range"
    if figure.low == figure.high:
        return f"the same in {'every run' if figure.mean == figure.low else 'most runs'}"
    return range_in_words(figure, run.scenario)


def counted(title: str, by_run: Floats, run: Run, unit: str = "", remark: str = "") -> Headline:
    """A mean with its range, and with the median where a few runs drag the mean away from it."""
    figure, digits, median = estimate(by_run), digits_known(run.scenario), typical(by_run)
    detail = range_of(figure, run)
    if median is not None:
        middle = f"the middle run has {count(median, digits)}"
        detail = middle if figure.low == figure.high else f"{detail}; {middle}"
    return Headline(title, count(figure.mean, digits) + unit, detail + remark)


def _strain(run: Run, beds: str, is_rising: bool) -> str:
    found, over = overflow_of(run, beds), overfilled(run, beds)
    if found and over and found.chance > 1 - WORTH_SAYING:
        return f"; overfills {over} health region{'s' * (over > 1)}"
    if found and found.runs_over:
        return f"; {odds_in_words(found)}"
    if is_rising or (found and found.cut_short):
        return "; more to come"
    knows_all = found and found.health_regions == len(run.pack.country.health_region_names)
    return "; within capacity" if knows_all else ""


def _most_beds(title: str, run: Run, beds: str) -> Headline:
    """Where history holds the highest peak, every plan would show the same one."""
    since, mean = first_day_judged(run), run.result.mean[NATION, CURVES.index(beds)]
    shown = counted(title, getattr(run.result.outcomes, f"peak_{beds}")[:, NATION], run)
    in_history = mean.argmax() < since
    at_its_highest = mean[-1] == mean[since:].max()
    if run.scenario.intervals:
        _, most_since, most, last = (each[:, NATION, BEDS.index(beds)] for each in strain_of(run))
        in_history, at_its_highest = (most_since < most).any(), np.median(last - most_since) == 0
    if in_history:
        start = short_date(run.scenario.date_of(since))
        title += " under the plan" if run.scenario.plan else f" from {start}"
        figure = most_patients(run, beds)
        shown = Headline(title, count(figure.mean), range_of(figure, run))
        if run.scenario.intervals:
            shown = counted(title, most_since, run)
    is_rising = run.warns("unfinished") and bool(at_its_highest or run.result.probes.rises_later)
    if is_rising:
        title += " so far"
    if {"in_hospital": "hospital", "in_icu": "icu"}[beds] in run.baseline.unfitted(
        run.pack.country
    ):
        title += " (assumed)"
    return Headline(title, shown.figure, shown.detail + _strain(run, beds, is_rising))


def _peak(run: Run) -> Headline:
    outcomes, (name, kind) = run.result.outcomes, headline_peak(run)
    sizes, has_second = getattr(outcomes, kind)[:, NATION], outcomes.wave[:, NATION] > 0
    remark = ""
    if WORTH_SAYING <= has_second.mean() <= 1 - WORTH_SAYING:
        remark = f"; a second wave {how_often(has_second)}"
    elif name == "Second peak" and (regions := (run.result.wave_chance()[1:] >= 0.5).sum()):
        remark = f"; two waves in {regions} region{'s' * int(regions > 1)}"
    if is_still_rising(run):
        name, remark, highest = "Most ill", "", outcomes.peak[:, NATION]
        if (sizes < highest).mean() >= 0.5:
            name = "Later wave"
            remark = f"; an earlier peak had {count(highest.mean(), 2)}"
        name += " so far; still rising" if run.warns("unfinished") else ""
    return counted(name, sizes[sizes > 0] if sizes.any() else sizes, run, " ill", remark)


def _peak_date(run: Run) -> Headline:
    def on(day: int) -> str:
        return short_date(run.scenario.date_of(day))

    kind, last_day = headline_peak(run)[1], run.scenario.days - 1
    if is_still_rising(run):
        if run.warns("unfinished"):
            return Headline(
                "Date of the peak", "Not yet reached", f"the run ends on {on(last_day)}"
            )
        return Headline("Date of the peak", "None", "there is no wave to peak")
    days = national_peak_days(run, kind)
    if days is None:
        return Headline("Date of that peak", "None", "nobody falls ill")
    detail = f"{on(days.low)} to {on(days.high)}"
    if days.low == days.high:
        detail = range_of(Estimate(0, 0, 0), run)
    if run.scenario.intervals:
        by_run = national_days_by_run(run, kind)
        if np.isinf(by_run).mean() >= WORTH_SAYING:
            detail = f"from {on(days.low)}; still rising at the end {how_often(np.isinf(by_run))}"
        if kind != "wave" and np.isnan(by_run).mean() >= WORTH_SAYING:
            detail += f"; no wave {how_often(np.isnan(by_run))}"
    return Headline("Date of that peak", on(days.day), detail)


def _social_cost(run: Run) -> Headline:
    cost = cost_in_lockdown_days(run)
    per_person = (
        run.result.outcomes.social_cost[:, NATION].mean() / run.pack.country.residents.sum()
    )
    spread = f" ({range_in_words(cost, run.scenario)} days)" if cost.high - cost.low >= 1 else ""
    history = run.pack.country.histories.get(run.scenario.baseline)
    past = ""
    if history and history.held and history.held.restricted.any():
        since = run.scenario.date_of(int(history.held.restricted.argmax()))
        past = f"; includes the past, from {short_date(since)}"
    return Headline(
        "Social contact given up",
        f"{count(cost.mean)} lockdown days' worth",
        f"{count(per_person, 2)} contacts lost per person{spread}{past}",
    )


def spans_adaptation(run: Run) -> bool:
    """Whether output lost depends on how far firms adapt, which the scenario leaves open."""
    economy = run.scenario.economy
    return (
        is_known("economic_cost", run.scenario, run.pack.country)
        and bool(run.result.outcomes.social_cost[:, NATION].any())
        and (economy is None or economy.adaptation is None)
    )


def output_rests_on(run: Run) -> str:
    """What the range of output lost runs over, and what the figure includes, as a phrase."""
    scenario, absence = run.scenario, "includes absence through illness"
    if not run.result.outcomes.social_cost[:, NATION].any():
        return "all from absence through illness"
    if not spans_adaptation(run):
        return absence
    if scenario.distinct_runs == 1:
        return f"midway between adapted and unadapted firms; {absence}"
    ranges = "over the ranges and " if scenario.intervals else ""
    return f"{ranges}from adapted to unadapted firms; {absence}"


def _inferred(run: Run) -> str:
    """A fit does not know what was closed in its past."""
    history = run.pack.country.histories.get(run.scenario.baseline)
    has_any = history and (history.held is None or history.held.restricted.any())
    return "; past closures are inferred" if has_any else ""


def _economy(run: Run) -> Headline:
    if not is_known("economic_cost", run.scenario, run.pack.country):
        return Headline("Output lost", "Unknown", NO_OUTPUT_FIGURES)
    lost = estimate(run.result.outcomes.economic_cost[:, NATION])
    spread = money_range(lost, run.pack) if lost.low < lost.high else range_of(lost, run)
    return Headline(
        "Output lost",
        money(lost.mean, run.pack),
        f"{spread}, {output_rests_on(run)}{_inferred(run)}",
    )


def days_per_pupil(run: Run) -> Estimate:
    """The school days that the average child of school age loses."""
    children = max(pupils(run.pack.country).sum(), 1)
    return estimate(run.result.outcomes.school_days_lost[:, NATION] / children)


def _school(run: Run) -> Headline:
    lost, each = run.result.outcomes.school_days_lost[:, NATION].mean(), days_per_pupil(run)
    if lost == 0:
        return Headline("Pupil-days of school lost", "0", f"schools stay open{_inferred(run)}")
    days = "under 1 day" if each.mean < 1 else f"{count(each.mean)} day{'s' * (each.mean >= 1.5)}"
    spread = f" ({range_in_words(each, run.scenario)})" if each.high - each.low >= 1 else ""
    return Headline(
        "Pupil-days of school lost", count(lost, 2), f"{days} per pupil{spread}{_inferred(run)}"
    )


def headlines(run: Run) -> dict[str, Headline]:
    """The figures that lead Explore and the terminal, by name."""
    outcomes = run.result.outcomes
    last_day = short_date(run.scenario.date_of(run.scenario.days - 1))
    return {
        "deaths": counted(
            f"Deaths by {last_day}", outcomes.deaths[:, NATION], run, remark=beside_deaths(run)
        ),
        "cost": _social_cost(run),
        "peak": _peak(run),
        "peak-date": _peak_date(run),
        "qalys": counted("Healthy years lost (QALYs)", outcomes.qalys_lost[:, NATION], run),
        "admissions": counted("Hospital admissions", outcomes.admissions[:, NATION], run),
        "hospital": _most_beds("Most in hospital", run, "in_hospital"),
        "icu": _most_beds("Most in ICU", run, "in_icu"),
        "economy": _economy(run),
        "school": _school(run),
    }
