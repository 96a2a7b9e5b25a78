"""A figure with its range over runs."""

from typing import NamedTuple

import numpy as np

from model.arrays import People


class Estimate(NamedTuple):
    mean: float
    low: float  # The 5th percentile
    high: float  # The 95th


def estimates(by_run: People) -> list[Estimate]:
    """One for each column of [run, column]."""
    values = by_run.astype(float)
    low, high = np.percentile(values, [5, 95], axis=0)
    # Adding up identical values can round, and a mean outside its own range looks like a fault.
    mean = values.mean(axis=0).clip(values.min(axis=0), values.max(axis=0))
    return [Estimate(*each) for each in np.transpose([mean, low, high]).tolist()]


def estimate(by_run: People) -> Estimate:
    return estimates(by_run[:, None])[0]
