"""Symbols, units and numbers as people read them."""

import math
import re
from fractions import Fraction
from typing import Any

from studwise.engine.overrides import Overrides
from studwise.engine.table import Quantity
from studwise.engine.values import NONE
from studwise.units import INCH, System

SUBSCRIPT = re.compile(r"_([^/·()]+)")
"""In a quantity's symbol."""


def number(value: float, digits: int = 4) -> str:
    """``value`` to at least ``digits`` significant digits, without an exponent where it can be."""
    if value and not 1e-4 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:z.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def length(value: float, system: System) -> str:
    """As a drawing has it: a bare number of mm, or feet and inches to the nearest 1/16 in.

    >>> print(length(368.3, "si"), length(368.3, "us"), length(-19.05, "us"))
    368.3 1'-2 1/2" -3/4"
    """
    if system == "si":
        return number(round(value, 1) + 0.0, 6)
    sixteenths = round(16 * value / INCH)
    feet, rest = divmod(abs(sixteenths), 12 * 16)
    inches, fraction = divmod(Fraction(rest, 16), 1)
    if not fraction:
        text = f'{inches}"'
    elif inches or feet:
        text = f'{inches} {fraction}"'
    else:
        text = f'{fraction}"'
    if feet:
        text = f"{feet}'-{text}"
    return f"-{text}" if sixteenths < 0 else text


def name_in(name: str, system: System) -> str:
    """A size such as a stud's, which is stored in mm, in the reader's units."""
    if system == "si" or not re.fullmatch(r"[0-9.]+x[0-9.]+ mm", name):
        return name
    return "x".join(number(float(side) / INCH) for side in name[:-3].split("x")) + " in"


def with_unit(quantity: Quantity, value: Any, system: System = "si", digits: int = 5) -> str:
    if isinstance(overrides := quantity.spelling, Overrides) and value:
        entries = (
            f"{name} {'default' if x is None else with_unit(overrides[name], x, system, digits)}"
            for name, x in overrides.read(value).items()
        )
        return ", ".join(entries) or "none"
    if value is None or isinstance(value, str):
        return name_in(value or "-", "si" if quantity.name == "bars" else system)
    if quantity.takes_none and value == 0:
        return NONE
    unit, factor = quantity.kind.shown(system)
    return f"{number(value / factor, digits)} {unit}".strip()


def math_symbol(quantity: Quantity) -> str:
    """The symbol in Matplotlib's math notation, with upright subscripts."""
    if quantity.spelling:
        return quantity.symbol
    symbol = SUBSCRIPT.sub(r"_{\\mathrm{\1}}", quantity.symbol)
    return "$" + symbol.replace("·", r"\,") + "$"


def axis_label(quantity: Quantity, system: System = "si", room: int = 70) -> str:
    """The meaning, if there is room for it, then the symbol and the unit."""
    if quantity.spelling:
        return quantity.meaning
    unit, _ = quantity.kind.shown(system)
    meaning = quantity.meaning if len(quantity.meaning) <= room else ""
    return " ".join(filter(None, [meaning, math_symbol(quantity), unit and f"[{unit}]"]))


def setting(quantity: Quantity, value: Any, system: System = "si") -> str:
    """``H = 3 m``; a name stands alone."""
    if quantity.spelling:
        return with_unit(quantity, str(value), system).replace("$", r"\$")
    return f"{math_symbol(quantity)} = {with_unit(quantity, float(value), system)}"
