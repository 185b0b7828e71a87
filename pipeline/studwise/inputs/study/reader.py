"""Reads a study file: a column with lists in it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from studwise.engine.formulas import formula_rule
from studwise.engine.planner import plan
from studwise.engine.rules import mentioned
from studwise.engine.steps import Plan
from studwise.engine.words import OneOf
from studwise.errors import InputError, Place, Problems, refuse
from studwise.inputs.files.column import read_title
from studwise.inputs.files.document import Node, Source, read_settings
from studwise.inputs.given import Given
from studwise.inputs.slips import unit_warnings
from studwise.inputs.study import sensitivity
from studwise.inputs.study.charts import ChartReader
from studwise.inputs.study.cluster import read_cluster
from studwise.inputs.study.definitions import WHERE, read_definitions, read_formula
from studwise.inputs.study.given import read_inputs, written_definitions
from studwise.inputs.study.layers import Layers, Written, read_layers
from studwise.inputs.study.reductions import read_reductions
from studwise.inputs.study.resolved import FORMATS, Study
from studwise.inputs.study.tables import TableReader
from studwise.registry import MODELS
from studwise.units import System


def read_study(source: Source, units: System = "si", settings: Sequence[str] = ()) -> Study:
    """Read and check a study. Raises an ``InputError`` with everything that is wrong in it."""
    problems = Problems()
    with problems.at():
        layers, changes = read_layers(source, problems), read_settings(settings)
        layers = layers.with_settings(changes, MODELS[_model(layers, problems)])
        return replace(_read(layers, problems), units=units)
    raise InputError(*problems.found)


def _model(layers: Layers, problems: Problems) -> str:
    return next(iter(_words(layers, "model", OneOf(*MODELS), problems)), "column")


def _read(layers: Layers, problems: Problems) -> Study:
    study = Study(read_title(layers["title"].node, problems), _model(layers, problems))
    study.warnings.extend(text for layer in layers.layers for text in layer.document.warnings)
    study, defined_at = _read_formulas(layers, study, problems)
    given, axes = read_inputs(layers, study, problems)
    needed = _read_outputs(layers, axes, study, problems)
    formats = _words(layers, "formats", OneOf(*FORMATS), problems) or ["zarr", "parquet"]
    study.formats.extend(name for name in FORMATS if name in formats or name == "zarr")
    if "cluster" in layers:
        with problems.at("cluster", layers["cluster"].node.place):
            study = replace(study, cluster=read_cluster(layers["cluster"].node))

    _check_circles(study, given, defined_at, problems)
    planned = given.plan(needed, problems)
    if not given.unreadable:
        with problems.at("reduce", layers["reduce"].node.place):
            sensitivity.check_factors(study, planned)
        depends = {name: study.axes_of(name, planned) for name in study.stored}
        for name in study.outputs:
            if both := [
                axis for axis in study.over if axis in study.spanned(planned.outputs[name].inputs)
            ]:
                cause = f"`{name}` varies along `{both[0]}`, which is reduced"
                problems.add(
                    cause,
                    "move it under `reduce`, or to a study of its own",
                    "outputs",
                    needed[name],
                )
        for name in planned.defaults.keys() & study.reductions.keys():
            cause = f"the name `{name}` is already in use, for an input that the study assumes"
            problems.add(cause, "rename the output", "reduce", layers["reduce"].node.place)
        study.charts.extend(_read_views(ChartReader, layers, "charts", study, depends, problems))
        study.tables.extend(_read_views(TableReader, layers, "tables", study, depends, problems))
    problems.raise_any()
    study.warnings.extend(_warnings(given, study, planned))
    return study


def _read_views(
    reader: type[ChartReader | TableReader],
    layers: Layers,
    key: str,
    study: Study,
    depends: dict[str, list[str]],
    problems: Problems,
) -> list[Any]:
    """A chart or a table of a base is left out, with a warning, if it no longer fits the study."""
    node, document = layers.without_axes(key, study.axes)
    misfits = Problems() if layers.is_inherited(key) else problems
    views = reader(study.table, study.stored_axes, depends, document.mark).read_all(node, misfits)
    if misfits is not problems:
        study.warnings.extend(
            f"one of the {key} does not fit this variation, and is left out: {misfit.cause}"
            for misfit in misfits.found
        )
    return views


def _read_formulas(
    layers: Layers, study: Study, problems: Problems
) -> tuple[Study, dict[str, Place | None]]:
    """The study with its definitions and its condition, and the place of each definition."""
    nodes = written_definitions(layers, MODELS[study.model], problems)
    node = Node(nodes, layers["define"].node.place)
    study = replace(study, define=read_definitions(node, study.model, problems))
    reduce = layers["reduce"].node.value
    if isinstance(reduce, dict) and "where" in reduce:
        with problems.at("where", reduce["where"].place):
            formula_rule(where := read_formula(reduce["where"]), study.rules)
            study = replace(study, where=where)
    return study, {name: entry.place for name, entry in nodes.items()}


def _check_circles(
    study: Study, given: Given, places: dict[str, Place | None], problems: Problems
) -> None:
    """Planning finds a circle, also one through the model's rules. Unused definitions count too."""
    if given.unreadable or not study.define:
        return
    try:
        plan(study.rules, [], given.values, optional=study.define)
    except InputError as error:
        problems.found += (replace(p, place=places.get(p.key or "")) for p in error.problems)
        problems.raise_any()


