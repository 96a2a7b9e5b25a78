"""The Explore page in Chromium, which shares the two cores with the server."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.figures import Figure
from benchmarks.harness import Server, chromium

# Notes the last input, and the frame after each change to a chart's shapes.
_WATCH = """
window.marks = {input: 0, map: [], timeline: []};
for (const kind of ["mouseup", "keydown"])
  addEventListener(kind, (e) => (marks = {input: e.timeStamp, map: [], timeline: []}), true);
const charts = {map: "#map .choroplethlocation", timeline: "#timeline .js-line"};
new MutationObserver((changes) => {
  for (const [chart, shapes] of Object.entries(charts))
    if (changes.some(({target}) => target.matches(shapes)))
      requestAnimationFrame(() => setTimeout(() => marks[chart].push(performance.now())));
}).observe(document, {subtree: true, attributeFilter: ["d", "style", "fill"]});
"""
_BYTES = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"


def _redraw_seconds(page: Page, act: Callable[[], object], *charts: str) -> float:
    act()
    page.wait_for_timeout(1200)  # Polling would take time from the page.
    page.wait_for_function("charts => charts.every(chart => marks[chart].length)", arg=charts)
    marks = page.evaluate("marks")
    return (max(marks[chart][-1] for chart in charts) - marks["input"]) / 1000


def _slide(page: Page, share: float) -> float:
    track = page.locator("#distancing .mantine-Slider-track").bounding_box()
    page.locator("#distancing [role=slider]").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] * share, track["y"])
    page.wait_for_timeout(150)
    return _redraw_seconds(page, page.mouse.up, "map", "timeline")


def _pick_measure(page: Page, title: str) -> float:
    page.click("#measure")
    option = page.get_by_role("option", name=title, exact=True)
    option.hover()
    return _redraw_seconds(page, option.click, "map")


def measure(scratch: Path) -> Iterator[Figure]:
    with Server(scratch) as server, chromium() as browser:
        server.run()
        visits = []
        for _ in range(3):
            for context in browser.contexts:
                context.close()
            page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
            page.add_init_script(_WATCH)
            page.goto(server.url)
            page.wait_for_function("() => marks.map.length && marks.timeline.length", polling=200)
            visits.append(page.evaluate("Math.max(marks.map[0], marks.timeline[0])") / 1000)
        yield Figure("First visit: map and timeline drawn", median(visits), "s", 3)
        loaded = page.evaluate(_BYTES)
        yield Figure("First visit: transferred", loaded / 1e6, "MB", 2.5)

        shares = 0.3, 0.4, 0.6, 0.7, 0.45

        def sliding(state: str, limit: float) -> Figure:
            taken = median(_slide(page, share) for share in shares)
            return Figure(f"Slider released to redrawn, {state}", taken, "s", limit)

        yield sliding("new scenario", 0.8)
        each = (page.evaluate(_BYTES) - loaded) / len(shares)
        yield Figure("One update: transferred", each / 1e3, "KB", 250)
        yield sliding("seen before in this tab", 0.25)
        page.goto(server.url)
        page.wait_for_function("() => marks.map.length && marks.timeline.length", polling=200)
        yield sliding("cached on the server", 0.25)

        titles = "Days in lockdown", "Date of the peak", "Deaths per 100,000"
        titles += "Second wave: ill per 100,000", "Ill on a day, per 100,000"
        taken = median(_pick_measure(page, title) for title in titles)
        yield Figure("Changing the map's measure", taken * 1e3, "ms", 100)
        day = page.locator("#day [role=slider]")
        taken = median(
            _redraw_seconds(page, lambda: day.press("ArrowRight"), "map") for _ in shares
        )
        yield Figure("Changing the map's day", taken * 1e3, "ms", 100)
        page.click("#play")
        page.wait_for_timeout(3000)
        frames = page.evaluate("marks.map")
        rate = 1000 * (len(frames) - 1) / (frames[-1] - frames[0])
        yield Figure("Playback", rate, "frames a second", None, 10)
