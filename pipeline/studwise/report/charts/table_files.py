"""Writes a study's tables as XLSX, Markdown and LaTeX."""

import io
import re
from collections.abc import Callable

from studwise.markup import latex_text, markdown_text
from studwise.report.captions import Phrase
from studwise.report.charts.table_cells import FLAGGED, Cell, Cells, table_cells
from studwise.report.labels import SUBSCRIPT, symbol
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.store.folder import TABLE_FORMATS, TABLES
from studwise.sweep.store.stored import Stored
from studwise.units import System

_NARROWEST, _WIDEST = 8, 50


def write_tables(
    results: Stored, folder: Folder, wanted: list[str], system: System | None = None
) -> Checksums:
    """Write the tables that have a file among the ``wanted``."""
    folder.make_folders([TABLES])
    written: Checksums = {}
    for table in results.study.tables:
        names = [f"{TABLES}/{table.name}.{ending}" for ending in TABLE_FORMATS]
        if any(name in wanted for name in names):
            cells = table_cells(results, table, system or results.study.units)
            contents = _xlsx(cells), markdown(cells).encode(), latex(cells).encode()
            written |= folder.put_all(dict(zip(names, contents, strict=True)))
    return written


def _set(phrase: Phrase, text: Callable[[str], str], typeset: Callable[[str], str]) -> str:
    return "".join(
        text(part) if isinstance(part, str) else typeset(symbol(part)) for part in phrase
    )


def markdown(cells: Cells) -> str:
    def typeset(written: str) -> str:
        return SUBSCRIPT.sub(r"<sub>\1</sub>", written).replace("*", r"\*")

    def line(row: list[Cell]) -> str:
        return f"| {' | '.join(_set(cell.phrase, markdown_text, typeset) for cell in row)} |"

    rule = "|" + "---|" * cells.stubs + "--:|" * (len(cells.header) - cells.stubs)
    blocks = [f"**{markdown_text(cells.title)}**"] if cells.title else []
    blocks.append("\n".join([line(cells.header), rule, *map(line, cells.rows)]))
    blocks += (_set(note, markdown_text, typeset) for note in cells.notes)
    return "\n\n".join(blocks) + "\n"


def latex(cells: Cells) -> str:
    """A ``table`` environment that needs no package."""

    def typeset(written: str) -> str:
        parts = SUBSCRIPT.split(written)
        parts[0::2] = [latex_text(part).replace("·", r"\,") for part in parts[0::2]]
        parts[1::2] = [rf"_{{\mathrm{{{latex_text(part)}}}}}" for part in parts[1::2]]
        return f"${''.join(parts)}$"

    def cell_text(cell: Cell) -> str:
        text = _set(cell.phrase, latex_text, typeset)
        if cell.number is None:
            return text
        # The mark takes no width, so that the digits of a column stay in line.
        return re.sub("^-", "$-$", text).replace(FLAGGED, rf"\rlap{{{FLAGGED}}}")

    def line(row: list[Cell]) -> str:
        return " & ".join(map(cell_text, row)) + r" \\"

    alignment = "l" * cells.stubs + "r" * (len(cells.header) - cells.stubs)
    lines = [
        r"\begin{table}[htbp]",
        *([rf"\caption{{{latex_text(cells.title)}}}"] if cells.title else []),
        r"\begin{center}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        line(cells.header),
        r"\hline",
        *map(line, cells.rows),
        r"\hline",
        r"\end{tabular}",
        r"\end{center}",
        r"\footnotesize\raggedright",
        *(_set(note, latex_text, typeset) + r"\par" for note in cells.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _xlsx(cells: Cells) -> bytes:
    """A number stays a number. Its format shows its decimal places and its marks."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def plain(cell: Cell) -> str:
        return str(ILLEGAL_CHARACTERS_RE.sub("", _set(cell.phrase, str, str)))

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Table"
    above = [[Cell([cells.title])], []] if cells.title else []
    grid = [cells.header, *cells.rows]
    for row, line in enumerate([*above, *grid, [], *([Cell(note)] for note in cells.notes)], 1):
        for column, cell in enumerate(line, 1):
            if cell.number is None:
                target = sheet.cell(row, column, plain(cell))
                target.data_type, target.number_format = "s", "@"
            else:
                target = sheet.cell(row, column, float(cell.number))
                places = max(0, -int(cell.number.as_tuple().exponent))
                suffix = f'"{cell.suffix}"' if cell.suffix else ""
                target.number_format = f"{0:.{places}f}{suffix}"
            target.font = Font(bold=row <= len(above) + 1)
            is_value = column > cells.stubs and len(above) < row <= len(above) + len(grid)
            target.alignment = Alignment(horizontal="right" if is_value else "left")
    for column, stack in enumerate(zip(*grid, strict=True), 1):
        width = max(_NARROWEST, *(len(plain(cell)) + 2 for cell in stack))
        sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST)
    book.save(file := io.BytesIO())
    return file.getvalue()
