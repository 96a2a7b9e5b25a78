"""`wavebreak outlook` and the Outlook page, on invented files as large as real ones."""

import subprocess
import time
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.figures import Figure, seconds
from benchmarks.harness import WAVEBREAK, Server, chromium, environment
from data.packs.pack import BUILT_IN, load_pack

_LAST = date(2021, 3, 27)


def _rows(
    places: Sequence[str], sizes: Sequence[float | None], dates: int, step: int = 1
) -> Iterator[str]:
    """Waves of counts, with a column of about each size, or a blank one for None."""
    random, days = np.random.default_rng(1), step * np.arange(1 - dates, 1)
    for place in places:
        wave = np.exp(2 * np.sin(days / 35 + random.normal(0, 0.3)) + random.normal(0, 0.5))
        columns = [random.poisson(size * wave) if size else [""] * dates for size in sizes]
        for day, *cells in zip(days.tolist(), *columns, strict=True):
            yield ",".join(map(str, [_LAST + timedelta(day), place, *cells]))


def _on_the_page(scratch: Path, file: Path) -> float:
    """The median time from choosing the file to its map and charts. Each upload is read afresh."""
    with Server(scratch) as server, chromium() as browser:
        page, times = browser.new_page(viewport={"width": 1366, "height": 768}), []
        for _ in range(3):
            page.goto(f"{server.url}/outlook")
            page.wait_for_selector("#outlook-map .choroplethlocation", timeout=120_000)
            with page.expect_file_chooser() as chooser:
                page.click("#outlook-upload")
            start = time.perf_counter()
            chooser.value.set_files(file)
            page.wait_for_selector("#outlook-share", timeout=120_000)
            page.locator("#outlook-map").get_by_text("Simulated").wait_for(state="detached")
            times.append(time.perf_counter() - start)
    return median(times)


def measure(scratch: Path) -> Iterator[Figure]:
    def taken(rows: Sequence[str], *flags: str) -> float:
        (scratch / "counts.csv").write_text("\n".join(rows), "utf-8")
        command = [WAVEBREAK, "outlook", "counts.csv", "--json", "--out=hub.csv", *flags]
        options = {"cwd": scratch, "env": environment(scratch), "capture_output": True}
        return seconds(lambda _: subprocess.run(command, check=True, **options), 3)  # type: ignore[call-overload]

    states = [f"{number:02}" for number in range(1, 53)]
    weekly = ["date,location,value", *_rows(states, [60], dates=200, step=7)]
    work = "The outlook for 200 weeks in 52 places, from the command's start"
    yield Figure(work, taken(weekly, "--any-areas"), "s", at_most=10)
    england = load_pack(BUILT_IN).country
    daily = [
        "date,code,cases,deaths,admissions,in_hospital,in_icu",
        *_rows(england.codes, [30, 1, None, None, None], dates=427),
        *_rows(england.health_region_names, [None, None, 60, 600, 60], dates=427),
    ]
    yield Figure("… for 427 days of five measures in England's 133 regions", taken(daily), "s", 10)
    yield Figure(
        "… on the page, from the upload", _on_the_page(scratch, scratch / "counts.csv"), "s", 10
    )
