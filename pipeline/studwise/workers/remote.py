"""Runs a job on a Dask cluster: one that is running, or one started through a batch system."""

import asyncio
import logging
import queue
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, cast

from distributed import Client, Future, KilledWorker
from distributed.comm.core import CommClosedError

from studwise.errors import count_of, quoted, refuse
from studwise.source import fingerprint
from studwise.storage.folder import Folder
from studwise.workers import batch
from studwise.workers.choice import Cluster, Where
from studwise.workers.cores import WORKERS_DIE, Done, Job
from studwise.workers.output import Output, WritingJob, opened
from studwise.workers.task import Outcome, pickle_job

_CONNECT_SECONDS, _WORKER_SECONDS, _PER_THREAD, _MOST_DEATHS = 4, 60, 2, 5
# A task costs the scheduler a few ms, so it holds as many chunks as take this long.
_TASK_SECONDS = 3
# For workers that cannot see the output: a task ends when it holds the first number of bytes.
# The client fetches no more than the second before it has written them.
_TASK_BYTES, _FETCHED_BYTES = 16 * 10**6, 128 * 10**6
_SMALL_JOB_BYTES = 10**5
_LOGGERS = ("distributed", "distributed.client", "distributed.scheduler", "tornado.application")
_LOST = "the scheduler was lost, or it cancelled the run"
_SENDING = (
    "a worker cannot write to the output, so it sends its results to this process, which writes "
    "them. The network and the disk of this machine limit the speed. An output that all workers "
    "can reach removes this limit"
)


def _worker_functions() -> tuple[Callable[[str], str], Callable[..., Outcome]]:
    """Nested functions are pickled by value, so a worker without studwise can load them."""

    def probe(expected: str) -> str:
        try:
            from studwise.source import fingerprint
        except ImportError as error:
            return f"cannot import studwise ({error})"
        if fingerprint() != expected:
            return f"has another studwise (source {fingerprint()}, here {expected})"
        return ""

    def task(expected: str, job: bytes, numbers: list[int], most_bytes: int) -> "Outcome":
        # Checked each time, as workers may join during the run.
        if problem := probe(expected):
            raise OSError(f"a worker {problem}")
        from studwise.workers.task import run

        return run(job, numbers, most_bytes)

    return probe, task


