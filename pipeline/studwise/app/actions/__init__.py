"""What the browser may ask for. An action runs in a worker process, in a folder of its own.

That folder is the current one. It has the uploaded files and the texts of the request. So the
command that a view shows works there as it stands.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

RESULTS = "results"
"""The sub-folder whose files the browser may open and download."""

# As "module.function" of this package.
CALLS = frozenset(
    [
        # The form.
        "form.example",
        "form.open_file",
        #
        # A column.
        "column.example",
        "column.show",
        #
        # A building.
        "building.example",
        "building.meanings",
        "building.read",
        "building.column",
        #
        # A study.
        "study.examples",
        "study.example",
        "study.open_file",
        "study.outline",
        "study.estimate",
    ]
)
"""Short actions, for which the browser waits."""
AT_ONCE = frozenset(["form.fields", "form.read_text"])
"""Calls that touch no user's file. The server answers them itself, so they wait for no worker."""
JOBS = frozenset(
    [
        # A column.
        "column.papers",
        "column.sheet",
        #
        # A building.
        "building.solve",
        #
        # A study.
        "study.run",
        "study.pack",
    ]
)
"""Long actions. They report progress, can be cancelled, and keep their results."""


@dataclass(frozen=True)
class Request:
    """An action takes one of these, and returns what JSON can hold. It may raise ``InputError``."""

    values: dict[str, Any]
    """From the browser, unchecked."""
    progress: Callable[[int, int], None]
    notify: Callable[[str], None]


def warm_up() -> None:
    """Load what the first request of a view needs, while the worker has nothing else to do."""
    from studwise.app.actions import column

    column.warm_up()
