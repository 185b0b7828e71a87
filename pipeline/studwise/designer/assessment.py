"""The checks and warnings of a column with its connection."""

import math
from collections.abc import Mapping

from studwise.arrays import above
from studwise.codes.base import MOMENTS
from studwise.codes.editions import CODES
from studwise.designer.curve import curve_warnings
from studwise.designer.fit import bars
from studwise.designer.results import Assessment, Checked, Mechanism, Named
from studwise.designer.state import CHEAP, State, each_term, one
from studwise.engine.planner import plan
from studwise.engine.rules import mentioned
from studwise.engine.steps import Inputs
from studwise.model.column import COLUMN, slip_curve
from studwise.model.column.checks import CHECKS, Check, in_tension, passes

_MECHANISMS = {"connectors": "V_connectors", "bond": "V_bond", "bearing": "V_bearing"}
_NEVER_CHECKED = (
    "buckling of the member",
    "bending of the member and second-order effects",
    "fire",
    "concrete breakout and splitting",
    "the joint itself, with its welds and plates",
    "ties",
    "fatigue and earthquake",
    "the bare steel and young concrete during construction",
)
_NO_MOMENTS = "the force that end moments put on the studs, as no moments are given"
CLASHES = "that the studs have room, clear of the bars"


def asked(given: Inputs, names: list[str] = CHEAP) -> list[str]:
    """``names``, and the costly results that the user asks for."""
    if "slip_curve" in given:
        names = [*names, *slip_curve.RESULTS]
    return [*names, "kappa_nonlinear"] if given.get("nonlinear") == "yes" else names


def assess(given: Inputs, terms: Mapping[str, Inputs] | None = None) -> Assessment:
    state, terms = State(given, asked(given)), terms or each_term(given)
    return Assessment(
        inputs=given,
        quantities=state.values,
        mechanisms=_mechanisms(state.values),
        checks=checks(state.values, terms),
        terms=terms,
        defaults=_defaults(state),
        warnings=(*curve_warnings(state.values), *_warnings(state)),
        not_checked=_not_checked(state),
        bars=bars(state.values),
    )


def governing_term(terms: Mapping[str, Inputs], name: str) -> str | None:
    """The term in which a count or a utilisation is greater; None if they agree."""
    if len(terms) < 2:
        return None
    short, long = (one(inputs, name) for inputs in terms.values())
    if short == long or (None not in (short, long) and math.isclose(short, long)):
        return None
    return "short-term" if short is None or (long is not None and short > long) else "long-term"


def _mechanisms(values: Named) -> dict[str, Mechanism]:
    V_Ed = values.get("V_Ed")
    return {
        name: Mechanism(
            values[key], None not in (V_Ed, values[key]) and not above(V_Ed, values[key])
        )
        for name, key in _MECHANISMS.items()
        if key in values
    }


def _applies(check: Check, values: Named) -> bool:
    if not check.clause(CODES[values["code"]]) or (
        check.forms and values["form"] not in check.forms
    ):
        return False
    if check.needs_compression and in_tension(values):
        return False
    if check.only:
        needed = [values.get(name) for name in mentioned(check.only)]
        if None not in needed and not check.only(*needed):
            return False
    if values.get("studs") == 0:
        bearing = "V_bearing" in values and check.of_connection and check.name != "strength"
        no_stud = check.of_stud and not values.get("studs_outside")
        return not (check.needs_studs or no_stud or bearing)
    return check.name != "concrete_weight" or values["weight"] != "normal"


def checks(values: Named, terms: Mapping[str, Inputs]) -> tuple[Checked, ...]:
    return tuple(
        Checked(
            check.name,
            check.meaning,
            clause=check.clause(CODES[values["code"]]) or "",
            utilisation=values[check.utilisation],
            ok=passes(values[check.utilisation]),
            governs=governing_term(terms, check.utilisation) if check.of_connection else None,
            can_govern=check.can_govern,
            of_layout=check.of_connection,
            of_stud=check.of_stud,
            of_stiffness=check.of_stiffness,
        )
        for check in CHECKS
        if check.utilisation in values and _applies(check, values)
    )


def _defaults(state: State) -> tuple[str, ...]:
    """The assumed inputs on which a result depends."""
    results = ["studs_detailed", "L_bond", *(check.utilisation for check in CHECKS)]
    used = plan(COLUMN, [], state.given, results).defaults
    return tuple(n for n in COLUMN.quantities if n in used and state.values[n] is not None)


def _not_checked(state: State) -> tuple[str, ...]:
    further = {
        CLASHES: state.values.get("studs") != 0,
        "the load from above": "N_above" not in state.given,
        _NO_MOMENTS: state.given.keys().isdisjoint(MOMENTS.split()),
        "shrinkage": "shrinkage" not in state.given,
        "the studs that the code asks for outside Lt": "studs_outside" not in state.values,
    }
    flagged = (flag.unchecked for flag in state.flags if flag.unchecked)
    return (*_NEVER_CHECKED, *(text for text, applies in further.items() if applies), *flagged)


def _warnings(state: State) -> list[str]:
    """A flag with a subject is left out: it speaks of counts other than the one that is checked."""
    values, found = state.values, [flag.meaning for flag in state.flags if not flag.subject]
    if "N_above" not in state.given:
        found.append("`N_above` is not given, so the checks see this floor's load alone")
    if (values.get("N_Ed") or 0) < 0:
        found.append("N_Ed is negative, so the floor pulls on the column: compression is positive")
    if "above" in state.given and "N_above" not in state.given:
        found.append("`above` changes no axial force, as `N_above` is not given")
    if "creep" not in state.given:
        short = "" if "shrinkage" in state.given else ", so these results are short-term"
        found.append(f"creep is taken as 0{short}; give `creep` for both")
    if "shrinkage" not in state.given and values.get("entry_share") not in (1, None):
        found.append(
            "shrinkage is taken as 0, but adds to the force where the load enters the concrete"
        )
    if values.get("V_shrinkage"):
        found.append("the long-term κ refers to the force by stiffness with shrinkage added")
    if skipped := [
        check.name
        for check in CHECKS
        if check.utilisation not in values
        and _applies(check, values)
        and not check.optional
        and not (check.of_stud and values["connector"] == "channel")
    ]:
        found.append(f"not checked, for lack of inputs: {', '.join(skipped)}")
    return found
