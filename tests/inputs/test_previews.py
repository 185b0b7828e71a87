"""How a schedule is read is known before it is solved, and also when the reading stops."""

from pathlib import Path

import pytest

import studwise
from studwise.api.previews import preview, single_column
from studwise.api.schedules import Options
from studwise.inputs.load_options import LoadOptions

DEFAULTS = {
    "section": "HEB300",
    "encasement": "500x500 mm",
    "steel": "S355",
    "concrete": "C35/45",
    "H": "3.6 m",
    "stud": "19x80 mm",
    "kappa_target": "0.8",
}
TAKE_DOWN = "Mark,Level,Gk [kN],Qk [kN],Remark\nC1,Roof,200,40,new\nC1,L1,300,100,old\n"
EXPORT = """TABLE: Element Forces - Columns
Story,Column,Unique Name,Output Case,Case Type,Station,P
,,,,,m,kN
Story1,C1,1,Dead,LinStatic,0,-410
Story1,C1,1,Dead,LinStatic,3,-400
Story1,C1,1,Live,LinStatic,0,-100
Story1,C1,1,Live,LinStatic,3,-100
TABLE: Frame Assignments - Section Properties
Story,Label,UniqueName,Section Property
Story1,C1,1,COL-A
"""


@pytest.fixture
def read(write):
    def read(text, defaults=DEFAULTS, **options):
        return preview([Path(write(text, "table.csv"))], defaults, Options(**options))

    return read


def meanings(found):
    return {header.name: header.meaning for header in found.findings.headers}


def loads(found):
    return [values["N_Ed"] / 1000 for column in found.columns for _, values in column.cases]


def test_a_take_down_shows_its_actions_before_they_are_combined(read):
    stopped = read(TAKE_DOWN)
    assert "are not read" in stopped.problems[0].cause
    assert list(stopped.findings.load_cases) == ["Gk", "Qk"]
    assert meanings(stopped) == {"Mark": "id", "Level": "level", "Gk": "", "Qk": "", "Remark": ""}
    combined = read(TAKE_DOWN, cases=["1.35*Gk + 1.5*Qk"], stated=LoadOptions("cumulative"))
    assert combined.findings.design_cases == {"1.35*Gk + 1.5*Qk": {"Gk": 1.35, "Qk": 1.5}}
    assert loads(combined) == pytest.approx([330, 225])
    assert "are the column's totals" in combined.findings.notes[0]


def test_an_export_shows_its_cases_and_sections_when_a_case_is_wrong(read):
    stopped = read(EXPORT, cases=["Snow"])
    assert (stopped.findings.program, stopped.problems[0].key) == ("ETABS", "--case")
    assert list(stopped.findings.load_cases) == ["Dead", "Live"]
    assert [(x.name, x.meaning) for x in stopped.findings.model_names] == [("COL-A", None)]
    mapped = read(EXPORT, cases=["Dead + 2*Live"], names={"COL-A": "HE 280 B"})
    assert [x.meaning for x in mapped.findings.model_names] == ["HEB280"]
    assert loads(mapped) == [600]


def test_headers_are_shown_when_none_is_known_or_two_compete(read):
    foreign = "Stützenliste\nStütze;Last;Höhe (m)\nS1;500;3,5\nS2;700;3,5\n"
    assert meanings(read(foreign)) == {"Stütze": None, "Last": None, "Höhe": None}
    mapped = read(foreign, names={"Stütze": "id", "Last": "N_Ed [kN]"})
    load = mapped.findings.headers[1]
    assert (load.unit, load.unit_read, load.samples) == ("", "kN", ["500", "700"])
    assert loads(mapped) == [500, 700]
    assert list(meanings(read("id,P [kN],Load [kN]\nA,1,2\n"))) == ["id", "P", "Load"]


def test_a_mistake_in_the_defaults_does_not_hide_the_table(read):
    stopped = read(TAKE_DOWN, DEFAULTS | {"H": "tall"})
    assert [problem.key for problem in stopped.problems] == ["H", None]
    assert meanings(stopped)["Mark"] == "id"


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_column_on_its_own_gets_the_schedules_result(write, units):
    table = write(
        "id,stack,section,concrete,H [ft],N_Ed [kN],My_Ed [kNm],Lt_over_H\n"
        "U,S,HEB260,C30/37,12,300.125,20,0.3\nL,S,HEB300,C35/45,12,450.125,30,0.3\n",
        "table.csv",
    )
    choices = {"concrete": ["C40/50"], "stud": ["19x80 mm", "22x100 mm"]}
    defaults = DEFAULTS | {"Lt": "900 mm", "creep": "1,5", "choices": choices}
    expected = studwise.schedule(table, defaults, units=units, workers=1)[1]
    ((_, changes),), fixed, differences = single_column(
        [Path(table)], defaults, Options(units=units), "L"
    )
    assert (fixed, differences) == (["concrete"], [])
    assert changes["H"] == {"si": "3.6576 m", "us": "12 ft"}[units]
    inputs = defaults | changes | {"choices": {"stud": choices["stud"]}}
    alone = studwise.optimise({k: x for k, x in inputs.items() if x is not None}, units=units)
    assert (alone.rows, alone.checks) == (expected.rows, expected.checks)
    assert alone.studs > 0


def test_a_column_says_why_it_may_differ_on_its_own(write):
    table = write("id,stack,case,N_Ed [kN]\nU,S,a,300\nU,S,b,400\nL,S,a,500\n", "table.csv")
    column = single_column([Path(table)], DEFAULTS, Options(continuous=True, types=2), "U")
    assert [changes["N_Ed"] for _, changes in column.cases] == ["300 kN", "400 kN"]
    for reason, words in zip(column.differences, ["2 load", "continuous", "2 types"], strict=True):
        assert words in reason
