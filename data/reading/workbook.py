"""A script that turns a workbook on stdin into JSON rows of text on stdout.

It runs as a process of its own because a damaged or vast workbook can make the parser abort.
"""

import io
import json
import re
import sys
from contextlib import suppress
from datetime import date

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MAX_CELLS = 5_000_000
_MAX_MEMORY = 1_500_000_000


def _text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, float):
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return f"{cell:.0f}" if cell.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", repr(cell))
    return str(cell)


def _convert(content: bytes) -> dict[str, object]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return {"problem": "is protected by a password. Save it without one"}
    sheets, cells = {}, 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            cells += sheet.height * sheet.width
            if cells > MAX_CELLS:
                return {"problem": f"has more than {MAX_CELLS:,} cells. Save one sheet as CSV"}
            sheets[about.name] = [list(map(_text, row)) for row in sheet.to_python()]
    return {"sheets": sheets}


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    sys.stdout.write(json.dumps(_convert(sys.stdin.buffer.read())))
