"""Stored results as a Dataset that checks each chunk as it reads it."""

import asyncio
import os
from collections.abc import Iterator
from typing import Any, cast

import xarray as xr
from zarr.core.buffer import Buffer, BufferPrototype, default_buffer_prototype
from zarr.storage import MemoryStore

from studwise.storage.addresses import open_folder
from studwise.sweep.store.arrays import ZARR
from studwise.sweep.store.check import opened
from studwise.sweep.store.stored import Stored


class _CheckedFiles:
    """Keeps the checksums from when it was opened, so it never reads a later study's chunks."""

    def __init__(self, results: Stored) -> None:
        self.results = results

    def __contains__(self, key: str) -> bool:
        return self.results.holds(f"{ZARR}/{key}")

    def __getitem__(self, key: str) -> Buffer:
        if key not in self:
            raise KeyError(key)
        return default_buffer_prototype().buffer.from_bytes(self.results.read(f"{ZARR}/{key}"))

    def __iter__(self) -> Iterator[str]:
        raise NotImplementedError("the group's metadata lists the arrays")


class _CheckedStore(MemoryStore):
    """Zarr's store for a mapping, which here reads each file when it is asked for."""

    def __init__(self, results: Stored) -> None:
        self._files = _CheckedFiles(results)
        super().__init__(cast(Any, self._files), read_only=True)

    async def get(
        self, key: str, prototype: BufferPrototype | None = None, byte_range: Any = None
    ) -> Buffer | None:
        assert byte_range is None, "the arrays have no shards, so their chunks are read whole"
        if key not in self._files:
            return None
        if self._files.results.folder.concurrency > 1:
            return await asyncio.to_thread(self._files.__getitem__, key)
        return self._files[key]


def dataset(results: Stored) -> xr.Dataset:
    store = _CheckedStore(type(results)(results.folder, results.manifest))
    return cast(xr.Dataset, xr.open_zarr(store, zarr_format=3, consolidated=True))


def open_results(folder: str | os.PathLike[str]) -> xr.Dataset:
    """Open the finished results of a study. Values are read when they are used.

    Parameters
    ----------
    folder : path or address
        The folder that ``run_study`` or ``studwise run`` wrote. An address such as
        ``s3://bucket/prefix`` or ``https://host/path`` is given as a string.

    Returns
    -------
    xarray.Dataset
        The outputs and the flags over the study's axes, in N, mm and MPa.

    Raises
    ------
    InputError
        If a chunk is missing or damaged, or a later run has replaced it. The message names it.
    """
    results = open_folder(folder)
    # Listing a large grid is quick on a disk, but takes many requests elsewhere.
    return dataset(opened(results, lazy=results.path is None))
