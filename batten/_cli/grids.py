"""Text and tables laid out to a terminal's width. No word is cut, nor a number from its unit."""

import os
import re
from collections.abc import Iterator
from typing import Any

import rich.box
import rich.table
from rich.cells import cell_len
from rich.text import Text

from batten.results.table import NO_BREAK, Table, unbroken

_GAP = 2
_CONTINUES = os.name == "posix"
"""Whether the shell continues a line that ends in a backslash."""
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WORD = re.compile(r"""( *)(--set (?:"[^"]*"|'[^']*'|[^ ])+|[^ ]+)""")


def plain(text: str, style: str = "", width: int | None = None) -> Text:
    """Text that neither Rich nor the terminal will take for instructions, wrapped to any width."""
    lines = _CONTROL_CHARACTERS.sub("\ufffd", text).split("\n")
    return Text("\n".join(_wrapped(line, width) if width else line for line in lines), style)


def _words(text: str) -> list[tuple[str, str]]:
    """What must stay on one line, each with the spaces before it."""
    return [(gap, word.replace(NO_BREAK, " ")) for gap, word in _WORD.findall(unbroken(text))]


def _wrapped(text: str, width: int) -> str:
    """A run of ``--set`` is to be copied. So its lines end in a backslash, or it is one line."""
    lines, last = [""], ""
    for gap, word in _words(text):
        is_setting = word.startswith("--set ")
        in_run = is_setting and last.startswith("--set ")
        fits = cell_len(lines[-1] + gap + word) + 2 * is_setting <= width
        if fits or not last or (in_run and not _CONTINUES):
            lines[-1] += gap + word
        else:
            lines[-1:] = lines[-1] + " \\" * in_run, "  " * in_run + word
        # The shell takes a backslash and a new line out of double quotes too.
        while is_setting and _CONTINUES and word.endswith('"') and len(lines[-1]) > width - 2:
            if (cut := lines[-1].rfind(", ", 0, width - 1) + 2) == 1:
                break
            lines[-1:] = lines[-1][:cut] + "\\", lines[-1][cut:]
        last = word
    return "\n".join(lines)


def grids(table: Table, width: int) -> Iterator[rich.table.Table]:
    """The table, or if it cannot fit, runs of its columns, each after those that name the rows."""
    least = _widths(table, wrap_headings=True, wrap_prose=True)
    if _total(least) <= width:
        yield _grid(table, width)
        return
    names = max(next((n for n, column in enumerate(table.columns) if column.format), 0), 1)
    least[:names] = _widths(table, wrap_headings=True)[:names]
    runs = [list(range(names))]
    for index in range(names, len(least)):
        if len(runs[-1]) > names and _total([least[n] for n in (*runs[-1], index)]) > width:
            runs.append(list(range(names)))
        runs[-1].append(index)
    for run in runs:
        rows = [[row[n] for n in run] for row in table.rows]
        yield _grid(Table("", [table.columns[n] for n in run], rows), width)


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _widths(table: Table, *, wrap_headings: bool = False, wrap_prose: bool = False) -> list[int]:
    widths, rows = [], table.text_rows()
    for index, column in enumerate(table.columns):
        texts = [(column.label, wrap_headings)]
        texts += [(row[index], wrap_prose and not column.format) for row in rows]
        pieces = (w for text, wraps in texts for _, w in (_words(text) if wraps else [("", text)]))
        widths.append(max([1, *map(cell_len, pieces)]))
    return widths


def _grid(table: Table, width: int) -> rich.table.Table:
    # Rich's own narrowing overshoots the width once some columns have a least one.
    widths = _widths(table)
    for prose in (False, True):
        least = _widths(table, wrap_headings=True, wrap_prose=prose)
        while _total(widths) > width and widths != least:
            widths[max(range(len(widths)), key=lambda n: widths[n] - least[n])] -= 1
    grid = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    if _total(widths) > width:
        grid.width = _total(widths)
    for column, own in zip(table.columns, widths, strict=True):
        justify: Any = "right" if column.format else "left"
        grid.add_column(plain(column.label, "", own), justify=justify, width=own, overflow="fold")
    for row in table.text_rows():
        grid.add_row(*(plain(cell, "", own) for cell, own in zip(row, widths, strict=True)))
    return grid
