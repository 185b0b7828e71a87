"""`design` and `optimise`."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from studwise.api import solving
from studwise.api.results import ColumnResult, Folder, column_result
from studwise.designer.results import Design
from studwise.errors import Problems, RangeWarning
from studwise.inputs.files.column import Column
from studwise.inputs.files.document import Source
from studwise.inputs.request import build_request
from studwise.optimiser.results import Continuous, Optimum
from studwise.report import output as outputs
from studwise.report.paper import Paper
from studwise.units import System


def design(
    column: Source,
    output: Folder | None = None,
    *,
    units: System = "si",
    full: bool = False,
    **overrides: Any,
) -> ColumnResult:
    """Design a column by the three methods, or check the studs or rows that it gives.

    Parameters
    ----------
    column : path or mapping
        A column file, or a mapping with the same keys.
    output : path, optional
        A folder for the result's files; see ``ColumnResult.save``. Default: write nothing.
    units : {"si", "us"}
        The units of sheets, drawings and CSV files: kN and mm, or kip and in.
        The result itself is always in N, mm and MPa.
    full : bool
        Whether the sheet opens with every step of the calculation.
    **overrides
        Inputs that replace those of ``column``, such as ``H="3.6 m"`` or ``N_Ed=2.5e6``.
        A bare number is in N, mm or MPa. A text may name any unit.

    Returns
    -------
    ColumnResult
        A dict with the keys of ``studwise design --json``, in N, mm and MPa.

    Raises
    ------
    InputError
        If an input is missing or impossible. A failing check raises nothing: see ``passes``.
    """
    return design_column(column, output, units, full, overrides)


def design_column(
    column: Source, output: Folder | None, units: System, full: bool, overrides: Mapping[str, Any]
) -> ColumnResult:
    """``design``, where an override may have any name."""
    problems = Problems()
    inputs = solving.read(column, overrides, problems)
    solution: Design | Continuous
    if inputs.storeys:
        problems.raise_any()
        solution, stack = solving.design_stack(inputs, units)
    else:
        solution, stack = solving.design_column(inputs, problems), None
    paper = Paper(units, inputs.heading, full, _source(column, overrides))
    result = column_result(_with_title_and_warnings(solution, inputs, column), paper, stack)
    _warn_of_slips(inputs)
    if output is not None:
        result.save(output)
    return result


def optimise(
    column: Source,
    output: Folder | None = None,
    *,
    seed: int = 0,
    units: System = "si",
    tradeoff: bool = False,
    full: bool = False,
    **overrides: Any,
) -> ColumnResult:
    """Find the buildable layout with the fewest studs, or the least cost where prices are given.

    Parameters
    ----------
    column : path or mapping
        A column file, or a mapping with the same keys.
    output : path, optional
        A folder for the result's files; see ``ColumnResult.save``. It also keeps the journal of
        the search, from which a later call continues. Default: write nothing.
    seed : int
        The seed of the search's random numbers. The same seed gives the same layout.
    units : {"si", "us"}
        The units of sheets, drawings and CSV files: kN and mm, or kip and in. With ``"us"``,
        ``layout_step`` defaults to 1/4 in. The result itself is always in N, mm and MPa.
    tradeoff : bool
        Whether to add the key ``tradeoff``: the fewest studs for a range of targets for κ.
        ``output`` adds it too. A continuous column has none.
    full : bool
        Whether the sheet opens with every step of the calculation.
    **overrides
        Inputs that replace those of ``column``, such as ``H="3.6 m"`` or ``N_Ed=2.5e6``.
        A bare number is in N, mm or MPa. A text may name any unit.

    Returns
    -------
    ColumnResult
        A dict with the keys of ``studwise optimise --json``, in N, mm and MPa.

    Raises
    ------
    InputError
        If an input is missing or impossible. A column for which no layout exists raises
        nothing: its ``status`` is ``"infeasible"``. For a continuous column it is ``"unknown"``
        where that is not proven.

    Notes
    -----
    If the search of a continuous column is interrupted, it returns its best layout until then,
    with a warning in the result.
    """
    options = Options(seed, units, tradeoff, full)
    return solve_column(column, output, options, overrides)


class Options(NamedTuple):
    """The arguments of ``optimise``. ``progress`` takes a search's step and its fewest studs."""

    seed: int
    units: System
    tradeoff: bool
    full: bool
    progress: Callable[[str, int | None], None] = lambda step, studs: None


def solve_column(
    column: Source,
    output: Folder | None,
    options: Options,
    overrides: Mapping[str, Any],
    on_interrupted: Callable[[ColumnResult], None] = lambda result: None,
) -> ColumnResult:
    """``optimise`` with progress. ``on_interrupted`` gets the best layout before it is saved."""
    seed, units, tradeoff, full, progress = options
    problems = Problems()
    inputs = solving.read(column, overrides, problems)
    if inputs.storeys or inputs.given.has_unreadable_name:
        problems.raise_any()
    with problems.at():
        request = build_request(inputs, units)
    problems.raise_any()

    _warn_of_slips(inputs)
    from studwise.optimiser.schedule import solve
    from studwise.report import files

    # The folder is locked during the search, because the journal is in it.
    with outputs.opened(output) as folder:
        journal = folder.folder / files.JOURNAL if folder else None
        solution = solve(request, seed, journal, tradeoff or bool(folder), report=progress)
        result = column_result(
            _with_title_and_warnings(solution, inputs, column),
            Paper(units, inputs.heading, full, _source(column, overrides)),
            request.stack_for(solution.choices) if request.continuous else None,
            None if request.continuous else partial(solving.tradeoff, request, seed),
        )
        if was_interrupted(result):
            on_interrupted(result)
        if folder:
            result.write(folder)
    return result


def was_interrupted(result: ColumnResult) -> bool:
    return isinstance(result.solution, Continuous) and result.solution.interrupted


def _source(column: Source, overrides: Mapping[str, Any]) -> str:
    """The file alone gives another result, so the papers name what was changed."""
    names = solving.file_names(column)
    if overrides and not isinstance(column, Mapping):
        return f"{names}, with changes to {', '.join(overrides)}"
    return names


def _with_title_and_warnings(
    solution: Design | Optimum | Continuous, inputs: Column, source: Source
) -> Design | Optimum | Continuous:
    """The warnings about the inputs come before those of the solution."""
    of_inputs = solving.without_folders(inputs.warnings, source)
    notes = (*of_inputs, *solution.warnings)
    if isinstance(solution, Continuous):
        storeys = tuple(replace(x, warnings=(*of_inputs, *x.warnings)) for x in solution.storeys)
        return replace(solution, title=inputs.title, warnings=notes, storeys=storeys)
    return replace(solution, title=inputs.title, column=replace(solution.column, warnings=notes))


def _warn_of_slips(inputs: Column) -> None:
    """A script may read the count alone, and not the result's warnings."""
    for text in inputs.slips:
        warnings.warn(text, RangeWarning, stacklevel=4)
