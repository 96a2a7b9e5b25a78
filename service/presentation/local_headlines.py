"""The lesser headline figures for a place within the nation."""

import numpy as np

from model.population.schooling import pupils
from service.presentation.headlines import Headline, counted, headlines
from service.presentation.leading import cost
from service.presentation.measures import is_known
from service.presentation.peaks import peak_days
from service.presentation.places import Place, by_run, lockdown_cost_in
from service.presentation.run import Run
from service.presentation.words import count, short_date

_COUNTS = {
    "deaths": ("deaths", "Deaths"),
    "qalys": ("qalys_lost", "Healthy years lost (QALYs)"),
    "admissions": ("admissions", "Hospital admissions"),
    "hospital": ("peak_in_hospital", "Most in hospital at once"),
    "icu": ("peak_in_icu", "Most in ICU at once"),
    "peak": ("peak", "Most ill at once"),
}


def headlines_in(run: Run, place: Place | None) -> dict[str, Headline]:
    """The figures of `headlines` for a place, each titled with whose it is.

    One that cannot be had for the place, such as the peak of several regions, stays the nation's.
    """
    national = headlines(run)
    if place is None:
        return national
    own = _of_place(run, place)
    named = {name: (place.name, own[name]) for name in own}
    found = {name: named.get(name, (run.pack.title, each)) for name, each in national.items()}
    return {
        name: each._replace(title=f"{where}: {each.title}") for name, (where, each) in found.items()
    }


def _of_place(run: Run, place: Place) -> dict[str, Headline]:
    so_far = " so far" if run.warns("unfinished") else ""
    found = {
        name: counted(title + so_far, values, run)
        for name, (field, title) in _COUNTS.items()
        if (values := by_run(run, field, place)) is not None
    }
    if is_known("economic_cost", run.scenario, run.pack.country):
        found["economy"] = Headline("Output lost", *cost(run, None, place)[1:3])
    if (contacts := by_run(run, "social_cost", place)) is not None:
        days = float(np.mean(contacts)) / (lockdown_cost_in(run, place) or 1)
        found["cost"] = Headline(
            "Social contact given up",
            f"{count(days)} lockdown days' worth",
            "a total, not a length",
        )
    if (lost := by_run(run, "school_days_lost", place)) is not None:
        each = lost.mean() / max(pupils(run.pack.country)[list(place.regions)].sum(), 1)
        found["school"] = Headline(
            "Pupil-days of school lost", count(lost.mean(), 2), f"{count(each)} for each pupil"
        )
    if len(place.regions) == 1:
        [peak] = peak_days(run, "peak", slice(place.regions[0] + 1, place.regions[0] + 2))
        day, low, high = [short_date(run.scenario.date_of(each)) for each in peak or ()] or [""] * 3
        extent = f"{low} to {high}" if low != high else ""
        found["peak-date"] = Headline("Date of that peak", day or "None by the last day", extent)
    return found
