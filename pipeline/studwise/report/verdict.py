"""A result's verdict in words, the same in the terminal, on the sheet and in a schedule's index."""

from collections.abc import Iterable, Sequence

from studwise.arrays import above
from studwise.codes.editions import CODES
from studwise.designer.results import Assessment, Checked, Design, Verdict
from studwise.errors import count_of
from studwise.model.column import COLUMN
from studwise.model.column.checks import STIFFNESS_DEMANDS
from studwise.optimiser.results import Continuous, Entry, Failure, Optimum, Totals
from studwise.report import loads, rows
from studwise.report.labels import with_unit
from studwise.units import System

_FAILS_CODE = "NOT FOR CONSTRUCTION: the load introduction FAILS the code{}; see the sheet"


def headline(result: Design | Optimum | Continuous) -> str:
    if result.verdict.passes:
        return "The load introduction passes"
    if result.verdict.code:
        return "The load introduction FAILS the stiffness target, but meets the code"
    return "The load introduction FAILS"


def in_words(verdict: Verdict) -> dict[str, str]:
    """The two verdicts, by their headers in tables."""
    return {
        "verdict_code": "passes" if verdict.code else "FAILS",
        "verdict_stiffness": {True: "met", False: "missed", None: "not asked"}[verdict.stiffness],
    }


def both_verdicts(verdict: Verdict, kappa: float | None = None) -> str:
    """``kappa`` is stated where no check shows it."""
    code, stiffness = in_words(verdict).values()
    reached = "" if kappa is None else f" κ = {kappa:.3f}."
    return f"Code: {code}. Stiffness target: {stiffness}.{reached}"


def drawing_note(result: Design | Optimum) -> str:
    """Says which verdict fails. Empty if the layout passes."""
    verdict = result.delivered.verdict
    if not verdict.code:
        return _FAILS_CODE.format(" and the stiffness target" if verdict.stiffness is False else "")
    if result is not result.delivered:
        return "FALLBACK: meets the code, but FAILS the stiffness target; see the sheet"
    return "" if verdict.passes else "Meets the code, but FAILS the stiffness target; see the sheet"


def type_note(entries: Sequence[Entry]) -> str:
    """The columns of one layout type have the same verdict by the code, but not by stiffness."""
    notes = {entry.id: drawing_note(entry.optimum) for entry in entries if entry.optimum}
    noted = [name for name, note in notes.items() if note]
    if len(set(notes.values())) == 1:
        return next(iter(notes.values()))
    if not all(entry.optimum and entry.optimum.verdict.code for entry in entries):
        return _FAILS_CODE.format("")
    return f"Meets the code, but FAILS the stiffness target in {', '.join(noted)}; see their sheets"


def fallback_in_words(result: Optimum | Continuous, system: System) -> str:
    if not (fallback := result.fallback):
        return ""
    least = "least " if isinstance(result, Continuous) else ""
    text = f"Fallback, for the code alone: {count_of(fallback.studs, 'stud')}"
    if fallback.kappa is not None:
        text += f", {least}κ = {fallback.kappa:.3f}"
    for name, value in (fallback.choices or {}).items():
        text += f", {name}: {with_unit(COLUMN[name], value, system)}"
    if fallback.lower_bound is not None:
        text += f" (lower bound {fallback.lower_bound:g})"
    return text + "."


def governs(result: Design | Optimum) -> str:
    check = next((c for c in result.column.checks if c.name == result.verdict.governs), None)
    if check is None:
        return ""
    used = "" if check.utilisation is None else f", utilisation {check.utilisation:.3f}"
    term = f", {check.governs}" if check.governs else ""
    others = [c.name for c in result.column.checks if not c.ok and c is not check]
    also = f" Also failing: {', '.join(others)}." if others else ""
    return f"Governs: {check.name} ({check.meaning}{term}){used}.{also}"


