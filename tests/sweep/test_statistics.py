"""Statistics over whole axes, against NumPy on the whole grid."""

import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

import studwise
from cases import HEA280
from runs import digest
from studwise import disk
from studwise.api import studies
from studwise.errors import InputError
from studwise.inputs.study.reader import read_study
from studwise.reductions.method import Block, Reduction
from studwise.reductions.methods import METHODS
from studwise.storage.local import LocalFolder
from studwise.sweep import estimate, grid
from studwise.sweep.points import joined
from studwise.sweep.store import check, manifest, partials, progress
from studwise.sweep.store.folder import PARTIALS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ERROR = 2**-14
EDGES = [0.8, 0.85, 0.9, 0.95]
WHERE = "studs * 40000 > N_Ed"
# A column of 1 m is shorter than Lt, so it has no κ.
GRID = {
    "base": str(HEA280),
    "fixed": {"Lt": "1.2 m"},
    "axes": {
        "H": ["1 m", "3 m", "5 m"],
        "N_Ed": ["1 MN", "2 MN"],
        "studs": {"from": 10, "to": 100, "step": 6},
    },
}
OUTPUTS = {
    "points": {"count": "kappa"},
    "spread": {"sd": "kappa"},
    "low": {"quantile": "kappa", "at": "30 %"},
    "shape": {"histogram": "kappa", "bins": {"from": 0.8, "to": 0.95, "count": 4}},
    "passing": {"share": "kappa", "at_least": 0.9},
}


def reduced(over, outputs=OUTPUTS, **more):
    return GRID | {"reduce": {"over": over, "outputs": outputs, **more}}


@pytest.fixture(autouse=True)
def no_explorer(monkeypatch):
    """The page takes longer than these studies do."""

    def empty_page(folder, *_):
        return folder.put_all({"explorer.html": b""})

    monkeypatch.setattr(studies, "write_explorer", empty_page)


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return studwise.run_study(GRID | {"outputs": ["kappa"]}, tmp_path_factory.mktemp("full")).load()


def in_chunks(reduction, values, side):
    """The statistic of a list of numbers that is cut into chunks."""
    parts = [slice(i, min(i + side, values.size)) for i in range(0, values.size, side)]
    blocks = [Block({"x": values[part]}, None, {0: part}, values.shape) for part in parts]
    with np.errstate(all="ignore"):
        return joined(reduction, [METHODS[reduction.how].part(reduction, x) for x in blocks])


def assert_equals_numpy(data, kappa, over, selected=True, error=ERROR):
    selected = xr.ones_like(kappa, bool) & selected
    kappa = kappa.where(selected)
    with warnings.catch_warnings(action="ignore"):
        np.testing.assert_allclose(data.spread, kappa.reduce(np.nanstd, over), 1e-13, 1e-16)
        np.testing.assert_allclose(data.low, kappa.reduce(np.nanquantile, over, q=0.3), error)
        share = (kappa >= 0.9).sum(over) / selected.sum(over)
    np.testing.assert_allclose(data.passing, share.where(kappa.count(over) > 0), 1e-15)
    assert np.array_equal(data.points, kappa.count(over))
    rows = kappa.stack(point=over).values
    counts = np.apply_along_axis(lambda x: np.histogram(x, EDGES)[0], -1, rows)
    assert np.array_equal(data["shape"], counts)
    assert np.array_equal(data.shape_below, (kappa < 0.8).sum(over))
    assert np.array_equal(data.shape_above, (kappa > 0.95).sum(over))


@pytest.mark.parametrize("points", [10**6, 32, 8])
@pytest.mark.parametrize("over", [["studs"], ["H", "studs"], ["H", "N_Ed", "studs"]])
def test_statistics_equal_those_of_the_whole_grid(tmp_path, monkeypatch, full, over, points):
    monkeypatch.setattr(grid, "CHUNK_POINTS", points)
    data = studwise.run_study(reduced(over), tmp_path, workers=1).load()
    assert_equals_numpy(data, full.kappa, over, error=1e-15 if points > 100 else ERROR)
    assert data.shape_below.any()
    assert data.shape_above.any()
    assert data.low.relative_error == ERROR
    assert not (tmp_path / PARTIALS).exists()


