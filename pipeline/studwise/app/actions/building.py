"""The building view: how a schedule is read, solving it, and one of its columns for the form."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from studwise.api import previews, schedules
from studwise.api.examples import examples_folder
from studwise.api.where import where
from studwise.app.actions import RESULTS, Request
from studwise.app.actions.commands import command
from studwise.confinement import permitted
from studwise.errors import Problem, quoted, refuse
from studwise.inputs.load_options import LoadOptions
from studwise.inputs.tables.headers import ROLES
from studwise.registry import COLUMN
from studwise.report import tables as report_tables
from studwise.report.labels import with_unit
from studwise.report.loads import first_names
from studwise.units import System

_DEFAULTS, _COMMAND = "defaults.yaml", "command.txt"
_MOST_CASES, _MOST_DESIGN_CASES = 3, 200
_SHOWN_INPUTS = ("section", "encasement", "concrete", "H")
_SHOWN_LOADS = ("N_Ed", "N_above", "My_Ed", "Mz_Ed")


class _Schedule(NamedTuple):
    tables: list[Path]
    defaults: Path | None
    options: schedules.Options


def example(request: Request) -> dict[str, str]:
    """The texts of the shipped example, by their file names."""
    names = ("building.csv", "building_defaults.yaml")
    return {name: (examples_folder() / "configs" / name).read_text("utf-8") for name in names}


def meanings(request: Request) -> dict[str, Any]:
    """What a header can be read as."""
    inputs = {name: quantity.meaning for name, quantity in COLUMN.quantities.items()}
    return {"roles": list(ROLES), "inputs": inputs}


def read(request: Request) -> dict[str, Any]:
    schedule = _schedule(request.values)
    preview, units = previews.preview(*schedule), schedule.options.units
    findings, columns = preview.findings, preview.columns
    # The same mistake in many rows is shown once, at its first place.
    first_places: dict[Problem, Problem] = {}
    column_problems = [
        (first_places.setdefault(replace(problem, place=None), problem), column.id)
        for column in columns
        for problem in column.problems
    ]
    column_warnings = [(text, column.id) for column in columns for text in column.warnings]
    return asdict(findings) | {
        # As lists, because a browser sorts the keys that are numbers.
        "load_cases": list(findings.load_cases.items()),
        "design_cases": [
            [name, list(terms.items())]
            for name, terms in list(findings.design_cases.items())[:_MOST_DESIGN_CASES]
        ],
        "design_case_count": len(findings.design_cases),
        "problems": [asdict(problem) for problem in preview.problems],
        "warnings": preview.warnings,
        "column_problems": [asdict(x) | ids for x, ids in _grouped(column_problems)],
        "column_warnings": [{"text": x} | ids for x, ids in _grouped(column_warnings)],
        "columns": [_column_row(column, units) for column in columns],
        "command": _command(schedule),
    }


def solve(request: Request) -> dict[str, Any]:
    schedule = _schedule(request.values)
    place = where(None, None, None, warn=request.notify)
    options = replace(schedule.options, where=place, progress=request.progress)
    result = schedules.solve_schedule(schedule.tables, schedule.defaults, RESULTS, options, {})
    # The download has what repeats the run, and no column file that the form has replaced.
    for path in list(Path().rglob("*")):
        if (
            path.suffix.lower() in (".yaml", ".yml")
            and path.is_file()
            and path != schedule.defaults
        ):
            path.unlink()
    Path(RESULTS, _COMMAND).write_text(_command(schedule) + "\n", "utf-8")
    entries = result.solution.entries
    return {
        "verdict": report_tables.tally(entries)[0],
        "command": _command(schedule),
        "passes": result.passes,
        "meets_code": result.meets_code,
        "columns": [
            {
                "id": entry.id,
                "sheet": f"sheets/{entry.file_stem}.html",
                "studs": entry.delivered.studs,
                "case": entry.delivered.case,
            }
            for entry in entries
            if entry.delivered
        ],
    }


def column(request: Request) -> dict[str, Any]:
    column_id = _text(request.values, "id")
    return previews.single_column(*_schedule(request.values), column_id)._asdict()


def _grouped(pairs: Iterable[tuple[Any, str]]) -> list[tuple[Any, dict[str, Any]]]:
    """Each message once, with the columns that have it."""
    groups: dict[Any, dict[str, None]] = {}
    for message, column_id in pairs:
        groups.setdefault(message, {})[column_id] = None
    return [
        (message, {"count": len(ids), "ids": first_names(list(ids))})
        for message, ids in groups.items()
    ]


def _column_row(column: previews.FoundColumn, units: System) -> dict[str, Any]:
    def shown(values: dict[str, Any], names: Sequence[str]) -> dict[str, str]:
        return {x: with_unit(COLUMN[x], values[x], units) for x in names if x in values}

    greatest_first = sorted(column.cases, key=lambda case: -abs(case[1].get("N_Ed", 0)))
    inputs = shown(column.cases[0][1] if column.cases else {}, _SHOWN_INPUTS)
    return {
        "id": column.id,
        "stack": column.stack,
        "inputs": inputs | {x: "from the choices" for x in _SHOWN_INPUTS if x in column.chosen},
        "from_defaults": sorted(column.from_defaults & {*_SHOWN_INPUTS, *_SHOWN_LOADS}),
        "cases": [[name, shown(x, _SHOWN_LOADS)] for name, x in greatest_first[:_MOST_CASES]],
        "case_count": len(column.cases),
        "is_readable": not column.problems,
    }


def _text(values: dict[str, Any], key: str, allowed: Sequence[str] = ()) -> Any:
    text = values.get(key, "")
    if not isinstance(text, str) or (allowed and text not in allowed):
        raise refuse(f"{quoted(text)} cannot be used", "", key)
    return text


def _texts(values: dict[str, Any], key: str) -> list[str]:
    texts = values.get(key, [])
    if not (isinstance(texts, list) and all(isinstance(text, str) for text in texts)):
        raise refuse("takes a list of texts", "", key)
    return texts


def _schedule(values: dict[str, Any]) -> _Schedule:
    """``map`` has texts like those of ``--map``. The defaults are a file of the request."""
    mapped = (text.rpartition("=") for text in _texts(values, "map"))
    types = _text(values, "types").strip()
    if types and not (types.isdecimal() and len(types) < 10 and int(types)):
        raise refuse(f"{quoted(types)} is not a count", "give 1 or more, or nothing", "--types")
    options = schedules.Options(
        cases=_texts(values, "cases"),
        names={name.strip(): meaning.strip() for name, _, meaning in mapped},
        units=_text(values, "units", ["", "si", "us"]) or "si",
        continuous=bool(values.get("continuous")),
        encoding=_text(values, "encoding").strip() or None,
        types=int(types) if types else None,
        stated=LoadOptions(
            _text(values, "loads", ["", "floor", "cumulative"]) or None,
            _texts(values, "permanent"),
            _text(values, "table_units").strip() or None,
            bool(values.get("top_unknown")),
        ),
    )
    tables = [permitted(Path(name)) for name in _texts(values, "tables")]
    return _Schedule(tables, Path(_DEFAULTS) if values.get("has_defaults") else None, options)


def _command(schedule: _Schedule) -> str:
    options, stated = schedule.options, schedule.options.stated
    names = (table.as_posix() for table in schedule.tables)
    words = [f"./{name}" if name.startswith("-") else name for name in names]
    for option, value in [
        ("--defaults", schedule.defaults),
        *(("--map", f"{name}={meaning}") for name, meaning in options.names.items()),
        *(("--case", case) for case in options.cases),
        *(("--permanent", case) for case in stated.permanent),
        ("--loads", stated.loads),
        ("--table-units", stated.table_units),
        ("--top-unknown", stated.top_unknown),
        ("--encoding", options.encoding),
        ("--continuous", options.continuous),
        ("--types", options.types),
        ("--units", None if options.units == "si" else options.units),
    ]:
        if value:
            words += [option] if value is True else [option, str(value)]
    return command("schedule", *words, "-o", RESULTS)
