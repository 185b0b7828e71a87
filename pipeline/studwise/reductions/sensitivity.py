"""Sobol indices as methods of reduction: exact over grid axes, and estimated over samples."""

from collections.abc import Sequence

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.reductions import grid_indices, sampled_indices
from studwise.reductions.method import Block, Dimension, Method, Part, Reduction
from studwise.units import NAME, NUMBER

_INTERVAL = f"{100 * sampled_indices.CONFIDENCE:g} % confidence interval"
_ESTIMATES = {
    None: "",
    "value": "estimated ",
    "low": f"lower end of the {_INTERVAL} of the ",
    "high": f"upper end of the {_INTERVAL} of the ",
}


def _dimension(name: str, reduction: Reduction, reduced: Quantity) -> Dimension:
    factor = Quantity("factor", "", NAME, "factor", spelling=str)
    coordinates = {"factor": np.array(reduction.factors, str)}
    return Dimension("factor", coordinates, [factor], lambda size, unit: reduction.factors)


def _grid_part(reduction: Reduction, block: Block, total: bool) -> Part:
    factors = len(block.over)
    arrays = [block.values[reduction.of], *([] if block.selected is None else [block.selected])]
    values, *counts = (
        np.moveaxis(x, tuple(block.over), range(-factors, 0)) for x in np.broadcast_arrays(*arrays)
    )
    box = {"box": np.array([(part.start, part.stop) for part in block.over.values()])}
    if not total:
        return box | grid_indices.first_order_sums(values, factors, *counts)
    cut = [
        length == part.stop - part.start and length < block.shape[axis]
        for length, (axis, part) in zip(values.shape[-factors:], block.over.items(), strict=True)
    ]
    return box | grid_indices.total_sums(values, factors, cut, *counts)


def _sampled_part(reduction: Reduction, block: Block) -> Part:
    """The outputs themselves. They are as many as the samples, which the study holds anyway."""
    ((axis, part),) = block.over.items()
    outputs = np.moveaxis(block.masked(block.values[reduction.of]), [0, axis + 1], [-2, -1])
    shape = (*outputs.shape[:-1], part.stop - part.start)
    return {"outputs": np.ascontiguousarray(np.broadcast_to(outputs, shape))}


def _method(key: str, total: bool) -> Method:
    kind, symbol = ("total", "S_T") if total else ("first-order", "S_1")

    def describe(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
        meaning = f"{_ESTIMATES[reduction.estimate]}{kind} Sobol index of {reduction.of}"
        valid = "(-inf, inf)" if reduction.estimate else "[0, 1]"
        return Quantity(name, symbol, NUMBER, meaning, valid=valid)

    def part(reduction: Reduction, block: Block) -> Part:
        if reduction.estimate:
            return _sampled_part(reduction, block)
        return _grid_part(reduction, block, total)

    def join(reduction: Reduction, parts: Sequence[Part]) -> Array:
        if reduction.estimate:
            outputs = np.concatenate([part["outputs"] for part in parts], -1)
            return np.asarray(getattr(sampled_indices.estimate(outputs, total), reduction.estimate))
        boxes = [grid_indices.Box([range(*x) for x in part["box"]], part) for part in parts]
        return grid_indices.total(boxes) if total else grid_indices.first_order(boxes)

    return Method(
        f"{{{key}: kappa}}",
        describe,
        part,
        join,
        depends_on_chunks=True,
        dimension=_dimension,
        attributes={
            "comment": "missing if the output is constant, or is missing at a point that counts"
        },
    )


INDICES = {
    key: _method(key, total) for key, total in [("sensitivity", False), ("total_sensitivity", True)]
}
