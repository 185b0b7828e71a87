"""The errors and warnings about bad input."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Place:
    """Where a value was written."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """One mistake in the input: its cause, its fix and its place."""

    cause: str
    fix: str
    key: str | None = None
    place: Place | None = None
    missing: bool = False
    """True if an input is missing. False if an input was given but cannot be used."""

    def __str__(self) -> str:
        where = "".join(f"{part}: " for part in (self.place, self.key) if part)
        return f"{where}{self.cause}\n  fix: {self.fix}" if self.fix else f"{where}{self.cause}"


class InputError(ValueError):
    """The input cannot be used. The message lists every problem found, each with its fix."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"and {len(self.problems) - _MOST_SHOWN} more")
        return "\n".join(lines)


class FileInUseError(PermissionError):
    """The system does not let a file be replaced. Usually, another program has it open."""


class RangeWarning(UserWarning):
    """A result is outside the range of its formula, or an impossible input gave no result."""


def refuse(cause: str, fix: str, key: str | None = None, place: Place | None = None) -> InputError:
    """An error with a single problem, to be raised."""
    return InputError(Problem(cause, fix, key, place))


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Report a failure to write in ``folder`` as an input error."""
    try:
        yield
    except OSError as error:
        cause = f"cannot write here: {error.strerror}"
        raise refuse(cause, "choose another folder", place=Place(str(folder))) from None


class Problems:
    """Collects problems, so that the user sees all of them at once."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, cause: str, fix: str, key: str | None = None, place: Place | None = None) -> None:
        self.found.append(Problem(cause, fix, key, place))

    @contextmanager
    def at(self, key: str | None = None, place: Place | None = None) -> Iterator[None]:
        """Record an input error of the block. Add ``key`` and ``place`` where it has none."""
        try:
            yield
        except InputError as error:
            self.found += (
                replace(problem, key=problem.key or key, place=problem.place or place)
                for problem in error.problems
            )

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, and free of control characters."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def count_of(number: int, noun: str) -> str:
    """
    >>> count_of(1, "column"), count_of(0, "column")
    ('1 column', '0 columns')
    """
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def suggest(word: str, known: Iterable[str], otherwise: str | None = None) -> str:
    """The fix for an unknown ``word``: the most similar known words, or else all of them."""
    known = list(known)
    near = difflib.get_close_matches(word[:60].lower(), {name.lower() for name in known})
    names = [name for lower in near for name in known if name.lower() == lower]
    if names:
        return f"did you mean {' or '.join(names)}?"
    return otherwise or f"use one of {', '.join(known)}"
