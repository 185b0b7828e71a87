"""A table of quantities and flags."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

from studwise.engine.rules import Rule, With, mentioned
from studwise.errors import quoted, refuse, suggest
from studwise.units import Kind


@dataclass(frozen=True)
class Quantity:
    """A row of the table. Any quantity may be given, and its rule is then not used."""

    name: str
    symbol: str
    kind: Kind
    meaning: str
    rule: "Rule | None" = None
    _: KW_ONLY
    source: str = ""
    clause: str = ""
    """Where the codes state it."""
    default: "Rule | None" = None
    """Stands in where there is no rule or it lacks inputs; results list it as assumed."""
    valid: str = "(0, inf)"
    """The interval in which a given number must lie."""
    hint: str = ""
    """Said beside the interval to a user whose number lies outside it."""
    takes_none: bool = False
    """Whether the word `none` may stand for the number. It is held as 0."""
    usual: tuple[float, float] | None = None
    """The sizes that real structures have. A given value outside them suggests a slip of unit."""
    cost: int = 1
    """For a costly quantity, its work in units of a closed form's; chunks shrink by it."""
    whole: bool = False
    spelling: Callable[[str], str] | None = None
    """For a name: checks it, and returns its one spelling."""
    excludes: tuple[str, ...] = ()
    """Quantities that this one fixes, and that cannot be given beside it."""
    replaces: tuple[str, ...] = ()
    """Quantities that may be given beside this one, but that it overrides in a base file."""

    @cached_property
    def ends(self) -> tuple[float, ...]:
        return tuple(map(float, self.valid[1:-1].split(",")))

    @property
    def sources(self) -> str:
        return "; ".join(filter(None, [self.source, self.clause]))

    @property
    def attributes(self) -> dict[str, str]:
        """The description that goes with stored and labelled values."""
        described = {
            "units": self.kind.stored,
            "long_name": self.meaning,
            "symbol": self.symbol,
            "source": self.sources,
        }
        return {key: text for key, text in described.items() if text}


@dataclass(frozen=True, eq=False)
class Flag:
    """A condition that is reported wherever one of the quantities ``on`` is used.

    A flag whose own inputs are missing is not checked, and not listed as checked.
    """

    bit: int
    """Its place in the stored ``flags``; never reused or changed."""
    name: str
    on: tuple[str, ...]
    meaning: str
    rule: Rule
    _: KW_ONLY
    when: Literal["used", "computed", "given"] = "used"
    fix: str = ""
    """Set for an impossible input, which leaves ``on`` and all that follows from it missing."""
    unchecked: str = ""
    """What a design must list as not checked where this flag is raised."""
    blames: tuple[str, ...] = ()
    """Inputs to name in the error, where none of ``on`` is given."""
    together: str = ""
    """The fix, where it is an error to write ``on`` side by side: a base file may hold one."""
    subject: str = ""
    """The quantity in ``rule`` that stands for each of ``on`` in turn."""

    @property
    def mask(self) -> int:
        return 1 << self.bit

    def rule_for(self, name: str) -> Rule:
        """The condition where the quantity ``name`` is used."""
        return self.rule if self.subject in ("", name) else With(self.rule, **{self.subject: name})


@dataclass(frozen=True, eq=False)
class Table:
    """The quantities and flags of one model."""

    quantities: dict[str, Quantity] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    defined: Mapping[str, Literal["new", "rule", "input"]] = field(default_factory=dict)
    """The quantities with a user's rule, and what that stands for. Other rules take them as given.

    A definition of an ``input`` has one value at a point, also where a rule tries another state.
    """

    @classmethod
    def of(cls, rows: Iterable[Quantity | Flag]) -> "Table":
        rows = list(rows)
        return cls(
            {row.name: row for row in rows if isinstance(row, Quantity)},
            tuple(sorted((row for row in rows if isinstance(row, Flag)), key=lambda f: f.bit)),
        )

    def rows_for(self, names: Iterable[str], but: Iterable[str] = ()) -> list[Quantity | Flag]:
        """These quantities, all that they can depend on, and their flags ``but`` the named."""
        flags = [flag for flag in self.flags if flag.name not in but]
        found, todo = set(), list(names)
        while todo:
            if (name := todo.pop()) not in found:
                found.add(name)
                own = [flag.rule for flag in flags if name == flag.on[0]]
                todo += mentioned(self[name].rule, self[name].default, *own)
        quantities = [quantity for name, quantity in self.quantities.items() if name in found]
        return [*quantities, *(flag for flag in flags if flag.on[0] in found)]

    def displaced_by(self, names: Iterable[str]) -> set[str]:
        """The inputs of a base that give way where ``names`` are given over it."""
        names = set(names)
        return names.union(*map(self._displaced.__getitem__, names))

    @cached_property
    def _displaced(self) -> dict[str, set[str]]:
        """For each input, those that give way to it."""
        displaced = {name: {*row.excludes, *row.replaces} for name, row in self.quantities.items()}
        for name, row in self.quantities.items():
            for other in row.excludes:
                displaced.setdefault(other, set()).add(name)
        return displaced

    @cached_property
    def flags_on(self) -> dict[str, list[Flag]]:
        names = {name for flag in self.flags for name in flag.on}
        return {name: [flag for flag in self.flags if name in flag.on] for name in names}

    @property
    def flag_attributes(self) -> dict[str, Any]:
        """The description of the variable ``flags``, by the CF conventions."""
        return {
            "long_name": "conditions that limit the results",
            "flag_masks": [flag.mask for flag in self.flags],
            "flag_meanings": " ".join(flag.name for flag in self.flags),
        }

    def __getitem__(self, name: str) -> Quantity:
        if name not in self.quantities:
            fix = suggest(name, self.quantities, "`studwise quantities` lists the names")
            raise refuse(f"unknown quantity {quoted(name)}", fix)
        return self.quantities[name]
