"""Larger versions of the built-in pack, so that benchmarks need no outside data."""

import shutil
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from data.fitting import write_csv
from data.pack import BUILT_IN, load_pack
from model.contacts import AGE_BANDS, SETTINGS, band_membership
from model.country import Commuting, Country, RegionalFactors


def side_by_side(country: Country, copies: int) -> Country:
    """Each copy keeps its own commuting, and one flow in a hundred goes to the next copy."""
    regions, flows = len(country.codes), country.commuting
    offset = np.repeat(np.arange(copies), len(flows.home)) * regions
    onward = regions * (np.arange(len(offset)) % 100 == 0)
    return replace(
        country,
        codes=tuple(f"{code}-{copy}" for copy in range(copies) for code in country.codes),
        parents=country.parents * copies,
        health_regions=country.health_regions * copies,
        population=np.tile(country.population, copies),
        commuting=Commuting(
            np.tile(flows.home, copies) + offset,
            (np.tile(flows.work, copies) + offset + onward) % (regions * copies),
            np.tile(flows.commuters, copies),
        ),
        factors={"low": RegionalFactors(*np.tile(country.factors["low"], copies))},
    )


def write_in_sixteen_bands(folder: Path) -> None:
    """England, with each of the four bands split evenly."""
    shutil.copytree(BUILT_IN, folder)
    country, ages = load_pack(BUILT_IN).country, AGE_BANDS[16]
    membership = band_membership(ages, AGE_BANDS[4])
    split = membership / membership.sum(axis=1, keepdims=True)
    people = (country.population.T @ split).round().astype(int)
    rows = zip(product(country.codes, ages), people.ravel(), strict=True)
    header = "code", "age_from", "population"
    write_csv(folder / "population.csv", header, ((*cell, value) for cell, value in rows))
    contacts = membership.T @ country.contacts @ split
    rows = zip(product(SETTINGS, ages, ages), contacts.ravel(), strict=True)
    header = "setting", "age_from", "contact_age_from", "contacts_per_day"
    write_csv(folder / "contacts.csv", header, ((*cell, value) for cell, value in rows))
