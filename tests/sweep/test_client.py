"""The user's own Dask client, and workers that cannot see the output."""

import asyncio
import hashlib
import json
import logging
import os
import shutil
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import dask
import nbformat
import pytest
from distributed import Client, LocalCluster, default_client
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

import s3_server
import studwise
from cases import HEA280
from runs import digest, wait_until
from studwise.api.simulations import simulate
from studwise.api.studies import prepare
from studwise.api.where import where
from studwise.storage.addresses import open_folder
from studwise.sweep import grid
from studwise.sweep.job import Job
from studwise.workers import remote

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}
IN_PROCESS = LOOPBACK | {"processes": False, "protocol": "tcp://", "silence_logs": False}
UNSHARE = ["unshare", "--map-root-user", "--mount"]
HAS_NAMESPACES = bool(shutil.which("unshare")) and not subprocess.call([*UNSHARE, "true"])
NAMESPACES = pytest.mark.skipif(
    not HAS_NAMESPACES, reason="this system does not let `unshare` make a mount namespace"
)
AXES = {
    "H": ["3 m", "4 m", "5 m", "6 m"],
    "Lt_over_H": {"from": 0.05, "to": 0.33, "count": 6},
    "N_Ed": {"from": "1 MN", "to": "3 MN", "count": 20},
}
STUDY = {"base": str(HEA280), "axes": AXES, "outputs": ["beta_min", "studs_detailed"]}
EXTENDED = STUDY | {"axes": AXES | {"H": ["2 m", *AXES["H"]]}}
REDUCED = STUDY | {
    "outputs": [],
    "reduce": {"over": ["Lt_over_H", "N_Ed"], "outputs": {"typical": {"mean": "kappa_strength"}}},
}


class Workers:
    """A client with two workers in mount namespaces. What they see of ``root`` differs:

    Both see `shared`. Under `private`, both have the folder `decoy`. Under `mixed`, the second
    has `decoy`. Neither may write in `readonly`.
    """

    def __init__(self, root, client, stack):
        self.root, self.client, self._stack = root, client, stack
        for name in ("shared", "private", "mixed", "readonly", "decoy"):
            (root / name).mkdir()

    def start(self, threads, *hidden):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", "--no-nanny"]
        command += [self.client.scheduler.address, "--nthreads", str(threads), "--no-dashboard"]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        if HAS_NAMESPACES:
            mounts = [f"mount --bind decoy {name}" for name in hidden]
            script = " && ".join([*mounts, "mount --bind -o ro readonly readonly", 'exec "$@"'])
            command = [*UNSHARE, "sh", "-c", script, "sh", *command]
        worker = subprocess.Popen(command, cwd=self.root, stderr=subprocess.DEVNULL)
        self._stack.callback(worker.wait)
        self._stack.callback(worker.kill)
        return worker


@pytest.fixture(scope="module")
def workers(tmp_path_factory):
    with ExitStack() as stack:
        cluster = stack.enter_context(LocalCluster(n_workers=0, **IN_PROCESS))
        client = stack.enter_context(Client(cluster, set_as_default=False))
        made = Workers(tmp_path_factory.mktemp("cluster"), client, stack)
        made.start(1, "private")
        made.start(2, "private", "mixed")
        client.wait_for_workers(2, timeout=120)
        yield made


@pytest.fixture
def client(workers):
    return workers.client


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 20)


def local(study, folder, **options):
    studwise.run_study(study, folder, workers=1, **options)
    return digest(folder)


@contextmanager
def left_as_found(client):
    def settings():
        names = ("distributed", "distributed.client", "distributed.scheduler")
        return [logging.getLogger(name).level for name in names], repr(dask.config.config)

    own, before = client.submit(abs, -1), settings()
    yield lambda *_: settings() == before or pytest.fail("the settings changed during the run")
    assert settings() == before
    assert list(client.futures) == [own.key]
    wait_until(lambda: list(client.cluster.scheduler.tasks) == [own.key], seconds=20)
    assert own.result() == 1


def run_sending(study, folder, client, **options):
    """It must say once that the workers send their chunks."""
    with pytest.warns(UserWarning, match="sends its results") as said:
        studwise.run_study(study, folder, scheduler=client, **options)
    assert sum("sends its results" in str(warning.message) for warning in said) == 1
    return digest(folder)


def test_a_study_with_a_function_runs_silently_on_the_users_client(client, tmp_path, capfd):
    factor = 3
    study = STUDY | {"define": {"y": lambda H, N_Ed: factor * H / N_Ed}, "outputs": ["y"]}
    with left_as_found(client) as check_settings, warnings.catch_warnings():
        warnings.filterwarnings("error", ".*sends its results")
        studwise.run_study(study, tmp_path / "there", scheduler=client)
        run = prepare(study, tmp_path / "again", scheduler=client).execute(check_settings)
    assert run.computed_on == "a cluster of 2 workers"
    assert digest(tmp_path / "there") == local(study, tmp_path / "here")
    assert capfd.readouterr().out == ""


