"""A result in brief: as text for ``repr``, and as HTML for a notebook's cell."""

import textwrap
from collections.abc import Sequence
from typing import Any

from studwise.designer.results import Checked, Design
from studwise.errors import count_of
from studwise.optimiser.results import Continuous, Entry, Invalid, Optimum
from studwise.report import loads, tables, verdict
from studwise.report.drawing import shop, svg
from studwise.report.pages import render
from studwise.report.paper import Paper
from studwise.report.sheet.formulas import symbol
from studwise.report.sheet.page import DRAWING_SIZE, origin_fields, stack_elevation
from studwise.report.tables import Solution

_MAX_WARNINGS_IN_TEXT, _MAX_WARNINGS_IN_HTML, _MAX_LETTERS, _MAX_LINES = 3, 10, 200, 60


def column_text(solution: Solution, kappa: float | None) -> str:
    name, result = _name_and_result(solution)
    text = headline_with_studs(result, kappa)
    if isinstance(result, Invalid):
        text += f": {_shortened(result.error)}"
    elif governs := result.delivered.verdict.governs:
        text += f"; {governs} governs"
    return _with_warnings(f"{_shortened(name)}: {text}" if name else text, solution.warnings)


def schedule_text(entries: Sequence[Entry], studs: int | None, warnings: Sequence[str]) -> str:
    headline = tables.tally(entries)[0]
    if studs is not None:
        headline += f", with {count_of(studs, 'stud')}"
    return _with_warnings(headline, warnings)


def column_html(
    solution: Solution, kappa: float | None, checks: Sequence[Checked], paper: Paper
) -> str:
    (name, result), system = _name_and_result(solution), paper.system
    parts: dict[str, Any] = {"checks": verdict.governing(checks)}
    entry = solution if isinstance(solution, Entry) else None
    entries = solution.storeys if isinstance(solution, Continuous) else [entry] if entry else []
    parts["origin"] = origin_fields(entries, paper)
    if isinstance(result, Invalid):
        reasons = [result.error]
    elif isinstance(result, Continuous):
        reasons = verdict.stack_reasons(result, system)
        parts["table"] = tables.storeys(result, system)
        if result.fallback or not result.failure:
            parts["views"] = [stack_elevation(result, system, 42 + 80j)]
    else:
        column = result.delivered.column
        reasons = [*verdict.reasons(result, system), verdict.not_checked(column.not_checked)]
        parts["loads"] = loads.in_words(column, entry, system)
        parts["loadings"] = {x.name: loads.loading_name(column, x, entry) for x in checks}
        if views := shop.drawing(column, paper).views:
            parts["views"] = svg.drawings(views, DRAWING_SIZE, system)
    passes = not isinstance(result, Invalid) and result.passes
    return _html(
        name, headline_with_studs(result, kappa), passes, reasons, solution.warnings, **parts
    )


def schedule_html(entries: Sequence[Entry], warnings: Sequence[str], paper: Paper) -> str:
    headline, *reasons = tables.tally(entries)
    passes = all(entry.optimum and entry.optimum.passes for entry in entries)
    if len(entries) > _MAX_LINES:
        reasons.append(f"The table has the first {_MAX_LINES} columns; to_pandas() has them all.")
    table = tables.overview(entries[:_MAX_LINES], paper.system)
    origin = origin_fields(entries, paper)
    return _html("", headline, passes, reasons, warnings, table=table, origin=origin)


def _name_and_result(solution: Solution) -> tuple[str, Design | Optimum | Continuous | Invalid]:
    if isinstance(solution, Entry):
        return solution.id, solution.result
    return solution.title or "", solution


def headline_with_studs(
    result: Design | Optimum | Continuous | Invalid, kappa: float | None
) -> str:
    if isinstance(result, Invalid):
        return "The column cannot be read"
    headline = verdict.headline(result)
    is_fallback = not isinstance(result, Design) and result.fallback
    result = result.delivered
    if result.studs is None:
        return f"{headline}: no layout"
    if isinstance(result, Continuous):
        connection = (
            f"{count_of(result.studs, 'stud')} in {count_of(len(result.storeys), 'storey')}"
        )
    else:
        connection = count_of(result.studs, result.column.quantities["connector"])
        if result.column.rows:
            connection += f" in {count_of(len(result.column.rows), 'row')}"
        elif result.studs:
            connection += " smeared over Lt"
    columns = [x.optimum for x in result.storeys] if isinstance(result, Continuous) else [result]
    if outside := sum(x.column.studs_outside for x in columns if x):
        connection += f", and {outside} more below Lt"
    if kappa is not None:
        connection += f", {'least κ' if isinstance(result, Continuous) else 'κ'} = {kappa:.3f}"
    return f"{headline} with {'a fallback of ' if is_fallback else ''}{connection}"


def _shortened(text: str) -> str:
    return textwrap.shorten(text, _MAX_LETTERS, placeholder=" ...")


def _first_warnings(warnings: Sequence[str], limit: int) -> list[str]:
    if len(warnings) <= limit:
        return list(warnings)
    return [*warnings[:limit], f"and {len(warnings) - limit} more in .warnings"]


def _with_warnings(text: str, warnings: Sequence[str]) -> str:
    if not warnings:
        return f"<{text}>"
    shown = " | ".join(map(_shortened, _first_warnings(warnings, _MAX_WARNINGS_IN_TEXT)))
    return f"<{text}\n {count_of(len(warnings), 'warning')}: {shown}>"


def _html(
    name: str,
    headline: str,
    passes: bool,
    reasons: Sequence[str],
    warnings: Sequence[str],
    **parts: Any,
) -> str:
    return render(
        "notebook.html",
        name=name,
        headline=headline,
        passes=passes,
        reasons=reasons,
        warnings=_first_warnings(warnings, _MAX_WARNINGS_IN_HTML),
        symbol=symbol,
        **{"views": [], "checks": [], "table": [], "loads": [], "loadings": {}} | parts,
    )
