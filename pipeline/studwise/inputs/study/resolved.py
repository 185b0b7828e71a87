"""A study with its values read and checked, and its form in a manifest."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.engine.planner import plan
from studwise.engine.steps import Plan, Step
from studwise.engine.table import Flag, Quantity, Table
from studwise.inputs.study.charts import Chart
from studwise.inputs.study.definitions import WHERE, Definition, table_with
from studwise.inputs.study.reductions import dimension_of
from studwise.inputs.study.tables import TwoWayTable
from studwise.reductions.method import Dimension, Reduction
from studwise.reductions.methods import METHODS
from studwise.units import COUNT, NAME, System
from studwise.workers.choice import Cluster

FORMATS = ("zarr", "parquet", "netcdf", "csv", "xlsx")
Region = Mapping[str, slice]


@dataclass(frozen=True)
class Study:
    title: str
    model: str
    fixed: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, Array] = field(default_factory=dict)
    linked: dict[str, dict[str, Array]] = field(default_factory=dict)
    """For each axis of cases or samples: the inputs that change along it."""
    outputs: list[str] = field(default_factory=list)
    over: list[str] = field(default_factory=list)
    """The axes over which ``reductions`` are taken. They are not stored."""
    reductions: dict[str, Reduction] = field(default_factory=dict)
    formats: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[TwoWayTable] = field(default_factory=list)
    units: System = "si"
    """For charts and the tables that people read."""
    cluster: Cluster | None = None
    warnings: list[str] = field(default_factory=list)
    define: dict[str, Definition] = field(default_factory=dict)
    where: str = ""
    """The condition on the points that ``reductions`` take."""
    pairs: dict[str, dict[str, Array]] = field(default_factory=dict)
    """For a sampled axis with sensitivity indices: two more samples of each input, as two rows."""

    @property
    def rules(self) -> Table:
        """The model's table, with this study's definitions and its condition."""
        return table_with(self.model, tuple(self.define.items()), self.where)

    @property
    def lacks_functions(self) -> list[str]:
        """The definitions that are Python functions, in a study that was read from a manifest."""
        return [name for name, x in self.define.items() if x.is_function and not x.function]

    @property
    def table(self) -> Table:
        """The ``rules``, with added rows for this study's reductions and linked axes."""
        table = self.rules
        added = {
            name: METHODS[reduction.how].describe(name, reduction, table[reduction.of])
            for name, reduction in self.reductions.items()
        }
        added |= {row.name: row for x in self.dimensions.values() for row in x.quantities}
        for name in self.linked:
            named = self.axes[name].dtype.kind == "U"
            kind, spelling = (NAME, str) if named else (COUNT, None)
            added[name] = Quantity(name, "i", kind, name, valid="[0, inf)", spelling=spelling)
        return replace(table, quantities=table.quantities | added)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(values) for values in self.axes.values())

    @property
    def kept(self) -> dict[str, Array]:
        return {name: values for name, values in self.axes.items() if name not in self.over}

    @property
    def dimensions(self) -> dict[str, Dimension]:
        """For each reduced output that has a dimension of its own, that dimension."""
        table = self.rules
        return {
            name: dimension
            for name, reduction in self.reductions.items()
            if (dimension := dimension_of(name, reduction, table))
        }

    @property
    def stored_axes(self) -> dict[str, Array]:
        """The axes that are kept, and then the outputs' own dimensions."""
        return self.kept | {x.name: x.values for x in self.dimensions.values()}

    @property
    def stored(self) -> list[str]:
        return [*self.outputs, *self.reductions]

    @property
    def estimated(self) -> list[str]:
        """The reductions that are computed from the ``pairs``."""
        return [name for name, reduction in self.reductions.items() if reduction.estimate]

    def needs(self, name: str) -> list[str]:
        if name not in self.reductions:
            return [name]
        return [*self.reductions[name].needs, *([WHERE] if self.where else [])]

    def along(self, axis: str) -> dict[str, Array]:
        """The coordinates of an axis: its own values, and those of its linked inputs."""
        if axis not in self.axes:
            return {x.name: x.coordinates for x in self.dimensions.values()}[axis]
        return {axis: self.axes[axis], **self.linked.get(axis, {})}

    def coordinates(self, region: Mapping[str, slice | Array]) -> dict[str, Array]:
        """The coordinates, each along the dimension of its axis, so that they broadcast."""
        return {
            name: values[part].reshape([-1 if other == axis else 1 for other in region])
            for axis, part in region.items()
            for name, values in self.along(axis).items()
        }

    def inputs(self, region: Mapping[str, slice | Array] | None = None) -> dict[str, Any]:
        varied = self.coordinates(region or dict.fromkeys(self.axes, slice(None)))
        return self.fixed | {name: v for name, v in varied.items() if name not in self.linked}

    def paired_inputs(self, region: Mapping[str, slice | Array] | None = None) -> dict[str, Array]:
        """The ``pairs``, with each of the two rows shaped like the ``coordinates``."""
        region = region or dict.fromkeys(self.axes, slice(None))
        return {
            name: pair[:, region[axis]].reshape(2, *(-1 if x == axis else 1 for x in region))
            for axis, pairs in self.pairs.items()
            for name, pair in pairs.items()
        }

    def within(self, parts: Mapping[str, slice | Array]) -> "Study":
        """The study on a part of each axis."""
        return replace(
            self,
            axes={name: values[parts[name]] for name, values in self.axes.items()},
            linked={
                axis: {name: values[parts[axis]] for name, values in inputs.items()}
                for axis, inputs in self.linked.items()
            },
            pairs={
                axis: {name: pair[:, parts[axis]] for name, pair in pairs.items()}
                for axis, pairs in self.pairs.items()
            },
        )

    def plan(self, stored: list[str] | None = None) -> Plan:
        needed = [need for name in stored or self.stored for need in self.needs(name)]
        planned = plan(self.rules, needed, self.inputs())
        if WHERE not in planned.outputs:
            return planned
        # A point that `where` leaves out raises a flag only for an output that is not reduced.
        ordinary = [name for name in stored or self.stored if name not in self.reductions]
        always = plan(self.rules, ordinary, self.inputs()).flags
        flags = {}
        for flag, step in planned.flags.items():
            flags[flag] = Step(flag.name, _raised_where, (step, planned.outputs[WHERE]))
            if flag in always:
                flags[flag] = Step(flag.name, np.logical_or, (flags[flag], always[flag]))
        return replace(planned, flags=flags)

    def flags_on(self, name: str) -> list[Flag]:
        """The flags that bear on a stored output."""
        return list(self.plan([name]).flags)

    @cached_property
    def flag_masks(self) -> dict[str, int]:
        """The sum of the masks of each output's flags. Each part of the Parquet table states it."""
        return {name: sum(flag.mask for flag in self.flags_on(name)) for name in self.stored}

    def spanned(self, inputs: Collection[str]) -> list[str]:
        """The axes along which any of ``inputs`` varies."""
        return [axis for axis in self.axes if not self.along(axis).keys().isdisjoint(inputs)]

    def axes_of(self, name: str, planned: Plan) -> list[str]:
        """The axes over which an output is stored. A dimension of its own comes last."""
        inputs = {key for need in self.needs(name) for key in planned.outputs[need].inputs}
        axes = [axis for axis in self.spanned(inputs) if axis not in self.over]
        return [*axes, dimension.name] if (dimension := self.dimensions.get(name)) else axes

    def as_json(self) -> dict[str, Any]:
        define = {name: definition.as_json() for name, definition in self.define.items()}
        # Left out when empty, so that a study without them has the same hash in each release.
        pairs = {axis: _lists(inputs) for axis, inputs in self.pairs.items()}
        newer = {"define": define, "where": self.where, "pairs": pairs}
        optional = {key: x for key, x in newer.items() if x}
        return optional | {
            "title": self.title,
            "model": self.model,
            "fixed": self.fixed,
            "axes": _lists(self.axes),
            "linked": {name: _lists(inputs) for name, inputs in self.linked.items()},
            "outputs": self.outputs,
            "over": self.over,
            "reductions": {name: x.as_json() for name, x in self.reductions.items()},
            "formats": self.formats,
            **({"tables": list(map(asdict, self.tables))} if self.tables else {}),
            "units": self.units,
            "charts": [chart.as_json() for chart in self.charts],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Study":
        converted = {
            "axes": _arrays(stored["axes"]),
            "linked": {name: _arrays(inputs) for name, inputs in stored["linked"].items()},
            "reductions": {
                name: Reduction(**fields) for name, fields in stored["reductions"].items()
            },
            "pairs": {axis: _arrays(inputs) for axis, inputs in stored.get("pairs", {}).items()},
            "define": {n: Definition.from_json(x) for n, x in stored.get("define", {}).items()},
            "charts": [Chart(**chart) for chart in stored["charts"]],
            "tables": [TwoWayTable(**table) for table in stored.get("tables", [])],
        }
        return cls(**{**stored, **converted})


def _raised_where(raised: Array, selected: Array) -> Array:
    """A flag that is not raised keeps its small shape."""
    return raised & selected if raised.any() else raised


def _lists(arrays: Mapping[str, Array]) -> dict[str, list[Any]]:
    return {name: values.tolist() for name, values in arrays.items()}


def _arrays(lists: Mapping[str, list[Any]]) -> dict[str, Array]:
    return {name: np.array(values) for name, values in lists.items()}
