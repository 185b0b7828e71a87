"""Reads results of format 1. It has no checksums, so its files are compared with each other."""

import json
from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.sweep.store import arrays, manifest
from studwise.sweep.store.arrays import GROUP, ZARR
from studwise.sweep.store.folder import FILES, data_names
from studwise.sweep.store.manifest import MISSING, Faults
from studwise.sweep.store.stored import Damaged, Stored

LIMITS = (
    "Format 1 has no checksums. Each chunk was unpacked, the axes and the flags were compared "
    "with the manifest, and the values with table.parquet if there is one. Without that table, a "
    "changed value can go unnoticed; so can a change in any other file. Running the study again "
    "adds checksums."
)


class StoredInFormat1(Stored):
    fix = "restore it from a copy, or run the study again"

    def _bytes(self, name: str) -> bytes:
        if (data := self.folder.read(name)) is None:
            raise self.damaged({name: MISSING})
        return data

    def _json(self, name: str) -> Any:
        data = self._bytes(name)
        try:
            return json.loads(data)
        except ValueError:
            raise self.damaged({name: "is damaged: it is not JSON"}) from None

    @cached_property
    def variables(self) -> dict[str, arrays.Variable]:
        """Each array is described twice, and its shape follows from the manifest."""
        group, chunk = self._json(GROUP), self.manifest["chunk"]
        try:
            described = group["consolidated_metadata"]["metadata"]
            spans = {name: described[name].get("dimension_names", []) for name in self.study.stored}
            variables = arrays.variables(self.study, chunk, spans, case_safe=False)
            is_group = (group["zarr_format"], group["node_type"]) == (3, "group")
            if not is_group or described.keys() != variables.keys():
                raise KeyError
        except (KeyError, TypeError, AttributeError):
            raise self.damaged({GROUP: "does not describe the study of the manifest"}) from None
        for name, variable in variables.items():
            metadata = self._json(file := f"{ZARR}/{name}/zarr.json")
            if metadata != described[name] or tuple(metadata["shape"]) != variable.grid.shape:
                raise self.damaged({file: f"and {GROUP} disagree"})
        return variables

    @cached_property
    def _chunks(self) -> dict[str, tuple[arrays.Variable, tuple[int, ...]]]:
        return {x.file(p): (x, p) for x in self.variables.values() for p in x.positions()}

    def holds(self, name: str) -> bool:
        return name == GROUP or (name in self._chunks and not self._left_out(name))

    def _left_out(self, name: str) -> bool:
        """A chunk without flags was never written."""
        if not name.startswith(f"{ZARR}/flags/") or self.folder.has_file(name):
            return False
        self._check_unchanged()
        if self._lost_flags:
            raise self.damaged(self._lost_flags)
        return True

    def _check_unchanged(self) -> None:
        now = manifest.read(self.folder) or {}
        if any(now.get(key) != self.manifest[key] for key in ("hash", "format_version")):
            faults = {"manifest.json": "has changed since these results were opened"}
            raise Stored(self.folder, self.manifest).damaged(faults)

    def read(self, name: str) -> bytes:
        data = self._bytes(name)
        self._check_unchanged()
        if name in self._chunks:
            self._decoded(name, data)
        return data

    def chunk(self, variable: arrays.Variable, position: tuple[int, ...]) -> Array:
        if self._left_out(name := variable.file(position)):
            return np.zeros(variable.grid.chunk, np.uint64)
        return self._decoded(name, self._bytes(name))

    def _decoded(self, name: str, data: bytes) -> Array:
        variable = self._chunks[name][0]
        try:
            values = variable.decode(data)
        except ValueError as error:
            raise self.damaged({name: f"is damaged: {error}"}) from None
        along = self.study.along(variable.dims[0]) if variable.dims else {}
        if variable.name in along and values.tolist() != along[variable.name].tolist():
            raise self.damaged({name: "does not hold the axis of the manifest"})
        return values

    @cached_property
    def _lost_flags(self) -> Faults:
        """Where axes are reduced, a flag's count shows just whether the flag occurs."""
        flags, counted = self.variables["flags"], Counter[str]()
        raised = {name: flag for name, flag in self.manifest["flags"].items() if flag["points"]}
        present = self.folder.existing(files := list(map(flags.file, flags.positions())))
        absent = [file for file in files if file not in present]
        for file in present:
            bits = self._decoded(file, self._bytes(file))
            for name, flag in raised.items():
                counted[name] += int(np.count_nonzero(bits & np.uint64(flag["mask"])))
        for name, flag in raised.items():
            if not (counted[name] if self.study.over else counted[name] == flag["points"]):
                fault = f"is damaged: it has {counted[name]:,} points with {name}"
                fault += f", and the manifest {flag['points']:,}"
                return {absent[0]: MISSING} if len(absent) == 1 else {f"{ZARR}/flags": fault}
        return {}

    def faults(self, within: str = "", quick: bool = False) -> Faults:
        names = data_names(self.manifest["study"])
        if not self.folder.lists:
            names = [name for name in names if name not in (ZARR, FILES["parquet"])]
        present = self.folder.existing(names)
        faults = {name: MISSING for name in names if name not in present}
        try:
            present = self.folder.existing(self._chunks)
            for name, (variable, position) in self._chunks.items():
                if name not in present and variable.name != "flags":
                    faults[name] = MISSING
                elif not quick and name in present:
                    try:
                        self.chunk(variable, position)
                    except Damaged as error:
                        faults |= error.faults
            if not (quick or any(name.startswith(ZARR) for name in faults)):
                faults |= self._lost_flags or self._compare_with_table()
        except Damaged as error:
            faults |= error.faults
        return {name: fault for name, fault in faults.items() if name.startswith(within)}

    def _compare_with_table(self) -> Faults:
        from studwise.sweep.store import parquet

        faults = {}
        for number, region in enumerate(self.regions() if "parquet" in self.study.formats else ()):
            part = self.folder.read(name := parquet.part_name(number))
            columns = self.study.coordinates(region) | self.region(region)
            differing = parquet.differing(part, columns) if part else None
            if differing is None or not set(differing) <= {*self.study.stored, "flags"}:
                faults[name] = MISSING if part is None else "is damaged"
                continue
            for variable in (self.variables[column] for column in differing):
                position = variable.grid.position([region[axis] for axis in variable.dims])
                faults[variable.file(position)] = f"and {name} disagree"
        return faults if not self.folder.lists or self.folder.exists(parquet.TABLE) else {}
