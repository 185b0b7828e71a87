"""`run`, `check`, `chart` and `export`."""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from studwise.api.where import where
from studwise.engine.words import OneOf
from studwise.errors import Place, RangeWarning, refuse
from studwise.inputs.files.document import Source
from studwise.inputs.study.reader import read_study
from studwise.inputs.study.resolved import FORMATS, Study
from studwise.report.charts.explorer import write_explorer
from studwise.report.notebook_progress import NotebookProgress
from studwise.storage.addresses import open_folder
from studwise.storage.folder import Checksums, Folder
from studwise.sweep import estimate, run
from studwise.sweep.grid import cut
from studwise.sweep.start import Start, start
from studwise.sweep.store import check as integrity
from studwise.sweep.store import exports, manifest, swap, upkeep
from studwise.sweep.store import folder as files
from studwise.sweep.store.stored import Stored
from studwise.sweep.subset import subset
from studwise.units import System
from studwise.workers.choice import Cluster, Notify, Scheduler

if TYPE_CHECKING:
    import xarray as xr

PathLike = str | os.PathLike[str]


def run_study(
    study: Source,
    output: PathLike | None = None,
    *,
    workers: int | None = None,
    scheduler: "Scheduler | None" = None,
    cluster: PathLike | None = None,
    overwrite: bool = False,
    extend: bool = False,
    units: System = "si",
) -> "xr.Dataset":
    """Run or resume a study. Store its results, draw its charts, and open the results.

    Parameters
    ----------
    study : path or mapping
        A study file, a mapping with the same keys, or the ``manifest.json`` of stored results.
        In a mapping, a bare number is in N, mm or MPa.
    output : path or address, optional
        The folder for the results, or a string such as ``s3://bucket/prefix``.
        Default: ``results/<file stem>``. A mapping has no default.
    workers : int, optional
        The number of cores to use on this machine. Default: all, or the study's ``cluster``.
    scheduler : distributed.Client, Dask cluster or str, optional
        A running Dask cluster: your own client or cluster, which stays open, or an address.
    cluster : path, optional
        A site file, which says how to start workers through a batch system.
    overwrite : bool
        Whether to replace the results that the folder holds.
    extend : bool
        Whether to accept a study that adds axis values or outputs to the stored one.
    units : {"si", "us"}
        The units of charts, tables, CSV and XLSX files: kN and m, or kip and ft.

    Returns
    -------
    xarray.Dataset
        The stored results, read lazily, in N, mm and MPa.

    Raises
    ------
    InputError
        If the study cannot be used, or the folder holds the results of another study.

    Warns
    -----
    RangeWarning
        Once for each flag that is raised, with the number of its points.
    UserWarning
        For each warning about the study's inputs, and if workers cannot write to the output.
    """
    from studwise.sweep.store.dataset import dataset

    bar = NotebookProgress("chunks")
    prepared = prepare(
        study, output, workers, scheduler, cluster, overwrite, extend, units, bar.notify,
        warn=warnings.warn,
    )  # fmt: skip
    for warning in prepared.study.warnings:
        warnings.warn(warning, stacklevel=2)
    results = prepared.execute(bar.advance).results
    for name, flag in results.manifest["flags"].items():
        if flag["points"]:
            count = f"{flag['points']:,} of {results.manifest['points']:,} points"
            warnings.warn(f"{name}: {flag['meaning']} ({count})", RangeWarning, stacklevel=2)
    return dataset(results)


@dataclass(frozen=True)
class PreparedStudy:
    """A study that is read and checked, with its folder and its workers."""

    study: Study
    folder: Folder
    options: run.Options

    def execute(self, progress: Callable[[int, int], None] = lambda done, total: None) -> run.Run:
        """Run or resume it. ``progress`` counts chunks."""
        options = replace(self.options, progress=progress)
        return run.run(
            self.study, self.folder, options, partial(draw, workers=options.where.workers)
        )

    def dry_run(self) -> Iterator[estimate.Estimate]:
        """Yield the estimate, and then refuse what a run would refuse. It writes nothing."""
        from dask.system import CPU_COUNT

        study, options = self.study, self.options
        grid, batch = cut(study), options.where.cluster
        described = manifest.describe(study, grid)
        begun = start(study, described, self.folder, options.overwrite, options.extend)
        cores = batch.jobs * batch.options["cores"] if isinstance(batch, Cluster) else CPU_COUNT
        estimated = estimate.estimate(begun.study, grid, options.where.workers or cores)
        yield estimated
        run.check_disk(begun, grid, self.folder, estimated)


