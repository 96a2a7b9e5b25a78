"""The outlook's forecast of a pack's admissions, in the terms of the backtest of its fits."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np

from model.errors import InputError
from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats
from model.outlook import forecast as outlook
from model.outlook import tail
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.quantiles import HIGH, LOW, MEDIAN, WEEKS_AHEAD
from model.outlook.scoring import log_error
from model.population.country import Country
from model.refit.backtest import HORIZONS, weekly_admissions
from model.refit.evidence import Evidence

REPORTING_LAG_DAYS = 2  # Those who forecast at the time lacked about this many of the last days.


def _by_health_region(country: Country, evidence: Evidence, measure: str) -> AreaCounts:
    daily, groups = evidence.counts[measure], range(len(country.health_region_names))
    sums = np.transpose(
        [daily.by_region[:, country.health_region_of == g].sum(axis=1) for g in groups]
    )
    counts = np.where(np.isnan(daily.by_health_region), sums, daily.by_health_region)
    people = np.bincount(country.health_region_of, country.residents).astype(float)
    return AreaCounts(measure, evidence.start, with_whole(counts), with_whole(people))


def _quantiles(country: Country, evidence: Evidence, disease: Pathogen, lag_days: int) -> Floats:
    admissions = _by_health_region(country, evidence, "admissions")
    leads = [_by_health_region(country, evidence, "cases")] if "cases" in evidence.counts else []
    unread = lag_days + tail.incomplete_days(admissions.until(evidence.end - timedelta(lag_days)))
    return outlook.forecast(admissions, disease, leads, unread).quantiles[:, :-1]


def forecast(country: Country, evidence: Evidence, disease: Pathogen) -> Floats:
    """[best, low or high; horizon; health region], as `backtest.forecast` gives them.

    Where the outlook gives none, this is the last week's count with no band, so that it is still scored.
    """
    weeks = _quantiles(country, evidence, disease, 0)[[days // 7 - 1 for days in HORIZONS]]
    found = np.moveaxis(weeks[..., [MEDIAN, LOW, HIGH]], -1, 0)
    return np.where(np.isnan(found), weekly_admissions(country, evidence, evidence.end), found)


def against(
    country: Country, evidence: Evidence, disease: Pathogen, theirs: Mapping[date, Floats]
) -> dict[str, dict[str, Any]]:
    """By days ahead: the log error of others' forecasts and of ours, in the weeks that both cover.

    `theirs` has daily medians [day after, health region], by the date on which they were made.
    """
    rows: dict[int, list[Floats]] = {}
    for origin, daily in theirs.items():
        if not evidence.start + timedelta(7 + REPORTING_LAG_DAYS) <= origin <= evidence.end:
            continue
        ours = _quantiles(country, evidence.until(origin), disease, REPORTING_LAG_DAYS)[..., MEDIAN]
        last = weekly_admissions(country, evidence, origin - timedelta(REPORTING_LAG_DAYS))
        for week in range(min(WEEKS_AHEAD, (evidence.end - origin).days // 7)):
            truth = weekly_admissions(country, evidence, origin + timedelta(weeks=week + 1))
            row = np.array([truth, ours[week], daily[7 * week :][:7].sum(axis=0), last])
            if (is_whole := np.isfinite(row).all(axis=0)).any():
                rows.setdefault(7 * week + 7, []).append(row[:, is_whole])
    if not rows:
        raise InputError("those forecasts have no whole week that ours and the counts have too")
    scores = {}
    for days, found in sorted(rows.items()):
        truth, *rules = np.concatenate(found, axis=1)
        errors = (round(log_error(rule, truth), 4) for rule in rules)
        names = "model", "theirs", "persistence"
        scores[str(days)] = {"dates": len(found), **dict(zip(names, errors, strict=True))}
    return scores
