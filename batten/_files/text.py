"""The one place that reads a user's text file and works out its encoding."""

import codecs
import difflib
import re
from contextlib import suppress
from pathlib import Path

from batten._files.faults import in_file
from batten.errors import InputError
from batten.model import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORD = re.compile(rb"[A-Za-z\xa5\xa8\xaa\xaf\xb2-\xb4\xb8\xba\xbf-\xff]+")
_LONE_WESTERN = {letter.encode("cp1252") for letter in "àÀéèØø×÷²³º"}


def read_text(path: Path) -> str:
    """Return a file's text, with ``\\n`` line ends and no byte-order mark."""
    with in_file(path):
        return decode(_read_bytes(path))


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32, Windows-1251 or Windows-1252."""
    if data.startswith(_WORKBOOK_MARKS):
        raise InputError("this is a workbook or an archive, not text; save it as CSV or plain text")
    if encoding := _unicode_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"the file starts as {encoding.upper()} but is broken at byte {error.start:,}; "
                "save it again as UTF-8"
            ) from None
    else:
        text = data.decode("utf-8", errors="replace")
        # A stray byte among sound UTF-8 letters does not make the file a code page's.
        broken = text.count("\ufffd") - data.count("\ufffd".encode())
        if broken and 3 * broken > len(text) - len(text.encode("ascii", errors="ignore")):
            text = data.decode(_code_page(data), errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")  # old editors end a file with Ctrl-Z
    if "\0" in text:
        raise InputError("this is not a text file; save it as plain text in UTF-8")
    return re.sub(r"\r{1,2}\n|\r", "\n", text)


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder; name a file in it")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"there is no such file; {_near_name(path)}") from None
    except OSError as error:
        raise InputError(
            f"cannot read the file ({error.strerror}); check its name and permissions"
        ) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(
            f"the file is above the limit of {limits.FILE_BYTES / 1e6:g} MB; "
            "check that it is the right one"
        )
    return data


def _near_name(path: Path) -> str:
    with suppress(OSError):
        names = [other.name for other in path.parent.iterdir()]
        if close := difflib.get_close_matches(path.name, names, n=1, cutoff=0.75):
            return f'did you mean "{path.with_name(close[0])}"?'
    return "check its name and folder"


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows by the zero half of each digit, space and line end.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > max(len(data) / 20, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Cyrillic words have no ASCII letters, and Western words with accents nearly always do."""
    cyrillic = 0
    for word in _WORD.findall(data):
        high = sum(byte > 127 for byte in word)
        if 2 * high > len(word) + 1 or (high == len(word) and word not in _LONE_WESTERN):
            cyrillic += high
        else:
            cyrillic -= high
    return "cp1251" if cyrillic > 0 else "cp1252"
