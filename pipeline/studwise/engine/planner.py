"""Works out which functions give the wanted outputs from the given inputs."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache, partial, reduce
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from studwise.engine.overrides import Overrides
from studwise.engine.rules import (
    Apply,
    Either,
    Flagged,
    IfGiven,
    Overridden,
    Rule,
    Switch,
    Whole,
    With,
    Word,
    mentioned,
)
from studwise.engine.steps import Inputs, Plan, Step, Values
from studwise.engine.table import Flag, Table
from studwise.errors import InputError, Problem, refuse

_MOST_VARIANTS = 32
_STEPS: WeakValueDictionary[Hashable, Step] = WeakValueDictionary()
Scope = frozenset[tuple[str, Step]]
"""The replacements that are in force inside a ``With``."""


def plan(table: Table, outputs: Iterable[str], given: Inputs, optional: Iterable[str] = ()) -> Plan:
    """Plan ``outputs``, and those of ``optional`` whose inputs are there.

    Raises an ``InputError`` that names every missing input.
    """
    outputs, optional, values = tuple(outputs), tuple(optional), Values(given)
    known = _plans(table, outputs, optional, frozenset(given))
    for words, found in known:
        if all(_words(values[key]) == listed for key, listed in words.items()):
            return found
    planner = _Planner(table, given)
    found = _plan(planner, outputs, optional)
    known[:] = [(planner.words, found), *known[:_MOST_VARIANTS]]
    return found


@lru_cache(maxsize=1024)
def _plans(*question: Hashable) -> list[tuple[dict[Step, list[str]], Plan]]:
    """A plan holds for any values of the same inputs that turn its switches the same way."""
    return []


def _words(names: Any) -> list[str]:
    return [names.item()] if names.size == 1 else list(np.unique(names).tolist())


def _plan(planner: "_Planner", outputs: Iterable[str], optional: Iterable[str]) -> Plan:
    table = planner.table
    steps = {name: planner.quantity(name, frozenset()) for name in outputs}
    if missing := {
        route[-1]: _ask_for(table, route)
        for name, step in reversed(steps.items())
        for route in planner.routes_to_missing(step, (name,), set())
    }:
        raise InputError(*missing.values())
    for name in optional:
        if planner.can_run(step := planner.quantity(name, frozenset())):
            steps[name] = step
    flags = planner.flags(steps.values())
    used = _reachable([*steps.values(), *flags.values()])
    return Plan(steps, flags, {name: s for name, s in planner.defaults if s in used})


def basis(table: Table, outputs: Iterable[str], given: Inputs) -> tuple[set[Step], dict[str, Step]]:
    """The steps that decide ``outputs``, with those that choose a rule, and their defaults."""
    planner, used = _Planner(table, given), set[Step]()
    todo = [planner.quantity(name, frozenset()) for name in outputs]
    while todo:
        for step in todo.pop().walk(used):
            todo += planner.chosen_by.get(step, ())
    return used, {name: step for name, step in planner.defaults if step in used}


def check(table: Table, flag: Flag, given: Inputs) -> Step:
    """The step that is true where ``flag`` is raised."""
    return _Planner(table, given).rule(flag.rule, flag.name, frozenset())


class _Planner:
    def __init__(self, table: Table, given: Inputs, root: "_Planner | None" = None) -> None:
        self.table, self.given, self._root = table, given, root or self
        self._stated = given.keys() | table.defined.keys()
        self._route: list[str] = []
        """Of the root: the quantities whose rules are being planned, the outermost first."""
        self._definitions: dict[Step, str] = {}
        """Of the root: the steps of the user's rules."""
        self.defaults: list[tuple[str, Step]] = []
        self.words: dict[Step, list[str]] = {}
        """The values that the key of each switch takes."""
        self.chosen_by: dict[Step, list[Step]] = {}
        """For the one case that a switch takes: its key, which is not among the case's needs."""
        self._values = Values(given)
        self._planned: dict[tuple[str, Scope], Step] = {}
        self._replaced: dict[str, Step] = {}
        """Inside an ``Overridden``: the steps that read the replacing inputs."""
        self._inner: dict[tuple[Step, str], _Planner] = {}

    def quantity(self, name: str, scope: Scope) -> Step:
        if scope and (replacement := dict(scope).get(name)):
            return replacement
        is_input = self.table.defined.get(name) == "input" and name not in self.given
        if is_input and (scope or self._root is not self):
            return self._root.quantity(name, frozenset())
        if (name, scope) not in self._planned:
            # Entered twice: a flag on this quantity may read the value that it then blanks.
            step = self._planned[name, scope] = self._value_of(name, scope)
            # For the same reason, a route through a flag is no circle.
            route, self._root._route = self._root._route, []
            for _, raised in self._raised(name, scope, impossible=True):
                step = self._step(name, blank, step, raised)
            self._planned[name, scope], self._root._route = step, route
        return self._planned[name, scope]

    def _value_of(self, name: str, scope: Scope) -> Step:
        quantity, route = self.table[name], self._root._route
        is_defined = name in self.table.defined and name not in self.given
        if is_defined and name in route:
            circle = " → ".join([*route[route.index(name) :], name])
            fix = "a formula cannot use its own result; use a new name for it"
            raise refuse(f"the definitions form a circle: {circle}", fix, name)
        route.append(name)
        step = self.rule(None if name in self.given else quantity.rule, name, scope)
        if quantity.default is not None and not self.can_run(step):
            step = self.rule(quantity.default, name, scope)
            self.defaults.append((name, step))
        route.pop()
        if is_defined:
            self._root._definitions[step] = name
        return step

    def rule(self, rule: "Rule | None", name: str, scope: Scope) -> Step:
        """The step for ``rule``, which belongs to the quantity or flag ``name``."""
        follow = partial(self.rule, name=name, scope=scope)
        match rule:
            case None:
                return self._replaced.get(name) or self._step(name, None)
            case str():
                return self._step(name, same, self.quantity(rule, scope))
            case Word(value) | (float() | int() as value):
                return self._step(name, lambda: value, key=repr(value))
            case IfGiven():
                given = self._stated.intersection(rule.names.split())
                return follow(rule.then if given else rule.otherwise)
            case Apply():
                return self._step(name, rule.function, *map(follow, rule.rules))
            case Either():
                preferred = follow(rule.preferred)
                return preferred if self.can_run(preferred) else follow(rule.fallback)
            case With():
                replaced = {key: self.rule(new, key, scope) for key, new in rule.replaced.items()}
                return self.rule(rule.rule, name, frozenset((dict(scope) | replaced).items()))
            case Flagged():
                if not self.can_run(step := self.quantity(rule.name, scope)):
                    return step
                return self._step(name, _any, *self.flags([step]).values())
            case Whole():
                return self._whole(rule, name, scope)
            case Switch():
                is_name = isinstance(rule.key, str)
                key = self.quantity(str(rule.key), scope) if is_name else follow(rule.key)
                if not self.can_run(key):
                    return self._step(name, same, key)
                return self._switch(
                    name, key, lambda word: follow(rule.cases.get(word, rule.otherwise))
                )
            case Overridden():
                text, overrides = self.quantity(rule.by, scope), self.table[rule.by].spelling
                assert isinstance(overrides, Overrides)
                # A plan depends on which inputs are replaced, and not on their values.
                key = self._step(
                    f"keys of {rule.by}", partial(_keys, overrides), text, key=overrides
                )
                return self._switch(
                    name,
                    key,
                    lambda keys: self._overridden(overrides, text, keys).rule(
                        rule.rule, name, scope
                    ),
                )
            case _:
                needs = [self.quantity(need, scope) for need in mentioned(rule)]
                return self._step(name, rule, *needs)

    def _whole(self, rule: Whole, name: str, scope: Scope) -> Step:
        """The function knows no rule of a user. It gets the values of those rules as inputs."""
        needs = [self.quantity(need, scope) for need in rule.needs]
        more = (self.quantity(each, scope) for each in rule.optional)
        used = [*needs, *filter(self.can_run, more)]
        inputs = {each: self._step(each, None) for step in used for each in step.inputs}
        definitions = self._root._definitions
        for step in _reachable(used) & definitions.keys():
            if self.table.defined[defined := definitions[step]] == "new":
                continue
            changes = any(need.name in rule.varies for need in step.walk(set()))
            is_constant = self.table.defined[defined] == "input" or not changes
            if inputs.setdefault(defined, step) is not step or not is_constant:
                cause = f"`{name}` takes one value of it, but its formula gives several"
                fix = (
                    f"let it depend on neither the term, the storey nor the studs; or drop `{name}`"
                )
                raise refuse(cause, fix, defined)
        names = tuple(sorted(each for each in inputs if self.table.defined.get(each) != "new"))
        call = partial(_by_name, rule.function, names)
        return self._step("all inputs", call, *map(inputs.__getitem__, names), *used, key=rule)

    def _switch(self, name: str, key: Step, case: Callable[[str], Step]) -> Step:
        words = self.words[key] = _words(self._values[key])
        cases = list(map(case, words))
        if len(set(cases)) == 1:
            self.chosen_by.setdefault(cases[0], []).append(key)
            return cases[0]
        return self._step(name, partial(_select, words), key, *cases, key=tuple(words))

    def _overridden(self, overrides: Overrides, text: Step, keys: str) -> "_Planner":
        """The planner for those values of ``text`` that replace the inputs ``keys``."""
        if (text, keys) in self._inner:
            return self._inner[text, keys]
        texts = self._values[text]
        sample = str(texts[_keys(overrides, texts) == keys].flat[0])
        listed = overrides.read(sample)
        replaced = {
            name: self._step(
                name, partial(_replacing, overrides, sample, name), text, key=(overrides, keys)
            )
            for name, value in listed.items()
            if value is not None
        }

        def planner(names: set[str]) -> _Planner:
            inner = _Planner(self.table, dict.fromkeys([*names, *replaced], 0.0), self._root)
            inner._values, inner.words, inner._replaced = self._values, self.words, replaced
            inner.chosen_by = self.chosen_by
            return inner

        kept = self.given.keys() - listed.keys() - self.table.displaced_by(replaced)
        # A given value, such as Aa, is computed again if it follows from what is replaced.
        for name in (name for name in overrides.quantities if name in kept):
            if self.table[name].rule is not None:
                trial = planner(kept - {name})
                step = trial.quantity(name, frozenset())
                if trial.can_run(step) and text.inputs <= step.inputs:
                    kept.remove(name)
        return self._inner.setdefault((text, keys), planner(kept))

    def _step(
        self, name: str, function: Callable[..., Any] | None, *needs: Step, key: Hashable = None
    ) -> Step:
        """Equal steps are one object, so what a ``With`` does not change is computed once."""
        identity = (name, function if key is None else key, needs)
        return _STEPS.get(identity) or _STEPS.setdefault(identity, Step(name, function, needs))

    def can_run(self, step: Step) -> bool:
        return step.inputs <= self.given.keys()

    def _raised(self, name: str, scope: Scope, impossible: bool) -> Iterator[tuple[Flag, Step]]:
        """The flags on a quantity that can be checked, each with the step that checks it."""
        origin = "given" if name in self._stated else "computed"
        for flag in self.table.flags_on.get(name, ()):
            if flag.when in ("used", origin) and bool(flag.fix) == impossible:
                step = self.rule(flag.rule_for(name), flag.name, scope)
                if self.can_run(step) and step is not self.rule(False, flag.name, scope):
                    yield flag, step

    def flags(self, outputs: Iterable[Step]) -> dict[Flag, Step]:
        """The flags on everything that ``outputs`` use."""
        # What `flagged(x)` reads to check the flags of x brings no further flags.
        outputs = list(outputs)
        checks = {step for step in _reachable(outputs) if step.function is _any}
        used = {need for step in outputs for need in step.walk(checks)}
        found: dict[Flag, dict[Step, None]] = {flag: {} for flag in self.table.flags}
        for (name, scope), step in list(self._planned.items()):
            if step in used:
                for flag, raised in self._raised(name, scope, impossible=False):
                    found[flag][raised] = None
        blanking = {step.needs[1] for step in used if step.function is blank}
        for flag in self.table.flags:
            found[flag].update((step, None) for step in blanking if step.name == flag.name)
        return {flag: self._step(flag.name, _any, *steps) for flag, steps in found.items() if steps}

    def routes_to_missing(
        self, step: Step, route: tuple[str, ...], seen: set[Step]
    ) -> Iterator[tuple[str, ...]]:
        """For each missing input, the quantities that lead to it from an output."""
        if step not in seen and not self.can_run(step):
            seen.add(step)
            route = tuple(dict.fromkeys([*route, step.name]))
            if step.function is None:
                yield route
            for need in step.needs:
                yield from self.routes_to_missing(need, route, seen)


