"""A subset of stored results that is small enough for the explorer's page."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Values
from studwise.inputs.study.resolved import Study
from studwise.sweep.store.stored import Stored

# With the 5 MB of Plotly, these keep the explorer under 15 MB.
MOST_VALUES, _LONGEST_AXIS = 500_000, 1000


class Subset(NamedTuple):
    study: Study
    picks: dict[str, Array]
    """The indices that are kept along each axis."""
    spans: dict[str, list[str]]
    """The axes of each numeric output."""
    values: dict[str, Array]
    thinned: bool
    raised: dict[str, dict[str, Any]]
    """The manifest's entry for each flag that any point of the whole grid has."""


def subset(results: Stored, fresh: bool = False) -> Subset:
    """``fresh`` says that this process has just computed the results."""
    described, study, table = results.manifest, results.study, results.study.table
    # The page has no view along an output's own dimension.
    names = [n for n in study.stored if not table[n].spelling and n not in study.dimensions]
    spans = {name: list(results.variables[name].dims) for name in names}
    study = replace(study, charts=[chart for chart in study.charts if chart.output in spans])
    picks = _picks(study, [*spans.values(), list(study.kept)])
    thinned = any(picks[axis].size < values.size for axis, values in study.kept.items())
    cheap = not study.reductions and all(table[name].cost == 1 for name in study.outputs)
    # A subset touches every chunk, and computing it again is far quicker than reading them.
    if thinned and fresh and cheap and not study.lacks_functions:
        values = _computed(study, picks)
    else:
        values = {name: results.pick(name, picks) for name in [*spans, "flags"]}
    raised = {name: flag for name, flag in described["flags"].items() if flag["points"]}
    return Subset(study, picks, spans, values, thinned, raised)


def _picks(study: Study, spans: list[list[str]]) -> dict[str, Array]:
    """Evenly spread indices along each axis. Those of the first chart are thinned less."""
    sizes = {axis: min(values.size, _LONGEST_AXIS) for axis, values in study.kept.items()}
    drawn = [name for chart in study.charts[:1] for name in (chart.x, chart.y)] or list(sizes)[:2]
    while sum(math.prod(sizes[axis] for axis in span) for span in spans) > MOST_VALUES:
        axis = max(sizes, key=lambda axis: (sizes[axis] - 1) / (5 if axis in drawn else 1))
        sizes[axis] = sizes[axis] * 9 // 10
    return {
        axis: np.linspace(0, study.axes[axis].size - 1, size).round().astype(int)
        for axis, size in sizes.items()
    }


def _computed(study: Study, picks: dict[str, Array]) -> dict[str, Array]:
    planned, values = study.plan(), Values(study.within(picks).inputs())
    flags = np.broadcast_to(planned.flag_bits(values), [x.size for x in picks.values()])
    return {name: values[step] for name, step in planned.outputs.items()} | {"flags": flags}
