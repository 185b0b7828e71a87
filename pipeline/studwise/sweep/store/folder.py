"""The result folder: which files are studwise's own, and when they may be replaced."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from studwise.disk import in_the_way
from studwise.storage.folder import Folder

MANIFEST, COPY, PROGRESS = "manifest.json", "manifest.copy.json", ".progress"
PARTIALS = ".studwise-partials"
CHARTS, TABLES, EXPLORER = "charts", "tables", "explorer.html"
NEXT, READY = ".studwise-next", ".studwise-ready"
"""For replacement results: they are computed in NEXT, and READY shows that they are complete."""
FILES = {
    "zarr": "grid.zarr",
    "parquet": "table.parquet",
    "netcdf": "grid.nc",
    "csv": "table.csv",
    "xlsx": "table.xlsx",
}
CHART_FORMATS = ("svg", "pdf", "png")
TABLE_FORMATS = ("xlsx", "md", "tex")
_Answer = TypeVar("_Answer")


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


def check_free(folder: Folder, new: dict[str, Any], old: dict[str, Any] | None) -> None:
    """Refuse if the study ``new`` would replace a file that the study ``old`` did not write."""
    ours = [MANIFEST, COPY, *run_names(old)] if old else []
    needed = [name for name in [MANIFEST, COPY, *run_names(new)] if name not in ours]
    if taken := folder.existing(needed):
        raise in_the_way(min(taken, key=needed.index), str(folder))


def places(folder: Folder) -> list[str]:
    """What may precede the name of a result file, the likeliest first.

    While results are moved into place, or if that was interrupted, some are still where they
    were computed.
    """
    moving = folder.existing([f"{READY}/{MANIFEST}", f"{READY}/{COPY}"])
    return [f"{READY}/", f"{NEXT}/", ""] if moving else [""]


def first_answer(
    request: Callable[[str], _Answer | None], name: str, places: Sequence[str]
) -> _Answer | None:
    """What ``request`` gives in the first of the ``places`` that has the file."""
    answers = (request(place + name) for place in places)
    return next((answer for answer in answers if answer is not None), None)
