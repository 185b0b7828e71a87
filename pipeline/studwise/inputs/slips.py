"""Slips of unit: given values that lie outside the usual range of their quantity."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from studwise.engine.overrides import Overrides
from studwise.engine.table import Quantity, Table
from studwise.engine.values import shown
from studwise.model.column.common import STUD_FORCE
from studwise.model.column.slip_curve import CURVES, OLLGAARD, Curves
from studwise.units import FORCE, LENGTH

_ENDS = Table.of(
    [
        Quantity("load", "P", FORCE, "greatest load of a curve", usual=STUD_FORCE),
        Quantity("slip", "s", LENGTH, "greatest slip of a curve", usual=(0.1, 200)),
    ]
)


def unit_warnings(table: Table, inputs: Mapping[str, Any]) -> list[str]:
    """A warning for each input that looks like a slip. An input may have several values.

    >>> from studwise.registry import COLUMN
    >>> unit_warnings(COLUMN, {"H": 3.6, "N_Ed": [0, 500, 2e6]})  # doctest: +ELLIPSIS
    ['H is taken as 3.6 mm, which is outside the usual range of 0.5 m to 50 m...']
    """
    warnings: list[str] = []
    for name, values in inputs.items():
        quantity = table.quantities[name]
        if isinstance(overrides := quantity.spelling, Overrides):
            for text in np.unique(values).tolist():
                inner = {key: x for key, x in overrides.read(text).items() if x is not None}
                warnings += (f"in `{name}`, {warning}" for warning in unit_warnings(table, inner))
        elif isinstance(quantity.spelling, Curves):
            for text in sorted(set(np.ravel(values).tolist()) - {OLLGAARD}):
                ends = {"load": max(x["load"] for x in CURVES.read(text))}
                ends["slip"] = CURVES.read(text)[-1]["slip"]
                warnings += (f"in `{name}`, the greatest {x}" for x in unit_warnings(_ENDS, ends))
        elif quantity.usual and (value := _unusual(quantity, quantity.usual, values)):
            low, high = (shown(quantity, end) for end in quantity.usual)
            unit = quantity.kind.stored.replace("^2", "²")
            warnings.append(
                f"{name} is taken as {value:.10g} {unit}, which is outside the usual range of "
                f"{low} to {high}: check its unit. A number without a unit is in {unit}"
            )
    return warnings


def _unusual(quantity: Quantity, usual: tuple[float, float], values: Any) -> float:
    """The size of a value outside ``usual``, or 0 if there is none."""
    if np.ndim(values) == 0:
        least = greatest = abs(float(values))
    elif np.size(values):
        sizes = np.abs(values)
        least, greatest = sizes.min(), sizes.max()
    else:
        return 0.0
    if quantity.ends[0] <= 0 and quantity.valid != "(0, inf)":
        # A load may rise from zero, so its small values are no slip if it has large ones too.
        least = greatest
    return greatest if greatest > usual[1] else least if least < usual[0] else 0.0
