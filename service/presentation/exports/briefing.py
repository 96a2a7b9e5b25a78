"""A briefing, as one HTML file that needs nothing else or as a Word file. For a place it is one page."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from model.wording import listed
from service.presentation import advice, palette
from service.presentation.assumptions import assumptions_table
from service.presentation.caveats import caveats_for, standing_caveat
from service.presentation.choice import Choice, options_table
from service.presentation.comparison import Option, comparison_table, named_warnings
from service.presentation.exports.document import (
    OPTION_COLUMNS,
    Block,
    Document,
    Grid,
    Heading,
    Text,
    printable,
)
from service.presentation.exports.findings import findings as findings
from service.presentation.exports.findings import which_is_best
from service.presentation.exports.one_page import fitted
from service.presentation.exports.tables import versions
from service.presentation.links import LONGEST_NAME, Link, Pin, View, write_link
from service.presentation.peaks import peak_days
from service.presentation.rounding import digits_known
from service.presentation.run import Run
from service.presentation.sentences import ranges_in_words
from service.presentation.table import Table
from service.presentation.words import count, scenario_in_words, short_date

_WORST_HIT = 10
# What one page gives room to, in turn
_ALWAYS, _GRAVE, _CHARTS, _OPTIONS, _STEPS, _WARNINGS, _LOCAL = range(7)
_LEFT_OUT = {
    _GRAVE: "further warnings",
    _CHARTS: "the charts",
    _STEPS: "every step",
    _WARNINGS: "further warnings",
    _OPTIONS: "each option in full",
}
_templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _worst_hit(run: Run) -> Table:
    deaths, digits = run.result.outcomes.deaths[:, 1:].mean(axis=0), digits_known(run.scenario)
    rates, waves = deaths * 100_000 / run.pack.country.residents, peak_days(run, "wave")
    worst, has_two = np.argsort(rates)[::-1][:_WORST_HIT], run.result.wave_chance()[1:] >= 0.5
    columns, rows = 4 if has_two[worst].any() else 3, []
    for region in worst:
        wave = waves[region]
        name = f"{run.pack.region_names[region]} ({run.pack.country.codes[region]})"
        when = short_date(run.scenario.date_of(wave.day)) if wave else "Still rising"
        figures = count(rates[region], digits), count(deaths[region], digits)
        rows.append((name, *figures, when if has_two[region] else "None")[:columns])
    return Table(("Region", "Deaths per 100,000", "Deaths", "Second wave peaks")[:columns], rows)


def _assumptions(options: Sequence[Option]) -> Table:
    """The first scenario's, and then wherever another's differ."""
    tables = [assumptions_table(run.scenario, run.pack) for _, _, run in options]
    rows = list(tables[0].rows)
    for option, table in zip(options, tables, strict=True):
        own = [
            f"{name}: {value}"
            for name, value, source in table.rows
            if (name, value, source) not in rows
        ]
        if own:
            rows.append((f"Different in “{option.name}”", ". ".join(own), "Your choice"))
    return Table(tables[0].header, rows)


def _described(options: Sequence[Option], is_local: bool) -> list[Block]:
    """Each option in words. Sentences that all of them open with are given once."""
    told = [scenario_in_words(run.scenario, run.pack).split(". ") for _, _, run in options]
    alike = [len(set(each)) == 1 for each in zip(*(own[:-1] for own in told), strict=False)]
    shared = [*alike, False].index(False) if len(options) > 1 else 0
    scope = f", for all of {options[0].run.pack.title}" if is_local else ""
    blocks: list[Block] = [Heading(("The options" if len(options) > 1 else "The plan") + scope)]
    if shared:
        blocks.append(Text(f"{'. '.join(told[0][:shared])}.", "small", "In all of them."))
    return blocks + [
        Text(". ".join(own[shared:]), "small", f"{option.name}.")
        for option, own in zip(options, told, strict=True)
    ]


def _opening(choice: Choice) -> list[tuple[int, Sequence[Block]]]:
    """The answer and all that qualifies it, in parts that are ranked by their claim to room."""
    from service.presentation.exports.pictures import charts, local_charts  # Slow to import

    sure, steps = advice.how_sure(choice), advice.steps(choice)
    caveat = standing_caveat([run.scenario for run in choice.runs])
    answer: list[Block] = [
        Text(f"{advice.subject(choice)} They are not forecasts. {choice.note}", "subtitle"),
        Text(advice.headline(choice), "lead"),
        *([Text(sure, label="How sure?")] if sure else []),
        Grid(options_table(choice), "options"),
        Text(f"{advice.reading_notes(choice)} {caveat}", "small"),
    ]
    scope = f" ({choice.runs[0].pack.title})" if choice.place else ""
    warnings = [
        Text(each, "warning", f"Warning{scope}.") for each in named_warnings(choice.options)
    ]
    local = [local_charts(choice, choice.place)] if choice.place and choice.local else []
    ranks = [_ALWAYS, _GRAVE, _GRAVE, *[_WARNINGS] * len(warnings)]
    bought: list[list[Block]] = [[Text(each, "bullet")] for each in steps]
    if bought:
        bought[0].insert(0, Heading("What each step buys and costs"))
    return [
        (_ALWAYS, answer),
        *((rank, [each]) for rank, each in zip(ranks, warnings, strict=False)),
        (_CHARTS, [charts(choice)]),
        (_LOCAL, local),
        *((_STEPS, each) for each in bought),
        (_OPTIONS, _described(choice.options, bool(choice.place))),
    ]


def _details(choice: Choice) -> list[Block]:
    from service.presentation.exports.pictures import maps

    options, runs = choice.options, choice.runs
    if len(options) > 1:
        said = advice.how_sure(choice)
        found = [" ".join(s for s in which_is_best(options) if s.removeprefix("But ") not in said)]
    else:
        found = findings(options)[1:]
    limits = caveats_for([run.scenario for run in runs])
    notes = " ".join(dict.fromkeys(note for run in runs for note in run.notes))
    return [
        Heading("In detail"),
        *(Text(each, "bullet") for each in (*found, ranges_in_words(*runs)) if each),
        Grid(comparison_table(options)),
        Heading(f"The worst-hit regions under “{options[0].name}”"),
        Grid(_worst_hit(runs[0])),
        Heading("Where it is worst"),
        maps(choice),
        Heading("Assumptions"),
        Grid(_assumptions(options), "words"),
        Heading("Limits"),
        *(Text(limit.text, "small", f"{limit.title}.") for limit in limits),
        *([Text(notes, "small")] if notes else []),
    ]


def _link(choice: Choice) -> str:
    first, view = choice.runs[0].scenario, View(place=choice.place.code if choice.place else "")
    if len(choice.options) == 1:
        return write_link(Link(first, view))
    pins = tuple(
        Pin(name=name[:LONGEST_NAME], colour=palette.SERIES.index(colour), scenario=run.scenario)
        for name, colour, run in choice.options
    )
    return write_link(Link(first, view, pins), "compare")


def contents(choice: Choice, origin: str) -> Document:
    """All that a briefing says. Its link opens the options on the server at `origin`."""
    pack, parts = choice.runs[0].pack, _opening(choice)
    title = f"Policy briefing: {choice.place.name if choice.place else pack.title}"
    source = f"{versions(pack)}. The model is that of Cont, Kotlicki and Xu (2020)."
    if choice.place:
        blocks, ranks = fitted(title, parts)
        more = [
            *dict.fromkeys(_LEFT_OUT[rank] for rank in sorted(ranks - {_LOCAL})),
            "the model's limits",
        ]
        source = f"The dashboard has {listed(more)}. {source}"
    else:
        blocks = [block for _, part in parts for block in part] + _details(choice)
    blocks.append(Text(source, "small"))
    return Document(title, blocks, "Open this in Wavebreak", origin + _link(choice))


def as_html(document: Document) -> str:
    """A document as one HTML file, with no script."""
    from service.presentation.exports.drawings import as_svg

    template = _templates.get_template("briefing.html")
    return printable(
        template.render(document=document, palette=palette, as_svg=as_svg, columns=OPTION_COLUMNS)
    )


def briefing(options: Sequence[Option], origin: str) -> str:
    """A briefing on the options alone, as HTML. Its link opens them on the server at `origin`."""
    return as_html(contents(Choice(tuple(options)), origin))