def studs_needed(result: Design | Optimum) -> str:
    """What the code needs, and apart from that what the target for κ needs."""
    values = result.column.quantities
    by_code, by_kappa = result.verdict.studs_code, result.verdict.studs_kappa
    if by_code is None or result.studs == 0:
        return ""
    text = f"{CODES[values['code']].title} needs {by_code} {values['connector']}s"
    if has_outside := _needs_studs_outside(result.column):
        text += " within Lt"
    # A storey's given rows are no count that κ needs, if they miss it.
    misses = any(check.name == "kappa" and not check.ok for check in result.column.checks)
    if by_kappa and not (misses and isinstance(result, Optimum)):
        text += f"; κ ≥ {values['kappa_target']:g} needs {by_kappa}"
    if values["allocation"] != "code" and by_code > (result.studs or by_code):
        text += (
            f". The check of strength follows `allocation: {values['allocation']}`, not the code"
        )
    sufficient = [name for name, x in result.column.mechanisms.items() if x.suffices]
    if alone := " or ".join(name for name in sufficient if name != "connectors"):
        where = "Within Lt, the" if has_outside else "The"
        text += f". {where} code is also met by {alone} alone"
    return text + "."


def _needs_studs_outside(column: Assessment) -> bool:
    """Also where none fit there."""
    return column.studs_outside > 0 or column.rows_outside is not None


def studs_outside(columns: Sequence[Assessment]) -> str:
    """What the code asks for below Lt, in a column or in the storeys of a continuous one."""
    if not (columns := list(filter(_needs_studs_outside, columns))):
        return ""
    values, count = columns[0].quantities, sum(column.studs_outside for column in columns)
    purpose = "at its greatest pitch" if values.get("max_pitch") else "for the longitudinal shear"
    studs = count_of(count, f"further {values['connector']}")
    if columns[0].rows_outside is None:
        return f"Below Lt, the code needs {studs} {purpose}."
    return f"Below Lt, the code needs studs {purpose}: the layout has {studs} there."


def with_ec4_stiffness(result: Design | Optimum) -> str:
    if (kappa := result.verdict.kappa_ec4) is None:
        return ""
    column = result.column
    assumed = "the given k_sc" if "k_sc" in column.inputs else column.quantities["stiffness_model"]
    return f"With the stiffness of ec4 in place of {assumed}, κ would be {kappa:.3f}."


def with_slip_curve(result: Design | Optimum) -> str:
    if (kappa := result.verdict.kappa_curve) is None:
        return ""
    law = "The verdict rests on the elastic-plastic law."
    if above(target := result.column.quantities.get("kappa_target") or 0, kappa):
        missed = f"which misses the target of {target:g}"
        return f"WARNING: with slip_curve, κ is {kappa:.3f}, {missed}. {law}"
    return f"With slip_curve, κ is {kappa:.3f}. {law}"


def no_layout(failure: Failure, system: System, has_fallback: bool = False) -> str:
    changes, lower_demands = list[str](), list[str]()
    for name, value in failure.remedies:
        remedies = lower_demands if name in STIFFNESS_DEMANDS else changes
        remedies.append(f"{name}: {with_unit(COLUMN[name], value, system)}")
    text = f"No layout{' for the stiffness target' if has_fallback else ''}: {failure.reason}."
    if failure.best_kappa:
        known = "was found" if failure.of_stack else "can be reached"
        text += f" The best κ that {known} is {failure.best_kappa:.3f}."
    if changes:
        where = " that storey on its own" if failure.of_stack else ""
        text += f" Would help{where}: {'; or '.join(changes)}."
    if lower_demands:
        text += f" {'Or ask' if changes else 'Ask'} for less: {'; or '.join(lower_demands)}."
    return text


def simpler_layouts(result: Optimum) -> str:
    parts = []
    for layout in result.plainer:
        if layout.more is None:
            outcome = "no layout" if layout.proven else "none found"
        else:
            outcome = (
                f"{layout.studs} studs ({'' if layout.proven else 'at most '}{layout.more:+d})"
            )
        parts.append(f"{('one kind', 'two kinds')[layout.row_kinds - 1]} of row, {outcome}")
    return f"With {'; with '.join(parts)}." if parts else ""


