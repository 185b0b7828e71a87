"""The partial results of a chunk, where a reduction spans several chunks.

Each chunk writes one file of named arrays. The files are removed when the run is complete.
"""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numcodecs import blosc

from studwise import disk
from studwise.arrays import Array
from studwise.errors import Place, refuse
from studwise.reductions.method import Part
from studwise.sweep.store.arrays import compressed
from studwise.sweep.store.folder import PARTIALS, Checksums

FINAL = "final results"
"""The name of the part with the flags, and with the outputs that need no joining."""
_Place = tuple[int, int, str]
"""The start, the length and the checksum of an array."""


def file_name(number: int) -> str:
    return f"{PARTIALS}/{number:06d}"


def without_partials(files: Checksums) -> Checksums:
    return {name: x for name, x in files.items() if not name.startswith(PARTIALS)}


def encode(parts: Mapping[str, Part]) -> bytes:
    """A line that says where each array is, and then the arrays, each in NumPy's own format."""
    places: dict[str, dict[str, _Place]] = {output: {} for output in parts}
    packed, start = [], 0
    for output, part in parts.items():
        for key, values in part.items():
            np.save(buffer := io.BytesIO(), values, allow_pickle=False)
            packed.append(data := compressed(buffer.getbuffer(), 8))
            places[output][key] = start, len(data), disk.checksum(data)
            start += len(data)
    return b"".join([json.dumps(places).encode(), b"\n", *packed])


def _checked(data: bytes, checksum: str, folder: Path, name: str) -> bytes:
    if disk.checksum(data) != checksum:
        fix = "run the study again, which computes just that part"
        raise refuse(f"{name} is missing or damaged", fix, place=Place(str(folder)))
    return data


@dataclass(frozen=True)
class _StoredPart(Mapping[str, Array]):
    """Reads an array when it is asked for. A total sensitivity index needs one at a time."""

    folder: Path
    name: str
    places: Mapping[str, _Place]

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[str]:
        return iter(self.places)

    def __contains__(self, key: object) -> bool:
        return key in self.places

    def __getitem__(self, key: str) -> Array:
        start, length, checksum = self.places[key]
        with (self.folder / self.name).open("rb") as file:
            file.seek(len(file.readline()) + start)
            data = _checked(file.read(length), checksum, self.folder, self.name)
        return np.asarray(np.load(io.BytesIO(blosc.decompress(memoryview(data)[:-4]))))


@dataclass(frozen=True)
class Parts(Sequence[Part]):
    """The parts of one output in these files. Each is read and checked when it is asked for."""

    folder: Path
    files: Sequence[tuple[str, str]]
    """The name and the checksum of each."""
    output: str

    def __len__(self) -> int:
        return len(self.files)

    def __iter__(self) -> Iterator[Part]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Parts(self.folder, self.files[index], self.output)
        name, checksum = self.files[index]
        data = _checked(disk.read(self.folder / name), checksum, self.folder, name)
        return _StoredPart(self.folder, name, json.loads(data[: data.index(b"\n")])[self.output])
