"""A set of inputs with the places where they were written, and the checks on it as a whole."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from studwise.engine.overrides import Overrides
from studwise.engine.planner import check, plan
from studwise.engine.steps import Plan, Values
from studwise.engine.table import Table
from studwise.engine.values import shown
from studwise.errors import InputError, Place, Problems
from studwise.inputs.files.document import Node
from studwise.notation import Mark

# A larger part of a grid is not searched for a possible point; the run flags its points anyway.
_MOST_SEARCHED = 10**7


@dataclass
class Given:
    table: Table
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Place | None] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)

    @property
    def has_unreadable_name(self) -> bool:
        """Nothing can be planned then, because a name decides which rules apply."""
        return any(self.table[name].spelling for name in self.unreadable)

    def read(self, name: str, node: Node, mark: Mark, problems: Problems) -> None:
        self.places[name] = node.place
        with problems.at(name, node.place):
            self.values[name] = node.read(self.table[name], mark)
        if name not in self.values:
            self.unreadable.add(name)

    def check_conflicts(self, problems: Problems) -> None:
        for name, place in self.places.items():
            for other in set(self.table[name].excludes) & self.places.keys():
                where = f" (at {self.places[other]})" if self.places[other] else ""
                cause = f"fixes the same quantity as `{other}`{where}"
                problems.add(cause, f"keep either `{name}` or `{other}`", name, place)
        for flag in self.table.flags:
            if flag.together and all(
                name in self.values and not np.ndim(self.values[name]) for name in flag.on
            ):
                pair = {name: self.values[name] for name in flag.on}
                if Values(pair)[check(self.table, flag, pair)]:
                    problems.add(flag.meaning, flag.together, flag.on[0], self.places[flag.on[0]])

    def over(self, base: "Given") -> "Given":
        """These inputs, and those of ``base`` that they do not override."""
        displaced = self.table.displaced_by(self.places)
        kept = [name for name in base.places if name not in displaced]
        return Given(
            self.table,
            {name: base.values[name] for name in kept if name in base.values} | self.values,
            {name: base.places[name] for name in kept} | self.places,
            base.unreadable.intersection(kept) | self.unreadable,
        )

    def without(self, *names: str) -> "Given":
        values = {key: value for key, value in self.values.items() if key not in names}
        places = {key: place for key, place in self.places.items() if key not in names}
        return Given(self.table, values, places, self.unreadable.difference(names))

    def plan(
        self,
        outputs: dict[str, Place | None],
        problems: Problems,
        optional: Iterable[str] = (),
    ) -> Plan:
        """Plan ``outputs``. If that cannot be done, raises all ``problems`` with the reason."""
        if self.has_unreadable_name:
            problems.raise_any()
        values = self.values | dict.fromkeys(self.unreadable, math.nan)
        try:
            planned = plan(self.table, outputs, values, optional)
        except InputError as error:
            problems.found += (replace(p, place=outputs.get(p.key or "")) for p in error.problems)
            raise InputError(*problems.found) from None
        self._check_possible(planned, values, problems)
        return planned

    def _check_possible(self, planned: Plan, values: dict[str, Any], problems: Problems) -> None:
        """What is impossible at some points is flagged there; at every point, it is an error."""
        shapes = {name: x.shape for name, x in values.items() if getattr(x, "ndim", 0)}
        shared = None if shapes else Values(values)
        for flag, step in ((flag, step) for flag, step in planned.flags.items() if flag.fix):
            own = [shape for name, shape in shapes.items() if name in step.inputs]
            size = math.prod(np.broadcast_shapes(*own)) if own else 1
            if 0 < size <= _MOST_SEARCHED and (shared or Values(values))[step].all():
                names = [name for name in values if name in step.inputs]
                overriding = [n for n in names if isinstance(self.table[n].spelling, Overrides)]
                blamed = (n for n in (*overriding, *flag.on, *flag.blames) if n in values)
                key = [*blamed, *names[::-1], flag.on[0]][0]
                single = [name for name in names if np.ndim(values[name]) == 0]
                facts = ", ".join(f"{n} = {shown(self.table[n], values[n])}" for n in single)
                cause = f"{flag.meaning} ({facts})" if facts else flag.meaning
                problems.add(cause, flag.fix, key, self.places.get(key))
