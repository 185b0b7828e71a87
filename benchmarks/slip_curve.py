"""`kappa_curve` beside SciPy's `solve_ivp` inside `brentq`, in CPU time for one point."""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

import studwise
from timing import report, report_difference

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import scipy_rods
from cases import PAPER

POINTS, THEIR_POINTS, ROUNDS = 20_000, 30, 2
TOLERANCE = 1e-6
CURVES = {
    "ollgaard": None,
    "4 points": [(0.1, 30e3), (0.5, 55e3), (2, 70e3), (6, 75e3)],
    "50 points": [(s, scipy_rods.ollgaard(75e3)(s)) for s in np.linspace(0.2, 10, 50)],
}


def compare(name, points):
    studs, N_Ed, H = (
        np.random.default_rng(0).uniform([20, 2e6, 2500], [70, 5e6, 5000], (POINTS, 3)).T
    )
    column = PAPER | {"studs": studs, "N_Ed": N_Ed, "H": H}
    curve = scipy_rods.as_input(points) if points else "ollgaard"
    names = ["studs", "V_stiffness", "c", "H", "Lt"]
    values = studwise.evaluate([*names, "P_Rd", "flags"], **column)
    load = scipy_rods.straight_lines(points) if points else scipy_rods.ollgaard(values["P_Rd"])
    theirs = np.transpose(np.broadcast_arrays(*map(values.get, names)))[:THEIR_POINTS]
    ours = partial(studwise.evaluate, ["kappa_curve", "flags"], **column, slip_curve=curve)
    kappa = ours()["kappa_curve"][:THEIR_POINTS]

    def difference(rtol):
        return np.abs(kappa - [scipy_rods.smeared(load, *x, rtol=rtol)[0] for x in theirs]).max()

    # SciPy gets the loosest tolerance with which it agrees.
    rtol = next((x for x in np.logspace(-4, -9, 6) if difference(x) <= TOLERANCE), 1e-10)
    our_times, their_times = [], []
    for _ in range(ROUNDS):
        started = time.process_time()
        ours()
        between = time.process_time()
        largest = difference(rtol)
        our_times.append((between - started) / POINTS)
        their_times.append((time.process_time() - between) / THEIR_POINTS)
    report(f"{name}: SciPy with rtol {rtol:g}, ms for a point", 1e3 * min(their_times))
    report(f"{name}: studwise, µs for a point", 1e6 * min(our_times))
    report(f"{name}: SciPy / studwise", min(their_times) / min(our_times))
    report_difference("κ", largest, TOLERANCE)


if __name__ == "__main__":
    for name, points in CURVES.items():
        compare(name, points)
