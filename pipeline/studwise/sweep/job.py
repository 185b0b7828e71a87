"""The work for one chunk: evaluate it, write it, and count its flags."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Plan
from studwise.inputs.study.resolved import Region, Study
from studwise.storage.folder import Checksums, Data, Folder
from studwise.sweep.extension import ExtendedPoints, Extension
from studwise.sweep.grid import Grid, indices_in, stored_grid
from studwise.sweep.points import Points, joined
from studwise.sweep.store import arrays, parquet, partials
from studwise.sweep.store.folder import PARTIALS
from studwise.sweep.store.progress import Record
from studwise.workers.output import Computed


@dataclass
class Job:
    """No two chunks share a file, so workers need no lock."""

    study: Study
    grid: Grid
    folder: Folder
    extension: Extension | None = None
    syncs_files: bool = False
    """Whether it flushes its files to the disk, as it must on another machine."""

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process makes its own plan."""
        return Job, (self.study, self.grid, self.folder, self.extension, self.syncs_files)

    @cached_property
    def _plan(self) -> Plan:
        return self.study.plan()

    @cached_property
    def variables(self) -> dict[str, arrays.Variable]:
        return arrays.variables(self.study, self.grid.chunk, arrays.spans(self.study))

    @cached_property
    def _stored_grid(self) -> Grid:
        return stored_grid(self.study, self.grid)

    @property
    def is_split(self) -> bool:
        """Whether a reduction spans several chunks. Each chunk then holds one stored point."""
        return len(self._stored_grid) < len(self.grid)

    def _kept(self, number: int) -> Region:
        """A chunk's region without the reduced axes."""
        region = self.grid.named_region(number, self.study.axes)
        return {axis: region[axis] for axis in self.study.kept}

    def make_folders(self) -> None:
        self.folder.make_folders(f"{arrays.ZARR}/{name}" for name in self.variables)
        if "parquet" in self.study.formats:
            parquet.begin(self.folder)
        if self.is_split:
            self.folder.make_folders([PARTIALS])

    def run(self, number: int) -> Record:
        return self.write(self.compute(number, sees_output=True))

    def write(self, computed: Computed) -> Record:
        return {**computed.result, "files": self._write(computed.files)}

    def compute(self, number: int, sees_output: bool) -> Computed:
        study, planned = self.study, self._plan
        indices = indices_in(self.grid.named_region(number, study.axes))
        if self.extension:
            points: Points = ExtendedPoints(self.extension, planned, indices, sees_output)
        else:
            points = Points(study, planned, indices)
        parts = {n: part for n in study.reductions if self.is_split and (part := points.part(n))}
        results = {name: points.stored(name) for name in study.stored if name not in parts}
        results["flags"] = points.flags()
        record: Record = {"flags": {f.name: n for f in planned.flags if (n := points.count(f))}}
        if self.is_split:
            encoded = partials.encode(parts | {partials.FINAL: results})
            return Computed(record, {partials.file_name(number): encoded})
        return Computed(record, self._encode(number, self._kept(number), results))

    def join(self, records: Mapping[int, Record]) -> Checksums:
        """Write the reductions that span several chunks, from the files of those chunks."""
        points: dict[tuple[int, ...], list[int]] = {}
        for number in sorted(records) if self.is_split else ():
            start = tuple(part.start for part in self._kept(number).values())
            points.setdefault(start, []).append(number)
        files: Checksums = {}
        for start, numbers in points.items():
            written = {name: x for n in numbers for name, x in records[n]["files"].items()}
            chunks = partials.read(self.folder, written)
            results, flags = dict[str, Array](), np.zeros((), np.uint64)
            for final in (partials.StoredPart(file, partials.FINAL) for file in chunks):
                results.update(final)
                flags = flags | final["flags"]
            results["flags"] = np.asarray(flags)
            for name in self.study.reductions.keys() - results.keys():
                parts = [partials.StoredPart(file, name) for file in chunks]
                results[name] = joined(self.study.reductions[name], parts)
            part = int(np.ravel_multi_index(start, self._stored_grid.shape)) if start else 0
            files |= self._write(self._encode(part, self._kept(numbers[0]), results))
        return files

    def chunks_writing(self, names: Collection[str]) -> list[int]:
        """The chunks that write these files of the store."""
        numbers = range(len(self.grid) if names else 0)
        return [n for n in numbers if any(name in names for name in self._files(self._kept(n)))]

    def _files(self, region: Region) -> dict[str, arrays.Variable]:
        """The files of a chunk. Where chunks hold the same values, the first one writes them."""
        return {
            variable.file(variable.grid.position(variable.parts(region))): variable
            for variable in map(self.variables.__getitem__, [*self.study.stored, "flags"])
            if not any(part.start for axis, part in region.items() if axis not in variable.dims)
        }

    def _encode(self, part: int, region: Region, results: dict[str, Array]) -> dict[str, Data]:
        files: dict[str, Data] = {}
        for name, variable in self._files(region).items():
            values = np.broadcast_to(results[variable.name], variable.aligned_shape(region))
            shape = [along.stop - along.start for along in variable.parts(region)]
            files[name] = variable.encode(values.reshape(shape))
        if "parquet" in self.study.formats:
            files[parquet.part_name(part)] = parquet.encode(self.study, region, results)
        return files

    def _write(self, files: Mapping[str, Data]) -> Checksums:
        checksums = parquet.put(self.folder, files)
        if self.syncs_files:
            self.folder.sync(parquet.draft_name(self.folder, name) for name in files)
        return checksums
