"""Contacts per day between age bands, by setting, and how bands merge."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from model.arrays import Floats, Ints
from model.errors import InputError

SETTINGS = ("home", "school", "work", "other")
AGE_BANDS = {4: (0, 20, 60, 70), 16: tuple(range(0, 80, 5))}
WORKING_AGES = range(20, 60)
SHIELDED_FROM = 60


def band_names(age_from: Sequence[int]) -> list[str]:
    closed = [f"{low}–{high - 1}" for low, high in pairwise(age_from)]
    return [*closed, f"{age_from[-1]}+"]


def band_membership(fine: Sequence[int], coarse: Sequence[int]) -> Ints:
    """[coarse, fine]: 1 where a fine band lies in a coarse one."""
    if missing := sorted(set(coarse) - set(fine)):
        raise InputError(
            f"the pack's age bands ({', '.join(band_names(fine))}) cannot be made into"
            f" {len(coarse)} bands, because none starts at {missing[0]}",
            "age_bands",
        )
    parent = np.searchsorted(coarse, fine, side="right") - 1
    return np.array(parent == np.arange(len(coarse))[:, None], dtype=np.int64)


def split_by_setting(matrices: Mapping[str, Floats]) -> Floats:
    """[setting, band, contact's band], summing to the `all` matrix where there is one.

    The total and the settings come from different surveys, so each cell of the total is shared in
    the settings' proportions. A cell that no setting accounts for counts as `other`.
    """
    settings = np.array([matrices[name] for name in SETTINGS], dtype=float)
    if "all" not in matrices:
        return settings
    settings[SETTINGS.index("other")] += settings.sum(axis=0) == 0
    split: Floats = matrices["all"] * settings / settings.sum(axis=0)
    return split


def merge_contacts(contacts: Floats, membership: Ints, people: Ints) -> Floats:
    """Sum the columns of merged bands, and average their rows by population."""
    weights = membership * np.maximum(people, 1)
    merged: Floats = (weights / weights.sum(axis=1, keepdims=True)) @ contacts @ membership.T
    return merged


def working_age(age_from: Sequence[int]) -> Floats:
    """1 for each band that commutes. A single band of all ages does."""
    return np.array([age in WORKING_AGES or len(age_from) == 1 for age in age_from], dtype=float)
