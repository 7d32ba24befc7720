"""Tables that were typed by hand, with tabs between some cells and spaces between others."""

import re
from collections import Counter

from batten._files.numbers import starts_with_number

_BETWEEN_CELLS = re.compile(r"\s*\t\s*|\s+(?=[-+−]?[.,]?\d)")
_IN_A_CELL = re.compile(r"\d(?: {2,}| (?!\d{3}(?!\d)))[-+−]?[.,]?\d")
"""Between two numbers; one space before three digits may group thousands."""
_BETWEEN_HEADINGS = (
    re.compile(r"\s*\t\s*"),
    re.compile(r"(?:\s*\t| {2})\s*(?![\s\[(])"),
    re.compile(r"\s*\t\s*|(?<=[\])])\s+"),
    re.compile(r"(?<![,\s])\s+(?![\s\[(])"),
)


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
