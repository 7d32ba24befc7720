"""Errors and warnings that name the file, and the table and key within it."""

import warnings
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from batten.errors import BattenWarning, InputError, Location

AnyPath = str | PathLike[str]


class FileError(InputError):
    """An `InputError` that has been traced to a file."""

    def __init__(self, path: Path, problem: str, where: Location = ()) -> None:
        super().__init__(problem, where)
        self.args = path, problem, where
        self.path = path

    def __str__(self) -> str:
        return ": ".join(filter(None, (str(self.path), place(self.where), self.problem)))


def place(where: Location) -> str:
    """Spell a location as the file does: ``[[blade]] 3, position`` or ``[fell], arm``."""
    words = [f"item {part + 1}" if isinstance(part, int) else part for part in where]
    if len(where) > 1 and isinstance(where[1], int):
        words[:2] = [f"[[{where[0]}]] {where[1] + 1}"]
    elif len(where) > 1:
        words[0] = f"[{where[0]}]"
    return ", ".join(words)


def as_path(path: object) -> Path:
    """Return a `Path`, or refuse what names no file."""
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"{path!r:.60} is not a file name; give a path as text")
    return Path(path)


@contextmanager
def in_file(path: Path) -> Iterator[None]:
    """Add the file's name to an `InputError` raised inside, unless it names a file already."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise FileError(path, error.problem, error.where) from None


def warn_of_slips(doubts: Iterable[tuple[Location, str]], path: Path) -> None:
    """One warning for each key of a file, however many tables repeat the slip."""
    first: dict[tuple[str, ...], FileError] = {}
    for where, doubt in doubts:
        keys = tuple(part for part in where if isinstance(part, str))
        first.setdefault(keys, FileError(path, doubt, where))
    for message in first.values():
        warnings.warn(str(message), BattenWarning, stacklevel=4)


@contextmanager
def at(*where: str | int) -> Iterator[None]:
    """Put `where` in front of the location of an `InputError` raised inside."""
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        raise InputError(error.problem, (*where, *error.where)) from None


@contextmanager
def keyless() -> Iterator[None]:
    """Drop the location of an `InputError` raised inside, for a caller that knows it better."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problem) from None


@contextmanager
def about_case(
    path: Path, flags: Mapping[str, str] | None = None, tables: Container[str | int] | None = None
) -> Iterator[None]:
    """Trace an `InputError` of a command's work to an option, or else to the case file.

    Args:
        flags: the one that stands for each argument of the functions called inside.
        tables: those of the case that can be at fault; by default any error may be the case's.
    """
    try:
        yield
    except FileError:
        raise
    except InputError as error:
        first = str(error.where[0]) if error.where else ""
        if len(error.where) == 1 and (flag := (flags or {}).get(first, first)).startswith("--"):
            raise InputError(error.problem, (flag,)) from None
        if tables is None or first in tables:
            raise FileError(path, error.problem, error.where) from None
        raise
