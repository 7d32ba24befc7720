"""Checks on single values, shared by every model and every public function."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

from batten.errors import InputError
from batten.model import limits

_Word = TypeVar("_Word", bound=str)


def finite(key: str, value: object) -> float:
    """Return `value` as a float, or refuse what is not an ordinary number."""
    if isinstance(value, bool) or not isinstance(value, float | Real):
        raise InputError(f"{value!r} is not a number; give a number in SI units", (key,))
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{value} is not a finite number; give an ordinary value", (key,))
    if value < -limits.LARGEST or not value <= limits.LARGEST:
        raise InputError(f"the value is above {limits.LARGEST:g}; check its exponent", (key,))
    return float(value)


def non_negative(key: str, value: object) -> float:
    """Return a float that is zero, or positive and within the limits."""
    number = finite(key, value)
    if number < 0:
        raise InputError(f"{number:g} is negative; give zero or a positive value", (key,))
    if 0 < number < limits.SMALLEST:
        raise InputError(f"{number:g} is below {limits.SMALLEST:g}; check its exponent", (key,))
    return number


def positive(key: str, value: object) -> float:
    """Return a float that is above zero and within the limits."""
    if (number := finite(key, value)) <= 0:
        raise InputError(f"{number:g} is not positive; give a value above zero", (key,))
    return non_negative(key, number)


def spring(key: str, value: object) -> float:
    """Return a stiffness from zero to rigid, which is infinity."""
    word = isinstance(value, str) and _spelling(value) == "rigid"
    rigid = word or (isinstance(value, Real) and value == math.inf)
    return math.inf if rigid else non_negative(key, value)


def holding(key: str, value: object) -> float:
    """Return a stiffness above zero, up to rigid."""
    return spring(key, value) or positive(key, value)


def holding_each(key: str, value: object) -> float | tuple[float, ...]:
    """Return one such stiffness, or a list of them."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(holding(key, rate) for rate in value)
    return holding(key, value)


def tilting(key: str, value: object) -> float | tuple[float, float] | None:
    """Return one such stiffness or two, against tilting each way; None if both are rigid."""
    listed = value if isinstance(value, Iterable) and not isinstance(value, str) else [value] * 2
    if len(rates := [holding(key, rate) for rate in listed]) != 2:
        raise InputError("give one stiffness, or two as [front to back, lengthwise]", (key,))
    if rates[0] != rates[1]:
        return rates[0], rates[1]
    return rates[0] if rates[0] < math.inf else None


def whole(key: str, value: object, least: int, most: int) -> int:
    """Return an integer from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise InputError(
            f"{value!r} is not a whole number; give one from {least} to {most:,}", (key,)
        )
    if not least <= int(value) <= most:
        raise InputError(f"{value} is out of range; give a number from {least} to {most:,}", (key,))
    return int(value)


def flag(key: str, value: object) -> bool:
    """Return True or False."""
    if getattr(value, "ndim", 0) or value not in (True, False):
        raise InputError(f"give True or False, not {value!r:.60}", (key,))
    return bool(value)


def choice(key: str, value: object, options: Sequence[_Word]) -> _Word:
    """Return the one of `options` that `value` names, in any letter case."""
    if isinstance(value, str) and value in options:
        return options[options.index(value)]
    for option in options:
        if isinstance(value, str) and _spelling(value) == _spelling(option):
            return option
    raise InputError(f"{value!r:.60} is not known; {suggestion(str(value), options)}", (key,))


def _spelling(word: str) -> str:
    return re.sub(r"[\s_‐-—−-]+", "-", word.strip().lower())


def suggestion(word: str, options: Iterable[str]) -> str:
    """Say what to write in place of an unknown word."""
    known = {option.lower(): option for option in options}
    if close := difflib.get_close_matches(word[:100].lower(), known, n=1):
        return f'did you mean "{known[close[0]]}"?'
    return "write one of " + ", ".join(f'"{option}"' for option in known.values())


def instance(key: str, value: object, kind: type) -> Any:
    """Refuse a value of the wrong type."""
    if not isinstance(value, kind):
        raise InputError(f"give a {kind.__name__}, not {value!r:.60}", (key,))
    return value


def listed(key: str, given: object) -> tuple[object, ...]:
    """The items of a list, or else one value alone."""
    items = tuple(given if isinstance(given, Iterable) and not isinstance(given, str) else [given])
    if len(items) > limits.ATTACHMENTS:
        raise InputError(f"{len(items):,} is too many; the limit is {limits.ATTACHMENTS:,}", (key,))
    return items


def parts(kind: type, key: str, given: object) -> tuple[Any, ...]:
    """The same, where each is of one kind."""
    return tuple(instance(key, part, kind) for part in listed(key, given))


def text(key: str, value: object) -> str:
    """Words that may be left out, also by None."""
    return str(instance(key, "" if value is None else value, str))


def store(model: object, key: str, value: object) -> None:
    """Put a checked value into a frozen dataclass, from its ``__post_init__``."""
    object.__setattr__(model, key, value)
