"""One input of a Python caller, as a checked array in N, mm and MPa."""

from functools import lru_cache
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.catalogue.lookup import each
from studwise.engine.overrides import Overrides
from studwise.engine.records import Records
from studwise.engine.table import Quantity
from studwise.engine.values import check_range, read_value
from studwise.errors import quoted, refuse
from studwise.inputs.files.document import from_python
from studwise.model.column.slip_curve import Curves


def read_array(quantity: Quantity, given: Any) -> Array:
    """A Python caller's number, text or array of either."""
    if isinstance(quantity.spelling, Curves):
        return _read_curves(quantity, given)
    if isinstance(quantity.spelling, Records) and _is_records(given):
        return np.asarray(quantity.spelling.written([given] if isinstance(given, dict) else given))
    if isinstance(spelling := quantity.spelling, Overrides) and _is_records(given):
        texts = [
            spelling.written({key: read_array(spelling[key], x).item() for key, x in each.items()})
            for each in ([given] if isinstance(given, dict) else given)
        ]
        return np.asarray(texts[0] if isinstance(given, dict) else texts)
    if isinstance(given, str) or (isinstance(given, int | float) and not quantity.spelling):
        return np.asarray(_read_single(quantity, given))
    return _read_array(quantity, given)


def _read_curves(quantity: Quantity, given: Any) -> Array:
    """One curve, or an array of curves. A file is read anew each time, as it may have changed."""
    if isinstance(given, np.ndarray) and given.size and _is_text(given):
        return each(lambda text: _read_curves(quantity, text), given)
    if isinstance(given, list | tuple) and not all(map(_is_point, given)):
        return np.array([from_python(curve).read(quantity, None) for curve in given])
    return np.asarray(from_python(given).read(quantity, None))


def _is_point(given: Any) -> bool:
    return isinstance(given, dict) and "curve" not in given


@lru_cache(maxsize=1024, typed=True)
def _read_single(quantity: Quantity, given: str | float) -> Any:
    return _read_array(quantity, given).item()


def _read_array(quantity: Quantity, given: Any) -> Array:
    array = np.asarray(given)
    if array.dtype.kind in "iuf" and not quantity.spelling:
        check_range(quantity, array := array.astype(float, copy=False))
        return array
    if array.dtype.kind not in "OUT" or not ((array.size and quantity.spelling) or _is_text(given)):
        fix = f"give a {quantity.kind.noun}, or an array of them, all as numbers or all as text"
        raise refuse(f"{quoted(given)} cannot be read", fix)
    texts = np.array(array.tolist(), dtype=str)
    return each(lambda text: read_value(quantity, text), texts)


def _is_records(given: Any) -> bool:
    listed = given if isinstance(given, list | tuple) else [given]
    return all(isinstance(item, dict) for item in listed)


def _is_text(given: Any) -> bool:
    items = np.asarray(given, dtype=object)
    return bool(items.size) and all(isinstance(item, str) for item in items.flat)
