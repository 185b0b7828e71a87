"""A schedule before it is solved: how it is read, and each of its columns as a column file."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from studwise.api.schedules import Options, Prepared, prepare
from studwise.engine.values import NONE
from studwise.errors import InputError, Problem, count_of, quoted, refuse
from studwise.inputs.files.column import Column
from studwise.inputs.files.document import Source
from studwise.inputs.findings import Findings
from studwise.inputs.schedule import note_unknown_headers
from studwise.inputs.tables.members import Member
from studwise.model.column.layout_inputs import FOUND
from studwise.registry import COLUMN
from studwise.units import System


class FoundColumn(NamedTuple):
    id: str
    stack: str
    cases: list[tuple[str, dict[str, Any]]]
    """The name and the inputs of each load case, with the defaults, in N, mm and MPa."""
    from_defaults: set[str]
    chosen: set[str]
    """The inputs that the search takes from ``choices``."""
    problems: list[Problem]
    warnings: list[str]


@dataclass
class Preview:
    findings: Findings = field(default_factory=Findings)
    problems: Sequence[Problem] = ()
    """What stops the reading as a whole. There are then no columns."""
    warnings: Sequence[str] = ()
    columns: Sequence[FoundColumn] = ()


def preview(tables: Sequence[Path], defaults: Source | None, options: Options) -> Preview:
    """What ``schedule`` would solve. Bad input raises nothing: the result says how far it came."""
    findings = Findings()
    try:
        prepared = prepare(tables, defaults, options, {}, findings)
    except InputError as error:
        problems = list(error.problems)
    else:
        columns = [_found_column(member, prepared.base) for member in prepared.members]
        return Preview(findings, (), prepared.warnings, columns)
    if defaults and findings == Findings():
        # A mistake in the defaults must not hide how the table is read.
        without_defaults = preview(tables, None, options)
        findings = without_defaults.findings
        problems += without_defaults.problems
    elif len(tables) == 1 and findings == Findings():
        with suppress(InputError):
            note_unknown_headers(tables[0], options.encoding, findings)
    return Preview(findings, list(dict.fromkeys(problems)))


def _found_column(member: Member, base: Column) -> FoundColumn:
    in_table = {name for _, given in member.cases for name in given.places}
    return FoundColumn(
        member.id,
        member.stack,
        [(name, given.over(base.given).values) for name, given in member.cases],
        base.given.places.keys() - in_table,
        base.choices.keys() - in_table,
        member.problems.found,
        member.warnings,
    )


class SingleColumn(NamedTuple):
    """The changes that turn the defaults file into the file of one column."""

    cases: list[tuple[str, dict[str, str | None]]]
    """For each load case: the inputs as texts with their units. None removes a key."""
    fixed_choices: list[str]
    """To be removed from ``choices``, because the table gives them."""
    differences: list[str]
    """Why `optimise` may give another result for that file. Empty if it gives the schedule's."""


def single_column(
    tables: Sequence[Path], defaults: Source | None, options: Options, column_id: str
) -> SingleColumn:
    prepared = prepare(tables, defaults, options, {})
    member = next((x for x in prepared.members if x.id == column_id), None)
    if member is None:
        raise refuse(f"the table has no column {quoted(column_id)}", "")
    member.problems.raise_any()
    base, cases = prepared.base, []
    for name, given in member.cases:
        displaced = base.given.places.keys() - given.over(base.given).places.keys()
        changes: dict[str, str | None] = dict.fromkeys(sorted(displaced))
        changes |= {key: _as_text(key, x, options.units) for key, x in given.values.items()}
        changes |= dict.fromkeys([*FOUND, "rows", "mark"])
        cases.append((name, changes | {"title": member.id}))
    fixed = [name for name in base.choices if name in member.cases[0][1].places]
    return SingleColumn(cases, fixed, _differences(member, prepared, options))


def _differences(member: Member, prepared: Prepared, options: Options) -> list[str]:
    reasons = []
    if len(member.cases) > 1:
        reasons.append(
            f"the schedule finds one layout for all {len(member.cases)} load cases of this "
            "column, and a column file holds one case"
        )
    if any(member is storey for storeys in prepared.continuous for storey in storeys):
        reasons.append(
            f"the schedule solves this storey as a part of the continuous column {member.stack}, "
            "and not on its own"
        )
    if options.types:
        reasons.append(
            f"the building shares at most {count_of(options.types, 'type')} of layout, and a "
            "single column gets its own fewest studs"
        )
    return reasons


def _as_text(name: str, value: Any, units: System) -> str:
    """In the other system of units if only that gives a round number, as the table then has."""
    quantity = COLUMN[name]
    if isinstance(value, str):
        return value
    if quantity.takes_none and value == 0:
        return NONE
    candidates = [quantity.kind.shown(system) for system in (units, "si", "us")]
    round_ones = [
        (unit, factor)
        for unit, factor in candidates
        if math.isclose(float(f"{value / factor:.7g}") * factor, value, rel_tol=1e-13)
    ]
    unit, factor = (round_ones or candidates)[0]
    # Beside a decimal comma in the defaults, 1.125 would be read as a thousand and more.
    digits = re.sub(r"\.\d{3}$", r"\g<0>0", f"{value / factor + 0.0:.13g}")
    return f"{digits} {unit}".strip()
