"""The workbook of a schedule, and the load combination that its papers name."""

import math

import openpyxl

import studwise
from studwise.spreadsheets import write_xlsx

DEFAULTS = {
    "section": "HEB300", "encasement": "500x500 mm", "steel": "S355", "concrete": "C35/45",
    "H": "3.6 m", "stud": "19x80 mm", "kappa_target": 0.9,
}  # fmt: skip


def test_a_workbook_keeps_values_and_text_stays_text(tmp_path):
    texts = ["=1+1", "#N/A", " <a> & Ж\n", "007"]
    numbers = [1, True, -1.5e-7, None]
    lines = [list("abcd"), texts, numbers, ["a\x07\udc80b", "x" * 40000, math.inf, ""]]
    write_xlsx(tmp_path / "a.xlsx", {"Full": lines, "Empty": [["only"]]})
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    sheet = book["Full"]
    assert list(map(list, sheet.values)) == [*lines[:3], ["ab", "x" * 32767, None, None]]
    assert {(x.data_type, x.number_format, x.font.b) for x in sheet[2]} == {("s", "@", False)}
    assert [cell.data_type for cell in sheet[3]] == ["n", "b", "n", "n"]
    assert sheet["A1"].font.b
    assert list(book["Empty"].values) == [("only",)]
    # A reader that streams, such as that of pandas, takes the extent from the file.
    streamed = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)
    assert streamed["Full"].calculate_dimension() == "A1:D4"
    streamed.close()


def test_the_lines_of_a_table_are_no_load_combination(tmp_path):
    (table := tmp_path / "table.csv").write_text("id,N_Ed [kN]\nA,900\nB,900\n")
    result = studwise.schedule(table, DEFAULTS, tmp_path / "out", workers=1)
    assert set(result.to_pandas()["combination"]) == {"the design loads as given"}
    for path in (path for path in result.files if path.suffix != ".xlsx"):
        text = path.read_text(encoding="utf-8")
        assert "the design loads as given" in text
        assert "line 2" not in text