@pytest.mark.parametrize("points", [10**6, 8])
@pytest.mark.parametrize("over", [["studs"], ["H", "studs"]])
def test_where_selects_the_points_and_their_flags(tmp_path, monkeypatch, full, over, points):
    monkeypatch.setattr(grid, "CHUNK_POINTS", points)
    study = reduced(over, where="studs * 20000 > N_Ed and H > 1000")
    data = studwise.run_study(study, tmp_path, workers=1).load()
    selected = (full.studs * 20000 > full.N_Ed) & (full.H > 1000)
    assert_equals_numpy(data, full.kappa, over, selected)
    assert data.passing.sel(N_Ed=2e6).isnull().all()
    flags = full.flags.where(selected, np.uint64(0))
    assert np.array_equal(data.flags, flags.reduce(np.bitwise_or.reduce, over))
    assert not np.array_equal(data.flags, full.flags.reduce(np.bitwise_or.reduce, over))
    for flag in manifest.read(LocalFolder(tmp_path))["flags"].values():
        assert flag["points"] == np.count_nonzero(flags & flag["mask"])


def test_where_hides_no_flag_of_an_output_that_is_not_reduced(tmp_path):
    plain = studwise.run_study(GRID | {"outputs": ["beta_min"]}, tmp_path / "plain")
    study = reduced(["studs"], where="H > 1000") | {"outputs": ["beta_min"]}
    data = studwise.run_study(study, tmp_path / "reduced")
    assert plain.flags.sel(H=1000).all()
    assert np.array_equal(data.flags.sel(H=1000), plain.flags.sel(H=1000, studs=10))


def test_there_is_no_share_where_the_stiffness_model_has_no_value(tmp_path):
    study = reduced(["H", "studs"], {"missing": {"share": "kappa", "at_most": "kappa_target"}})
    study["fixed"] = {"stiffness_model": "oehlers"}
    study["axes"] = GRID["axes"] | {"concrete": ["C30/37", "C80/95"]}
    missing = studwise.run_study(study, tmp_path).missing
    assert (missing.sel(concrete="C30/37") > 0).all()
    assert missing.sel(concrete="C80/95").isnull().all()


@pytest.mark.parametrize("points", [10**6, 8])
def test_a_value_counts_once_for_each_point_that_shares_it(tmp_path, monkeypatch, points):
    outputs = {
        "low": {"quantile": "N_Ed", "at": 0.495},
        "spread": {"sd": "N_Ed"},
        "shape": {"histogram": "N_Ed", "bins": ["0 kN", "1500 kN", "2000 kN"]},
    }
    monkeypatch.setattr(grid, "CHUNK_POINTS", points)
    data = studwise.run_study(reduced(list(GRID["axes"]), outputs), tmp_path, workers=1)
    loads = np.repeat([1e6, 2e6], 48)
    np.testing.assert_allclose(data.low, np.quantile(loads, 0.495), ERROR)
    np.testing.assert_allclose(data.spread, loads.std(), 1e-14)
    assert data["shape"].values.tolist() == [48, 48]


@pytest.mark.parametrize("at", [1e-4, 0.05, 0.5, 0.9999])
def test_a_quantile_keeps_its_stated_error(at):
    random, reduction = np.random.default_rng(1), Reduction("quantile", "x", at=at)
    narrow, wide = random.uniform(0.9, 1, 20_000), random.lognormal(0, 20, 20_000)
    for values in [narrow, wide, -narrow, np.append(wide, -wide[:999]), np.append(narrow, [0] * 9)]:
        actual = in_chunks(reduction, np.append([np.nan] * 7000, values), 6000)
        np.testing.assert_allclose(actual, np.quantile(values, at), ERROR)
        exact = in_chunks(reduction, values, values.size)
        np.testing.assert_allclose(exact, np.quantile(values, at), 1e-12)
    counts = random.integers(0, 2**14, 10_001).astype(float)
    np.testing.assert_allclose(in_chunks(reduction, counts, 999), np.quantile(counts, at), 1e-12)
    assert in_chunks(reduction, np.full(9, 0.95), 4) == 0.95
    assert in_chunks(reduction, np.full(9, np.inf), 4) == np.inf


def test_the_standard_deviation_keeps_its_digits_beside_a_large_mean():
    values = 1e9 + np.sort(np.random.default_rng(2).normal(0, 1e-3, 5000))
    actual = in_chunks(Reduction("sd", "x"), np.append([np.nan] * 400, values), 300)
    np.testing.assert_allclose(actual, np.std(values - 1e9), 1e-13)


