"""``table.parquet``: a folder with one file for each chunk and one row for each stored point.

Until the table is complete, the folder holds a marker that is not valid Parquet. So no reader
mistakes some of the rows for the whole table. Where a rename costs nothing, the parts also have
another file extension until then.
"""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from studwise.arrays import Array
from studwise.inputs.study.resolved import Region, Study
from studwise.storage.folder import Checksums, Data, Folder
from studwise.sweep.grid import shape_of
from studwise.sweep.store.arrays import spans, statistic_attributes
from studwise.sweep.store.columns import columns as table_columns
from studwise.sweep.store.folder import FILES

TABLE = FILES["parquet"]
UNFINISHED = f"{TABLE}/UNFINISHED.parquet"
_BATCH = 2**14


def part_name(number: int) -> str:
    return f"{TABLE}/part-{number:06d}.parquet"


def draft_name(folder: Folder, name: str) -> str:
    """The name under which a file is written."""
    return f"{name}.unfinished" if folder.renames and name.startswith(TABLE) else name


def put(folder: Folder, files: Mapping[str, Data]) -> Checksums:
    """Write files, of which some may be parts of the unfinished table."""
    checksums = folder.put_all({draft_name(folder, name): data for name, data in files.items()})
    return dict(zip(files, checksums.values(), strict=True))


def begin(folder: Folder) -> None:
    folder.make_folders([TABLE])
    folder.put(UNFINISHED, b"Run the study again to finish this table.\n", synced=True)


def publish(folder: Folder, names: Iterable[str]) -> None:
    drafts = {draft: name for name in names if (draft := draft_name(folder, name)) != name}
    folder.move({draft: drafts[draft] for draft in sorted(folder.existing(drafts))})
    folder.remove_drafts([TABLE])
    # Format 1 marked an unfinished table without the file extension.
    folder.remove([UNFINISHED, UNFINISHED.removesuffix(".parquet")])


def remove(folder: Folder) -> None:
    """No reader finds just some of the rows meanwhile."""
    if not folder.renames and (parts := folder.sizes(TABLE).keys() - {UNFINISHED}):
        begin(folder)
        folder.remove(parts)
    folder.discard(TABLE)


def encode(study: Study, region: Region, results: dict[str, Array]) -> memoryview:
    import pyarrow as pa
    import pyarrow.parquet as pq

    shape, table = shape_of(region), study.table
    named = table_columns(study, region, results)
    columns = {name: column.values for name, column in named.items()}
    arrays = {name: _repeated(values, shape) for name, values in columns.items()}
    incompressible = [
        name
        for name, axes in spans(study).items()
        if axes == list(study.kept) and not (table[name].whole or table[name].spelling)
    ]
    described = {
        name: table[quantity].attributes
        | {key: str(x) for key, x in statistic_attributes(study, quantity).items()}
        for name, (quantity, _) in named.items()
        if name != "flags"
    }
    attrs = {
        "units": {name: about["units"] for name, about in described.items() if "units" in about},
        "flag_masks": {flag.name: flag.mask for flag in table.flags},
        "flag_mask": study.flag_masks,
    }
    # A column that cannot hold nulls is written several times as fast.
    fields = [
        pa.field(name, array.type, named[name].quantity in study.stored, described.get(name))
        for name, array in arrays.items()
    ]
    schema = pa.schema(fields, metadata={"PANDAS_ATTRS": json.dumps(attrs)})
    pq.write_table(
        pa.Table.from_arrays(list(arrays.values()), schema=schema),
        sink := pa.BufferOutputStream(),
        # The digits of a computed number do not compress.
        compression={name: "none" if name in incompressible else "snappy" for name in columns},
        use_dictionary=[name for name, values in columns.items() if values.dtype.kind == "U"],
        write_batch_size=_BATCH,
    )
    return memoryview(sink.getvalue())


def _repeated(values: Array, shape: tuple[int, ...]) -> Any:
    """A column that repeats along the outer axes is held in memory once."""
    import pyarrow as pa

    values, outer = np.array(values, copy=None, ndmin=len(shape)), 0
    while math.prod(shape[outer + 1 :]) >= _BATCH and values.shape[outer] == 1:
        outer += 1
    period = values.reshape(values.shape[outer:])
    return pa.chunked_array([column(period, shape[outer:])] * math.prod(shape[:outer]))


def column(values: Array, shape: tuple[int, ...]) -> Any:
    """Built from buffers: ``pyarrow.array`` imports pandas, which costs as much as 10^7 rows."""
    import pyarrow as pa

    if values.dtype.kind == "U":
        names, codes = np.unique(values, return_inverse=True)
        codes = codes.reshape(values.shape).astype(np.int32)
        return pa.DictionaryArray.from_arrays(column(codes, shape), texts(names.tolist()))
    flat = np.ascontiguousarray(np.broadcast_to(values, shape)).ravel()
    flat, validity = flat if flat.dtype.kind in "iu" else flat.astype(float, copy=False), None
    # DuckDB and Polars take NaN for a number, and a null for none.
    if flat.dtype.kind == "f" and np.isnan(values).any():
        validity = pa.py_buffer(np.packbits(~np.isnan(flat), bitorder="little"))
    kind = pa.from_numpy_dtype(flat.dtype)
    return pa.Array.from_buffers(kind, flat.size, [validity, pa.py_buffer(flat)])


def texts(words: Iterable[str]) -> Any:
    import pyarrow as pa

    encoded = [word.encode() for word in words]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)


def differing(part: bytes, columns: dict[str, Array]) -> list[str] | None:
    """The columns in which a part has other values; None if it cannot be read."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        table = pq.ParquetFile(pa.BufferReader(part)).read()
        actual = {name: table[name].to_numpy() for name in columns}
    except (pa.ArrowException, OSError, KeyError, ValueError):
        return None
    expected = dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))
    return [
        name
        for name, values in expected.items()
        if not np.array_equal(actual[name], values.ravel(), equal_nan=values.dtype.kind == "f")
    ]