def governing(checks: Sequence[Checked]) -> list[Checked]:
    """The checks that fail or depend on the load. The others are limits of scope and geometry."""
    return [check for check in checks if not check.ok or check.can_govern]


def reasons(result: Design | Optimum, system: System) -> list[str]:
    """The lines under the headline."""
    shown, lines = result.delivered, []
    if isinstance(result, Optimum) and result.failure:
        lines.append(no_layout(result.failure, system, bool(result.fallback)))
        lines.append(fallback_in_words(result, system))
    has_target = shown.column.quantities.get("kappa_target")
    kappa = result.kappa if isinstance(result, Optimum) and not has_target else None
    lines += [
        f"{governs(shown)} {both_verdicts(result.verdict, kappa)}".lstrip(),
        with_slip_curve(shown),
        rows.near_miss(shown.column, system),
        studs_needed(shown),
        studs_outside([shown.column]),
        rows.total([shown.column]),
        f"{loads.NO_KAPPA}." if loads.always_in_tension(shown.column) else "",
        with_ec4_stiffness(shown),
    ]
    return list(filter(None, lines))


def stack_reasons(result: Continuous, system: System) -> list[str]:
    """The lines under the headline of a continuous column."""
    shown, lines = result.delivered, []
    floor = next(entry.optimum for entry in shown.storeys if entry.id == shown.floor)
    assert floor
    columns = {entry.id: entry.optimum.column for entry in shown.storeys if entry.optimum}
    if result.failure:
        lines.append(no_layout(result.failure, system, bool(result.fallback)))
    if not shown.failure:
        lines.append(governs(floor).replace("Governs:", f"Governs at {shown.floor}:", 1))
        lines.append(fallback_in_words(result, system) or totals(result))
    lines.append(both_verdicts(result.verdict))
    if not shown.failure:
        code = CODES[floor.column.quantities["code"]].title
        outside = studs_outside(list(columns.values()))
        if result.verdict.studs_code:
            where = " within Lt" if outside else ""
            lines.append(f"{code} needs {result.verdict.studs_code} studs{where}.")
        if outside:
            lines.append(outside)
        if in_all := rows.total(list(columns.values())):
            lines.append(in_all)
    if pulled := [name for name, column in columns.items() if loads.always_in_tension(column)]:
        lines.append(in_tension(pulled))
    if (kappa := shown.verdict.kappa_ec4) is not None:
        lines.append(f"With the stiffness of ec4, the least κ of any floor would be {kappa:.3f}.")
    return [*lines, presumes(result.presumes), not_checked(result.not_checked)]


def in_tension(ids: Sequence[str]) -> str:
    return f"In net tension, where κ has no meaning: {loads.first_names(ids)}."


def totals(result: Continuous | Totals) -> str:
    if isinstance(result, Totals) and result.fallback_studs is not None:
        studs = count_of(result.fallback_studs, "stud")
        return f"No layout was found for the stiffness target. Fallback, for the code: {studs}."
    if result.studs is None:
        if result.status == "unknown":
            return "No layout was found for the continuous column, but one may exist."
        return "The continuous column has no layout."
    bound = f", lower bound {result.lower_bound:g}" if result.lower_bound is not None else ""
    proof = "optimal" if result.status == "optimal" else result.status + bound
    alone = "no layout" if result.studs_isolated is None else result.studs_isolated
    return f"Continuous: {result.studs} studs ({proof}). Storey by storey: {alone}."


def presumes(listed: Iterable[str]) -> str:
    return f"The continuous model assumes that {'; that '.join(listed)}."


def not_checked(listed: Iterable[str]) -> str:
    return f"Not checked: {'; '.join(listed)}."
