"""Keeps the exports and charts of a finished store up to date and listed in its manifest."""

from collections.abc import Callable

from studwise.inputs.study.resolved import Study
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.store import check, exports, manifest, parquet, readme
from studwise.sweep.store.folder import CHARTS, FILES, TABLES, data_names, view_names
from studwise.sweep.store.manifest import Faults
from studwise.sweep.store.stored import Stored

Draw = Callable[[Stored, Folder, list[str], bool], Checksums]
"""Draws at least the named files in the folder. True says that the results were just computed."""


def refresh(results: Stored, study: Study, faults: Faults) -> Stored:
    """Update the exports to match ``study``, and drop outdated or damaged charts."""
    folder, old_study = results.folder, results.manifest["study"]
    new, outdated = results.manifest | {"study": study.as_json()}, set()
    shown = ("title", "units", "charts", "tables")
    if any(old_study.get(key) != new["study"].get(key) for key in shown):
        outdated |= set(view_names(old_study))
    if old_study["units"] != study.units:
        outdated |= {FILES[name] for name in exports.SPREADSHEETS if name in old_study["formats"]}
    # Removed in one step, so a file that is in use stops the update before anything changes.
    single_files = [FILES[name] for name in ("netcdf", *exports.SPREADSHEETS)]
    folder.remove(outdated | (faults.keys() & {*view_names(old_study), *single_files}))
    files = new.get("files")
    if files is None:
        names = [*data_names(old_study), *map(parquet.part_name, range(len(results.grid)))]
        files = dict.fromkeys(folder.existing(names), "")
    files = {name: x for name, x in files.items() if name not in outdated and name not in faults}
    # A format is listed before its files exist, so a stopped run's files count as studwise's.
    files |= exports.export(_write_manifest(folder, new, files), files)
    return _write_manifest(folder, new, files)


def redraw(results: Stored, draw: Draw, fresh: bool = False, asked: tuple[str, ...] = ()) -> Stored:
    """Draw the files that are ``asked`` for, and those that are absent or not in the manifest."""
    folder, described = results.folder, results.manifest
    names = view_names(described["study"])
    readme.write(folder, described)
    intact = folder.existing(names).intersection(described.get("files", names))
    if not (wanted := [name for name in names if name in asked or name not in intact]):
        return results
    folder.remove_drafts([CHARTS, TABLES])
    with folder.staged() as stage:
        stage.sync(files := draw(results, stage, wanted, fresh))
    return _write_manifest(folder, described, described.get("files", {}) | files)


def _write_manifest(folder: Folder, described: manifest.Manifest, files: Checksums) -> Stored:
    """Write the manifest with these files, and return the results that it describes."""
    manifest.write(folder, described := manifest.with_files(described, files))
    return check.reader(folder, described)
