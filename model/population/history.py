"""A fitted history: what contacts, severity and testing did, week by week, up to some date."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from model.health.hospital import PathRisks, Scalings
from model.numerics.arrays import Floats
from model.population.held import ASSUMED_LOCKDOWN as ASSUMED_LOCKDOWN
from model.population.held import LOCKDOWN_WEEKS as LOCKDOWN_WEEKS
from model.population.held import Held, held_in, lowest_weeks
from model.population.wander import wander, weekly_move

if TYPE_CHECKING:
    from model.scenario.premises import Premises

WEEKS_PER_PERIOD = 2  # How often a region's difference from its health region changes
MOST_REPORTING = 3.0  # The logarithm of the most reports for each case with symptoms
# Runs follow the counts if they are within this share of them, in each week that has enough.
TOLERANCE, ENOUGH = 0.25, 100
_SHALLOWEST_LOCKDOWN = 0.5  # A history whose contacts never fell this far has seen none.


@dataclass(frozen=True, eq=False)
class History:
    """What contacts, severity and testing did week by week, as fitted to counts.

    Draw 0 is the best fit, and the others are from the posterior. Groups are health regions.

    Arrays hold logarithms, and weeks count from `start`. After the last week, its values hold,
    but for what `contacts_ahead` adds.
    """

    start: date
    end: date
    transmission: float
    contacts: Floats  # [draw, week, group], relative to the contact matrix
    exposed: Floats  # [draw, group]: the share of people on the first day
    hospital: Floats  # [draw, group]: scales the risk of admission
    severity: Floats  # [draw, group]: scales the risk of death
    severity_trend: Floats  # [draw, week], on top of that
    reporting: Floats  # [week]: the share of people with symptoms who are reported
    local_contacts: Floats  # [period, region], relative to the region's group
    local_exposed: Floats  # [region]
    scalings: Mapping[str, Scalings]  # By group, for the best fit
    notes: tuple[str, ...] = ()  # What a reader of its results should know
    poor_fit: str = ""  # Where its runs do not follow the counts, and by how much
    risks: PathRisks | None = None  # Of admission, by age. By default, the pack's.
    fatality: tuple[float, ...] | None = None  # Factors on the study's risks of death, by age
    # [draw, week, group]: on top of `reporting`. Together they can give more than one report for
    # each case with symptoms, since tests also find people without them.
    local_reporting: Floats | None = None
    path_trend: Floats | None = None  # [week, path, group]: moves patients between wards and ICU
    unfitted: tuple[
        str, ...
    ] = ()  # Which of "deaths", "hospital", "icu" and "regions" had no counts
    premises: "Premises | None" = None  # What its user stated. Fits before version 3 have none.
    growth_at_end: float | None = None  # Of the best fit's infections, per day

    @cached_property
    def version(self) -> str:
        """A digest of every value, which names the results made from it."""
        values = (getattr(self, field.name) for field in fields(self))
        parts = [
            each.tobytes() if isinstance(each, np.ndarray) else repr(each).encode()
            for each in values
        ]
        return hashlib.sha256(b"".join(parts)).hexdigest()[:12]

    @property
    def weeks(self) -> int:
        """The number of weeks that were fitted."""
        return len(self.reporting)

    def week_of(self, day: int) -> int:
        """The week whose values hold on a model day. The last holds for ever."""
        return min(day // 7, self.weeks - 1)

    def draw_for(self, run: int) -> int:
        """The draw from the posterior that a run takes."""
        return 1 + run % (len(self.contacts) - 1) if len(self.contacts) > 1 else 0

    @cached_property
    def held(self) -> Held | None:
        """What held and when, as its user stated. None where its extreme weeks are taken to say."""
        if self.premises is None or self.premises.infer_measures:
            return None
        return held_in(self.contacts, self.start, self.end, self.premises)

    @cached_property
    def move_ahead(self) -> float:
        """The spread of each weekly step that runs take in log contacts after the end.

        It is 0 if nothing was stated, or if measures are inferred.
        """
        stated = self.premises
        if stated is None or stated.infer_measures or not stated.model_dump(exclude_defaults=True):
            return 0.0
        return weekly_move(self.contacts[0], self.start, self.end, stated)

    @cached_property
    def contacts_ahead(self) -> Floats:
        """[draw, weeks after the last]: what each draw adds to its contacts. The last holds."""
        return wander(self.move_ahead, len(self.contacts))

    @cached_property
    def saw_lockdown(self) -> bool:
        """Whether one was named, or with no `held`, whether contacts ever fell by over half."""
        if self.held:
            return self.held.saw_lockdown
        normal, lowest = self._extremes(0)
        return bool(np.exp(lowest - normal).mean() < _SHALLOWEST_LOCKDOWN)

    def normal_and_lockdown(self, draw: int) -> tuple[Floats, Floats]:
        """By group: contacts in normal life and in lockdown.

        With no `held`, those are the country's highest week and its lowest four weeks.
        """
        if self.held:
            return self.held.normal[draw], self.held.lockdown[draw]
        normal, lowest = self._extremes(draw)
        return normal, lowest if self.saw_lockdown else normal + np.log(ASSUMED_LOCKDOWN)

    @cached_property
    def _extreme_weeks(self) -> tuple[int, slice]:
        national = self.contacts[0].mean(axis=1)
        return int(national.argmax()), lowest_weeks(national)

    def _extremes(self, draw: int) -> tuple[Floats, Floats]:
        highest, lowest = self._extreme_weeks
        return self.contacts[draw, highest], self.contacts[draw, lowest].mean(axis=0)
