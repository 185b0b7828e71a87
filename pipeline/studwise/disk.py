"""Safe storage for all commands: atomic writes, checksums, locks and the guard of users' files."""

import errno
import hashlib
import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Literal, TypeVar

from xxhash import xxh3_64, xxh3_64_hexdigest

from studwise.confinement import permitted
from studwise.errors import FileInUseError, InputError, Place, refuse, writing_to
from studwise.interrupts import not_cut_short

LOCK = ".studwise-lock"
HOLD_SECONDS = 3.0
"""How long a file is waited for. A virus scanner or an indexer holds one for a moment."""
# A draft's name is short, because a path on Windows has 260 characters. The long form is that of
# earlier releases, and of the tokens for a cluster's workers.
_DRAFT = re.compile(r"\.sw-[0-9a-f]{10}|\.studwise-draft.*")
# While files are replaced, this folder holds the old ones and the plan for putting them back.
_UNDO, _PLAN = ".studwise-undo", "plan.json"
_UNDO_SECONDS = 10
_INNER_NAME = re.compile(r"(?:[\w-]+/)?\.?[\w-][\w.-]*")
_Result = TypeVar("_Result")
# One letter is a drive of Windows.
_SCHEME = re.compile(r"\s*([A-Za-z][\w+.:-]+):[/\\]")
_FILE_ADDRESS = re.compile(r"\s*file:(?://([^/]*))?(.*)", re.IGNORECASE | re.DOTALL)


def scheme_of(name: str | os.PathLike[str]) -> str:
    """Such as ``s3`` for an address, even if a ``Path`` has merged its slashes. Else empty."""
    match = _SCHEME.match(text := os.fspath(name))
    return match[1].lower() if match and ("://" in text or not os.path.exists(text)) else ""


def user_path(name: str | os.PathLike[str]) -> Path:
    """A local path, from a ``file://`` address too.

    ``~`` is the home folder, unless just the path with a literal ``~`` exists.
    """
    if (scheme := scheme_of(name)) == "file":
        from urllib.request import url2pathname

        host, path = _FILE_ADDRESS.fullmatch(os.fspath(name)).groups("")  # type: ignore[union-attr]
        if host.lower() not in ("", "localhost") or not path:
            raise refuse("a file:// address must name a local path", "write it like file:///data/x")
        return permitted(Path(url2pathname(path)))
    if scheme:
        # The rest of an address may hold a password.
        cause = f"a local path is needed here, not an address ({scheme}://...)"
        raise refuse(cause, "give a local path; only the results of a study can be at an address")
    literal, expanded = permitted(Path(name)), permitted(Path(os.path.expanduser(name)))
    return literal if os.path.exists(literal) and not os.path.exists(expanded) else expanded


def checksum(data: bytes | memoryview) -> str:
    """The length in bytes, and the XXH3 hash."""
    return f"{len(data)} {xxh3_64_hexdigest(data)}"


def length_in(checksum: str) -> int:
    return int(checksum.partition(" ")[0])


def checksum_of_blocks(blocks: Iterable[bytes | memoryview]) -> str:
    hashed, length = xxh3_64(), 0
    for block in blocks:
        hashed.update(block)
        length += len(block)
    return f"{length} {hashed.hexdigest()}"


