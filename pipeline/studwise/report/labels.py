"""Symbols, units and numbers as people read them."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from studwise.engine.overrides import Overrides
from studwise.engine.records import Record
from studwise.engine.table import Quantity
from studwise.engine.values import NONE
from studwise.model.column.slip_curve import OLLGAARD, Curves
from studwise.units import FORCE, INCH, LENGTH, System

_MOST_POINTS_LISTED = 6

SUBSCRIPT = re.compile(r"_([^/·()]+)")
"""In a quantity's symbol."""
_GREEK = {
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "delta": "δ",
    "eta": "η",
    "kappa": "κ",
    "mu": "μ",
}
_GREEK |= {"rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω"}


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
    if isinstance(quantity.spelling, Curves) and value and value != OLLGAARD:
        return _curve(quantity.spelling.read(value)[1:], system)
    if value is None or isinstance(value, str):
        return name_in(value or "-", "si" if quantity.name == "bars" else system)
    if quantity.takes_none and value == 0:
        return NONE
    unit, factor = quantity.kind.shown(system)
    return f"{number(value / factor, digits)} {unit}".strip()


def spelled_symbol(name: str) -> str:
    """The symbol that a name spells, or "" if it is made of words.

    >>> spelled_symbol("kappa_rule_2"), spelled_symbol("N_Ed"), spelled_symbol("stress_left")
    ('κ_rule,2', 'N_Ed', '')
    """
    head, *subscripts = name.split("_")
    if not all(subscripts) or (len(head) > 2 and head not in _GREEK):
        return ""
    return f"{_GREEK.get(head, head)}_{','.join(subscripts)}".rstrip("_")


def symbol(quantity: Quantity) -> str:
    """Its symbol, or "" if it has none. A study's own quantity may have words in its place."""
    if quantity.spelling:
        return ""
    is_name = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", quantity.symbol)
    return spelled_symbol(quantity.symbol) if is_name else quantity.symbol


def _curve(points: Sequence[Record], system: System) -> str:
    """A few points are listed. Of many, the peak and the last one stand for all."""
    (slip, per_slip), (load, per_load) = LENGTH.shown(system), FORCE.shown(system)
    texts = [
        f"{number(x['load'] / per_load)} {load} at {number(x['slip'] / per_slip)} {slip}"
        for x in points
    ]
    if len(points) <= _MOST_POINTS_LISTED:
        return ", ".join(texts)
    peak = max(range(len(points)), key=lambda index: points[index]["load"])
    return f"{len(points)} points, peak {texts[peak]}, last {texts[-1]}"


def math_symbol(quantity: Quantity) -> str:
    """The symbol in Matplotlib's math notation, with upright subscripts."""
    if not (written := symbol(quantity)):
        return quantity.symbol.replace("_", " ")
    return "$" + SUBSCRIPT.sub(r"_{\\mathrm{\1}}", written).replace("·", r"\,") + "$"


def axis_label(quantity: Quantity, system: System = "si", room: int = 70) -> str:
    """The meaning, if there is room for it, then the symbol and the unit."""
    if quantity.spelling:
        return quantity.meaning
    unit, _ = quantity.kind.shown(system)
    # The meaning of a definition may be the user's text, or just its formula.
    is_shown = len(quantity.meaning) <= room and quantity.meaning != quantity.source
    meaning = quantity.meaning.replace("$", r"\$") if is_shown else ""
    name = math_symbol(quantity) if symbol(quantity) or not meaning else ""
    return " ".join(filter(None, [meaning, name, unit and f"[{unit}]"]))


def setting(quantity: Quantity, value: Any, system: System = "si") -> str:
    """``H = 3 m``; a name stands alone."""
    if quantity.spelling:
        return with_unit(quantity, str(value), system).replace("$", r"\$")
    return f"{math_symbol(quantity)} = {with_unit(quantity, float(value), system)}"
