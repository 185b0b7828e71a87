"""Rules: how to get a value.

A rule is one of:

- a function, whose parameters name the quantities that it needs;
- the name of another quantity;
- a number, or one of the small classes below, which choose between rules.
"""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

Rule: TypeAlias = (
    "Callable[..., Any] | str | float | Word | Switch | IfGiven | Either | With | Overridden"
    " | Apply | Whole | Flagged"
)


@dataclass(frozen=True)
class Word:
    """A name as a constant; a bare string would refer to a quantity."""

    value: str


@dataclass(frozen=True, eq=False)
class Switch:
    """The rule listed for the value of ``key``. Cases that do not occur need no inputs."""

    key: Rule
    cases: Mapping[str, "Rule | None"]
    otherwise: "Rule | None" = math.nan


@dataclass(frozen=True)
class IfGiven:
    """``then`` if the user gave one of ``names``, else ``otherwise``; None asks for the input."""

    names: str
    then: "Rule | None"
    otherwise: "Rule | None"


@dataclass(frozen=True)
class Either:
    """``preferred`` if its inputs are there, else ``fallback``."""

    preferred: Rule
    fallback: Rule


class With:
    """``rule`` as it comes out when other quantities are replaced: ``With("kappa", studs=40)``."""

    def __init__(self, rule: Rule, **replaced: Rule) -> None:
        self.rule, self.replaced = rule, replaced


@dataclass(frozen=True)
class Overridden:
    """``rule`` with the inputs that the quantity ``by`` replaces; see ``overrides``."""

    rule: Rule
    by: str


class Apply:
    """``function`` of the values of other rules."""

    def __init__(self, function: Callable[..., Any], *rules: Rule) -> None:
        self.function, self.rules = function, rules


@dataclass(frozen=True)
class Flagged:
    """True where a flag that bears on the quantity ``name`` is raised."""

    name: str


class Whole:
    """``function`` of a mapping: the inputs on which ``needs``, and the ``optional``, depend.

    The function tries its own values of the quantities that it ``varies``.
    """

    def __init__(
        self,
        function: Callable[[Mapping[str, Any]], Any],
        needs: Sequence[str],
        optional: Sequence[str],
        varies: Sequence[str],
    ) -> None:
        self.function, self.needs, self.optional, self.varies = function, needs, optional, varies


@cache
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def mentioned(*rules: "Rule | None") -> Iterator[str]:
    """The quantities that these rules may read."""
    for rule in rules:
        match rule:
            case str():
                yield rule
            case Switch():
                yield from mentioned(rule.key, *rule.cases.values(), rule.otherwise)
            case IfGiven():
                yield from mentioned(*rule.names.split(), rule.then, rule.otherwise)
            case Either():
                yield from mentioned(rule.preferred, rule.fallback)
            case With():
                yield from mentioned(rule.rule, *rule.replaced, *rule.replaced.values())
            case Overridden():
                yield from mentioned(rule.rule, rule.by)
            case Apply():
                yield from mentioned(*rule.rules)
            case Flagged():
                yield rule.name
            case Whole():
                yield from (*rule.needs, *rule.optional)
            case _ if callable(rule):
                yield from _parameters(rule)
