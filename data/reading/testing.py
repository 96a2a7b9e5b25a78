"""The number of tests in a file of cases, which shows whether their rise may be one of testing."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from data.formats.words import says
from data.reading import vocabulary
from data.reading.header import Column
from data.reading.questions import AnswersNeeded, Questions
from data.reading.records import Records
from data.reading.resets import carried_over, resets_in
from data.reading.roles import Source
from data.reading.series import is_cumulative, to_daily
from model.outlook.counts import AreaCounts
from model.outlook.series import Places, series_of


def tests_in(
    records: Records, roles: Mapping[Column, str], period: str, questions: Questions
) -> AreaCounts | None:
    """The daily tests in all the file's areas together, or None if it has none that can be read.

    `period` is that of the cases. Nothing is asked or warned of, since no figure rests on tests.
    """
    for source in _sources(roles):
        with suppress(AnswersNeeded):
            if (reports := records.reports(source, questions.apart())) is None:
                continue
            # Tests that only rise are counted in the same way as the cases beside them.
            like = ["cumulative"] if questions.asked["counting:cases"].chosen != "new" else []
            if cumulative := is_cumulative("cases", reports, source.name, like, Questions({})):
                reports = carried_over(reports, resets_in(reports))
            read = to_daily("cases", reports, period, cumulative, Questions({}))
            daily = np.pad(read.daily, [(0, 0), (0, 1)], constant_values=np.nan)
            unnamed, first = ("",) * daily.shape[1], date.fromordinal(read.first)
            places = Places("area", unnamed, unnamed)
            if found := series_of("tests", places, first, daily, period != "day", adds_up=True):
                return found.counts._replace(daily=found.counts.daily[:, -1:])
    return None


def _sources(roles: Mapping[Column, str]) -> Iterator[Source]:
    def having(role: str) -> Sequence[Column]:
        return [column for column in roles if roles[column] == role]

    for column in having("ignore"):
        if _names_tests(column.name):
            yield Source(column.name, "cases", column, None, False)
    for metric in (column.merged() for column in having("metric")):
        for at, label in enumerate(metric.labels):
            if _names_tests(label):
                yield from (Source(label, "cases", c, (metric, at), False) for c in having("value"))


def _names_tests(heading: str) -> bool:
    return says(heading, vocabulary.TESTS) and not (
        vocabulary.measure_named(heading) or says(heading, f"{vocabulary.DERIVED}|negative|dates?")
    )
