"""Titles for charts over time. Each states what its lines show, and repeats no headline's figure."""

import numpy as np

from model.numerics.arrays import Floats
from model.regional.inputs.capacity import first_day_judged
from service.presentation.leading import reference_name
from service.presentation.overflow import overflow_of, with_article
from service.presentation.places import Place
from service.presentation.rounding import WORTH_SAYING
from service.presentation.run import Run
from service.presentation.words import count, short_date

RUNNING_TOTALS = {"total_deaths": "deaths", "qalys_lost": "healthy years lost"}
_NOUNS = RUNNING_TOTALS | {
    "ill": "illness",
    "carriers": "infection without symptoms",
    "infections": "new infections",
    "reported": "reported cases",
    "deaths": "daily deaths",
    "admissions": "admissions",
    "in_hospital": "hospital patients",
    "in_icu": "ICU patients",
}
_BEDS = {"in_hospital": "Hospital beds", "in_icu": "ICU beds"}
# A smaller difference in totals would round to none. Chance in runs' timing moves a mean's peak more.
_ALIKE_TOTALS, _ALIKE_PEAKS = 0.025, 0.1
_SUSTAINED = 7  # Days


def _since(run: Run) -> str:
    day = first_day_judged(run.scenario)
    return f" from {short_date(run.scenario.date_of(day))}" if day else ""


def _against(ours: float, theirs: float, alike: float = _ALIKE_TOTALS) -> str:
    """Such as "40% lower than", to the nearest 5%."""
    ratio = ours / theirs
    if abs(ratio - 1) < alike:
        return "about the same as"
    if ratio < 0.05:
        return "over 95% lower than"
    if ratio >= 2:
        return f"{ratio:,.{int(ratio < 10)}f} times as high as"
    return f"{5 * round(20 * abs(ratio - 1))}% {'lower' if ratio < 1 else 'higher'} than"


def curve_finding(run: Run, curve: str, line: Floats, reference: Floats | None = None) -> str:
    """What a curve of people comes to after any history, against that of doing nothing if given."""
    scenario, noun = run.scenario, _NOUNS[curve]
    since, name = first_day_judged(scenario), reference_name(scenario)
    last_day = short_date(scenario.date_of(scenario.days - 1))
    if curve in RUNNING_TOTALS:
        if reference is not None and reference[-1] >= 1:
            return f"By {last_day}, total {noun} are {_against(line[-1], reference[-1])} {name}"
        if line[-1] < 0.5:
            return f"There are almost no {noun}"
        half = scenario.date_of(int(np.argmax(line >= line[-1] / 2)))
        return f"Half of the {noun} shown come by {half:%B %Y}"
    peak = since + int(line[since:].argmax())
    if line[peak] < 0.5:
        return f"There is almost nothing to show{_since(run)}"
    if peak >= scenario.days - 2:
        return f"The curve of {noun} is still rising on {last_day}"
    # A curve that only falls has no peak of its own to compare.
    if line[peak] <= line[since : since + _SUSTAINED].max() and since:
        return f"There is no new peak in {noun} after {short_date(scenario.date_of(since))}"
    which = "later peak" if line[:since].max(initial=0) > line[since] else "peak"
    if reference is not None and (theirs := reference[since:].max()) >= 1:
        so_far = " so far" * bool(run.warns("unfinished"))
        return (
            f"The {which} in {noun}{so_far} is {_against(line[peak], theirs, _ALIKE_PEAKS)} {name}"
        )
    return f"The {which} in {noun} comes in {scenario.date_of(peak):%B %Y}"


def beds_finding(run: Run, beds: str, area: Place | None) -> str | None:
    """Whether and when a kind of bed runs out in an area or any health region. None if unknown."""
    found = overflow_of(run, beds, area.health_regions if area else None)
    if found is None:
        return None
    subject = _BEDS[beds] + (f" in {area.in_a_sentence}" if area else "")
    if found.day:
        first = with_article(found.first_place) if found.first_place else "one health region"
        where = "" if area else f", first in {first}"
        return f"{subject} run out around {short_date(found.day)}{where}"
    if found.chance >= WORTH_SAYING:
        how = "probably" if found.chance >= 0.5 else "may"
        return f"{subject} {how} run out{'' if area else ' in some health regions'}"
    if found.cut_short:
        return f"{subject} have not run out by the last day"
    return f"{subject} {'do not' if found.chance_only else 'probably do not'} run out{_since(run)}"


def r_finding(run: Run, r: Floats) -> str:
    """When R is last above 1."""
    above = np.flatnonzero(r > 1)
    if not len(above):
        return "R is never above 1"
    if above[-1] == len(r) - 1:
        return "R is above 1 on the last day"
    return f"R stays below 1 from {short_date(run.scenario.date_of(above[-1] + 1))}"


def highest_of(lines: dict[str, Floats], curve: str) -> str:
    """Which of several named lines goes highest."""
    name = max(lines, key=lambda each: float(lines[each].max()))
    what = "total of" if curve in RUNNING_TOTALS else "peak in"
    if not lines[name].any():
        return "There is nothing to show"
    return f"{name} has the highest {what} {_NOUNS[curve]}"


def off_the_scale(values: Floats) -> str:
    """Words for a line that leaves the top of its chart."""
    return f"off the scale, to {count(float(values.max()), 2)}"
