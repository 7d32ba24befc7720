"""The one place that reads a user's text file and works out its encoding."""

import codecs
import difflib
import locale
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from batten._files.faults import in_file, opening, warn_of_slips
from batten.errors import Doubt, InputError
from batten.model import limits

_WORD = re.compile(rb"[A-Za-z\xa5\xa8\xaa\xaf\xb2-\xb4\xb8\xba\xbf-\xff]+")
_LONE_WESTERN = {letter.encode("cp1252") for letter in "àÀéèØø×÷²³º"}
_SIGNS = "\xa0\xad°µ²³·×±«»“”„‘’–—…½¼¾§€№ºª´™®©•"
_ODD = {
    "cp1252": re.compile(rf"[^\0-\x7fÀ-ÿŠšŽžŒœ¿¡{_SIGNS}]|[À-ÿ]{{4}}|[^\0-\x7f]{{5}}|[à-ÿ][À-Þ]"),
    "cp1251": re.compile(
        rf"[^\0-\x7fА-яЁёІіЇїЄєҐґЎў{_SIGNS}]|[а-я]{{3}}[А-Я]|[А-Я][а-я]+[А-Я]|[А-Я]{{3}}[а-я]"
        r"|[Ё-ґ][°µ±«»§][Ё-ґ]|[а-я][А-Я]{2}[а-я]|Ґ.Ґ|\b[ъь]"
    ),
}
_NAMES = {"cp1252": "Western (Windows-1252)", "cp1251": "Cyrillic (Windows-1251)"}
_SAMPLE = 20_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class _Page(NamedTuple):
    """A code page of two bytes a character, with patterns of its common and its rarer ones."""

    name: str
    codec: str
    common: bytes
    rarer: bytes


# Of equally good readings the system's own wins, or else the first: the narrower sets come first.
_EAST_ASIAN = (
    _Page(
        "Korean (EUC-KR)", "cp949", rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]", rb"[\xa2\xa7][\xa1-\xfe]"
    ),
    _Page(
        "Japanese (Shift JIS)", "cp932", rb"[\x81-\x83\x88-\x98].", rb"[\x87\x99-\x9f\xe0-\xea]."
    ),
    _Page("Chinese (GBK)", "gbk", rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", rb"[\xd8-\xf7][\xa1-\xfe]"),
    _Page("Japanese (EUC-JP)", "euc_jp", rb"[\xa1\xa3-\xa5\xb0-\xcf].", rb"[\xd0-\xf4]."),
    _Page("Chinese (Big5)", "cp950", rb"[\xa1\xa2\xa4-\xc6].", rb"[\xc9-\xf9]."),
)


def decode_legacy(data: bytes) -> tuple[str, str | None]:
    """The text, and a doubt if the code page was a guess."""
    codec = _western_or_cyrillic(data)
    text = data.decode(codec, errors="replace")
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    odd = _ODD[codec].search(sample.decode(codec, errors="replace"))
    local = codecs.lookup(locale.getencoding()).name
    page = max(_EAST_ASIAN, key=lambda page: (_fit(sample, page), page.codec == local))
    fit = _fit(sample, page)
    if odd and fit >= 0.5:
        text = data.decode(page.codec, errors="replace")
        return text, _doubt(text, page.name)
    # A short word in Cyrillic capitals is, byte for byte, also one in Chinese.
    if (odd or fit == 1) and re.search(rb"[\x80-\xff]{4}", sample):
        return text, _doubt(text, _NAMES[codec])
    return text, None


def _western_or_cyrillic(data: bytes) -> str:
    """Cyrillic words have no ASCII letters, and Western words with accents nearly always do."""
    cyrillic = 0
    for word in _WORD.findall(data):
        high = sum(byte > 127 for byte in word)
        if 2 * high > len(word) + 1 or (high == len(word) and word not in _LONE_WESTERN):
            cyrillic += high
        else:
            cyrillic -= high
    return "cp1251" if cyrillic > 0 else "cp1252"


def _fit(sample: bytes, page: _Page) -> float:
    """1 if every character is a common one of this page, and 0 if it cannot be this page."""
    try:
        text = sample.decode(page.codec)
        codes = [letter.encode(page.codec) for letter in text if not letter.isascii()]
    except UnicodeError as error:
        cut = isinstance(error, UnicodeDecodeError) and error.start == _SAMPLE - 1
        return _fit(sample[:-1], page) if cut else 0.0
    common = sum(bool(re.fullmatch(page.common, code, re.DOTALL)) for code in codes)
    rarer = sum(bool(re.fullmatch(page.rarer, code, re.DOTALL)) for code in codes)
    return (common + rarer / 2) / max(len(codes), 1)


def _doubt(text: str, name: str) -> str:
    words = max(re.findall(r"[^\0-\x7f](?: ?[^\0-\x7f])*", text[:1_000_000]), key=len, default="")
    return (
        f'the file is not in Unicode and was read as {name}, as in "{words[:30]}"; '
        "if that is garbled, save it as UTF-8"
    )


def read_text(path: Path) -> str:
    """Return a file's text, with ``\\n`` line ends and no byte-order mark."""
    with in_file(path):
        text, doubt = _decode(read_bytes(path))
    if doubt:
        warn_of_slips([((), Doubt("guessed-encoding", doubt))], path)
    return text


def _decode(data: bytes) -> tuple[str, str | None]:
    """The text in Unicode or a code page, and any doubt of it."""
    doubt = None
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
            text, doubt = decode_legacy(data)
        elif broken and (stray := re.search("^[^#\n]*\ufffd", text, re.MULTILINE)):
            line = text.count("\n", 0, stray.start()) + 1
            doubt = f"line {line} has a character that is not UTF-8 like the rest; type it again"
    text = text.replace("\ufeff", "").rstrip("\x1a\0")  # old editors end a file with Ctrl-Z
    if "\0" in text:
        raise InputError("this is not a text file; save it as plain text in UTF-8")
    return re.sub(r"\r{1,2}\n|\r", "\n", text), doubt


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    """A whole file, unless it is longer than `most`."""
    try:
        if opening(path).is_dir():
            raise InputError("this is a folder; name a file in it")
        with path.open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"there is no such file; {_near_name(path)}") from None
    except OSError as error:
        raise InputError(
            f"cannot read the file ({error.strerror}); check its name and permissions"
        ) from None
    if len(data) > most:
        raise InputError(
            f"the file is above the limit of {most / 1e6:g} MB; check that it is the right one"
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
