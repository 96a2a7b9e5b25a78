"""A table as it stood on a date, so that nothing later sways how the rest is read."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from data.reading.layout import Layout
from data.reading.questions import Questions
from data.reading.records import BEFORE, days_in
from data.reading.roles import date_column
from data.reading.series import last_days, period_of
from data.reading.vocabulary import MEASURES, STOCKS, measure_named
from model.errors import InputError


def up_to(layout: Layout, as_of: date, context: Sequence[str], questions: Questions) -> Layout:
    """The layout without the rows of later dates, or of a week or month that had not ended.

    Later rows decide only how dates are written, since that is needed to tell which they are.
    """
    days, named = days_in(date_column(layout, questions), questions.aside())
    questions.hold("date_order")
    keep = days <= as_of.toordinal()
    dates = np.unique(days[keep & (days > BEFORE)])
    if len(dates):
        measures = {measure_named(column.name) for column in layout.columns} - {None}
        flows = [measure for measure in MEASURES if measure not in STOCKS]
        answered = (measure for measure in flows if questions.answer(f"period:{measure}"))
        like = next(answered, STOCKS[0] if measures and measures <= set(STOCKS) else flows[0])
        period = period_of(like, dates, named, "", context, questions.apart())
        unfinished = dates[last_days(dates, period) > as_of.toordinal()]
        keep &= ~np.isin(days, unfinished)
    if not (days[keep] > BEFORE).any() and (days > BEFORE).any():
        first = date.fromordinal(days[days > BEFORE].min())
        raise InputError(f"the file has no whole day or week by {as_of}. It starts on {first}")
    cut = {column: column.take(keep) for column in layout.columns}
    # A column of totals is dropped, since it adds up the later dates too.
    return Layout(list(cut.values()), {cut[column]: role for column, role in layout.roles.items()})
