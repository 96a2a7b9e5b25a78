"""A region pack: a folder of tables and a map that describes one country."""

import hashlib
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal

import shapely
from pydantic import BaseModel, Field

from data.errors import TooLarge
from data.formats.decoding import read_decoded
from data.formats.tables import read_table, read_text
from data.packs.boundaries import read_boundaries
from data.packs.economy import ECONOMY_FILE, OUTPUT_FILE, falls_from, read_economy
from data.packs.fit_files import FITTED_FILE, read_fit
from data.packs.health import HEALTH_FILE, is_superseded, read_beds, read_health
from data.packs.tables import (
    read_commuting,
    read_contacts,
    read_factors,
    read_population,
)
from model.age_bands import AGE_BANDS
from model.calendar import DAY_ZERO, spoken
from model.errors import InputError
from model.numerics.arrays import Floats, Ints
from model.population.country import Country
from model.population.geography import measure
from model.population.gravity import Gravity, estimate_commuting
from model.population.rebanding import in_shared_bands
from model.regional.inputs.baselines.study import (
    DEFAULT_CASES_PER_100K,
    DEFAULT_LOCKDOWN_FACTOR,
    DEFAULT_LOCKDOWN_START,
)
from model.scenario.values import MAX_REGIONS
from model.validation import validated

BUILT_IN = Path(__file__).parents[1] / "england"
REQUIRED_FILES = ("regions.csv", "boundaries.geojson", "population.csv", "contacts.csv")
ABOUT_FILE = "pack.json"
FACTORS_FILE = "regional_factors.csv"
COMMUTING_ESTIMATED = "Commuting is estimated from distance and population, not counted."
_TEXT_FILES = (".csv", ".json", ".geojson")


@dataclass(frozen=True, eq=False)
class Pack:
    """A loaded region pack: the country for the model, with the names and shapes for its pages."""

    name: str
    folder: Path
    country: Country
    region_names: tuple[str, ...]
    parent_names: tuple[str, ...]
    shapes: tuple[shapely.Geometry, ...]
    has_commuting: bool
    own_title: str = ""
    unclear_cells: tuple[str, ...] = ()  # Notes on how they were read, from loading

    @property
    def title(self) -> str:
        """The name to show: the title in pack.json, or else the folder's name with capitals."""
        return self.own_title or self.name.replace("-", " ").replace("_", " ").title()

    @property
    def version(self) -> str:
        """A hash of all that the model takes from the pack."""
        return self.country.version

    def fitted(self, file: str) -> Any:
        """The summary that one of our fits left in the pack, or None."""
        path = self.folder / file
        if file == HEALTH_FILE and path != _health_file(self.folder):
            return None
        return read_json(path) if path.exists() else None

    def own_or_built_in(self, file: str) -> Path | None:
        """The path of the pack's own file, else of the built-in one for the same regions, else None."""
        return _own_or_built_in(self.folder, file, self.has_built_in_regions)

    @property
    def has_built_in_regions(self) -> bool:
        """Whether the pack has the built-in pack's regions and health regions, in the same order."""
        return (self.country.codes, self.country.health_regions) == _built_in_regions()

    @cached_property
    def reading_notes(self) -> tuple[str, ...]:
        """What was assumed in reading the files: a code page, or the meaning of an unclear cell."""
        return (*encoding_notes(self.folder), *self.unclear_cells)

    def defaults_used(self, symptomatic: str) -> list[str]:
        """Notes on what was assumed: in reading the files, and for optional ones that are absent."""
        notes = list(self.reading_notes)
        if not self.has_commuting:
            notes.append(COMMUTING_ESTIMATED)
        if symptomatic not in self.country.factors:
            notes.append(
                "This pack has no fitted regional factors, so every region has the defaults:"
                f" normal contacts until {spoken(DEFAULT_LOCKDOWN_START)}, then"
                f" {DEFAULT_LOCKDOWN_FACTOR:.0%} of them, and {DEFAULT_CASES_PER_100K}"
                " initial cases per 100,000."
            )
        if not (self.folder / HEALTH_FILE).exists():
            notes.append("Hospital figures use the scalings fitted for the built-in England.")
        elif self.country.health and not self.country.health.calibration[symptomatic].risks:
            notes.append(
                f"This pack's {HEALTH_FILE} has no risks fitted to patients' ages, so its patients"
                " are far too young. Run `wavebreak fit hospital` again."
            )
        return notes


def encoding_notes(folder: Path) -> list[str]:
    """A note for each text file of a pack whose letters had to be guessed."""
    notes = []
    for path in sorted(each for each in folder.glob("*") if each.suffix in _TEXT_FILES):
        with suppress(InputError):  # Whatever uses that file raises the error.
            notes.append(read_decoded(path).note)
    return list(filter(None, notes))


def read_json(path: Path) -> Any:
    """The value in a JSON file of any encoding. An InputError names the line of a fault."""
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path.name}, line {error.lineno}: not JSON ({error.msg})") from None


@cache
def _built_in_regions() -> tuple[tuple[str, ...], ...]:
    regions = read_table(BUILT_IN / "regions.csv", ("code", "health_region"))
    return tuple(regions.text("code")), tuple(regions.text("health_region"))


