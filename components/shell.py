"""What every page shares: the header, the address, and the model's limits."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

from components.channels import in_browser
from components.downloads import files_menu
from components.fields import button
from components.rules import rule_constants, supplies_for
from components.theme import MANTINE_THEME
from model.errors import InputError
from model.regional.inputs.baselines.study import CAVEAT
from model.regional.policy.designs import LEVER_NAMES
from model.regional.policy.families import FAMILIES
from model.regional.policy.measures import OPT_IN
from model.scenario import Scenario
from service.core import Service
from service.presentation.caveats import CAVEATS
from service.presentation.links import LINK_VERSION, Link, View, is_link, read_link
from service.presentation.opening import opening_scenario
from service.presentation.palette import SERIES
from service.stores.uploads import MAX_UPLOAD_BYTES


class Page(NamedTuple):
    """A page of the dashboard: its tab's title, its layout, and what registers its callbacks."""

    title: str
    layout: Callable[[], Any]
    register: Callable[[Dash, Service], None]
    constants: Mapping[str, Any] = {}  # For its scripts


HOME = "explore"


def caveat(channel: str = "") -> html.P:
    """The standing caveat and a link to the model's limits. A `channel` supplies its own words."""
    limits = button("Limits of the model", "showLimits", "link")
    words = html.Span(id=f"{channel}-caveat") if channel else CAVEAT
    return html.P([words, " ", limits], className="caveat")


def warning_box(name: str) -> html.Div:
    """Where a channel's warnings stand, a line each. With none it takes no room."""
    return html.Div(id=f"{name}-warnings", className="warnings answer", role="note", tabIndex=0)


def limits_text() -> list[Any]:
    """The model's limits, as a heading and a paragraph for each."""
    # On Explore, assets/answer.css leaves out those of other baselines.
    return [
        html.Div(
            [html.H3(limit.title), html.P(limit.text)],
            className=" ".join(["limit", *(f"on-{each}" for each in limit.baselines)]),
        )
        for limit in CAVEATS
    ]


def _as_state(link: Link) -> dict[str, Any]:
    return {
        "scenario": link.scenario.as_json(),
        "view": link.view.model_dump(mode="json"),
        "pins": [dict(pin) | {"scenario": pin.scenario.as_json()} for pin in link.pins],
    }


def script_constants(service: Service, pages: Mapping[str, Page]) -> dict[str, Any]:
    """Everything that the scripts are told once, at the start, and find in `wavebreak.constants`."""
    return {
        **{name: value for page in pages.values() for name, value in page.constants.items()},
        **rule_constants(),
        "supplies": supplies_for(service.packs.default),
        "home": HOME,
        "linkVersion": LINK_VERSION,
        "mostUploadBytes": MAX_UPLOAD_BYTES,
        "uploadsOff": not service.config.uploads,
        "pages": {name: page.title for name, page in pages.items()},
        "defaults": _as_state(Link(Scenario(), View())),
        "opening": _as_state(Link(opening_scenario(service.packs.default))),
        "families": list(FAMILIES),
        "levers": LEVER_NAMES,
        "optIn": list(OPT_IN),
        "packs": service.packs.names(),
        "studyPacks": list(filter(service.packs.has_factors, service.packs.names())),
        "colours": SERIES,
    }


def layout(service: Service, pages: Mapping[str, Page]) -> Any:
    """The whole document: the header, the home page, and an empty place for each other page."""
    constants = script_constants(service, pages)
    tabs = [
        button(page.title, "go", "page-tab", id=f"to-{name}", value=name)
        for name, page in pages.items()
    ]
    header = [
        html.H1([html.Img(src="assets/icon.svg", alt=""), "Wavebreak"]),
        html.Nav(tabs),
        html.Div(
            [
                button("Undo", "undo", id="undo", disabled=True),
                button("Redo", "redo", id="redo", disabled=True),
                button("Print", "printBriefing", id="print-briefing"),
                button("Save briefing", "download", id="briefing", value="briefing.html"),
                button(
                    "Word",
                    "download",
                    id="word-briefing",
                    value="briefing.docx",
                    title="Save the briefing as a Word file",
                ),
                files_menu(),
                button("Copy link", "copyLink", id="copy-link"),
            ],
            className="row",
        ),
    ]
    bad_link = [html.Span(id="link-problem"), button("Start afresh", "startAfresh")]
    # The other pages are sent when first opened, which keeps the first visit quick.
    bodies = [
        html.Div(page.layout() if name == HOME else None, id=f"page-{name}", hidden=name != HOME)
        for name, page in pages.items()
    ]
    return dmc.MantineProvider(
        [
            html.Header(header, className="masthead"),
            html.Div(bad_link, id="bad-link", className="alert", role="alert", hidden=True),
            html.Main(bodies),
            html.Div(id="toast", role="status"),
            dmc.Modal(
                limits_text(),
                id="limits",
                title="Limits of the model",
                size="lg",
                className="prose",
                closeButtonProps={"aria-label": "Close"},
            ),
            dcc.Store(id="constants", data=constants),
            dcc.Store(id="address"),
            dcc.Store(id="opened"),
            *(dcc.Store(id=f"{name}-wanted") for name in pages if name != HOME),
        ],
        theme=MANTINE_THEME,
        forceColorScheme="light",
    )


def register(app: Dash, service: Service, pages: Mapping[str, Page]) -> None:
    """Add the callbacks that start the scripts, read a link, and send each page when first opened."""
    in_browser(app, "start", Input("constants", "data"), initial=True)
    in_browser(app, "opened", Input("opened", "data"))

    @app.callback(Output("opened", "data"), Input("address", "data"), prevent_initial_call=True)
    def open_link(address: dict[str, Any]) -> dict[str, Any]:
        if not is_link(address["address"]):
            return address | _as_state(Link(opening_scenario(service.packs.default)))
        try:
            link = read_link(address["address"])
            service.country_for(link.scenario)
        except InputError as error:
            return address | {"problem": str(error)}
        supplies = supplies_for(service.pack_for(link.scenario))
        return address | _as_state(link) | {"supplies": supplies}

    for name, page in pages.items():
        page.register(app, service)
        if name != HOME:
            app.callback(
                Output(f"page-{name}", "children"),
                Input(f"{name}-wanted", "data"),
                prevent_initial_call=True,
            )(lambda _wanted, page=page: page.layout())
