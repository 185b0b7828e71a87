"""A YAML file or a Python mapping, as a tree of values with their line numbers.

Scalars stay the text that was written, and the quantity decides what they mean. So YAML does not
convert values such as ``no``, ``010`` or ``2.1e5``.
"""

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from studwise.confinement import permitted
from studwise.disk import user_path
from studwise.engine.overrides import UNSET, Overrides
from studwise.engine.records import Records
from studwise.engine.table import Quantity
from studwise.engine.values import read_value
from studwise.errors import InputError, Place, Problems, quoted, refuse, suggest
from studwise.inputs.text.decoding import encoding_warnings, read_text
from studwise.model.column.slip_curve import Curves
from studwise.notation import Mark, decimal_mark

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 100_000

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
HEADING = ("project", "job_number", "mark", "author", "checker", "revision", "datum")
"""The free texts of a sheet and a drawing."""
SET = Place("--set")


@dataclass
class Node:
    """Text, a list or a mapping. A number comes from Python, and is in N, mm and MPa."""

    value: "str | float | list[Node] | dict[str, Node]"
    place: Place | None = None
    size: int = field(default=1, repr=False)
    function: Callable[..., Any] | None = None
    """From Python, for a study's `define`."""

    def error(self, cause: str, fix: str) -> InputError:
        return refuse(cause, fix, place=self.place)

    def scalar(self) -> str | float:
        if isinstance(self.value, list | dict):
            fix = "write one value; lists go in a study's `axes`"
            raise self.error("takes a single value", fix)
        if self.value == "":
            raise self.error("has no value", "give a value, or remove the key")
        return self.value

    def read(self, quantity: Quantity, mark: Mark) -> str | float:
        """This node as a checked value of ``quantity``."""
        if isinstance(quantity.spelling, Curves):
            # That module builds on this one.
            from studwise.inputs.files.curves import read_curve

            return read_curve(self, mark)
        if isinstance(overrides := quantity.spelling, Overrides) and isinstance(self.value, dict):
            problems, values = Problems(), {}
            for key, node in self.value.items():
                with problems.at(place=node.place):
                    values[key] = None if node.value == UNSET else node.read(overrides[key], mark)
            problems.raise_any()
            return overrides.written(values)
        if isinstance(quantity.spelling, Records) and isinstance(self.value, list | dict):
            nodes = [self] if isinstance(self.value, dict) else self.value
            if all(isinstance(node.value, str) for node in nodes):
                return quantity.spelling("; ".join(node.text() for node in nodes) or "none")
            listed = [{key: x.scalar() for key, x in node.mapping().items()} for node in nodes]
            return quantity.spelling.written(listed, mark)
        return read_value(quantity, self.scalar(), mark)

    def text(self) -> str:
        return str(self.scalar()).strip()

    def items(self) -> "list[Node]":
        """The entries of a list; a single value counts as a list of one."""
        if isinstance(self.value, dict):
            raise self.error("takes a list", "write it like [a, b]")
        return self.value if isinstance(self.value, list) else [self] if self.value != "" else []

    def mapping(self) -> "dict[str, Node]":
        if self.value == "":
            return {}
        if not isinstance(self.value, dict):
            raise self.error("expected keys with values", "write lines of `key: value`")
        return self.value

    def entries(self, known: Collection[str], problems: Problems) -> "dict[str, Node]":
        """The entries with a ``known`` key; the others become problems."""
        for key, node in self.mapping().items():
            if key not in known:
                hint = "`studwise quantities` lists the inputs" if len(known) > 20 else None
                fix = suggest(key, known, hint)
                problems.add(f"unknown key {quoted(key)}", fix, place=node.place)
        return {key: node for key, node in self.mapping().items() if key in known}

    def texts(self) -> Iterator[str]:
        if isinstance(self.value, str):
            yield self.value
        elif isinstance(self.value, list):
            for node in self.value:
                yield from node.texts()
        elif isinstance(self.value, dict):
            for key, node in self.value.items():
                if key not in ("title", "name", "id", "labels", "define", "where", *HEADING):
                    yield from node.texts()


@dataclass(frozen=True)
class Document:
    root: Node
    path: Path | None
    mark: Mark
    warnings: list[str]

    def beside(self, name: str) -> Path:
        """The path ``name``, relative to this file. Both kinds of slash are accepted."""
        return permitted((self.path.parent if self.path else Path()) / name.replace("\\", "/"))


def load(source: Source, problems: Problems) -> Document:
    """Read a YAML file or take a mapping. Repeated keys are added to ``problems``."""
    if isinstance(source, Mapping):
        return Document(root := from_python(source), None, decimal_mark(root.texts()), [])
    decoded = read_text(path := user_path(source), MAX_BYTES)
    root = _Parser(str(path), decoded.text, problems).parse()
    warnings = encoding_warnings(decoded.encoding_guess, prefix=f"{path}: ")
    return Document(root, path, decimal_mark(root.texts()), warnings)


def read_yaml(name: str, text: str, problems: Problems) -> Node:
    """A value that was typed as YAML. Errors give ``name`` in place of a file."""
    if len(text) > MAX_BYTES:
        raise refuse(f"the text is longer than the limit of {MAX_BYTES} characters", "shorten it")
    return _Parser(name, text, problems).parse()


