"""Drawings as DXF at full size. Each stud is a block reference on its view's layer."""

import cmath
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from studwise.report.drawing import elevations
from studwise.report.drawing.dxf_file import DimensionStyle, File, Layer, LinearDimension
from studwise.report.drawing.figures import Lettering, figures, notes
from studwise.report.drawing.shapes import Point, StudShape, View
from studwise.report.drawing.shop import Drawing
from studwise.units import LENGTH, System

_LAYERS = (
    Layer("STEEL", 7),
    Layer("CONCRETE", 8),
    Layer("BARS", 5),
    Layer("TIES", 4),
    Layer("KEEP_CLEAR", 30),
    Layer("CENTRE_LINES", 8, "CENTRE"),
    Layer("DATUM", 1, "CENTRE"),
    Layer("STUDS_ELEVATION", 1),
    Layer("STUDS_SECTION", 1),
    Layer("STUDS_OUTSIDE", 6),
    Layer("STACK_ROWS", 1),
    Layer("DIMENSIONS", 3),
    Layer("TEXT", 7),
    Layer("BILL", 7),
)
_LINE, _WIDEST = 1.7, 100


class Part(NamedTuple):
    """A drawing, the lines that head it, and how many columns it is for."""

    drawing: Drawing
    heading: Sequence[str]
    columns: int = 1


def write(path: Path, parts: Sequence[Part], system: System, stacks: Sequence[View] = ()) -> None:
    """Each part below the one before. The first has its datum at y = 0.

    The elevations of the ``stacks`` stand side by side above the parts.
    """
    size = parts[0].drawing.views[0].high - parts[0].drawing.views[0].low
    sheet, top = _Sheet(system, max(min(size.real / 30, size.imag / 40), size.imag / 90)), None
    for part in parts:
        first, text = part.drawing.views[0], sheet.text
        top = first.high.imag if top is None else top
        left = 0.0
        for view in part.drawing.views:
            sheet.view(view, complex(left - view.low.real, top - view.high.imag))
            left += max((view.high - view.low).real + 36 * text, len(view.title) * text)
        position = sheet.lines(complex(left, top + 5 * text), part.heading, "TEXT", 1.3)
        position = sheet.lines(position - 1j * text, part.drawing.notes, "TEXT")
        position = sheet.bill(position - 1j * text, part)
        lowest = min(top - (view.high - view.low).imag for view in part.drawing.views)
        top = min(position.imag, lowest) - 20 * text
    if stacks:
        sheet.stacks(stacks, parts[0].drawing.views[0].high.imag + 30 * sheet.text)
    sheet.file.save(path)


class _Sheet:
    def __init__(self, system: System, text: float) -> None:
        """``text`` is its height in mm of the column, such that the drawing prints legibly."""
        self.system, self.factor = system, LENGTH.shown(system)[1]
        self.file, size = File(system == "us", _LAYERS), text / self.factor
        self.space = self.file.model_space
        self.file.add_linetype("CENTRE", 3.5 * size, [size * x for x in (2.25, -0.5, 0.25, -0.5)])
        self.use_text(text, "STUDWISE")

    def use_text(self, height: float, dimension_style: str) -> None:
        """For all that is drawn from now on."""
        self.text = height
        self.dimension_style = DimensionStyle(dimension_style, height / self.factor)
        self.file.add_dimension_style(self.dimension_style)

    def stacks(self, views: Sequence[View], level: float) -> None:
        """From left to right, with their feet on ``level``."""
        self.use_text(elevations.TEXT_HEIGHT, "STUDWISE_STACKS")
        left = 0.0
        for view in views:
            self.view(view, complex(left - view.low.real, level))
            letters = max(len(view.title), *(len(words) for _, words in view.notes))
            left += (view.high - view.low).real + (letters + 6) * self.text

    def label(self, position: Point, words: str, layer: str, size: float = 1) -> None:
        start = (position - 0.5j * size * self.text) / self.factor
        self.space.text(layer, start, words, size * self.text / self.factor)

    def lines(self, position: Point, texts: Sequence[str], layer: str, size: float = 1) -> Point:
        for line in (x for text in texts for x in textwrap.wrap(text, int(_WIDEST / size))):
            self.label(position, line, layer, size)
            position -= 1j * _LINE * size * self.text
        return position

    def bill(self, position: Point, part: Part) -> Point:
        drawing, many = part.drawing, part.columns > 1
        position = self.lines(position, [f"Bill of studs: {drawing.stud}"], "BILL")
        table = [["Row", "Rows", "Studs per row", "Studs", "Faces"]]
        for kind in drawing.bill:
            faces = f"{kind.faces}; outside Lt" if kind.outside else kind.faces
            table.append([kind.name, *map(str, [len(kind.depths), kind.studs, kind.total]), faces])
        whole = f"each; {part.columns * drawing.total} in {part.columns} columns" if many else ""
        for cells in [*table, ["Total", "", "", str(drawing.total), whole]]:
            for across, words in zip((0, 7, 14, 27, 34), cells, strict=True):
                if words:
                    self.label(position + across * self.text, words, "BILL")
            position -= 1j * _LINE * self.text
        return position

    def view(self, view: View, shift: Point) -> None:
        def placed(*points: Point) -> list[Point]:
            return [(point + shift) / self.factor for point in points]

        for layer, points, closed in view.outlines:
            self.space.polyline(layer, placed(*points), closed)
            if layer == "KEEP_CLEAR":
                self.space.hatch(layer, placed(*points), self.text * (-0.7 + 0.7j) / self.factor)
        for stud in view.studs:
            turn = math.degrees(cmath.phase(stud.head - stud.weld))
            block = _block(self.file, stud, self.factor)
            self.space.insert(stud.layer or view.layer, block, placed(stud.weld)[0], turn)
        letters = Lettering(self.text, self.text, 2.2 * self.text)
        for figure in figures(view, letters, self.system):
            if figure.leader:
                self.space.polyline("DIMENSIONS", placed(*figure.leader))
            start, end, on_line, centre = placed(
                figure.dimension.start, figure.dimension.end, figure.ends[0], figure.centre
            )
            dimension = LinearDimension(
                start, end, on_line, figure.dimension.vertical, figure.words, centre, figure.upright
            )
            self.file.add_dimension("DIMENSIONS", dimension, self.dimension_style)
        self.label(
            complex(view.low.real, view.high.imag + 5 * self.text) + shift, view.title, "TEXT"
        )
        for _, start, words in notes(view, letters):
            self.label(start + shift, words, "TEXT")


def _block(file: File, stud: StudShape, factor: float) -> str:
    length = round(abs(stud.head - stud.weld), 1)
    name = f"STUD_{stud.diameter:g}_{stud.head_diameter:g}_{length:g}".replace(".", "p")
    if name not in file.blocks:
        block = file.add_block(name)
        if length:
            points = stud._replace(weld=0, head=length).outline()
            block.polyline("0", [point / factor for point in points], closed=True)
        for diameter in [] if length else (stud.diameter, stud.head_diameter):
            block.circle("0", 0j, diameter / 2 / factor)
    return name
