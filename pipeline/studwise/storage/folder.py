"""The interface to a folder of results.

A name is relative to the folder, with ``/`` between its parts. The methods that are not abstract
suit an object store, which has no rename, no append, no empty folder and no half-written file.
"""

import itertools
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Self, TypeVar

from studwise import disk

Data = bytes | memoryview
Checksums = dict[str, str]
"""By each file's name within the folder."""
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class Folder(ABC):
    """It is pickled for workers, so it holds no credentials. A failure raises an ``OSError``."""

    path: Path | None = None
    """The absolute path, if the folder is on a disk."""
    renames = False
    """Whether ``move`` is one cheap, atomic step, which takes a sub-folder too."""
    lists = True
    """Whether ``sizes`` and ``entries`` work. A web server cannot list its files."""
    concurrency = 16
    """How many requests are worth making at once."""
    file_errors: tuple[type[OSError], ...] = ()
    """The errors which show that one file is unreadable. A failure of a network does not."""
    log_seconds = 1.0
    """How long the lines of a log are gathered before they are written."""

    @abstractmethod
    def __str__(self) -> str:
        """The path or the address, as messages show it."""

    @abstractmethod
    def __truediv__(self, name: str) -> Self:
        """A sub-folder. It makes no request, so ``str(folder / name)`` also names a file."""

    @abstractmethod
    def read(self, name: str, part: slice | None = None) -> bytes | None:
        """The file, or the bytes from ``part.start`` to ``part.stop``. None if it is absent."""

    @abstractmethod
    def checksum(self, name: str) -> str | None:
        """``disk.checksum`` of a file that may not fit in memory. None if it is absent."""

    @abstractmethod
    def has_file(self, name: str) -> bool: ...

    @abstractmethod
    def sizes(self, within: str) -> dict[str, int]:
        """The bytes of each file at any depth in a sub-folder. The names start with ``within``."""

    @abstractmethod
    def entries(self, within: str) -> set[str]:
        """The last part of the name of each file and sub-folder directly in ``within``."""

    @abstractmethod
    def put(self, name: str, data: Data, synced: bool = False) -> str:
        """Write a file, and return its ``disk.checksum``. No reader sees half of it."""

    @abstractmethod
    def upload(self, name: str, source: Path) -> None:
        """Like ``put``, for a local file of any size. It may remove ``source``."""

    @abstractmethod
    def remove(self, names: Iterable[str]) -> None:
        """Remove files, in any order. Some may be absent."""

    @abstractmethod
    def move(self, targets: Mapping[str, str]) -> None:
        """Move each file to its target, in any order. It reaches the target before it is gone."""

    @abstractmethod
    def locked(self) -> AbstractContextManager[None]:
        """Keep other runs out. Refuses if one is writing here, or if the folder is read-only."""

    def make_folders(self, names: Iterable[str]) -> None:  # noqa: B027
        """Make sub-folders, before files are written in them."""

    def sync(self, names: Iterable[str]) -> None:  # noqa: B027
        """Make sure that these files survive a power cut."""

    def remove_drafts(self, within: Iterable[str]) -> None:  # noqa: B027
        """Remove what killed writers have left in these sub-folders."""

    def map(self, request: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """Call a function that uses this folder for each item, several at once if that helps."""
        items = list(items)
        if (threads := min(self.concurrency, len(items))) <= 1:
            return list(map(request, items))
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(request, items))

    def put_all(self, files: Mapping[str, Data]) -> Checksums:
        """Write files, in any order."""
        checksums = self.map(lambda name: self.put(name, files[name]), files)
        return dict(zip(files, checksums, strict=True))

    def existing(self, names: Collection[str]) -> set[str]:
        """Those names that a file or a sub-folder has. Without ``lists``, just files are seen."""
        if not self.lists:
            return set(itertools.compress(names, self.map(self.has_file, names)))
        split = {name: name.rpartition("/") for name in names}
        listed = {parent: self.entries(parent) for parent in {x[0] for x in split.values()}}
        return {name for name, (parent, _, last) in split.items() if last in listed[parent]}

    def exists(self, name: str) -> bool:
        return bool(self.existing([name]))

    def clear(self, names: Collection[str]) -> None:
        """Remove files, and sub-folders with all that they hold."""
        existing = self.existing(names)
        listed = zip(existing, self.map(self.sizes, existing), strict=True)
        self.remove([file for name, files in listed for file in files or [name]])

    def discard(self, name: str) -> None:
        """Like ``clear``. Where the folder ``renames``, all of it vanishes at once."""
        if self.renames and self.exists(name):
            self.move({name: (draft := disk.draft_name())})
            self.clear([draft])
        else:
            self.clear([name])

    def scratch(self) -> AbstractContextManager[Path]:
        """A local folder in which to write a file for ``upload``."""
        return _temporary_folder()

    @contextmanager
    def staged(self) -> Iterator[Self]:
        """A folder to write in. On a disk, its files then replace those here: all, or none."""
        yield self

    def put_large(self, name: str, write: Callable[[Path], None]) -> str:
        """Like ``put``, for a file that ``write`` makes at a local path."""
        with self.scratch() as scratch:
            write(draft := scratch / "file")
            checksum = str(disk.checksum_of(draft))
            self.upload(name, draft)
        return checksum

    @contextmanager
    def appending(self, name: str) -> Iterator[Callable[[bytes], object]]:
        """Gives a function that adds whole lines to a log. Each call writes a numbered file."""
        numbers = itertools.count(max(self._log_numbers(name), default=-1) + 1)
        yield lambda lines: self.put(f"{name}/{next(numbers)}", lines)

    def read_log(self, name: str) -> bytes:
        pieces = self.map(self.read, [f"{name}/{number}" for number in self._log_numbers(name)])
        return b"\n".join(filter(None, pieces))

    def _log_numbers(self, name: str) -> list[int]:
        return sorted(int(entry) for entry in self.entries(name) if entry.isdecimal())


@contextmanager
def _temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="studwise-") as path:
        yield Path(path)