@pytest.mark.parametrize(
    "edges", [np.arange(-50, 51) / 100, np.geomspace(1e-9, 1e3, 30), 1e6 + np.arange(4) / 100]
)
def test_values_at_the_edges_fall_into_the_same_bins_as_in_numpy(edges):
    between = np.random.default_rng(3).uniform(edges[0] - 1, edges[-1] + 1, 50_000)
    near = [np.nextafter(edges, side) for side in (-np.inf, np.inf)]
    values = np.concatenate([edges, *near, between, [np.nan, np.inf, -np.inf, 1e308]])
    counts = {
        how: in_chunks(Reduction(how, "x", edges=edges.tolist()), values, 40_000)
        for how in ("histogram", "below", "above")
    }
    assert np.array_equal(counts["histogram"], np.histogram(values, edges)[0])
    assert sum(x.sum() for x in counts.values()) == values.size - 1


def test_every_format_holds_the_bins(tmp_path):
    loads = {"histogram": "N_Ed", "bins": ["0 kN", "1500 kN", "3000 kN"]}
    study = reduced(["studs"], OUTPUTS | {"loads": loads})
    chart = {"kind": "lines", "x": "shape_bin", "y": "shape", "by": "H"}
    formats = ["parquet", "csv", "xlsx", "netcdf"]
    data = studwise.run_study(study | {"formats": formats, "charts": [chart]}, tmp_path).load()
    assert data["shape"].dims == ("H", "N_Ed", "shape_bin")
    assert data.shape_bin.values.tolist() == [0.825, 0.875, 0.925]
    assert data["shape"].shape_bin_from.values.tolist() == EDGES[:-1]
    assert data["shape"].shape_bin_to.values.tolist() == EDGES[1:]
    assert data.loads_bin.units == "N"
    assert xr.open_zarr(tmp_path / "grid.zarr").load().identical(data)
    assert xr.load_dataset(tmp_path / "grid.nc").equals(data)
    sheet = list(openpyxl.load_workbook(tmp_path / "table.xlsx").active.values)
    for table, load_column in [
        (pd.read_parquet(tmp_path / "table.parquet"), "loads(0 to 1500000 N)"),
        (pd.read_csv(tmp_path / "table.csv"), "loads(0 to 1500 kN)"),
        (pd.DataFrame(sheet[1:], columns=sheet[0]), "loads(0 to 1500 kN)"),
    ]:
        expected = data["shape"].sel(shape_bin=0.875).values.ravel()
        assert np.array_equal(table["shape(0.85 to 0.9)"], expected)
        assert table[load_column].tolist() == [16, 0] * 3
    readme = (tmp_path / "README.md").read_text("utf-8")
    assert "0.825, 0.875, 0.925" in readme
    assert "`low` is at most 6.1e-05" in readme
    assert not check.check(LocalFolder(tmp_path)).faults


def stop_after(study, folder, chunks):
    def interrupt(done, total):
        if done == chunks:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        studies.prepare(study, folder, workers=1).execute(interrupt)


@pytest.mark.parametrize("points", [32, 8])
def test_workers_resuming_mending_and_extending_give_the_same_bytes(tmp_path, monkeypatch, points):
    monkeypatch.setattr(grid, "CHUNK_POINTS", points)
    study = reduced(["studs"], where=WHERE)
    studwise.run_study(study, tmp_path / "plain", workers=1)
    expected = digest(tmp_path / "plain")

    stop_after(study, folder := tmp_path / "other", 2)
    if points == 8:
        (folder / partials.file_name(min(progress.read(LocalFolder(folder))))).write_bytes(
            b"damaged"
        )
    assert studies.prepare(study, folder, workers=2).execute().reused == (1 if points == 8 else 2)
    assert digest(folder) == expected

    for name in ("shape/c.1.0.0", "low/c.2.0", "shape_bin/c.0"):
        (folder / "grid.zarr" / name).unlink()
    assert len(check.check(LocalFolder(folder)).faults) == 3
    studwise.run_study(study, folder, workers=1)
    assert digest(folder) == expected

    smaller = reduced(["studs"], {name: OUTPUTS[name] for name in list(OUTPUTS)[1:]}, where=WHERE)
    smaller["axes"] = GRID["axes"] | {"H": ["5 m"], "N_Ed": ["2 MN"]}
    studwise.run_study(smaller, tmp_path / "grown", workers=1)
    studwise.run_study(study, tmp_path / "grown", workers=1, extend=True)
    assert digest(tmp_path / "grown") == expected


