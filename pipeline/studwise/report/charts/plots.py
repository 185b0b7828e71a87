"""Draws one panel: contours, lines, bars, a distribution or dots, in black and grey."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import AutoMinorLocator, FixedLocator, MaxNLocator

from studwise.arrays import Array
from studwise.report.labels import number

FLAGGED_AREA: dict[str, Any] = {"facecolor": "0.9", "edgecolor": "none"}
FLAGGED_LINE: dict[str, Any] = {"color": "0.85", "linewidth": 6, "solid_capstyle": "round"}
_FINE_GRID: dict[str, Any] = {"color": "0.8", "linewidth": 0.3, "zorder": 1.5}
_DASHES = ["-", (0, (6, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.5))]
_LINE_STYLES = [(dash, marker) for marker in ["", "o", "^"] for dash in _DASHES]
_BAR_FILLS = [
    ("0.3", ""),
    ("white", ""),
    ("white", "/////"),
    ("0.6", ""),
    ("white", "....."),
    ("white", "xxxx"),
]
_DOT_MARKERS = "o+^xsv1D2<3>"
FLAGGED_DOT: dict[str, Any] = {"color": "0.7", "linestyle": "", "marker": "o", "markersize": 3}
_ROUND_SERIES = [
    (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.6, 2.8, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9),
    (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 8),
    (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
    (1, 1.5, 2, 3, 5, 7),
    (1, 2, 5),
    (1,),
]


def round_levels(values: Array, whole: bool) -> Array:
    """Round contour levels; over a wide range they grow in proportion, so none crowd."""
    low, high = np.nanmin(values), np.nanmax(values)
    levels = np.asarray(
        MaxNLocator(12, steps=[1, 2, 2.5, 5, 10], integer=whole).tick_values(low, high)
    )
    if low > 0 and high > 4 * low:
        decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high))
        for series in _ROUND_SERIES:
            levels = np.outer(decades, series).ravel()
            levels = np.unique(levels.round()) if whole else levels
            if np.count_nonzero((levels > low) & (levels < high)) <= 18:
                break
    return levels


def contours(
    axes: Axes, x: Array, y: Array, z: Array, flagged: Array, levels: Array, whole: bool
) -> None:
    """``z`` is indexed by x and then y."""
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    if flagged.any():
        axes.contourf(x, y, flagged.T, [0.5, 1.5], colors=[FLAGGED_AREA["facecolor"]], zorder=0)
    z = np.where(np.isfinite(z), z, np.nan)
    if np.isnan(z).all():
        return note(axes, "no values")
    low, high = np.nanmin(z), np.nanmax(z)
    levels = levels if levels.size else round_levels(z, whole)
    levels = levels[(levels > low) & (levels < high)]
    if high - low <= 1e-12 * high or not levels.size:
        ends = dict.fromkeys([number(low), number(high)])
        return note(axes, f"{' to '.join(ends)} throughout")
    lines = axes.contour(x, y, z.T, levels, colors="black", linewidths=0.8)
    if places := _label_places(axes, lines):
        axes.clabel(
            lines, fmt=lambda v: number(v, 6), fontsize=7.5, inline_spacing=2, manual=places
        )
    return None


def _label_places(axes: Axes, lines: Any) -> list[Any]:
    """A point near the middle of each contour that keeps clear of the frame and other labels."""
    to_frame = axes.transData + axes.transAxes.inverted()
    inches = np.array(axes.bbox.size) / axes.figure.dpi
    taken = np.empty((0, 2))
    for segments in lines.allsegs:
        points = to_frame.transform(max(segments, key=len, default=np.empty((0, 2))))
        if len(points) < 2:
            continue
        length = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
        for share in (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9):
            point = np.array([np.interp(share * length[-1], length, side) for side in points.T])
            to_edge = (0.5 - np.abs(point - 0.5)) * inches
            if to_edge.min() > 0.045 and (np.hypot(*((taken - point) * inches).T) > 0.2).all():
                taken = np.vstack([taken, point])
                break
    return list(to_frame.inverted().transform(taken))


def fine_grid(axes: Axes) -> None:
    """Lines between the labelled ones. One collection costs far less than as many minor ticks."""
    across = axes.get_xaxis_transform(), axes.get_yaxis_transform()
    for axis, transform in zip((axes.xaxis, axes.yaxis), across, strict=True):
        if axis.get_scale() == "linear":
            (locator := AutoMinorLocator()).set_axis(axis)
            # The layout has yet to size the panel, and with it the number of labels.
            axis.set_major_locator(FixedLocator(axis.get_majorticklocs().tolist()))
            ends = [[(tick, 0), (tick, 1)] for tick in locator()]
            lines = np.reshape(ends, (-1, 2, 2))[..., :: 1 if axis is axes.xaxis else -1]
            drawn = LineCollection(list(lines), transform=transform, **_FINE_GRID)
            axes.add_collection(drawn, autolim=False).set_in_layout(False)
        else:
            axis.minorticks_on()


def curves(axes: Axes) -> list[Any]:
    """For a legend. By default, Matplotlib drops a label that starts with an underscore."""
    return [artist for artist in [*axes.lines, *axes.patches] if artist.get_gid()]


def note(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center")


def family(axes: Axes, x: Array, curves: Array, flagged: Array, labels: list[str]) -> None:
    """One line for each row of ``curves``, told apart by dashes and markers."""
    named = x.dtype.kind != "f"
    points = [name.replace("$", r"\$") for name in x] if named else x.tolist()
    for curve, grey, label, (dash, marker) in zip(
        curves, flagged, labels, cycle(_LINE_STYLES), strict=False
    ):
        alone = grey & ~np.r_[False, grey[:-1]] & ~np.r_[grey[1:], False]
        behind = {"marker": "o", "markevery": alone, "zorder": 1, **FLAGGED_LINE}
        axes.plot(points, np.where(grey, curve, np.nan), **behind)
        axes.plot(
            points,
            curve,
            label=label,
            gid=f"curve-{len(axes.lines) // 2}",
            color="black",
            linewidth=1,
            linestyle=dash,
            marker=marker or ("." if named or x.size == 1 else ""),
            markevery=1 if named else max(1, x.size // 10),
            markersize=4,
            markerfacecolor="white" if marker else "black",
        )
    if named and x.size > 4:
        axes.tick_params(axis="x", labelrotation=90)
    elif not named:
        axes.margins(x=0)


def bars(
    axes: Axes, names: list[str], values: Array, flagged: Array, limits: Array, labels: list[str]
) -> None:
    """A group of horizontal bars for each name, with a bar for each row of ``values``.

    ``limits`` has the lower and the upper ends of their confidence intervals, or NaN.
    """
    height = 0.8 / len(values)
    for row, (label, (shade, hatch)) in enumerate(zip(labels, _BAR_FILLS, strict=False)):
        places = np.arange(len(names)) - 0.4 + (row + 0.5) * height
        lengths = np.where(np.isfinite(values[row]), values[row], np.nan)
        style: dict[str, Any] = {"facecolor": shade, "hatch": hatch, "edgecolor": "black"}
        drawn = axes.barh(places, np.nan_to_num(lengths), height, linewidth=0.6, zorder=2, **style)
        drawn[0].set(label=label, gid=f"bars-{row}")
        low, high = limits[:, row]
        if np.isfinite(low).any():
            whisker: dict[str, Any] = {"color": "black", "elinewidth": 0.8, "capsize": 2}
            axes.errorbar(
                (low + high) / 2, places, xerr=(high - low) / 2, fmt="none", zorder=3, **whisker
            )
        ends = np.fmax(np.fmax(lengths, high), 0)
        largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1
        decimals = max(0, 2 - int(np.floor(np.log10(largest))))
        for place, length, end, grey in zip(places, lengths, ends, flagged[row], strict=True):
            text = "no value" if np.isnan(length) else f"{length:z.{decimals}f}"
            if decimals and (lengths == np.round(lengths)).all():
                text = text.partition(".")[0]
            beside: dict[str, Any] = {"textcoords": "offset points", "va": "center", "size": 7.5}
            axes.annotate(f"{text} †" if grey else text, (end, place), (3, 0), **beside)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.45, -0.55)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    # Room for the numbers beside the bars.
    reach = np.r_[0, values[np.isfinite(values)], limits[np.isfinite(limits)]]
    axes.update_datalim([(reach.max() + 0.2 * (np.ptp(reach) or 1), 0)])
    axes.margins(x=0.02)


def _curve(axes: Axes, x: Array, y: Array, row: int, label: str, drawstyle: str) -> None:
    dash, marker = _LINE_STYLES[row]
    axes.plot(
        x,
        y,
        label=label,
        gid=f"curve-{row}",
        color="black",
        linewidth=1,
        linestyle=dash,
        drawstyle=drawstyle,
        marker=marker,
        markevery=max(1, x.size // 10),
        markersize=4,
        markerfacecolor="white",
    )


def histograms(axes: Axes, edges: Array, shares: Array, flagged: Array, labels: list[str]) -> None:
    """An outline for each row of ``shares``. A single one has bars, grey for their flagged part."""
    if len(shares) == 1:
        axes.stairs(flagged[0], edges, fill=True, color=FLAGGED_DOT["color"], zorder=1.8)
        heights = np.fmin(np.r_[0, shares[0]], np.r_[shares[0], 0])
        axes.vlines(edges, 0, heights, color="black", linewidth=0.4)
    for row, label in enumerate(labels):
        _curve(axes, np.r_[edges[0], edges], np.r_[0, shares[row], 0], row, label, "steps-post")
    axes.margins(x=0.02)


def cumulative(axes: Axes, edges: Array, shares: Array, labels: list[str], steps: bool) -> None:
    """``shares`` are those below each edge. With ``steps``, a bin's values lie at its centre."""
    for row, label in enumerate(labels):
        _curve(axes, edges, shares[row], row, label, "steps-mid" if steps else "default")
    axes.set_ylim(0, 100)
    axes.margins(x=0)


def dots(axes: Axes, x: Array, y: Array, rows: Array, flagged: Array, labels: list[str]) -> None:
    """A marker for each of the ``labels``; ``rows`` says which a dot has."""
    for row, (label, marker) in enumerate(zip(labels, _DOT_MARKERS, strict=False)):
        style: dict[str, Any] = {"linestyle": "", "marker": marker, "markerfacecolor": "none"}
        style |= {"markersize": 4 if x.size < 500 else 2.5, "markeredgewidth": 0.45}
        grey, black = (rows == row) & flagged, (rows == row) & ~flagged
        axes.plot(x[grey], y[grey], color=FLAGGED_DOT["color"], zorder=1.8, **style)
        axes.plot(x[black], y[black], color="black", label=label, gid=f"dots-{row}", **style)


def diagonal(axes: Axes) -> None:
    """The line on which x equals y. It does not change the limits."""
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    low, high = min(x for x, _ in limits.values()), max(x for _, x in limits.values())
    line = np.geomspace(low, high, 200) if low > 0 else np.linspace(low, high, 200)
    axes.plot(line, line, color="black", linewidth=0.6, linestyle=_DASHES[1])
    axes.set(**limits)
