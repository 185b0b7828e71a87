"""Extremes, counts, shares, the mean and the standard deviation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.engine.values import shown
from studwise.reductions.method import Block, Method, Part, Reduction, total
from studwise.units import COUNT, NUMBER


def _extreme(how: str, word: str, function: np.ufunc) -> Method:
    def describe(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
        return replace(reduced, name=name, meaning=f"{word} {reduced.meaning}")

    def part(reduction: Reduction, block: Block) -> Part:
        terms = block.masked(block.values[reduction.of])
        return {"extreme": function.reduce(terms, tuple(block.over))}

    def join(reduction: Reduction, parts: Sequence[Part]) -> Array:
        return reduce(function, (part["extreme"] for part in parts))

    return Method(f"{{{how}: kappa}}", describe, part, join)


def count_quantity(name: str, meaning: str) -> Quantity:
    return Quantity(name, "n", COUNT, meaning, valid="[0, inf)", whole=True)


def join_counts(reduction: Reduction, parts: Sequence[Part]) -> Array:
    return total(parts, "count")[0]


def _describe_count(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    return count_quantity(name, f"points with a value of {reduction.of}")


def _count_part(reduction: Reduction, block: Block) -> Part:
    return {"count": block.count(~np.isnan(block.values[reduction.of]))}


def _describe_share(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    limits = [
        f"{sign} {limit if isinstance(limit, str) else shown(reduced, limit)}"
        for sign, limit in {"≥": reduction.at_least, "≤": reduction.at_most}.items()
        if limit is not None
    ]
    meaning = f"share with {reduction.of} {' and '.join(limits)}"
    return Quantity(name, "p", NUMBER, meaning, valid="[0, 1]")


def _share_part(reduction: Reduction, block: Block) -> Part:
    values = block.values[reduction.of]
    inside, missing = np.ones([1] * values.ndim, bool), np.isnan(values)
    for compare, limit in [
        (np.greater_equal, reduction.at_least),
        (np.less_equal, reduction.at_most),
    ]:
        if limit is not None:
            bound = block.values[limit] if isinstance(limit, str) else limit
            inside, missing = inside & compare(values, bound), missing | np.isnan(bound)
    return {
        "inside": block.count(inside),
        "compared": block.count(~missing),
        "points": block.count(np.ones([1] * values.ndim, bool)),
    }


def _join_share(reduction: Reduction, parts: Sequence[Part]) -> Array:
    """A missing value does not meet the limits. With no value at all, there is no share."""
    inside, compared, points = total(parts, "inside", "compared", "points")
    return np.where(compared > 0, inside / points, np.nan)


def _describe_mean(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    return replace(reduced, name=name, meaning=f"mean {reduced.meaning}", whole=False)


def _mean_part(reduction: Reduction, block: Block) -> Part:
    rows, repeats = block.rows(block.values[reduction.of])
    count = np.sum(~np.isnan(rows), -1) * float(repeats)
    return {"sum": np.nansum(rows, -1) * repeats, "count": count}


def _join_mean(reduction: Reduction, parts: Sequence[Part]) -> Array:
    sums, count = total(parts, "sum", "count")
    return sums / count


def _describe_sd(name: str, reduction: Reduction, reduced: Quantity) -> Quantity:
    meaning = f"standard deviation of {reduced.meaning}"
    return Quantity(name, "s", reduced.kind, meaning, valid="[0, inf)")


def _sd_part(reduction: Reduction, block: Block) -> Part:
    """The mean is ``centre + offset``. One number would lose digits that the join needs."""
    rows, repeats = block.rows(block.values[reduction.of])
    missing = np.isnan(rows)
    count = rows.shape[-1] - np.sum(missing, -1)
    divisor, deviations = np.maximum(count, 1), np.where(missing, 0.0, rows)
    centre = deviations.sum(-1) / divisor
    deviations -= centre[..., None]
    deviations[missing] = 0.0
    offset = deviations.sum(-1) / divisor
    squares = np.square(deviations, out=deviations).sum(-1) - count * offset**2
    return {
        "count": count * float(repeats),
        "centre": centre,
        "offset": offset,
        "squares": np.maximum(squares, 0) * repeats,
    }


def _pooled(first: Part, second: Part) -> Part:
    """The pairwise update of the sum of squares, by Chan, Golub and LeVeque."""
    count = first["count"] + second["count"]
    centre = np.where(first["count"] > 0, first["centre"], second["centre"])
    step = (second["centre"] - centre) + (second["offset"] - first["offset"])
    weight = second["count"] / np.maximum(count, 1)
    return {
        "count": count,
        "centre": centre,
        "offset": first["offset"] + step * weight,
        "squares": first["squares"] + second["squares"] + step**2 * first["count"] * weight,
    }


def _join_sd(reduction: Reduction, parts: Sequence[Part]) -> Array:
    pooled = reduce(_pooled, parts)
    return np.sqrt(pooled["squares"] / pooled["count"])


MIN, MAX = _extreme("min", "least", np.fmin), _extreme("max", "greatest", np.fmax)
POINTS = Method("{count: kappa}", _describe_count, _count_part, join_counts)
SHARE = Method(
    "{share: kappa, at_least: 0.95}",
    _describe_share,
    _share_part,
    _join_share,
    keys=("at_least", "at_most"),
)
MEAN = Method("{mean: kappa}", _describe_mean, _mean_part, _join_mean, depends_on_chunks=True)
SD = Method("{sd: kappa}", _describe_sd, _sd_part, _join_sd, depends_on_chunks=True)
