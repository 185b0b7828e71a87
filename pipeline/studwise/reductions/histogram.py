"""Histograms. A bin includes its lower edge, and the last bin its upper edge too, as in NumPy.

Two companion outputs count the values below and above all bins.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.engine.values import shown
from studwise.reductions.method import Block, Dimension, Method, Part, Reduction
from studwise.reductions.moments import count_quantity, join_counts

_CELLS = 2**14
# So many values stay in the processor's cache between the steps of ``_bin_numbers``.
_BATCH = 2**15


def _describe(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    return count_quantity(name, f"points in each bin of {reduction.of}")


def _dimension(name: str, reduction: Reduction, reduced: Quantity) -> Dimension:
    edges, axis = np.array(reduction.edges), f"{name}_bin"
    # Rounded like the labels, so that `sel` finds the centre 0.15 between 0.1 and 0.2.
    centres = np.char.mod("%.15g", (edges[:-1] + edges[1:]) / 2).astype(float)
    coordinates = {axis: centres, f"{axis}_from": edges[:-1], f"{axis}_to": edges[1:]}
    meanings = [
        f"{reduced.meaning}; centre of the bin",
        f"lower edge of the bin of {reduction.of}",
        f"upper edge of the bin of {reduction.of}",
    ]
    quantities = [
        Quantity(coordinate, reduced.symbol, reduced.kind, meaning, valid="(-inf, inf)")
        for coordinate, meaning in zip(coordinates, meanings, strict=True)
    ]

    def labels(factor: float, unit: str) -> list[str]:
        return [f"{a:.15g} to {b:.15g} {unit}".strip() for a, b in pairwise(edges / factor)]

    return Dimension(axis, coordinates, quantities, labels)


def _bin_numbers(values: Array, edges: Array) -> Array:
    """0 below the bins, then 1 for the first bin; ``edges.size`` above the bins or if missing.

    A binary search for each value is slow. So the range is cut into equal cells, and just the
    values in a cell that holds an edge are searched for.
    """
    scale = _CELLS / (edges[-1] - edges[0])

    def cells(x: Array) -> Array:
        position = x - (edges[0] - 1.5 / scale)
        position *= scale
        np.fmin(position, _CELLS + 3, out=position)
        return np.asarray(np.maximum(position, 0, out=position).astype(np.intp))

    edges = np.append(edges[:-1], np.nextafter(edges[-1], np.inf))
    by_cell = cells(edges).searchsorted(np.arange(_CELLS + 4)).astype(np.int16)
    by_cell[cells(edges)] = -1
    numbers = np.empty(values.size, np.int16)
    for start in range(0, values.size, _BATCH):
        batch = slice(start, start + _BATCH)
        by_cell.take(cells(values[batch]), out=numbers[batch], mode="clip")
    near_edge = np.flatnonzero(numbers < 0)
    numbers[near_edge] = edges.searchsorted(values[near_edge], "right")
    return numbers


def _part(reduction: Reduction, block: Block) -> Part:
    rows, repeats = block.rows(block.values[reduction.of])
    stored, slots = rows.shape[:-1], len(reduction.edges) + 1
    numbers = _bin_numbers(rows.ravel(), np.array(reduction.edges)).reshape(-1, rows.shape[-1])
    numbers = numbers + slots * np.arange(len(numbers))[:, None]
    counts = np.bincount(numbers.ravel(), minlength=slots * len(numbers))
    return {"count": counts.reshape(*stored, slots)[..., 1:-1] * float(repeats)}


def _companions(name: str, reduction: Reduction) -> dict[str, Reduction]:
    return {f"{name}_{side}": replace(reduction, how=side) for side in ("below", "above")}


def _outside(side: str, compare: np.ufunc, edge: int) -> Method:
    def describe(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
        limit = shown(reduced, reduction.edges[edge])
        return count_quantity(name, f"points with {reduction.of} {side} {limit}, outside the bins")

    def part(reduction: Reduction, block: Block) -> Part:
        return {"count": block.count(compare(block.values[reduction.of], reduction.edges[edge]))}

    return Method("", describe, part, join_counts)


BELOW, ABOVE = _outside("below", np.less, 0), _outside("above", np.greater, -1)
HISTOGRAM = Method(
    "{histogram: kappa, bins: {from: 0, to: 1, step: 0.02}}",
    _describe,
    _part,
    join_counts,
    keys=("bins",),
    dimension=_dimension,
    companions=_companions,
)
