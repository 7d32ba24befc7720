"""Fields along one member, as the solvers return them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import comb
from typing import Literal, Protocol

import numpy as np

from batten.model.arrays import Floats, Integers, Numbers
from batten.model.sley import SAME_PLACE

Side = Literal["left", "right"]

MOTION, FORCES = slice(0, 3), slice(3, 6)

_A_PRODUCT = 2_000
"""Terms that can be summed in the time that a product of matrices takes to start."""
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
_TO_LEGENDRE = np.linalg.inv(np.polynomial.legendre.legvander(_GAUSS_POINTS, 9))
_LEGENDRE_TO_POWERS = np.array(
    [[(-1) ** (n + k) * comb(n, k) * comb(n + k, k) for k in range(10)] for n in range(10)], float
)


class Field(Protocol):
    """Several states of one beam, such as its modes, known at every x."""

    @property
    def breaks(self) -> Floats:
        """Ascending positions, with every station, between which the states are polynomial-like."""

    def __len__(self) -> int:
        """The number of states."""

    def at(self, x: Floats, side: Side) -> Numbers:
        """(states, QUANTITIES, len(x)); at a jump, the limit from that side.

        The shear here is the force along +w from the beam on the right, so that each force
        does work on the motion three places before it.
        """


@dataclass(frozen=True)
class Piecewise:
    """A `Field` that is a polynomial between each two breaks.

    Attributes:
        quantities: the places in QUANTITIES of those that are not zero.
        coefficients: (states, quantities, intervals, terms), of rising powers of the place in
            the interval, from 0 to 1.
        width: how many quantities a state has: six, or fourteen in a space frame.
    """

    breaks: Floats
    quantities: Integers
    coefficients: Numbers
    width: int = 6

    def __len__(self) -> int:
        return len(self.coefficients)

    def at(self, x: Floats, side: Side) -> Numbers:
        """(states, width, len(x))."""
        slack = SAME_PLACE / 4 * (self.breaks[-1] - self.breaks[0]) * (1 if side == "right" else -1)
        interval = np.searchsorted(self.breaks[1:-1], x + slack, side=side)
        start, end = self.breaks[interval], self.breaks[interval + 1]
        states, quantities, _, terms = self.coefficients.shape
        powers = _powers(((x - start) / (end - start)).clip(0, 1), terms)
        table = self._table
        firsts = np.flatnonzero(interval[1:] != interval[:-1]) + 1
        if len(x) * states * quantities * terms <= _A_PRODUCT * (len(firsts) + 1):
            flat = powers[:, None] @ table[interval]
        else:
            flat = np.empty((len(x), states * quantities), table.dtype)
            for first, last in pairwise([0, *firsts.tolist(), len(x)]):
                np.matmul(powers[first:last], table[interval[first]], out=flat[first:last])
        found = flat.reshape(len(x), quantities, states).T
        if self.quantities.tolist() == list(range(self.width)):
            return np.asarray(found)
        values = np.zeros((states, self.width, len(x)), flat.dtype)
        values[:, self.quantities] = found
        return values

    @cached_property
    def _table(self) -> Numbers:
        """(intervals, terms, quantities × states), so that one interval lies together."""
        table = np.ascontiguousarray(self.coefficients.transpose(2, 3, 1, 0))
        return table.reshape(*table.shape[:2], -1)


def _powers(shares: Floats, count: int) -> Floats:
    """(len(shares), count) from the 0th. Doubling is quicker than NumPy's own way."""
    powers = np.empty((2 * count, len(shares)))
    powers[0], powers[1], known = 1.0, shares, 1
    while known < count - 1:
        np.multiply(powers[1 : known + 1], powers[known], out=powers[known + 1 : 2 * known + 1])
        known *= 2
    return powers[:count].T


def as_polynomials(fields: Sequence[Field]) -> Piecewise:
    """The real states of some fields, one after another. A field that is costly to read is read
    once, at the Gauss points."""
    breaks = np.unique(np.concatenate([field.breaks for field in fields]))
    x = gauss_rule(breaks)[0]
    values = np.concatenate([field.at(x.ravel(), "right").real for field in fields])
    used, width = np.flatnonzero(values.any(axis=(0, 2))), values.shape[1]
    samples = values[:, used].reshape(len(values), len(used), *x.shape)
    # Through Legendre's polynomials, so that a constant's digits are not lost to the high powers.
    return Piecewise(breaks, used, samples @ _TO_LEGENDRE.T @ _LEGENDRE_TO_POWERS, width)


def gauss_rule(breaks: Floats) -> tuple[Floats, Floats]:
    """Points and weights, each (intervals, 10), that integrate between the breaks."""
    halves = (breaks[1:] - breaks[:-1])[:, None] / 2
    return breaks[:-1, None] + halves * (1 + _GAUSS_POINTS), halves * _GAUSS_WEIGHTS
