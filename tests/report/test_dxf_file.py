"""The entities that are written as text are those that ezdxf makes."""

import random

import ezdxf
import pytest
from ezdxf.lldxf.tagwriter import TagCollector

from studwise.report.drawing.dxf_file import DimensionStyle, File, Layer, LinearDimension

STYLE = DimensionStyle("STYLE", 12.0)
HANDLES = (5, 105, 330)


def xy(point):
    return point.real, point.imag


@pytest.fixture
def file():
    return File(False, (Layer("A", 3),))


@pytest.fixture
def reference():
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.layers.add("A", color=3)
    return document


def read_back(file, path):
    file.save(path)
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors
    assert not audit.fixes
    return document


def assert_same(document, reference):
    def tags(entity):
        return [x for tag in TagCollector.dxftags(entity) if tag.code not in HANDLES for x in tag]

    def groups(drawing):
        blocks = {x.name: [x.block_record, x.block, *x] for x in drawing.blocks}
        return blocks | {x: getattr(drawing, x) for x in ("layers", "linetypes", "dimstyles")}

    ours, theirs = groups(document), groups(reference)
    assert ours.keys() == theirs.keys()
    for name, entities in ours.items():
        for entity, expected in zip(entities, theirs[name], strict=True):
            assert tags(entity) == pytest.approx(tags(expected), abs=1e-9)


def saved(reference, path):
    reference.saveas(path)
    return ezdxf.readfile(path)


def test_entities_are_those_of_ezdxf(file, reference, tmp_path):
    corners, layer = [0j, 10.5 + 0j, 3 + 1e-7j], {"layer": "A"}
    file.add_linetype("DASH", 3.0, [2.0, -1.0])
    file.add_block("B").circle("0", 1 + 2j, 9.5)
    file.model_space.polyline("A", corners, closed=True)
    file.model_space.polyline("A", corners)
    file.model_space.hatch("A", corners, -7 + 7j)
    file.model_space.insert("A", "B", 4 - 5j, -90.0)
    file.model_space.text("A", 1j, "Ø 19\r\n Ж", 2.5)

    space = reference.modelspace()
    reference.linetypes.add("DASH", [3.0, 2.0, -1.0])
    reference.blocks.new("B").add_circle((1, 2), 9.5)
    space.add_lwpolyline(map(xy, corners), close=True, dxfattribs=layer)
    space.add_lwpolyline(map(xy, corners), dxfattribs=layer)
    hatch = space.add_hatch(dxfattribs=layer)
    hatch.set_pattern_fill("A", color=256, pattern_type=2, definition=[[45, (0, 0), (-7, 7), []]])
    hatch.paths.add_polyline_path(map(xy, corners))
    space.add_blockref("B", (4, -5), dxfattribs=layer | {"rotation": -90})
    space.add_text("Ø 19\r\n Ж", height=2.5, dxfattribs=layer | {"insert": (0, 1)})
    assert_same(read_back(file, tmp_path / "a.dxf"), saved(reference, tmp_path / "b.dxf"))


def test_dimensions_are_drawn_as_ezdxf_draws_them(file, reference, tmp_path):
    file.add_dimension_style(STYLE)
    sizes = {"dimtxt": 12, "dimtsz": 4, "dimexo": 3, "dimexe": 3, "dimgap": 3}
    reference.dimstyles.new("STYLE", dxfattribs=sizes | {"dimtad": 0, "dimtmove": 2})
    chance = random.Random(0)
    for _ in range(80):
        vertical, upright = chance.random() < 0.5, chance.random() < 0.5
        along, length = 1j if vertical else 1, chance.uniform(-60, 60)
        start = complex(chance.uniform(-99, 99), chance.uniform(-99, 99))
        end, on_line = start + length * along, start + chance.choice([-30j, 0, 40j]) * along
        centre = on_line + complex(length * chance.uniform(-0.5, 1.5), chance.gauss(0, 9)) * along
        words = "8" * chance.randint(1, 4)
        dimension = LinearDimension(start, end, on_line, vertical, words, centre, upright)
        file.add_dimension("A", dimension, STYLE)
        reference.modelspace().add_linear_dim(
            *map(xy, (on_line, start, end)),
            location=xy(centre),
            text=words,
            text_rotation=90 if upright else 0,
            angle=90 if vertical else 0,
            dimstyle="STYLE",
            dxfattribs={"layer": "A"},
        ).render()
    document = read_back(file, tmp_path / "a.dxf")
    assert_same(document, saved(reference, tmp_path / "b.dxf"))
    # The words cover all of the line, an end or nothing, or they cut it in two.
    lines = {len(x.get_geometry_block().query("LINE")) for x in document.modelspace()}
    assert lines == {2, 3, 4}


def test_handles_and_counts_are_right_without_a_reader_mending_them(file, tmp_path):
    file.add_dimension_style(STYLE)
    file.add_dimension("A", LinearDimension(0j, 50, 9j, False, "50", 25 + 20j, False), STYLE)
    file.save(tmp_path / "a.dxf")
    lines = (tmp_path / "a.dxf").read_text(encoding="utf-8").splitlines()
    tags = list(zip(map(int, lines[::2]), lines[1::2], strict=True))
    seed, *handles = (int(value, 16) for code, value in tags if code in (5, 105))
    assert len(set(handles)) == len(handles)
    assert seed > max(handles)
    assert {int(value, 16) for code, value in tags if code == 330} <= {0, *handles}
    for table in ("LTYPE", "DIMSTYLE", "BLOCK_RECORD"):
        count = next(value for code, value in tags[tags.index((2, table)) :] if code == 70)
        assert int(count) == tags.count((0, table))


def test_each_file_has_its_own_fingerprint(tmp_path):
    first, second = (read_back(File(True, ()), tmp_path / name) for name in ("a.dxf", "b.dxf"))
    assert first.header["$FINGERPRINTGUID"] != second.header["$FINGERPRINTGUID"]
    assert first.units == ezdxf.units.IN
