"""Stored values over whole axes, for histograms and scatter charts. Reads a chunk at a time."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studwise.arrays import Array
from studwise.inputs.study.charts import Chart
from studwise.sweep.slices import output_slice, raised_flags, selected
from studwise.sweep.store.stored import Stored

_HISTOGRAM_BINS, _CDF_BINS = 50, 2000
MOST_DOTS = 6000
"""In one scatter chart. More would hide each other, and make its files large."""


@dataclass
class Tally:
    """What a caption must say about the points of a chart."""

    points: int = 0
    missing: int = 0
    flagged: int = 0
    flag_bits: int = 0

    def add(self, exists: Array, flags: Array) -> None:
        self.points += exists.size
        self.missing += exists.size - int(np.count_nonzero(exists))
        self.flagged += int(np.count_nonzero(flags[exists]))
        self.flag_bits |= int(np.bitwise_or.reduce(flags[exists]))


@dataclass(frozen=True)
class Distribution:
    """The arrays start with the axes of the panels and of the family of curves."""

    edges: Array
    counts: Array
    """Of the values below the first edge, in each bin, and above the last edge."""
    flagged: Array
    """The part of ``counts`` that is known to be flagged."""
    tally: Tally


@dataclass(frozen=True)
class Dots:
    groups: Array
    """For each dot, its flat index along the axes of the panels and of the family."""
    x: Array
    y: Array
    flags: Array
    tally: Tally


def _blocks(
    results: Stored, axes: Sequence[str], indices: Mapping[str, Array]
) -> Iterator[dict[str, Array]]:
    """Positions within ``indices`` along ``axes``, in parts that each lie in one chunk."""
    sides = dict(zip(results.study.axes, results.manifest["chunk"], strict=True))
    parts = []
    for axis in axes:
        chunks = indices[axis] // sides[axis] if axis in sides else np.zeros_like(indices[axis])
        parts.append([np.flatnonzero(chunks == chunk) for chunk in np.unique(chunks)])
    return (dict(zip(axes, block, strict=True)) for block in itertools.product(*parts))


def _points(
    results: Stored, chart: Chart, outputs: Sequence[str], with_flags: bool = True
) -> Iterator[tuple[Array, list[Array], Array]]:
    """For each block of points: their groups, the values of ``outputs``, and their flags."""
    indices, grouping = selected(results, chart.select), chart.grouping
    varying = [axis for name in outputs for axis in results.variables[name].dims]
    axes = list(dict.fromkeys([*grouping, *varying]))
    for block in _blocks(results, axes, indices):
        picks = indices | {axis: indices[axis][block[axis]] for axis in axes}
        shape = [block[axis].size for axis in axes]
        groups, flags = np.zeros(shape, np.intp), np.zeros(shape, np.uint64)
        for axis, places in zip(grouping, np.ix_(*block.values()), strict=False):
            groups = groups * indices[axis].size + places
        values = []
        for name in outputs:
            # A flag can vary along an axis that the value does not depend on.
            flag_axes = {axis for flag in raised_flags(results, name) for axis in flag["axes"]}
            further = [axis for axis in indices if axis in flag_axes and axis not in axes]
            for more in _blocks(results, further if with_flags else [], indices):
                within = picks | {axis: indices[axis][more[axis]] for axis in more}
                part = output_slice(results, name, axes, within, with_flags)
                flags |= part.flags
            values.append(part.values.ravel())
        yield groups.ravel(), values, flags.ravel()


def _group_shape(results: Stored, chart: Chart) -> list[int]:
    indices = selected(results, chart.select)
    return [indices[axis].size for axis in chart.grouping]


def distribution(results: Stored, chart: Chart, unit: float) -> Distribution:
    """Of the output ``x``. Automatic bins have round edges in the ``unit`` that is shown."""
    edges = np.array(chart.bins) if chart.bins else _automatic_edges(results, chart, unit)
    shape, tally = [*_group_shape(results, chart), edges.size + 1], Tally()
    counts, flagged = np.zeros((2, math.prod(shape)), np.int64)
    for groups, (values,), flags in _points(results, chart, [chart.x]):
        tally.add(exists := ~np.isnan(values), flags)
        # The last bin includes its upper edge.
        bins = np.searchsorted(edges, values, "right") - (values == edges[-1])
        places = groups * shape[-1] + bins
        counts += np.bincount(places[exists], minlength=counts.size)
        flagged += np.bincount(places[exists & (flags != 0)], minlength=counts.size)
    return Distribution(edges, counts.reshape(shape), flagged.reshape(shape), tally)


def stored_distribution(results: Stored, chart: Chart) -> Distribution:
    """Of the output ``x``, which is the histogram of a reduction."""
    study, indices, grouping = results.study, selected(results, chart.select), chart.grouping
    inside = output_slice(results, chart.x, [*grouping, study.dimensions[chart.x].name], indices)
    below, above = (
        output_slice(results, f"{chart.x}_{side}", grouping, indices).values[..., None]
        for side in ("below", "above")
    )
    counts = np.concatenate([below, inside.values, above], axis=-1)
    tally = Tally(int(counts.sum()), flag_bits=int(np.bitwise_or.reduce(inside.flags, axis=None)))
    edges = np.array(study.reductions[chart.x].edges)
    return Distribution(edges, counts, np.zeros_like(counts), tally)


def _automatic_edges(results: Stored, chart: Chart, unit: float) -> Array:
    low, high, points, is_log = math.inf, -math.inf, 0, "x" in chart.log
    for _, (values,), _ in _points(results, chart, [chart.x], with_flags=False):
        drawable = values[np.isfinite(values) & (values > (0 if is_log else -np.inf))]
        low, high = drawable.min(initial=low), drawable.max(initial=high)
        points += drawable.size
    if not points:
        low = high = unit
    if high - low <= 1e-9 * abs(high):
        margin = 0.05 * abs(high) or unit
        low, high = low - margin, high + margin
    per_group = points / math.prod(_group_shape(results, chart))
    count = min(_HISTOGRAM_BINS, max(8, round(2 * per_group**0.5)))
    count = _CDF_BINS if chart.kind == "cdf" else count
    if is_log:
        return np.geomspace(low / 1.001, high * 1.001, count + 1)
    whole = results.study.table[chart.x].whole
    least_width = (high - low) / unit / count
    power = 10.0 ** math.floor(math.log10(max(least_width, 1) if whole else least_width))
    # Studs come in pairs, so bins of five would hold two and three counts in turn.
    factors = (1, 2, 4, 10) if whole else (1, 2, 5, 10)
    width = unit * power * next(x for x in factors if x * power >= least_width * (1 - 1e-9))
    edges = width * np.arange(math.floor(low / width) - 1, math.floor(high / width) + 3)
    edges -= 0.5 if whole else 0
    first = np.searchsorted(edges, low, "right") - 1
    return edges[first : max(np.searchsorted(edges, high), first + 1) + 1]


def dots(results: Stored, chart: Chart) -> Dots:
    """The points of ``y`` against ``x``, or a random sample of them, which is always the same."""
    random, tally = np.random.default_rng(0), Tally()
    kept = [np.empty(0, dtype) for dtype in (float, np.intp, float, float, np.uint64)]
    for groups, (x, y), flags in _points(results, chart, [chart.x, chart.y]):
        tally.add(exists := np.isfinite(x) & np.isfinite(y), flags)
        # Each point draws a lot, and the lowest lots of all chunks are kept.
        lots = random.random(x.size)
        wanted = exists & (lots < (kept[0].max() if kept[0].size == MOST_DOTS else 1))
        new = [values[wanted] for values in (lots, groups, x, y, flags)]
        kept = [np.concatenate(pair) for pair in zip(kept, new, strict=True)]
        lowest = np.argsort(kept[0])[:MOST_DOTS]
        kept = [values[lowest] for values in kept]
    _, groups, x, y, flags = kept
    return Dots(groups, x, y, flags, tally)
