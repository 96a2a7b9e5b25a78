"""The map of when hospitals overflow. Each region takes the date of its health region."""

from typing import Any

import numpy as np

from components.maps import date_layer
from model.regional.inputs.capacity import capacity_of
from service.presentation.measures import MEASURE_TITLES
from service.presentation.overflow import overflow_of, strain_of, with_article
from service.presentation.palette import BLANK, SAFE, UNSURE
from service.presentation.rounding import WORTH_SAYING, how_often
from service.presentation.run import Run
from service.presentation.words import short_date

_MAY, _UNKNOWN, _PENDING = "May overflow", "No figures for beds", "To follow"


def overflow_layer(run: Run, is_rough: bool = False) -> dict[str, Any]:
    """Each health region's first day over, where half of the runs or more overflow.

    It is the median of those runs, as in the headline. A rough run gives none.
    """
    scenario, country = run.scenario, run.pack.country
    known = ~np.isnan(capacity_of(scenario, country))
    first_days = np.where(known, strain_of(run).first_day_over[:, 1:], np.inf).min(axis=2)
    anywhere = overflow_of(run)
    never = "No overflow yet" if anywhere and anywhere.cut_short else "No overflow"
    days, text, notes = np.full(len(known), np.nan), [], []
    for at, name in enumerate(country.health_region_names):
        is_over, note = np.isfinite(first_days[:, at]), f"Hospitals in {with_article(name)}"
        if is_rough or not known[at].any():
            text.append(_PENDING if is_rough else _UNKNOWN)
            notes.append(note)
            continue
        if is_over.mean() >= 0.5:
            days[at] = round(float(np.median(first_days[is_over, at])))
            text.append(short_date(scenario.date_of(days[at])))
        else:
            text.append(_MAY if is_over.mean() >= WORTH_SAYING else never)
        notes.append(note + (f" overflow {how_often(is_over)}" if is_over.any() else ""))
    group = country.health_region_of
    words = [text[at] for at in group]
    gaps = [
        {"words": why, "colour": colour, "regions": np.flatnonzero(np.array(words) == why).tolist()}
        for why, colour in ((never, SAFE), (_MAY, UNSURE), (_UNKNOWN, BLANK), (_PENDING, BLANK))
        if why in text
    ]
    finding = _PENDING if is_rough else _UNKNOWN
    if anywhere and not is_rough:
        finding = "Hospitals may overflow" if anywhere.chance >= WORTH_SAYING else never
        if anywhere.day:
            finding = f"Hospitals first overflow around {short_date(anywhere.day)}"
        elif anywhere.chance >= 0.5:
            finding = "Hospitals probably overflow; dates are for the runs that do"
    unit = "Each health region's own date, in its middle run"
    first = scenario.day_of(anywhere.median) if anywhere and anywhere.median else np.inf
    if np.isfinite(days).any() and first < np.nanmin(days):
        unit = "Which is first varies by run, so each health region's own date is later"
    elif anywhere and anywhere.since > scenario.start:
        unit += f", from {short_date(anywhere.since)} on"
    return date_layer(MEASURE_TITLES["overflow_day"], days[group], words, scenario.start) | {
        "notes": [notes[at] for at in group],
        "gaps": gaps,
        "finding": finding,
        "unit": f"{unit}.",
    }
