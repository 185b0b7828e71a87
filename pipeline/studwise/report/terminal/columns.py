"""What `design`, `optimise` and `schedule` print: one screen, or everything if it is ``full``."""

from collections.abc import Iterator, Sequence

from rich.padding import Padding

from studwise.designer.results import Assessment, Design, Named
from studwise.errors import count_of
from studwise.model.column import COLUMN
from studwise.model.column.methods import FOR_EACH_METHOD
from studwise.optimiser.results import Continuous, Entry, Optimum
from studwise.report import causes, loads, tables, verdict
from studwise.report.labels import number, with_unit
from studwise.report.tables import Solution
from studwise.report.terminal.console import console, new_table, print_cells
from studwise.units import System

_COLUMN = ["section", "encasement", "steel", "concrete", "stud", "H", "N_Ed", "loaded_through"]
_TRANSVERSE = ["transverse_flow", "transverse_stress", "studs_transverse", "transverse_pitch"]
_BRIEF = ["Lt", "V_Ed", "P_Rd", "k_sc", *_TRANSVERSE]
_FULL = ["Aa", "Ac", "omega", "alpha", "Lt", "N_pl", "V_stiffness", "V_capacity", "V_nonlinear"]
_FULL += ["V_Ed", "P_Rd", "k_sc", "kappa_target", "beta_min", "k_min", *_TRANSVERSE]
_OF_MOMENTS = ["N_plastic_above", "N_plastic", "V_moment", "V_along", "V_bond_along"]
_OF_KAPPA = ("V_stiffness", "kappa_target", "beta_min", "k_min")
_MAX_STUDS_DRAWN = 10


def print_result(
    result: Solution,
    system: System,
    full: bool = False,
    tradeoff: bool = False,
) -> None:
    assert not isinstance(result, Entry)
    out, title = console(), f": {result.title}" if result.title else "."
    out.print(verdict.headline(result) + title, style="bold")
    if isinstance(result, Continuous):
        chosen = [] if result.fallback else tables.inputs_in_words(result.choices.items(), system)
        out.print(*verdict.stack_reasons(result, system), *chosen, "", sep="\n")
        return print_cells(tables.storeys(result, system))
    column = result.delivered.column
    unchecked = verdict.not_checked(column.not_checked)
    out.print(*verdict.reasons(result, system), unchecked, "", sep="\n")
    if not loads.is_plain(column):
        out.print(*loads.in_words(column, None, system), "", sep="\n")
    if isinstance(result, Design):
        _print_design(result, system, full)
    else:
        _print_layout(result, system, full)
    _print_checks(column, system, full)
    if isinstance(result, Optimum) and result.tradeoff and (tradeoff or full):
        out.print()
        print_cells(tables.tradeoff(result.tradeoff))
    return None


def _print_design(result: Design, system: System, full: bool) -> None:
    out, quantities = console(), result.column.quantities

    def shown(name: str, values: Named = quantities, digits: int = 5) -> str:
        return with_unit(COLUMN[name], values.get(name), system, digits)

    out.print(", ".join(f"{name} {shown(name)}" for name in _COLUMN if name in quantities))
    pulled = loads.always_in_tension(result.column)
    if full:
        table = new_table("quantity", "value", "", numeric=range(1, 2))
        names = _FULL + _OF_MOMENTS if loads.has_moments(result.column) else _FULL
        for name in (x for x in names if quantities.get(x) and not (pulled and x in _OF_KAPPA)):
            table.add_row(name, shown(name), COLUMN[name].meaning)
        out.print("", table, "")
    else:
        out.print(", ".join(f"{name} {shown(name)}" for name in filter(quantities.get, _BRIEF)))
    if not pulled:
        _print_methods(result, system, full)
    mechanisms = (
        f"{name} {with_unit(COLUMN['V_Rd'], mechanism.resistance, system)} "
        + ("(suffices alone)" if mechanism.suffices else "(too weak)")
        for name, mechanism in result.column.mechanisms.items()
    )
    out.print(f"Resistance: {', '.join(mechanisms)}")
    _print_rows(result.column, system, full)
    checked = result.checked
    out.print(
        f"\nChecks with {shown('studs', checked._asdict())} connectors ({checked.connection})"
    )


def _print_methods(result: Design, system: System, full: bool) -> None:
    out, quantities = console(), result.column.quantities

    def shown(name: str, values: Named, digits: int = 5) -> str:
        return with_unit(COLUMN[name], values.get(name), system, digits)

    cases = {name: method.values for name, method in result.methods.items()}
    cases |= {"given": quantities} if "studs" in quantities else {}
    table = new_table("method", *cases, "", numeric=range(1, len(cases) + 1))
    names = FOR_EACH_METHOD if full else ["studs", "kappa"]
    for name in [*names, "kappa_nonlinear", "kappa_curve"]:
        digits = 5 if name == "N_el" else 2 if name.endswith("over_H") else 3
        if any(name in values for values in cases.values()):
            cells = [shown(name, values, digits) for values in cases.values()]
            table.add_row(name, *cells, COLUMN[name].meaning)
    if quantities["creep"]:
        table.add_row("governs", *(method.governs or "-" for method in result.methods.values()))
    if result.methods:
        out.print(table)
    models = []
    for name, model in result.stiffness_models.items():
        text = f"{name} {shown('studs', vars(model))}"
        if full:
            text += f" at {shown('k_sc', vars(model), 3)}"
        if model.flags:
            text += f" ({', '.join(model.flags).replace('_', ' ') if full else 'flagged'})"
        models.append(text)
    if models:
        out.print(f"By stiffness model: {', '.join(models)}")


