"""``explorer.html``: stored results, or a subset of them, in one page that works offline."""

import base64
import html
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.inputs.study.charts import Chart
from studwise.inputs.study.resolved import Study
from studwise.report.captions import Phrase, joined, statements
from studwise.report.labels import SUBSCRIPT, name_in, symbol
from studwise.report.pages import render
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.store.folder import EXPLORER
from studwise.sweep.subset import Subset
from studwise.units import System


def write_explorer(folder: Folder, shown: Subset, system: System | None = None) -> Checksums:
    study, picks, spans, values, subset, raised, conditions = shown
    table, system = study.table, system or study.units
    stored_axes = study.stored_axes
    kinds, flags = np.unique(values["flags"], return_inverse=True)

    def about(name: str) -> dict[str, Any]:
        unit, factor = table[name].kind.shown(system)
        is_own = name in study.linked or name in study.reductions
        written = "" if is_own else symbol(table[name])
        words = {"name": name, "meaning": table[name].meaning.partition(";")[0]}
        words["symbol"] = _markup([table[name]] if written else [name])
        return words | {"unit": unit, "factor": factor, "whole": table[name].whole}

    def output(name: str) -> dict[str, Any]:
        its_flags = {flag: x for flag, x in raised.items() if name in x["outputs"]}
        # A flag can vary along an axis that the value does not depend on.
        reads = {*spans[name], *(axis for flag in its_flags.values() for axis in flag["axes"])}
        axes = {"axes": spans[name], "reads": [axis for axis in stored_axes if axis in reads]}
        brief, full = (
            _markup(joined(statements(study, conditions[name], system, is_brief), " "))
            for is_brief in (True, False)
        )
        stated = {"conditions": brief, "all_conditions": full}
        return (
            about(name)
            | axes
            | stated
            | {"flags": list(its_flags), "data": _encoded(values[name], "<f8")}
        )

    def view(chart: Chart) -> dict[str, Any]:
        """The chart's first panel, or the nearest values that this page holds."""
        first = dict.fromkeys(chart.panels, 0) | {
            axis: stored_axes[axis].tolist().index(chosen[0])
            for axis, chosen in chart.select.items()
        }
        return {
            **{key: getattr(chart, key) for key in ("name", "output", "log", "levels")},
            "kind": "contour" if chart.kind == "contour" else "lines",
            "x": chart.x if chart.along else study.dimensions[chart.x].name,
            "y": chart.y if chart.z else chart.by,
            "held": {
                axis: int(np.abs(picks[axis] - index).argmin()) for axis, index in first.items()
            },
        }

    def labels(axis: str) -> list[Any]:
        listed = stored_axes[axis][picks[axis]].tolist()
        return [name_in(v[:200], system) if isinstance(v, str) else v for v in listed]

    data = {
        "axes": [
            about(a)
            | {
                "values": labels(a),
                "bars": a not in study.axes,
                "of": stored_axes[a].size,
                "discrete": a in study.linked or a not in study.axes or table[a].whole,
            }
            for a in stored_axes
        ],
        "outputs": list(map(output, spans)),
        "flags": {
            "axes": list(study.kept),
            "data": _encoded(flags, "<u2"),
            "kinds": [[f.name for f in table.flags if bits & f.mask] for bits in kinds.tolist()],
        },
        "charts": [view(chart) for chart in study.charts if _has_view(study, chart)],
    }
    title = study.title or "Study"
    meanings = {name: flag["meaning"] for name, flag in raised.items()}
    page = render(
        "explorer.html", title=title, data=data, subset=subset, raised=meanings, plotly=_plotly()
    )
    return folder.put_all({EXPLORER: page.encode()})


def _has_view(study: Study, chart: Chart) -> bool:
    """The page shows stored values along axes. It does not take points together."""
    return bool(chart.along) or (
        chart.kind == "histogram" and f"{chart.x}_bin" in study.stored_axes
    )


def _markup(phrase: Phrase) -> str:
    """HTML that Plotly reads too."""
    return "".join(
        html.escape(part, quote=False)
        if isinstance(part, str)
        else SUBSCRIPT.sub(r"<sub>\1</sub>", symbol(part))
        for part in phrase
    )


def _encoded(values: Array, dtype: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype).tobytes()).decode()


def _plotly() -> str:
    """Read as a file: importing the package would cost more than many studies."""
    spec = find_spec("plotly")
    assert spec
    assert spec.origin
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")
