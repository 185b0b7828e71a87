"""Drawings and small plots as inline SVG, in mm of paper. templates/figure.html styles them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, count

import numpy as np
from markupsafe import Markup, escape

from studwise.arrays import Array
from studwise.report.drawing.figures import Lettering, figures, notes
from studwise.report.drawing.shapes import Point, View, box
from studwise.report.labels import number
from studwise.units import System

_TEXT, _ORIGIN = 2.6, complex(13, 11)
_CAPITAL, _LETTER = 1.8, 1.35
"""The height of a figure, and the width of a character."""
_LEAST_SECTION = 16
_GAP, _SCALES = 3.6, (2, 5, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75)


def _path(points: Iterable[Point], kind: str, closed: bool = False) -> str:
    places = " ".join(f"{point.real:.2f},{point.imag:.2f}" for point in points)
    return f'<{"polygon" if closed else "polyline"} class="{kind}" points="{places}"/>'


def _text(position: Point, words: str, anchor: str = "middle", upright: bool = False) -> str:
    turn = " rotate(-90)" if upright else ""
    place = f'transform="translate({position.real:.2f} {position.imag:.2f}){turn}"'
    return f'<text {place} text-anchor="{anchor}">{escape(words)}</text>'


def _svg(size: Point, label: str, parts: Iterable[str]) -> Markup:
    width, height = f"{size.real:.1f}", f"{size.imag:.1f}"
    frame = f'class="figure" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
    return Markup(f'<svg {frame} role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>')


def drawings(views: Sequence[View], room: Point, system: System) -> list[Markup]:
    """The elevation, and a grid of sections beside it, at the usual scales that fit ``room``."""

    @cache
    def margins(index: int, scale: int) -> Point:
        return sum(_margins(views[index], scale, system))

    def fitting(index: int, width: float, height: float) -> int:
        def fits(scale: int) -> bool:
            size = (views[index].high - views[index].low) / scale
            # The margins take long to find, and most scales are too large even without them.
            if size.real > max(width, 8) or size.imag > max(height, 8):
                return False
            paper = complex(width, height) - margins(index, scale)
            return size.real <= max(paper.real, 8) and size.imag <= max(paper.imag, 8)

        return next(filter(fits, chain(_SCALES, count(100, 50))))

    first, *rest = views
    scale = fitting(0, room.real * 0.42, room.imag)
    taken = (first.high - first.low) / scale + margins(0, scale)
    width = room.real - taken.real - 2
    sections = range(1, len(views))
    grids = [(n, math.ceil(len(rest) / n)) for n in sections]
    section_scale = min(
        (max(fitting(index, width / a, room.imag / b) for index in sections) for a, b in grids),
        default=scale,
    )
    # Many kinds of row take more than ``room``, as a smaller section could not be read.
    narrowest = min(((view.high - view.low).real for view in rest), default=0)
    legible = max((n for n in _SCALES if narrowest / n >= _LEAST_SECTION), default=_SCALES[0])
    section_scale = min(section_scale, legible)
    return [
        _drawing(view, section_scale if position else scale, system)
        for position, view in enumerate(views)
    ]


def _lettering(scale: int) -> Lettering:
    return Lettering(_CAPITAL * scale, _LETTER * scale, _GAP * scale)


def _margins(view: View, scale: int, system: System) -> tuple[Point, Point]:
    """The paper to the left of a view and above it, and that to its right and below it."""
    points = [view.low, view.high]
    for figure in figures(view, _lettering(scale), system):
        points += [*figure.ends, figure.centre - figure.size / 2, figure.centre + figure.size / 2]
    letters = _lettering(scale)
    for _, start, words in notes(view, letters):
        points.append(start + len(words) * letters.width - 0.5j * letters.height)
    xs, ys = [point.real for point in points], [point.imag for point in points]
    left, below = (view.low.real - min(xs)) / scale, (view.low.imag - min(ys)) / scale
    right, above = (max(xs) - view.high.real) / scale, (max(ys) - view.high.imag) / scale
    return complex(left + 1, max(above, 2) + 4.5), complex(right + 1.5, below + 1.5)


def _drawing(view: View, scale: int, system: System) -> Markup:
    top_left, bottom_right = _margins(view, scale, system)
    title, placed = f"{view.title}, 1:{scale}", figures(view, _lettering(scale), system)

    def paper(point: Point) -> Point:
        return (point - complex(view.low.real, view.high.imag)).conjugate() / scale + top_left

    def parts() -> Iterator[str]:
        yield _text(complex(1, _TEXT), title, "start")
        for layer, points, closed in view.outlines:
            yield _path(map(paper, points), layer.lower(), closed)
        for stud in view.studs:
            if abs(stud.head - stud.weld) > 0.05:
                yield _path(map(paper, stud.outline()), "stud", closed=True)
            else:
                position, radius = paper(stud.weld), stud.head_diameter / 2 / scale
                centre = f'cx="{position.real:.2f}" cy="{position.imag:.2f}"'
                yield f'<circle class="stud" {centre} r="{radius:.2f}"/>'
        for figure in placed:
            dimension, ends = figure.dimension, [paper(end) for end in figure.ends]
            yield _path([paper(dimension.start), *ends, paper(dimension.end)], "thin")
            yield from (_path([end - 0.5 + 0.5j, end + 0.5 - 0.5j], "tick") for end in ends)
            if figure.leader:
                yield _path(map(paper, figure.leader), "thin")
        # The figures come last, each on white, as the lines of an outer dimension may cross them.
        for figure in placed:
            corners = box(figure.centre - figure.size / 2, figure.centre + figure.size / 2)
            yield _path(map(paper, corners), "blank", closed=True)
            baseline = paper(figure.centre) + _CAPITAL / 2 * (1 if figure.upright else 1j)
            yield _text(baseline, figure.words, upright=figure.upright)
        for point, start, words in notes(view, _lettering(scale)):
            yield _path([paper(point), paper(start) - 0.5], "thin")
            yield _text(paper(start) + 0.5j * _CAPITAL, words, "start")

    size = (view.high - view.low) / scale + top_left + bottom_right
    width = max(size.real, _LETTER * len(title) + 3)
    return _svg(complex(width, size.imag), view.title, parts())


def _ticks(low: float, high: float, most: int = 6) -> Array:
    """Round values that take in zero."""
    low, high = min(low, 0), max(high, 0) or float(low >= 0)
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 5, 10) if most * power * factor >= high - low)
    return np.arange(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-9) + 1) * step


def profile(
    depth: Array,
    curves: Sequence[tuple[str, Array]],
    zones: Sequence[tuple[float, float]],
    across: str,
    down: str,
    size: Point,
) -> Markup:
    """Curves against a depth that runs down the page, with the ``zones`` of the studs shaded."""
    values, foot = np.concatenate([values for _, values in curves]), float(depth[-1])
    xs, ys = _ticks(values.min(), values.max(), int(size.real // 11)), _ticks(0, foot)

    def paper(x: float, y: float) -> Point:
        return _ORIGIN + complex((x - xs[0]) / (xs[-1] - xs[0]) * size.real, y / foot * size.imag)

    def parts() -> Iterator[str]:
        for top, bottom in zones:
            corners = [
                paper(xs[0], top),
                paper(xs[-1], top),
                paper(xs[-1], bottom),
                paper(xs[0], bottom),
            ]
            yield _path(corners, "zone", closed=True)
        for x in xs:
            yield _path([paper(x, 0), paper(x, foot)], "grid") + _text(
                paper(x, 0) - 1.2j, number(x)
            )
        for y in ys[ys <= foot]:
            yield _path([paper(xs[0], y), paper(xs[-1], y)], "grid")
            yield _text(paper(xs[0], y) - 1 + 0.9j, number(y), "end")
        yield _text(complex(_ORIGIN.real + size.real / 2, 4), across)
        yield _text(complex(3, _ORIGIN.imag + size.imag / 2), down, upright=True)
        for index, (name, values) in enumerate(curves):
            kind, key = (
                "curve dashed" if index else "curve",
                _ORIGIN + complex(20 * index, size.imag + 4),
            )
            yield _path(map(paper, values, depth), kind)
            if name:
                yield _path([key, key + 6], kind) + _text(key + 7 + 0.9j, name, "start")

    return _svg(_ORIGIN + size + complex(5, 7), across, parts())


def storeys(
    floors: Sequence[tuple[str, float, Sequence[tuple[float, int]]]], foot: float, size: Point
) -> Markup:
    """A column's elevation: each floor with its name and rows, whose lengths show their counts."""
    most = max((studs for _, _, rows in floors for _, studs in rows), default=1)

    def paper(x: float, y: float) -> Point:
        return _ORIGIN + complex(size.real / 2 + x, y / foot * size.imag)

    def parts() -> Iterator[str]:
        yield _text(complex(_ORIGIN.real + size.real / 2, 4), "elevation")
        for half, kind in [(7, "concrete"), (1, "steel")]:
            corners = [paper(-half, 0), paper(half, 0), paper(half, foot), paper(-half, foot)]
            yield _path(corners, kind, closed=True)
        for index, (name, level, rows) in enumerate(floors):
            yield _path([paper(-11, level), paper(11, level)], "thin")
            if index % math.ceil(len(floors) / 45) == 0:
                yield _text(paper(-12, level) + 0.9j, name[:14], "end")
                yield _text(paper(12, level) + 0.9j, f"{sum(n for _, n in rows)} studs", "start")
            for depth, studs in rows:
                reach = 1.5 + 4.5 * studs / most
                yield _path([paper(-reach, depth), paper(reach, depth)], "curve")

    return _svg(_ORIGIN + size + complex(5, 7), "elevation", parts())
