"""κ with any load-slip curve of the studs."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from studwise.arrays import Array, Floats, above, flat
from studwise.catalogue.lookup import each
from studwise.engine.records import Record, Records
from studwise.engine.rules import Apply, Rule, Switch
from studwise.engine.table import Flag, Quantity
from studwise.errors import refuse
from studwise.mechanics import any_law
from studwise.mechanics.slip_laws import Law, Ollgaard, Polyline
from studwise.model.column.common import ZERO_UP, greatest, in_net_tension, least
from studwise.notation import Mark
from studwise.units import FORCE, LENGTH, NAME, NUMBER

OLLGAARD, MAX_POINTS = "ollgaard", 500
LEAST_FORCE = 1e-3
"""Stands in for no force at all, where κ is a limit."""
_ORIGIN: Record = {"slip": 0.0, "load": 0.0}


def check_point(point: Record) -> None:
    if min(point.values()) < 0:
        raise refuse("a slip or a load is negative", "give both as positive numbers")
    if point["load"] and not point["slip"]:
        raise refuse("there is a load at no slip", "start the curve with no load at no slip")


def check_order(before: Record, point: Record) -> None:
    """A point may be repeated. Slips are compared to the digits that are stored."""
    if point != before and point["slip"] <= before["slip"] * (1 + 2e-9):
        cause = f"the slip does not grow from {before['slip']:g} mm to {point['slip']:g} mm"
        raise refuse(cause, "list the points by growing slip, without cycles of unloading")


class Curves(Records):
    """The word `ollgaard`, or the points of a curve from the origin on."""

    def __init__(self) -> None:
        example = "[{slip: 0.1 mm, load: 30 kN}, {slip: 2 mm, load: 70 kN}]"
        super().__init__({"slip": LENGTH, "load": FORCE}, example, MAX_POINTS, check_point)

    def __call__(self, text: str) -> str:
        return OLLGAARD if text.strip().lower() == OLLGAARD else super().__call__(text)

    def written(self, records: Sequence[Record], mark: Mark = None) -> str:
        if not 2 <= len(records) <= MAX_POINTS + 1:
            fix = f"write it like {self.example}; in an axis, each curve has its own brackets"
            raise refuse(f"a curve needs from 2 to {MAX_POINTS} points", fix)
        points = [_ORIGIN, *(self._checked(record, mark) for record in records)]
        for before, point in pairwise(points):
            check_order(before, point)
        if not any(point["load"] for point in points):
            raise refuse("the curve has no load", "give the load of one stud at each slip")
        return self._joined([_ORIGIN, *(x for before, x in pairwise(points) if x != before)])


CURVES = Curves()


@lru_cache(maxsize=256)
def law_of(curve: str) -> Law:
    if curve == OLLGAARD:
        return Ollgaard()
    return Polyline(*np.array([(x["slip"], x["load"]) for x in CURVES.read(curve)]).T)


def _by_curve(function: Callable[..., Array], curves: Array, *numbers: Floats) -> Array:
    """``function`` of each curve's law and of its points. NaN where a number is not finite."""
    distinct, position = np.unique(curves, return_inverse=True)
    shape = np.broadcast_shapes(curves.shape, *map(np.shape, numbers))
    position, *columns = flat(position.reshape(curves.shape), *numbers)
    result, finite = np.full(position.size, np.nan), np.isfinite(sum(columns))
    for index, curve in enumerate(distinct.tolist()):
        chosen = finite & (position == index)
        result[chosen] = function(law_of(curve), *(x[chosen] for x in columns))
    return result.reshape(shape)


def _kappa(*arguments: Any) -> Array:
    return _by_curve(any_law.kappa, *arguments)


def _top_slip(*arguments: Any) -> Array:
    return _by_curve(any_law.top_slip, *arguments)


def _form(slip_curve: Array) -> Array:
    return np.where(slip_curve == OLLGAARD, OLLGAARD, "points")


def _passes(limit: str) -> Rule:
    """Whether the studs slip beyond this attribute of their law."""
    return lambda slip_curve, slip_with_curve, studs: (
        above(slip_with_curve, each(lambda curve: getattr(law_of(curve), limit), slip_curve))
        & (studs > 0)
    )


# Points hold the load itself, and so need no P_Rd.
_STUDS = Switch(_form, {OLLGAARD: lambda studs, P_Rd: studs * P_Rd}, "studs")
_COLUMN = (_STUDS, lambda V_stiffness: np.maximum(V_stiffness, LEAST_FORCE), "c", "H", "Lt")
RESULTS = ("kappa_curve", "slip_with_curve")
COST = 256

# fmt: off
ROWS: list[Quantity | Flag] = [
    Quantity("slip_curve", "P(s)", NAME,
             "load-slip curve of one stud; ollgaard, points, a table or a simulation",
             spelling=CURVES),
    Quantity("kappa_curve", "κ_curve", NUMBER, "share transferred with the load-slip curve",
             in_net_tension(np.nan, least(Apply(_kappa, "slip_curve", *_COLUMN))),
             valid="[0, 1]", cost=COST),
    Quantity("slip_with_curve", "s_0,curve", LENGTH, "greatest slip with the load-slip curve",
             greatest(Apply(_top_slip, "slip_curve", "kappa_curve", *_COLUMN)),
             valid=ZERO_UP, cost=COST),
    Flag(59, "slip_curve_falls", RESULTS,
         "slip_curve falls before the slip that is reached, so kappa_curve may be one of several "
         "solutions", _passes("falls_at")),
    Flag(60, "slip_curve_too_short", RESULTS,
         "slip_curve ends before the slip that is reached; its last load is taken to hold beyond",
         _passes("ends_at")),
]
