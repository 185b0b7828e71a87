"""What the readers of a study's charts and tables share."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Table
from studwise.engine.values import shown
from studwise.errors import quoted, refuse, suggest
from studwise.inputs.files.document import Node
from studwise.notation import Mark

FILE_NAME = re.compile(r"\w[\w.-]{0,99}")


@dataclass(frozen=True)
class ViewReader:
    table: Table
    axes: Mapping[str, Array]
    outputs: Mapping[str, Collection[str]]
    """The axes on which each output depends."""
    mark: Mark

    def _length(self, axis: str, select: Mapping[str, list[Any]]) -> int:
        return len(select.get(axis, self.axes[axis]))

    def _unplaced(
        self, outputs: Collection[str], placed: Collection[str], select: Mapping[str, list[Any]]
    ) -> list[str]:
        """The axes along which the ``outputs`` vary, and that have no role yet."""
        varying = {axis for name in outputs for axis in self.outputs[name]} - set(placed)
        return [axis for axis in self.axes if axis in varying and self._length(axis, select) > 1]

    def _check_count(
        self, axes: list[str], select: Mapping[str, list[Any]], limit: int, noun: str
    ) -> None:
        if (count := math.prod(self._length(axis, select) for axis in axes)) > limit:
            example = f"{{{axes[0]}: {shown(self.table[axes[0]], self.axes[axes[0]][0])}}}"
            cause = f"{', '.join(axes)} would give {count} {noun}; the limit is {limit}"
            raise refuse(cause, f"pick values, like `select: {example}`")

    def _selection(self, node: Node) -> dict[str, list[Any]]:
        selection = {}
        for name, entry in node.mapping().items():
            axis = self.axes[self._one_of(Node(name, entry.place), self.axes, "axes")]
            values = list(dict.fromkeys(self._value(name, item) for item in entry.items()))
            if not values:
                raise entry.error(f"nothing is selected from `{name}`", "give one of its values")
            selection[name] = [self._point(name, axis, value) for value in values]
        return selection

    def _point(self, name: str, axis: Array, value: Any) -> Any:
        """The point of an axis that equals ``value``, apart from the last digits of a log axis."""
        if isinstance(value, str):
            nearest, on_axis = axis[0], value in axis
        else:
            nearest = axis[np.argmin(np.abs(axis - value))]
            on_axis = math.isclose(nearest, value, rel_tol=1e-9)
        if not on_axis:
            quantity = self.table[name]
            cause = f"{shown(quantity, value)} is not on the axis `{name}`"
            raise refuse(cause, f"select one of its values, such as {shown(quantity, nearest)}")
        return value if isinstance(value, str) else float(nearest)

    def _value(self, name: str, node: Node) -> str | float:
        return node.read(self.table[name], self.mark)

    @staticmethod
    def _one_of(node: Node, known: Collection[str], noun: str) -> str:
        if node.text() not in known:
            cause = f"{quoted(node.text())} is not among the study's {noun}"
            raise node.error(cause, suggest(node.text(), known))
        return node.text()


def file_name(node: Node | None) -> str:
    if node and not FILE_NAME.fullmatch(node.text()):
        raise refuse(f"{quoted(node.text())} cannot be a file name", "use letters, digits, _ and -")
    return node.text() if node else ""


def free_name(written: str, default: str, taken: Collection[str], noun: str) -> str:
    """A file name that is not ``taken``, which is in lower case."""
    if written.lower() in taken:
        raise refuse(f"two {noun} are named {quoted(written)}", "rename one")
    name = written or default
    while name.lower() in taken:
        name += f"_{len(taken) + 1}"
    return name


def listed(node: Node | None) -> list[Node]:
    """The entries of a list. A single entry, even a mapping, counts as a list of one."""
    if node is None:
        return []
    return [node] if isinstance(node.value, dict) else node.items()
