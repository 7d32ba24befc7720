"""Which code page a file is in, when it is not Unicode.

A case holds a few words at most that are not ASCII, too few for statistics. So a reading is judged
by whether a person could have written it: in the usual letters of a language, in a usual order.
"""

import codecs
import locale
import re
from typing import NamedTuple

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
