"""The top of Explore: the ways in, the question, its answer, and the figures behind that."""

from typing import Any

from dash import html

from components.fields import button
from components.shell import caveat, warning_box
from service.presentation import leading
from service.presentation.caveats import standing_caveat
from service.presentation.local_headlines import headlines_in
from service.presentation.overflow import overflow_notes, overflow_sentence
from service.presentation.places import Place
from service.presentation.run import Run
from service.presentation.warnings import to_show
from service.presentation.words import scenario_in_words

WAYS_IN = {
    "outbreak": "Plan for a new outbreak",
    "counts": "See where we are, from my counts",
    "fitted": "Replay 2020",
    "study": "Reproduce the study",
}
_ABOUT = {
    "outbreak": "Choose a disease, such as pandemic flu, and try measures against it",
    "counts": "Read a file of cases, admissions or deaths, and see the next four weeks",
    "fitted": "COVID-19 in England as it happened, with what-ifs",
    "study": "The published COVID-19 scenarios of Cont, Kotlicki and Xu (2020)",
}
_LEADING = ("deaths", "overflow", "price")
_LESSER = (
    *("peak", "peak-date", "admissions", "hospital", "icu"),
    *("qalys", "cost", "school", "economy"),
)
_ROUGH = "a rough figure; range to follow"


def layout() -> list[Any]:
    """All that stands above the map and the timeline."""
    ways = [
        button(words, "startFrom", "way-in", id=f"way-{name}", value=name, title=_ABOUT[name])
        for name, words in WAYS_IN.items()
    ]
    heading = [html.H2(id="question"), button("Pin to compare", "pin", id="pin")]
    warnings = [
        warning_box("explore"),
        button("Read all", "readWarnings", "link", id="read-warnings", hidden=True),
    ]
    return [
        html.Nav([html.Span("Start here:"), *ways], id="ways-in", **{"aria-label": "Ways in"}),  # type: ignore[arg-type]
        html.Div(heading, className="asked"),
        html.P(id="answer", className="answer"),
        html.Div([_leading_tile(name) for name in _LEADING], id="headlines", className="headlines"),
        html.Div(warnings, id="cautions"),
        html.Div(
            [html.Div([html.P(id="policy", tabIndex=0), caveat("explore")]), _more_figures()],
            className="policy",
        ),
    ]


def _leading_tile(name: str) -> html.Div:
    figure = [html.B(id=f"kpi-{name}-figure"), html.Small(id=f"kpi-{name}-nation")]
    parts: list[Any] = [
        html.H3(id=f"kpi-{name}-title"),
        html.Div(figure),
        html.P(id=f"kpi-{name}-against"),
        html.Span(id=f"kpi-{name}-detail"),
    ]
    if name == "price":
        asking = {"id": "ask-output", "value": "set-economy-output-per-head", "hidden": True}
        parts.append(
            button("Give output per head, to see it in money", "goToField", "link", **asking)
        )
    return html.Div(parts, id=f"kpi-{name}")


def _more_figures() -> html.Details:
    parts = {"title": html.H3, "figure": html.B, "detail": html.Span}
    tiles = [
        html.Div([kind(id=f"kpi-{name}-{part}") for part, kind in parts.items()], id=f"kpi-{name}")
        for name in _LESSER
    ]
    hospitals = html.P([html.B(id="overflow"), " ", html.Span(id="overflow-notes")])
    notes = html.P(id="pack-notes", className="note")
    return html.Details(
        [
            html.Summary("More figures", className="button"),
            html.Div([html.Div(tiles, className="headlines"), hospitals, notes]),
        ],
        id="more-figures",
        className="menu",
    )


def _tiles(run: Run, reference: Run | None, place: Place | None, is_rough: bool) -> dict[str, str]:
    lesser, national = headlines_in(run, place), leading.leading_figures(run) if place else {}
    tiles = {name: lesser[name]._asdict() for name in _LESSER}
    for name, lead in leading.leading_figures(run, reference, place).items():
        beside = f"{run.pack.title}: {national[name].figure}" if place else ""
        tiles[name] = lead._asdict() | {"nation": beside}
    if is_rough:
        tiles = {name: tile | {"detail": _ROUGH} for name, tile in tiles.items()}
        tiles["overflow"] |= {"figure": "To follow", "against": "", "nation": "", "detail": ""}
    return {f"kpi-{name}-{part}": tile[part] for name, tile in tiles.items() for part in tile}


def answer_text(
    run: Run, reference: Run | None, place: Place | None, note: str = "", is_rough: bool = False
) -> dict[str, str]:
    """The words of `layout`, by id. `note` is on the place.

    A rough answer gives no range and no chance, since few futures understate the doubt.
    """
    text = {
        "question": leading.question(run, place),
        "answer": leading.answer(run, reference, place),
        "overflow": overflow_sentence(run),
        "overflow-notes": " ".join(overflow_notes(run)),
    }
    if is_rough:
        dead = leading.lives(run, None, place).figure
        text["answer"] = f"A first look gives roughly {dead} deaths. The full answer is to follow."
        text |= {
            "overflow": "The chance that hospitals overflow is to follow.",
            "overflow-notes": "",
        }
    meaning = leading.reference_in_words(run.scenario)
    return {
        **text,
        **_tiles(run, reference, place, is_rough),
        "policy": scenario_in_words(run.scenario, run.pack),
        "explore-warnings": "\n".join(filter(None, [note, *to_show(run.warnings)])),
        "explore-caveat": f"{meaning} {standing_caveat([run.scenario])}",
    }
