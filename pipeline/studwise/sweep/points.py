"""A study's results at some of its points, each computed when it is asked for."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Plan, Values
from studwise.engine.table import Flag
from studwise.inputs.study.definitions import WHERE
from studwise.inputs.study.resolved import Study
from studwise.reductions.method import Block, Part, Reduction
from studwise.reductions.methods import METHODS
from studwise.sweep import pick_and_freeze


# With no points, or with infinite values, a statistic is NaN.
@np.errstate(all="ignore")
def joined(reduction: Reduction, parts: Sequence[Part]) -> Array:
    return np.asarray(METHODS[reduction.how].join(reduction, parts))


class Points:
    """Arrays have the kept axes, with a length of 1 along those that they do not depend on.

    An output's own dimension follows them.
    """

    def __init__(self, study: Study, planned: Plan, indices: Mapping[str, Array]) -> None:
        self.study, self.planned, self.indices = study, planned, indices
        self._values = Values(study.inputs(indices))
        self._shape = [along.size for along in indices.values()]
        self._over = {
            i: slice(int(along[0]), int(along[-1]) + 1)
            for i, (axis, along) in enumerate(indices.items())
            if axis in study.over
        }

    def _with_all_axes(self, values: Array) -> Array:
        return np.array(values, copy=None, ndmin=len(self._shape))

    def _output(self, name: str) -> Array:
        return self._with_all_axes(self._values[self.planned.outputs[name]])

    @cached_property
    def _further(self) -> pick_and_freeze.FurtherPoints:
        return pick_and_freeze.evaluate(self.study, self.indices)

    def _flagged(self, flag: Flag) -> Array:
        raised = self._values[self.planned.flags[flag]]
        if self.study.pairs and flag in self._further.raised:
            return np.asarray(raised | self._further.raised[flag])
        return raised

    def part(self, name: str) -> Part | None:
        """A reduction over just these points; None if ``stored`` gives its final value."""
        reduction = self.study.reductions[name]
        output = self._further.outputs.__getitem__ if reduction.estimate else self._output
        values = {need: output(need) for need in reduction.needs}
        selected = self._output(WHERE) if self.study.where else None
        block = Block(values, selected, self._over, self.study.shape)
        with np.errstate(all="ignore"):
            return METHODS[reduction.how].part(reduction, block)

    def stored(self, name: str) -> Array:
        if name in self.study.reductions and (part := Points.part(self, name)):
            return joined(self.study.reductions[name], [part])
        return self._output(name).squeeze(tuple(self._over))

    def raised(self, flag: Flag) -> Array:
        raised = self._with_all_axes(self._flagged(flag))
        return np.asarray(raised.any(tuple(self._over))) if self._over else raised

    def count(self, flag: Flag) -> int:
        raised = self._flagged(flag)
        return int(np.count_nonzero(raised)) * (math.prod(self._shape) // raised.size)

    def flags(self) -> Array:
        bits = np.zeros([1] * len(self.study.kept), np.uint64)
        for raised, mask in sorted(
            ((self.raised(flag), np.uint64(flag.mask)) for flag in self.planned.flags),
            key=lambda pair: pair[0].size,
        ):
            if raised.any():
                bits = np.asarray(bits | raised * mask)
        return bits
