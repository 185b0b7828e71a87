"""The members of a hand-made table with their floor loads, however the table gives the loads."""

from collections.abc import Mapping, Sequence
from itertools import permutations

from studwise.codes.base import MOMENTS
from studwise.errors import count_of, quoted, refuse
from studwise.inputs.files.column import printable
from studwise.inputs.findings import Findings
from studwise.inputs.frame.storeys import in_words
from studwise.inputs.given import Given
from studwise.inputs.load_options import LoadOptions
from studwise.inputs.tables import handmade, headers, load_names, matrix, takedown, totals
from studwise.inputs.tables.headers import Reading
from studwise.inputs.tables.members import Member
from studwise.inputs.tables.reader import Table
from studwise.inputs.tables.stacks import stacks
from studwise.registry import COLUMN
from studwise.units import FORCE

MAX_MEMBERS = 20_000


def read(
    table: Table,
    defaults: Given,
    wanted: Sequence[str],
    mapped: Mapping[str, str],
    stated: LoadOptions,
    findings: Findings,
) -> tuple[list[Member], list[str], str]:
    """The members, the warnings about the whole table, and how it was read."""
    written = table
    table, reading, notes = _with_a_row_per_storey(table, wanted, mapped, stated, findings)
    findings.notes = notes
    if len(table.records) > MAX_MEMBERS:
        cause = f"the table has more than the limit of {MAX_MEMBERS} rows"
        raise refuse(cause, "split the table", place=table.place)
    _fill_merged_cells(table, reading)
    forces = headers.unread_forces(table, reading)
    findings.load_cases = _load_cases(table, reading, forces)
    _check_options(table, reading, forces, wanted, stated)
    in_rows = bool(wanted) and "case" in reading.roles and "N_Ed" in reading.inputs
    columns: dict[str, int] = {}
    if wanted and not in_rows:
        forces = sorted(forces + ([reading.inputs.pop("N_Ed")] if "N_Ed" in reading.inputs else []))
        columns = takedown.action_columns(table, forces, stated.loads == "cumulative")
        cases = takedown.factors(wanted, columns)
        used = {name: columns[name] for terms in cases.values() for name in terms}
        unread = [i for i in reading.unread if i not in forces]
        reading = reading._replace(unread=unread, actions=used)
        if table is written:
            findings.note_meanings(table, ((i, "") for i in forces))
            findings.note_meanings(
                table, ((i, "a load of the combinations") for i in used.values())
            )
    load_columns = dict(reading.actions or {})
    if "N_Ed" in reading.inputs:
        load_columns[""] = reading.inputs["N_Ed"]
    of_totals = {name for name, i in load_columns.items() if _is_total(table, i, forces, stated)}
    # Without marks, the levels are the storeys of one column.
    levels_only = "level" in reading.roles and not {"id", "stack"} & reading.roles.keys()
    one_stack = levels_only and bool(of_totals or wanted or stated.loads)
    members, warnings = handmade.members(table, COLUMN, reading, one_stack)
    actions = list(columns)
    if in_rows:
        actions = list(dict.fromkeys(name for member in members for name, _ in member.cases))
        cases = takedown.factors(wanted, actions)
        for member in members:
            member.check_same_column(defaults)
    handmade.add_warnings(table, reading, members, defaults)
    handmade.check_sign(members)
    if of_totals:
        warnings += _subtract_totals(members, of_totals, defaults, bool(wanted), stated)
        names = in_words(
            dict.fromkeys(quoted(table.names[load_columns[x]]) for x in sorted(of_totals))
        )
        notes.append(f"the loads in {names} are the column's totals")
    if wanted:
        findings.design_cases = cases
        permanent = takedown.permanent_actions(stated.permanent, actions, cases)
        for member in members:
            summed = takedown.FORCES_OF_A_ROW if in_rows else ["N_Ed"]
            takedown.combine(member, cases, permanent, summed)
        warnings += takedown.warnings(actions, cases)
        if not in_rows and (
            others := [x for x in ("N_above", *MOMENTS.split()) if x in reading.inputs]
        ):
            warnings.append(f"--case does not apply its factors to {', '.join(others)}")
    elif "case" in reading.roles:
        case_names = dict.fromkeys(name for member in members for name, _ in member.cases)
        if any(map(load_names.is_dead_load_case, case_names)):
            warnings.append(
                f"each of the cases {in_words(case_names)} is used as a design load without a "
                "factor; if they are single actions, combine them with --case"
            )
    is_open = any(_may_be_total(table, i, forces) for i in load_columns.values())
    if is_open and not (stated.loads or of_totals or "N_above" in reading.inputs):
        unstacked = [members] if levels_only and not one_stack else []
        warnings += totals.growth_warnings(stacks(members) or unstacked)
    return members, warnings, "; ".join([headers.describe(table, reading), *notes])


def _load_cases(table: Table, reading: Reading, forces: list[int]) -> dict[str, str]:
    """The names that ``--case`` may use: those in the column of cases, or else headers."""
    if "case" in reading.roles and "N_Ed" in reading.inputs:
        cells = (printable(record.cells[reading.roles["case"]]) for record in table.records)
        return {cell: "rows of the table" for cell in cells if cell not in ("", "-")}
    columns = [*forces, reading.inputs["N_Ed"]] if "N_Ed" in reading.inputs else forces
    return {table.names[i]: "a column of the table" for i in sorted(columns)}


