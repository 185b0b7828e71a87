"""What a reduction asks for, and what a method of reduction must provide."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity

Part = Mapping[str, Array]
"""What one chunk contributes to a reduction: arrays by name, of any shape."""


@dataclass(frozen=True)
class Reduction:
    how: str
    of: str
    at_least: float | str | None = None
    at_most: float | str | None = None
    """A number, or the name of a quantity."""
    at: float | None = None
    """The probability of a quantile."""
    edges: list[float] = field(default_factory=list)
    """The edges of a histogram's bins."""
    factors: list[str] = field(default_factory=list)
    """Those of a sensitivity index: the reduced axes, or the inputs that a sampled axis varies."""
    estimate: str | None = None
    """For an index from samples: its ``value``, or the ``low`` or ``high`` end of its interval."""

    @property
    def needs(self) -> list[str]:
        return [name for name in (self.of, self.at_least, self.at_most) if isinstance(name, str)]

    def as_json(self) -> dict[str, Any]:
        """Without the empty fields that older studies lack, so that their hash stays."""
        always = ("how", "of", "at_least", "at_most")
        return {key: x for key, x in asdict(self).items() if key in always or x not in (None, [])}


@dataclass(frozen=True)
class Dimension:
    """A dimension that a reduced output has, and the grid has not."""

    name: str
    coordinates: dict[str, Array]
    """The first has the dimension's name."""
    quantities: list[Quantity]
    """One row for each coordinate."""
    labels: Callable[[float, str], list[str]]
    """The text for each entry in a table's header, from the size and the name of a unit."""

    @property
    def values(self) -> Array:
        return self.coordinates[self.name]


@dataclass(frozen=True)
class Block:
    """The points of one chunk. Arrays have every axis of the grid, some with a length of 1."""

    values: Mapping[str, Array]
    """The quantities that the reduction needs. For an ``estimate``, a further axis comes first."""
    selected: Array | None
    """True where a point counts; None if the study has no ``where``."""
    over: Mapping[int, slice]
    """By the position of each reduced axis: the part of it that the chunk holds."""
    shape: tuple[int, ...]
    """Of the whole grid."""

    @property
    def is_whole(self) -> bool:
        """Whether the chunk holds the whole of each reduced axis.

        If it does not, it has a length of 1 along every other axis.
        """
        return all(part.stop - part.start == self.shape[i] for i, part in self.over.items())

    def masked(self, terms: Array) -> Array:
        """As floats that are missing where a point does not count."""
        terms = terms.astype(float, copy=False)
        return terms if self.selected is None else np.where(self.selected, terms, np.nan)

    def repeats(self, terms: Array) -> int:
        """How many points of the reduced axes share each value."""
        return math.prod((x.stop - x.start) // terms.shape[i] for i, x in self.over.items())

    def rows(self, terms: Array) -> tuple[Array, int]:
        """The ``masked`` terms with the reduced axes as one last axis, and their ``repeats``.

        Along contiguous rows, the sum for a stored point does not depend on the rest of its chunk.
        """
        terms, axes = self.masked(terms), tuple(self.over)
        rows = np.ascontiguousarray(np.moveaxis(terms, axes, range(-len(axes), 0)))
        return rows.reshape(*rows.shape[: -len(axes)], -1), self.repeats(terms)

    def count(self, condition: Array) -> Array:
        """The number of points that count and meet the condition, for each stored point."""
        if self.selected is not None:
            condition = condition & self.selected
        axes, repeats = tuple(self.over), float(self.repeats(condition))
        shape = [size for i, size in enumerate(condition.shape) if i not in self.over]
        # Without axes, NumPy counts many times as fast.
        counts = np.count_nonzero(condition, axes if math.prod(shape) > 1 else None)
        return np.reshape(counts * repeats, shape)


@dataclass(frozen=True)
class Method:
    """In its functions, ``str`` is the output's name and ``Quantity`` is the reduced one."""

    example: str
    """How it is written in a study; empty if it comes only as a companion."""
    describe: Callable[[str, Reduction, Quantity], Quantity]
    part: Callable[[Reduction, Block], Part]
    join: Callable[[Reduction, Sequence[Part]], Array]
    """Gives an array over the stored axes, and then along the method's ``dimension``.

    The parts are in the order of the chunks. Each is read from a file when it is indexed, so
    memory stays flat if few are held at a time.
    """
    keys: tuple[str, ...] = ()
    """Its further keys in a study. At least one of them must be given."""
    depends_on_chunks: bool = False
    """Whether its last digits depend on how the reduced axes are cut."""
    dimension: Callable[[str, Reduction, Quantity], Dimension] | None = None
    companions: Callable[[str, Reduction], dict[str, Reduction]] = lambda name, reduction: {}
    """Further outputs that are always stored with it."""
    attributes: Mapping[str, float | str] = field(default_factory=dict)


def total(parts: Sequence[Part], *names: str) -> list[Array]:
    """The sum of each of these arrays, in the order of the parts."""
    remaining = iter(parts)
    first = next(remaining)
    sums = [first[name] for name in names]
    for part in remaining:
        sums = [so_far + part[name] for so_far, name in zip(sums, names, strict=True)]
    return sums
