"""A DXF file of AutoCAD 2010, with the few kinds of entity that the drawings need.

ezdxf writes the frame, once in a process: the header, the tables and the objects. The entities are
written here as text, which is many times faster than building them as ezdxf's objects. The tests
compare them with those that ezdxf makes.

A DXF file is a list of tags. Each tag has two lines: a group code, and a value.
"""

import io
import re
import uuid
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

from studwise.report.drawing.shapes import Point

_TICK = "_OBLIQUE"
# A dimension is rotated (0), has a block of its own (32), and its text has a stated place (128).
_DIMENSION_TYPE = 160
# The dimension's own DIMTMOVE: a CAD program moves the text without adding a leader.
_TEXT_MOVES_FREELY = "1001\nACAD\n1000\nDSTYLE\n1002\n{\n1070\n279\n1070\n2\n1002\n}\n"


class Layer(NamedTuple):
    name: str
    colour: int
    linetype: str = "Continuous"


class DimensionStyle(NamedTuple):
    name: str
    text_height: float

    @property
    def tick(self) -> float:
        return self.text_height / 3

    @property
    def gap(self) -> float:
        """Around the text, and at both ends of an extension line."""
        return self.text_height / 4


class _Frame(NamedTuple):
    """An empty drawing, cut where the blocks and the entities go."""

    head: str
    middle: str
    tail: str
    free_handle: int
    model_space: str
    tables: Mapping[str, str]
    """The handle of each table, by its name."""
    standard_style: Sequence[tuple[int, str]]


@cache
def _frame(in_inches: bool, layers: tuple[Layer, ...]) -> _Frame:
    from ezdxf import units
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.IN if in_inches else units.MM)
    for layer in layers:
        document.layers.add(layer.name, color=layer.colour, linetype=layer.linetype)
    document.write(stream := io.StringIO())
    text = stream.getvalue()
    blocks_end, entities_end = (
        text.index("  0\nENDSEC\n", text.index(f"SECTION\n  2\n{name}\n"))
        for name in ("BLOCKS", "ENTITIES")
    )
    standard = text.split("  0\nDIMSTYLE\n")[1].split("  0\nENDTAB\n")[0].splitlines()
    return _Frame(
        text[:blocks_end],
        text[blocks_end:entities_end],
        text[entities_end:],
        int(str(document.entitydb.handles), 16),
        document.modelspace().block_record_handle,
        dict(re.findall(r"\nTABLE\n  2\n(\w+)\n  5\n(\w+)\n", text)),
        list(zip(map(int, standard[::2]), standard[1::2], strict=True)),
    )


class Space:
    """The entities of the model space or of a block. Lengths are in the file's unit."""

    def __init__(self, file: "File", handle: str) -> None:
        self._file, self._handle = file, handle
        self.entities: list[str] = []

    def add(self, kind: str, layer: str, tags: str) -> None:
        self.entities.append(
            f"  0\n{kind}\n  5\n{self._file.new_handle()}\n330\n{self._handle}\n"
            f"100\nAcDbEntity\n  8\n{layer}\n{tags}"
        )

    def line(self, layer: str, start: Point, end: Point, appearance: str = "") -> None:
        self.add("LINE", layer, f"{appearance}100\nAcDbLine\n{_point(start)}{_point(end, 1)}")

    def circle(self, layer: str, centre: Point, radius: float) -> None:
        self.add("CIRCLE", layer, f"100\nAcDbCircle\n{_point(centre)} 40\n{radius}\n")

    def polyline(self, layer: str, points: Sequence[Point], closed: bool = False) -> None:
        tags = f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{closed:d}\n{_vertices(points)}"
        self.add("LWPOLYLINE", layer, tags)

    def hatch(self, layer: str, boundary: Sequence[Point], offset: Point) -> None:
        """Lines at 45°, each ``offset`` from the last. The pattern has the name of the layer."""
        self.add(
            "HATCH",
            layer,
            f"100\nAcDbHatch\n{_point(0j)}210\n0.0\n220\n0.0\n230\n1.0\n  2\n{layer}\n"
            " 70\n0\n 71\n0\n"
            # One boundary: a closed polyline without arcs.
            f" 91\n1\n 92\n3\n 72\n0\n 73\n1\n 93\n{len(boundary)}\n{_vertices(boundary)} 97\n0\n"
            # A custom pattern of one line without dashes.
            " 75\n1\n 76\n2\n 52\n0.0\n 41\n1.0\n 77\n0\n 78\n1\n"
            f" 53\n45.0\n 43\n0.0\n 44\n0.0\n 45\n{offset.real}\n 46\n{offset.imag}\n 79\n0\n"
            " 98\n0\n",
        )

    def text(self, layer: str, start: Point, words: str, height: float) -> None:
        # CAD programs read these as control codes.
        words = words.replace("\\", "\\U+005C").replace("^", "^ ").replace("%%", "%%%" * 2)
        # A line break would end the tag.
        words = words.replace("\n", "").replace("\r", "")
        tags = f"100\nAcDbText\n{_point(start)} 40\n{height}\n  1\n{words}\n100\nAcDbText\n"
        self.add("TEXT", layer, tags)

    def insert(self, layer: str, block: str, place: Point, angle: float, scale: float = 1) -> None:
        """A reference to a block. ``angle`` is in degrees."""
        scales = "" if scale == 1 else f" 41\n{scale}\n 42\n{scale}\n"
        tags = f"100\nAcDbBlockReference\n  2\n{block}\n{_point(place)}{scales}{_angle(50, angle)}"
        self.add("INSERT", layer, tags)


