"""The shipped studies, their tables in docs/findings.md, and the committed dataset."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import studwise
from cases import HEA280, ROOT, compute
from studwise.api.studies import draw
from studwise.inputs.study.reader import read_study
from studwise.storage.addresses import open_folder
from studwise.sweep import run

STUDIES = [p for p in sorted((ROOT / "studies").rglob("*.yaml")) if p.parent.name != "base"]
PAGE = (ROOT / "docs/findings.md").read_text("utf-8")
TABLE = re.compile(r"<!-- (\w+)/tables/(\w+)\.md -->\n<div[^>]*>\n\n(.*?)\n</div>", re.S)
DATASET = ROOT / "results/kappa_dataset"


def tables_only(results, folder, wanted, fresh):
    return draw(results, folder, [name for name in wanted if name.startswith("tables/")], fresh)


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_shipped_study_runs_and_gives_its_tables_in_the_findings(path, tmp_path):
    study = read_study(path)
    assert study.charts or study.tables
    study, folder = replace(study, charts=[], formats=["zarr"]), open_folder(tmp_path)
    run.run(study, folder, run.Options(), tables_only)
    assert all(values.notnull().all() for values in studwise.open_results(tmp_path).values())
    for name, table, shown in TABLE.findall(PAGE):
        if name == path.stem:
            written = (tmp_path / f"tables/{table}.md").read_text("utf-8")
            assert shown == written, "run python tools/build_findings.py"


def test_the_findings_have_no_other_table():
    assert {name for name, _, _ in TABLE.findall(PAGE)} <= {path.stem for path in STUDIES}
    assert "|" not in TABLE.sub("", PAGE)


def test_the_dataset_is_small_and_few_of_its_points_are_flagged():
    files = [path for path in DATASET.rglob("*") if path.is_file()]
    # Git does not keep the explorer.
    assert sum(path.stat().st_size for path in files if path.name != "explorer.html") < 5e6
    assert (studwise.open_results(DATASET).flags != 0).mean() < 0.1


def test_each_axis_of_the_dataset_changes_a_result():
    data = studwise.open_results(DATASET).load()
    assert {"H", "Lt_over_H", "omega", "alpha", "steel", "concrete", "stud_type"} < set(data.dims)
    for axis in data.dims:
        results = data.studs_detailed if axis == "kappa_target" else data.kappa_strength
        assert (results.max(axis) / results.min(axis)).max() > 1.01, axis


def test_the_dataset_has_the_default_stiffness():
    data = studwise.open_results(DATASET)
    default = compute("k_sc", stud=data.stud.values.tolist())
    assert data.k_sc.values == approx(default, rel=1e-12)
    is_scaled = ["scaled" in label for label in data.stud_type.values]
    assert is_scaled == list(np.not_equal(default, 100e3))


def test_selecting_by_flags_raises_no_flag_of_its_own(tmp_path):
    """The flag on the squash load reads N_Rd, which has the flag `no_bars` under AISC 360."""
    kept = {"over": ["H"], "where": "not flagged(kappa)", "outputs": {"n": {"count": "kappa"}}}
    fixed = {"code": "AISC360-22", "N_Ed": "1000 kN", "studs": 20, "stud": "19x100 mm"}
    study = {"base": str(HEA280), "fixed": fixed, "axes": {"H": [3000, 4000]}, "reduce": kept}
    results = studwise.run_study(study, tmp_path / "out")
    assert (int(results.n), int(results.flags)) == (2, 0)