@cache
def built_in_version() -> str:
    """A hash of every file of the built-in pack."""
    files = sorted(file for file in BUILT_IN.iterdir() if file.is_file())
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


class _About(BaseModel):
    version: Literal[1] = 1
    title: str = Field("", max_length=60)
    strongest_flows: int | None = Field(
        None, ge=1
    )  # For the gravity model to keep, from each region


def _read_about(path: Path) -> _About:
    try:
        return validated(_About, read_json(path) if path.exists() else {})
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def refuse_too_many(regions: int) -> None:
    """Raises TooLarge if this is more regions than a pack can have."""
    if regions > MAX_REGIONS:
        raise TooLarge(
            f"a pack can have up to {MAX_REGIONS:,} regions, and this has {regions:,}. Merge some"
        )


def load_pack(folder: Path) -> Pack:
    """The pack in a folder. Raises InputError at the first table that has a fault."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}", "pack")
    name = re.sub(r"[^\w.-]+", "-", folder.resolve().name).strip(".-")[:64] or "pack"
    if missing := [file for file in REQUIRED_FILES if not (folder / file).is_file()]:
        raise InputError(f"the pack {name} has no {' and no '.join(missing)}", "pack")
    regions = read_table(folder / "regions.csv", ("code", "name"))
    codes = tuple(regions.text("code"))
    if not codes:
        raise InputError("regions.csv lists no regions")
    refuse_too_many(len(codes))
    about = _read_about(folder / ABOUT_FILE)
    regions.refuse_repeats([code.casefold() for code in codes], what="code")
    parents = tuple(regions.labels("parent_code"))
    parent_names = _or_else(regions.labels("parent_name"), parents)
    shapes = read_boundaries(folder / "boundaries.geojson", codes)
    notes: list[str] = []
    age_from, population, contacts = _in_shared_bands(
        *read_population(folder / "population.csv", codes, notes),
        *read_contacts(folder / "contacts.csv", notes),
    )
    health_regions = _or_else(
        regions.labels("health_region"), _or_else(parent_names, ["Everywhere"] * len(codes))
    )
    has_commuting = (folder / "commuting.csv").exists()
    country = Country(
        codes=codes,
        parents=parents,
        health_regions=health_regions,
        age_from=age_from,
        population=population,
        contacts=contacts,
        commuting=read_commuting(folder / "commuting.csv", codes, notes)
        if has_commuting
        else estimate_commuting(
            _shipped_gravity(), measure(shapes), population.sum(axis=0), about.strongest_flows
        ),
        factors=read_factors(folder / FACTORS_FILE, codes, notes),
        health=read_health(_health_file(folder)),
        beds=read_beds(folder / "beds.csv", sorted(set(health_regions)), notes),
        economy=read_economy(
            _own_or_built_in(folder, OUTPUT_FILE, (codes, health_regions) == _built_in_regions()),
            codes,
            int(population.sum()),
            falls_from(
                read_json(_own_or_built_in(folder, ECONOMY_FILE) or BUILT_IN / ECONOMY_FILE)
            ),
            notes,
        ),
    )
    if (folder / FITTED_FILE).exists():
        fit = read_fit(read_text(folder / FITTED_FILE), FITTED_FILE)
        if fit.start != DAY_ZERO:
            raise InputError(f"{FITTED_FILE} must start on {spoken(DAY_ZERO)}")
        country = replace(country, histories={"fitted": fit.history_on(country)})
    names = tuple(regions.text("name"))
    return Pack(
        name, folder, country, names, parent_names, shapes, has_commuting, about.title, tuple(notes)
    )


def _own_or_built_in(folder: Path, file: str, may_borrow: bool = False) -> Path | None:
    folders = [folder, BUILT_IN] if may_borrow else [folder]
    return next((each / file for each in folders if (each / file).exists()), None)


def _health_file(folder: Path) -> Path:
    own = folder / HEALTH_FILE
    return own if own.exists() and not is_superseded(own) else BUILT_IN / HEALTH_FILE


def _or_else(values: Sequence[str], fallbacks: Sequence[str]) -> tuple[str, ...]:
    return tuple(value or fallback for value, fallback in zip(values, fallbacks, strict=True))


def _shipped_gravity() -> Gravity:
    return Gravity(**json.loads((BUILT_IN / "gravity.json").read_text("utf-8"))["coefficients"])


def _in_shared_bands(
    population_ages: list[int], population: Ints, contact_ages: list[int], contacts: Floats
) -> tuple[tuple[int, ...], Ints, Floats]:
    """Both tables in the finest bands that they share, if those are fine enough for the model."""
    for file, ages in ("population.csv", population_ages), ("contacts.csv", contact_ages):
        if missing := [age for age in AGE_BANDS[4] if age not in ages]:
            raise InputError(
                f"{file} has no age band that starts at {missing[0]}."
                " The model needs bands that start at 0, 20, 60 and 70"
            )
    return in_shared_bands(population_ages, population, contact_ages, contacts)
