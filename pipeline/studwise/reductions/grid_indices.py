"""Exact Sobol indices of a full grid: its analysis of variance, put together from boxes.

The factors are the last axes of an array. Any axes before them hold separate grids.
A condition may leave out points. A ``share`` is then the fraction of some points that counts.
Each sum has a fixed order and does not use BLAS, whose order depends on its number of threads.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studwise.arrays import Array, ratio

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

    def counted(self, key: str) -> Array:
        """The box's points, times the share of each mean in ``key``."""
        return np.asarray(self.points * self.sums.get(f"share_of_{key}", 1.0))


def share_of_variance(part: Array, variance: Array, mean: Array) -> Array:
    """Missing where the output is constant but for rounding, or has a value that is not finite."""
    varies = np.isfinite(variance) & (variance > (_ROUNDING * mean) ** 2)
    return np.asarray(part / np.where(varies, variance, np.nan))


@np.errstate(invalid="ignore", over="ignore")
def first_order_sums(values: Array, factors: int, counts: Array | None = None) -> dict[str, Array]:
    """``values`` may have the length 1 along a factor on which they do not depend.

    ``counts`` has their shape, and is true where a point counts.
    """

    def level_means(rest: Array) -> Iterator[Array]:
        for length in values.shape[-factors:]:
            levels = rest.reshape(*rest.shape[:-1], length, -1)
            yield levels.mean(-1)
            rest = levels.mean(-2)

    deviations, sums = _centred(values, factors, counts)
    sums |= {f"levels_{factor}": means for factor, means in enumerate(level_means(deviations))}
    if counts is not None:
        for factor, share in enumerate(level_means(counts.reshape(deviations.shape))):
            key = f"levels_{factor}"
            sums[key], sums[f"share_of_{key}"] = ratio(sums[key], share, 0), share
    return sums


@np.errstate(invalid="ignore", over="ignore")
def total_sums(
    values: Array, factors: int, cut: Sequence[bool], counts: Array | None = None
) -> dict[str, Array]:
    """``cut`` says for each factor whether the values change along it beyond this box.

    A line is the set of points that differ in one factor alone. The means of the lines that go on
    in other boxes are kept.
    """
    deviations, sums = _centred(values, factors, counts)
    grids, shape, within = values.shape[:-factors], values.shape[-factors:], []
    ones = None if counts is None else counts.astype(float)

    def line_means(terms: Array, factor: int) -> Array:
        lines = terms.reshape(*grids, math.prod(shape[:factor]), shape[factor], -1)
        return np.asarray(np.einsum("...ijk->...ik", lines).reshape(*grids, -1) / shape[factor])

    for factor in range(factors):
        means, share, key = line_means(deviations, factor), np.ones(()), f"lines_{factor}"
        if ones is not None:
            means = np.asarray(ratio(means, share := line_means(ones, factor), 0))
        within.append(sums["mean_square"] - _mean_square(means, share))
        if cut[factor]:
            sums |= {key: means} if ones is None else {key: means, f"share_of_{key}": share}
    return sums | {"within_lines": np.stack(within, -1)}


@np.errstate(invalid="ignore", over="ignore")
def first_order(boxes: Sequence[Box]) -> Array:
    """Var(E[Y | X_i]) / Var(Y), with the factors along the last axis."""

    def squares(factor: int, offsets: Sequence[Array]) -> Array:
        length, key = max(box.levels[factor].stop for box in boxes), f"levels_{factor}"
        sums, points = np.zeros((2, *offsets[0].shape[:-1], length))
        for box, offset in zip(boxes, offsets, strict=True):
            levels = slice(box.levels[factor].start, box.levels[factor].stop)
            counted = box.counted(key) / len(box.levels[factor])
            sums[..., levels] += counted * (box.sums[key] + offset)
            points[..., levels] += counted
        # Equal means then give exactly 0.
        means = np.asarray(ratio(sums, points, 0))
        means = means - np.take_along_axis(means, points.argmax(-1, keepdims=True), -1)
        means -= (points * means).sum(-1, keepdims=True) / points.sum(-1, keepdims=True)
        return length * _mean_square(means, points)

    return _indices(boxes, squares)


@np.errstate(invalid="ignore", over="ignore")
def total(boxes: Sequence[Box]) -> Array:
    """E[Var(Y | all but X_i)] / Var(Y), with the factors along the last axis."""

    def squares(factor: int, offsets: Sequence[Array]) -> Array:
        summed = sum(box.points * box.sums["within_lines"][..., factor] for box in boxes)
        rows: dict[tuple[range, ...], list[tuple[Box, Array]]] = {}
        key = f"lines_{factor}"
        for box, offset in zip(boxes, offsets, strict=True):
            if key in box.sums:
                across = (*box.levels[:factor], *box.levels[factor + 1 :])
                rows.setdefault(across, []).append((box, offset))
        # Welford's update along each row of boxes. So the lines of one row are in memory at once.
        for (first, offset), *others in rows.values():
            means, points = first.sums[key] + offset, first.counted(key)
            for box, offset in others:
                step, added = box.sums[key] + offset, box.counted(key)
                step -= means
                weight = ratio(added, points + added, 0)
                summed = summed + _mean_square(step, points * weight)
                means += weight * step
                points = points + added
        return np.asarray(summed)

    return _indices(boxes, squares)


def _centred(values: Array, factors: int, counts: Array | None) -> tuple[Array, dict[str, Array]]:
    """Each grid's deviations from its mean, as one row. Squares of the values would lose digits.

    A point that does not count has no deviation.
    """
    rows = np.ascontiguousarray(values, float).reshape(*values.shape[:-factors], -1)
    if counts is None:
        sums = {"mean": np.asarray(rows.mean(-1))}
        deviations = rows - sums["mean"][..., None]
    else:
        share = (counts := counts.reshape(rows.shape)).mean(-1)
        mean = np.asarray(ratio(np.where(counts, rows, 0).mean(-1), share, 0))
        sums = {"mean": mean, "share_of_mean": np.asarray(share)}
        deviations = np.where(counts, rows - mean[..., None], 0)
    return deviations, sums | {"mean_square": _mean_square(deviations, np.ones(()))}


def _mean_square(rows: Array, weights: Array) -> Array:
    weighted, scale = (rows * weights, 1.0) if np.ndim(weights) else (rows, weights)
    return np.asarray(scale * np.einsum("...i,...i->...", weighted, rows) / rows.shape[-1])


def _indices(boxes: Sequence[Box], squares: Callable[[int, Sequence[Array]], Array]) -> Array:
    """``squares`` gives the sum of squares that a factor explains.

    It gets the factor, and each box's mean less the mean of the grid.
    """
    counted = [box.counted("mean")[..., None] for box in boxes]
    means, points = [box.sums["mean"][..., None] for box in boxes], sum(counted)
    rough = sum(n * x for n, x in zip(counted, means, strict=True)) / points
    mean = rough + sum(n * (x - rough) for n, x in zip(counted, means, strict=True)) / points
    offsets = [box_mean - mean for box_mean in means]
    all_squares = sum(
        box.points * box.sums["mean_square"][..., None] + n * offset**2
        for n, box, offset in zip(counted, boxes, offsets, strict=True)
    )
    parts = np.stack([squares(factor, offsets) for factor in range(len(boxes[0].levels))], -1)
    variance = np.asarray(all_squares / points)
    return np.clip(share_of_variance(parts / points, variance, np.asarray(mean)), 0, 1)
