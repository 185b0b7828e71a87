"""Writes tables so that a user's text stays text in a spreadsheet."""

import csv
import html
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

Lines = Iterable[Sequence[Any]]
# What a cell of Excel holds.
_MAX_LETTERS = 32767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_text(cell: Any) -> Any:
    """For CSV: text that a spreadsheet would run as a formula gets an apostrophe before it."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def write_csv(path: Path, lines: Lines) -> None:
    # Without the byte-order mark, Excel reads a legacy code page.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file).writerows(map(as_text, line) for line in lines)


def write_xlsx(path: Path, sheets: Mapping[str, Sequence[Sequence[Any]]]) -> None:
    """openpyxl writes the workbook with its headers. The other rows are added to it as XML.

    That is many times faster than a cell of openpyxl for each value.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append(lines[0])
        for header, values in zip(sheet[1], zip(*lines, strict=True), strict=True):
            header.data_type, header.number_format, header.font = "s", "@", Font(bold=True)
            width = max(len(str(value or "")) for value in values)
            sheet.column_dimensions[header.column_letter].width = min(width + 2, 70)
        sheet.freeze_panes = "B2"
    text_cell = WriteOnlyCell(book.worksheets[0])
    text_cell.number_format = "@"
    # Asking for the number of a style adds the style to the workbook.
    text_style = text_cell.style_id
    book.save(headers := io.BytesIO())
    by_part = {sheet.path.lstrip("/"): sheet for sheet in book.worksheets}
    with (
        zipfile.ZipFile(headers) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as out,
    ):
        for part in source.namelist():
            if part not in by_part:
                out.writestr(part, source.read(part))
                continue
            sheet = by_part[part]
            lines, letters = sheets[sheet.title], [cell.column_letter for cell in sheet[1]]
            head, end, tail = source.read(part).decode().partition("</sheetData>")
            extent = f'<dimension ref="A1:{letters[-1]}{len(lines)}"'
            with io.TextIOWrapper(out.open(part, "w"), encoding="utf-8", newline="") as file:
                file.write(re.sub('<dimension ref="[^"]*"', extent, head))
                file.writelines(_xml_rows(lines[1:], letters, text_style))
                file.write(end + tail)


def _xml_rows(lines: Lines, letters: Sequence[str], text_style: int) -> Iterator[str]:
    """The rows below the header. A text is marked as text, so it never runs as a formula."""

    @lru_cache(1024, typed=True)
    def content(value: Any) -> str:
        if isinstance(value, str):
            text = html.escape(_NOT_IN_XML.sub("", value)[:_MAX_LETTERS], quote=False)
            inner = f'<is><t xml:space="preserve">{text}</t></is>' if text else ""
            return f's="{text_style}" t="inlineStr">{inner}'
        if isinstance(value, bool):
            return f't="b"><v>{value:d}</v>'
        return f't="n"><v>{value:.16g}</v>' if math.isfinite(value) else 't="n">'

    for number, line in enumerate(lines, start=2):
        cells = (
            f'<c r="{letter}{number}" {content(value)}</c>'
            for letter, value in zip(letters, line, strict=True)
            if value is not None
        )
        yield f'<row r="{number}">{"".join(cells)}</row>'


def write_long_xlsx(path: Path, lines: Lines) -> None:
    """Write one sheet row by row, so that it is never held in memory."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")

    def safe(cell: Any) -> Any:
        if isinstance(cell, float) and math.isinf(cell):
            return str(cell)
        if isinstance(cell, str) and cell.startswith(("=", "#")):
            cell = WriteOnlyCell(sheet, cell)
            cell.data_type = "s"
        return cell

    sheet.freeze_panes = "A2"
    for line in lines:
        sheet.append(list(map(safe, line)))
    book.save(path)
