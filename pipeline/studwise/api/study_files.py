"""Finds study files and opens them for an editor."""

import os
from pathlib import Path

from studwise.api.examples import copy_examples
from studwise.errors import quoted, refuse
from studwise.inputs.study.blocks import is_study, named_files, read_blocks
from studwise.sweep.store.folder import MANIFEST

__all__ = ["MANIFEST", "example_files", "example_titles", "read_blocks", "studies_in"]


def studies_in(folder: Path) -> list[str]:
    """The names of its study files, without those that are the base of another. Manifests follow.

    If no file looks like a study, each YAML file counts: its reader then says what is wrong.
    """
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    yaml = [path for path in paths if path.suffix.lower() in (".yaml", ".yml")]
    named = {path: {Path(os.path.normpath(x)) for x in named_files(path)} for path in yaml}
    studies = {path for path in yaml if is_study(path)}
    studies |= {path for path in yaml if named[path] & studies}
    bases = {base for path in studies for base in named[path]}
    listed = sorted(studies - bases) + [path for path in paths if path.name == MANIFEST]
    return [path.relative_to(folder).as_posix() for path in listed or yaml]


def example_titles() -> dict[str, str]:
    """The title of each shipped study, by its file name. Call it in an empty folder."""
    titles = {}
    for name in _copied_examples():
        values = {block.key: block.value for block in read_blocks(Path(name))}
        titles[name] = values.get("title", "")
    return titles


def example_files(name: str) -> dict[str, str]:
    """The texts of a shipped study, its bases and its tables. Call it in an empty folder."""
    if name not in _copied_examples():
        raise refuse(f"there is no example {quoted(name)}", "choose one from the list")
    paths = [Path(name)]
    for path in paths:
        paths += (Path(os.path.normpath(x)) for x in named_files(path))
    return {path.as_posix(): path.read_text(encoding="utf-8") for path in paths}


def _copied_examples() -> list[str]:
    """A confined process reads no file outside the current folder."""
    copy_examples(Path())
    paths = sorted(Path("studies").rglob("*.yaml"), key=lambda path: (len(path.parts), path))
    return [path.as_posix() for path in paths if path.parent.name != "base"]
