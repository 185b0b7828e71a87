"""The two rods with any load-slip law, solved by shooting with SciPy."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq


def ollgaard(P_Rd):
    return lambda slip: P_Rd * (1 - np.exp(-18 * max(slip, 0) / 25.4)) ** 0.4


def straight_lines(points):
    slips, loads = np.array([(0, 0), *points], float).T.copy()
    return lambda slip: np.interp(slip, slips, loads)


def as_input(points):
    return [{"slip": slip, "load": load} for slip, load in points]


def smeared(load, studs, V, c, H, Lt, rtol=1e-10):
    """κ and the slip at the top. The share of V that is left is integrated from Lt up."""

    def at_top(left):
        def rates(x, state):
            return [studs / Lt * load(state[1]) / V, c * V * state[0]]

        start = [left, c * V * left * (H - Lt)]
        return solve_ivp(rates, (0, Lt), start, rtol=rtol, atol=rtol * 1e-4).y[:, -1]

    if at_top(1e-9)[0] > 1:
        return 1.0, np.nan
    left = brentq(lambda left: at_top(left)[0] - 1, 1e-9, 1, xtol=rtol)
    return 1 - left, at_top(left)[1]
