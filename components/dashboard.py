"""The Dash app, with its pages and the files that they fetch."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import Dash
from flask import abort, redirect, request
from werkzeug import Response

from components import (
    bundles,
    compare,
    data,
    evidence,
    explore,
    optimise,
    outlook,
    shell,
    tradeoffs,
)
from components.data.regions import FILES
from components.map_files import map_files
from components.plotly_js import plotly_route, plotly_tag
from service.core import Service

PAGES = {
    "outlook": shell.Page("Outlook", outlook.layout, outlook.register),
    shell.HOME: shell.Page("Explore", explore.layout, explore.register, explore.constants()),
    "compare": shell.Page("Compare", compare.layout, compare.register, compare.constants()),
    "trade-offs": shell.Page("Trade-offs", tradeoffs.layout, tradeoffs.register),
    "optimise": shell.Page("Optimise", optimise.layout, optimise.register),
    "evidence": shell.Page("Evidence", evidence.layout, evidence.register, evidence.constants()),
    "data": shell.Page("Data", data.layout, data.register, {"packFiles": FILES} | data.constants()),
}


class _Relocatable(Dash):
    """Every address in the page is relative, so that it works under any path."""

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        page: str = super().interpolate_index(**parts)  # type: ignore[no-untyped-call]
        page = re.sub(r'(src|href)="/', r'\1="./', page)
        return page.replace('"requests_pathname_prefix":"', '"requests_pathname_prefix":".')


def _only_pages() -> Response | None:
    """Dash would answer any address with the page, whose relative addresses would then be wrong."""
    path = (request.view_args or {}).get("path", "").partition("#")[0]  # A link's # may be %23.
    if path.removesuffix("/") in PAGES and path.endswith("/"):
        return redirect(f"../{path[:-1]}")
    if "/" in path:
        abort(404, "There is nothing at this address")
    return None


def build_dashboard(service: Service, assets: Path) -> Dash:
    """The Dash app with every page, whose scripts and styles are in the folder `assets`."""
    bundles.choose_react()
    app = _Relocatable(
        "wavebreak",
        title="Wavebreak",
        update_title="",
        assets_folder=str(assets),
        suppress_callback_exceptions=True,
    )
    # Inline, because browsers fetch the icon again whenever the address changes.
    icon = quote((assets / "icon.svg").read_text("utf-8"))
    app.index_string = app.index_string.replace("<html>", '<html lang="en-GB">').replace(
        "{%favicon%}", f'<link rel="icon" href="data:image/svg+xml,{icon}">{plotly_tag()}'
    )
    app.renderer = "new DashRenderer({callback_resolved: wavebreak.callbackResolved});"
    app.layout = shell.layout(service, PAGES)
    shell.register(app, service, PAGES)
    app.server.register_blueprint(map_files(service))
    app.server.register_blueprint(plotly_route())
    app.server.before_request(_only_pages)
    bundles.compress(app)
    return app
