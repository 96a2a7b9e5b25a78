"""The lever that hands contacts back to the baseline."""

from typing import Literal

from typing_extensions import override

from model.scenario.levers.declaration import Context, Lever, Tag
from model.scenario.levers.phrasing import Footing
from model.scenario.levers.rules import Rules


class FollowHistory(Lever):
    """Contacts as the baseline has them on each day."""

    field, annotation, stage, varies = "history", Literal[True] | None, 0, True
    rests_on = None
    description = "Contacts as in the baseline's history."
    title, initial = "Follow the baseline's own history", True
    own_tags = (Tag("back to the baseline"),)

    @override
    def effect(self, value: bool, rules: Rules, context: Context) -> Rules:
        return rules

    @override
    def words(self, value: bool) -> list[str]:
        return self.words_on(value, Footing("fitted"))

    @override
    def words_on(self, value: bool, footing: Footing) -> list[str]:
        return [footing.phrases.history]
