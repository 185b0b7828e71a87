"""The kinds of a study's chart. Each reads its values, and draws a panel of them."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from studwise.arrays import Array
from studwise.inputs.study.charts import FACTOR, Chart
from studwise.report.captions import flag_names, term
from studwise.report.charts import plots
from studwise.report.labels import axis_label, math_symbol, number, setting, with_unit
from studwise.sweep import pooled
from studwise.sweep.slices import chart_slice, confidence_limits, selected
from studwise.sweep.store.stored import Stored
from studwise.units import System

Panel = tuple[int, ...]
"""A panel's index along each axis of the panels."""


class Plot(ABC):
    shares_x, shares_y, has_fine_grid = False, True, True
    flag_bits = 0
    """The flags of the points that are drawn."""

    def __init__(self, results: Stored, chart: Chart, system: System) -> None:
        self.results, self.chart, self.system = results, chart, system
        self.table, indices = results.study.table, selected(results, chart.select)
        self.groups = {
            axis: results.study.stored_axes[axis][indices[axis]] for axis in chart.grouping
        }
        self.read()

    @abstractmethod
    def read(self) -> None: ...

    @abstractmethod
    def draw(self, axes: Axes, panel: Panel) -> None: ...

    def labels(self, room: int) -> tuple[str, str]:
        """For x and y."""
        return self.label(self.chart.x, room), self.label(self.chart.y, room)

    def panel_height(self, width: float) -> float:
        return 0.8 * width

    def flag_sample(self) -> Artist | None:
        """What marks flagged points, for the legend."""
        return None

    def remarks(self) -> list[str]:
        """Sentences for the caption."""
        return []

    def label(self, name: str, room: int = 70) -> str:
        quantity = self.table[name]
        if name in self.results.study.reductions:
            # A median or a deviation of κ must not be labelled as plain κ.
            quantity = replace(quantity, symbol=name)
        return axis_label(quantity, self.system, room)

    def shown(self, name: str, values: Any) -> Any:
        quantity = self.table[name]
        return values if quantity.spelling else values / quantity.kind.shown(self.system)[1]

    @property
    def family(self) -> list[str]:
        """The label of each line, bar or marker."""
        if self.chart.beside:
            return list(map(self.label, self.chart.outputs))
        if by := self.chart.by:
            return [setting(self.table[by], value, self.system) for value in self.groups[by]]
        return [""]

    @property
    def flags_in_words(self) -> str:
        return ", ".join(flag_names(self.results.manifest["flags"], self.flag_bits))


class Lines(Plot):
    def read(self) -> None:
        self.data = chart_slice(self.results, self.chart)
        self.x = self.shown(self.chart.x, self.data.axes[self.chart.x])
        self.values, self.flagged = (
            self.shown(self.chart.output, self.data.values),
            self.data.flags != 0,
        )
        self.flag_bits = int(np.bitwise_or.reduce(self.data.flags, axis=None))
        self.has_fine_grid = not self.table[self.chart.x].spelling

    def draw(self, axes: Axes, panel: Panel) -> None:
        curves, flagged = np.atleast_2d(self.values[panel], self.flagged[panel])
        plots.family(axes, self.x, curves, flagged, self.family)

    def labels(self, room: int) -> tuple[str, str]:
        if not self.chart.beside:
            return super().labels(room)
        unit, _ = self.table[self.chart.y].kind.shown(self.system)
        names = [self.label(name, 0).removesuffix(f" [{unit}]") for name in self.chart.outputs]
        return self.label(self.chart.x, room), ", ".join(names) + (f" [{unit}]" if unit else "")

    def flag_sample(self) -> Artist | None:
        return Line2D([], [], **plots.FLAGGED_LINE)


class Contours(Lines):
    shares_y = False

    def draw(self, axes: Axes, panel: Panel) -> None:
        chart = self.chart
        y = self.shown(chart.y, self.data.axes[chart.y])
        levels, whole = (
            self.shown(chart.output, np.array(chart.levels)),
            self.table[chart.output].whole,
        )
        plots.contours(axes, self.x, y, self.values[panel], self.flagged[panel], levels, whole)

    def flag_sample(self) -> Artist | None:
        return Patch(**plots.FLAGGED_AREA)


class Bars(Lines):
    shares_x = True

    def read(self) -> None:
        super().read()
        chart, self.has_fine_grid = self.chart, False
        self.limits = self.shown(chart.output, confidence_limits(self.results, chart))
        self.order = np.arange(self.x.size)
        self.are_indices = chart.x == FACTOR and FACTOR not in self.results.study.axes
        if self.are_indices:
            sums = np.nansum(self.values.reshape(-1, self.x.size), axis=0)
            self.order = np.argsort(-sums, kind="stable")

    def draw(self, axes: Axes, panel: Panel) -> None:
        names = list(map(self._name, self.data.axes[self.chart.x][self.order].tolist()))
        values, flagged, low, high = (
            np.atleast_2d(array[panel])[:, self.order]
            for array in (self.values, self.flagged, *self.limits)
        )
        plots.bars(axes, names, values, flagged, np.array([low, high]), self.family)

    def _name(self, value: Any) -> str:
        if self.are_indices:
            factor = term(self.results.study, value)
            return factor if isinstance(factor, str) else math_symbol(factor)
        return with_unit(self.table[self.chart.x], value, self.system)[:40].replace("$", r"\$")

    def labels(self, room: int) -> tuple[str, str]:
        along, values = super().labels(room)
        if self.are_indices:
            return "Sobol index" if self.chart.beside else values, ""
        # Each name on the axis has its unit.
        return values, along.partition(" [")[0]

    def panel_height(self, width: float) -> float:
        return max(1.3, self.x.size * (0.1 + 0.14 * len(self.family)))

    def flag_sample(self) -> None:
        return None

    def remarks(self) -> list[str]:
        remarks = []
        if np.isfinite(self.limits).any():
            remarks.append("Whiskers show the 95 % confidence intervals.")
        if self.flag_bits:
            remarks.append(f"† Rests on a flagged point: {self.flags_in_words}.")
        return remarks


