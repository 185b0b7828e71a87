"""The closed forms against a numerical solution of the two rods that shares no formula."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from cases import compute, paper, random_columns


def two_bars(EA_a, EA_c, H, Lt, k, t_Rd, N, through_steel):
    """Force in the steel and slip as functions of depth, by shooting up from the fixed base.

    The unknowns are the displacements of both rods and the force in the steel.
    """

    def slopes(x, state, connected):
        u_a, u_c, N_a = state
        flow = np.clip(k * (u_a - u_c), -t_Rd, t_Rd) if connected else 0
        return [-N_a / EA_a, -(N - N_a) / EA_c, -flow]

    def climb(N_a):
        options = {"rtol": 1e-11, "atol": [1e-13, 1e-13, 1e-6], "dense_output": True}
        lower = solve_ivp(slopes, (H, Lt), [0, 0, N_a], args=(False,), **options)
        return lower, solve_ivp(slopes, (Lt, 0), lower.y[:, -1], args=(True,), **options)

    at_base = brentq(lambda N_a: climb(N_a)[1].y[2, -1] - N * through_steel, 0, N, xtol=1e-7)
    lower, upper = climb(at_base)

    def at(depths):
        u_a, u_c, N_a = np.array([(lower if x > Lt else upper).sol(x) for x in depths]).T
        return N_a, np.abs(u_a - u_c)

    return at


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("strength", [0.5, 1.05, 4], ids=["weak", "just strong", "ample"])
def test_kappa_and_profiles_solve_the_two_bar_equations(seed, strength):
    column = {name: np.ravel(value)[0] for name, value in random_columns(1, seed).items()}
    column["studs"] = strength * compute("V_Ed", **column) / column["P_Rd"]
    EA_a, EA_c, Lt, k, t_Rd, kappa = compute("EA_a EA_c Lt k t_Rd kappa", **column)
    N, H, through_steel = column["N_Ed"], column["H"], column["loaded_through"] == "steel"
    depths = np.r_[np.linspace(0, Lt, 9), (Lt + H) / 2, H]
    N_a, slip = two_bars(EA_a, EA_c, H, Lt, k, t_Rd, N, through_steel)(depths)

    assert kappa == approx((N_a[0] - N_a[8]) / (N_a[0] - N * EA_a / (EA_a + EA_c)), abs=1e-7)
    computed = compute("N_steel N_concrete slip_at_depth shear_flow", **column, depth=depths)
    assert computed[0] == approx(N_a, abs=1e-7 * N)
    assert computed[1] == approx(N - N_a, abs=1e-7 * N)
    assert computed[2] == approx(slip, abs=1e-6 * slip[0])
    assert computed[3] == approx(np.minimum(k * slip, t_Rd) * (depths <= Lt), abs=1e-6 * t_Rd)
    assert compute("slip", **column) == approx(slip[0], rel=1e-6)


def test_elastic_studs_over_the_whole_height_have_a_kappa():
    kappa, beta, x_A = paper("kappa beta x_A", studs=40, N_Ed=100e3, Lt_over_H=1)
    assert (kappa, x_A) == (approx(1 - 1 / np.cosh(beta * 3000)), 0)
