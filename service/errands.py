"""Long work, such as a fit or a search: a thread that hands the workers one short step at a time.

Steps wait behind interactive runs. Between them the errand reports progress, and can be cancelled.
"""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from threading import Event, Lock, Thread
from typing import Any, TypeVar

from distributed import Future

from model.errors import Busy, InputError, WorkerError
from service.workers import Workers

Found = TypeVar("Found")
BEHIND_SLIDERS = -10
MOST_RUNNING = 6
_KEPT = 40
_FORGOTTEN_AFTER_SECONDS = 90  # Browsers slow a hidden tab's timers to once a minute.
_STEP_PATIENCE_SECONDS = 900


class Cancelled(Exception):
    """Nobody wants the errand's result any more."""


class Errand:
    def __init__(self, workers: Workers, needs_watching: bool = False) -> None:
        self.share, self.words = 0.0, "Waiting for a worker"
        self.about = ""
        self.so_far: Any = None  # What can be shown before the end
        self.result: Any = None
        self.problem: InputError | WorkerError | None = None
        self.done = Event()
        self._workers, self._needs_watching = workers, needs_watching
        self._cancelled, self._told, self._seen = False, False, time.monotonic()

    @property
    def cancelled(self) -> bool:
        unwatched = time.monotonic() - self._seen > _FORGOTTEN_AFTER_SECONDS
        self._cancelled |= self._needs_watching and unwatched and not self.done.is_set()
        return self._cancelled

    @property
    def has_stopped(self) -> bool:
        """Cancelled, or failed and its failure told."""
        return self.cancelled or self._told

    def raise_problem(self) -> None:
        if self.problem:
            self._told = True
            raise self.problem

    def cancel(self) -> None:
        self._cancelled |= not self.done.is_set()

    def watch(self) -> None:
        self._seen = time.monotonic()

    def report(self, share: float, words: str, so_far: Any = None) -> None:
        if self.cancelled:
            raise Cancelled
        self.so_far, self.share, self.words = so_far, share, words

    def step(self, work: Callable[..., Found], *arguments: Any) -> Found:
        return next(self.steps(work, [arguments]))

    def steps(self, work: Callable[..., Found], each: Iterable[Sequence[Any]]) -> Iterator[Found]:
        """In order, with only a few in the workers' queues at a time."""
        client, ahead = self._workers.client(), 2 * self._workers.planned_threads()
        waiting: deque[Future[Found]] = deque()
        try:
            for arguments in each:
                waiting.append(client.submit(work, *arguments, pure=False, priority=BEHIND_SLIDERS))
                if len(waiting) >= ahead:
                    yield self._result(waiting)
            while waiting:
                yield self._result(waiting)
        finally:
            for future in waiting:
                future.release()

    def _result(self, waiting: deque[Future[Found]]) -> Found:
        finished, deadline = Event(), time.monotonic() + _STEP_PATIENCE_SECONDS
        waiting[0].add_done_callback(lambda _: finished.set())
        while not finished.wait(0.1) and not self.cancelled:
            if not self._workers.connected or time.monotonic() > deadline:
                raise WorkerError("The workers stopped answering. Try again.")
        if self.cancelled:
            raise Cancelled
        found: Found = waiting.popleft().result()
        return found

    def start(self, work: Callable[["Errand"], Any]) -> "Errand":
        Thread(target=self._run, args=[work], name="errand", daemon=True).start()
        return self

    def _run(self, work: Callable[["Errand"], Any]) -> None:
        try:
            self.result, self.share = work(self), 1.0
        except Cancelled:
            pass
        except (InputError, WorkerError) as error:
            self.problem = error
        except BaseException:  # Dask's CancelledError is not an Exception.
            logging.getLogger(__name__).exception("A long job failed")
            self.problem = WorkerError("The work failed in the workers. Try again.")
        self.done.set()


class Errands:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._recent: dict[str, Errand] = {}
        self._lock = Lock()

    def get(self, key: str) -> Errand | None:
        if errand := self._recent.get(key):
            errand.watch()
        return errand

    def start(
        self, key: str, work: Callable[[Errand], Any], needs_watching: bool = False
    ) -> Errand:
        """Replaces any errand under the same key."""
        with self._lock:
            if earlier := self._recent.pop(key, None):
                earlier.cancel()
            ended = [name for name, each in self._recent.items() if each.done.is_set()]
            if len(self._recent) - len(ended) >= MOST_RUNNING:
                raise Busy("The server is busy with other long jobs. Try again in a minute.")
            for name in ended[:-_KEPT]:
                del self._recent[name]
            self._recent[key] = Errand(self._workers, needs_watching).start(work)
            return self._recent[key]

    def cancel_all(self) -> None:
        for errand in list(self._recent.values()):
            errand.cancel()
