"""The options before a reader, each against doing nothing, and the small table that sets them apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model.numerics.arrays import Floats
from model.numerics.estimate import estimate
from model.regional.inputs.capacity import first_day_judged
from model.scenario.reference import doing_nothing
from service.presentation import leading
from service.presentation.comparison import Option, is_chance_alone, unlike
from service.presentation.headlines import beside_deaths
from service.presentation.pairing import TIE, all_know, has_ranges, share_in_words
from service.presentation.palette import MUTED
from service.presentation.places import Place, by_run, lockdown_cost_in
from service.presentation.rounding import WORTH_SAYING, outward, range_in_words
from service.presentation.run import Run
from service.presentation.table import Table
from service.presentation.warnings import in_brief
from service.presentation.words import count, short_date

_MOST_IN_FULL = 4  # Options. With more, the table keeps to what fits on one page.


class Row(NamedTuple):
    """An option, and the run of doing nothing that it is set against, if there is one."""

    option: Option
    reference: Run | None


def capital(words: str) -> str:
    """The words with their first letter raised, and the rest left alone."""
    return words[:1].upper() + words[1:]


def _same_results(first: Run, second: Run) -> bool:
    """Two scenarios may write the same policy in different ways."""
    return first.scenario.days == second.scenario.days and all(
        np.array_equal(getattr(first.result.outcomes, name), getattr(second.result.outcomes, name))
        for name in ("deaths", "infected", "social_cost")
    )


@dataclass(frozen=True, eq=False)
class Choice:
    """Options to choose between, as seen from a place or from the nation."""

    options: tuple[Option, ...]
    references: tuple[Run, ...] = ()  # Each option's run of doing nothing, if those were made
    place: Place | None = None
    note: str = ""  # On the place
    # For a run with ranges, one with each assumption in the middle. Its wave has a typical height.
    central: Mapping[Run, Run] = field(default_factory=dict)
    local: Mapping[Run, Run] = field(default_factory=dict)  # For each, one that follows the place

    @cached_property
    def _own_rows(self) -> list[Row]:
        references = self.references or [None] * len(self.options)
        return [
            Row(option, None if not other or _same_results(option.run, other) else other)
            for option, other in zip(self.options, references, strict=True)
        ]

    @cached_property
    def reference(self) -> Run | None:
        """The run of doing nothing, where the options that do something all have the same one."""
        found = [each for _, each in self._own_rows if each]
        return found[0] if found and all(_same_results(found[0], each) for each in found) else None

    @cached_property
    def nothing(self) -> Option | None:
        """Doing nothing as one more option, unless it is among them already."""
        shared = self.reference
        if shared is None or any(_same_results(each.run, shared) for each in self.options):
            return None
        name, (_, kind, since) = (
            leading.reference_name(shared.scenario),
            doing_nothing(shared.scenario),
        )
        # Without its date, it could be taken for never having locked down.
        return Option(
            capital(name) + f" from {short_date(since)}" * (kind == "lifted"), MUTED, shared
        )

    @cached_property
    def judged_from_different_dates(self) -> bool:
        """Whether hospitals count from different dates, as they do from the start of each plan."""
        scenarios = [row.option.run.scenario for row in self.rows]
        return len({each.date_of(first_day_judged(each)) for each in scenarios}) > 1

    @cached_property
    def rows(self) -> list[Row]:
        """Doing nothing, and then the options from the most deaths to the fewest."""
        rows = [*([Row(self.nothing, None)] if self.nothing else []), *self._own_rows]
        return sorted(
            rows, key=lambda row: (bool(row.reference), -self.values(row.option.run).mean())
        )

    @cached_property
    def unlike_assumptions(self) -> str:
        """A sentence on what the options assume differently, or nothing if only policy differs."""
        first, *others = self.references or [each.run for each in self.options]
        return next(filter(None, (unlike(first, each) for each in others)), "").strip()

    @property
    def runs(self) -> list[Run]:
        """The options' runs."""
        return [each.run for each in self.options]

    @property
    def has_output(self) -> bool:
        """Whether every option's cost can be given in money."""
        return all_know(self.runs, "economic_cost")

    def values(self, run: Run, field: str = "deaths") -> Floats:
        """An outcome that adds up, in each run. Social cost is in days of lockdown."""
        found = by_run(run, field, self.place)
        assert found is not None
        return found / (lockdown_cost_in(run, self.place) or 1) if field == "social_cost" else found

    def change(self, before: Run, after: Run, field: str = "deaths") -> Floats:
        """`after` less `before`, run by run. A lone run stands against each of the other's."""
        ours, theirs = self.values(after, field), self.values(before, field)
        shared = min(len(ours), len(theirs))
        return ours - theirs if shared == 1 else ours[:shared] - theirs[:shared]


