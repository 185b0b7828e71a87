"""JSON Schemas of the column and study files, for editors. The readers check far more."""

from typing import Any

from studwise.engine.overrides import Overrides
from studwise.engine.records import Records
from studwise.engine.table import Quantity, Table
from studwise.engine.words import OneOf
from studwise.inputs.files.document import HEADING
from studwise.inputs.study.charts import KEYS as CHART_KEYS
from studwise.inputs.study.definitions import KEYS as DEFINE_KEYS
from studwise.inputs.study.layers import KEYS
from studwise.inputs.study.resolved import FORMATS
from studwise.inputs.study.tables import KEYS as TABLE_KEYS
from studwise.registry import MODELS

Schema = dict[str, Any]
_DRAFT = {"$schema": "http://json-schema.org/draft-07/schema#"}
_TEXT: Schema = {"type": "string"}


def _object(properties: Schema, others: Schema | bool = False) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": others}


def _one_or_more(item: Schema) -> Schema:
    return {"anyOf": [item, {"type": "array", "items": item}]}


def _value(quantity: Quantity) -> Schema:
    kind = quantity.kind
    units = f", in {kind.si} or {kind.us}" if kind.si else ""
    or_none = ", or none" if quantity.takes_none else ""
    described = {"description": quantity.meaning + units + or_none}
    if isinstance(quantity.spelling, Overrides):
        keys = _object({name: {} for name in quantity.spelling.quantities})
        return described | {"anyOf": [_TEXT, keys]}
    if isinstance(quantity.spelling, Records):
        record = _object(dict.fromkeys(quantity.spelling.fields, _TEXT))
        return described | _one_or_more({"anyOf": [_TEXT, record]})
    if isinstance(quantity.spelling, OneOf):
        # Other spellings are read too, so the words are examples and not an enum.
        return described | {"type": ["string", "boolean"], "examples": quantity.spelling.words}
    return described | (_TEXT if quantity.spelling or kind.si else {"type": ["number", "string"]})


def _inputs(table: Table) -> Schema:
    return {name: _value(quantity) for name, quantity in table.quantities.items()}


def _axes(table: Table, others: Schema | bool) -> Schema:
    return _object({n: {"description": q.meaning} for n, q in table.quantities.items()}, others)


def column() -> Schema:
    table = MODELS["column"]
    row = _object({"depth": _TEXT, "studs": {"type": "integer"}}) | {"required": ["depth", "studs"]}
    keys: Schema = {
        **{key: {} for key in ("title", *HEADING)},
        "base": _TEXT,
        "rows": _one_or_more(row),
        "choices": _axes(table, False),
    }
    storey = _object({"id": {}, "rows": _one_or_more(row)} | _inputs(table))
    keys["storeys"] = {"type": "array", "items": storey}
    return _DRAFT | _object(keys | {"prices": {"type": "object"}} | _inputs(table))


def specimen() -> Schema:
    table = MODELS["specimen"]
    listed = {"type": "array", "items": _object({"id": {}} | _inputs(table))}
    keys: Schema = {"title": {}, "base": _TEXT, "axes": _axes(table, False), "specimens": listed}
    return _DRAFT | _object(keys | _inputs(table))


def study() -> Schema:
    linked = {
        "anyOf": [
            {"type": "array", "items": {"type": "object"}},
            _object({"table": _TEXT}),
            _object({"method": _TEXT, "count": {}, "seed": {}, "vary": {"type": "object"}}),
        ]
    }
    chart: Schema = {key: {} for keys in CHART_KEYS.values() for key in keys}
    formula = {"type": ["string", "number"]}
    known = {
        "model": {"enum": list(MODELS)},
        "base": _TEXT,
        "define": _object({}, {"anyOf": [formula, _object(dict.fromkeys(DEFINE_KEYS, formula))]}),
        "reduce": _object(
            {"over": _one_or_more(_TEXT), "where": _TEXT, "outputs": {"type": "object"}}
        ),
        "formats": _one_or_more({"enum": FORMATS}),
        "charts": _one_or_more(_object(chart | {"kind": {"enum": list(CHART_KEYS)}})),
        "tables": _one_or_more(_object({key: {} for key in TABLE_KEYS})),
        "cluster": {"type": "object", "required": ["type", "cores", "memory"]},
    }
    by_model = [
        {
            "if": {
                # A study's own names may stand wherever the model's do.
                "not": {"required": ["define"]},
                "properties": {"model": {"const": name}},
                "required": [] if name == "column" else ["model"],
            },
            "then": {
                "properties": {
                    "fixed": _object(_inputs(table)),
                    "axes": _axes(table, linked),
                    "outputs": _one_or_more({"enum": list(table.quantities)}),
                }
            },
        }
        for name, table in MODELS.items()
    ]
    keys = _object({key: known.get(key, {}) for key in KEYS})
    return (
        _DRAFT
        | keys
        | {"anyOf": [{"required": [key]} for key in ("axes", "base")], "allOf": by_model}
    )
