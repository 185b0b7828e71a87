"""The text file of SAP2000 (.s2k, .$2k): a line ``TABLE: "NAME"``, then rows of ``Key=Value``."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from studwise.confinement import permitted
from studwise.errors import InputError, Place, quoted, refuse
from studwise.inputs.programs.table_units import KIND_OF_HEADER, parse_units
from studwise.inputs.tables.reader import MAX_BYTES, Book, Known, Record, Table, bare
from studwise.inputs.tables.sources import MAX_ROWS, Typed
from studwise.inputs.text.decoding import read_text
from studwise.units import Kind

_START = re.compile(rb'(?i)TABLE:[^\r\n]*[\r\n]\s*(?:\w+|"[^"\r\n]+") ?=')
_PAIR = re.compile(r'("[^"]*"|[^\s="]+) ?=(?: (?=[^\s=]+(?:\s|$)))?("[^"]*"|[^\s"]*)')
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?")
_Row = tuple[int, dict[str, str]]


def is_csi_text(path: Path) -> bool:
    try:
        # A pipe can be read only once, so it is left to the reader of CSV.
        if not permitted(path).is_file():
            return False
        with path.open("rb") as file:
            return bool(_START.search(file.read(2**16).replace(b"\0", b"")))
    except (OSError, ValueError):
        return False


def read_csi_text(path: Path, known: Known, encoding: str | None) -> Book:
    """The tables of the file, with their ``known`` keys as headers."""
    text, encoding_guess = read_text(path, MAX_BYTES, encoding)
    file, units = str(path), dict[Kind, str]()
    blocks: list[tuple[Place, str, list[_Row]]] = []
    for line, row in _joined_lines(file, text):
        if row[:6].upper() == "TABLE:":
            blocks.append((Place(file, line), row[6:].strip(' \t"'), []))
        elif blocks and "=" in row and not row.startswith("$"):
            if row.count('"') % 2:
                raise refuse("a quote is not closed", "check the quotes", place=Place(file, line))
            pairs = {bare(key.strip('"')): value.strip('"') for key, value in _PAIR.findall(row)}
            # This table also holds a licence number, so nothing else of it is kept.
            if bare(blocks[-1][1]) != "programcontrol":
                blocks[-1][2].append((line, {key: x for key, x in pairs.items() if known(key)}))
            elif "currunits" in pairs:
                units = _units(pairs["currunits"], Place(file, line))
    tables = [_table(*block, units) for block in blocks]
    titles = [table.title for table in tables]
    return Book([table for table in tables if table.names], titles, encoding_guess)


def _joined_lines(file: str, text: str) -> Iterator[tuple[int, str]]:
    """A line that ends with an underscore continues in the next one."""
    parts: list[str] = []
    for number, line in enumerate(map(str.strip, f"{text}\n".split("\n")), start=1):
        if number > MAX_ROWS:
            cause = f"the file exceeds the limit of {MAX_ROWS} lines"
            raise refuse(cause, "export fewer tables or cases", place=Place(file, number))
        if line.endswith((" _", "\t_")):
            parts.append(line[:-1])
        else:
            yield number - len(parts), "".join([*parts, line])
            parts.clear()


def _units(text: str, place: Place) -> dict[Kind, str]:
    try:
        return parse_units(text)
    except InputError:
        cause = f"the units {quoted(text)} are not known"
        raise refuse(cause, "export in other units, such as KN, m, C", "CurrUnits", place) from None


def _table(place: Place, title: str, rows: list[_Row], units: Mapping[Kind, str]) -> Table:
    """A row leaves out the keys that have no value."""
    keys = list(dict.fromkeys(key for _, pairs in rows for key in pairs))
    records = [
        Record(place.file, line, [_cell(key, pairs.get(key, "")) for key in keys])
        for line, pairs in rows
    ]
    key_units = [
        units.get(KIND_OF_HEADER[key], "") if key in KIND_OF_HEADER else "" for key in keys
    ]
    return Table(place, title, [key.capitalize() for key in keys], key_units, False, records)


def _cell(key: str, value: str) -> str:
    """The program writes the decimal mark of the user's system, and never groups digits."""
    if key in KIND_OF_HEADER and _NUMBER.fullmatch(value):
        return Typed(value.replace(",", "."))
    return value