def checksum_of(path: Path) -> str | None:
    """None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return checksum_of_blocks(iter(lambda: file.read(2**22), b""))


def hashed_name(description: object, length: int) -> str:
    """A name for finished work. ``description`` holds everything that decides the result."""
    return hashlib.sha256(repr(description).encode()).hexdigest()[:length]


def checked_record(data: bytes, separator: bytes, label: str = "") -> bytes:
    """``data`` after a header that has the label and the checksum."""
    return f"{label}{checksum(data)}".encode() + separator + data


def checked_data(record: bytes, separator: bytes, label: str = "") -> bytes | None:
    """The data of a ``checked_record``; None if it is damaged or has another label."""
    data = record.partition(separator)[2]
    return data if record == checked_record(data, separator, label) else None


def read(path: Path) -> bytes:
    """Empty if there is no such file."""
    return path.read_bytes() if path.is_file() else b""


def json_object(data: bytes) -> dict[str, Any] | None:
    """None if the data is no JSON object."""
    try:
        content = json.loads(data)
    except ValueError:
        return None
    return content if isinstance(content, dict) else None


def read_json(path: Path) -> dict[str, Any] | None:
    """None if the file is absent or unreadable, or holds no JSON object."""
    try:
        return json_object(path.read_bytes())
    except OSError:
        return None


def drop_unfinished_line(log: Path) -> None:
    """A kill or a full disk can leave part of a line, which would spoil the next one."""
    data = read(log)
    if (length := data.rfind(b"\n") + 1) < len(data):
        os.truncate(log, length)


def in_the_way(name: str, folder: str) -> InputError:
    cause = f"{name} is in the way, and studwise did not write it"
    return refuse(cause, "choose another folder with -o, or move it", place=Place(folder))


def check_absent(folder: Path, names: Iterable[str]) -> None:
    """Refuse if a file with one of these names exists: it is the user's."""
    for name in names:
        if os.path.lexists(folder / name):
            raise in_the_way(name, str(folder))


def patiently(action: Callable[[], _Result], path: Path) -> _Result:
    """Try ``action`` again while another program holds ``path``. In the end, name that file."""
    deadline, pause = time.monotonic() + HOLD_SECONDS, 0.01
    while True:
        try:
            return action()
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ETXTBSY):
                raise
            if time.monotonic() >= deadline:
                raise FileInUseError(
                    f"{_held_file(path)} is open in another program, or is write-protected\n"
                    "  fix: close it, and run the command again"
                ) from error
        time.sleep(pause)
        pause = min(2 * pause, 0.2)


def opened(path: Path, mode: Literal["rb", "r+b"]) -> BinaryIO:
    return patiently(lambda: path.open(mode), path)


def _held_file(path: Path) -> Path:
    """Windows renames no folder with an open file in it, and no open file even to its own name."""
    for file in filter(Path.is_file, path.rglob("*") if path.is_dir() else ()):
        try:
            file.replace(file)
        except OSError:
            return file
    return path


def rename(source: Path, target: Path) -> None:
    """It replaces ``target``. An error names the path that the user can see."""
    is_hidden = any(part.startswith((".sw-", ".studwise-")) for part in source.parts)
    patiently(partial(source.replace, target), target if is_hidden else source)


def rename_all(targets: Mapping[Path, Path]) -> None:
    """Rename in this order. If one fails, the others get their names back."""
    renamed = []
    try:
        for source, target in targets.items():
            rename(source, target)
            renamed.append(source)
    except OSError:
        for source in reversed(renamed):
            rename(targets[source], source)
        raise


def replace_files(
    folder: Path, stage: Path, new: Mapping[str, str], dropped: Collection[str] = (),
    kept: Mapping[str, str] | None = None,
) -> None:  # fmt: skip
    """Move all of the ``new`` files from ``stage`` to the locked ``folder``, or none.

    ``new`` gives their checksums. In the same step, the ``dropped`` files are removed, and the
    ``kept`` ones get other names. All old files leave before a new one arrives, so the two are
    never mixed. After a kill, the next run that locks the folder puts the old ones back.
    """
    old = [name for name in [*new, *dropped] if os.path.lexists(folder / name)]
    aside = {name: f"{_UNDO}/{number}" for number, name in enumerate(old)} | dict(kept or {})
    with not_cut_short(_UNDO_SECONDS):
        try:
            (folder / _UNDO).mkdir()
            put(folder / _UNDO / _PLAN, json.dumps({"aside": aside, "new": new}).encode(), True)
            for name, other_name in aside.items():
                rename(folder / name, folder / other_name)
            for name in new:
                (folder / name).parent.mkdir(exist_ok=True)
                rename(stage / name, folder / name)
            remove([folder / _UNDO / _PLAN])
        finally:
            _undo_unfinished(folder)


