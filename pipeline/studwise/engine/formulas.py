"""A user's formula as a rule. Python's parser reads the text, and nothing executes it.

A condition is 1 where it holds and 0 where it does not. It is missing where it compares a missing
value, unless the other side of an `and` or an `or` decides it.
"""

import ast
import math
import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from studwise.arrays import Array, blockwise, tanh
from studwise.engine.rules import Apply, Flagged, Rule
from studwise.engine.table import Table
from studwise.errors import InputError, quoted, refuse, suggest

MAX_LENGTH, MAX_DEPTH, MAX_NAMES = 1000, 50, 60
_Term = Callable[[Sequence[Array]], Any]
"""A part of a formula, as a function of the values that the whole formula reads."""


def _is_condition(values: Any) -> bool:
    return bool(values.dtype == bool)


def _blanked(values: Any, *operands: Any) -> Any:
    """``values``, missing where an operand is. Without such a point, a condition stays boolean."""
    for operand in operands:
        if not _is_condition(operand) and (missing := np.isnan(operand)).any():
            values = np.where(missing, np.nan, values)
    return values


def _not(condition: Any) -> Any:
    return _blanked(condition == 0, condition)


def _and(first: Any, second: Any) -> Any:
    if _is_condition(first) and _is_condition(second):
        return first & second
    return np.where((first == 0) | (second == 0), 0.0, _blanked(1.0, first, second))


def _or(first: Any, second: Any) -> Any:
    return _not(_and(_not(first), _not(second)))


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    return _blanked(np.where(condition, then, otherwise), condition)


def _compared(compare: Callable[..., Any], word: str, words: Array) -> Any:
    return compare(words, word)


def _power(base: Any, exponent: Any) -> Any:
    """In floating point, a missing value to the power 0 is 1, and so is 1 to a missing power."""
    return _blanked(base**exponent, base, exponent)


_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
}
_COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_OF_ONE = {name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "ceil", "floor")}
_OF_ONE["tanh"] = tanh
_OF_SEVERAL = {"min": np.minimum, "max": np.maximum}
FUNCTIONS = [*_OF_SEVERAL, *_OF_ONE, "where", "flagged"]
_ALLOWED = f"use numbers, quantities, + - * / **, comparisons, and or not, {' '.join(FUNCTIONS)}"


def formula_rule(text: str, table: Table, finish: Callable[[Any], Any] = np.asarray) -> Apply:
    """The rule for ``finish`` of the formula ``text``, over the quantities of ``table``.

    >>> rule = formula_rule("2 ** -1 + max(1, 3 > 2, 0.5)", Table())
    >>> float(rule.function())
    1.5
    """
    compiler = _Compiler(text, table)
    term = compiler.number(compiler.tree, depth=0)
    return Apply(partial(blockwise, lambda *values: finish(term(values))), *compiler.reads)


