"""The result folder: which files are studwise's own, and when they may be replaced."""

import os
from pathlib import Path
from typing import Any

from studwise import disk

MANIFEST, COPY, PROGRESS = "manifest.json", "manifest.copy.json", ".progress"
PARTIALS = ".studwise-partials"
CHARTS, TABLES, EXPLORER = "charts", "tables", "explorer.html"
NEXT, READY = ".studwise-next", ".studwise-ready"
"""Folders for replacement results: NEXT while they are computed, READY while they are moved."""
FILES = {
    "zarr": "grid.zarr",
    "parquet": "table.parquet",
    "netcdf": "grid.nc",
    "csv": "table.csv",
    "xlsx": "table.xlsx",
}
CHART_FORMATS = ("svg", "pdf", "png")
TABLE_FORMATS = ("xlsx", "md", "tex")
Checksums = dict[str, str]
"""By each file's name within the folder."""


def data_names(study: dict[str, Any]) -> list[str]:
    return [name for key, name in FILES.items() if key in study["formats"]]


def view_names(study: dict[str, Any]) -> list[str]:
    """The explorer, the charts and the tables."""
    return [
        EXPLORER,
        *(
            f"{kind}/{view['name']}.{ending}"
            for kind, endings in [(CHARTS, CHART_FORMATS), (TABLES, TABLE_FORMATS)]
            for view in study.get(kind, [])
            for ending in endings
        ),
    ]


def run_names(study: dict[str, Any]) -> list[str]:
    """All that a run of ``study`` writes, except for the manifest."""
    return [PROGRESS, PARTIALS, NEXT, *data_names(study), *view_names(study)]


def run_files(folder: Path, study: dict[str, Any]) -> list[Path]:
    return [folder / name for name in run_names(study)]


def check_free(folder: Path, new: dict[str, Any], old: dict[str, Any] | None) -> None:
    """Refuse if the study ``new`` would replace a file that the study ``old`` did not write."""
    ours = [MANIFEST, COPY, *run_names(old)] if old else []
    disk.check_absent(folder, (x for x in [MANIFEST, COPY, *run_names(new)] if x not in ours))


def current_path(folder: Path, name: str) -> Path:
    """Where a result file is now. It is still in READY if a replacement was interrupted."""
    moving = os.path.exists(folder / READY / name.partition("/")[0])
    return folder / READY / name if moving else folder / name
