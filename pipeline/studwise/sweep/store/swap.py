"""Replaces a folder's results, so that the old or the new ones are complete at every moment.

The manifest in ``READY`` decides which. Other programs find the old grid or table, the new one,
or one that does not open.
"""

from studwise.disk import draft_name
from studwise.errors import FileInUseError
from studwise.storage.folder import Folder
from studwise.sweep.store import manifest, parquet
from studwise.sweep.store.arrays import GROUP, ZARR
from studwise.sweep.store.folder import COPY, MANIFEST, NEXT, READY, data_names, view_names


def commit(folder: Folder, new: manifest.Manifest) -> None:
    """After one atomic step, studwise reads the results that were computed in ``NEXT``.

    If a file is in use, the old results stay, and the new ones wait in ``NEXT``.
    """
    if folder.renames:
        folder.move({NEXT: READY})
        try:
            _rename(folder, new)
        except FileInUseError:
            if all(folder.exists(f"{READY}/{name}") for name in data_names(new["study"])):
                folder.move({READY: NEXT})
            raise
    else:
        manifest.write(folder / READY, new)
    finish(folder)


def finish(folder: Folder) -> None:
    """Move the new results into place. This also continues an attempt that was interrupted."""
    if not folder.exists(READY):
        return
    if new := manifest.read(folder / READY):
        (_rename if folder.renames else _move_each_file)(folder, new)
        manifest.write(folder, new)
        folder.clear([NEXT])
    folder.discard(READY)


def _old_views(folder: Folder) -> list[str]:
    old = manifest.read(folder)
    return view_names(old["study"]) if old else []


def _rename(folder: Folder, new: manifest.Manifest) -> None:
    """All old files leave before a new one arrives."""
    waiting = [name for name in data_names(new["study"]) if folder.exists(f"{READY}/{name}")]
    if waiting:
        old = filter(folder.exists, [*_old_views(folder), *waiting, COPY, MANIFEST])
        aside = {name: f"{READY}/{draft_name()}" for name in old}
        folder.move(aside | {f"{READY}/{name}": name for name in waiting})


def _move_each_file(folder: Folder, new: manifest.Manifest) -> None:
    """The grid and the table do not open while they hold both old and new files."""
    folder.remove(_old_views(folder))
    waiting = [name.removeprefix(f"{NEXT}/") for name in folder.sizes(NEXT)]

    def move(names: list[str]) -> None:
        folder.move({f"{NEXT}/{name}": name for name in names})

    def old_files(within: str) -> set[str]:
        return set(folder.sizes(within).keys() - new["files"].keys())

    for data in data_names(new["study"]):
        names = [x for x in waiting if x.partition("/")[0] == data and x in new["files"]]
        if data == ZARR and names:
            folder.remove([GROUP])
            folder.remove(old_files(ZARR))
            move([name for name in names if name != GROUP])
            move([name for name in names if name == GROUP])
        elif data == parquet.TABLE:
            parquet.begin(folder)
            folder.remove(old_files(data) - {parquet.UNFINISHED})
            move(names)
            parquet.publish(folder, [])
        else:
            move(names)
