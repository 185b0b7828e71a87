"""Whether a cluster's worker can write a job's files itself, or must send them to the client."""

import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Protocol

from studwise.errors import InputError
from studwise.storage.folder import Data, Folder

_TOKEN = ".studwise-draft-token"
# A store's client retries for minutes when it cannot reach the store.
_PROBE_SECONDS = 10


class Computed(NamedTuple):
    result: Any
    files: Mapping[str, Data]
    """They are not written yet."""


class WritingJob(Protocol):
    """A job with an output folder. Its ``run`` is ``compute`` and then ``write``."""

    def run(self, number: int) -> Any: ...

    def compute(self, number: int, sees_output: bool) -> Computed:
        """Without ``sees_output``, it neither reads nor writes in the output folder."""

    def write(self, computed: Computed) -> Any:
        """Write the files, and return the task's result."""


class Output:
    """A run's folder, marked by a file with a random name. Another folder may have its path."""

    def __init__(self, folder: Folder | None, token: str) -> None:
        self._folder, self._token = folder, token
        self._lock, self._probed, self._writable = threading.Lock(), False, False

    def __reduce__(self) -> tuple[Any, ...]:
        return Output, (self._folder, self._token)

    def is_open(self) -> bool:
        """Whether this process sees the folder, and the run still goes on."""
        return self._folder is not None and self._folder.has_file(self._token)

    def is_writable(self) -> bool:
        """A worker tries this once in a run."""
        with self._lock:
            if not self._probed:
                self._probed = True
                probe = threading.Thread(target=self._probe, daemon=True)
                probe.start()
                probe.join(_PROBE_SECONDS)
        return self._writable

    def _probe(self) -> None:
        # A refused login is an InputError.
        with suppress(OSError, InputError):
            if self._folder and self.is_open():
                self._folder.put(trial := _new_token(), b"")
                self._folder.remove([trial])
                self._writable = True


def _new_token() -> str:
    return f"{_TOKEN}-{uuid.uuid4().hex}"


def remove_tokens(folder: Folder) -> None:
    """Workers of an earlier run then write no further chunk."""
    folder.remove([name for name in folder.entries("") if name.startswith(_TOKEN)])


@contextmanager
def opened(folder: Folder) -> Iterator[Output]:
    try:
        folder.put(token := _new_token(), b"")
        yield Output(folder, token)
    finally:
        # The next run removes what is left. An error here would hide the one that ended this run.
        with suppress(OSError):
            remove_tokens(folder)