def _with_a_row_per_storey(
    table: Table,
    wanted: Sequence[str],
    mapped: Mapping[str, str],
    stated: LoadOptions,
    findings: Findings,
) -> tuple[Table, Reading, list[str]]:
    def read_headers(table: Table) -> Reading:
        return headers.reading(table, COLUMN, mapped, bool(wanted), stated.loads == "cumulative")

    if stated.table_units is not None:
        headers.give_units(table, COLUMN, mapped, stated.table_units, wanted)
    reading = read_headers(table)
    meanings = {i: name for name, i in (reading.inputs | reading.roles).items()}
    findings.note_meanings(table, ((i, meanings.get(i, "")) for i in range(len(table.names))))
    layout = matrix.find(table, reading, bool(stated.loads) and not wanted)
    if not layout or (
        wanted
        and all(list(loads) == [""] for loads in layout[1].values())
        and "case" not in reading.roles
    ):
        return table, reading, []
    role, cells = layout
    for name, loads in cells.items():
        findings.note_meanings(table, ((i, f"for {role.lower()} {name}") for i in loads.values()))
    if not all(
        headers.has_unit(table, i, FORCE) or not headers.has_numbers(table, i)
        for loads in cells.values()
        for i in loads.values()
    ):
        cause = "the table seems to be a matrix of loads, but some have no unit"
        raise refuse(cause, headers.HOW_TO_GIVE_UNITS, place=table.place)
    table = matrix.as_rows(table, reading, role, cells)
    note = f"the table is a matrix with {count_of(len(cells), role.lower())}: {in_words(cells)}"
    return table, read_headers(table), [note]


def _fill_merged_cells(table: Table, reading: Reading) -> None:
    """A mark or a level that is written once, above blank cells, holds for those rows too."""
    if not {"id", "level"} <= reading.roles.keys():
        return
    rows = [record.cells for record in table.records]
    for column, other in permutations([reading.roles["id"], reading.roles["level"]]):
        cells, others = ([row[i] for row in rows] for i in (column, other))
        if all(cells) or not cells[0] or not all(others):
            continue
        filled: list[str] = []
        for cell in cells:
            filled.append(cell or filled[-1])
        # One blank among many names is an omission, and not a merged cell.
        is_merged = len(set(filled)) == sum(map(bool, cells)) <= len(cells) / 2
        if is_merged and len(set(zip(filled, others, strict=True))) == len(rows):
            for row, cell in zip(rows, filled, strict=True):
                row[column] = cell
            name = quoted(table.names[column])
            table.warnings.append(f"each blank cell under {name} is read as the cell above it")


def _check_options(
    table: Table, reading: Reading, forces: list[int], wanted: Sequence[str], stated: LoadOptions
) -> None:
    has_load = "N_Ed" in reading.inputs
    if stated.top_unknown:
        fix = "remove it, and give the top storey its `N_above`"
        raise refuse("this option is for the export of an analysis program", fix, "--top-unknown")
    if forces and not has_load:
        names = in_words(quoted(table.header(i)) for i in forces)
        fix = takedown.advice(table, forces)
        if not any(headers.has_unit(table, i, FORCE) for i in forces):
            fix = f"{headers.HOW_TO_GIVE_UNITS}; {fix}" if not wanted else headers.HOW_TO_GIVE_UNITS
        elif wanted:
            fix = ""
        if fix:
            fix += ". Skip a column that holds no load with --map 'HEADER=ignore'"
            raise refuse(f"the loads in {names} are not read", fix, place=table.place)
    for option, value in (("--case", wanted), ("--loads", stated.loads)):
        if value and not (has_load or forces):
            raise refuse("the table has no column of loads", f"remove {option}", option)
    if stated.permanent and not wanted:
        fix = "combine the actions with --case, or give `permanent_share` in the table"
        raise refuse("this option needs --case", fix, "--permanent")
    if stated.permanent and "permanent_share" in reading.inputs:
        fix = "remove the option or the column"
        raise refuse("the table already gives `permanent_share`", fix, "--permanent")


def _is_total(table: Table, column: int, forces: list[int], stated: LoadOptions) -> bool:
    name = table.names[column]
    if stated.loads:
        return stated.loads == "cumulative"
    if load_names.says_cumulative(name):
        return True
    if not load_names.says_total(name) or load_names.says_floor(name):
        return False
    # Beside dead and live load, `Total` may be their sum on one floor.
    others = [table.names[i] for i in forces if i != column]
    if load_names.is_action(name):
        same_kind = [
            x for x in others if load_names.is_permanent(x) == load_names.is_permanent(name)
        ]
        parts = [x for x in same_kind if not load_names.says_total(x)]
        return not parts or load_names.without_total(name) in parts
    return not headers.may_be_sum(name, others)


def _may_be_total(table: Table, column: int, forces: list[int]) -> bool:
    """A load is a floor's own if its header says so, or if its total has another column."""
    name = table.names[column]
    others = (table.names[i] for i in forces if i != column)
    has_total = any(
        load_names.says_total(x) and load_names.action_name(x) == load_names.action_name(name)
        for x in others
    )
    return not (has_total or load_names.says_floor(name))


def _subtract_totals(
    members: list[Member], of_totals: set[str], defaults: Given, actions: bool, stated: LoadOptions
) -> list[str]:
    for storeys in stacks(members):
        totals.order_by_totals(storeys)
    alone = [[member] for member in members if not member.stack]
    for storeys in stacks(members) + alone:
        totals.to_floor_loads(storeys, lambda x: bool({"", x} & of_totals), defaults, actions)
    if stacks(members) or any("N_above" in case.places for x in members for _, case in x.cases):
        return []
    cause = "the loads are totals, but the table does not say which storeys stand on each other"
    fix = "give each row a `stack`, or a `Mark` and a `Level`"
    if stated.loads:
        raise refuse(cause, fix, "--loads")
    return [f"{cause}. Each total is read as the load of one floor; {fix}"]
