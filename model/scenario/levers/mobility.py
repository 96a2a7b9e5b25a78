"""The lever that makes contacts follow trips."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from typing_extensions import override

from model.numerics.arrays import Flags, Floats
from model.population.contacts import SETTINGS, SHIELDED_FROM
from model.population.country import Country, RegionalFactors
from model.scenario.levers.contacts import (
    SETTING_SLIDERS,
)
from model.scenario.levers.declaration import Button, Context, Lever, Slider, Tag
from model.scenario.levers.rules import (
    WORK,
    Rules,
    closure_at,
)
from model.scenario.values import MAX_DAYS, MAX_REGIONS, RegionName, Share, Value
from model.wording import percent

MOST_MOBILITY = 3
MODELS_DIFFER = (
    "The regional model in Explore and the national one in Optimise differ in their ages, delays and"
    " fits, so the same mobility gives different figures in each."
)
Level = Annotated[float, Field(ge=0, le=MOST_MOBILITY, strict=True)]
Levels = Level | Annotated[tuple[Level, ...], Field(min_length=1, max_length=MAX_DAYS)]


class Trips(Value):
    """Trips as a share of normal: one figure, or a list whose last figure then holds."""

    school: Levels | None = None
    work: Levels | None = None
    other: Levels | None = None


class Mobility(Value):
    """Contacts away from home follow trips (Dutta et al. 2020, eqs. 9 to 11)."""

    school: Levels = 1.0
    work: Levels = 1.0
    other: Levels = 1.0
    every: int = Field(
        1, ge=1, le=MAX_DAYS, strict=True, description="Days for each figure in a list."
    )
    contact: Share = Field(1.0, description="α₁₂₃: contacts on a trip, as a share of normal.")
    older: Share | None = Field(None, description="Over-60s' contacts away from home, if fixed.")
    by_region: dict[RegionName, Trips] | None = Field(None, max_length=MAX_REGIONS)

    @property
    def steps(self) -> int:
        """The length of its longest list of trips."""
        everywhere = self, *(self.by_region or {}).values()
        levels = (getattr(each, place) for each in everywhere for place in Trips.model_fields)
        return max(len(each) if isinstance(each, tuple) else 1 for each in levels)


def trips_of(country: Country, mobility: Mobility, field: str = "mobility") -> Floats:
    """Each region's trips, as a share of normal.

    [step; school, work or other; region]. Where names overlap, the smaller area's trips hold.
    """
    steps = np.arange(mobility.steps)
    trips = np.ones((len(steps), len(SETTINGS) - 1, len(country.codes)))
    named = [
        (country.select([name], field), each)
        for name, each in sorted((mobility.by_region or {}).items())
    ]
    areas: list[tuple[Flags, Any]] = [(np.ones(len(country.codes), bool), mobility), *named]
    for regions, own in sorted(areas, key=lambda area: -area[0].sum()):
        for place, name in enumerate(SETTINGS[1:]):
            if (levels := getattr(own, name)) is not None:
                trips[:, place, regions] = np.atleast_1d(levels).take(steps, mode="clip")[:, None]
    return trips


def moving(country: Country, factors: RegionalFactors, mobility: Mobility, trips: Floats) -> Rules:
    """The rules when contacts away from home follow trips.

    d·(σ_home + α·Σ trips·σ), and q = trips to work. `trips` is one step of `trips_of`.
    """
    home, away = country.contacts[0], country.contacts[1:]
    outside = mobility.contact * (away[..., None] * trips[:, None, None]).sum(axis=0)
    if mobility.older is not None:
        older = np.array(country.age_from) >= SHIELDED_FROM
        outside[older] = mobility.older * away.sum(axis=0)[older, :, None]
    contacts = (home[..., None] + outside) * factors.contact_factor
    closure = closure_at(trips)
    if country.economy:
        # Even a lockdown leaves many trips, so a fall in trips counts against the fall in one.
        in_lockdown = country.economy.falls.trips_stopped[:, None]
        fall = np.maximum(1 - trips[WORK:], 0) / in_lockdown
        closure[WORK:] = np.minimum(fall, closure_at(0 * trips)[WORK:])
    commuting = np.minimum(trips[SETTINGS.index("work") - 1], 1)
    return Rules(contacts, commuting, np.zeros(len(commuting), bool), closure=closure)


def _mobility_in_words(mobility: Mobility) -> str:
    def reach(levels: float | tuple[float, ...]) -> str:
        each = levels if isinstance(levels, tuple) else (levels,)
        return " to ".join(dict.fromkeys(percent(end(each)) for end in (min, max)))

    school, work, other = map(reach, (mobility.school, mobility.work, mobility.other))
    rule = f"trips are {school} of normal to school, {work} to work and {other} elsewhere"
    if mobility.steps > 1:
        rule += f", on a schedule of {mobility.steps * mobility.every} days"
    if mobility.by_region:
        rule += f" ({len(mobility.by_region)} areas have their own)"
    if mobility.contact < 1:
        rule += f", and a trip brings {percent(mobility.contact)} of its normal contacts"
    return rule


class FollowTrips(Lever):
    """Contacts away from home in step with trips, by date and by area."""

    field, annotation, stage, varies = "mobility", Mobility | None, 0, True
    noun, rests_on = "what fewer trips do", "models"
    title, note = "Follow trips (mobility)", MODELS_DIFFER
    initial = Mobility(work=0.5, other=0.5)
    own_tags = (
        *(
            Tag(f"{place} trips {{percent}}", place, {100: ""}, "trips by date")
            for place in Trips.model_fields
        ),
        Tag("contacts on trips {percent}", "contact", {100: ""}),
        Tag(part="by_region", named={100: ""}, varying="trips by area"),
        Tag("over-60s at {percent}", "older", {100: ""}),
    )
    controls = (
        *SETTING_SLIDERS,
        Slider(
            "trip-contact",
            "Contacts on each trip",
            "How careful people are when they do go out.\nIt is α₁₂₃ in Dutta et al. (2020).",
            part="contact",
            words="{}% of normal",
            step=1,
        ),
        Button("open-mobility", "Follow Google's mobility file…", "openMobility"),
    )

    @override
    def effect(self, value: Mobility, rules: Rules, context: Context) -> Rules:
        if self.field not in context.memo:
            context.memo[self.field] = trips_of(context.country, value)
        trips = context.memo[self.field]
        today = trips[min(context.day // value.every, len(trips) - 1)]
        return moving(context.country, context.factors, value, today)

    @override
    def words(self, value: Mobility) -> list[str]:
        return [_mobility_in_words(value)]

    @override
    def change_days(self, value: Mobility) -> range:
        return range(0, value.steps * value.every, value.every)

    @override
    def areas(self, value: Mobility) -> Mapping[str, Collection[str]]:
        return {"mobility.by_region": value.by_region or ()}
