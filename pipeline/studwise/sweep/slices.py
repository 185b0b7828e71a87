"""Reads from stored results the values that one chart or table shows, and no others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.inputs.study.charts import Chart
from studwise.sweep.store.stored import Stored

# More points than this along an axis cannot be seen in print.
_MOST_DRAWN = 600


class Slice(NamedTuple):
    axes: dict[str, Array]
    """In this order: the axes of the panels, of the family of curves, and of the plot."""
    values: Array
    flags: Array
    """The flags that affect the values, at any point of the axes that the chart does not show."""


def chart_slice(results: Stored, chart: Chart) -> Slice:
    """Several outputs take the place of the axis of the family of curves."""
    shown = [*chart.grouping, *chart.along]
    axes, indices = results.study.stored_axes, selected(results, chart.select)
    for name in (name for name in chart.along if axes[name].dtype.kind == "f"):
        order = indices[name][np.argsort(axes[name][indices[name]])]
        count = min(order.size, _MOST_DRAWN)
        indices[name] = order[np.linspace(0, order.size - 1, count).round().astype(int)]
    parts = [output_slice(results, name, shown, indices) for name in chart.outputs]
    if not chart.beside:
        return parts[0]
    _, values, flags = zip(*parts, strict=True)
    return Slice(parts[0].axes, np.stack(values, -2), np.stack(flags, -2))


def selected(results: Stored, select: Mapping[str, list[Any]]) -> dict[str, Array]:
    """The indices along each axis: those of the values in ``select``, or all."""
    axes = results.study.stored_axes
    indices = {name: np.arange(values.size) for name, values in axes.items()}
    for name, chosen in select.items():
        indices[name] = np.array(list(map(axes[name].tolist().index, chosen)))
    return indices


def raised_flags(results: Stored, output: str) -> list[dict[str, Any]]:
    """The manifest's entries of the flags that bear on ``output``, and that some point has."""
    described = results.manifest["flags"].values()
    return [flag for flag in described if flag["points"] and output in flag["outputs"]]


def output_slice(
    results: Stored,
    output: str,
    shown: Sequence[str],
    indices: Mapping[str, Array],
    with_flags: bool = True,
) -> Slice:
    """One output over the ``shown`` axes, at these ``indices``."""
    axes = results.study.stored_axes
    raised = raised_flags(results, output) if with_flags else []
    shape = [indices[name].size for name in shown]

    def arranged(name: str, varied: set[str]) -> Array:
        """Over the shown axes. One more axis, the last, has all points of the ``varied`` axes."""
        picks = {a: x if a in shown or a in varied else x[:1] for a, x in indices.items()}
        values = results.pick_aligned(name, picks)
        values = np.moveaxis(values, list(map(list(axes).index, shown)), range(len(shown)))
        return values.reshape(*values.shape[: len(shown)], -1)

    flags = np.zeros(shape, np.uint64)
    if raised:
        bits = arranged("flags", {axis for flag in raised for axis in flag["axes"]})
        flags |= np.bitwise_or.reduce(bits, -1) & np.uint64(sum(flag["mask"] for flag in raised))
    values = np.broadcast_to(arranged(output, set())[..., 0], shape)
    return Slice({name: axes[name][indices[name]] for name in shown}, values, flags)


def confidence_limits(results: Stored, chart: Chart) -> Array:
    """The lower and the upper ends, each shaped like the chart's values. NaN if there are none."""
    reductions = results.study.reductions

    def limit(name: str, end: str) -> Array:
        wanted = replace(reductions[name], estimate=end) if name in reductions else None
        stored = next((other for other, x in reductions.items() if x == wanted), None)
        values = chart_slice(results, replace(chart, y=stored or name, beside=[])).values
        return values if stored else np.full(values.shape, np.nan)

    limits = np.array([[limit(name, end) for name in chart.outputs] for end in ("low", "high")])
    return np.moveaxis(limits, 1, -2) if chart.beside else limits[:, 0]
