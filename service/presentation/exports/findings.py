"""The sentences that open a briefing, which a workbook has too."""

from collections.abc import Sequence

from model.calendar import spoken
from model.regional.inputs.capacity import BEDS
from model.regional.outputs.result import NATION
from model.wording import listed
from service.presentation.capacity import first_day_judged, most_patients, over_capacity
from service.presentation.comparison import (
    Option,
    chance_of_best,
    differences,
    least_of,
    unlike,
    verdict,
)
from service.presentation.doubt import doubt_in_words
from service.presentation.headlines import headline_peak, headlines, is_still_rising
from service.presentation.overflow import overflow_notes, overflow_of, overflow_sentence
from service.presentation.pairing import has_ranges, share_in_words, side_by_side
from service.presentation.peaks import national_peak_days
from service.presentation.rounding import WORTH_SAYING, how_often, range_in_words
from service.presentation.run import Run
from service.presentation.sentences import (
    antivirals_in_words,
    cost_notes,
    costs_in_words,
    deaths_in_words,
)
from service.presentation.table import Table

_MOST_TOLD_IN_FULL = 2


def _waves(run: Run, so_far: str) -> str:
    shown, (name, kind) = headlines(run), headline_peak(run)
    when, size = shown["peak-date"].figure, shown["peak"].figure
    if national_peak_days(run, kind) is None:
        if is_still_rising(run) and run.warns("unfinished"):
            return f"A wave is still rising on the last day, with {size} at once."
        return f"There is no wave{so_far}, with at most {size} at once."
    if run.scenario.intervals:
        when, size = f"about {when} ({shown['peak-date'].detail})", f"about {size}"
    has_second = run.result.outcomes.wave[:, NATION] > 0
    in_doubt = WORTH_SAYING <= has_second.mean() <= 1 - WORTH_SAYING
    if name == "Second peak":
        opening = (
            f"There is a second wave {how_often(has_second)}. It" if in_doubt else "A second wave"
        )
        nation = f"{opening} peaks on {when}, with {size} at once."
    else:
        waves = f"There is {'one' if kind == 'peak' else 'no second'} wave nationally{so_far}."
        if in_doubt:
            waves = f"There is a second wave {how_often(has_second)}{so_far}."
        worst = "The plan's worst day is"
        if kind == "peak":
            worst = "The worst day is" if in_doubt else "It peaks on"
        nation = f"{waves} {worst} {when}, with {size} at once."
    regions = (run.result.wave_chance()[1:] >= 0.5).sum()
    twice = f" There are two waves in {regions} of the {len(run.pack.shapes)} regions."
    return nation + (twice if regions else "")


def _beds(run: Run, so_far: str) -> str:
    shown = headlines(run)

    def most(beds: str) -> str:
        figure = most_patients(run, beds)
        spread = f" ({range_in_words(figure, run.scenario)})" if run.scenario.intervals else ""
        return shown[{"in_hospital": "hospital", "in_icu": "icu"}[beds]].figure + spread

    since, (beds, icu) = run.scenario.date_of(first_day_judged(run)), map(most, BEDS)
    words = f"From {spoken(since)}, about {beds} are in hospital at the worst{so_far}, and {icu} in ICU."
    found, regions = overflow_of(run, "in_icu"), len(run.pack.country.health_region_names)
    if strained := over_capacity(run, "in_icu"):
        where = "every health region" if len(strained) == regions > 1 else listed(strained)
        often = ", in at least half of the runs" if run.scenario.distinct_runs > 1 else ""
        words += f" ICU goes over capacity in {where}{often}."
    elif found and not found.runs_over and found.health_regions == regions:
        words += f" ICU stays within capacity in every health region{so_far}."
    return words


def which_is_best(options: Sequence[Option], measure: str = "deaths") -> list[str]:
    """Sentences on which of several options is best, and what drives the doubt between the top two."""
    if len(options) < 2:
        return []
    runs = [option.run for option in options]
    chances, values = chance_of_best(options, measure), side_by_side(runs, measure)
    leader, second, *_ = sorted(range(len(runs)), key=lambda at: (-chances[at], values[at].mean()))
    sentences = doubt_in_words(options, second, leader, measure)
    of = "futures" if has_ranges(runs) else "runs"
    rivals = [
        f"“{option.name}” in {share_in_words(chance, values.shape[1], of)}"
        for option, chance in zip(options, chances, strict=True)
        if 0 < chance < chances[leader]
    ]
    if rivals:
        sentences.append(f"Others have {least_of(measure)} less often: {listed(rivals)}.")
    return sentences


def differences_in_words(options: Sequence[Option], measure: str = "deaths") -> list[str]:
    """What each later option does to a measure and to the costs, against the first."""
    first, *others = options
    return [verdict(first, other, measure) + unlike(first.run, other.run) for other in others]


def _against_the_first(options: Sequence[Option]) -> list[str]:
    """With many options only deaths are told, as the briefing's table has every cost."""
    first, *others = options
    if len(others) <= _MOST_TOLD_IN_FULL:
        return differences_in_words(options)
    each = (
        f"“{name}” brings {differences(first.run, run)['deaths']}.{unlike(first.run, run)}"
        for name, _, run in others
    )
    return [f"Against “{first.name}”, {' '.join(each)}"]


def findings(options: Sequence[Option]) -> list[str]:
    """What a briefing says first: of the first option, and of each other against it.

    The first item can stand alone, with the toll and its range, the hospitals and the costs.
    """
    name, _, run = options[0]
    notes = " ".join(overflow_notes(run))
    so_far = " by the last day" if run.warns("unfinished") else ""
    sentences = [
        f"Under “{name}”, {deaths_in_words(run)}. {overflow_sentence(run)} {costs_in_words(run)}",
        _waves(run, so_far),
        _beds(run, so_far),
        f"On the chance of overflowing: {notes}" if notes else "",
        antivirals_in_words(run),
        cost_notes(run),
        *_against_the_first(options),
        " ".join(which_is_best(options)),
    ]
    return list(filter(None, sentences))


def findings_table(options: Sequence[Option]) -> Table:
    """The findings, with a row for each paragraph."""
    return Table(("finding",), [(each,) for each in findings(options)])
