"""What is known of one column once it is solved. In N, mm and MPa; None stands for no number.

A field's metadata says how it enters the JSON document, which ``report.document`` writes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from studwise.arrays import Array, above
from studwise.codes.base import MOMENTS
from studwise.engine.trace import Term

INLINE, IF_SET, HIDDEN, INPUTS = (
    {"json": way} for way in ("inline", "if set", "hidden", "as inputs")
)
_CONTINUITY = (
    "the steel and the concrete both run through every floor",
    "they cannot slip at the base, and slip freely at the roof",
)
Named = Mapping[str, Any]
"""Values by the names of their quantities."""
TOLERANCE_NOT_KEPT = (
    "a row is nearer than `tolerance` to an end of the introduction length or to a zone that is "
    "kept clear"
)
"""A warning. The drawing states the tolerance only without it."""
_OF_A_CASE = (
    "N_Ed", "N_above", "N_total", "loaded_through", *MOMENTS.split(), "V_Ed", "V_moment", "V_along",
    "V_bond_along", "bond_used_by_left", "studs_outside", "kappa_built", "kappa_later", "V_ref",
)  # fmt: skip


class Row(NamedTuple):
    depth: float
    studs: int


class Stud(NamedTuple):
    """y runs across the section's width and z along its depth, both from its centre."""

    face: str
    y: float
    z: float
    """Where it is welded."""
    y_head: float
    z_head: float


class Bar(NamedTuple):
    y: float
    z: float
    d: float


class PlacedRow(NamedTuple):
    depth: float
    studs: int
    positions: tuple[Stud, ...]


@dataclass(frozen=True)
class LoadedRow:
    depth: float
    studs: int
    force: float
    slip: float
    utilisation: float
    term: str
    positions: tuple[Stud, ...]


@dataclass(frozen=True)
class Checked:
    name: str
    meaning: str
    clause: str
    utilisation: float | None
    ok: bool
    governs: str | None
    """The term in which the utilisation is greater."""
    case: int | None = field(default=None, metadata=IF_SET)
    can_govern: bool = field(default=False, metadata=HIDDEN)
    """Whether it is a check of the load. A limit of geometry or scope governs only if it fails."""
    of_layout: bool = field(default=False, metadata=HIDDEN)
    """Whether another layout can mend it."""
    of_stud: bool = field(default=False, metadata=HIDDEN)
    """Whether it limits the size of the stud."""
    of_stiffness: bool = field(default=False, metadata=HIDDEN)
    """Whether it belongs to the verdict on stiffness, and not to the code's."""


def governing(made: Iterable[Checked]) -> Checked | None:
    return max(made, key=lambda c: (not c.ok, c.can_govern, c.utilisation or 0), default=None)


@dataclass(frozen=True)
class Mechanism:
    resistance: float | None
    suffices: bool


class NearMiss(NamedTuple):
    """A row just below Lt. With it at Lt, these failing ``checks`` pass, with this ``kappa``."""

    depth: float
    studs: int
    checks: tuple[str, ...]
    kappa: float | None


class Section(NamedTuple):
    sizes: Named
    bars: tuple[Bar, ...]


class LoadPattern(NamedTuple):
    """A pattern of the imposed loads on a continuous column, as one floor sees it."""

    name: str
    N_Ed: float
    N_above: float
    V_ref: float
    """The force that κ refers to."""


class CaseResult(NamedTuple):
    """What reports need of one load case. An export may have hundreds for each column."""

    inputs: Named
    terms: Mapping[str, Named]
    values: Named
    """The loads and the forces."""
    checks: tuple[Checked, ...]
    """Those that depend on the load."""
    patterns: Mapping[str, LoadPattern]


