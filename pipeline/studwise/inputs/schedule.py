"""A schedule: a hand-made table of columns, or the export of an analysis program."""

import pkgutil
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from studwise.errors import InputError, Place, count_of, quoted, refuse
from studwise.inputs import programs
from studwise.inputs.findings import Findings
from studwise.inputs.frame import loads
from studwise.inputs.given import Given
from studwise.inputs.load_options import NOT_STATED, LoadOptions
from studwise.inputs.programs import csi_text, member_forces, robot
from studwise.inputs.programs.table_units import add_units
from studwise.inputs.slips import unit_warnings
from studwise.inputs.tables import headers, matrix
from studwise.inputs.tables import loads as table_loads
from studwise.inputs.tables.members import Member
from studwise.inputs.tables.reader import Book, Table, bare, by_header, read_tables
from studwise.inputs.tables.sources import without_garbage_collection
from studwise.inputs.tables.stacks import Defaults, pass_loads_down, stacks
from studwise.inputs.text.decoding import encoding_warnings
from studwise.registry import COLUMN
from studwise.units import FORCE

_NAMES = by_header(COLUMN.quantities)
_MODULES = [
    import_module(f"{programs.__name__}.{x.name}") for x in pkgutil.iter_modules(programs.__path__)
]
_PROGRAMS = [module for module in _MODULES if hasattr(module, "HEADERS")]
_EXPORT_HEADERS = {header for program in _PROGRAMS for header in program.HEADERS.split("|")}
_KNOWN_HEADERS = {*_NAMES, *headers.USUAL, *_EXPORT_HEADERS} - {""}
_HOW_TO_EXPORT = (
    "export `Element Forces - Columns` from ETABS, `Element Forces - Frames` from SAP2000, the "
    "members' forces from Robot, or SAF with results"
)


class Schedule(NamedTuple):
    members: list[Member]
    warnings: list[str]
    reading: str
    """How the file was read. It is shown before anything is solved."""


@without_garbage_collection()
def read_schedule(
    path: Path | Sequence[Path],
    defaults: Given,
    cases: Sequence[str],
    names: Mapping[str, str],
    encoding: str | None = None,
    chosen: Collection[str] = (),
    stated: LoadOptions = NOT_STATED,
    findings: Findings | None = None,
) -> Schedule:
    """``names`` maps a table's headers to inputs, or an export's sections and materials.

    ``chosen`` names the inputs that the search chooses for each storey on its own.
    Several paths are the tables of one export. ``findings`` is filled as the reading goes on.
    """
    findings = findings or Findings()
    base = Defaults(defaults, chosen)
    mapped = _bare_headers(names)
    paths = [path] if isinstance(path, Path) else list(dict.fromkeys(path))

    def read_book(more_headers: Collection[str] = ()) -> Book:
        return _read_files(paths, {*mapped, *more_headers}, encoding)

    book = read_book()
    try:
        schedule = _read_export(book, base, cases, names, stated, findings)
        if schedule is None:
            book, skipped = _without_member_forces(_with_load_columns(book, read_book), names)
            if len(paths) > 1 or csi_text.is_csi_text(paths[0]):
                raise _no_forces(len(paths))
            schedule = _read_handmade(book, base, cases, names, stated, findings)
            schedule.warnings.extend(skipped)
    except InputError as error:
        raise InputError(
            *(replace(p, place=p.place or Place(str(paths[0]))) for p in error.problems)
        ) from None
    for member in schedule.members:
        member.warnings += _slips(member)
    if book.encoding_guess:
        schedule.warnings.extend(encoding_warnings(book.encoding_guess, "give --encoding"))
        for member in (member for member in schedule.members if not member.id.isascii()):
            member.warnings.append("the encoding of this id was guessed; give it with --encoding")
    return schedule


def _read_files(paths: Sequence[Path], mapped: Collection[str], encoding: str | None) -> Book:
    def known(name: str) -> bool:
        header = bare(name)
        if header in _KNOWN_HEADERS or header in mapped:
            return True
        return robot.is_key(header) or member_forces.is_header(header)

    books = []
    for path in paths:
        read = csi_text.read_csi_text if csi_text.is_csi_text(path) else read_tables
        books.append(read(path, known, encoding))
        if len(paths) > 1 and not books[-1].tables:
            cause = "this file has no table of an export that is read"
            raise refuse(cause, "leave it out", place=Place(str(path)))
    return Book(
        [table for book in books for table in book.tables],
        [title for book in books for title in book.titles],
        next((book.encoding_guess for book in books if book.encoding_guess), ""),
    )


def note_unknown_headers(path: Path, encoding: str | None, findings: Findings) -> None:
    """For a file in which no header is known. Its header is then the row with most words."""
    book = read_tables(path, lambda name: any(map(str.isalpha, name)), encoding)
    if book.tables:
        findings.note_table(max(book.tables, key=lambda table: len(table.records)))


def _without_member_forces(book: Book, names: Mapping[str, str]) -> tuple[Book, list[str]]:
    """The other tables, and a warning for each that is left out. One of them must have loads."""
    # A header such as `Position [m]` may be mapped to the height of a floor.
    levels = _bare_headers(x for x in names if names[x].startswith(("elevation", "level")))
    signs = [(table, member_forces.evidence(table, {*_NAMES, *levels})) for table in book.tables]
    forces = [(table, sign) for table, sign in signs if sign]
    others = [table for table, sign in signs if not sign]
    # The reactions that a program exports beside its member forces are no loads of floors either.
    has_loads = (
        headers.has_unit(table, column, FORCE)
        for table in others
        if not {"outputcase", "fz", "f3"} & set(table.headers)
        for column in range(len(table.names))
    )
    if forces and not any(has_loads):
        table, sign = forces[0]
        cause = (
            f"the table has {sign}. So these are member forces, and not the loads of floors. "
            "They come from a program, or are in a layout, that is not read"
        )
        fix = f"{_HOW_TO_EXPORT}; or make a table with one row and one axial load for each storey"
        raise refuse(cause, fix, place=table.place)
    warnings = [f"{table.place.file} has member forces, and is not read" for table, _ in forces]
    return book._replace(tables=others), warnings


