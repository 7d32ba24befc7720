"""An equation's values as a curve to draw."""

import math

import numpy as np

from batten.equations._matching import hz_of
from batten.equations._values import Reader
from batten.model.arrays import Complexes, Floats, frozen
from batten.results.verification import Curve


def curve_of(omegas: Floats, logarithms: Complexes) -> Curve:
    """From the complex logarithms of the values at circular frequencies."""
    kept = np.isfinite(logarithms.real)
    values = logarithms[kept]
    # A complex equation has no sign, but it still turns by half a circle at a simple root.
    turns = np.cos(np.diff(values.imag, prepend=0.0))
    sign = np.where(np.cumsum(turns < 0) % 2, -1.0, 1.0)
    log10 = np.asarray(values.real / math.log(10), float)
    return Curve(frozen(hz_of(omegas[kept])), frozen(sign), frozen(log10))


def sampled(reader: Reader, omegas: Floats) -> Curve:
    """From the equation itself."""
    return curve_of(omegas, np.array([reader(omega) for omega in omegas]))
