"""The roots, poles and jumps of a function, and the function with them divided out.

Near a singularity |f| goes as distanceⁿ. That order n tells them apart without regard to sign: it
is 1 at a simple root, 2 at a double one, negative at a pole and 0 at a jump.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from batten.model.arrays import Complexes, Floats

RESOLUTION = 1e-7
"""What vanishes as seen from this relative distance is a root, whatever happens nearer to it."""

_GROWTH = 4.0
_DISTANCES = 1e-13 * _GROWTH ** np.arange(19)
_STEADY = 0.06
_WHOLE = 0.15
"""An order this near to a whole number is that number."""


@dataclass(frozen=True)
class Singularity:
    """Its place, rad/s; its order from each side; and what else log f steps by across it.

    The orders differ only if the function is written in pieces. Within `radius` of the place there
    is only rounding noise to see.
    """

    place: float
    below: float
    above: float
    step: complex
    radius: float

    @property
    def order(self) -> float:
        """The function is a root or a pole if it is one from either side."""
        return max(self.below, self.above, key=abs)

    @property
    def multiplicity(self) -> int:
        """How many roots it is."""
        return max(round(self.order), 1) if self.order > 0 else 0


def turn(angle: Floats | float) -> Floats:
    """The size of a change of phase, from 0 to π."""
    return np.asarray(np.abs((angle + math.pi) % math.tau - math.pi))


class Quotient:
    """The logarithm of a function over the singularities found in it so far.

    Once all are found it is smooth, so any that remain stand out however close they are.
    """

    def __init__(self, logarithm: Callable[[float], complex]) -> None:
        self.logarithm = cache(logarithm)
        self.found: list[Singularity] = []
        self._places, self._below, self._above, self._radii = np.empty((4, 0))
        self._steps = np.empty(0, complex)

    def __call__(self, omega: float) -> complex:
        """At one circular frequency."""
        return complex(self.at(np.array([omega]))[0])

    def at(self, omegas: Floats) -> Complexes:
        """At several."""
        omegas = np.array(omegas)
        inside = np.abs(omegas[:, None] - self._places) < self._radii
        for index in np.flatnonzero(inside.any(axis=1)):
            omegas[index] = self._clear_of_noise(omegas[index])
        offsets = omegas[:, None] - self._places
        orders = np.where(offsets > 0, self._above, self._below)
        factors = (orders * np.log(np.abs(offsets))).sum(axis=1) + (offsets > 0) @ self._steps
        return np.asarray([self.logarithm(omega) for omega in omegas.tolist()] - factors)

    def examine(self, place: float) -> bool:
        """Measure the singularity at a place and divide it out; False if noise hides it.

        The order is taken from the nearest distances at which it holds steady.
        """
        flat: Singularity | None = None
        for distance, seen in self._views(place):
            if seen is None:
                continue
            if not seen.order:
                flat = flat or seen
                if distance >= RESOLUTION * place:
                    break
            # A flat bottom may be rounding at a root. With a fractional order it is a cusp.
            elif flat is None or seen.order == round(seen.order):
                return self._add(seen)
        return flat is not None and self._add(flat)

    def _views(self, place: float) -> Iterator[tuple[float, Singularity | None]]:
        """What is seen from each distance outwards, nearest first."""
        sides: list[Complexes] = []
        for distance in _DISTANCES * place:
            sides.append(self.at(np.array([place - distance, place + distance])))
            if len(sides) >= 4:
                yield distance / _GROWTH**3, _measured(place, distance, np.array(sides[-4:]))

    def _add(self, new: Singularity) -> bool:
        self.found.append(new)
        self._places = np.append(self._places, new.place)
        self._below = np.append(self._below, new.below)
        self._above = np.append(self._above, new.above)
        self._radii = np.append(self._radii, new.radius)
        self._steps = np.append(self._steps, new.step)
        return True

    def _clear_of_noise(self, omega: float) -> float:
        while (inside := np.abs(omega - self._places) < self._radii).any():
            omega = (self._places + 1.01 * self._radii)[inside].max()
        return omega


def _measured(place: float, furthest: float, sides: Complexes) -> Singularity | None:
    """From (4, 2) values at growing distances on each side; None if they show no steady order."""
    if np.isinf(sides.real).any():
        return None
    orders = np.diff(sides.real, axis=0) / math.log(_GROWTH)
    steps = sides[:, 1] - sides[:, 0]
    if abs(orders[-1, 0] - orders[-1, 1]) < _WHOLE:
        orders[:] = orders.mean(axis=1, keepdims=True)  # The mean forgives an error in the place.
    if max(*np.ptp(orders, axis=0), *turn(np.diff(steps.imag))) > _STEADY:
        return None
    below, above = (round(n) if abs(n - round(n)) < _WHOLE else n for n in orders[-1].tolist())
    if below == above > 1:
        # Noise blurs a multiple root far more than it does the symmetry of the flanks.
        lopsided = _GROWTH * steps[2].real - steps[3].real
        place -= lopsided * furthest / (2 * above * (_GROWTH**2 - 1))
    radius = furthest / _GROWTH
    step = complex(steps[2]) - (above - below) * math.log(radius)
    return Singularity(place, below, above, step, radius)