def _percent(part: float, whole: float) -> str:
    share = 100 * part / whole
    return "nearly 100 %" if 99.5 <= share < 100 else f"{number(share, 2)} %"


def _about_points(plot: Plot, tally: pooled.Tally) -> list[str]:
    with_value = tally.points - tally.missing
    remarks = [f"Points with a value: {with_value:,}."] if tally.points else []
    if tally.missing:
        remarks.append(f"Left out, without one: {tally.missing:,}.")
    if tally.flagged:
        remarks.append(f"Flagged: {_percent(tally.flagged, with_value)} ({plot.flags_in_words}).")
    elif tally.flag_bits:
        remarks.append(f"Some points are flagged ({plot.flags_in_words}).")
    return remarks


class Histogram(Plot):
    shares_x = True

    def read(self) -> None:
        reduction = self.results.study.reductions.get(self.chart.x)
        is_binned = reduction and reduction.how == "histogram"
        self.counted = reduction.of if reduction and is_binned else self.chart.x
        unit = self.table[self.counted].kind.shown(self.system)[1]
        if is_binned:
            self.data = pooled.stored_distribution(self.results, self.chart)
        else:
            self.data = pooled.distribution(self.results, self.chart, unit)
        self.edges, self.flag_bits = self.data.edges / unit, self.data.tally.flag_bits

    def panel_height(self, width: float) -> float:
        return min(0.8 * width, 2.9)

    def percentages(self, counts: Array, panel: Panel) -> Array:
        """Of each curve's points that have a value. NaN if it has none."""
        totals = self.data.counts[panel].sum(-1, keepdims=True)
        return np.atleast_2d(100 * counts[panel] / np.where(totals > 0, totals, np.nan))

    def draw(self, axes: Axes, panel: Panel) -> None:
        shares, flagged = (
            self.percentages(counts, panel)[:, 1:-1]
            for counts in (self.data.counts, self.data.flagged)
        )
        plots.histograms(axes, self.edges, shares, flagged, self.family)
        axes.dataLim.update_from_data_y([0], ignore=False)
        axes.lines[0].sticky_edges.y.append(0)
        if np.isnan(shares).all():
            plots.note(axes, "no values")

    def labels(self, room: int) -> tuple[str, str]:
        return self.label(self.counted, room), "share of points [%]"

    def flag_sample(self) -> Artist | None:
        is_drawn = self.data.flagged.any() and len(self.family) == 1
        return Patch(color=plots.FLAGGED_DOT["color"]) if is_drawn else None

    def remarks(self) -> list[str]:
        remarks, counts = _about_points(self, self.data.tally), self.data.counts
        for side, outside in [("Below", counts[..., 0].sum()), ("Above", counts[..., -1].sum())]:
            if outside:
                remarks.append(f"{side} the range shown: {_percent(outside, counts.sum())}.")
        return remarks


class Cumulative(Histogram):
    def draw(self, axes: Axes, panel: Panel) -> None:
        shares = self.percentages(self.data.counts, panel).cumsum(-1)[:, :-1]
        steps = self.table[self.counted].whole and bool(
            (np.diff(self.edges) == 1).all() and self.edges[0] % 1 == 0.5
        )
        plots.cumulative(axes, self.edges, shares, self.family, steps)
        if np.isnan(shares).all():
            plots.note(axes, "no values")

    def labels(self, room: int) -> tuple[str, str]:
        return self.label(self.counted, room), "cumulative share of points [%]"

    def flag_sample(self) -> None:
        return None


class Scatter(Plot):
    shares_x = True

    def read(self) -> None:
        self.data = pooled.dots(self.results, self.chart)
        self.flag_bits = self.data.tally.flag_bits

    def draw(self, axes: Axes, panel: Panel) -> None:
        chart, data = self.chart, self.data
        panels, rows = np.divmod(data.groups, len(self.family))
        shape = [self.groups[axis].size for axis in chart.panels]
        here = panels == (np.ravel_multi_index(panel, shape) if panel else 0)
        x, y = self.shown(chart.x, data.x[here]), self.shown(chart.y, data.y[here])
        plots.dots(axes, x, y, rows[here], data.flags[here] != 0, self.family)
        if not here.any():
            plots.note(axes, "no points")

    def flag_sample(self) -> Artist | None:
        return Line2D([], [], **plots.FLAGGED_DOT)

    def remarks(self) -> list[str]:
        tally, remarks = self.data.tally, _about_points(self, self.data.tally)
        if self.data.x.size < tally.points - tally.missing:
            remarks.append(f"A random sample of {self.data.x.size:,} is drawn.")
        if self.chart.diagonal:
            remarks.append("On the dashed line, both are equal.")
        return remarks


KINDS: dict[str, type[Plot]] = {
    "contour": Contours,
    "lines": Lines,
    "bars": Bars,
    "histogram": Histogram,
    "cdf": Cumulative,
    "scatter": Scatter,
}
