"""What a worker of a Dask cluster does for one task."""

import ctypes
import io
import os
import pickle
import platform
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from studwise.storage.folder import Folder
from studwise.workers.cores import Job
from studwise.workers.output import Computed, Output

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _DEFAULT_MMAP_THRESHOLD = -1, -3, 128 * 2**10
_lock, _running_tasks = threading.Lock(), 0


@dataclass
class Outcome:
    """What a task has done. It may leave out the last of its numbers."""

    results: dict[int, Any] = field(default_factory=dict)
    unwritten: dict[int, Computed] = field(default_factory=dict)
    """For the client to write."""
    seconds: float = 0.0

    @property
    def unwritten_bytes(self) -> int:
        return sum(len(data) for x in self.unwritten.values() for data in x.files.values())

    def __sizeof__(self) -> int:
        """Dask manages a worker's memory by this size."""
        return self.unwritten_bytes


def run(pickled: bytes, numbers: list[int], most_bytes: int) -> Outcome:
    """Stops early when it holds ``most_bytes`` for the client."""
    job, output = _unpickled(pickled)
    outcome, sees_output = Outcome(), bool(output and output.is_writable())
    started = time.perf_counter()
    with _keeping_freed_memory():
        for number in numbers:
            if not output:
                outcome.results[number] = job.run(number)
                continue
            computed = job.compute(number, sees_output)
            # The run may have been stopped meanwhile, and another may own the folder by now.
            if sees_output and output.is_open():
                outcome.results[number] = job.write(computed)
                continue
            files = {name: bytes(data) for name, data in computed.files.items()}
            outcome.unwritten[number] = Computed(computed.result, files)
            if sees_output or outcome.unwritten_bytes >= most_bytes:
                break
    outcome.seconds = time.perf_counter() - started
    return outcome


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Folder):
            return _load_folder, (pickle.dumps(value),)
        return NotImplemented


def _load_folder(pickled: bytes) -> Any:
    """None if this worker lacks the package for an object store. It then sends its files."""
    try:
        return pickle.loads(pickled)
    except ImportError:
        return None


def pickle_job(job: Job, output: Output | None) -> bytes:
    _Pickler(buffer := io.BytesIO()).dump((job, output))
    return buffer.getvalue()


# Several runs may share a worker.
@lru_cache(maxsize=4)
def _unpickled(pickled: bytes) -> tuple[Any, Output | None]:
    job, output = pickle.loads(pickled)
    return job, output


@contextmanager
def _keeping_freed_memory() -> Iterator[None]:
    """Dask's nanny sets ``MALLOC_TRIM_THRESHOLD_``, and glibc then maps each temporary anew.

    The page faults take longer than the arithmetic. So glibc's own upper defaults hold while
    tasks of studwise run. A second after the last, the worker has its settings back.
    """
    global _running_tasks
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    mmap = os.environ.get("MALLOC_MMAP_THRESHOLD_", str(_DEFAULT_MMAP_THRESHOLD))
    if not (trim.isdecimal() and mmap.isdecimal() and platform.libc_ver()[0] == "glibc"):
        yield
        return
    with _lock:
        _running_tasks += 1
        _set_thresholds(64 * 2**20, 32 * 2**20)
    try:
        yield
    finally:
        timer = threading.Timer(1, _end_task, [int(trim), int(mmap)])
        timer.daemon = True
        timer.start()


def _end_task(trim: int, mmap: int) -> None:
    global _running_tasks
    with _lock:
        _running_tasks -= 1
        if not _running_tasks:
            _set_thresholds(trim, mmap)


def _set_thresholds(trim: int, mmap: int) -> None:
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_M_TRIM_THRESHOLD, trim)
    mallopt(_M_MMAP_THRESHOLD, mmap)
