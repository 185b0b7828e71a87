"""Array types and the helpers that keep vectorised formulas fast and finite."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = Any
"""A number or an array of numbers. The arguments of a formula broadcast against each other."""

# Small enough for a kernel's temporaries to stay in cache, large enough to hide Python's overhead.
BLOCK = 2**16

# glibc hands freed memory back to the system, at a page fault for each page used again, until it
# has seen a large block freed. This one is never touched, and saves a third of a sweep's time.
np.empty(30 * 2**20, dtype=np.uint8)


def blockwise(kernel: Callable[..., Array], *arrays: Floats) -> Array:
    """Apply an elementwise ``kernel`` to cache-sized blocks of ``arrays``.

    The blocks have one dimension or more, and keep their own shapes: the kernel broadcasts them.
    """
    shape = np.broadcast(*arrays).shape
    if not shape:
        return kernel(*np.array(arrays, float)[:, None]).reshape(())
    result = np.empty(shape)
    views = [np.array(array, float, copy=None, ndmin=result.ndim) for array in arrays]
    for block in _blocks(result.shape):
        result[block] = kernel(*(view[_within(view.shape, block)] for view in views))
    return result.reshape(shape)


def flat(*arrays: Array) -> list[Array]:
    """The arrays, broadcast against each other and laid out in one dimension."""
    return [array.ravel() for array in np.broadcast_arrays(*arrays)]


def picked(chosen: Array, shape: tuple[int, ...], *arrays: Array) -> list[Array]:
    """The elements of each array at the flat positions ``chosen`` of the broadcast ``shape``."""
    return [np.broadcast_to(array, shape).ravel().take(chosen) for array in arrays]


def _within(shape: tuple[int, ...], block: tuple[slice, ...]) -> tuple[slice, ...]:
    return tuple(
        part if size > 1 else slice(None) for part, size in zip(block, shape, strict=False)
    )


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    """Indices that cut an array into near-equal runs of at most ``BLOCK`` elements."""
    if math.prod(shape) <= BLOCK:
        yield ()
        return
    axis = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= BLOCK)
    runs = math.ceil(shape[axis] / (BLOCK // math.prod(shape[axis + 1 :])))
    step = math.ceil(shape[axis] / runs)
    for outer in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], step):
            yield (*(slice(i, i + 1) for i in outer), slice(start, start + step))


def ratio(numerator: Floats, denominator: Floats, at_zero: float) -> Floats:
    """``numerator / denominator``, with the limit ``at_zero`` where the denominator is zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(denominator == 0, at_zero, np.divide(numerator, denominator))


def demand_ratio(demand: Floats, resistance: Floats) -> Floats:
    """``demand / resistance``: zero without a demand, else infinite without a resistance."""
    return np.where(demand == 0, 0, ratio(demand, resistance, np.inf))


def above(value: Floats, limit: Floats) -> Floats:
    """Whether ``value`` exceeds ``limit`` by more than rounding."""
    return value > limit * (1 + 1e-12)


def outside(value: Floats, low: float, high: float) -> Floats:
    return above(low, value) | above(value, high)


def tanh(u: Floats) -> Array:
    """``numpy.tanh`` through one exponential, which takes half the time for u ≥ 0.05."""
    u = np.asarray(u)
    result = np.asarray(2 / (1 + np.exp(-2 * u)) - 1)
    cancels = (u < 0.05) & (u != 0)
    if cancels.any():
        result[cancels] = np.tanh(u[cancels])
    return result
