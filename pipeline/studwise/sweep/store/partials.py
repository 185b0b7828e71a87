"""The partial results of a chunk, where a reduction spans several chunks.

Each chunk writes one file of named arrays. The files are removed when the run is complete.
"""

import io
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


def file_name(number: int) -> str:
    return f"{PARTIALS}/{number:06d}"


def without_partials(files: Checksums) -> Checksums:
    return {name: x for name, x in files.items() if not name.startswith(PARTIALS)}


def encode(parts: Mapping[str, Part]) -> bytes:
    """The names, and then each array, in NumPy's own format."""
    names = [(output, key) for output, part in parts.items() for key in part]
    buffer = io.BytesIO()
    for values in [np.array(names), *(parts[output][key] for output, key in names)]:
        np.save(buffer, values, allow_pickle=False)
    return compressed(buffer.getbuffer(), 8)


def _decode(data: bytes) -> dict[str, dict[str, Array]]:
    buffer, parts = io.BytesIO(blosc.decompress(data[:-4])), dict[str, dict[str, Array]]()
    for output, key in np.load(buffer).tolist():
        parts.setdefault(output, {})[key] = np.load(buffer)
    return parts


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
        if disk.checksum(data := disk.read(self.folder / name)) != checksum:
            fix = "run the study again, which computes just that part"
            raise refuse(f"{name} is missing or damaged", fix, place=Place(str(self.folder)))
        return _decode(data)[self.output]
