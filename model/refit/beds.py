"""Fitting beds, once admissions are settled: the two stays, and the share who need ICU."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import least_squares

from model.health.hospital import ICU, LAGS, WARD, Scalings, responses
from model.numerics.arrays import Flags, Floats
from model.outlook.counts import with_whole
from model.refit import random_walks as walks
from model.refit.evidence import Series, series_of, stabilised
from model.refit.problem import ParameterEstimate, Problem
from model.regional.inputs.disease import risks_by_path

_NOISE, _PRIOR_SD = 0.3, 0.5
_TREND_WEEKS, _TREND_SD = 4, 0.15  # The steps of the nation's walk in the need for ICU
_FEW_GROUPS = 12  # With more, it pays to nudge every health region at once.


class Beds(NamedTuple):
    """What a History holds about beds."""

    scalings: Floats  # [group, field of Scalings]
    path_trend: Floats  # [week, path, group], as logarithms


def _dependence(beds: Iterable[Series], groups: int, unknowns: int) -> Flags:
    """[error, unknown]: a health region's beds depend on its own three scalings, and on the trend."""
    places = np.concatenate([np.nonzero(np.isfinite(each.counts))[1] for each in beds])[:, None]
    index = np.arange(unknowns)
    depends = (places == index % groups) | (places == groups) | (index >= 3 * groups)
    return np.concatenate([np.eye(unknowns, dtype=bool), depends])


def fit_beds(problem: Problem, estimate: ParameterEstimate) -> Beds:
    """The beds that best match any counts of them. Admissions stay as `estimate` has them."""
    country, counts = problem.country, problem.evidence.counts
    assert country.health is not None
    by_path = problem.mean_field.weighing(risks_by_path(country))
    patients = (
        by_path.flows(*problem.trials(estimate), problem.days)[1:, :, 0].swapaxes(0, 1) + 1e-30
    )
    paths = patients.sum(axis=0) / patients.sum(axis=(0, 1))
    admitted = np.exp(problem.priors.levels(estimate.steps)[walks.HOSPITAL, 0])
    delays, groups = country.health.delays, len(admitted)
    every = (
        series_of(name, counts[name], country)
        for name in ("in_hospital", "in_icu")
        if name in counts
    )
    beds = {each.measure: each for each in every if np.nansum(each.counts) > 0}
    knots = np.arange(0, problem.weeks if "in_icu" in beds else 1, _TREND_WEEKS)

    def parameters(scores: Floats) -> tuple[Scalings, Floats]:
        icu, stay, icu_stay = np.exp(_PRIOR_SD * scores[: 3 * groups].reshape(3, groups))
        walk = np.r_[0, _TREND_SD * scores[3 * groups :].cumsum()]
        need = np.exp(np.interp(np.arange(problem.weeks), knots, walk))[:, None]
        first, weekly = (paths[WARD] + paths[ICU] * icu * each for each in (1, need))
        scalings = Scalings(admitted / first, admitted / first * icu, 1.0, stay, icu_stay)
        return scalings, np.stack([first / weekly, first / weekly * need], axis=1)

    def errors(scores: Floats) -> Floats:
        scalings, trend = parameters(scores)
        found, parts = responses(delays, scalings), [scores]
        demand = patients * trend[np.arange(problem.days) // 7]
        padded = np.r_[np.zeros((LAGS - 1, *demand.shape[1:])), demand]  # None before day 0
        earlier = sliding_window_view(padded, LAGS, axis=0)[..., ::-1]
        for measure, series in beds.items():
            daily = np.einsum("dpgl,plg->dg", earlier, getattr(found, measure))
            modelled = series.gather(with_whole(daily))
            error = stabilised(modelled, _NOISE) - stabilised(series.counts, _NOISE)
            parts.append(error[np.isfinite(error)])
        return np.concatenate(parts)

    best = np.zeros(3 * groups + len(knots) - 1)
    if beds:
        pattern = _dependence(beds.values(), groups, len(best)) if groups > _FEW_GROUPS else None
        best = least_squares(errors, best, ftol=1e-4, jac_sparsity=pattern).x
    scalings, trend = parameters(best)
    return Beds(np.transpose(np.broadcast_arrays(*scalings)), np.log(trend))
