"""Runs a checked study to a finished result folder. It continues a run that was stopped."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import compress

from studwise.errors import FileInUseError, Place, refuse
from studwise.inputs.study.resolved import Study
from studwise.interrupts import interruptible
from studwise.storage.folder import Checksums, Folder
from studwise.sweep import estimate, extension
from studwise.sweep.grid import Grid, cut
from studwise.sweep.job import Job
from studwise.sweep.start import DIFFER, REPLACE, Start, both_versions, start
from studwise.sweep.store import (
    arrays,
    check,
    exports,
    manifest,
    parquet,
    partials,
    progress,
    readme,
    swap,
    upkeep,
)
from studwise.sweep.store.folder import NEXT, PARTIALS, PROGRESS, run_names
from studwise.sweep.store.manifest import Faults, Manifest
from studwise.sweep.store.progress import Record
from studwise.sweep.store.stored import Stored
from studwise.workers.choice import Where, Workers, worker_pool

_LEAST_CHUNKS_FOR_PROCESSES = 16
_IN_PLACE = ("new", "on")


@dataclass(frozen=True)
class Options:
    where: Where = field(default_factory=Where)
    overwrite: bool = False
    extend: bool = False
    progress: Callable[[int, int], None] = lambda done, total: None


@dataclass(frozen=True)
class Run:
    results: Stored
    computed_on: str | None = None
    """The workers, in words; None if the results were there already."""
    reused: int = 0
    """The number of chunks that were kept from a stopped run."""
    mended: Faults = field(default_factory=dict)
    grown_from: int | None = None
    """The number of points before the results were extended."""


def check_disk(
    decision: Start, grid: Grid, folder: Folder, known: estimate.Estimate | None = None
) -> None:
    """Replacement results need free space beside the old ones."""
    action, study, old = decision
    if action == "on" and old and old["complete"] and study.formats == old["study"]["formats"]:
        return
    ours = run_names(old["study"]) if old and action in _IN_PLACE else [NEXT]
    estimate.check_disk(study, grid, folder, ours, known)


def run(study: Study, folder: Folder, options: Options, draw: upkeep.Draw) -> Run:
    """The study, the disk and the workers are checked before anything in ``folder`` changes."""
    new = manifest.describe(study, grid := cut(study))
    check_disk(start(study, new, folder, options.overwrite, options.extend), grid, folder)
    with interruptible(), folder.locked():
        swap.finish(folder)
        decision = start(study, new, folder, options.overwrite, options.extend)
        compute = _compute if decision.action in _IN_PLACE else _replace
        finished = compute(decision, folder, options)
        results = upkeep.redraw(finished.results, draw, bool(finished.computed_on))
    for name, fault in check.stray_files(results).items() if "parquet" in study.formats else ():
        options.where.notify(f"warning: {folder / name} {fault}")
    return replace(finished, results=results)


def _replace(decision: Start, folder: Folder, options: Options) -> Run:
    """Compute new results beside the old ones, which stay usable until then."""
    action, study, old = decision
    assert old
    earlier, next_folder = check.reader(folder, old), folder / NEXT
    new, interrupted = manifest.describe(study, cut(study)), manifest.find(next_folder)
    if not interrupted or any(interrupted[key] != new[key] for key in ("study", "model_version")):
        folder.clear([NEXT])
        interrupted = None
    folder.make_folders([NEXT])
    inner = Start("on" if interrupted else "new", study, interrupted)
    finished = _compute(inner, next_folder, options, earlier if action == "extend" else None)
    if action == "upgrade" and (changed := extension.changed(earlier, finished.results)):
        folder.clear([NEXT])
        differing = f"{both_versions(old, new)}, and in the values of {', '.join(changed)}"
        raise refuse(f"{DIFFER} {differing}", REPLACE, place=Place(str(folder)))
    readme.remove(folder)
    try:
        swap.commit(folder, finished.results.manifest)
    except FileInUseError:
        readme.write(folder, manifest.find(folder) or old)
        raise
    grown_from = old["points"] if action == "extend" else None
    results = Stored(folder, finished.results.manifest)
    return replace(finished, results=results, grown_from=grown_from)


def _compute(
    decision: Start, folder: Folder, options: Options, earlier: Stored | None = None
) -> Run:
    """Finish the study's data in ``folder``."""
    action, study, old = decision
    grid = Grid(study.shape, tuple(old["chunk"])) if old and action == "on" else cut(study)
    job = Job(study, grid, folder, syncs_files=options.where.is_remote)
    if old and action == "on" and old["complete"]:
        return _repair(job, Stored(folder, old), options)
    job.extension = extension.Extension(earlier, study, grid) if earlier else None
    new, records = manifest.describe(study, grid), _intact_chunks(folder) if action == "on" else {}
    missing, reused = [number for number in range(len(grid)) if number not in records], len(records)
    with _workers(job, missing, options) as workers:
        if old:
            _clear(folder, old, everything=action == "new")
        manifest.write(folder, new)
        job.make_folders()
        with progress.appending(folder) as log:

            def done(number: int, record: Record) -> None:
                written = [parquet.draft_name(folder, name) for name in record["files"]]
                log(number, record, [] if job.syncs_files else written)
                records[number] = record
                options.progress(len(records), len(grid))

            options.progress(reused, len(grid))
            workers.execute(missing, done)
    flagged = Counter(job.extension.counted() if job.extension else {})
    files = _finish_store(job, job.join(records), arrays.metadata_files(study, job.variables))
    for record in records.values():
        flagged.update(record["flags"])
        files |= partials.without_partials(record["files"])
    for name, flag in new["flags"].items():
        flag["points"] = flagged[name]
    files |= exports.export(Stored(folder, manifest.with_files(new, files)), files)
    manifest.write(folder, new := manifest.with_files(new, files) | {"complete": True})
    folder.clear([PROGRESS, PARTIALS])
    return Run(Stored(folder, new), workers.description, reused)


