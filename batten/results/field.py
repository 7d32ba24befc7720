"""Fields along the beam, as either solver returns them, and integrals over them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from batten.model.arrays import Floats, Integers, Numbers
from batten.model.geometry import Geometry
from batten.model.sley import SAME_PLACE

Side = Literal["left", "right"]

MOTION, FORCES = slice(0, 3), slice(3, 6)

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)
_SAMPLES_AT_ONCE = 2_000_000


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
        from scipy.sparse import csr_array

        slack = SAME_PLACE / 4 * (self.breaks[-1] - self.breaks[0]) * (1 if side == "right" else -1)
        interval = np.searchsorted(self.breaks[1:-1], x + slack, side=side)
        share = np.clip((x - self.breaks[interval]) / np.diff(self.breaks)[interval], 0, 1)
        states, quantities, intervals, terms = self.coefficients.shape
        columns = (terms * interval[:, None] + np.arange(terms)).ravel()
        entries = np.vander(share, terms, increasing=True).ravel()
        starts = terms * np.arange(len(x) + 1)
        powers = csr_array((entries, columns, starts), shape=(len(x), intervals * terms))
        flat = powers @ self._table
        values = np.zeros((states, self.width, len(x)), flat.dtype)
        values[:, self.quantities] = flat.T.reshape(states, quantities, len(x))
        return values

    @cached_property
    def _table(self) -> Numbers:
        """(intervals × terms, states × quantities), laid out as a sparse product wants it."""
        *_, intervals, terms = self.coefficients.shape
        return np.ascontiguousarray(self.coefficients.reshape(-1, intervals * terms).T)


def gauss_rule(breaks: Floats) -> tuple[Floats, Floats]:
    """Points and weights, each (intervals, 10), that integrate between the breaks."""
    halves = np.diff(breaks)[:, None] / 2
    return breaks[:-1, None] + halves * (1 + _GAUSS_POINTS), halves * _GAUSS_WEIGHTS


def quadrature(*fields: Field) -> Iterator[tuple[Floats, Floats]]:
    """Points and weights for products of these fields, in batches that bound the memory."""
    points, weights = gauss_rule(np.unique(np.concatenate([field.breaks for field in fields])))
    batches = 1 + points.size * sum(map(len, fields)) // _SAMPLES_AT_ONCE
    yield from zip(*(np.array_split(a.ravel(), batches) for a in (points, weights)), strict=True)


def inertia_samples(geometry: Geometry, *fields: Field) -> Iterator[tuple[Floats, Floats]]:
    """Batches of positions and (n, 3, 3) mass matrices that stand for the sley's whole inertia."""
    yield geometry.stations, geometry.point_inertia
    for x, weights in quadrature(*fields):
        yield x, geometry.line_inertia[geometry.stretch_at(x)] * weights[:, None, None]


def mass_products(geometry: Geometry, first: Field, second: Field) -> Floats:
    """(len(first), len(second)) inner products of motions, weighted by inertia."""
    products = np.zeros((len(first), len(second)))
    for x, inertia in inertia_samples(geometry, first, second):
        momentum = np.einsum("nij,mjn->min", inertia, second.at(x, "right")[:, MOTION])
        products += np.tensordot(first.at(x, "right")[:, MOTION], momentum, ((1, 2), (1, 2)))
    return products