def _undo_unfinished(folder: Path) -> None:
    """Put the old files back, if the plan is still there. It can be stopped and run again."""
    aside, new = _read_plan(folder)
    for name, expected in new.items():
        path = folder / name
        is_old = name in aside and not os.path.lexists(folder / aside[name])
        # A file that the user has changed since a kill stays.
        if not is_old and patiently(partial(checksum_of, path), path) == expected:
            remove([path])
    for name, other_name in aside.items():
        if os.path.lexists(folder / other_name) and not os.path.lexists(folder / name):
            rename(folder / other_name, folder / name)
    if os.path.lexists(folder / _UNDO):
        remove([folder / _UNDO / _PLAN])
        rename(folder / _UNDO, draft := draft_in(folder))
        _remove_if_free([draft])


def _read_plan(folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    """A folder may come from someone else, so a plan that leads out of it is ignored."""
    path = folder / _UNDO / _PLAN
    plan = json_object(patiently(partial(read, path), path)) or {}
    aside, new = plan.get("aside"), plan.get("new")
    if isinstance(aside, dict) and isinstance(new, dict):
        names = [*aside, *new, *(str(x).removeprefix(f"{_UNDO}/") for x in aside.values())]
        if all(map(_INNER_NAME.fullmatch, names)):
            return {name: str(x) for name, x in aside.items()}, new
    return {}, {}


def draft_name() -> str:
    """A new hidden name. The next run that locks the folder removes what has such a name."""
    return f".sw-{uuid.uuid4().hex[:10]}"


def is_draft(name: str) -> bool:
    return bool(_DRAFT.fullmatch(name))


def draft_in(folder: Path) -> Path:
    return folder / draft_name()


@contextmanager
def temporary_in(folder: Path) -> Iterator[Path]:
    """The name of a draft file or folder, which is removed afterwards."""
    try:
        yield (draft := draft_in(folder))
    finally:
        _remove_if_free([draft])


@contextmanager
def drafted(path: Path, synced: bool = True) -> Iterator[Path]:
    """A hidden file that replaces ``path`` when it is complete, so no reader sees half of it."""
    with temporary_in(path.parent) as draft:
        yield draft
        if synced:
            _flush(draft)
        rename(draft, path)
        if synced:
            sync_folder(path.parent)


def put(path: Path, data: bytes | memoryview, synced: bool = False) -> str:
    """Write ``data`` unless the file holds it already, and return its checksum."""
    if (expected := checksum(data)) != patiently(partial(checksum_of, path), path):
        with drafted(path, synced) as draft:
            draft.write_bytes(data)
    return expected


def sync(paths: Iterable[Path]) -> None:
    """Force these files, and their names, to the disk."""
    for path in (paths := list(paths)):
        _flush(path)
    for folder in {path.parent for path in paths}:
        sync_folder(folder)


def _flush(path: Path) -> None:
    # Windows flushes only what is open for writing.
    with opened(path, "rb" if os.name == "posix" else "r+b") as file:
        os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    # Windows cannot open a folder, and some network file systems cannot flush one.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out. The system drops the lock of a run that dies."""
    from filelock import FileLock, Timeout

    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            # The workers of a killed run take a moment to end.
            lock = FileLock(folder / LOCK, timeout=0.5).acquire()
        except Timeout:
            cause, fix = "another run is writing here", "wait for it, or stop it"
            raise refuse(cause, fix, place=Place(str(folder))) from None
    with lock:
        try:
            _undo_unfinished(folder)
            remove_drafts(folder)
            yield
        finally:
            # Unlinked while it is held: filelock rejects a lock on a file that has no name.
            if os.name == "posix":
                (folder / LOCK).unlink(missing_ok=True)


def remove_drafts(*folders: Path) -> None:
    """Remove the drafts that killed writers have left."""
    _remove_if_free([x for folder in folders for x in folder.glob(".s*") if is_draft(x.name)])


def _remove_if_free(drafts: Iterable[Path]) -> None:
    """A draft that another program holds is left for the next run."""
    for draft in drafts:
        with suppress(FileInUseError):
            remove([draft])


def remove(paths: Iterable[Path]) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            patiently(partial(shutil.rmtree, path), path)
        else:
            patiently(partial(path.unlink, missing_ok=True), path)


def size(paths: Iterable[Path]) -> int:
    files = (file for path in paths for file in (path.rglob("*") if path.is_dir() else [path]))
    return sum(file.stat().st_size for file in files if file.is_file())