def test_worker_processes_give_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 4)
    for workers in (1, 2):
        studwise.run_study(reduced(["H", "studs"]), tmp_path / str(workers), workers=workers)
    assert digest(tmp_path / "1") == digest(tmp_path / "2")


def test_shares_of_an_earlier_version_are_computed_again(tmp_path, monkeypatch):
    study, share = reduced(["studs"], {"passing": OUTPUTS["passing"]}), METHODS["share"]

    def earlier_results(folder):
        with monkeypatch.context() as patch:
            zeros = {"join": lambda *arguments: np.nan_to_num(share.join(*arguments))}
            patch.setitem(METHODS, "share", type(share)(**vars(share) | zeros))
            assert not studwise.run_study(study, folder).passing.isnull().any()
        described = manifest.read(LocalFolder(folder))
        described["model_version"] -= 1
        manifest.write(LocalFolder(folder), described)

    earlier_results(tmp_path)
    with pytest.raises(InputError, match=r"model's version.*values of passing"):
        studwise.run_study(study, tmp_path)


def test_an_older_reduction_keeps_its_form_in_the_manifest():
    stored = read_study(reduced(["studs"])).as_json()["reductions"]["passing"]
    assert json.dumps(stored) == '{"how": "share", "of": "kappa", "at_least": 0.9, "at_most": null}'


def test_the_estimate_and_the_chunks_allow_for_the_bins(tmp_path):
    fine = {"shape": {"histogram": "kappa", "bins": {"from": 0, "to": 1, "count": 1001}}}
    study = reduced(["N_Ed"], fine)
    study["axes"] = GRID["axes"] | {"studs": {"from": 1, "to": 2000, "step": 1}}
    read = read_study(study | {"formats": ["zarr"]})
    chunk = grid.cut(read).chunk
    assert chunk[0] * chunk[2] * 1000 <= grid.CHUNK_POINTS
    written = studies.prepare(study | {"formats": ["zarr"]}, tmp_path, workers=1).execute().results
    estimated = estimate.estimate(read, grid.cut(read), 1).disk - estimate._view_bytes(read)
    assert 0.5 < estimated / disk.size([written.folder.path / "grid.zarr"]) < 2


@pytest.mark.parametrize(
    ("outputs", "words"),
    [
        ({"x": {"quantile": "kappa"}}, "at: 0.05"),
        ({"x": {"quantile": "kappa", "at": 5}}, "out of range"),
        ({"x": {"quantil": "kappa", "at": 0.5}}, "quantile"),
        ({"x": {"below": "kappa"}}, "known form"),
        ({"x": {"sd": "kappa", "at": 0.5}}, "known form"),
        ({"x": {"histogram": "kappa", "bins": 20}}, "needs the edges"),
        ({"x": {"histogram": "kappa", "bins": [0.5]}}, "0 bins"),
        ({"x": {"histogram": "kappa", "bins": [1, 0]}}, "do not rise"),
        ({"x": {"histogram": "kappa", "bins": [1, 1 + 1e-12]}}, "wider bins"),
        ({"x": {"histogram": "kappa", "bins": {"from": 0, "to": 1, "count": 1002}}}, "1001 bins"),
        ({"x": {"histogram": "steel", "bins": [0, 1]}}, "not a number"),
        ({"shape_bin": {"min": "kappa"}} | OUTPUTS, "also stores `shape_bin`"),
        (OUTPUTS | {"shape_above": {"min": "kappa"}}, "already in use"),
        (OUTPUTS | {"shape_bin_to": {"min": "kappa"}}, "already in use"),
    ],
)
def test_a_bad_reduction_is_refused(outputs, words):
    with pytest.raises(InputError, match=words):
        read_study(reduced(["studs"], outputs))


@pytest.mark.parametrize("stated", [{}, {"shape": "I"}])
def test_an_output_cannot_hide_a_word_that_the_study_gives_or_assumes(stated):
    sizes = {"h": 270, "b": 280, "tf": 13, "r": 24}
    reduce = {"over": ["tw"], "outputs": {"shape": {"sd": "Aa"}}}
    with pytest.raises(InputError, match="already in use"):
        read_study({"fixed": sizes | stated, "axes": {"tw": [8, 9]}, "reduce": reduce})
