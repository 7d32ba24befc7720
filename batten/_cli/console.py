"""Terminal output. Results go to standard output, and all else to standard error."""

import io
import json
import logging
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import rich.box
import rich.table
import typer
from rich.console import Console
from rich.text import Text

from batten.errors import BattenWarning
from batten.results.stand_ins import STAND_INS
from batten.results.table import Result, Table

if TYPE_CHECKING:
    from batten.model.sley import Sley

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]

_WIDTH_IN_A_FILE = 100
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _plain(text: str, style: str = "") -> Text:
    """Text that neither Rich nor the terminal will take for instructions."""
    return Text(_CONTROL_CHARACTERS.sub("\ufffd", text), style)


def tell(message: str, style: str = "") -> None:
    """Print a message that is not part of the result."""
    Console(stderr=True).print(_plain(message, style), soft_wrap=True)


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
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = _WIDTH_IN_A_FILE
    if title:
        console.print(_plain(title, "bold"), soft_wrap=True)
    for table in (each.fitted(console.encoding) for each in tables):
        console.print()
        console.print(_plain(table.title, "bold"), soft_wrap=True)
        if table.columns:
            for number, part in enumerate(_parts(table, console.width)):
                if number:
                    console.print()
                console.print(_grid(part, console.width), crop=False)
        for note in table.notes:
            console.print(_plain(note))


def print_result(result: Result, title: str, as_json: bool) -> None:
    """Print a result in the form that the user asked for."""
    if as_json:
        print_json(result.to_dict())
    else:
        print_tables(result.tables(), title)


def _narrowest(table: Table) -> list[int]:
    """Each column's least width. Only headings and prose may wrap; a number is never cut short."""
    widths, rows = [], table.text_rows()
    for index, column in enumerate(table.columns):
        cells = [row[index] for row in rows]
        words = [word for text in (column.label, *cells) for word in text.split()]
        widths.append(max(map(len, words + cells if column.format else words), default=1))
    return widths


def _parts(table: Table, width: int) -> Iterator[Table]:
    """The table, or if it cannot fit, runs of its columns, each after those that name the rows."""
    widths = [least + 2 for least in _narrowest(table)]
    if sum(widths) - 2 <= width:
        yield table
        return
    names = max(next((n for n, column in enumerate(table.columns) if column.format), 0), 1)
    rows = table.text_rows()
    widths[:names] = [max(widths[n], *(len(row[n]) + 2 for row in rows), 0) for n in range(names)]
    runs = [list(range(names))]
    for index in range(names, len(widths)):
        if len(runs[-1]) > names and sum(widths[n] for n in [*runs[-1], index]) - 2 > width:
            runs.append(list(range(names)))
        runs[-1].append(index)
    for run in runs:
        yield Table("", [table.columns[n] for n in run], [[row[n] for n in run] for row in rows])


def _grid(table: Table, width: int) -> rich.table.Table:
    rows = table.text_rows()
    grid = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    natural = least = -2
    for index, (column, narrowest) in enumerate(zip(table.columns, _narrowest(table), strict=True)):
        cells = [row[index] for row in rows]
        natural += max(map(len, [column.label, *cells])) + 2
        least += narrowest + 2
        justify: Any = "right" if column.format else "left"
        grid.add_column(_plain(column.label), justify=justify, min_width=narrowest, overflow="fold")
    if natural > width:
        grid.width = max(width, least)
    for row in rows:
        grid.add_row(*map(_plain, row))
    return grid


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Give a function of (done, total) that draws a passing bar, if a terminal is watching."""
    from rich.progress import Progress

    terminal = Console(stderr=True)
    if not terminal.is_terminal:  # Before Rich 14.3, even a disabled bar prints an empty line.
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
            tell(f"Warning: {message}", "yellow")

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
