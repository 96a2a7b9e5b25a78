"""Controls in one style. `assets/` binds each to the page's state by its id."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html


def options(labels: Mapping[Any, str]) -> list[dict[str, str]]:
    """Labels by value, as the options of a Mantine control, whose values must be text."""
    return [{"value": str(value), "label": label} for value, label in labels.items()]


def hint(text: str) -> html.Span:
    """A small mark that shows `text`, such as a symbol and its source, on hover or focus."""
    extra: Any = {"aria-label": text, "data-hint": text}
    return html.Span("i", className="hint", tabIndex=0, role="note", **extra)


def field(label: Any, control: Any, explanation: str = "", **attributes: Any) -> html.Div:
    """A control under its label, with any explanation as a hint."""
    heading = [html.Span(label), hint(explanation) if explanation else None]
    return html.Div(
        [html.Div(heading, className="label"), control], className="field", **attributes
    )


def slider(
    name: str, label: str, explanation: str, low: float, high: float, step: float
) -> html.Div:
    """A labelled slider. The label ends in its value in words, which the browser keeps current."""
    control = dmc.Slider(
        id=name, min=low, max=high, step=step, size="sm", label=None, thumbLabel=label
    )
    return field([f"{label}: ", html.B(id=f"{name}-words")], control, explanation)


def choice(name: str, label: str, labels: Mapping[Any, str]) -> Any:
    """A row of buttons of which exactly one is chosen."""
    return dmc.SegmentedControl(
        id=name,
        data=options(labels),
        size="xs",
        fullWidth=True,
        transitionDuration=0,
        **{"aria-label": label},
    )


def select(name: str, label: str, labels: Mapping[Any, str], **extra: Any) -> Any:
    """A drop-down list of which one option is chosen."""
    return dmc.Select(
        id=name,
        data=options(labels),
        size="xs",
        allowDeselect=False,
        maxDropdownHeight=360,
        comboboxProps={"keepMounted": False},
        **{"aria-label": label},
        **extra,
    )


def region_picker(name: str, label: str, placeholder: str, **extra: Any) -> Any:
    """A searchable list for choosing several regions, whose options the browser fills in."""
    return dmc.MultiSelect(
        id=name,
        data=[],
        placeholder=placeholder,
        size="xs",
        searchable=True,
        limit=200,
        nothingFoundMessage="No such region",
        comboboxProps={"keepMounted": False},
        **{"aria-label": label},
        **extra,
    )


def number(name: str, label: str, low: float, high: float, step: float = 1) -> Any:
    """A box for a number from `low` to `high`. It takes decimals only if `step` is below 1."""
    return dmc.NumberInput(
        id=name,
        min=low,
        max=high,
        step=step,
        allowDecimal=step < 1,
        size="xs",
        hideControls=True,
        debounce=True,
        **{"aria-label": label},
    )


def switch(name: str, label: str) -> Any:
    """A labelled switch that is on or off."""
    return dmc.Switch(id=name, label=label, size="xs")


def button(label: str, action: str, style: str = "button", **attributes: Any) -> html.Button:
    """A button whose click calls the scripts' `wavebreak.actions[action]` with its value."""
    return html.Button(label, className=style, **{"data-action": action}, **attributes)  # type: ignore[arg-type]


def date_box(name: str, label: str) -> Any:
    """The place for a day-first date field, which `wavebreak.bindDate` builds with the id `name`."""
    extra: Any = {"data-label": label}
    return html.Span(id=f"{name}-place", className="date-place", **extra)
