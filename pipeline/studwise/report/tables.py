"""Layouts as tables for people: a list of rows whose first is the header."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from studwise.designer.results import (
    Assessment,
    Checked,
    Design,
    LoadedRow,
    PlacedRow,
    Row,
    assumptions,
)
from studwise.errors import count_of
from studwise.model.column import COLUMN
from studwise.optimiser.results import Continuous, Entry, Invalid, Optimum, Tradeoff
from studwise.report import building, loads, verdict
from studwise.report.labels import name_in, number, with_unit
from studwise.report.paper import Paper
from studwise.units import FORCE, LENGTH, STRESS, System

Cells = list[list[Any]]
Solution = Design | Optimum | Continuous | Entry
RECORD_TYPES = {
    **dict.fromkeys(
        ["studs", "uniform_studs", "studs_code", "studs_outside", "studs_isolated"], "Int64"
    ),
    **dict.fromkeys(["N_Ed", "N_total", "lower_bound", "kappa", "cost"], "float64"),
    **dict.fromkeys(["verdict_code", "verdict_stiffness"], "boolean"),
    **dict.fromkeys(["fallback_studs", "fallback_studs_outside"], "Int64"),
    "fallback_kappa": "float64",
}
"""The pandas types of the numbers and verdicts in a ``record``. Any of them may be missing."""
_FORCES = ("N_Ed", "N_total")
_PAIRS = {
    "top flange": "on each flange",
    "right web": "each side of the web",
    "top wall": "on the top and on the bottom wall",
    "right wall": "on each side wall",
}


def rows_in_words(rows: Iterable[Row | LoadedRow | PlacedRow], system: System) -> str:
    unit, factor = LENGTH.shown(system)
    places = ", ".join(f"{row.studs} at {number(row.depth / factor, 6)}" for row in rows)
    return places and f"{places} {unit}"


def faces_in_words(row: LoadedRow | PlacedRow) -> str:
    """Opposite faces have the same studs."""
    faces = Counter(stud.face for stud in row.positions)
    if len(faces) == 1:
        return f"{row.studs} around the wall"
    return ", ".join(f"{count} {_PAIRS[face]}" for face, count in faces.items() if face in _PAIRS)


def inputs_in_words(inputs: Iterable[tuple[str, Any]], system: System) -> list[str]:
    return [f"{name}: {with_unit(COLUMN[name], value, system)}" for name, value in inputs]


def problem(result: Optimum | Invalid, system: System) -> str:
    """What is wrong with a column, if anything."""
    if isinstance(result, Invalid):
        return " ".join(result.error.split())
    failed = ", ".join(check.name for check in result.delivered.column.checks if not check.ok)
    notes = [f"FAILS {failed}"] if failed else []
    if failure := result.failure:
        notes.append(verdict.no_layout(failure, system, bool(result.fallback)))
    return "; ".join(notes)


def record(entry: Entry, paper: Paper) -> dict[str, Any]:
    """The main results of a schedule's column, in N and mm. The order is that of the CSV file."""
    optimum = entry.optimum
    fallback = optimum.checked_fallback if optimum else None
    values = optimum.column.quantities if optimum else {}
    totals = [(case.N_Ed or 0) + (case.N_above or 0) for case in entry.cases]
    return {
        "id": entry.id,
        "status": entry.result.status,
        "section": values.get("section"),
        "stud": values.get("stud"),
        "N_Ed": max((case.N_Ed for case in entry.cases if case.N_Ed is not None), default=None),
        "studs": optimum and optimum.studs,
        "lower_bound": optimum and optimum.lower_bound,
        "kappa": optimum and optimum.kappa,
        "uniform_studs": optimum and optimum.uniform and optimum.uniform.studs,
        "cost": optimum and optimum.cost,
        "choices": dict(optimum.choices) if optimum else {},
        "rows": _rows(optimum),
        "problem": problem(entry.result, "si"),
        "warnings": "; ".join(entry.warnings),
        "passes": bool(optimum and optimum.verdict.passes),
        "governs": optimum and optimum.verdict.governs,
        "studs_code": optimum and optimum.verdict.studs_code,
        "N_total": max(totals) if optimum else None,
        "studs_outside": _studs_outside(optimum),
        "stack": entry.stack_name or None,
        "studs_isolated": entry.studs_isolated,
        **origin([entry], paper),
        "type": entry.type,
        "verdict_code": optimum and optimum.verdict.code,
        "verdict_stiffness": optimum and optimum.verdict.stiffness,
        "fallback_studs": fallback and fallback.studs,
        "fallback_kappa": fallback and fallback.kappa,
        "fallback_rows": _rows(fallback),
        "fallback_choices": dict(fallback.choices) if fallback else {},
        "fallback_studs_outside": _studs_outside(fallback),
    }


