"""A folder in an S3 bucket, and one on a web server."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

from studwise import disk
from studwise.errors import InputError, Place, refuse
from studwise.storage.connection import Connection, RejectedError, Store
from studwise.storage.folder import Data, Folder
from studwise.storage.lease import Lease, new_lease

_Result = TypeVar("_Result")
_PART_BYTES, _MOST_PARTS = 2**23, 10_000


@dataclass
class _Shared:
    """What a folder shares with its sub-folders."""

    connection: Connection
    lease: Lease | None = None


class _RemoteFolder(Folder):
    """The reading, which is the same for both."""

    def __init__(self, shared: _Shared, prefix: str) -> None:
        self._shared, self._prefix = shared, prefix

    @classmethod
    def at(cls, root: str, prefix: str) -> Self:
        return cls(_Shared(Connection(root)), prefix)

    def __str__(self) -> str:
        return f"{self._shared.connection.root}/{self._prefix}".rstrip("/")

    def __truediv__(self, name: str) -> Self:
        return type(self)(self._shared, self._key(name))

    def _key(self, name: str) -> str:
        return "/".join(part for part in (self._prefix, name) if part)

    def _request(self, call: Callable[[Store], _Result]) -> _Result:
        return self._shared.connection.request(call)

    def _unless_absent(self, call: Callable[[Store], _Result]) -> _Result | None:
        try:
            return self._request(call)
        except FileNotFoundError:
            return None

    def read(self, name: str, part: slice | None = None) -> bytes | None:
        key = self._key(name)
        if part is None:
            return self._unless_absent(lambda store: bytes(store.get(key).bytes()))
        if part.start >= part.stop:
            return b"" if self.has_file(name) else None
        try:
            return self._unless_absent(
                lambda store: bytes(store.get_range(key, start=part.start, end=part.stop))
            )
        except RejectedError:
            # The server sends whole files only, or the file ends before the part.
            data = self.read(name)
            return None if data is None else data[part]

    def checksum(self, name: str) -> str | None:
        key = self._key(name)
        return self._unless_absent(
            lambda store: disk.checksum_of_blocks(map(memoryview, store.get(key).stream()))
        )

    def has_file(self, name: str) -> bool:
        key = self._key(name)
        return self._unless_absent(lambda store: store.head(key)) is not None


class S3Folder(_RemoteFolder):
    def sizes(self, within: str) -> dict[str, int]:
        key, start = self._key(within), len(self._prefix)
        files = self._request(lambda store: store.list(key, chunk_size=1000).collect())
        # Some programs mark a folder with an empty file of its name.
        return {x["path"][start:].lstrip("/"): x["size"] for x in files if x["path"] != key}

    def entries(self, within: str) -> set[str]:
        return self._entries(within, lambda entry: True)

    def existing(self, names: Collection[str]) -> set[str]:
        wanted: dict[str, dict[str, str]] = {}
        for name in names:
            parent, _, last = name.rpartition("/")
            wanted.setdefault(parent, {})[last] = name
        return {
            named[entry]
            for parent, named in wanted.items()
            for entry in self._entries(parent, named.__contains__)
        }

    def _entries(self, within: str, is_wanted: Callable[[str], bool]) -> set[str]:
        key = self._key(within)
        listed = self._request(lambda store: store.list_with_delimiter(key))
        paths = [file["path"] for file in listed["objects"] if file["path"] != key]
        # A server that keeps real folders goes on listing one whose files were removed.
        folders = [path for path in listed["common_prefixes"] if is_wanted(_last(path))]
        filled = zip(folders, self.map(self._holds_files, folders), strict=True)
        paths += [path for path, holds_files in filled if holds_files]
        return set(filter(is_wanted, map(_last, paths)))

    def _holds_files(self, key: str) -> bool:
        return self._request(
            lambda store: any(file["path"] != key for page in store.list(key) for file in page)
        )

    def _change(self, call: Callable[[Store], object]) -> None:
        if lease := self._shared.lease:
            lease.check()
        self._request(call)

    def put(self, name: str, data: Data, synced: bool = False) -> str:
        self._change(lambda store: store.put(self._key(name), bytes(data), use_multipart=False))
        return disk.checksum(data)

    def upload(self, name: str, source: Path) -> None:
        part_bytes = max(_PART_BYTES, os.path.getsize(source) // _MOST_PARTS + 1)
        self._change(lambda store: store.put(self._key(name), source, chunk_size=part_bytes))

    def remove(self, names: Iterable[str]) -> None:
        keys = [self._key(name) for name in names]
        # One request takes 1000 names. The lease is checked before each.
        batches = [keys[start : start + 1000] for start in range(0, len(keys), 1000)]
        self.map(lambda batch: self._change(lambda store: store.delete(batch)), batches)

    def move(self, targets: Mapping[str, str]) -> None:
        self.map(lambda source: self._copy(source, targets[source]), targets)
        self.remove(targets)

    def _copy(self, source: str, target: str) -> None:
        try:
            self._change(lambda store: store.copy(self._key(source), self._key(target)))
        except RejectedError:
            # Amazon S3 copies no file of more than 5 GB.
            self.put_large(target, lambda path: self._download(source, path))

    def _download(self, name: str, path: Path) -> None:
        with path.open("wb") as file:
            self._request(lambda store: file.writelines(store.get(self._key(name)).stream()))

    @contextmanager
    def locked(self) -> Iterator[None]:
        # Some servers would create a missing bucket at the first write. A listing fails instead.
        drafts = self._entries("", disk.is_draft)
        lease = new_lease(self._shared.connection, f"{self._prefix}/".lstrip("/"))
        with lease.held():
            self._shared.lease = lease
            try:
                self.remove(drafts)
                yield
            finally:
                self._shared.lease = None


def _last(path: str) -> str:
    return path.rpartition("/")[2]


class WebFolder(_RemoteFolder):
    """Published results, which can only be read."""

    lists = False

    def _read_only(self) -> InputError:
        fix = "write to a local folder or to s3://"
        return refuse("a web address can only be read", fix, place=Place(str(self)))

    def sizes(self, within: str) -> dict[str, int]:
        raise OSError(f"{self}: a web server cannot list its files")

    def entries(self, within: str) -> set[str]:
        return set(self.sizes(within))

    def put(self, name: str, data: Data, synced: bool = False) -> str:
        raise self._read_only()

    def upload(self, name: str, source: Path) -> None:
        raise self._read_only()

    def remove(self, names: Iterable[str]) -> None:
        raise self._read_only()

    def move(self, targets: Mapping[str, str]) -> None:
        raise self._read_only()

    def locked(self) -> AbstractContextManager[None]:
        raise self._read_only()
