"""The lock of a folder in an object store: a lease, which its run renews by conditional writes.

No time of one machine is compared with that of another. A run that finds a lease watches it. If it
changes, its run is alive. If it stays the same for its whole term, its run is taken for dead.
"""

import json
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from studwise import disk
from studwise.errors import InputError, Place, refuse
from studwise.storage.connection import ConditionFailedError, Connection, RejectedError

if TYPE_CHECKING:
    from obstore import PutMode

TERM_SECONDS = 30.0
_RENEWALS = 15
"""In one term."""
_CHECKS = 30
"""How often in one term a worker that writes reads the lease."""


class _Seen(NamedTuple):
    owner: str | None
    term: float
    e_tag: str | None
    written: datetime
    """By the server's clock."""


class _Stopwatch:
    """The monotonic clock may stand still while a laptop sleeps. The other one may be set back."""

    def __init__(self) -> None:
        self._monotonic, self._wall = time.monotonic(), time.time()

    def seconds(self) -> float:
        return max(time.monotonic() - self._monotonic, time.time() - self._wall)


class Lease:
    """A pickled copy, as a worker gets it, can check the lease but does not renew it."""

    def __init__(self, connection: Connection, prefix: str, owner: str, term: float) -> None:
        self._connection, self._prefix, self._owner, self._term = connection, prefix, owner, term
        self._key = prefix + disk.LOCK
        self._shown = f"{connection.root}/{prefix}".rstrip("/")
        self._e_tag: str | None = None
        self._confirmed: _Stopwatch | None = None
        self._lost, self._mutex = False, threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Lease, (self._connection, self._prefix, self._owner, self._term)

    def check(self) -> None:
        """Call it before each write. It raises if the run no longer has the lease."""
        if not self._is_fresh():
            with self._mutex:
                if not self._is_fresh():
                    self._confirm()
        if self._lost:
            raise OSError(f"{self._shown}: this run lost its lock, and another may be writing here")

    def _is_fresh(self) -> bool:
        trusted = self._term / 2 if self._e_tag else self._term / _CHECKS
        return self._confirmed is not None and self._confirmed.seconds() < trusted

    def _confirm(self) -> None:
        if self._lost:
            return
        started = _Stopwatch()
        if self._e_tag:
            self._lost = not self._write({"e_tag": self._e_tag})
        else:
            self._lost = not (seen := self._read()) or seen.owner != self._owner
            self._confirmed = started

    def _put(self, mode: "PutMode") -> bool:
        """Whether the condition held. The content is new each time, and so is its ETag."""
        content = {"owner": self._owner, "seconds": self._term, "renewal": uuid.uuid4().hex}
        data, started = json.dumps(content).encode(), _Stopwatch()
        try:
            written = self._connection.request(lambda store: store.put(self._key, data, mode=mode))
        except (ConditionFailedError, FileNotFoundError):
            return False
        self._e_tag, self._confirmed = written["e_tag"], started
        return True

    def _write(self, mode: "PutMode") -> bool:
        """Whether the run has the lease afterwards."""
        if self._put(mode):
            return True
        # If the answer to a write is lost, its retry fails on the file that it wrote itself.
        seen = self._read()
        return seen is not None and seen.owner == self._owner and self._put({"e_tag": seen.e_tag})

    def _read(self) -> _Seen | None:
        try:
            meta, data = self._connection.request(
                lambda store: ((answer := store.get(self._key)).meta, bytes(answer.bytes()))
            )
        except FileNotFoundError:
            return None
        try:
            content = json.loads(data)
            owner, term = content["owner"], float(content["seconds"])
        except (ValueError, KeyError, TypeError):
            owner, term = None, self._term
        if not 0 < term <= 3600:
            term = self._term
        return _Seen(owner, term, meta["e_tag"], meta["last_modified"])

    def _acquire(self) -> None:
        if self._write("create"):
            return
        seen = self._read()
        if seen and (latest := self._watch(seen)):
            if latest == seen and self._write({"e_tag": seen.e_tag}):
                # The workers of the earlier run must notice the change before this run writes.
                time.sleep(seen.term / _CHECKS)
                return
        elif self._write("create"):
            return
        cause, fix = "another run is writing here", "wait for it, or stop it"
        raise refuse(cause, fix, place=Place(self._shown))

    def _watch(self, seen: _Seen) -> _Seen | None:
        """The lease, as soon as it has changed or its term is over."""
        left = seen.term - self._age(seen)
        started, said = time.monotonic(), False
        while (latest := self._read()) == seen and (waited := time.monotonic() - started) < left:
            if not said and waited > 2 * seen.term / _RENEWALS:
                said = True
                message = f"an earlier run left its lock, which ends in {left - waited:.0f} s"
                warnings.warn(f"{self._shown}: {message}", stacklevel=1)
            time.sleep(seen.term / _CHECKS / 2)
        return latest

    def _age(self, seen: _Seen) -> float:
        """The least age in seconds. The time of a new file shows the server's clock."""
        key = self._prefix + disk.draft_name()
        self._connection.request(lambda store: store.put(key, b""))
        try:
            now = self._connection.request(lambda store: store.head(key))["last_modified"]
        except FileNotFoundError:
            return 0
        self._connection.request(lambda store: store.delete(key))
        # The server gives whole seconds.
        return max(0, (now - seen.written).total_seconds() - 1)

    def _honours_conditions(self) -> bool:
        return bool(self._e_tag) and not self._put("create") and not self._put({"e_tag": '"0"'})

    def _renew(self, ended: threading.Event) -> None:
        while not self._lost and not ended.wait(self._term / _RENEWALS):
            # The next write meets the same failure, and reports it.
            with suppress(OSError, InputError), self._mutex:
                if not ended.is_set():
                    self._confirm()

    def _release(self) -> None:
        """If that fails, the lease ends with its term."""
        with suppress(OSError, InputError):
            with self._mutex:
                self._confirm()
            if not self._lost:
                self._connection.request(lambda store: store.delete(self._key))
        self._lost = True

    @contextmanager
    def held(self) -> Iterator[None]:
        cause = "the server does not honour conditional writes, which keep two runs apart"
        fix = "update the server, or run to a local folder and copy it"
        unsupported = refuse(cause, fix, place=Place(self._shown))
        try:
            self._acquire()
        except RejectedError as error:
            if " 501 " in str(error):
                raise unsupported from None
            raise
        ended = threading.Event()
        try:
            if not self._honours_conditions():
                raise unsupported
            threading.Thread(target=self._renew, args=[ended], daemon=True).start()
            yield
        finally:
            ended.set()
            self._release()


def new_lease(connection: Connection, prefix: str) -> Lease:
    """``prefix`` is empty, or ends with a slash."""
    return Lease(connection, prefix, uuid.uuid4().hex, TERM_SECONDS)
