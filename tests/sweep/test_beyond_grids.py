"""Linked axes, samples, reductions, exports and estimates."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import studwise
from cases import HEA280, PAPER, ROOT, compute
from studwise import disk
from studwise.inputs.study.reader import read_study
from studwise.sweep import grid

pytestmark = pytest.mark.filterwarnings("ignore:`Lt` is given")
BASE = {"base": str(HEA280)}
PAIRS = [
    {"section": "HEA280", "encasement": "420x420 mm"},
    {"section": "HEB400", "encasement": "500x600 mm"},
]
GRID = BASE | {
    "fixed": {"Lt": "1.2 m"},
    "axes": {
        "H": ["1 m", "3 m", "5 m"],
        "column": PAIRS,
        "studs": {"from": 10, "to": 100, "step": 2},
    },
}


def test_linked_inputs_move_together(tmp_path):
    study = BASE | {"axes": {"column": PAIRS, "H": ["3 m", "4 m"]}, "outputs": ["Aa", "k_min"]}
    chart = {"kind": "lines", "x": "column", "y": "k_min"}
    data = studwise.run_study(study | {"charts": [chart]}, tmp_path)
    assert data.Aa.dims == ("column",)
    assert data.Aa.section.values.tolist() == ["HEA280", "HEB400"]
    expected = compute("k_min", **PAIRS[1], concrete="C35/45", H=4000, kappa_target=0.95)
    assert data.k_min.sel(column="HEB400, 500x600 mm", H=4000) == expected
    assert pd.read_parquet(tmp_path / "table.parquet").encasement.nunique() == 2


def test_a_table_of_cases(cli, write):
    write("Id;H [m];N_Ed (kN);note\n=A;3;3400;x\n007;4,5;1000;\n", "cases.csv")
    study = f"base: {HEA280.as_posix()}\naxes: {{case: {{table: cases.csv}}}}\n"
    file = write(study + "outputs: [studs_strength]\nformats: [csv, xlsx]\n")
    assert "'note' is not read" in cli("run", file, "-o", "out").err
    data = studwise.open_results("out")
    assert data.studs_strength.sel(case=["=A", "007"]).values.tolist() == [40, 12]
    assert pd.read_csv("out/table.csv", dtype=str).case.tolist() == ["'=A", "007"]
    assert pd.read_excel("out/table.xlsx", dtype=str).case.tolist() == ["=A", "007"]
    write("id,H [m]\nA,3\nB,tall\n", "cases.csv")
    assert "cases.csv:3: H" in cli("run", file, "-o", "other").err


@pytest.mark.parametrize("method", ["sobol", "lhs"])
def test_samples_follow_their_distributions_and_their_seed(method):
    def drawn(seed):
        vary = {
            "H": {"from": "2 m", "to": "8 m"},
            "fck": {"distribution": "normal", "mean": "43 MPa", "sd": "5 MPa"},
            "k_sc": {"distribution": "lognormal", "mean": "100 kN/mm", "sd": "30 kN/mm"},
            "steel": ["S235", "S355"],
        }
        axis = {"method": method, "count": 4096, "seed": seed, "vary": vary}
        return read_study(BASE | {"axes": {"sample": axis}, "outputs": ["studs_fast"]}).linked[
            "sample"
        ]

    inputs = drawn(1)
    assert np.histogram(inputs["H"], 64, (2000, 8000))[0].tolist() == [64] * 64
    assert [inputs["fck"].mean(), inputs["fck"].std()] == approx([43, 5], rel=5e-3)
    assert [inputs["k_sc"].mean(), inputs["k_sc"].std()] == approx([1e5, 3e4], rel=5e-3)
    assert np.median(inputs["k_sc"]) == approx(1e5 / 1.09**0.5, rel=1e-3)
    assert (inputs["steel"] == "S235").sum() == 2048
    assert np.array_equal(drawn(1)["H"], inputs["H"])
    assert not np.array_equal(drawn(2)["H"], inputs["H"])


def test_a_distribution_is_cut_off_at_its_range_with_a_warning():
    vary = {"kappa_target": {"distribution": "normal", "mean": 0.95, "sd": 0.05}}
    study = read_study(BASE | {"axes": {"s": {"count": 256, "vary": vary}}, "outputs": ["k_min"]})
    assert study.linked["s"]["kappa_target"].max() < 1
    assert "15.87%" in study.warnings[0]


@pytest.mark.parametrize("points", [10**6, 50, 20])
@pytest.mark.parametrize("over", [["studs"], ["H", "studs"], ["H", "column", "studs"]])
def test_reductions_equal_those_of_the_full_grid(tmp_path, monkeypatch, over, points):
    full = studwise.run_study(GRID | {"outputs": ["kappa", "Aa"]}, tmp_path / "full").load()
    outputs = {how: {how: "kappa"} for how in ("min", "max", "mean")}
    outputs = {f"kappa_{how}": rule for how, rule in outputs.items()} | {"area": {"mean": "Aa"}}
    outputs["passing"] = {"share": "kappa", "at_least": "kappa_target"}
    monkeypatch.setattr(grid, "CHUNK_POINTS", points)
    study = GRID | {"reduce": {"over": over, "outputs": outputs}, "formats": ["parquet", "csv"]}
    data = studwise.run_study(study, tmp_path / "reduced", workers=1).load()
    assert set(data.dims) == {"H", "column", "studs"} - set(over)
    for how in ("min", "max", "mean"):
        np.testing.assert_allclose(data[f"kappa_{how}"], getattr(full.kappa, how)(over), 1e-14)
    share = (full.kappa >= 0.95).mean(over).where(full.kappa.count(over) > 0)
    np.testing.assert_allclose(data.passing, share, 1e-14)
    np.testing.assert_allclose(data.area, full.Aa.mean("column") if "column" in over else full.Aa)
    assert np.array_equal(data.flags, full.flags.reduce(np.bitwise_or.reduce, over))
    for read, name in [(pd.read_parquet, "table.parquet"), (pd.read_csv, "table.csv")]:
        shares = read(tmp_path / "reduced" / name).passing
        np.testing.assert_allclose(np.sort(shares), np.sort(data.passing.values, None))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"reduce": {"over": "H", "outputs": {"../x": {"min": "kappa"}}}},
            "already in use or is not valid",
        ),
        (
            {"reduce": {"over": "H", "outputs": {"p": {"share": "kappa"}}}},
            "does not have a known form",
        ),
        ({"reduce": {"over": "Lt", "outputs": {"p": {"min": "kappa"}}}}, "not among the axes"),
        ({"reduce": {"over": "H", "outputs": {"p": {"min": "kappa"}}}}, "which is reduced"),
        ({"axes": {"pair": [{"H": "3 m"}, {"studs": 4}]}}, "the same inputs"),
        ({"axes": {"pair": [{"H": "3 m"}], "H": ["4 m"]}}, "given twice"),
        ({"axes": {"s": {"count": 10**9, "vary": {"studs": [2]}}}}, "at most 1000000"),
        (
            {
                "axes": {
                    n: {"from": 1, "to": 2, "count": 10**4} for n in ("studs", "alpha", "omega")
                }
            },
            "exceeds the limit",
        ),
        (
            {
                "axes": {n: {"from": 1, "to": 2, "count": 1100} for n in ("studs", "alpha")},
                "formats": ["xlsx"],
            },
            "XLSX sheet holds",
        ),
        ({"cluster": {"type": "condor", "cores": 1, "memory": "1GB"}}, "slurm, pbs, sge, lsf"),
    ],
)
def test_refusals(tmp_path, change, words):
    with pytest.raises(studwise.InputError, match=words):
        studwise.run_study(GRID | {"outputs": ["kappa"]} | change, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_exports_from_a_finished_store(cli, tmp_path):
    data = studwise.run_study(GRID | {"outputs": ["kappa", "V_Ed"], "formats": ["zarr"]}, "out")
    assert cli("export", "out", "netcdf", "csv", "xlsx", "parquet").status == 0
    with xr.open_dataset("out/grid.nc") as netcdf:
        np.testing.assert_array_equal(netcdf.kappa, data.kappa)
        assert netcdf.section.values.tolist() == ["HEA280", "HEB400"]
        assert netcdf.V_Ed.units == "N"
    stored = pd.read_parquet("out/table.parquet")
    np.testing.assert_array_equal(stored.kappa, data.kappa.values.ravel())
    for table in (pd.read_csv("out/table.csv"), pd.read_excel("out/table.xlsx")):
        np.testing.assert_allclose(table["V_Ed [kN]"], stored.V_Ed / 1000)
        assert (
            table.kappa.isna().tolist()
            == table["flags"].str.contains("Lt_exceeds_H").fillna(False).tolist()
        )


def test_a_chart_reads_its_slice_and_no_other_chunk(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 46)
    chart = {"kind": "lines", "x": "studs", "y": "kappa"}
    chart["select"] = {"H": "5 m", "column": "HEA280, 420x420 mm"}
    studwise.run_study(GRID | {"outputs": ["kappa"], "charts": [chart]}, "out", workers=1)
    others = [
        p for n in ("kappa", "flags") for p in (tmp_path / "out/grid.zarr" / n).glob("c.[01].*")
    ]
    for path in others:
        path.write_bytes(b"spoiled")
    assert len(others) >= 8
    assert cli("chart", "out").status == 0


def test_a_dry_run_writes_nothing_and_foretells_the_disk(cli, write, tmp_path):
    file = write(
        (ROOT / "studies/design_space.yaml")
        .read_text("utf-8")
        .partition("\ncharts:")[0]
        .replace("../configs/hea280.yaml", HEA280.as_posix())
    )
    status, out, _ = cli("run", file, "--dry-run", "-o", "out")
    assert (status, (tmp_path / "out").exists()) == (0, False)
    assert "points: 1,740,000" in out
    cli("run", file, "-o", "out")
    assert (
        0.5
        < float(re.search(r"disk: about (\S+) MB", out)[1]) * 1e6 / disk.size([tmp_path / "out"])
        < 2
    )


def test_results_of_format_1_open_whole(cli, tmp_path):
    stored = shutil.copytree(ROOT / "tests/stored/format_1", tmp_path / "stored")
    data, point = (
        studwise.open_results(stored),
        {"column": "paper", "H": 3000, "kappa_target": 0.95},
    )
    assert json.loads((stored / "manifest.json").read_text())["format_version"] == 1
    assert data.studs_detailed.sel(point) == compute("studs_detailed", **PAPER) == 68
    assert data.least_kappa.sel(column="paper", H=3000) == approx(0.891, abs=5e-4)
    assert data.section.values.tolist() == ["HEA280", "HEB400"]
    assert np.isnan(data.studs_detailed.sel(H=500)).all()
    assert len(pd.read_parquet(stored / "table.parquet")) == data.flags.size
    assert cli("chart", stored).status == cli("export", stored, "csv").status == 0
