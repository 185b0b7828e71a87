"""A load-slip curve as users give it: a word, points, a table or the result of a simulation."""

import os
from pathlib import Path

from studwise.confinement import permitted
from studwise.engine.records import Record
from studwise.errors import Place, Problems, quoted, refuse, suggest
from studwise.inputs.files.document import Node
from studwise.inputs.files.simulated import is_result, read_simulated_curve
from studwise.inputs.tables.reader import bare, read_tables
from studwise.model.column.slip_curve import (
    CURVES,
    MAX_POINTS,
    OLLGAARD,
    check_order,
    check_point,
)
from studwise.notation import Mark
from studwise.units import FORCE, LENGTH

_HEADERS = {
    **dict.fromkeys(["slip", "s", "δ", "delta", "displacement", "relativeslip"], "slip"),
    **dict.fromkeys(["load", "p", "f", "q", "force", "shear", "shearforce"], "load"),
    **dict.fromkeys(["loadperstud", "forceperstud", "studload", "studforce"], "load"),
}
_TABLE_FORM = "give it the headers `slip [mm]` and `load [kN]`, with the load of one stud"


def read_curve(node: Node, mark: Mark) -> str:
    """The one spelling of the curve. It holds the points of a file, and not its path."""
    if isinstance(node.value, dict) and "curve" in node.value:
        node = node.value["curve"]  # What `simulate` returns in Python.
    if isinstance(node.value, list | dict):
        points = node.value if isinstance(node.value, list) else [node]
        if not all(isinstance(point.value, dict) for point in points):
            fix = f"write it like {CURVES.example}; several curves go in a study's `axes`"
            raise refuse("each point needs `slip` and `load`", fix)
        listed = [{key: x.scalar() for key, x in point.mapping().items()} for point in points]
        return CURVES.written(listed, mark)
    if (path := file_of(node)) is None:
        return CURVES(node.text())
    if not os.path.exists(path):
        otherwise = f"give {OLLGAARD}, a list of points, or a path from this file's folder"
        raise refuse(
            f"there is no file {quoted(path)}", suggest(node.text(), [OLLGAARD], otherwise)
        )
    if is_result(path):
        return read_simulated_curve(path, node.text())[0]
    return CURVES.written(_table_points(path))


def file_of(node: Node) -> Path | None:
    """The file that ``node`` names, from the folder of the file in which it is written."""
    if isinstance(node.value, list | dict):
        return None
    name = node.text()
    if name.lower() == OLLGAARD or name.lstrip("[ ").startswith("{"):
        return None
    folder = Path(node.place.file).parent if node.place else Path()
    return permitted(folder / name.replace("\\", "/"))


def _table_points(path: Path) -> list[Record]:
    book = read_tables(path, lambda name: bare(name) in _HEADERS)
    tables = [table for table in book.tables if len(table.columns(_HEADERS)) == 2]
    if len(tables) != 1:
        cause = "the file must hold one table of slips and loads"
        raise refuse(cause, _TABLE_FORM, place=Place(str(path)))
    (table,) = tables
    if not 2 <= len(table.records) <= MAX_POINTS + 1:
        cause = f"the table has {len(table.records)} points"
        raise refuse(cause, f"give from 2 to {MAX_POINTS}", place=table.place)
    columns, problems = table.columns(_HEADERS), Problems()
    read_slip, read_load = (
        table.reader(columns["slip"], LENGTH),
        table.reader(columns["load"], FORCE),
    )
    points: list[Record] = []
    for record in table.records:
        table.check_width(record, problems)
        with problems.at(place=record.place):
            points.append({"slip": read_slip(record), "load": read_load(record)})
            check_point(points[-1])
            if len(points) > 1:
                check_order(*points[-2:])
        # One mistake, such as a missing unit, would else be repeated for each line.
        problems.raise_any()
    return points
