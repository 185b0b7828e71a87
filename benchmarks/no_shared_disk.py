"""10^8 points on workers that cannot see the output, beside runs that write to the local disk.

It needs Linux, because the workers get a mount namespace of their own.
"""

import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import ExitStack
from pathlib import Path

import psutil
from distributed import Client, LocalCluster

import studwise
from studwise.disk import size
from timing import STUDWISE, command, report

STUDY = (Path(__file__).parent / "kappa.yaml").read_text("utf-8")
TURNS = int(sys.argv[1]) if sys.argv[1:] else 3
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
HIDE = 'mount -t tmpfs none private && exec "$@"'


def start_workers(stack, folder, address):
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, *LOOPBACK]
    worker += ["--nworkers", "2", "--nthreads", "1"]
    hide = ["unshare", "--map-root-user", "--mount", "sh", "-c", HIDE, "sh"]
    process = subprocess.Popen([*hide, *worker], cwd=folder, stderr=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.terminate)


def cpu_seconds():
    """Of this process and its children, also those that have ended."""
    this = psutil.Process()
    return sum(sum(process.cpu_times()[:4]) for process in [this, *this.children(recursive=True)])


def measured(study, out, *words):
    wall, cpu = time.perf_counter(), cpu_seconds()
    command(*STUDWISE, "run", study, "-o", out, *words)()
    seconds = time.perf_counter() - wall, cpu_seconds() - cpu
    shutil.rmtree(out)
    return seconds


def compare(folder, client):
    study = folder / "study.yaml"
    study.write_text(STUDY.replace("count: 50", "count: 100", 1), "utf-8")

    there = "--scheduler", client.scheduler.address
    ways = {"here": ("--workers", "2"), "shared": there, "private/out": there}
    turns = [[measured(study, folder / name, *ways[name]) for name in ways] for _ in range(TURNS)]
    for index, clock in enumerate(["wall time", "CPU time of all processes"]):
        here, writing, sending = (min(x[index] for x in way) for way in zip(*turns, strict=True))
        report(f"{clock}: 10^8 points without a cluster, seconds", here)
        report("  two Dask workers that write / without a cluster", writing / here)
        report("  two Dask workers that send / without a cluster", sending / here)

    # This process holds the client and the scheduler, which do not scale.
    with warnings.catch_warnings(action="ignore"):
        started = time.process_time()
        studwise.run_study(study, folder / "private/out", scheduler=client)
    speed = size([folder / "private/out"]) / 1e6 / (time.process_time() - started)
    report("MB written in a CPU second of the client and the scheduler", speed)


if __name__ == "__main__":
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="studwise-")))
        (scratch / "private").mkdir()
        cluster = LocalCluster(
            n_workers=0, processes=False, protocol="tcp://", host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        )  # fmt: skip
        client = stack.enter_context(Client(stack.enter_context(cluster)))
        start_workers(stack, scratch, client.scheduler.address)
        client.wait_for_workers(2, timeout=120)
        compare(scratch, client)
