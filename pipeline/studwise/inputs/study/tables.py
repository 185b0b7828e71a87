"""The tables of a study. They are checked against its axes before anything is computed."""

from dataclasses import dataclass, field, replace
from typing import Any

from studwise.errors import Problems, quoted, refuse
from studwise.inputs.files.column import read_title
from studwise.inputs.files.document import Node
from studwise.inputs.study.views import ViewReader, file_name, free_name, listed

MAX_ROWS, MAX_COLUMNS, MAX_DIGITS = 1000, 40, 12
KEYS = ["name", "title", "rows", "columns", "value", "select", "digits", "percent", "labels"]


@dataclass(frozen=True)
class TwoWayTable:
    outputs: list[str]
    """Several are the columns, or the innermost rows if axes give the ``columns``."""
    rows: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    name: str = ""
    title: str = ""
    select: dict[str, list[Any]] = field(default_factory=dict)
    digits: dict[str, int] = field(default_factory=dict)
    """The decimal places of each output for which they are stated."""
    percent: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    """The user's headings for axes and outputs."""


class TableReader(ViewReader):
    def read_all(self, node: Node | None, problems: Problems) -> list[TwoWayTable]:
        tables: dict[str, TwoWayTable] = {}
        for item in listed(node):
            with problems.at("tables", item.place):
                table = self._read(item)
                name = free_name(table.name, table.outputs[0], tables, "tables")
                tables[name.lower()] = replace(table, name=name)
        return list(tables.values())

    def _read(self, node: Node) -> TwoWayTable:
        problems = Problems()
        entries = node.entries(KEYS, problems)
        title = read_title(entries.get("title"), problems)
        written_labels = entries.get("labels", Node("")).mapping()
        labels = {key: read_title(label, problems, key) for key, label in written_labels.items()}
        problems.raise_any()

        def names(key: str, known: Any, noun: str) -> list[str]:
            return [self._one_of(item, known, noun) for item in listed(entries.get(key))]

        outputs = list(dict.fromkeys(names("value", self.outputs, "outputs")))
        if not outputs:
            raise refuse("the table has no `value`", "name an output, or a list of outputs")
        rows, columns = names("rows", self.axes, "axes"), names("columns", self.axes, "axes")
        if len({*rows, *columns}) < len(rows + columns):
            raise refuse("the table uses an axis twice", "give each axis one role")
        select = self._selection(entries.get("select", Node("")))
        rows = self._unplaced(outputs, rows + columns, select) + rows
        self._check_count(rows, select, MAX_ROWS, "rows")
        self._check_count(columns, select, MAX_COLUMNS, "columns")
        for key, label in written_labels.items():
            self._one_of(Node(key, label.place), [*rows, *columns, *outputs], "axes and values")
        percent = names("percent", self.outputs, "outputs")
        for name in percent:
            if self.table[name].spelling or self.table[name].kind.si:
                raise refuse(f"`{name}` is not a plain number", "remove it from `percent`")
        digits = self._digits(entries.get("digits"), outputs)
        name = file_name(entries.get("name"))
        return TwoWayTable(outputs, rows, columns, name, title, select, digits, percent, labels)

    def _digits(self, node: Node | None, outputs: list[str]) -> dict[str, int]:
        """One number is for all outputs, but leaves the counts among others whole."""
        if node is None:
            return {}
        if not isinstance(node.value, dict):
            fractional = [name for name in outputs if not self.table[name].whole]
            return dict.fromkeys(fractional or outputs, _decimal_places(node))
        return {
            self._one_of(Node(name, entry.place), outputs, "values"): _decimal_places(entry)
            for name, entry in node.mapping().items()
        }


def _decimal_places(node: Node) -> int:
    text = node.text().removesuffix(".0")
    if text not in map(str, range(MAX_DIGITS + 1)):
        cause = f"{quoted(text)} is not a number of decimal places"
        raise node.error(cause, f"give `digits` as a whole number from 0 to {MAX_DIGITS}")
    return int(text)
