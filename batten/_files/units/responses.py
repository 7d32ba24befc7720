"""The unit of a frequency response, as analysers write it: g/N, (m/s²)/N, mm/s/lbf or N/m."""

import re
from contextlib import suppress

from batten._files.numbers import tidy
from batten._files.units import scale
from batten.errors import InputError
from batten.model.arrays import Complexes
from batten.model.quantities import Quantity

_GRAVITY = 9.80665
_OF_GRAVITY = re.compile(r"\b[gG](?:n|'?s)?\b")
_UNITS = "m/N", "m/s/N", "m/s^2/N"


def in_si(values: Complexes, unit: str) -> tuple[Complexes, int | None]:
    """A motion over a force, and its order as in `MeasuredResponse`. A force over a motion is
    turned over. Values in any other unit are left as they are."""
    plain, count = _OF_GRAVITY.subn("(m/s^2)", re.sub(r"\blbs?\b", "lbf", tidy(unit)))
    for order, base in enumerate(_UNITS):
        with suppress(InputError):
            size = float(scale(plain, Quantity("", base, "")))
            return values * size * _GRAVITY**count, order
        with suppress(InputError):
            size = float(scale(plain, Quantity("", f"1/({base})", "")))
            return (values != 0) * _GRAVITY**count / (size * values + (values == 0)), order
    return values, None
