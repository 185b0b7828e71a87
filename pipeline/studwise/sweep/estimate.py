"""Estimates the disk space and the time of a study by running a few of its chunks."""

import math
import shutil
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from studwise import disk
from studwise.errors import Place, refuse
from studwise.inputs.study.resolved import Study
from studwise.storage.folder import Folder
from studwise.storage.local import LocalFolder
from studwise.sweep.grid import CHUNK_POINTS, Grid
from studwise.sweep.job import Job
from studwise.sweep.store import arrays, columns, exports, manifest
from studwise.sweep.store.folder import FILES
from studwise.sweep.store.stored import Stored

_SAMPLES, _EXPORTED_POINTS, _SAMPLING_SECONDS = 6, 20_000, 5.0
_START_SECONDS, _PLOTTING_SECONDS, _CHART_SECONDS = 1.0, 1.0, 0.4
_LEAST_FILE_BYTES = 4096
_CHUNKED = {"zarr", "parquet"}
# More than a value takes in any format: 8 bytes as a number, or a long name in a spreadsheet.
_MOST_BYTES = {"zarr": 64, "parquet": 16, "netcdf": 64, "csv": 128, "xlsx": 128}


@dataclass(frozen=True)
class Estimate:
    points: int
    chunks: int
    workers: int
    disk: float
    seconds: float
    exported: float = 0.0
    """The part of ``disk`` that CSV, XLSX and NetCDF take."""


def _rows(study: Study, axes: list[str] | None = None) -> int:
    return math.prod(x.size for axis, x in study.kept.items() if axes is None or axis in axes)


def _sample(study: Study, part: Study, scratch: Path, exported: bool) -> tuple[float, float]:
    """Seconds and bytes of the whole study, if all of it is like ``part``."""
    folder, whole = Path(tempfile.mkdtemp(dir=scratch)), Grid(part.shape, part.shape)
    (job := Job(part, whole, LocalFolder(folder))).make_folders()
    started = time.perf_counter()
    files = job.run(0)["files"]
    seconds = (time.perf_counter() - started) * math.prod(study.shape) / math.prod(part.shape)
    metadata, scale = arrays.metadata_files(part, job.variables), _rows(study) / _rows(part)
    if exported:
        files |= job.folder.put_all(metadata)
        results = Stored(job.folder, manifest.with_files(manifest.describe(part, whole), files))
        started = time.perf_counter()
        written = exports.export(results, files)
        seconds = (time.perf_counter() - started) * scale
        return seconds, scale * disk.size(folder / name for name in written)
    size = scale * disk.size([folder / FILES["parquet"]]) + sum(map(len, metadata.values()))
    for name, axes in (arrays.spans(study) | {"flags": list(study.kept)}).items():
        size += disk.size([folder / arrays.ZARR / name]) * _rows(study, axes) / _rows(part, axes)
    return seconds, size


def _partial_bytes(study: Study, grid: Grid, numbers: list[int], scratch: Path) -> float:
    """The files that a run holds until it joins its reductions."""
    job = Job(study, grid, LocalFolder(Path(tempfile.mkdtemp(dir=scratch))))
    if not job.is_split:
        return 0.0
    job.make_folders()
    sizes = [sum(map(disk.length_in, job.run(n)["files"].values())) for n in numbers]
    return len(grid) * max(*sizes, _LEAST_FILE_BYTES)


def estimate(study: Study, grid: Grid, workers: int) -> Estimate:
    numbers = np.random.default_rng(0).permutation(len(grid))[:_SAMPLES].tolist()
    with tempfile.TemporaryDirectory(prefix="studwise-") as scratch:

        def sampled(cut: Grid, numbers: list[int], exported: bool) -> list[float]:
            parts = [study.within(cut.named_region(number, study.axes)) for number in numbers]
            # The first run pays for imports, and is not counted.
            point = parts[0].within(dict.fromkeys(study.axes, slice(1)))
            _sample(study, point, Path(scratch), exported)
            samples, started = list[tuple[float, float]](), time.perf_counter()
            for part in parts:
                if not samples or time.perf_counter() - started < _SAMPLING_SECONDS:
                    samples.append(_sample(study, part, Path(scratch), exported))
            return list(np.mean(samples, axis=0))

        seconds, size = sampled(grid, numbers, exported=False)
        size += _partial_bytes(study, grid, numbers[:2], Path(scratch))
        workers = min(workers, len(grid))
        seconds = _START_SECONDS + seconds / workers
        seconds += _PLOTTING_SECONDS + _CHART_SECONDS * len(study.charts) if study.charts else 0
        exported = 0.0
        if set(study.formats) - _CHUNKED:
            slow = "xlsx" in study.formats
            small = Grid.cut(grid.chunk, CHUNK_POINTS // _EXPORTED_POINTS if slow else 1)
            more = sampled(Grid(grid.shape, small.chunk), [0], exported=True)
            seconds, exported = seconds + more[0], more[1]
    size += exported + _view_bytes(study)
    return Estimate(math.prod(grid.shape), len(grid), workers, size, seconds, exported)


def _view_bytes(study: Study) -> float:
    """The bytes of the charts and the explorer."""
    return 4e5 * len(study.charts) + 5e6 + min(11 * _rows(study) * len(study.stored), 6e6)


def check_disk(
    study: Study, grid: Grid, target: Folder, ours: list[str], known: Estimate | None
) -> None:
    """``ours`` is what the run would replace or keep. A study that surely fits is not sampled."""
    if not (path := target.path):
        return _check_temporary_files(study, grid)
    free = shutil.disk_usage(next(x for x in [path, *path.parents] if x.exists())).free
    most = _rows(study) * columns.count(study) * sum(_MOST_BYTES[name] for name in study.formats)
    if Job(study, grid, target).is_split:
        most += math.prod(grid.shape) * len(study.reductions) * _MOST_BYTES["zarr"]
    if most + _view_bytes(study) > free:
        needed = (known or estimate(study, grid, 1)).disk
        if needed > (available := free + disk.size(path / name for name in ours)):
            cause = (
                f"the results need about {in_bytes(needed)}, and the disk has {in_bytes(available)}"
            )
            fix = "free some space, choose another folder, drop a format, or use `reduce`"
            raise refuse(cause, fix, place=Place(str(target)))
    return None


def _check_temporary_files(study: Study, grid: Grid) -> None:
    """An export that is one file is written on this machine, and then uploaded."""
    free = shutil.disk_usage(temporary := tempfile.gettempdir()).free
    for name in (name for name in study.formats if name not in _CHUNKED):
        if _rows(study) * columns.count(study) * _MOST_BYTES[name] > free:
            needed = estimate(replace(study, formats=["zarr", name]), grid, 1).exported
            if needed > free:
                cause = f"{FILES[name]} needs about {in_bytes(needed)} here before it is uploaded, "
                cause += f"and the disk has {in_bytes(free)}"
                fix = "free some space, set TMPDIR to a larger disk, or drop the format"
                raise refuse(cause, fix, place=Place(temporary))


def in_bytes(count: float) -> str:
    power = min(max(int(math.log10(max(count, 1) * 1.0005) // 3), 1), 5)
    return f"{count / 1000**power:.3g} {'kMGTP'[power - 1]}B"
