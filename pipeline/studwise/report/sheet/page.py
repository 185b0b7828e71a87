"""The calculation sheet of a column, and that of a continuous column."""

from collections.abc import Sequence

from markupsafe import Markup

from studwise.codes.editions import CODES
from studwise.designer.results import Design, Profile, assumptions
from studwise.model.column import COLUMN
from studwise.model.column.checks import in_tension
from studwise.model.column.methods import FOR_EACH_METHOD
from studwise.optimiser.results import Continuous, Entry, Optimum
from studwise.report import loads, tables, verdict
from studwise.report.drawing import svg
from studwise.report.drawing.shop import Drawing
from studwise.report.labels import length, with_unit
from studwise.report.pages import render
from studwise.report.paper import Paper
from studwise.report.sheet.cases import case_table
from studwise.report.sheet.formulas import parts, symbol
from studwise.report.sheet.headings import arranged
from studwise.units import FORCE, LENGTH, SPAN, System

DRAWING_SIZE = 180 + 88j
"""The width and the height of the drawing on page 1, in mm."""
_STACK_PLOT_SIZE = 42 + 150j


def origin_fields(entries: Sequence[Entry], paper: Paper) -> list[tuple[str, str]]:
    return [("Source file", paper.source), ("Load combination", loads.combination(entries))]


def column_page(
    result: Design | Optimum, drawing: Drawing, paper: Paper, entry: Entry | None = None
) -> str:
    headline, reasons = verdict.headline(result), verdict.reasons(result, paper.system)
    is_fallback, result = result is not result.delivered, result.delivered
    column, calculation = result.column, result.calculation
    assert calculation
    system, methods = paper.system, calculation.methods.values()
    listed, steps = arranged(calculation.steps, bool(column.rows))
    continuous = "kappa_worst" in column.quantities
    optimum = result if isinstance(result, Optimum) else None
    names = loads.case_names(entry)
    return render(
        "sheet.html",
        origin=origin_fields([entry] if entry else [], paper),
        loads=loads,
        loads_in_words=loads.in_words(column, entry, system),
        loading_name=lambda check: loads.loading_name(column, check, entry),
        pattern_name=lambda check: loads.pattern_name(column, check, entry),
        case_table=case_table(column, names, system) if names else None,
        others=[(x, arranged(x.steps, bool(column.rows))[1]) for x in calculation.others],
        pulled=in_tension(column.quantities),
        title=entry.id if entry else result.title or "Load introduction",
        result=result,
        optimum=optimum,
        column=column,
        calculation=calculation,
        code=CODES[column.quantities["code"]],
        cases=names,
        input_sources=entry.input_sources if entry else None,
        warnings=entry.warnings if entry else column.warnings,
        headline=headline,
        reasons=reasons,
        is_fallback=is_fallback,
        presumes=verdict.presumes(assumptions([column])) if continuous else "",
        continuous=continuous,
        simpler_layouts=verdict.simpler_layouts(optimum) if optimum else "",
        compared=[name for name in FOR_EACH_METHOD if any(name in m.values for m in methods)],
        plots=profile_plots(calculation.profile, system) if calculation.profile else [],
        paper=paper,
        drawing=drawing,
        views=svg.drawings(drawing.views, DRAWING_SIZE, system) if drawing.views else [],
        length=lambda value: length(value, system),
        listed=listed,
        steps=steps,
        governing=verdict.governing(column.checks),
        table=COLUMN,
        symbol=symbol,
        parts=lambda line: parts(line, system),
        faces=tables.faces_in_words,
        places=lambda listed: tables.rows_in_words(listed, system),
        shown=lambda name, value, digits=4: with_unit(COLUMN[name], value, system, digits),
    )


def stack_elevation(result: Continuous, system: System, size: complex) -> Markup:
    result = result.delivered
    levels, factor = tables.levels(result), SPAN.shown(system)[1]
    floors = [
        (
            entry.id,
            level / factor,
            [((level + row.depth) / factor, row.studs) for row in entry.optimum.column.rows or ()],
        )
        for entry, level in zip(result.storeys, levels, strict=False)
        if entry.optimum
    ]
    return svg.storeys(floors, levels[-1] / factor, size)


def stack_page(result: Continuous, stems: Sequence[str], paper: Paper) -> str:
    system, plots = paper.system, []
    header, *lines = tables.storeys(result, system)
    if result.profile:
        plots.append(stack_elevation(result, system, _STACK_PLOT_SIZE))
        plots += profile_plots(result.profile, system, _STACK_PLOT_SIZE)
    return render(
        "stack.html",
        origin=origin_fields(result.storeys, paper),
        warnings=tables.warnings_with_ids(result.storeys),
        title=result.title or "Continuous column",
        paper=paper,
        result=result,
        headline=verdict.headline(result),
        reasons=verdict.stack_reasons(result, system),
        header=header,
        storeys=list(zip(stems, lines, strict=True)),
        plots=plots,
    )


def profile_plots(profile: Profile, system: System, size: complex = 68 + 40j) -> list[Markup]:
    (force, per_force), (length, per_length), (span, per_span) = (
        kind.shown(system) for kind in (FORCE, LENGTH, SPAN)
    )
    zones = [(top / per_span, foot / per_span) for top, foot in profile.zones]
    forces = [("steel", profile.steel / per_force), ("concrete", profile.concrete / per_force)]
    return [
        svg.profile(profile.depth / per_span, curves, zones, label, f"depth [{span}]", size)
        for curves, label in [
            (forces, f"compression [{force}], {profile.term}-term"),
            ([("", profile.slip / per_length)], f"slip [{length}], {profile.term}-term"),
        ]
    ]
