"""A case's text cut into its tables, each of which can be edited with its comments kept.

TOML Kit alone would gather the tables of an array in one place, and would give each table the
comments that stand above the next.
"""

import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import tomlkit

from batten._files.numbers import fold

_HEADER = re.compile(r"[ \t]*\[\[?[ \t]*[\"']?([^].\"'\n]+)[\"']?[ \t]*(\.)?")
_COMMENT = re.compile(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*(#.*\n)""", re.MULTILINE)


@dataclass(eq=False)
class Block:
    """A table with its own subtables.

    Attributes:
        name: in standard spelling; empty for the top level.
        above: the comments and blank lines before its heading.
    """

    name: str
    above: str
    document: Any

    @property
    def table(self) -> Any:
        """Its keys and values, to be edited in place."""
        inner = next(iter(self.document.values())) if self.name else self.document
        return inner[0] if isinstance(inner, list) else inner

    def __str__(self) -> str:
        return self.above + str(self.document.as_string())

    def empty(self) -> None:
        """Take the table out, and leave its comments."""
        comments = "".join(_COMMENT.findall(self.document.as_string()))
        self.above = self.above + comments if comments or "#" in self.above else ""
        self.name, self.document = "", tomlkit.document()


def blocks_of(text: str) -> Iterator[Block]:
    """The top level, and then each table."""
    name, above, lines = "", "", list[str]()
    for line in (text + "\n" * (not text.endswith("\n"))).splitlines(keepends=True):
        header = _HEADER.match(line)
        if header and not (header[2] and fold(header[1]) == name) and _is_whole("".join(lines)):
            loose = re.search(r"(?:^[ \t]*(?:#.*)?\n)*\Z", body := "".join(lines), re.MULTILINE)
            assert loose is not None
            yield Block(name, above, tomlkit.parse(body[: loose.start()]))
            name, above, lines = fold(header[1]), loose[0], []
        lines.append(line)
    yield Block(name, above, tomlkit.parse("".join(lines)))


def one_to_a_table(block: Block) -> list[Block]:
    """Blades or masses, each under a heading in double brackets and with one position."""
    if block.name not in ("blade", "mass"):
        return [block]
    text = re.sub(r"\A([ \t]*)(\[[^][.\n]+\])", r"\1[\2]", block.document.as_string())
    first = Block(block.name, block.above, tomlkit.parse(text))
    if not isinstance(places := first.table.get(key := key_in(first.table, "position")), list):
        return [first]
    heading = f"[[{block.name}]]\n"
    others = [heading + lines_of(dict(first.table) | {key: place}) for place in places[1:]]
    first.table[key] = inline(places[0])
    return [first, *(Block(block.name, "\n", tomlkit.parse(text)) for text in others)]


def _is_whole(text: str) -> bool:
    """Whether a bracket that follows starts a table, and is not within a list or a string."""
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(text)
        return True
    return False


def tables_in(blocks: list[Block], name: str) -> list[Any]:
    """Those under headings of their own, or else written within the top level."""
    return [b.table for b in blocks if b.name == name] or listed(blocks[0].document, name)


def key_in(table: Any, name: str, *aliases: str) -> str:
    """As the table spells it."""
    return next((str(key) for key in table if fold(key) in (name, *aliases)), name)


def listed(table: Any, name: str) -> list[Any]:
    """A key's items, of which there may be none, or one without brackets."""
    value = table.get(name if name in table else key_in(table, name), [])
    return list(value) if isinstance(value, list) else [value]


def inline(value: Any) -> Any:
    """A copy that fits on one line, without comments."""
    if isinstance(value, dict):
        return tomlkit.value("{ " + ", ".join(lines_of(value).splitlines()) + " }")
    if isinstance(value, list):
        return tomlkit.value("[" + ", ".join(inline(item).as_string() for item in value) + "]")
    return tomlkit.value(tomlkit.item(value).as_string())


def laid_out(value: Any) -> Any:
    """The same, but a list of several tables has a line for each."""
    is_long = isinstance(value, list) and len(value) > 2 and isinstance(value[0], dict)
    return inline(value).multiline(True) if is_long else inline(value)


def lines_of(table: Any, copy: Callable[[Any], Any] = inline) -> str:
    """A table's keys and values, one to a line."""
    return "".join(
        f"{tomlkit.key(k).as_string()} = {copy(v).as_string()}\n" for k, v in table.items()
    )
