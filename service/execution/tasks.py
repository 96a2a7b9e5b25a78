"""What runs in the workers, and the bytes that come back."""

import json
import math
import signal
import threading
import uuid
from collections.abc import Callable, Sequence
from functools import cache
from itertools import cycle, pairwise
from typing import Any, TypeVar

import numpy as np
from dask.utils import funcname
from distributed import Client, Future, Scheduler, SchedulerPlugin, Worker, WorkerPlugin

from data.errors import WorkerError
from data.packs.pack import BUILT_IN, built_in_version, load_pack
from model.population.country import Country
from model.regional.outputs.result import Focus, Outcomes, Result
from model.scenario import Scenario
from model.version import fingerprint
from service.execution.workload import INTERACTIVE

# The web process imports this module too. It never runs a kernel, so the imports that bring in
# numba wait inside the functions that need them.

CODE_VERSION = fingerprint("model", "data", "service")  # All three shape a result.
ANOTHER_VERSION = "The workers have another version of Wavebreak than the server."
Found = TypeVar("Found")
Study = Callable[[Scenario, Country], Any]  # Runs in one worker, and returns JSON.
# A batch cannot be interrupted, so its length bounds the wait after a cancellation.
_CELL_DAYS_PER_BATCH = 14_000_000
_MOST_BATCHES_PER_WORKER = 8


