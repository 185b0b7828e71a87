"""The files of machine code. A fault in them, or in their folders, is never an error."""

import multiprocessing
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numba

from studwise import disk
from studwise.compiled import keys, notices

IN_PACKAGE = Path(__file__).parent / "machine_code"
_PATIENCE = 300
"""Seconds to wait for another process. It may have been suspended while it compiled."""
_has_turn = False


def folders() -> Iterator[Path]:
    """Where code is looked for. It is written to the first folder that takes it.

    Each kind of processor and each set of versions has a folder of its own.
    """
    environment = disk.hashed_name(keys.environment(), 8)
    # Two installations would otherwise replace each other's files.
    shared = f"{environment}-{disk.hashed_name(str(IN_PACKAGE), 6)}"
    if chosen := numba.config.CACHE_DIR:  # type: ignore[attr-defined]
        yield Path(chosen, "studwise", shared)
    yield IN_PACKAGE / environment
    for find_folder in (_user_cache, _private_temporary):
        try:
            folder = find_folder()
        except (OSError, RuntimeError):
            continue
        yield folder / shared


def _user_cache() -> Path:
    cache = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", "")
    return (Path(cache) if os.path.isabs(cache) else Path.home() / ".cache") / "studwise"


def _private_temporary() -> Path:
    """The files are run as code, so no other user may be able to write them."""
    if os.name == "nt":
        # Each user has a temporary folder of their own.
        return Path(os.environ.get("TEMP") or Path.home(), "studwise")
    folder = Path(tempfile.gettempdir(), f"studwise-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder


def writable_folder() -> Path | None:
    for folder in folders():
        # One attempt. On Windows, ``tempfile`` goes on trying names in a folder that refuses them.
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with disk.temporary_in(folder) as draft:
                draft.write_bytes(b"test")
            return folder
    return None


def read(name: str, key: str) -> bytes | None:
    """None unless a whole file has this key."""
    for folder in folders():
        with suppress(OSError):
            if data := disk.checked_data(disk.read(folder / name), b"\n", key):
                return data
    return None


def write(name: str, key: str, data: bytes) -> bool:
    """False if no folder takes it. A file that a power cut damages fails its checksum."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with disk.drafted(folder / name, synced=False) as draft:
                draft.write_bytes(disk.checked_record(data, b"\n", key))
            return True
    return False


@contextmanager
def turn_to_compile(package: str) -> Iterator[None]:
    """Wait while another process compiles kernels of this package. Without a lock, go ahead.

    The caller holds Numba's lock, which keeps out the other threads.
    """
    global _has_turn
    if _has_turn:
        # A kernel is compiled while its caller is.
        yield
        return
    with ExitStack() as locks:
        if folder := writable_folder():
            with suppress(OSError, NotImplementedError):
                _lock(folder / f".{disk.hashed_name(package, 4)}.lock", locks)
        try:
            _has_turn = True
            yield
        finally:
            _has_turn = False


def _lock(path: Path, locks: ExitStack) -> None:
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        locks.enter_context(lock.acquire(timeout=1))
    except Timeout:
        # Among the workers of a run, the one that compiles has told the user.
        if multiprocessing.parent_process() is None:
            notices.tell(notices.WAITING)
        locks.enter_context(lock.acquire(timeout=_PATIENCE, poll_interval=0.2))
