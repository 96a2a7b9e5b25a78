"""Estimates of R and tiers by local authority."""

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from data.formats.tables import Table, read_table
from data.packs.observed import OBSERVED_FILE, read_observed
from data.packs.pack import Pack
from data.reading.areas import gazetteer_of
from model.errors import InputError
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats, Ints
from model.outlook.counts import AreaCounts, with_whole
from model.tiers.fit_summary import mean_r, weekly_of
from model.tiers.from_cases import CaseEstimates, estimates_from_cases
from model.tiers.latent_factor import TIERS

_MOST_DAYS = 20 * 366


class _Rows(NamedTuple):
    table: Table
    first: date
    codes: list[str]
    area: Ints  # By row, as are the rest
    day: Ints
    tier: Ints


def _read(path: Path, *more_columns: str) -> _Rows:
    table = read_table(path, ("date", "area_code", *more_columns, "backdated_tier"))
    dates, codes = table.dates("date"), table.text("area_code")
    if not dates:
        raise InputError(f"{path.name} has no rows")
    table.refuse_repeats(dates, codes, what="date and area")
    first = min(dates)
    day = np.array([(when - first).days for when in dates])
    names, area = np.unique(codes, return_inverse=True)
    tier = np.array(table.positions("backdated_tier", "0123", "a tier from 0 to 3"))
    return _Rows(table, first, names.tolist(), area, day, tier)


def has_estimates(path: Path) -> bool:
    """Whether a tiers.csv has R in it."""
    return any(read_table(path, ("date",)).columns.get("rt", ()))


def tiers_by_region(path: Path, pack: Pack) -> tuple[date, Floats]:
    """A tiers.csv's first date, and the share of each region in each tier: [day, region, tier].

    An area's tier holds until its next row. The authorities of a region count alike, since a pack
    lacks their populations. A region with none in the file is NaN.
    """
    table, first, codes, area, day, tier = _read(path)
    if day.max() > _MOST_DAYS:
        raise table.error(int(day.argmax()), f"this date is more than 20 years after {first}")
    gazetteer, weights = gazetteer_of(pack), np.zeros((len(codes), len(pack.country.codes)))
    for at, code in enumerate(codes):
        if not (found := gazetteer.find(code)):
            cause = f"area_code is {code!r}, which is in neither regions.csv nor areas.csv"
            raise table.error(int((area == at).argmax()), cause)
        for region, share in found[0].shares.items():
            weights[at, region] = share
    in_force = np.zeros((day.max() + 1, len(codes)), int)
    for row in np.argsort(day):
        in_force[day[row] :, area[row]] = tier[row]
    total = weights.sum(axis=0)
    weights /= np.where(total > 0, total, np.nan)
    return first, np.stack([(in_force == each + 1) @ weights for each in range(TIERS)], axis=-1)


def estimates_from_pack(path: Path, pack: Pack, disease: Pathogen) -> CaseEstimates:
    """R from the cases in a pack's observed.csv, with the tiers in the tiers.csv at `path`."""
    observed = read_observed(pack.folder, pack.country, None)
    cases = observed.by_region["cases"]
    if not np.isfinite(cases).any():
        raise InputError(f"{OBSERVED_FILE} has no cases by region, from which to estimate R")
    counts = AreaCounts("cases", observed.first, with_whole(cases))
    return estimates_from_cases(counts, disease, *tiers_by_region(path, pack))


class TierData:
    """The estimates of R and the tiers in a tiers.csv, by area: daily, and in weeks from `first`."""

    def __init__(self, path: Path) -> None:
        table, self.first, names, area, day, tier = _read(path, "rt")
        self.daily = np.zeros((len(names), day.max() + 1))
        self.daily[area, day] = table.numbers("rt")
        for row, column in np.argwhere(self.daily <= 0)[:1]:
            when = self.first + timedelta(int(column))
            raise InputError(f"{path.name} has no rt above 0 for {names[row]} on {when}")
        self.weekly = weekly_of(self.daily, area, day, tier)

    def mean_r(self, when: date) -> float | None:
        """The mean of the areas' R on a day, or None if the file does not cover it."""
        return mean_r(self, when)
