"""The `reduce` block of a study: outputs such as a minimum or a mean over whole axes."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from studwise.engine.table import Quantity, Table
from studwise.engine.values import read_value
from studwise.errors import Problems, quoted, refuse, suggest
from studwise.inputs.files.axes import read_axis
from studwise.inputs.files.document import Node
from studwise.notation import Mark
from studwise.reductions.method import Dimension, Reduction
from studwise.reductions.methods import METHODS
from studwise.units import NUMBER

NEW_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,59}")
MAX_BINS = 1000
_WRITTEN = [name for name, method in METHODS.items() if method.example]
_PROBABILITY = Quantity(
    "at", "p", NUMBER, "probability", valid="(0, 1)", hint=", or use `min` or `max`"
)


def dimension_of(name: str, reduction: Reduction, table: Table) -> Dimension | None:
    """The dimension that this output has beside the axes of the grid."""
    dimension = METHODS[reduction.how].dimension
    return dimension(name, reduction, table[reduction.of]) if dimension else None


def check_new_name(name: str, taken: Collection[str]) -> None:
    """Refuse a name that is invalid or in use. It becomes a folder name, so case is ignored."""
    if not NEW_NAME.fullmatch(name) or name.lower() in ("flags", *map(str.lower, taken)):
        fix = "use a new name of letters, digits and _ that starts with a letter"
        raise refuse(f"the name {quoted(name)} is already in use or is not valid", fix)


def read_reductions(
    node: Node,
    table: Table,
    axes: Collection[str],
    used: Collection[str],
    mark: Mark,
    problems: Problems,
) -> tuple[list[str], dict[str, Reduction]]:
    """The axes to reduce over, and the reduced outputs by name.

    An output may take the name of a word, like `shape`, unless the study gives or stores that word:
    those names are in ``used``.
    """
    numbers = [name for name, quantity in table.quantities.items() if not quantity.spelling]
    entries = node.entries(["over", "where", "outputs"], problems)
    entries.pop("where", None)
    reductions: dict[str, Reduction] = {}
    if len(entries) < 2 or not all(entry.value for entry in entries.values()):
        fix = "write it like {over: [H], outputs: {low: {min: kappa}}}"
        raise refuse("needs `over` and `outputs`", fix)
    over = [item.text() for item in entries["over"].items()]
    for name in set(over) - set(axes):
        raise entries["over"].error(f"{quoted(name)} is not among the axes", suggest(name, axes))
    coordinates: set[str] = set()
    for name, entry in entries["outputs"].mapping().items():
        with problems.at(name, entry.place):
            taken = [*numbers, *used, *axes, *reductions]
            check_new_name(name, [*taken, *coordinates])
            reduction = _reduction(entry.mapping(), table, mark)
            companions = METHODS[reduction.how].companions(name, reduction)
            dimension = dimension_of(name, reduction, table)
            # Outputs may share a dimension.
            added = set(dimension.coordinates if dimension else ()) - coordinates
            for other in [*companions, *sorted(added)]:
                if other.lower() in map(str.lower, [*taken, *coordinates, name]):
                    cause = f"this output also stores `{other}`, and that name is in use"
                    raise refuse(cause, "rename one of them")
            reductions |= {name: reduction} | companions
            coordinates |= added
    return [name for name in axes if name in over], reductions


def _reduction(entries: dict[str, Node], table: Table, mark: Mark) -> Reduction:
    unknown_form = "the reduction does not have a known form"
    if len(named := [key for key in entries if key in _WRITTEN]) != 1:
        fix = f"use one of {', '.join(_WRITTEN)}, like {METHODS['min'].example}"
        first_key = next(iter(entries), "")
        raise refuse(unknown_form, fix if named else suggest(first_key, _WRITTEN, fix))
    method, keys = METHODS[how := named[0]], [key for key in entries if key not in named]
    fix = f"write it like {method.example}"
    if not set(keys) <= set(method.keys) or (method.keys and not keys):
        raise refuse(unknown_form, fix)
    reduced = table[entries[how].text()]
    if reduced.spelling:
        raise refuse(f"`{reduced.name}` is a name, not a number", fix)
    fields: dict[str, Any] = {}
    for key in keys:
        if key == "at":
            fields["at"] = float(read_value(_PROBABILITY, entries[key].scalar(), mark))
        elif key == "bins":
            fields["edges"] = read_edges(entries[key], reduced, mark)
        else:
            fields[key] = _limit(entries[key], reduced, table, mark)
    return Reduction(how, reduced.name, **fields)


def _limit(node: Node, reduced: Quantity, table: Table, mark: Mark) -> float | str:
    written = node.scalar()
    if not isinstance(written, str) or written not in table.quantities:
        return read_value(reduced, written, mark)
    if table[written].spelling or table[written].kind.dimension != reduced.kind.dimension:
        cause = f"`{written}` and `{reduced.name}` have different units"
        raise refuse(cause, "use a limit with the same unit")
    return written


def read_edges(node: Node, reduced: Quantity, mark: Mark) -> list[float]:
    """Written like an axis. An edge may lie outside the quantity's range, or between two counts."""
    fix = f"give 2 to {MAX_BINS + 1} edges, as a list or like {{from: 0, to: 1, step: 0.02}}"
    if not isinstance(node.value, dict | list) or not node.value:
        raise node.error("`bins` needs the edges of the bins", fix)
    edges = read_axis(replace(reduced, valid="(-inf, inf)", whole=False), node, mark).astype(float)
    if not 1 <= edges.size - 1 <= MAX_BINS:
        raise node.error(f"the histogram would have {edges.size - 1} bins", fix)
    if (np.diff(edges) < 0).any():
        raise node.error("the edges of the bins do not rise", "give the lowest edge first")
    if (np.diff(edges) < 1e-9 * np.abs(edges[1:])).any():
        raise node.error("two edges agree in their first 9 digits", "use wider bins")
    return list(edges.tolist())
