"""The study view. ``name`` is the study file in the action's folder, and ``units`` is si or us."""

import math
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from studwise.api import studies, study_files
from studwise.app.actions import RESULTS, Request
from studwise.app.actions.commands import command
from studwise.disk import user_path
from studwise.errors import InputError, quoted, refuse
from studwise.report.studies import estimate_data, results_data

_CLUSTER = "the study has a `cluster` block, which the app does not use: it runs on this computer"
_MAKE_ROOM = "use fewer points, outputs or formats; or run the command with -o on another disk"


def examples(request: Request) -> dict[str, str]:
    return study_files.example_titles()


def example(request: Request) -> dict[str, str]:
    return study_files.example_files(str(request.values.get("name")))


def open_file(request: Request) -> dict[str, Any]:
    """Without a ``name``, it opens the first study. A manifest has no blocks to edit."""
    if not (names := study_files.studies_in(Path())):
        raise refuse("there is no study among these files", "choose a YAML file, or a ZIP with one")
    path = _file(request.values.get("name") or names[0])
    blocks = None
    if path.name != study_files.MANIFEST:
        blocks = [block._asdict() for block in study_files.read_blocks(path)]
    return {"name": path.as_posix(), "studies": names, "blocks": blocks}


def outline(request: Request) -> dict[str, Any]:
    """What is known without computing a point."""
    study = (prepared := _prepared(request)).study
    return {
        "model": study.model,
        "points": math.prod(study.shape),
        "axes": [[name, values.size] for name, values in study.axes.items()],
        "warnings": _warnings(prepared),
        "command": _command(request, prepared),
    }


def estimate(request: Request) -> dict[str, Any]:
    prepared = _prepared(request)
    with _on_this_disk():
        (estimated,) = prepared.dry_run()
    return estimate_data(estimated)


def run(request: Request) -> dict[str, Any]:
    prepared = _prepared(request)
    with _on_this_disk():
        finished = prepared.execute(request.progress)
    described = {"warnings": _warnings(prepared), "command": _command(request, prepared)}
    return results_data(finished.results) | described


def pack(request: Request) -> None:
    """A job's download holds its inputs. So this one has nothing to compute."""


def _file(name: object) -> Path:
    if not (path := user_path(str(name))).is_file():
        raise refuse(f"there is no file {quoted(name)}", "open the study again")
    return path


def _prepared(request: Request) -> studies.PreparedStudy:
    path, is_us = _file(request.values.get("name")), request.values.get("units") == "us"
    return studies.prepare_here(path, RESULTS, "us" if is_us else "si", request.notify)


def _warnings(prepared: studies.PreparedStudy) -> list[str]:
    return (
        [_CLUSTER, *prepared.study.warnings] if prepared.study.cluster else prepared.study.warnings
    )


def _command(request: Request, prepared: studies.PreparedStudy) -> str:
    name = str(request.values["name"])
    words = ["run", f"./{name}" if name.startswith("-") else name, "-o", RESULTS]
    if prepared.study.units == "us":
        words += ["--units", "us"]
    if prepared.study.cluster:
        words += ["--workers", str(os.cpu_count() or 1)]
    return command(*words)


@contextmanager
def _on_this_disk() -> Iterator[None]:
    """Trial results go to the action's folder, so that a cancelled action leaves none elsewhere.

    The user of the app cannot choose the folder, so a full disk gets another fix.
    """
    before, tempfile.tempdir = tempfile.tempdir, os.path.abspath(".studwise-trials")
    try:
        os.makedirs(tempfile.tempdir, exist_ok=True)
        yield
    except InputError as error:
        raise InputError(
            *(
                replace(x, fix=_MAKE_ROOM, place=None) if "the disk has" in x.cause else x
                for x in error.problems
            )
        ) from None
    finally:
        tempfile.tempdir = before