def _against(choice: Choice, row: Row, lead: leading.Lead) -> str:
    """Where doing nothing has a row of its own, a cell need not repeat its name and figure."""
    if not choice.reference:
        return lead.against
    words = lead.against.partition(leading.reference_name(row.option.run.scenario))
    short = words[0].strip().removesuffix(" than").removesuffix(" as") if words[1] else ""
    return short + words[2] * words[2].startswith(", as ")


def _deaths(choice: Choice, row: Row) -> list[str]:
    run, lead = row.option.run, leading.lives(row.option.run, row.reference, choice.place)
    found, figure = estimate(choice.values(run)), lead.figure
    if not is_chance_alone([run]) and found.high - found.low >= 1:
        figure += f" ({range_in_words(found, run.scenario)})"
    later = in_brief(run.warnings).partition(";")[0] if choice.place else beside_deaths(run)
    later = later.removeprefix("; ") or in_brief(run.warnings).partition(";")[0]
    return [figure, _against(choice, row, lead), later and f"But {later[0].lower()}{later[1:]}"]


def _hospitals(choice: Choice, row: Row) -> list[str]:
    run = row.option.run
    lead, found = (
        leading.hospitals(run, row.reference, choice.place),
        leading.overflow_in(run, choice.place),
    )
    in_doubt = found and (not found.chance_only or WORTH_SAYING <= found.chance < 1)
    odds = (
        capital(lead.detail.partition(";")[0].removesuffix(" of overflow"))
        if in_doubt or not found
        else ""
    )
    if found and choice.judged_from_different_dates:
        return [lead.figure, f"Counting from {short_date(found.since)}", odds]
    has_room = in_doubt and len(choice.options) <= _MOST_IN_FULL
    when = [part for part in lead.detail.split("; ") if has_room and "most likely" in part]
    return [lead.figure, _against(choice, row, lead), odds, *map(capital, when)]


def _cost(choice: Choice, row: Row) -> list[str]:
    run, lead = row.option.run, leading.cost(row.option.run, row.reference, choice.place)
    days = count(float(choice.values(run, "social_cost").mean()))
    has_more = (
        all_know([run], "economic_cost") and days != "0" and len(choice.options) <= _MOST_IN_FULL
    )
    contact = f"Social contact lost: {days} lockdown days' worth" if has_more else ""
    extent = lead.detail.partition(";")[0] if len(choice.options) == 1 else ""
    figure = lead.figure + f" ({extent})" * (" to " in extent)
    return [figure, _against(choice, row, lead), contact]


def _sureness(choice: Choice, row: Row) -> list[str]:
    run = row.option.run
    if row.reference is None:
        return ["Others are set against this" if len(choice.rows) > 1 else "See the ranges"]
    if run.scenario.distinct_runs == 1 or is_chance_alone([run]):
        return ["Not tested", "One run" if run.scenario.distinct_runs == 1 else "No ranges are on"]
    change = choice.change(row.reference, run)
    if abs(change).max() < TIE:
        return ["The same deaths in every run"]
    saves = change.mean() < 0
    gain, of = -change if saves else change, "futures" if has_ranges([run]) else "runs"
    often = share_in_words(float((gain >= TIE).mean()), len(gain), of)
    side, other = ("fewer", "more") if saves else ("more", "fewer")
    low, high = outward(*estimate(gain)[1:])
    start = f"{count(-low)} {other}" if low < 0 else count(low)
    return [f"{capital(side)} deaths", f"in {often}", f"{start} to {count(high)} {side}"]


def options_table(choice: Choice) -> Table:
    """Lives, hospitals, cost and how sure, with a row for each option.

    A cell's first line is its figure. The next sets that against doing nothing, and with a place
    the last gives the nation's.
    """
    place, rows = choice.place, []
    for row in choice.rows:
        run = row.option.run
        cells = [cell(choice, row) for cell in (_deaths, _hospitals, _cost, _sureness)]
        if place:
            for cell, lead in zip(cells, leading.leading_figures(run).values(), strict=False):
                cell.append(f"{run.pack.title}: {lead.figure.removeprefix('Overflow on ')}")
        rows.append([row.option.name, *("\n".join(filter(None, cell)) for cell in cells)])
    titles = zip(
        *(leading.leading_figures(run, None, place).values() for run in choice.runs), strict=True
    )
    header = [
        each[0].title if len({lead.title for lead in each}) == 1 else general
        for each, general in zip(titles, ("Simulated deaths", "Hospitals", "Cost"), strict=True)
    ]
    corner = "Option"
    if choice.reference:
        corner += f", against {leading.reference_name(choice.reference.scenario)}"
    return Table([corner, *header, "How sure"], rows)
