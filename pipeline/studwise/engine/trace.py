"""A number that remembers how it was computed.

Passed to a formula in place of an array, it records that formula's own arithmetic, so a calculation
sheet cannot drift from the code.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partialmethod
from typing import Any

import numpy as np

from studwise.engine.planner import blank, same
from studwise.engine.rules import mentioned
from studwise.engine.steps import Inputs, Plan, Step, Values

FUNCTIONS = {"cosh", "sinh", "tanh", "cos", "sin"}
_OPERATIONS = {
    "add", "subtract", "multiply", "divide", "power", "sqrt", "cbrt", "absolute", "ceil", "floor",
    "minimum", "maximum", *FUNCTIONS,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Term:
    """A constant, the quantity ``name``, or NumPy's ``operation`` on other terms."""

    value: float
    name: str = ""
    operation: str = ""
    operands: tuple["Term", ...] = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        terms = tuple(each if isinstance(each, Term) else Term(float(each)) for each in inputs)
        value = ufunc(*(term.value for term in terms))
        if isinstance(value, np.bool_):
            return value
        if ufunc.__name__ not in _OPERATIONS:
            raise TypeError(f"{ufunc.__name__} has no written form")
        return Term(float(value), operation=ufunc.__name__, operands=terms)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        """A choice shows the branch that was taken."""
        if function is np.where:
            return args[1] if args[0] else args[2]
        if function is np.clip:
            return np.minimum(np.maximum(args[0], args[1]), args[2])
        return NotImplemented

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise TypeError("this formula is not closed")

    def _operate(self, ufunc: Callable[..., Any], swapped: bool, other: Any) -> Any:
        return ufunc(other, self) if swapped else ufunc(self, other)

    def __neg__(self) -> Any:
        return np.multiply(-1, self)


for _name, _ufunc in {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "truediv": np.divide, "pow": np.power,
    "lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal, "eq": np.equal,
}.items():  # fmt: skip
    setattr(Term, f"__{_name}__", partialmethod(Term._operate, _ufunc, False))
    setattr(Term, f"__r{_name}__", partialmethod(Term._operate, _ufunc, True))


class Trace:
    """The outputs of a plan at one point, each with its formula in terms of the others."""

    def __init__(self, planned: Plan, given: Inputs) -> None:
        self._values, self._steps, self._assumed = Values(given), planned.outputs, planned.defaults
        self._names = {step: name for name, step in planned.outputs.items()}
        self._scalars: dict[str, Any] = {}

    def used(self, results: Iterable[str]) -> list[str]:
        """All that ``results`` need, each after its own needs."""
        seen: set[Step] = set()
        steps = (s for name in results if name in self._steps for s in self._steps[name].walk(seen))
        return [self._names[step] for step in steps if step in self._names]

    def is_default(self, name: str) -> bool:
        """Whether it is an assumed number or name, and not a formula."""
        is_name = isinstance(self.value(name), str)
        return name in self._assumed and (is_name or not self._steps[name].needs)

    def value(self, name: str) -> Any:
        if name not in self._scalars:
            self._scalars[name] = self._values[self._steps[name]].item()
        return self._scalars[name]

    def formula(self, name: str, readable: Mapping[str, Callable[..., Any]]) -> Term | None:
        """None if it is not closed. A ``readable`` form counts only if it gives the same number."""
        try:
            with np.errstate(all="ignore"):
                if name in readable:
                    term = readable[name](*map(self._named, mentioned(readable[name])))
                else:
                    term = self._follow(self._steps[name], name)
        except (TypeError, AttributeError, ValueError, KeyError):
            return None
        agrees = isinstance(term, Term) and math.isclose(term.value, self.value(name), rel_tol=1e-9)
        return term if agrees else None

    def _named(self, name: str) -> Any:
        value = self.value(name)
        return np.asarray(value) if isinstance(value, str) else Term(value, name)

    def _follow(self, step: Step, own: str) -> Any:
        if self._names.get(step, own) != own:
            return self._named(self._names[step])
        if step.function is None or not step.needs:
            return Term(float(self._values[step]))
        if step.function in (same, blank):
            return self._follow(step.needs[0], own)
        if step.name != own:
            # A quantity in an altered state, such as at the least load, stands as its symbol.
            if self.value(step.name) != self._values[step]:
                raise ValueError("it has no line of its own")
            return self._named(step.name)
        return step.function(*(self._follow(need, own) for need in step.needs))
