"""Short names for scenarios, by what each does and by what sets it apart from the others."""

from collections.abc import Collection, Mapping, Sequence
from string import ascii_uppercase

from data.packs.pack import Pack
from model.scenario import STUDY_REPORTING, Phase, Scenario, Settings
from model.scenario.presets import ALL_PRESETS, preset_of
from model.scenario.reference import doing_nothing
from service.presentation.leading import reference_name
from service.presentation.links import LONGEST_NAME
from service.presentation.traits import CHOSEN, SUPPLIES, Trait, label_of, phases_of, traits_of
from service.presentation.words import footing_of

_SHORT = 48  # Letters. Past this, a name keeps only what the others lack.
_PLACES = {"school": "schools", "work": "workplaces", "other": "venues"}


def _contacts(phase: Phase, scenario: Scenario) -> str:
    """The lever that sets a phase's contacts, or nothing for normal life."""
    lever, value = phase.levers[0]
    if isinstance(value, Settings):
        return " + ".join(
            f"{_PLACES[setting]} {f'at {share:.0%}' if share else 'closed'}"
            for setting, share in value
            if share < 1
        )
    if lever.field == "distancing":
        footing = footing_of(scenario)
        level = footing.fill(footing.phrases.brief, value).lower()
        return {0: "lockdown", 1: ""}.get(
            value, level if scenario.outbreak else f"distancing, {level}"
        )
    own = {"history": "", "compliance": "stay at home", "mobility": "changes in trips"}
    return own.get(lever.field, label_of(lever))


def _actions(scenario: Scenario) -> list[str]:
    """What a scenario does that doing nothing does not, in a few words each."""
    preset, idle = preset_of(scenario), doing_nothing(scenario).scenario
    title = ALL_PRESETS[preset].title if preset else ""
    supplies = [
        words
        for field, words in SUPPLIES.items()
        if getattr(scenario, field) != getattr(idle, field) and words not in title
    ]
    if preset and supplies:
        # "No intervention" would be untrue of one with a vaccine.
        return supplies if preset == "no-intervention" else [title.partition(":")[0], *supplies]
    if preset:
        return [title]
    phases = phases_of(scenario)
    steps = [_contacts(phase, scenario) for phase in phases]
    if sum(map(bool, steps)) > 2:
        steps = [f"{len(phases)}-step plan"]
    added = [label_of(lever) for phase in phases for lever, _ in phase.levers[1:]]
    trigger = ["trigger"] if scenario.trigger else []
    testing = ["testing"] if phases and scenario.reporting != STUDY_REPORTING else []
    first = " then ".join(dict.fromkeys(filter(None, steps)))
    found = list(dict.fromkeys(filter(None, [first, *added, *trigger, *testing, *supplies])))
    if found:
        return found
    if scenario.outbreak or scenario.plan == idle.plan:
        return [reference_name(scenario)]
    return ["as it happened" if all(phase.history for phase in phases) else "back to normal"]


def _stem(own: Sequence[str], everyones: Sequence[Sequence[str]], room: int) -> str:
    """A scenario's actions within `room` letters, keeping those that fewest of the others share."""
    kept = list(own)

    def written() -> str:
        return " + ".join(kept + [f"{len(own) - len(kept)} more"] * (len(kept) < len(own)))

    while len(written()) > room and len(kept) > 1:
        kept.remove(max(reversed(kept), key=lambda each: sum(each in them for them in everyones)))
    return written()


def _is_assumed(path: str) -> bool:
    return path.partition(".")[0] not in CHOSEN


def _differing(ours: Mapping[str, Trait], theirs: Mapping[str, Trait]) -> list[str]:
    def value(traits: Mapping[str, Trait], path: str) -> object:
        return traits[path].value if path in traits else None

    return [path for path in {**ours, **theirs} if value(ours, path) != value(theirs, path)]


def _details(
    ours: Mapping[str, Trait], rivals: Sequence[tuple[Mapping[str, Trait], bool]]
) -> list[str]:
    """The fewest words that tell a scenario from each rival. One that acts otherwise needs them only
    for what it assumes, which a reader would else put down to policy.
    """
    paths: list[str] = []
    for theirs, acts_alike in rivals:
        differing = _differing(ours, theirs)
        # A range on one side alone belongs to something that only it has, such as a vaccine.
        shared = [p for p in differing if not p.startswith("ranges.") or p in ours.keys() & theirs]
        assumed = [path for path in shared if _is_assumed(path)]
        wanted = [path for path in assumed or (differing if acts_alike else ()) if path in ours]
        if assumed and assumed[0] not in ours:
            continue  # The rival's own name says what it adds.
        if wanted and not set(wanted) & set(paths):
            paths.append(wanted[0])
    return [ours[path].words for path in paths]


def _clipped(text: str, room: int) -> str:
    return text if len(text) <= room else f"{text[: room - 1].rstrip()}…"


def same_as(scenario: Scenario, others: Sequence[Scenario]) -> int | None:
    """The position of the first of `others` that is the same scenario, however it is written."""
    ours = traits_of(scenario, {})
    found = (at for at, each in enumerate(others) if not _differing(ours, traits_of(each, {})))
    return next(found, None)


def names_for(
    scenarios: Sequence[Scenario],
    given: Sequence[str | None] = (),
    pack: Pack | None = None,
) -> list[str]:
    """A different short name for each scenario. Those in `given`, by position, are kept as they are.

    With a `pack`, regions go by their names and not their codes.
    """
    areas: dict[str, str] = {}
    if pack:
        codes = pack.country.parents + pack.country.codes
        areas = dict(zip(codes, pack.parent_names + pack.region_names, strict=True))
    traits = [traits_of(each, areas) for each in scenarios]
    actions = [_actions(each) for each in scenarios]
    names = [*given, *[None] * (len(scenarios) - len(given))]
    for at, plain in enumerate(actions):
        if names[at] is None:
            rivals = [(each, actions[other] == plain) for other, each in enumerate(traits)]
            found = _details(traits[at], rivals)
            # "Masks 50%", not "Masks, masks 50%"
            own = [next((d for d in found if d.startswith(f"{each} ")), each) for each in plain]
            details = _clipped("".join(f", {each}" for each in found if each not in own), 40)
            room = LONGEST_NAME - len(details)
            stem = _clipped(_stem(own, actions, min(room, _SHORT)), room)
            names[at] = _unused(stem[0].upper() + stem[1:] + details, names)
    return [name or "" for name in names]


def _unused(name: str, taken: Collection[str | None]) -> str:
    """A name may be taken by one that was typed, or by one that differs only past where it is cut."""
    others = (f"{_clipped(name, LONGEST_NAME - 4)} ({letter})" for letter in ascii_uppercase[1:])
    return next(each for each in (name, *others) if each not in taken)
