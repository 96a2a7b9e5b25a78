"""A room of thirty users with a frontier running behind, and memory over 2,000 scenarios."""

import copy
import itertools
import json
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Any

import numpy as np

from benchmarks.figures import Figure
from benchmarks.harness import Server
from model.scenario.presets import PRESETS

USERS, EVERY_SECONDS, FOR_SECONDS = 30, 10, 180
_CACHE_MB = 50
Scenarios = Callable[[random.Random], Iterator[dict[str, Any]]]


def with_the_controls(rng: random.Random) -> Iterator[dict[str, Any]]:
    """Each change is one of Explore's main controls, on that control's own steps."""
    scenario = PRESETS["distancing"].scenario.as_json()
    while True:
        [phase], control = scenario["plan"], rng.random()
        if control < 0.2:
            scenario = PRESETS[rng.choice(list(PRESETS))].scenario.as_json()
        elif control < 0.6 and "settings" in phase:
            phase["settings"][rng.choice(["school", "work", "other"])] = rng.randrange(21) / 20
        elif control < 0.6:
            phase["distancing"] = rng.randrange(21) / 20
        elif control < 0.75:
            phase["from"] = f"2020-{rng.randint(5, 12):02}-{rng.randint(1, 28):02}"
        elif control < 0.85:
            phase["shield"] = not phase["shield"]
        else:
            scenario["trigger"] = rng.choice([None, {"scope": "national"}, {"scope": "region"}])
        yield scenario


def all_new(rng: random.Random) -> Iterator[dict[str, Any]]:
    while True:
        yield {"plan": [{"distancing": rng.random()}]}


def _ask(
    server: Server, channel: str, client_id: str, number: int, again: bool = False, **question: Any
) -> Any:
    """As the page asks. None for any failure."""
    body = {
        "asker": client_id,
        "number": number,
        "again": again,
        "question": {"view": {}} | question,
    }
    status, reply = server.request(f"/channels/{channel}", body, {"Wavebreak-Tab": client_id})
    return json.loads(reply) if status == 200 and not reply.startswith(b'{"problem"') else None


def _room(
    server: Server, scenarios: Scenarios, users: int = USERS, on_page: bool = True
) -> Iterator[Figure]:
    start, over, name = time.perf_counter(), Event(), scenarios.__name__
    first_seed, turns = random.randrange(2, 10**9), FOR_SECONDS // EVERY_SECONDS
    whole: dict[tuple[int, int], float] = {}  # Seconds from each change to all of its runs

    def user(index: int) -> list[float]:
        rng, waits, client_id = random.Random(index + 100 * users), [], f"{first_seed}-{index}"

        def refine(turn: int, due: float, scenario: dict[str, Any]) -> None:
            time.sleep(0.6)
            if _ask(server, "explore", client_id, 2 * turn + 1, again=True, scenario=scenario):
                whole[index, turn] = time.perf_counter() - due

        offset = rng.uniform(0, EVERY_SECONDS)
        with ThreadPoolExecutor(2) as later:
            for turn, scenario in zip(range(turns), scenarios(rng), strict=False):
                # From when the change was due, so that a slow answer cannot lighten the load.
                due = start + offset + turn * EVERY_SECONDS
                time.sleep(max(0, due - time.perf_counter()))
                if on_page:
                    reply = _ask(server, "explore", client_id, 2 * turn, scenario=scenario)
                else:
                    reply = (
                        {"again": False}
                        if server.request("/api/v1/run", scenario)[0] == 200
                        else None
                    )
                waits.append(time.perf_counter() - due if reply else np.nan)
                if reply and reply["again"]:
                    later.submit(refine, turn, due, copy.deepcopy(scenario))
                elif reply:
                    whole[index, turn] = waits[-1]
        return waits

    def frontier() -> tuple[float, int]:
        share, finished, failures = 0, 0, 0
        for number in itertools.count():
            scenario = {"seed": first_seed + finished}
            reply = _ask(server, "sweep", name, number, scenario=scenario, stopped=over.is_set())
            share, failures = (reply["data"]["done"], failures) if reply else (share, failures + 1)
            if over.is_set():
                break
            finished += share == 1
            over.wait(1.2)
        return finished + share % 1, failures

    with ThreadPoolExecutor(users + 1) as threads:
        behind = threads.submit(frontier)
        try:
            waits = np.ravel(list(threads.map(user, range(users))))
        finally:
            over.set()
    frontiers, failures = behind.result()
    title = f"{users} users of the {'page' if on_page else 'API'}, {name.replace('_', ' ')}"
    yield Figure(f"{title}: 95th percentile to an answer", np.nanpercentile(waits, 95), "s", 3)
    yield Figure(f"… errors in {len(waits)} changes", np.isnan(waits).sum() + failures, "", 0)
    if on_page:
        yield Figure(
            "… changes whose 50 runs came before the next change",
            100 * len(whole) / len(waits),
            "%",
        )
        slowest = max(whole.get((index, turns - 1), np.inf) for index in range(users))
        yield Figure("… longest wait for the 50 runs of a last change", slowest, "s")
    yield Figure("… frontiers run meanwhile", frontiers, "")


def _memory(server: Server, cache: Path) -> Iterator[Figure]:
    def after(first: int, last: int) -> float:
        def run(n: int) -> None:
            scenario = {"plan": [{"distancing": n / 2000}], "runs": 2, "days": 300, "seed": n % 50}
            assert _ask(server, "explore", f"user-{n}", 0, scenario=scenario)

        with ThreadPoolExecutor(4) as threads:
            list(threads.map(run, range(first, last)))
        return sum(each.memory_info().rss for each in server.family()) / 1e6

    early, late = after(0, 500), after(500, 2000)
    work = f"Memory of every process after 2,000 scenarios ({late:.0f} MB), against after 500"
    yield Figure(work, late / early, "×", 1.1)
    stored = sum(file.stat().st_size for file in cache.rglob("*.val")) / 1e6
    yield Figure(f"… results in a cache limited to {_CACHE_MB} MB", stored, "MB", _CACHE_MB)


def measure(scratch: Path) -> Iterator[Figure]:
    with Server(scratch / "room") as server:
        server.run()
        yield from _room(server, with_the_controls)
        yield from _room(server, all_new, on_page=False)
    with Server(scratch / "memory", WAVEBREAK_CACHE_MB=str(_CACHE_MB)) as server:
        yield from _memory(server, scratch / "memory" / "cache")
