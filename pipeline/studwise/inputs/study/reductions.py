"""The `reduce` block of a study: outputs such as a minimum or a mean over whole axes."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from studwise.engine.table import Quantity, Table
from studwise.engine.values import read_value, shown
from studwise.errors import Problems, quoted, refuse, suggest
from studwise.inputs.files.document import Node
from studwise.notation import Mark
from studwise.units import NUMBER

NEW_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,59}")
_METHODS = {"min": "least", "max": "greatest", "mean": "mean", "share": "share"}
_FORMS = "write it like {min: kappa} or {share: kappa, at_least: 0.95}"


@dataclass(frozen=True)
class Reduction:
    how: str
    of: str
    at_least: float | str | None = None
    at_most: float | str | None = None
    """A number, or the name of a quantity."""

    @property
    def needs(self) -> list[str]:
        return [name for name in (self.of, self.at_least, self.at_most) if isinstance(name, str)]

    def quantity(self, name: str, table: Table) -> Quantity:
        reduced = table[self.of]
        if self.how == "share":
            bounds = {"≥": self.at_least, "≤": self.at_most}.items()
            limits = [
                f"{sign} {limit if isinstance(limit, str) else shown(reduced, limit)}"
                for sign, limit in bounds
                if limit is not None
            ]
            meaning = f"share with {self.of} {' and '.join(limits)}"
            return Quantity(name, "p", NUMBER, meaning, valid="[0, 1]")
        meaning = f"{_METHODS[self.how]} {reduced.meaning}"
        return replace(
            reduced, name=name, meaning=meaning, whole=reduced.whole and self.how != "mean"
        )


def check_new_name(name: str, taken: Collection[str]) -> None:
    """Refuse a name that is invalid or in use. It becomes a folder name, so case is ignored."""
    if not NEW_NAME.fullmatch(name) or name.lower() in ("flags", *map(str.lower, taken)):
        fix = "use a new name of letters, digits and _ that starts with a letter"
        raise refuse(f"the name {quoted(name)} is already in use or is not valid", fix)


def read_reductions(
    node: Node, table: Table, axes: Collection[str], mark: Mark, problems: Problems
) -> tuple[list[str], dict[str, Reduction]]:
    """The axes to reduce over, and the reduced outputs by name."""
    entries = node.entries(["over", "where", "outputs"], problems)
    entries.pop("where", None)
    reductions: dict[str, Reduction] = {}
    if len(entries) < 2 or not all(entry.value for entry in entries.values()):
        fix = "write it like {over: [H], outputs: {low: {min: kappa}}}"
        raise refuse("needs `over` and `outputs`", fix)
    over = [item.text() for item in entries["over"].items()]
    for name in set(over) - set(axes):
        raise entries["over"].error(f"{quoted(name)} is not among the axes", suggest(name, axes))
    for name, entry in entries["outputs"].mapping().items():
        with problems.at(name, entry.place):
            check_new_name(name, [*table.quantities, *axes, *reductions])
            reductions[name] = _reduction(entry.mapping(), table, mark)
    return [name for name in axes if name in over], reductions


def _reduction(entries: dict[str, Node], table: Table, mark: Mark) -> Reduction:
    methods, bounds = entries.keys() & _METHODS, entries.keys() & {"at_least", "at_most"}
    if (
        len(methods) != 1
        or methods | bounds != entries.keys()
        or bool(bounds) != ("share" in methods)
    ):
        raise refuse("the reduction does not have a known form", _FORMS)
    reduced = table[entries[(method := methods.pop())].text()]
    if reduced.spelling:
        raise refuse(f"`{reduced.name}` is a name, not a number", _FORMS)
    limits: dict[str, float | str] = {}
    for key in bounds:
        written = entries[key].scalar()
        if isinstance(written, str) and written in table.quantities:
            if table[written].spelling or table[written].kind.dimension != reduced.kind.dimension:
                cause = f"`{written}` and `{reduced.name}` have different units"
                raise refuse(cause, "use a limit with the same unit")
            limits[key] = written
        else:
            limits[key] = read_value(reduced, written, mark)
    return Reduction(method, reduced.name, **limits)