def _ask_for(table: Table, route: tuple[str, ...]) -> Problem:
    output, *between, missing = route if len(route) > 1 else route * 2
    others = [q.name for q in table.quantities.values() if set(q.excludes) & set(between)]
    unit = f", in {table[missing].kind.si}" if table[missing].kind.si else ""
    fix = f"add `{missing}` ({table[missing].meaning}{unit})"
    if instead := [*others, *reversed(between)][:4]:
        fix += f", or give what follows from it: {', '.join(instead)}"
    return Problem(f"needs the input `{missing}`, which is missing", fix, key=output, missing=True)


def _reachable(steps: Iterable[Step]) -> set[Step]:
    seen: set[Step] = set()
    return {need for step in steps for need in step.walk(seen)}


def same(value: Any) -> Any:
    return value


def blank(value: Any, impossible: Any) -> Any:
    return np.where(impossible, np.nan, value)


def _select(words: list[str], key: Any, *cases: Any) -> Any:
    return np.select([key == word for word in words[1:]], cases[1:], cases[0])


def _for_each_text(function: Callable[[str], Any], texts: Any) -> Any:
    distinct, places = np.unique(texts, return_inverse=True)
    return np.array([function(text) for text in distinct.tolist()])[places].reshape(np.shape(texts))


def _keys(overrides: Overrides, texts: Any) -> Any:
    def keys(text: str) -> str:
        return repr([(name, value is None) for name, value in overrides.read(text).items()])

    return _for_each_text(keys, texts)


def _replacing(overrides: Overrides, sample: str, name: str, texts: Any) -> Any:
    """A text with other keys belongs to another case of the switch. ``sample`` stands in for it."""
    texts = np.where(_keys(overrides, texts) == _keys(overrides, sample), texts, sample)
    return _for_each_text(lambda text: overrides.read(text)[name], texts)


def _by_name(function: Callable[[Inputs], Any], names: tuple[str, ...], *values: Any) -> Any:
    return function(dict(zip(names, values, strict=False)))


def _any(*conditions: Any) -> Any:
    return reduce(np.logical_or, conditions) if conditions else False
