"""The service that the pages, the HTTP API and the command line all call."""

import contextlib
import json
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Lock, Thread
from typing import Any

import numpy as np
from distributed import Client, Future

from data.errors import WorkerError
from data.packs.pack import Pack, built_in_version
from model.age_bands import AGE_BANDS
from model.errors import InputError
from model.population.country import Country
from model.regional.inputs.baselines import baseline_of
from model.regional.outputs.result import Focus, Outcomes, Probes, Score
from model.scenario import Scenario, read_scenario
from model.scenario.plan import areas_named
from model.scenario.reference import doing_nothing
from service.config import Config
from service.execution.background import BackgroundJob, BackgroundJobs
from service.execution.cache import ResultCache, cache_key
from service.execution.jobs import Jobs, Ticket
from service.execution.limiter import MOST_LONG_JOBS, MOST_LONG_JOBS_EACH, MOST_REQUESTS, Limiter
from service.execution.tasks import (
    CODE_VERSION,
    Study,
    as_json_bytes,
    decode_result,
    national_outcomes,
    policy_score,
    submit_scenario,
    submit_task,
    unqueued,
)
from service.execution.workers import Workers
from service.execution.workload import (
    BEHIND_SLIDERS,
    INTERACTIVE,
    LARGE,
    priority_of,
    refuse_too_much,
)
from service.presentation.opening import opening_scenario
from service.presentation.run import Run, Together
from service.stores.fits import Fits
from service.stores.packs import Packs
from service.stores.uploads import Uploads


def _focus(country: Country, regions: Sequence[str]) -> Focus:
    """The positions of the single regions, and then those of each group."""
    single = [each for each in regions if not isinstance(each, Together)]
    groups = (_positions(country, each.codes) for each in regions if isinstance(each, Together))
    return (*_positions(country, single), *groups)


def _positions(country: Country, regions: Sequence[str]) -> tuple[int, ...]:
    if unknown := [code for code in regions if code not in country.codes]:
        raise InputError(f"{unknown[0]!r} is not a region of this pack", "regions")
    return tuple(country.codes.index(code) for code in regions)


def _as_score(found: list[Any]) -> Score:
    outcomes, probes = found
    return Score(Outcomes(*np.array(outcomes)), Probes(*probes))


def _run_key(scenario: Scenario, pack: Pack, focus: Focus) -> str:
    return cache_key(CODE_VERSION, pack.version, scenario.as_json(), focus)


def _study_key(study: Study, scenario: Scenario, pack: Pack) -> str:
    return cache_key(CODE_VERSION, pack.version, scenario.as_json(), study.__name__)


