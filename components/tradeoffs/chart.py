"""Every policy as a point, with the frontier through the efficient ones."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from components.theme import Figure, axis, chart_layout, plain
from data.packs.pack import Pack
from model.calendar import spoken
from model.numerics.arrays import Flags
from model.regional.outputs.result import Outcomes, Probes, Score
from model.regional.policy.families import FAMILIES
from model.scenario import Scenario
from model.scenario.presets import policy_of
from model.wording import listed
from service.presentation.costs import (
    COST_HEADINGS,
    COST_TITLES,
    cost_figure,
    cost_phrases,
    known_costs,
)
from service.presentation.measures import MEASURES
from service.presentation.palette import INK, MUTED, SERIES
from service.presentation.rounding import digits_known
from service.presentation.run import daily_lockdown_cost
from service.presentation.standing import last_scored_day
from service.presentation.table import Table
from service.presentation.tradeoffs import (
    Point,
    efficient_points,
    points_that_beat,
    warnings_of_score,
)
from service.presentation.warnings import Caution, in_brief, to_show
from service.presentation.words import count, policy_in_words, span

_SYMBOLS = ("circle", "square", "triangle-up", "diamond")
_COLUMNS = {
    "social_cost": "Contact given up, lockdown days' worth",
    "economic_cost": "Output lost",
    "school_days_lost": "School days lost",
}
_SCALES = (1e9, "billions"), (1e6, "millions")


class Placed(NamedTuple):
    """A policy as the chart shows it: its words, its mean cost and harm, and its warnings."""

    scenario: Scenario
    words: str
    cost: float  # That on the axis. Social cost is in days of lockdown.
    harm: float
    warnings: Sequence[Caution] = ()
    costs: Mapping[str, float] = {}  # Each that is known, the axis's first
    harm_range: str = ""  # Over the futures, if there are ranges


def _as_score(found: Outcomes | Score) -> Score:
    return found if isinstance(found, Score) else Score(found, Probes())


class TradeOffs:
    """The points on show, judged against each other and against the user's own policy."""

    def __init__(
        self,
        scenario: Scenario,
        own: Outcomes | Score,
        points: list[Point],
        pack: Pack,
        harm: str,
        cost: str = "social_cost",
    ) -> None:
        self.points, self.measure = points, MEASURES[harm]
        self._pack, self._day_cost = pack, daily_lockdown_cost(scenario, pack) or 1
        self.cost, self.costs = cost, list(dict.fromkeys([cost, *known_costs(scenario, pack)]))
        self.own = self._place(scenario, own)
        self.placed = [
            self._place(point.policy.scenario, Score(point.outcomes, point.probes))
            for point in points
        ]
        self._best: list[Placed] = []
        self._options: dict[str, Placed] = {}
        self.efficient = self._by_cost(efficient_points(points, harm, cost))
        self.better = self._by_cost(points_that_beat(_as_score(own).outcomes, points, harm, cost))

    def _place(self, scenario: Scenario, found: Outcomes | Score) -> Placed:
        words, score = " ".join(policy_in_words(scenario, self._pack)), _as_score(found)
        outcomes, warnings = score.outcomes, warnings_of_score(scenario, score, self._pack)
        costs = {name: float(getattr(outcomes, name).mean()) for name in self.costs}
        costs["social_cost"] /= self._day_cost
        harm, reach = getattr(outcomes, self.measure.field), ""
        if scenario.intervals:
            reach = f"{span(harm.min(), harm.max())} over the {len(harm)} futures"
        return Placed(scenario, words, costs[self.cost], float(harm.mean()), warnings, costs, reach)

    def mark_best(self, scenario: Scenario, outcomes: Outcomes | Score) -> None:
        """Add the policy that a search found to the chart, as a cross."""
        self._best = [self._place(scenario, outcomes)]

    def mark_options(self, options: Mapping[str, Scenario]) -> None:
        """Mark those of the points that are on the menu, each with its letter."""
        places = {place.scenario: place for place in self.placed}
        self._options = {letter: places[scenario] for letter, scenario in options.items()}

    def title(self) -> str:
        """What the chart shows, and up to when."""
        cost, last_day = COST_HEADINGS[self.cost].lower(), last_scored_day(self.own.scenario)
        among = f"{len(self.points)} policies, to {spoken(last_day)}"
        return f"{self.measure.title} against {cost}: {among}"

    def _by_cost(self, chosen: Flags) -> list[Placed]:
        places = (self.placed[row] for row in np.flatnonzero(chosen))
        return sorted(places, key=lambda place: (place.cost, place.costs["social_cost"]))

    def _harm(self, place: Placed) -> str:
        return count(place.harm, digits_known(place.scenario))

    def _figures(self, place: Placed) -> str:
        costs = listed(cost_phrases(place.costs, self._pack))
        return f"{self._harm(place)} {self.measure.noun}, for {costs}"

    def _cost_axis(self) -> tuple[str, float]:
        """Its title, and the unit in which it is drawn."""
        if self.cost == "social_cost":
            return "Social contact given up, in lockdown days' worth", 1
        most = max(place.cost for place in (self.own, *self.placed))
        size, name = next((each for each in _SCALES if most >= each[0]), (1, ""))
        economy = self._pack.country.economy
        currency = economy.currency if economy and self.cost == "economic_cost" else ""
        unit = plain(f"{currency} {name}".strip())
        return ", ".join(filter(None, [COST_TITLES[self.cost], unit])), size

    def _hover(self, place: Placed) -> str:
        on_axis, *others = map(plain, cost_phrases(place.costs, self._pack))
        lines = [f"<b>{self._harm(place)} {self.measure.noun}</b>", f"for {on_axis}"]
        if place.harm_range:
            lines.append(f"{self.measure.title}: {place.harm_range}")
        lines += [f"Also {listed(others)}", *map(plain, textwrap.wrap(place.words, 55))]
        brief = in_brief(place.warnings)
        return "<br>".join([*lines, f"<i>{brief}</i>"] if brief else lines)

    def _trace(self, name: str, places: list[Placed], live: bool = False, **style: Any) -> Figure:
        _, unit = self._cost_axis()
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "cliponaxis": False,
            "x": [round(place.cost / unit, 1 if unit == 1 else 3) for place in places],
            "y": [round(place.harm) for place in places],
            "hoverinfo": "text" if live else "skip",
            "hovertext": [self._hover(place) for place in places if live],
            "customdata": [policy_of(place.scenario) for place in places if live],
        } | style

    def figure(self) -> Figure:
        """The chart of harm against cost, with the frontier and the user's policy marked."""
        line = {"color": MUTED, "width": 1}
        halo = {"size": 11, "color": "#fdf0c6"}
        star = {
            "symbol": "star",
            "size": 18,
            "color": SERIES[4],
            "line": {"color": INK, "width": 1},
        }
        traces = [
            self._trace("Beats yours on both", self.better, marker=halo),
            self._trace("Efficient frontier", self.efficient, mode="lines", line=line),
        ]
        for (family, title), colour, symbol in zip(
            FAMILIES.items(), SERIES, _SYMBOLS, strict=False
        ):
            members = [
                row for row, point in enumerate(self.points) if point.policy.family == family
            ]
            symbols = [
                symbol if self.points[row].policy.shields else f"{symbol}-open" for row in members
            ]
            marker: Figure = {"color": colour, "size": 6, "symbol": symbols}
            marker["opacity"] = 0.3 if self._options else 0.8
            traces.append(
                self._trace(title, [self.placed[r] for r in members], True, marker=marker)
            )
        if self._options:
            letters = {
                "mode": "markers+text",
                "text": list(self._options),
                "textfont": {"color": "white", "size": 13, "weight": "bold"},
                "marker": {"size": 24, "color": INK},
                "showlegend": False,
            }
            traces.append(self._trace("Options", list(self._options.values()), True, **letters))
        label: Figure = {"mode": "markers+text", "text": ["Your plan"], "showlegend": False}
        label["textposition"] = "top right"
        if any(
            (each.cost, each.harm) == (self.own.cost, self.own.harm)
            for each in self._options.values()
        ):
            star |= {"symbol": "circle-open", "size": 30, "line": {"width": 3}}  # Round its letter
        traces.append(self._trace("Your policy", [self.own], True, marker=star, **label))
        if self._best:
            cross = {
                "symbol": "cross",
                "size": 16,
                "color": "white",
                "line": {"color": INK, "width": 2},
            }
            traces.append(self._trace("Found for your limits", self._best, True, marker=cross))
        layout = chart_layout(
            xaxis=axis(self._cost_axis()[0], tickformat=",~r"),
            yaxis=axis(self.measure.title, tickformat=",~r", rangemode="tozero"),
            hovermode="closest",
            uirevision=f"{self.measure.title} {self._cost_axis()[0]}",
            meta=self.title(),
        )
        return {"data": traces, "layout": layout}

    def table(self, places: list[Placed]) -> Table:
        """A row for each policy, with its harm, its costs and a button that opens it in Explore."""
        rows = [
            (
                f"{place.words} ⚠ {brief}." if (brief := in_brief(place.warnings)) else place.words,
                self._harm(place),
                *self.cost_cells(place),
                {"label": "Open", "action": "openPolicy", "value": policy_of(place.scenario)},
            )
            for place in places
        ]
        costs = (_COLUMNS[name] for name in self.costs)
        return Table(("Policy", self.measure.title, *costs, "In Explore"), rows)

    def cost_cells(self, place: Placed) -> list[str]:
        """A policy's costs for a table, in the order of `costs`."""
        return [cost_figure(name, value, self._pack) for name, value in place.costs.items()]

    def warnings(self) -> list[str]:
        """The warnings on the verdict's two policies. What holds for both is said once."""
        own = to_show(self.own.warnings)
        if not self.better:
            return own
        best = to_show(min(self.better, key=lambda place: place.harm).warnings)
        return [
            *(text if text in best else f"Your policy: {text}" for text in own),
            *(f"The best of those that beat it: {text}" for text in best if text not in own),
        ]

    def verdict(self) -> str:
        """What the user's policy comes to, and how many of those shown beat it on both counts."""
        own = f"Your policy comes to {self._figures(self.own)}."
        if not self.better:
            none = f"{own} None of the {len(self.points)} policies shown clearly beats it on both."
            lower = sum(p.harm < self.own.harm and p.cost < self.own.cost for p in self.placed)
            if lower and self.own.scenario.intervals:
                none += f" On average {lower} would, but the futures differ too much to be sure."
            return none
        beaten = f"Of the {len(self.points)} policies shown, {len(self.better)} beat it on both"
        if self.cost != "social_cost":
            title = COST_TITLES[self.cost].lower()
            beaten += f" {self.measure.noun} and {title}"
            if tied := sum(math.isclose(each.cost, self.own.cost) for each in self.better):
                beaten += f", counting {tied} with the same {title} and a lower social cost"
        best = min(self.better, key=lambda place: place.harm)
        return f"{own} {beaten}. The best of those has {self._figures(best)}."
