"""The controls on the left. `assets/controls.js` says what each does to the scenario."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.explore import levers
from components.explore.advanced import MODES, advanced, shortest_lockdown
from components.explore.labels import LABELS
from components.fields import (
    button,
    choice,
    date_box,
    field,
    number,
    options,
    region_picker,
    select,
    slider,
    switch,
)
from data.packs.pack import Pack
from model.scenario import Phase, Trigger
from model.scenario.baseline_rules import IDLE_CONTACTS
from model.scenario.levers.add_ons import PUBLISHED_EFFECTS
from model.scenario.plan import MOST_RAMP_DAYS
from model.scenario.presets import ALL_PRESETS
from service.presentation.words import BASELINES

_PAPER = "Cont, Kotlicki and Xu (2020)"
_ABOUT_BASELINES = (
    "The disease and the past that a plan builds on. The first two are COVID-19 in 2020, and a new"
    " outbreak is a disease of your choice."
    f"\nThe study is {_PAPER}, which overstates immunity. The fitted one matches admissions, deaths"
    " and antibodies up to 1 December 2020."
)
_VALUES = """
    baseline preset phase-day ramp-days lever brush phase-regions life-shortening trigger trigger-on
    trigger-off trigger-days reporting symptomatic fatality transmission symptomatic-contact
    age-bands mode runs days seed
"""
BOUND = (*(f"{name}.value" for name in _VALUES.split()), *levers.BOUND, "seeding.checked")
_TRIGGERS = {
    "national": ("Nationally, on national cases", Trigger()),
    "health_region": ("Each health region, on its own cases", Trigger(scope="health_region")),
    "region": ("Each region, on its own cases", Trigger(scope="region")),
    "national icu": ("Nationally, on ICU beds", Trigger(signal="icu")),
    "health_region icu": (
        "Each health region, on its ICU beds",
        Trigger(scope="health_region", signal="icu"),
    ),
    "region tiers": ("Move each region between tiers", Trigger(scope="region", action="tiers")),
}
_MOST_CASES = 20
# Each signal's unit, and the top of the sliders for its thresholds
_SIGNALS = {
    "cases": {"unit": "cases per 100,000", "most": _MOST_CASES},
    "icu": {"unit": "in ICU per million", "most": 150},
}
_TIER_COLOURS = ("#d5dae0", "#fde8a8", "#f0925a", "#7a2f62")
_TIER_NAMES = ("No tier", *(f"Tier {tier}" for tier in range(1, len(PUBLISHED_EFFECTS))))


def control_constants() -> dict[str, Any]:
    """What the scripts need to know of a new phase, each kind of trigger, and the tiers."""
    return {
        "newPhase": Phase(distancing=0.5).model_dump(mode="json", exclude_none=True),
        "idlePhases": {
            kind: Phase(**contacts).model_dump(mode="json", exclude_none=True)
            for kind, contacts in IDLE_CONTACTS.items()
        },
        "modes": options(MODES),
        "triggers": {name: each.model_dump(mode="json") for name, (_, each) in _TRIGGERS.items()},
        "signals": _SIGNALS,
        "tiers": [
            {"name": name, "colour": colour}
            for name, colour in zip(_TIER_NAMES, _TIER_COLOURS, strict=True)
        ],
    }


def controls() -> html.Aside:
    """Explore's panel of controls: the baseline, the policy, and the assumptions."""
    titles = {name: preset.title for name, preset in ALL_PRESETS.items()}
    preset = select("preset", "Preset policy", titles, placeholder="Your own plan")
    return html.Aside(
        [
            field(
                LABELS["baseline"],
                choice("baseline", LABELS["baseline"], BASELINES),
                _ABOUT_BASELINES,
            ),
            _outbreak(),
            html.Div(id="ranges-switch", className="form"),
            field(
                "Start from a policy",
                preset,
                "A ready-made plan, which you can then change."
                f"\nFour are for a new outbreak, eleven are from {_PAPER}, and the rest are"
                " what-ifs about 2020.",
            ),
            _phase_editor(),
            _form("changes", "Vaccines, variants and seasons"),
            _form("care", "Hospitals and antivirals", "hospitals", "antivirals"),
            _trigger(),
            slider(
                "reporting",
                LABELS["reporting"],
                "The share of people with symptoms who are found. It saves lives only through"
                " tracing, or by tightening the rules sooner."
                f"\nIt is π, and was 4.5% in spring 2020: {_PAPER}, section 4.1.",
                *(0.5, 100, 0.5),
            ),
            button(
                "Go back to testing as fitted",
                "reportAsFitted",
                "link note",
                id="reporting-as-fitted",
                hidden=True,
            ),
            _ranges(),
            _form("strength", "How well the measures work", "measures"),
            _form("economy", "The economy"),
            html.Details([html.Summary("Advanced settings"), *advanced()], id="advanced"),
        ],
        className="controls",
    )


def _form(name: str, summary: str, *forms: str) -> html.Details:
    holders = [html.Div(id=f"{each}-form", className="form") for each in forms or [name]]
    return html.Details([html.Summary(summary), *holders], id=name)


def _ranges() -> html.Details:
    editor = [
        html.Summary("The ranges of doubt"),
        html.P(id="ranges-source", className="note"),
        html.Div(id="ranges-form", className="form"),
    ]
    return html.Details(editor, id="ranges", hidden=True)