def _rows(optimum: Optimum | None) -> list[Row]:
    return [Row(x.depth, x.studs) for x in optimum.column.rows or ()] if optimum else []


def verdicts_in_words(entry: Entry) -> dict[str, str]:
    if not entry.optimum:
        return dict.fromkeys(["verdict_code", "verdict_stiffness"], "not read")
    return verdict.in_words(entry.optimum.verdict)


def _studs_outside(optimum: Optimum | None) -> int | None:
    """None without any studs."""
    if optimum and (optimum.studs or optimum.column.rows_outside):
        return optimum.column.studs_outside
    return None


def origin(entries: Sequence[Entry], paper: Paper) -> dict[str, str]:
    """The columns of a table that say where its loads come from."""
    return {"source": paper.source, "combination": loads.combination(entries)}


def with_origin(
    table: Cells, entries: Sequence[Entry], warnings: Sequence[str], paper: Paper
) -> Cells:
    """The warnings stand on the first line alone."""
    cells = origin(entries, paper)
    return [[*table[0], *cells, "warnings"]] + [
        [*line, *cells.values(), None if number else "; ".join(warnings)]
        for number, line in enumerate(table[1:])
    ]


def warnings_with_ids(entries: Sequence[Entry]) -> list[str]:
    """Each warning once. It names its columns, unless it bears on them all."""
    ids: dict[str, list[str]] = {}
    for entry in entries:
        for text in dict.fromkeys(entry.warnings):
            ids.setdefault(text, []).append(entry.id)
    return [
        text if len(names) == len(entries) else f"{text} ({loads.first_names(names)})"
        for text, names in ids.items()
    ]


def layouts(entries: Sequence[Entry], paper: Paper) -> Cells:
    """Each column's ``record``, in the reader's words and units."""
    system = paper.system
    unit, factor = FORCE.shown(system)
    headers = {name: f"{name} [{unit}]" for name in _FORCES} | {"passes": "load introduction"}
    names = record(Entry("", Invalid(""), (), ()), paper)
    table: Cells = [[headers.get(name, name) for name in names]]
    for entry in entries:
        cells = record(entry, paper)
        cells |= {name: cells[name] / factor for name in _FORCES if cells[name] is not None}
        verdict_word = "passes" if cells["passes"] else "FAILS"
        cells |= {
            "stud": name_in(cells["stud"] or "", system),
            "problem": problem(entry.result, system),
            "passes": verdict_word if entry.optimum else "not read",
            **verdicts_in_words(entry),
        }
        for name in ("choices", "fallback_choices"):
            cells[name] = ", ".join(inputs_in_words(cells[name].items(), system))
        for name in ("rows", "fallback_rows"):
            cells[name] = rows_in_words(cells[name], system)
        table.append(list(map(_rounded, cells.values())))
    return table


def kappa(result: Design | Optimum) -> float | None:
    """Of the connection that was checked: the user's, a method's or the optimiser's."""
    if isinstance(result, Optimum):
        return result.kappa
    if loads.always_in_tension(result.column):
        return None
    method = result.methods.get(result.checked.connection)
    return (method.values if method else result.column.quantities).get("kappa")


def levels(result: Continuous) -> list[float]:
    """The depth of each floor below the top one, and then that of the base, in mm."""
    heights = (entry.optimum.column.quantities["H"] for entry in result.storeys if entry.optimum)
    return list(accumulate(heights, initial=0.0))


