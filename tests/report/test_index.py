"""A building's papers: its index, its causes, its tables and the elevations of its stacks."""

import csv
import io
import re
from itertools import accumulate

import ezdxf
import pytest
from pypdf import PdfReader
from pytest import approx

import studwise
from cases import MARKUP, ROOT
from studwise.optimiser.results import Entry, Invalid
from studwise.report import building
from studwise.report.paper import Paper
from studwise.report.sheet.index import index_page

OFFICE, DEFAULTS = ROOT / "configs/office.csv", ROOT / "configs/office_defaults.yaml"
# Below a deep joint, κ is out of reach. "crushed" has more load than its section can carry.
MIXED = """id,stack,elevation [m],section,encasement [mm],H [m],N_Ed [kN],keep_clear
A-1,A,4.5,HEB160,360x360,4.5,400,0-200 mm
A-3,A,11.7,HEB160,360x360,3.6,300,0-550 mm
A-2,A,8.1,HEB160,360x360,3.6,400,0-500 mm
B-3,B,11.7,HEB160,360x360,3.6,300,0-200 mm
B-2,B,8.1,HEB160,360x360,tall,300,0-200 mm
crushed,,,HEB160,360x360,3.6,30000,0-200 mm
"""
MIXED_DEFAULTS = {"base": str(DEFAULTS), "concrete": "C30/37"}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    (folder / "t.csv").write_text(MIXED, "utf-8")
    result = studwise.schedule(folder / "t.csv", MIXED_DEFAULTS, folder / "out")
    return {entry["id"]: entry for entry in result}, folder / "out"


