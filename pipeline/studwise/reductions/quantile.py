"""Quantiles, interpolated linearly between the two nearest values, like NumPy's by default.

Within one chunk, a quantile is exact. Across chunks, each value is rounded to a few binary digits,
and equal values are counted. The number of rounded values depends on their range, not on the grid.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.reductions.method import Block, Method, Part, Reduction

# Of the 52 bits of a float's fraction. Whole numbers up to 16,384 stay exact.
_KEPT_BITS = 13
_DROPPED_BITS = 52 - _KEPT_BITS
RELATIVE_ERROR = 2.0 ** -(_KEPT_BITS + 1)


def _describe(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    assert reduction.at is not None
    meaning = f"{100 * reduction.at:.10g} % quantile of {reduced.meaning}"
    return replace(reduced, name=name, meaning=meaning, whole=False)


def _ranks(reduction: Reduction, count: Array) -> tuple[Array, Array, Array]:
    """The ranks of the two nearest values, from 0, and the quantile's place between them."""
    assert reduction.at is not None
    position = np.maximum(count - 1, 0) * reduction.at
    return np.floor(position).astype(np.int64), np.ceil(position).astype(np.int64), position % 1


def _interpolated(low: Array, high: Array, fraction: Array) -> Array:
    return np.where(low == high, low, (1 - fraction) * low + fraction * high)


def _part(reduction: Reduction, block: Block) -> Part:
    rows, repeats = block.rows(block.values[reduction.of])
    if not block.is_whole:
        return _counted(rows.ravel(), repeats)
    missing = np.isnan(rows)
    if missing.any():
        # Each row has ranks of its own. Missing values are sorted to the end.
        *ranks, fraction = _ranks(reduction, np.sum(~missing, -1, keepdims=True) * repeats)
        rows = np.sort(rows)
        low, high = (np.take_along_axis(rows, rank // repeats, -1) for rank in ranks)
        return {"exact": _interpolated(low, high, fraction)[..., 0]}
    *ranks, fraction = _ranks(reduction, np.array(rows.shape[-1] * repeats))
    lower, upper = (int(rank) // repeats for rank in ranks)
    rows = np.partition(rows, lower)
    return {"exact": _interpolated(rows[..., lower], rows[..., upper:].min(-1), fraction)}


def _counted(values: Array, repeats: int) -> Part:
    """The distinct rounded values with their counts, and the exact extremes."""
    extremes = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
    if (missing := np.isnan(values)).any():
        values = values[~missing]
    # Adding half of the last kept bit rounds to the nearest. A carry moves into the exponent.
    keys = values.view(np.int64) + (1 << (_DROPPED_BITS - 1))
    keys >>= _DROPPED_BITS
    # Counting in a table is quicker than sorting, unless the table is large.
    if keys.size and keys.max() - (first := keys.min()) < keys.size:
        keys -= first
        counts = np.bincount(keys)
        keys = np.flatnonzero(counts)
        keys, counts = keys + first, counts[keys]
    else:
        keys, counts = np.unique(keys.astype(np.int32), return_counts=True)
    return {"keys": keys.astype(np.int64), "counts": counts * repeats, "extremes": extremes}


def _merged(first: Part, second: Part) -> Part:
    keys, counts, extremes = (
        np.concatenate([first[name], second[name]]) for name in ("keys", "counts", "extremes")
    )
    # The stable sort is quick on two sorted runs.
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=keys[:1] - 1))
    return {
        "keys": keys[starts],
        "counts": np.add.reduceat(counts[order], starts),
        "extremes": np.array([np.fmin.reduce(extremes), np.fmax.reduce(extremes)]),
    }


def _join(reduction: Reduction, parts: Sequence[Part]) -> Array:
    merged = reduce(_merged, parts)
    if "exact" in merged:
        return merged["exact"]
    if not merged["keys"].size:
        return np.array(np.nan)
    values = (merged["keys"] << _DROPPED_BITS).view(float)
    order = np.argsort(values, kind="stable")
    # Rounding must not put a quantile below the minimum or above the maximum.
    values, ends = values[order].clip(*merged["extremes"]), merged["counts"][order].cumsum()
    *ranks, fraction = _ranks(reduction, ends[-1])
    low, high = values[ends.searchsorted(ranks, "right")]
    return _interpolated(low, high, fraction)


QUANTILE = Method(
    "{quantile: kappa, at: 0.05}",
    _describe,
    _part,
    _join,
    keys=("at",),
    depends_on_chunks=True,
    attributes={"relative_error": RELATIVE_ERROR},
)
