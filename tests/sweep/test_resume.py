"""No lost work: whatever stops a run, the same command gives an uninterrupted run's bytes."""

import contextlib
import json
import os
import random
import shutil
import signal
import subprocess

import duckdb
import pandas as pd
import polars
import psutil
import pytest
import xarray as xr

import studwise
from runs import CHUNKS, STUDY, chunks_done, digest, finish, paused, start, wait_until
from studwise import disk
from studwise.storage.local import LocalFolder
from studwise.sweep.store import progress

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def killed(study, folder, after, *words):
    run = start(study, folder, *words)
    wait_until(lambda: chunks_done(folder) >= after and (folder / "manifest.json").exists(), run)
    workers = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    run.communicate(timeout=20)
    for worker in workers:
        with contextlib.suppress(psutil.NoSuchProcess):
            wait_until(lambda: worker.status() == psutil.STATUS_ZOMBIE, seconds=10)  # noqa: B023


@pytest.mark.parametrize("seed", range(3))
def test_a_client_killed_at_seeded_moments(study, uninterrupted, tmp_path, seed):
    chance = random.Random(seed)
    for after in sorted(chance.sample(range(CHUNKS * 2 // 3), 2)) if seed else [0, 10]:
        killed(study, tmp_path, after, "--workers", chance.choice([1, 2, 3]))
    done = chunks_done(tmp_path)
    assert f"Resumed: {done} chunks" in finish(start(study, tmp_path, "--workers", 2))
    assert digest(tmp_path) == uninterrupted


def test_unfinished_results_open_nowhere_and_finished_chunks_are_not_touched(study, tmp_path, cli):
    killed(study, out := tmp_path / "out", 20, "--workers", 1)
    with pytest.raises(studwise.InputError, match="unfinished"):
        studwise.open_results(out)
    with pytest.raises((FileNotFoundError, ValueError)):
        xr.open_zarr(out / "grid.zarr")
    with pytest.raises(ValueError, match="UNFINISHED"):
        pd.read_parquet(out / "table.parquet")
    assert cli("chart", out).status == cli("export", out, "csv").status == 2

    with pytest.raises(duckdb.Error):
        duckdb.sql(f"select count(*) from '{out}/**/*.parquet'").fetchall()
    for source in ("", "/*.parquet"):
        with pytest.raises((polars.exceptions.PolarsError, OSError)):
            polars.read_parquet(f"{out}/table.parquet{source}")

    part = out / next(iter(progress.read(LocalFolder(out)).values()))["files"].popitem()[0]
    written = part.with_name(f"{part.name}.unfinished").stat().st_mtime_ns
    with (out / ".progress").open("a") as log:
        log.write('[119, {"fla')
    finish(start(study, out))
    assert part.stat().st_mtime_ns == written
    table = pd.read_parquet(out / "table.parquet")
    assert len(table) == len(table.drop_duplicates(["H", "Lt_over_H", "stud", "N_Ed"])) == 120_000


def test_ctrl_c(study, uninterrupted, tmp_path):
    run = start(study, tmp_path, "--workers", 2, start_new_session=True)
    wait_until(lambda: chunks_done(tmp_path) >= 10, run)
    os.killpg(run.pid, signal.SIGINT)
    assert "resumes" in finish(run, status=130)
    finish(start(study, tmp_path))
    assert digest(tmp_path) == uninterrupted


def test_a_lost_worker_is_replaced_and_no_port_is_open(study, uninterrupted, tmp_path):
    run = start(study, tmp_path, "--workers", 2)
    with paused(run, tmp_path, 10):
        client = psutil.Process(run.pid)
        assert not any(process.net_connections() for process in [client, *client.children()])
        client.children()[0].kill()
        # What a worker leaves if it dies as it writes.
        for folder in ("grid.zarr/flags", "table.parquet"):
            disk.draft_in(tmp_path / folder).touch()
    finish(run)
    assert digest(tmp_path) == uninterrupted


def test_two_runs_cannot_write_one_folder(study, uninterrupted, tmp_path):
    run = start(study, tmp_path, "--workers", 1)
    with paused(run, tmp_path, 5):
        assert "another run" in finish(start(study, tmp_path, "--overwrite"), status=2)
    finish(run)
    assert digest(tmp_path) == uninterrupted


def test_a_change_of_meaning_is_refused_and_one_of_spelling_is_not(study, write, tmp_path):
    killed(study, out := tmp_path / "out", 10)
    before = digest(out)
    assert "axes (N_Ed)" in finish(start(write(STUDY.replace("3 MN", "4 MN")), out), status=2)
    assert digest(out) == before
    described = (out / "manifest.json").read_text()
    (out / "manifest.json").write_text(json.dumps(json.loads(described) | {"model_version": 0}))
    assert "the model's version" in finish(start(study, out), status=2)
    (out / "manifest.json").write_text(described)
    respelled = "# A note.\n" + STUDY.replace("3 MN", "3000 kN") + "formats: [zarr, csv]\n"
    assert "Resumed" in finish(start(write(respelled), out))
    assert len(pd.read_csv(out / "table.csv")) == len(pd.read_parquet(out / "table.parquet"))


def test_what_a_power_cut_leaves_is_computed_again(study, uninterrupted, tmp_path):
    killed(study, tmp_path, 30)
    records = list(progress.read(LocalFolder(tmp_path)).values())
    for record in records[:3]:
        path = tmp_path / next(name for name in record["files"] if "kappa_strength" in name)
        path.write_bytes(bytes(path.stat().st_size))
    lines = (tmp_path / ".progress").read_bytes().split(b"\n")
    lines[5] = lines[5].replace(b"flags", b"flogs")
    (tmp_path / ".progress").write_bytes(b"\n".join(lines))
    assert f"Resumed: {len(records) - 4} chunks" in finish(start(study, tmp_path))
    assert digest(tmp_path) == uninterrupted


def test_an_extension_that_is_killed_loses_nothing(study, uninterrupted, write, tmp_path):
    fewer = STUDY.replace("[19x100 mm, 22x100 mm]", "[22x100 mm]").replace("beta_min, ", "")
    finish(start(write(fewer), out := tmp_path / "out"))
    old = studwise.open_results(out).load()
    run = start(study, out, "--extend", "--workers", 1)
    wait_until(lambda: chunks_done(out / ".studwise-next") >= 20, run)
    run.kill()
    run.communicate()
    xr.testing.assert_identical(studwise.open_results(out), old)
    assert len(pd.read_parquet(out / "table.parquet")) == old.flags.size
    assert "Resumed" in finish(start(study, out, "--extend", "--workers", 2))
    assert digest(out) == uninterrupted


@pytest.fixture
def small_disk(tmp_path):
    mount = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", tmp_path]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a small disk")
    yield tmp_path
    subprocess.run(["umount", "-l", tmp_path], check=True)


def fill(path):
    with contextlib.suppress(OSError), path.open("wb", buffering=0) as ballast:
        while True:
            ballast.write(bytes(2**16))


def test_a_disk_that_fills_up(study, uninterrupted, small_disk):
    run = start(study, out := small_disk / "out", "--workers", 2)
    with paused(run, out, 10):
        fill(small_disk / "ballast")
    assert "No space left" in finish(run, status=3)
    assert "the disk has" in finish(start(study, out), status=2)
    (small_disk / "ballast").unlink()
    assert "Resumed" in finish(start(study, out))
    assert digest(out) == uninterrupted


def test_adding_a_format_checks_the_disk(study, write, small_disk, tmp_path_factory):
    finish(start(study, out := small_disk / "out"))
    before, more = digest(out), tmp_path_factory.mktemp("more") / "study.yaml"
    more.write_text(STUDY + "formats: [csv]\n")
    fill(small_disk / "ballast")
    assert "the disk has" in finish(start(more, out), status=2)
    assert digest(out) == before
