"""The columns of a schedule as a building: its stacks across, and its storeys down."""

import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from studwise.optimiser.results import Entry

Stacks = dict[str, list[Entry]]
_SEPARATORS = re.compile(r"[\s_/@:,-]+")
_MIN_RUN = 3


class Storey(NamedTuple):
    name: str
    columns: dict[str, Entry]
    """By the name of the stack."""


class Building(NamedTuple):
    stacks: list[str]
    storeys: list[Storey]
    """From the top down."""
    named_by_ids: bool
    """If not, the stacks stand on one level, and the storeys are counted from there."""
    unstacked: list[Entry]


def stacks(entries: Iterable[Entry]) -> Stacks:
    """The storeys of each stack, from the top down."""
    by_name: Stacks = {}
    for entry in entries:
        if entry.stack_name:
            by_name.setdefault(entry.stack_name, []).append(entry)
    return {
        name: sorted(storeys, key=lambda entry: -(entry.elevation or 0))
        for name, storeys in by_name.items()
    }


def arranged(entries: Sequence[Entry]) -> Building:
    by_name = stacks(entries)
    named = _storeys_by_ids(by_name)
    unstacked = [entry for entry in entries if not entry.stack_name]
    return Building(list(by_name), named or _storeys_from_foot(by_name), bool(named), unstacked)


def _storeys_from_foot(by_name: Stacks) -> list[Storey]:
    tallest = max(map(len, by_name.values()), default=0)
    return [
        Storey(str(level), {name: x[-level] for name, x in by_name.items() if level <= len(x)})
        for level in range(tallest, 0, -1)
    ]


def _storeys_by_ids(by_name: Stacks) -> list[Storey]:
    """Empty unless the ids name the storeys, as A1-03 and B2-03 do, in one order for all stacks."""
    names = _storey_names(by_name)
    columns: dict[str, dict[str, Entry]] = {}
    order = TopologicalSorter[str]()
    for stack, storeys in by_name.items():
        if "" in names[stack] or len(set(names[stack])) < len(storeys):
            return []
        for name, entry in zip(names[stack], storeys, strict=True):
            columns.setdefault(name, {})[stack] = entry
            order.add(name)
        for upper, lower in pairwise(names[stack]):
            order.add(lower, upper)
    try:
        order.prepare()
    except CycleError:
        return []
    top_down: list[str] = []
    while ready := order.get_ready():
        # No stack says which of two storeys is the higher. Ids that are mere numbers end here.
        if len(ready) > 1:
            return []
        top_down += ready
        order.done(*ready)
    return [Storey(name, columns[name]) for name in top_down]


def _storey_names(by_name: Stacks) -> dict[str, list[str]]:
    """Each id without the words that all ids of its stack have."""
    names = {}
    for stack, storeys in by_name.items():
        ids = [_SEPARATORS.split(entry.id) for entry in storeys]
        shared = set(ids[0]).intersection(*ids[1:])
        names[stack] = [" ".join(word for word in words if word not in shared) for words in ids]
    # A stack of one storey has no ids to compare. It takes a name that another stack has.
    known = {name for listed in names.values() for name in listed if name}
    for stack, storeys in by_name.items():
        if len(storeys) == 1:
            matches = known.intersection(_SEPARATORS.split(storeys[0].id))
            names[stack] = [matches.pop() if len(matches) == 1 else ""]
    return names


class Ids:
    """Names groups of a schedule's columns. A group takes time by its own size alone."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._count = len(entries)
        groups = [*stacks(entries).values(), *([x] for x in entries if not x.stack_name)]
        self._places = {
            entry.id: (number, level)
            for number, storeys in enumerate(groups)
            for level, entry in enumerate(storeys)
        }

    def in_words(self, chosen: Iterable[Entry]) -> str:
        """Names every chosen column. Storeys that follow each other read "A1-12 to A1-07"."""
        ids = sorted({entry.id for entry in chosen}, key=self._places.__getitem__)
        if len(ids) == self._count > 1:
            return "all columns"
        runs: list[list[str]] = []
        for name in ids:
            stack, level = self._places[name]
            if runs and self._places[runs[-1][-1]] == (stack, level - 1):
                runs[-1].append(name)
            else:
                runs.append([name])
        return ", ".join(
            f"{run[0]} to {run[-1]}" if len(run) >= _MIN_RUN else ", ".join(run) for run in runs
        )