class _Fetcher:
    """Brings the outcomes of finished tasks to the client, a few at a time.

    The others stay on their workers until then. The waiting is done in Dask's own loop, where a
    result that is lost with its worker waits for another one.
    """

    def __init__(self, client: Client) -> None:
        self._client = client
        # A task reports twice: without an outcome when it has ended, and then with it.
        self._events: queue.SimpleQueue[tuple[Future[Outcome], Any]] = queue.SimpleQueue()
        self._ended: deque[Future[Outcome]] = deque()
        self._fetching, self._largest_bytes = 0, _TASK_BYTES

    def add(self, future: "Future[Outcome]") -> None:
        self._client.loop.add_callback(self._wait, future)  # type: ignore[union-attr]

    def next(self, timeout: float) -> "tuple[Future[Outcome], Outcome | BaseException] | None":
        """The caller is done with the previous outcome. None if no further one is here yet."""
        while self._ended and self._fetching < max(_FETCHED_BYTES // self._largest_bytes, 1):
            self._fetching += 1
            future = self._ended.popleft()
            self._client.loop.add_callback(self._fetch, future)  # type: ignore[union-attr]
        try:
            future, outcome = self._events.get(timeout=timeout)
        except queue.Empty:
            return None
        if outcome is None:
            self._ended.append(future)
            return None
        self._fetching -= 1
        if isinstance(outcome, Outcome):
            self._largest_bytes = max(self._largest_bytes, outcome.unwritten_bytes)
        return future, outcome

    async def _wait(self, future: Any) -> None:
        # `_fetch` reports a failure.
        with suppress(Exception, asyncio.CancelledError):
            await future.exception(asynchronous=True)
        self._events.put((future, None))

    async def _fetch(self, future: Any) -> None:
        try:
            self._events.put((future, await self._client.gather(future, asynchronous=True)))
        except BaseException as error:
            self._events.put((future, error))


class Remote:
    def __init__(
        self,
        job: Job,
        output: Output | None,
        client: Client,
        where: Where,
        replace_lost: Callable[[], None],
    ) -> None:
        self._job, self._output, self._client, self._where = job, output, client, where
        self._replace_lost = replace_lost
        self._most_workers, self._told_of_sending = 0, False
        self._prefix, self._task_numbers = f"studwise-{uuid.uuid4().hex}-", count()

    @property
    def description(self) -> str:
        return f"a cluster of {count_of(self._most_workers, 'worker')}"

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        key = f"{self._prefix}{next(self._task_numbers)}"
        return self._client.submit(function, *arguments, key=key)

    def _threads(self) -> int:
        if self._client.status != "running":
            raise OSError(_LOST)
        self._replace_lost()
        threads = self._client.nthreads()
        self._most_workers = max(self._most_workers, len(threads))
        return int(sum(threads.values()))

    def start(self) -> None:
        """Send the job, wait for a worker, and refuse unless all have this studwise."""
        pickled = pickle_job(self._job, self._output)
        # An adaptive cluster starts no worker until it has a task.
        self._first_task = self._submit(bytes, pickled)
        # Dask prefers the workers that hold a task's inputs, so a small job goes with each task.
        self._sent_job = pickled if len(pickled) < _SMALL_JOB_BYTES else self._first_task
        self._wait_for_worker()
        probe, _ = _worker_functions()
        for worker, problem in self._client.run(probe, fingerprint(), on_error="ignore").items():
            if problem:
                raise refuse(f"the worker {worker} {problem}", "give all workers the same studwise")

    def _wait_for_worker(self) -> None:
        """A batch system, or a cluster that the user manages, may take hours to start one."""
        where, started, notified, warned = self._where, time.monotonic(), False, False
        while not self._threads():
            waited = time.monotonic() - started
            if waited > 2 and not notified:
                notified = True
                where.notify("waiting for a worker")
            if waited > _WORKER_SECONDS and not warned and not isinstance(where.cluster, Cluster):
                warned, cause = True, f"the scheduler had no worker for {_WORKER_SECONDS:g} s"
                if isinstance(where.cluster, str):
                    raise refuse(cause, "start some")
                where.warn(f"{cause}; the run waits until it has one")
            time.sleep(0.2)

    def execute(self, numbers: Sequence[int], done: Done) -> None:
        """Submit as workers become free: a graph of every chunk would stall the scheduler."""
        fetcher, task = _Fetcher(self._client), _worker_functions()[1]
        waiting, deaths, checked, slots, per_task = deque(numbers), 0, 0.0, 1, 1
        running: dict[Future[Outcome], list[int]] = {}
        while waiting or running:
            if time.monotonic() - checked > 0.5:
                slots, checked = _PER_THREAD * max(self._threads(), 1), time.monotonic()
            while waiting and len(running) < slots:
                # Tasks shrink towards the end, so that the workers finish together.
                size = max(min(per_task, len(waiting) // (4 * slots)), 1)
                chunks = [waiting.popleft() for _ in range(size)]
                future = self._submit(task, fingerprint(), self._sent_job, chunks, _TASK_BYTES)
                running[future] = chunks
                fetcher.add(future)
            if not (fetched := fetcher.next(timeout=0.5)):
                continue
            future, outcome = fetched
            chunks = running.pop(future)
            future.release()
            if isinstance(outcome, KilledWorker):
                if (deaths := deaths + 1) > _MOST_DEATHS * slots:
                    raise OSError(WORKERS_DIE)
                waiting.extend(chunks)
            elif isinstance(outcome, CancelledError | asyncio.CancelledError | CommClosedError):
                raise OSError(_LOST)
            elif isinstance(outcome, BaseException):
                raise outcome if self._client.status == "running" else OSError(_LOST)
            else:
                finished = len(outcome.results) + len(outcome.unwritten)
                per_task = int(_TASK_SECONDS * finished / max(outcome.seconds, 1e-3))
                waiting.extendleft(reversed(chunks[finished:]))
                self._receive(outcome, done)

    def _receive(self, outcome: Outcome, done: Done) -> None:
        for number, result in outcome.results.items():
            done(number, result)
        if outcome.unwritten and not self._told_of_sending:
            self._told_of_sending = True
            self._where.warn(_SENDING)
        for number in list(outcome.unwritten):
            done(number, cast(WritingJob, self._job).write(outcome.unwritten.pop(number)))

    def cancel(self) -> None:
        """Leave no future behind. A notebook's last traceback would keep them alive."""
        client = self._client
        if client.status == "running":
            keys = [key for key in list(client.futures) if str(key).startswith(self._prefix)]
            with suppress(OSError):
                client.cancel([Future(key, client) for key in keys])


@contextmanager
def connect(job: Job, where: Where, folder: Folder | None) -> Iterator[Remote]:
    """A client or a cluster of the user's stays open, and Dask's logging stays as it is."""
    with ExitStack() as stack:
        cluster, replace_lost = where.cluster, lambda: None
        if isinstance(cluster, str | Cluster):
            # Dask logs a traceback for each lost connection; studwise raises a short error instead.
            for logger in map(logging.getLogger, _LOGGERS):
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.CRITICAL)
        if isinstance(cluster, Client):
            client = cluster
        elif isinstance(cluster, str):
            client = stack.enter_context(_client(cluster))
        elif isinstance(cluster, Cluster):
            started = stack.enter_context(batch.started(cluster, where.notify))
            client = stack.enter_context(Client(started, set_as_default=False))
            replace_lost = batch.Jobs(started, cluster, where.notify).replace_lost
        else:
            client = stack.enter_context(Client(cluster, set_as_default=False))
        output = stack.enter_context(opened(folder)) if folder else None
        remote = Remote(job, output, client, where, replace_lost)
        stack.callback(remote.cancel)
        remote.start()
        yield remote


def check_usable(scheduler: Any) -> None:
    """Refuse anything but an open Dask client or cluster that may be waited for."""
    if not isinstance(scheduler, Client) and not hasattr(type(scheduler), "scheduler_address"):
        cause = f"a value of the type {type(scheduler).__name__} is no Dask scheduler"
        fix = "give a distributed.Client, a Dask cluster, or an address like tcp://host:8786"
        raise refuse(cause, fix, "scheduler")
    kind = "client" if isinstance(scheduler, Client) else "cluster"
    status = getattr(scheduler, "status", "running")
    status = getattr(status, "name", status)
    if status not in ("closing", "closed") and getattr(scheduler, "asynchronous", False):
        cause = f"the {kind} is asynchronous, and this call would block its event loop"
        fix = "make the call through `await asyncio.to_thread(...)`"
        raise refuse(cause, fix, "scheduler")
    if status != "running":
        cause = f"the {kind} is not running: its status is {quoted(status)}"
        raise refuse(cause, f"start a new {kind}", "scheduler")


def _client(address: str) -> Client:
    target = {"scheduler_file" if Path(address).is_file() else "address": address}
    try:
        return Client(timeout=_CONNECT_SECONDS, set_as_default=False, **target)
    except (OSError, ValueError, TypeError, RuntimeError, KeyError) as error:
        reason = str(error).partition("\n")[0]
        cause = f"cannot reach a Dask scheduler at {quoted(address)}: {reason}"
        fix = "check that it runs, and give it like tcp://host:8786"
        raise refuse(cause, fix, "--scheduler") from None
