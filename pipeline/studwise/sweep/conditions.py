"""The inputs that hold throughout a chart or a table, and that decide its values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.planner import basis
from studwise.engine.steps import Values
from studwise.errors import InputError
from studwise.inputs.study.resolved import Study
from studwise.model import MODEL_VERSION
from studwise.sweep.store.manifest import Manifest


@dataclass(frozen=True)
class Conditions:
    held: dict[str, Any]
    """The axes that are not shown, and that have one value or are limited to one."""
    fixed: dict[str, Any]
    assumed: dict[str, Any]
    over: dict[str, Array]
    """The axes whose points are taken together."""
    older_model: int | None = None
    """The results' model version, if it is not today's. ``assumed`` may then lack some defaults."""


def conditions(
    study: Study,
    manifest: Manifest,
    outputs: Sequence[str],
    select: Mapping[str, list[Any]] | None = None,
    shown: Collection[str] = (),
) -> Conditions:
    """Of stored ``outputs``, at the values ``select``. The ``shown`` axes speak for themselves."""
    parts: dict[str, slice | Array] = dict.fromkeys(study.axes, slice(None))
    for axis, chosen in (select or {}).items():
        if axis in study.axes:
            parts[axis] = np.flatnonzero(np.isin(study.axes[axis], chosen))
    part = study.within(parts)
    inputs, assumed = _basis(part, manifest, outputs)
    version = manifest["model_version"]
    hidden = {axis: part.axes[axis] for axis in part.spanned(inputs) if axis not in shown}
    return Conditions(
        held={axis: values[0].item() for axis, values in hidden.items() if values.size == 1},
        fixed={name: value for name, value in study.fixed.items() if name in inputs},
        assumed=assumed,
        over={axis: values for axis, values in hidden.items() if values.size > 1},
        older_model=None if version == MODEL_VERSION else version,
    )


def _basis(
    study: Study, manifest: Manifest, outputs: Sequence[str]
) -> tuple[set[str], dict[str, Any]]:
    """The names of the given inputs, and the values of the defaults."""
    given, table = study.inputs(), study.table
    recorded = {n: value for n, value in manifest["defaults"].items() if n in table.quantities}
    try:
        inputs, defaults = basis(table, [n for name in outputs for n in study.needs(name)], given)
    except InputError:
        # Today's model cannot plan these older results, so any input may matter.
        return given.keys() & table.quantities.keys(), recorded
    if manifest["model_version"] != MODEL_VERSION:
        # Today's defaults may differ from those that were used.
        return inputs, {name: value for name, value in recorded.items() if name in defaults}
    values, assumed = Values(given), {}
    for name, step in defaults.items():
        if all(np.size(given[key]) == 1 for key in step.inputs):
            value = values[step].item()
            if isinstance(value, str) or np.isfinite(value):
                assumed[name] = value
    return inputs, {name: assumed[name] for name in table.quantities if name in assumed}
