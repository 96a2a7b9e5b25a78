"""How an upload was read: its totals, a chart, its faults, and the choices that can be corrected."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from dash import html

from components.channels import Reply, Request, channel
from components.curves import Curves
from components.fields import button
from components.theme import Figure, graph, titled
from model.errors import InputError
from model.refit.period import complete_days, daily_totals, natural_dates
from service.analysis.own_data import reading_of
from service.core import Service
from service.execution.jobs import Ticket
from service.http.web import owner
from service.presentation.palette import SERIES
from service.presentation.refits import MEASURE_NAMES
from service.presentation.table import Table
from service.presentation.words import short_date
from service.stores.storage import unless_deleted

if TYPE_CHECKING:
    from data.reading import Question, Reading


def card() -> html.Div:
    """The card for an open upload: its totals, chart, warnings and corrections."""
    heading = [
        html.H2(id="file-name", className="grow"),
        html.Span(id="file-privacy", className="note"),
        button("Share", "shareUpload", id="share-upload", hidden=True),
    ]
    found = [
        html.Div(id="file-measures", className="scroll answer", tabIndex=0),
        html.Div(graph("file-chart"), className="stack short"),
    ]
    corrections = [
        html.Div(id="file-choices", className="scroll words answer", tabIndex=0),
        button("Undo my corrections", "resetAnswers", "link"),
    ]
    parts = [
        html.Div(heading, className="row"),
        html.P(id="file-problem", className="alert"),
        html.Div(id="file-questions", className="alert words"),
        html.Div(found, id="file-found", className="stack"),
        html.Div(id="file-warnings", className="words list scroll answer", tabIndex=0),
        html.Details([html.Summary("Correct how it was read"), *corrections], id="corrections"),
    ]
    return channel("counts", html.Section(parts, className="card"))


def _choices(header: Sequence[str], questions: Sequence["Question"], editable: bool) -> Table:
    def control(question: "Question") -> Any:
        if not editable:
            return question.options.get(question.chosen or "", "Its owner has not said")
        choice = {"choose": "answer", "key": question.key, "value": question.chosen}
        return choice | {"label": question.text, "options": list(question.options.items())}

    return Table(header, [(each.text, control(each)) for each in questions])


def _title(measure: str) -> str:
    return MEASURE_NAMES.get(measure, measure.replace("_", " ").capitalize())


def _measures(reading: "Reading") -> Table:
    rows = [
        (
            _title(name),
            "–" if name.startswith("in_") else f"{figures['total']:,.0f}",
            f"{figures['peak']:,.0f}",
            *(short_date(date.fromisoformat(figures[end])) for end in ("first_date", "last_date")),
        )
        for name, figures in reading.summary()["measures"].items()
    ]
    return Table(("Measure", "Total", "Highest day", "From", "To"), rows)


def _chart(reading: "Reading") -> Figure:
    totals = {name: daily_totals(counts) for name, counts in reading.measures.items()}
    highest = max(np.nanmax(each, initial=0) for each in totals.values())
    curves = Curves(float(highest), log=len(totals) > 1, decades=5)
    ends = []
    for (name, counts), colour in zip(reading.measures.items(), SERIES, strict=False):
        curves.start = counts.first
        is_short = np.arange(len(totals[name])) >= complete_days(name, counts)
        curves.dots(_title(name), np.where(is_short, np.nan, totals[name]), colour)
        if np.isfinite(tail := np.where(is_short, totals[name], np.nan)).any():
            curves.dots(f"{_title(name)}, incomplete", tail, colour)
            curves.traces[-1]["marker"] |= {"symbol": "circle-open", "size": 6}
        ends.append(counts.first.toordinal() + len(totals[name]))
    curves.start = min(counts.first for counts in reading.measures.values())
    figure = curves.figure("Each day, in all areas", max(ends) - curves.start.toordinal())
    span = f"{short_date(curves.start)} to {short_date(date.fromordinal(max(ends) - 1))}"
    return titled(figure, f"Your counts run from {span}", source="Your file, as it was read")


def _incomplete(reading: "Reading") -> Iterator[str]:
    for name, counts in reading.measures.items():
        days = complete_days(name, counts)
        if np.isfinite(daily_totals(counts)[days:]).any():
            yield (
                f"{_title(name)} from {short_date(counts.first + timedelta(days))} look incomplete."
                " They are drawn hollow, and a fit leaves them out."
            )


def answer(service: Service, question: Request, _ticket: Ticket) -> Reply:
    """How an upload was read, or the questions that must be answered before it can be."""
    upload, file, own = service.uploads.visible(owner(), str(question["upload"]))
    privacy = (
        "Anyone with this page's link can see it." if upload.shared else "Private to this browser."
    )
    text = {"file-name": upload.name, "file-privacy": privacy, "file-problem": ""}
    data: dict[str, Any] = {"own": own, "shared": upload.shared}
    try:
        with unless_deleted("file"):
            reading = reading_of(upload, file, service.packs.named(question["pack"]))
    except InputError as error:  # A correction can do this, and can be undone.
        return Reply(text | {"file-problem": str(error)}, data=data, partial=True)
    warnings = [*reading.warnings, *_incomplete(reading)]
    tables = {
        "file-questions": _choices(
            ("To read this file, we need to know", "Answer"), reading.questions, own
        ),
        "file-choices": _choices(("Question", "Taken as"), reading.choices, own),
        "file-warnings": Table(("Worth knowing",), [(each,) for each in warnings]),
    }
    data |= {"asking": bool(reading.questions), "warned": bool(warnings)}
    if reading.questions or not reading.measures:
        return Reply(text, tables, data=data, partial=True)
    try:
        data["dates"] = [str(each) for each in natural_dates(reading.measures)]
    except InputError as error:
        text["file-problem"] = f"This cannot be fitted: {error}."
    tables["file-measures"] = _measures(reading)
    return Reply(text, tables, {"file-chart": _chart(reading)}, data | {"read": True}, partial=True)
