"""What every form of Explore's timeline shares: bands, doing nothing, labels, dates and a caption."""

from dataclasses import dataclass, field

import numpy as np

from components.curves import Curves
from components.explore.central import has_futures, line_qualifier
from components.explore.endings import ending_marks
from components.labels import LABEL, Labels
from components.theme import Figure, plain, simulation_source, titled
from model.numerics.arrays import Floats
from model.regional.outputs.result import PERCENTILES
from service.presentation.findings import off_the_scale
from service.presentation.leading import is_doing_nothing, reference_name
from service.presentation.links import View
from service.presentation.measures import last_day_of_interest
from service.presentation.palette import MUTED, REFERENCE
from service.presentation.place_curves import place_curve
from service.presentation.places import Place
from service.presentation.run import Run

_LOW, _QUARTER, _THREE_QUARTERS, _HIGH = map(PERCENTILES.index, (5, 25, 75, 95))
# Doing nothing is drawn whole while that leaves the plan this share of the height. Beyond that
# it leaves the top, and the plan has the second share.
_LEAST_SHARE, _SHARE_IF_CUT = 0.33, 0.7
_LEFT_MARGIN = 56  # The bars of the plan, under the chart, have their heading there.
_AFTER_A_START = 30  # Days shown after the last phase begins


@dataclass
class Chart:
    """A timeline in the making. Add its lines, and then call `figure`."""

    run: Run
    view: View
    central: Run | None = None
    bands: bool = True
    reference: Run | None = None
    _labels: list[tuple[list[str], Floats, str]] = field(default_factory=list)
    _shading: str = ""

    def __post_init__(self) -> None:
        self.curves = Curves(0, log=False, start=self.run.scenario.start)
        # A mean over futures is far flatter than a central line, and would flatter doing nothing.
        is_unlike = self.central and self.reference and has_futures(self.reference.scenario)
        if is_unlike or is_doing_nothing(self.run.scenario):
            self.reference = None

    @property
    def lines(self) -> Run:
        """The run that the lines come from."""
        return self.central or self.run

    def begin(self, highest: float, decades: int = 6) -> None:
        """Set the y axis for lines up to that height. A log axis needs it before any is drawn."""
        self.curves = Curves(highest, self.view.log, decades, self.run.scenario.start)

    def label(self, text: str, values: Floats, colour: str) -> None:
        """Name a line on the chart itself."""
        self._labels.append(([text], values, colour))

    def add_bands(self, edges: Floats | None, colour: str, alone: bool = True) -> None:
        """Shade 90% of the runs from [percentile, day], and for a line that is `alone`, 50% too."""
        if edges is None or not self.bands:
            return
        of = "futures" if has_futures(self.run.scenario) else "runs"
        self.curves.band(edges[_LOW], edges[_HIGH], colour, 0.18, f"90% of {of}" if alone else "")
        if alone:
            self.curves.band(edges[_QUARTER], edges[_THREE_QUARTERS], colour, 0.32, f"50% of {of}")
        if self.run.scenario.distinct_runs > 1:
            self._shading = f"; shading holds {'50% and ' * alone}90% of {of}"
            self._shading += ", some of which peak sooner" * bool(self.central)

    def reference_in(self, place: Place | None) -> Floats | None:
        """The viewed curve of doing nothing, in people, if there is one to draw."""
        return place_curve(self.reference, self.view.curve, place).mean if self.reference else None

    def add_reference(self, values: Floats, whose: str = "") -> None:
        """Draw doing nothing faintly, under the other lines. Add it last: it may leave the top."""
        name = reference_name(self.run.scenario)
        rows, curves = [name[0].upper() + name[1:]], self.curves
        if not self.view.log and curves.top >= 0.01 and curves.top < _LEAST_SHARE * values.max():
            curves.ceiling = curves.top / _SHARE_IF_CUT
            rows.append(off_the_scale(values))
        curves.line(f"{rows[0]} in {whose}" if whose else rows[0], values, REFERENCE)
        curves.traces[-1] |= {"zorder": -1}
        curves.traces[-1]["line"]["width"] = 1.5
        self._labels.append((rows, values, MUTED))

    @property
    def last_day(self) -> int:
        """Where the x axis ends: after all that is visible, and after every phase's dates."""
        scenario, runs = self.run.scenario, filter(None, (self.run, self.reference))
        days = [last_day_of_interest(each.result, whole=self.view.log) for each in runs]
        for phase in scenario.plan:
            start, end = (scenario.day_of(day) for day in (phase.start, phase.until or phase.start))
            days += [start, min(end + _AFTER_A_START, scenario.days - 1)]
        return max(days)

    def figure(self, title: str, unit: str, marks: list[Figure] | None = None) -> Figure:
        """The finished chart, from plain text. If no line has a label, it has a legend instead."""
        run, last_day = self.run, self.last_day
        self.curves.qualify(line_qualifier(run, self.central))
        shapes, notes = ending_marks(run.scenario, last_day)
        notes = [*(marks or []), *notes]
        if self._labels:
            notes += self._lockdown_label(last_day)
            labels = Labels(self.curves, last_day)
            for note in notes:
                labels.avoid(note)
            for label in self._labels:
                labels.add(*label)
            notes += labels.annotations
        figure = self.curves.figure(plain(unit), last_day, annotations=notes, shapes=shapes)
        layout = figure["layout"]
        layout["yaxis"]["title"]["text"], layout["showlegend"] = "", not self._labels
        layout["margin"] |= {"l": _LEFT_MARGIN, "t": 16}
        if self.central and self.reference and title.endswith(reference_name(run.scenario)):
            title += ", in the central case"  # The bands beside it can tell another story.
        subtitle = f"{unit}. {self._lines_in_words()}{self._shading}.".replace(". .", ".")
        return titled(figure, title, subtitle, simulation_source(run.scenario.distinct_runs))

    def _lines_in_words(self) -> str:
        if self.central:
            return "Lines are one central case"
        if has_futures(self.run.scenario):
            return "Mean of runs, flatter than any"
        return "Mean of runs" if self.run.scenario.distinct_runs > 1 else ""

    def _lockdown_label(self, last_day: int) -> list[Figure]:
        shaded = [trace["y"] for trace in self.curves.traces if trace.get("yaxis") == "y2"]
        if not shaded or not (share := np.array(shaded[0][: last_day + 1])).any():
            return []
        first = int(np.argmax(share > share.max() / 2))
        label = {
            "name": LABEL,
            "text": "Lockdown" if np.isin(share, (0, 1)).all() else "Share in lockdown",
            "x": str(self.run.scenario.date_of(first)),
            "xanchor": "left" if first < 0.7 * last_day else "right",
            **{"y": 1, "yref": "paper", "yanchor": "top", "yshift": 15, "showarrow": False},
        }
        return [label | {"font": {"color": MUTED, "size": 11}}]
