"""A real server and a real browser, on loopback, for benchmarks and tests."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import psutil
from playwright.sync_api import Browser, sync_playwright

WAVEBREAK = str(Path(sys.executable).with_name("wavebreak"))
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(data_dir: Path, **variables: str) -> dict[str, str]:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("WAVEBREAK_")}
    return inherited | {"WAVEBREAK_DATA_DIR": str(data_dir)} | variables


class Program:
    """A process in a group of its own, all of which ends with the `with` block."""

    def __init__(
        self, command: Sequence[str], cwd: Path, variables: dict[str, str], log: Path
    ) -> None:
        cwd.mkdir(parents=True, exist_ok=True)
        self.log = log
        with log.open("a") as file:
            self.process = subprocess.Popen(
                command,
                cwd=cwd,
                env=variables,
                stdout=file,
                stderr=file,
                start_new_session=True,
                # A shell's background jobs are born deaf to Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(20)
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def family(self) -> list[psutil.Process]:
        root = psutil.Process(self.process.pid)
        return [root, *root.children(recursive=True)]


class Server(Program):
    """In `command`, {port} stands for the port."""

    def __init__(
        self,
        data_dir: Path,
        command: Sequence[str] = (WAVEBREAK, "serve"),
        cwd: Path | None = None,
        port: int | None = None,
        log: Path | None = None,
        **variables: str,
    ) -> None:
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        data_dir.mkdir(parents=True, exist_ok=True)
        settings = {"WAVEBREAK_PORT": str(self.port), "WAVEBREAK_WORKERS": "2"} | variables
        super().__init__(
            [part.format(port=self.port) for part in command],
            cwd or data_dir,
            environment(data_dir, **settings),
            log or data_dir / f"server-{self.port}.log",
        )

    def __enter__(self) -> Self:
        deadline = time.monotonic() + 120
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError):
                if self.request("/healthz")[0] == 200:
                    return self
            time.sleep(0.05)
        self.__exit__()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def request(
        self, path: str, body: Any = None, headers: dict[str, str] | None = None
    ) -> tuple[int, bytes]:
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        try:
            with _DIRECT.open(
                urllib.request.Request(self.url + path, data, headers or {}), timeout=120
            ) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as refusal:
            return refusal.code, refusal.read()

    def run(self, **scenario: Any) -> Any:
        status, body = self.request("/api/v1/run", scenario)
        assert status == 200, body
        return json.loads(body)

    def workers(self) -> list[psutil.Process]:
        return [each for each in self.family() if "spawn_main" in " ".join(each.cmdline())]


@contextmanager
def chromium(*preferred: str) -> Iterator[Browser]:
    """The system's Chromium, or else Playwright's own."""
    installed = next(
        filter(None, map(shutil.which, (*preferred, "chromium", "google-chrome"))), None
    )
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=installed, args=quiet)
