"""A column file and its bases as one mapping of texts, which can be edited and saved as one file.

The texts stay as they were written, right or wrong, with two exceptions. Numbers get a decimal
point, because each file has its own decimal mark. Paths start from the current folder.
"""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from studwise.errors import InputError, Problems, refuse
from studwise.inputs.files.column import base_path
from studwise.inputs.files.document import HEADING, Document, Node, from_python, load, read_yaml
from studwise.inputs.given import Given
from studwise.notation import Mark, with_decimal_point
from studwise.registry import COLUMN

_FREE_TEXTS = ("title", "id", *HEADING)
_MAY_NAME_FILES = ("k_sc", "slip_curve")


@dataclass
class Flat:
    values: dict[str, Any] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    """The tables and simulations that the values name."""
    warnings: list[str] = field(default_factory=list)


def top_files(folder: Path) -> list[Path]:
    """The YAML files in ``folder``, without studies and the bases of other column files."""
    paths = sorted(x for x in folder.rglob("*") if x.suffix.lower() in (".yaml", ".yml"))
    if not paths:
        raise refuse("there is no column file", "choose a .yaml file, with its base files")
    others = set()
    for path in paths:
        try:
            document = load(path, Problems())
            entries = document.root.mapping()
            if entries.keys() & {"axes", "fixed", "outputs", "specimens"}:
                others.add(path.resolve())
            elif "base" in entries:
                others.add(document.beside(entries["base"].text()).resolve())
        except InputError:
            # Its error is reported when it is opened.
            continue
    return [path for path in paths if path.resolve() not in others] or paths


def flat_column(path: Path) -> Flat:
    flat, problems = Flat(), Problems()
    with problems.at():
        flat.values = _with_bases(path, (), flat, problems)
    problems.raise_any()
    kept = set(_texts(flat.values))
    flat.files = sorted(kept.intersection(flat.files))
    return flat


def flat_value(key: str, text: str) -> Any:
    """The value of one key from its YAML text. Its numbers must be clear on their own."""
    problems, value = Problems(), None
    with problems.at(key):
        value = _Plain(None, Flat(), problems).value(read_yaml(key, text, problems), key)
    problems.raise_any()
    return value


def _texts(value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    items = value.values() if isinstance(value, dict) else value
    return [text for item in items for text in _texts(item)]


def _with_bases(
    path: Path, chain: tuple[Path, ...], flat: Flat, problems: Problems
) -> dict[str, Any]:
    document = load(path, problems)
    entries = dict(document.root.mapping())
    if "axes" in entries:
        raise document.root.error("this is a study, not a column", "open it as a study")
    flat.warnings += document.warnings
    base: dict[str, Any] = {}
    if node := entries.pop("base", None):
        with problems.at("base", node.place):
            below = base_path(document, node, chain)
            base = _with_bases(below, (*chain, below), flat, problems)
    plain = _Plain(document, flat, problems)
    own = {key: plain.value(node, key) for key, node in entries.items()}
    merged = _over(own, base)
    if not chain:
        _drop_ignored(merged, own, flat)
    return merged


def _drop_ignored(merged: dict[str, Any], own: dict[str, Any], flat: Flat) -> None:
    """A tube ignores the encasement of its base file, but one file cannot hold both."""
    for flag in COLUMN.flags:
        is_split = set(flag.on) <= merged.keys() and len(own.keys() & flag.on) < len(flag.on)
        if not (flag.together and is_split):
            continue
        # Another storey or a choice may use the input. Then it stays, and the reader objects.
        others = [merged.get(key, "") for key in ("storeys", "above", "choices")]
        if any(name in str(others) for name in flag.on):
            continue
        pair, conflicts = Given(COLUMN), Problems()
        for name in flag.on:
            pair.read(name, from_python(merged[name]), ".", Problems())
        pair.check_conflicts(conflicts)
        if conflicts.found:
            del merged[ignored := flag.name.removesuffix("_ignored")]
            flat.warnings.append(f"`{ignored}` was left out: {flag.meaning}")


def _over(own: dict[str, Any], base: dict[str, Any]) -> dict[str, Any]:
    """As ``Column.over``, on texts."""
    dropped = {"title", *COLUMN.displaced_by(own.keys() & COLUMN.quantities)} - own.keys()
    if "rows" in own:
        dropped.add("studs")
    if "studs" in own:
        dropped.add("rows")
    merged = {key: value for key, value in base.items() if key not in dropped} | own
    for key in ("choices", "prices"):
        inherited, written = base.get(key), own.get(key) or {}
        if isinstance(inherited, dict) and isinstance(written, dict):
            if key == "choices":
                inherited = {name: x for name, x in inherited.items() if name not in own}
            merged[key] = inherited | written
            if not merged[key]:
                del merged[key]
    return merged


@dataclass
class _Plain:
    """Turns the nodes of one file into texts, lists and mappings."""

    document: Document | None
    flat: Flat
    problems: Problems

    def value(self, node: Node, key: str, is_price: bool = False) -> Any:
        """``key`` is the nearest key above ``node``."""
        if isinstance(node.value, list):
            return [self.value(item, key) for item in node.value]
        if isinstance(node.value, dict):
            # In `prices`, the keys below a quantity are values of that quantity.
            entries = {}
            for name, item in node.value.items():
                written = self._text(name, key, item) if is_price else name
                entries[written] = self.value(item, name, is_price=key == "prices")
            return entries
        return self._text(str(node.value), key, node)

    def _text(self, text: str, key: str, node: Node) -> str:
        if key in _FREE_TEXTS:
            return text
        if key in _MAY_NAME_FILES and (path := self._file(text)):
            self.flat.files.append(path)
            return path
        if key in COLUMN.quantities and COLUMN[key].spelling:
            # A name is read without the file's mark, but a comma in it would set that mark.
            return re.sub(r"^([0-9]+),(?![0-9]{3}(?![0-9]))(?=[0-9])", r"\1.", text)
        mark: Mark = self.document.mark if self.document else None
        with self.problems.at(key, node.place):
            return with_decimal_point(text, mark)
        return text

    def _file(self, text: str) -> str | None:
        if self.document and text.strip() and os.path.exists(self.document.beside(text.strip())):
            return Path(os.path.relpath(self.document.beside(text.strip()))).as_posix()
        return None
