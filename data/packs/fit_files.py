"""A fitted history as a file: JSON that holds no counts, named after its own content."""

import hashlib
import json
from dataclasses import replace
from datetime import date, timedelta
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, ValidationError

from data.packs.fit_quality import Misfit as Misfit
from data.packs.fit_quality import Name, Part, describe_first_format, describe_misses
from data.packs.fit_quality import Quality as Quality
from model.calendar import spoken
from model.errors import InputError
from model.health.hospital import PATHS, PathRisks, Scalings
from model.population.baseline_names import name_of_fit
from model.population.country import Country
from model.population.history import ASSUMED_LOCKDOWN, WEEKS_PER_PERIOD, History
from model.regional.inputs.fitted import reports_exceed_infections
from model.scenario.premises import Premises

FITTED_FILE, BACKTEST_FILE = "fitted.json", "backtest.json"
OUTLOOK_BACKTEST_FILE = "outlook-backtest.json"
FIT_VERSION = 3
MAX_FIT_BYTES = 20_000_000
_NO_LOCKDOWN = (
    f"The fit knows of no lockdown, so one is taken to leave {ASSUMED_LOCKDOWN:.0%} of contacts."
)
_UNCOUNTED = "A health region with no counts of its own is taken to follow the rest."
_TOO_MANY_REPORTS = (
    "In some weeks more cases were reported than the fit has infections. So it has too few"
    " infected, and too high a risk for each, as when vaccines or a variant have made illness milder."
)
_INCOMPLETE = (
    "The counts from {} look incomplete, and the fit reads them as a real fall. End it some days"
    " before that."
)
_LEFT_OUT = "Counts from {} look incomplete, so the fit leaves them out."
Logarithm = Annotated[float, Field(ge=-60, le=20)]
Factor = Annotated[float, Field(gt=0, le=1e6)]
ByAge = tuple[Factor, Factor, Factor, Factor]
Risk = Annotated[float, Field(ge=0, le=1e6)]
RisksByAge = tuple[Risk, Risk, Risk, Risk]
# Each array's axes: draws, weeks, groups, periods, regions and kinds of bed
_AXES = {
    "contacts": "dwg",
    "exposed": "dg",
    "hospital": "dg",
    "severity": "dg",
    "severity_trend": "dw",
    "reporting": "w",
    "local_contacts": "pr",
    "local_exposed": "r",
    "local_reporting": "dwg",
    "path_trend": "wbg",
}


