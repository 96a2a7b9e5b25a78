"""The Evidence page: its sections, in order."""

from functools import partial
from typing import Any

from dash import Dash, html

from components.channels import answers, bind, channel
from components.evidence import summary
from components.evidence.economy import ECONOMY
from components.evidence.hidden_spread import HIDDEN_SPREAD
from components.evidence.history import BACKTEST, HISTORY
from components.evidence.household import HOUSEHOLD
from components.evidence.measures import MEASURES
from components.evidence.national import NATIONAL
from components.evidence.record import ASSUMPTIONS, FIT, HOSPITAL, PAPER
from components.evidence.regions import REGIONS
from components.evidence.section import Section
from components.evidence.tiers import TIERS
from model.scenario import STUDY_ONLY
from service.core import Service

SECTIONS = (
    HISTORY,
    BACKTEST,
    FIT,
    HOSPITAL,
    PAPER,
    ASSUMPTIONS,
    MEASURES,
    TIERS,
    ECONOMY,
    REGIONS,
    HIDDEN_SPREAD,
    HOUSEHOLD,
    NATIONAL,
)


def constants() -> dict[str, Any]:
    """The fields of the user's scenario that the studies take. They have policies of their own."""
    return {"studyAssumptions": ("pack", "age_bands", "fatality", *STUDY_ONLY)}


def _fold(section: Section) -> html.Details:
    lead = html.P(id=f"{section.name}-lead", className="lead answer")
    parts = [html.Summary(html.H3(section.title)), channel(section.name, lead, *section.body())]
    return html.Details(parts, id=f"{section.name}-fold", className="card fold")


def layout() -> html.Div:
    """The Evidence page: how far to trust the scenario, and then a fold for each section.

    `assets/evidence.js` opens those that bear on the scenario, and moves them under the first heading.
    """
    sections = [
        html.H2("The evidence for this scenario", id="evidence-first"),
        html.H2("Other evidence, on COVID-19 and other models", id="evidence-rest"),
        *map(_fold, SECTIONS),
    ]
    return html.Div(
        [summary.layout(), html.Div(sections, id="evidence-sections", className="stack")],
        className="stack reading",
    )


def register(app: Dash, service: Service) -> None:
    """Bind every section's controls, and answer each section's channel."""
    bind(app, *(control for section in SECTIONS for control in section.controls))
    answers(app, "trust")(partial(summary.answer, service, SECTIONS))
    for section in SECTIONS:
        answers(app, section.name)(partial(section.answer, service))