def test_the_client_is_left_as_found_after_an_error_on_a_worker(client, tmp_path):
    here = os.getpid()

    def fails_there(H):
        return H if os.getpid() == here else H.missing

    study = STUDY | {"define": {"y": fails_there}, "outputs": ["y", "beta_min"]}
    with left_as_found(client), pytest.raises(studwise.InputError) as kept_like_a_notebook:
        studwise.run_study(study, tmp_path, scheduler=client)
    assert "y: its function failed" in str(kept_like_a_notebook.value)


def interrupt(done, total):
    if done >= 8:
        raise KeyboardInterrupt


@pytest.mark.parametrize("place", ["shared", pytest.param("private", marks=NAMESPACES)])
def test_a_run_resumes_after_ctrl_c(workers, client, tmp_path, place):
    out = workers.root / place / "resumed"
    with left_as_found(client), pytest.raises(KeyboardInterrupt) as kept_like_a_notebook:
        prepare(STUDY, out, scheduler=client).execute(interrupt)
    assert kept_like_a_notebook.traceback
    assert prepare(STUDY, out, scheduler=client).execute().reused == 8
    assert digest(out) == local(STUDY, tmp_path)


def test_two_runs_share_a_client(client, tmp_path):
    def run(name, study):
        studwise.run_study(study, tmp_path / name, scheduler=client)
        return digest(tmp_path / name)

    with left_as_found(client), ThreadPoolExecutor(2) as pool:
        together = list(pool.map(run, "ab", [STUDY, REDUCED]))
    assert together == [local(STUDY, tmp_path / "c"), local(REDUCED, tmp_path / "d")]


def test_an_adaptive_cluster_in_this_process_with_no_worker_yet(tmp_path):
    expected = local(STUDY, tmp_path / "here")
    with LocalCluster(n_workers=0, threads_per_worker=2, **IN_PROCESS) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="50ms", wait_count=1000)
        with Client(cluster) as client:
            for name, scheduler in {"client": client, "cluster": cluster}.items():
                studwise.run_study(STUDY, tmp_path / name, scheduler=scheduler)
                assert digest(tmp_path / name) == expected
                assert default_client() is client
            assert client.submit(abs, -1).result() == 1
    for closed in (client, cluster):
        with pytest.raises(studwise.InputError, match="its status is 'closed'"):
            studwise.run_study(STUDY, tmp_path / "never", scheduler=closed)
    assert not (tmp_path / "never").exists()


def test_an_asynchronous_client_is_used_from_a_thread(client, tmp_path):
    async def main():
        address = client.scheduler.address
        async with Client(address, asynchronous=True, set_as_default=False) as other:
            with pytest.raises(studwise.InputError, match=r"asyncio\.to_thread"):
                studwise.run_study(STUDY, tmp_path / "there", scheduler=other)
            await asyncio.to_thread(studwise.run_study, STUDY, tmp_path / "there", scheduler=other)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, main()).result()
    assert digest(tmp_path / "there") == local(STUDY, tmp_path / "here")


@pytest.mark.parametrize("scheduler", [8786, True, Client, LocalCluster, ["tcp://host:8786"]])
def test_what_is_no_scheduler_is_refused(tmp_path, scheduler):
    with pytest.raises(studwise.InputError, match="is no Dask scheduler"):
        studwise.run_study(STUDY, tmp_path, scheduler=scheduler)


def test_a_dask_cluster_is_no_site_file(client, tmp_path):
    with pytest.raises(studwise.InputError, match="as `scheduler`"):
        studwise.run_study(STUDY, tmp_path, cluster=client.cluster)


def test_a_schedule_on_the_users_client(client, write):
    table = write("id,N_Ed [kN]\nA,900\nB,1200\nC,1500\nD,1800\n", "table.csv")
    expected = studwise.schedule(table, HEA280, workers=1)
    with left_as_found(client):
        assert studwise.schedule(table, HEA280, scheduler=client) == expected
    assert all("verdict" in entry for entry in expected)


