"""Reads finished results. Each file is compared with its checksum before it is decoded."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from studwise import disk
from studwise.arrays import Array
from studwise.errors import InputError, Place, Problem
from studwise.inputs.study.resolved import Region, Study
from studwise.storage.folder import Folder
from studwise.sweep.grid import Grid, stored_grid
from studwise.sweep.store import arrays
from studwise.sweep.store.folder import first_answer, places
from studwise.sweep.store.manifest import MISMATCH, MISSING, Faults, Manifest


class Damaged(InputError):
    """Stored results are not what was written."""

    faults: Faults


@dataclass
class Stored:
    folder: Folder
    manifest: Manifest
    fix: ClassVar[str] = (
        "run the study again, which computes just the damaged part; if it has been run since these "
        "results were opened, open them again"
    )

    @cached_property
    def study(self) -> Study:
        return Study.from_json(self.manifest["study"])

    @cached_property
    def _axes(self) -> list[str]:
        return list(self.study.stored_axes)

    @cached_property
    def grid(self) -> Grid:
        """The chunks of the stored points."""
        return stored_grid(self.study, Grid(self.study.shape, tuple(self.manifest["chunk"])))

    @cached_property
    def variables(self) -> dict[str, arrays.Variable]:
        return arrays.variables(self.study, self.manifest["chunk"], self.manifest["spans"])

    def regions(self) -> Iterator[Region]:
        return (self.grid.named_region(n, self.study.kept) for n in range(len(self.grid)))

    def damaged(self, faults: Faults) -> Damaged:
        place = Place(str(self.folder))
        problems = (Problem(f"{x} {fault}", self.fix, None, place) for x, fault in faults.items())
        error = Damaged(*problems)
        error.faults = faults
        return error

    def holds(self, name: str) -> bool:
        return name in self.manifest["files"]

    def read(self, name: str) -> bytes:
        def fault(data: bytes | None) -> str:
            return _fault(None if data is None else disk.checksum(data), expected)

        expected = self.manifest["files"][name]
        if fault(data := self.folder.read(name)):
            data = first_answer(self.folder.read, name, places(self.folder))
            if fault(data):
                raise self.damaged({name: fault(data)})
        return data or b""

    def faults(self, within: str = "", quick: bool = False) -> Faults:
        """Of one file or sub-folder, or of all. ``quick`` trusts a file of the right size."""
        folder, expected, current = self.folder, self.manifest["files"], places(self.folder)
        names = [name for name in expected if name.startswith(within)]
        if quick and folder.lists:
            sizes = folder.sizes(within) if current == [""] else {}
            names = [name for name in names if sizes.get(name) != disk.length_in(expected[name])]

        def fault(name: str) -> str:
            try:
                return _fault(first_answer(folder.checksum, name, current), expected[name])
            except folder.file_errors as error:
                return f"cannot be read: {error.strerror}"

        return {name: x for name, x in zip(names, folder.map(fault, names), strict=True) if x}

    def chunk(self, variable: arrays.Variable, position: tuple[int, ...]) -> Array:
        return variable.decode(self.read(variable.file(position)))

    def pick(self, name: str, indices: Mapping[str, Array]) -> Array:
        """The values of an array at these indices along its axes; all along any other."""
        variable = self.variables[name]
        sizes, sides = zip(variable.dims, variable.grid.shape, strict=True), variable.grid.chunk
        wanted = [indices[axis] if axis in indices else np.arange(size) for axis, size in sizes]
        picked = np.empty([x.size for x in wanted], variable.dtype.replace("string", "O"))
        chunks = [x // side for x, side in zip(wanted, sides, strict=True)]

        def copy_from(position: tuple[int, ...]) -> None:
            target = [np.flatnonzero(x == i) for x, i in zip(chunks, position, strict=True)]
            source = [x[i] % side for x, i, side in zip(wanted, target, sides, strict=True)]
            picked[np.ix_(*target)] = self.chunk(variable, position)[np.ix_(*source)]

        self.folder.map(copy_from, itertools.product(*(sorted(set(x.tolist())) for x in chunks)))
        return _typed(picked)

    def pick_aligned(self, name: str, indices: Mapping[str, Array]) -> Array:
        """Like ``pick``, with a length of 1 along the other stored axes of ``indices``."""
        picked = self.pick(name, indices)
        sizes = dict(zip(self.variables[name].dims, picked.shape, strict=True))
        axes = [axis for axis in self._axes if axis in indices or axis in sizes]
        return picked.reshape([sizes.get(axis, 1) for axis in axes])

    def region(self, region: Region) -> dict[str, Array]:
        """The results in one of the ``regions``, each with a length of 1 along other axes."""

        def read(variable: arrays.Variable) -> Array:
            parts = variable.parts(region)
            chunk = self.chunk(variable, variable.grid.position(parts))
            values = np.asarray(chunk[tuple(slice(part.stop - part.start) for part in parts)])
            return _typed(values).reshape(variable.aligned_shape(region))

        names = [*self.study.stored, "flags"]
        variables = [self.variables[name] for name in names]
        return dict(zip(names, self.folder.map(read, variables), strict=True))


def _typed(values: Array) -> Array:
    return values.astype(str) if values.dtype == object else values


def _fault(actual: str | None, expected: str) -> str:
    if actual is None:
        return MISSING
    if (length := disk.length_in(actual)) != disk.length_in(expected):
        return f"is damaged: it has {length:,} bytes, not {disk.length_in(expected):,}"
    return "" if actual == expected else MISMATCH
