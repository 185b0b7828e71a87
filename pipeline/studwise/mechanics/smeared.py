"""Two elastic rods joined over ``Lt`` by a smeared, elastic-plastic shear connection.

Depth runs down from the load. With R the force still to be transferred, s the slip and t the shear
flow, R' = -t and s' = -c R, from R = V at the top to s = 0 at the base. Equation numbers are those
of Grzeszykowski et al.
"""

import numpy as np

from studwise.arrays import Array, Floats, blockwise, picked, ratio, tanh
from studwise.mechanics import front


def compliance(EA_a: Floats, EA_c: Floats) -> Floats:
    """Slip strain per unit of untransferred force: the bracket of Eq. 20."""
    return 1 / EA_a + 1 / EA_c


def smeared(studs: Floats, per_stud: Floats, Lt: Floats) -> Floats:
    """Stiffness or resistance per unit length, Eq. 29."""
    return studs * (per_stud / Lt)


def relative_stiffness(k: Floats, c: Floats) -> Floats:
    """β, Eq. 20."""
    return np.sqrt(k * c)


def least_stiffness(beta_min: Floats, c: Floats) -> Floats:
    """The smeared stiffness that gives ``beta_min``, Eq. 39."""
    return beta_min**2 / c


def elastic_kappa(beta: Floats, H: Floats, Lt: Floats) -> Floats:
    """Share of the design shear that an elastic connection transfers within ``Lt``.

    Eq. 38, with the factor ``beta`` that the printed equation omits.

    >>> round(float(elastic_kappa(beta=2.32e-3, H=3000, Lt=840)), 3)
    0.952
    """
    return blockwise(lambda beta, Lt, below: _kappa(beta * Lt, beta * below), beta, Lt, H - Lt)


def kappa(
    beta: Floats, H: Floats, Lt: Floats, V_stiffness: Floats, t_Rd: Floats, x_A: Floats
) -> Floats:
    """Share transferred within ``Lt`` when the connection has yielded down to ``x_A``.

    Eqs. 43 and 44. They also hold for an elastic and for a fully yielded connection.
    """

    def kernel(beta: Array, Lt: Array, g: Array, t_Rd: Array, per_V: Array, x_A: Array) -> Array:
        return _kappa(beta * (Lt - x_A), g, x_A * t_Rd * per_V)

    return blockwise(kernel, beta, Lt, beta * (H - Lt), t_Rd, ratio(1, V_stiffness, 0), x_A)


def _kappa(u: Array, g: Array, yielded_share: Floats = 0.0) -> Array:
    """1 - (1 - yielded_share)/(cosh u + g sinh u), in a form that cannot overflow or cancel."""
    t = tanh(0.5 * u)
    transferred, remaining = 2 * t * (t + g), 1 - t * t
    return np.asarray((transferred + remaining * yielded_share) / (transferred + remaining))


def march_up(R: Array, slip: Array, b: Array) -> tuple[Array, Array, Array]:
    """The force at the top from the force and the slip at ``Lt``, and its derivatives by the two.

    The unit of force is t_Rd/β, and the unit of slip is the slip at yield. ``b`` is β Lt. Going up,
    both grow as cosh and sinh until the studs yield. Then the force grows by 1 per length 1/β.
    """
    elastic = np.minimum(slip, 1)
    to_yield = np.log((1 + np.sqrt((1 - elastic * elastic) + R * R)) / (elastic + R))
    u = np.minimum(to_yield, b)
    half = 0.5 * np.exp(u)
    cosh = half + 0.25 / half
    sinh = 2 * half - cosh
    return R * cosh + elastic * sinh + (b - u), cosh, sinh


def least_beta_Lt(kappa_target: Floats, Lt_over_H: Floats) -> Floats:
    """β Lt at which an elastic connection reaches ``kappa_target``: Eq. 38, inverted.

    >>> round(float(least_beta_Lt(0.9, 0.28)), 6)
    1.465296
    """
    # Without a target the root is 0, which has no logarithm. Any other target stands in for it.
    kappa = np.where(kappa_target == 0, 0.5, kappa_target)
    wanted, gamma = kappa / (1 - kappa), (1 - Lt_over_H) / Lt_over_H
    # Both starting values lie above the root, and log(cosh b + γ b sinh b - 1) is convex in log b,
    # so Newton's method on the logarithms converges monotonically.
    b = np.minimum(2 * np.arcsinh(np.sqrt(wanted / 2)), np.sqrt(wanted / (gamma + 0.5)))
    for _ in range(7):
        sinh, cosh_less_1 = np.sinh(b), 2 * np.sinh(b / 2) ** 2
        excess = cosh_less_1 + gamma * b * sinh
        slope = b * (sinh + gamma * (sinh + b * (1 + cosh_less_1))) / excess
        b = b * (wanted / excess) ** (1 / slope)
    return np.where(kappa_target == 0, 0.0, b)


@np.errstate(divide="ignore", invalid="ignore")
def elastic_limit(beta: Floats, H: Floats, Lt: Floats, t_Rd: Floats) -> Floats:
    """The force to transfer at which the top of the connection yields, Eqs. 32 and 42."""

    def kernel(beta: Array, Lt: Array, below: Array, t_Rd: Array) -> Array:
        limit = front.phi(beta * Lt, beta * below) / beta * t_Rd
        return np.where(t_Rd == 0, 0, limit) if (t_Rd == 0).any() else np.asarray(limit)

    return blockwise(kernel, beta, Lt, H - Lt, t_Rd)


@np.errstate(all="ignore")
def yield_front(
    beta: Floats, H: Floats, Lt: Floats, V_stiffness: Floats, t_Rd: Floats, V_el: Floats
) -> Floats:
    """Depth down to which the connection has yielded: 0 while elastic, ``Lt`` at most; Eq. 35.

    A connection without studs counts as fully yielded under any load above zero.
    """
    V_full = np.where(t_Rd == 0, 0.0, t_Rd * (Lt + 1 / (beta * beta * (H - Lt))))

    def kernel(V: Array, V_el: Array, V_full: Array, Lt: Array, *rest: Array) -> Array:
        beta, below, t_Rd = rest
        yielded = V > V_el
        partly = yielded & (V < V_full)
        # The products with 0 make the result NaN where an input is NaN. V_full is infinite
        # where Lt is H.
        x_A = np.multiply(yielded, Lt + 0 * (V_el + np.minimum(V_full, 0)), order="C")
        if np.isnan(V).any():
            x_A += 0 * V
        if not (chosen := np.flatnonzero(partly)).size:
            return np.asarray(x_A)
        g, v, beta, Lt = picked(chosen, x_A.shape, beta * below, V * (beta / t_Rd), beta, Lt)
        x_A.ravel()[chosen] = np.maximum(Lt - front.solve(g, v - beta * Lt) / beta, 0)
        return np.asarray(x_A)

    return blockwise(kernel, V_stiffness, V_el, V_full, Lt, beta, H - Lt, t_Rd)
