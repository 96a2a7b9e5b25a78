"""The one place where calendar dates become model days, and back."""

from datetime import date, timedelta

DAY_ZERO = date(2020, 3, 10)


def day_of(when: date) -> int:
    return (when - DAY_ZERO).days


def date_of(day: float) -> date:
    return DAY_ZERO + timedelta(days=round(float(day)))


def spoken(when: date) -> str:
    """4 July 2020."""
    return f"{when.day} {when:%B %Y}"
