"""Whatever happens to stored results, they give no wrong number, and a run mends them."""

import json
import os
import random
import shutil
import warnings

import duckdb
import numpy as np
import pandas as pd
import polars
import pytest
import xarray as xr

import studwise
from cases import HEA280, ROOT
from runs import digest
from studwise.api.studies import check
from studwise.sweep import grid
from studwise.sweep.job import Job

STUDY = f"""\
base: {HEA280.as_posix()}
fixed: {{Lt: 840 mm}}
axes:
  H: {{from: 0.5 m, to: 4 m, count: 8}}
  stud: [19x100 mm, 22x100 mm]
  N_Ed: {{from: 1 MN, to: 3 MN, count: 6}}
outputs: [beta_min, studs_detailed]
formats: [zarr, parquet, csv]
"""
SMALL = {"axes": {"H": ["3 m", "4 m"]}, "outputs": ["Lt"]}


@pytest.fixture
def stored(write, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 24)
    return write(STUDY), tmp_path / "out", studwise.run_study(write(STUDY), tmp_path / "out").load()


def damage(chance, files):
    """Returns the files that are no longer what they were."""
    before = {path: path.read_bytes() for path in chance.sample(files, 2)}
    (path, data), (other, _) = before.items()
    at = chance.randrange(len(data))
    match chance.choice(["delete", "cut", "flip", "swap"]):
        case "delete":
            path.unlink()
        case "cut":
            path.write_bytes(data[:at])
        case "flip":
            path.write_bytes(
                data[:at] + bytes([data[at] ^ 1 << chance.randrange(8)]) + data[at + 1 :]
            )
        case "swap":
            other = chance.choice(
                [x for x in files if x.parent == path.parent and x != path] or [other]
            )
            before = {path: data, other: other.read_bytes()}
            path.write_bytes(before[other])
            other.write_bytes(data)
    return [x for x, was in before.items() if not x.exists() or x.read_bytes() != was]


def loaded(folder):
    try:
        with warnings.catch_warnings(action="ignore"):
            return studwise.open_results(folder).load()
    except studwise.InputError as error:
        return str(error)


def test_random_damage_gives_no_wrong_number_and_a_rerun_mends_it(stored):
    study, out, original = stored
    remarked = ("explorer.html", "README.md")  # `check` remarks on these, as they hold no data
    files = sorted(x for x in out.rglob("*") if x.is_file() and x.name not in remarked)
    whole, chance, cases = digest(out), random.Random(14), 0
    while cases < 220:
        if not (names := [x.relative_to(out).as_posix() for x in damage(chance, files)]):
            continue
        cases += 1
        assert sorted(check(out).faults) == sorted(names)
        if isinstance(found := loaded(out), str):
            assert any(name in found for name in names)
        else:
            xr.testing.assert_identical(found, original)
        studwise.run_study(study, out, workers=1)
        assert digest(out) == whole, names


@pytest.mark.parametrize("name", ["studs_detailed/c.1.0.0", "flags/c.0.0.0"])
@pytest.mark.parametrize("left", [None, 40])
def test_commands_name_a_lost_chunk_and_a_run_computes_just_that(
    cli, stored, monkeypatch, name, left
):
    study, out, _ = stored
    path, whole = out / "grid.zarr" / name, digest(out)
    os.truncate(path, left) if left else path.unlink()
    if left:
        with pytest.raises(ValueError, match="checksum"):
            xr.open_zarr(out / "grid.zarr").load()
    elif "flags" in name:
        assert xr.open_zarr(out / "grid.zarr").flags.values[0, 0, 0] == 2**64 - 1
    (out / "explorer.html").unlink()
    for words, status in [(["check"], 1), (["export", "netcdf"], 2), (["chart"], 2)]:
        said = cli(words[0], out, *words[1:])
        assert said.status == status
        assert name in said.out + said.err
    computed, run = [], Job.run
    monkeypatch.setattr(Job, "run", lambda job, number: computed.append(number) or run(job, number))
    assert f"Repaired: grid.zarr/{name}" in cli("run", study, "-o", out).out
    assert len(computed) == 1
    assert digest(out) == whole
    assert cli("check", out).status == 0


def test_a_store_that_is_gone_and_a_reduction_over_several_chunks(write, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 4)
    study = write(STUDY + "reduce: {over: N_Ed, outputs: {mean: {mean: kappa_strength}}}\n")
    study.write_text(study.read_text().replace(", studs_detailed", ""))
    studwise.run_study(study, out := tmp_path / "out", workers=1)
    whole = digest(out)
    for lost in ("grid.zarr/mean", "grid.zarr", "table.parquet"):
        shutil.rmtree(out / lost)
        studwise.run_study(study, out, workers=1)
        assert digest(out) == whole


def test_a_second_copy_of_a_part_is_named(cli, stored):
    study, out, _ = stored
    shutil.copy(
        out / "table.parquet/part-000000.parquet", out / "table.parquet/part-000000 (1).parquet"
    )
    status, said, _ = cli("check", out)
    assert status == 1
    assert "(1).parquet is not in the manifest" in said
    assert "is not in the manifest" in cli("run", study, "-o", out).err


