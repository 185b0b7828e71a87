"""Opens a result folder of any format, and says what is wrong with it."""

import warnings
from dataclasses import dataclass

from studwise.errors import InputError, Place, refuse
from studwise.storage.folder import Folder
from studwise.sweep.store import folder as files
from studwise.sweep.store import format_1, manifest, readme
from studwise.sweep.store.arrays import GROUP, ZARR
from studwise.sweep.store.folder import COPY, EXPLORER, FILES, MANIFEST, NEXT
from studwise.sweep.store.manifest import MISSING, Faults, Manifest
from studwise.sweep.store.stored import Stored

STRAY = "is not in the manifest, but would be read as part of the table: move it away"
NOT_LISTED = "Not checked: extra files in table.parquet. A web server does not list its files."


@dataclass(frozen=True)
class Findings:
    faults: Faults
    files: int | None
    """How many have a checksum."""
    remarks: list[str]


def reader(folder: Folder, described: Manifest) -> Stored:
    is_format_1 = described["format_version"] == 1
    return (format_1.StoredInFormat1 if is_format_1 else Stored)(folder, described)


def no_results(folder: Folder) -> InputError:
    cause = f"there is no {MANIFEST} of studwise here, or it is damaged"
    return refuse(cause, "name a folder that `studwise run` wrote", place=Place(str(folder)))


def opened(folder: Folder, whole: bool = True, lazy: bool = False) -> Stored:
    """Finished results. A missing file of the store is an error, or a warning unless ``whole``.

    With ``lazy``, no file is looked for until it is read.
    """
    described, place = manifest.find(folder), Place(str(folder))
    if described is None:
        raise no_results(folder)
    if not described["complete"]:
        raise refuse("these results are unfinished", "run the study again to resume", place=place)
    if fault := manifest.faults(folder, described).get(MANIFEST):
        warnings.warn(f"{folder / MANIFEST} {fault}, so {COPY} is used", stacklevel=3)
    results = reader(folder, described)
    if not lazy and (faults := results.faults(FILES["zarr"], quick=True)):
        if whole:
            raise results.damaged(faults)
        warnings.warn(str(results.damaged(faults)), stacklevel=3)
    return results


def stray_files(results: Stored) -> Faults:
    """Extra files in the Parquet folder, such as a copy that a syncing program has left."""
    from studwise.sweep.store.parquet import part_name

    table, ours = FILES["parquet"], set(map(part_name, range(len(results.grid))))
    folder = results.folder
    entries = files.first_answer(lambda x: folder.entries(x) or None, table, files.places(folder))
    listed = {f"{table}/{entry}" for entry in entries or () if not entry.startswith((".", "_"))}
    return dict.fromkeys(sorted(listed - ours), STRAY)


def check(folder: Folder) -> Findings:
    described = manifest.find(folder)
    if described is None and folder.existing([ZARR, GROUP]):
        fault = "is damaged" if folder.has_file(MANIFEST) else MISSING
        return Findings({MANIFEST: f"{fault}, and nothing can be checked without it"}, None, [])
    if described and not described["complete"]:
        return Findings({MANIFEST: "says that the run is unfinished"}, None, [])
    results = reader(folder, described) if described else opened(folder)
    described, study = results.manifest, results.manifest["study"]
    faults = manifest.faults(folder, described) | results.faults()
    remarks = [format_1.LIMITS] if described["format_version"] == 1 else []
    if "parquet" in study["formats"] and folder.lists:
        faults |= stray_files(results)
    elif "parquet" in study["formats"]:
        remarks.append(NOT_LISTED)
    if "files" in described:
        recorded = {part for name in described["files"] for part in (name, name.partition("/")[0])}
        for name in {*files.data_names(study), *files.view_names(study)} - recorded:
            faults[name] = "is unfinished" if folder.exists(name) else MISSING
    # The explorer is large and can be drawn again, so users often leave it out of a copy.
    optional = [EXPLORER] if "files" in described else files.view_names(study)
    present = folder.existing(optional)
    if absent := [name for name in optional if name not in present]:
        faults.pop(absent[0], None)
        remarks.append(f"Absent: {', '.join(absent)}. `studwise chart` draws these again.")
    remarks += readme.remarks(folder)
    if folder.exists(NEXT):
        remarks.append("A run that was to replace these results is unfinished; repeat its command.")
    return Findings(dict(sorted(faults.items())), len(described.get("files", ())) or None, remarks)
