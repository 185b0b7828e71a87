"""Exact Sobol indices of a full grid: its analysis of variance, put together from boxes.

The factors are the last axes of an array. Any axes before them hold separate grids.
Each sum has a fixed order and does not use BLAS, whose order depends on its number of threads.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studwise.arrays import Array

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Box:
    """A part of the grid. Its sums may be read from a file each time that they are asked for."""

    levels: Sequence[range]
    """For each factor, the indices of its values."""
    sums: Mapping[str, Array]

    @property
    def points(self) -> int:
        return math.prod(map(len, self.levels))


def share_of_variance(part: Array, variance: Array, mean: Array) -> Array:
    """Missing where the output is constant but for rounding, or has a value that is not finite."""
    varies = np.isfinite(variance) & (variance > (_ROUNDING * mean) ** 2)
    return np.asarray(part / np.where(varies, variance, np.nan))


@np.errstate(invalid="ignore", over="ignore")
def first_order_sums(values: Array, factors: int) -> dict[str, Array]:
    """``values`` may have the length 1 along a factor on which they do not depend."""
    rest, sums = _centred(values, factors)
    for factor, length in enumerate(values.shape[-factors:]):
        levels = rest.reshape(*rest.shape[:-1], length, -1)
        sums[f"levels_{factor}"] = levels.mean(-1)
        rest = levels.mean(-2)
    return sums


@np.errstate(invalid="ignore", over="ignore")
def total_sums(values: Array, factors: int, cut: Sequence[bool]) -> dict[str, Array]:
    """``cut`` says for each factor whether the values change along it beyond this box.

    A line is the set of points that differ in one factor alone. The means of the lines that go on
    in other boxes are kept.
    """
    deviations, sums = _centred(values, factors)
    grids, shape, within = values.shape[:-factors], values.shape[-factors:], []
    for factor, length in enumerate(shape):
        lines = deviations.reshape(*grids, math.prod(shape[:factor]), length, -1)
        means = np.einsum("...ijk->...ik", lines).reshape(*grids, -1) / length
        within.append(sums["variance"] - _mean_square(means))
        if cut[factor]:
            sums[f"lines_{factor}"] = means
    return sums | {"within_lines": np.stack(within, -1)}


@np.errstate(invalid="ignore", over="ignore")
def first_order(boxes: Sequence[Box]) -> Array:
    """Var(E[Y | X_i]) / Var(Y), with the factors along the last axis."""

    def explained(factor: int, offsets: Sequence[Array]) -> Array:
        length = max(box.levels[factor].stop for box in boxes)
        points = sum(box.points for box in boxes)
        means = np.zeros((*offsets[0].shape[:-1], length))
        for box, offset in zip(boxes, offsets, strict=True):
            levels = box.levels[factor]
            weight = box.points * length / (len(levels) * points)
            means[..., levels.start : levels.stop] += weight * (
                box.sums[f"levels_{factor}"] + offset
            )
        # Equal means then give exactly 0.
        return _centred(means - means[..., :1], 1)[1]["variance"]

    return _indices(boxes, explained)


@np.errstate(invalid="ignore", over="ignore")
def total(boxes: Sequence[Box]) -> Array:
    """E[Var(Y | all but X_i)] / Var(Y), with the factors along the last axis."""

    def explained(factor: int, offsets: Sequence[Array]) -> Array:
        squares = sum(box.points * box.sums["within_lines"][..., factor] for box in boxes)
        rows: dict[tuple[range, ...], list[tuple[Box, Array]]] = {}
        for box, offset in zip(boxes, offsets, strict=True):
            if f"lines_{factor}" in box.sums:
                across = (*box.levels[:factor], *box.levels[factor + 1 :])
                rows.setdefault(across, []).append((box, offset))
        # Welford's update along each row of boxes. So the lines of one row are in memory at once.
        for (first, offset), *others in rows.values():
            means, points = first.sums[f"lines_{factor}"] + offset, first.points
            for box, offset in others:
                step = box.sums[f"lines_{factor}"] + offset
                step -= means
                weight = box.points / (points + box.points)
                squares = squares + points * weight * _mean_square(step)
                means += weight * step
                points += box.points
        return np.asarray(squares / sum(box.points for box in boxes))

    return _indices(boxes, explained)


def _centred(values: Array, factors: int) -> tuple[Array, dict[str, Array]]:
    """Each grid's deviations from its mean, as one row. Squares of the values would lose digits."""
    rows = np.ascontiguousarray(values, float).reshape(*values.shape[:-factors], -1)
    mean = rows.mean(-1)
    deviations = rows - mean[..., None]
    return deviations, {"mean": np.asarray(mean), "variance": _mean_square(deviations)}


def _mean_square(rows: Array) -> Array:
    return np.asarray(np.einsum("...i,...i->...", rows, rows) / rows.shape[-1])


def _indices(boxes: Sequence[Box], explained: Callable[[int, Sequence[Array]], Array]) -> Array:
    """``explained`` gets a factor, and each box's mean less the mean of the grid."""
    points = sum(box.points for box in boxes)
    weights = [box.points / points for box in boxes]
    means = [box.sums["mean"][..., None] for box in boxes]
    mean = means[0] + sum(w * (x - means[0]) for w, x in zip(weights, means, strict=True))
    offsets = [box_mean - mean for box_mean in means]
    variance = sum(
        weight * (box.sums["variance"][..., None] + offset**2)
        for weight, box, offset in zip(weights, boxes, offsets, strict=True)
    )
    parts = [explained(factor, offsets) for factor in range(len(boxes[0].levels))]
    return np.clip(share_of_variance(np.stack(parts, -1), np.asarray(variance), mean), 0, 1)
