"""Quantities whose value is a list of records, such as zones or the places of bars.

The list is stored as one text, in N and mm. So it can be a cell of a table, a value of an axis or a
key of JSON, as any other name can.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import starmap
from typing import Any

from studwise.engine.words import OneOf
from studwise.errors import quoted, refuse, suggest
from studwise.notation import Mark, measure
from studwise.units import Kind

_RECORD = re.compile(r"\{([^{}]*)\}")
_FARTHEST = 1e6
Record = Mapping[str, Any]


class Records:
    """``fields`` has each field's words or kind. The first two are needed.

    ``check`` may refuse a record.
    """

    def __init__(
        self,
        fields: Mapping[str, OneOf | Kind],
        example: str,
        most: int,
        check: Callable[[Record], None],
        short: Callable[[str], Record | None] = lambda text: None,
    ) -> None:
        self.fields, self.example = fields, example
        self._most, self._check, self._short = most, check, short
        self.read = lru_cache(maxsize=256)(self._read)

    def __call__(self, text: str) -> str:
        return self.written(self._split(text))

    def written(self, records: Sequence[Record], mark: Mark = None) -> str:
        """The one spelling of records whose fields are texts, or numbers in N and mm."""
        if len(records) > self._most:
            raise refuse(f"has more entries than the limit of {self._most}", "list fewer")
        return self._joined([self._checked(record, mark) for record in records])

    def _joined(self, records: Sequence[Record]) -> str:
        def entry(key: str, value: Any) -> str:
            kind = self.fields[key]
            return (
                f"{key}: {value:.10g} {kind.stored}"
                if isinstance(kind, Kind)
                else f"{key}: {value}"
            )

        texts = ("{" + ", ".join(starmap(entry, record.items())) + "}" for record in records)
        return ", ".join(texts) or "none"

    def _read(self, name: str) -> list[Record]:
        return [self._checked(record, ".") for record in self._split(name)]

    def _split(self, text: str) -> list[Record]:
        if text.strip().lower() in ("none", "[]"):
            return []
        if not _RECORD.sub("", text).strip("[],; ") and (inner := _RECORD.findall(text)):
            pairs = (
                [part.partition(":") for part in re.split(r"[,;] *(?=\w+ *:)", x)] for x in inner
            )
            return [{key.strip(): value.strip() for key, _, value in each} for each in pairs]
        short = [self._short(part.strip()) for part in text.split(";")]
        if None in short:
            raise refuse(f"cannot read {quoted(text)}", f"write it like {self.example}")
        return [record for record in short if record]

    def _checked(self, written: Record, mark: Mark) -> Record:
        for key in written.keys() - self.fields.keys():
            raise refuse(f"unknown key {quoted(key)}", suggest(key, self.fields))
        for key in (key for key in list(self.fields)[:2] if key not in written):
            raise refuse(f"an entry lacks `{key}`", f"write it like {self.example}")
        found: dict[str, Any] = {}
        for key in (key for key in self.fields if key in written):
            value, kind = written[key], self.fields[key]
            if isinstance(kind, OneOf):
                found[key] = kind(str(value))
                continue
            found[key] = (
                float(measure(value, kind, mark) if isinstance(value, str) else value) + 0.0
            )
            if not abs(found[key]) < _FARTHEST * kind.shown()[1]:
                raise refuse(
                    f"`{key}` is far too large for a structure", "check the number and its unit"
                )
        self._check(found)
        return found
