"""Estimates the disk space and the time of a study by running a few of its chunks."""

import math
import shutil
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from studwise import disk
from studwise.errors import Place, refuse
from studwise.inputs.study.resolved import Study
from studwise.sweep.grid import CHUNK_POINTS, Grid
from studwise.sweep.job import Job
from studwise.sweep.store import arrays, columns, exports, manifest
from studwise.sweep.store.folder import FILES
from studwise.sweep.store.stored import Stored

_SAMPLES, _EXPORTED_POINTS, _SAMPLING_SECONDS = 6, 20_000, 5.0
_START_SECONDS, _PLOTTING_SECONDS, _CHART_SECONDS = 1.0, 1.0, 0.4
_LEAST_FILE_BYTES = 4096
# More than a value takes in any format: 8 bytes as a number, or a long name in a spreadsheet.
_MOST_BYTES = {"zarr": 64, "parquet": 16, "netcdf": 64, "csv": 128, "xlsx": 128}


@dataclass(frozen=True)
class Estimate:
    points: int
    chunks: int
    workers: int
    disk: float
    seconds: float


def _rows(study: Study, axes: list[str] | None = None) -> int:
    return math.prod(x.size for axis, x in study.kept.items() if axes is None or axis in axes)


def _sample(study: Study, part: Study, scratch: Path, exported: bool) -> tuple[float, float]:
    """Seconds and bytes of the whole study, if all of it is like ``part``."""
    folder, whole = Path(tempfile.mkdtemp(dir=scratch)), Grid(part.shape, part.shape)
    (job := Job(part, whole, folder)).make_folders()
    started = time.perf_counter()
    files = job.run(0)["files"]
    seconds = (time.perf_counter() - started) * math.prod(study.shape) / math.prod(part.shape)
    metadata, scale = arrays.metadata_files(part, job.variables), _rows(study) / _rows(part)
    if exported:
        files |= {name: disk.put(folder / name, data) for name, data in metadata.items()}
        results = Stored(folder, manifest.with_files(manifest.describe(part, whole), files))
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
    job = Job(study, grid, Path(tempfile.mkdtemp(dir=scratch)))
    if not job.is_split:
        return 0.0
    job.make_folders()
    sizes = [disk.size(job.folder / name for name in job.run(n)["files"]) for n in numbers]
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
        if set(study.formats) - {"zarr", "parquet"}:
            slow = "xlsx" in study.formats
            small = Grid.cut(grid.chunk, CHUNK_POINTS // _EXPORTED_POINTS if slow else 1)
            more = sampled(Grid(grid.shape, small.chunk), [0], exported=True)
            seconds, size = seconds + more[0], size + more[1]
    return Estimate(math.prod(grid.shape), len(grid), workers, size + _view_bytes(study), seconds)


def _view_bytes(study: Study) -> float:
    """The bytes of the charts and the explorer."""
    return 4e5 * len(study.charts) + 5e6 + min(11 * _rows(study) * len(study.stored), 6e6)


def check_disk(
    study: Study, grid: Grid, target: Path, ours: list[Path], known: Estimate | None
) -> None:
    """``ours`` is what the run would replace or keep. A study that surely fits is not sampled."""
    existing = next(path for path in [target.resolve(), *target.resolve().parents] if path.exists())
    free = shutil.disk_usage(existing).free
    most = _rows(study) * columns.count(study) * sum(_MOST_BYTES[name] for name in study.formats)
    if Job(study, grid, target).is_split:
        most += math.prod(grid.shape) * len(study.reductions) * _MOST_BYTES["zarr"]
    if most + _view_bytes(study) > free:
        needed = (known or estimate(study, grid, 1)).disk
        if needed > (available := free + disk.size(ours)):
            cause = (
                f"the results need about {in_bytes(needed)}, and the disk has {in_bytes(available)}"
            )
            fix = "free some space, choose another folder, drop a format, or use `reduce`"
            raise refuse(cause, fix, place=Place(str(target)))


def in_bytes(count: float) -> str:
    power = min(max(int(math.log10(max(count, 1) * 1.0005) // 3), 1), 5)
    return f"{count / 1000**power:.3g} {'kMGTP'[power - 1]}B"
