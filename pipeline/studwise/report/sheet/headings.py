"""Sorts the steps of a calculation under an engineer's headings."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from studwise.designer.results import Line
from studwise.model.column import TOPICS
from studwise.model.column.checks import CHECKS

_BY_TOPIC = {
    "Section": ["Materials", "Section", "Bars and ties"],
    "Loads": ["Squash load"],
    "Force to transfer": [
        "Load and its allocation",
        "The storey above",
        "End moments",
        "Nonlinear allocation",
    ],
    "Stud": ["Connectors"],
    "Strength": ["Bond and bearing", "Transverse shear"],
    "Stiffness": [
        "Behaviour of a given connection",
        "Design methods",
        "Real rows and the rod model",
        "Any load-slip curve",
    ],
    "Longitudinal shear below Lt": [],
    "Detailing": ["Detailing and the optimiser", "Checks"],
}
_BY_NAME = {
    "Loads": "N_total N_head_a N_head_c arriving_share util_squash util_tension util_head",
    "Longitudinal shear below Lt": "V_along V_bond_along studs_outside studs_below V_studs_along "
    "util_longitudinal_shear V_left bond_used_by_left",
    "Strength": "studs_required studs_strength studs V_connectors V_Rd util_strength "
    "V_stage V_connectors_below util_strength_built util_transverse_shear",
    "Stiffness": "c Lt Lt_max Lt_over_H D_min kappa_worst kappa_bond L_nb L_bond util_kappa "
    "util_kappa_nonlinear util_slip util_elastic util_bond_length",
}
_HEADING = {
    row.name: heading
    for heading, topics in _BY_TOPIC.items()
    for topic in topics
    for row in TOPICS[topic]
} | {name: heading for heading, names in _BY_NAME.items() for name in names.split()}
_LISTED = ("h", "b", "tw", "tf", "r", "r_outer", "bc", "hc", "fy", "fck", "As")
# The table of checks and that of the methods state the results of these.
_IN_TRACE = {check.utilisation for check in CHECKS} - set(" ".join(_BY_NAME.values()).split())
_IN_TRACE |= {"studs_no_yield", "studs_fast", "kappa_bond", "slenderness", "lambda_max"}
_IN_TRACE |= {"bar_clearance", "arriving_share", "E_term"}
_OF_SMEARED = {"Lt_over_H", "beta_min_Lt", "beta_min", "k_min", "studs_elastic", "studs_detailed"}
_OF_SECOND_TERM = {"Ec_eff", "stiffness_share", "V_stiffness", "V_shrinkage", "V_Ed", "c"}
_OF_SECOND_TERM |= {"kappa", "slip", "studs_detailed", "N_head_a", "N_head_c", "V_restraint"}
_OF_SECOND_TERM |= {"studs_strength", "kappa_worst", "V_left", "bond_used_by_left", "V_stage"}
_OF_SECOND_TERM |= {"kappa_built", "kappa_later", "V_ref", "kappa_curve"}


class Step(NamedTuple):
    line: Line
    term: str
    """Named where the terms differ."""
    in_trace: bool
    """Whether it is shown only when the reader asks for every step."""


def arranged(
    steps: Mapping[str, Sequence[Line]], real_rows: bool
) -> tuple[list[Line], dict[str, list[Step]]]:
    """The catalogue values, and the steps by heading. A step's two terms stand together."""
    first, *later = steps.values()
    in_both_terms = {line.name for lines in later for line in lines}
    order = {line.name: index for index, line in enumerate(first)}
    # A step of the second term alone, such as its modulus, goes before the step that follows it.
    for lines in later:
        for line, after in reversed(list(zip(lines, [*lines[1:], None], strict=False))):
            order.setdefault(line.name, order[after.name] if after else len(first))
    has_design_wall = "wall_factor" in order
    hidden = _IN_TRACE | (_OF_SMEARED if real_rows else set())
    listed, by_heading = [], {heading: list[Step]() for heading in _BY_TOPIC}
    for index, (term, lines) in enumerate(steps.items()):
        for line in lines:
            if line.name in _LISTED:
                listed.append(line)
            if line.name not in _LISTED or (
                has_design_wall and line.name in ("tw", "tf", "r", "r_outer")
            ):
                shown_in_both_terms = line.name in _OF_SECOND_TERM or line.name.startswith("util_")
                brief = line.name not in hidden and (not index or shown_in_both_terms)
                step = Step(line, f"{term}-term" if line.name in in_both_terms else "", not brief)
                by_heading[_HEADING.get(line.name, "Stiffness")].append(step)
    return sorted(listed, key=lambda line: _LISTED.index(line.name)), {
        heading: sorted(unsorted, key=lambda step: order[step.line.name])
        for heading, unsorted in by_heading.items()
    }
