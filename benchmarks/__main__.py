"""`python -m benchmarks [SUITE...]` prints a Markdown table, and exits 1 if a target is missed."""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

SUITES = (
    "engine",
    "decisions",
    "server",
    "page",
    "frontier",
    "optimiser",
    "search",
    "outbreaks",
    "outlook",
    "load",
)

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # The baselines are for one core.
print("| Work | Measured | Target |\n|---|---:|---|")
all_met = True
for suite in sys.argv[1:] or SUITES:
    with tempfile.TemporaryDirectory() as scratch:
        for figure in import_module(f"benchmarks.{suite}").measure(Path(scratch)):
            print(figure.row(), flush=True)
            all_met &= figure.met
sys.exit(not all_met)
