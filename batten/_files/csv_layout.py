"""Finding the separator, the header and the rows of numbers in a CSV file's text."""

import csv
import io
import re
from typing import NamedTuple

from batten._files.numbers import starts_with_number
from batten._files.units import is_measurement, is_unit
from batten.errors import InputError


class Row(NamedTuple):
    """The trimmed cells of one row, and its line in the file, counted from 1."""

    line: int
    cells: list[str]


def split_table(text: str) -> tuple[list[str], list[Row], str]:
    """Return the headings, the rows of numbers with a cell for each heading, and the separator."""
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    separator = _separator(text)
    rows = _rows(text, separator)
    first = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if first is None:
        raise InputError("the file has no rows of numbers; give a header row, and numbers under it")
    above, data = rows[:first], rows[first:]
    width = max(len(row.cells) for row in data)
    headings = _headings(above, len(data[0].cells))
    _check_widths(data, len(headings) or len(data[0].cells), separator)
    width = max(width, len(headings))
    headings, *cells = (c + [""] * (width - len(c)) for c in (headings, *(r.cells for r in data)))
    used = [index for index in range(width) if any(row[index] for row in cells)]
    kept = [Row(row.line, [c[i] for i in used]) for row, c in zip(data, cells, strict=True)]
    return [headings[index] for index in used], kept, separator


def _separator(text: str) -> str:
    """Judge by the rows of numbers alone: titles and headings hold commas of their own."""
    lines = [
        re.sub(r'"[^"]*"', "0", line).strip()
        for line in text.split("\n")
        if starts_with_number(line[:200].lstrip(" \t\"';,|"))
    ]
    for separator in ";\t|":
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    spaced = sum(bool(re.search(r"\d +[-+−]?\d", line)) and ", " not in line for line in lines)
    return " " if 2 * spaced > len(lines) else ","


def _rows(text: str, separator: str) -> list[Row]:
    if separator == " ":
        # A unit stays with its heading.
        text = re.sub(r"(?<! ) +(?=[\[(])|(?<=,) +", "", re.sub(r"(?m)^ +", "", text))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error:
        raise InputError(f"line {reader.line_num}: a cell is too long; check its quotes") from None
    return rows


def _is_data(row: Row) -> bool:
    """Two numbers make a row of data, and so does one that stands with no text."""
    filled = list(filter(None, row.cells))
    return sum(map(is_measurement, filled)) >= min(2, len(filled))


def _headings(above: list[Row], width: int) -> list[str]:
    """The row above the numbers, joined with a row of units if there is one; none for a title."""
    if not above:
        return []
    last = above[-1].cells
    if is_measurement(next(filter(None, last))):
        raise InputError(
            f"line {above[-1].line} is neither a header nor a row of numbers; correct or remove it"
        )
    bare = [cell.strip("[]()") for cell in last]
    if len(above) > 1 and len(above[-2].cells) >= width and all(map(is_unit, filter(None, bare))):
        names = above[-2].cells
        bare += [""] * len(names)
        return [f"{n} [{unit}]" if unit else n for n, unit in zip(names, bare, strict=False)]
    return last if len(last) > 1 or width == 1 else []


def _check_widths(data: list[Row], width: int, separator: str) -> None:
    for row in data:
        if len(row.cells) > width:
            remedy = (
                "with decimal commas, separate the columns by semicolons"
                if separator == ","
                else "give every column a heading"
            )
            raise InputError(f"line {row.line} has {len(row.cells)} cells, not {width}; {remedy}")
