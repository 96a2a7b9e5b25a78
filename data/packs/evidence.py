"""Gathers what a history is fitted to: counts from a pack or a user's file, and surveys."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from data.formats.tables import read_table
from data.packs.observed import MEASURES, read_observed
from data.packs.pack import Pack
from model.numerics.arrays import Floats
from model.refit.evidence import Evidence, Survey
from model.refit.period import (
    DatedCounts,
    evidence_within,
)
from model.scenario.premises import Premises

SURVEYS_FILE = "surveys.csv"


def read_surveys(pack: Pack) -> list[Survey]:
    """The antibody surveys in the pack's surveys.csv, or in the built-in one for the same regions."""
    if (path := pack.own_or_built_in(SURVEYS_FILE)) is None:
        return []
    table = read_table(path, ("infected_by", "published", "code", "share"))
    places, shares = table.labels("code"), table.numbers("share")
    for row, (place, share) in enumerate(zip(places, shares, strict=True)):
        if place and place not in pack.country.health_regions:
            raise table.error(row, f"code is {place!r}, which is not a health region or blank")
        if not 0 < share < 1:
            raise table.error(row, "share must be between 0 and 1")
    dates = table.dates("infected_by"), table.dates("published")
    return [Survey(*row) for row in zip(*dates, [p or None for p in places], shares, strict=True)]


def evidence_of(
    measures: Mapping[str, DatedCounts],
    pack: Pack,
    start: date | None,
    end: date | None,
    premises: Premises | None = None,
) -> Evidence:
    """The counts between two dates and the pack's surveys. A date that is None is chosen to suit."""
    return evidence_within(measures, read_surveys(pack), start, end, premises)


class _Observed(NamedTuple):
    first: date
    by_region: Floats
    by_health_region: Floats
    national: Floats


def observed_counts(folder: Path, pack: Pack) -> dict[str, DatedCounts]:
    """Each measure's counts in the observed.csv of `folder`, for the areas of `pack`."""
    observed = read_observed(folder, pack.country, start=None)
    levels = observed.by_region, observed.by_health_region
    unknown = np.full(len(observed.by_region["cases"]), np.nan)
    return {
        name: _Observed(observed.first, levels[0][name], levels[1][name], unknown)
        for name in MEASURES
    }