class LinearDimension(NamedTuple):
    start: Point
    end: Point
    on_line: Point
    """Any point of the dimension's line."""
    vertical: bool
    words: str
    centre: Point
    upright: bool
    """Whether the words read upward."""


class File:
    def __init__(self, in_inches: bool, layers: tuple[Layer, ...]) -> None:
        self._frame = _frame(in_inches, layers)
        self._free_handle, self._dimensions = self._frame.free_handle, 0
        self._records: dict[str, list[str]] = {"LTYPE": [], "DIMSTYLE": [], "BLOCK_RECORD": []}
        self.blocks: dict[str, Space] = {}
        self.model_space = Space(self, self._frame.model_space)

    def new_handle(self) -> str:
        self._free_handle += 1
        return f"{self._free_handle - 1:X}"

    def _add_record(self, table: str, subclass: str, name: str, tags: str) -> str:
        handle = self.new_handle()
        self._records[table].append(
            f"  0\n{table}\n  5\n{handle}\n330\n{self._frame.tables[table]}\n"
            f"100\nAcDbSymbolTableRecord\n100\n{subclass}\n  2\n{name}\n{tags}"
        )
        return handle

    def add_linetype(self, name: str, period: float, dashes: Sequence[float]) -> None:
        """A negative dash is a gap."""
        tags = f" 70\n0\n  3\n\n 72\n65\n 73\n{len(dashes)}\n 40\n{period}\n"
        tags += "".join(f" 49\n{dash}\n 74\n0\n" for dash in dashes)
        self._add_record("LTYPE", "AcDbLinetypeTableRecord", name, tags)

    def add_dimension_style(self, style: DimensionStyle) -> None:
        changes = {
            105: self.new_handle(),
            2: style.name,
            140: style.text_height,  # DIMTXT
            142: style.tick,  # DIMTSZ
            42: style.gap,  # DIMEXO
            44: style.gap,  # DIMEXE
            147: style.gap,  # DIMGAP
            77: 0,  # DIMTAD
            279: 2,  # DIMTMOVE
        }
        tags = (f"{code:3}\n{changes.get(code, x)}\n" for code, x in self._frame.standard_style)
        self._records["DIMSTYLE"].append("  0\nDIMSTYLE\n" + "".join(tags))

    def add_block(self, name: str) -> Space:
        tags = "340\n0\n 70\n0\n280\n1\n281\n0\n"
        block = Space(self, self._add_record("BLOCK_RECORD", "AcDbBlockTableRecord", name, tags))
        is_anonymous = name.startswith("*")
        tags = f"  2\n{name}\n 70\n{is_anonymous:d}\n{_point(0j)}  3\n{name}\n  1\n\n"
        block.add("BLOCK", "0", f"100\nAcDbBlockBegin\n{tags}")
        self.blocks[name] = block
        return block

    def add_dimension(self, layer: str, dimension: LinearDimension, style: DimensionStyle) -> None:
        """A CAD program shows a dimension by its block, until the user changes the dimension."""
        start, end, on_line, vertical, words, centre, upright = dimension
        angle, text_angle = 90.0 if vertical else 0.0, 90.0 if upright else 0.0
        first, last = (
            complex(on_line.real, x.imag) if vertical else complex(x.real, on_line.imag)
            for x in (start, end)
        )
        self._dimensions += 1
        block = self.add_block(name := f"*D{self._dimensions}")
        if _TICK not in self.blocks:
            self.add_block(_TICK).line("0", -0.5 - 0.5j, 0.5 + 0.5j, "  6\nBYBLOCK\n 62\n0\n")
        for measured, tip in ((start, first), (end, last)):
            reach = abs(tip - measured)
            outward = (tip - measured) / reach if reach > 1e-9 else -1 if vertical else 1j
            block.line("0", measured + outward * style.gap, tip + outward * style.gap)
        for tip in (first, last):
            block.insert(layer, _TICK, tip, angle, 2 * style.tick)
        for part in _visible_parts(first, last, dimension, style):
            block.line("0", *part)
        text = f" 71\n5\n  1\n{words}\n"
        tags = f"{_point(centre)} 40\n{style.text_height}\n{text}{_angle(50, text_angle)}"
        block.add("MTEXT", layer, f"100\nAcDbMText\n{tags}")
        for point in (first, start, end):
            block.add("POINT", "Defpoints", f"100\nAcDbPoint\n{_point(point)}")
        self.model_space.add(
            "DIMENSION",
            layer,
            f"100\nAcDbDimension\n280\n0\n  2\n{name}\n  3\n{style.name}\n{_point(first)}"
            f"{_point(centre, 1)} 70\n{_DIMENSION_TYPE}\n{text}{_angle(53, text_angle)}"
            f"100\nAcDbAlignedDimension\n{_point(start, 3)}{_point(end, 4)} 50\n{angle}\n"
            f"100\nAcDbRotatedDimension\n{_TEXT_MOVES_FREELY}",
        )

    def save(self, path: Path) -> None:
        """Call it once, after all is drawn."""
        for block in self.blocks.values():
            block.add("ENDBLK", "0", "100\nAcDbBlockEnd\n")
        head = self._header_and_tables()
        # ezdxf registers this handler. It writes what is not valid Unicode as an escape.
        with path.open("w", encoding="utf-8", errors="dxfreplace") as file:
            file.write(head)
            file.writelines("".join(block.entities) for block in self.blocks.values())
            file.write(self._frame.middle)
            file.writelines(self.model_space.entities)
            file.write(self._frame.tail)

    def _header_and_tables(self) -> str:
        from ezdxf.tools.juliandate import juliandate

        text, now = self._frame.head, juliandate(datetime.now())
        variables = {"HANDSEED": f"{self._free_handle:X}", "TDCREATE": now, "TDUPDATE": now}
        for name in ("FINGERPRINTGUID", "VERSIONGUID"):
            variables[name] = f"{{{uuid.uuid4()}}}".upper()
        for name, value in variables.items():
            before, key, rest = text.partition(f"\n${name}\n")
            code, _, after = rest.split("\n", 2)
            text = f"{before}{key}{code}\n{value}\n{after}"
        for table, records in self._records.items():
            start = text.index("\n 70\n", text.index(f"\nTABLE\n  2\n{table}\n")) + len("\n 70\n")
            end = text.index("  0\nENDTAB\n", start)
            count, known = text[start:end].split("\n", 1)
            filled = f"{int(count) + len(records)}\n{known}{''.join(records)}"
            text = text[:start] + filled + text[end:]
        return text


