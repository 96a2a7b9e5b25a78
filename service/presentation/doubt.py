"""How sure a comparison is: which option is best, and what drives the doubt in a difference."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from model.calendar import spoken
from model.numerics.arrays import Floats
from model.regional.outputs.drivers import ENOUGH_RUNS, Drivers, drivers_of, scores_of
from model.regional.outputs.result import NATION
from model.scenario import YEAR
from model.scenario.futures import UNCERTAIN, adaptation_in
from model.wording import listed
from service.presentation.comparison import (
    FROM_DIFFERENT_DATES,
    Option,
    chance_of_best,
    differ_in_supply,
    is_chance_alone,
    least_of,
)
from service.presentation.measures import NO_OUTPUT_FIGURES
from service.presentation.pairing import (
    TIE,
    all_know,
    has_ranges,
    seeds_differ,
    share_in_words,
    side_by_side,
    unlike_ranges,
)
from service.presentation.run import Run
from service.presentation.warnings import Caution
from service.presentation.words import count

_MOSTLY, _BETWEEN_TWO = 0.6, 0.75  # Shares of the variance
_ADAPTATION = "adaptation"
FEW_RUNS = "With so few runs, the figures at the ends of each range can be far out: use 50 or more."
_LEAD_LEFT = 0.5  # A lead that shrinks below this share of itself is mostly owed to what is hidden.
# The runs are carried on for these three figures only, so each stands for the harms that follow it.
_STANDS_FOR = {
    **dict.fromkeys(("deaths", "qalys_lost", "admissions"), "deaths"),
    "infected": "infected",
    **dict.fromkeys(
        ("peak_in_hospital", "peak_in_icu", "peak_symptomatic", "second_peak_symptomatic"), "peak"
    ),
}
_NOUNS = {"deaths": "deaths", "infected": "infections", "peak": "ill at the peak"}


class Doubt(NamedTuple):
    """One run's national outcome, or a second's less a first's, and what makes it vary."""

    values: Floats  # By run
    drivers: Drivers | None  # None with too few runs
    rest: str  # What varies besides the assumptions that have ranges

    @property
    def varies(self) -> bool:
        """Whether the runs disagree at all."""
        return bool(np.ptp(self.values) >= TIE)


@lru_cache(maxsize=32)
def _drivers(values: bytes, **scores: bytes) -> Drivers | None:
    """Remembered, since a page asks again with each change of its chart."""
    return drivers_of(
        np.frombuffer(values), {name: np.frombuffer(each) for name, each in scores.items()}
    )


def doubt_of(runs: Sequence[Run], measure: str) -> Doubt:
    """The doubt in one run's outcome, or in the second of two less the first. They share a seed."""
    *first, last = side_by_side(runs, measure)
    values = last - first[0] if first else last
    scores = scores_of([run.scenario for run in runs], len(values))
    causes = ["chance"] if any(run.scenario.mode == "stochastic" for run in runs) else []
    if any(run.baseline.is_fitted for run in runs):
        causes.append("the fit")
    for run in runs if measure == "economic_cost" else ():
        adapted = [adaptation_in(run.scenario, each) for each in range(len(values))]
        if np.ptp(
            adapted
        ):  # Left out, it would be credited to any range that it happens to follow.
            scores[_ADAPTATION] = ndtri(np.clip(adapted, 0.001, 0.999))
    drivers = _drivers(values.tobytes(), **{name: each.tobytes() for name, each in scores.items()})
    if drivers and _ADAPTATION in scores:
        ranges = [each for each in drivers.assumptions if each.name != _ADAPTATION]
        unexplained, drivers = drivers.rest, Drivers(ranges, 1 - sum(each.share for each in ranges))
        causes = ["how far firms adapt", *(causes if unexplained > drivers.rest / 4 else ())]
    return Doubt(values, drivers, " or ".join(causes) or "what these runs cannot explain")


def causes_in_words(drivers: Drivers, rest: str = "chance") -> str:
    """What most of a doubt is owed to: "mostly R₀", "R₀ and severity" or "no one thing"."""
    shares = [(each.share, UNCERTAIN[each.name].title) for each in drivers.assumptions]
    (most, cause), *others = sorted([*shares, (drivers.rest, rest)], reverse=True)
    if most >= _MOSTLY:
        return f"mostly {cause}"
    if others and most + others[0][0] >= _BETWEEN_TWO:
        return f"{cause} and {others[0][1]}"
    return "no one thing"


def drivers_in_words(doubt: Doubt, what: str) -> str:
    """A sentence on what drives the doubt in `what`, or on why that cannot be said."""
    runs = len(doubt.values)
    if runs > 1 and not doubt.varies:
        return f"{what[0].upper()}{what[1:]} is the same in every run."
    if doubt.drivers is None or runs == 1:
        return (
            f"There are too few runs ({runs}) to say what drives the doubt in {what}."
            " Use 50 or more."
        )
    is_rough = runs < ENOUGH_RUNS and doubt.drivers.assumptions
    rough = f" That is a rough reading, from {runs} runs." if is_rough else ""
    return f"What drives the doubt in {what}: {causes_in_words(doubt.drivers, doubt.rest)}.{rough}"


def _hidden(run: Run, figure: str) -> dict[str, float]:
    """A national figure as shown, and on the terms of each warning about what its last day hides."""
    probes, shown = run.result.probes, float(getattr(run.result.outcomes, figure)[:, NATION].mean())
    if figure == "peak":
        return {"shown": shown, "unfinished": max(shown, probes.later_peak)}
    later, lifted, imported = (
        (probes.later_deaths, probes.exit_deaths, probes.imported_deaths)
        if figure == "deaths"
        else (probes.later_infections, probes.exit_infections, probes.imported_infections)
    )
    return {
        "shown": shown,
        "unfinished": shown + later,
        "exit_wave": shown + later + lifted,
        "needs_no_imports": max(shown + later, imported),
    }


