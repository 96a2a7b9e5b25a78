"""What a benchmark reports."""

import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple


class Figure(NamedTuple):
    work: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_high or (self.at_least is not None and self.value < self.at_least))

    def row(self) -> str:
        limits = {"≤": self.at_most, "≥": self.at_least}
        target = "".join(f"{sign} {limit:g}" for sign, limit in limits.items() if limit is not None)
        value = f"{float(f'{self.value:.3g}'):,g} {self.unit}"
        return f"| {self.work} | {value} | {target}{'' if self.met else ', **missed**'} |"


def seconds(work: Callable[[int], object], repeats: int) -> float:
    """The median time. `work` is told which repeat it is, so that it can avoid the cache."""
    times = []
    for repeat in range(repeats):
        start = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - start)
    return median(times)
