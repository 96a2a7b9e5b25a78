"""The watch list, with each area's reasons cut down to a line or two."""

import numpy as np

from components.outlook.charts import BEDS
from model.outlook.counts import OCCUPANCY
from model.outlook.outlook import Outlook
from model.outlook.watch import AT_RISK, Watched, fullness, watch_list
from service.presentation import outlook_words as words
from service.presentation.outlook_changes import contrary_weeks
from service.presentation.words import count


def watched_areas(outlook: Outlook) -> list[dict[str, str]]:
    """Each area to watch, the most pressing first: its R, and its reasons in brief and in full."""
    found, contrary = outlook.reproduction, contrary_weeks(outlook)
    return [
        {
            "code": line.code,
            "name": line.name,
            "r": "" if found.withheld[line.place] else f"R {found.r.mean[-1, line.place]:.2f}",
            "brief": _in_brief(outlook, watched, contrary.get(line.place)),
            "reason": line.reason,
        }
        for line, watched in zip(words.watch_lines(outlook), watch_list(outlook), strict=True)
    ]


def _in_brief(outlook: Outlook, watched: Watched, contrary: str | None) -> str:
    place, series, parts = watched.place, outlook.main.series, []
    if watched.is_growing:
        chance = outlook.reproduction.chance_growing[place]
        going = f"was {words.pace(outlook, place) or words.direction(chance)}"
        parts.append(f"{going}, but latest week {contrary}" if contrary else going)
    if watched.times_the_whole:
        parts.append(f"{watched.times_the_whole:.1f} times the average rate")
    elif np.isfinite(week := outlook.main.last_week[place]):
        when = "" if series.measure in OCCUPANCY else " in a week"
        parts.append(f"{count(week)} {words.noun_of(outlook, series)}{when}")
    if watched.beds:
        beds, at = watched.beds
        if (chance := beds.chance_over[at]) >= AT_RISK:
            parts.append(f"{words.chance_words(chance)} chance of too few {BEDS[beds.kind]}")
        else:
            parts.append(f"{BEDS[beds.kind]} may reach {fullness(beds)[at]:.0%} full")
    return words.capitalised(" · ".join(parts))
