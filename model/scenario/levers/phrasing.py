"""How a level of contact is said on each kind of baseline. The page is sent this table too."""

import math
from typing import NamedTuple

from model.population.held import ASSUMED_LOCKDOWN
from model.scenario.baseline_rules import OWN_FITS
from model.wording import percent


class Phrases(NamedTuple):
    """Templates for a level of distancing.

    {level} is its place from lockdown to normal life, {left} and {cut} are the shares of normal
    contacts that go on and that stop, and {most} is the share that a full lockdown stops.
    """

    clause: str  # In a sentence
    control: str  # After the slider's label
    brief: str  # Where there is room for three or four words
    lockdown: str  # At the slider's low end
    history: str  # The clause for a phase that hands contacts back to the baseline


_IN_2020 = Phrases(
    "contacts are {level} of the way back to normal",
    "{level} of the way back to normal",
    "{level} back to normal",
    "Lockdown",
    "contacts are as they really were",
)
PHRASES = {
    "study": _IN_2020._replace(history="contacts are as in the study, whose lockdown never ends"),
    "fitted": _IN_2020,
    # A fit may end in any state, so these words take no side on whether a phase tightens or eases.
    OWN_FITS: Phrases(
        "contacts are {level} of the way from lockdown to normal",
        "{level} from lockdown to normal",
        "{level} from lockdown to normal",
        "Lockdown",
        "contacts follow the fit, and then stay as in its last week",
    ),
    "outbreak": Phrases(
        "contacts are cut by {cut} (a full lockdown cuts {most})",
        "cut by {cut}, to {left} of normal",
        "Contacts cut {cut}",
        "Full lockdown: cut by {most}",
        "life is normal",
    ),
}


class Footing(NamedTuple):
    """What a lever's words need to know of a scenario."""

    kind: str = "study"  # Of baseline
    lockdown_leaves: float = ASSUMED_LOCKDOWN  # As a share of normal contacts, in a new outbreak

    @property
    def phrases(self) -> Phrases:
        """The templates for its kind of baseline."""
        return PHRASES[self.kind]

    def fill(self, template: str, level: float) -> str:
        """One of the templates, at a level from 0 (lockdown) to 1 (normal life)."""
        most = _whole(100 * (1 - self.lockdown_leaves))
        cut = _whole(most * (1 - level))
        shares = {"cut": cut, "left": 100 - cut, "most": most}
        return template.format(level=percent(level), **{k: f"{v}%" for k, v in shares.items()})


def _whole(value: float) -> int:
    """Halves go up, as they do in the browser."""
    return math.floor(value + 0.5 + 1e-9)
