"""The opening of the Evidence page: how far to trust the user's own scenario."""

from collections.abc import Sequence

from dash import html

from components.channels import Reply, Request, channel
from components.evidence.section import Section
from model.regional.inputs.baselines import baseline_of
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.trust import trust_in

LINES = {
    "what": "What it is",
    "ranges": "Its ranges",
    "measures": "Its measures",
    "tested": "When tested",
    "warnings": "Warnings",
}


def layout() -> html.Div:
    """A card with the verdict, and the five lines under it."""
    lines = [
        part
        for name, title in LINES.items()
        for part in (html.Dt(title), html.Dd(id=f"trust-{name}"))
    ]
    card = [
        html.H2("How far can I trust this scenario?"),
        html.P(id="trust-verdict", className="verdict answer"),
        html.Dl(lines, className="answer"),
    ]
    return channel("trust", html.Section(card, className="card"))


def answer(
    service: Service, sections: Sequence[Section], question: Request, ticket: Ticket
) -> Reply:
    """The lines, and the sections that bear on the scenario.

    Only the warnings need a run, so unless that is at hand the rest is sent first.
    """
    scenario = service.scenario(question["scenario"])
    pack = service.pack_for(scenario)
    is_final = bool(question["again"]) or service.is_cached(scenario)
    warnings = service.run(scenario, (), ticket, background=True).warnings if is_final else None
    fit = service.fits.file(pack, scenario.baseline) if baseline_of(scenario).is_fitted else None
    lines = trust_in(scenario, pack, fit, warnings)._asdict()
    return Reply(
        {f"trust-{name}": words for name, words in lines.items()},
        data={"first": [each.name for each in sections if each.bears_on(scenario)]},
        partial=not is_final,
        again=not is_final,
        status="" if is_final else "The warnings will follow.",
    )
