"""A schedule's marks of types and names of files, kept from run to run, and what has changed."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

from studwise import disk
from studwise.designer.results import Row
from studwise.optimiser.results import Entry
from studwise.report import tables
from studwise.report.labels import name_in
from studwise.report.layout_types import Parts, key_of_parts, type_parts
from studwise.units import System

RECORD, _LABEL = ".studwise-revision", "revision 1 "
_STEM = re.compile(r"(?:column|stack)-(\d{4,9})-\w{0,40}", re.ASCII)
_MARK = re.compile(r"[1-9]\d{0,8}", re.ASCII)
_TOLERANCE = 0.02
"""In mm. Papers give a position to 0.001 in."""
Place = tuple[float, ...]
"""The depth, y and z of a stud; or the depth and the count of a row that is not placed."""


class IssuedLayout(NamedTuple):
    """A column's layout, as one run gave it."""

    type: str | None
    section: str
    stud: str
    rows: tuple[Row, ...]
    studs_outside: int
    parts: Parts | None
    """None if the column has no studs, or if the layout was read from the papers."""
    places: tuple[Place, ...] = ()
    """Of the studs within Lt, if the layout was read from the papers."""


class Change(NamedTuple):
    id: str
    change: Literal["new", "removed", "changed"]
    before: IssuedLayout | None
    after: IssuedLayout | None
    differences: tuple[str, ...] = ()
    """The parts of the drawing that have changed."""


@dataclass(frozen=True)
class Revision:
    """What a folder remembers. Marks and names that are no longer in use stay reserved."""

    marks: Mapping[str, str] = field(default_factory=dict)
    """By the key of the type."""
    last_mark: int = 0
    column_stems: Mapping[str, str] = field(default_factory=dict)
    stack_stems: Mapping[str, str] = field(default_factory=dict)
    layouts: Mapping[str, IssuedLayout] | None = None
    """Those of the last run, by id. None before the first run."""


class Revised(NamedTuple):
    entries: Sequence[Entry]
    """With their ``type`` and ``file_stem``."""
    changes: Sequence[Change] | None
    """None if there is no earlier run to compare with."""
    revision: Revision


def revise(entries: Sequence[Entry], earlier: Revision | None = None) -> Revised:
    """Mark the entries' types and name their files, as in the ``earlier`` run where possible."""
    earlier = earlier or Revision()
    issued = [_issued(entry) for entry in entries]
    keys = [key_of_parts(layout.parts) for layout in issued]
    marks = _marks_from_papers(entries, keys, earlier) | dict(earlier.marks)
    last_mark = earlier.last_mark
    for key in keys:
        if key and key not in marks:
            last_mark += 1
            marks[key] = str(last_mark)
    column_stems = _with_new_stems("column", earlier.column_stems, (x.id for x in entries))
    stacks = (entry.stack.id for entry in entries if entry.stack)
    marked = [
        replace(entry, type=marks[key] if key else None, file_stem=column_stems[entry.id])
        for entry, key in zip(entries, keys, strict=True)
    ]
    layouts = {
        entry.id: layout._replace(type=entry.type)
        for entry, layout in zip(marked, issued, strict=True)
    }
    stack_stems = _with_new_stems("stack", earlier.stack_stems, stacks)
    changes = None if earlier.layouts is None else _changes(earlier.layouts, layouts, marked)
    return Revised(marked, changes, Revision(marks, last_mark, column_stems, stack_stems, layouts))


def file_stem(kind: str, number: int, name: str) -> str:
    """The number makes the name unique. No id can lead to a path outside the folder."""
    return f"{kind}-{number:04d}-{re.sub('[^A-Za-z0-9]+', '_', name)[:40]}"


def is_mark(text: str) -> bool:
    return bool(_MARK.fullmatch(text))


def stem_number(stem: str) -> int | None:
    """None if studwise gives no file this name."""
    match = _STEM.fullmatch(stem)
    return int(match[1]) if match else None


