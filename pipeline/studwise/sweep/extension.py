"""Extends stored results to a larger study. The stored points are reused, not computed again."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from studwise.arrays import Array
from studwise.engine.steps import Plan, Step
from studwise.engine.table import Flag
from studwise.inputs.study.resolved import Study
from studwise.reductions.method import Part
from studwise.reductions.methods import METHODS
from studwise.sweep.grid import Grid, indices_in
from studwise.sweep.points import Points
from studwise.sweep.store.stored import Damaged, Stored


def obstacles(old: Study, new: Study) -> list[str]:
    """The reasons why the results of ``old`` cannot be extended to ``new``."""
    if old.model != new.model:
        return ["the model differs"]
    reasons = []
    if fixed := [x for x in old.fixed | new.fixed if old.fixed.get(x) != new.fixed.get(x)]:
        reasons.append(f"fixed inputs differ ({', '.join(fixed)})")
    # A new name changes no stored value. A new rule for one of the model's quantities may.
    added = {name for name, role in new.rules.defined.items() if role == "new"} - old.define.keys()
    before, after = ({n: x.formula for n, x in study.define.items()} for study in (old, new))
    if defined := [n for n in before | after if before.get(n) != after.get(n) and n not in added]:
        reasons.append(f"definitions differ ({', '.join(defined)})")
    if old.where != new.where:
        reasons.append("the condition `where` differs")
    if list(old.axes) != list(new.axes):
        return [*reasons, f"the axes were {', '.join(old.axes)}, in this order"]
    for axis, old_index in _old_indices(old, new).items():
        was, now = old.along(axis), new.along(axis)
        if lost := old.axes[axis].size - np.count_nonzero(old_index >= 0):
            reasons.append(f"the axis {axis} lacks {lost} of its stored values")
        elif was.keys() != now.keys() or not all(
            np.array_equal(now[name][old_index >= 0], values[old_index[old_index >= 0]])
            for name, values in was.items()
        ):
            reasons.append(f"the stored entries of the axis {axis} had other inputs")
        elif axis in old.over and not np.array_equal(old_index, np.arange(old.axes[axis].size)):
            reasons.append(f"the axis {axis} is reduced, so its results would cover other points")
    if old.over != new.over:
        reasons.append("other axes are reduced")
    same = [name for name in new.stored if old.reductions.get(name) == new.reductions.get(name)]
    if lost_outputs := [name for name in old.stored if name not in same]:
        reasons.append(f"stored outputs are left out or changed ({', '.join(lost_outputs)})")
    return reasons


def _old_indices(old: Study, new: Study) -> dict[str, Array]:
    """For each value of each axis of ``new``, its index in ``old``, or -1."""
    known = {axis: {x: i for i, x in enumerate(v.tolist())} for axis, v in old.axes.items()}
    return {
        axis: np.array([known[axis].get(x, -1) for x in v.tolist()]) for axis, v in new.axes.items()
    }


@dataclass
class Extension:
    """What a run of ``study`` in ``grid`` may take from the ``earlier`` results."""

    earlier: Stored
    study: Study
    grid: Grid

    def __reduce__(self) -> tuple[type["Extension"], tuple[Stored, Study, Grid]]:
        return Extension, (self.earlier, self.study, self.grid)

    @cached_property
    def indices(self) -> dict[str, Array]:
        return _old_indices(self.earlier.study, self.study)

    @cached_property
    def reused(self) -> set[str | Flag]:
        """The outputs and flags that stay the same at the old points.

        New points can change how a flag is computed, and the last digits of some statistics.
        """

        @cache
        def formula(step: Step) -> int:
            return hash((step.name, *sorted(map(formula, step.needs))))

        old, study = self.earlier, self.study
        was, now = old.study.plan(), study.plan()
        sides = zip(study.axes, old.manifest["chunk"], self.grid.chunk, strict=True)
        same_chunks = all(before == after for axis, before, after in sides if axis in study.over)
        reused: set[str | Flag] = set()
        # The further points of a new sensitivity index can raise flags at the old samples.
        same_points = set(old.study.estimated) == set(study.estimated)
        for flag in was.flags.keys() & now.flags.keys() if same_points else ():
            same_formula = formula(was.flags[flag]) == formula(now.flags[flag])
            if same_formula and flag.name in old.manifest["flags"]:
                reused.add(flag)
        for name in old.study.stored:
            reduction = study.reductions.get(name)
            may_differ = reduction and METHODS[reduction.how].depends_on_chunks
            same = (formula(was.outputs[x]) == formula(now.outputs[x]) for x in study.needs(name))
            if not may_differ or (same_chunks and all(same)):
                reused.add(name)
        return reused

    def counted(self) -> dict[str, int]:
        """For each reused flag, the number of flagged points that no chunk counts."""
        old, counts = self.earlier.study, {}
        for flag in (flag for flag in self.reused if isinstance(flag, Flag)):
            stated = self.earlier.manifest["flags"][flag.name]
            others = [axis for axis in old.axes if axis not in stated["axes"]]
            before, after = (math.prod(x.axes[a].size for a in others) for x in (old, self.study))
            counts[flag.name] = stated["points"] // before * after
        return counts


class ExtendedPoints(Points):
    """Reads a result where it is stored, and computes it elsewhere."""

    def __init__(
        self, extension: Extension, planned: Plan, indices: Mapping[str, Array], can_read: bool
    ) -> None:
        super().__init__(extension.study, planned, indices)
        self._extension, self._can_read = extension, can_read
        self._old = {axis: extension.indices[axis][along] for axis, along in indices.items()}
        self._box, self._read = cache(self._points), cache(self._earlier)

    def _points(self, old: tuple[str, ...], new: str = "") -> Points:
        """The points with stored values along the axes ``old``, and new values along ``new``."""
        chosen = self._chosen(old, new)
        return Points(self.study, self.planned, {a: x[chosen[a]] for a, x in self.indices.items()})

    def _chosen(self, old: Sequence[str], new: str) -> dict[str, Array]:
        return {
            axis: np.flatnonzero(i >= 0 if axis in old else (i < 0) | (axis != new))
            for axis, i in self._old.items()
        }

    def _boxes(self, axes: Sequence[str]) -> Iterator[tuple[tuple[str, ...], str]]:
        """Splits the points into boxes, as arguments of ``_points``. The last may be all old."""
        old: tuple[str, ...] = ()
        for axis in (axis for axis in axes if (self._old[axis] < 0).any()):
            yield old, axis
            if (self._old[axis] < 0).all():
                return
            old += (axis,)
        yield old, ""

    def _earlier(self, name: str, axes: tuple[str, ...]) -> Array:
        """The stored values at the old points of ``axes``. They do not vary along other axes."""
        if not self._can_read:
            # They are then computed again, like damaged ones.
            raise self._extension.earlier.damaged({name: "is out of this worker's reach"})
        indices = {a: i[i >= 0] if a in axes else np.zeros(1, int) for a, i in self._old.items()}
        earlier = self._extension.earlier
        try:
            return earlier.pick_aligned(name, indices)
        except earlier.folder.file_errors as error:
            # A worker that may not read the earlier results computes those points again.
            raise earlier.damaged({name: f"cannot be read: {error.strerror}"}) from None

    def _joined(
        self,
        axes: list[str],
        compute: Callable[[Points], Array],
        read: Callable[[tuple[str, ...]], Array],
    ) -> Array:
        kept, pieces = list(self.study.kept), []
        for old, new in self._boxes(axes):
            try:
                values = compute(self._box(old, new)) if new else read(tuple(axes))
            except Damaged:
                values = compute(self._box(old, new))
            chosen = self._chosen(old, new)
            pieces.append((np.ix_(*(chosen[a] if a in axes else [0] for a in kept)), values))
        shape = [self.indices[axis].size if axis in axes else 1 for axis in kept]
        shape += pieces[0][1].shape[len(kept) :]
        joined = np.empty(shape, np.result_type(*(values for _, values in pieces)))
        for where, values in pieces:
            joined[where] = values
        return joined

    def _output_axes(self, name: str) -> list[str]:
        return [axis for axis in self.study.axes_of(name, self.planned) if axis in self.indices]

    def part(self, name: str) -> Part | None:
        known = all((self._old[axis] >= 0).all() for axis in self._output_axes(name))
        try:
            if known and name in self._extension.reused:
                self._read(name, tuple(self._output_axes(name)))
                return None
        except Damaged:
            pass
        return super().part(name)

    def stored(self, name: str) -> Array:
        if name not in self._extension.reused:
            return super().stored(name)
        axes = self._output_axes(name)
        return self._joined(axes, lambda box: box.stored(name), lambda old: self._read(name, old))

    def _axes(self, flag: Flag) -> list[str]:
        spanned = self.study.spanned(self.planned.flags[flag].inputs)
        return [axis for axis in spanned if axis not in self.study.over]

    def raised(self, flag: Flag) -> Array:
        if flag not in self._extension.reused:
            return super().raised(flag)

        def read(axes: tuple[str, ...]) -> Array:
            if not self._extension.earlier.manifest["flags"][flag.name]["points"]:
                return np.array(False)
            return np.asarray(self._read("flags", axes) & np.uint64(flag.mask) != 0)

        return self._joined(self._axes(flag), lambda box: box.raised(flag), read)

    def count(self, flag: Flag) -> int:
        if flag not in self._extension.reused:
            return super().count(flag)
        return sum(self._box(*box).count(flag) for box in self._boxes(self._axes(flag)) if box[1])


def changed(old: Stored, new: Stored) -> list[str]:
    """The outputs in which two runs of one study differ by more than rounding."""
    names = set()
    for region in old.regions():
        try:
            before = old.region(region)
        except Damaged:
            continue
        for name in old.study.stored:
            after = new.pick_aligned(name, indices_in(region))
            if after.dtype.kind == "f":
                same = np.allclose(before[name], after, rtol=1e-10, atol=0, equal_nan=True)
            else:
                same = bool((before[name] == after).all())
            if not same:
                names.add(name)
    return sorted(names)
