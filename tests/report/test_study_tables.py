"""A study's tables hold the stored numbers, rounded, in each format."""

import json
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from markdown_it import MarkdownIt
from pytest import approx

import studwise
from cases import HEA280, ROOT
from studwise.api import studies
from studwise.inputs.study.resolved import Study
from studwise.report.charts.table_cells import _rounded

pytestmark = pytest.mark.filterwarnings("ignore::studwise.RangeWarning")
TEXT = r"=A|b *c* _d_ <i>$x$ 5% & #1 \e{f} ~^ [g] κ ≥ 1"
STUDY = {
    "base": str(HEA280),
    "axes": {
        "H": ["2 m", "3 m"],
        "Lt_over_H": [0.1, 0.3],
        "case": [
            {"id": TEXT, "stiffness_model": "ec4"},
            {"id": "[B]", "stiffness_model": "oehlers"},
        ],
        "concrete": ["C25/30", "C80/95"],
    },
    "outputs": ["beta_min", "kappa_strength", "studs_strength"],
    "formats": "zarr",
    "tables": [
        {"rows": "H", "columns": "Lt_over_H", "value": "beta_min", "digits": 3},
        {
            "name": "list",
            "title": TEXT,
            "rows": ["case", "concrete"],
            "value": ["kappa_strength", "studs_strength"],
            "digits": 1,
            "percent": "kappa_strength",
            "labels": {"studs_strength": TEXT},
            "select": {"H": "3 m", "Lt_over_H": 0.1},
        },
    ],
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    return folder, studwise.run_study(STUDY, folder).load()


def rendered(path):
    """The rows as a Markdown parser reads them. Markup in a cell is left out of its text."""
    rows, inside = [], False
    for token in MarkdownIt("gfm-like", {"linkify": False}).parse(path.read_text("utf-8")):
        inside = (inside or token.type == "table_open") and token.type != "table_close"
        if token.type == "tr_open":
            rows.append([])
        elif inside and token.type == "inline":
            rows[-1].append("".join(x.content for x in token.children if x.type == "text"))
    return rows


def test_a_two_way_table_is_in_readable_units_and_marks_the_flagged_cells(stored):
    folder, data = stored
    header, *rows = rendered(folder / "tables/beta_min.md")
    assert header == ["H [m]", "Lt/H = 0.1", "Lt/H = 0.3"]
    values = np.array([[float(cell.rstrip("†")) for cell in row] for row in rows])
    assert values[:, 0].tolist() == [2, 3]
    assert values[:, 1:] == approx(1000 * data.beta_min.values, abs=5e-4)
    # The code allows an Lt of twice the width of 420 mm, and 0.3 of 3 m is more.
    assert [["†" in cell for cell in row[1:]] for row in rows] == [[False, False], [False, True]]
    assert "Lt is longer than the code allows" in (folder / "tables/beta_min.md").read_text("utf-8")


def test_markdown_and_xlsx_agree_and_keep_text_as_text(stored):
    folder, data = stored
    header, *rows = rendered(folder / "tables/list.md")
    kappa = float(data.kappa_strength.sel(H=3000, Lt_over_H=0.1, case=TEXT, concrete="C25/30"))
    studs = int(data.studs_strength.sel(concrete="C25/30"))
    assert header[-1] == TEXT
    assert rows[0] == [TEXT, "C25/30", f"{100 * kappa:.1f} %", str(studs)]
    assert rows[3][2] == "–†"
    assert "no value exists" in (folder / "tables/list.md").read_text("utf-8")

    sheet = openpyxl.load_workbook(folder / "tables/list.xlsx").active
    assert [cell.value for cell in sheet[4]] == [TEXT, "C25/30", round(100 * kappa, 1), studs]
    assert [sheet[name].data_type for name in ("A1", "A4", "D3")] == ["s"] * 3
    assert [sheet[name].number_format for name in ("C4", "C5")] == ['0.0" %"', '0.0" %†"']


def test_latex_escapes_each_special_character(stored):
    text = (stored[0] / "tables/list.tex").read_text("utf-8")
    assert r"\_d\_ \textless{}i\textgreater{}\$x\$ 5\% \& \#1 \textbackslash{}e\{f\}" in text
    assert "\n{[}B{]} & C25/30" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_latex_compiles_without_a_package(stored, tmp_path):
    tables = "".join(path.read_text("utf-8") for path in stored[0].glob("tables/*.tex"))
    document = rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "all.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [(0.125, 2, "0.13"), (2.675, 2, "2.68"), (-0.004, 2, "0.00"), (-2.5, 0, "-3")],
)
def test_a_half_is_rounded_away_from_zero(value, places, text):
    assert f"{_rounded(value, places):f}" == text


def test_tables_are_checked_repaired_and_replaced_like_charts(stored, tmp_path):
    folder = shutil.copytree(stored[0], tmp_path / "out")
    file = folder / "tables/list.md"
    written = file.read_bytes()
    file.write_bytes(b"edited")
    assert list(studies.check(folder).faults) == ["tables/list.md"]
    studies.chart(folder, None)
    assert file.read_bytes() == written

    turned = {"columns": "concrete", "value": "studs_strength"}
    studwise.run_study(STUDY | {"tables": [turned]}, folder)
    assert {path.stem for path in (folder / "tables").iterdir()} == {"studs_strength"}
    header, row = rendered(folder / "tables/studs_strength.md")
    assert (header[1:], row[0]) == (["C25/30", "C80/95"], "studs strength")
    assert not studies.check(folder).faults


def test_a_study_without_tables_is_stored_as_before():
    described = json.loads((ROOT / "tests/stored/format_2/manifest.json").read_text("utf-8"))
    assert Study.from_json(described["study"]).as_json() == described["study"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"value": []}, "has no `value`"),
        ({"value": "kappa"}, "not among the study's outputs"),
        ({"columns": "H"}, "uses an axis twice"),
        ({"digits": 2.5}, "not a number of decimal places"),
        ({"digits": {"H": 1}}, "not among the study's values"),
        ({"percent": "beta_min"}, "not a plain number"),
        ({"labels": {"case": "x"}}, "not among the study's axes and values"),
        ({"name": "../up"}, "cannot be a file name"),
    ],
)
def test_a_table_that_cannot_be_made_is_refused_before_the_run(table, cause, tmp_path):
    with pytest.raises(studwise.InputError, match=cause):
        studwise.run_study(STUDY | {"tables": {"rows": "H", "value": "beta_min"} | table}, "out")
    assert not (tmp_path / "out").exists()