def test_a_missing_value_is_null_for_duckdb_and_polars(stored):
    _, out, data = stored
    query = (
        f"select count(studs_detailed), avg(studs_detailed) from '{out}/table.parquet/*.parquet'"
    )
    expected = int(data.studs_detailed.count()), pytest.approx(float(data.studs_detailed.mean()))
    assert duckdb.sql(query).fetchall() == [expected]
    column = polars.read_parquet(out / "table.parquet")["studs_detailed"]
    assert (column.count(), column.mean()) == expected
    assert column.null_count() == 12


@pytest.mark.parametrize("old", ["format 2", "format 1"])
def test_an_open_dataset_never_shows_a_later_study(tmp_path, old):
    if old == "format 1":
        out = shutil.copytree(ROOT / "tests/stored/format_1", tmp_path / "out")
    else:
        studwise.run_study(SMALL | {"fixed": {"Lt_over_H": 0.1}}, out := tmp_path / "out")
    earlier = studwise.open_results(out)
    later = (ROOT / "tests/stored/format_1.yaml").read_text().partition("charts")[0]
    (file := tmp_path / "later.yaml").write_text(
        later.replace("../..", ROOT.as_posix()).replace("840", "800")
    )
    with warnings.catch_warnings(action="ignore"):
        studwise.run_study(
            file if old == "format 1" else SMALL | {"fixed": {"Lt_over_H": 0.2}},
            out,
            overwrite=True,
        )
    with pytest.raises(studwise.InputError, match="opened"):
        earlier.load()


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    studwise.run_study(SMALL | {"fixed": {"Lt_over_H": 0.1}}, tmp_path / "home/out")
    other = SMALL | {"fixed": {"Lt_over_H": 0.2}}
    with pytest.raises(studwise.InputError, match="differ"):
        studwise.run_study(other, "~/out")
    assert studwise.run_study(other, "~/new").Lt.values.tolist() == [600, 800]
    assert studwise.open_results("~/out").Lt.values.tolist() == [300, 400]
    assert not (tmp_path / "~").exists()


def test_names_that_differ_in_case_share_no_file(tmp_path):
    study = {"base": str(HEA280), "axes": {"H": ["3 m", "4 m"], "h": ["250 mm", "270 mm"]}}
    studwise.run_study(study | {"outputs": ["studs_detailed"]}, tmp_path)
    names = [str(path).lower() for path in tmp_path.rglob("*") if path.is_file()]
    assert len(set(names)) == len(names)
    # As a disk that ignores case holds them: both names lead to one folder.
    store = tmp_path / "grid.zarr"
    if not (store / "h").samefile(store / "H"):
        shutil.copytree(store / "h", store / "H", dirs_exist_ok=True)
        shutil.copytree(store / "H", store / "h", dirs_exist_ok=True)
    for data in (xr.open_zarr(store), studwise.open_results(tmp_path)):
        assert (data.H.values.tolist(), data.h.values.tolist()) == ([3000, 4000], [250, 270])


@pytest.mark.parametrize("version", [1, 2])
def test_each_released_format_opens_checks_and_exports(cli, tmp_path, version):
    out = shutil.copytree(ROOT / f"tests/stored/format_{version}", tmp_path / "out")
    data = studwise.open_results(out).load()
    xr.testing.assert_identical(data, xr.open_zarr(out / "grid.zarr"))
    assert data.studs_detailed.sel(column="paper", H=3000, kappa_target=0.95) == 68
    assert cli("chart", out).status == cli("export", out, "csv", "netcdf").status == 0
    status, said, _ = cli("check", out)
    assert (status, "no checksums" in said) == (0, version == 1)
    assert json.loads((out / "manifest.json").read_text())["format_version"] == version
    assert pd.read_csv(out / "table.csv").studs_detailed.sum() == data.studs_detailed.sum()


def test_damage_to_format_1_is_found(tmp_path):
    source, chance = ROOT / "tests/stored/format_1", random.Random(1)
    original = studwise.open_results(source).load()
    for case in range(120):
        out = shutil.copytree(source, tmp_path / str(case))
        names = damage(chance, sorted(x for x in (out / "grid.zarr").rglob("*") if x.is_file()))
        found = loaded(out)
        if isinstance(found, str) or not found.equals(original):
            assert check(out).faults, names
        if any(not path.exists() for path in names):
            assert isinstance(found, str), names


def test_running_its_study_again_brings_format_1_up_to_date(cli, tmp_path):
    out = shutil.copytree(ROOT / "tests/stored/format_1", tmp_path / "out")
    old, study = studwise.open_results(out).load(), ROOT / "tests/stored/format_1.yaml"
    assert cli("run", study, "-o", out).status == 0
    assert "match their checksums" in cli("check", out).out
    for name in ("studs_detailed", "beta_min", "least_kappa"):
        np.testing.assert_allclose(studwise.open_results(out)[name], old[name], rtol=1e-12)


def test_results_that_a_later_model_changes_are_not_replaced_unasked(cli, tmp_path):
    import zarr

    out = shutil.copytree(ROOT / "tests/stored/format_1", tmp_path / "out")
    zarr.open_array(out / "grid.zarr/beta_min", mode="r+")[1, 1] = 0.002
    before = digest(out)
    status, _, err = cli("run", ROOT / "tests/stored/format_1.yaml", "-o", out)
    assert status == 2
    assert "values of beta_min" in err
    assert digest(out) == before
    assert "beta_min/c.0.0 and table.parquet/part-000000.parquet disagree" in cli("check", out).out
