"""Numbers and sizes as engineers write them, read exactly."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

from studwise.errors import quoted, refuse
from studwise.units import LENGTH, Kind, parse_unit

Mark = Literal[".", ",", "?", None]
"""The decimal mark of a file. If the file shows none: "?" where a comma is likely, else None."""

_MAX_CHARACTERS = 100
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("′’‘´", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("×✕х", "x")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"⁄": "/"}
    | {chr(0xFF01 + i): chr(0x21 + i) for i in range(94)}
    | {glyph: " " + unicodedata.normalize("NFKC", glyph).replace("⁄", "/") for glyph in "¼½¾⅛⅜⅝⅞"}
)
_FRACTION = r"(?:[0-9]+[ -])?[0-9]+/[0-9]+"
_DECIMAL = r"(?:[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])[0-9.,]*|[0-9.,]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = rf"{_FRACTION}|{_DECIMAL}"
_MEASURE = re.compile(rf"([+-]?) ?({_NUMBER}) ?(.*)")
_FEET_AND_INCHES = re.compile(
    rf"([0-9]+) ?(?:'|ft\.?|feet|foot) ?-? ?({_NUMBER}) ?(?:\"|in\.?|inch|inches)", re.IGNORECASE
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]*)?")
_GROUPED_ONCE = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


def tidy(text: str) -> str:
    """``text`` with plain signs and single spaces in place of typographic ones."""
    if len(text) > _MAX_CHARACTERS:
        raise refuse(f"{quoted(text)} is too long", f"use at most {_MAX_CHARACTERS} characters")
    return " ".join(text.translate(_SIGNS).replace("''", '"').split())


def decimal_mark(values: Iterable[str]) -> Mark:
    """The decimal mark of ``values``, if all unambiguous values have the same one.

    A number with a point and no unit does not count, because YAML uses a point in every country.
    """
    seen = set()
    for value in values:
        match = len(value) <= _MAX_CHARACTERS and _MEASURE.fullmatch(tidy(value))
        if not match or _GROUPED_ONCE.fullmatch(match[2]):
            continue
        marks = re.findall("[.,]", match[2])
        if marks and marks.count(marks[-1]) == 1 and (match[3] or "," in marks):
            seen.add(marks[-1])
    return "." if seen == {"."} else "," if seen == {","} else None


def number(text: str, mark: Mark = None) -> Fraction:
    """Read an unsigned decimal or fraction: ``3,5``, ``3 400``, ``2.1e5``, ``4 3/16``."""
    unreadable = refuse(f"{quoted(text)} is not a number", "write it like 3400, 3.5 or 3/4")
    if re.fullmatch(_FRACTION, text):
        *whole, top, bottom = map(int, re.split("[ /-]", text))
        if bottom == 0 or (whole and top >= bottom):
            raise unreadable
        return sum(whole) + Fraction(top, bottom)
    if not re.fullmatch(_DECIMAL, text):
        raise unreadable
    digits, _, exponent = re.sub("[ ']", "", text.lower()).partition("e")
    if grouped := _GROUPED_ONCE.fullmatch(digits):
        if (grouped[1], mark) == (",", None) or mark == "?":
            plain, decimal = digits.replace(grouped[1], ""), digits.replace(",", ".") + "0"
            raise refuse(
                f"{quoted(text)} is ambiguous: {grouped[1]!r} may mark decimals or thousands",
                f"write {plain} or {decimal}",
            )
        if mark and grouped[1] != mark:
            digits = digits.replace(grouped[1], "")
    elif match := _GROUPED.fullmatch(digits):
        digits = digits.replace(match[1], "")
    if not re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+", digits) or abs(int(exponent or 0)) > 99:
        raise unreadable
    return Fraction(digits.replace(",", ".")) * Fraction(10) ** int(exponent or 0)


def measure(text: str, kind: Kind, mark: Mark = None) -> Fraction:
    """Read a number with its unit, as a value in N, mm and MPa.

    >>> float(measure("12'-6\\"", LENGTH)), float(measure("3,5 m", LENGTH))
    (3810.0, 3500.0)
    """
    text = tidy(text)
    if kind.dimension == LENGTH.dimension and (feet := _FEET_AND_INCHES.fullmatch(text)):
        return (12 * int(feet[1]) + number(feet[2], mark)) * parse_unit("in").factor
    match = _MEASURE.fullmatch(text)
    if not match or re.match("[0-9](?!/)", match[3]) or not match[2].strip(".,"):
        raise refuse(f"{quoted(text)} is not a number", f"write it like 2.5 {kind.si}".strip())
    sign, digits, unit_text = match.groups()
    if unit_text.startswith("or "):
        raise refuse(f"{quoted(text)} is ambiguous", "write one of these numbers")
    unit = parse_unit(unit_text)
    if unit.dimension != kind.dimension:
        wrong_unit = f"does not have a unit of {kind.noun}" if kind.si else "must not have a unit"
        cause = wrong_unit if unit_text else "has no unit"
        fix = f"write {digits} {kind.si} or {digits} {kind.us}" if kind.si else f"write {digits}"
        raise refuse(f"{quoted(text)} {cause}", fix)
    # In a number without a unit, a point is the decimal mark of YAML, whatever the file uses.
    value = number(digits, "." if not unit_text and "," not in digits else mark)
    return (-value if sign == "-" else value) * unit.factor


def with_decimal_point(text: str, mark: Mark) -> str:
    """A measure from a file with ``mark``, as it is written in a file with decimal points.

    A text that is no measure stays as it is. An ambiguous number is refused.

    >>> [with_decimal_point(text, ",") for text in ("3,5 m", "3.400 kN", "1.234,5 kN", "0.950")]
    ['3.5 m', '3400 kN', '1234.5 kN', '0.950']
    """
    if len(text) > _MAX_CHARACTERS:
        return text
    tidied = tidy(text)
    feet = _FEET_AND_INCHES.fullmatch(tidied)
    if not (match := feet or _MEASURE.fullmatch(tidied)):
        return text
    digits, e, exponent = re.sub("[ ']", "", match[2].lower()).partition("e")
    if "," not in digits and (mark != "," or not (feet or match[3])):
        return text
    if once := _GROUPED_ONCE.fullmatch(digits):
        number(digits, mark)
        # A fourth decimal keeps it from being read as thousands in any other file.
        digits = f"{digits}0" if once[1] == mark else digits.replace(once[1], "")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    elif digits.count(",") != 1 or "." in digits:
        return text
    digits = digits.replace(",", ".") + e + exponent
    return tidied[: match.start(2)] + digits + tidied[match.end(2) :]


def size(text: str, example: str, unit: str = "") -> tuple[float, ...]:
    """Read lengths joined by ``x``, in mm.

    A length without a unit takes the last one's, or ``unit``.

    >>> size("3/4 x 4 in", example="19x100 mm")
    (19.05, 101.6)
    """
    parts = [part.strip() for part in re.split("[xX*]", tidy(text))]
    matches = [_MEASURE.fullmatch(part) for part in parts]
    numbers = [match for match in matches if match]
    if len(numbers) != len(parts) or len(parts) != example.count("x") + 1:
        raise refuse(
            f"{quoted(text)} is not a size in the expected form", f"write it like {example}"
        )
    unit = numbers[-1][3] or unit
    if not unit:
        raise refuse(f"{quoted(text)} has no unit", f"write {tidy(text)} mm or {tidy(text)} in")
    lengths = [float(measure(m[0] if m[3] else f"{m[0]} {unit}", LENGTH)) for m in numbers]
    if not all(0.1 <= length <= 1e5 for length in lengths):
        raise refuse(f"{quoted(text)} is out of range", "use lengths from 0.1 mm to 100 m")
    return tuple(lengths)


def size_label(lengths: Iterable[float]) -> str:
    """The standard spelling of a size, in mm: ``19x100``."""
    return "x".join(f"{length:.10g}" for length in lengths)
