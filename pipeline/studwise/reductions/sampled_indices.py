"""Sobol indices from samples by pick-and-freeze, with their confidence intervals.

There are two independent samples of the inputs, A and B. ``outputs`` has the samples along its last
axis. Along the axis before it are f(A), f(B), and for each factor f(A with that factor from B).
Sample i belongs to the replicate i mod ``REPLICATES``. The points of one replicate are spread
evenly, so they are not independent. The replicates are, and their scatter gives the interval.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.reductions.grid_indices import share_of_variance

CONFIDENCE, REPLICATES = 0.95, 16


class Estimate(NamedTuple):
    """Each has the factors along its last axis."""

    value: Array
    low: Array
    high: Array


def picked_and_frozen(pairs: Mapping[str, Array]) -> Iterator[dict[str, Array]]:
    """The inputs for each row of ``outputs``. In ``pairs``, each factor has A and then B."""
    for from_b in [(), pairs, *([factor] for factor in pairs)]:
        yield {factor: b if factor in from_b else a for factor, (a, b) in pairs.items()}


@np.errstate(invalid="ignore", over="ignore")
def estimate(outputs: Array, total: bool) -> Estimate:
    """Jansen's estimator of the total indices, or Saltelli's of the first-order indices."""
    from scipy.special import stdtrit

    mean = outputs[..., :2, :].mean(-1, keepdims=True).mean(-2, keepdims=True)
    a, b = outputs[..., :1, :] - mean, outputs[..., 1:2, :] - mean
    change = outputs[..., 2:, :] - outputs[..., :1, :]
    explained = _replicate_sums(change**2 / 2 if total else b * change)
    squares = _replicate_sums((a**2 + b**2) / 2)
    count = outputs.shape[-1]
    # One missing value makes all indices missing, also those whose own points are complete.
    complete = np.isfinite(explained.sum(-1)).all(-1, keepdims=True)
    variance = np.where(complete, squares.sum(-1) / count, np.nan)

    def share(sums: Array) -> Array:
        return share_of_variance(sums / count, variance, mean[..., 0])

    index = share(explained.sum(-1))
    # The standard error of a ratio of two sums, by the delta method.
    residuals = explained - index[..., None] * squares
    error = share(np.sqrt(REPLICATES * residuals.var(-1, ddof=1)))
    margin = stdtrit(REPLICATES - 1, (1 + CONFIDENCE) / 2) * error
    return Estimate(index, index - margin, index + margin)


def _replicate_sums(terms: Array) -> Array:
    return np.stack([terms[..., first::REPLICATES].sum(-1) for first in range(REPLICATES)], -1)
