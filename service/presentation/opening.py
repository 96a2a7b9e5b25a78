"""The scenario on which the pages open when there is no link."""

from data.packs.pack import Pack
from model.scenario import Scenario
from model.scenario.presets import on_baseline

WITHOUT_FACTORS = "outbreak"  # The baseline that needs nothing fitted to the pack


def suits_study(pack: Pack) -> bool:
    """Whether a pack has its own regional factors. Without them the study's spring is England's."""
    return Scenario().symptomatic in pack.country.factors


def opening_scenario(pack: Pack) -> Scenario:
    """The default policy on a pack: on the study's baseline if that suits it, or else in an outbreak."""
    default = Scenario(pack=pack.name)
    return default if suits_study(pack) else on_baseline(default, WITHOUT_FACTORS)
