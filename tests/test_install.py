"""The Dockerfile's steps, without Docker: a wheel in a clean environment, run from elsewhere."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import WAVEBREAK, Server, environment
from tests.support import slow

ROOT = Path(__file__).parents[1]
UV = str(Path(sys.executable).with_name("uv"))


def call(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", *slow("git")])
def test_installed_outside_the_checkout_it_serves_the_page_and_runs(source, tmp_path):
    if source == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
        [target] = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        target = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy is not a git repository")
    home = tmp_path / "venv"
    call(UV, "venv", "-q", "--python", sys.executable, home)
    call(UV, "pip", "install", "-q", "--python", home, "-r", ROOT / "requirements.lock")
    call(UV, "pip", "install", "-q", "--python", home, "--no-deps", target)
    wavebreak, elsewhere = str(home / "bin" / "wavebreak"), tmp_path / "elsewhere"
    elsewhere.mkdir()
    variables = environment(elsewhere, NUMBA_CACHE_DIR=str(tmp_path / "kernels"))

    answer = json.loads(
        call(wavebreak, "run", "distancing", "--json", cwd=elsewhere, env=variables)
    )
    assert any((tmp_path / "kernels").rglob("*.nbc"))
    with Server(
        elsewhere, [wavebreak, "serve", "--workers=1"], NUMBA_CACHE_DIR=str(tmp_path / "kernels")
    ) as server:
        assert server.run() == answer
        assert b"assets/explore.js" in server.request("/")[1]
        assert server.request("/assets/style.css")[0] == 200


def test_compiling_ahead_covers_every_kernel_that_a_run_needs(tmp_path):
    def kernels(*arguments):
        printed = call(WAVEBREAK, *arguments, env=environment(tmp_path, NUMBA_DEBUG_CACHE="1"))
        return set(re.findall(r"data (?:loaded from|saved to) (\S+)", printed))

    assert set() < kernels("run", "regional-trigger", "--runs=1") <= kernels("compile")
