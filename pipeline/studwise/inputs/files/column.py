"""Column files, and the base files on which columns and studies build."""

import os
import unicodedata
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from studwise.catalogue.connectors import stud
from studwise.designer.results import Row
from studwise.engine.table import Table
from studwise.errors import InputError, Place, Problems, quoted, refuse
from studwise.inputs.files.curves import file_of
from studwise.inputs.files.document import HEADING, Document, Node, Source, load
from studwise.inputs.files.layout import read_choices, read_prices, read_rows
from studwise.inputs.files.simulated import (
    Simulated,
    is_result,
    read_simulated,
    read_simulated_curve,
)
from studwise.inputs.given import Given
from studwise.inputs.slips import unit_warnings
from studwise.model.column.above import FROM_ABOVE
from studwise.registry import COLUMN

_MOST_BASES, MAX_STOREYS = 10, 200
_READERS: dict[str, Any] = {"rows": read_rows, "choices": read_choices, "prices": read_prices}


@dataclass(frozen=True)
class Column:
    given: Given
    title: str = ""
    place: Place | None = None
    rows: list[Row] = field(default_factory=list)
    choices: dict[str, list[Any]] = field(default_factory=dict)
    prices: dict[str, dict[Any, float]] = field(default_factory=dict)
    storeys: list["Column"] = field(default_factory=list)
    """What each overrides, from the roof down, with its id as its title."""
    places: dict[str, Place | None] = field(default_factory=dict)
    """Where the four above were written."""
    warnings: list[str] = field(default_factory=list)
    heading: dict[str, str] = field(default_factory=dict)
    simulated: Simulated | None = None
    """The source of its ``k_sc``."""
    simulated_curve: Simulated | None = None
    """The source of its ``slip_curve``."""

    def over(self, base: "Column") -> "Column":
        """This column, with what it does not override of ``base``."""
        given, own = self.given.over(base.given), self.given.places
        if self.rows:
            given = given.without("studs")
        inherited = given.places.keys() - own
        return Column(
            given,
            self.title,
            self.place or base.place,
            self.rows or ([] if "studs" in own else base.rows),
            {name: listed for name, listed in base.choices.items() if name not in own}
            | self.choices,
            base.prices | self.prices,
            self.storeys or base.storeys,
            base.places | self.places,
            base.warnings + self.warnings,
            base.heading | self.heading,
            self.simulated or (base.simulated if "k_sc" in inherited else None),
            self.simulated_curve or (base.simulated_curve if "slip_curve" in inherited else None),
        )

    def noted(self, problems: Problems) -> "Column":
        """With a warning for each simulated input, which must be of the stud that has it,
        and for each slip of unit.
        """
        notes = self.slips
        for each in self.each_storey() or [self]:
            for key, found in [("k_sc", each.simulated), ("slip_curve", each.simulated_curve)]:
                if not found:
                    continue
                of, choices = each.given.values, each.choices
                names = choices.get("stud") or [of["stud"]] * ("stud" in of)
                sizes = [of["stud_d"]] if "stud_d" in of else [stud(name)[0] for name in names]
                if any(abs(d - found.stud_d) > 0.1 for d in choices.get("stud_d") or sizes):
                    cause = f"was simulated for studs of {found.stud_d:g} mm, and these are not"
                    problems.add(cause, "simulate this stud", key, each.given.places[key])
                notes.append(found.note)
        return replace(self, warnings=[*self.warnings, *dict.fromkeys(notes)])

    @property
    def slips(self) -> list[str]:
        """A warning for each input that lies outside its usual range."""
        inputs = (x.given.values | x.choices for x in self.each_storey() or [self])
        return list(dict.fromkeys(text for x in inputs for text in unit_warnings(COLUMN, x)))

    def each_storey(self) -> list["Column"]:
        """What the file itself says of the storey above holds for the top storey alone."""
        lower = replace(self, given=self.given.without(*FROM_ABOVE), storeys=[])
        return [
            own.over(lower if at else replace(self, storeys=[]))
            for at, own in enumerate(self.storeys)
        ]


