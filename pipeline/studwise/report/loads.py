"""The loads and the forces that they cause, in words."""

import re
from collections.abc import Iterable, Sequence
from itertools import accumulate

from studwise.codes.base import MOMENTS
from studwise.designer.results import Assessment, CaseResult, Checked, Named
from studwise.model.column import COLUMN
from studwise.model.column.checks import in_tension
from studwise.optimiser.results import Entry
from studwise.report.labels import with_unit
from studwise.units import System

NO_KAPPA = "The column is in net tension, so κ has no meaning"
_MAX_NAMES, _MAX_LETTERS = 6, 70
_AS_GIVEN = "the design loads as given"
# A row of a table that names no case is known by its line. That is not the name of a combination.
_UNNAMED_ROW = re.compile(r"line \d+")


def first_names(names: Sequence[str]) -> str:
    """As many as fit in a line, and the count of the others."""
    letters = accumulate(map(len, names[:_MAX_NAMES]))
    count = max(sum(total <= _MAX_LETTERS for total in letters), 1)
    more = f" and {len(names) - count} more" if names[count:] else ""
    return ", ".join(names[:count]) + more


def combination(entries: Iterable[Entry]) -> str:
    """The names of the load cases of these columns."""
    names = (case.name for entry in entries for case in entry.cases if case.name)
    shown = dict.fromkeys(_AS_GIVEN if _UNNAMED_ROW.fullmatch(name) else name for name in names)
    return first_names(list(shown)) or _AS_GIVEN


def case_names(entry: Entry | None) -> list[str]:
    """Empty where there is one load case."""
    if entry is None or len(entry.cases) < 2:
        return []
    return [case.name or f"no. {number}" for number, case in enumerate(entry.cases, start=1)]


def pattern_name(column: Assessment, check: Checked, entry: Entry | None) -> str:
    """The load pattern that governs a check. Empty for the full load."""
    if not (pattern := column.cases[check.case or 0].patterns.get(check.name)):
        return ""
    storey, alone, way = pattern.name.rpartition(" alone ")
    return (entry.storey_ids.get(storey, storey) if entry else storey) + alone + way


def loading_name(column: Assessment, check: Checked, entry: Entry | None) -> str:
    """The load case and the load pattern that govern a check."""
    names = case_names(entry)
    case = names[check.case or 0] if names and (check.can_govern or not check.ok) else ""
    return "; ".join(filter(None, [case, pattern_name(column, check, entry)]))


def always_in_tension(column: Assessment) -> bool:
    return all(in_tension(case.values) for case in column.cases)


def has_moments(column: Assessment) -> bool:
    return any(case.values.get(name) for case in column.cases for name in MOMENTS.split())


def moments_are_checked(column: Assessment) -> bool:
    return not any("V_moment" in text for text in column.not_checked)


def is_plain(column: Assessment) -> bool:
    """Whether there is one centric load, and no change of section."""
    changes = column.inputs.get("above", "none") != "none"
    return len(column.cases) == 1 and not (changes or has_moments(column))


def in_words(column: Assessment, entry: Entry | None, system: System) -> list[str]:
    """The loads that govern strength, and what a change of section or a moment adds."""
    checks, names = {check.name: check for check in column.checks}, case_names(entry)
    index = max(range(len(column.cases)), key=lambda i: column.cases[i].values.get("V_Ed") or 0)
    if strength := checks.get("strength"):
        index = strength.case or 0
    lines, case = [], column.cases[index]
    if "N_Ed" in case.values:
        label = f"Load case {names[index]}, which governs strength" if names else "Load"
        text = f"{label}: {_loads(case.values, system)}."
        if case.values.get("V_Ed"):
            pattern = pattern_name(column, strength, entry) if strength else ""
            where = f", in the load pattern “{pattern}”" if pattern else ""
            text += f" Force to transfer: {_shown('V_Ed', case.values, system)}{where}."
        lines.append(text)
    pulled = [name for name, x in zip(names, column.cases, strict=False) if in_tension(x.values)]
    if pulled and not always_in_tension(column):
        lines.append(f"Load cases with net tension, where κ has no meaning: {first_names(pulled)}.")
    if column.inputs.get("above", "none") != "none":
        lines.append(f"The storey above differs: {_shown('above', column.inputs, system)}.")
    if has_moments(column):
        lines.append(_force_with_moments(column, names, system))
    if shear := checks.get("longitudinal_shear"):
        where = f" ({names[shear.case or 0]})" if names else ""
        lines.append(_along(column.cases[shear.case or 0], where, system))
    return lines


def bond_used(case: CaseResult) -> str:
    """What stands beside the check of the longitudinal shear."""
    share = case.values.get("bond_used_by_left")
    if share is None or in_tension(case.values):
        return ""
    return f"the force left over at Lt uses {100 * share:.0f} % of the bond below Lt"


def _shown(name: str, values: Named, system: System) -> str:
    return with_unit(COLUMN[name], values.get(name), system, 4)


def _loads(values: Named, system: System) -> str:
    text = _shown("N_Ed", values, system)
    if through := values.get("loaded_through"):
        text += " through both parts" if through == "both" else f" through the {through}"
    if values.get("N_above"):
        text += f", with {_shown('N_above', values, system)} from above"
    moments = [f"{M} = {_shown(M, values, system)}" for M in MOMENTS.split() if values.get(M)]
    return f"{text}; {', '.join(moments)}" if moments else text


def _force_with_moments(column: Assessment, names: Sequence[str], system: System) -> str:
    index = column.case_of_greatest("V_moment")
    force = _shown("V_moment", column.cases[index].values, system)
    where = f" ({names[index]})" if names else ""
    text = f"With the end moments, the plastic allocation gives V_moment = {force}{where}."
    return text if moments_are_checked(column) else f"{text} This force is not checked."


def _along(case: CaseResult, where: str, system: System) -> str:
    shear, bond = (_shown(name, case.values, system) for name in ("V_along", "V_bond_along"))
    text = f"Longitudinal shear below Lt: {shear}{where}; bond there resists {bond}."
    if used := bond_used(case):
        text += f" Apart from that, {used}."
    return text
