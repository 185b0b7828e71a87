"""What only a continuous column is checked for: inputs that it does not cover, and its rows."""

from collections.abc import Sequence
from itertools import product

from studwise.designer.storeys import Stack
from studwise.errors import Problems
from studwise.inputs.files.column import Column
from studwise.inputs.given import Given

# These apply to a single storey only. Each has the value that is refused, or None for any value.
_REFUSED = {
    "nonlinear": "yes", "allocation": "nonlinear", "rely_on_bond": "yes", "L_bond_limit": None,
    "bearing_area": None, "studs": None, "slip_curve": None,
}  # fmt: skip


def check_covered(storey: Column, cases: Sequence[Given], problems: Problems) -> None:
    for given, (name, refused) in product(cases, _REFUSED.items()):
        values = storey.choices.get(name) or [given.values.get(name)]
        if refused in values if refused else values != [None]:
            fix = "remove it, or solve each storey on its own"
            problems.add("is not covered in a continuous column", fix, name, given.places.get(name))


def check_rows(storeys: Sequence[Column], stack: Stack) -> None:
    problems = Problems()
    if not any(storey.rows for storey in storeys):
        fix = "give them, or let `studwise optimise` find them"
        problems.add("no storey has `rows` to check", fix, "storeys", storeys[0].place)
    for index, storey in enumerate(storeys):
        place, upper = storey.places.get("rows"), storeys[index - 1].rows
        if storey.rows and storey.rows[-1].depth >= stack.heights[index]:
            cause = "a row lies at or below the next floor"
            problems.add(cause, "keep rows above H", "rows", place)
        if storey.rows and storey.rows[0].depth < 0:
            lowest = (
                max([0.0, *(row.depth for row in upper)]) - stack.heights[index - 1] if index else 0
            )
            if storey.rows[0].depth <= lowest:
                cause = "a row lies above the " + ("rows of the floor above" if index else "roof")
                problems.add(cause, "give it a greater depth", "rows", place)
    problems.raise_any()
