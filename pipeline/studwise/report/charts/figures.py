"""Lays a chart out in panels and saves it for print and screen."""

import math
import re
import string
import textwrap
import warnings
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from studwise.engine.table import Quantity
from studwise.inputs.study.charts import Chart
from studwise.report.captions import Phrase, statements
from studwise.report.charts import fonts, plots
from studwise.report.charts.kinds import KINDS, Plot
from studwise.report.charts.style import STYLE, rendered
from studwise.report.labels import math_symbol, number, setting, symbol
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.conditions import conditions
from studwise.sweep.store.folder import CHART_FORMATS, CHARTS
from studwise.sweep.store.stored import Stored
from studwise.units import System
from studwise.workers.cores import Cores, forks

_Drawn = tuple[Checksums, list[str]]
_MAX_CHARTS_IN_ONE_PROCESS = 8
_CAPTION_LETTERS_PER_INCH, _CAPTION_LINE_INCHES = 21.5, 0.135
_LEGEND_LETTERS_PER_INCH, _LONGEST_UNBROKEN = 18, 40
_MATH_COMMAND = re.compile(r"\\[a-z]+|[${}_]")


def draw_charts(
    results: Stored,
    folder: Folder,
    wanted: list[str],
    system: System | None = None,
    workers: int | None = None,
) -> Checksums:
    """Draw the charts that have a file among the ``wanted``."""
    folder.make_folders([CHARTS])
    charts = [
        chart
        for chart in results.study.charts
        if any(f"{CHARTS}/{chart.name}.{ending}" in wanted for ending in CHART_FORMATS)
    ]
    job = _Charts(results, folder, charts, system or results.study.units)
    drawn: dict[int, _Drawn] = {}
    # A process that is not forked takes longer to start than a chart to draw.
    count = workers if forks() or len(charts) > _MAX_CHARTS_IN_ONE_PROCESS else 1
    with closing(Cores(job, len(charts), count, True, threads=False)) as cores:
        cores.execute(range(len(charts)), drawn.__setitem__)
    for message in (message for _, messages in drawn.values() for message in messages):
        warnings.warn(message, stacklevel=2)
    return {name: checksum for files, _ in drawn.values() for name, checksum in files.items()}


@dataclass(frozen=True)
class _Charts:
    results: Stored
    folder: Folder
    charts: list[Chart]
    system: System

    def run(self, number: int) -> _Drawn:
        chart = self.charts[number]
        with mpl.rc_context(STYLE), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            files = rendered(draw(self.results, chart, self.system), chart.name, CHART_FORMATS)
        checksums = self.folder.put_all({f"{CHARTS}/{n}": x for n, x in files.items()})
        return checksums, [str(warning.message) for warning in caught]


def draw(results: Stored, chart: Chart, system: System) -> Figure:
    plot = KINDS[chart.kind](results, chart, system)
    panels = list(np.ndindex(*(plot.groups[axis].size for axis in chart.panels)))
    columns = len(panels) if len(panels) < 3 else 2 if len(panels) == 4 else 3
    rows = math.ceil(len(panels) / columns)
    width = 5.5 if columns == 1 else 7.5
    figure = Figure((width, 0.9 + rows * plot.panel_height(width / columns)), layout="constrained")
    shared: dict[str, Any] = {"sharex": plot.shares_x, "sharey": plot.shares_y}
    grid = figure.subplots(rows, columns, squeeze=False, **shared).ravel()
    for spare in grid[len(panels) :]:
        spare.remove()

    x_label, y_label = plot.labels({1: 60, 2: 42}.get(columns, 28))
    for index, (axes, panel) in enumerate(zip(grid, panels, strict=False)):
        if chart.panels:
            settings = ", ".join(
                setting(plot.table[axis], plot.groups[axis][i], system)
                for axis, i in zip(chart.panels, panel, strict=True)
            )
            axes.set_title(f"({string.ascii_lowercase[index]}) {settings}", loc="left")
        if index >= len(panels) - columns:
            axes.set_xlabel(x_label)
        if plot.shares_x:
            axes.tick_params(labelbottom=True)
        if index % columns == 0:
            axes.set_ylabel(y_label)
        _log_scales(axes, chart.log)
        plot.draw(axes, panel)
    for axes in figure.axes:
        if chart.diagonal:
            plots.diagonal(axes)
        if plot.has_fine_grid:
            plots.fine_grid(axes)
    _heading(figure, plot)
    _footer(figure, _legend(figure, plot), _caption(plot, int(_CAPTION_LETTERS_PER_INCH * width)))
    return figure


