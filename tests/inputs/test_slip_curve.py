"""`slip_curve` in files, studies and reports."""

import json

import jsonschema
import numpy as np
import pytest
from pytest import approx

import studwise
from cases import HEA280, PAPER, ROOT, paper
from scipy_rods import as_input
from studwise.inputs import schemas

POINTS = as_input([(0.1, 30e3), (0.5, 55e3), (2, 70e3), (6, 75e3)])
CSV = "slip [mm],load [kN]\n0,0\n0.1,30\n0.5,55\n2,70\n6,75\n"
LISTED = (
    "[{slip: 0.1 mm, load: 30 kN}, {slip: 0.05 cm, load: 55 kN}, {slip: 2 mm, load: 0.07 MN}, "
    "{load: 75000 N, slip: 6 mm}]"
)
SIMULATED = {
    "status": "no_peak",
    "inputs": {"ribs": "none", "stud_d": 19, "stud_h": 100, "fck": 32},
    "curve": [{"slip": 0, "load": 0}, *POINTS],
}
KAPPA = 0.89009


def kappa_of(path):
    return studwise.design(path, studs=40)["quantities"]["kappa_curve"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CSV, "utf-8-sig"),
        ("T3\n\nt;Force (kN);Slip (mm)\n1;30;0,1\n2;55,0;0,5\n3;70;2\n4;75;6", "cp1252"),
        ("δ\tP\nm\tN\n0\t0\n0\t0\n1e-4\t3e4\n5e-4\t55e3\n0.002\t7e4\n0.006\t75000\n\n", "utf-16"),
    ],
)
def test_a_table_beside_the_column_file(write, text, encoding):
    write(text, "test.csv", encoding)
    assert kappa_of(write(f"base: {HEA280}\nslip_curve: test.csv")) == approx(KAPPA, abs=1e-4)


def test_every_form_gives_the_same_curve(write):
    result = write(json.dumps(SIMULATED), "result.json")
    forms = [POINTS, LISTED, write(CSV, "c.csv"), result, str(result.parent), SIMULATED]
    assert len(set(paper("slip_curve", slip_curve=forms))) == 1
    for form in forms:
        assert paper("kappa_curve", studs=40, slip_curve=form) == approx(KAPPA, abs=1e-5)
    assert kappa_of(write(f"base: {HEA280}\nslip_curve: {LISTED}")) == approx(KAPPA, abs=1e-4)
    for form in ("ollgaard", [{"slip": "1 mm", "load": "3 kN"}]):
        jsonschema.validate({"slip_curve": form}, json.loads(json.dumps(schemas.column())))


def test_a_simulated_curve_is_noted_and_must_be_of_the_same_stud(write):
    write(json.dumps(SIMULATED), "result.json")
    column = write(f"base: {HEA280}\nslip_curve: result.json")
    assert any("no partial factor" in text for text in studwise.design(column)["warnings"])
    with pytest.raises(studwise.InputError, match="slip_curve: was simulated for studs of 19 mm"):
        studwise.design(column, stud="16x75 mm")
    assert studwise.design(column, stud="16x75 mm", slip_curve="ollgaard")


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ("olgaard", "did you mean ollgaard"),
        ("absent.csv", "there is no file"),
        ("{slip: 1 mm, load: 3 kN}", "from 2 to 500 points"),
        ("[ollgaard, a.csv]", "each point needs"),
        ("[{slip: 1 mm}, {slip: 2 mm}]", "lacks `load`"),
        ("[{slip: 1 mm, load: 3 mm}, {slip: 2 mm, load: 3 kN}]", "force"),
        ("[{slip: 1 mm, load: 0 kN}, {slip: 2 mm, load: 0 kN}]", "has no load"),
        ("[{slip: 2 mm, load: 3 kN}, {slip: 1 mm, load: 3 kN}]", "does not grow"),
    ],
)
def test_a_bad_curve_is_refused(write, curve, cause):
    with pytest.raises(studwise.InputError, match=f"(?s)input.yaml:2: slip_curve: .*{cause}"):
        studwise.design(write(f"base: {HEA280}\nslip_curve: {curve}"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" [kN]", "", "c.csv:2: .*unit"),
        ("load", "weight", "one table of slips and loads"),
        ("0,0\n", "0,5\n", "c.csv:2: .*a load at no slip"),
        ("2,70", "0.4,70", "c.csv:5: .*does not grow"),
        ("2,70", "2,-70", "c.csv:5: .*negative"),
        ("2,70", "2,5,70", "c.csv:5: .*more cells"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(write, old, new, cause):
    with pytest.raises(studwise.InputError, match=cause):
        paper("kappa_curve", studs=40, slip_curve=write(CSV.replace(old, new), "c.csv"))


def test_loads_that_are_not_of_one_stud_give_a_warning():
    with pytest.warns(studwise.RangeWarning, match="greatest load is taken as 75 N"):
        paper("kappa_curve", studs=40, slip_curve=as_input([(1, 70), (6, 75)]))
    result = studwise.design(HEA280, slip_curve=as_input([(1, 560e3), (6, 600e3)]))
    assert any("whole specimen" in text for text in result["warnings"])


def test_a_study_holds_the_points_and_not_the_path(write, tmp_path):
    write(CSV, "c.csv")
    axes = "axes: {slip_curve: [ollgaard, c.csv], studs: [40, 68]}"
    study = write(f"base: {HEA280}\n{axes}\noutputs: [kappa_curve]")
    studwise.run_study(study, tmp_path / "out")
    stored = studwise.open_results(tmp_path / "out")["kappa_curve"].values
    assert stored == approx(np.array([[0.79892, 0.95685], [KAPPA, 0.98358]]), abs=1e-4)
    manifest = (tmp_path / "out/manifest.json").read_text()
    assert "{slip: 6 mm, load: 75000 N}" in manifest
    assert "c.csv" not in manifest
    write(CSV.replace("75", "76"), "c.csv")
    with pytest.raises(studwise.InputError, match="slip_curve"):
        studwise.run_study(study, tmp_path / "out")


def test_a_pass_that_the_curve_contradicts_has_a_warning(cli, write, tmp_path):
    column = write(f"base: {HEA280}\nkappa_target: 0.85\nstuds: 40\nslip_curve: ollgaard")
    status, out, _ = cli("design", column, "-o", "out")
    warning = "WARNING: with slip_curve, κ is 0.799, which misses the target of 0.85"
    assert status == 0
    assert warning in out
    sheet = next((tmp_path / "out").glob("*.html")).read_text()
    assert warning in sheet
    assert "smeared studs on the load-slip curve" in sheet
    result = studwise.design(column, kappa_target=0.75)
    assert not any("misses" in text for text in result["warnings"])


def test_the_optimiser_keeps_its_law_and_says_so():
    column = PAPER | {"end_distance": 0, "max_per_row": 12}
    plain, curved = studwise.optimise(column), studwise.optimise(column, slip_curve="ollgaard")
    assert curved["rows"] == plain["rows"]
    assert "kappa_curve" not in plain["verdict"]
    assert curved["verdict"]["kappa_curve"] == curved["quantities"]["kappa_curve"] < 0.95
    assert any("optimiser keep the elastic-plastic law" in text for text in curved["warnings"])
    assert any("misses its target" in text for text in curved["warnings"])


def test_a_continuous_column_refuses_a_curve():
    with pytest.raises(studwise.InputError, match="slip_curve: is not covered in a continuous"):
        studwise.optimise(ROOT / "configs/continuous.yaml", slip_curve="ollgaard")
