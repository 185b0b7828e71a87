"""What is wrong in a schedule: each cause and each warning once, with the columns that share it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from studwise.model.column import COLUMN
from studwise.model.column.checks import STIFFNESS_DEMANDS
from studwise.optimiser.results import Entry, Failure, Invalid
from studwise.report.building import Ids
from studwise.report.labels import with_unit
from studwise.report.loads import first_names
from studwise.units import System


class Cause(NamedTuple):
    text: str
    entries: list[Entry]
    ids: str
    """The columns in words."""
    advice: list[str]


def causes(entries: Sequence[Entry], system: System) -> list[Cause]:
    """Those that leave a column without a layout come first."""
    groups: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=lambda x: bool(x.optimum and x.optimum.verdict.code)):
        if text := _cause(entry):
            groups.setdefault(text, []).append(entry)
    ids = Ids(entries)
    return [
        Cause(text, group, ids.in_words(group), list(_advice(group, ids, system)))
        for text, group in groups.items()
    ]


def warnings(entries: Sequence[Entry]) -> list[Cause]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        for text in dict.fromkeys(entry.warnings):
            groups.setdefault(text, []).append(entry)
    ids = Ids(entries)
    return [Cause(text, x, ids.in_words(x), []) for text, x in groups.items()]


def warning_lines(entries: Sequence[Entry], of_table: Sequence[str]) -> list[str]:
    """For the terminal. A warning about the table as a whole names no columns."""
    lines = list(of_table)
    for warning in (x for x in warnings(entries) if x.text not in of_table):
        line = f"{warning.text} ({len(warning.entries)} of {len(entries)} columns)"
        lines.append(line if len(warning.entries) == len(entries) else f"{line}: {warning.ids}")
    return lines


def _cause(entry: Entry) -> str:
    """Empty for a column that passes."""
    result = entry.result
    if isinstance(result, Invalid):
        return f"Cannot be read: {' '.join(result.error.split())}"
    if result.fallback and result.failure:
        # What follows the semicolon is how many studs fit, which differs from column to column.
        reason = result.failure.reason.partition(";")[0]
        text = f"No layout for the stiffness target: {reason}."
        if result.verdict.code:
            return f"{text} The fallback meets the code alone."
        checks = [x for x in result.delivered.column.checks if not x.of_stiffness]
        parts = [text]
    else:
        checks = list(result.column.checks)
        parts = [f"No layout: {result.failure.reason}."] if result.failure else []
    if failed := [f"{check.name} ({check.meaning})" for check in checks if not check.ok]:
        parts.insert(0, f"FAILS {', '.join(failed)}.")
    return " ".join(parts)


def _advice(group: Sequence[Entry], ids: Ids, system: System) -> Iterator[str]:
    failures: list[tuple[Entry, Failure]] = [
        (entry, entry.optimum.failure) for entry in group if entry.optimum and entry.optimum.failure
    ]
    of_stack = any(failure.of_stack for _, failure in failures)
    if best := [failure.best_kappa for _, failure in failures if failure.best_kappa]:
        known = "was found" if of_stack else "can be reached"
        yield f"The best κ that {known} is {_span(f'{min(best):.3f}', f'{max(best):.3f}')}."
    remedies: dict[str, list[tuple[Entry, Any]]] = {}
    for entry, failure in failures:
        for name, value in failure.remedies:
            remedies.setdefault(name, []).append((entry, value))
    for name in sorted(remedies, key=lambda name: name in STIFFNESS_DEMANDS):
        helped, values = zip(*remedies[name], strict=True)
        shown = [with_unit(COLUMN[name], value, system) for value in sorted(set(values))]
        lead = "Would help that storey on its own" if of_stack else "Would help"
        if name in STIFFNESS_DEMANDS:
            lead = "Would help, by asking for less"
        text = _span(shown[0], shown[-1]) if isinstance(values[0], float) else _one_of(shown)
        where = "" if len(helped) == len(group) else f" (in {ids.in_words(helped)})"
        yield f"{lead}: {name}: {text}{where}."


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}, depending on the column"


def _one_of(values: Sequence[str]) -> str:
    return values[0] if len(values) == 1 else f"{first_names(values)}, depending on the column"
