"""Choosing what fits on one A4 page.

Nothing is laid out here, so heights are estimated from the sizes in briefing.html, for letters a
little wider than Arial's. The browser's tests count the pages that are really printed.
"""

import unicodedata
from collections.abc import Sequence

from service.presentation.exports.document import OPTION_COLUMNS, Block, Grid, Heading, Pictures

_WIDTH, _HEIGHT = 510, 768  # Points, within the margins
_LINE, _GAP, _FOOT = 1.3, 3, 40  # The foot has the link, and any word of what was left out.
_SIZES = {"lead": 11, "small": 7.5, "bullet": 8.5, "warning": 8.5}
_BODY, _CELL, _PICTURE_WIDTH = 9.5, 7.5, 249
_BOLD = 1.1


def _ems(word: str) -> float:
    def width(letter: str) -> float:
        if letter in "MWmw@%" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0 if letter.isascii() else 1.3
        if letter in "fijlrt.,:;'()- ":
            return 0.31
        return 0.72 if letter.isupper() or not letter.isascii() else 0.56

    return sum(map(width, word))


def _height(text: str, size: float, width: float = _WIDTH, weight: float = 1) -> float:
    room, lines, used = width / size / weight, 1, 0.0
    for ems in (_ems(f"{word} ") for word in text.split()):
        if used and used + ems > room:
            lines, used = lines + 1, 0.0
        more, used = divmod(used + ems, room)
        lines += int(more)
    return lines * size * _LINE


def height_of(block: Block) -> float:
    """About how many points of a page a block takes, erring on the high side."""
    if isinstance(block, Heading):
        return 11 * _LINE + 8
    if isinstance(block, Grid):
        header, rows = block.table

        def cell(text: str, share: float) -> float:
            width, (first, *remarks) = _WIDTH * share - 6, text.split("\n")
            lesser = sum(_height(each, _CELL, width) for each in remarks)
            return _height(first, _CELL, width, _BOLD) + lesser

        return 8 + sum(4 + max(map(cell, row, OPTION_COLUMNS)) for row in (header, *rows))
    if isinstance(block, Pictures):
        tallest = max(
            _height(title, _BODY, _PICTURE_WIDTH, _BOLD) + _PICTURE_WIDTH * high / wide
            for title, _, (wide, high), _ in block.pictures
        )
        key = " ".join(f"mmmm{line.name.replace(' ', '-')}" for line in block.key)
        return 6 + tallest + _height(key, _CELL) + _height(block.note, _CELL) + 2 * _GAP
    size, width = (
        _SIZES.get(block.style, _BODY),
        _WIDTH - 14 * (block.style in ("bullet", "warning")),
    )
    weight = _BOLD if block.style == "lead" else 1
    return _GAP + _height(f"{block.label} {block.text}", size, width, weight)


def fitted(
    title: str, parts: Sequence[tuple[int, Sequence[Block]]]
) -> tuple[list[Block], set[int]]:
    """The blocks of the parts that fit under a title, in their order, and the ranks left out.

    Each part has a rank, and the lowest is given room first. Those of rank 0 are always kept. Once
    one is left out, so are the later ones of its rank.
    """
    room, kept = _HEIGHT - _FOOT - _height(title, 16, weight=_BOLD) - 6, set()
    left_out = set()
    for at, (rank, blocks) in sorted(enumerate(parts), key=lambda each: each[1][0]):
        height = sum(map(height_of, blocks))
        if rank and (height > room or rank in left_out):
            left_out.add(rank)
        else:
            room -= height
            kept.add(at)
    blocks = [block for at in sorted(kept) for block in parts[at][1]]
    return blocks, left_out