def _workers(job: Job, numbers: Sequence[int], options: Options) -> AbstractContextManager[Workers]:
    use_processes = len(numbers) >= _LEAST_CHUNKS_FOR_PROCESSES
    return worker_pool(job, len(numbers), options.where, use_processes, job.folder)


def _intact_chunks(folder: Folder) -> dict[int, Record]:
    """The logged chunks of a stopped run whose files still match their checksums."""

    def is_intact(record: Record) -> bool:
        return all(
            (folder.checksum(parquet.draft_name(folder, name)) or folder.checksum(name)) == expected
            for name, expected in record["files"].items()
        )

    logged = progress.read(folder)
    return dict(compress(logged.items(), folder.map(is_intact, logged.values())))


def _clear(folder: Folder, old: Manifest, everything: bool) -> None:
    """Remove the store's group first, so that plain xarray no longer opens the store."""
    if everything and folder.renames:
        # On a disk, all goes in one step, or nothing if a file is in use.
        try:
            manifest.write(folder, old | {"complete": False})
            folder.clear(run_names(old["study"]))
        except FileInUseError:
            manifest.write(folder, old)
            raise
    if everything:
        folder.clear([PROGRESS])
        readme.remove(folder)
        manifest.write(folder, old | {"complete": False})
    folder.remove([arrays.GROUP])
    if everything:
        if "parquet" in old["study"]["formats"]:
            parquet.remove(folder)
        folder.clear(run_names(old["study"]))


def _finish_store(job: Job, unsynced: Checksums, metadata: dict[str, bytes]) -> Checksums:
    """Remove the drafts of lost workers, flush the last chunks, and write the ``metadata``."""
    folder = job.folder
    folder.remove_drafts([arrays.ZARR, *(f"{arrays.ZARR}/{name}" for name in job.variables)])
    folder.sync(parquet.draft_name(folder, name) for name in unsynced)
    written = folder.put_all({name: x for name, x in metadata.items() if name != arrays.GROUP})
    # With the group's file, the store opens.
    written |= folder.put_all({name: x for name, x in metadata.items() if name == arrays.GROUP})
    folder.sync(written)
    return unsynced | written


def _repair(job: Job, results: Stored, options: Options) -> Run:
    """Compute the damaged chunks again, and update the exports to match the study."""
    study, faults, records = job.study, results.faults(), dict[int, Record]()
    job = replace(job, study=replace(study, formats=["zarr"]))
    numbers = job.chunks_writing({name for name in faults if name.startswith(arrays.ZARR)})
    metadata = {
        name: x for name, x in arrays.metadata_files(study, job.variables).items() if name in faults
    }

    def done(number: int, record: Record) -> None:
        records[number] = record
        options.progress(len(records), len(numbers))

    with _workers(job, numbers, options) as workers:
        job.make_folders()
        workers.execute(numbers, done)
    computed = {name: x for record in records.values() for name, x in record["files"].items()}
    computed = partials.without_partials(computed)
    files = results.manifest["files"] | _finish_store(job, computed | job.join(records), metadata)
    mended = manifest.faults(results.folder, results.manifest) | faults
    outside_store = {
        name: fault for name, fault in faults.items() if not name.startswith(arrays.ZARR)
    }
    repaired = Stored(results.folder, manifest.with_files(results.manifest, files))
    results = upkeep.refresh(repaired, study, outside_store)
    results.folder.clear([PROGRESS, PARTIALS])
    return Run(results, workers.description if numbers else None, mended=mended)
