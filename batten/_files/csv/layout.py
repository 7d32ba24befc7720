"""Finding the separator, the header and the rows of numbers in a CSV file's text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from batten._files.numbers import fold, starts_with_number
from batten._files.units import is_measurement, is_unit
from batten.errors import InputError

_BETWEEN_CELLS = re.compile(r"\s*\t\s*|\s+(?=[-+−]?[.,]?\d)")
_IN_A_CELL = re.compile(r"\d(?: {2,}| (?!\d{3}(?!\d)))[-+−]?[.,]?\d")
"""Between two numbers; one space before three digits may group thousands."""
_BETWEEN_HEADINGS = (
    re.compile(r"\s*\t\s*"),
    re.compile(r"(?:\s*\t| {2})\s*(?![\s\[(])"),
    re.compile(r"\s*\t\s*|(?<=[\])])\s+"),
    re.compile(r"(?<![,\s])\s+(?![\s\[(])"),
)
# What a spreadsheet leaves where a number should be: #DIV/0!, #ЗНАЧ!, #N/A, NaN.
_FAILED = r"#[^\s,;]+[!?]|#N/A|#Н/Д|[+-]?(?:nan|inf)|n/a"
_COMMENT = re.compile(rf"^[ \t]*(?!(?:{_FAILED}|###+)[,;\t]|(?:{_FAILED})$)#(.*)", re.MULTILINE)
_GAP = re.compile(r"\d[ \t]+[-+−]?\d")
_THOUSANDS_GAP = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_HEADING = re.compile(
    r"""(.*?)\ ?(?: \[(.*)\] | \((.*)\) | ,\ ?(.*) | \ /\ (.*) | (°)
    | [ _/]((?i:mm|cm|inch|inches|deg|degrees|rad|kn|мм|см|град|градусы|рад|кн)|m|м)\.? )""",
    re.VERBOSE,
)
_NO_UNIT = "-", "–", "—"


def with_tabs_alone(text: str) -> str:
    """The same lines with one tab between cells. A spreadsheet's keep their empty cells."""
    lines = text.split("\n")
    rows = [index for index, line in enumerate(lines) if starts_with_number(line[:200].lstrip())]
    if not rows or '"' in lines[rows[-1]]:
        return text
    split = {index: _BETWEEN_CELLS.split(lines[index].strip()) for index in rows}
    width = Counter(map(len, split.values())).most_common(1)[0][0]
    rows = [index for index in rows if len(split[index]) > 1]
    typed = any(_IN_A_CELL.search(lines[i]) or "\t" not in lines[i].strip() for i in rows)
    for index in rows if typed else ():
        by_tabs = lines[index].strip().split("\t")
        whole = len(by_tabs) == width and all(by_tabs) and not _IN_A_CELL.search(lines[index])
        lines[index] = "\t".join(by_tabs if whole else split[index])
    # The header may have a row of units under it.
    for index in [i for i in range(min(rows, default=0)) if lines[i].strip()][-2:]:
        header = lines[index].strip()
        if lines[index].count("\t") == width - 1:
            continue
        if typed or ("\t" not in lines[index] and header.endswith(("]", ")"))):
            readings = (pattern.split(header) for pattern in _BETWEEN_HEADINGS)
            lines[index] = "\t".join(next((r for r in readings if len(r) == width), [header]))
    return "\n".join(lines)


class CsvRow(NamedTuple):
    """The trimmed cells of one row, and its line in the file, counted from 1."""

    line: int
    cells: list[str]


class Heading(NamedTuple):
    """A column's name and its unit; either may be empty."""

    name: str = ""
    unit: str = ""


