"""Invented files of counts whose growth is known, and their outlooks."""

from datetime import date, timedelta

import numpy as np

from data.reading.observations import read_observations
from model.outlook.outlook import make_outlook
from model.scenario.outbreak import DiseaseChoice

FIRST = date(2024, 1, 6)  # A Saturday
FLU = DiseaseChoice(preset="influenza-seasonal")


def growing(last, rate, length=70, step=1, seed=0):
    """Poisson counts whose mean ends at `last` and grows at `rate` a day."""
    means = last * np.exp(rate * step * np.arange(1 - length, 1))
    return np.random.default_rng(seed).poisson(means).astype(float)


def long_csv(by_area, header="date,location,value", step=1, first=FIRST):
    """A row for each area and date. An area has one series, or a tuple with one for each column."""
    lines = [header]
    for area, columns in by_area.items():
        for at, row in enumerate(np.atleast_2d(np.array(columns, float)).T):
            if not np.isnan(row).all():
                cells = ("" if np.isnan(each) else f"{each:.0f}" for each in row)
                lines.append(",".join([str(first + timedelta(step * at)), area, *cells]))
    return "\n".join(lines).encode()


def observed(content, pack=None, name="counts.csv", answers=None, **options):
    return read_observations(content, name, pack, answers or {}, **options).observations


def outlook_of(content, pack=None, disease=FLU, measure=None, **options):
    return make_outlook(observed(content, pack, measure=measure, **options), disease, measure)
