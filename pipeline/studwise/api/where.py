"""Where a command's work runs."""

import os

from studwise.disk import user_path
from studwise.errors import refuse
from studwise.inputs.study.cluster import read_site
from studwise.workers.choice import Cluster, Notify, Scheduler, Where


def where(
    workers: int | None,
    scheduler: "Scheduler | None",
    site: str | os.PathLike[str] | None,
    default_cluster: Cluster | None = None,
    notify: Notify = lambda message: None,
    warn: Notify | None = None,
) -> Where:
    """The arguments come before a study's `cluster`; ``workers`` alone means this machine.

    Without ``warn``, warnings go to ``notify``.
    """
    if workers is not None and workers < 1:
        raise refuse(f"{workers} workers can do no work", "give 1 or more", "workers")
    if isinstance(scheduler, str | os.PathLike):
        scheduler = os.fspath(scheduler) or None
    elif scheduler is not None:
        from studwise.workers.remote import check_usable

        check_usable(scheduler)
    if site and not isinstance(site, str | os.PathLike):
        fix = "give a Dask client or cluster as `scheduler`"
        raise refuse("must be the path of a site file", fix, "cluster")
    cluster: Scheduler | Cluster | None = scheduler
    if scheduler is None:
        cluster = read_site(user_path(site)) if site else None if workers else default_cluster
    elif site:
        raise refuse("--scheduler and --cluster exclude each other", "give one of them")
    return Where(workers, cluster, notify, warn or notify)
