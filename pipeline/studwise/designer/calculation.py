"""The steps behind a result, and its forces down the column: all that a sheet shows."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from studwise.codes.base import MOMENTS
from studwise.codes.editions import CODES, joined
from studwise.designer.results import (
    Assessment,
    Calculation,
    CaseResult,
    Checked,
    Derivation,
    Line,
    Method,
    Profile,
)
from studwise.designer.state import CHEAP, State
from studwise.engine.planner import plan
from studwise.engine.steps import Inputs, Values
from studwise.engine.trace import Trace
from studwise.model.column import COLUMN
from studwise.model.column.checks import CHECKS, in_tension
from studwise.model.column.readable import IN_WORDS, OF_SOLUTION, READABLE

_DETAILING = [
    "end_distance",
    "min_pitch",
    "stud_spacing",
    "stud_edge",
    "stud_cover",
    "bar_gap",
    "layout_step",
]
_TRIVIAL = ("wall_factor", "t_max", "stud_d", "stud_h", "core_b", "core_h")
_RESISTANCES = {
    "strength": ["V_Rd"],
    "squash": ["N_Rd"],
    "tension": ["N_Rd_a", "N_Rd_s"],
    "head": ["N_Rd_a", "N_Rd_c"],
    "longitudinal_shear": ["V_bond_along"],
}
_OF_A_FLOOR = ("kappa_built", "kappa_later", "V_ref")
_BENT = MOMENTS.split()
_CHECKS = {check.utilisation: check for check in CHECKS}
Steps = Mapping[str, tuple[Line, ...]]


def calculate(column: Assessment, studs: int | None, methods: Mapping[str, Method]) -> Calculation:
    """Each check that depends on the load is derived for the loading that governs it."""
    shown, by_loading = _Loading(column.shown_case, False), _checks_by_loading(column)
    results = ["code", "loaded_through", "allocation"]
    checks = by_loading.pop(shown)
    results += _forces(column, shown, checks)
    pulled = in_tension(column.quantities)
    if methods and "V_Ed" in results and not pulled:
        results += ["studs_detailed", "studs_fast"]
    if column.quantities.get("studs_outside") and not column.rows and "V_along" not in results:
        results.append("studs_outside")
    results += (f"util_{check.name}" for check in checks)
    # The resistances are the same in every load case, so they stand here, once.
    results += (name for check in column.checks for name in _RESISTANCES.get(check.name, ()))
    if column.rows or column.rows_outside:
        results += _DETAILING
    if not (column.rows or pulled):
        results += ["kappa_elastic", "N_el", "L_nb", "L_bond"]
    if "slip_curve" in column.inputs and studs and not pulled:
        results.append("kappa_curve")
    inputs, steps = _steps(column.inputs, column.terms, results, {})
    others = []
    for loading, checks in by_loading.items():
        case_inputs, terms = _inputs(column.cases[loading.case], loading.in_pattern)
        results = _forces(column, loading, checks) + [f"util_{check.name}" for check in checks]
        case_inputs, case_steps = _steps(case_inputs, terms, results, steps)
        differing = {
            name: value
            for name, value in case_inputs.items()
            if name in ("N_Ed", "N_above") or value != inputs.get(name) or (name in _BENT and value)
        }
        others.append(Derivation(*loading, tuple(checks), differing, case_steps))
    single = "kappa_worst" not in next(iter(column.terms.values()))
    profile = _profile(column.terms, column) if studs and single else None
    return Calculation(inputs, steps, methods, profile, tuple(others))


class _Loading(NamedTuple):
    case: int
    in_pattern: bool
    """Whether it is the load pattern that governs strength, in place of the full load."""


def _checks_by_loading(column: Assessment) -> dict[_Loading, list[Checked]]:
    by_loading: dict[_Loading, list[Checked]] = {_Loading(column.shown_case, False): []}
    for check in column.checks:
        case = (check.case or 0) if check.can_govern or not check.ok else column.shown_case
        in_pattern = check.name == "strength" and "strength" in column.cases[case].patterns
        by_loading.setdefault(_Loading(case, in_pattern), []).append(check)
    # A column without a layout has no check of strength, and V_moment may have no check at all.
    if not any(check.name == "strength" for check in column.checks):
        by_loading.setdefault(_Loading(column.case_of_greatest("V_Ed"), False), [])
    if any(case.values.get(name) for case in column.cases for name in _BENT):
        by_loading.setdefault(_Loading(column.case_of_greatest("V_moment"), False), [])
    return by_loading


def _forces(column: Assessment, loading: _Loading, checks: Sequence[Checked]) -> list[str]:
    """What is derived for a loading beside the utilisations of its ``checks``."""
    names, results = {check.name for check in checks}, []
    if any(check.name == "strength" for check in column.checks):
        governs_strength = "strength" in names
    else:
        governs_strength = loading.case == column.case_of_greatest("V_Ed")
    if governs_strength:
        results += ["V_Ed", "studs_strength"]
    values = column.cases[loading.case].values
    if loading == (column.case_of_greatest("V_moment"), False) and any(map(values.get, _BENT)):
        results.append("V_moment")
    if "kappa" in names:
        results += (name for name in _OF_A_FLOOR if values.get(name) is not None)
    if "longitudinal_shear" in names:
        results += ["V_along", "studs_outside"]
        if not in_tension(values):
            results.append("bond_used_by_left")
    return results


def _inputs(case: CaseResult, in_pattern: bool) -> tuple[Inputs, Mapping[str, Inputs]]:
    """The inputs of a loading, and those of each of its terms. A load pattern has no moments."""
    if not in_pattern:
        return case.inputs, case.terms
    pattern = case.patterns["strength"]

    def loaded(given: Inputs) -> Inputs:
        kept = {name: value for name, value in given.items() if name not in ("V_Ed", *_BENT)}
        return kept | {"N_Ed": pattern.N_Ed, "N_above": pattern.N_above}

    return loaded(case.inputs), {term: loaded(given) for term, given in case.terms.items()}


def _steps(
    stated: Inputs, terms: Mapping[str, Inputs], results: Sequence[str], known: Steps
) -> tuple[dict[str, Any], Steps]:
    """The inputs that were stated or assumed, and the steps to ``results`` but the ``known``."""
    inputs: dict[str, Any] = {}
    steps: dict[str, tuple[Line, ...]] = {}
    # The values that the reader has for a term: from the known steps, and from the term before.
    known_values: dict[str, float] = {}
    derived: dict[str, float] = {}
    for term, given in terms.items():
        trace = Trace(plan(COLUMN, [], given, [*CHEAP, "kappa_nonlinear", "kappa_curve"]), given)
        used = [name for name in trace.used(results) if name not in stated]
        assumed = {name: trace.value(name) for name in used if trace.is_default(name)}
        inputs = inputs or {**stated, **assumed}
        known_values |= {line.name: line.value for line in known.get(term, ())}
        steps[term] = tuple(
            _line(trace, name, given)
            for name in used
            if name not in assumed
            and _is_step(trace, name)
            and trace.value(name) != derived.get(name, known_values.get(name))
        )
        derived |= {line.name: line.value for line in steps[term]}
    return {n: inputs[n] for n in COLUMN.quantities if inputs.get(n, math.inf) != math.inf}, steps


def _is_step(trace: Trace, name: str) -> bool:
    trivial = name in _TRIVIAL and trace.value(name) != 0.93
    return not (COLUMN[name].spelling or trivial) and math.isfinite(trace.value(name))


def _line(trace: Trace, name: str, given: Inputs) -> Line:
    if name in given:
        return Line(name, trace.value(name), None, OF_SOLUTION.get(name, ""), "")
    code = CODES[trace.value("code")]
    clause = _CHECKS[name].clause(code) if name in _CHECKS else code.clauses.get(name)
    source = joined([COLUMN[name].source, clause])
    return Line(
        name, trace.value(name), trace.formula(name, READABLE), IN_WORDS.get(name, ""), source
    )


def _profile(terms: Mapping[str, Inputs], column: Assessment) -> Profile | None:
    """In the term that the rows are described in, or else the first."""
    term = column.rows[0].term if column.rows else next(iter(terms))
    names = ["H", "Lt", "N_shown", "entry_share", "stiffness_share", "c", "V_stiffness", "k_sc"]
    values = State(terms[term], names).values
    if len(values) < len(names) or None in values.values() or in_tension(column.quantities):
        return None
    if column.rows:
        levels = [0, *(row.depth for row in column.rows), values["H"]]
        left = values["V_stiffness"] - np.cumsum([0, *(row.force for row in column.rows)])
        slips = np.cumsum((values["c"] * left * np.diff(levels))[::-1])
        depth, slip = (np.repeat(each, 2)[1:-1] for each in (levels, [*slips[::-1], 0]))
        given = {**terms[term], "remaining_force": np.repeat(left, 2)}
        steel = Values(given)[plan(COLUMN, ["N_steel"], given).outputs["N_steel"]]
    else:
        depth = np.r_[np.linspace(0, values["Lt"], 60), values["H"]]
        given = {**terms[term], "depth": depth}
        steps = plan(COLUMN, ["N_steel", "slip_at_depth"], given).outputs.values()
        steel, slip = map(Values(given).__getitem__, steps)
    return Profile(term, ((0, values["Lt"]),), depth, steel, values["N_shown"] - steel, slip)
