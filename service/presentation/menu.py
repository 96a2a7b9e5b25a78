"""A frontier as a menu: a few named options, what each step buys, and where the user's plan stands."""

from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase
from typing import Any, NamedTuple

from model.regional.outputs.result import Outcomes
from model.regional.policy.menu import FEWEST_OPTIONS, choose_options
from model.scenario.presets import policy_of
from model.wording import listed
from service.presentation.costs import COST_HEADINGS, known_costs
from service.presentation.links import LONGEST_NAME, Link, write_link
from service.presentation.measures import MEASURES
from service.presentation.policy_names import policy_name
from service.presentation.standing import HOSPITALS, Standing, change_in_words, headings
from service.presentation.table import Table
from service.presentation.tradeoffs import Point, by_run, points_that_beat, terms_of
from service.presentation.warnings import as_json, to_show

YOURS = "Your plan"
_UNITS = {
    "social_cost": "lockdown days' worth of social contact",
    "economic_cost": "of output",
    "school_days_lost": "school days",
}
_NUMBERS = "no", "one", "two", "three", "four", "five"


class Option(NamedTuple):
    """One policy on the menu."""

    letter: str
    name: str
    standing: Standing
    beats_own: bool


def points_on_menu(own: Outcomes, points: Sequence[Point], harm: str, cost: str) -> list[Point]:
    """The points to offer, cheapest first. If it can be, one of them beats the user's own policy."""
    if not points:
        return []
    outcomes = [point.outcomes for point in points]
    rows = choose_options(
        by_run(outcomes, harm),
        by_run(outcomes, cost),
        **terms_of(outcomes, points, cost),
        wanted=points_that_beat(own, points, harm, cost),
    )
    return [points[row] for row in rows]


