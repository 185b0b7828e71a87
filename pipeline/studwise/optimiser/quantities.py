"""The optimiser's result as quantities, so that a study can ask for it at every point."""

from operator import attrgetter
from typing import Any

import numpy as np

from studwise.engine.rules import Apply, IfGiven, Whole
from studwise.engine.steps import Inputs
from studwise.engine.table import Flag, Quantity
from studwise.engine.words import OneOf
from studwise.model.column.common import ZERO_UP
from studwise.model.column.layout_inputs import EACH_TERM, FITTED, FOUND, NEEDS, SETTINGS, SIZES
from studwise.units import COUNT, NAME, NUMBER

COST = 4096
STATUSES = ("optimal", "feasible", "infeasible", "invalid")


def _optimised(given: Inputs) -> Any:
    # The search loads a compiler, which a study without layouts does not need.
    from studwise.optimiser.layout_sweep import layouts

    return layouts(given)


_OPTIONAL = [*FITTED, *SETTINGS, *EACH_TERM, "term", "V_bond", "V_bearing"]
_RODS = ["N_U", "materials", "bond_below"]
_POINTS = IfGiven(
    "max_per_row",
    Whole(_optimised, NEEDS, [*_OPTIONAL, *_RODS], FOUND),
    Whole(_optimised, [*NEEDS, *SIZES], [*_OPTIONAL, *_RODS], FOUND),
)


def _point_field(field: str, kind: Any) -> Apply:
    read = np.frompyfunc(attrgetter(field), 1, 1)
    return Apply(lambda points: np.asarray(read(points), kind), _POINTS)


_OUTPUTS = ("studs_layout", "kappa_layout", "layout_status")

# fmt: off
ROWS: list[Quantity | Flag] = [
    Quantity("studs_layout", "m_lay", COUNT, "studs of the best buildable layout",
             _point_field("studs", float), valid=ZERO_UP, whole=True, cost=COST),
    Quantity("kappa_layout", "κ_lay", NUMBER, "share transferred by the best buildable layout",
             _point_field("kappa", float), valid="[0, 1]", cost=COST),
    Quantity("layout_status", "status", NAME, "whether that layout exists, and is proven best",
             _point_field("status", "U10"), spelling=OneOf(*STATUSES), cost=COST),
    Flag(47, "no_layout", _OUTPUTS, "no buildable layout meets the targets",
         lambda layout_status: layout_status == "infeasible", when="computed"),
    Flag(48, "layout_not_proven", _OUTPUTS, "a layout with fewer studs may exist",
         lambda layout_status: layout_status == "feasible", when="computed"),
    Flag(49, "layout_refused", _OUTPUTS,
         "the column is impossible, or beyond the optimiser's limits",
         lambda layout_status: layout_status == "invalid", when="computed"),
]
