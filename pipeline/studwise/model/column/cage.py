"""The bars, with their places, and the ties."""

from itertools import product
from typing import Any

import numpy as np

from studwise.arrays import Array, Floats
from studwise.catalogue.bars import bars as named_bars
from studwise.catalogue.lookup import each
from studwise.codes.editions import by_code
from studwise.engine.records import Record, Records
from studwise.engine.rules import Apply, Either, IfGiven, Switch, Word
from studwise.engine.table import Flag, Quantity
from studwise.engine.words import OneOf
from studwise.errors import refuse
from studwise.mechanics import cage
from studwise.model.column.common import ANY, ZERO_UP
from studwise.units import AREA, LENGTH, NAME


def _check_bar(bar: Record) -> None:
    if not 1 <= bar.get("d", 1) <= 100:
        raise refuse("a bar's `d` is out of range", "use diameters from 1 to 100 mm")


POSITIONS = Records(
    dict.fromkeys("yzd", LENGTH),
    "[{y: 200 mm, z: 200 mm}, {y: -200 mm, z: 200 mm}]",
    200,
    _check_bar,
)
PLACING = ["bar_layout", "form", "core_b", "core_h", "tie", "tie_cover"]
TOUCHING = 1e-6
"""Bars that overlap by less than this, in mm, just touch."""
_STEEL = ["h", "b", "tw", "tf", "r"]
_PLACED_BY_USER = "bar_positions bar_layout tie tie_cover"
_NAMES = [Either(name, Word("none")) for name in ("bars", "bar_positions")]


def diameters(bars: str, positions: str) -> Array:
    """NaN for a place without a size: one of its own, or that of the same number in ``bars``."""
    named, places = named_bars(bars).diameters, POSITIONS.read(positions)
    listed = named if len(named) == len(places) else [np.nan] * len(places)
    return np.array([x.get("d", d) for x, d in zip(places, listed, strict=True)] or named, float)


def placed(bars: str, positions: str, *placing: Floats) -> Array:
    """The centres of the bars as y + i z, along a last axis. ``placing`` is as in ``PLACING``."""
    d, places = diameters(bars, positions), POSITIONS.read(positions)
    if places or not d.size:
        return np.array([complex(place["y"], place["z"]) for place in places])
    layout, form, width, depth, tie, cover = (np.asarray(x)[..., None] for x in placing)
    box = d, width / 2 - tie - cover, depth / 2 - tie - cover, form == "partial"
    straight = np.where(layout == "corners", cage.at_corners(*box), cage.in_box(*box))
    return np.where(form == "round", cage.on_circle(d, box[1]), straight)


def _for_each_cage(function: Any, bars: Array, positions: Array, *others: Floats) -> Floats:
    found: Floats = np.nan
    for names in product(np.unique(bars).tolist(), np.unique(positions).tolist()):
        found = np.where(
            (bars == names[0]) & (positions == names[1]), function(*names, *others), found
        )
    return found


def _area(bars: str, positions: str) -> float:
    own = any("d" in place for place in POSITIONS.read(positions))
    return (
        float(np.pi / 4 * np.sum(diameters(bars, positions) ** 2)) if own else named_bars(bars).area
    )


def _lacks_size(bars: str, positions: str) -> bool:
    return bool(np.isnan(diameters(bars, positions)).any())


def _miscounted(bars: str, positions: str) -> bool:
    return len(named_bars(bars).diameters) not in (0, diameters(bars, positions).size)


def _clearance(bars: str, positions: str, *sizes: Floats) -> Floats:
    points, d = placed(bars, positions, *sizes[:6]), diameters(bars, positions)
    _, form, width, depth, _, _, h, b, tw, tf, r = (np.asarray(x)[..., None] for x in sizes)
    is_open = np.isin(form, ["encased", "partial"])
    outline = -cage.outside_box(points, width / 2, depth / 2, np.where(is_open, 0, r))
    steel = np.where(is_open, cage.outside_i(points, h, b, tw, tf, r), np.inf)
    faces = (np.minimum(outline, steel) - d / 2).min(axis=-1, initial=np.inf)
    return np.minimum(faces, cage.between_bars(points, d))


