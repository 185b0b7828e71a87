"""Runs a job's numbered tasks on this machine's cores with Dask. Opens no network port.

Threads start at once, but wait for Python's global interpreter lock between NumPy's calls.
Processes do not wait, which makes up for their start within a second.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from multiprocessing import resource_tracker
from typing import Any, Protocol

from studwise.interrupts import (
    WAIT_SECONDS,
    StoppableTasks,
    before_forced_end,
    hidden_from_children,
)

Done = Callable[[int, Any], None]

WORKERS_DIE = "the workers crash repeatedly; there may be too little memory"
_BATCH, _MOST_STALLS = 1000, 3
# The limit of concurrent.futures.ProcessPoolExecutor.
_MOST_ON_WINDOWS = 61


class Job(Protocol):
    def run(self, number: int) -> Any: ...


_job: Job


def forks() -> bool:
    """Whether to fork. It saves loading the libraries, but is safe just in a single thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class Cores:
    """Workers on this machine. They start faster if they are made before any thread starts.

    ``threads`` says whether the job may run in several threads.
    """

    def __init__(
        self, job: Job, tasks: int, workers: int | None, processes: bool, threads: bool = True
    ) -> None:
        from dask.system import CPU_COUNT

        self._job, self._count = job, max(1, min(workers or CPU_COUNT, tasks))
        self._pool: Executor
        self._task: Callable[[int], Any]
        self._in_threads, self._stack = StoppableTasks(), ExitStack()
        self._is_stopped = False
        # A daemonic process, such as one of a multiprocessing.Pool, may have no children.
        if processes and multiprocessing.current_process().daemon:
            self._count = self._count if threads else 1
            processes = False
        if self._count == 1 or not processes:
            self._pool = ThreadPoolExecutor(self._count)
            self._task = partial(self._in_threads.run, job.run)
            self.description = f"{self._count} threads" if self._count > 1 else "1 thread"
        else:
            if sys.platform == "win32":
                self._count = min(self._count, _MOST_ON_WINDOWS)
            self._task, self.description = _run, f"{self._count} processes"
            self._start_processes()

    def _start_processes(self) -> None:
        arguments = self._job, os.getpid()
        if forks():
            context = multiprocessing.get_context("fork")
            self._pool = ProcessPoolExecutor(self._count, context, _start, arguments)
        else:
            # Unlike Python's own, loky's processes do not run the caller's script again.
            from loky import ProcessPoolExecutor as LokyExecutor

            self._pool = LokyExecutor(self._count, initializer=_start, initargs=arguments)
            if os.name == "posix":
                # loky would start it with the first worker, and that undoes what hides Ctrl-C.
                resource_tracker.ensure_running()
        self._stack.enter_context(before_forced_end(self._kill_processes))
        try:
            with hidden_from_children():
                self._pool.submit(os.getpid)
        except KeyboardInterrupt:
            self._stop()
            raise

    def execute(self, numbers: Sequence[int], done: Done) -> None:
        """Run the tasks ``numbers``, calling ``done`` with each number and its result."""
        remaining, stalls = dict.fromkeys(numbers), 0

        def finished(key: tuple[str, int], result: Any, *_: Any) -> None:
            del remaining[key[1]]
            done(key[1], result)

        while before := len(remaining):
            try:
                self._schedule(list(remaining), finished)
            except (KeyboardInterrupt, SystemExit):
                self._stop()
                raise
            except BrokenExecutor:
                stalls = stalls + 1 if len(remaining) == before else 0
                if stalls > _MOST_STALLS:
                    raise OSError(WORKERS_DIE) from None
                self.close()
                self._start_processes()

    def _schedule(self, numbers: list[int], finished: Callable[..., None]) -> None:
        from dask.local import get_async

        callbacks = [(None, None, None, finished, None)]
        # A second task waits for each worker, so that none idles while its result is passed on.
        run = partial(get_async, self._pool.submit, 2 * self._count, callbacks=callbacks)
        for start in range(0, len(numbers), _BATCH):
            graph = {("task", n): (self._task, n) for n in numbers[start : start + _BATCH]}
            run(graph, list(graph), chunksize=1)

    def _kill_processes(self) -> None:
        # The executors have no public call for this before Python 3.14.
        for process in list((getattr(self._pool, "_processes", None) or {}).values()):
            with suppress(OSError):
                if process.exitcode is None:
                    os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    def _stop(self) -> None:
        """End the tasks that are running. Their files are written in one step, or not at all."""
        self._is_stopped = True
        if isinstance(self._pool, ThreadPoolExecutor):
            self._pool.shutdown(wait=False, cancel_futures=True)
            self._in_threads.stop()
        else:
            # The executor's thread sees the end of its workers, and tidies up.
            pool: Any = self._pool
            results, manager = pool._result_queue, pool._executor_manager_thread
            self._kill_processes()
            # Else that thread would wait for ever for the rest of a half-sent result.
            results._writer.close()
            if manager and manager.is_alive():
                manager.join(WAIT_SECONDS)
            pool.shutdown(wait=False)
        self._stack.close()

    def close(self) -> None:
        if self._is_stopped:
            return
        try:
            if isinstance(self._pool, ProcessPoolExecutor | ThreadPoolExecutor):
                self._pool.shutdown(cancel_futures=True)
            else:
                self._pool.shutdown()
        finally:
            self._stack.close()


def _start(job: Job, parent: int) -> None:
    global _job
    _job = job
    # The parent handles Ctrl-C. If the parent is killed, its workers must end too.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # Blosc makes a lock. With loky's method it has a name, which a killed worker would leak.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_end_with_parent, args=[parent], daemon=True).start()


def _end_with_parent(parent: int) -> None:
    if sys.platform == "win32":
        import psutil

        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
    else:
        while os.getppid() == parent:
            time.sleep(0.05)
    os._exit(1)


def _run(number: int) -> Any:
    return _job.run(number)