def prepare(
    source: Source,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: "Scheduler | None" = None,
    cluster: PathLike | None = None,
    overwrite: bool = False,
    extend: bool = False,
    units: System = "si",
    notify: Notify = lambda message: None,
    settings: Sequence[str] = (),
    warn: Notify | None = None,
) -> PreparedStudy:
    """Takes the arguments of ``run_study``, and computes nothing yet."""
    study, folder = _read(source, units, settings), _result_folder(source, output)
    place = where(workers, scheduler, cluster, study.cluster, notify, warn)
    return PreparedStudy(study, folder, run.Options(place, overwrite, extend))


def prepare_here(source: Source, output: PathLike, units: System, notify: Notify) -> PreparedStudy:
    """For all cores of this computer, whatever `cluster` the study has."""
    place = where(None, None, None, notify=notify)
    return PreparedStudy(_read(source, units, ()), open_folder(output), run.Options(place))


def _read(source: Source, units: System, settings: Sequence[str]) -> Study:
    """A study file or a mapping, or the manifest of results that are to be computed again."""
    if isinstance(source, str | os.PathLike) and Path(source).name == files.MANIFEST:
        folder = open_folder(os.path.dirname(source) or os.curdir)
        described, path = manifest.find(folder), folder / files.MANIFEST
        if described:
            if settings:
                raise refuse("a manifest cannot be varied", "give the study's own file", "--set")
            study = Study.from_json(described["study"])
            if names := study.lacks_functions:
                cause = f"`{names[0]}` is a Python function, which a manifest cannot run"
                raise refuse(cause, "run the study from Python", "define", Place(str(path)))
            return replace(study, units="us" if units == "us" else study.units)
        if not folder.path:
            raise integrity.no_results(folder)
    return read_study(source, units, settings)


def _result_folder(study: Source, output: PathLike | None) -> Folder:
    if output is not None:
        return open_folder(output)
    if not isinstance(study, str | os.PathLike):
        raise refuse("a study without a file has no default folder", "give `output`")
    return open_folder(Path("results", Path(study).stem))


def draw(
    results: Stored,
    folder: Folder,
    wanted: list[str],
    fresh: bool,
    units: System | None = None,
    workers: int | None = None,
) -> Checksums:
    drawn: Checksums = {}
    if any(name.startswith(files.CHARTS) for name in wanted):
        from studwise.report.charts.figures import draw_charts

        drawn |= draw_charts(results, folder, wanted, units, workers)
    if any(name.startswith(files.TABLES) for name in wanted):
        from studwise.report.charts.table_files import write_tables

        drawn |= write_tables(results, folder, wanted, units)
    if files.EXPLORER in wanted:
        drawn |= write_explorer(folder, subset(results, fresh), units)
    return drawn


@contextmanager
def _locked_results(folder: Folder, whole: bool = True) -> Iterator[Stored]:
    if not manifest.find(folder):
        raise integrity.no_results(folder)
    with folder.locked():
        swap.finish(folder)
        yield integrity.opened(folder, whole)


def chart(location: PathLike, units: System | None) -> list[str]:
    """Draw the charts, tables and explorer of stored results again, and return their paths."""
    with _locked_results(folder := open_folder(location), whole=False) as results:
        names = files.view_names(results.manifest["study"])
        # The explorer's subset touches every chunk of a huge grid, so it is not read without need.
        keep_explorer = not units and not results.faults(files.EXPLORER, quick=True)
        wanted = tuple(name for name in names if name != files.EXPLORER or not keep_explorer)
        upkeep.redraw(results, partial(draw, units=units), asked=wanted)
    return [str(folder / name) for name in names]


def check(location: PathLike) -> integrity.Findings:
    """Read all that a run stored, and name what is missing or damaged."""
    return integrity.check(open_folder(location))


def export(location: PathLike, formats: Sequence[str], units: System | None) -> list[str]:
    """Write stored results in further formats, and return their paths."""
    names = list(map(OneOf(*FORMATS), formats))
    with _locked_results(folder := open_folder(location)) as results:
        study, old = results.study, results.manifest
        listed = [name for name in FORMATS if name in names + study.formats]
        study = replace(study, formats=listed, units=units or study.units)
        exports.check(study)
        files.check_free(folder, study.as_json(), old["study"])
        run.check_disk(Start("on", study, old), cut(study), folder)
        faults = results.faults()
        if in_store := {n: how for n, how in faults.items() if n.startswith(files.FILES["zarr"])}:
            raise results.damaged(in_store)
        upkeep.redraw(upkeep.refresh(results, study, faults), draw)
    return [str(folder / files.FILES[name]) for name in names]
