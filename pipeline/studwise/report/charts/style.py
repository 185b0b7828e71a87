"""How figures look, and how they are saved."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from studwise.disk import put
from studwise.report.charts import fonts

STYLE: Any = {
    "font.family": fonts.FAMILIES,
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.grid.which": "both",
    "grid.color": "0.8",
    "grid.linewidth": 0.3,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "legend.frameon": False,
    "legend.handlelength": 3,
    "pdf.fonttype": 42,
    "svg.hashsalt": "studwise",
    "figure.dpi": 300,
}
# Without a date, the same results give the same files.
_METADATA: Any = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def _pin_labels(figure: Figure) -> None:
    """Fix the axis labels, or each format would measure every tick label again to place them."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            axis.get_tightbbox()
            place = axis.label.get_transform().transform(axis.label.get_position())
            axis.set_label_coords(*axes.transAxes.inverted().transform(place))


def _png(figure: Figure, file: io.BytesIO) -> None:
    """A grey picture takes one channel, and a quarter of the time to compress."""
    canvas: Any = figure.canvas
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    red, green, blue = (pixels[::2, ::2, channel] for channel in range(3))
    grey = np.array_equal(red, green) and np.array_equal(red, blue)
    picture = Image.fromarray(pixels[..., 0].copy() if grey else pixels)
    picture.save(file, "png", dpi=(figure.dpi, figure.dpi), compress_level=2)


def save(figure: Figure, stem: Path, endings: Sequence[str] = tuple(_METADATA)) -> list[Path]:
    files = rendered(figure, stem.name, endings)
    for name, data in files.items():
        put(stem.with_name(name), data)
    return list(map(stem.with_name, files))


def rendered(figure: Figure, stem: str, endings: Sequence[str]) -> dict[str, bytes]:
    """SVG, PDF and PNG by their file names, laid out once for all three."""
    files = {}
    with fonts.with_fallbacks(figure, stem):
        FigureCanvasAgg(figure)
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        figure.set_layout_engine(None)
        _pin_labels(figure)
        for ending in endings:
            file = io.BytesIO()
            if ending == "png":
                _png(figure, file)
            else:
                figure.savefig(file, format=ending, metadata=_METADATA[ending])
            files[f"{stem}.{ending}"] = file.getvalue()
    return files
