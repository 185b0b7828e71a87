"""The forces and slips of real rows in a single column."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from studwise.arrays import Array, above
from studwise.designer.curve import results_of_rows
from studwise.designer.results import LoadedRow, Row
from studwise.designer.state import State, each_term, one
from studwise.engine.steps import Inputs
from studwise.mechanics import bond, rods, rows, stud_stiffness
from studwise.model.column import slip_curve
from studwise.model.column.checks import in_tension
from studwise.model.column.layout_inputs import ROWS_NEED
from studwise.model.column.rods import FIELDS

NEEDS = ROWS_NEED
_SHARES = np.linspace(0, 1, 257)
_KAPPAS = {"kappa", "kappa_ec4", "kappa_worst", "kappa_built", "kappa_later", "kappa_nonlinear"}
_KAPPAS.update(slip_curve.RESULTS)
SMEARED = ["k", "t_Rd", "beta", "x_A", "V_el"]
"""Quantities that real rows do not have."""


class Behaviour:
    """The rows solved in one term. ``results`` replace the smeared quantities of those names."""

    def __init__(self, given: Inputs, layout: Sequence[Row]) -> None:
        self.values = values = State(given, [*NEEDS, "t_b", "N_Ed", "V_shrinkage", "stud_d"]).values
        depths, counts = np.array(layout, dtype=float).T
        V, c, H, Lt, k_sc, P_Rd = (values[name] for name in NEEDS)
        within = ~above(depths, Lt)

        def transferred(V: float, P_Rd: float, k_sc: float = k_sc) -> tuple[float, Array]:
            _, slips = rows.solve(V, H, depths, counts, c, k_sc, P_Rd)
            return float(counts * within @ rows.stud_force(slips, k_sc, P_Rd)) / V, slips

        elastic, unit_slips = transferred(1.0, math.inf)
        kappa, self.slips = transferred(V, P_Rd) if V else (elastic, 0 * unit_slips)
        self.forces = counts * rows.stud_force(self.slips, k_sc, P_Rd)
        self.results = {"studs": counts @ within, "kappa": kappa, "kappa_elastic": elastic}
        self.results["slip"] = self.slips[0]
        shrinkage = values.get("V_shrinkage") or 0
        if "N_Ed" in values and V > shrinkage and unit_slips[0]:
            V_el = max(P_Rd / (k_sc * unit_slips[0]) - shrinkage, 0)
            self.results["N_el"] = abs(values["N_Ed"]) / (V - shrinkage) * V_el
        else:
            self.results["N_el"] = math.inf if k_sc * unit_slips[0] * V <= P_Rd else 0.0
        if "stud_d" in values:
            k_ec4 = float(stud_stiffness.ec4(values["stud_d"]))
            self.results["kappa_ec4"] = transferred(V or 1.0, P_Rd if V else math.inf, k_ec4)[0]
        if "t_b" in values:
            self.results["L_bond"] = self._bond_length(depths[within], counts[within])
        if "slip_curve" in given:
            self.results |= results_of_rows(given["slip_curve"], values, depths, counts)

        if given.get("nonlinear") == "yes":
            self.results["kappa_nonlinear"] = _kappa_nonlinear(
                given, depths[within], counts[within]
            )

    def _bond_length(self, depths: Array, counts: Array) -> float:
        V, c, H, Lt, k_sc, P_Rd, t_b = (self.values[name] for name in [*NEEDS, "t_b"])
        if not (V and depths.size):
            return float(bond.mobilised(V, H, Lt, t_b))
        # The force at the top rises with that at Lt. Each round narrows the bracket 256 times.
        trials = np.array([0.0, V])
        for _ in range(5):
            trials = trials[0] + (trials[-1] - trials[0]) * _SHARES
            slips = bond.slip_at_Lt(trials, c, H, Lt, t_b)
            forces = rows.march(trials, slips, Lt, depths, counts, c, k_sc, P_Rd).force
            low = min(max(int(np.searchsorted(forces, V)), 1), trials.size - 1) - 1
            trials, forces = trials[low : low + 2], forces[low : low + 2]
        return float(bond.mobilised(np.interp(V, forces, trials), H, Lt, t_b))


def behaviour(given: Inputs, layout: Sequence[Row]) -> Behaviour:
    """Cached, as one result needs the same rows in the same term several times."""
    return _cached(tuple(sorted(given.items())), tuple(layout))


@lru_cache(maxsize=16)
def _cached(given: tuple[tuple[str, Any], ...], layout: tuple[Row, ...]) -> Behaviour:
    return Behaviour(dict(given), layout)


def _kappa_nonlinear(given: Inputs, depths: Array, counts: Array) -> float:
    loaded = {**given, "N_Ed": max(one(given, "N_Ed"), 1e-3), "V_shrinkage": 0.0, "N_above": 0.0}
    values = State(loaded, [*FIELDS, "V_stiffness"]).values
    if not (depths.size and values["V_stiffness"]):
        return 0.0
    column = rods.Column(*(np.array([[values[name]]], float) for name in FIELDS))
    left = rods.solve(column, depths[None], counts[None])[1][0, -1]
    return float((column.V.item() - left) / values["V_stiffness"])


def with_rows(given: Inputs, layout: Sequence[Row]) -> Inputs:
    """``given`` with the results of ``layout`` in the worse term, for the checks to read."""
    if not layout:
        return {**given, "studs": 0.0}
    by_term = [behaviour(inputs, layout).results for inputs in each_term(given).values()]
    worse = {"slip": np.max, "L_bond": np.max, "slip_with_curve": np.max}
    worst = {
        name: float(worse.get(name, np.min)([r[name] for r in by_term])) for name in by_term[0]
    }
    return without_kappa_in_tension({**given, **worst})


def without_kappa_in_tension(solved: Inputs) -> Inputs:
    """In net tension, κ has no meaning."""
    if not in_tension(State(solved, ["N_total"]).values):
        return solved
    return {**solved, **dict.fromkeys(solved.keys() & _KAPPAS, math.nan)}


def loaded_rows(given: Inputs, layout: Sequence[Row]) -> list[LoadedRow]:
    """Each row in the term with the lesser κ. The studs have no positions yet."""
    if not layout:
        return []
    terms = {term: behaviour(inputs, layout) for term, inputs in each_term(given).items()}
    term = min(terms, key=lambda term: terms[term].results["kappa"])
    solved = terms[term]
    return [
        LoadedRow(*row, force, slip, force / (row.studs * solved.values["P_Rd"]), term, ())
        for row, force, slip in zip(
            layout, solved.forces.tolist(), solved.slips.tolist(), strict=True
        )
    ]
