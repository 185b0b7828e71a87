"""The arrays of ``grid.zarr``, in Zarr's format 3 and the layout that xarray reads.

Chunks are encoded here, so that their checksums are known when they are written and read.
Importing zarr and xarray would also take longer than most studies do.
"""

import json
import math
import struct
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import VLenUTF8, blosc

from studwise.arrays import Array
from studwise.inputs.study.resolved import Region, Study
from studwise.reductions.methods import METHODS
from studwise.sweep.grid import Grid, shape_of
from studwise.sweep.store.folder import FILES

ZARR = FILES["zarr"]
GROUP = f"{ZARR}/zarr.json"
# With its own threads, Blosc orders its blocks at random.
blosc.use_threads = False
# Plain xarray shows these for a missing chunk, so they must not look like results. Counts are
# floats, as a whole number has no value for "missing"; and every flag is raised.
_FILL: dict[str, Any] = {"float64": "NaN", "uint64": 2**64 - 1, "string": ""}


@dataclass(frozen=True)
class Variable:
    name: str
    dims: tuple[str, ...]
    grid: Grid
    dtype: str
    case_variant: int = 0
    """1 and 2 for names that differ in case alone, like H and h.

    Some file systems put both in one folder. So their chunks get different names, and just the
    group's metadata describes them.
    """

    def file(self, position: Sequence[int]) -> str:
        numbers = list(map(str, position))
        key = ".".join(numbers or "0") if self.case_variant == 2 else ".".join(["c", *numbers])
        return f"{ZARR}/{self.name}/{key}"

    def positions(self) -> Iterator[tuple[int, ...]]:
        return np.ndindex(self.grid.pieces)

    def parts(self, region: Region) -> list[slice]:
        """What it holds of a region of the grid. A dimension of its own is never cut."""
        sizes = zip(self.dims, self.grid.shape, strict=True)
        return [region.get(axis, slice(0, size)) for axis, size in sizes]

    def aligned_shape(self, region: Region) -> tuple[int, ...]:
        """Along all axes of the region, and then along a dimension of its own."""
        parts = dict(zip(self.dims, self.parts(region), strict=True))
        return shape_of({**region, **parts}, self.dims)

    def encode(self, values: Array) -> bytes:
        """``values`` may be smaller than a chunk, at the end of an axis."""
        # Most chunks of flags hold one value, which broadcasting has not copied.
        if self.dtype == "uint64" and (not any(values.strides) or values.min() == values.max()):
            return _constant(int(values.flat[0]), math.prod(self.grid.chunk))
        if self.dtype == "string":
            padded = _padded(values.astype(object), self.grid.chunk)
            return compressed(VLenUTF8().encode(padded.ravel()), 1)
        numbers = values.astype(np.dtype(self.dtype).newbyteorder("<"), copy=False)
        return compressed(np.ascontiguousarray(_padded(numbers, self.grid.chunk)), 8)

    def decode(self, data: bytes) -> Array:
        """Raises a ValueError if the bytes cannot be this variable's."""
        try:
            unpacked, _, packed = struct.unpack_from("<III", data, 4)
            right_size = self.dtype == "string" or unpacked == 8 * math.prod(self.grid.chunk)
            # Blosc trusts its header, and would read past the end of a file that is cut short.
            if len(data) - packed not in (0, 4) or not right_size:
                raise ValueError("its length is wrong")
            plain = blosc.decompress(memoryview(data)[:packed])
        except (struct.error, RuntimeError) as error:
            raise ValueError("it cannot be unpacked") from error
        if self.dtype == "string":
            return np.asarray(VLenUTF8().decode(plain)).reshape(self.grid.chunk)
        return np.frombuffer(plain, np.dtype(self.dtype).newbyteorder("<")).reshape(self.grid.chunk)

    def metadata(self, attributes: Mapping[str, Any]) -> dict[str, Any]:
        def named(name: str, **configuration: Any) -> dict[str, Any]:
            return {"name": name, "configuration": configuration}

        text = self.dtype == "string"
        key_encoding = "v2" if self.case_variant == 2 else "default"
        packing = {"cname": "lz4", "clevel": 1, "shuffle": "shuffle", "blocksize": 0}
        return {
            "zarr_format": 3,
            "node_type": "array",
            "shape": self.grid.shape,
            "data_type": self.dtype,
            "chunk_grid": named("regular", chunk_shape=self.grid.chunk),
            "chunk_key_encoding": named(key_encoding, separator="."),
            "fill_value": _FILL[self.dtype],
            "codecs": [
                named("vlen-utf8") if text else named("bytes", endian="little"),
                named("blosc", typesize=1 if text else 8, **packing),
                {"name": "crc32c"},
            ],
            "dimension_names": self.dims,
            "attributes": attributes,
        }