def worst_checks(result: Continuous) -> tuple[Checked, ...]:
    """Each check, from the storey where it is worst."""
    by_name: dict[str, list[Checked]] = {}
    for entry in result.storeys:
        for check in entry.optimum.column.checks if entry.optimum else ():
            by_name.setdefault(check.name, []).append(check)
    return tuple(
        max(checks, key=lambda check: (not check.ok, check.utilisation or 0))
        for checks in by_name.values()
    )


def storeys(result: Continuous, system: System) -> Cells:
    verdicts = [["code", "stiffness"], *(verdicts_in_words(x).values() for x in result.storeys)]
    result = result.delivered
    names = ["id", "code", "stiffness", "governs", "section", "N_Ed", "N_total", "studs"]
    names += _outside_header(result.storeys)
    columns = [entry.optimum.column.quantities for entry in result.storeys if entry.optimum]
    parts = {"kappa_built": "κ built", "kappa_later": "κ later", "kappa_worst": "κ worst"}
    parts = {n: text for n, text in parts.items() if any(x.get(n) is not None for x in columns)}
    added = [[*parts.values()], *([_rounded(x.get(name), 3) for name in parts] for x in columns)]
    lines = zip(layouts(result.storeys, Paper(system)), added, verdicts, strict=True)
    table = [[*a, *b, *c] for a, b, c in lines]
    return picked(table, *names, "studs_isolated", "kappa", *parts.values(), "rows")


def _outside_header(entries: Sequence[Entry]) -> list[str]:
    return ["studs_outside"] if any(_studs_outside(entry.delivered) for entry in entries) else []


def picked(table: Cells, *names: str) -> Cells:
    """The columns whose headers start with these names."""
    headers = [header.partition(" [")[0] for header in table[0]]
    places = [headers.index(name) for name in names]
    return [[line[place] for place in places] for line in table]


def overview(entries: Sequence[Entry], system: System, *more: str) -> Cells:
    """A line for each column, with the layout that is built: the fallback, if there is one."""
    if any(entry.stack for entry in entries):
        more = ("studs_isolated", *more)
    built = layouts([replace(x, result=x.delivered or x.result) for x in entries], Paper(system))
    names = ["governs", "section", "stud", "N_Ed", "N_total", "studs_code", "studs"]
    if len({stud for (stud,) in picked(built, "stud")[1:] if stud}) == 1:
        # The take-off names it, and a terminal has no room to spare.
        names.remove("stud")
    header, *lines = picked(built, *names, *_outside_header(entries), "kappa", *more)
    table: Cells = [["id", "type", "code", "stiffness", "status", *header, "problem"]]
    for entry, line in zip(entries, lines, strict=True):
        status = "fallback" if entry.optimum and entry.optimum.fallback else entry.result.status
        start = [entry.id, entry.type, *verdicts_in_words(entry).values(), status]
        table.append([*start, *line, problem(entry.result, system)])
    return table


def types(entries: Sequence[Entry], system: System) -> Cells:
    """A line for each layout type. The studs are those of one column."""
    by_mark: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.type:
            by_mark.setdefault(entry.type, []).append(entry)
    table: Cells = [["type", "section", "concrete", "stud", "studs", "columns", "rows", "ids"]]
    ids = building.Ids(entries)
    for mark in sorted(by_mark, key=lambda mark: (len(mark), mark)):
        columns = by_mark[mark]
        layout = columns[0].delivered
        assert layout
        values, outside = layout.column.quantities, layout.column.rows_outside
        rows = rows_in_words(layout.column.rows or (), system)
        studs = str(layout.studs)
        if outside:
            rows = f"{rows or 'none'}; outside Lt: {rows_in_words(outside, system)}"
            studs += f"+{layout.column.studs_outside}"
        sizes = [
            name_in(values.get(name) or "", system) for name in ("section", "concrete", "stud")
        ]
        table.append([mark, *sizes, studs, len(columns), rows, ids.in_words(columns)])
    return table


