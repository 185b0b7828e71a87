"""Stores the files that the browser sends. No name can lead out of their folder."""

import io
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from studwise.app.actions import RESULTS
from studwise.errors import quoted, refuse

MAX_BYTES, MAX_FILES, _MAX_NAME = 100 * 2**20, 1000, 120
TOO_LARGE = f"the files are larger than the limit of {MAX_BYTES >> 20} MiB"
USE_COMMAND = "give just the files that are needed, or use the command line"
# What Windows does not allow in a name, or takes for a device, is refused on every system.
_UNUSABLE = re.compile(
    r'.*[\x00-\x1f<>:"|?*\ud800-\udfff].*|.*[. ]|(con|prn|aux|nul|com\d|lpt\d)(\..*)?|', re.I | re.S
)
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$|\.studwise-)")


def store(files: Iterable[tuple[str, bytes]], folder: Path) -> list[str]:
    """Write the files, with each ZIP archive unpacked. Returns their names within ``folder``."""
    names, size = dict[str, str](), 0
    for written, data in _unpacked(files):
        if (size := size + len(data)) > MAX_BYTES:
            raise refuse(TOO_LARGE, USE_COMMAND)
        if len(names) >= MAX_FILES:
            raise refuse(f"there are more files than the limit of {MAX_FILES}", USE_COMMAND)
        if (name := write(folder, written, data)).casefold() in names:
            raise refuse(f"two files have the name {quoted(name)}", "rename one of them")
        names[name.casefold()] = name
    return sorted(names.values())


def write(folder: Path, written: str, data: bytes) -> str:
    """Returns the name that the file got."""
    parts = written.replace("\\", "/").removeprefix("./").split("/")
    if len(written) > _MAX_NAME or any(map(_UNUSABLE.fullmatch, parts)):
        fix = f"use a name of up to {_MAX_NAME} characters that stays within its folder"
        raise refuse(f"the file name {quoted(written)} cannot be used", fix)
    # The browser opens results as pages, so no upload may pass for one.
    if parts[0].casefold() == RESULTS:
        raise refuse(f"the folder {quoted(parts[0])} is kept for the results", "rename it")
    path = folder.joinpath(*parts)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except (FileExistsError, NotADirectoryError, IsADirectoryError, PermissionError):
        raise refuse(f"{quoted(written)} is both a file and a folder", "rename one") from None
    return "/".join(parts)


def _unpacked(files: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    for name, data in files:
        if not name.lower().endswith(".zip"):
            yield name, data
            continue
        try:
            yield from _entries(zipfile.ZipFile(io.BytesIO(data)))
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, UnicodeError) as error:
            cause = f"the archive {quoted(name)} cannot be read: {error}"
            raise refuse(cause, "make it again, without a password") from None


def _entries(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    """A link becomes a plain file. An earlier download's results are left out."""
    entries = [
        entry
        for entry in archive.infolist()
        if not (entry.is_dir() or _LITTER.search(entry.filename))
        and not entry.filename.startswith(f"{RESULTS}/")
    ]
    if sum(entry.file_size for entry in entries) > MAX_BYTES:
        raise refuse(f"unpacked, {TOO_LARGE}", USE_COMMAND)
    for entry in entries:
        # Other methods unpack a whole block, whatever size the archive states.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise RuntimeError("its method of compression is not the usual one")
        with archive.open(entry) as file:
            yield entry.filename, file.read(entry.file_size + 1)


def copy(source: Path, folder: Path) -> None:
    shutil.copytree(source, folder, dirs_exist_ok=True)


def archive(folder: Path, target: Path) -> None:
    """A task's inputs and results as one ZIP file, without studwise's hidden working files."""
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder).as_posix()
            if path.is_file() and not _LITTER.search(name):
                packed.write(path, name)
