"""Reads a study file: a column with lists in it."""

import math
from collections.abc import Callable
from dataclasses import replace

from studwise.engine.formulas import formula_rule
from studwise.engine.planner import plan
from studwise.engine.rules import mentioned
from studwise.engine.steps import Plan
from studwise.engine.words import OneOf
from studwise.errors import InputError, Place, Problems, quoted, refuse, suggest
from studwise.inputs.files.axes import read_axis
from studwise.inputs.files.column import read_base, read_title
from studwise.inputs.files.document import Document, Node, Source, load
from studwise.inputs.given import Given
from studwise.inputs.slips import unit_warnings
from studwise.inputs.study import linked, samples, sensitivity
from studwise.inputs.study.charts import ChartReader
from studwise.inputs.study.cluster import read_cluster
from studwise.inputs.study.definitions import WHERE, read_definitions, read_formula
from studwise.inputs.study.reductions import check_new_name, read_reductions
from studwise.inputs.study.resolved import FORMATS, Study
from studwise.inputs.study.tables import TableReader
from studwise.registry import MODELS
from studwise.units import System

MAX_AXES, MAX_POINTS = 24, 10**11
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
_Entries = dict[str, Node]


def read_study(source: Source, units: System = "si") -> Study:
    """Read and check a study. Raises an ``InputError`` with everything that is wrong in it."""
    problems = Problems()
    with problems.at():
        return replace(_read(load(source, problems), problems), units=units)
    raise InputError(*problems.found)


def _read(document: Document, problems: Problems) -> Study:
    root = document.root
    if "axes" not in root.mapping() and "section" in root.mapping():
        raise root.error("this is a column, not a study", "use `studwise design` for it")
    entries = root.entries(KEYS, problems)
    model = next(iter(_words(entries, "model", OneOf(*MODELS), problems)), "column")
    study = Study(read_title(entries.get("title"), problems), model)
    study.warnings.extend(document.warnings)
    study, defined_at = _read_formulas(entries, study, problems)
    given = _read_inputs(document, entries, study, problems)
    needed = _read_outputs(document, entries, study, problems)
    formats = _words(entries, "formats", OneOf(*FORMATS), problems) or ["zarr", "parquet"]
    study.formats.extend(name for name in FORMATS if name in formats or name == "zarr")
    if "cluster" in entries:
        with problems.at("cluster", entries["cluster"].place):
            study = replace(study, cluster=read_cluster(entries["cluster"]))

    _check_circles(study, given, defined_at, problems)
    planned = given.plan(needed, problems)
    if not given.unreadable:
        with problems.at("reduce", entries.get("reduce", root).place):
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
            problems.add(cause, "rename the output", "reduce", entries["reduce"].place)
        reader = ChartReader(study.table, study.stored_axes, depends, document.mark)
        study.charts.extend(reader.read_all(entries.get("charts"), problems))
        tables = TableReader(reader.table, reader.axes, depends, document.mark)
        study.tables.extend(tables.read_all(entries.get("tables"), problems))
    problems.raise_any()
    study.warnings.extend(_warnings(given, study, planned))
    return study


def _read_formulas(
    entries: _Entries, study: Study, problems: Problems
) -> tuple[Study, dict[str, Place | None]]:
    """The study with its definitions and its condition, and the place of each definition."""
    node = entries.get("define", Node(""))
    study = replace(study, define=read_definitions(node, study.model, problems))
    reduce = entries.get("reduce", Node("")).value
    if isinstance(reduce, dict) and "where" in reduce:
        with problems.at("where", reduce["where"].place):
            formula_rule(where := read_formula(reduce["where"]), study.rules)
            study = replace(study, where=where)
    return study, {name: entry.place for name, entry in node.mapping().items()}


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


def _read_inputs(document: Document, entries: _Entries, study: Study, problems: Problems) -> Given:
    """Fill the study's fixed inputs and axes."""
    given = Given(table := study.rules)
    base = read_base(document, entries.get("base"), problems, MODELS[study.model])
    study.warnings.extend([base.simulated.note] if base.simulated else [])
    with problems.at("fixed"):
        for name, node in (
            entries.get("fixed", Node("")).entries(table.quantities, problems).items()
        ):
            given.read(name, node, document.mark, problems)
    axes: _Entries = {}
    with problems.at("axes"):
        axes = entries.get("axes", Node("")).mapping()
    for name, node in axes.items():
        with problems.at(name, node.place):
            _read_axis(name, node, document, study, given)
        if name not in study.axes and name in table.quantities:
            given.unreadable.add(name)
        elif name not in study.axes:
            # Which inputs it would have given is unknown, so none can be called missing.
            problems.raise_any()
        if len(study.axes) > MAX_AXES or math.prod(study.shape) > MAX_POINTS:
            cause = f"the grid exceeds the limit of {MAX_AXES} axes or {MAX_POINTS:.0e} points"
            raise refuse(cause, "use fewer or coarser axes", name, node.place)
    varied = study.inputs()
    given.values.update(varied)
    given.check_conflicts(problems)
    given = given.over(base.given.without(*_overridden(study)))
    study.fixed.update({name: value for name, value in given.values.items() if name not in varied})
    return given


def _overridden(study: Study) -> set[str]:
    """The inputs of a base file that give way to the definitions. Those that they read stay."""
    table = study.rules
    read = set(mentioned(*(table[name].rule for name in study.define)))
    return table.displaced_by(study.define) - (read - study.define.keys())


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


def _read_outputs(
    document: Document, entries: _Entries, study: Study, problems: Problems
) -> dict[str, Place | None]:
    """Fill the study's outputs and reductions. Returns the quantities that they need."""
    table = study.rules
    needed = _words(entries, "outputs", lambda name: table[name].name, problems)
    study.outputs.extend(needed)
    for name in (study.inputs().keys() - study.fixed.keys()) & needed.keys():
        problems.add(f"`{name}` is an axis", "remove it: axes are stored", "outputs", needed[name])
    if node := entries.get("reduce"):
        with problems.at("reduce", node.place):
            used = [*study.inputs(), *study.outputs]
            over, reductions = read_reductions(
                node, table, study.axes, used, document.mark, problems
            )
            study.over.extend(over)
            study.reductions.update(reductions)
            needed = {name: node.place for r in reductions.values() for name in r.needs} | needed
            needed |= {WHERE: node.place} if study.where else {}
            sensitivity.add_factors(study, entries["axes"], document.mark)
    for key, example in [("axes", "{H: [3 m, 4 m]}"), ("outputs", "[beta_min]")]:
        node = entries.get(key, Node("", document.root.place))
        if not (node.value or (key == "outputs" and "reduce" in entries)):
            fix = f"add some, like `{key}: {example}`"
            problems.add("the study has none", fix, key, node.place)
    return needed


def _words(
    entries: _Entries, key: str, spelling: Callable[[str], str], problems: Problems
) -> dict[str, Place | None]:
    """The words listed under ``key``, each with its place."""
    words: dict[str, Place | None] = {}
    with problems.at(key):
        for item in entries.get(key, Node("")).items():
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
