"""Studies in a real S3 server: the same bytes as on a disk, whatever goes wrong."""

import hashlib
import itertools
import os
import pickle
import subprocess
import sys
import time
import traceback
from contextlib import contextmanager

import duckdb
import pandas as pd
import pyarrow.dataset
import pytest
import xarray as xr
from distributed import Client
from obstore.fsspec import FsspecStore
from obstore.store import S3Store
from zarr.storage import ObjectStore

import runs
import s3_server
import studwise
from cases import HEA280
from studwise.storage import connection
from studwise.storage.addresses import open_folder
from studwise.sweep import grid
from studwise.sweep.store import progress
from studwise.workers.remote import _SENDING

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the server uses Unix sockets")
SMALL = f"""\
base: {HEA280.as_posix()}
fixed: {{Lt: 840 mm, studs: 40}}
axes:
  H: [3 m, 4 m, 5 m]
  N_Ed: {{from: 1 MN, to: 3 MN, count: 8}}
outputs: [kappa, beta_min]
"""
REDUCED = SMALL + "reduce: {over: [N_Ed], outputs: {mean: {mean: kappa}}}\n"
REDUCED = REDUCED.replace("[kappa, beta_min]", "[beta_min]")
SHORT_WAITS = """\
from studwise.storage import connection, folder, lease
lease.TERM_SECONDS, connection.RETRY_SECONDS, folder.Folder.log_seconds = 1.5, 1, 0.02
"""
# A run that is to be killed must not finish first.
SLOW_LOG = """\
import contextlib, time
from studwise.sweep.store import progress
@contextlib.contextmanager
def slowly(folder, appending=progress.appending):
    with appending(folder) as log:
        yield lambda *entry: (log(*entry), time.sleep({seconds}))
progress.appending = slowly
"""


def files(address):
    """As the library itself reads them."""
    store = S3Store.from_url(address)
    return {x["path"]: bytes(store.get(x["path"]).bytes()) for x in store.list().collect()}


def digest(address):
    return {name: hashlib.sha256(data).hexdigest() for name, data in files(address).items()}


@pytest.fixture
def run(cli, write, monkeypatch):
    """Runs a small study in this process, in several chunks."""
    monkeypatch.setattr(grid, "CHUNK_POINTS", 4)

    def run(out, *words, text=SMALL, status=0):
        outcome = cli("run", write(text), "-o", out, *words)
        assert outcome.status == status, outcome.err
        return outcome.out + outcome.err

    return run


@pytest.mark.parametrize("text", [SMALL, REDUCED], ids=["grid", "reduced"])
def test_a_run_its_extension_and_its_replacement_equal_local_ones(s3, run, tmp_path, text):
    grown = text.replace("[3 m,", "[2 m, 3 m, 3.5 m,")
    other = SMALL.replace("[3 m, 4 m, 5 m]", "[6 m]").replace("beta_min", "beta")
    for study, words in [(text, []), (grown, ["--extend"]), (other, ["--overwrite"])]:
        if words:
            run(s3, text=study, status=2)
        for out in (s3, "local"):
            run(out, *words, text=study)
        assert digest(s3) == runs.digest(tmp_path / "local")


def test_damage_is_found_and_mended(s3, run, cli):
    run(s3)
    intact, store = digest(s3), S3Store.from_url(s3)
    assert cli("check", s3).status == 0
    flipped, gone = "grid.zarr/kappa/c.1.0", "table.parquet/part-000002.parquet"
    data = bytes(store.get(flipped).bytes())
    store.put(flipped, data[:-1] + bytes([data[-1] ^ 1]))
    store.delete(gone)
    status, out, err = cli("check", s3)
    assert (status, flipped in out + err, gone in out + err) == (1, True, True)
    with pytest.raises(studwise.InputError, match=flipped):
        studwise.open_results(s3).load()
    run(s3)
    assert digest(s3) == intact


def test_other_programs_read_the_results_in_place(s3, run):
    run(s3)
    run("local")
    opened = xr.open_zarr(ObjectStore(S3Store.from_url(f"{s3}/grid.zarr"), read_only=True))
    xr.testing.assert_identical(opened, xr.open_zarr("local/grid.zarr"))

    expected, table = pd.read_parquet("local/table.parquet"), f"{s3[5:]}/table.parquet"
    bucket = FsspecStore("s3", skip_instance_cache=True)
    pd.testing.assert_frame_equal(pd.read_parquet(table, filesystem=bucket), expected)

    offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    with duckdb.connect(config=offline) as database:
        database.register("points", pyarrow.dataset.dataset(table, filesystem=bucket))
        query = "select count(*), max(kappa) from points"
        assert database.sql(query).fetchall() == [(24, expected.kappa.max())]