class FitFile(Part):
    """A History and its quality, as stored. Version 2 added `risks` and the fields up to
    `path_trend`, and version 3 the rest.
    """

    format: Literal["wavebreak-fit"]
    version: Literal[1, 2, 3]
    title: Name
    pack: Name
    structure: Name
    regions: list[Name]
    health_regions: list[Name]
    start: date = Field(ge=date(1900, 1, 1))
    end: date = Field(le=date(2200, 1, 1))
    transmission: Factor
    contacts: list[list[list[Logarithm]]] = Field(min_length=1)
    exposed: list[list[Logarithm]]
    hospital: list[list[Logarithm]]
    severity: list[list[Logarithm]]
    severity_trend: list[list[Logarithm]]
    reporting: list[Annotated[float, Field(ge=-60, le=0)]] = Field(min_length=1)
    local_contacts: list[list[Logarithm]]
    local_exposed: list[Logarithm]
    scalings: list[tuple[Factor, Factor, Factor, Factor, Factor]]
    quality: Quality
    risks: tuple[RisksByAge, RisksByAge] | None = None
    fatality: ByAge | None = None
    local_reporting: list[list[list[Logarithm]]] | None = None
    path_trend: list[list[list[Logarithm]]] | None = None
    premises: Premises | None = None
    growth_at_end: Logarithm | None = None

    def check_shapes(self) -> None:
        """Raises ValueError unless every array matches the fit's dates and regions."""
        weeks, groups = (self.end - self.start).days // 7 + 1, len(self.health_regions)
        sizes = {"d": len(self.contacts), "w": weeks, "g": groups, "r": len(self.regions)}
        sizes |= {"p": -(-weeks // WEEKS_PER_PERIOD), "b": len(PATHS)}
        lacks_risks = self.version > 1 and "risks" not in self.model_fields_set
        if lacks_risks or (self.version > 2) != (self.premises is not None):
            raise ValueError("it has the fields of another version than the one that it gives")
        if self.premises:
            self.premises.check_dates(self.start, self.end)
        for name, axes in _arrays_in(self).items():
            if np.array(getattr(self, name), dtype=object).shape != tuple(sizes[a] for a in axes):
                raise ValueError(f"{name} does not match its dates and regions")
        lists: list[list[Any]] = [self.quality.infected, *self.quality.errors.values()]
        if len(self.scalings) != groups or any(len(each) != groups + 1 for each in lists):
            raise ValueError("it does not have a row for each health region")
        if any(miss.place > groups for miss in self.quality.misses):
            raise ValueError("it has a miss in a health region that it lacks")

    def history_on(self, country: Country) -> History:
        """The fit as a History, with its notes. Raises InputError if the country's regions differ."""
        if (tuple(self.regions), tuple(self.health_regions)) != (
            country.codes,
            country.health_region_names,
        ):
            raise InputError(f"this fit is for the regions of the pack {self.pack!r}", "baseline")
        parts: dict[str, Any] = {name: np.array(getattr(self, name)) for name in _arrays_in(self)}
        parts |= {"start": self.start, "end": self.end, "transmission": self.transmission}
        parts["scalings"] = {
            name: Scalings(*row)
            for name, row in zip(self.health_regions, self.scalings, strict=True)
        }
        parts |= {"risks": self.risks and PathRisks(*self.risks), "fatality": self.fatality}
        history = History(**parts, premises=self.premises, growth_at_end=self.growth_at_end)
        history = replace(history, notes=self._notes(history, country), unfitted=self._unfitted())
        if self.version > 1:
            return replace(
                history, poor_fit=describe_misses(self.quality.misses, self.health_regions)
            )
        from model.refit.first_format import drift_of, with_fitted_ages  # SciPy is slow to import.

        drift = drift_of(history, country, self.quality.errors)
        poor_fit = describe_first_format(history, self.quality, drift)
        return replace(with_fitted_ages(history, country), poor_fit=poor_fit)

    def _unfitted(self) -> tuple[str, ...]:
        errors = self.quality.errors
        in_regions = any(any(row[:-1]) for row in errors.values()) or np.any(self.local_contacts)
        counted = {
            "deaths": "deaths" in errors,
            "hospital": "admissions" in errors or "in_hospital" in errors,
            "icu": "in_icu" in errors,
            "regions": in_regions or len(self.regions) == 1,
        }
        return tuple(name for name, is_counted in counted.items() if not is_counted)

    def _notes(self, history: History, country: Country) -> tuple[str, ...]:
        fitted = set(self.quality.errors)
        counted = [any(row) for row in zip(*self.quality.errors.values(), strict=True)]
        first_short = self.end - timedelta(self.quality.incomplete_days - 1)
        notes = {
            "With no antibody survey, how many were infected is largely assumed.": not self.quality.surveys,
            "With no hospital counts, hospital figures are assumed.": not fitted
            & {"admissions", "in_hospital"},
            "With no deaths to fit to, deaths are assumed.": "deaths" not in fitted,
            _NO_LOCKDOWN: not history.saw_lockdown,
            _UNCOUNTED: len(self.health_regions) > 1 and not all(counted[:-1]),
            _TOO_MANY_REPORTS: reports_exceed_infections(history, country),
            (_LEFT_OUT if self.premises else _INCOMPLETE).format(
                spoken(first_short)
            ): self.quality.incomplete_days > 0,
            "The pack has changed since this fit was made.": self.structure != country.structure,
        }
        return tuple(note for note, holds in notes.items() if holds)


def _arrays_in(fit: FitFile | History) -> dict[str, str]:
    return {name: axes for name, axes in _AXES.items() if getattr(fit, name) is not None}


def read_fit(text: str | bytes, name: str) -> FitFile:
    """The fit in a file's content, checked. `name` is the file's, for the message of an InputError."""
    try:
        fit = FitFile.model_validate_json(text)
        fit.check_shapes()
    except ValidationError as invalid:
        problems = {".".join(map(str, each["loc"])): each["msg"] for each in invalid.errors()[:50]}
        if "format" in problems or "" in problems:
            raise InputError(f"{name} is not a fit saved by Wavebreak, or is cut short") from None
        if "version" in problems:
            raise InputError(f"{name} needs another version of Wavebreak") from None
        raise InputError(
            "{} is damaged at {}: {}".format(name, *next(iter(problems.items())))
        ) from None
    except ValueError as error:
        raise InputError(f"{name} is damaged: {error}") from None
    return fit


def write_fit(
    history: History, quality: dict[str, Any], country: Country, pack: str, title: str
) -> bytes:
    """The content of a fit's file. `pack` is the pack's name.

    It is in the latest format, but a history with no premises is a fit of version 2.
    """
    stated: dict[str, Any] = {"version": 2}
    if history.premises:
        stated = {"version": FIT_VERSION, "growth_at_end": history.growth_at_end}
        stated["premises"] = history.premises.model_dump(mode="json", exclude_none=True)
    return canonical(
        {
            "format": "wavebreak-fit",
            **stated,
            "title": title[:200],
            "pack": pack,
            "structure": country.structure,
            "regions": country.codes,
            "health_regions": country.health_region_names,
            "start": str(history.start),
            "end": str(history.end),
            "transmission": history.transmission,
            "scalings": list(history.scalings.values()),
            "quality": quality,
            "risks": history.risks,
            "fatality": history.fatality,
            **{name: getattr(history, name).tolist() for name in _arrays_in(history)},
        }
    )


def canonical(value: Any) -> bytes:
    """A value as JSON with sorted keys and no spaces, so that equal values give equal bytes."""
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode() + b"\n"


def baseline_of(content: bytes, fit: FitFile) -> str:
    """A fit's name as a baseline, from its dates and a hash of its content.

    It is the same on every server, so that links work wherever the fit is imported.
    """
    numbers_alike = json.loads(content, parse_int=float)
    return name_of_fit(fit.start, fit.end, hashlib.sha256(canonical(numbers_alike)).hexdigest())
