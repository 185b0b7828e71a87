"""A frame's columns as a schedule's members.

The load that a floor introduces is the compression at the top of the column below the floor, minus
the compression at the foot of the column above it. The second force is ``N_above``.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from studwise.catalogue.sections import encasement_name
from studwise.errors import InputError, quoted, refuse
from studwise.inputs.findings import Findings, ModelName
from studwise.inputs.frame.cases import Sum, design_cases
from studwise.inputs.frame.chains import columns
from studwise.inputs.frame.forces import floor_forces, permanent_share
from studwise.inputs.frame.model import Case, Element, Frame
from studwise.inputs.frame.permanent import permanent_parts
from studwise.inputs.frame.pieces import Piece
from studwise.inputs.frame.storeys import in_words
from studwise.inputs.frame.tops import cut_at_top, top_warnings
from studwise.inputs.given import Given
from studwise.inputs.load_options import LoadOptions
from studwise.inputs.tables.members import Member
from studwise.inputs.tables.stacks import Defaults, with_storey_above
from studwise.registry import COLUMN


def members(
    frame: Frame,
    defaults: Defaults,
    wanted: Sequence[str],
    names: Mapping[str, str],
    stated: LoadOptions,
    findings: Findings,
) -> tuple[list[Member], list[str]]:
    """The members in the order of the export, and the warnings about the whole export."""
    chains = [chain for chain in columns(frame) if any(x.top or x.problems.found for x in chain)]
    if not chains:
        raise _no_columns(frame)
    passing: set[Piece] = set()
    if stated.top_unknown:
        chains, passing = cut_at_top(frame, chains)
    steps: dict[str, dict[str, None]] = {}
    for name, step in (case for chain in chains for piece in chain for case in piece.top):
        steps.setdefault(name, {})[step] = None
    step_lists = {name: list(steps[name]) for name in steps}
    findings.load_cases = {name: _kind_of_case(frame, name, step_lists[name]) for name in steps}
    findings.model_names = _model_names(chains, names)
    cases = design_cases(wanted, step_lists, frame.spectra)
    findings.design_cases = {
        name: {" ".join(case).strip(): factor for case, factor in terms.items()}
        for name, terms in cases.items()
    }
    permanent = permanent_parts(frame, stated.permanent, step_lists, cases)
    model_names = {name for x in frame.elements.values() for name in (x.section, *x.materials)}
    model_names |= {x.steel_section for x in frame.elements.values()}
    for name in names.keys() - model_names:
        cause = f"the model has no section or material {quoted(name)}"
        raise refuse(cause, "check the spelling of this name", "--map")
    by_element = [
        pair
        for chain in chains
        for pair in _storeys(frame, chain, cases, permanent, defaults, names, chain[0] in passing)
    ]
    if not by_element:
        cause = "the export has only one storey, so no floor's load is known"
        raise refuse(cause, "export the storey above too", "--top-unknown")
    order = {element.id: index for index, element in enumerate(frame.elements.values())}
    by_element.sort(key=lambda pair: order[pair[0]])
    warnings = list(dict.fromkeys(frame.warnings)) + top_warnings(frame, chains, passing)
    if not wanted:
        warnings.append(
            f"each case ({in_words(steps)}) is used as a design load without a factor; pick or "
            "combine cases with --case"
        )
    elif unfactored := _unfactored(frame, cases):
        warnings.append(
            f"{in_words(unfactored)}: a load case is used as a design load without a factor; "
            "give --case a combination, or a sum with factors"
        )
    used_cases = (case for terms in cases.values() for case in terms)
    if bounds := dict.fromkeys(case.name for case in used_cases if not frame.is_concurrent(case)):
        note = (
            f"{in_words(bounds)}: the forces of an envelope or a spectrum are not concurrent, "
            "so their differences are estimates"
        )
        if any(element.has_moments for element in frame.elements.values()):
            note += ". Each axial force is combined with the greatest and the least moments"
        warnings.append(note)
    return [member for _, member in by_element], warnings


def _kind_of_case(frame: Frame, name: str, steps: Sequence[str]) -> str:
    if name in frame.spectra:
        return "spectrum"
    if not frame.is_concurrent(Case(name, steps[0])):
        return "envelope"
    if len(steps) > 1:
        return f"{len(steps)} steps"
    return "load case, without factors" if name in frame.load_cases else ""


def _model_names(chains: Iterable[Sequence[Piece]], names: Mapping[str, str]) -> list[ModelName]:
    listed: dict[tuple[str, str], ModelName] = {}
    for element in dict.fromkeys(piece.element for chain in chains for piece in chain):
        for name, noun, recognised in _recognised_names(element, names):
            meaning = recognised[1] if recognised else None
            listed.setdefault((noun, name), ModelName(name, noun, meaning)).elements += 1
    return sorted(listed.values(), key=lambda x: x.kind != "section")


def _recognised_names(
    element: Element, names: Mapping[str, str]
) -> Iterator[tuple[str, str, tuple[str, str] | None]]:
    """The model's name, `section` or `material`, and the input with its value if it is known."""
    materials = [(name, "material", ["concrete", "steel"]) for name in element.materials]
    for name, noun, keys in [(_steel_name(element, names), "section", ["section"]), *materials]:
        words = ((key, _catalogue_name(key, names.get(name, name))) for key in keys)
        if name:
            yield name, noun, next(((key, word) for key, word in words if word), None)