def _default_layout(bars: Array, positions: Array, *sizes: Floats) -> Array:
    """Along the sides; gathered at the corners where they fit there and not along the sides."""

    def fits(layout: str) -> Floats:
        return ~_touches(_for_each_cage(_clearance, bars, positions, layout, *sizes))

    on_sides = fits("sides")
    return np.where(on_sides if on_sides.all() else on_sides | ~fits("corners"), "sides", "corners")


def _touches(bar_clearance: Floats) -> Floats:
    return np.asarray(bar_clearance < -TOUCHING)


def _of_cage(function: Any, *others: str) -> Apply:
    return Apply(lambda *values: _for_each_cage(function, *values), *_NAMES, *others)


# fmt: off
ROWS: list[Quantity | Flag] = [
    Quantity("bars", "bars", NAME, "longitudinal bars, like 8x25 mm, 4x32 + 8x20 mm or '8 #8'",
             spelling=lambda text: named_bars(text).name, excludes=("As",)),
    Quantity("bar_layout", "bar layout", NAME, "where the bars after the first four stand",
             default=IfGiven("bars", Either(Apply(_default_layout, *_NAMES, *PLACING[1:], *_STEEL),
                                            Word("sides")), Word("sides")),
             spelling=OneOf("sides", "corners", even="sides"), replaces=("bar_positions",)),
    Quantity("bar_positions", "bar positions", NAME,
             "each bar's place; {y, z} from the centre, and its `d` unless `bars` gives it",
             spelling=POSITIONS),
    Flag(36, "bars_lack_sizes", ("As",), "a place in bar_positions has no bar",
         IfGiven("bar_positions", Apply(np.equal, _of_cage(_lacks_size), 1), False),
         fix="give `bars` with as many bars as there are places, or a `d` for each place"),
    Flag(37, "bars_miscounted", ("bar_positions",),
         "`bars` has another count than bar_positions, whose sizes are used",
         Apply(np.equal, _of_cage(_miscounted), 1)),
    Quantity("tie", "d_tie", LENGTH, "diameter of the ties", default=by_code("tie"), valid=ZERO_UP,
             usual=(4, 40)),
    Quantity("tie_cover", "c_tie", LENGTH,
             "cover of the ties, or their gap to a tube's wall",
             default=by_code("tie_cover"), valid=ZERO_UP, usual=(5, 200)),
    Quantity("core_b", "b_core", LENGTH, "width of the concrete",
             Switch("shape", {"I": "bc"}, lambda b, tw: b - 2 * tw)),
    Quantity("core_h", "h_core", LENGTH, "depth of the concrete",
             Switch("form", {"encased": "hc"}, lambda h, tf: h - 2 * tf)),
    Quantity("bar_clearance", "s_bar", LENGTH,
             "least clear distance from a bar to the steel, the outline or another bar",
             IfGiven("bars bar_positions", _of_cage(_clearance, *PLACING, *_STEEL), None),
             valid=ANY),
    Quantity("As", "A_s", AREA, "area of the bars",
             IfGiven("bar_positions", _of_cage(_area),
                     lambda bars: each(lambda name: named_bars(name).area, bars)),
             default=0.0, valid=ZERO_UP, usual=(100, 1e6)),
    Flag(38, "bars_do_not_fit", ("As",),
         "the bars do not fit the concrete: one touches the steel, the outline or another bar",
         IfGiven(_PLACED_BY_USER, _touches, False), blames=("bar_positions", "bars"),
         fix="add concrete, or change `bars`, `bar_layout`, `bar_positions` or `tie_cover`"),
    Flag(50, "bars_not_placed", ("As",),
         "the bars do not fit with the default ties and cover, so their places are not known. "
         "Their area counts. Give `bar_positions` or `tie_cover` to check that they fit",
         IfGiven(_PLACED_BY_USER, False, _touches)),
]
