"""Load-slip laws of one stud, for slips of zero or more.

``work`` is the area under the curve. A law also gives the length of smeared studs over which the
slip grows from one value to another. There, with ``gain`` = 2 m/(Lt c), the force that is still to
be transferred follows from R² = R_foot² + gain (work(s) - work(s_foot)), and c dx = ds/R.
"""

from functools import cache
from typing import TypeAlias

import numpy as np

from studwise.arrays import Array, Floats


class Polyline:
    """Straight lines through points that start at the origin. The last load holds beyond them."""

    def __init__(self, slips: Array, loads: Array) -> None:
        self.slips, self.loads = slips, loads
        self.node_count = slips.size
        self._slopes = np.r_[np.diff(loads) / np.diff(slips), 0]
        self._works = np.r_[0, np.cumsum(np.diff(slips) * (loads[1:] + loads[:-1]) / 2)]
        self.falls_at = float(slips[self._slopes < 0].min(initial=np.inf))
        self.ends_at = float(slips[-1])

    def without_fall(self) -> "Polyline":
        """The same curve, up to the point at which it first falls."""
        rising = self.slips <= self.falls_at
        return Polyline(self.slips[rising], self.loads[rising])

    def load(self, slip: Floats) -> Floats:
        return np.interp(slip, self.slips, self.loads)

    def work(self, slip: Array) -> Floats:
        line = np.searchsorted(self.slips, slip, "right") - 1
        run = slip - self.slips[line]
        return self._works[line] + run * (self.loads[line] + self._slopes[line] * run / 2)

    def slip_at(self, work: Array) -> Floats:
        """The greatest slip with this ``work``. Infinite if the curve has no more."""
        line = np.searchsorted(self._works, work, "right") - 1
        rest, start = work - self._works[line], self.loads[line]
        end = np.sqrt(np.maximum(start**2 + 2 * self._slopes[line] * rest, 0))
        without_load = np.where(self._slopes[line] > 0, 0, np.inf)
        return self.slips[line] + np.where(start + end > 0, 2 * rest / (start + end), without_load)

    def c_length(self, foot: Array, top: Array, R_foot: Array, gain: Array) -> Floats:
        """c times the length between the slips ``foot`` and ``top``, exact along each line."""
        reached = int(np.searchsorted(self.slips, top.max(), "right"))
        slips = np.clip(np.r_[self.slips[:reached], np.inf][:, None], foot, top)
        loads, runs = self.load(slips), np.diff(slips, axis=0)
        added = np.cumsum(runs * (loads[1:] + loads[:-1]), axis=0) * (gain / 2)
        R = np.vstack([R_foot, np.sqrt(R_foot**2 + added)])
        # Along a line R is a sum of cosh βx and sinh βx. So tanh(βx/2) = β Δs/(c (R1 + R2)).
        half = runs / (R[1:] + R[:-1])
        slopes = self._slopes[:reached]
        z = np.maximum(half * np.sqrt(np.abs(slopes))[:, None] * np.sqrt(gain / 2), 1e-30)
        angle = np.arctanh(np.minimum(z, 1 - 1e-16))
        angle[slopes < 0] = np.arctan(z[slopes < 0])
        return 2 * (half * angle / z).sum(axis=0)


class Ollgaard:
    """(1 - exp(-18 s/in))^0.4 of the resistance. Its slope at zero slip is infinite."""

    node_count = 32
    falls_at = ends_at = np.inf
    _SLIP = 25.4 / 18

    def without_fall(self) -> "Ollgaard":
        return self

    def load(self, slip: Floats) -> Floats:
        return (-np.expm1(-slip / self._SLIP)) ** 0.4

    def work(self, slip: Array) -> Floats:
        y = -np.expm1(-slip / self._SLIP)
        x, deficit = 2 * y**0.2 - 1, np.zeros_like(y)
        for coefficient in _deficit():  # In place, this takes half the time of `polyval`.
            deficit *= x
            deficit += coefficient
        return np.maximum(slip - self._SLIP * y * deficit, 0)

    def slip_at(self, work: Array) -> Floats:
        """Newton's method, which converges from any start, as the work is convex."""
        slip = np.maximum(work, self._SLIP * (1.4 * work / self._SLIP) ** (1 / 1.4))
        for _ in range(5):
            slip = slip - (self.work(slip) - work) / np.maximum(self.load(slip), 1e-300)
        return slip

    def c_length(self, foot: Array, top: Array, R_foot: Array, gain: Array) -> Floats:
        """c times the length between the slips ``foot`` and ``top``, by Gauss's rule.

        The slip runs as the fifth power of the variable, since 1/R may be very steep at the foot.
        """
        nodes, weights = _gauss(self.node_count)
        added = self.work(foot + (top - foot) * nodes[:, None] ** 5) - self.work(foot)
        R = np.sqrt(R_foot**2 + gain * np.maximum(added, 0))
        return (top - foot) * ((5 * nodes**4 * weights)[:, None] / R).sum(axis=0)


Law: TypeAlias = Polyline | Ollgaard


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def _deficit() -> Array:
    """The area above Ollgaard's curve, over y = 1 - exp(-18 s/in), as a polynomial in 2 v - 1.

    With v = y^0.2, that area is the integral of 5 v⁴ (1 + v)/(1 + v + v² + v³ + v⁴), which is
    smooth. The polynomial is exact to rounding.
    """
    nodes, weights = _gauss(24)

    def over_y(x: Array) -> Floats:
        v = (x[:, None] + 1) / 2 * nodes
        return (1 + v) / np.polyval(np.ones(5), v) @ (5 * nodes**4 * weights)

    chebyshev = np.polynomial.chebyshev
    return np.asarray(chebyshev.cheb2poly(chebyshev.chebinterpolate(over_y, 20))[::-1])
