"""What a user states about an outbreak before its counts are fitted, since counts cannot say it."""

from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from model.calendar import spoken
from model.errors import InputError
from model.health.pathogens import Pathogen
from model.scenario.outbreak import DiseaseChoice, Vaccination
from model.scenario.values import PlanDate, Value
from model.validation import validated

AtEnd = Literal["normal", "measures", "lockdown"]
AT_END: dict[AtEnd, str] = {
    "normal": "Normal life",
    "measures": "Some measures",
    "lockdown": "Lockdown",
}
MOST_IMMUNE = 0.99
_Immune = Annotated[float, Field(ge=0, le=MOST_IMMUNE, strict=True)]


class Lockdown(Value):
    """A lockdown's first and last day."""

    start: PlanDate = Field(alias="from")
    end: PlanDate = Field(alias="to")

    @model_validator(mode="after")
    def _starts_first(self) -> Self:
        if self.end < self.start:
            raise ValueError("a lockdown cannot end before it starts")
        return self


class Premises(Value):
    """The disease, the immunity and the measures behind some counts. Each may be left unsaid."""

    disease: DiseaseChoice | None = Field(
        None, description="A preset's name, or one with figures replaced. By default, COVID-19."
    )
    immune: tuple[_Immune, _Immune, _Immune, _Immune] | None = Field(
        None,
        description="The share immune on the first day, apart from `vaccination`: one number, or"
        " one for the ages from 0, 20, 60 and 70. By default, the disease's own.",
    )
    vaccination: Vaccination | None = Field(None, description="It may start before the counts do.")
    at_end: AtEnd | None = Field(None, description="What held on the last day.")
    measures_from: PlanDate | None = Field(None, description="Life was normal before this day.")
    lockdowns: tuple[Lockdown, ...] = Field((), max_length=20)
    infer_measures: bool = Field(
        False,
        description="The counts hold both normal life and a lockdown, as their weeks of most and"
        " least contact.",
    )

    @field_validator("disease", mode="before")
    @classmethod
    def _a_name_is_its_preset(cls, given: Any) -> Any:
        return {"preset": given} if isinstance(given, str) else given

    @field_validator("immune", mode="before")
    @classmethod
    def _one_share_is_for_every_age(cls, given: Any) -> Any:
        shares = given if given is None or isinstance(given, list | tuple) else [given] * 4
        if shares is not None and len(shares) != 4:
            raise ValueError("give one share, or four: for the ages from 0, 20, 60 and 70")
        if any(isinstance(each, int | float) and each > MOST_IMMUNE for each in shares or ()):
            raise ValueError(f"give a share from 0 to {MOST_IMMUNE}")
        return shares

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.infer_measures and (self.at_end or self.measures_from or self.lockdowns):
            raise InputError("measures are either inferred or stated, not both", "infer_measures")
        if self.measures_from and any(each.start < self.measures_from for each in self.lockdowns):
            raise InputError("a lockdown cannot start before the first measures", "measures_from")
        if max(self.immune_shares) > MOST_IMMUNE:
            raise InputError(f"a fit needs shares of {MOST_IMMUNE} or less", "disease.immune")
        if self.pathogen and self.pathogen.r0 < 0.1:
            raise InputError("a fit needs a first guess of 0.1 or more", "disease.r0")
        return self

    @property
    def pathogen(self) -> Pathogen | None:
        """The disease's figures, if one is named."""
        return self.disease.pathogen if self.disease else None

    @property
    def immune_shares(self) -> tuple[float, ...]:
        """Those immune on the first day, by age: as stated, or the disease's own, or nobody."""
        return self.immune or (self.pathogen.immune if self.pathogen else (0.0,) * 4)

    @property
    def is_covid(self) -> bool:
        """Whether the disease is COVID-19, which is what a pack's antibody surveys measured."""
        return self.disease is None or self.disease.preset.startswith("covid")

    def locked_on(self, day: date) -> bool:
        """Whether a lockdown that is named covers that day."""
        return any(each.start <= day <= each.end for each in self.lockdowns)

    def changes(self, start: date, end: date) -> list[date]:
        """The days after `start`, up to `end`, on which measures began or ended, in order."""
        days = {self.measures_from, *(each.start for each in self.lockdowns)}
        days |= {each.end + timedelta(1) for each in self.lockdowns if each.end < end}
        return sorted(day for day in days if day and start < day <= end)

    def weeks_of_change(self, start: date, end: date) -> set[int]:
        """The weeks, counted from `start`, whose contacts may jump since measures began or ended."""
        days = [(day - start).days for day in self.changes(start, end)]
        # A change in the middle of a week is shared between that week and the next.
        return {week for day in days for week in (day // 7, -(-day // 7))}

    def held_on(self, end: date) -> AtEnd | None:
        """What held on a fit's last day, as stated or as the dates imply. None if nothing says."""
        if self.locked_on(end):
            return "lockdown"
        return self.at_end or ("measures" if self.measures_from else None)

    def check_dates(self, start: date, end: date) -> None:
        """Raise InputError unless the measures suit a fit from `start` to `end`."""
        fitted = f"the fit runs from {spoken(start)} to {spoken(end)}"
        if any(each.end < start or each.start > end for each in self.lockdowns):
            raise InputError(f"{fitted}, and one of these lies outside that", "lockdowns")
        if self.measures_from and self.measures_from > end:
            raise InputError(f"{fitted}, so say that life was normal at the end", "measures_from")
        if self.locked_on(end) and self.at_end not in (None, "lockdown"):
            raise InputError(f"a lockdown that you named still holds on {spoken(end)}", "at_end")


def read_premises(**given: Any) -> Premises:
    """Premises from JSON values, where None is unsaid. An InputError names the field at fault."""
    return validated(Premises, {name: each for name, each in given.items() if each is not None})