def _phase_ending() -> html.Div:
    end = field(
        LABELS["plan.until"],
        date_box("phase-until", "Date on which the phase ends"),
        "On this date, what held before the phase returns. Left empty, it does not end.",
    )
    relapse = html.P(
        "The lockdown then returns. Add a phase to lift it.",
        id="lockdown-returns",
        className="remedy",
        hidden=True,
    )
    return html.Div([end, relapse], id="phase-ending")


def _outbreak() -> html.Div:
    disease = [
        html.Summary(f"{LABELS['outbreak.disease']}, and where it starts"),
        html.P(LABELS["outbreak.cases"], id="first-cases-title", className="label"),
        switch("seeding", "Click the map to place the first cases"),
        html.Div(id="first-cases", className="shelf"),
        html.Div(id="add-first-cases", className="row chooser"),
        html.P(id="disease-source", className="note"),
        html.Div(id="disease-form", className="form"),
    ]
    parts = [
        html.Div(id="outbreak-form", className="form"),
        html.Details(disease, id="disease"),
    ]
    return html.Div(parts, id="outbreak-fields", className="stack", hidden=True)


def _phase_editor() -> html.Section:
    picker = [
        html.H2("Phases"),
        button("Add phase", "addPhase", id="add-phase"),
        button("Remove", "removePhase", id="remove-phase"),
    ]
    date = date_box("phase-date", "Date on which the phase starts")
    day = dmc.Slider(
        id="phase-day",
        min=0,
        max=730,
        size="sm",
        label={"function": "dayLabel"},
        thumbLabel="Day on which the phase starts",
    )
    fields = html.Div(
        [
            html.Div([html.Span(id="phase-date-label"), date], className="label field"),
            day,
            _phase_ending(),
            *levers.lever_controls(),
            _phase_extras(),
        ],
        id="phase-fields",
    )
    none = html.P(
        "The plan has no measures yet. Move any control below to start a phase.",
        id="no-phase",
        className="remedy",
        hidden=True,
    )
    named: Any = {"aria-label": "Phase to edit"}
    listing = [
        html.Div(picker, className="row plan-heading"),
        html.Div(id="phase", role="group", **named),
        html.P(id="phase-oddities", className="remedy", role="status"),
    ]
    return html.Section([*listing, none, fields])


def _phase_extras() -> html.Details:
    ramp, where = LABELS["plan.ramp_days"], LABELS["plan.regions"]
    parts = [
        html.Summary("Some regions only, tiers, a gradual start"),
        field(
            where,
            region_picker("phase-regions", where, "In every region"),
            "Other regions keep their earlier phase, or else follow the baseline.",
        ),
        _tier_brush(),
        field(
            ramp,
            number("ramp-days", ramp, 0, MOST_RAMP_DAYS),
            "The days that the phase takes to reach its full effect. At 0 it does so at once.",
        ),
    ]
    return html.Details(parts, id="phase-more")


def _tier_brush() -> html.Div:
    tiers = {str(tier): name for tier, name in enumerate(_TIER_NAMES) if tier}
    brushes = choice("brush", LABELS["plan.tier"], {"off": "Off"} | tiers)
    tools = [
        html.Span("Click regions on the map.", id="brush-note", hidden=True),
        button("Paint all", "paintAll", "link", id="paint-all", hidden=True),
        button("Clear tiers", "clearTiers", "link", id="clear-tiers", hidden=True),
    ]
    effects = (
        "Tier 2 cuts contacts by 6% more, tier 3 by 23%, and tier 1 not at all."
        "\nThese are associations for COVID-19 in autumn 2020, on top of national rules (Laydon et"
        " al. 2021)."
    )
    return field(
        LABELS["plan.tier"],
        html.Div(
            [
                brushes,
                html.Div(tools, className="row note"),
                html.Div(id="paint-one", className="row chooser", hidden=True),
            ]
        ),
        effects,
    )


def _trigger() -> html.Section:
    scopes = {"none": "Never"} | {name: label for name, (label, _) in _TRIGGERS.items()}
    signal = "Yesterday's reported cases per 100,000 people, or ICU patients per million"

    def threshold(name: str, step: float) -> html.Div:
        label, explanation = LABELS[f"trigger.{name}"], f"{signal}.\nIt is R_{name} in the study."
        return slider(f"trigger-{name}", label, explanation, step, _MOST_CASES, step)

    return html.Section(
        [
            field(
                LABELS["trigger"],
                select("trigger", LABELS["trigger"], scopes),
                "An area locks down by itself above one level, and goes back to the plan below"
                f" another.\nThis is the trigger of {_PAPER}, section 7.",
            ),
            html.Div(
                [
                    threshold("on", 0.5),
                    threshold("off", 0.1),
                    shortest_lockdown(),
                ],
                id="trigger-fields",
                hidden=True,
            ),
        ]
    )


def region_options(pack: Pack) -> list[dict[str, str]]:
    """A pack's regions as the options of a list, in order of name."""
    named = sorted(zip(pack.region_names, pack.country.codes, strict=True))
    return [{"value": code, "label": f"{name} ({code})"} for name, code in named]


def area_options(pack: Pack) -> list[dict[str, str]]:
    """Everything that a phase can name, the larger areas first."""
    country = pack.country
    labels = dict(zip(country.parents, pack.parent_names, strict=True))
    if country.health_regions != pack.parent_names:
        labels |= {name: f"{name} (health region)" for name in sorted(country.health_regions)}
    larger = [(code, label) for code, label in labels.items() if code and code not in country.codes]
    return [{"value": code, "label": label} for code, label in larger] + region_options(pack)
