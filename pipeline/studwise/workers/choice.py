"""Chooses where a job runs: on this machine or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from studwise.errors import Place
from studwise.storage.folder import Folder
from studwise.workers.cores import Cores, Done, Job
from studwise.workers.output import remove_tokens

if TYPE_CHECKING:
    from distributed import Client
    from distributed.deploy.cluster import Cluster as DaskCluster

Notify = Callable[[str], None]
Scheduler: TypeAlias = "str | Client | DaskCluster"
"""A running Dask cluster: its address or scheduler file, or the user's own object."""


@dataclass(frozen=True)
class Cluster:
    """How to start workers through a batch system."""

    type: str
    jobs: int
    options: dict[str, Any]
    """For dask-jobqueue, as they were written."""
    place: Place | None


@dataclass(frozen=True)
class Where:
    workers: int | None = None
    cluster: "Scheduler | Cluster | None" = None
    """A running cluster, or how to start one."""
    notify: Notify = lambda message: None
    warn: Notify = lambda message: None
    """For what the user must learn in a script too, where notices are not shown."""

    @property
    def is_remote(self) -> bool:
        return self.cluster is not None


class Workers(Protocol):
    @property
    def description(self) -> str: ...

    def execute(self, numbers: Sequence[int], done: Done) -> None: ...


@contextmanager
def worker_pool(
    job: Job, tasks: int, where: Where, processes: bool, folder: Folder | None = None
) -> Iterator[Workers]:
    """Workers for ``tasks`` of ``job``, which is a ``WritingJob`` if it has a ``folder``."""
    if folder:
        remove_tokens(folder)
    if where.is_remote and tasks:
        from studwise.workers.remote import connect

        with connect(job, where, folder) as remote:
            yield remote
    else:
        with closing(Cores(job, tasks, where.workers, processes)) as cores:
            yield cores
