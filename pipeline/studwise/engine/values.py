"""The value of one quantity: read from text, checked against its range, and quoted."""

from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.errors import refuse
from studwise.notation import Mark, measure

# Far outside any structure, and far inside what floating point can square and divide.
_SMALLEST, _LARGEST = 1e-30, 1e15
NONE = "none"


def read_value(quantity: Quantity, written: str | float, mark: Mark = None) -> str | float:
    """A name in its one spelling, or a number within the quantity's range."""
    if quantity.spelling:
        return quantity.spelling(str(written))
    if quantity.takes_none and str(written).strip().lower() == NONE:
        return 0.0
    value = float(measure(written, quantity.kind, mark)) if isinstance(written, str) else written
    check_range(quantity, np.asarray(value))
    return value


def within_range(quantity: Quantity, values: Array) -> Array:
    low, high = quantity.ends
    above = (values >= low) if quantity.valid[0] == "[" else (values > low)
    return above & ((values <= high) if quantity.valid[-1] == "]" else (values < high))


def check_range(quantity: Quantity, values: Array) -> None:
    low, high = quantity.ends
    if not (values.ndim or quantity.whole) and max(low, _SMALLEST) < float(values) < min(
        high, _LARGEST
    ):
        return
    inside = within_range(quantity, values)
    sane = (values == 0) | ((np.abs(values) >= _SMALLEST) & (np.abs(values) <= _LARGEST))
    whole = (values == np.floor(values)) if quantity.whole else np.True_
    for good, cause, fix in [
        (inside, "is out of range", f"give a value {describe_range(quantity)}{quantity.hint}"),
        (sane, "is far outside the sizes of any structure", "check the number and its unit"),
        (whole, "is not a whole number", "give a whole number"),
    ]:
        if not good.all():
            raise refuse(f"{shown(quantity, values[~good].flat[0])} {cause}", fix)


def describe_range(quantity: Quantity) -> str:
    low, high = (shown(quantity, end, 7) for end in quantity.ends)
    words = f"of {low} or more" if quantity.valid[0] == "[" else f"above {low}"
    if not high.startswith("inf"):
        words += f" and at most {high}" if quantity.valid[-1] == "]" else f" and below {high}"
    return f"{words}, or `{NONE}`" if quantity.takes_none else words


def shown(quantity: Quantity, value: Any, digits: int = 10) -> str:
    """A value as a message quotes it."""
    if quantity.spelling:
        return str(value)
    unit, factor = quantity.kind.shown()
    return f"{value / factor:.{digits}g} {unit}".strip()
