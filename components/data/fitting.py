"""Fit my data: its dates, its progress, and how well it came out."""

from dash import html

from components.channels import Reply, Request, channel
from components.data import premises
from components.fields import button, date_box, field
from model.regional.inputs.baselines.fit_warnings import fit_warnings
from service.analysis.own_data import fit_key
from service.core import Service
from service.execution.jobs import Ticket
from service.http.web import owner
from service.presentation.refits import premises_table, quality_table
from service.presentation.table import Table


def card() -> html.Div:
    """The card that starts a fit of the open upload, and shows its progress and quality."""
    about = (
        "This fits contacts, week by week, in each health region. Counts cannot say what the disease"
        " is, who was immune or what measures held, so tell it what you know."
    )
    tools = [
        field("From", date_box("fit-start", "First day of the fit")),
        field("To", date_box("fit-end", "Last day of the fit")),
        button("Fit my data", "startFit", "button primary", id="start-fit"),
        html.Progress(id="fit-bar", max="1", hidden=True),
        button("Cancel", "cancelFit", id="cancel-fit", hidden=True),
    ]
    done = [
        html.Div(id="fit-warnings", className="words list scroll answer", tabIndex=0),
        html.Div(id="fit-premises", className="words scroll answer", tabIndex=0),
        html.Div(id="fit-quality", className="scroll answer", tabIndex=0),
        html.Div(button("Open it in Explore", "useLastFit", "button primary")),
    ]
    parts = [
        html.H2("Fit the model to it"),
        html.P(about),
        *premises.form(),
        html.Div(tools, className="row bottom"),
        html.P(id="fit-words", role="status"),
        html.Div(done, id="fit-done", className="stack", hidden=True),
    ]
    return html.Div(
        channel("fitting", html.Section(parts, className="card")), id="fit-card", hidden=True
    )


def answer(service: Service, question: Request, _ticket: Ticket) -> Reply:
    """How far the fit of an upload has got, or its quality and warnings once it is done."""
    job = service.background_jobs.get(fit_key(owner(), str(question["upload"])))
    if job and not job.done.is_set():
        text = f"{job.words}. You can leave this page: the fit will be on your list."
        return Reply({"fit-words": text}, data={"share": job.share}, partial=True, again=True)
    if job is None or job.result not in service.fits.of(owner()):
        ending = job and (job.problem or job.cancelled)
        words = (
            "" if not ending else "Cancelled." if ending is True else f"No fit was made: {ending}"
        )
        return Reply({"fit-words": words}, data={"unknown": job is None}, partial=True)
    fit = service.fits.file(service.packs.default, job.result)
    pack = service.packs.get(fit.pack)
    history = fit.history_on(pack.country)
    warnings = [(text,) for _, text in fit_warnings(history, job.result)]
    return Reply(
        {"fit-words": " ".join(["The fit is ready.", *history.notes])},
        {
            "fit-warnings": Table(("Before you use it",), warnings),
            "fit-premises": premises_table(history),
            "fit-quality": quality_table(fit, pack.title),
        },
        data={"fit": [job.result, fit.pack]},
        partial=True,
    )
