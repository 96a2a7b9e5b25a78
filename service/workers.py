"""The Dask cluster: an embedded one on loopback with TLS, or the one that `--scheduler` names."""

import atexit
import logging
from threading import Lock

import dask
from distributed import Client, LocalCluster

from model.errors import WorkerError
from service.config import Config
from service.tasks import WarmUp

_EMBEDDED = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.limit": "5 minutes",  # Compiling stalls a worker's event loop.
    "distributed.admin.large-graph-warning-threshold": "1 GB",
    "distributed.worker.memory.spill": False,
    "distributed.worker.memory.target": False,
}


class Workers:
    """Starts on first use, so that it is safe to make one before a fork.

    A command that runs once saves seconds with `processes=False`: the kernels release the GIL.
    """

    def __init__(self, config: Config, processes: bool = True) -> None:
        self._config, self._processes = config, processes
        self._cluster: LocalCluster | None = None
        self._client: Client | None = None
        self._closed = False
        self._lock = Lock()

    @property
    def connected(self) -> bool:
        return self._client is not None and self._client.status == "running"

    def threads(self) -> list[str]:
        """Each worker's address, once for each task that it can run at a time."""
        try:
            counts = self._client.nthreads() if self._client and self.connected else {}
        except OSError:
            return []
        return [address for address, count in sorted(counts.items()) for _ in range(count)]

    def planned_threads(self) -> int:
        return max(len(self.threads()), 1) if self._config.scheduler else self._config.workers

    def client(self) -> Client:
        with self._lock:
            if self._closed:
                raise WorkerError("The server is stopping.")
            if self._client is None or not self.connected:
                self._stop()
                self._client = self._connect()
                atexit.register(self.close)
            return self._client

    def _connect(self) -> Client:
        scheduler = self._config.scheduler
        try:
            if scheduler is None:
                self._cluster = self._embedded()
            client = Client(scheduler or self._cluster, timeout=10, set_as_default=False)
            if self._processes:
                client.register_plugin(WarmUp(embedded=scheduler is None))
        except (OSError, RuntimeError, ValueError) as error:
            logging.getLogger(__name__).error("The workers did not start: %s", error)
            raise WorkerError("The workers cannot be reached. Try again in a moment.") from error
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
                part.close()
        self._client = self._cluster = None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            # Dask leaves timers behind as it stops, which asyncio would report as errors.
            logging.getLogger("asyncio").setLevel(logging.CRITICAL)
            self._stop()
