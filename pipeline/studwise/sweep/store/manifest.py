"""``manifest.json``: what a result folder holds, and whether it is finished.

It has the checksum of every other file, and its own. A copy of it is written too.
"""

import hashlib
import json
import math
import platform
from importlib.metadata import version
from typing import Any

from studwise import __version__, disk
from studwise.engine.steps import Values
from studwise.errors import Place, refuse
from studwise.inputs.study.resolved import Study
from studwise.inputs.study.views import FILE_NAME
from studwise.model import MODEL_VERSION
from studwise.storage.folder import Checksums, Folder
from studwise.sweep.grid import Grid
from studwise.sweep.store import arrays
from studwise.sweep.store.folder import COPY, MANIFEST, READY, first_answer, places

FORMAT_VERSION = 2
Manifest = dict[str, Any]
Faults = dict[str, str]
"""What is wrong with each file, by its name within the folder."""
MISSING, MISMATCH = "is missing", "is damaged: it does not match its checksum"
_FORMAT_1_KEYS = {"model_version", "complete", "points", "chunk", "flags"}


def describe(study: Study, grid: Grid) -> Manifest:
    """The manifest of a run that has yet to start."""
    planned = study.plan()
    values = Values(study.inputs())
    by_output = {name: study.flags_on(name) for name in study.stored}
    resolved = study.as_json()
    return {
        "format": "studwise",
        "format_version": FORMAT_VERSION,
        "model_version": MODEL_VERSION,
        "complete": False,
        "hash": _hash(resolved),
        "versions": {"studwise": __version__, "python": platform.python_version()}
        | {name: version(name) for name in ("numpy", "dask", "zarr", "pyarrow")},
        "points": math.prod(grid.shape),
        "chunk": list(grid.chunk),
        "spans": arrays.spans(study),
        "defaults": {
            name: values[step].item()
            for name, step in planned.defaults.items()
            if not study.spanned(step.inputs) and str(values[step]) not in ("nan", "inf")
        },
        "flags": {
            flag.name: {
                "mask": flag.mask,
                "meaning": flag.meaning,
                "axes": study.spanned(step.inputs),
                "outputs": [name for name in study.stored if flag in by_output[name]],
                "points": None,
            }
            for flag, step in planned.flags.items()
        },
        "warnings": study.warnings,
        "study": resolved,
        "files": {},
    }


def _hash(study: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(_decisive_part(study), sort_keys=True).encode()).hexdigest()


def _decisive_part(study: dict[str, Any]) -> dict[str, Any]:
    """The part of a resolved study that decides its numbers."""
    keys = ("model", "fixed", "axes", "linked", "over", "reductions")
    order = {"the order of the axes": list(study["axes"]), "outputs": sorted(study["outputs"])}
    formulas = {key: study[key] for key in ("define", "where") if key in study}
    return {key: study[key] for key in keys} | order | formulas


def differences(old: Manifest, new: Manifest) -> list[str]:
    """The parts in which their studies differ, in words."""
    absent: dict[str, Any] = {"define": {}, "where": ""}
    parts, old_study = [], absent | _decisive_part(old["study"])
    for key, now in (absent | _decisive_part(new["study"])).items():
        if (was := old_study[key]) != now:
            names = sorted(set(was) ^ set(now)) if isinstance(now, list) else []
            if isinstance(now, dict):
                names = [name for name in was | now if was.get(name) != now.get(name)]
            if not (key == "the order of the axes" and names):
                parts.append(f"{key} ({', '.join(names)})" if names else key)
    return parts


def with_files(manifest: Manifest, files: Checksums) -> Manifest:
    return manifest | {"files": dict(sorted(files.items()))} if "files" in manifest else manifest


def _checksum(manifest: Manifest) -> str:
    return disk.checksum(json.dumps(manifest).encode())


def _texts(manifest: Manifest) -> dict[str, bytes]:
    """The copy is written first, and is read just when the manifest is damaged."""
    has_checksum = manifest["format_version"] > 1
    content = manifest | {"checksum": _checksum(manifest)} if has_checksum else manifest
    text = json.dumps(content, indent=1, allow_nan=False) + "\n"
    return dict.fromkeys([COPY, MANIFEST] if has_checksum else [MANIFEST], text.encode())


def write(folder: Folder, manifest: Manifest) -> None:
    for name, text in _texts(manifest).items():
        folder.put(name, text, synced=True)


def faults(folder: Folder, manifest: Manifest) -> Faults:
    def fault(data: bytes | None, text: bytes) -> str:
        if data is None:
            return MISSING
        return "" if data.replace(b"\r\n", b"\n") == text else MISMATCH

    texts = _texts(manifest) if "files" in manifest else {}
    by_name = {
        name: fault(first_answer(folder.read, name, places(folder)), text)
        for name, text in texts.items()
        if fault(folder.read(name), text)
    }
    return {name: fault for name, fault in by_name.items() if fault}


def find(folder: Folder) -> Manifest | None:
    """The folder's manifest, or None unless studwise wrote one there."""
    return read(folder / READY) or read(folder)


def read(folder: Folder) -> Manifest | None:
    """The manifest directly in ``folder``, or its copy if it is damaged."""
    claimed = _parsed(folder, MANIFEST)
    if isinstance(version := claimed.get("format_version"), int) and version > FORMAT_VERSION:
        cause = f"these results have the newer format {version}"
        raise refuse(cause, "upgrade studwise", place=Place(str(folder)))
    if verified := _verified(claimed):
        return verified
    if not (copy := _verified(_parsed(folder, COPY))):
        return None
    # If the damaged manifest says unfinished or names another version, it is safer to believe it.
    stated = {"model_version": claimed.get("model_version", copy["model_version"])}
    return copy | stated | {"complete": copy["complete"] and claimed.get("complete") is not False}


def _parsed(folder: Folder, name: str) -> Manifest:
    try:
        content = disk.json_object(folder.read(name) or b"") or {}
    except folder.file_errors:
        return {}
    return content if content.get("format") == "studwise" else {}


def _file_names(study: dict[str, Any]) -> list[str]:
    """The names that decide which files a run writes, and which a later run may delete."""
    views = [view["name"] for view in (*study["charts"], *study.get("tables", []))]
    linked = [name for inputs in study["linked"].values() for name in inputs]
    return [*views, *study["axes"], *linked, *study["outputs"], *study["reductions"]]


def _verified(claimed: Manifest) -> Manifest | None:
    manifest = {key: value for key, value in claimed.items() if key != "checksum"}
    try:
        if manifest["format_version"] == 1 and "files" not in manifest:
            Study.from_json(manifest["study"])
            same_hash = manifest["hash"] == _hash(manifest["study"])
            intact = same_hash and _FORMAT_1_KEYS <= manifest.keys()
        else:
            intact = claimed["checksum"] == _checksum(manifest)
        safe_names = all(map(FILE_NAME.fullmatch, _file_names(manifest["study"])))
    except (KeyError, TypeError, AttributeError):
        return None
    return manifest if intact and safe_names else None