def split_runs(scenario: Scenario, country: Country, workers: int) -> list[range]:
    """The scenario's runs in batches of nearly equal size, as many for each worker as for the next."""
    runs = scenario.distinct_runs
    cell_days = runs * scenario.days * scenario.age_bands * len(country.codes)
    rounds = min(-(-cell_days // (_CELL_DAYS_PER_BATCH * workers)), _MOST_BATCHES_PER_WORKER)
    edges = np.linspace(0, runs, min(rounds * workers, runs) + 1).round().astype(int)
    return [range(*pair) for pair in pairwise(edges.tolist())]


def unqueued(threads: Sequence[str]) -> dict[str, Any]:
    """Options that send a task straight to a worker, where its priority counts.

    Dask holds a crowd of like tasks back until a worker is idle, and lets other kinds pass them.
    """
    return {"workers": sorted(set(threads)), "allow_other_workers": True} if threads else {}


class AnyWorker(SchedulerPlugin):
    """Lets a task that has no worker go to the next one that joins.

    Dask offers a newcomer only the tasks that name it or name none, even with `allow_other_workers`.
    """

    name = "wavebreak-any-worker"

    async def start(self, scheduler: Scheduler) -> None:
        """Keep the scheduler, whose tasks are to be changed."""
        self._scheduler = scheduler

    def transition(self, key: Any, start: str, finish: str, *args: Any, **kwargs: Any) -> None:
        """Drop a task's preference for certain workers, once none is there to take it."""
        if finish == "no-worker" and self._scheduler.tasks[key].loose_restrictions:
            self._scheduler.set_restrictions({key: None})


def submit_task(
    client: Client, work: Callable[..., Found], *arguments: Any, **options: Any
) -> Future[Found]:
    """Send `work(*arguments)` to the workers. One of another version refuses it, however late it joined."""
    key = f"{funcname(work).strip('_')}-{uuid.uuid4()}"  # Dask times its tasks by name.
    task: Future[Found] = client.submit(
        _checked, _installation(), work, *arguments, key=key, pure=False, **options
    )
    return task


@cache
def _installation() -> tuple[str, str]:
    """Some tasks read the built-in pack where they run, so that must match too."""
    return CODE_VERSION, built_in_version()


def _checked(version: tuple[str, str], work: Callable[..., Found], *arguments: Any) -> Found:
    if tuple(version) != _installation():
        raise WorkerError(ANOTHER_VERSION)
    return work(*arguments)


def submit_scenario(
    client: Client,
    threads: Sequence[str],
    scenario: Scenario,
    country: Country,
    focus: Focus,
    priority: int = INTERACTIVE,
    crowded: bool = False,
) -> Future[bytes]:
    """Send a scenario's runs to the workers in batches, and give the future of its encoded result.

    Batches are dealt out in turn, so each meets its own history again, and none waits on another.
    When the workers are `crowded`, splitting a small job would only add to their work.
    """
    if crowded and priority == INTERACTIVE:
        return submit_task(client, _run_whole, scenario, country, focus, **unqueued(threads))
    batches = [
        submit_task(
            client,
            _run_batch,
            scenario,
            country,
            focus,
            runs,
            priority=priority,
            workers=worker,
            allow_other_workers=bool(worker),
        )
        for runs, worker in zip(
            split_runs(scenario, country, len(threads) or 1), cycle(threads or [None])
        )
    ]
    return submit_task(client, _combine, scenario, country, focus, *batches)


def _run_whole(scenario: Scenario, country: Country, focus: Focus) -> bytes:
    batch = _run_batch(scenario, country, focus, range(scenario.distinct_runs))
    return _combine(scenario, country, focus, batch)


def _run_batch(scenario: Scenario, country: Country, focus: Focus, runs: range) -> list[np.ndarray]:
    from model.regional.outputs.ensemble import run_batch
    from service.execution import checkpoints as histories

    return list(run_batch(scenario, country, focus, runs, histories.of(scenario, country, focus)))


def _combine(
    scenario: Scenario, country: Country, focus: Focus, *batches: list[np.ndarray]
) -> bytes:
    from model.regional.outputs.ensemble import Batch, combine

    return encode_result(
        combine(scenario, country, focus, [Batch._make(batch) for batch in batches])
    )


def national_outcomes(scenario: Scenario, country: Country) -> list[list[float]]:
    """The scenario's outcomes for the nation, as lists indexed [outcome, run]."""
    from model.regional.outputs.ensemble import run_outcomes
    from service.execution import checkpoints as histories

    checkpoints = histories.of(scenario, country, ())
    by_outcome: list[list[float]] = run_outcomes(scenario, country, checkpoints).tolist()
    return by_outcome


def policy_scores(scenarios: Sequence[Scenario], country: Country) -> list[np.ndarray]:
    """Each scenario's national deaths, social cost and peak in ICU, [score, run]."""
    from model.regional.outputs.ensemble import run_scores
    from service.execution import checkpoints as histories

    return [run_scores(each, country, histories.of(each, country, ())) for each in scenarios]


def policy_score(scenario: Scenario, country: Country) -> list[Any]:
    """The policy's `Score` as JSON: its outcomes, [outcome, run], and its probes."""
    from model.regional.policy.scoring import score
    from service.execution import checkpoints as histories

    scored = scenario.as_scored()
    outcomes, probes = score(scored, country, histories.of(scored, country, ()))
    return [np.array(outcomes).tolist(), probes]


def search_scores(
    scenarios: Sequence[Scenario],
    country: Country,
    ceilings: tuple[float | None, float | None],
    runs: Sequence[int] | None = None,
    run_by_run: bool = False,
) -> list[np.ndarray]:
    """Each policy's scores for a search, [score, run], in every run or in those numbered.

    `ceilings` are those on deaths and on ICU: on their means, unless they hold `run_by_run`.
    """
    from model.regional.policy import scoring
    from service.execution import checkpoints as histories

    return [
        scoring.search_scores(
            scored,
            country,
            scoring.Ceilings(*ceilings, run_by_run),
            histories.of(scored, country, ()),
            runs,
        )
        for scored in (each.as_scored() for each in scenarios)
    ]


def as_json_bytes(work: Callable[..., Any], *arguments: Any) -> bytes:
    """The result of `work(*arguments)` as JSON bytes, ready for the cache."""
    return json.dumps(work(*arguments)).encode()


def encode_result(result: Result) -> bytes:
    """A result as a line of JSON with its arrays' types and shapes, and then their bytes.

    It is not .npy, whose reader parses Python. On Python 3.11, two threads doing so can fail.
    """
    arrays = np.array(result.outcomes), *result[1:]
    header = json.dumps([(array.dtype.str, array.shape) for array in arrays])
    return b"".join([header.encode(), b"\n", *(array.tobytes() for array in arrays)])


def decode_result(payload: bytes) -> Result:
    """The result that `encode_result` turned into these bytes."""
    start, arrays = payload.index(b"\n") + 1, []
    for dtype, shape in json.loads(payload[:start]):
        arrays.append(np.frombuffer(payload, dtype, math.prod(shape), start).reshape(shape).copy())
        start += arrays[-1].nbytes
    outcomes, *curves = arrays
    return Result(Outcomes(*outcomes), *curves)


def compile_kernels(modes: Sequence[str] = ("stochastic", "deterministic")) -> None:
    """Compile the regional engine for each mode, or load it from disk, by running one day."""
    england = load_pack(BUILT_IN).country
    for mode in modes:
        _run_whole(Scenario().changed(days=1, runs=1, mode=mode), england, ())


def compile_national_kernels() -> None:
    """Compile the national model and its optimiser's cost, or load them from disk."""
    from data.studies.posteriors import shipped
    from model.national import control, epidemic
    from model.national.parameters import Counted

    nation, (parameters, states), day = (
        shipped("england").nation,
        shipped("england").draws,
        np.ones((1, 3)),
    )
    epidemic.run(nation, parameters, states, day)
    epidemic.distances(nation, parameters, Counted(day, np.ones((1, 5)), np.ones(1)))
    control.Window(nation, parameters, states, control.Priorities()).cost(day)


class WarmUp(WorkerPlugin):
    """Readies each worker, a replacement too, before it is given work."""

    name = "wavebreak-warm-up"
    idempotent = False  # A server of a newer version replaces it.

    def __init__(self, embedded: bool) -> None:
        self.embedded, self.version = embedded, CODE_VERSION

    def setup(self, worker: Worker) -> None:
        """Refuse a worker of another version, and load the stochastic engine in any other."""
        if self.version != CODE_VERSION:
            raise WorkerError(ANOTHER_VERSION)
        if self.embedded and threading.current_thread() is threading.main_thread():
            # Ctrl-C reaches the whole process group, and the server stops its workers in order.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        compile_kernels(["stochastic"])
