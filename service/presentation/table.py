"""Rows under a header: for a page, the terminal, a briefing or a spreadsheet."""

from collections.abc import Sequence
from typing import Any, NamedTuple

_FORMULA_STARTS = ("=", "+", "-", "@")


class Table(NamedTuple):
    """Rows of cells under a header."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def defused(cell: Any) -> Any:
    """A CSV cell with an apostrophe before any text that a spreadsheet would run as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
