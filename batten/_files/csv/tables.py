"""Tables of numbers in CSV files: the one reader and the one writer."""

import codecs
import csv
import io
import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from batten._files.atomic import replacing
from batten._files.csv.layout import CsvRow, heading, split_table
from batten._files.faults import AnyPath, FileError, as_path, in_file
from batten._files.numbers import DecimalMark, decimal_mark, fold, split_number
from batten._files.text import read_text
from batten._files.units import measures, scale
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.quantities import ANGLE, Quantity

_FORMULA_STARTS = "=", "+", "-", "@"


@dataclass(frozen=True)
class CsvTable:
    """The cells of a CSV file, which become numbers a column at a time.

    Attributes:
        names: each column's heading without its unit; empty where there is no heading.
        units: the unit in each heading; empty where there is none.
    """

    path: Path
    names: tuple[str, ...]
    units: tuple[str, ...]
    rows: Sequence[CsvRow]
    decimal: DecimalMark | None

    def column(self, which: int | str, quantity: Quantity, unit: str = "") -> Floats:
        """One column in SI, by index from 0 or by name in any letter case.

        `unit` applies where neither the cell nor the heading names one; by default SI does.
        """
        index = self.index(which)
        label = self.names[index] or str(index + 1)
        values = []
        for row in self.rows:
            try:
                values.append(self._value(row.cells[index], quantity, self.units[index] or unit))
            except InputError as error:
                raise FileError(
                    self.path, f"line {row.line}, column {label}: {error.problem}"
                ) from None
        return np.array(values)

    def has_unit(self, index: int) -> bool:
        """Whether a column, already read, names its unit in the heading or in every cell."""
        cells = (row.cells[index] for row in self.rows)
        return bool(self.units[index]) or all(split_number(c, self.decimal)[1] for c in cells)

    def law_columns(self, quantity: Quantity, name: str = "") -> tuple[int, int]:
        """The indices of the shaft angle and of a value that depends on it.

        They are the first two, unless the value's `name` heads a later column, or two columns'
        units show that the value comes first.
        """
        if name and name in self.names[1:]:
            return 0, self.names.index(name, 1)
        first, *others = self.units
        swapped = len(others) == 1 and measures(first, quantity) and not measures(first, ANGLE)
        return (1, 0) if swapped else (0, 1)

    def index(self, which: int | str) -> int:
        """That of a column given by index, or by its heading with or without the unit."""
        if isinstance(which, int):
            if which < len(self.names):
                return which
            raise FileError(
                self.path,
                f"the table has {len(self.names)} of the {which + 1} columns needed; "
                "separate columns by commas, semicolons or tabs",
            )
        found = [index for index, name in enumerate(self.names) if fold(name) == fold(which)]
        name, unit = heading(which)
        headings = enumerate(zip(self.names, self.units, strict=True))
        found = found or [i for i, (n, u) in headings if (fold(n), u) == (fold(name), unit)]
        if len(found) == 1:
            return found[0]
        if found:
            raise FileError(self.path, f'{len(found)} columns are named "{which}"; rename one')
        advice = checks.suggestion(which, self.names) if any(self.names) else "add a header row"
        raise FileError(self.path, f'no column is named "{which}"; {advice}')

    def _value(self, cell: str, quantity: Quantity, unit: str) -> float:
        if not cell:
            raise InputError("the cell is empty; fill it in, or remove the row")
        number, own_unit = split_number(cell, self.decimal)
        if unit := own_unit or unit:
            number *= scale(unit, quantity)
        return checks.finite("", number)


def read_csv(path: AnyPath, words: Container[str] = ()) -> CsvTable:
    """Read a table as a spreadsheet saves it, whatever its encoding, separator and title.

    A row of numbers may also hold some `words`, which are given as `fold` spells them.
    """
    file = as_path(path)
    with in_file(file):
        headings, rows, separator = split_table(read_text(file), words)
    names, heading_units = zip(*headings, strict=True)
    marks = {decimal_mark(cell) for row in rows for cell in row.cells} - {None}
    if not marks and separator == ";":
        marks = {","}  # spreadsheets separate by semicolons where the comma marks decimals
    return CsvTable(file, names, heading_units, rows, marks.pop() if len(marks) == 1 else None)


def write_csv(
    path: AnyPath, headings: Sequence[str], rows: Iterable[Iterable[str | float | None]]
) -> None:
    """Write a table with numbers at full precision; None and NaN are empty cells."""
    if (file := as_path(path)).suffix.lower() == ".toml":
        raise FileError(file, "a table here would replace a case file; name a .csv file")
    data = io.BytesIO()
    text = io.TextIOWrapper(data, "utf-8", "replace", newline="")
    writer = csv.writer(text)
    writer.writerow(map(_cell, headings))
    writer.writerows(map(_cell, row) for row in rows)
    # Without a byte-order mark a spreadsheet misreads Cyrillic; with one, scripts stumble.
    text.flush()
    whole = data.getvalue()
    with replacing(path) as temporary, temporary.open("wb") as out:
        out.writelines([b"" if whole.isascii() else codecs.BOM_UTF8, whole])


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        # An apostrophe keeps a spreadsheet from running the text as a formula.
        return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
    return "" if value is None or math.isnan(value) else str(value)
