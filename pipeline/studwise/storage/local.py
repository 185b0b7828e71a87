"""A folder on a disk."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Self

from studwise import disk
from studwise.storage.folder import Data, Folder


class LocalFolder(Folder):
    path: Path
    renames, concurrency, log_seconds = True, 1, 0.0
    file_errors = (OSError,)

    def __init__(self, path: Path, resolved: Path | None = None) -> None:
        """It stays the same folder when the working directory changes."""
        self._shown, self.path = path, resolved or Path(os.path.realpath(path))

    def __str__(self) -> str:
        return str(self._shown)

    def __truediv__(self, name: str) -> Self:
        return type(self)(self._shown / name, self.path / name)

    def read(self, name: str, part: slice | None = None) -> bytes | None:
        if not self.has_file(name):
            return None
        with (self.path / name).open("rb") as file:
            if part is None:
                return file.read()
            file.seek(part.start)
            return file.read(part.stop - part.start)

    def checksum(self, name: str) -> str | None:
        return disk.checksum_of(self.path / name)

    def has_file(self, name: str) -> bool:
        return (self.path / name).is_file()

    def sizes(self, within: str) -> dict[str, int]:
        sizes = {}
        for entry in self._scan(within):
            name = f"{within}/{entry.name}" if within else entry.name
            if entry.is_dir(follow_symlinks=False):
                sizes.update(self.sizes(name))
            elif entry.is_file():
                sizes[name] = entry.stat().st_size
        return sizes

    def entries(self, within: str) -> set[str]:
        return {entry.name for entry in self._scan(within)}

    def _scan(self, within: str) -> list[os.DirEntry[str]]:
        return list(os.scandir(self.path / within)) if (self.path / within).is_dir() else []

    def existing(self, names: Collection[str]) -> set[str]:
        # The disk is asked for each name, as it may ignore case.
        return {name for name in names if os.path.lexists(self.path / name)}

    def put(self, name: str, data: Data, synced: bool = False) -> str:
        return disk.put(self.path / name, data, synced)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with disk.temporary_in(self.path) as draft:
            draft.mkdir()
            yield draft

    @contextmanager
    def staged(self) -> Iterator[Self]:
        with self.scratch() as path:
            yield (stage := type(self)(self._shown, path))
            new = {name: str(stage.checksum(name)) for name in stage.sizes("")}
            disk.replace_files(self.path, path, new)

    def upload(self, name: str, source: Path) -> None:
        disk.sync([source])
        disk.rename(source, self.path / name)
        disk.sync_folder((self.path / name).parent)

    def remove(self, names: Iterable[str]) -> None:
        """All or none, if a file is in use."""
        paths = [self.path / x for x in dict.fromkeys(names) if os.path.lexists(self.path / x)]
        if len(paths) <= 1:
            disk.remove(paths)
        else:
            with self.scratch() as scratch:
                disk.rename_all({path: scratch / str(n) for n, path in enumerate(paths)})

    def clear(self, names: Collection[str]) -> None:
        self.remove(names)

    def move(self, targets: Mapping[str, str]) -> None:
        """In this order; all or none, if a file is in use."""
        disk.rename_all({self.path / source: self.path / x for source, x in targets.items()})
        for parent in {target.rpartition("/")[0] for target in targets.values()}:
            disk.sync_folder(self.path / parent)

    def locked(self) -> AbstractContextManager[None]:
        return disk.locked(self._shown)

    def make_folders(self, names: Iterable[str]) -> None:
        for name in names:
            (self.path / name).mkdir(parents=True, exist_ok=True)

    def sync(self, names: Iterable[str]) -> None:
        disk.sync(self.path / name for name in names)

    def remove_drafts(self, within: Iterable[str]) -> None:
        disk.remove_drafts(*(self.path / name for name in within))

    @contextmanager
    def appending(self, name: str) -> Iterator[Callable[[bytes], object]]:
        disk.drop_unfinished_line(self.path / name)
        with (self.path / name).open("ab", buffering=0) as log:
            disk.sync_folder(self.path)

            def append(lines: bytes) -> None:
                log.write(lines)
                os.fsync(log.fileno())

            yield append

    def read_log(self, name: str) -> bytes:
        return self.read(name) or b""
