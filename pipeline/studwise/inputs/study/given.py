"""The inputs of a study: its definitions, its fixed values and its axes, through all its layers."""

import math
from collections.abc import Collection

from studwise.engine.rules import mentioned
from studwise.engine.table import Table
from studwise.errors import Problems, quoted, refuse, suggest
from studwise.inputs.files.axes import read_axis
from studwise.inputs.files.column import read_base
from studwise.inputs.files.document import Document, Node
from studwise.inputs.given import Given
from studwise.inputs.study import linked, samples
from studwise.inputs.study.layers import BY_NAME, Layer, Layers, Written
from studwise.inputs.study.reductions import check_new_name
from studwise.inputs.study.resolved import Study
from studwise.registry import MODELS

MAX_AXES, MAX_POINTS = 24, 10**11


def written_definitions(layers: Layers, model: Table, problems: Problems) -> dict[str, Node]:
    """A value for one of the model's quantities removes a lower layer's formula for it."""
    nodes: dict[str, Node] = {}
    for layer in reversed(layers.layers):
        given = {*layer.block("fixed", problems), *layer.block("axes", problems)}
        own, displaced = layer.block("define", problems), given & model.quantities.keys()
        removed = {name for name in nodes.keys() & own.keys() if own[name].value == ""}
        nodes = {name: node for name, node in nodes.items() if name not in displaced} | own
        nodes = {name: node for name, node in nodes.items() if name not in removed}
    return nodes


def read_inputs(
    layers: Layers, study: Study, problems: Problems
) -> tuple[Given, dict[str, Written]]:
    """Fill the study's fixed inputs and axes. Also returns how each axis was written."""
    given, axes, table = Given(study.rules), dict[str, Written](), study.rules
    last = layers.layers[-1]
    base = read_base(last.document, last.entries.get("base"), problems, MODELS[study.model])
    study.warnings.extend([base.simulated.note] if base.simulated else [])
    overridden: set[str] = set()
    for number, layer in enumerate(layers.layers, start=1):
        below = {
            n for x in layers.layers[number:] for key in BY_NAME for n in x.block(key, problems)
        }
        own, own_axes = _read_layer(
            layer, study, overridden, below | base.given.places.keys(), problems
        )
        given, axes = given.over(own), axes | own_axes
        overridden |= table.displaced_by(own.places)
        overridden.update(layer.block("fixed", problems), layer.block("axes", problems))
        overridden |= _displaced(table, study.define.keys() & layer.block("define", problems))
    # An axis keeps the position that it has in the lowest layer.
    order = [name for x in reversed(layers.layers) for name in x.block("axes", problems)]
    ordered = {name: study.axes.pop(name) for name in order if name in study.axes}
    study.axes.update(ordered)
    varied = study.inputs()
    given = given.over(base.given.without(*overridden))
    study.fixed.update({name: value for name, value in given.values.items() if name not in varied})
    return given, axes


def _displaced(table: Table, defined: Collection[str]) -> set[str]:
    """The inputs of a base that give way to these definitions. Those that they read stay."""
    read = set(mentioned(*(table[name].rule for name in defined)))
    return table.displaced_by(defined) - read.difference(defined)


def _read_layer(
    layer: Layer, study: Study, overridden: set[str], below: set[str], problems: Problems
) -> tuple[Given, dict[str, Written]]:
    """A name without a value just removes that name from the layers ``below``."""

    def kept(key: str) -> dict[str, Node]:
        return {
            name: node
            for name, node in layer.block(key, problems).items()
            if name not in overridden and not (node.value == "" and name in below)
        }

    given, document, table = Given(study.rules), layer.document, study.rules
    for name, node in Node(kept("fixed")).entries(table.quantities, problems).items():
        given.read(name, node, document.mark, problems)
    for name, node in (axes := kept("axes")).items():
        with problems.at(name, node.place):
            _read_axis(name, node, document, study, given)
            if both := sorted(overridden.intersection(study.linked.get(name, ()))):
                cause = f"this axis varies `{both[0]}`, so a variation of the study cannot set that"
                raise refuse(cause, f"give the whole axis `{name}` again, or remove it")
        if name not in study.axes and name in table.quantities:
            given.unreadable.add(name)
        elif name not in study.axes:
            # Which inputs it would have given is unknown, so none can be called missing.
            problems.raise_any()
        if len(study.axes) > MAX_AXES or math.prod(study.shape) > MAX_POINTS:
            cause = f"the grid exceeds the limit of {MAX_AXES} axes or {MAX_POINTS:.0e} points"
            raise refuse(cause, "use fewer or coarser axes", name, node.place)
    given.values.update({name: x for name, x in study.inputs().items() if name in given.places})
    given.check_conflicts(problems)
    return given, {name: Written(node, document) for name, node in axes.items()}


def _read_axis(name: str, node: Node, document: Document, study: Study, given: Given) -> None:
    def claim(each: str) -> None:
        if each in given.places:
            raise refuse(f"`{each}` is given twice", "keep it in `fixed` or in one axis")
        given.places[each] = node.place

    table, form = given.table, node.value
    if name in table.quantities:
        claim(name)
        study.axes[name] = read_axis(table[name], node, document.mark)
        return
    if isinstance(form, dict) and "vary" in form:
        found = samples.sampled(table, node, document.mark)
    elif isinstance(form, dict) and "table" in form:
        found = linked.from_table(table, node, document)
    elif isinstance(form, list) and form and isinstance(form[0].value, dict):
        found = linked.listed(table, node, document)
    else:
        fix = suggest(name, table.quantities, "`studwise quantities` lists the inputs")
        raise refuse(f"unknown key {quoted(name)}", fix)
    check_new_name(name, [*table.quantities, *study.axes])
    for each in found.inputs:
        claim(each)
    study.axes[name], study.linked[name] = found.labels, found.inputs
    study.warnings.extend(found.warnings)
