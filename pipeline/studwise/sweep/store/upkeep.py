"""Keeps the exports and charts of a finished store up to date and listed in its manifest."""

from collections.abc import Callable
from pathlib import Path

from studwise import disk
from studwise.inputs.study.resolved import Study
from studwise.sweep.store import check, exports, manifest, parquet, readme
from studwise.sweep.store.folder import CHARTS, FILES, TABLES, Checksums, data_names, view_names
from studwise.sweep.store.manifest import Faults
from studwise.sweep.store.stored import Stored

Draw = Callable[[Stored, list[str], bool], list[Path]]
"""Draws at least the named files. The last argument says that the results were just computed."""


def refresh(results: Stored, study: Study, faults: Faults) -> Stored:
    """Update the exports to match ``study``, and drop outdated or damaged charts."""
    folder, old_study = results.folder, results.manifest["study"]
    new, outdated = results.manifest | {"study": study.as_json()}, set()
    shown = ("title", "units", "charts", "tables")
    if any(old_study.get(key) != new["study"].get(key) for key in shown):
        outdated |= set(view_names(old_study))
    if old_study["units"] != study.units:
        outdated |= {FILES[name] for name in exports.SPREADSHEETS if name in old_study["formats"]}
    disk.remove(folder / name for name in outdated | (faults.keys() & view_names(old_study)))
    files = new.get("files")
    if files is None:
        names = [*data_names(old_study), *map(parquet.part_name, range(len(results.grid)))]
        files = dict.fromkeys((name for name in names if (folder / name).exists()), "")
    files = {name: x for name, x in files.items() if name not in outdated and name not in faults}
    # A format is listed before its files exist, so a stopped run's files count as studwise's.
    files |= exports.export(_write_manifest(folder, new, files), files)
    return _write_manifest(folder, new, files)


def redraw(results: Stored, draw: Draw, fresh: bool = False, asked: tuple[str, ...] = ()) -> Stored:
    """Draw the files that are ``asked`` for, and those that are absent or not in the manifest."""
    folder, described = results.folder, results.manifest
    names = view_names(described["study"])
    readme.write(folder, described)
    recorded = described.get("files", names)
    wanted = [x for x in names if x in asked or x not in recorded or not (folder / x).exists()]
    if not wanted:
        return results
    disk.remove_drafts(folder / CHARTS, folder / TABLES)
    disk.sync(drawn := draw(results, wanted, fresh))
    files = {path.relative_to(folder).as_posix(): str(disk.checksum_of(path)) for path in drawn}
    return _write_manifest(folder, described, described.get("files", {}) | files)


def _write_manifest(folder: Path, described: manifest.Manifest, files: Checksums) -> Stored:
    """Write the manifest with these files, and return the results that it describes."""
    manifest.write(folder, described := manifest.with_files(described, files))
    return check.reader(folder, described)