def _footer(figure: Figure, legend: Legend | None, caption: list[str]) -> None:
    """Make room below the panels for the legend, and below that for the caption."""
    below = _CAPTION_LINE_INCHES * (len(caption) + 0.7) if caption else 0.0
    inches = figure.dpi_scale_trans
    for line, text in enumerate(reversed(caption)):
        figure.text(0.08, _CAPTION_LINE_INCHES * (line + 0.6), text, size=7.5, transform=inches)
    if legend:
        legend.set_bbox_to_anchor((figure.get_figwidth() / 2, below), inches)
        with warnings.catch_warnings():
            # Rare letters get their fonts when the figure is saved.
            warnings.filterwarnings("ignore", fonts.MISSING_LETTER)
            below += legend.get_window_extent().height / figure.dpi + 0.08
    figure.set_figheight(height := figure.get_figheight() + below)
    rest = (0, below / height, 1, 1 - below / height)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=rest))


def _log_scales(axes: Axes, sides: list[str]) -> None:
    for name, axis in [(name, getattr(axes, f"{name}axis")) for name in sides]:
        axes.set(**{f"{name}scale": "log"})
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axis.set_minor_formatter(NullFormatter())


def _heading(figure: Figure, plot: Plot) -> None:
    """The title, and what the contours show."""
    # A user's title is text: a dollar sign in it starts no formula.
    title = plot.chart.title.replace("$", r"\$")
    lines = textwrap.wrap(title, int(15 * figure.get_figwidth()))[:4]
    if plot.chart.kind == "contour":
        label = plot.label(plot.chart.output)
        lines.append(label[0].upper() + label[1:] if label[0].isascii() else label)
    if lines:
        figure.suptitle("\n".join(lines), fontsize=10.5)


def _caption(plot: Plot, letters: int) -> list[str]:
    """The lines below the chart, which state the inputs that it holds for."""
    results, chart = plot.results, plot.chart
    shown = [*chart.grouping, *chart.along]
    holding = conditions(results.study, results.manifest, chart.outputs, chart.select, shown)
    phrases: list[Phrase] = []
    for phrase in statements(results.study, holding, plot.system):
        # A long formula or name may be broken anywhere.
        texts = [part for part in phrase if isinstance(part, str)]
        if len("".join(texts)) > _LONGEST_UNBROKEN:
            words = textwrap.wrap("".join(texts), _LONGEST_UNBROKEN, break_on_hyphens=False)
            phrases += [[part] for part in phrase if not isinstance(part, str)]
            phrases += ([word] for word in words)
        else:
            phrases.append(phrase)
    phrases += ([word] for remark in plot.remarks() for word in remark.split())
    lines: list[Phrase] = []
    room = 0
    for phrase in phrases:
        length = 1 + sum(len(part if isinstance(part, str) else part.symbol) for part in phrase)
        if length > room:
            lines.append([])
            room = letters
        lines[-1] += [*phrase, " "]
        room -= length
    return list(map(_typeset, lines))


def _typeset(line: Phrase) -> str:
    """A line with a formula has no fallback fonts, so beside rare letters a symbol stays plain."""
    is_plain = any(fonts.lacking(part) for part in line if isinstance(part, str))

    def written(quantity: Quantity) -> str:
        return symbol(quantity) if is_plain else math_symbol(quantity)

    parts = (part.replace("$", r"\$") if isinstance(part, str) else written(part) for part in line)
    return "".join(parts).rstrip()


def _legend(figure: Figure, plot: Plot) -> Legend | None:
    """The family, and what the grey means. Lines in a single panel have theirs within it."""
    chart = plot.chart
    handles: list[Any] = plots.curves(figure.axes[0]) if chart.by or chart.beside else []
    if handles and not chart.panels and chart.kind not in ("bars", "scatter"):
        figure.axes[0].legend(handles=handles, frameon=True, edgecolor="none", framealpha=1)
        handles = []
    if plot.flag_bits and (grey := plot.flag_sample()):
        # The caption of a chart of many points names the flags.
        text = f"flagged: {plot.flags_in_words}" if chart.along else "flagged"
        grey.set_label(textwrap.fill(text, 30 if handles else 80))
        handles.append(grey)
    if not handles:
        return None
    longest = max(
        len(line) for x in handles for line in _MATH_COMMAND.sub("", x.get_label()).split("\n")
    )
    fitting = int(figure.get_figwidth() / (0.7 + longest / _LEGEND_LETTERS_PER_INCH))
    return figure.legend(
        handles=handles,
        loc="lower center",
        ncols=max(1, min(len(handles), 4, fitting)),
        markerscale=1.8 if chart.kind == "scatter" else 1,
    )
