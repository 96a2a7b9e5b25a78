"""The Python interface. Import its names from `wavebreak`, which loads this package on first use."""

import wavebreak.api._start  # noqa: F401
from data.errors import WorkerError
from model.errors import InputError
from model.scenario import Scenario
from wavebreak.api.briefings import briefing
from wavebreak.api.catalogue import RegionPack, diseases, load_pack, outcomes, presets
from wavebreak.api.comparisons import Comparison, compare
from wavebreak.api.counts import CountsWarning, read_counts
from wavebreak.api.display import ResultWarning
from wavebreak.api.fits import Fit, fit
from wavebreak.api.outlook_results import OutlookResult
from wavebreak.api.outlooks import outlook
from wavebreak.api.policies import BestPolicy, FrontierResult, best, frontier
from wavebreak.api.runs import RunResult, run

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