class Service:
    """One installation's packs, stores, cache and workers, and the runs that they make possible.

    The workers start on first use, as threads if `processes` is false, unless others are given.
    Call `close` at the end.
    """

    def __init__(
        self, config: Config, processes: bool = True, workers: Workers | None = None
    ) -> None:
        self.config, self.data_dir = config, config.data_dir
        self.packs = Packs(config)
        self.workers = workers or Workers(config, processes)
        self.cache = ResultCache(config.data_dir / "cache", config.cache_mb)
        self.jobs = Jobs(self.workers, self.cache)
        self.long_jobs = Limiter("long jobs", MOST_LONG_JOBS, MOST_LONG_JOBS_EACH)
        self._large_runs = Limiter("large runs", MOST_LONG_JOBS, MOST_LONG_JOBS_EACH)
        self._runs_behind = Limiter("runs", MOST_REQUESTS, MOST_REQUESTS)
        self.background_jobs = BackgroundJobs(self.workers, self.long_jobs)
        self.uploads = Uploads(config.data_dir / "uploads")
        self.fits = Fits(config.data_dir / "fits")
        self._starting = Lock()

    def scenario(self, value: Any) -> Scenario:
        """Validate parsed JSON. Without a `pack`, it is for this installation's default pack."""
        if isinstance(value, dict):
            value = {"pack": self.packs.default.name} | value
        return read_scenario(value)

    def pack_for(self, scenario: Scenario) -> Pack:
        """The scenario's region pack, carrying its fitted history if it has one."""
        pack = self.packs.get(scenario.pack)
        return (
            self.fits.attach(pack, scenario.baseline) if baseline_of(scenario).is_fitted else pack
        )

    def country_for(self, scenario: Scenario) -> Country:
        """The country as the engine needs it. Refuses a scenario that does not fit its pack."""
        country = self.pack_for(scenario).country.in_bands(AGE_BANDS[scenario.age_bands])
        baseline = baseline_of(scenario)
        if not baseline.is_fitted:
            country = replace(country, histories={})  # Or every task would carry it.
        refuse_too_much(scenario, country, self.config.max_work)
        for index, phase in enumerate(scenario.plan):
            for path, names in areas_named(phase).items():
                country.select(names, f"plan.{index}.{path}")
        baseline.check(country)
        if unknown := set(scenario.capacity or ()) - set(country.health_regions):
            raise InputError(f"{min(unknown)!r} is not a health region of this pack", "capacity")
        return country

    def run(
        self,
        scenario: Scenario,
        regions: Sequence[str] = (),
        ticket: Ticket | None = None,
        background: bool = False,
    ) -> Run:
        """Run the scenario, or take it from the cache. A `background` run waits behind others.

        `regions` are the codes of regions whose curves are wanted beside the nation's. Those that
        are given `Together` are summed in each run, and so have bands as one area.
        """
        pack, country = self.pack_for(scenario), self.country_for(scenario)
        focus = _focus(country, regions)
        priority = min(
            priority_of(scenario, country), BEHIND_SLIDERS if background else INTERACTIVE
        )

        def submit(client: Client) -> Future[bytes]:
            threads = self.workers.threads()
            return submit_scenario(
                client, threads, scenario, country, focus, priority, self._crowded()
            )

        with contextlib.ExitStack() as limits:
            if priority_of(scenario, country) == LARGE:
                limits.enter_context(self._large_runs.one())
            elif background:
                limits.enter_context(self._runs_behind.one())
            payload = self.jobs.result(_run_key(scenario, pack, focus), submit, ticket, priority)
        single = tuple(each for each in focus if isinstance(each, int))
        groups = tuple(each for each in focus if isinstance(each, tuple))
        return Run(scenario, pack, single, decode_result(payload), groups)

    def reference(
        self, scenario: Scenario, regions: Sequence[str] = (), ticket: Ticket | None = None
    ) -> Run:
        """The run of doing nothing on a scenario's assumptions, which all of its policies share."""
        return self.run(doing_nothing(scenario).scenario, regions, ticket)

    def is_cached(self, scenario: Scenario, regions: Sequence[str] = ()) -> bool:
        """Whether a run can be had without any work."""
        pack, country = self.pack_for(scenario), self.country_for(scenario)
        return bool(self.cache.get(_run_key(scenario, pack, _focus(country, regions))))

    def would_wait(self, scenario: Scenario, regions: Sequence[str] = ()) -> bool:
        """Whether a run would take seconds, because it is large or the workers are behind."""
        is_large = priority_of(scenario, self.country_for(scenario)) == LARGE
        is_slow = is_large or self._crowded() or self._runs_behind.taken
        return bool(is_slow) and not self.is_cached(scenario, regions)

    def _crowded(self) -> bool:
        return self.jobs.count(INTERACTIVE) >= self.workers.planned_threads()

    def study(
        self,
        study: Study,
        scenario: Scenario,
        ticket: Ticket | None = None,
        background: bool = False,
    ) -> Any:
        """The JSON that `study(scenario, country)` gives in a worker, shared and cached like a run."""
        pack, country = self.pack_for(scenario), self.country_for(scenario)
        key = _study_key(study, scenario, pack)
        return self._json_job(key, study, (scenario, country), ticket, background)

    def compute(
        self, work: Callable[..., Any], arguments: Sequence[Any], ticket: Ticket | None
    ) -> Any:
        """The JSON that `work(*arguments)` gives in a worker, shared and cached like a run.

        The arguments must be JSON values, and the work may read no pack but the built-in one.
        """
        key = cache_key(CODE_VERSION, built_in_version(), work.__name__, arguments)
        return self._json_job(key, work, arguments, ticket, background=False)

    def _json_job(
        self,
        key: str,
        work: Callable[..., Any],
        arguments: Sequence[Any],
        ticket: Ticket | None,
        background: bool,
    ) -> Any:
        priority = BEHIND_SLIDERS if background else INTERACTIVE

        def submit(client: Client) -> Future[bytes]:
            options = unqueued(self.workers.threads())
            return submit_task(
                client, as_json_bytes, work, *arguments, priority=priority, **options
            )

        return json.loads(self.jobs.result(key, submit, ticket, priority))

    def studies(
        self, study: Study, scenarios: Sequence[Scenario], ticket: Ticket | None = None
    ) -> list[Any]:
        """The answer of `study` for each scenario, in order, worked out behind interactive runs."""
        with ThreadPoolExecutor(2 * self.workers.planned_threads()) as threads:
            return list(threads.map(lambda each: self.study(study, each, ticket, True), scenarios))

    def outcomes(self, scenario: Scenario, background: bool = False) -> Outcomes:
        """The scenario's outcomes for the nation alone, each with one value for each run."""
        return Outcomes(*np.array(self.study(national_outcomes, scenario, None, background)))

    def many_outcomes(
        self, scenarios: Sequence[Scenario], ticket: Ticket | None = None
    ) -> list[Outcomes]:
        """Each scenario's national outcomes by run, worked out behind interactive runs."""
        found = self.studies(national_outcomes, scenarios, ticket)
        return [Outcomes(*np.array(each)) for each in found]

    def score(self, scenario: Scenario, background: bool = False) -> Score:
        """The policy's score on the terms on which all are ranked, those of `Scenario.as_scored`."""
        return _as_score(self.study(policy_score, scenario, None, background))

    def scores(self, scenarios: Sequence[Scenario]) -> list[Score]:
        """Each policy's score, in order, worked out behind interactive runs."""
        return [_as_score(each) for each in self.studies(policy_score, scenarios)]

    def scores_in(
        self, job: BackgroundJob, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[int, Score]]:
        """Each scenario's index and score: first those in the cache, then the rest as `job`'s steps.

        The scenarios differ only in policy. Each score is cached as it comes, as `score` would.
        """
        if not scenarios:
            return
        pack, country = self.pack_for(scenarios[0]), self.country_for(scenarios[0])
        missing: dict[int, str] = {}
        for index, scenario in enumerate(scenarios):
            key = _study_key(policy_score, scenario, pack)
            if payload := self.cache.get(key):
                yield index, _as_score(json.loads(payload))
            else:
                missing[index] = key
        if not missing:
            return  # Without starting the workers
        steps = job.steps(as_json_bytes, ((policy_score, scenarios[n], country) for n in missing))
        for (index, key), payload in zip(missing.items(), steps, strict=True):
            self.cache.put(key, payload)
            yield index, _as_score(json.loads(payload))

    def follow(
        self,
        client_id: str,
        about: Sequence[Any],
        work: Callable[[BackgroundJob], Any],
        running: bool = True,
    ) -> BackgroundJob:
        """A background job that a page keeps asking after. `about` names it, and its result is cached.

        It replaces the client's earlier job, and stops when nobody is asking.
        """
        key = cache_key(CODE_VERSION, *about)
        self.background_jobs.leave(client_id, but=key if running else None)

        def remembered(job: BackgroundJob) -> Any:
            found = work(job)
            self.cache.put(key, json.dumps(found).encode())
            return found

        if not (cached := self.cache.get(key)) and running:
            return self.background_jobs.join(client_id, key, remembered)
        return BackgroundJob.at_rest(
            self.workers, self.background_jobs.get(key), cached and json.loads(cached)
        )

    def start(self) -> None:
        """Bring the workers up in the background, and have the opening scenario ready."""
        if not self.workers.connected and self._starting.acquire(blocking=False):
            Thread(target=self._warm_up, name="warm-up", daemon=True).start()

    def _warm_up(self) -> None:
        with contextlib.ExitStack() as stack, contextlib.suppress(WorkerError):
            stack.callback(self._starting.release)
            self.workers.client()
            self.run(opening_scenario(self.packs.default))
            self.reference(opening_scenario(self.packs.default))

    def is_ready(self) -> bool:
        """Whether at least one worker is up and can take a run."""
        return bool(self.workers.threads())

    def abandon_work(self) -> None:
        """Stop every run and background job, so that no request is left waiting for one."""
        self.background_jobs.cancel_all()
        self.jobs.abandon_all()

    def close(self) -> None:
        """Stop all work and shut the workers down, for good."""
        self.abandon_work()
        self.workers.close()