def _with_new_stems(kind: str, known: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    stems, number = dict(known), max((stem_number(x) or 0 for x in known.values()), default=0)
    for name in names:
        if name not in stems:
            number += 1
            stems[name] = file_stem(kind, number, name)
    return stems


def _issued(entry: Entry) -> IssuedLayout:
    if not entry.delivered:
        return IssuedLayout(None, "", "", (), 0, None)
    column = entry.delivered.column
    return IssuedLayout(
        entry.type,
        column.quantities.get("section") or "",
        column.quantities.get("stud") or "",
        tuple(Row(row.depth, row.studs) for row in column.rows or ()),
        sum(row.studs for row in column.rows_outside or ()),
        type_parts(entry.optimum),
    )


def _marks_from_papers(
    entries: Sequence[Entry], keys: Sequence[str | None], earlier: Revision
) -> dict[str, str]:
    """Papers give no keys. A mark goes to the type that has most of its unchanged columns."""
    votes: Counter[tuple[str, str]] = Counter()
    for entry, key in zip(entries, keys, strict=True):
        before = (earlier.layouts or {}).get(entry.id)
        if not (key and before and before.type and before.places):
            continue
        if not _differences_from_papers(before, entry):
            votes[key, before.type] += 1
    marks: dict[str, str] = {}
    taken = set(earlier.marks.values())
    for (key, mark), _ in votes.most_common():
        if key not in marks and mark not in taken:
            marks[key] = mark
            taken.add(mark)
    return marks


def _differences_from_papers(before: IssuedLayout, entry: Entry) -> tuple[str, ...]:
    after, places = _issued(entry), list[Place]()
    for row in entry.delivered.column.rows or () if entry.delivered else ():
        places += [(row.depth, x.y, x.z) for x in row.positions] or [(row.depth, row.studs)]
    same = {
        "section": before.section == after.section,
        "stud": before.stud in (name_in(after.stud, "si"), name_in(after.stud, "us")),
        "rows": len(places) == len(before.places)
        and all(any(_is_near(new, old) for old in before.places) for new in places),
        "rows outside Lt": before.studs_outside == after.studs_outside,
    }
    return tuple(name for name, is_same in same.items() if not is_same)


def _is_near(first: Place, second: Place) -> bool:
    distances = (abs(a - b) for a, b in zip(first, second, strict=False))
    return len(first) == len(second) and max(distances) <= _TOLERANCE


def _changes(
    earlier: Mapping[str, IssuedLayout],
    layouts: Mapping[str, IssuedLayout],
    entries: Sequence[Entry],
) -> list[Change]:
    changes = []
    for entry in entries:
        before, after = earlier.get(entry.id), layouts[entry.id]
        if before is None:
            changes.append(Change(entry.id, "new", None, after))
        elif differences := _differences(before, after, entry):
            changes.append(Change(entry.id, "changed", before, after, differences))
    removed = (name for name in earlier if name not in layouts)
    return changes + [Change(name, "removed", earlier[name], None) for name in removed]


def _differences(before: IssuedLayout, after: IssuedLayout, entry: Entry) -> tuple[str, ...]:
    if before.parts and after.parts:
        return tuple(name for name, part in after.parts.items() if before.parts.get(name) != part)
    if before.places and after.parts:
        is_marked_anew = before.type and before.type != after.type
        return _differences_from_papers(before, entry) or (("type",) if is_marked_anew else ())
    had_studs = bool(before.rows or before.studs_outside)
    return () if had_studs == bool(after.parts) else ("rows",)


def changes_table(changes: Sequence[Change], system: System) -> tables.Cells:
    """The lines of ``changes.csv``."""
    header = ["id", "change", "type_before", "type_after", "studs_before", "studs_after"]
    table: tables.Cells = [[*header, "layout_before", "layout_after", "differences"]]
    for name, change, before, after, differences in changes:
        cells = zip(_cells(before, system), _cells(after, system), strict=True)
        table.append([name, change, *(x for pair in cells for x in pair), ", ".join(differences)])
    return table


def _cells(layout: IssuedLayout | None, system: System) -> tuple[str | None, int | None, str]:
    """The type, the studs within Lt and outside it, and the layout in words."""
    if layout is None:
        return None, None, ""
    studs = sum(row.studs for row in layout.rows) + layout.studs_outside
    if not studs:
        return None, None, "no studs"
    words = [layout.section, name_in(layout.stud, system)]
    words.append(tables.rows_in_words(layout.rows, system))
    if layout.studs_outside:
        words.append(f"{layout.studs_outside} outside Lt")
    return layout.type, studs, "; ".join(filter(None, words))


def store(folder: Path, revision: Revision) -> None:
    data = json.dumps(vars(revision)).encode()
    disk.put(folder / RECORD, disk.checked_record(data, b"\n", _LABEL), synced=True)


def load(folder: Path) -> Revision | None:
    """None if the record is absent or damaged. Its content is checked, as it names files."""
    try:
        stored = json.loads(disk.checked_data(disk.read(folder / RECORD), b"\n", _LABEL) or b"")
        layouts = stored["layouts"] and {
            name: _loaded_layout(*fields) for name, fields in stored["layouts"].items()
        }
        revision = Revision(**stored | {"layouts": layouts})
        marks = list(revision.marks.values())
        stems = [*revision.column_stems.values(), *revision.stack_stems.values()]
        is_sound = (
            isinstance(revision.last_mark, int)
            and all(is_mark(mark) and int(mark) <= revision.last_mark for mark in marks)
            and all(map(stem_number, stems))
            and len({*marks, *stems}) == len(marks) + len(stems)
        )
    except (OSError, ValueError, TypeError, LookupError, AttributeError):
        return None
    return revision if is_sound else None


def _loaded_layout(
    mark: str | None,
    section: str,
    stud: str,
    rows: Sequence[tuple[float, int]],
    studs_outside: int,
    parts: Parts | None,
    places: Sequence[Place],
) -> IssuedLayout:
    return IssuedLayout(
        mark and str(mark),
        str(section),
        str(stud),
        tuple(Row(float(depth), int(studs)) for depth, studs in rows),
        int(studs_outside),
        parts and dict(parts),
        tuple(tuple(map(float, place)) for place in places),
    )
