"""A study file cut at its top-level keys, so that an editor can change one and keep the others."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from studwise.errors import InputError, Problems
from studwise.inputs.files.document import MAX_BYTES, Node, load
from studwise.inputs.text.decoding import read_text

_ANCHOR = re.compile(r"(^|[\s\[{,])&\w")
_DOCUMENT_MARK = re.compile(r"---|\.\.\.")
_MARKS_OF_A_STUDY = {"axes", "outputs", "reduce", "fixed"}


class Block(NamedTuple):
    key: str | None
    """None for the comments at the top, and for a file that cannot be cut."""
    text: str
    """As it was written, with the comments above it."""
    value: Any = None
    """Texts, lists and mappings."""


def read_blocks(path: Path) -> list[Block]:
    """Their texts add up to the file. A file with a mistake or with anchors stays in one piece."""
    text, entries = read_text(path, MAX_BYTES).text, _entries(path)
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    starts = [(node.place.line or 1) - 1 for node in entries.values() if node.place]
    if (
        not entries
        or _ANCHOR.search(text)
        or max(starts) >= len(lines)
        or not all(lines[n].startswith(key) for key, n in zip(entries, starts, strict=True))
        or any(map(_DOCUMENT_MARK.match, lines[starts[0] :]))
    ):
        return [Block(None, "".join(lines))]
    for index in range(1, len(starts)):
        while lines[starts[index] - 1].startswith(("#", "\n")):
            starts[index] -= 1
    texts = ["".join(lines[first:end]) for first, end in pairwise([0, *starts, len(lines)])]
    return [
        Block(None, texts[0]),
        *map(Block, entries, texts[1:], map(_plain, entries.values())),
    ]


def is_study(path: Path) -> bool:
    """Whether it has the keys of a study, and not those of a column."""
    return not _MARKS_OF_A_STUDY.isdisjoint(_entries(path))


def named_files(path: Path) -> Iterator[Path]:
    """The base and the tables that this file names. They need not exist."""
    entries = _entries(path)
    nodes = [entries.get("base")]
    if "axes" in entries and isinstance(axes := entries["axes"].value, dict):
        nodes += (x.value.get("table") for x in axes.values() if isinstance(x.value, dict))
    for node in nodes:
        if node and isinstance(node.value, str):
            yield path.parent / node.value.strip().replace("\\", "/")


def _entries(path: Path) -> dict[str, Node]:
    """Empty if the file has a mistake. The study's reader reports that."""
    with suppress(InputError):
        entries = load(path, problems := Problems()).root.mapping()
        problems.raise_any()
        return entries
    return {}


def _plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(entry) for key, entry in node.value.items()}
    return list(map(_plain, node.value)) if isinstance(node.value, list) else node.value
