"""A case file's text as a dictionary, forgiving what a word processor does to TOML."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any, Literal

from batten._files.faults import in_file
from batten._files.numbers import fold, tidy
from batten._files.text import read_text
from batten.errors import InputError

FORMAT = 1
"""The newest version of the case format that this release reads, and the one it writes."""
FORMAT_KEY = {
    "form": Literal[FORMAT],
    "default": FORMAT,
    "meaning": "the version of the file format. A newer one is refused.",
}

_DEEPEST = 20
_OUTSIZED = "a value is nested too deeply or has too many digits; shorten it"
# A closing quote is one that ends a value or a key. Any other, as in “Ivan’s loom”, is text.
_THEN = r"(?=[^\S\n]*(?:[],}=\#]|$))"
_TYPOGRAPHIC = "|".join(
    (
        rf"""[“„”](?:“[^“„”\n]{{0,200}}”|„[^“„”\n]{{0,200}}[“”]|[^“„\n]){{0,2000}}?”{_THEN}""",
        rf"„[^„“”\n]{{0,2000}}“{_THEN}",
        rf"[«»](?:«[^«»\n]{{0,200}}»|[^«\n]){{0,2000}}?[»«]{_THEN}",
        rf"[‘‚][^‘\n]{{0,2000}}?[’‘]{_THEN}",
        r"""[“„«‘][^“”„«»‘’"\n]*[”“»’"]""",
        rf""""[^"\n]{{0,2000}}”{_THEN}(?![^"\n]*")""",
    )
)
_PIECE = re.compile(
    rf"(?P<quoted>{_TYPOGRAPHIC})|"
    r"""(?P<keep>\#.* | \"\"\"(?s:\\.|[^\\])*?(?:\"{3,5}|\Z) | '''(?s:.)*?(?:'{3,5}|\Z)
                | "(?:\\.|[^"\\\n])*"? | '[^'\n]*'?)
      | (?P<header>^[^\S\n]*\[\[?[^\S\n]*[A-Za-z_]+(?=[^\S\n]*[].]))
      | (?P<boolean>=[^\S\n]*(?i:true|false)\b)
      | (?P<sign>[^\S\n\t\ ]|[−–\u200b])""",
    re.VERBOSE | re.MULTILINE,
)
_HINTS = (
    (
        r"=\s*[+-]?\d+,\d+(?:[eE][+-]?\d+)?\s*(?:$|#|[,}])",
        "a bare number cannot hold a comma; write a decimal point, as in 1.5, "
        "and no thousands separator",
    ),
    (r'"[^"]*\\', "a backslash in double quotes starts an escape; write a path with / in it"),
    (r"=\s*(?:#|$)", "the key has no value; give it one, or remove the line"),
    (
        r"=\s*[+-]?(?:\.\d+|\d+\.)\s*(?:$|#|[,}])",
        "write a digit on both sides of the decimal point",
    ),
    (
        r"""=\s*[^\s"'\[{][^"'=]*$""",
        'put text, and a number with a unit, in quotes: "rigid", "120 mm"',
    ),
    (r"""^[^="'#]*[^\x00-\x7f][^=]*=""", "put a key that is not in Latin letters in quotes"),
)


def read_document(path: Path) -> dict[str, Any]:
    """Parse a case file. Its keys come back in lower case; `format` is checked and left out."""
    with in_file(path):
        return parsed(read_text(path))


def parsed(text: str) -> dict[str, Any]:
    """`read_document` for a file's text."""
    document = fold_keys(_parse(mended(text)))
    _check_nesting(document)
    if not document:
        raise InputError("the file is empty; `batten new` writes a case to start from")
    _check_format(document.pop("format", FORMAT))
    return document


def parsed_value(text: str) -> Any:
    """A value from a command line: a list, a table or text in quotes as in a file, or else text."""
    if not mended(f"v = {text}").removeprefix("v = ").startswith(tuple("[{\"'")):
        return text
    try:
        return parsed(f"v = {text}")["v"]
    except InputError:
        raise InputError(
            "this is no list or table; put numbers with units in quotes, as in a case file: "
            '["100 mm", "2.4 m"] or {length = "60 mm", thickness = "8 mm"}'
        ) from None


def mended(text: str) -> str:
    """The text with what a word processor did to it undone."""
    return _PIECE.sub(_mend, text)


def fold_keys(table: dict[str, Any], aliases: dict[str, str] | None = None) -> dict[str, Any]:
    """Return the table with its keys in standard spelling; refuse one that is given twice."""
    spellings: dict[str, str] = {}
    for written in table:
        key = fold(written)
        key = (aliases or {}).get(key, key)
        if key in spellings:
            raise InputError(
                f'given twice, as "{spellings[key]}" and "{written}"; keep one', (key,)
            )
        spellings[key] = written
    return {key: table[written] for key, written in spellings.items()}


def _mend(piece: re.Match[str]) -> str:
    if piece["keep"]:
        return piece[0]
    if piece["quoted"] is not None:
        return json.dumps(piece[0][1:-1], ensure_ascii=False)
    if piece["sign"]:
        return tidy(piece[0]) or " "
    # Headers are folded before parsing so that [[Segment]] and [[segment]] keep their order.
    return tidy(piece[0]).lower()


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_problem(str(error), text)) from None
    except (RecursionError, ValueError):
        raise InputError(_OUTSIZED) from None


def _check_nesting(value: object, depth: int = 0) -> None:
    """Refuse what Python could not even print in a message."""
    if depth > _DEEPEST or (isinstance(value, int) and value.bit_length() > 1024):
        raise InputError(_OUTSIZED)
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_nesting(item, depth + 1)


def _syntax_problem(message: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:120]
    reason = message.rpartition(" (at ")[0][:120]
    if re.search("overwrite|twice|immutable|redefine", reason):
        hint = "this is given twice; keep one, or for a repeated table write [[double brackets]]"
    else:
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, line))
        hint = next(hints, f"not valid TOML ({reason}); write lines as key = value or [table]")
    return f"line {number}, `{line}`: {hint}"


def _check_format(value: object) -> None:
    written = str(value).strip().removesuffix(".0")
    if written == str(FORMAT):
        return
    if re.fullmatch("[1-9][0-9]{0,5}", written):
        raise InputError(
            f"the file has format {written} and this Batten reads format {FORMAT}; upgrade Batten",
            ("format",),
        )
    raise InputError(f"{value!r:.40} is not a format; write format = {FORMAT}", ("format",))
