"""A fitted history as a file: JSON that holds no counts, named after its own content."""

import hashlib
import json
from datetime import date
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from model.baselines import name_of_fit
from model.country import Country
from model.errors import InputError
from model.history import ASSUMED_LOCKDOWN, WEEKS_PER_PERIOD, History
from model.hospital import Scalings

FITTED_FILE, BACKTEST_FILE = "fitted.json", "backtest.json"
FIT_VERSION = 1
MAX_FIT_BYTES = 20_000_000
_NO_LOCKDOWN = (
    f"The fit saw no lockdown, so one is taken to leave {ASSUMED_LOCKDOWN:.0%} of contacts."
)
Logarithm = Annotated[float, Field(ge=-60, le=20)]
Factor = Annotated[float, Field(gt=0, le=1e6)]
Name = Annotated[str, Field(max_length=200)]
# Each array's axes: draws, weeks, groups, periods and regions
_AXES = {
    "contacts": "dwg",
    "exposed": "dg",
    "hospital": "dg",
    "severity": "dg",
    "severity_trend": "dw",
    "reporting": "w",
    "local_contacts": "pr",
    "local_exposed": "r",
}


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Misfit(_Part):
    """As shares of what was counted."""

    weekly: float  # The median week's, without its sign
    total: float


class Quality(_Part):
    """Lists are by health region, and then for the nation."""

    errors: dict[Literal["cases", "deaths", "admissions", "in_hospital"], list[Misfit | None]]
    infected: list[float]  # The share of people, by the last day
    local_measure: Name | None
    surveys: bool


class FitFile(_Part):
    format: Literal["wavebreak-fit"]
    version: Literal[1]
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

    def check_shapes(self) -> None:
        weeks, groups = (self.end - self.start).days // 7 + 1, len(self.health_regions)
        sizes = {"d": len(self.contacts), "w": weeks, "g": groups, "r": len(self.regions)}
        sizes["p"] = -(-weeks // WEEKS_PER_PERIOD)
        for name, axes in _AXES.items():
            if np.array(getattr(self, name), dtype=object).shape != tuple(sizes[a] for a in axes):
                raise ValueError(f"{name} does not match its dates and regions")
        lists: list[list[Any]] = [self.quality.infected, *self.quality.errors.values()]
        if len(self.scalings) != groups or any(len(each) != groups + 1 for each in lists):
            raise ValueError("it does not have a row for each health region")

    def history_on(self, country: Country) -> History:
        if (tuple(self.regions), tuple(self.health_regions)) != (
            country.codes,
            country.health_region_names,
        ):
            raise InputError(f"this fit is for the regions of the pack {self.pack!r}", "baseline")
        parts: dict[str, Any] = {name: np.array(getattr(self, name)) for name in _AXES}
        parts |= {"start": self.start, "end": self.end, "transmission": self.transmission}
        parts["scalings"] = {
            name: Scalings(*row)
            for name, row in zip(self.health_regions, self.scalings, strict=True)
        }
        fitted = set(self.quality.errors)
        notes = {
            "With no antibody survey, how many were infected is largely assumed.": not self.quality.surveys,
            "With no hospital counts, hospital figures are assumed.": not fitted
            - {"cases", "deaths"},
            "With no deaths to fit to, deaths are assumed.": "deaths" not in fitted,
            _NO_LOCKDOWN: not History(**parts).saw_lockdown,
            "The pack has changed since this fit was made.": self.structure != country.structure,
        }
        return History(**parts, notes=tuple(note for note, holds in notes.items() if holds))


def read_fit(text: str | bytes, name: str) -> FitFile:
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
    return canonical(
        {
            "format": "wavebreak-fit",
            "version": FIT_VERSION,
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
            **{name: getattr(history, name).tolist() for name in _AXES},
        }
    )


def canonical(value: Any) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode() + b"\n"


def baseline_of(content: bytes, fit: FitFile) -> str:
    """The same on every server, so that links work wherever the fit is imported."""
    numbers_alike = json.loads(content, parse_int=float)
    return name_of_fit(fit.start, fit.end, hashlib.sha256(canonical(numbers_alike)).hexdigest())
