"""Reads finished results. Each file is compared with its checksum before it is decoded."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from studwise import disk
from studwise.arrays import Array
from studwise.errors import InputError, Place, Problem
from studwise.inputs.study.resolved import Region, Study
from studwise.sweep.grid import Grid, stored_grid
from studwise.sweep.store import arrays
from studwise.sweep.store.folder import current_path
from studwise.sweep.store.manifest import MISMATCH, MISSING, Faults, Manifest


class Damaged(InputError):
    """Stored results are not what was written."""

    faults: Faults


@dataclass
class Stored:
    folder: Path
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
        data = disk.read(path := current_path(self.folder, name))
        actual = disk.checksum(data) if data or path.is_file() else None
        if fault := _fault(actual, self.manifest["files"][name]):
            raise self.damaged({name: fault})
        return data

    def faults(self, within: str = "", quick: bool = False) -> Faults:
        """Of the files whose names start with ``within``. ``quick`` looks at their sizes alone."""
        faults = {}
        for name, expected in self.manifest["files"].items():
            if name.startswith(within):
                path = current_path(self.folder, name)
                if quick and path.is_file() and path.stat().st_size == _length(expected):
                    continue
                try:
                    faults[name] = _fault(disk.checksum_of(path), expected)
                except OSError as error:
                    faults[name] = f"cannot be read: {error.strerror}"
        return {name: fault for name, fault in faults.items() if fault}

    def chunk(self, variable: arrays.Variable, position: tuple[int, ...]) -> Array:
        return variable.decode(self.read(variable.file(position)))

    def pick(self, name: str, indices: Mapping[str, Array]) -> Array:
        """The values of an array at these indices along its axes; all along any other."""
        variable = self.variables[name]
        sizes, sides = zip(variable.dims, variable.grid.shape, strict=True), variable.grid.chunk
        wanted = [indices[axis] if axis in indices else np.arange(size) for axis, size in sizes]
        picked = np.empty([x.size for x in wanted], variable.dtype.replace("string", "O"))
        chunks = [x // side for x, side in zip(wanted, sides, strict=True)]
        for position in itertools.product(*(sorted(set(x.tolist())) for x in chunks)):
            target = [np.flatnonzero(x == i) for x, i in zip(chunks, position, strict=True)]
            source = [x[i] % side for x, i, side in zip(wanted, target, sides, strict=True)]
            picked[np.ix_(*target)] = self.chunk(variable, position)[np.ix_(*source)]
        return _typed(picked)

    def pick_aligned(self, name: str, indices: Mapping[str, Array]) -> Array:
        """Like ``pick``, with a length of 1 along the other stored axes of ``indices``."""
        picked = self.pick(name, indices)
        sizes = dict(zip(self.variables[name].dims, picked.shape, strict=True))
        axes = [axis for axis in self._axes if axis in indices or axis in sizes]
        return picked.reshape([sizes.get(axis, 1) for axis in axes])

    def region(self, region: Region) -> dict[str, Array]:
        """The results in one of the ``regions``, each with a length of 1 along other axes."""
        results = {}
        for name in [*self.study.stored, "flags"]:
            variable = self.variables[name]
            parts = variable.parts(region)
            chunk = self.chunk(variable, variable.grid.position(parts))
            values = np.asarray(chunk[tuple(slice(part.stop - part.start) for part in parts)])
            results[name] = _typed(values).reshape(variable.aligned_shape(region))
        return results


def _typed(values: Array) -> Array:
    return values.astype(str) if values.dtype == object else values


def _length(checksum: str) -> int:
    return int(checksum.partition(" ")[0])


def _fault(actual: str | None, expected: str) -> str:
    if actual is None:
        return MISSING
    if _length(actual) != _length(expected):
        return f"is damaged: it has {_length(actual):,} bytes, not {_length(expected):,}"
    return "" if actual == expected else MISMATCH
