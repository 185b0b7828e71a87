"""The log of finished chunks. A chunk's line is written after its files have reached the disk."""

import json
import os
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from studwise import disk
from studwise.sweep.store.folder import PROGRESS

Record = dict[str, Any]
"""What a chunk reports: its files, and the number of points with each flag."""


def read(folder: Path) -> dict[int, Record]:
    """By chunk number. A damaged line is skipped, so just its own chunk is computed again."""
    lines = (disk.checked_data(line, b"\t") for line in disk.read(folder / PROGRESS).split(b"\n"))
    return dict(map(json.loads, filter(None, lines)))


@contextmanager
def appending(folder: Path) -> Iterator[Callable[[int, Record, list[Path]], None]]:
    """Gives a function that logs a chunk. A thread waits for the disk, so no worker has to."""
    waiting: queue.SimpleQueue[tuple[int, Record, list[Path]] | None] = queue.SimpleQueue()

    def write_log() -> None:
        disk.drop_unfinished_line(folder / PROGRESS)
        with (folder / PROGRESS).open("ab", buffering=0) as log:
            disk.sync_folder(folder)
            ended = False
            while not ended:
                batch = [waiting.get() for _ in range(min(max(waiting.qsize(), 1), 16))]
                entries, ended = list(filter(None, batch)), None in batch
                disk.sync(path for _, _, paths in entries for path in paths)
                texts = (json.dumps(entry[:2]).encode() for entry in entries)
                log.write(b"".join(disk.checked_record(text, b"\t") + b"\n" for text in texts))
                os.fsync(log.fileno())

    def add(number: int, record: Record, unsynced: list[Path]) -> None:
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
