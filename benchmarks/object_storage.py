"""A run of 10^8 points to an S3 server on this machine, beside a run to the local disk."""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import psutil

from studwise.disk import size
from timing import STUDWISE, command, report

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import s3_server

STUDY = (Path(__file__).parent / "kappa.yaml").read_text("utf-8")
ROUNDS = 3


def measured(study, out, server):
    """The wall time, the CPU time of studwise with its workers, and that of the server."""

    def clocks():
        server_cpu = sum(psutil.Process(server.process.pid).cpu_times()[:2])
        return time.perf_counter(), sum(os.times()[2:4]), server_cpu

    before = clocks()
    command(*STUDWISE, "run", study, "-o", out, "--workers", 2)()
    return [end - start for start, end in zip(before, clocks(), strict=True)]


def compare(folder, server):
    study = folder / "study.yaml"
    study.write_text(STUDY.replace("count: 50", "count: 100", 1), "utf-8")
    local, remote = [], []
    for turn in range(ROUNDS):
        local.append(measured(study, folder / "out", server))
        written = size([folder / "out"])
        shutil.rmtree(folder / "out")
        remote.append(measured(study, f"s3://{s3_server.BUCKET}/{turn}", server))
    local, remote = (list(map(min, zip(*turns, strict=True))) for turns in (local, remote))
    report("MB written", written / 1e6)
    for index, clock in enumerate(["wall time", "CPU time of studwise"]):
        report(f"{clock}: local disk, seconds", local[index])
        report(f"{clock}: S3, seconds", remote[index])
        report(f"{clock}: S3 / local disk", remote[index] / local[index])
    report("CPU time of the server, seconds", remote[2])


if __name__ == "__main__":
    if not s3_server.program():
        sys.exit("needs SeaweedFS: put `weed` on the path, or name it in STUDWISE_TEST_WEED")
    with tempfile.TemporaryDirectory(prefix="studwise-benchmark-") as scratch:
        server = s3_server.Server(scratch)
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            del os.environ[name]
        os.environ.update(s3_server.environment(server.endpoint))
        server.start()
        try:
            server.wait()
            compare(Path(scratch), server)
        finally:
            server.kill()