def test_no_key_is_stored_printed_or_pickled(s3, run):
    said = run(s3).encode()
    with (folder := open_folder(s3)).locked():
        kept = [said, pickle.dumps(folder), *files(s3).values()]
    kept.append(pickle.dumps(studwise.open_results(s3)))
    for secret in (s3_server.KEY, s3_server.SECRET):
        assert not [data for data in kept if secret.encode() in data]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("AWS_SECRET_ACCESS_KEY", "hunter2", "refused the login (SignatureDoesNotMatch)"),
        ("AWS_ACCESS_KEY_ID", "hunter2", "refused the login (InvalidAccessKeyId)"),
        ("AWS_ACCESS_KEY_ID", s3_server.READER_KEY, "denied access"),
        ("AWS_ENDPOINT_URL", "http://me:hunter2@127.0.0.1", "AWS_ENDPOINT_URL is not"),
        ("AWS_ENDPOINT_URL", "http://127.0.0.1:99999", "AWS_ENDPOINT_URL is not"),
        ("AWS_SESSION_TOKEN", "hunter2\r", "a line end"),
    ],
)
def test_a_refused_login(s3, run, monkeypatch, name, value, cause):
    monkeypatch.setenv(name, value)
    said = run(s3, status=2)
    assert cause in said
    assert value not in said


def test_an_answer_that_quotes_a_key_is_not_passed_on(s3, proxy):
    body = f"<Error><Code>InvalidToken</Code><Token>{s3_server.SECRET}</Token></Error>"
    proxy(lambda request, forward: (400, {}, body.encode()))
    with pytest.raises(studwise.InputError, match="refused the login") as caught:
        studwise.open_results(s3)
    assert s3_server.SECRET not in "".join(traceback.format_exception(caught.value))


def test_a_missing_bucket_is_not_created(s3, run, cli):
    assert "no such bucket" in run("s3://absent/study", status=2)
    status, _, err = cli("check", "s3://absent/study")
    assert (status, "no such bucket" in err) == (2, True)


def test_a_busy_server_is_asked_again(s3, run, proxy, tmp_path):
    count = itertools.count(1)
    proxy(lambda request, forward: forward() if next(count) % 10 else (503, {}, b""))
    run(s3)
    assert next(count) > 30
    run("local")
    assert digest(s3) == runs.digest(tmp_path / "local")


def test_a_server_that_stays_busy_stops_the_run(s3, run, proxy, monkeypatch):
    monkeypatch.setattr(connection, "RETRY_SECONDS", 0.3)
    proxy(lambda request, forward: (503, {}, b"<Error><Code>SlowDown</Code></Error>"))
    assert "answered 503 SlowDown, also after" in run(s3, status=3)


@contextmanager
def processes():
    """Gives a function that starts a process, which is killed at the end."""
    started = []

    def spawn(command, **options):
        started.append(subprocess.Popen(list(map(str, command)), **options))
        return started[-1]

    try:
        yield spawn
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_the_client_and_the_server_are_killed(s3, server, study, uninterrupted, tmp_path):
    def dask(role, *words):
        main = f"from distributed.cli.dask_{role} import main; main()"
        command = [sys.executable, "-c", SHORT_WAITS + main, "--host", "127.0.0.1"]
        command += ["--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
        command += ["--scheduler-file", tmp_path / "scheduler.json", *words]
        return spawn(command, cwd=tmp_path, stderr=subprocess.DEVNULL)

    def start(seconds_per_chunk):
        command = runs.command(study, s3, "--scheduler", scheduler)
        command[2] = SHORT_WAITS + SLOW_LOG.format(seconds=seconds_per_chunk) + command[2]
        return spawn(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")

    def await_more_chunks(client):
        def done():
            time.sleep(0.03)
            return len(progress.read(open_folder(s3)))

        before = done()
        runs.wait_until(lambda: done() >= before + 3, client)

    with processes() as spawn:
        dask("scheduler", "--port", "0")
        doomed, _ = (dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))
        with Client(scheduler_file=tmp_path / "scheduler.json", set_as_default=False) as watcher:
            watcher.wait_for_workers(2)
            scheduler = watcher.scheduler.address

        await_more_chunks(client := start(0.1))
        client.kill()

        await_more_chunks(client := start(0.1))
        server.kill()
        try:
            assert "cannot be reached" in runs.finish(client, status=3)
        finally:
            server.start()
            server.wait()

        await_more_chunks(client := start(0.01))
        doomed.kill()
        said = runs.finish(client)
    assert "Resumed" in said
    assert _SENDING not in said
    assert digest(s3) == uninterrupted
