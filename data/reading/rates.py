"""Values that may be rates per 100,000 rather than counts, and the counts that such rates imply."""

from collections.abc import Callable, Mapping

import numpy as np

from data.formats.words import is_total, listed
from data.reading.questions import Questions
from data.reading.records import Records, Reports
from data.reading.series import Doubt, Series
from data.reading.vocabulary import MEASURES, measure_named, role_of_numbers
from model.errors import InputError
from model.numerics.arrays import Floats

_COUNTS, _RATES = "counts", "per_100k"
_UNITS = {_COUNTS: "Counts of people", _RATES: "Rates per 100,000 people"}
# The peaks under which fractions are asked about, if their heading names a measure and if not
_SMALL_NAMED, _SMALL_BARE = 100, 1000
_HIGHEST_RATE = 5000  # One person in twenty, in a single report


def doubt_about(reports: Reports, heading: str) -> Doubt:
    """How far a file's own values, before any are shared between days or areas, look like rates."""
    values = reports.values[reports.values > 0]
    if 2 * np.count_nonzero(np.abs(values - values.round()) > 1e-6) <= len(values):
        return None
    small = _SMALL_NAMED if measure_named(heading) else _SMALL_BARE
    if values.max() < small or role_of_numbers(heading) == "ignore":
        return "open"
    return "slight" if values.max() < _HIGHEST_RATE else None


def as_counts(
    every: Mapping[str, Series],
    records: Records,
    populations: Callable[[], Floats],
    questions: Questions,
    may_ask: bool = True,
) -> dict[str, Series]:
    """Each measure as counts, converted by each area's population if the user says it is a rate.

    Values that could well be either raise AnswersNeeded if `may_ask`, and else get a warning.
    """
    found = dict(every)
    for measure, series in every.items():
        key, subject = f"units:{measure}", MEASURES[measure]
        is_answered = questions.answer(key) is not None
        if not (is_answered or series.doubt == "open" or (may_ask and series.doubt)):
            continue
        text = f"Are the {subject.lower()} counts or rates? Most are not whole numbers."
        evident = None if may_ask and series.doubt == "open" else _COUNTS
        if questions.choose(key, text, _UNITS, evident) == _RATES:
            series = _from_rates(subject, series, records, populations(), questions)
        elif not is_answered:
            questions.warn(
                f"{subject} are mostly not whole numbers, and are taken as counts. If they are"
                f" rates per 100,000, answer {key}={_RATES}."
            )
        found[measure] = series._replace(doubt=None)
    questions.stop_if_open()
    return found


def _from_rates(
    subject: str, series: Series, records: Records, people: Floats, questions: Questions
) -> Series:
    for group in records.groups:
        split = questions.asked.get(f"rows:{group.name}")
        if split and split.chosen == "sum" and not any(map(is_total, group.labels)):
            raise InputError(f"rates cannot be added up over {group.name!r}. Give counts instead")
    areas, given = records.area_matching.areas, np.isfinite(series.daily).any(axis=0)
    if lacking := [areas[at].name for at in np.flatnonzero(given & np.isnan(people)).tolist()]:
        raise InputError(
            f"rates cannot be turned into counts without the population of {listed(lacking, 3)}."
            " Add a column called population, or give counts instead"
        )
    whose = "each area's population"
    if len(areas) == 1:
        whose = f"the {people[0]:,.0f} people of {areas[0].name}"
    questions.warn(
        f"{subject} are rates per 100,000, turned into counts for {whose}. If the rates come from a"
        " sample, such as some hospitals, R and the forecast are less sure than they look."
    )
    scale = np.nan_to_num(people) / 1e5
    return series._replace(daily=series.daily * scale, undated=series.undated * scale)
