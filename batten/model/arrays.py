"""Array types, arrays from arguments, and the read-only ones that frozen results hold."""

from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from batten.errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Numbers = NDArray[Any]
"""Real or complex."""

_Array = TypeVar("_Array", bound=Numbers)


def frozen(array: _Array) -> _Array:
    """Make an array read-only, and return it."""
    array.flags.writeable = False
    return array


def real_array(key: str, given: ArrayLike, what: str) -> Floats:
    """A new array of floats. NumPy alone would drop an imaginary part, and read None as NaN."""
    with suppress(TypeError, ValueError, OverflowError):
        if given is not None and not np.iscomplexobj(given):
            return np.array(given, float)
    raise InputError(f"give {what}, or an array of them", (key,))
