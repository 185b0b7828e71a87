"""What makes a layout type: columns of one type can be built from one drawing."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from studwise import disk
from studwise.designer.results import Assessment, LoadedRow, Named, PlacedRow
from studwise.optimiser.results import Optimum

# Output folders keep hashes of these parts. A change here retires the marks of their types.
_PARTS = {
    "section": ("section", "form", "h", "b", "tw", "tf", "r"),
    "steel": ("steel",),
    "concrete": ("concrete",),
    "encasement": ("hc", "bc"),
    "ties": ("tie", "tie_cover"),
    "stud": ("connector", "channel", "stud_d", "stud_h", "stud_head", "stud_fu", "code"),
    "Lt": ("Lt", "connection_depth"),
    "tolerance": ("tolerance",),
    "keep_clear": ("keep_clear",),
}
_SIZES_ABOVE = (*_PARTS["section"], *_PARTS["encasement"])
Parts = Mapping[str, str]
"""A hash of each part of a drawing, by the part's name."""


def column_key(column: Assessment) -> str:
    """Columns with the same key are of one type if they have the same rows and verdict."""
    return _hashed(_column_parts(column))


def type_parts(optimum: Optimum | None) -> Parts | None:
    """None for a column without studs."""
    if optimum is None:
        return None
    column = optimum.delivered.column
    if not (column.rows or column.rows_outside):
        return None
    parts = _column_parts(column) | {
        "rows": _placed(column.rows or ()),
        "rows outside Lt": _placed(column.rows_outside or ()),
        "section above": _section_above(column),
        "keep_clear": (column.above.sizes if column.above else column.quantities).get("keep_clear"),
        "verdict": optimum.verdict.code,
    }
    return {name: _hashed(part) for name, part in parts.items()}


def type_key(optimum: Optimum | None) -> str | None:
    """The same for all columns of one type. None for a column without studs."""
    return key_of_parts(type_parts(optimum))


def key_of_parts(parts: Parts | None) -> str | None:
    return _hashed(parts) if parts else None


def _column_parts(column: Assessment) -> dict[str, Any]:
    parts = {part: _picked(column.quantities, names) for part, names in _PARTS.items()}
    # The drawing of a continuous floor notes how long its zone may be.
    zone = column.quantities.get("Lt_whole") if "kappa_worst" in column.quantities else None
    return parts | {"bars": column.bars, "zone": zone}


def _section_above(column: Assessment) -> list[Any] | None:
    """It is noted on a drawing only where it differs from the section below."""
    above = column.above
    if above and _picked(above.sizes, _SIZES_ABOVE) != _picked(column.quantities, _SIZES_ABOVE):
        return [_picked(above.sizes, (*_SIZES_ABOVE, "steel")), above.bars]
    return None


def _picked(values: Named, names: Sequence[str]) -> list[Any]:
    return [values.get(name) for name in names]


def _placed(rows: Sequence[LoadedRow | PlacedRow]) -> list[Any]:
    return [(row.depth, row.studs, sorted(row.positions)) for row in rows]


def _hashed(part: Any) -> str:
    return disk.hashed_name(json.dumps(_rounded(part), sort_keys=True), 16)


def _rounded(part: Any) -> Any:
    """To 0.001, so that the last digits of another machine's arithmetic change no type."""
    if isinstance(part, Mapping):
        return {name: _rounded(inner) for name, inner in part.items()}
    if isinstance(part, list | tuple):
        return [_rounded(inner) for inner in part]
    return round(part * 1000) if isinstance(part, int | float) else part
