"""For the sheet: the textbook forms of some rules, and words for those that iterate."""

from collections.abc import Callable
from typing import Any

import numpy as np


def _decay(beta: Any, H: Any, Lt: Any, elastic: Any) -> Any:
    return np.cosh(beta * elastic) + beta * (H - Lt) * np.sinh(beta * elastic)


# The code has these in forms that cannot overflow. Each is shown only if it gives the same number.
READABLE: dict[str, Callable[..., Any]] = {
    "kappa_elastic": lambda beta, H, Lt: 1 - 1 / _decay(beta, H, Lt, Lt),
    "kappa": lambda t_Rd, x_A, V_stiffness, beta, H, Lt: (
        1 - (1 - t_Rd * x_A / V_stiffness) / _decay(beta, H, Lt, Lt - x_A)
    ),
    "V_el": lambda t_Rd, beta, H, Lt: (
        t_Rd
        / beta
        * (1 + beta * (H - Lt) * np.tanh(beta * Lt))
        / (beta * (H - Lt) + np.tanh(beta * Lt))
    ),
    "slip": lambda c, x_A, V_stiffness, t_Rd, k, V_el: (
        t_Rd / k + c * x_A * (V_stiffness - t_Rd * x_A / 2)
        if x_A > 0
        else t_Rd / k * V_stiffness / V_el
    ),
    "studs_strength": lambda studs_required, stud_multiple: (
        np.ceil(studs_required / stud_multiple) * stud_multiple
    ),
    "studs_elastic": lambda k_min, Lt, k_sc, stud_multiple: (
        np.ceil(k_min * Lt / k_sc / stud_multiple) * stud_multiple
    ),
}
_V_STAGE = "built_share times V_Ed of this floor's own load, without moments and shrinkage"
IN_WORDS = {
    "beta_min_Lt": "the root b of cosh b + b (H/Lt − 1) sinh b = 1/(1 − κ_target)",
    "x_A": "the depth at which the shear flow falls below t_Rd",
    "studs_no_yield": "the least count with V_sb ≤ V_el",
    "studs_detailed": "the least count with enough strength and κ ≥ κ_target",
    "studs_bond_limit": "the least count that keeps the bond length",
    "L_bond": "the length over which bond takes up the force that is left at Lt",
    "slip": "the integral of c R over the height",
    "share_above": "η_sb of the storey above",
    "share_above_long": "the long-term η_sb of the storey above",
    "capacity_share_above": "η_cb of the storey above",
    "tension_share_above": "η_t of the storey above",
    "V_restraint_above": "V_cs,0 of the storey above",
    "N_plastic": "the steel's part of the plastic stresses, scaled to N_tot, M_y,Ed and M_z,Ed",
    "N_plastic_above": "the steel's part of the plastic stresses above the floor, scaled to "
    "N_above, M_y,above and M_z,above",
    "N_plastic_unchanged": "N_a,pl,above with this storey's section, as a change may not lower V",
    "V_along": "the sum of the absolute changes of N_a,pl from L_t to the foot",
    "studs_outside": "the studs that the code asks for between L_t and the foot",
    "studs_below": "m_out, or as many as the interface below L_t holds",
    "V_stage": _V_STAGE,
    "strain": "the strain at which the section carries N_Ed",
    "kappa_nonlinear": "from the finite elements of the rod model",
    "kappa_curve": "from the two rods, with the smeared studs on the load-slip curve",
}
OF_SOLUTION = {
    "kappa_curve": "from the two rods, with the rows on the load-slip curve",
    "kappa_worst": "1 − |R|/V_ref in the solved column, with R left over below the lowest row",
    "kappa_built": "1 − R/V of the load that is built in, in the column solved stage by stage",
    "kappa_later": "1 − R/V of the load that comes later, in the finished column",
    "V_stage": _V_STAGE,
    "V_ref": "the greatest force of this floor in any load case",
    "V_connectors_below": "the sum of P_Rd in the rows below the floor",
    "studs_below": "the studs in the rows below L_t",
}
"""For the results of real rows, which stand among the inputs."""
