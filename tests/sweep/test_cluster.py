"""Running clusters, and clusters started through a batch system."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client

import studwise
from cases import ROOT
from runs import digest, finish, paused, start, wait_until
from studwise.inputs.study.cluster import read_site
from studwise.workers import batch
from studwise.workers.batch import batch_options

SLURM = pytest.mark.skipif(
    "STUDWISE_TEST_SLURM" not in os.environ,
    reason="needs a Slurm of its own: run `.ci/with-slurm pytest -k slurm` as root",
)
LOCAL = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


def jobs():
    return subprocess.check_output(["squeue", "-h", "-o", "%i"], text=True).split()


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.file = folder, [], folder / "scheduler.json"
        self.spawn("scheduler", "--port", "0")
        with Client(scheduler_file=self.file, set_as_default=False) as client:
            self.address = client.scheduler.address

    def spawn(self, role, *words, **environment):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOCAL, *words]
        command += ["--scheduler-file", self.file]
        process = subprocess.Popen(
            command, cwd=self.folder, env=os.environ | environment, stderr=subprocess.DEVNULL
        )
        self.processes.append(process)
        return process

    def worker(self, **environment):
        return self.spawn("worker", "--nthreads", "1", "--no-nanny", **environment)


@pytest.fixture
def cluster(tmp_path):
    made = Cluster(tmp_path)
    yield made
    for process in made.processes:
        process.kill()
        process.wait()


def test_a_running_cluster_that_loses_a_worker(study, uninterrupted, cluster, tmp_path):
    doomed, _ = cluster.worker(), cluster.worker()
    run = start(study, out := tmp_path / "out", "--scheduler", cluster.address)
    with paused(run, out, 30):
        doomed.kill()
    assert "a cluster of" in finish(run)
    assert digest(out) == uninterrupted


def test_a_lost_scheduler_stops_the_run_and_a_laptop_resumes_it(
    study, uninterrupted, cluster, tmp_path
):
    worker = cluster.worker()
    run = start(study, out := tmp_path / "out", "--scheduler", cluster.file)
    with paused(run, out, 10):
        cluster.processes[0].kill()
    assert "the scheduler was lost" in finish(run, status=3)
    worker.kill()
    assert "Resumed" in finish(start(study, out))
    assert digest(out) == uninterrupted


def test_a_cluster_overwrites_extends_and_mends_results(cli, write, cluster, tmp_path):
    def run(heights, out, *words):
        file = write(f"axes: {{H: {heights}}}\nfixed: {{Lt: 1 m}}\noutputs: [Lt_over_H]\n")
        status, said, err = cli("run", file, "-o", out, *words)
        assert status == 0, err
        assert ("a cluster of" in said + err) == bool(words)
        return studwise.open_results(out).Lt_over_H.values.tolist()

    cluster.worker()
    there = "--scheduler", cluster.address
    run("[8 m]", "out")
    assert run("[2 m]", "out", "--overwrite", *there) == [0.5]
    assert run("[2 m, 4 m]", "out", "--extend", *there) == [0.5, 0.25]
    shutil.rmtree(tmp_path / "out/grid.zarr/Lt_over_H")
    assert run("[2 m, 4 m]", "out", *there) == [0.5, 0.25]
    assert not list((tmp_path / "out").rglob(".studwise-*"))


def test_workers_with_another_studwise_are_refused(study, cluster, tmp_path):
    other = shutil.copytree(Path(studwise.__file__).parent, tmp_path / "site/studwise")
    with (other / "mechanics/smeared.py").open("a") as file:
        file.write("# Changed.\n")
    cluster.worker(PYTHONPATH=str(other.parent))
    said = finish(start(study, tmp_path / "out", "--scheduler", cluster.address), status=2)
    assert "has another studwise" in said
    assert not (tmp_path / "out/manifest.json").exists()


def test_an_unreachable_scheduler_leaves_old_results_alone(cli, write, tmp_path):
    file = write("axes: {H: [3 m]}\nfixed: {Lt: 1 m}\noutputs: [Lt_over_H]\n")
    cli("run", file, "-o", "out")
    before = digest(tmp_path / "out")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        status, _, err = cli("run", file, "-o", "out", "--overwrite", "--scheduler", address)
    assert status == 2
    assert "cannot reach a Dask scheduler" in err
    assert digest(tmp_path / "out") == before


@pytest.mark.parametrize(
    ("kind", "directive"),
    [
        ("slurm", "#SBATCH -p long"),
        ("pbs", "#PBS -q long"),
        ("sge", "#$ -q long"),
        ("lsf", "#BSUB -q long"),
    ],
)
def test_the_sites_options_reach_the_job_script(write, kind, directive):
    import dask_jobqueue

    site = f"type: {kind}\ncores: 4\nmemory: 8GB\nqueue: long\nwalltime: 01:30:00\n"
    site += "job_script_prologue: [module load python]\n" + "use_stdin: false\n" * (kind == "lsf")
    options = batch_options(read_site(write(site)))
    assert options.pop("scheduler_options")["host"] == "127.0.0.1"
    job = getattr(dask_jobqueue, f"{kind.upper()}Cluster").job_cls("tcp://127.0.0.1:1", **options)
    for words in (directive, "01:30:00", "module load python", "--nworkers 4", "--host 127.0.0.1"):
        assert words in job.job_script()


@SLURM
def test_slurm_replaces_a_job_that_is_cancelled(study, uninterrupted, write, tmp_path):
    site = write("cluster: {type: slurm, jobs: 1, cores: 2, memory: 2GB, queue: debug}")
    run = start(study, out := tmp_path / "out", "--cluster", site, cwd=tmp_path)
    with paused(run, out, 10):
        listening = {c.laddr.ip for c in psutil.net_connections() if c.status == "LISTEN"}
        subprocess.run(["scancel", *jobs()], check=True)
        wait_until(lambda: not jobs())
    wait_until(jobs, run)
    finish(run)
    assert listening == {"127.0.0.1"}
    assert digest(out) == uninterrupted
    wait_until(lambda: not jobs())
    refused = write("type: slurm\ncores: 1\nmemory: 1GB\nqueue: nowhere\n")
    assert "not accepted" in finish(
        start(study, tmp_path / "other", "--cluster", refused), status=2
    )


SITE = "type: slurm\ncores: 2\nmemory: 2GB\nqueue: debug\n"


@SLURM
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_slurm_jobs_are_cancelled_on_a_signal(study, write, tmp_path, number):
    site = write(SITE + "job_script_prologue: [sleep 100]\n")
    run = start(study, tmp_path / "out", "--cluster", site, cwd=tmp_path)
    wait_until(jobs, run)
    time.sleep(0.5)
    run.send_signal(number)
    finish(run, status=128 + number)
    wait_until(lambda: not jobs(), seconds=30)


@SLURM
def test_slurm_job_that_dies_before_it_connects(study, write, tmp_path):
    site = write(SITE + "job_script_prologue: [exit 1]\n")
    run = start(study, tmp_path / "out", "--cluster", site, cwd=tmp_path)
    assert "ended before its workers connected" in finish(run, status=2)


@pytest.fixture
def hidden_partition(tmp_path, monkeypatch):
    """Slurm hides nothing from root, so `squeue` runs as an ordinary user."""
    (squeue := tmp_path / "bin/squeue").parent.mkdir()
    ordinary = "setpriv --reuid=65534 --regid=65534 --clear-groups"
    squeue.write_text(f'#!/bin/sh\nexec {ordinary} {shutil.which("squeue")} "$@"\n')
    squeue.chmod(0o755)
    monkeypatch.setenv("PATH", str(squeue.parent), prepend=os.pathsep)
    subprocess.run(["scontrol", "update", "PartitionName=debug", "Hidden=YES"], check=True)
    yield
    subprocess.run(["scontrol", "update", "PartitionName=debug", "Hidden=NO"], check=True)


@SLURM
@pytest.mark.parametrize("cause", ["hidden", "STATES=RUNNING", "PARTITION=gpu", "ACCOUNT=other"])
def test_slurm_job_that_waits_unlisted_is_kept(write, tmp_path, monkeypatch, request, cause):
    if cause == "hidden":
        request.getfixturevalue("hidden_partition")
    else:
        monkeypatch.setenv(*f"SQUEUE_{cause}".split("="))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(batch, "_POLL_SECONDS", 0)
    site = read_site(write(SITE + "job_extra_directives: [--hold]\n"))
    with batch.started(site, print) as started:
        waiting = batch.Jobs(started, site, print)
        assert not jobs()
        for _ in range(3):
            waiting.replace_lost()
        (number,) = [job.job_id for job in started.workers.values()]
        state = subprocess.check_output(["scontrol", "show", "job", number], text=True)
        assert "JobState=PENDING" in state
        subprocess.run(["scancel", number], check=True)
        waiting.replace_lost()
        with pytest.raises(studwise.InputError, match="ended before its workers connected"):
            waiting.replace_lost()


def schedule(*words, **options):
    table, defaults = ROOT / "configs/building.csv", ROOT / "configs/building_defaults.yaml"
    command = [
        sys.executable,
        "-m",
        "studwise",
        "schedule",
        table,
        "--defaults",
        defaults,
        "--json",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(list(map(str, [*command, *words])), **pipes, **options)


@pytest.fixture(scope="module")
def scheduled_here():
    return schedule().communicate()[0]


def test_a_schedule_on_a_cluster_that_loses_a_worker(cluster, scheduled_here, tmp_path):
    doomed, _ = cluster.worker(), cluster.worker()
    run = schedule("--scheduler", cluster.address, "-o", out := tmp_path / "out")
    wait_until(lambda: list(out.glob(".studwise-solved/[0-9a-f]*")), run)
    doomed.kill()
    assert run.communicate(timeout=180)[0] == scheduled_here
    assert run.returncode == 0


@SLURM
def test_slurm_solves_a_schedule(write, scheduled_here, tmp_path):
    run = schedule("--cluster", write(SITE), cwd=tmp_path)
    wait_until(jobs, run)
    assert run.communicate(timeout=180)[0] == scheduled_here
    wait_until(lambda: not jobs())
