"""Array types, and the read-only arrays that frozen results hold."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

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
