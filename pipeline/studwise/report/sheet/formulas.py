"""A recorded formula as HTML: in symbols, and with its numbers."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from markupsafe import Markup, escape

from studwise.designer.results import Line
from studwise.engine.trace import FUNCTIONS, Term
from studwise.model.column import COLUMN
from studwise.report.labels import number, with_unit
from studwise.units import INCH, KSI, PCF, System

SUM, PRODUCT, POWER, ATOM = range(4)
Dimension = tuple[float, float] | None
"""Powers of force and length; None once a formula has mixed them, as empirical ones do."""
_PLAIN: Dimension = (0, 0)
_NAMED: dict[float, tuple[str, Dimension]] = {
    np.pi: ("π", _PLAIN), 4 - np.pi: ("(4 − π)", _PLAIN), 8 - 2 * np.pi: ("(8 − 2π)", _PLAIN),
    KSI: ("ksi", (1, -2)), INCH: ("in", (0, 1)), PCF: ("pcf", (1, -3)),
}  # fmt: skip


class _Written(NamedTuple):
    value: float
    texts: tuple[tuple[str, int], ...]
    """HTML with its operator precedence: in symbols, in the reader's units, and in N and mm."""
    dimension: Dimension = _PLAIN


@lru_cache(1024)
def symbol(text: str) -> Markup:
    return Markup(re.sub(r"_([^\s/·()]+)", r"<sub>\1</sub>", str(escape(text))))


def parts(line: Line, system: System) -> list[Markup]:
    """Symbol, formula, numbers and result, to be joined by equals signs."""
    quantity, between = COLUMN[line.name], [symbol(line.words)] if line.words else []
    if line.formula is not None:
        written = _write(line.formula, system)
        (formula, precedence), (readers, _), (raw, _) = written.texts
        if precedence == ATOM and "(" not in formula and "|" not in formula:
            between = [Markup(formula)] if formula != raw else []
        else:
            consistent = written.dimension == quantity.kind.dimension
            between = [
                Markup(formula),
                Markup(readers if consistent else f"{raw} <i>in N and mm</i>"),
            ]
    result = escape(with_unit(quantity, line.value, system, 4))
    return list(dict.fromkeys([symbol(quantity.symbol), *between, result]))


def _write(term: Term, system: System) -> _Written:
    if term.operation:
        return _applied(term.operation, term.value, *[_write(t, system) for t in term.operands])
    if not term.name or (term.name == "wall_factor" and term.value == 1):
        return _constant(term.value)
    return _quantity(term.name, term.value, system)


# A sheet names a quantity in many formulas, and the sheets of a building share most values.
@lru_cache(4096)
def _quantity(name: str, value: float, system: System) -> _Written:
    quantity, known = COLUMN[name], math.isfinite(value)
    text = with_unit(quantity, value if known else None, system, 5)
    texts = (
        (str(symbol(quantity.symbol)), POWER - 1 if re.search("[/·]", quantity.symbol) else ATOM),
        (text.replace(" ", "\u00a0"), POWER if " " in text else ATOM),
        (number(value, 5) if known else "-", ATOM),
    )
    if value < 0:
        texts = (texts[0], (texts[1][0], SUM), (texts[2][0], SUM))
    force, length = quantity.kind.dimension[:2]
    return _Written(value, texts, (force, length))


@lru_cache(1024)
def _constant(value: float) -> _Written:
    if value in _NAMED:
        text, dimension = _NAMED[value]
        raw = number(value, 5) if dimension != _PLAIN else text
        return _Written(value, ((text, ATOM), (text, ATOM), (raw, ATOM)), dimension)
    return _Written(value, ((number(value, 6), ATOM if value >= 0 else SUM),) * 3)


def _is_constant(term: _Written, value: float) -> bool:
    return term.texts[0][0] == _constant(value).texts[0][0]


@lru_cache(4096)
def _applied(name: str, value: float, *terms: _Written) -> _Written:
    first, last = terms[0], terms[-1]
    if name in ("multiply", "divide") and _is_constant(last, 1):
        return first._replace(value=value)
    if (name == "multiply" and _is_constant(first, 1)) or (
        name == "maximum" and _is_constant(first, 0) and value > 0
    ):
        return last._replace(value=value)
    texts = zip(*(term.texts for term in terms), strict=True)
    return _Written(
        value, tuple(_operation(name, *parts) for parts in texts), _dimension(name, terms)
    )


def _operation(name: str, *parts: tuple[str, int]) -> tuple[str, int]:
    def bracketed(index: int, min_precedence: int) -> str:
        text, precedence = parts[index]
        return text if precedence >= min_precedence else f"({text})"

    match name:
        case "add":
            return f"{parts[0][0]} + {parts[1][0]}", SUM
        case "subtract":
            return f"{parts[0][0]} − {bracketed(1, PRODUCT)}", SUM
        case "multiply":
            return f"{bracketed(0, PRODUCT)} · {bracketed(1, PRODUCT)}", PRODUCT
        case "divide":
            return f"{bracketed(0, PRODUCT)} / {bracketed(1, POWER)}", PRODUCT
        case "power":
            return f"{bracketed(0, ATOM)}<sup>{parts[1][0]}</sup>", POWER
        case "sqrt" | "cbrt":
            return f"{'√' if name == 'sqrt' else '∛'}({parts[0][0]})", POWER
        case "absolute":
            return f"|{parts[0][0]}|", ATOM
        case "ceil":
            return f"⌈{parts[0][0]}⌉", ATOM
        case "floor":
            return f"⌊{parts[0][0]}⌋", ATOM
        case _:
            return f"{name.removesuffix('imum')}({'; '.join(text for text, _ in parts)})", ATOM


def _dimension(name: str, terms: tuple[_Written, ...]) -> Dimension:
    powers = [term.dimension for term in terms if term.dimension is not None]
    if len(powers) < len(terms):
        return None
    force, length = powers[0]
    if name in ("multiply", "divide"):
        sign = 1 if name == "multiply" else -1
        force, length = force + sign * powers[1][0], length + sign * powers[1][1]
    elif name in ("power", "sqrt", "cbrt"):
        exponent = {"sqrt": 1 / 2, "cbrt": 1 / 3}.get(name, terms[-1].value)
        force, length = force * exponent, length * exponent
    else:
        # Zero and infinity are the same in every unit.
        real = [
            p for p, t in zip(powers, terms, strict=True) if t.value not in (0, np.inf)
        ] or powers
        force, length = real[0]
        if any(math.dist(power, real[0]) > 1e-6 for power in real) or (
            (force or length) and name in {"ceil", "floor", *FUNCTIONS}
        ):
            return None
    return round(force, 9), round(length, 9)
