"""The form of a column's inputs: its fields, and the files that fill it."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from studwise.api.examples import examples_folder
from studwise.app.actions import Request
from studwise.catalogue.suggestions import suggestions
from studwise.engine.overrides import Overrides
from studwise.engine.records import Records
from studwise.engine.rules import IfGiven, Rule, Switch, Word
from studwise.engine.table import Quantity
from studwise.engine.values import describe_range
from studwise.engine.words import OneOf
from studwise.errors import InputError, Problems, quoted, refuse, suggest
from studwise.inputs.files.document import HEADING, read_yaml
from studwise.inputs.files.flat import flat_column, flat_value, top_files
from studwise.registry import TOPICS
from studwise.units import LENGTH

_USUAL = {
    "section": "Steel section",
    "encasement": "Encasement",
    "bars": "Bars",
    "steel": "Steel grade",
    "concrete": "Concrete class",
    "H": "Column height",
    "N_Ed": "Design load",
    "loaded_through": "Loaded through",
    "stud": "Stud",
    "code": "Design code",
    "kappa_target": "Target",
}
_SIZES = ("encasement", "stud")
"""Names such as 420x420, which take a unit of length."""
_LISTS = {
    "rows": ("rows of studs to check", "- {depth: 100 mm, studs: 4}"),
    "choices": ("values from which the optimiser chooses", "stud: [16x75 mm, 19x80 mm]"),
    "prices": ("prices of those choices", "stud: {16x75 mm: 1.0, 19x80 mm: 1.3}"),
    "storeys": ("storeys of a continuous column, from the roof down", "- {id: L1, N_Ed: 900 kN}"),
}


def fields(request: Request) -> dict[str, Any]:
    """The quantities of a `model`, and the other keys of a column file. It reads no user's file."""
    if (model := str(request.values.get("model", "column"))) not in TOPICS:
        raise refuse(f"unknown model {quoted(model)}", suggest(model, TOPICS))
    return {
        "quantities": [
            _field(row, topic)
            for topic, rows in TOPICS[model].items()
            for row in rows
            if isinstance(row, Quantity)
        ],
        "usual": _USUAL,
        "texts": ["title", *HEADING],
        "lists": {name: {"meaning": x, "example": y} for name, (x, y) in _LISTS.items()},
        "examples": {name: _title(path) for name, path in _examples().items()},
    }


def _field(quantity: Quantity, topic: str) -> dict[str, Any]:
    spelling = quantity.spelling
    kind = LENGTH if quantity.name in _SIZES else quantity.kind
    return {
        "name": quantity.name,
        "symbol": quantity.symbol,
        "meaning": quantity.meaning,
        "clause": quantity.sources,
        "topic": topic,
        "type": _type(quantity),
        "units": {"si": kind.si, "us": kind.us},
        "factors": {"si": kind.shown("si")[1], "us": kind.shown("us")[1]},
        "range": "" if spelling else describe_range(quantity),
        "words": spelling.words if isinstance(spelling, OneOf) else None,
        "suggestions": suggestions(quantity.name),
        "example": spelling.example if isinstance(spelling, Records | Overrides) else "",
        # The table has the step for SI units, and the optimiser takes another for US units.
        "default": "by units" if quantity.name == "layout_step" else _default(quantity.default),
        "calculated": quantity.rule is not None,
        "has_default": quantity.default is not None,
    }


def _type(quantity: Quantity) -> str:
    if isinstance(quantity.spelling, OneOf):
        return "word"
    if isinstance(quantity.spelling, Records | Overrides):
        return "list"
    if quantity.name in _SIZES:
        return "size"
    return "name" if quantity.spelling else "number"


def _default(rule: "Rule | None") -> Any:
    """A word, a number in N and mm, or a choice between such. None if it must be calculated."""
    match rule:
        case Word():
            return rule.value
        case float() | int():
            if math.isfinite(rule):
                return rule
            return "not used" if math.isnan(rule) else "no limit"
        case Switch(key=str()):
            return {"key": rule.key, "cases": {x: _default(y) for x, y in rule.cases.items()}}
        case IfGiven():
            then, otherwise = _default(rule.then), _default(rule.otherwise)
            return {"given": rule.names.split(), "then": then, "otherwise": otherwise}
    return None


def open_file(request: Request) -> dict[str, Any]:
    """The uploaded column file `name`, or else the first one that is not the base of another."""
    names = [path.as_posix() for path in top_files(Path())]
    if (name := str(request.values.get("name") or names[0])) not in names:
        raise refuse(f"there is no column file {quoted(name)}", suggest(name, names))
    try:
        column = flat_column(Path(name))
    except InputError as error:
        fix = "choose the file together with its base files, or one ZIP file that has them all"
        problems = [
            replace(x, fix=fix) if x.key == "base" and "is no file" in x.cause else x
            for x in error.problems
        ]
        raise InputError(*problems) from None
    for warning in column.warnings:
        request.notify(warning)
    return {"name": name, "names": names, "values": column.values, "needs": column.files}


def _examples() -> dict[str, Path]:
    """The shipped files that describe a whole column."""
    paths = sorted((examples_folder() / "configs").glob("*.yaml"))
    return {path.name: path for path in paths if not path.stem.endswith("_defaults")}


def _title(example: Path) -> str:
    entries = read_yaml(example.name, example.read_text("utf-8"), Problems()).mapping()
    return entries["title"].text() if "title" in entries else f"{entries['section'].text()} column"


def example(request: Request) -> dict[str, Any]:
    if (name := str(request.values.get("name"))) not in (examples := _examples()):
        raise refuse(f"there is no example {quoted(name)}", suggest(name, examples))
    # A worker reads a user's file only within its own folder.
    Path(name).write_bytes(examples[name].read_bytes())
    return open_file(request)


def read_text(request: Request) -> Any:
    """The list or mapping that the user wrote as the `text` of the key `name`."""
    return flat_value(str(request.values.get("name")), str(request.values.get("text")))
