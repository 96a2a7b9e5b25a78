"""The model's record: against the paper and against reported cases, and what it assumes."""

from datetime import date
from typing import Any

import numpy as np
from dash import html

from components.channels import Reply, Request
from components.curves import Curves
from components.evidence.section import Section, chart, finding, side_by_side, table
from components.theme import titled
from data.packs.health import HEALTH_FILE
from data.packs.pack import BUILT_IN, read_json
from data.studies.summaries import FIT_FILE
from model.calendar import day_of, spoken
from model.regional.inputs.baselines.interface import YOUR_CHOICE
from model.regional.inputs.baselines.study import STUDY
from model.regional.study.cases import LAST_FITTED_DATE, LAST_TESTED_DATE
from model.regional.study.experiments import modelled_cases
from model.scenario import Scenario
from model.scenario.presets import PRESETS
from service.analysis import evidence
from service.analysis.validation import compare_presets
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.assumptions import assumptions_table
from service.presentation.caveats import caveats_for
from service.presentation.palette import MUTED, SERIES
from service.presentation.table import Table
from service.presentation.validation import COLUMNS
from service.presentation.words import short_date


def _paper_body() -> list[Any]:
    return [
        html.P(f"The eleven policies of {STUDY} for England, run here and now."),
        table("paper-table"),
    ]


def _paper(service: Service, question: Request, ticket: Ticket) -> Reply:
    # The paper's figures are England's, whichever pack the user has open.
    rows = compare_presets(service, service.scenario({"pack": "england"}), ticket)
    cells = [(PRESETS[row.preset].title, *row.cells()) for row in rows]
    gaps = [abs(row.deaths / row.paper.deaths - 1) for row in rows]
    lead = (
        f"Our deaths are typically {np.median(gaps):.0%} from the paper's, and at most"
        f" {max(gaps):.0%}. That checks our copy of its model, not the model itself."
    )
    return Reply({"paper-lead": lead}, {"paper-table": Table(("Policy", *COLUMNS), cells)})


def _fit_body() -> list[Any]:
    about = (
        f"Each region's contacts are fitted to its reported cases up to {spoken(LAST_FITTED_DATE)}."
        f" The days from then to {spoken(LAST_TESTED_DATE)} are held back, as a test."
    )
    return [
        html.P(about),
        side_by_side(
            chart("fit-chart"),
            html.Div([table("fit-table"), finding("fit-note")], className="stack"),
        ),
    ]


def _fit(service: Service, question: Request, ticket: Ticket) -> Reply:
    scenario = service.scenario(question["scenario"])
    pack = service.packs.get(scenario.pack)
    modelled = np.array(service.study(modelled_cases, scenario, ticket))
    observed = evidence.observed_cases(pack)
    curves = Curves(modelled.max(), log=False)
    curves.line("Model", modelled, SERIES[0])
    notes = []
    if observed:
        curves.dots("Reported", np.array(observed), MUTED)
    else:
        notes.append("The reported cases themselves are not installed, so only the model is drawn.")
    curves.shade("Held back", (np.arange(len(modelled)) > day_of(LAST_FITTED_DATE)).astype(float))
    rows, lead = [], "This pack has no record of a fit. `wavebreak fit regional` makes one."
    if fit := pack.fitted(FIT_FILE):
        errors = fit["out_of_sample"][scenario.symptomatic]
        rows = [
            (name, f"{errors['national_' + key]:+.0%}", f"{errors['median_region_' + key]:.0%}")
            for name, key in (("All cases to the end", "total"), ("New cases in the test", "new"))
        ]
        risk = "{estimate:.1%} ({low:.1%} to {high:.1%})".format(**fit["transmission"])
        notes.append(f"Our own estimate of the risk per contact is {risk}. The study's is 5.5%.")
        lead = (
            f"On days that it had not seen, new cases were out by {abs(errors['national_new']):.0%}"
            f" in the nation and {errors['median_region_new']:.0%} in a typical region."
        )
    figure = curves.figure("Reported cases a day", len(modelled) - 1)
    return Reply(
        text={"fit-lead": lead, "fit-note": " ".join(notes)},
        tables={"fit-table": Table(("Error", "Nation", "Typical region"), rows)},
        figures={"fit-chart": titled(figure, "The first wave of 2020, as fitted")},
    )


def _hospital_body() -> list[Any]:
    about = (
        "Admissions and beds follow from cases by age, after delays (Keeling et al. 2021). Each"
        " health region's scalings are fitted to the first wave, to 30 June 2020, so this is not a"
        " test on new data. Errors are the daily gap as a share of what was observed."
    )
    return [html.P(about), finding("hospital-note"), table("hospital-table")]


def _hospital(service: Service, question: Request, _ticket: Ticket) -> Reply:
    pack = service.packs.get(service.scenario(question["scenario"]).pack)
    own = pack.fitted(HEALTH_FILE)
    note = "This pack has no fit of its own, so it uses England's scalings. This is their fit."
    match = (own or read_json(BUILT_IN / HEALTH_FILE))["match"]
    nation, whole = next(iter(match.items()))
    lead = (
        f"In {nation}'s first wave the model has {whole['peak']:,} in hospital at the peak, where"
        f" {whole['observed_peak']:,} were counted."
    )
    rows = [
        (
            name,
            *(
                f"{row[side]:,} on {short_date(date.fromisoformat(row[side + '_date']))}"
                for side in ("peak", "observed_peak")
            ),
            *(f"{error:.0%}" for error in row["error"].values()),
        )
        for name, row in match.items()
    ]
    header = "Peak in hospital", "Model", "Observed", "Error: admissions", "Beds", "ICU"
    return Reply(
        {"hospital-lead": lead, "hospital-note": "" if own else note},
        {"hospital-table": Table(header, rows)},
    )


def _assumptions_body() -> list[Any]:
    return [table("assumptions-table", "words"), table("limits-table", "words")]


def _assumptions(service: Service, question: Request, _ticket: Ticket) -> Reply:
    scenario = service.scenario(question["scenario"])
    assumed = assumptions_table(scenario, service.pack_for(scenario))
    sources = [str(row[-1]) for row in assumed.rows]
    unsourced = sum(each.startswith(("Assumed", "Ours", YOUR_CHOICE)) for each in sources)
    lead = f"Of these {len(sources)} assumptions, {unsourced} are our guess or your own choice."
    limits = [(each.title, each.text) for each in caveats_for([scenario])]
    return Reply(
        {"assumptions-lead": lead},
        {"assumptions-table": assumed, "limits-table": Table(("Limit", "What it means"), limits)},
    )


def _is_the_studys(scenario: Scenario) -> bool:
    return scenario.baseline == "study"


PAPER = Section(
    "paper", "Our figures beside the paper's", _paper_body, _paper, bears_on=_is_the_studys
)
FIT = Section("fit", "The study baseline's fit to cases", _fit_body, _fit, bears_on=_is_the_studys)
HOSPITAL = Section(
    "hospital",
    "The study baseline's fit to hospital data",
    _hospital_body,
    _hospital,
    bears_on=_is_the_studys,
)
ASSUMPTIONS = Section(
    "assumptions",
    "Assumptions and limits",
    _assumptions_body,
    _assumptions,
    bears_on=lambda _: True,
)
