"""What isolation, quarantine, tracing and school closure buy here, beside two other groups' models."""

from typing import Any

from dash import html

from components.channels import Reply, Request
from components.evidence.section import Section, finding, table, uses
from model.regional.study.yardsticks import KUCHARSKI, REPORT_9
from model.scenario import Scenario
from service.analysis.validation import compare_measures
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.validation import yardstick_table, yardsticks_in_words


def _body() -> list[Any]:
    about = (
        f"The assumptions of {KUCHARSKI} and of Imperial's Report 9, {REPORT_9}, are entered as any"
        " user could enter them, and run here and now on England. Nothing is tuned. Both are models"
        " too, so agreeing with them is not proof."
    )
    return [html.P(about), table("measures-table"), finding("measures-note")]


def _answer(service: Service, _question: Request, ticket: Ticket) -> Reply:
    # Their figures are for Britain, whichever pack the user has open.
    rows = compare_measures(service, service.scenario({"pack": "england"}), ticket)
    close, _, why = yardsticks_in_words(rows).partition(". ")
    lead = f"Our measures are set beside those of two other models: {close.rstrip('.')}."
    return Reply(
        {"measure-checks-lead": lead, "measures-note": why},
        {"measures-table": yardstick_table(rows)},
    )


def _bears_on(scenario: Scenario) -> bool:
    return uses(scenario, "isolation", "quarantine", "tracing", "settings")


MEASURES = Section(
    "measure-checks", "Measures beside two other models", _body, _answer, bears_on=_bears_on
)
