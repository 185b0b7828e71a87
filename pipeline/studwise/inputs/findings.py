"""What the readers of a schedule have recognised. It remains when they stop at an error."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from studwise.inputs.tables.reader import Table

_SAMPLES, _ROWS_FOR_SAMPLES = 3, 200


@dataclass
class Header:
    """A column of a hand-made table, with its name and its unit as they are written."""

    name: str
    unit: str
    samples: list[str]
    meaning: str | None = None
    """An input, a role or a phrase. Empty if it is not used. None if the reader stopped before."""
    unit_read: str = ""


@dataclass
class ModelName:
    """A section or a material of an export's columns."""

    name: str
    kind: str
    meaning: str | None
    """Its name in the catalogue. None if it is unknown."""
    elements: int = 0


@dataclass
class Findings:
    program: str = ""
    """The program whose export this is. Empty for a hand-made table."""
    headers: list[Header] = field(default_factory=list)
    model_names: list[ModelName] = field(default_factory=list)
    load_cases: dict[str, str] = field(default_factory=dict)
    """The names that ``--case`` may use, each with its kind where the file tells it."""
    design_cases: dict[str, dict[str, float]] = field(default_factory=dict)
    """For each design case, the factor of each load case."""
    notes: list[str] = field(default_factory=list)
    """What else was decided, such as that the loads are totals."""

    def note_table(self, table: Table) -> None:
        self.headers = []
        for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
            cells = (record.cells[column] for record in table.records[:_ROWS_FOR_SAMPLES])
            samples = islice(dict.fromkeys(filter(None, cells)), _SAMPLES)
            self.headers.append(Header(name, unit, [cell[:40] for cell in samples]))

    def note_meanings(self, table: Table, meanings: Iterable[tuple[int, str]]) -> None:
        """``table`` is the one that was noted last. It may have got units since."""
        for column, meaning in meanings:
            self.headers[column].meaning = meaning
            self.headers[column].unit_read = table.units[column]