@dataclass(frozen=True)
class Assessment:
    """A column with its connection, checked."""

    inputs: Named = field(metadata=INPUTS)
    quantities: Named
    mechanisms: Mapping[str, Mechanism]
    checks: tuple[Checked, ...]
    defaults: tuple[str, ...]
    warnings: tuple[str, ...]
    not_checked: tuple[str, ...]
    bars: tuple[Bar, ...]
    terms: Mapping[str, Named] = field(metadata=HIDDEN)
    """The inputs of each term, with the results of real rows in place of smeared ones."""
    above: Section | None = field(default=None, metadata=HIDDEN)
    """What the rows above the floor are welded to."""
    rows: tuple[LoadedRow, ...] | None = field(default=None, metadata=IF_SET)
    """None for smeared studs."""
    rows_outside: tuple[PlacedRow, ...] | None = field(default=None, metadata=IF_SET)
    """The rows that the code asks for below Lt. They count for neither κ nor strength."""
    near_miss: NearMiss | None = field(default=None, metadata=IF_SET)
    patterns: Mapping[str, LoadPattern] = field(default_factory=dict, metadata=HIDDEN)
    """By check, the load pattern that governs it in place of the full load."""
    combined: tuple[CaseResult, ...] = field(default=(), metadata=HIDDEN)
    """The load cases, where ``checks`` has the worst of several."""
    shown_case: int = field(default=0, metadata=HIDDEN)
    """The load case that ``inputs``, ``quantities`` and ``rows`` belong to."""

    @property
    def cases(self) -> tuple[CaseResult, ...]:
        if self.combined:
            return self.combined
        values = {name: self.quantities[name] for name in _OF_A_CASE if name in self.quantities}
        checks = tuple(check for check in self.checks if check.can_govern)
        return (CaseResult(self.inputs, self.terms, values, checks, self.patterns),)

    def lies_outside(self, row: LoadedRow | PlacedRow) -> bool:
        """Whether a row lies below Lt, and so does not count. A floor counts all its own rows."""
        if isinstance(row, PlacedRow):
            return True
        return "kappa_worst" not in self.quantities and bool(
            above(row.depth, self.quantities["Lt"])
        )

    @property
    def rows_within(self) -> tuple[LoadedRow, ...]:
        return tuple(row for row in self.rows or () if not self.lies_outside(row))

    def case_of_greatest(self, name: str) -> int:
        values = [case.values.get(name) or 0 for case in self.cases]
        return values.index(max(values))

    @property
    def studs_outside(self) -> int:
        """Those in ``rows_outside``. Without real rows, those that the code asks for."""
        return max(case.values.get("studs_outside") or 0 for case in self.cases)

    @property
    def passes(self) -> bool:
        return all(check.ok for check in self.checks)


@dataclass(frozen=True)
class Verdict:
    """The verdict on the load introduction. It is no verdict on the column as a member."""

    passes: bool
    governs: str | None
    """The name of a check."""
    studs_code: int | None
    """What strength needs by the code's own allocation."""
    studs_kappa: int | None
    """What strength and κ need together."""
    kappa_ec4: float | None
    """κ with the stiffness of `ec4`, where a higher one is assumed."""
    code: bool
    """Whether the layout, or else the fallback, meets every check but those of stiffness."""
    stiffness: bool | None
    """Whether it meets what is asked of its stiffness. None in tension, or if nothing is asked."""
    kappa_curve: float | None = field(default=None, metadata=IF_SET)
    """κ with `slip_curve`, in the worst load case. It does not enter the verdict."""


@dataclass(frozen=True)
class Method:
    values: Named = field(metadata=INLINE)
    governs: str | None


@dataclass(frozen=True)
class StiffnessModel:
    k_sc: float | None
    studs: int | None
    flags: tuple[str, ...]


class Connection(NamedTuple):
    """What the checks are of: ``rows``, a ``given`` count, or a method's."""

    connection: str
    studs: int | None


class Line(NamedTuple):
    """A step of the calculation. One without a closed formula may say in words how it was found."""

    name: str
    value: float
    formula: Term | None
    words: str
    source: str


class Profile(NamedTuple):
    """Compression and slip down the column."""

    term: str
    zones: tuple[tuple[float, float], ...]
    """The lengths that hold studs."""
    depth: Array
    steel: Array
    concrete: Array
    slip: Array


class Derivation(NamedTuple):
    """The steps of the checks that another load case or a load pattern governs."""

    case: int
    in_pattern: bool
    checks: tuple[Checked, ...]
    inputs: Named
    """Its loads, and the inputs in which it differs from the case that is shown."""
    steps: Mapping[str, tuple[Line, ...]]
    """By term. A step that the case that is shown has too is left out."""


@dataclass(frozen=True)
class Calculation:
    """What a sheet shows beyond the document."""

    inputs: Named
    """Those that were given, and the defaults that were used."""
    steps: Mapping[str, tuple[Line, ...]]
    """By term; of a second term, those that differ."""
    methods: Mapping[str, Method]
    profile: Profile | None
    others: tuple[Derivation, ...]


@dataclass(frozen=True)
class Design:
    title: str
    verdict: Verdict
    column: Assessment = field(metadata=INLINE)
    methods: Mapping[str, Method]
    stiffness_models: Mapping[str, StiffnessModel]
    checked: Connection
    calculation: Calculation | None = field(default=None, metadata=HIDDEN)

    @property
    def delivered(self) -> "Design":
        """As for an optimum. A design has no fallback."""
        return self

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.column.warnings

    @property
    def studs(self) -> int | None:
        return self.checked.studs

    @property
    def passes(self) -> bool:
        return self.column.passes


def assumptions(storeys: Iterable[Assessment]) -> tuple[str, ...]:
    """Of the model of a continuous column, with the sequence in which it is loaded."""
    shares = {storey.quantities["built_share"] for storey in storeys}
    if not any(shares):
        return (*_CONTINUITY, "the whole column stands before it is loaded")
    ends = dict.fromkeys(f"{100 * share:.3g}" for share in (min(shares), max(shares)))
    return (
        *_CONTINUITY,
        f"the column rises storey by storey, and each floor gets {' to '.join(ends)} % of its load "
        "while it is the roof (built_share)",
        "a storey's concrete has hardened before its floor is loaded",
    )
