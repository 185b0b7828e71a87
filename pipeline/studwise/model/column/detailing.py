"""Where studs may stand, and what the optimiser may do."""

import re

import numpy as np

from studwise.arrays import Floats, above
from studwise.catalogue import connectors
from studwise.codes.editions import by_code
from studwise.engine.records import Record, Records
from studwise.engine.rules import Apply, IfGiven, Rule, Switch, Word
from studwise.engine.table import Flag, Quantity
from studwise.engine.words import YES_OR_NO, OneOf
from studwise.errors import refuse
from studwise.model.column.common import CLEARANCE, SPACING, ZERO_UP
from studwise.notation import tidy
from studwise.units import COUNT, LENGTH, NAME

_LEAST_PITCH: Rule = by_code("min_pitch")

FACES = OneOf("all", "flanges", "web", flange="flanges", webs="web")


def _check_zone(zone: Record) -> None:
    if zone["to"] <= zone["from"]:
        raise refuse("a zone's `to` is not below its `from`", "give `to` the greater depth")


def _short_zone(text: str) -> Record | None:
    """``0-450 mm flanges``, as a table's cell has it."""
    match = re.fullmatch(r"(?i)(.+?) ?(?:-|to) ?(.+?),?(?: (all|flanges?|webs?))?", tidy(text))
    if not match:
        return None
    unit = re.sub(r"^[-0-9., /]*", "", match[2]) * match[1][-1].isdigit()
    return {"from": f"{match[1]} {unit}", "to": match[2], "faces": match[3] or "all"}


ZONES = Records(
    {"from": LENGTH, "to": LENGTH, "faces": FACES},
    "[{from: 0 mm, to: 450 mm, faces: flanges}]",
    20,
    _check_zone,
    _short_zone,
)


def _most_studs(interface: Floats, Lt: Floats, min_pitch: Floats, stud_spacing: Floats) -> Floats:
    in_row, gaps = (np.floor(np.round(x, 9)) for x in (interface / stud_spacing, Lt / min_pitch))
    return in_row * (gaps + 1)


# fmt: off
ROWS: list[Quantity | Flag] = [
    Quantity("end_distance", "e_0", LENGTH, "least depth of a row", default=50.0, valid=ZERO_UP,
             usual=(5, 2e3)),
    Quantity("min_pitch", "p_min", LENGTH, "least distance between rows",
             default=_LEAST_PITCH, usual=SPACING),
    Flag(31, "min_pitch_below_code", ("min_pitch",), "min_pitch is less than the code allows",
         Apply(above, _LEAST_PITCH, "min_pitch"), when="given"),
    Quantity("max_pitch", "p_max", LENGTH, "greatest distance between rows",
             by_code("max_pitch"), default=np.inf, usual=SPACING),
    Quantity("max_per_row", "n_max", COUNT, "most studs in a row; replaces the fit in plan",
             valid="[1, 200]", whole=True),
    Quantity("stud_spacing", "s_min", LENGTH, "least distance between the studs of a row",
             default=lambda stud_d: 4 * stud_d, usual=SPACING),
    Quantity("interface", "u", LENGTH, "length in plan of all the steel that touches concrete",
             Switch("form", {"partial": lambda perimeter, h, tf: perimeter + 2 * (h - 2 * tf)},
                    "perimeter")),
    Quantity("studs_max", "m_max", COUNT,
             "most studs that the whole interface within Lt could hold at the least spacings",
             _most_studs, valid=ZERO_UP, whole=True),
    Flag(51, "studs_do_not_fit", ("studs", "studs_strength", "studs_detailed", "studs_fast"),
         "a smeared count exceeds what the interface within Lt could hold at the least spacings",
         lambda studs, studs_max: studs > studs_max, subject="studs"),
    Quantity("stud_edge", "e_D", LENGTH, "least clear distance from a stud to a plate's edge",
             default=20.0, valid=ZERO_UP, usual=CLEARANCE),
    Quantity("stud_cover", "c_sc", LENGTH, "least cover of a stud",
             default=by_code("stud_cover"), valid=ZERO_UP, usual=CLEARANCE),
    Quantity("stud_head", "d_head", LENGTH, "diameter of a stud's head",
             default=connectors.head, source="EN ISO 13918", usual=(10, 80)),
    Quantity("stud_ferrule", "d_fer", LENGTH, "diameter of the flat seat that a ferrule needs",
             default=connectors.ferrule, source="EN ISO 13918", usual=(10, 80)),
    Quantity("bar_gap", "s_gap", LENGTH, "least clear distance from a stud to a bar",
             default=10.0, valid=ZERO_UP, usual=CLEARANCE),
    Quantity("faces", "faces", NAME, "where studs may stand", default=Word("all"), spelling=FACES),
    Flag(44, "faces_in_round_tube", ("faces",), "a round tube has one face, so `faces` is ignored",
         IfGiven("faces", lambda faces, shape: (faces != "all") & (shape == "round"), False)),
    Quantity("keep_clear", "keep clear", NAME,
             "zones without studs; {from, to} as depths, and `faces` unless it is all",
             default=Word("none"), spelling=ZONES),
    Quantity("tolerance", "Δx", LENGTH,
             "error allowed in a row's depth; the optimiser keeps rows this far inside Lt and "
             "clear of zones", default=0.0, valid=ZERO_UP, usual=(1, 100)),
    Quantity("row_kinds", "n_kinds", COUNT, "greatest number of kinds of row in a layout",
             valid="[1, 200]", whole=True),
    Quantity("studs_outside", "m_out", COUNT,
             "studs that the code asks for below Lt; `studs` does not include them",
             by_code("studs_outside"), valid=ZERO_UP, whole=True),
    Quantity("layout_step", "step", LENGTH, "depths are multiples of this; 1/4 in with US units",
             default=5.0, valid="[1, 500]"),
    Quantity("pattern", "pattern", NAME, "whether the rows may differ",
             default=Word("graded"), spelling=OneOf("graded", "uniform")),
    Quantity("no_yield", "no yield", NAME, "whether every stud must stay elastic",
             default=Word("no"), spelling=YES_OR_NO),
    Quantity("rely_on_bond", "rely on bond", NAME, "whether a column may have no studs",
             default=Word("no"), spelling=YES_OR_NO),
]
