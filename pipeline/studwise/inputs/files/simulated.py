"""A simulation's result, named in a file as the source of ``k_sc`` or of ``slip_curve``."""

import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from studwise.errors import quoted, refuse
from studwise.inputs.files.document import Document, Node
from studwise.inputs.text.decoding import read_bytes
from studwise.model.column.slip_curve import CURVES

RESULT = "result.json"
_MAX_BYTES = 2**24


class Simulated(NamedTuple):
    stud_d: float
    note: str


def is_result(path: Path) -> bool:
    return path.name.lower().endswith(".json") or os.path.isdir(path)


def read_simulated(node: Node, document: Document) -> tuple[float, Simulated] | None:
    """The stiffness from a simulation. None if ``node`` does not name a JSON file or a folder."""
    if not isinstance(node.value, str) or not (name := node.text()):
        return None
    if not is_result(path := document.beside(name)):
        return None
    with _opened(path, name) as result:
        if result["status"] != "peak" and "curve" in result:
            cause = (
                f"the simulation {quoted(name)} did not reach a peak load, so it gives no stiffness"
            )
            raise refuse(cause, "run the simulation until it reaches its peak")
        if not 0 < (k_sc := float(result["k_sc"])) < math.inf:
            raise KeyError
        note = f"k_sc is from {_source(result, name)}; no test confirms that stiffness"
        return k_sc, Simulated(float(result["inputs"]["stud_d"]), note)


def read_simulated_curve(path: Path, name: str) -> tuple[str, Simulated]:
    """The curve holds as far as it goes, so the simulation need not have reached its peak."""
    with _opened(path, name) as result:
        points = [{key: point[key] for key in CURVES.fields} for point in result["curve"]]
        note = f"slip_curve is from {_source(result, name)}; its loads have no partial factor"
        return CURVES.written(points), Simulated(float(result["inputs"]["stud_d"]), note)


@contextmanager
def _opened(path: Path, name: str) -> Iterator[Any]:
    """The result. A key that the block does not find means that this is another file."""
    data = read_bytes(path / RESULT if os.path.isdir(path) else path, _MAX_BYTES)
    try:
        result = json.loads(data)
        if isinstance(result, list):
            fix = f"name the {RESULT} in the folder of one of them"
            raise refuse(f"{quoted(name)} holds several specimens", fix)
        yield result
    except (json.JSONDecodeError, UnicodeError, RecursionError, KeyError, TypeError):
        fix = "name a file or folder that `studwise simulate -o` wrote"
        raise refuse(f"{quoted(name)} is not the result of a simulation", fix) from None


def _source(result: Any, name: str) -> str:
    inputs = result["inputs"]
    slab = "a solid slab" if inputs["ribs"] == "none" else "a slab on sheeting"
    studs = f"{inputs['stud_d']:g}x{inputs['stud_h']:g} mm studs"
    return f"the simulation {quoted(name)} of {studs} in {slab} of {inputs['fck']:g} MPa"
