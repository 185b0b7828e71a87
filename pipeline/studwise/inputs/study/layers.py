"""A study in layers: the settings of `--set`, its own file, and the studies that are its base."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from studwise.engine.overrides import Overrides
from studwise.engine.records import Records
from studwise.engine.table import Quantity, Table
from studwise.errors import Problems, refuse
from studwise.inputs.files.column import base_path
from studwise.inputs.files.document import SET, Document, Node, Source, load
from studwise.notation import decimal_mark

KEYS = [
    "title",
    "model",
    "base",
    "fixed",
    "axes",
    "define",
    "outputs",
    "reduce",
    "formats",
    "charts",
    "tables",
    "cluster",
]
BY_NAME = ("fixed", "axes", "define")
"""The blocks whose entries a layer changes one by one. It replaces any other key as a whole."""
_AXIS_LISTS = ("over", "by", "panels", "rows", "columns")


class Written(NamedTuple):
    """A value with its file, which decides its decimal mark and where its paths start."""

    node: Node
    document: Document


@dataclass(frozen=True)
class Layer:
    document: Document
    entries: dict[str, Node]

    def block(self, key: str, problems: Problems) -> dict[str, Node]:
        with problems.at(key):
            return self.entries.get(key, Node("")).mapping()
        return {}


@dataclass(frozen=True)
class Layers:
    layers: list[Layer]
    """Each overrides those after it. The last one's `base` is a column."""

    def __contains__(self, key: str) -> bool:
        return self[key].node.value != ""

    def __getitem__(self, key: str) -> Written:
        """The value that holds. It is empty if no layer has the key."""
        own = next((layer for layer in self.layers if layer.document.path), self.layers[-1])
        layer = next((layer for layer in self.layers if key in layer.entries), own)
        return Written(layer.entries.get(key, Node("", layer.document.root.place)), layer.document)

    def is_inherited(self, key: str) -> bool:
        return key not in self.layers[0].entries

    def without_axes(self, key: str, axes: Collection[str]) -> Written:
        """The value of ``key``, where a list of axes has just those that are still ``axes``.

        A layer may fix an input that the layers below it vary.
        """
        written = self[key]
        if not self.is_inherited(key):
            return written
        problems = Problems()
        earlier = {name for layer in self.layers for name in layer.block("axes", problems)}
        return written._replace(node=_without(written.node, earlier - set(axes)))

    def with_settings(self, settings: Mapping[str, Node], table: Table) -> "Layers":
        """A list or a range makes an axis, and any other value a fixed input."""
        entries = {name: node for name, node in settings.items() if name in KEYS}
        if "base" in entries:
            raise refuse("cannot be set", "write a study with that base", "base", SET)
        for name, node in settings.items():
            block, _, inner = name.rpartition(".")
            if block not in BY_NAME:
                is_axis = _is_axis(node, table.quantities.get(name))
                block, inner = "axes" if is_axis else "fixed", name
            if name not in KEYS:
                named = entries.get(block, Node("")).mapping()
                entries[block] = Node(named | {inner: node}, SET)
        root = Node(entries, SET)
        top = Layer(Document(root, None, decimal_mark(root.texts()), []), entries)
        return Layers([top, *self.layers]) if entries else self


def read_layers(source: Source, problems: Problems) -> Layers:
    layers, chain = list[Layer](), tuple[Path, ...]()
    document = load(source, problems)
    if "axes" not in document.root.mapping() and "section" in document.root.mapping():
        raise document.root.error("this is a column, not a study", "use `studwise design` for it")
    while True:
        layers.append(Layer(document, entries := document.root.entries(KEYS, problems)))
        if "base" not in entries:
            return Layers(layers)
        before = len(problems.found)
        with problems.at("base", entries["base"].place):
            chain += (base_path(document, entries["base"], chain),)
            document = load(chain[-1], base_problems := Problems())
            if not document.root.mapping().keys() & set(KEYS) - {"title", "base"}:
                return Layers(layers)
        if problems.found[before:]:
            problems.raise_any()
        problems.found += base_problems.found


def _is_axis(node: Node, quantity: Quantity | None) -> bool:
    """Some inputs, such as `above` and `slip_curve`, are themselves a mapping or a list of them."""
    if quantity and isinstance(quantity.spelling, Overrides | Records):
        items = node.value if isinstance(node.value, list) else []
        is_record = isinstance(quantity.spelling, Records)
        return not all(is_record and isinstance(item.value, dict) for item in items)
    return isinstance(node.value, list | dict)


def _without(node: Node, axes: set[str]) -> Node:
    if isinstance(node.value, list):
        return replace(node, value=[_without(item, axes) for item in node.value])
    if not isinstance(node.value, dict):
        return node
    entries = dict(node.value)
    for key in entries.keys() & _AXIS_LISTS:
        if isinstance(entries[key].value, dict):
            continue
        items = entries[key].items()
        kept = [x for x in items if not (isinstance(x.value, str) and x.value in axes)]
        if kept and kept != items:
            entries[key] = replace(entries[key], value=kept)
        elif kept != items and key != "over":
            del entries[key]
    return replace(node, value=entries)
