"""Whether the load introduction passes, and what asks for how many studs."""

from collections.abc import Sequence

from studwise.designer.results import Assessment, Checked, Verdict, governing
from studwise.designer.state import one
from studwise.mechanics import stud_stiffness
from studwise.model.column.checks import asks_stiffness, in_tension


def verdict(
    cases: Sequence[Assessment],
    checks: Sequence[Checked],
    studs_kappa: int | None,
    solved: bool = True,
) -> Verdict:
    """``checks`` has the worst of all load ``cases``."""
    by_code = [one({**case.inputs, "allocation": "code"}, "studs_strength") for case in cases]
    values, worst = cases[0].quantities, governing(checks)
    compressed = [case for case in cases if not in_tension(case.quantities)]
    soft = [case.quantities.get("kappa_ec4") for case in compressed]
    stiffer = (
        values.get("studs")
        and soft
        and None not in soft
        and values.get("k_sc", 0) > stud_stiffness.ec4(values["stud_d"])
    )
    of_stiffness = [check.ok for check in checks if check.of_stiffness]
    if not solved and any(asks_stiffness(case.quantities) for case in cases):
        of_stiffness.append(False)
    with_curve = [x.quantities.get("kappa_curve") for x in compressed if x.quantities.get("studs")]
    return Verdict(
        passes=solved and all(check.ok for check in checks),
        governs=worst.name if worst and (solved or not worst.ok) else None,
        studs_code=None if None in by_code else max(by_code),
        studs_kappa=studs_kappa
        if any(x.quantities.get("kappa_target") for x in compressed)
        else None,
        kappa_ec4=min(map(float, filter(None, soft)), default=0.0) if stiffer else None,
        code=solved and all(check.ok for check in checks if not check.of_stiffness),
        stiffness=all(of_stiffness) if of_stiffness else None,
        kappa_curve=min((kappa for kappa in with_curve if kappa is not None), default=None),
    )
