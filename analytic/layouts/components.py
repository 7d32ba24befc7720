"""One part of a sley on its own: its modes at the nodes of a fine grid, and its flexibility.

A cell's stiffness is the inverse of its integrated compliance, so statics are exact at the nodes.
Mass is lumped there.
"""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import linalg
from scipy.sparse import csr_array

from batten._workers import kept_once
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Member
from batten.model.frame.slices import FORWARD, FREEDOMS, PITCH, TWIST, UP, WARPING, YAW

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_MASSLESS = 1e-13
"""A mode's flexibility, as a share of the greatest, below which it is only rounding."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A member cut into cells. Arrays are over its seven freedoms.

    Attributes:
        nodes: (n,) its own coordinate, m.
        corners: the nodes where a shape may have a kink, with both ends.
        cells: (n − 1, 14, 14) stiffness matrices.
        inertia, springs: (n, 7, 7) and (n, 7), at the nodes.
        moves: (n, 7) which freedoms exist and are not held.
    """

    nodes: Floats
    corners: Integers
    cells: Floats
    inertia: Floats
    springs: Floats
    moves: np.ndarray

    @cached_property
    def _content(self) -> bytes:
        arrays = self.cells, self.inertia, self.springs, self.moves
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        """Whether they have the same modes."""
        return isinstance(other, Grid) and self._content == other._content

    def nearest(self, s: Floats) -> Integers:
        """The node nearest to each place."""
        return np.searchsorted((self.nodes[:-1] + self.nodes[1:]) / 2, s)


@dataclass(frozen=True, eq=False)
class Component:
    """A part's lowest modes, of unit modal mass.

    Attributes:
        eigenvalues: (modes,) ω².
        shapes: (7 × nodes, modes).
        flexibility: (7 × nodes, 7 × nodes) of the part on a bed of `shift` times its inertia,
            which holds a free part and does not touch its high modes.
    """

    eigenvalues: Floats
    shapes: Floats
    flexibility: Floats
    shift: float

    def residual(self, kept: int, columns: Integers | slice) -> Floats:
        """Those columns of the flexibility beyond the `kept` modes."""
        shapes = self.shapes[:, :kept]
        residual = shapes @ (shapes[columns] / -(self.eigenvalues[:kept] + self.shift)).T
        residual += self.flexibility[columns].T
        return np.asarray(residual)


def grid_of(member: Member, count: int, active: np.ndarray) -> Grid:
    """About `count` cells, with the (7,) `active` freedoms."""
    first, last = member.stations[[0, -1]]
    size, corners = (last - first) / count, [first]
    for station in member.stations[1:-1]:
        if corners[-1] + size / 4 < station < last - size / 4:
            corners.append(station)
    pieces = [
        np.linspace(start, end, math.ceil((end - start) / size - 1e-9), endpoint=False)
        for start, end in pairwise([*corners, last])
    ]
    nodes = np.append(np.concatenate(pieces), last)
    lengths = np.diff(nodes)
    s = nodes[:-1, None] + lengths[:, None] * (1 + _GAUSS_POINTS) / 2
    weights = (lengths[:, None] * _GAUSS_WEIGHTS / 2)[..., None, None]
    compliance, line = (a.reshape(-1, 3, FREEDOMS, FREEDOMS) for a in member.slices(s.ravel()))
    inertia, springs = np.zeros((len(nodes), FREEDOMS, FREEDOMS)), np.zeros((len(nodes), FREEDOMS))
    halves = (weights * line).sum(axis=1) / 2
    inertia[:-1] += halves
    inertia[1:] += halves
    at = np.searchsorted((nodes[:-1] + nodes[1:]) / 2, member.stations)
    np.add.at(inertia, at, member.point_inertia)
    np.add.at(springs, at, member.springs)
    cells = _cells(weights * compliance, nodes[1:, None] - s, lengths, active)
    moves = active & np.isfinite(springs)
    moves[:, WARPING] &= np.convolve(cells[:, WARPING, WARPING], [1, 1]) > 0
    return Grid(nodes, np.cumsum([0, *map(len, pieces)]), cells, inertia, springs, moves)


