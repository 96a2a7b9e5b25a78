"""Makes the manual's picture of each main page: `python -m benchmarks.pictures [NAME ...]`."""

import io
import math
import sys
import tempfile
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Page

from benchmarks.harness import Server, chromium
from data.packs.pack import BUILT_IN, load_pack
from model.scenario import Scenario
from model.scenario.following import followed
from model.scenario.presets import on_baseline, with_preset
from service.presentation.links import Link, Pin, View, write_link

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
_PATIENCE_MS = 30 * 60_000  # Trade-offs runs every policy of its grid.
# Every channel on show has its last answer, no job is under way, and every chart is drawn.
_FINISHED = """() => {
    const shown = (selector) => [...document.querySelectorAll(selector)]
        .filter((each) => each.checkVisibility());
    const failed = shown('.channel[data-status="failed"] > .problem')[0];
    if (failed) throw new Error(failed.textContent);
    const channels = shown(".channel[data-status]");
    return channels.length > 0
        && channels.every((each) => each.dataset.status === "ready")
        && channels.every((each) => !each.querySelector(".status").textContent)
        && shown("progress").length === 0
        && shown(".chart").every((each) => each.querySelector(".main-svg"));
}"""


def _finish(page: Page) -> None:
    page.wait_for_function(_FINISHED, polling=250)


def _search(page: Page) -> None:
    page.click("#find-best")
    page.wait_for_selector("#open-best")


def _upload(page: Page) -> None:
    """Opens an invented wave of admissions, since no real counts ship."""
    rows = ["date,area name,admissions"]
    for lag, area in enumerate(load_pack(BUILT_IN).country.health_region_names):
        for day in range(84):
            admitted = round(5 + 120 * math.exp(-(((day - 50 - 3 * lag) / 20) ** 2)))
            rows.append(f"{date(2025, 10, 6) + timedelta(day)},{area},{admitted}")
    with page.expect_file_chooser() as chooser:
        page.click("#upload")
    content = "\n".join(rows).encode()
    chooser.value.set_files({"name": "invented.csv", "mimeType": "text/csv", "buffer": content})
    page.wait_for_selector("#file-measures td")


def _open_briefing(page: Page) -> None:
    with page.expect_download() as download:
        page.click("#briefing")
    briefing = Path(download.value.path()).read_text("utf-8")
    page.goto("about:blank")
    page.set_viewport_size({"width": 900, "height": 1100})
    page.set_content(briefing)


class Picture(NamedTuple):
    """A link to a page, and what to do there before the picture is taken."""

    page: str
    link: Link
    then: Callable[[Page], None] = _finish


def _pictures() -> dict[str, Picture]:
    flu = on_baseline(Scenario(plan=()), "outbreak")
    flu = followed(
        flu,
        flu.changed(outbreak=flu.as_json()["outbreak"] | {"disease": {"preset": "influenza-1957"}}),
    )
    options = {
        "Close schools": with_preset(flu, "school-closure"),
        "Isolate and trace": with_preset(flu, "contain"),
        "Protect until a vaccine": with_preset(flu, "protect-until-vaccine"),
    }
    pins = tuple(
        Pin(name=name, colour=colour, scenario=each)
        for colour, (name, each) in enumerate(options.items())
    )
    chosen, opening = Link(pins[-1].scenario), Link(Scenario())
    return {
        "outlook": Picture("outlook", opening),
        "explore": Picture("", chosen),
        "compare": Picture("compare", chosen._replace(pins=pins)),
        "trade-offs": Picture("trade-offs", opening),
        "optimise": Picture("optimise", Link(pins[0].scenario, View(tool="search")), _search),
        "evidence": Picture("evidence", chosen),
        "data": Picture("data", opening, _upload),
        "briefing": Picture("compare", chosen._replace(pins=pins), _open_briefing),
    }


PICTURES = _pictures()


def _take(page: Page, origin: str, picture: Picture) -> Image.Image:
    page.set_default_timeout(_PATIENCE_MS)
    page.goto(origin + write_link(picture.link, picture.page))
    _finish(page)
    picture.then(page)
    if page.url.startswith(origin):
        _finish(page)
    page.mouse.move(0, 0)
    shot = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
    return shot.convert("RGB").quantize(256, kmeans=1)


def main(names: list[str]) -> None:
    """Write the pictures with those names, or else all of them, to docs/pictures."""
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"There is no picture called {min(unknown)}. Choose from {', '.join(PICTURES)}.")
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        chromium("chromium-headless-shell") as browser,
    ):
        for name in names or PICTURES:
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                path = FOLDER / f"{name}.png"
                _take(context.new_page(), server.url, PICTURES[name]).save(path, optimize=True)
            print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
