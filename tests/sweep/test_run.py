"""`studwise run`: what is stored, and what is never touched."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import studwise
from cases import HEA280, ROOT, compute
from studwise.registry import COLUMN
from studwise.sweep import grid

STUDY = f"""\
base: {HEA280.as_posix()}
axes:
  H: {{from: 2 m, to: 4 m, count: 5}}
  Lt_over_H: {{from: 0.1, to: 0.35, step: 0.01}}
  omega: [0.04, 0.08]
  alpha: [6, 7]
  steel: [S235, S355]
  concrete: [C25/30, C35/45]
  stud: [19x100 mm, 22x100 mm]
  kappa_target: [0.9, 0.95]
outputs: [beta_min, V_capacity, studs_detailed, kappa_strength]
"""
SMALL = "axes: {H: [3 m, 4 m]}\nfixed: {Lt_over_H: 0.2, kappa_target: 0.9}\noutputs: [beta_min]\n"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_plain_xarray_and_pandas_open_the_results(cli, write):
    status, out, _ = cli("run", write(STUDY))
    data = xr.open_zarr("results/input/grid.zarr")
    table = pd.read_parquet("results/input/table.parquet")
    assert status == 0
    assert "8,320 points" in out
    assert data.beta_min.dims == ("H", "Lt_over_H", "kappa_target")
    assert (data.beta_min.units, data.H.units) == ("1/mm", "mm")
    assert data.beta_min.sel(H=3000, Lt_over_H=0.28, kappa_target=0.95) == approx(2.2873524e-3)

    inputs = {name: table[name].to_numpy() for name in data.dims}
    fixed = {"section": "HEA280", "N_Ed": 3400e3, "stud_fu": 360, "allocation": "stiffness"}
    stored = data.to_dataframe(list(data.dims)).loc[list(zip(*inputs.values(), strict=True))]
    assert len(table.drop_duplicates(list(data.dims))) == len(table) == 8320
    for name in ["beta_min", "V_capacity", "studs_detailed", "kappa_strength"]:
        assert np.array_equal(table[name], stored[name])
        assert table[name].to_numpy() == approx(compute(name, **fixed, **inputs), rel=1e-12)
    assert np.array_equal(table["flags"], stored["flags"])


def test_results_do_not_depend_on_chunks_or_workers(write, tmp_path, monkeypatch):
    whole = studwise.run_study(write(STUDY), tmp_path / "whole", workers=1)
    table = pd.read_parquet(tmp_path / "whole/table.parquet")
    for points, workers in [(2000, 2), (300, 3)]:
        monkeypatch.setattr(grid, "CHUNK_POINTS", points)
        folder = tmp_path / str(points)
        xr.testing.assert_identical(
            studwise.run_study(write(STUDY), folder, workers=workers), whole
        )
        parts = pd.read_parquet(folder / "table.parquet")
        ordered = [
            rows.astype({"steel": str, "concrete": str, "stud": str}) for rows in (parts, table)
        ]
        ordered = [rows.sort_values(list(whole.dims), ignore_index=True) for rows in ordered]
        pd.testing.assert_frame_equal(*ordered, check_exact=True)
        assert len(list((folder / "table.parquet").iterdir())) > 4


@pytest.mark.parametrize("threads", [0, 1], ids=["forked", "spawned"])
def test_a_script_without_a_main_guard_runs_its_study_once(write, tmp_path, threads):
    script = write(
        "import threading, time, studwise, studwise.sweep.grid as grid\n"
        f"if {threads}: threading.Thread(target=time.sleep, args=[60], daemon=True).start()\n"
        "grid.CHUNK_POINTS = 300\nprint('started')\n"
        f"studwise.run_study({str(write(STUDY))!r}, 'out', workers=2)\n",
        "script.py",
    )
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "started\n")
    assert studwise.open_results(tmp_path / "out").kappa_strength.notnull().all()


@pytest.mark.parametrize("shape", [(50, 50, 20, 25, 40), (10**6, 7), (101, 1, 103, 107), (2,) * 24])
def test_chunks_cover_the_grid_once(shape):
    cut = grid.Grid.cut(shape)
    covered = np.zeros(shape, np.uint8)
    for number in range(len(cut)):
        covered[cut.region(number)] += 1
    assert (covered == 1).all()
    assert np.prod(cut.chunk) <= grid.CHUNK_POINTS


def test_an_impossible_point_is_missing_and_flagged(cli, write):
    study = f"base: {HEA280.as_posix()}\nfixed: {{Lt: 900 mm}}\naxes: {{H: [0.8 m, 3 m]}}\n"
    status, out, _ = cli("run", write(study + "outputs: [studs_detailed]\n"), "-o", "out")
    data = studwise.open_results("out")
    masks = dict(zip(data.flags.flag_meanings.split(), data.flags.flag_masks, strict=True))
    assert status == 0
    assert np.isnan(data.studs_detailed.values).tolist() == [True, False]
    assert (data.flags.values & masks["Lt_exceeds_H"] > 0).tolist() == [True, False]
    assert data.flags.values[1] == masks["Lt_above_code_limit"]
    assert "1 Lt_exceeds_H" in out


def test_stored_flags_keep_their_bits():
    stored = (ROOT / "results/design_charts/grid.zarr/flags/zarr.json").read_text("utf-8")
    described = json.loads(stored)["attributes"]
    then = zip(described["flag_meanings"].split(), described["flag_masks"], strict=True)
    assert dict(then).items() <= {flag.name: flag.mask for flag in COLUMN.flags}.items()
    assert len({flag.bit for flag in COLUMN.flags}) == len(COLUMN.flags)


def test_an_axis_that_changes_nothing_gets_a_warning(cli, write):
    status, _, err = cli("run", write(SMALL.replace("4 m]", "4 m], steel: [S235, S355]")))
    assert status == 0
    assert "no output depends on the axis `steel`" in err


def test_results_are_replaced_with_overwrite_alone(cli, write, tmp_path):
    cli("run", write(SMALL), "-o", "out")
    write("mine", "out/notes.txt")
    before = contents(tmp_path / "out")
    assert cli("run", write("# The same.\n" + SMALL.replace("3 m", "300 cm")), "-o", "out")[0] == 0
    changed = write(SMALL.replace("4 m", "5 m"))
    status, _, err = cli("run", changed, "-o", "out")
    assert status == 2
    assert "axes (H)" in err
    assert "--overwrite" in err
    assert cli("run", write("axes: 3", "bad.yaml"), "-o", "out", "--overwrite").status == 2
    assert contents(tmp_path / "out") == before

    assert cli("run", changed, "-o", "out", "--overwrite").status == 0
    assert studwise.open_results("out").H.values.tolist() == [3000, 5000]
    assert (tmp_path / "out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["grid.zarr/data", "manifest.json", "table.parquet"])
def test_files_of_others_are_never_replaced(cli, write, tmp_path, name):
    (tmp_path / "out" / name).parent.mkdir(parents=True)
    write("{}", f"out/{name}")
    before = contents(tmp_path / "out")
    status, _, err = cli("run", write(SMALL), "-o", "out", "--overwrite")
    assert status == 2
    assert "did not write it" in err
    assert contents(tmp_path / "out") == before


def test_unfinished_results_do_not_open(cli, write, tmp_path):
    cli("run", write(SMALL), "-o", "out")
    manifest = tmp_path / "out/manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"complete": False}))
    with pytest.raises(studwise.InputError, match="unfinished"):
        studwise.open_results("out")


@pytest.mark.parametrize(
    "name", ["design_charts", "dimensionless_chart", "built_share", "kappa_dataset"]
)
def test_the_committed_results_are_current(name, write, tmp_path):
    study, kept = ROOT / f"studies/{name}.yaml", ROOT / "results" / name
    data = write(study.read_text("utf-8").partition("\ncharts:")[0])
    fresh = studwise.run_study(data, tmp_path / "out")
    xr.testing.assert_allclose(studwise.open_results(kept), fresh, rtol=1e-12, atol=0)
    for file in (tmp_path / "out").glob("table.*"):
        read = pd.read_csv if file.suffix == ".csv" else pd.read_parquet
        stored, new = read(kept / file.name), read(file)
        if not stored.equals(new):  # The comparison with a tolerance takes seconds.
            pd.testing.assert_frame_equal(stored, new, rtol=1e-12)
    charts = json.loads((kept / "manifest.json").read_text())["study"]["charts"]
    assert len(list((kept / "charts").iterdir())) == 3 * len(charts) > 0


def test_the_api_is_a_good_guest_in_threads_and_pools(write, tmp_path):
    script = write(
        "import multiprocessing, sys, studwise, studwise.sweep.grid as grid\n"
        "from concurrent.futures import ThreadPoolExecutor\n"
        "grid.CHUNK_POINTS, main = 300, sys.modules['__main__']\n"
        "import warnings; warnings.simplefilter('ignore', studwise.RangeWarning)\n"
        "def run(name):\n"
        f"    return float(studwise.run_study({str(write(STUDY))!r}, name, "
        "workers=2).beta_min.sum())\n"
        "if __name__ == '__main__':\n"
        "    with multiprocessing.Pool(1) as pool, ThreadPoolExecutor(2) as threads:\n"
        "        sums = {*pool.map(run, 'a'), *threads.map(run, 'bc')}\n"
        "    print(len(sums), sys.modules['__main__'] is main)\n",
        "script.py",
    )
    ran = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("1 True\n", "")
