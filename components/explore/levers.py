"""The controls of a phase's levers, made from their declarations. `assets/levers.js` binds them."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from pydantic_core import to_jsonable_python

from components.explore.labels import CONTACTS
from components.fields import button, hint, select, slider, switch
from model.scenario.levers import Lever, measures
from model.scenario.levers.declaration import Button, Slider, Switch
from model.scenario.levers.phrasing import PHRASES
from model.scenario.presets import IMPORTS_TO_STOP, TESTING_FOR_TRACING
from model.wording import percent

# Levers may share a control, which is then shown once.
_CONTROLS = {each.id: each for lever in Lever.declared.values() for each in lever.controls}
# The public-health measures are many, so each gets one line.
_MEASURES = {
    control.id: control
    for lever in Lever.declared.values()
    for control in lever.controls
    if type(lever).__module__ == measures.__name__ and isinstance(control, Slider)
}
BOUND = tuple(
    f"{each.id}.{'value' if isinstance(each, Slider) else 'checked'}"
    for each in _CONTROLS.values()
    if not isinstance(each, Button)
)


def _control(control: Slider | Switch | Button) -> Any:
    if isinstance(control, Slider):
        bar = slider(control.id, control.label, control.explanation, 0, 100, control.step)
        if control.follows_baseline:
            ends = [html.Span(id=f"{control.id}-low"), html.Span("Normal life")]
            return html.Div([bar, html.Div(ends, className="ends")])
        return bar
    if isinstance(control, Switch):
        parts = [switch(control.id, control.label), hint(control.explanation)]
        return html.Div(parts, className="label field")
    return button(control.label, control.action, id=control.id)


def _measure(control: Slider) -> html.Div:
    bar = dmc.Slider(
        id=control.id, step=control.step, size="sm", label=None, thumbLabel=control.label
    )
    value = html.B(id=f"{control.id}-words")
    parts: list[Any] = [html.Span(control.label), bar, value, hint(control.explanation)]
    if control.id == measures.Border.field:
        parts.append(html.Span("Only in a new outbreak", id="border-why", className="note why"))
    return html.Div(parts, id=f"{control.id}-row", className="field measure")


def _remedies() -> list[html.P]:
    """What tracing and border measures lack, each with its remedy. `assets/measures.js` shows them."""
    testing: list[Any] = [
        "Tracing needs testing, which finds only ",
        html.Span(id="testing-now"),
        " of cases. ",
        button(
            f"Find {percent(TESTING_FOR_TRACING)}", "testMore", "link", value=TESTING_FOR_TRACING
        ),
    ]
    imports: list[Any] = [
        "No cases come from abroad, so the border stops none. ",
        html.Span("Only a new outbreak has them.", id="only-outbreaks-import"),
        button(
            f"Add {IMPORTS_TO_STOP:g} a day",
            "addImports",
            "link",
            id="add-imports",
            value=IMPORTS_TO_STOP,
        ),
    ]
    return [
        html.P(testing, id="needs-testing", className="remedy", hidden=True),
        html.P(imports, id="needs-imports", className="remedy", hidden=True),
    ]


def lever_controls() -> list[Any]:
    """The list of ways to set contacts, and then every lever's controls."""
    titles = {name: lever.title for name, lever in Lever.declared.items() if lever.sets_contacts}
    rows = [
        html.Div(_control(each), id=f"{name}-row", className="stack", hidden=True)
        for name, each in _CONTROLS.items()
        if name not in _MEASURES
    ]
    heading = html.P("Measures, and the share that each reaches", className="label")
    group = html.Div([heading, *map(_measure, _MEASURES.values()), *_remedies()], id="measures")
    return [select("lever", CONTACTS, titles), *rows, group]


def lever_constants() -> dict[str, Any]:
    """What the script needs to know of each lever and each control."""
    levers = Lever.declared.values()
    return {
        "contactLevers": {
            lever.field: to_jsonable_python(lever.initial, exclude_none=True)
            for lever in levers
            if lever.sets_contacts
        },
        "contactsLabel": CONTACTS,
        "phrases": {kind: each._asdict() for kind, each in PHRASES.items()},
        "leverControls": [
            {
                **control._asdict(),
                **({"words": "{}%", "named": {}} if control.id in _MEASURES else {}),
                "kind": type(control).__name__.lower(),
                "fields": [lever.field for lever in levers if control in lever.controls],
            }
            for control in _CONTROLS.values()
        ],
    }