def tally(entries: Sequence[Entry]) -> list[str]:
    """The verdict on a schedule, and what is not checked in any of its columns."""
    solved = [entry.optimum for entry in entries if entry.optimum]
    stacks = list(dict.fromkeys(entry.stack for entry in entries if entry.stack))
    lines = [_headline(entries)]
    if solved:
        words = (verdict.in_words(optimum.verdict).values() for optimum in solved)
        code, stiffness = map(_counted, zip(*words, strict=True))
        lines.append(f"Code: {code}. Stiffness target: {stiffness}.")
    lines += [*(f"{stack.id}: {verdict.totals(stack)}" for stack in stacks)]
    if storeys := [x.optimum.column for x in entries if x.stack and x.optimum]:
        lines.append(verdict.presumes(assumptions(storeys)))
    if pulled := [x.id for x in entries if x.optimum and loads.always_in_tension(x.optimum.column)]:
        lines.append(verdict.in_tension(pulled))
    counts = Counter(text for optimum in solved for text in optimum.delivered.column.not_checked)
    if unchecked := [f"{text} (in {n})" if n < len(solved) else text for text, n in counts.items()]:
        lines.append(verdict.not_checked(unchecked))
    return lines


def _headline(entries: Sequence[Entry]) -> str:
    solved = [entry.optimum for entry in entries if entry.optimum]
    failing, unread = sum(not x.verdict.code for x in solved), len(entries) - len(solved)
    missed = sum(x.verdict.code and x.verdict.stiffness is False for x in solved)
    share = f"{len(solved) - failing} of" if failing or unread or len(entries) == 1 else "all"
    outcome = "meets the code" if missed else "passes"
    headline = f"The load introduction {outcome} in {share} {count_of(len(entries), 'column')}"
    if missed:
        headline += f", but FAILS the stiffness target in {missed} of them"
    if failing:
        headline += f"; it FAILS{' the code' if missed else ''} in {failing}"
    if unread:
        headline += f"; {unread} cannot be read"
    return headline


def _counted(words: Iterable[str]) -> str:
    return ", ".join(f"{word} in {count}" for word, count in Counter(words).most_common())


def _rounded(value: Any, digits: int = 5) -> Any:
    return round(value, digits) if isinstance(value, float) else value


def positions(name: str | None, column: Assessment | None, system: System) -> Cells:
    """A line for each stud, or for each row whose studs have no known places."""
    unit, factor = LENGTH.shown(system)
    header = ["id", f"depth [{unit}]", "studs", "face", f"y [{unit}]", f"z [{unit}]", "outside Lt"]
    table: Cells = [header]
    if column is None:
        return table
    rows: list[LoadedRow | PlacedRow] = [*(column.rows or ()), *(column.rows_outside or ())]
    for row in rows:
        outside = "yes" if isinstance(row, PlacedRow) else "no"
        places: Cells = [
            [1, s.face, round(s.y / factor, 3), round(s.z / factor, 3)] for s in row.positions
        ]
        for place in places or [[row.studs, None, None, None]]:
            table.append([name, round(row.depth / factor, 3), *place, outside])
    return table


def take_off(entries: Sequence[Entry], system: System) -> Cells:
    unit, factor = STRESS.shown(system)
    studs: Counter[tuple[str, float]] = Counter()
    columns: Counter[tuple[str, float]] = Counter()
    built = [entry.delivered for entry in entries]
    with_studs = [layout for layout in built if layout and _studs_outside(layout) is not None]
    for optimum in with_studs:
        values = optimum.column.quantities
        stud = name_in(values.get("stud", "connector"), system)
        counts = {stud: optimum.studs, f"{stud}, outside Lt": optimum.column.studs_outside}
        for name, count in counts.items():
            if count:
                kind = name, round(values["stud_fu"] / factor, 3)
                studs[kind] += count
                columns[kind] += 1
    table: Cells = [["stud", f"stud_fu [{unit}]", "columns", "studs"]]
    table += ([*kind, columns[kind], studs[kind]] for kind in sorted(studs))
    table.append(["total", None, len(with_studs), studs.total()])
    if unsolved := sum(not layout or layout.studs is None for layout in built):
        table.append(["without a layout, not counted", None, unsolved, None])
    return table


def tradeoff(points: Sequence[Tradeoff]) -> Cells:
    return [list(Tradeoff._fields), *(list(map(_rounded, point)) for point in points)]