class _Compiler:
    def __init__(self, text: str, table: Table) -> None:
        self.text, self.table = text, table
        self.reads: list[Rule] = []
        if len(text) > MAX_LENGTH:
            cause = f"the formula is longer than the limit of {MAX_LENGTH} characters"
            raise refuse(cause, "split it into several definitions")
        try:
            self.tree = ast.parse(text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise self._unreadable(error) from None

    def _unreadable(self, error: Exception) -> InputError:
        if isinstance(error, RecursionError | MemoryError) or "too many nested" in str(error):
            return self._too_deep()
        column = getattr(error, "offset", None) or len(self.text)
        fix = "close brackets, write * for each product, == to compare, and numbers without a unit"
        return refuse(f"cannot read {quoted(self.text)} near character {column}", fix)

    def _too_deep(self) -> InputError:
        cause = f"the formula is nested deeper than the limit of {MAX_DEPTH}"
        return refuse(cause, "split it into several definitions")

    def _error(self, node: ast.expr, cause: str, fix: str) -> InputError:
        column = len(self.text.encode()[: node.col_offset].decode()) + 1
        written = quoted(ast.get_source_segment(self.text, node))
        return refuse(f"{written}, at character {column} of the formula, {cause}", fix)

    def _read(self, rule: Rule) -> _Term:
        if rule not in self.reads:
            self.reads.append(rule)
        if len(self.reads) > MAX_NAMES:
            cause = f"the formula has more names than the limit of {MAX_NAMES}"
            raise refuse(cause, "split it into several definitions")
        return operator.itemgetter(self.reads.index(rule))

    def _name(self, node: ast.Name) -> str:
        if node.id not in self.table.quantities:
            fix = suggest(node.id, self.table.quantities, "`studwise quantities` lists the names")
            raise self._error(node, "is not a known quantity", fix)
        return node.id

    def number(self, node: ast.expr, depth: int) -> _Term:
        """NumPy adds two booleans as an `or`, so arithmetic takes a condition as a float."""
        term = self._term(node, depth)
        return lambda values: term(values).astype(float, copy=False)

    def _term(self, node: ast.expr, depth: int) -> _Term:
        if (depth := depth + 1) > MAX_DEPTH:
            raise self._too_deep()
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                if not math.isfinite(constant := np.float64(str(value))):
                    raise self._error(node, "is too large", "check the number")
                return lambda values: constant
            case ast.Name() if not self.table[self._name(node)].spelling:
                return self._read(node.id)
            case ast.Name() | ast.Constant(value=str()):
                fix = "compare a name with a word, like loaded_through == 'steel'"
                raise self._error(node, "is a word, not a number", fix)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.number(node.operand, depth)
            case ast.UnaryOp(op=ast.USub()):
                return _call(operator.neg, self.number(node.operand, depth))
            case ast.UnaryOp(op=ast.Not()):
                return _call(_not, self._term(node.operand, depth))
            case ast.BinOp(op=ast.BitXor()):
                raise self._error(node, "has a ^", "write ** for a power")
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                sides = self.number(node.left, depth), self.number(node.right, depth)
                return _call(_ARITHMETIC[type(node.op)], *sides)
            case ast.BoolOp():
                joined = _and if isinstance(node.op, ast.And) else _or
                return _folded(joined, [self._term(value, depth) for value in node.values])
            case ast.Compare() if all(type(op) in _COMPARISONS for op in node.ops):
                links = zip(
                    [node.left, *node.comparators], node.ops, node.comparators, strict=False
                )
                return _folded(_and, [self._comparison(*link, depth) for link in links])
            case ast.Call(func=ast.Name() as function, keywords=[]):
                return self._function(function, node.args, depth)
            case ast.Tuple():
                raise self._error(node, "has a comma", "write numbers with a decimal point")
        raise self._error(node, "is not allowed", _ALLOWED)

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr, depth: int) -> _Term:
        compare = _COMPARISONS[type(op)]
        match left, right:
            case (ast.Name() as name, ast.Constant(value=str(word))) | (
                ast.Constant(value=str(word)),
                ast.Name() as name,
            ) if spelling := self.table[self._name(name)].spelling:
                if not isinstance(op, ast.Eq | ast.NotEq):
                    raise self._error(name, "is a word, and has no order", "use == or !=")
                return self._read(Apply(partial(_compared, compare, spelling(word)), name.id))
        sides = self.number(left, depth), self.number(right, depth)
        return _call(lambda a, b: _blanked(compare(a, b), a, b), *sides)

    def _function(self, function: ast.Name, arguments: list[ast.expr], depth: int) -> _Term:
        def numbers(nodes: list[ast.expr]) -> list[_Term]:
            return [self.number(node, depth) for node in nodes]

        match function.id, arguments:
            case name, [_] if name in _OF_ONE:
                return _call(_OF_ONE[name], *numbers(arguments))
            case name, [_, _, *_] if name in _OF_SEVERAL:
                return _folded(_OF_SEVERAL[name], numbers(arguments))
            case "where", [condition, _, _]:
                return _call(_where, self._term(condition, depth), *numbers(arguments[1:]))
            case "flagged", [ast.Name() as quantity]:
                return self._read(Flagged(self._name(quantity)))
            case name, _ if name in FUNCTIONS:
                forms = dict.fromkeys(_OF_SEVERAL, "a, b, ...")
                forms |= {"where": "condition, a, b", "flagged": "quantity"}
                fix = f"write it like {name}({forms.get(name, 'x')})"
                raise self._error(function, "has the wrong arguments", fix)
        raise self._error(function, "is not a known function", suggest(function.id, FUNCTIONS))


def _call(function: Callable[..., Any], *terms: _Term) -> _Term:
    return lambda values: function(*[term(values) for term in terms])


def _folded(function: Callable[[Any, Any], Any], terms: list[_Term]) -> _Term:
    return lambda values: reduce(function, (term(values) for term in terms))
