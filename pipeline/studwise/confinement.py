"""Keeps a process to the files of one folder, whatever paths its inputs name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from studwise.errors import quoted, refuse

_folder: Path | None = None


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """It holds for the whole process, in which ``folder`` is the current folder meanwhile."""
    global _folder
    before = Path.cwd()
    os.chdir(folder)
    _folder = Path.cwd()
    try:
        yield
    finally:
        _folder = None
        os.chdir(before)


def permitted(path: Path) -> Path:
    """Call it before ``path`` is touched: on Windows, looking for a file can reach a server."""
    if _folder is not None and not _is_within(path, _folder):
        cause = f"{quoted(path)} is outside the files that were given to the app"
        raise refuse(cause, "give the app one ZIP file that has all the files in their folders")
    return path


def _is_within(path: Path, folder: Path) -> bool:
    if "\0" in str(path) or not Path(os.path.abspath(path)).is_relative_to(folder):
        return False
    return path.resolve().is_relative_to(folder.resolve())
