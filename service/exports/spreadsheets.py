"""Tables as CSV and Excel, in which text stays text."""

import csv
import io
from collections.abc import Mapping
from datetime import date
from typing import Any

import xlsxwriter

from service.table import Table

_FORMULA_STARTS = ("=", "+", "-", "@")


def _defused(cell: Any) -> Any:
    """A spreadsheet would run a CSV cell that starts like a formula. An apostrophe stops it."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_defused, row) for row in (table.header, *table.rows))
    return text.getvalue().encode("utf-8-sig")  # The mark tells Excel that it is UTF-8.


def as_excel(sheets: Mapping[str, Table]) -> bytes:
    file = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(file, options | {"default_date_format": "yyyy-mm-dd"}) as book:
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            # write() would still make a formula of "{=…}".
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            sheet.write_row(0, 0, table.header, bold)
            for number, row in enumerate(table.rows, 1):
                sheet.write_row(number, 0, row)
            for column, cells in enumerate(zip(table.header, *table.rows[:200], strict=True)):
                widest = max(len(str(cell)) for cell in cells if isinstance(cell, str | date))
                sheet.set_column(column, column, min(max(widest + 2, 12), 70))
            sheet.freeze_panes(1, 0)
    return file.getvalue()