def lines(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def unread(stacks):
    return [
        Entry(name, Invalid("no load"), (), (), stack_name=stack)
        for stack, ids in stacks.items()
        for name in ids
    ]


@pytest.mark.parametrize(
    ("stacks", "expected"),
    [
        # B stands on a beam, and C has one storey.
        (
            {"A": ["A-3", "A-2", "A-1"], "B": ["B-3", "B-2"], "C": ["C-2"]},
            {"3": ["A-3", "B-3"], "2": ["A-2", "B-2", "C-2"], "1": ["A-1"]},
        ),
        (
            {"L1 C1": ["L1 C1", "GF C1"], "Roof C2": ["Roof C2", "L1 C2", "GF C2"]},
            {"Roof": ["Roof C2"], "L1": ["L1 C1", "L1 C2"], "GF": ["GF C1", "GF C2"]},
        ),
        # Ids that name no storeys, or that name them in two orders.
        (
            {"A": ["17", "12", "5"], "B": ["9", "4"]},
            {"3": ["17"], "2": ["12", "9"], "1": ["5", "4"]},
        ),
        ({"A": ["A-x", "A-y"], "B": ["B-y", "B-x"]}, {"2": ["A-x", "B-y"], "1": ["A-y", "B-x"]}),
    ],
)
def test_storeys_that_are_level_share_a_line(stacks, expected):
    storeys = building.arranged(unread(stacks)).storeys
    assert [(x.name, [e.id for e in x.columns.values()]) for x in storeys] == list(expected.items())


def test_a_list_of_ids_shortens_runs_of_storeys_and_leaves_none_out():
    entries = unread({"A": ["A6", "A5", "A4", "A3", "A2", "A1"], "": ["x", "y", "z"]})
    chosen = [entry for entry in entries if entry.id != "A3"]
    assert building.Ids(entries).in_words(chosen) == "A6 to A4, A2, A1, x, y, z"


def test_many_stacks_with_long_ids_stay_within_the_page(visit, write):
    stacks = {f"{'W' * 50}{n}": [f"{'W' * 50}{n}-{level}" for level in (2, 1)] for n in range(70)}
    entries = unread(stacks | {MARKUP: [f"{MARKUP}-2", f"{MARKUP}-1"], "": ["alone"]})
    page = visit(write(index_page(entries, {}, None, Paper()), "index.html"), width=940)
    assert page.evaluate("document.documentElement.scrollWidth") <= 940
    shown = page.locator(".cell div").all_inner_texts()
    assert sorted(shown) == sorted(entry.id for entry in entries)


def test_the_index_of_the_sample_office_prints_on_six_pages(visit, write):
    result = studwise.schedule(OFFICE, DEFAULTS)
    assert len(result) == 240
    assert all(entry["verdict"]["code"] for entry in result)
    table = result.to_pandas()
    studs = table.studs.sum() + table.fallback_studs.sum()
    totals = f"| {studs} | {table.type.nunique()} | {table.fallback_studs.count()} |"
    assert totals in (ROOT / "docs/walkthroughs.md").read_text("utf-8")
    page = visit(write(result.sheet_html(), "index.html"))
    assert page.locator(".cell a").count() == 240
    for paper in ("A4", "Letter"):
        pages = PdfReader(io.BytesIO(page.pdf(format=paper, landscape=True))).pages
        assert len(pages) <= 6
        text = "".join(x.extract_text() for x in pages)
        assert all(entry["id"] in text for entry in result)


def test_a_cell_has_the_type_the_count_both_verdicts_and_a_link(visit, mixed):
    entries, folder = mixed
    page = visit(folder / "index.html")
    cells = [" ".join(text.split()) for text in page.locator(".cell").all_inner_texts()]
    top, foot = entries["A-3"], entries["A-1"]
    assert [cell.split()[0] for cell in cells] == ["A-3", "B-3", "A-2", "B-2", "A-1", "crushed"]
    assert cells[0] == f"A-3 type {top['type']} {top['fallback']['studs']} studs code✓ target✗"
    assert cells[3] == "B-2 cannot be read"
    assert cells[4] == f"A-1 type {foot['type']} {foot['studs']} studs code✓ target✓"
    assert cells[5] == "crushed no layout code✗ target✗"
    page.get_by_role("link", name="A-3").click()
    assert page.inner_text("h1") == "A-3"


def test_a_cause_and_a_warning_are_said_once_with_their_columns(visit, mixed, cli, write):
    entries, folder = mixed
    assert entries["A-3"]["best_kappa"] != entries["A-2"]["best_kappa"]
    defaults = write(f"base: {DEFAULTS.as_posix()}\nconcrete: C30/37\n")
    _, out, err = cli("schedule", folder.parent / "t.csv", "--defaults", defaults)
    for text in (visit(folder / "index.html").inner_text("body"), out + err):
        text = " ".join(text.split())
        assert text.count("κ cannot reach its target") == 1
        assert "2 columns: A-3, A-2 The best κ" in text
        assert len(re.findall("set the ties between the rows.{1,25}A-3 to A-1, B-3", text)) == 1


def test_the_tables_count_the_fallback_and_keep_it_apart(mixed):
    entries, folder = mixed
    layouts = {line["id"]: line for line in lines(folder / "layouts.csv")}
    top, fallback = layouts["A-3"], entries["A-3"]["fallback"]
    assert (top["status"], top["studs"], top["rows"]) == ("infeasible", "", "")
    assert (top["stack"], top["type"]) == ("A", entries["A-3"]["type"])
    assert (top["verdict_code"], top["verdict_stiffness"]) == ("passes", "missed")
    assert int(top["fallback_studs"]) == fallback["studs"]
    assert float(top["fallback_kappa"]) == approx(fallback["kappa"], abs=1e-5)
    assert layouts["A-1"]["fallback_studs"] == ""
    total = sum(x.get("fallback", x).get("studs") or 0 for x in entries.values())
    assert sum(int(line["studs"]) for line in lines(folder / "positions.csv")) == total
    take_off = {line["stud"]: line for line in lines(folder / "takeoff.csv")}
    assert int(take_off["total"]["studs"]) == total
    assert take_off["without a layout, not counted"]["columns"] == "2"


def test_the_elevation_of_a_stack_has_each_row_at_its_level(mixed):
    entries, folder = mixed
    space = ezdxf.readfile(folder / "building.dxf").modelspace()
    titles = [x.dxf for x in space.query("TEXT") if x.dxf.text.startswith("Stack ")]
    assert [title.text for title in titles] == ["Stack A", "Stack B"]
    starts = [line.get_points()[0] for line in space.query("LWPOLYLINE[layer=='STACK_ROWS']")]
    drawn = sorted(y for x, y, *_ in starts if x < titles[1].insert.x)
    floors = zip(["A-1", "A-2", "A-3"], accumulate([4500, 3600, 3600]), strict=True)
    levels = sorted(
        floor - row["depth"]
        for name, floor in floors
        for row in entries[name].get("fallback", entries[name])["rows"]
    )
    assert [y - drawn[0] for y in drawn] == approx([y - levels[0] for y in levels])


def test_the_index_lists_the_changes_of_a_rerun(visit, write, tmp_path):
    header, first, second, *_ = MIXED.splitlines()
    for rows in ([first, second], [first]):
        table = write("\n".join([header, *rows]), "t.csv")
        studwise.schedule(table, MIXED_DEFAULTS, tmp_path / "out", kappa_target="none")
    assert "A-3\tremoved" in visit(tmp_path / "out/index.html").inner_text("#changes")
