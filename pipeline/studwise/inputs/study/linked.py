"""Axes along which several inputs change together: listed cases, or a table of them."""

from typing import Any, NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Table
from studwise.engine.values import shown
from studwise.errors import Problems, quoted, refuse
from studwise.inputs.files.axes import MAX_LENGTH
from studwise.inputs.files.column import printable
from studwise.inputs.files.document import Document, Node
from studwise.inputs.tables.reader import bare, by_header, mark_of, read_tables
from studwise.inputs.text.decoding import encoding_warnings


class Linked(NamedTuple):
    labels: Array
    inputs: dict[str, Array]
    warnings: list[str]


def listed(table: Table, node: Node, document: Document) -> Linked:
    problems, cases, labels = Problems(), [], []
    for item in node.items():
        entries = item.entries([*table.quantities, "id"], problems)
        label, case = entries.pop("id", None), {}
        for name, entry in entries.items():
            with problems.at(name, entry.place):
                case[name] = entry.read(table[name], document.mark)
        if entries.keys() != node.items()[0].mapping().keys() - {"id"} or not entries:
            fix = "give it the same keys as the first case"
            problems.add("each case needs the same inputs", fix, place=item.place)
        cases.append(case)
        labels.append(label and printable(label.text()))
    problems.raise_any()
    return _linked(table, cases, labels, [])


def from_table(table: Table, node: Node, document: Document) -> Linked:
    problems = Problems()
    path = document.beside(node.entries(["table"], problems)["table"].text())
    names = by_header(table.quantities)
    book = read_tables(path, lambda name: bare(name) in (*names, "id", "case"))
    candidates = [sheet for sheet in book.tables if sheet.records and sheet.columns(names)]
    if len(candidates) != 1:
        raise refuse(f"{quoted(path)} must hold one table of inputs", "use headers like H [m]")
    (sheet,) = candidates
    columns = sheet.columns(names)
    id_column = next((i for i, name in enumerate(sheet.headers) if name in ("id", "case")), None)
    unread = (i for i in range(len(sheet.names)) if i not in (*columns.values(), id_column))
    warnings = sheet.warnings + encoding_warnings(book.encoding_guess, prefix=f"{path}: ")
    warnings += (f"{sheet.place}: {x}" for x in sheet.unread_warnings(unread, table.quantities))
    mark = sheet.mark([column for name, column in columns.items() if not table[name].spelling])
    cases: list[dict[str, Any]] = []
    for record in sheet.records:
        cases.append({})
        sheet.check_width(record, problems)
        for name, column in columns.items():
            with problems.at(name, record.place):
                text = sheet.written(record, column)
                cases[-1][name] = Node(text, record.place).read(table[name], mark_of(text, mark))
    problems.raise_any()
    labels = [
        None if id_column is None else printable(row.cells[id_column]) for row in sheet.records
    ]
    return _linked(table, cases, labels, warnings)


def _linked(
    table: Table, cases: list[dict[str, Any]], ids: list[Any], warnings: list[str]
) -> Linked:
    if len(cases) > MAX_LENGTH:
        raise refuse(f"there are more cases than the limit of {MAX_LENGTH}", "split the study")
    inputs = {name: np.array([case[name] for case in cases]) for name in cases[0]}
    labels = [
        label or ", ".join(shown(table[name], case[name]) for name in inputs)
        for label, case in zip(ids, cases, strict=True)
    ]
    distinct, times = np.unique(labels, return_counts=True)
    if (times > 1).any():
        cause = f"the case {quoted(distinct[times > 1][0])} is repeated"
        raise refuse(cause, "remove the repeat, or give each case a different `id`")
    return Linked(np.array(labels), inputs, warnings)