def hollow_lead(options: Sequence[Option], leader: Option, measure: str) -> str:
    """A sentence if `leader` is best only because of what its last day hides, or else nothing."""
    if (figure := _STANDS_FOR.get(measure)) is None:
        return ""
    scenario, ours = leader.run.scenario, _hidden(leader.run, figure)
    last, later = (spoken(scenario.date_of(scenario.days - 1 + more)) for more in (0, YEAR))
    reasons = {
        "unfinished": f"the count stops on {last}, before its wave is over: by {later}",
        "exit_wave": f"its restrictions still hold on {last}: with all lifted then, by {later}",
        "needs_no_imports": f"no case comes from abroad: with one a day, by {later}",
    }
    rivals = [(each.name, _hidden(each.run, figure)) for each in options if each is not leader]
    behind = [(name, theirs) for name, theirs in rivals if theirs["shown"] > ours["shown"]]
    for code, reason in reasons.items():
        if not behind or code not in ours or not leader.run.warns(code):
            continue
        left, name, total = min(
            ((theirs[code] - ours[code]) / (theirs["shown"] - ours["shown"]), name, theirs[code])
            for name, theirs in behind
        )
        if left < _LEAD_LEFT:
            return (
                f"But “{leader.name}” leads {'only' if left <= 0 else 'mostly'} because {reason}"
                f" it has about {count(ours[code], 2)} {_NOUNS[figure]},"
                f" against {count(total, 2)} under “{name}”."
            )
    return ""


def footing(runs: Sequence[Run], measure: str) -> list[Caution]:
    """What a chance of being best rests on, where that is less than a reader would suppose."""
    found, is_one_run = [], side_by_side(runs, measure).shape[1] == 1
    if is_chance_alone(runs):
        rests = "one run" if is_one_run else "runs that differ by chance alone"
        text = f"This ranking rests on {rests}, with every assumption fixed:"
        text += " turn ranges on to see how sure it is."
        found.append(Caution("best_by_chance", text))
    elif is_one_run:
        text = "This ranking rests on one run, so it says nothing of how sure it is."
        found.append(Caution("best_by_chance", text))
    if seeds_differ(runs):
        text = "Their seeds differ, so the runs are not paired, and luck blurs the difference."
        found.append(Caution("not_paired", text))
    if measure == "second_peak_symptomatic" and len({run.scenario.plan_start for run in runs}) > 1:
        found.append(Caution("not_paired", FROM_DIFFERENT_DATES))
    for part, name in ("vaccination", "a vaccine"), ("antivirals", "antivirals"):
        if any(differ_in_supply(*pair, part) for pair in combinations(runs, 2)):
            text = (
                f"Only some of these have {name}, so the ranking is not down to their rules alone."
            )
            found.append(Caution("not_paired", text))
    pairs = combinations([run.scenario for run in runs], 2)
    titles = (UNCERTAIN[name].title for pair in pairs for name in unlike_ranges(*pair))
    if names := listed(list(dict.fromkeys(titles))):
        text = f"Their ranges for {names} differ, so they are not paired on the same futures."
        found.append(Caution("not_paired", text))
    return found


def best_in_words(options: Sequence[Option], measure: str) -> list[str]:
    """Sentences on which of two or more options is most often best, and on what that rests."""
    runs = [option.run for option in options]
    if not all_know(runs, measure):
        return [NO_OUTPUT_FIGURES]
    values, chances = side_by_side(runs, measure), chance_of_best(options, measure)
    shared, least = values.shape[1], least_of(measure)
    top = [at for at, chance in enumerate(chances) if np.isclose(chance, max(chances))]
    names = listed([f"“{options[at].name}”" for at in top])
    always_level = bool((np.ptp(values[top], axis=0) < TIE).all())
    if len(top) == len(options) and always_level:
        return [f"No option is best: all tie for {least} in every run."]
    share = max(chances) * (len(top) if always_level else 1)
    often = share_in_words(share, shared, "futures" if has_ranges(runs) else "runs")
    verb = "has" if len(top) == 1 else "tie for" if always_level else "each have"
    sentences = [f"{names} {verb} {least}{f' in {often}' if shared > 1 else ''}."]
    if len(top) == 1 or always_level:
        sentences += filter(None, [hollow_lead(options, options[top[0]], measure)])
    means = values.mean(axis=1)
    if means[top].min() - means.min() >= TIE:
        sentences.append(f"On average, though, “{options[int(means.argmin())].name}” does best.")
    return [*sentences, *(each.text for each in footing(runs, measure))]


def doubt_in_words(options: Sequence[Option], first: int, second: int, measure: str) -> list[str]:
    """Sentences on which of the options is best, then on what drives the doubt between two of them.

    `first` and `second` are places in `options`. With one option there is nothing to say.
    """
    if len(options) < 2:
        return []
    sentences, pair = best_in_words(options, measure), [options[first].run, options[second].run]
    # Where nothing else varies, or the runs are not paired, those sentences have said so.
    if is_chance_alone(pair) or seeds_differ(pair) or not all_know(pair, measure):
        return sentences
    between = f" between “{options[first].name}” and “{options[second].name}”"
    what = "the difference" + (between if len(options) > 2 else "")
    return [*sentences, drivers_in_words(doubt_of(pair, measure), what)]
