"""Tables: the one description of a result that the terminal, notebooks and reports all show."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from batten.results.ascii_fallback import fitted

Cell = str | int | float | None
NO_BREAK = "\N{NO-BREAK SPACE}"

# Whatever follows a number is its unit, or what it counts, unless it is one of these words.
_NO_UNIT = "a|and|are|as|at|but|by|for|from|has|if|in|is|of|on|or|the|to|with"
_BEFORE_A_UNIT = re.compile(
    rf"(?:(?<=[\d⁰¹²³⁴-⁹∞])|(?<=\d million)|(?<=\d billion)) (?!(?:{_NO_UNIT})\b)(?=[^\W\d]|[%‰°×])"
)


def unbroken(text: str) -> str:
    """The text with a no-break space between each number and its unit, as in 39 MPa or 4 blades."""
    return _BEFORE_A_UNIT.sub(NO_BREAK, text)


def sentence(clause: str) -> str:
    """With a capital and a full stop."""
    return f"{clause[0].upper()}{clause[1:]}."


@dataclass(frozen=True)
class Column:
    """A heading, unit included, and the format of the numbers under it; none for text."""

    label: str
    format: str = ""

    def text(self, cell: Cell) -> str:
        """The cell as it is shown; None is a dash."""
        if cell is None:
            return "–"
        return cell if isinstance(cell, str) else format(cell, self.format)


@dataclass(frozen=True)
class Table:
    """A titled table with notes under it. With no columns, it is the notes alone."""

    title: str
    columns: Sequence[Column] = ()
    rows: Sequence[Sequence[Cell]] = ()
    notes: Sequence[str] = ()

    def text_rows(self) -> list[list[str]]:
        """Every cell as it is shown."""
        return [[c.text(cell) for c, cell in zip(self.columns, r, strict=True)] for r in self.rows]

    def fitted(self, encoding: str | None) -> "Table":
        """The table as text, with stand-ins for the symbols that `encoding` lacks."""
        return Table(
            fitted(self.title, encoding),
            [Column(fitted(column.label, encoding), column.format) for column in self.columns],
            [[fitted(cell, encoding) for cell in row] for row in self.text_rows()],
            [fitted(note, encoding) for note in self.notes],
        )

    def __str__(self) -> str:
        # print() takes the text as it is, so this is the last chance to suit the output.
        return self.fitted(getattr(sys.stdout, "encoding", None)).text()

    def text(self) -> str:
        """The table in aligned columns, with all its symbols."""
        rows = [[column.label for column in self.columns], *self.text_rows()]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        specs = [
            f"{'>' if c.format else '<'}{w}" for c, w in zip(self.columns, widths, strict=True)
        ]
        lines = ["  ".join(map(format, row, specs)).rstrip() for row in rows if row]
        return "\n".join([self.title, *lines, *self.notes])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return "".join(
                f'<{tag} style="text-align:{"right" if column.format else "left"}">'
                f"{escape(cell)}</{tag}>"
                for column, cell in zip(self.columns, cells, strict=True)
            )

        head = line("th", [column.label for column in self.columns])
        body = "".join(f"<tr>{line('td', row)}</tr>" for row in self.text_rows())
        grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if head else ""
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        # The classes keep Jupyter from reading a title's dollar signs as mathematics.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p><strong>{escape(self.title)}</strong></p>{grid}{notes}</div>"
        )


class Result(ABC):
    """What every result offers: tables to read, and plain data to store."""

    @abstractmethod
    def tables(self) -> list[Table]:
        """The result as it is shown to a person."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The result as JSON-ready data, in SI unless a key names its unit."""

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.tables()))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self.tables())

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))
