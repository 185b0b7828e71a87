"""A study's table as rounded cells, with its headings and notes, for any file format."""

import itertools
import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, NamedTuple

import numpy as np

from studwise.inputs.study.tables import MAX_DIGITS, TwoWayTable
from studwise.report import captions
from studwise.report.captions import Phrase, bin_label
from studwise.report.labels import name_in, number, with_unit
from studwise.sweep.conditions import conditions
from studwise.sweep.slices import Slice, output_slice, selected
from studwise.sweep.store.stored import Stored
from studwise.units import System

FLAGGED, MISSING = "†", "–"
_LARGEST_WRITTEN_OUT = 1e15


class Cell(NamedTuple):
    phrase: Phrase
    number: Decimal | None = None
    """The number in ``phrase``, for a spreadsheet."""
    suffix: str = ""
    """What follows that number."""


@dataclass(frozen=True)
class Cells:
    title: str
    header: list[Cell]
    rows: list[list[Cell]]
    stubs: int
    """The number of leading columns that name the rows."""
    notes: list[Phrase]


def table_cells(results: Stored, table: TwoWayTable, system: System) -> Cells:
    study, shown = results.study, [*table.rows, *table.columns]
    indices = selected(results, table.select)
    slices = {name: output_slice(results, name, shown, indices) for name in table.outputs}
    values = {name: _values(results, table, name, part, system) for name, part in slices.items()}
    axes = {axis: along.tolist() for axis, along in slices[table.outputs[0]].axes.items()}
    quantities = study.table

    def heading(name: str, with_units: bool = True) -> Phrase:
        label, *unit = captions.heading(study, name, system)
        return [table.labels.get(name, label), *(unit if with_units else [])]

    def stub(axis: str, value: Any) -> Cell:
        if label := bin_label(study, axis, value, system):
            return Cell([label])
        if isinstance(value, str):
            return Cell([with_unit(quantities[axis], value, system)])
        text = number(value / quantities[axis].kind.shown(system)[1], 5)
        return Cell([text], Decimal(text))

    def column_heading(place: tuple[int, ...]) -> Cell:
        phrases: list[Phrase] = []
        for axis, index in zip(table.columns, place, strict=True):
            label = bin_label(study, axis, axes[axis][index], system)
            text = label or with_unit(quantities[axis], axes[axis][index], system)
            named = label or quantities[axis].spelling
            phrases.append([text] if named else [*heading(axis, with_units=False), f" = {text}"])
        return Cell(captions.joined(phrases))

    def places(names: list[str]) -> list[tuple[int, ...]]:
        return list(itertools.product(*(range(len(axes[axis])) for axis in names)))

    header, rows = [Cell(heading(axis)) for axis in table.rows], []
    outputs_are_rows = bool(table.columns) and (len(table.outputs) > 1 or not table.rows)
    if outputs_are_rows:
        header.append(Cell([""]))
    stubs = len(header)
    if table.columns:
        header += map(column_heading, places(table.columns))
    else:
        header += (Cell(heading(name)) for name in table.outputs)
    for place in places(table.rows):
        lead = [stub(axis, axes[axis][i]) for axis, i in zip(table.rows, place, strict=True)]
        if not table.columns:
            rows.append([*lead, *(values[name][place] for name in table.outputs)])
            continue
        for name in table.outputs:
            label = [Cell(heading(name))] if outputs_are_rows else []
            rows.append([*lead, *label, *(values[name][place + x] for x in places(table.columns))])

    # A definition without a meaning has its formula, which the conditions state.
    described = [x for x in map(quantities.__getitem__, table.outputs) if x.meaning != x.source]
    meanings = captions.joined(([*heading(x.name), f": {x.meaning}."] for x in described), " ")
    holding = conditions(study, results.manifest, table.outputs, table.select, shown)
    stated = captions.joined(captions.statements(study, holding, system), " ")
    notes = [meanings, stated, *_marks(results, list(slices.values()), rows)]
    return Cells(table.title, header, rows, stubs, [note for note in notes if note])


def _values(
    results: Stored, table: TwoWayTable, name: str, part: Slice, system: System
) -> dict[tuple[int, ...], Cell]:
    """The cells of one output, by their place in the slice."""
    quantity, values, places = results.study.table[name], part.values, 0
    if not quantity.spelling:
        values = values * (100 if name in table.percent else 1) / quantity.kind.shown(system)[1]
        largest = np.abs(values)[np.isfinite(values)].max(initial=0)
        if largest and not quantity.whole:
            places = min(max(2 - math.floor(math.log10(largest)), 0), MAX_DIGITS)
    places = table.digits.get(name, places)

    def cell(value: Any, flagged: bool) -> Cell:
        mark = FLAGGED if flagged else ""
        if quantity.spelling:
            return Cell([(name_in(str(value), system) or MISSING) + mark])
        if np.isnan(value):
            return Cell([MISSING + mark])
        suffix = (" %" if name in table.percent else "") + mark
        if abs(value) >= _LARGEST_WRITTEN_OUT:
            return Cell([f"{value:.3g}".replace("inf", "∞") + suffix])
        rounded = _rounded(float(value), places)
        return Cell([f"{rounded:f}{suffix}"], rounded, suffix)

    return {x: cell(values[x], bool(part.flags[x])) for x in np.ndindex(np.shape(values))}


def _rounded(value: float, places: int) -> Decimal:
    """As a reader would round it: 0.125 gives 0.13, and no zero has a sign."""
    step = Decimal(1).scaleb(-places)
    rounded = Decimal(f"{value:.15g}").quantize(step, ROUND_HALF_UP, Context(prec=40))
    return rounded if rounded else abs(rounded)


def _marks(results: Stored, slices: list[Slice], rows: list[list[Cell]]) -> list[Phrase]:
    """Notes that explain the marks in the cells."""
    notes: list[Phrase] = []
    bits = int(np.bitwise_or.reduce([part.flags for part in slices], axis=None))
    if raised := [x["meaning"] for x in results.manifest["flags"].values() if bits & x["mask"]]:
        meanings = "; ".join(raised).replace("`", "")
        notes.append([f"{FLAGGED} Rests on a flagged point: {meanings}."])
    if any(cell.phrase in ([MISSING], [MISSING + FLAGGED]) for row in rows for cell in row):
        notes.append([f"A dash ({MISSING}) means that no value exists."])
    return notes
