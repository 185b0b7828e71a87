"""`schedule`."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from studwise.api import solving
from studwise.api.results import (
    Folder,
    ScheduleResult,
    SolvedSchedule,
    check_tables_are_kept,
    schedule_result,
)
from studwise.api.where import where
from studwise.disk import user_path
from studwise.errors import InputError, Problems, quoted
from studwise.inputs.files.column import MAX_STOREYS, Column
from studwise.inputs.files.document import Source
from studwise.inputs.findings import Findings
from studwise.inputs.load_options import NOT_STATED, LoadKind, LoadOptions
from studwise.inputs.request import build_request
from studwise.inputs.schedule import read_schedule
from studwise.inputs.tables.input_sources import input_sources
from studwise.inputs.tables.members import Member
from studwise.inputs.tables.stacks import common_cases, stacks
from studwise.optimiser.options import Request
from studwise.optimiser.result_cache import ResultCache
from studwise.optimiser.results import Continuous, Entry, Invalid, LoadCase, Optimum, Totals
from studwise.optimiser.schedule import optimise_all
from studwise.report import files
from studwise.report import output as outputs
from studwise.report.notebook_progress import NotebookProgress
from studwise.report.paper import Paper
from studwise.units import System
from studwise.workers.choice import Scheduler, Where

_NO_STACK = (
    "no column has several storeys, so --continuous changes nothing: give each row a `stack`"
)


@dataclass(frozen=True)
class Options:
    """The arguments of ``schedule``. ``progress`` counts the distinct columns that are solved."""

    cases: Sequence[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    seed: int = 0
    where: Where = field(default_factory=Where)
    units: System = "si"
    continuous: bool = False
    encoding: str | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    full: bool = False
    types: int | None = None
    tradeoff: bool = False
    stated: LoadOptions = NOT_STATED


def schedule(
    table: Folder | Sequence[Folder],
    defaults: Source | None = None,
    output: Folder | None = None,
    *,
    cases: Sequence[str] = (),
    names: Mapping[str, str] | None = None,
    loads: LoadKind | None = None,
    permanent: Sequence[str] = (),
    table_units: str | None = None,
    top_unknown: bool = False,
    encoding: str | None = None,
    continuous: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: "Scheduler | None" = None,
    cluster: Folder | None = None,
    units: System = "si",
    full: bool = False,
    types: int | None = None,
    tradeoff: bool = False,
    **overrides: Any,
) -> ScheduleResult:
    """Optimise every column of a table, or of an analysis program's export.

    Parameters
    ----------
    table : path or sequence of paths
        A CSV or XLSX file. Its headers or cells name their units, as in ``N_Ed [kN]``.
        An export may also be SAP2000's text file, or have its tables in several files.
    defaults : path or mapping, optional
        A column file, or a mapping, with the inputs that the table leaves out.
    output : path, optional
        A folder for the result's files; see ``ScheduleResult.save``. It also keeps each column
        as it is solved, so a later call solves only new or changed ones. Default: write nothing.
    cases : sequence of str
        The load cases to take from an export: names, or sums such as ``"1.35*Dead+1.5*Live"``.
    names : mapping, optional
        The input for a header of the table, or the section or grade for a name in an export.
    loads : {"floor", "cumulative"}, optional
        Whether a hand-made table has each floor's own load, or the column's total.
        Default: what its header says, and otherwise each floor's own load.
    permanent : sequence of str
        The load cases or columns that are permanent load. Each floor's ``permanent_share``
        follows from them.
    table_units : str, optional
        The units of a table that states none, such as ``"tonf, m"``.
    top_unknown : bool
        Whether the building goes on above the export. Its top storey then only passes its
        load down.
    encoding : str, optional
        The encoding of a CSV file, such as ``"cp1251"``. Default: detect it.
    continuous : bool
        Whether to solve the storeys of each stack as one continuous column.
    seed : int
        The seed of the search's random numbers. The same seed gives the same layouts.
    workers : int, optional
        The number of processes on this machine. Default: one for each core.
    scheduler : distributed.Client, Dask cluster or str, optional
        A running Dask cluster: your own client or cluster, which stays open, or an address.
    cluster : path, optional
        A site file, which says how to start workers through a batch system.
    units : {"si", "us"}
        The units of sheets, drawings, CSV and XLSX files: kN and mm, or kip and in. With
        ``"us"``, ``layout_step`` defaults to 1/4 in. The result itself is always in N, mm and MPa.
    full : bool
        Whether the sheets open with every step of the calculation.
    types : int, optional
        The most types of layout in the building. The columns then get the fewest studs that
        allow it, and share one combination of ``choices``. Default: each gets its own optimum.
    tradeoff : bool
        Whether to find the fewest studs for each number of types: ``ScheduleResult.tradeoff``.
    **overrides
        Inputs that replace those of ``defaults``, such as ``H="3.6 m"``.
        A bare number is in N, mm or MPa. A text may name any unit.

    Returns
    -------
    ScheduleResult
        A list with the entries of ``studwise schedule --json``, in N, mm and MPa.

    Raises
    ------
    InputError
        If the table or the defaults cannot be read. A bad row raises nothing: its entry has the
        ``status`` ``"invalid"`` and an ``error``. Also if ``types`` is too small: the message
        then gives the least number.

    Warns
    -----
    UserWarning
        For each warning about the table or the defaults as a whole.
    """
    bar = NotebookProgress("distinct columns")
    options = Options(
        [cases] if isinstance(cases, str) else cases,
        names or {},
        seed,
        where(workers, scheduler, cluster, None, bar.notify, warnings.warn),
        units,
        continuous,
        encoding,
        bar.advance,
        full=full,
        types=types,
        tradeoff=tradeoff,
        stated=LoadOptions(
            loads,
            [permanent] if isinstance(permanent, str) else permanent,
            table_units,
            top_unknown,
        ),
    )
    tables = [table] if isinstance(table, str | PathLike) else table
    result = solve_schedule(list(map(user_path, tables)), defaults, output, options, overrides)
    for warning in result.solution.warnings:
        warnings.warn(warning, stacklevel=2)
    return result


class Prepared(NamedTuple):
    """A schedule that is read and checked. A member that cannot be solved holds its problems."""

    base: Column
    members: list[Member]
    continuous: list[list[Member]]
    requests: dict[str, Request]
    warnings: list[str]


def prepare(
    tables: Sequence[Path],
    defaults: Source | None,
    options: Options,
    overrides: Mapping[str, Any],
    findings: Findings | None = None,
) -> Prepared:
    problems = Problems()
    base = solving.read(defaults or {}, overrides, problems)
    if not tables:
        problems.add("no file is given", "give the path of a table", "table")
    if base.storeys:
        cause = "cannot be given in the defaults of a schedule"
        problems.add(cause, "give the table a `stack` column", "storeys", base.place)
    types = options.types
    if types is not None and (
        isinstance(types, bool) or not isinstance(types, Integral) or types < 1
    ):
        problems.add(f"{quoted(types)} is not a count", "give a whole number of 1 or more", "types")
    problems.raise_any()
    members, table_warnings, reading = read_schedule(
        tables,
        base.given,
        options.cases,
        options.names,
        options.encoding,
        () if options.continuous else base.choices,
        options.stated,
        findings,
    )
    options.where.notify(reading)
    continuous = [storeys for storeys in stacks(members) if options.continuous and len(storeys) > 1]
    notes = solving.without_folders(base.warnings + table_warnings, *tables, defaults)
    if options.continuous and not continuous:
        notes.append(_NO_STACK)
    storey_ids = {storey.id for storeys in continuous for storey in storeys}
    requests = _requests([x for x in members if x.id not in storey_ids], base, options.units)
    requests |= _stack_requests(continuous, base, options.units)
    return Prepared(base, members, continuous, requests, notes)


def solve_schedule(
    tables: Sequence[Path],
    defaults: Source | None,
    output: Folder | None,
    options: Options,
    overrides: Mapping[str, Any],
) -> ScheduleResult:
    """``schedule`` with progress and notices. It issues no warning: the result holds them."""
    base, members, continuous, requests, notes = prepare(tables, defaults, options, overrides)
    if output:
        check_tables_are_kept(tables, output)

    # The folder is locked during the search, because the cache of solved columns is in it.
    with outputs.opened(output) as folder:
        cache = ResultCache(folder.folder / files.SOLVED, options.seed) if folder else None
        solved = optimise_all(
            list(requests.values()), options.seed, cache, options.where, options.progress
        )
        solutions: Mapping[str, Optimum | Continuous] = dict(zip(requests, solved, strict=True))
        grouping, front = None, None
        if options.types or options.tradeoff:
            from studwise.api.grouping import group

            solutions, grouping, points, unshared = group(
                requests, solutions, options.types, options.seed, options.where
            )
            front = points if options.tradeoff else None
            notes += unshared
        columns = [
            (
                _with_ids(storeys, base, solution, notes),
                requests[storeys[0].id].stack_for(solution.choices),
            )
            for storeys in continuous
            if isinstance(solution := solutions.get(storeys[0].id), Continuous)
        ]
        by_id = {entry.id: entry for column, _ in columns for entry in column.storeys}
        entries = [by_id.get(x.id) or _entry(x, base, solutions.get(x.id), notes) for x in members]
        paper = Paper(
            options.units, base.heading, options.full, solving.file_names(*tables, defaults)
        )
        result = schedule_result(
            SolvedSchedule(
                tables, entries, columns, notes, paper, options.where.workers, grouping, front
            )
        )
        if folder:
            result.write(folder)
    return result


def _with_ids(
    members: Sequence[Member], base: Column, result: Continuous, notes: Sequence[str]
) -> Continuous:
    """Equal columns share a result, which has the ids of the first. Give it those of this one."""
    name = members[0].stack
    totals = Totals(
        name,
        result.status,
        result.studs,
        result.lower_bound,
        result.studs_isolated,
        result.presumes,
        result.fallback.studs if result.fallback else None,
    )
    ids = {entry.id: member.id for entry, member in zip(result.storeys, members, strict=True)}
    failure = result.failure
    if failure and result.floor:
        failure = replace(
            failure, reason=failure.reason.replace(f" {result.floor} ", f" {ids[result.floor]} ", 1)
        )
    storeys = tuple(
        replace(
            entry,
            id=member.id,
            result=replace(entry.optimum, failure=failure) if entry.optimum else entry.result,
            warnings=(*member.warnings, *notes, *entry.warnings),
            storey_ids=ids,
            stack=totals,
            stack_name=name,
            elevation=member.elevation,
            input_sources=input_sources(member, base),
        )
        for entry, member in zip(result.storeys, members, strict=True)
    )
    return replace(
        result, title=name, storeys=storeys, failure=failure, floor=ids.get(result.floor or "")
    )


def _stack_requests(
    columns: Sequence[Sequence[Member]], base: Column, units: System
) -> dict[str, Request]:
    """By the id of the top storey. A storey that cannot be read makes its column invalid."""
    requests: dict[str, Request] = {}
    distinct = {}
    for members in columns:
        _requests(members, base, units)
        problems = Problems()
        if unread := [member.id for member in members if member.problems.found]:
            problems.add(
                f"the storey {quoted(unread[0])} of its stack cannot be read", "correct that storey"
            )
        elif len(members) > MAX_STOREYS:
            problems.add(f"the stack exceeds the limit of {MAX_STOREYS} storeys", "split it")
        else:
            names, cases = common_cases(members, base.given)
            storeys = [Column(x.cases[0][1], x.id, x.place).over(base) for x in members]
            key = repr(
                (
                    [[sorted(x.values.items()) for x in storey] for storey in cases],
                    names[1:] and names,
                )
            )
            with problems.at():
                if key not in distinct:
                    distinct[key] = build_request(base, units, cases, storeys, names)
                requests[members[0].id] = distinct[key]
        for member in (member for member in members if not member.problems.found):
            member.problems.found += (
                replace(p, place=p.place or member.place) for p in problems.found
            )
    return requests


def _entry(
    member: Member, base: Column, result: Optimum | Continuous | None, notes: Sequence[str]
) -> Entry:
    optimum = result if isinstance(result, Optimum) else None
    cases = [(name, given.over(base.given).values) for name, given in member.cases]
    return Entry(
        member.id,
        optimum or Invalid(str(InputError(*member.problems.found))),
        tuple(LoadCase(name, values.get("N_Ed"), values.get("N_above")) for name, values in cases),
        (*member.warnings, *notes, *(optimum.column.warnings if optimum else ())),
        stack_name=member.stack,
        elevation=member.elevation,
        input_sources=input_sources(member, base),
    )


def _requests(members: Sequence[Member], base: Column, units: System) -> dict[str, Request]:
    """By id, for the members that can be read. Equal ones are checked once and share a request."""
    requests: dict[str, Request] = {}
    distinct = {}
    for member in members:
        if not member.problems.found:
            member.check_same_column(base.given)
        if not member.problems.found:
            cases = [given.over(base.given) for _, given in member.cases]
            column = Column(member.cases[0][1], place=member.place).over(base)
            key = repr(([sorted(case.values.items()) for case in cases], column.choices))
            with member.problems.at(place=member.place):
                if key not in distinct:
                    distinct[key] = build_request(column, units, [cases])
                requests[member.id] = distinct[key]
    return requests
