"""Cuts a grid into chunks."""

import math
from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studwise.arrays import Array
from studwise.inputs.study.resolved import Region, Study

CHUNK_POINTS = 2**20


@dataclass(frozen=True)
class Grid:
    shape: tuple[int, ...]
    chunk: tuple[int, ...]

    @classmethod
    def cut(cls, shape: tuple[int, ...], weight: int = 1, reduced: Collection[int] = ()) -> "Grid":
        """Chunks as near to cubes as the grid allows.

        A quantity that depends on few axes is then small in every chunk, and a slice along any
        axes touches few chunks. The ``reduced`` axes stay whole for as long as they can.
        """
        chunk = list(shape)
        while math.prod(chunk) > max(CHUNK_POINTS // weight, 1):
            cuts = {i: _shorter(side, shape[i]) for i, side in enumerate(chunk) if side > 1}
            cuts = {i: side for i, side in cuts.items() if i not in reduced} or cuts
            # NumPy is fastest along a long last axis, so that one is cut late.
            axis = max(cuts, key=lambda i: cuts[i] / (16 if i == len(chunk) - 1 else 1))
            chunk[axis] = cuts[axis]
        return cls(shape, tuple(chunk))

    @cached_property
    def pieces(self) -> tuple[int, ...]:
        return tuple(-(-size // side) for size, side in zip(self.shape, self.chunk, strict=True))

    def __len__(self) -> int:
        return math.prod(self.pieces)

    def region(self, number: int) -> tuple[slice, ...]:
        position = np.unravel_index(number, self.pieces) if self.shape else ()
        return tuple(
            slice(int(index) * side, min((int(index) + 1) * side, size))
            for index, side, size in zip(position, self.chunk, self.shape, strict=True)
        )

    def named_region(self, number: int, axes: Iterable[str]) -> Region:
        return dict(zip(axes, self.region(number), strict=True))

    def position(self, region: Sequence[slice]) -> tuple[int, ...]:
        return tuple(part.start // side for part, side in zip(region, self.chunk, strict=True))


def cut(study: Study) -> Grid:
    """Chunks that are smaller where a point takes more work or memory."""
    steps, table = study.plan().steps(), study.table.quantities
    sizes = [math.prod(study.axes[a].size for a in study.spanned(step.inputs)) for step in steps]
    large_arrays = sum(8 * size > math.prod(study.shape) for size in sizes)
    costs = [table[step.name].cost for step in steps if step.name in table]
    reduced = [list(study.axes).index(axis) for axis in study.over]
    # A histogram can have more bins than the reduced axes have points.
    entries = sum(dimension.values.size for dimension in study.dimensions.values())
    growth = -(-entries // math.prod(study.shape[axis] for axis in reduced))
    return Grid.cut(study.shape, max(large_arrays // 16, *costs, growth, 1), reduced)


def stored_grid(study: Study, grid: Grid) -> Grid:
    """The grid without the reduced axes."""
    kept = [index for index, axis in enumerate(study.axes) if axis not in study.over]
    return Grid(*(tuple(sizes[index] for index in kept) for sizes in (grid.shape, grid.chunk)))


def indices_in(region: Region) -> dict[str, Array]:
    return {axis: np.arange(part.start, part.stop) for axis, part in region.items()}


def shape_of(region: Region, axes: Container[str] | None = None) -> tuple[int, ...]:
    """With ``axes``, the length along every other axis is 1."""
    return tuple(p.stop - p.start if axes is None or a in axes else 1 for a, p in region.items())


def _shorter(side: int, size: int) -> int:
    """The next side that divides the axis or nearly so: a short last chunk is copied and padded."""
    shorter = np.arange(-(-side // 3), side)
    if (exact := shorter[size % shorter == 0]).size:
        return int(exact[-1])
    side = side * 9 // 10
    while -(-size // side) * side > 1.05 * size:
        side -= 1
    return side