def split_table(text: str, words: Container[str] = ()) -> tuple[list[Heading], list[CsvRow], str]:
    """Return the headings, the rows of numbers with a cell for each heading, and the separator."""
    bare = _COMMENT.sub("", text)
    separator = _separator(bare)
    if separator in " \t" and "\t" in bare:
        bare, separator = with_tabs_alone(bare), "\t"
    rows = _rows(bare, separator)
    first = next((index for index, row in enumerate(rows) if _is_data(row, words)), None)
    if first is None:
        raise InputError("the file has no rows of numbers; give a header row, and numbers under it")
    data, width = rows[first:], len(rows[first].cells)
    headings = (
        _headings(rows[:first], width)
        or _commented_headings(text, data[0], separator)
        or [Heading()] * width
    )
    _check_widths(data, len(headings), separator)
    for row in data:
        row.cells.extend([""] * (len(headings) - len(row.cells)))
    used = [i for i, h in enumerate(headings) if h.name or any(row.cells[i] for row in data)]
    kept = [CsvRow(row.line, [row.cells[index] for index in used]) for row in data]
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
    spaced = [line for line in lines if _GAP.search(line) and ", " not in line]
    # Between commas, a single space before three digits may group thousands.
    sure = any("," not in line or _GAP.search(_THOUSANDS_GAP.sub("", line)) for line in spaced)
    return " " if sure and 2 * len(spaced) > len(lines) else ","


def _rows(text: str, separator: str) -> list[CsvRow]:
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
                rows.append(CsvRow(reader.line_num, cells))
    except csv.Error:
        raise InputError(f"line {reader.line_num}: a cell is too long; check its quotes") from None
    return rows


def _is_data(row: CsvRow, words: Container[str] = ()) -> bool:
    """Two numbers make a row of data, and so does one that stands with no text."""
    filled = list(filter(None, row.cells))
    numbers = sum(map(is_measurement, filled))
    return bool(numbers) and numbers + sum(fold(c) in words for c in filled) >= min(2, len(filled))


def _headings(above: list[CsvRow], width: int) -> list[Heading]:
    """The row above the numbers, joined with a row of units if there is one; none for a title."""
    if not above:
        return []
    last = above[-1].cells
    for cell in last:
        if is_measurement(cell) or re.fullmatch(_FAILED, cell, re.IGNORECASE):
            raise InputError(
                f"line {above[-1].line}, `{' | '.join(last):.80}`, is neither a header nor a row "
                "of numbers; correct or remove it"
            )
    units = ["" if cell in _NO_UNIT else cell for cell in (c.strip("[]()") for c in last)]
    if len(above) > 1 and len(above[-2].cells) >= width and all(map(is_unit, filter(None, units))):
        named = list(map(heading, above[-2].cells))
        units += [""] * len(named)
        return [Heading(h.name, unit or h.unit) for h, unit in zip(named, units, strict=False)]
    return _rejoined(last, width) if len(last) > 1 or width == 1 else []


def _rejoined(cells: list[str], width: int) -> list[Heading]:
    """Headings, mending those like ``angle, deg`` that the separator has cut in two."""
    headings: list[Heading] = []
    spare = len(cells) - width
    for cell in cells:
        if spare > 0 and headings and not headings[-1].unit and _is_cut_unit(cell):
            headings[-1] = Heading(headings[-1].name, cell)
            spare -= 1
        else:
            headings.append(heading(cell))
    return headings


def _is_cut_unit(cell: str) -> bool:
    # Any other single letter is more likely a name, such as S or t.
    return (len(cell) > 1 or cell in ("m", "м", "N", "Н", "°")) and is_unit(cell)


def _commented_headings(text: str, first: CsvRow, separator: str) -> list[Heading]:
    """The header as NumPy writes it: a comment just above the numbers."""
    above = text.split("\n", first.line)[max(first.line - 2, 0)]
    comment = _COMMENT.match(above)
    if comment and separator == "\t" and "\t" not in comment[1].strip():
        separator = " "
    rows = _rows(comment[1], separator) if comment else []
    fits = rows and len(rows[0].cells) == len(first.cells) and not _is_data(rows[0])
    return list(map(heading, rows[0].cells)) if fits else []


def heading(cell: str) -> Heading:
    """The name and the unit in a cell of the header."""
    text = " ".join(cell.split())[:200].removeprefix("'")
    if not (match := _HEADING.fullmatch(text)):
        return Heading(text)
    unit = match[match.lastindex or 1].strip()
    return Heading(match[1].rstrip(", "), "" if unit in _NO_UNIT else unit)


def _check_widths(data: list[CsvRow], width: int, separator: str) -> None:
    for row in data:
        if len(row.cells) > width:
            remedy = (
                "with decimal commas, separate the columns by semicolons"
                if separator == ","
                else "give every column a heading"
            )
            raise InputError(f"line {row.line} has {len(row.cells)} cells, not {width}; {remedy}")
