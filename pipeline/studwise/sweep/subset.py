"""A subset of stored results that is small enough for the explorer's page."""

import math
from typing import Any, NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Values
from studwise.inputs.study.resolved import Study
from studwise.sweep.conditions import Conditions, conditions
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
    conditions: dict[str, Conditions]
    """For each numeric output."""


def subset(results: Stored, fresh: bool = False) -> Subset:
    """``fresh`` says that this process has just computed the results."""
    described, study, table = results.manifest, results.study, results.study.table
    spans = {n: list(results.variables[n].dims) for n in study.stored if not table[n].spelling}
    picks = _picks(study, [*spans.values(), list(study.kept)])
    thinned = any(picks[axis].size < values.size for axis, values in study.stored_axes.items())
    cheap = not study.reductions and all(table[name].cost == 1 for name in study.outputs)
    # A subset touches every chunk, and computing it again is far quicker than reading them.
    if thinned and fresh and cheap and not study.lacks_functions:
        values = _computed(study, picks)
    else:
        values = {name: results.pick(name, picks) for name in [*spans, "flags"]}
    raised = {name: flag for name, flag in described["flags"].items() if flag["points"]}
    holding = {name: conditions(study, described, [name], shown=study.kept) for name in spans}
    return Subset(study, picks, spans, values, thinned, raised, holding)


def _picks(study: Study, spans: list[list[str]]) -> dict[str, Array]:
    """Evenly spread indices along each axis. Those of the first chart are thinned less."""
    axes = study.stored_axes
    sizes = {axis: min(values.size, _LONGEST_AXIS) for axis, values in axes.items()}
    drawn = [name for chart in study.charts[:1] for name in chart.along] or list(sizes)[:2]
    drawn += [dimension.name for dimension in study.dimensions.values()]
    while sum(math.prod(sizes[axis] for axis in span) for span in spans) > MOST_VALUES:
        axis = max(sizes, key=lambda axis: (sizes[axis] - 1) / (5 if axis in drawn else 1))
        sizes[axis] = sizes[axis] * 9 // 10
    return {
        axis: np.linspace(0, axes[axis].size - 1, size).round().astype(int)
        for axis, size in sizes.items()
    }


def _computed(study: Study, picks: dict[str, Array]) -> dict[str, Array]:
    planned, values = study.plan(), Values(study.within(picks).inputs())
    flags = np.broadcast_to(planned.flag_bits(values), [x.size for x in picks.values()])
    return {name: values[step] for name, step in planned.outputs.items()} | {"flags": flags}
