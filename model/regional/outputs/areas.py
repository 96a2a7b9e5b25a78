"""Groups of regions in focus. The engine records each member, and each run's curves are then summed."""

import numpy as np

from model.numerics.arrays import Floats, Ints
from model.regional.outputs.result import Focus


def _members(focus: Focus) -> list[tuple[int, ...]]:
    return [area if isinstance(area, tuple) else (area,) for area in focus]


def recorded_regions(focus: Focus) -> list[int]:
    """The regions that the engine must record for those areas, each area's side by side."""
    return [region for area in _members(focus) for region in area]


class Areas:
    """Turns arrays of [nation or recorded region, …] into arrays of [nation or area, …]."""

    def __init__(self, focus: Focus, residents: Ints) -> None:
        self.members = _members(focus)
        sizes = [1, *map(len, self.members)]
        self._starts, self._has_groups = np.cumsum([0, *sizes[:-1]]), max(sizes) > 1
        self._people = np.r_[1.0, residents[recorded_regions(focus)]]

    def summed(self, values: Floats) -> Floats:
        """Each area's total, for counts of people."""
        if not self._has_groups:
            return values
        parts = np.split(values, self._starts[1:])
        return np.array([part.sum(axis=0) for part in parts], values.dtype)

    def averaged(self, values: Floats) -> Floats:
        """Each area's mean over its residents, for shares and rates."""
        if not self._has_groups:
            return values
        people = self._people.reshape(-1, *[1] * (values.ndim - 1))
        return np.asarray(self.summed(values * people) / self.summed(people).clip(1e-30))
