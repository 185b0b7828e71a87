"""The inputs that hold throughout a chart or a table, and that decide its values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.planner import basis
from studwise.engine.steps import Inputs, Step, Values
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
    varying_defaults: list[str]
    """The assumed inputs whose value depends on an axis."""
    over: dict[str, Array]
    """The axes whose points are taken together."""
    where: str
    """The condition on the points that were reduced."""
    defined: dict[str, str]
    """The formula of each of the study's definitions that is used."""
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
    select = select or {}
    for axis in select.keys() & study.axes.keys():
        parts[axis] = np.flatnonzero(np.isin(study.axes[axis], select[axis]))
    part = study.within(parts)
    given, table, version = part.inputs(), study.rules, manifest["model_version"]
    recorded = {n: value for n, value in manifest["defaults"].items() if n in table.quantities}
    try:
        steps, defaults = basis(table, [n for name in outputs for n in study.needs(name)], given)
        inputs = {step.name for step in steps if step.function is None}
        computed = {step.name for step in steps if step.function}
        # Today's defaults may differ from those of an older model.
        known = _single_values(defaults, given) if version == MODEL_VERSION else recorded
        assumed = {n: known[n] for n in table.quantities if n in known and n in defaults}
        varying = [name for name, step in defaults.items() if _varies(step, given)]
    except InputError:
        # Today's model cannot plan these older results, so any input may matter.
        inputs, computed = given.keys() & table.quantities.keys(), set(study.define)
        assumed, varying = recorded, []
    hidden = {axis: part.axes[axis] for axis in part.spanned(inputs) if axis not in shown}
    for axis, chosen in select.items():
        if axis not in study.axes and axis not in shown:
            hidden[axis] = np.array(chosen)
    return Conditions(
        held={axis: values[0].item() for axis, values in hidden.items() if values.size == 1},
        fixed={name: value for name, value in study.fixed.items() if name in inputs},
        assumed=assumed,
        varying_defaults=varying,
        over={axis: values for axis, values in hidden.items() if values.size > 1},
        where=study.where if any(name in study.reductions for name in outputs) else "",
        defined={name: table[name].source for name in study.define if name in computed},
        older_model=None if version == MODEL_VERSION else version,
    )


def _varies(step: Step, given: Inputs) -> bool:
    return any(np.size(given[name]) > 1 for name in step.inputs)


def _single_values(steps: Mapping[str, Step], given: Inputs) -> dict[str, Any]:
    """The value of each step that depends on no axis of several values, and that exists."""
    values, single = Values(given), {}
    for name, step in steps.items():
        if not _varies(step, given):
            value = values[step].item()
            if isinstance(value, str) or np.isfinite(value):
                single[name] = value
    return single