def read_settings(settings: Sequence[str]) -> dict[str, Node]:
    """The values of ``--set NAME=VALUE``. A value in brackets is YAML; any other is plain text."""
    problems, nodes = Problems(), dict[str, Node]()
    for setting in settings:
        name, sign, text = (part.strip() for part in setting.partition("="))
        with problems.at(name or None, SET):
            if not (name and sign):
                raise refuse("a setting needs a name, = and a value", "write it like N_Ed='2 MN'")
            if name in nodes:
                raise refuse("is set twice", "set it once")
            if text.startswith(("[", "{")):
                nodes[name] = _Parser(SET.file, text, problems, numbered=False).parse()
            else:
                nodes[name] = Node(text, SET)
    problems.raise_any()
    return nodes


def from_python(value: Any) -> Node:
    if isinstance(value, Node):
        return value
    if isinstance(value, Mapping):
        return Node({str(key): from_python(item) for key, item in value.items()})
    if callable(value):
        return Node("a function", function=value)
    if isinstance(value, list | tuple | range) or np.ndim(value):
        return Node([from_python(item) for item in value])
    if np.asarray(value).dtype.kind in "iuf":
        return Node(float(value))
    return Node("" if value is None else str(value))


class _Parser:
    """Builds nodes from the parser's events, so that limits apply before anything expands."""

    def __init__(self, file: str, text: str, problems: Problems, numbered: bool = True) -> None:
        self.file, self.problems, self.numbered = file, problems, numbered
        # Pasted text may have no-break spaces, and some editors put a tab after a colon.
        text = re.sub("[\u00a0\u202f\u2009]", " ", text)
        self.text = re.sub(r"(?<=\S)[ \t]*\t", " ", text)
        self.events = iter(YAML(typ="safe", pure=True).parse(self.text))
        self.anchors: dict[str, Node] = {}

    def _place(self, line: int) -> Place:
        return Place(self.file, line if self.numbered else None)

    def parse(self) -> Node:
        try:
            roots = [
                self._node(next(self.events), depth=0)
                for event in self.events
                if isinstance(event, events.DocumentStartEvent)
            ]
        except (YAMLError, AssertionError, ValueError, OverflowError) as error:
            if isinstance(error, InputError):
                raise
            raise self._syntax_error(error) from None
        roots = [root for root in roots if root.value != ""]
        if not roots:
            raise refuse("the file is empty", "write lines of `key: value`", place=Place(self.file))
        if len(roots) > 1:
            raise roots[1].error("the file holds a second document", "remove the `---` above")
        return roots[0]

    def _syntax_error(self, error: Exception) -> InputError:
        mark = getattr(error, "problem_mark", None)
        position = mark.index if mark else getattr(error, "position", 0)
        problem = getattr(error, "problem", None) or str(error).partition("\n")[0]
        if start := getattr(error, "context_mark", None):
            problem += f", in the part that starts on line {start.line + 1}"
        fix = "indent with spaces, close brackets, and put a text with `: ` in quotes"
        place = self._place(self.text.count("\n", 0, position) + 1)
        return refuse(f"not valid YAML: {problem}", fix, place=place)

    def _node(self, event: Any, depth: int) -> Node:
        node = Node("", self._place(event.start_mark.line + 1))
        if depth > MAX_DEPTH:
            raise node.error(f"nested deeper than the limit of {MAX_DEPTH}", "use fewer levels")
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise node.error(f"unknown alias {quoted(event.anchor)}", "define its anchor above")
            return self.anchors[event.anchor]
        if isinstance(event, events.ScalarEvent):
            node.value = "" if event.value in ("~", "null") else event.value
        else:
            children = []
            while not isinstance(child := next(self.events), events.CollectionEndEvent):
                children.append(self._node(child, depth + 1))
                node.size += children[-1].size
                if node.size > MAX_VALUES:
                    cause = f"the file expands to more than the limit of {MAX_VALUES} values"
                    raise node.error(cause, "use fewer aliases, and ranges for long lists")
            if isinstance(event, events.MappingStartEvent):
                node.value = self._mapping(children[::2], children[1::2])
            else:
                node.value = children
                self._check_commas(node, self.text[event.end_mark.index : child.start_mark.index])
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _mapping(self, keys: list[Node], values: list[Node]) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        entries: dict[str, Node] = {}
        for key, value in zip(keys, values, strict=True):
            if not isinstance(key.value, str):
                raise key.error("a key must be a plain word", "write `key: value`")
            if key.value == "<<":
                for part in value.value if isinstance(value.value, list) else [value]:
                    merged = part.mapping() | merged
            elif key.value in entries:
                cause = f"is repeated; it is also at {entries[key.value].place}"
                self.problems.add(cause, "keep one of the two", key.value, key.place)
            else:
                entries[key.value] = Node(value.value, key.place)
        return merged | entries

    def _check_commas(self, node: Node, written: str) -> None:
        """YAML reads ``[5,5, 6,2]`` as four numbers, but the user probably meant two."""
        written = re.sub(r"""#.*|"[^"]*"|'[^']*'""", "", written)
        flat = isinstance(node.value, list) and node.size == len(node.value) + 1
        if flat and re.search(r"(^|[\s,])\d+,\d", written) and re.search(r",\s+\d", written):
            cause = "a comma in this list may be a decimal mark or a separator"
            fix = "use decimal points in [lists], and a space after each separating comma"
            self.problems.add(cause, fix, place=node.place)
