"""An output folder. Its files are replaced together, and a user's file is never lost."""

import json
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from studwise import disk
from studwise.interrupts import interruptible

_NAME = re.compile(r"(?:[\w-]+/)?[\w-][\w.-]*", re.ASCII)
# The first release kept no record of its files, so they are recognised by their content.
_SIGNATURES = {
    r"(sheet|index|sheets/(column|stack)-\d{4,}-\w*)\.html": rb'class="quiet"[^<>]*>studwise \d',
    r"(drawing|building|sheets/column-\d{4,}-\w*)\.dxf": rb"\nSTUDWISE\r?\n",
    r"result\.json": rb'(?s)"quantities": \{.*"checks": \[',
    r"positions\.csv": rb"^...id,depth \[\w+\],studs,face,",
    r"takeoff\.csv": rb"^...stud,stud_fu \[\w+\],columns,studs",
    r"layouts\.(csv|xlsx)": rb"^...id,status,section,stud,N_Ed \[\w+\],studs,lower_",
    r"changes\.csv": rb"^...id,change,type_before,type_after,",
    r"tradeoff\.(csv|svg|pdf|png)": rb"^...(kappa_target,studs,lower_bound|types,studs,cost),",
    r"push_out\.(csv|svg|pdf|png)": rb"^...id,source,test \[\w+\],EN1994 ",
}
# A file of these types is recognised by the CSV file of the same name.
_MADE_FROM_CSV = (".xlsx", ".svg", ".pdf", ".png")


class Output:
    """Commands of the same ``kind`` replace each other's files."""

    def __init__(self, folder: Path, kind: str) -> None:
        self.folder, self._record = folder, folder / f".studwise-{kind}.json"
        self._kind = kind
        self.written: list[Path] = []

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """A hidden folder to write in. Its files move to the output folder when all are written."""
        with disk.temporary_in(self.folder) as stage:
            stage.mkdir()
            yield stage
            self._publish(stage)

    def _known(self) -> dict[str, list[str | None]]:
        """The checksums that each file of studwise may have."""
        record = disk.read_json(self._record)
        if record is not None and all(isinstance(x, list) for x in record.values()):
            return {name: x for name, x in record.items() if _NAME.fullmatch(name)}
        names = [*_names(self.folder, "*"), *_names(self.folder, "sheets/*")]
        return {x: [self._checksum(x)] for x in names if self._recognised(x)}

    def _recognised(self, name: str) -> bool:
        if self._kind != ("pushout" if name.startswith("push_out") else "columns"):
            return False
        path = self.folder / name
        path = path.with_suffix(".csv") if path.suffix in _MADE_FROM_CSV else path
        for pattern, signature in _SIGNATURES.items():
            if re.fullmatch(pattern, name) and path.is_file():
                with disk.opened(path, "rb") as file:
                    return bool(re.search(signature, file.read(2**20)))
        return False

    def _publish(self, stage: Path) -> None:
        known = self._known()
        new = {name: str(disk.checksum_of(stage / name)) for name in _names(stage, "**/*")}
        disk.check_absent(self.folder, (x for x in new if not (x in known or self._recognised(x))))
        actual = {name: x for name in known if (x := self._checksum(name))}
        edited = [name for name in actual if actual[name] not in known[name]]
        backups = {name: self._backup_name(name) for name in edited if name in new}
        dropped = actual.keys() - new.keys() - set(edited)
        # A file that stays the same is not touched, so it may be open.
        changed = {name: x for name, x in new.items() if x != actual.get(name) or name in backups}
        record = json.dumps({name: [x] for name, x in new.items()}, indent=1).encode()
        changed[self._record.name] = disk.put(stage / self._record.name, record)
        disk.replace_files(self.folder, stage, changed, dropped, backups)
        for name in edited:
            fate = "so it is kept; it is outdated"
            if name in backups:
                fate = f"and is kept as {Path(backups[name]).name}"
            warnings.warn(f"{self.folder / name} was changed by hand, {fate}", stacklevel=2)
        for inner in {(self.folder / name).parent for name in known} - {self.folder}:
            # It fails for a folder that has files or is in use.
            with suppress(OSError):
                if not inner.is_symlink():
                    inner.rmdir()
        self.written = [self.folder / name for name in new]

    def _checksum(self, name: str) -> str | None:
        return disk.patiently(partial(disk.checksum_of, self.folder / name), self.folder / name)

    def _backup_name(self, name: str) -> str:
        path = Path(name)
        candidates = (path.with_stem(f"{path.stem}.edited{n or ''}") for n in count())
        return next(x for x in candidates if not os.path.lexists(self.folder / x)).as_posix()


def _names(folder: Path, pattern: str) -> list[str]:
    return sorted(x.relative_to(folder).as_posix() for x in folder.glob(pattern) if x.is_file())


@contextmanager
def opened(folder: str | os.PathLike[str] | None, kind: str = "columns") -> Iterator[Output | None]:
    """Make and lock the folder. A command's work runs in the block, and Ctrl-C stops it."""
    with interruptible():
        if folder is None:
            yield None
        else:
            with disk.locked(path := disk.user_path(folder)):
                yield Output(path, kind)
