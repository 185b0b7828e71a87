"""A column as the app shows it: its verdict, drawing and checks, and the changes that it offers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from studwise.designer.results import Assessment, Checked, Design, Named
from studwise.model.column import COLUMN
from studwise.model.column.checks import STIFFNESS_DEMANDS
from studwise.optimiser.results import Continuous, Optimum
from studwise.report import loads, tables, verdict
from studwise.report.drawing import shop, svg
from studwise.report.labels import number, with_unit
from studwise.report.notebook import headline_with_studs
from studwise.report.pages import render
from studwise.report.paper import Paper
from studwise.report.sheet.formulas import symbol
from studwise.report.sheet.page import profile_plots, stack_elevation
from studwise.units import LENGTH, Kind, System

Solved = Design | Optimum | Continuous
_DRAWING_SIZE, _PLOT_SIZE, _STACK_PLOT_SIZE = 150 + 88j, 56 + 48j, 34 + 90j


def column_screen(
    result: Solved, kappa: float | None, checks: Sequence[Checked], paper: Paper
) -> dict[str, Any]:
    """``kappa`` and ``checks`` are those of the layout that is shown, which may be a fallback."""
    headline, shown, system = headline_with_studs(result, kappa), result.delivered, paper.system
    parts = _stack_parts(result, paper) if isinstance(result, Continuous) else _parts(result, paper)
    # The verdicts and what is not checked have places of their own.
    verdicts = verdict.both_verdicts(result.verdict)
    not_checked = verdict.not_checked(parts["not_checked"])
    lines = (line.replace(verdicts, "").strip() for line in _reasons(result, system))
    main_checks = verdict.governing(checks)
    html = render(
        "screen.html",
        headline=headline,
        result=result,
        has_layout=shown.studs is not None,
        verdicts=verdict.in_words(result.verdict),
        reasons=[line for line in lines if line and line != not_checked],
        main_checks=main_checks,
        other_checks=[check for check in checks if check not in main_checks],
        symbol=symbol,
        **parts,
    )
    return {
        "headline": headline,
        "html": html,
        "layout": _layout(shown, system),
        "remedies": _remedies(result, system),
    }


def _reasons(result: Solved, system: System) -> list[str]:
    """Without the remedies, which are buttons."""
    if not isinstance(result, Design) and result.failure:
        result = replace(result, failure=replace(result.failure, remedies=()))
    if isinstance(result, Continuous):
        return verdict.stack_reasons(result, system)
    return verdict.reasons(result, system)


def _parts(result: Design | Optimum, paper: Paper) -> dict[str, Any]:
    shown, system = result.delivered, paper.system
    assert shown.calculation
    column, profile = shown.column, shown.calculation.profile
    drawing = shop.drawing(column, paper)
    return {
        "views": svg.drawings(drawing.views, _DRAWING_SIZE, system) if drawing.views else [],
        "why_no_drawing": _why_no_drawing(shown),
        "drawing_note": verdict.drawing_note(result),
        "stud": drawing.stud,
        "choices": _choices_in_words(shown, system),
        "plots": profile_plots(profile, system, _PLOT_SIZE) if profile else [],
        "loads": loads.in_words(column, None, system),
        "loadings": {x.name: loads.loading_name(column, x, None) for x in column.checks},
        "not_checked": column.not_checked,
        "storeys": [],
    }


def _stack_parts(result: Continuous, paper: Paper) -> dict[str, Any]:
    system, views = paper.system, []
    if result.profile:
        views = [stack_elevation(result, system, _STACK_PLOT_SIZE)]
        views += profile_plots(result.profile, system, _STACK_PLOT_SIZE)
    return {
        "views": views,
        "why_no_drawing": "There is no layout to draw.",
        "drawing_note": "",
        "stud": "",
        "choices": _choices_in_words(result.delivered, system),
        "plots": [],
        "loads": [],
        "loadings": {},
        "not_checked": result.not_checked,
        # The last column has the rows, which the app lists itself.
        "storeys": [cells[:-1] for cells in tables.storeys(result, system)],
    }


def _why_no_drawing(shown: Design | Optimum) -> str:
    if shown.studs is None:
        return "There is no layout to draw."
    if shown.studs == 0:
        return "There are no studs to draw."
    if not shown.column.rows:
        return "The studs are smeared over Lt. They have no rows to draw."
    return "A drawing needs the sizes of the section and of the stud."


def _choices(shown: Solved) -> Named:
    return {} if isinstance(shown, Design) else shown.choices


def _choices_in_words(shown: Solved, system: System) -> list[str]:
    return tables.inputs_in_words(_choices(shown).items(), system)


def _layout(shown: Solved, system: System) -> dict[str, Any] | None:
    """The rows of each storey, and the inputs with which `design` checks the same column."""
    if isinstance(shown, Continuous):
        storeys = [(entry.id, entry.optimum.column) for entry in shown.storeys if entry.optimum]
    else:
        storeys = [("", shown.column)]
    if shown.studs is None or not any(column.rows for _, column in storeys):
        return None
    inputs = dict(_choices(shown))
    # With US units, the optimiser has a step of its own. It also places the studs in their rows.
    if system == "us" and isinstance(shown, Optimum):
        inputs["layout_step"] = shown.column.inputs["layout_step"]
    return {
        "inputs": _changes(inputs, system),
        "storeys": [{"id": name, "rows": _rows(column, system)} for name, column in storeys],
    }


def _rows(column: Assessment, system: System) -> list[dict[str, Any]]:
    return [
        {"depth": _exactly(row.depth, LENGTH, system), "studs": row.studs}
        for row in column.rows or ()
    ]


def _remedies(result: Solved, system: System) -> list[dict[str, Any]]:
    """``storey`` is the index of the storey that a remedy is for, or None for the whole column."""
    if isinstance(result, Design) or not result.failure:
        return []
    remedies = []
    for name, value in result.failure.remedies:
        label, storey = f"{name}: {with_unit(COLUMN[name], value, system)}", None
        if isinstance(result, Continuous) and name not in STIFFNESS_DEMANDS:
            label = f"{label} in {result.floor}"
            storey = [entry.id for entry in result.storeys].index(result.floor or "")
        remedies.append(
            {
                "label": label,
                "meaning": COLUMN[name].meaning,
                "asks_for_less": name in STIFFNESS_DEMANDS,
                "storey": storey,
                "inputs": _changes({name: value}, system),
            }
        )
    return remedies


def _changes(inputs: Named, system: System) -> dict[str, str | None]:
    """As a column file has them. None removes an input that may not stand beside them."""
    changes: dict[str, str | None] = dict.fromkeys(sorted(COLUMN.displaced_by(inputs)))
    for name, value in inputs.items():
        if isinstance(value, str) or value == 0:
            changes[name] = value or with_unit(COLUMN[name], value, system)
        else:
            changes[name] = _exactly(value, COLUMN[name].kind, system)
    return changes


def _exactly(value: float, kind: Kind, system: System) -> str:
    """In the reader's unit if that needs no rounding, which could move a row out of Lt."""
    unit, factor = kind.shown(system)
    if not math.isclose(float(number(value / factor, 7)), value / factor, rel_tol=1e-12):
        unit, factor = kind.shown("si")
    return f"{number(value / factor, 12)} {unit}".strip()
