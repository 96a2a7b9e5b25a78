"""What the reader asks, what it decided and what it warns of."""

from collections.abc import Mapping
from dataclasses import dataclass

from data.formats.words import listed
from model.errors import InputError


@dataclass(frozen=True)
class Question:
    """Something that a file may leave open. `chosen` is the option taken, or None while it is open."""

    key: str
    text: str
    options: Mapping[str, str]  # value -> label
    chosen: str | None


class AnswersNeeded(Exception):
    """Reading cannot go on until the open questions are answered."""


class Questions:
    """A user's answers, with the questions and warnings that reading their file has raised."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = {key.casefold(): value for key, value in answers.items()}
        self._held: dict[str, str] = {}
        self.asked: dict[str, Question] = {}
        self.warnings: list[str] = []

    def answer(self, key: str) -> str | None:
        """What the user answered to this key, in any letter case, or None."""
        return self._answers.get(key.casefold())

    def choose(
        self, key: str, text: str, options: Mapping[str, str], evident: str | None
    ) -> str | None:
        """The user's answer, or else what is evident. With neither, the question stays open."""
        answer = self.answer(key)
        chosen = self._held.get(key, evident) if answer is None else _option(key, answer, options)
        self.asked[key] = Question(key, text, options, chosen)
        return chosen

    def settle(self, key: str, text: str, options: Mapping[str, str], evident: str | None) -> str:
        """The user's answer, or else what is evident. With neither, raises AnswersNeeded."""
        chosen = self.choose(key, text, options, evident)
        if chosen is None:
            raise AnswersNeeded
        return chosen

    def aside(self) -> "Questions":
        """A view that shares these answers and questions, but whose warnings are dropped."""
        quiet = Questions(self._answers)
        quiet.asked = self.asked
        return quiet

    def apart(self) -> "Questions":
        """A copy with these answers, whose questions and warnings are both dropped."""
        return Questions(self._answers)

    def hold(self, key: str) -> None:
        """Keeps what was settled under this key, if anything was, however it is asked again."""
        if key in self.asked and (chosen := self.asked[key].chosen) is not None:
            self._held[key] = chosen

    def stop_if_open(self) -> None:
        """Raises AnswersNeeded if any question so far has no answer."""
        if any(question.chosen is None for question in self.asked.values()):
            raise AnswersNeeded

    def warn(self, warning: str) -> None:
        """Adds a warning for the user, unless it has been given already."""
        if warning not in self.warnings:
            self.warnings.append(warning)


def _option(key: str, answer: str, options: Mapping[str, str]) -> str:
    if answer in options:
        return answer
    wanted = answer.strip().casefold()
    matches = [value for value in options if value.casefold() == wanted] or [
        value for value in options if value.casefold().startswith(wanted)
    ]
    if len(matches) != 1:
        raise InputError(f"{key} cannot be {answer!r}. Choose one of: {listed(options, 20)}")
    return matches[0]
