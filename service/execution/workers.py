"""The Dask cluster: an embedded one on loopback with TLS, or the one that `--scheduler` names."""

import atexit
import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Lock

import dask
from distributed import Client, LocalCluster

from data.errors import WorkerError
from service.config import Config
from service.execution.tasks import AnyWorker, WarmUp

NO_WORKERS_SECONDS = 30  # Long enough for a worker to be replaced
_RECOUNT_SECONDS, _ANSWER_SECONDS, _PATIENCE_SECONDS = 1, 10, 900
UNREACHABLE = "The workers cannot be reached. Try again in a moment."
_EMBEDDED = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.limit": "5 minutes",  # Compiling stalls a worker's event loop.
    "distributed.admin.large-graph-warning-threshold": "1 GB",
    "distributed.admin.low-level-log-length": 10,  # Each entry can keep a task's arguments alive.
    "distributed.worker.memory.spill": False,
    "distributed.worker.memory.target": False,
}


class Workers:
    """The connection to Dask's workers. It starts on first use, so it is safe to make before a fork.

    A command that runs once saves seconds with `processes=False`: the kernels release the GIL.
    """

    def __init__(self, config: Config, processes: bool = True) -> None:
        self._config, self._processes = config, processes
        self._cluster: LocalCluster | None = None
        self._client: Client | None = None
        self._stream: object = None
        self._closed = False
        self._counted: tuple[float, list[str]] = 0, []
        self._failed_at = -math.inf
        self._lock = Lock()

    @property
    def connected(self) -> bool:
        """Whether there is a live connection to the scheduler.

        One that Dask mended by itself does not count, since a restarted scheduler has no plugins.
        """
        client = self._client
        return bool(client and client.status == "running" and client.scheduler_comm is self._stream)

    def threads(self) -> list[str]:
        """Each worker's address, once for each task that it can run at a time."""
        counted_at, threads = self._counted
        if not (self._client and self.connected):
            return []
        if not threads or time.monotonic() - counted_at > _RECOUNT_SECONDS:
            try:
                counts = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
            except (OSError, RuntimeError, AttributeError):  # The last, if it has just been closed
                counts = {}
            threads = [address for address, count in sorted(counts.items()) for _ in range(count)]
            self._counted = time.monotonic(), threads
        return threads

    def wait(self, until: Callable[[float], bool]) -> None:
        """Call `until(seconds)` until it is true. Raises if the workers are lost or take too long."""
        started = last_seen = time.monotonic()
        while not until(0.5):
            if self.threads():
                last_seen = time.monotonic()
            elif not self.connected or time.monotonic() - last_seen > NO_WORKERS_SECONDS:
                raise WorkerError(UNREACHABLE)
            if time.monotonic() - started > _PATIENCE_SECONDS:
                raise WorkerError("The run took too long. Try fewer runs or days.")

    def planned_threads(self) -> int:
        """How many tasks can run at once, counting embedded workers that have yet to start."""
        return max(len(self.threads()), 1) if self._config.scheduler else self._config.workers

    def client(self) -> Client:
        """The Dask client, after starting the cluster or connecting again if that is needed."""
        with self._lock:
            if self._closed:
                raise WorkerError("The server is stopping.")
            if self._client is None or not self.connected:
                # Or everyone who waited for that attempt would make their own, in turn.
                if time.monotonic() - self._failed_at < _RECOUNT_SECONDS:
                    raise WorkerError(UNREACHABLE)
                self._stop()
                self._client = self._connect()
                atexit.unregister(self.close)
                atexit.register(self.close)
            return self._client

    def _connect(self) -> Client:
        scheduler, client = self._config.scheduler, None
        try:
            if scheduler is None:
                self._cluster = self._embedded()
            client = Client(
                scheduler or self._cluster, timeout=_ANSWER_SECONDS, set_as_default=False
            )
            self._stream = client.scheduler_comm
            client.register_plugin(AnyWorker())
            if self._processes or scheduler:
                client.register_plugin(WarmUp(embedded=scheduler is None))
        except Exception as error:  # A worker's own error comes back as it was raised.
            logging.getLogger(__name__).error("The workers did not start: %s", error)
            if client is not None:
                client.close()
            self._failed_at = time.monotonic()
            raise WorkerError(
                str(error) if isinstance(error, WorkerError) else UNREACHABLE
            ) from error
        return client

    def _embedded(self) -> LocalCluster:
        dask.config.set(_EMBEDDED)
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        count = self._config.workers
        # An open scheduler runs any code sent to it, so every port is on loopback, behind TLS.
        return LocalCluster(
            n_workers=count if self._processes else 1,
            threads_per_worker=1 if self._processes else count,
            processes=self._processes,
            host="127.0.0.1",
            security=True,
            protocol="tls",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
            memory_limit=0,
            silence_logs=logging.CRITICAL if self._processes else False,
        )

    def _stop(self) -> None:
        for part in self._client, self._cluster:
            if part is not None:
                with suppress(OSError):
                    part.close()
        self._client = self._cluster = None
        self._counted = 0, []

    @property
    def closed(self) -> bool:
        """Whether they have been told to stop, for good."""
        return self._closed

    def close(self) -> None:
        """Disconnect, and stop the embedded cluster. It cannot be started again."""
        with self._lock:
            self._closed = True
            # Dask leaves timers behind as it stops, which asyncio would report as errors.
            logging.getLogger("asyncio").setLevel(logging.CRITICAL)
            self._stop()
