"""A section of the Evidence page: a heading, an explanation and its own channel."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from components.channels import Reply, Request
from components.theme import graph
from model.scenario import Scenario
from service.core import Service
from service.execution.jobs import Ticket


def _on_none(_scenario: Scenario) -> bool:
    return False


def uses(scenario: Scenario, *levers: str) -> bool:
    """Whether any phase pulls any of the levers with those fields."""
    return any(lever.field in levers for phase in scenario.plan for lever, _ in phase.levers)


class Section(NamedTuple):
    """One card of the Evidence page. `body` lays it out, and `answer` fills it.

    The answer's text has the section's finding, in one line, under `NAME-lead`.
    """

    name: str
    title: str
    body: Callable[[], list[Any]]
    answer: Callable[[Service, Request, Ticket], Reply]
    controls: tuple[str, ...] = ()  # Each as id.property
    bears_on: Callable[[Scenario], bool] = _on_none  # If so, it comes first and is open.


def chart(name: str) -> html.Div:
    """A short holder for the figure that a reply gives under `name`."""
    return html.Div(graph(name), className="stack short")


def table(name: str, style: str = "") -> html.Div:
    """A scrolling holder for the table that a reply gives under `name`."""
    return html.Div(id=name, className=f"scroll answer {style}", tabIndex=0)


def finding(name: str) -> html.P:
    """A paragraph for the text that a reply gives under `name`."""
    return html.P(id=name, className="answer")


def side_by_side(*parts: Any) -> html.Div:
    """A row of columns, one for each part."""
    return html.Div(list(parts), className="columns")
