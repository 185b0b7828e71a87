"""Converts a whole store to the other formats, one chunk at a time."""

from collections.abc import Collection, Iterator
from functools import partial
from importlib.util import find_spec
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.errors import refuse
from studwise.inputs.study.resolved import Study
from studwise.spreadsheets import as_text, write_long_xlsx
from studwise.storage.folder import Checksums
from studwise.sweep.grid import shape_of
from studwise.sweep.store import columns, parquet
from studwise.sweep.store.folder import FILES
from studwise.sweep.store.stored import Stored

XLSX_ROWS, XLSX_COLUMNS = 2**20 - 1, 2**14
SPREADSHEETS = ("csv", "xlsx")


def check(study: Study) -> None:
    rows = prod(len(values) for values in study.kept.values())
    if "xlsx" in study.formats and rows > XLSX_ROWS:
        cause = f"the table has {rows:,} rows, and an XLSX sheet holds {XLSX_ROWS:,}"
        raise refuse(cause, "use csv or parquet, or coarser axes", "formats")
    if "xlsx" in study.formats and (count := columns.count(study)) > XLSX_COLUMNS:
        cause = f"the table has {count:,} columns, and an XLSX sheet holds {XLSX_COLUMNS:,}"
        raise refuse(cause, "use csv or parquet, or fewer bins", "formats")
    if "netcdf" in study.formats and not (find_spec("h5netcdf") and find_spec("h5py")):
        raise refuse("NetCDF needs another package", "pip install 'h5netcdf[h5py]'", "formats")


def export(results: Stored, intact: Collection[str]) -> Checksums:
    """Write the study's formats from its store, except for the files that are ``intact``."""
    written = _parquet(results, intact) if "parquet" in results.study.formats else {}
    for name, write in {"netcdf": _netcdf, "csv": _csv, "xlsx": _xlsx}.items():
        if name in results.study.formats and FILES[name] not in intact:
            written[FILES[name]] = results.folder.put_large(
                FILES[name], partial(write, results=results)
            )
    return written


def _parquet(results: Stored, intact: Collection[str]) -> Checksums:
    folder, written = results.folder, dict[str, str]()
    parts = {parquet.part_name(number): region for number, region in enumerate(results.regions())}
    if missing := [name for name in parts if name not in intact]:
        parquet.begin(folder)
    for name in missing:
        data = parquet.encode(results.study, parts[name], results.region(parts[name]))
        written |= parquet.put(folder, {name: data})
    folder.sync(parquet.draft_name(folder, name) for name in written)
    parquet.publish(folder, parts)
    return written


def _netcdf(path: Path, results: Stored) -> None:
    from studwise.sweep.store import dataset as lazy

    dataset = lazy.dataset(results).drop_encoding()
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "OT":
            dataset[name] = variable.copy(data=np.array(variable.values.tolist(), dtype=object))
    dataset["flags"].attrs["flag_masks"] = np.array(dataset["flags"].flag_masks, np.uint64)
    dataset.to_netcdf(path, engine="h5netcdf")


def _readable_tables(results: Stored, escape_formulas: bool) -> Iterator[Any]:
    """Tables in kN and m, with the unit in each header and the flags in words."""
    import pyarrow as pa

    study, table = results.study, results.study.table

    def column(header: str, name: str, flat: Array) -> tuple[str, Any]:
        if name != "flags" and not table[name].spelling:
            unit, factor = table[name].kind.shown(study.units)
            header = f"{header} [{unit}]" if unit else header
            return header, parquet.column(flat / factor, flat.shape)
        distinct, position = np.unique(flat, return_inverse=True)
        words = distinct.tolist()
        if name == "flags":
            words = [" ".join(f.name for f in table.flags if bits & f.mask) for bits in words]
        texts = parquet.texts(map(as_text, words) if escape_formulas else words)
        return header, texts.take(parquet.column(position, flat.shape))

    for region in results.regions():
        shape = shape_of(region)
        stored = columns.columns(study, region, results.region(region), study.units)
        named = dict(
            column(header, name, np.broadcast_to(values, shape).ravel())
            for header, (name, values) in stored.items()
        )
        yield pa.Table.from_arrays(list(named.values()), list(named))


def _csv(path: Path, results: Stored) -> None:
    from pyarrow import csv

    with path.open("wb") as file:
        # Excel reads a file without this mark in a legacy code page, and garbles mm².
        file.write("\ufeff".encode())
        for number, table in enumerate(_readable_tables(results, escape_formulas=True)):
            csv.write_csv(table, file, csv.WriteOptions(include_header=number == 0))


def _xlsx(path: Path, results: Stored) -> None:
    def lines() -> Iterator[Any]:
        for number, table in enumerate(_readable_tables(results, escape_formulas=False)):
            if number == 0:
                yield table.column_names
            for batch in table.to_batches(10_000):
                yield from zip(*batch.to_pydict().values(), strict=True)

    write_long_xlsx(path, lines())
