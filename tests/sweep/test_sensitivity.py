"""Sensitivity indices in studies, over grid axes and over samples."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import runs
import studwise
from cases import HEA280
from studwise.errors import InputError
from studwise.inputs.study.reader import read_study
from studwise.sweep import grid

BOTH = {"main": {"sensitivity": "y"}, "total": {"total_sensitivity": "y"}}
COLUMNS = [
    {"section": "HEA280", "encasement": "420x420 mm"},
    {"section": "HEB400", "encasement": "500x600 mm"},
    {"section": "HEB300", "encasement": "450x450 mm"},
]
UNIT = {"from": 0, "to": 1}
# Sobol's g function with a = 0, 1 and `a`. Factor i alone has the variance 1 / (3 (1 + a_i)²).
G_FUNCTION = {
    "y": "abs(4*x1 - 2) * (abs(4*x2 - 2) + 1) / 2 * (abs(4*x3 - 2) + a) / (1 + a)",
    **dict.fromkeys(["x1", "x2", "x3", "a"], "0"),
}


def sampled(count=1024, outputs=BOTH, **reduce):
    vary = dict.fromkeys(["x3", "x1", "x2"], UNIT)
    return {
        "define": G_FUNCTION,
        "axes": {"sample": {"count": count, "vary": vary}, "a": [2, 9]},
        "reduce": {"over": ["sample"], "outputs": outputs} | reduce,
    }


def on_grid(formula, **reduce):
    return {
        "define": {"y": formula, "x1": "0", "x2": "0", "x3": "0"},
        "axes": {"x1": [1, 2, 3, 4, 5], "x3": [0, 1], "x2": [1, 2, 4]},
        "reduce": {"over": ["x1", "x2"], "outputs": BOTH} | reduce,
    }


@pytest.mark.parametrize("chunk_points", [2**20, 200, 30])
def test_a_grid_gives_the_analysis_of_variance_of_its_points(tmp_path, monkeypatch, chunk_points):
    axes = {
        "H": {"from": "3 m", "to": "6 m", "count": 7},
        "N_Ed": ["1 MN", "3 MN"],
        "column": COLUMNS,
        "studs": [10, 20, 30, 50, 70],
    }
    study = {"base": str(HEA280), "define": {"y": "kappa"}, "axes": axes}
    y = studwise.run_study(study | {"outputs": ["y"]}, tmp_path / "points").y.load()
    monkeypatch.setattr(grid, "CHUNK_POINTS", chunk_points)
    over = ["H", "column", "studs"]
    reduced = study | {"reduce": {"over": over, "outputs": BOTH}}
    data = studwise.run_study(reduced, tmp_path / "indices", workers=1)
    assert data.main.dims == ("N_Ed", "factor")
    assert data.factor.values.tolist() == over
    for factor in over:
        others = [axis for axis in over if axis != factor]
        main = y.mean(others).var(factor) / y.var(over)
        total = y.var(factor).mean(others) / y.var(over)
        assert data.main.sel(factor=factor).values == approx(main.values, abs=1e-13)
        assert data.total.sel(factor=factor).values == approx(total.values, abs=1e-13)
    table = pd.read_parquet(tmp_path / "indices/table.parquet")
    assert table["total(studs)"].tolist() == data.total.sel(factor="studs").values.tolist()


@pytest.mark.parametrize("chunk_points", [2**20, 6, 2])
@pytest.mark.parametrize("where", ["x1 + x3 > x2", "x1 > 2", "x1 * x2 > 7"])
def test_where_gives_the_indices_of_the_points_that_it_keeps(
    tmp_path, monkeypatch, chunk_points, where
):
    study = on_grid("x2 * sqrt(x1 - 1.5 + x2 * x3) + x1", where=f"{where} and y > 0")
    points = {"define": study["define"] | {"kept": study["reduce"]["where"]}, "axes": study["axes"]}
    table = studwise.run_study(points | {"outputs": ["y", "kept"]}, tmp_path / "points")
    monkeypatch.setattr(grid, "CHUNK_POINTS", chunk_points)
    with pytest.warns(UserWarning, match="may depend on each other"):
        data = studwise.run_study(study, tmp_path / "indices", workers=1)
    for x3, kept in table.to_dataframe().query("kept == 1").groupby("x3"):
        for factor, other in [("x1", "x2"), ("x2", "x1")]:
            main = kept.groupby(factor).y.transform("mean").var(ddof=0)
            total = ((kept.y - kept.groupby(other).y.transform("mean")) ** 2).mean()
            indices = data.sel(x3=x3, factor=factor)
            expected = [main / kept.y.var(ddof=0), total / kept.y.var(ddof=0)]
            assert [indices.main, indices.total] == approx(expected, abs=1e-13)


@pytest.mark.parametrize("chunk_points", [2**20, 6, 2])
def test_an_unused_axis_has_the_index_0(tmp_path, monkeypatch, chunk_points):
    monkeypatch.setattr(grid, "CHUNK_POINTS", chunk_points)
    with pytest.warns(UserWarning, match="no output depends on the axis"):
        data = studwise.run_study(on_grid("sqrt(x2) + x3"), tmp_path, workers=1)
    for indices in (data.main, data.total):
        assert (indices.sel(factor="x1") == 0).all()
        assert indices.sel(factor="x2").values == approx(1)


@pytest.mark.parametrize(
    "study",
    [
        on_grid("x3 * x1 * x2 + 0.1"),
        on_grid("sqrt(x1 * x2 + x3 - 2)"),
        on_grid("x1 * x2 + x3", where="x3 > 0"),
        sampled(where="a > 2"),
        sampled() | {"define": G_FUNCTION | {"y": "sqrt(x1 + a / 20 - 0.11) + x2 * x3"}},
    ],
    ids=["constant", "missing", "where", "where with samples", "missing with samples"],
)
def test_indices_are_missing_just_where_they_are_not_defined(tmp_path, study):
    data = studwise.run_study(study, tmp_path)
    for name in data.keys() - {"flags"}:
        assert data[name][0].isnull().all()
        assert data[name][1].notnull().all()


def test_samples_give_the_indices_of_the_g_function(tmp_path):
    data = studwise.run_study(sampled(8192), tmp_path)
    assert data.factor.values.tolist() == ["x1", "x2", "x3"]
    alone = 1 / (3 * (1 + np.array([[0, 1, 2], [0, 1, 9]])) ** 2)
    product = (1 + alone).prod(1, keepdims=True)
    known = {"main": alone, "total": alone * product / (1 + alone)}
    for name, variance in known.items():
        true, margin = variance / (product - 1), (data[f"{name}_high"] - data[name]).values
        assert (data[name] - data[f"{name}_low"]).values == approx(margin)
        assert margin.max() < 0.015
        # Twice the margin, since one interval in 20 misses.
        assert (abs(data[name].values - true) < 2 * margin).all()


def test_indices_from_samples_do_not_depend_on_chunks_and_follow_from_the_manifest(
    tmp_path, monkeypatch
):
    whole = studwise.run_study(sampled(), tmp_path / "whole").load()
    monkeypatch.setattr(grid, "CHUNK_POINTS", 300)
    again = studwise.run_study(tmp_path / "whole/manifest.json", tmp_path / "cut", workers=1)
    xr.testing.assert_equal(again, whole)


def test_indices_leave_the_samples_as_they_are():
    plain = read_study(sampled(outputs={"middle": {"mean": "y"}})).as_json()
    assert "pairs" not in plain
    assert read_study(sampled()).as_json()["linked"] == plain["linked"]


def test_further_points_raise_flags_also_in_an_extension(tmp_path):
    vary = {"stud_d": {"from": "16 mm", "to": "22 mm"}, "fck": {"from": "15 MPa", "to": "40 MPa"}}
    study = {
        "base": str(HEA280),
        "define": {"y": "P_Rd"},
        "axes": {"sample": {"count": 256, "vary": vary}},
    }

    def flagged(folder, outputs, **options):
        reduce = {"over": ["sample"], "outputs": {"middle": {"mean": "y"}} | outputs}
        studwise.run_study(study | {"reduce": reduce}, tmp_path / folder, **options)
        flags = json.loads((tmp_path / folder / "manifest.json").read_bytes())["flags"]
        return sum(flag["points"] for flag in flags.values())

    assert 0 < flagged("grown", {}) < flagged("fresh", BOTH) == flagged("grown", BOTH, extend=True)


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        (sampled(where="y > 1"), "`where` leaves out points along .* `sample`"),
        (sampled(over=["sample", "a"]), "both the samples `sample` and `a`"),
        (sampled(count=128), "at least 256 samples"),
        (sampled(outputs=BOTH | {"Main_low": {"min": "y"}}), "also stores `main_low`"),
        (on_grid("x1", outputs=BOTH | {"factor": {"min": "y"}}), "'factor' is already in use"),
    ],
)
def test_refusals_name_their_cause(study, cause):
    with pytest.raises(InputError, match=cause):
        read_study(study)


def test_samples_that_lack_a_kind_of_case_are_refused():
    sections = [f"CHS{diameter}x10" for diameter in range(200, 1200)]
    vary = {"section": ["HEA280", *sections], "H": {"from": "3 m", "to": "4 m"}}
    study = sampled() | {"define": {"y": "Aa * H"}}
    with pytest.raises(InputError, match="too few to hold every kind of case"):
        read_study(study | {"axes": {"sample": {"count": 256, "seed": 1, "vary": vary}}})


def test_any_number_of_workers_gives_the_same_bits(write, tmp_path):
    axes = runs.STUDY.partition("outputs:")[0].replace("count: 100", "count: 20")
    outputs = "{main: {sensitivity: kappa_strength}, total: {total_sensitivity: kappa_strength}}"
    file = write(f"{axes}reduce: {{over: [H, Lt_over_H, stud, N_Ed], outputs: {outputs}}}")
    for workers in "12":
        runs.finish(runs.start(file, tmp_path / workers, "--workers", workers))
    assert runs.digest(tmp_path / "1") == runs.digest(tmp_path / "2")
    assert studwise.open_results(tmp_path / "2").total.sum() > 1