def _visible_parts(
    first: Point, last: Point, dimension: LinearDimension, style: DimensionStyle
) -> list[tuple[Point, Point]]:
    """The parts of a dimension's line that its words do not cover."""
    half_along = len(dimension.words) * style.text_height / 2
    half_across = style.text_height / 2 + 0.75 * style.gap
    if dimension.upright != dimension.vertical:
        half_along, half_across = half_across, half_along
    length = abs(last - first)
    along = (last - first) / length if length else 1
    centre = (dimension.centre - first) / along
    low, high = centre.real - half_along, centre.real + half_along
    if abs(centre.imag) > half_across or high < 0 or low > length:
        return [(first, last)]
    if low > 0 and high < length:
        return [(first, first + low * along), (first + high * along, last)]
    if low > 0:
        return [(first + low * along, first)]
    return [(first + high * along, last)] if high < length else []


def _point(point: Point, number: int = 0) -> str:
    return f" 1{number}\n{point.real}\n 2{number}\n{point.imag}\n 3{number}\n0.0\n"


def _vertices(points: Sequence[Point]) -> str:
    return "".join([f" 10\n{point.real}\n 20\n{point.imag}\n" for point in points])


def _angle(code: int, degrees: float) -> str:
    return f" {code}\n{degrees}\n" if degrees else ""
