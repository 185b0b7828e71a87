"""What `slip_curve` adds to a design: κ of real rows, and warnings. It enters no check."""

import numpy as np

from studwise.arrays import Array, above
from studwise.designer.results import Named
from studwise.mechanics import any_law
from studwise.mechanics.slip_laws import Polyline
from studwise.model.column.slip_curve import LEAST_FORCE, OLLGAARD, law_of

# A stud's load in a test is seldom twice P_Rd. A push-out specimen has two studs or more.
_MOST_OVER_P_RD = 2.5


def results_of_rows(curve: str, values: Named, depths: Array, counts: Array) -> dict[str, float]:
    V = max(values["V_stiffness"], LEAST_FORCE)
    studs = counts * values["P_Rd"] if curve == OLLGAARD else counts
    forces, slips = any_law.solve_rows(law_of(curve), V, values["c"], values["H"], depths, studs)
    kappa = np.minimum(forces[~above(depths, values["Lt"])].sum() / V, 1)
    return {"kappa_curve": float(kappa), "slip_with_curve": float(slips[0])}


def curve_warnings(values: Named) -> list[str]:
    if "slip_curve" not in values:
        return []
    warnings = [
        "`slip_curve` gives kappa_curve alone: the checks, the numbers of studs and the optimiser "
        "keep the elastic-plastic law of k_sc and P_Rd"
    ]
    kappa, law = values.get("kappa_curve"), law_of(values["slip_curve"])
    if kappa is not None and values.get("studs"):
        if above(values.get("kappa_target") or 0, kappa):
            warnings.append("with `slip_curve`, κ misses its target, even if the check of κ passes")
        if above(values.get("slip_with_curve") or 0, values["slip_capacity"]):
            warnings.append("with `slip_curve`, the slip exceeds `slip_capacity`")
    if not isinstance(law, Polyline):
        if values["connector"] != "stud":
            warnings.append("Ollgaard's curve is for headed studs, and these are not")
    elif law.loads.max() > _MOST_OVER_P_RD * (values.get("P_Rd") or np.inf):
        warnings.append(
            f"`slip_curve` rises above {_MOST_OVER_P_RD} P_Rd: check that it gives the load of one "
            "stud, and not that of a whole specimen"
        )
    return warnings
