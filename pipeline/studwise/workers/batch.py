"""A Dask cluster whose workers are the jobs of a batch system."""

import getpass
import os
import re
import shlex
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import dask
from distributed.core import Status

from studwise.errors import InputError, refuse
from studwise.interrupts import before_forced_end, hidden_from_children
from studwise.workers.choice import Cluster, Notify

_LOOPBACK = "127.0.0.1"
# These commands list a user's waiting and running jobs. Each line starts with a job's number.
_QUEUES = {
    "slurm": "squeue --all --noheader --format=%i --user",
    "pbs": "qstat -u",
    "sge": "qstat -u",
    "lsf": "bjobs -w -u",
}
_POLL_SECONDS, _ANSWER_SECONDS = 3, 30


def batch_options(cluster: Cluster) -> dict[str, Any]:
    """The site's options. Addresses that the site does not set are bound to loopback."""
    options = dict(cluster.options)
    scheduler = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    scheduler |= options.get("scheduler_options") or {}
    extra = ["--dashboard-address", f"{_LOOPBACK}:0"]
    if not (options.get("interface") or scheduler.keys() & {"host", "interface"}):
        scheduler["host"] = _LOOPBACK
        extra += ["--host", _LOOPBACK]
    # One thread to a process: threads would wait for Python's global interpreter lock.
    options.setdefault("processes", options["cores"])
    extra += options.get("worker_extra_args") or []
    return options | {"scheduler_options": scheduler, "worker_extra_args": extra}


@contextmanager
def started(cluster: Cluster, notify: Notify) -> Iterator[Any]:
    def error(cause: str, fix: str) -> InputError:
        return refuse(cause, fix, "cluster", cluster.place)

    handler = signal.getsignal(signal.SIGINT)
    try:
        import dask_jobqueue
    except ImportError:
        raise error("needs another package", "pip install dask-jobqueue") from None
    finally:
        # Its import makes Ctrl-C end the interpreter, with the status 0.
        if signal.getsignal(signal.SIGINT) != handler:
            signal.signal(signal.SIGINT, handler)
    cluster_class = getattr(dask_jobqueue, f"{cluster.type.upper()}Cluster")
    if not shutil.which(command := cluster_class.job_cls.submit_command):
        cause = f"there is no `{command}` on this machine"
        raise error(cause, "run this on the cluster's login node")
    # `Jobs` replaces lost jobs, because Dask overlooks a lost job that has several processes.
    with dask.config.set({"distributed.deploy.lost-worker-timeout": "1000h"}):
        try:
            options = batch_options(cluster)
            # Dask's thread starts here, and it starts the commands that submit and cancel jobs.
            with hidden_from_children():
                dask_cluster = cluster_class(**options)
        except (ValueError, TypeError, RuntimeError, KeyError, AttributeError) as reason:
            raise error(f"dask-jobqueue refuses it: {reason}", "check the options") from None
        with (
            before_forced_end(partial(_cancel_jobs, dask_cluster)),
            _exit_on_signal(),
            dask_cluster,
        ):
            if options["scheduler_options"].get("host") == _LOOPBACK:
                notify("the scheduler is on loopback; workers on other nodes need `interface`")
            yield dask_cluster


def _cancel_jobs(dask_cluster: Any) -> None:
    """For a process that ends before Dask has closed the cluster."""
    jobs, deadline = list(dask_cluster.workers.values()), time.monotonic() + _ANSWER_SECONDS
    # A job that is being submitted has no number yet.
    while time.monotonic() < deadline and any(
        job.status == Status.created and not job.job_id for job in jobs
    ):
        time.sleep(0.02)
    if ids := [str(job.job_id) for job in jobs if job.job_id]:
        command = [*shlex.split(jobs[0].cancel_command), *ids]
        with hidden_from_children():
            subprocess.run(command, capture_output=True, timeout=_ANSWER_SECONDS)


@contextmanager
def _exit_on_signal() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into ``SystemExit``, so that the batch jobs are cancelled."""

    def stop(number: int, _: object) -> None:
        for other in handled:
            signal.signal(other, signal.SIG_IGN)
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    main = threading.current_thread() is threading.main_thread()
    handled = [number for number in numbers if main and signal.getsignal(number) == signal.SIG_DFL]
    with ExitStack() as stack:
        for number in handled:
            stack.callback(signal.signal, number, signal.signal(number, stop))
        yield


class Jobs:
    """Keeps the requested number of batch jobs running."""

    def __init__(self, cluster: Any, settings: Cluster, notify: Notify) -> None:
        self._cluster, self._notify = cluster, notify
        self._count, self._type = settings.jobs, settings.type
        self._seen: set[str] = set()
        self._unlisted: set[str] = set()
        self._last_poll, self._pause = time.monotonic(), float(_POLL_SECONDS)
        self._submit()

    def _submit(self) -> None:
        async def scale() -> None:
            # In one step of Dask's loop, or its own callback would hide a refusal.
            self._cluster.scale(jobs=self._count)
            await self._cluster

        try:
            self._cluster.sync(scale)
        except RuntimeError as error:
            # Dask cannot close a cluster with a job that never started.
            for job in self._cluster.workers.values():
                if job.status == Status.created:
                    job.status = Status.failed
            cause = f"the job was not accepted: {error}"
            raise refuse(cause, "check the options", "cluster") from None

    def replace_lost(self) -> None:
        names = [str(worker.name) for worker in list(self._cluster.scheduler.workers.values())]
        jobs = self._cluster.workers
        alive = {job for job in jobs for name in names if f"{name}-".startswith(f"{job}-")}
        lost, self._seen = self._seen - alive, alive
        if lost:
            self._cluster.sync(self._cluster.scale_down, list(lost))
            self._submit()
        if time.monotonic() - self._last_poll > self._pause:
            self._drop_failed(set(self._cluster.workers) - alive)

    def _drop_failed(self, waiting: set[str]) -> None:
        """A job that ended before it connected is not replaced: the next would end the same way."""
        ids = {name: str(self._cluster.workers[name].job_id) for name in waiting}
        listed = self._queued() if ids else None
        unlisted = set() if listed is None else {name for name in ids if ids[name] not in listed}
        # A new job may take a moment to be listed, so it must be absent twice.
        dead, self._unlisted = unlisted & self._unlisted, unlisted
        self._last_poll = time.monotonic()
        self._pause = _POLL_SECONDS if unlisted else min(1.2 * self._pause, 60)
        if dead:
            numbers = ", ".join(sorted(ids[name] for name in dead))
            cause = f"the batch job {numbers} ended before its workers connected"
            self._count -= len(dead)
            if self._count <= 0:
                fix = "read the job's log; check `job_script_prologue`, `python` and `interface`"
                raise refuse(cause, fix, "cluster")
            self._notify(f"{cause}; its log says why")
            self._cluster.sync(self._cluster.scale_down, list(dead))

    def _queued(self) -> set[str] | None:
        """None if the batch system does not answer."""
        # SQUEUE_PARTITION, SQUEUE_STATES and others would leave waiting jobs out of the list.
        environment = {name: x for name, x in os.environ.items() if not name.startswith("SQUEUE_")}
        try:
            command = [*_QUEUES[self._type].split(), getpass.getuser()]
            answer = subprocess.run(
                command, capture_output=True, text=True, timeout=_ANSWER_SECONDS, env=environment
            )
        except (OSError, KeyError, subprocess.TimeoutExpired):
            return None
        if answer.returncode and "No unfinished job" not in answer.stderr:
            return None
        return set(re.findall(r"^ *(\d+)", answer.stdout, re.MULTILINE))