def _no_columns(frame: Frame) -> InputError:
    if others := [element.id for element in frame.elements.values() if element.forces]:
        cause = "; ".join([f"only beams have results: {in_words(others)}", *frame.warnings])
        return refuse(cause, "export the results of the columns too", place=frame.place)
    cause = "the export has no column forces that can be read"
    return refuse(cause, "export the forces for load combinations", place=frame.place)


def _unfactored(frame: Frame, cases: Mapping[str, Sum]) -> dict[str, None]:
    """The load cases of those design cases that have neither a factor nor a combination."""
    return {
        case.name: None
        for terms in cases.values()
        if all(abs(factor) == 1 and x.name in frame.load_cases for x, factor in terms.items())
        for case in terms
    }


def _storeys(
    frame: Frame,
    chain: Sequence[Piece],
    cases: Mapping[str, Sum],
    permanent: Mapping[str, Sum],
    defaults: Defaults,
    names: Mapping[str, str],
    top_unknown: bool,
) -> Iterator[tuple[str, Member]]:
    """The members of one column from the top down, each with the id of its element."""
    default_section = {x for x in chain if not _section(_steel_name(x.element, names), names)}
    unknown_axes = frozenset(
        piece
        for piece in (default_section if frame.knows_strong_axis else chain)
        if piece.element.has_moments
    )
    upper_inputs = Given(COLUMN)
    for level, (above, piece) in enumerate(zip([None, *chain], chain, strict=False)):
        member = Member(piece.id, piece.element.place, [], piece.problems, piece.warnings)
        member.stack, member.elevation = chain[0].id, -level
        is_listed = piece.top or piece.problems.found
        column = linked = _column_inputs(piece, frame, defaults.given, names, member)
        _check_forces(member, piece, above, cases)
        _check_forces(member, piece, above, {x.name: {x: 1} for p in permanent.values() for x in p})
        if above and not member.problems.found:
            linked = with_storey_above(member, column, above.id, upper_inputs, defaults)
            if above in default_section and above.element.section != piece.element.section:
                member.warnings.append(
                    f"the section of {above.id}, which stands on this column, is unknown; "
                    "the change of section is computed with the default"
                )
        if not member.problems.found:
            variants = _variants(frame, piece, above, cases, permanent, unknown_axes)
            # A continuous column starts here, so it cannot find the section above by itself.
            is_first = top_unknown and level == 1
            _add_cases(member, linked if is_first else column, linked, variants)
        only_passes_load = top_unknown and not above and not member.problems.found
        if is_listed and not only_passes_load:
            yield piece.element.id, member
        upper_inputs = column


def _steel_name(element: Element, names: Mapping[str, str]) -> str:
    """The model's name for the steel section. ``--map`` overrides the model's definition."""
    return element.section if element.section in names else element.steel_section or element.section


def _section(name: str, names: Mapping[str, str]) -> str | None:
    return _catalogue_name("section", names.get(name, name))


