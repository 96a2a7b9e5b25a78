"""Share links: `/PAGE#v=1&s=SCENARIO&map=…`, with all of the state in the address.

`s` is the scenario's JSON, less its defaults, in URL-safe base64. `assets/0-state.js` writes the
same format. Only this module reads it.
"""

import base64
import json
import re
from collections.abc import Collection
from datetime import date
from typing import Annotated, Any, Literal, NamedTuple
from urllib.parse import quote, unquote

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
)

from model.errors import InputError
from model.health.pathogens import PATHOGENS
from model.household.timeline import SERIES
from model.regional.policy.designs import SearchLever
from model.regional.policy.families import Family
from model.regional.policy.measures import OPT_IN
from model.scenario import Scenario, read_scenario
from service.presentation.measures import COSTS, CURVE_TITLES, HARMS, MEASURE_TITLES

LINK_VERSION = "1"
MOST_SELECTED_REGIONS = 5
MOST_PINS = 6
LONGEST_NAME = 60
_LONGEST_LINK = 500_000
_ESCAPED_HASH = re.compile(r"%(?:25)*23")
# What mail and advertising tools add to the end of an address, even after its #
_TRACKING = re.compile(r"[?&](?:utm_\w+|\w*clid|mc_[ce]id|_hs\w+|_gl?a?|mkt_tok)=[^&]*")


def _as_list(value: Any) -> Any:
    return list(dict.fromkeys(value.split(","))) if isinstance(value, str) else value


