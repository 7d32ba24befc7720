"""Terminal output. Results go to standard output, and all else to standard error."""

import io
import json
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console

from batten._cli.grids import grids, plain
from batten.errors import BattenWarning, InputError, doubt_of
from batten.results.ascii_fallback import STAND_INS, fitted
from batten.results.table import Result, Table

if TYPE_CHECKING:
    from batten.model.sley import Sley

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Change a figure of the case, like blade.2.position=1200mm. May be repeated.",
    ),
]

_WIDTH_IN_A_FILE = 100
_WATCHED: ContextVar[Console | None] = ContextVar("watched", default=None)


def changes_of(settings: list[str] | None) -> dict[str, Any]:
    """The paths and values of ``--set``. The word none takes a key away."""
    from batten._case.document import parsed_value
    from batten._files.faults import at

    changes: dict[str, Any] = {}
    for setting in settings or ():
        path, _, text = (part.strip() for part in setting.partition("="))
        if not (path and text):
            problem = f'{setting!r:.60} is not PATH=VALUE; write it like blade.2.position="1200 mm"'
            raise InputError(problem, ("--set",))
        changes.pop(path, None)  # The later one stands, in its own place.
        with at("--set", path):
            changes[path] = None if text.lower() == "none" else parsed_value(text)
    return changes


def tell(message: str, style: str = "") -> None:
    """Print a message that is not part of the result. A program that reads it gets one line."""
    console = _WATCHED.get() or Console(stderr=True)
    width = console.width if console.is_terminal else None
    console.print(plain(fitted(message, console.encoding), style, width), soft_wrap=True)


def note_missing_fell(sley: "Sley", phase: str) -> None:
    """Say so if a phase with the fell was asked of a sley that has none."""
    if sley.fell is None and phase != "free":
        tell("The case has no [fell], so beat-up is the same as the free phase.")


def merged(results: Iterable[Result]) -> dict[str, Any]:
    """The JSON data of results that each hold a family of their own."""
    return {family: data for result in results for family, data in result.to_dict().items()}


def print_json(data: dict[str, Any]) -> None:
    """Print strict JSON."""
    typer.echo(json.dumps(data, allow_nan=False))


def print_tables(tables: Iterable[Table], title: str = "") -> None:
    """Print tables under a case's title."""
    console = Console()
    width = console.width if console.is_terminal or "COLUMNS" in os.environ else None
    console.width = width or _WIDTH_IN_A_FILE
    if title:
        console.print(plain(fitted(title, console.encoding), "bold", width), soft_wrap=True)
    for table in (each.fitted(console.encoding) for each in tables):
        console.print()
        console.print(plain(table.title, "bold", width), soft_wrap=True)
        if table.columns:
            for number, grid in enumerate(grids(table, console.width)):
                if number:
                    console.print()
                console.print(grid, crop=False)
        for note in table.notes:
            console.print(
                plain(note, "", width if "--set" in note else console.width), soft_wrap=True
            )


def print_result(result: Result, title: str, as_json: bool) -> None:
    """Print a result in the form that the user asked for."""
    if as_json:
        print_json(result.to_dict())
    else:
        print_tables(result.tables(), title)


@contextmanager
def watched() -> Iterator[Console | None]:
    """The terminal for a passing display, if there is one. Messages then go above that display."""
    terminal = Console(stderr=True)
    token = _WATCHED.set(terminal)
    try:
        yield terminal if terminal.is_terminal else None
    finally:
        _WATCHED.reset(token)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Give a function of (done, total) that draws a passing bar, if a terminal is watching."""
    from rich.progress import Progress

    with watched() as terminal:
        if not terminal:  # Before Rich 14.3, even a disabled bar prints an empty line.
            yield lambda done, total: None
            return
        with Progress(console=terminal, transient=True) as bar:
            task = bar.add_task(label, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)


class _LogToTerminal(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage(), "dim")


def _suit_streams() -> None:
    """Write UTF-8 unless the user chose an encoding, and stand-ins for what that lacks."""
    chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has a code page that lacks Greek letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if chosen else "utf-8", errors=STAND_INS)


@contextmanager
def messages() -> Iterator[None]:
    """Show Batten's notices and warnings as plain lines, each once."""
    _suit_streams()
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            harmless = doubt_of(message).weight == "note"
            tell(f"{'Note' if harmless else 'Warning'}: {message}", "" if harmless else "yellow")

    logger, handler = logging.getLogger("batten"), _LogToTerminal()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", BattenWarning)
            warnings.showwarning = show
            yield
    finally:
        logger.removeHandler(handler)