def _print_rows(column: Assessment, system: System, full: bool) -> None:
    if column.rows:
        console().print(*_elevation(column, system), sep="\n", soft_wrap=True)
    if outside := column.rows_outside:
        places = tables.rows_in_words(outside, system)
        console().print(f"Outside Lt, and not counted above: {places}")
    if column.rows and full and not loads.always_in_tension(column):
        table = new_table("depth", "studs", "force", "slip", "utilisation", numeric=range(5))
        for row in column.rows:
            values = [("Lt", row.depth, 6), ("V_Ed", row.force, 4), ("slip", row.slip, 4)]
            depth, *cells = (with_unit(COLUMN[like], x, system, n) for like, x, n in values)
            table.add_row(depth, str(row.studs), *cells, f"{row.utilisation:.2f}")
        console().print("", table, "")


def _elevation(column: Assessment, system: System) -> Iterator[str]:
    """A line for each row, with an o for each stud. It is not to scale."""
    rows, Lt = column.rows or (), column.quantities["Lt"]
    side = min(-(-max(row.studs for row in rows) // 2), _MAX_STUDS_DRAWN)

    def line(depth: float, left: str, right: str, words: str) -> str:
        label = with_unit(COLUMN["Lt"], depth, system, 6)
        return f"{label:>10}  {left[:side]:>{side}}||{right[:side]:<{side}}  {words}"

    drawn = [(0.0, 0, line(0, "=" * side, "=" * side, "load"))]
    drawn.append((Lt, 2, line(Lt, "-" * side, "-" * side, "Lt")))
    for row in rows:
        words = f"{row.studs:>2}"
        if row.positions:
            words += f": {tables.faces_in_words(row)}"
        half = row.studs // 2
        drawn.append((row.depth, 1, line(row.depth, "o" * (row.studs - half), "o" * half, words)))
    return (text for *_, text in sorted(drawn))


def _kappa(kappa: float | None) -> str:
    return "" if kappa is None else f", κ = {kappa:.4f}"


def _print_layout(result: Optimum, system: System, full: bool) -> None:
    out, chosen = console(), tables.inputs_in_words(result.choices.items(), system)
    if not result.failure:
        cost = f", cost {number(result.cost, 6)}" if result.cost is not None else ""
        bound = f" (lower bound {result.lower_bound:g})" if result.status == "feasible" else ""
        where = " within Lt" if result.column.rows_outside else ""
        layout = f"{result.studs} studs{where}{cost}{_kappa(result.kappa)}: {result.status}{bound}"
        out.print("; ".join([layout, *chosen]))
        _print_rows(result.column, system, full)
        if result.plainer:
            out.print(verdict.simpler_layouts(result))
    elif result.fallback:
        out.print("Rows of the fallback:")
        _print_rows(result.delivered.column, system, full)
    elif chosen:
        out.print("; ".join(chosen))
    if uniform := result.uniform:
        places = f"; {tables.rows_in_words(uniform.rows, system)}" if full else ""
        out.print(f"Best uniform layout: {uniform.studs} studs{_kappa(uniform.kappa)}{places}")
    out.print()


def print_schedule(results: Sequence[Entry], system: System) -> None:
    out, (headline, *others) = console(), tables.tally(results)
    out.print(headline + ".", style="bold")
    out.print(*others, "", sep="\n")
    table = tables.overview(results, system)
    print_cells([line[:-1] for line in table])
    out.print()
    for cause in causes.causes(results, system):
        columns = f"{count_of(len(cause.entries), 'column')}: {cause.ids}"
        out.print(cause.text)
        out.print(Padding.indent("\n".join([columns, *cause.advice]), 2), "")
    print_cells(tables.take_off(results, system))


def _print_checks(column: Assessment, system: System, full: bool) -> None:
    out, checks = console(), column.checks if full else verdict.governing(column.checks)
    table = new_table("check", "utilisation", "", "", "clause", numeric=range(1, 2))
    wide = out.width >= 110
    for check in checks:
        used = "-" if check.utilisation is None else f"{check.utilisation:.3f}"
        meaning = ", ".join(filter(None, [check.meaning if wide else "", check.governs]))
        clause = check.clause if wide or full else check.clause.partition(";")[0]
        table.add_row(check.name, used, "ok" if check.ok else "FAILS", meaning, clause)
    out.print(table)
    if full:
        values = column.quantities
        assumed = (f"{n} = {with_unit(COLUMN[n], values[n], system)}" for n in column.defaults)
        out.print(f"\nAssumed: {', '.join(assumed)}")
    else:
        others = len(column.checks) - len(checks)
        out.print(f"{others} more checks pass; --full lists them, and what is assumed.")
