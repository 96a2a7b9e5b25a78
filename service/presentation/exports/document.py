"""A document's content, apart from its format, so that its HTML and its Word file cannot differ."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from service.presentation.table import Table

# XML cannot hold these, even escaped.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

OPTION_COLUMNS = 0.17, 0.2, 0.19, 0.29, 0.15  # The share of the width that each takes


class Heading(NamedTuple):
    """The heading of a section."""

    text: str


class Text(NamedTuple):
    """A paragraph, after any `label` in bold."""

    text: str
    style: Literal["body", "subtitle", "lead", "bullet", "warning", "small"] = "body"
    label: str = ""


class Grid(NamedTuple):
    """A table. Of `options`, a cell's first line is its figure and the others are remarks."""

    table: Table
    style: Literal["options", "numbers", "words"] = "numbers"


class Picture(NamedTuple):
    """A chart. `draw` is given Matplotlib's axes."""

    title: str
    alt: str  # For those who cannot see it
    inches: tuple[float, float]
    draw: Callable[[Any], None]


class Line(NamedTuple):
    """One line of a chart, as its key has it."""

    name: str
    colour: str
    dashes: tuple[float, ...]


class Pictures(NamedTuple):
    """Charts side by side, over the key to their lines and a note."""

    pictures: Sequence[Picture]
    key: Sequence[Line] = ()
    note: str = ""


Block: TypeAlias = Heading | Text | Grid | Pictures


class Document(NamedTuple):
    """A titled run of blocks, which ends with a link."""

    title: str
    blocks: Sequence[Block]
    link_words: str
    link: str


def printable(text: object) -> str:
    """Text with a space in place of each control character but a line's end or a tab."""
    return _CONTROLS.sub(" ", str(text))
