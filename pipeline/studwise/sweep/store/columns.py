"""The columns of a table. Each stored point is one row."""

from collections.abc import Mapping
from typing import NamedTuple

from studwise.arrays import Array
from studwise.inputs.study.resolved import Region, Study
from studwise.units import System


class Column(NamedTuple):
    quantity: str
    values: Array


def count(study: Study) -> int:
    coordinates = sum(len(study.along(axis)) for axis in study.kept)
    further = sum(dimension.values.size - 1 for dimension in study.dimensions.values())
    return coordinates + len(study.stored) + further + 1


def columns(
    study: Study, region: Region, results: Mapping[str, Array], units: System | None = None
) -> dict[str, Column]:
    """An output with a dimension of its own has a column for each entry, like ``shape(0 to 0.1)``.

    More rows would repeat the other outputs, and multiply with each such dimension. The headers
    give the entries in ``units``, or else as they are stored.
    """
    named = {name: Column(name, values) for name, values in study.coordinates(region).items()}
    dimensions = study.dimensions
    for name in [*study.stored, "flags"]:
        if dimension := dimensions.get(name):
            kind = dimension.quantities[0].kind
            unit, factor = kind.shown(units) if units else (kind.stored, 1.0)
            for index, label in enumerate(dimension.labels(factor, "" if unit == "1" else unit)):
                named[f"{name}({label})"] = Column(name, results[name][..., index])
        else:
            named[name] = Column(name, results[name])
    return named
