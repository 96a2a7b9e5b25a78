"""The kernel alone, on one core."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numba import njit

from benchmarks.baselines import PlainModel
from benchmarks.countries import side_by_side
from benchmarks.figures import Figure, seconds
from data.pack import BUILT_IN, load_pack
from model.presets import PRESETS
from model.regional.kernel import advance
from model.regional.simulation import Simulation

_X86_ARITHMETIC = r"\bv?(?:add|sub|mul|div|sqrt|min|max|fn?m(?:add|sub)\d+)([ps])s\b"


def measure(_scratch: Path) -> Iterator[Figure]:
    england = load_pack(BUILT_IN).country
    for name in "distancing", "long-lockdown":
        engine, plain = (make(PRESETS[name].scenario, england) for make in (Simulation, PlainModel))
        engine.run(), plain.run_scalar_numba()
        # In turns, so that a busy moment slows both.
        turns = [
            (seconds(engine.run, 5), seconds(lambda _, p=plain: p.run_scalar_numba(), 1))
            for _ in range(9)
        ]
        ours, scalar = np.median(turns, axis=0)
        yield Figure(f"One run of `{name}`", ours * 1e3, "ms")
        yield Figure(
            f"… against scalar numba ({scalar * 1e3:.0f} ms)", scalar / ours, "×", None, 12
        )

    scenario = PRESETS["regional-trigger"].scenario
    small, large = (Simulation(scenario, side_by_side(england, copies)) for copies in (1, 10))
    ratio = np.median([seconds(large.run, 1) / seconds(small.run, 5) for _ in range(7)])
    yield Figure("Ten times the regions (1,330): time", ratio, "×", 13)

    # A kernel loaded from the disk cache cannot show its code, so compile it again.
    fresh = njit(error_model="numpy", _nrt=False)(advance.py_func)
    fresh.compile(advance.signatures[0])
    if kinds := re.findall(_X86_ARITHMETIC, fresh.inspect_asm(fresh.signatures[0])):
        share = 100 * kinds.count("p") / len(kinds)
        yield Figure("Kernel's float32 arithmetic in vector instructions", share, "%", None, 95)
