"""A second look at the weeks that a fit has let go.

Student's t errors let a fit dismiss a week as a backlog, and its weeks start on only one weekday.
A reader will set any seven days against the counts, so those that are far out are fitted as well.
"""

import numpy as np

from model.numerics.arrays import Floats
from model.outlook.counts import with_whole
from model.population.history import ENOUGH, TOLERANCE
from model.refit.evidence import series_of, weeks_ending
from model.refit.problem import ParameterEstimate, Problem

_AIM = 0.8 * TOLERANCE  # The rest is left for chance and for the draws.


def insisted(problem: Problem, estimate: ParameterEstimate, iterations: int) -> ParameterEstimate:
    """The estimate refitted with its worst weeks added, unless that brings the weeks no closer."""
    before = _excess(problem, estimate)
    worst = tuple(
        (measure, day)
        for measure, excess in before.items()
        for day in np.flatnonzero(excess).tolist()
        if excess[day] == excess[max(day - 3, 0) : day + 4].max()
    )
    if not worst:
        return estimate
    trial = estimate._replace(insisted=estimate.insisted + worst)
    stricter = Problem.around(problem.country, problem.evidence, trial)
    trial = stricter.improved(trial, iterations)
    closer = sum(map(np.sum, _excess(problem, trial).values())) < sum(map(np.sum, before.values()))
    return trial if closer else estimate


def _excess(problem: Problem, estimate: ParameterEstimate) -> dict[str, Floats]:
    """By measure and day: how far beyond the aim the total for the week to that day is."""
    days, found = np.arange(problem.days), {}
    for measure, daily in problem.daily(estimate).items():
        if measure not in problem.evidence.counts:
            continue
        coverage = next(each.coverage for each in problem.series if each.measure == measure)
        counts, counted = problem.evidence.counts[measure], coverage.any(axis=1)
        by_day = series_of(measure, counts, problem.country, np.eye(problem.days)).counts
        theirs, ours = np.nansum(by_day, axis=1), (with_whole(daily) * coverage).sum(axis=1)
        weeks = weeks_ending(days, problem.days)
        # A count for a longer period is spread evenly, and a week must not cut through one.
        ends = np.r_[np.diff(theirs) != 0, True]
        whole = (weeks @ counted == 7) & ends & np.r_[[True] * 7, ends[:-7]]
        enough = weeks @ theirs >= ENOUGH * (7 if measure == "in_hospital" else 1)
        gaps = np.abs(weeks @ ours / (weeks @ theirs).clip(1) - 1)
        found[measure] = np.where(whole & enough, gaps - _AIM, 0).clip(0)
    return found
