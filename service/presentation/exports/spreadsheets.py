"""Tables as CSV and Excel, in which text stays text and nothing is cut off."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import count, product, zip_longest
from typing import Any

import xlsxwriter

from service.presentation.table import Table, defused

# Excel's own limits. It counts text in units of UTF-16, and keeps 15 digits of a number.
MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS = 1_048_576, 16_384, 32_767
_LONGEST_NAME, _MOST_DIGITS = 31, 15
_FIRST_DATE = date(1900, 3, 1)  # Excel's calendar is wrong before this.
_NOTES = "read me"


def as_csv(table: Table) -> bytes:
    """A table as a CSV file, in which no text can be run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(defused, row) for row in (table.header, *table.rows))
    return text.getvalue().encode("utf-8-sig")  # The mark tells Excel that it is UTF-8.


def as_excel(sheets: Mapping[str, Table]) -> bytes:
    """A workbook with a sheet for each table.

    Text too long for a cell continues in further columns, and a table too large for a sheet on
    further sheets. A first sheet then says so.
    """
    fitted: dict[str, Table] = {}
    notes: list[tuple[str, str]] = []
    for title, table in sheets.items():
        table, continued = _with_long_text_continued(table)
        parts = list(_parts(table))
        for number, (part, extent) in enumerate(parts, 1):
            fitted[name := _sheet_name(title, fitted)] = part
            if len(parts) > 1:
                which = f"Part {number} of {len(parts)} of {title}, which is too large for a sheet"
                notes.append((name, f"{which}: {extent}."))
            elif name != title:
                notes.append((name, f"Its full name is: {title}"))
            if number == 1:
                notes += [(name, note) for note in continued]
    if notes:
        listed, _ = _with_long_text_continued(Table(("sheet", "note"), notes))
        fitted = {_sheet_name(_NOTES, fitted): listed} | fitted
    file = io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    ) as book:
        bold = book.add_format({"bold": True})
        for name, table in fitted.items():
            _fill(book.add_worksheet(name), table, bold, book.formats[0])
    return file.getvalue()


def _pieces(text: str, most: int) -> Iterator[str]:
    """Stretches of at most `most` units of UTF-16, in which an emoji counts twice."""
    while text:
        piece = text[:most].encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore")
        yield piece
        text = text[len(piece) :]


def _with_long_text_continued(table: Table) -> tuple[Table, list[str]]:
    """The table with further columns after any whose text overflows, and a note on each."""

    def split(cell: Any) -> list[Any]:
        is_long = isinstance(cell, str) and len(cell) > MOST_CHARACTERS // 2
        return list(_pieces(cell, MOST_CHARACTERS)) if is_long else [cell]

    spans: dict[int, int] = {}
    for row in (table.header, *table.rows):
        for column, cell in enumerate(row):
            if isinstance(cell, str) and (span := len(split(cell))) > spans.get(column, 1):
                spans[column] = span
    if not spans:
        return table, []

    def spread(row: Sequence[Any], is_header: bool = False) -> list[Any]:
        cells = []
        for column, cell in enumerate(row):
            pieces = split(cell)
            for number in range(len(pieces), spans.get(column, 1)):
                pieces.append(f"{cell[:100]} (continued, {number + 1})" if is_header else None)
            cells += pieces
        return cells

    notes = [
        f"A cell holds {MOST_CHARACTERS:,} characters. Longer text under “{heading[:100]}” continues"
        " in the columns to its right: join the pieces, with nothing between them."
        for column, heading in enumerate(table.header)
        if column in spans
    ]
    return Table(spread(table.header, True), list(map(spread, table.rows))), notes


def _parts(table: Table) -> Iterator[tuple[Table, str]]:
    """Parts that each fit a sheet, under their own header, and which rows and columns they hold."""
    height, width, most_rows = len(table.rows), len(table.header), MOST_ROWS - 1
    tops, lefts = range(0, height or 1, most_rows), range(0, width or 1, MOST_COLUMNS)
    for top, left in product(tops, lefts):
        rows, columns = table.rows[top : top + most_rows], slice(left, left + MOST_COLUMNS)
        header = table.header[columns]
        extent = f"rows {top + 1:,} to {top + len(rows):,} of {height:,}"
        if len(lefts) > 1:
            rows = [row[columns] for row in rows]
            extent += f", and columns {left + 1:,} to {left + len(header):,} of {width:,}"
        yield Table(header, rows), extent


def _sheet_name(title: str, taken: Mapping[str, Table]) -> str:
    """The nearest name that Excel allows, numbered if it is in use."""
    plain = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)
    used = {"history", *(name.lower() for name in taken)}  # Excel keeps the first for itself.
    endings = ("" if number == 1 else f" ({number})" for number in count(1))
    names = (
        (next(_pieces(plain, _LONGEST_NAME - len(ending)), "").strip("' ") or "sheet") + ending
        for ending in endings
    )
    return next(name for name in names if name.lower() not in used)


def _storable(cell: Any) -> Any:
    """Text in place of a number or a date that Excel cannot hold."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else str(cell)
    if isinstance(cell, int):
        return cell if abs(cell) < 10**_MOST_DIGITS else str(cell)
    return str(cell) if type(cell) is date and cell < _FIRST_DATE else cell


def _fill(sheet: Any, table: Table, bold: Any, plain: Any) -> None:
    for number, row in enumerate((table.header, *table.rows)):
        style = [] if number else [bold]
        for column, cell in enumerate(map(_storable, row)):
            if not isinstance(cell, str):
                code = sheet.write(number, column, cell, *style)
            elif cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter would take this for its own markup, and copy it into the file's XML.
                code = sheet.write_rich_string(number, column, cell[:1], plain, cell[1:], *style)
            else:  # write() would make formulas, and hyperlinks, which have limits of their own.
                code = sheet.write_string(number, column, cell, *style)
            if code:
                raise RuntimeError(
                    f"XlsxWriter gave error {code} at row {number + 1}, column {column + 1} of"
                    f" {sheet.name}"
                )
    for column, cells in enumerate(zip_longest(table.header, *table.rows[:200])):
        widths = (len(str(cell)) for cell in cells if isinstance(cell, str | date))
        sheet.set_column(column, column, min(max(max(widths, default=0) + 2, 12), 70))
    sheet.freeze_panes(1, 0)