def _padded(values: Array, chunk: tuple[int, ...]) -> Array:
    if values.shape == chunk:
        return values
    padded = np.full(chunk, "" if values.dtype == object else 0, values.dtype)
    padded[tuple(map(slice, values.shape))] = values
    return padded


def compressed(buffer: Any, width: int) -> bytes:
    packed: bytes = blosc.compress(buffer, b"lz4", 1, blosc.SHUFFLE, 0, typesize=width)
    return packed + struct.pack("<I", google_crc32c.value(packed))


@lru_cache(maxsize=64)
def _constant(value: int, size: int) -> bytes:
    return compressed(np.full(size, value, "<u8"), 8)


def spans(study: Study) -> dict[str, list[str]]:
    """The axes over which each output is stored."""
    planned = study.plan()
    return {name: study.axes_of(name, planned) for name in study.stored}


def variables(
    study: Study, chunk: Sequence[int], spans: Mapping[str, Sequence[str]], case_safe: bool = True
) -> dict[str, Variable]:
    """The coordinates, the outputs over the axes in ``spans``, and the flags."""
    sizes = {axis: values.size for axis, values in study.stored_axes.items()}
    sides, table = sizes | dict(zip(study.axes, chunk, strict=True)), study.table
    shapes = {name: ([axis], sizes) for axis in sizes for name in study.along(axis)}
    shapes |= {name: (list(spans[name]), sides) for name in study.stored}
    shapes["flags"] = list(study.kept), sides
    same_letters, by_name = Counter(map(str.lower, shapes)), {}
    for name, (axes, chunk_sides) in shapes.items():
        dtype = "uint64" if name == "flags" else "string" if table[name].spelling else "float64"
        grid = Grid(tuple(sizes[axis] for axis in axes), tuple(chunk_sides[axis] for axis in axes))
        case_variant = 1 + name.islower() if case_safe and same_letters[name.lower()] > 1 else 0
        by_name[name] = Variable(name, tuple(axes), grid, dtype, case_variant)
    return by_name


def statistic_attributes(study: Study, name: str) -> dict[str, float | str]:
    """What a reduced output states beside its meaning and its unit."""
    if name not in study.reductions:
        return {}
    attributes = dict(METHODS[study.reductions[name].how].attributes)
    return attributes | {"where": study.where} if study.where else attributes


def metadata_files(study: Study, arrays: Mapping[str, Variable]) -> dict[str, bytes]:
    """The metadata and the coordinates."""
    table, files, described = study.table, {}, {}
    along = {axis: study.along(axis) for axis in study.stored_axes}
    coordinates = {name: x for named in along.values() for name, x in named.items()}
    for name, variable in arrays.items():
        attributes: dict[str, Any] = (
            table.flag_attributes if name == "flags" else table[name].attributes
        )
        attributes |= statistic_attributes(study, name)
        if name in coordinates:
            files[variable.file([0])] = variable.encode(coordinates[name])
        elif linked := [x for axis in variable.dims for x in along[axis] if x != axis]:
            attributes["coordinates"] = " ".join(linked)
        if name in study.stored:
            attributes["flag_mask"] = study.flag_masks[name]
            attributes["flag_names"] = " ".join(flag.name for flag in study.flags_on(name))
        described[name] = variable.metadata(attributes)
        if not variable.case_variant:
            files[f"{ZARR}/{name}/zarr.json"] = json.dumps(described[name]).encode()
    group = {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": {"title": study.title, "model": study.model},
        "consolidated_metadata": {
            "kind": "inline",
            "must_understand": False,
            "metadata": described,
        },
    }
    return files | {GROUP: json.dumps(group).encode()}