def test_a_notebook_shows_progress(client, write, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    table = write("id,N_Ed [kN]\nA,900\n", "table.csv")
    cells = [
        f"import studwise, distributed\nstudwise.run_study({STUDY!r}, 'here');",
        f"client = distributed.Client({client.scheduler.address!r})\n"
        f"studwise.run_study({STUDY!r}, 'there', scheduler=client);",
        f"studwise.schedule({str(table)!r}, {str(HEA280)!r}, scheduler=client);",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    kernel = AsyncKernelManager(ip="127.0.0.1")
    NotebookClient(notebook, kernel).execute(cwd=str(tmp_path), cleanup_kc=True)
    for cell, noun in zip(notebook.cells, ["chunks", "chunks", "distinct columns"], strict=True):
        (bar,) = [output.data for output in cell.outputs if output.output_type == "display_data"]
        assert bar["text/plain"].startswith(f"1 of 1 {noun}")
        assert '<progress value="1" max="1">' in bar["text/html"]


@NAMESPACES
@pytest.mark.parametrize(
    ("place", "study"), [("private", STUDY), ("mixed", REDUCED)], ids=["private", "mixed"]
)
def test_workers_without_the_folder_give_the_same_bytes(workers, client, tmp_path, place, study):
    """A new run, --extend, mending and --overwrite. The decoy has results of the same names."""
    out, decoy = workers.root / place / tmp_path.name, workers.root / "decoy" / tmp_path.name
    other = study | {"fixed": {"concrete": "C50/60"}}
    untouched, expected = local(other, decoy), local(study, tmp_path)
    assert run_sending(study, out, client) == expected

    extended = study | {"axes": EXTENDED["axes"]}
    expected = local(extended, tmp_path, extend=True)
    assert run_sending(extended, out, client, extend=True) == expected

    shutil.rmtree(out / "grid.zarr" / ("typical" if "reduce" in study else "studs_detailed"))
    assert run_sending(extended, out, client) == expected
    assert run_sending(other, out, client, overwrite=True) == untouched
    assert digest(decoy) == untouched


@NAMESPACES
def test_workers_that_may_only_read_send_their_chunks(workers, client, tmp_path):
    assert run_sending(REDUCED, workers.root / "readonly/out", client) == local(REDUCED, tmp_path)


@NAMESPACES
def test_a_worker_without_the_folder_joins_later(workers, client, tmp_path):
    out, joined, said = workers.root / "shared/joined", [], []

    def join(done, total):
        if done == 1:
            joined.append(workers.start(4, "shared"))
            client.wait_for_workers(3, timeout=120)

    try:
        prepare(EXTENDED, out, scheduler=client, notify=said.append).execute(join)
    finally:
        joined[0].kill()
        wait_until(lambda: len(client.nthreads()) == 2)
    assert sum("sends its results" in message for message in said) == 1
    assert digest(out) == local(EXTENDED, tmp_path)


@NAMESPACES
def test_the_bytes_in_flight_are_bounded(workers, client, monkeypatch):
    """With the least bounds, the client holds one chunk at a time, however slowly it writes."""
    gather, write, held = client.gather, Job.write, [0]

    async def counted_gather(future, asynchronous):
        outcome = await gather(future, asynchronous=asynchronous)
        held.append(held[-1] + len(outcome.unwritten))
        return outcome

    def counted_write(job, computed):
        record = write(job, computed)
        held.append(held[-1] - 1)
        return record

    monkeypatch.setattr(remote, "_TASK_BYTES", 1)
    monkeypatch.setattr(remote, "_FETCHED_BYTES", 1)
    monkeypatch.setattr(client, "gather", counted_gather)
    monkeypatch.setattr(Job, "write", counted_write)
    monkeypatch.setattr(grid, "CHUNK_POINTS", 5)
    run_sending(STUDY, workers.root / "private/bounded", client)
    assert held == [0] + [1, 0] * 96


@NAMESPACES
def test_a_simulation_on_workers_without_the_folder(workers, client, write):
    pytest.importorskip("openseespy.opensees", exc_type=Exception)
    specimen = write(
        "stud: 19x60 mm\nconcrete: 20 MPa\nslab_depth: 70 mm\nslab_width: 120 mm\nfineness: 0.4\n"
        "slip_limit: 0.2 mm\nslip_steps: 5\n"
    )
    out, said = workers.root / "private/simulated", []
    with left_as_found(client):
        place = where(None, client, None, notify=said.append)
        (result,) = simulate([specimen], out, place, "si", lambda *_: None).results
    assert "sends its results" in said[0]
    assert len(result.curve) > 5
    assert result.body is not None
    (record,) = out.glob("runs/*.json")
    assert json.loads(record.read_text())["ended"] == "done"


@pytest.mark.skipif(not s3_server.program(), reason="needs SeaweedFS's `weed`, an S3 server")
def test_workers_that_cannot_reach_an_object_store(client, tmp_path, monkeypatch, request):
    """One worker has an address where nothing listens. The other also lacks the package."""

    def cut_off(environment):
        from studwise.workers import output

        os.environ.update(environment)
        output._PROBE_SECONDS = 0.2

    (tmp_path / "server").mkdir()
    server = s3_server.Server(tmp_path / "server")
    server.start()
    request.addfinalizer(server.kill)
    for name, value in s3_server.environment(server.endpoint).items():
        monkeypatch.setenv(name, value)
    client.run(cut_off, s3_server.environment(f"http://127.0.0.1:{s3_server.free_ports(1)[0]}"))
    client.run(lambda: sys.modules.update(obstore=None), workers=list(client.nthreads())[:1])
    local(REDUCED, tmp_path / "here")
    extended = REDUCED | {"axes": EXTENDED["axes"]}
    expected = local(extended, tmp_path / "here", extend=True)
    server.wait()
    address = f"s3://{s3_server.BUCKET}/sent"
    for study in (REDUCED, extended):
        with pytest.warns(UserWarning, match="sends its results"):
            studwise.run_study(study, address, scheduler=client, extend=study is extended)
    folder = open_folder(address)
    stored = {name: hashlib.sha256(folder.read(name)).hexdigest() for name in folder.sizes("")}
    assert stored == expected
