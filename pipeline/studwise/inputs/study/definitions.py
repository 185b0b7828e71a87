"""The `define` block of a study, and its condition `where`: rows for the table of quantities."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np

from studwise import units
from studwise.arrays import Array
from studwise.engine.formulas import formula_rule
from studwise.engine.rules import Apply, IfGiven
from studwise.engine.table import Flag, Quantity, Table
from studwise.engine.values import within_range
from studwise.errors import Problems, quoted, refuse
from studwise.inputs.files.document import Node
from studwise.inputs.study.functions import UserFunction, user_function
from studwise.inputs.study.reductions import check_new_name
from studwise.registry import MODELS

MAX_DEFINITIONS = 100
KEYS = ("formula", "meaning", "unit")
WHERE = "reduce.where"
"""The row that is true at the points that reductions take. No user can write this name."""
NO_VALUE = Flag(
    62,
    "definition_has_no_value",
    (),
    "a definition of the study gives no value that is finite and in its range",
    Apply(np.isnan, "the definition"),
    subject="the definition",
)
_ANY = "(-inf, inf)"
_KINDS = [kind for kind in vars(units).values() if isinstance(kind, units.Kind) and kind.stored]


@dataclass(frozen=True)
class Definition:
    formula: str
    """For a Python function: its source."""
    meaning: str = ""
    unit: str = ""
    parameters: tuple[str, ...] | None = None
    """Those of a Python function."""
    function: UserFunction | None = field(default=None, repr=False)
    """Stored results do not hold it. Their source is never executed."""

    @property
    def is_function(self) -> bool:
        return self.parameters is not None

    def as_json(self) -> dict[str, Any]:
        texts = {key: text for key in KEYS if (text := getattr(self, key))}
        return texts if self.parameters is None else texts | {"parameters": list(self.parameters)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Definition":
        parameters = tuple(stored["parameters"]) if "parameters" in stored else None
        return cls(**{**stored, "parameters": parameters})


def read_definitions(node: Node, model: str, problems: Problems) -> dict[str, Definition]:
    """Raises all ``problems`` if a definition is unusable, as the rest of the study may need it."""
    built_in, definitions, before = MODELS[model], dict[str, Definition](), len(problems.found)
    if len(entries := node.mapping()) > MAX_DEFINITIONS:
        cause = f"there are more definitions than the limit of {MAX_DEFINITIONS}"
        raise node.error(cause, "join some of them, or split the study")
    rows = dict(built_in.quantities)
    for name, entry in entries.items():
        with problems.at(name, entry.place):
            if name not in built_in.quantities:
                check_new_name(name, rows)
                rows[name] = _row(name, Definition(""), built_in)
            definition = _definition(name, entry, problems)
            rows[name], definitions[name] = _row(name, definition, built_in), definition
    for name, definition in definitions.items():
        with problems.at(name, entries[name].place):
            _rule(definition, rows[name], Table(rows))
    if problems.found[before:]:
        problems.raise_any()
    return definitions


def read_formula(node: Node) -> str:
    """On one line, with the signs that a word processor puts for Python's."""
    signs = str.maketrans({"−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="})
    quotes = str.maketrans("‘’“”", "''\"\"")
    return " ".join(node.text().translate(signs | quotes).split())


def _definition(name: str, node: Node, problems: Problems) -> Definition:
    if isinstance(node.value, dict) and any(")" in key for key in node.value):
        fix = 'put the formula in quotes, like {formula: "max(H, 3000)", unit: m}'
        raise refuse("inside { }, YAML ends the formula at its first comma", fix)
    entries = node.entries(KEYS, problems) if isinstance(node.value, dict) else {"formula": node}
    if "formula" not in entries:
        raise refuse("has no `formula`", "write it like {formula: N_Ed / Aa, unit: MPa}")
    meaning, unit = (entries[key].text() if key in entries else "" for key in KEYS[1:])
    if not entries["formula"].function:
        return Definition(read_formula(entries["formula"]), meaning, unit)
    function = user_function(name, entries["formula"].function)
    return Definition(function.source, meaning, unit, function.parameters, function)


def _kind(unit: str) -> units.Kind:
    """Values are stored in N, mm and MPa. People read them in ``unit``, or in a US unit."""
    dimension = units.parse_unit(unit).dimension
    fitting = [kind for kind in _KINDS if kind.dimension == dimension]
    if not fitting:
        fix = "leave out `unit`, and name it in `meaning`"
        raise refuse(f"no quantity has a unit like {quoted(unit)}", fix)
    usual = next((kind for kind in fitting if unit in (kind.si, kind.us)), None)
    return usual or replace(fitting[0], si=unit, us=fitting[0].us or unit)


def _row(name: str, definition: Definition, built_in: Table) -> Quantity:
    """The row without its rule."""
    kind = _kind(definition.unit) if definition.unit else None
    if definition.parameters is None:
        source = definition.formula
    else:
        source = f"a function of {', '.join(definition.parameters)}"
    if not (old := built_in.quantities.get(name)):
        meaning = definition.meaning or source
        return Quantity(name, name, kind or units.NUMBER, meaning, source=source, valid=_ANY)
    if old.spelling:
        raise refuse("takes a word, which no formula gives", "put it under `fixed` or `axes`")
    if kind and kind.dimension != old.kind.dimension:
        cause = f"is a {old.kind.noun}, and {quoted(definition.unit)} is no unit of that"
        raise refuse(cause, "leave out `unit`, or use a new name")
    changed: dict[str, Any] = {"source": source, "clause": "", "default": None, "cost": 1}
    return replace(old, kind=kind or old.kind, meaning=definition.meaning or old.meaning, **changed)


def _rule(definition: Definition, row: Quantity, table: Table) -> Apply:
    if definition.parameters is None:
        return formula_rule(definition.formula, table, partial(_usable, row))
    needs = [table[name].name for name in definition.parameters]
    function = definition.function or (lambda *values: np.nan)
    return Apply(lambda *values: _usable(row, np.asarray(function(*values), float)), *needs)


def _usable(row: Quantity, values: Array) -> Array:
    """``values``, missing where they are not what the quantity can be."""
    usable = np.isfinite(values) if row.valid == _ANY else within_range(row, values)
    if row.whole:
        usable &= values == np.floor(values)
    return np.asarray(values if usable.all() else np.where(usable, values, np.nan))


def _role(row: Quantity | None) -> Literal["new", "rule", "input"]:
    if row is None:
        return "new"
    asks = row.rule is None or (isinstance(row.rule, IfGiven) and row.rule.otherwise is None)
    return "input" if asks else "rule"


@lru_cache(maxsize=32)
def table_with(model: str, definitions: tuple[tuple[str, Definition], ...], where: str) -> Table:
    """The model's table with a study's rows. It is cached, as plans are cached by their table."""
    built_in = MODELS[model]
    if not (definitions or where):
        return built_in
    rows = built_in.quantities | {name: _row(name, x, built_in) for name, x in definitions}
    names_only = Table(dict(rows))
    for name, definition in definitions:
        rows[name] = replace(rows[name], rule=_rule(definition, rows[name], names_only))
    if where:
        holds = Apply(lambda condition: np.abs(condition) > 0, formula_rule(where, names_only))
        rows[WHERE] = Quantity(WHERE, "where", units.NUMBER, where, holds)
    names = tuple(name for name, _ in definitions)
    no_value = [replace(NO_VALUE, on=names)] if names else []
    roles = {name: _role(built_in.quantities.get(name)) for name in names}
    return Table(rows, (*built_in.flags, *no_value), roles)
