"""A document as a Word file, with real headings, tables that can be edited, and charts as pictures."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from service.presentation.exports import drawings
from service.presentation.exports.document import (
    OPTION_COLUMNS,
    Document,
    Grid,
    Heading,
    Pictures,
    Text,
    printable,
)
from service.presentation.palette import INK, MUTED, SERIES

_WIDTH, _FIRST_COLUMN, _PICTURE = 180, 50, 84  # Millimetres
# Each style's name in Word, its size in points, whether it is bold, and its colour
_STYLES = {
    "body": ("Normal", 9.5, False, INK),
    "title": ("Title", 16, True, INK),
    "subtitle": ("Subtitle", 9.5, False, MUTED),
    "heading": ("Heading 1", 11, True, INK),
    "lead": ("Answer", 11, True, INK),
    "bullet": ("List Bullet", 8.5, False, INK),
    "warning": ("Warning", 8.5, False, INK),
    "small": ("Note", 7.5, False, INK),
    "caption": ("Caption", 9.5, True, INK),
    "cell": ("Table Text", 7.5, False, INK),
}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _blank(title: str) -> Any:
    file: Any = docx.Document()
    page, about = file.sections[0], file.core_properties
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(15)
    page.top_margin = page.bottom_margin = Mm(13)
    page.header_distance = page.footer_distance = Mm(6)
    about.title, about.author, about.comments = printable(title)[:255], "Wavebreak", ""
    about.created = about.modified = datetime.now(UTC)
    for language in file.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    for key, (name, size, is_bold, colour) in _STYLES.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        font, spacing = file.styles[name].font, file.styles[name].paragraph_format
        font.name, font.size, font.bold, font.italic = "Arial", Pt(size), is_bold, False
        font.color.rgb = RGBColor.from_string(colour[1:])
        for theme in "asciiTheme", "hAnsiTheme":  # They would outrank the font's name.
            font.element.rPr.rFonts.attrib.pop(qn(f"w:{theme}"), None)
        for widened in font.element.rPr.findall(qn("w:spacing")):
            font.element.rPr.remove(widened)
        spacing.line_spacing, spacing.space_after = 1.0, Pt(1 if key == "cell" else 3)
        spacing.space_before = Pt({"heading": 8, "cell": 1}.get(key, 3))
    file.styles["Warning"].paragraph_format.left_indent = Mm(3)
    return file


def _paragraph(holder: Any, style: str, text: str = "", label: str = "") -> Any:
    paragraph = holder.add_paragraph(style=_STYLES[style][0])
    if label:
        paragraph.add_run(f"{printable(label)} ").bold = True
    paragraph.add_run(printable(text))
    return paragraph


def _add_table(file: Any, grid: Grid) -> None:
    header, rows = grid.table
    table = file.add_table(0, len(header), "Table Grid")
    table.autofit = False
    widths = [_FIRST_COLUMN, *[(_WIDTH - _FIRST_COLUMN) / (len(header) - 1)] * (len(header) - 1)]
    if grid.style == "options":
        widths = [_WIDTH * share for share in OPTION_COLUMNS]
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Mm(width)
    for number, cells in enumerate([header, *rows]):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit" if number else "tblHeader"))
        for at, (cell, content) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph.style = _STYLES["cell"][0]
            figure, end, remarks = printable(content).partition("\n")
            paragraph.add_run(figure).bold = not number or grid.style == "options"
            paragraph.add_run(end + remarks)
            if at and grid.style == "numbers":
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _add_picture(paragraph: Any, png: bytes, millimetres: float, alt: str) -> None:
    shape = paragraph.add_run().add_picture(io.BytesIO(png), width=Mm(millimetres))
    shape._inline.docPr.set("descr", printable(alt))


def _add_pictures(file: Any, block: Pictures) -> None:
    """Word has no other way to set captioned pictures side by side than a table with no lines."""
    titles, charts = file.add_table(2, len(block.pictures)).rows
    for picture, above, cell in zip(block.pictures, titles.cells, charts.cells, strict=True):
        caption = above.paragraphs[0]
        caption.style, caption.text = _STYLES["caption"][0], printable(picture.title)
        caption.paragraph_format.keep_with_next = True
        _add_picture(cell.paragraphs[0], drawings.as_png(picture), _PICTURE, picture.alt)
    if block.key:
        key = _paragraph(file, "small")
        for line in block.key:
            swatch = drawings.swatch(line)
            _add_picture(key, drawings.as_png(swatch), 7, swatch.alt)
            key.add_run(f"\N{NO-BREAK SPACE}{printable(line.name)}    ")
    if block.note:
        _paragraph(file, "small", block.note)


def _add_link(file: Any, words: str, address: str) -> None:
    paragraph = _paragraph(file, "small", words)
    run = paragraph.runs[0]
    run.underline, run.font.color.rgb = True, RGBColor.from_string(SERIES[0][1:])
    link = _element("hyperlink")
    target = file.part.relate_to(printable(address), RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    link.set(qn("r:id"), target)
    paragraph._p.append(link)
    link.append(run._r)


def as_word(document: Document) -> bytes:
    """The content of a .docx file."""
    file = _blank(document.title)
    _paragraph(file, "title", document.title)
    for block in document.blocks:
        if isinstance(block, Heading):
            _paragraph(file, "heading", block.text)
        elif isinstance(block, Text):
            _paragraph(file, block.style, block.text, block.label)
        elif isinstance(block, Grid):
            _add_table(file, block)
        else:
            _add_pictures(file, block)
    _add_link(file, document.link_words, document.link)
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()