def _one_of(names: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names:
            raise ValueError(name)
        return name

    return AfterValidator(check)


_CAP = rf"^({'|'.join(OPT_IN)}):-?\d{{1,21}}$"  # A measure, and a percentage
_FIGURE = r"^[a-z0-9_]{1,40}(\.[0-3])?:-?\d{1,21}(\.\d{1,30})?(e[-+]?\d{1,3})?$"
_Figure = Annotated[str, Field(pattern=_FIGURE)]  # Its name, any age band, and its value
MapMeasure = Annotated[str, _one_of(MEASURE_TITLES)]


class View(BaseModel):
    """What is being looked at. None of it changes a result."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    map: MapMeasure = "deaths"
    day: date = date(2020, 4, 10)
    regions: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = Field(
        (), max_length=MOST_SELECTED_REGIONS
    )
    table: bool = False
    curve: Annotated[str, _one_of(CURVE_TITLES)] = "ill"
    ages: bool = False
    log: bool = False
    harm: Annotated[str, _one_of(HARMS)] = "deaths"
    cost: Annotated[str, _one_of(COSTS)] = "social_cost"
    hide: Annotated[tuple[Family, ...], BeforeValidator(_as_list)] = ()
    shielding: Literal["either", "with", "without"] = "either"
    first: int = Field(0, ge=0, lt=MOST_PINS)  # The two pins whose difference is shown
    second: int = Field(1, ge=0, lt=MOST_PINS)
    area: str = ""  # The health region whose beds are shown
    # The national model's country, and its optimiser's controls
    nation: Literal["england", "france"] = "england"
    since: Literal["september", "may", "refits"] = "september"
    school_cost: int = 150
    work_cost: int = 300
    other_cost: int = 3
    beds: int = 10_000
    horizon: int = 120
    look_ahead: int = 30
    # Optimise's view. Released links have none, and open the national optimiser.
    tool: Literal["", "search", "national"] = ""
    goal: Literal["", "lives", "freedom", "halve", "beds", "own"] = ""  # By default, one that suits
    # The limits of a search for the best policy, and the levers that it may not use
    budget: int | None = None
    most_deaths: int | None = None
    most_icu: int | None = None
    unused: Annotated[tuple[SearchLever, ...], BeforeValidator(_as_list)] = ()
    most_output: int | None = None
    most_school_days: int | None = None
    within_capacity: bool = False
    futures: int | None = (
        None  # The percentage of them in which limits hold. By default, on average.
    )
    lower: Annotated[str, _one_of(("auto", *COSTS))] = "auto"
    allow: Annotated[tuple[Annotated[str, _one_of(OPT_IN)], ...], BeforeValidator(_as_list)] = ()
    caps: Annotated[tuple[Annotated[str, Field(pattern=_CAP)], ...], BeforeValidator(_as_list)] = ()
    upload: str = Field("", max_length=32)  # The file that is open on Outlook and Data
    # Outlook's disease with any edited figures, how its file is taken, and what is on show
    disease: Annotated[str, _one_of(("", *PATHOGENS))] = ""
    figures: Annotated[tuple[_Figure, ...], BeforeValidator(_as_list)] = Field((), max_length=40)
    counted: str = Field("", max_length=40)  # The measure on which R rests
    as_of: date | None = Field(None, ge=date(1900, 1, 1), le=date(2200, 1, 1))
    own_areas: bool = False
    place: str = Field("", max_length=1000)
    shade: Literal["r", "growth", "chance"] = "r"
    # An upload or "example", and its fit. Explore draws the counts on that baseline alone.
    counts: Annotated[tuple[()] | tuple[str, str], BeforeValidator(_as_list)] = ()
    # The household model's region, measure and controls
    uk: str = "London"
    series: Annotated[str, _one_of(SERIES)] = "in_hospital"
    compliance: int = Field(100, ge=0, le=100)
    quarantine: int = Field(0, ge=0, le=100)
    icu: bool = False


class Pin(BaseModel):
    """A named scenario on the Compare page. It keeps its colour when others come and go."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str = Field(min_length=1, max_length=LONGEST_NAME)
    colour: int = Field(0, ge=0, lt=MOST_PINS)
    scenario: Scenario


_PINS = TypeAdapter[tuple[Pin, ...]](Annotated[tuple[Pin, ...], Field(max_length=MOST_PINS)])


class Link(NamedTuple):
    """All that a link holds: a scenario, what is being looked at, and the pinned scenarios."""

    scenario: Scenario
    view: View = View()
    pins: tuple[Pin, ...] = ()


def read_pins(value: Any) -> tuple[Pin, ...]:
    """Pinned scenarios from parsed JSON. An InputError names the part at fault."""
    try:
        return _PINS.validate_python(value)
    except ValidationError as invalid:
        problem = invalid.errors()[0]
        raise InputError(problem["msg"], ".".join(["pins", *map(str, problem["loc"])])) from None


def _state_in(query: str) -> str:
    """The parts of a query that belong to a link. Anything may have added others."""
    if re.match(r"v%(25)*3D", query, re.IGNORECASE):  # Its = and & were escaped too.
        return _state_in(unquote(query.partition("&")[0]))
    names = {"v", "s", "pins", *View.model_fields}
    return "&".join(part for part in re.split("[?&]", query) if part.partition("=")[0] in names)


def mended(address: str) -> str:
    """An address with its # put back, if that became ? or %23, and with no tracking parameters."""
    before, has_hash, fragment = address.strip().partition("#")
    page, _, query = before.partition("?")
    if "v=" not in fragment:
        front, *escaped = _ESCAPED_HASH.split(before, maxsplit=1)
        # After a state's own `v`, it is a # within one of the values.
        if escaped and not re.search(r"[?&]v=", front) and (state := _state_in(escaped[0])):
            return f"{front.partition('?')[0]}#{state}"
        if state := _state_in(query):
            return f"{page}#{state}"
        if _ESCAPED_HASH.search(page):
            return f"{front}#{escaped[0]}"
    return page + has_hash + _TRACKING.sub("", fragment)


def is_link(address: str) -> bool:
    """Whether an address is meant to hold a state, even one that cannot be read."""
    return bool(mended(address).partition("#")[2])


def origin_of(address: str) -> str:
    """The part of an address before the page, if it is on the web."""
    before_page = mended(address).partition("#")[0].rpartition("/")[0]
    return before_page if re.fullmatch(r"https?://[^\s<>\"]+", before_page) else ""


def _number(text: str) -> float:
    """JSON has one kind of number, and some tools write 50 runs as 50.0."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def parse_json(text: str | bytes, what: str) -> Any:
    """Parse JSON, refusing a field that appears twice. Errors call the text `what`."""

    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        seen: dict[str, Any] = {}
        for name, value in pairs:
            if name in seen:
                raise ValueError(f"the field {name!r} appears twice")
            seen[name] = value
        return seen

    try:
        return json.loads(text, object_pairs_hook=refuse_repeats, parse_float=_number)
    except RecursionError:
        raise InputError(f"{what} is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{what} is not valid JSON: {error}") from None


def _compact(scenario: Scenario) -> dict[str, Any]:
    defaults = Scenario().as_json()
    return {
        name: value for name, value in scenario.as_json().items() if value != defaults.get(name)
    }


def _token(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")


def write_link(link: Link, page: str = "") -> str:
    """The address, from its first slash, that opens a link's state on a page."""
    parts = {"v": LINK_VERSION}
    if link.pins:  # Ahead of `s`, so that a link cut short cannot lose them unnoticed.
        pins = [dict(pin) | {"scenario": _compact(pin.scenario)} for pin in link.pins]
        parts["pins"] = _token(pins)
    parts["s"] = _token(_compact(link.scenario))
    for name, value in link.view.model_dump(mode="json", exclude_defaults=True).items():
        parts[name] = ",".join(value) if isinstance(value, list) else str(value)
    written = (f"{name}={quote(text, safe=',')}" for name, text in parts.items())
    return f"/{page}#{'&'.join(written)}"


def read_link(address: str) -> Link:
    """The state that a link holds, from a whole address or its fragment with the #."""
    try:
        return _read_fragment(mended(address).partition("#")[2])
    except InputError as error:
        raise InputError(f"This link cannot be read: {error}.") from None


def _read_fragment(fragment: str) -> Link:
    if len(fragment) > _LONGEST_LINK:
        raise InputError("it is too long")
    pairs = [part.partition("=") for part in fragment.split("&") if part]
    parts = {name: unquote(value) for name, _, value in pairs}
    version = parts.pop("v", "")
    if not version.isdigit():
        raise InputError("it is not a Wavebreak link, or its end is missing")
    if version != LINK_VERSION:
        raise InputError(f"it is in format {version[:9]}, which needs another version of Wavebreak")
    scenario = read_scenario(_untoken(parts.pop("s", "")))
    pins = read_pins(_untoken(parts.pop("pins"))) if "pins" in parts else ()
    try:
        return Link(scenario, View.model_validate(parts), pins)
    except ValidationError as invalid:
        name = invalid.errors()[0]["loc"][0]
        raise InputError(f"the part {name!r} is not understood") from None


def _untoken(token: str) -> Any:
    try:
        if not re.fullmatch(r"[\w-]+", token):
            raise ValueError(token)
        return parse_json(base64.urlsafe_b64decode(token + "=="), "the scenario")
    except ValueError:
        raise InputError("it was cut short or changed on its way here") from None