def read_column(
    source: Source, problems: Problems, table: Table = COLUMN, chain: tuple[Path, ...] = ()
) -> Column:
    """Read a column file. What is wrong with single keys is added to ``problems``."""
    document = load(source, problems)
    if "axes" in document.root.mapping():
        raise document.root.error("this is a study, not a column", "use `studwise run` for it")
    entries = document.root.entries(
        [*table.quantities, "title", "base", "storeys", *HEADING, *_READERS], problems
    )
    title = read_title(entries.pop("title", None), problems)
    base = read_base(document, entries.pop("base", None), problems, table, chain)
    storeys = entries.pop("storeys", None)
    heading = {
        key: read_title(entries.pop(key), problems, key) for key in HEADING if key in entries
    }
    own = _read_keys(
        Column(
            Given(table), title, document.root.place, warnings=document.warnings, heading=heading
        ),
        entries,
        document,
        problems,
    )
    if storeys:
        with problems.at("storeys", storeys.place):
            own = replace(own, storeys=_read_storeys(storeys, document, table, problems))
    return own.over(base)


def _read_storeys(node: Node, document: Document, table: Table, problems: Problems) -> list[Column]:
    if not 0 < len(items := node.items()) <= MAX_STOREYS:
        raise refuse(
            f"takes from 1 to {MAX_STOREYS} storeys", "list them like {id: L1, N_Ed: 900 kN}"
        )
    found: dict[str, Column] = {}
    for number, item in enumerate(items, start=1):
        entries = item.entries([*table.quantities, "id", "rows"], problems)
        name = read_title(entries.pop("id", None), problems) or f"storey {number}"
        if name in found:
            problems.add(
                f"the id {quoted(name)} is repeated", "give each its own", "storeys", item.place
            )
        found[name] = _read_keys(
            Column(Given(table), name, item.place), entries, document, problems
        )
    return list(found.values())


def _read_keys(
    own: Column, entries: dict[str, Node], document: Document, problems: Problems
) -> Column:
    for name, node in entries.items():
        if name in _READERS:
            own.places[name] = node.place
            with problems.at(name, node.place):
                own = replace(own, **{name: _READERS[name](node, document.mark, problems)})
        elif name == "k_sc":
            own = _read_stiffness(own, node, document, problems)
        else:
            own.given.read(name, node, document.mark, problems)
    if "slip_curve" in own.given.values:
        node = entries["slip_curve"]
        if (path := file_of(node)) and is_result(path):
            own = replace(own, simulated_curve=read_simulated_curve(path, node.text())[1])
    if "rows" in entries and "studs" in entries:
        problems.add("cannot stand beside `studs`", "keep one", "rows", entries["rows"].place)
    own.given.check_conflicts(problems)
    return own


def _read_stiffness(own: Column, node: Node, document: Document, problems: Problems) -> Column:
    own.given.places["k_sc"] = node.place
    own.given.unreadable.add("k_sc")
    with problems.at("k_sc", node.place):
        k_sc, simulated = read_simulated(node, document) or (node.value, None)
        own.given.unreadable.remove("k_sc")
        own.given.read("k_sc", Node(k_sc, node.place), document.mark, problems)
        return replace(own, simulated=simulated)
    return own


def read_title(node: Node | None, problems: Problems, key: str = "title") -> str:
    if node and node.value != "":
        with problems.at(key, node.place):
            return f"{node.value:.15g}" if isinstance(node.value, float) else printable(node.text())
    return ""


def printable(text: str) -> str:
    """``text`` on one line, without control characters; the joiners of some scripts stay."""
    text = unicodedata.normalize("NFC", text)
    return "".join(c for c in " ".join(text.split()) if c.isprintable() or c in "\u200c\u200d")


def read_base(
    document: Document,
    node: Node | None,
    problems: Problems,
    table: Table,
    chain: tuple[Path, ...] = (),
) -> Column:
    """The file that ``node`` names. Without it, nothing more can be checked."""
    if node is None:
        return Column(Given(table))
    with problems.at("base", node.place):
        path = base_path(document, node, chain)
        return read_column(path, problems, table, (*chain, path))
    raise InputError(*problems.found)


def base_path(document: Document, node: Node, chain: tuple[Path, ...]) -> Path:
    """``chain`` has the base files that lead to ``document``."""
    path = document.beside(node.text())
    if path in chain or len(chain) >= _MOST_BASES:
        cause = f"base files form a loop, or a chain of more than {_MOST_BASES}"
        raise refuse(cause, "remove one `base`")
    if not os.path.isfile(path):
        raise refuse(f"there is no file {quoted(path)}", "give its path from this file's folder")
    return path
