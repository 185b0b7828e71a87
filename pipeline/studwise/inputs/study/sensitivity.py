"""Finds the factors of sensitivity indices, and checks that they are independent."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from studwise.engine.planner import plan
from studwise.engine.steps import Plan
from studwise.errors import refuse
from studwise.inputs.study import samples
from studwise.inputs.study.definitions import WHERE
from studwise.inputs.study.layers import Written
from studwise.inputs.study.resolved import Study
from studwise.reductions.sampled_indices import REPLICATES, picked_and_frozen
from studwise.reductions.sensitivity import INDICES

# With fewer, the intervals cover the true indices less often than they state.
LEAST_SAMPLES = 16 * REPLICATES


def add_factors(study: Study, axes: Mapping[str, Written]) -> None:
    """Over a sampled axis, this also adds the study's ``pairs`` and the intervals' outputs."""
    written = dict(study.reductions)
    indices = [name for name, reduction in written.items() if reduction.how in INDICES]
    sampled = [a for a in study.over if a in study.linked and study.axes[a].dtype.kind == "f"]
    if not indices or not sampled:
        study.reductions.update({x: replace(written[x], factors=study.over) for x in indices})
        return
    axis = sampled[0]
    if others := [other for other in study.over if other != axis]:
        cause = f"`{indices[0]}` cannot be taken over both the samples `{axis}` and `{others[0]}`"
        fix = f"move the inputs of `{others[0]}` under `vary` of `{axis}`, or take it out of `over`"
        raise refuse(cause, fix)
    if study.axes[axis].size < LEAST_SAMPLES:
        cause = f"`{indices[0]}` needs at least {LEAST_SAMPLES} samples for its confidence interval"
        raise refuse(cause, f"raise the `count` of `{axis}`")
    study.pairs[axis] = samples.paired(study.rules, axes[axis].node, axes[axis].document.mark)
    taken = {name.lower() for name in study.table.quantities}
    study.reductions.clear()
    for name, reduction in written.items():
        if name not in indices:
            study.reductions[name] = reduction
            continue
        estimated = replace(reduction, factors=list(study.pairs[axis]), estimate="value")
        study.reductions[name] = estimated
        for end in ("low", "high"):
            if (stored := f"{name}_{end}").lower() in taken:
                cause = f"`{name}` also stores `{stored}`, and that name is in use"
                raise refuse(cause, "rename one of them")
            study.reductions[stored] = replace(estimated, estimate=end)


def check_factors(study: Study, planned: Plan) -> None:
    indices = [name for name, reduction in study.reductions.items() if reduction.factors]
    if not indices:
        return
    selecting = study.spanned(planned.outputs[WHERE].inputs) if study.where else []
    if reduced := [axis for axis in selecting if axis in study.over]:
        leaves_out = f"`where` leaves out points along the reduced axis `{reduced[0]}`"
        if study.pairs:
            cause = f"from samples, `{indices[0]}` needs independent factors, and {leaves_out}"
            raise refuse(cause, "remove `where` and narrow the inputs, or use axes of a grid")
        study.warnings.append(
            f"{leaves_out}, so the factors of `{indices[0]}` may depend on each other: "
            "a first-order index then includes the effects of the factors that go with it"
        )
    for axis in study.pairs:
        _check_cases(study, axis, indices)


def _check_cases(study: Study, axis: str, indices: list[str]) -> None:
    """A plan has just the formulas for the names, such as a section's, that its inputs hold."""
    inputs, outputs = study.inputs(), list(study.plan(indices).outputs)
    planned = plan(study.rules, outputs, inputs)
    position = list(study.axes).index(axis)
    for mixed in picked_and_frozen(study.paired_inputs()):
        both = {name: np.concatenate([inputs[name], x], position) for name, x in mixed.items()}
        # The planner gives the same plan again if it holds for these inputs too.
        if plan(study.rules, outputs, inputs | both) is not planned:
            cause = f"the samples `{axis}` are too few to hold every kind of case that they vary"
            raise refuse(cause, f"raise the `count` of `{axis}`")
