"""Explore epidemic policy, region by region: Wavebreak's Python interface.

    result = wavebreak.run("distancing", runs=8)
    result.summary(), result.timeline(), result.regions(), result.plot(), result.map("deaths")

`run`, `compare`, `frontier` and `best` simulate policies. `read_counts`, `fit` and `load_pack` bring
in your own counts and regions, and `outlook` gives their R and forecasts. docs/python.md has a tutorial.
"""

# Every command and worker imports this package, so its names load when they are first used.
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wavebreak.api import (
        BestPolicy,
        Comparison,
        CountsWarning,
        Fit,
        FrontierResult,
        InputError,
        OutlookResult,
        RegionPack,
        ResultWarning,
        RunResult,
        Scenario,
        WorkerError,
        best,
        briefing,
        compare,
        diseases,
        fit,
        frontier,
        load_pack,
        outcomes,
        outlook,
        presets,
        read_counts,
        run,
    )

    __version__: str

__all__ = [
    "BestPolicy",
    "Comparison",
    "CountsWarning",
    "Fit",
    "FrontierResult",
    "InputError",
    "OutlookResult",
    "RegionPack",
    "ResultWarning",
    "RunResult",
    "Scenario",
    "WorkerError",
    "best",
    "briefing",
    "compare",
    "diseases",
    "fit",
    "frontier",
    "load_pack",
    "outcomes",
    "outlook",
    "presets",
    "read_counts",
    "run",
]

if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name == "__version__":
            from importlib.metadata import version

            return version("wavebreak")
        if name not in __all__:
            raise AttributeError(f"module 'wavebreak' has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module("wavebreak.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