def _no_forces(file_count: int) -> InputError:
    if file_count == 1:
        cause = "this text file has a model, but not the forces of its frames"
        return refuse(cause, "run the analysis, and export `Element Forces - Frames` too")
    cause = "several files are read as one export, and none of these has the forces of columns"
    return refuse(cause, f"give a hand-made table as one file; or {_HOW_TO_EXPORT}")


def _slips(member: Member) -> list[str]:
    """Slips of unit in a column's own inputs, over all its load cases."""
    values: dict[str, list[Any]] = {}
    for name, value in (pair for _, case in member.cases for pair in case.values.items()):
        values.setdefault(name, []).append(value)
    return unit_warnings(COLUMN, values)


def _bare_headers(headers: Iterable[str]) -> set[str]:
    return {bare(header.partition("[")[0].partition("(")[0]) for header in headers}


def _read_export(
    book: Book,
    defaults: Defaults,
    cases: Sequence[str],
    names: Mapping[str, str],
    stated: LoadOptions,
    findings: Findings,
) -> Schedule | None:
    recognised = [program for program in _PROGRAMS if program.recognises(book)]
    if not recognised:
        return None
    title, *others = ((x.__doc__ or "").partition(":")[0].removeprefix("The ") for x in recognised)
    findings.program = title
    if stated.loads:
        cause = f"this is an export of {title}, whose floor loads follow from its member forces"
        raise refuse(cause, "remove this option, which is for hand-made tables", "--loads")
    if stated.table_units is not None:
        add_units(book.tables, stated.table_units)
    frame = recognised[0].read(book)
    for table in book.tables:
        table.records.clear()  # The frame holds their values now, so free the memory.
    members, warnings = loads.members(frame, defaults, cases, names, stated, findings)
    warnings += (f"the tables of {other} are not read, only those of {title}" for other in others)
    reading = f"read as an export of {title}, with {count_of(len(members), 'column')}"
    if stated.table_units:
        reading += f", in the units {quoted(stated.table_units)}"
    return Schedule(members, warnings, reading)


def _with_load_columns(book: Book, read_book: Callable[[Collection[str]], Book]) -> Book:
    """Read the file again if it has numbers under unknown headers, which may be loads.

    The reader keeps all cells, and looks for a row of units, only under the headers that it knows.
    """
    unknown = {
        header
        for table in book.tables
        if len(table.records) <= table_loads.MAX_MEMBERS
        for i, header in enumerate(table.headers)
        if header and header not in _KNOWN_HEADERS
        if headers.has_numbers(table, i) or not any(row.cells[i] for row in table.records)
    }
    return read_book(unknown) if unknown else book


def _read_handmade(
    book: Book,
    defaults: Defaults,
    cases: Sequence[str],
    names: Mapping[str, str],
    stated: LoadOptions,
    findings: Findings,
) -> Schedule:
    mapped = _bare_headers(names)
    tables = [
        table
        for table in book.tables
        if table.records and not {"outputcase", "station"} & set(table.headers)
    ]
    tables = [table for table in tables if mapped <= set(table.headers)] or tables
    readings, written = [], {}
    for table in tables:
        # Reading may change the names and the units, or fail.
        findings.note_table(table)
        written[id(table)] = findings.headers
        readings.append((table, headers.reading(table, COLUMN, names, bool(cases))))
    if not (usable := [pair for pair in readings if pair[1].inputs or _has_forces(*pair)]):
        raise _not_a_schedule(book)
    table, reading = max(
        usable,
        key=lambda pair: ("N_Ed" in pair[1].inputs, _has_forces(*pair), len(pair[1].inputs)),
    )
    findings.headers = written[id(table)]
    members, warnings, described = table_loads.read(
        table, defaults.given, cases, names, stated, findings
    )
    # A sheet of an unrelated workbook may have one or two headers of a schedule.
    unreadable = all(member.problems.found for member in members) and len(members) > 3
    among_many = len(set(book.titles)) > 2 and (len(usable) > 1 or "id" not in reading.roles)
    has_loads = "N_Ed" in reading.inputs or _has_forces(table, reading)
    if not has_loads and (unreadable or among_many):
        raise _not_a_schedule(book)
    for storeys in stacks(members):
        pass_loads_down(storeys, defaults)
    skipped = [f"{other.place.file} is not read" for other, _ in usable if other is not table]
    return Schedule(members, skipped + warnings, described)


def _has_forces(table: Table, reading: headers.Reading) -> bool:
    if not {"id", "level", "elevation"} & reading.roles.keys():
        return False
    return bool(headers.unread_forces(table, reading) or matrix.find(table, reading, False))


def _not_a_schedule(book: Book) -> InputError:
    titles = list(dict.fromkeys(book.titles))
    cause = "the file has no table of columns and no export of their forces"
    if titles:
        more = f" and {len(titles) - 4} more" if len(titles) > 4 else ""
        cause += f"; it has {', '.join(map(quoted, titles[:4]))}{more}"
    return refuse(
        cause, f"give it headers such as id, section, H [m] and N_Ed [kN]; or {_HOW_TO_EXPORT}"
    )
