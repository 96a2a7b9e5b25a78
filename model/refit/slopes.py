"""The rows of a fit's Jacobian, as sparse matrices with a column for every step of every walk."""

import numpy as np
from scipy.sparse import csr_array, diags_array, kron

from model.numerics.arrays import Floats
from model.refit.evidence import Series
from model.refit.priors import Priors
from model.refit.random_walks import CONTACTS, EXPOSED, HOSPITAL, REPORTING, SEVERITY

_MORE_REPORTS_THAN_CASES = 0.1  # The spread of its logarithm


def count_slopes(
    priors: Priors, series: Series, walk: int | None, daily: Floats, steepness: Floats
) -> csr_array:
    """[count, step]: a series' slopes, from those of its days.

    `daily` is [day; contacts from each week, first exposed, its own walk from each week; group].
    `steepness` is the slope of each residual by its count, as [week, place].
    """
    groups, length = daily.shape[-1], priors.spread.shape[1]
    index = np.arange(priors.spread.size).reshape(priors.spread.shape)
    steps = np.r_[index[CONTACTS], index[EXPOSED, :1], index[walk or 0][: length * bool(walk)]]
    daily, (weeks, places) = daily[:, : len(steps)], np.nonzero(np.isfinite(series.counts))
    rows, is_own = np.arange(len(weeks)), places < groups
    own = series.gather(daily)[weeks[is_own], :, places[is_own]]
    national = np.tensordot((series.windows * series.coverage[:, -1])[weeks[~is_own]], daily, 1)
    shared = np.empty((len(rows), len(steps)))
    shared[is_own], shared[~is_own] = own, national.sum(axis=2)
    parts = [
        (shared, rows[:, None], steps[:, 0]),
        (own, rows[is_own, None], steps[:, 1 + places[is_own]].T),
        (national, rows[~is_own, None, None], steps[:, 1:]),
    ]
    if walk == SEVERITY and priors.is_named:
        parts.append((shared[:, length + 1], rows, index[HOSPITAL, 0, 0]))
    slopes, row, step = (
        np.concatenate([each.ravel() for each in column])
        for column in zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    )
    slopes *= steepness[weeks, places][row]
    return csr_array((slopes, (row, step)), shape=(len(rows), index.size))


def excess_reports(priors: Priors, steps: Floats) -> Floats:
    """[..., week, group]: how far reports outnumber cases with symptoms, in standard deviations.

    As residuals, these set a floor on the number infected, where a disease is milder than its preset.
    """
    return priors.levels(steps)[..., REPORTING, :, :].clip(0) / _MORE_REPORTS_THAN_CASES


def excess_slopes(priors: Priors, steps: Floats) -> csr_array:
    """[week and group, step]: the slopes of `excess_reports`."""
    excess = excess_reports(priors, steps)
    (weeks, groups), walk = excess.shape, np.eye(len(steps))[[REPORTING]]
    so_far = np.kron(walk, np.tri(weeks)) / _MORE_REPORTS_THAN_CASES
    by_step = kron(so_far, np.c_[np.ones(groups), np.eye(groups)], "csr")
    return csr_array(diags_array(np.sign(excess).ravel()) @ by_step)
