"""Plain spellings of symbols, for output in an encoding that lacks them."""

import codecs
import re
import unicodedata

STAND_INS = "batten.stand_ins"
"""The name of an error handler for any codec."""

_PLAIN = (
    dict.fromkeys("‐‑‒–—−─", "-")
    | dict.fromkeys("·⋅∙•", "*")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("µμ", "mu")
    | {"°": "deg", "±": "+/-", "×": "x", "√": "sqrt", "∞": "inf", "∫": "integral ", "Σ": "sum"}
    | {"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "→": "->", "←": "<-", "⁄": "/", "λ": "lambda"}
    | {"✓": "yes", "✗": "no", "✕": "no", "‰": " per mille", "ß": "ss", "Ø": "O", "ø": "o"}
)
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ]+")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def fitted(text: str, encoding: str | None) -> str:
    """The text with a stand-in for each character that `encoding` lacks: N·m² may be N*m^2."""
    if text.isascii() or not isinstance(encoding, str):
        return text
    try:
        return text.encode(encoding, STAND_INS).decode(encoding)
    except LookupError:
        return text


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    if power := _SUPERSCRIPTS.match(text, start):
        return "^" + "".join(map(_plain, power[0])), power.end()
    character, following = text[start], text[start + 1 : start + 2]
    if character in "µμ" and following in ("m", "s", "r"):
        return "u", start + 1  # the prefix, and not the symbol
    # α₂p must not read as one name.
    factor = following.isalpha() and re.match("[Α-ωµ₀-ₜ]", character)
    return _plain(character) + " " * bool(factor), start + 1


def _plain(character: str) -> str:
    if character.isascii():
        return character
    if character in _PLAIN:
        return _PLAIN[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return "?"
    return "".join(_plain(part) for part in parts if not unicodedata.combining(part))


codecs.register_error(STAND_INS, _stand_in)
