"""`wavebreak.fit`: a baseline fitted to a user's counts."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from typing_extensions import override

from data.packs.evidence import evidence_of
from data.packs.fit_files import FitFile
from data.packs.pack import Pack
from model.calendar import spoken
from model.errors import InputError
from model.refit.period import DatedCounts
from model.regional.inputs.baselines.fit_warnings import fit_warnings
from model.regional.inputs.baselines.fit_words import opening_of
from model.scenario import Scenario, read_scenario
from model.scenario.premises import read_premises
from service.analysis.refits import fit_counts
from service.presentation.refits import fit_as_json, quality_table
from wavebreak.api.arguments import (
    FilePath,
    PackLike,
    ScenarioLike,
    SchedulerLike,
    date_in,
    path_of,
    service_for,
)
from wavebreak.api.counts import UNNAMED, counts_in, is_tidy, read_source, reading_warnings
from wavebreak.api.display import Card, Displayed, ResultWarning, as_warnings, with_warnings
from wavebreak.api.progress import with_progress
from wavebreak.api.runs import RunResult, run
from wavebreak.files import write_file
from wavebreak.services import LOCAL_OWNER

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Fit(Displayed):
    """Contacts fitted week by week to counts. Scenarios on its `pack` use it as their `baseline`.

    `about` has its disease, immunity and measures, and `r0`, as `fit history --json` prints them.
    """

    def __init__(
        self,
        baseline: str,
        pack: Pack,
        file: FitFile,
        content: bytes,
        about_counts: Sequence[ResultWarning] = (),
    ) -> None:
        self.baseline, self.pack, self.start, self.end = baseline, pack, file.start, file.end
        self._file, self._content = file, content
        history = file.history_on(pack.country)
        self.warnings = [*as_warnings(fit_warnings(history, baseline)), *about_counts]
        self.notes = list(history.notes)
        self.about = fit_as_json(history)
        self._opening = opening_of(history)

    @property
    def scenario(self) -> Scenario:
        """The fitted past and nothing more: no plan, and the fit's own days."""
        return read_scenario(self._past | {"pack": self.pack.name, "baseline": self.baseline})

    @property
    def _past(self) -> dict[str, Any]:
        return {"plan": [], "days": (self.end - self.start).days + 1}

    def run(self, scenario: ScenarioLike | None = None, **options: Any) -> RunResult:
        """Run a scenario on this baseline, with `wavebreak.run`'s options. By default, the past."""
        options = {"pack": self.pack, **options, "baseline": self.baseline}
        if scenario is not None or "plan" in options:
            return run({} if scenario is None else scenario, **options)
        result = run(self._past, **options)
        result.name = self._title
        return result

    def summary(self) -> pd.DataFrame:
        """The runs' error as a share of the counts, indexed by place and measure.

        `weekly_error` is the median week's, without its sign, and `total_error` is over all weeks.
        """
        places = [*self._file.health_regions, self.pack.title]
        rows = [
            (place, measure, misfit.weekly, misfit.total)
            for at, place in enumerate(places)
            for measure, misfits in self._file.quality.errors.items()
            if (misfit := misfits[at])
        ]
        frame = pd.DataFrame(rows, columns=["place", "measure", "weekly_error", "total_error"])
        return with_warnings(frame.set_index(["place", "measure"]), self.warnings)

    def plot(self) -> "Figure":
        """A chart of the fitted contacts, as the reproduction number if nobody were immune."""
        from components.evidence.history import contacts_chart
        from wavebreak.api.figures import standalone

        return standalone(contacts_chart(self._file), self._title, self._words, self.warnings)

    def save(self, file: FilePath) -> Path:
        """Write the fit as JSON, for `wavebreak fit import` or the Data page, and give the path."""
        path = path_of(file, "file")
        write_file(path, self._content)
        return path

    @property
    def _title(self) -> str:
        return f"Fitted to {self._file.title}"

    @property
    def _words(self) -> str:
        return f"{self.pack.title}, from {spoken(self.start)} to {spoken(self.end)}."

    @override
    def _card(self) -> Card:
        sentences = [f'{self._words} Use it as baseline="{self.baseline}".', *self._opening]
        table = quality_table(self._file, self.pack.title)
        return Card(self._title, sentences, table, self.warnings, self.notes)


def _lockdowns(pairs: Sequence[tuple[date | str, date | str]]) -> list[dict[str, date | None]]:
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise InputError("give a list of pairs, each a first and a last day", "lockdowns")
    return [
        {"from": date_in(first, "lockdowns"), "to": date_in(last, "lockdowns")}
        for first, last in pairs
    ]


def fit(
    counts: FilePath | pd.DataFrame,
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    pack: PackLike | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    answers: Mapping[str, str] | None = None,
    workers: int | None = None,
    scheduler: SchedulerLike | None = None,
    progress: bool | None = None,
    disease: str | Mapping[str, Any] | None = None,
    immune: float | Sequence[float] | None = None,
    vaccination: Mapping[str, Any] | None = None,
    at_end: str | None = None,
    measures_from: date | str | None = None,
    lockdowns: Sequence[tuple[date | str, date | str]] = (),
    infer_measures: bool = False,
) -> Fit:
    """Fit a baseline to counts, and install it so that scenarios can name it.

    `counts` is a frame from `read_counts`, edited or not, or anything that `read_counts` takes, with
    the same arguments. `start` and `end` are the first and last days, by default those of the counts.

    `disease` is a preset's name, or a mapping of `preset` and any figures to replace. `immune` is the
    share immune on the first day, or four shares by age, and `vaccination` is as in a scenario.
    `at_end` is what held on the last day: "normal", "measures" or "lockdown". Life was normal before
    `measures_from`, and `lockdowns` are pairs of a first and a last day. `infer_measures` instead
    takes the weeks of most and least contact as normal life and lockdown.
    """
    premises = read_premises(
        disease=disease,
        immune=immune,
        vaccination=vaccination,
        at_end=at_end,
        measures_from=date_in(measures_from, "measures_from"),
        lockdowns=_lockdowns(lockdowns),
        infer_measures=infer_measures,
    )
    first, last = date_in(start, "start"), date_in(end, "end")
    known = getattr(counts, "attrs", {}) if is_tidy(counts) else {}
    with service_for(known.get("pack") if pack is None else pack, workers, scheduler) as service:
        chosen = service.packs.default
        measures: Mapping[str, DatedCounts]
        if is_tidy(counts):
            title, measures = known.get("source", UNNAMED), counts_in(counts, chosen)
            kept = map(ResultWarning, known.get("warnings", ()))
            cautions = [each for each in kept if each.code == "reading"]
        else:
            title, found = read_source(counts, chosen, sheet, columns, day_first, answers)
            measures, cautions = found.measures, reading_warnings(found)
        evidence = evidence_of(measures, chosen, first, last, premises)
        content = with_progress(
            service, "Fitting", lambda job: fit_counts(job, chosen, evidence, title), progress
        )
        baseline = service.fits.add(content, LOCAL_OWNER, limited=False)
        return Fit(baseline, chosen, service.fits.file(chosen, baseline), content, cautions)