@cache
def _catalogue_name(key: str, name: str) -> str | None:
    spelling: Callable[[str], str] | None = COLUMN[key].spelling
    try:
        return spelling(name) if spelling else None
    except InputError:
        return None


def _column_inputs(
    piece: Piece, frame: Frame, defaults: Given, names: Mapping[str, str], member: Member
) -> Given:
    """The height, the section and the grades, as far as the export has them."""
    element, values = piece.element, dict[str, float | str]()
    floors_below = [
        z for z in frame.storeys.values() if z < frame.storeys.get(element.storey, -1e18)
    ]
    if piece.length:
        values["H"] = round(piece.length, 6)
    elif floors_below:
        values["H"] = round(max(frame.storeys[element.storey] - max(floors_below), piece.reach), 6)
    elif piece.reach and "H" not in defaults.values:
        values["H"] = round(piece.reach, 6)
    unreadable = set()
    if element.encasement:
        with member.problems.at("encasement", element.place):
            values["encasement"] = encasement_name(element.encasement)
    for name, noun, recognised in _recognised_names(element, names):
        if recognised:
            values.update([recognised])
            continue
        key = "section" if noun == "section" else "steel"
        fix = f"add --map '{name}={'SECTION' if noun == 'section' else 'GRADE'}'"
        if name in names or (noun == "section" and noun not in defaults.values):
            cause = f"unknown {noun} {quoted(names.get(name, name))}"
            member.problems.add(cause, fix, key, element.place)
            unreadable.add(key)
        else:
            default = defaults.values["section"] if noun == "section" else "grade"
            cause = f"the {noun} {quoted(name)} is unknown, so the default {default} is used"
            member.warnings.append(f"{cause}; {fix}")
    return Given(COLUMN, values, dict.fromkeys([*values, *unreadable], element.place), unreadable)


def _check_forces(
    member: Member, piece: Piece, above: Piece | None, cases: Mapping[str, Sum]
) -> None:
    if member.problems.found:
        return
    if above and (above.element.problems.found or not above.foot):
        cause = (
            f"the forces of {above.id}, which stands on this column, are missing or cannot be read"
        )
        member.problems.add(cause, f"export or correct {above.id}", place=member.place)
        return
    for name, terms in cases.items():
        if not all(case in piece.top and (above is None or case in above.foot) for case in terms):
            cause = f"the case {quoted(name)} is missing for this column or for the one above"
            member.problems.add(cause, "export the case for both", place=member.place)
            return


class _Variant(NamedTuple):
    """One reading of a design case's forces."""

    case: str
    bound: str
    is_swapped: bool
    forces: dict[str, float]


def _variants(
    frame: Frame,
    piece: Piece,
    above: Piece | None,
    cases: Mapping[str, Sum],
    permanent: Mapping[str, Sum],
    unknown_axes: frozenset[Piece],
) -> Iterator[_Variant]:
    for name, terms in cases.items():
        for bound, is_swapped, forces in floor_forces(frame, piece, above, terms, unknown_axes):
            if permanent and (N_Ed := forces["N_Ed"]):
                forces["permanent_share"] = permanent_share(piece, above, permanent[name], N_Ed)
            yield _Variant(name, bound, is_swapped, forces)


def _add_cases(member: Member, column: Given, linked: Given, variants: Iterable[_Variant]) -> None:
    """``linked`` is ``column`` with what it gets from the storey above."""
    # A continuous column needs each variant in each storey. A single storey needs no repeats.
    member.listed, seen, axes_matter = [], set(), False
    for case, bound, is_swapped, forces in variants:
        name = ", ".join(filter(None, [case, bound, "axes swapped" if is_swapped else ""]))
        loads = Given(COLUMN, forces, dict.fromkeys(forces, member.place))
        member.listed.append((name, loads.over(column)))
        if (key := (case, frozenset(forces.items()))) not in seen:
            seen.add(key)
            member.cases.append((name, loads.over(linked)))
            axes_matter |= is_swapped
    if axes_matter:
        member.warnings.append(
            "the export does not show which axis of the section is the strong one, here or in the "
            "storey above. So each case is also checked with the axes swapped"
        )
