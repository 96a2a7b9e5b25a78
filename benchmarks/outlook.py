"""`wavebreak outlook` from its start to its end, on invented files as large as real ones."""

import subprocess
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.figures import Figure, seconds
from benchmarks.harness import WAVEBREAK, environment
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
