"""The newest days of a series, whose reports are still to come."""

import numpy as np

from model.outlook.counts import OCCUPANCY, AreaCounts

_COLLAPSE, _LEAST_TO_JUDGE_BY = 0.6, 20  # Of what last week suggests; and a day's count


def incomplete_days(counts: AreaCounts) -> int:
    """How many last days of the whole are so low that reports must be still to come."""
    daily = np.nan_to_num(counts.daily[::-1, -1])
    if counts.is_weekly or counts.measure in OCCUPANCY or len(daily) < 21:
        return 0
    if daily[7:14].mean() < _LEAST_TO_JUDGE_BY:
        return 0
    trend = min(daily[7:14].sum() / max(daily[14:21].sum(), 1), 1)
    return int((daily[:7] < _COLLAPSE * trend * daily[7:14]).argmin())
