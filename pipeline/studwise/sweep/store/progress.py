"""The log of finished chunks. A chunk's line is written after its files have reached the disk."""

import json
import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from studwise import disk
from studwise.storage.folder import Folder
from studwise.sweep.store.folder import PROGRESS

Record = dict[str, Any]
"""What a chunk reports: its files, and the number of points with each flag."""
_Entry = tuple[int, Record, list[str]]
_MOST_SYNCED = 16


def read(folder: Folder) -> dict[int, Record]:
    """By chunk number. A damaged line is skipped, so just its own chunk is computed again."""
    lines = (disk.checked_data(line, b"\t") for line in folder.read_log(PROGRESS).split(b"\n"))
    return dict(map(json.loads, filter(None, lines)))


@contextmanager
def appending(folder: Folder) -> Iterator[Callable[[int, Record, list[str]], None]]:
    """Gives a function that logs a chunk. A thread waits for the disk, so no worker has to."""
    waiting: queue.SimpleQueue[_Entry | None] = queue.SimpleQueue()

    def gathered() -> list[_Entry | None]:
        batch, deadline = [waiting.get()], time.monotonic() + folder.log_seconds
        with suppress(queue.Empty):
            while batch[-1] and (len(batch) < _MOST_SYNCED or folder.log_seconds):
                batch.append(waiting.get(timeout=max(deadline - time.monotonic(), 0)))
        return batch

    def write_log() -> None:
        with folder.appending(PROGRESS) as append:
            ended = False
            while not ended:
                batch = gathered()
                entries, ended = list(filter(None, batch)), None in batch
                folder.sync(name for _, _, names in entries for name in names)
                if texts := [json.dumps(entry[:2]).encode() for entry in entries]:
                    append(b"".join(disk.checked_record(text, b"\t") + b"\n" for text in texts))

    def add(number: int, record: Record, unsynced: list[str]) -> None:
        if writer.done():
            writer.result()
        waiting.put((number, record, unsynced))

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write_log)
        try:
            yield add
        finally:
            waiting.put(None)
        writer.result()
