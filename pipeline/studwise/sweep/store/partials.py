"""The partial results of a chunk, where a reduction spans several chunks.

Each chunk writes one file of named arrays. The files are removed when the run is complete.
"""

import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numcodecs import blosc

from studwise import disk
from studwise.arrays import Array
from studwise.errors import Place, refuse
from studwise.reductions.method import Part
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.store.arrays import compressed
from studwise.sweep.store.folder import PARTIALS

FINAL = "final results"
"""The name of the part with the flags, and with the outputs that need no joining."""
_Place = tuple[int, int, str]
"""The start, the length and the checksum of an array."""
_MOST_HELD_BYTES = 2**26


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


def _checked(data: bytes | None, checksum: str, folder: Folder, name: str) -> bytes:
    if data is None or disk.checksum(data) != checksum:
        fix = "run the study again, which computes just that part"
        raise refuse(f"{name} is missing or damaged", fix, place=Place(str(folder)))
    return data


@dataclass(frozen=True)
class File:
    """The checked file of one chunk."""

    folder: Folder
    name: str
    places: Mapping[str, Mapping[str, _Place]]
    header_bytes: int
    data: bytes | None
    """None if it is too large to be held."""

    def array(self, output: str, key: str) -> Array:
        start, length, checksum = self.places[output][key]
        part = slice(self.header_bytes + start, self.header_bytes + start + length)
        data = self.data[part] if self.data else self.folder.read(self.name, part)
        packed = memoryview(_checked(data, checksum, self.folder, self.name))[:-4]
        return np.asarray(np.load(io.BytesIO(blosc.decompress(packed))))


def read(folder: Folder, files: Checksums) -> list[File]:
    """Each file is read once. If they are too large together, each array is read again later."""
    held = sum(map(disk.length_in, files.values())) <= _MOST_HELD_BYTES

    def read_one(name: str) -> File:
        data = _checked(folder.read(name), files[name], folder, name)
        header = data[: data.index(b"\n") + 1]
        return File(folder, name, json.loads(header), len(header), data if held else None)

    return folder.map(read_one, files)


@dataclass(frozen=True)
class StoredPart(Mapping[str, Array]):
    """Unpacks an array when it is asked for. A total sensitivity index needs one at a time."""

    file: File
    output: str

    def __len__(self) -> int:
        return len(self.file.places[self.output])

    def __iter__(self) -> Iterator[str]:
        return iter(self.file.places[self.output])

    def __contains__(self, key: object) -> bool:
        return key in self.file.places[self.output]

    def __getitem__(self, key: str) -> Array:
        return self.file.array(self.output, key)
