"""The one place where calendar dates become model days, and back."""

from datetime import date, timedelta

DAY_ZERO = date(2020, 3, 10)  # Where the shipped baselines start


def day_of(when: date, start: date = DAY_ZERO) -> int:
    return (when - start).days


def date_of(day: float, start: date = DAY_ZERO) -> date:
    return start + timedelta(days=round(float(day)))


def spoken(when: date) -> str:
    """4 July 2020."""
    return f"{when.day} {when:%B %Y}"
