"""Evaluates the further points that sensitivity indices over a sampled axis need."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Values
from studwise.engine.table import Flag
from studwise.inputs.study.resolved import Study
from studwise.reductions.sampled_indices import picked_and_frozen


class FurtherPoints(NamedTuple):
    outputs: dict[str, Array]
    """The further points of each sample are along a first axis, before the axes of the grid."""
    raised: dict[Flag, Array]
    """True for a sample if any of its further points has the flag."""


def evaluate(study: Study, indices: Mapping[str, Array]) -> FurtherPoints:
    planned, inputs = study.plan(study.estimated), study.inputs(indices)
    outputs: dict[str, list[Array]] = {study.reductions[x].of: [] for x in study.estimated}
    raised = dict.fromkeys(planned.flags, np.array(False))
    for mixed in picked_and_frozen(study.paired_inputs(indices)):
        values = Values(inputs | mixed)
        for name, so_far in outputs.items():
            so_far.append(np.array(values[planned.outputs[name]], copy=None, ndmin=len(indices)))
        raised = {flag: raised[flag] | values[step] for flag, step in planned.flags.items()}
    return FurtherPoints({name: np.stack(x) for name, x in outputs.items()}, raised)