class Menu:
    """The options from a frontier's `points`, set against each other and the user's `own` policy.

    `offered` are the standings of `points_on_menu`. With none, it holds the user's policy alone.
    """

    def __init__(
        self,
        own: Standing,
        points: Sequence[Point],
        offered: Sequence[Standing],
        harm: str = "deaths",
        cost: str = "social_cost",
    ) -> None:
        self.own, self.harm, self.cost = own, harm, cost
        beats = points_that_beat(own.score.outcomes, points, harm, cost)
        better = {each.policy.scenario for each, flag in zip(points, beats, strict=True) if flag}
        self._tried, self._better = len(points), len(better)
        self.options = [
            Option(letter, policy_name(each.scenario), each, each.scenario in better)
            for letter, each in zip(ascii_uppercase, offered, strict=False)
        ]
        known = known_costs(own.scenario, own.pack)
        shown = "economic_cost", "social_cost", cost
        self.costs = [name for name in dict.fromkeys(shown) if name in known]
        self.columns = [*dict.fromkeys([harm, "deaths"]), HOSPITALS, *self.costs]

    def sentence(self) -> str:
        """What the choice comes to, from the cheapest option to the safest."""
        if not self.options:
            return "No policy is on show, so there are no options."
        noun, first, last = MEASURES[self.harm].noun, self.options[0], self.options[-1]
        if first is last:
            return (
                f"There is only one option: no policy tried brings clearly fewer {noun} than the"
                " cheapest."
            )
        cost = self.costs[0] if self.cost == "social_cost" else self.cost
        harms, costs = (
            " to ".join(each.standing.amount(name) for each in (first, last))
            for name in (self.harm, cost)
        )
        many = _NUMBERS[len(self.options)]
        opening = f"{many} options stand out"
        if len(self.options) < FEWEST_OPTIONS:
            opening = f"only {many} options clearly differ"
        put_off = [
            option.letter
            for before, option in pairwise(self.options)
            if option.standing.only_defers(before.standing)
        ]
        but = f", but going to {listed(put_off)} only puts deaths off" if put_off else ""
        harm = "deaths fall"
        if self.harm != "deaths":
            title = MEASURES[self.harm].title
            harm = f"the figure for {title if title[1].isupper() else title[0].lower() + title[1:]} falls"
        return (
            f"In this simulation, {opening}: from {first.letter} to {last.letter}, {harm} from"
            f" {harms} and the cost goes from {costs} {_UNITS[cost]}{but}."
        )

    def _against(self, new: Standing, old: Standing) -> str:
        costs = listed([change_in_words(new, old, name) for name in self.costs])
        return f"{change_in_words(new, old, self.harm)}, with {costs}"

    def steps(self) -> list[str]:
        """What each option buys and costs against the one before it. The first has no words."""
        steps = [""] if self.options else []
        for before, option in pairwise(self.options):
            words = f"Step from {before.letter}: {self._against(option.standing, before.standing)}."
            if option.standing.only_defers(before.standing):
                words += " Those deaths are only put off: about as many, or more, follow when its limits end."
            steps.append(words)
        return steps

    @property
    def same_as_own(self) -> Option | None:
        """The option, if any, whose every run is as the user's own policy's."""
        measures = "deaths", "social_cost"
        for option in self.options:
            if all((option.standing.by_run(m) == self.own.by_run(m)).all() for m in measures):
                return option
        return None

    def own_in_words(self) -> str:
        """Where the user's own policy stands, and whether an option beats it."""
        if not self.options:
            return ""
        both = f"both {MEASURES[self.harm].noun} and {COST_HEADINGS[self.cost].lower()}"
        if same := self.same_as_own:
            return f"Your plan is option {same.letter}."
        if better := [each for each in self.options if each.beats_own]:
            best = better[-1].standing
            put_off = " It only puts those deaths off, though." * best.only_defers(self.own)
            return (
                f"Option {better[-1].letter} beats your plan on {both}. It has"
                f" {self._against(best, self.own)}.{put_off}"
            )
        if self._better:
            return (
                f"No option beats your plan on {both}, but {self._better} of the {self._tried}"
                " policies tried would: they are listed under the chart."
            )
        return f"None of the {self._tried} policies tried clearly beats your plan on {both}."

    def warnings(self) -> list[str]:
        """The user's own policy's warnings, but for those whose figures stand in the table."""
        shown = "unfinished", "exit_wave"
        has_figure = self.own.deaths_to_come >= 1
        return to_show([w for w in self.own.warnings if not (has_figure and w.code in shown)])

    def for_the_page(self) -> dict[str, Any]:
        """The table for `assets/options.js`, and the options as pins for Compare."""
        same = self.same_as_own
        rows = [
            each.standing.row(
                each.name,
                self.columns,
                mark=each.letter,
                step=step,
                tag=YOURS if each is same else "Beats your plan" * each.beats_own,
            )
            for each, step in zip(self.options, self.steps(), strict=True)
        ]
        own = [] if same else [self.own.row(YOURS, self.columns, mark="★", policy=None)]
        pins = [
            {"name": _shortened(f"{each.letter}: {each.name}")}
            | {"policy": policy_of(each.standing.scenario)}
            for each in self.options
        ]
        return {
            "header": headings(self.own.scenario, self.columns),
            "rows": rows + own,
            "pins": pins if same else [{"name": YOURS, "policy": None}, *pins],
        }

    def table(self) -> Table:
        """The options and the user's own policy, as plain text."""
        named = [(f"{each.letter}: {each.name}", each.standing) for each in self.options]
        rows = [
            (name, *(_as_text(*standing.cell(column)[:2]) for column in self.columns))
            for name, standing in [*named, (YOURS, self.own)]
        ]
        titles = (_as_text(*each[:2]) for each in headings(self.own.scenario, self.columns))
        return Table(("Option", *titles), rows)

    def as_json(self) -> dict[str, Any]:
        """The menu as `wavebreak frontier --json` prints it."""
        measures = [name for name in self.columns if name != HOSPITALS]
        befores = [None, *self.options]
        return {
            "sentence": self.sentence(),
            "yours": self.own.as_json(measures) | {"words": self.own_in_words()},
            "options": [
                {
                    "letter": each.letter,
                    "name": each.name,
                    "words": each.standing.words,
                    **each.standing.as_json(measures),
                    "step": step or None,
                    "only_defers": bool(before and each.standing.only_defers(before.standing)),
                    "beats_scenario": each.beats_own,
                    "warnings": as_json(each.standing.warnings),
                    "scenario": each.standing.scenario.as_json(),
                    "link": write_link(Link(each.standing.scenario)),
                }
                for before, each, step in zip(befores, self.options, self.steps(), strict=False)
            ],
        }


def _as_text(figure: str, detail: str) -> str:
    return f"{figure} ({detail})" if detail else figure


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1].rpartition(' ')[0]}…"
