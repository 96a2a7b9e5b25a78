"""Which counts a fit follows, and which places and people they cover."""

from collections.abc import Sequence

import numpy as np

from model.errors import InputError
from model.numerics.arrays import Floats
from model.population.country import Country
from model.refit import mean_field
from model.refit.evidence import Daily, Evidence, Series, covered, series_of, survey_series, windows
from model.refit.random_walks import EXPOSED, HOSPITAL, REPORTING, SEVERITY

FEWEST_WEEKS, MOST_WEEKS, MOST_GROUPS = 4, 110, 60
# The flow that each measure follows, and the walk that scales it.
SOURCES = {
    "admissions": (mean_field.PATIENTS, HOSPITAL),
    "in_hospital": (mean_field.PATIENTS, HOSPITAL),
    "deaths": (mean_field.FATAL, SEVERITY),
    "cases": (mean_field.CASES, REPORTING),
    "infected": (mean_field.INFECTIONS, None),
}


def _whole_weeks(daily: Daily) -> Floats:
    """[window, day]: weeks back from the measure's own last count.

    A last week of only some days would be read as a change, if those were a weekend.
    """
    known = np.isfinite(np.column_stack(daily)).any(axis=1)
    days = int(np.flatnonzero(known).max(initial=0)) + 1
    return np.pad(windows(days, 7), ((0, 0), (0, len(known) - days)))


def series_to_fit(evidence: Evidence, country: Country) -> list[Series]:
    """The weekly counts that a fit follows, and then any surveys.

    Raises InputError if they are too few or too many, or if the disease could not have caused them.
    """
    groups = len(country.health_region_names)
    if groups > MOST_GROUPS:
        raise InputError(
            f"a fit takes up to {MOST_GROUPS} health regions, and this pack has {groups}"
        )
    if evidence.days > 7 * MOST_WEEKS:
        raise InputError(f"a fit takes up to {MOST_WEEKS} weeks. Choose a shorter stretch of dates")
    found = {
        measure: series_of(
            measure, daily, country, _whole_weeks(daily) if evidence.premises else None
        )
        for measure, daily in evidence.counts.items()
        if measure in SOURCES
    }
    found = {name: each for name, each in found.items() if np.nansum(each.counts) > 0}
    if "admissions" in found:  # Beds add little to them but the uncertainty in length of stay.
        found.pop("in_hospital", None)
    series = list(found.values())
    if all(np.isfinite(each.counts).any(axis=1).sum() < FEWEST_WEEKS for each in series):
        raise InputError(
            f"a fit needs {FEWEST_WEEKS} weeks or more of cases, admissions, people in hospital or"
            f" deaths between {evidence.start} and {evidence.end}"
        )
    if len((surveys := survey_series(evidence, country)).counts):
        series.append(surveys)
    if evidence.premises and (pathogen := evidence.premises.pathogen):
        for name, walk in ("hospital_risk", HOSPITAL), ("death_risk", SEVERITY):
            if not any(getattr(pathogen, name)) and any(SOURCES[m][1] == walk for m in found):
                raise InputError(
                    "this is 0 at every age, but the counts are not", f"disease.{name}"
                )
    return series


def tie_uncounted_groups(spread: Floats, series: Sequence[Series]) -> None:
    """Change the priors' `spread` so that a health region with no counts follows the shared walks.

    Left free, one would take the whole epidemic in each draw, or a wave of its own to bend the
    nation's curve. A survey of it can still set how many it starts with.
    """
    known = {each.measure: np.isfinite(each.counts[:, :-1]).any(axis=0) for each in series}
    surveyed = known.pop("infected", False)
    counted = np.any(list(known.values()), axis=0)
    seeding = spread[EXPOSED, 0, 1:] * (counted | surveyed)
    spread[..., 1:] *= counted
    spread[EXPOSED, 0, 1:] = seeding


def with_coverage_of(
    daily: Floats, series: Series, evidence: Evidence, model: mean_field.MeanFieldModel
) -> Series:
    """The series, with the share of each health region's modelled `daily` [day, region] that it counts."""
    known = covered(series.measure, evidence.counts[series.measure], model.country)
    daily = daily + 1e-30
    shares = (daily * known) @ model.members / (daily @ model.members)
    return series._replace(coverage=np.c_[shares, series.coverage[:, -1]])