def point_grid(inertia: Floats, springs: Floats, active: np.ndarray) -> Grid:
    """A mass on springs."""
    moves = active & np.isfinite(springs)
    cells = np.zeros((0, 2 * FREEDOMS, 2 * FREEDOMS))
    return Grid(np.zeros(1), np.zeros(1, int), cells, inertia[None], springs[None], moves[None])


@kept_once(12)
def component_of(grid: Grid, count: int, shift: float) -> Component:
    """Up to `count` modes. `shift` is an ω² of the order of the whole sley's lowest. They are kept,
    so a changed sley pays only for the parts that changed."""
    size, moves = grid.moves.size, np.flatnonzero(grid.moves)
    stiffness = np.diag(np.where(grid.moves, grid.springs, 0.0).ravel())
    for index, cell in enumerate(grid.cells):
        ends = slice(FREEDOMS * index, FREEDOMS * (index + 2))
        stiffness[ends, ends] += cell
    inertia = grid.inertia * grid.moves[:, None] * grid.moves[..., None]
    shifted = (stiffness + shift * block_diagonal(inertia))[np.ix_(moves, moves)]
    inverse = linalg.cho_solve(linalg.cho_factor(shifted), np.eye(len(moves)))
    values, vectors = np.linalg.eigh(inertia)
    weighty = (values > _MASSLESS * values.max(axis=1, keepdims=True)).ravel()
    root = block_diagonal(vectors * np.sqrt(np.abs(values))[:, None])[np.ix_(moves, weighty)]
    across = csr_array(root.T)
    flexibility, loaded, rank = np.zeros((size, size)), (across @ inverse).T, int(weighty.sum())
    flexibility[np.ix_(moves, moves)] = inverse
    if not rank:
        return Component(np.empty(0), np.empty((size, 0)), flexibility, shift)
    soft, weights = linalg.eigh(across @ loaded, subset_by_index=(max(rank - count, 0), rank - 1))
    real = np.flatnonzero(soft > _MASSLESS * soft[-1])[::-1]
    shapes = np.zeros((size, len(real)))
    shapes[moves] = loaded @ weights[:, real] / soft[real]
    return Component(np.maximum(1 / soft[real] - shift, 0.0), shapes, flexibility, shift)


def block_diagonal(blocks: Floats) -> Floats:
    """Matrices from (…, n, rows, columns)."""
    *outer, n, rows, columns = blocks.shape
    matrix = np.zeros((*outer, n, n, rows, columns))
    matrix[..., range(n), range(n), :, :] = blocks
    return matrix.swapaxes(-3, -2).reshape(*outer, n * rows, n * columns)


def _carry(distance: Floats) -> Floats:
    """(..., 6, 6) a rigid motion, from one place to another that far along."""
    carry = np.tile(np.eye(6), (*distance.shape, 1, 1))
    carry[..., FORWARD, YAW], carry[..., UP, PITCH] = distance, -distance
    return carry


def _cells(compliance: Floats, to_end: Floats, lengths: Floats, active: np.ndarray) -> Floats:
    """From (cells, points, 7, 7) weighted compliances, each that far from its cell's end."""
    carry, used = _carry(to_end), np.flatnonzero(active[:WARPING])
    flexibility = (carry @ compliance[..., :6, :6] @ carry.mT).sum(axis=1)[:, used][..., used]
    strain = np.zeros((len(lengths), 6, 2 * FREEDOMS))
    strain[..., :6], strain[..., FREEDOMS:-1] = -_carry(lengths), np.eye(6)
    cells = strain[:, used].mT @ np.linalg.inv(flexibility) @ strain[:, used]
    twisting = np.ix_(*[[TWIST, WARPING, FREEDOMS + TWIST, FREEDOMS + WARPING]] * 2)
    for index in np.flatnonzero(compliance[:, :, WARPING, WARPING].all(axis=1)):
        rigidities = lengths[index] / np.diag(compliance[index].sum(axis=0))[[TWIST, WARPING]]
        cells[index][twisting] = _warping_cell(lengths[index], *rigidities)
    return np.asarray(cells)


def _warping_cell(length: float, torsional: float, warping: float) -> Floats:
    """Vlasov's torsion, with a cubic twist."""
    by_rate = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
    by_curve = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    units = np.array([1, length, 1, length])
    matrix = torsional * by_rate / (30 * length) + warping * by_curve / length**3
    return np.asarray(matrix * np.outer(units, units))
