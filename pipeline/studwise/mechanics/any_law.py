"""The two rods of ``smeared``, joined by studs with any load-slip law.

``studs`` multiplies the law's load. For a law that gives a share of the resistance, it is the
resistance of all studs. The unknown is z = log((V - R)/R), where R is the force below the studs.
So both a κ near 0 and a κ near 1 keep their digits.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from studwise.arrays import BLOCK, Array, Floats
from studwise.mechanics.slip_laws import Law

_Z_LIMIT = 25.0
"""Beyond it, κ is within 1.4e-11 of 0 or 1."""
_Z_LIMIT_OF_ROWS = 400.0
_TOLERANCE, _MOST_STEPS = 1e-11, 200
_Residual = Callable[..., Array]


@np.errstate(all="ignore")
def kappa(law: Law, studs: Array, V: Array, c: Array, H: Array, Lt: Array) -> Array:
    """κ of studs that are smeared over ``Lt``. The arrays are finite, and have one dimension.

    >>> from studwise.mechanics.slip_laws import Polyline
    >>> law = Polyline(np.array([0, 1e-6]), np.array([0, 60e3]))  # rigid-plastic
    >>> kappa(law, *np.array([[20], [2.4e6], [6e-10], [3000], [840]])).round(6)
    array([0.5])
    """
    result, size = np.zeros(V.size), max(BLOCK // 2 // law.node_count, 1)
    connected = np.flatnonzero(studs > 0)
    for start in range(0, connected.size, size):
        block = connected[start : start + size]
        result[block] = _kappa(law, *(x[block] for x in (studs, V, c, H, Lt)))
    return result


def _kappa(law: Law, *column: Array) -> Array:
    """A curve that falls may allow several states. This is the one nearest to no fall."""
    rising, limit = law.without_fall(), np.full(column[0].size, _Z_LIMIT)
    z = _root(_length_residual(rising), -limit, limit, *column)
    fallen = top_slip(rising, _share(z), *column) > law.falls_at
    if fallen.any():
        z[fallen] = _root_near(_length_residual(law), z[fallen], *(x[fallen] for x in column))
    return np.where(np.abs(z) < _Z_LIMIT, _share(z), z > 0)


@np.errstate(all="ignore")
def top_slip(
    law: Law, kappa: Array, studs: Array, V: Array, c: Array, H: Array, Lt: Array
) -> Array:
    """The greatest slip of smeared studs that transfer the share ``kappa``."""
    foot = c * V * (1 - kappa) * (H - Lt)
    work = law.work(foot) + V**2 * kappa * (2 - kappa) * Lt * c / (2 * studs)
    # No slip exceeds that of a column without studs.
    return np.asarray(np.fmin(law.slip_at(work), c * V * H))


def _length_residual(law: Law) -> _Residual:
    """Compares Lt with the length of studs that takes the force from R up to V."""

    def residual(z: Array, studs: Array, V: Array, c: Array, H: Array, Lt: Array) -> Array:
        R = V * _share(-z)
        top = top_slip(law, _share(z), studs, V, c, H, Lt)
        c_length = law.c_length(c * R * (H - Lt), top, R, 2 * studs / (Lt * c))
        return np.asarray(np.log(np.maximum(c_length / (c * Lt), 1e-300)))

    return residual


@np.errstate(all="ignore")
def solve_rows(
    law: Law, V: float, c: float, H: float, depths: Array, studs: Array
) -> tuple[Array, Array]:
    """The force and the slip of each row, from the top down."""
    lengths = np.diff(depths, append=H)

    def march(law: Law, counts: Array, z: Array) -> tuple[Array, Array]:
        R, slip = V * _share(-z), 0.0
        forces, slips = np.empty((2, depths.size, z.size))
        for row in reversed(range(depths.size)):
            slips[row] = slip = slip + c * lengths[row] * R
            forces[row] = counts[row] * law.load(slip)
            R = R + forces[row]
        return forces, slips

    def residual(law: Law, counts: Array, z: Array) -> Array:
        transferred = np.maximum(march(law, counts, z)[0].sum(axis=0), 1e-200)
        return np.asarray(np.log(V * _share(z) / transferred))

    # Under a very steep law, the forces of the lowest rows are too small for floating point.
    # Those rows are left out. Column j of ``trials`` keeps the rows down to row j.
    rising, trials = law.without_fall(), np.triu(np.tile(studs[:, None], studs.size))
    solvable = residual(rising, trials, np.full(studs.size, _Z_LIMIT_OF_ROWS)) > 0
    counts = trials[:, np.flatnonzero(solvable).max(initial=0)]
    ends = np.array([[-_Z_LIMIT], [_Z_LIMIT_OF_ROWS]])
    z = _root(partial(residual, rising, counts), *ends)
    if march(rising, counts, z)[1][0, 0] > law.falls_at:
        z = _root_near(partial(residual, law, counts), z)
    forces, slips = march(law, counts, z)
    return forces[:, 0], slips[:, 0]


def _share(z: Floats) -> Floats:
    return 1 / (1 + np.exp(-z))


def _root_near(residual: _Residual, start: Array, *arguments: Array) -> Array:
    """The first root that growing steps from ``start`` pass."""
    too_high = residual(start, *arguments) > 0
    near, far, unbracketed = start.copy(), start.copy(), np.arange(start.size)
    for distance in np.geomspace(0.01, 2 * _Z_LIMIT, 24):
        near[unbracketed] = far[unbracketed]
        moved = np.maximum(start + np.where(too_high, -distance, distance), -_Z_LIMIT)
        far[unbracketed] = moved[unbracketed]
        at_far = residual(far[unbracketed], *(x[unbracketed] for x in arguments))
        if not (unbracketed := unbracketed[(at_far > 0) == too_high[unbracketed]]).size:
            break
    return _root(residual, np.minimum(near, far), np.maximum(near, far), *arguments)


def _root(residual: _Residual, low: Array, high: Array, *arguments: Array) -> Array:
    """Where ``residual`` passes zero from below, by Chandrupatla's method.

    The result is ``low`` where the residual is positive there, and ``high`` where it is negative.
    """
    at_low, at_high = residual(low, *arguments), residual(high, *arguments)
    roots = np.where(at_low >= 0, low, np.where(at_high <= 0, high, np.nan))
    unsolved = np.flatnonzero(np.isnan(roots))
    # x1 is the newest point, x2 brackets the root with it, and x3 was last dropped.
    x1, x2, f1, f2 = (x[unsolved] for x in (low, high, at_low, at_high))
    step = np.full(unsolved.size, 0.5)
    for _ in range(_MOST_STEPS):
        if not unsolved.size:
            break
        x = x1 + step * (x2 - x1)
        f = residual(x, *(argument[unsolved] for argument in arguments))
        same_side = (f > 0) == (f1 > 0)
        x3, f3, x2, f2 = np.where(same_side, [x1, f1, x2, f2], [x2, f2, x1, f1])
        x1, f1 = x, f
        place, rise = (x1 - x2) / (x3 - x2), (f1 - f2) / (f3 - f2)
        smooth = (rise**2 < place) & ((1 - rise) ** 2 < 1 - place)
        quadratic = f1 / (f2 - f3) * (f3 / (f2 - f1) - (x3 - x1) / (x2 - x1) * f2 / (f3 - f1))
        least_step = _TOLERANCE / np.abs(x2 - x1)
        step = np.clip(np.where(smooth, quadratic, 0.5), least_step, 1 - least_step)
        done = (least_step > 0.5) | (np.abs(f1) < 1e-13)
        roots[unsolved[done]] = x1[done]
        unsolved, x1, x2, f1, f2, step = (x[~done] for x in (unsolved, x1, x2, f1, f2, step))
    return roots
