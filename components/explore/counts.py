"""The counts behind a fit, as points on the timeline, for those who may see them.

They are added to each reply as it leaves, so no run, cache or export ever holds them.
"""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from components.channels import Reply
from components.curves import Curves
from components.explore.hospital import hospitals_shown
from components.explore.timeline import subjects
from components.theme import Figure
from data.errors import Missing
from model.errors import InputError
from model.numerics.arrays import Floats
from model.population.baseline_names import dates_of_fit, is_fit
from model.regional.outputs.result import CURVES_BY_AGE
from model.wording import listed
from service.core import Service
from service.http.web import viewer
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES
from service.presentation.palette import INK, MUTED
from service.presentation.places import chosen_place, residents_of
from service.presentation.run import Run

if TYPE_CHECKING:
    from model.outlook.observations import ByLevel

# The curve that each measure is a count of
CURVE_OF = {
    "cases": "reported",
    "admissions": "admissions",
    "deaths": "deaths",
    "in_hospital": "in_hospital",
    "in_icu": "in_icu",
}
PRIVATE = (
    "The counts behind this fit are not drawn: their owner has not shared them, or has deleted"
    " them. The scenario is the same without them."
)
_SIMULATED = "This is a fit of the simulated example, not of a real outbreak."
_UNREADABLE = "The counts behind this fit are not drawn, since their file cannot be read as it was."


def with_counts(reply: Reply, service: Service, run: Run, view: View) -> Reply:
    """Explore's reply with the counts that its view names, or with a note on why they are not drawn."""
    if not (view.counts and view.counts[1] == run.scenario.baseline and is_fit(view.counts[1])):
        return reply._replace(text={**reply.text, "counts-note": ""})
    from service.analysis.acting import EXAMPLE, counts_of

    figure, source = reply.figures["timeline"], view.counts[0]
    try:
        measures = counts_of(service, viewer(), source, run.pack)
    except InputError as error:
        note = PRIVATE if isinstance(error, Missing) else _UNREADABLE
    else:
        note = _draw(figure, run, view, measures, source == EXAMPLE)
    _mark_end(figure, run)
    text = {**reply.text, "counts-note": note}
    if source == EXAMPLE:
        text["explore-warnings"] = f"{_SIMULATED}\n{text['explore-warnings']}".strip()
    # Whether they may be seen can change, so the browser must not remember the answer.
    return reply._replace(text=text, partial=True)


def _draw(
    figure: Figure, run: Run, view: View, measures: Mapping[str, "ByLevel"], is_simulated: bool
) -> str:
    """Add the points to the figure, and give the note that goes under it."""
    from model.refit.period import complete_days, daily_totals

    name = "Simulated counts" if is_simulated else "Counts"
    curves = {CURVE_OF[each]: each for each in measures if each in CURVE_OF}
    if view.curve not in curves or (view.ages and view.curve in CURVES_BY_AGE):
        where = listed([f"“{CURVE_TITLES[each]}”" for each in curves])
        return f"{name} are drawn on {where}, for all ages." if curves else ""
    counts, measure = measures[curves[view.curve]], curves[view.curve]
    is_nation = not run.areas and not hospitals_shown(run.pack, view, None)
    if is_part := is_nation and np.isnan(counts.national).all():
        counts = counts._replace(national=daily_totals(counts))
    days = np.arange(len(counts.national))
    is_shown = days <= (dates_of_fit(run.scenario.baseline)[1] - counts.first).days
    if counts.is_weekly:
        is_shown &= days % 7 == 3
    is_complete = days < complete_days(measure, counts)
    dots, is_any_hollow = Curves(1, log=False, start=counts.first), False
    for where, values, colour in _places(run, view, counts):
        for is_solid in True, False:
            own = np.where(is_shown & (is_complete == is_solid), values, np.nan)
            if np.isfinite(own).any():
                dots.dots(("Incomplete" if not is_solid else name) + where, own, colour)
                dots.traces[-1] |= {"showlegend": is_solid and not where}
                dots.traces[-1]["marker"]["symbol"] = "circle" if is_solid else "circle-open"
                is_any_hollow |= not is_solid
    if not dots.traces:
        return f"There are no {name.lower()} of this for the place on show."
    figure["data"] += dots.traces
    points = "weekly counts, as daily averages" if counts.is_weekly else "counts"
    points += f" for only part of {run.pack.title}" if is_part else ""
    figure["caption"]["subtitle"] += f" Points are {name.lower()}."
    hollow = ", hollow if incomplete" if is_any_hollow else ""
    return f"Points are {points}{hollow}. What follows is a scenario, not a forecast."


def _places(run: Run, view: View, counts: "ByLevel") -> Iterator[tuple[str, Floats, str]]:
    """The counts of each place on the timeline, in its unit, with words for it and a colour."""
    place, _ = chosen_place(run.pack, view.place)
    if area := hospitals_shown(run.pack, view, place):
        yield "", counts.by_health_region[:, list(area.health_regions)].sum(axis=1), INK
        return
    for name, own, colour in subjects(run, place):
        if own is None:
            yield "", counts.national, INK
            continue
        people = counts.by_region[:, list(own.regions)].sum(axis=1)
        if own.level == "health region":
            people = counts.by_health_region[:, own.health_regions[0]]
        yield f" in {name}", 100_000 * people / residents_of(run.pack, own), colour


def _mark_end(figure: Figure, run: Run) -> None:
    end, layout = str(dates_of_fit(run.scenario.baseline)[1]), figure["layout"]
    line = {"type": "line", "x0": end, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    label = {"text": "Data end", "x": end, "xanchor": "left", "y": 1, "yref": "paper"}
    style = {"yanchor": "top", "showarrow": False, "font": {"color": MUTED, "size": 11}}
    layout["shapes"] = [*layout["shapes"], line | {"line": {"color": MUTED, "width": 1}}]
    layout["annotations"] = [*layout["annotations"], label | style]
