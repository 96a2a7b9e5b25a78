"""What a lever declares. Scenarios, the engine, the words, the page and the search all read this."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from model.population.country import Country, RegionalFactors
from model.scenario.levers.phrasing import Footing
from model.scenario.levers.rules import Rules

# What a measure's effect rests on: a fit, studies of COVID-19 or of flu, other models, or nothing
Grounds = Literal["counts", "studies", "flu", "models", "assumed"]


class Slider(NamedTuple):
    """A slider on the page, for a share from 0 to 1."""

    id: str
    label: str
    explanation: str
    part: str = ""  # The part of the lever's value that it sets. By default, the whole.
    words: str = "{}%"  # Its value in words, where {} is the percentage
    named: Mapping[int, str] = {}  # Percentages that have words of their own
    step: float = 5
    follows_baseline: bool = False  # Whether `phrasing.PHRASES` words its value and its two ends


class Switch(NamedTuple):
    """A switch on the page, for a lever that is on or off."""

    id: str
    label: str
    explanation: str


class Button(NamedTuple):
    """A button on the page, which calls the scripts' action of that name."""

    id: str
    label: str
    action: str


class Tag(NamedTuple):
    """A few words for a lever's value, or one part of it, on a phase's bar."""

    # {} is the value and {percent} its percentage. With none, `phrasing.PHRASES` has the words.
    words: str = ""
    part: str = ""
    named: Mapping[int, str] = {}  # Percentages that have words of their own, or none
    varying: str = ""  # For a value that differs by date or by area


UNTAGGED = "normal life"  # A phase whose tags have nothing to say


class SearchRange(NamedTuple):
    """What the search for the best policy calls a lever, and the shares that it may try."""

    title: str
    low: float = 0.0
    high: float = 1.0
    is_opt_in: bool = (
        False  # Used only when asked for. `high` is then a cap that the user may move.
    )
    note: str = ""  # Beside that cap, such as its source
    free_of: tuple[str, ...] = ()  # The costs to which it adds nothing, by their outcomes' keys


@dataclass
class Context:
    """Where and when a phase's levers act."""

    country: Country
    factors: RegionalFactors
    day: int = 0  # Since the phase began
    memo: dict[str, Any] = field(default_factory=dict)  # Kept over the days of one phase


class Lever(ABC):
    """Something that a phase of a plan can set. Declaring a subclass is all that adding one takes."""

    field: ClassVar[str]  # In a scenario's JSON, a link and the API
    annotation: ClassVar[Any]  # Its type there, with its limits
    default: ClassVar[Any] = None
    description: ClassVar[str | None] = None  # For the JSON Schema
    # Levers act in this order. 0 sets contacts, and a phase has exactly one such.
    stage: ClassVar[int] = 1
    varies: ClassVar[bool] = False  # Whether its effect can change from day to day
    note: ClassVar[str] = ""  # What a reader of any result that uses it should know
    is_costless: ClassVar[bool] = False  # Whether the model gives it no cost of any kind

    noun: ClassVar[str] = ""  # In a list of measures. By default, its field.
    rests_on: ClassVar[Grounds | None] = "assumed"  # None if it is no measure

    title: ClassVar[str] = ""  # In the page's list of ways to set contacts
    initial: ClassVar[Any] = 0.5  # Its value when it is chosen there
    controls: ClassVar[tuple[Slider | Switch | Button, ...]] = ()
    search: ClassVar[SearchRange | None] = None
    own_tags: ClassVar[tuple[Tag, ...]] = ()

    declared: ClassVar[dict[str, "Lever"]] = {}  # Every lever, by field

    def __init_subclass__(cls) -> None:
        if missing := [
            name for name in ("effect", "words") if getattr(cls, name) is getattr(Lever, name)
        ]:
            raise TypeError(f"The lever {cls.__name__} must declare its {' and '.join(missing)}")
        Lever.declared[cls.field] = cls()

    @property
    def sets_contacts(self) -> bool:
        """Whether it replaces the baseline's contacts, where other levers add to one that does."""
        return self.stage == 0

    @property
    def tags(self) -> tuple[Tag, ...]:
        """Its words on a phase's bar. By default they are its field and its percentage."""
        return self.own_tags or (Tag(f"{self.field} {{percent}}"),)

    @abstractmethod
    def effect(self, value: Any, rules: Rules, context: Context) -> Rules:
        """The rules once it is pulled. `rules` are the earlier levers', or else the baseline's own."""

    @abstractmethod
    def words(self, value: Any) -> list[str]:
        """What it does: a clause if it sets contacts, and otherwise phrases to follow "with"."""

    def words_on(self, value: Any, footing: Footing) -> list[str]:
        """`words`, for a lever whose words depend on the baseline."""
        return self.words(value)

    def change_days(self, value: Any) -> range:
        """The days, from its phase's start, on which its value changes."""
        return range(1)

    def areas(self, value: Any) -> Mapping[str, Collection[str]]:
        """The areas that its value names, by the path to them from its phase."""
        return {}