def _read_outputs(
    layers: Layers, axes: dict[str, Written], study: Study, problems: Problems
) -> dict[str, Place | None]:
    """Fill the study's outputs and reductions. Returns the quantities that they need."""
    table = study.rules
    needed = _words(layers, "outputs", lambda name: table[name].name, problems)
    study.outputs.extend(needed)
    for name in (study.inputs().keys() - study.fixed.keys()) & needed.keys():
        problems.add(f"`{name}` is an axis", "remove it: axes are stored", "outputs", needed[name])
    if "reduce" in layers:
        node, document = layers.without_axes("reduce", study.axes)
        with problems.at("reduce", node.place):
            used = [*study.inputs(), *study.outputs]
            over, reductions = read_reductions(
                node, table, study.axes, used, document.mark, problems
            )
            study.over.extend(over)
            study.reductions.update(reductions)
            needed = {name: node.place for r in reductions.values() for name in r.needs} | needed
            needed |= {WHERE: node.place} if study.where else {}
            sensitivity.add_factors(study, axes)
    for key, example, has_some in [
        ("axes", "{H: [3 m, 4 m]}", axes),
        ("outputs", "[beta_min]", layers["outputs"].node.value or "reduce" in layers),
    ]:
        if not has_some:
            fix = f"add some, like `{key}: {example}`"
            problems.add("the study has none", fix, key, layers[key].node.place)
    return needed


def _words(
    layers: Layers, key: str, spelling: Callable[[str], str], problems: Problems
) -> dict[str, Place | None]:
    """The words listed under ``key``, each with its place."""
    words: dict[str, Place | None] = {}
    with problems.at(key):
        for item in layers[key].node.items():
            with problems.at(key, item.place):
                if (word := spelling(item.text())) in words:
                    raise refuse(f"`{word}` is repeated", "list it once")
                words[word] = item.place
    return words


def _warnings(given: Given, study: Study, planned: Plan) -> list[str]:
    varied = [name for name in given.values if name not in study.fixed]
    warnings = [f"no output depends on the axis `{a}`" for a in varied if a not in planned.inputs]
    used = {step.name for step in planned.steps()}
    for name in study.define:
        # A constant is a parameter, which is there to be given or varied.
        if name in given.values and any(mentioned(given.table[name].rule)):
            warnings.append(f"`{name}` is given, so its formula is not used")
        elif name not in used:
            warnings.append(f"no output depends on the definition `{name}`")
        elif len(name) == 1 and (replaced := MODELS[study.model].quantities.get(name)):
            # Such a letter is easy to take for a free name.
            warnings.append(f"the definition `{name}` replaces the model's {replaced.meaning}")
    # A stated P_Rd beside an axis of studs is easy to overlook, above all in a base file.
    names = {name for name in varied if given.table[name].spelling}
    for name in sorted(planned.inputs & study.fixed.keys()):
        others = {key: value for key, value in given.values.items() if key != name}
        step = plan(given.table, [], others, optional=[name]).outputs.get(name)
        by_rule = step and given.table[name].rule and given.table[name].kind.si
        if step and by_rule and (cut := sorted(step.inputs & names)):
            warnings.append(f"`{name}` is given, so it does not vary with `{cut[0]}`")
    return warnings + unit_warnings(given.table, given.values)
