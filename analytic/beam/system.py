"""The equations of all steps at once, as a banded matrix (multiple shooting).

The unknowns are the states just right of each node. Unlike a product of transfer matrices this
stays accurate on any number of spans, so it gives the shapes and the forced response. Arrays may
have leading axes, for many frequencies at once.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import get_lapack_funcs

from batten.analytic.beam import chain as col
from batten.analytic.beam.chain import Freedoms
from batten.analytic.beam.spans import MAX_PHASE, TAYLOR_TERMS, rates, wave_number
from batten.errors import SolverError
from batten.model import limits
from batten.model.arrays import Floats, Numbers
from batten.results.field import Piecewise


class Steps:
    """A chain cut into steps that are short enough for eigenvalues up to the given size.

    A damped chain has complex stiffnesses and compliances, and a leading axis of frequencies.

    Attributes:
        lengths: (spans,) the length of each span's steps, m.
        span: (steps,) the span that each step belongs to.
        nodes: (steps + 1,) their ends, m.
        station_nodes: the node of each station.
        rigid: (nodes, d) which freedoms are held.
        rows: where the family's state sits in that of `rates`.
    """

    def __init__(self, chain: Numbers, freedoms: Freedoms, eigenvalue: float) -> None:
        self.chain, self.freedoms = chain, np.array(freedoms)
        self._sizes = np.abs(chain).reshape(-1, *chain.shape[-2:]).max(axis=0)
        lengths = self._sizes[:-1, col.LENGTH]
        phases = wave_number(self._sizes[:-1].T, eigenvalue) * lengths
        if not phases.sum() < MAX_PHASE * limits.ELEMENTS:
            raise SolverError("the beam is too many wavelengths long; ask for lower frequencies")
        counts = (phases / MAX_PHASE).astype(int) + 1
        self.lengths = lengths / counts
        self.span = np.repeat(np.arange(len(counts)), counts)
        self.station_nodes = np.append(0, np.cumsum(counts))
        positions = self._sizes[:, col.POSITION]
        self.nodes = np.interp(np.arange(len(self.span) + 1), self.station_nodes, positions)
        self.rigid = np.zeros((len(self.nodes), len(freedoms)), bool)
        self.rigid[self.station_nodes] = np.isinf(self._sizes[:, col.SPRING + self.freedoms])
        self.rows = np.array([2 * freedom + force for freedom in freedoms for force in (0, 1)])

    def generator(self, eigenvalue: ArrayLike) -> Numbers:
        """(spans, 2d, 2d) the state's rate of change along a step of each span, per step."""
        spans = np.moveaxis(self.chain[..., :-1, :, None], -2, 0)
        rate = rates(spans, np.asarray(eigenvalue)[..., None, None], np.eye(6)[:, self.rows])
        return np.asarray(
            np.stack([rate[row] for row in self.rows], axis=-2) * self.lengths[:, None, None]
        )

    def inertia(self, first: int, static_moment: int) -> Floats:
        """(stations, d, d) mass matrices, from the columns of the stations' or the spans'."""
        chain = self.chain.reshape(-1, *self._sizes.shape)[0].real
        matrices = chain[:, first : first + 3, None] * np.eye(3)
        matrices[:, 0, 2] = matrices[:, 2, 0] = chain[:, static_moment]
        return np.asarray(matrices[:, self.freedoms[:, None], self.freedoms])

    def equations(self, eigenvalue: ArrayLike, transfer: Numbers) -> Numbers:
        """(nodes + 1, 2d, 4d): each node's equations in the previous state and its own.

        The first d carry the displacements over from the left. The last d balance the forces,
        or hold a rigid support. One more block says that no force leaves the right end.
        """
        d, identity = len(self.freedoms), np.eye(len(self.freedoms))
        springs = np.where(
            self.rigid[self.station_nodes], 0, self.chain[..., col.SPRING + self.freedoms]
        )
        inertia = np.multiply.outer(eigenvalue, self.inertia(col.INERTIA, col.STATIC_MOMENT))
        blocks = np.zeros((*transfer.shape[:-3], len(self.nodes) + 1, 2 * d, 4 * d), transfer.dtype)
        blocks[..., 1:-1, :d, : 2 * d] = -transfer[..., self.span, ::2, :]
        blocks[..., 1:-1, d:, : 2 * d] = -transfer[..., self.span, 1::2, :]
        blocks[..., :-1, :d, 2 * d :: 2] = blocks[..., :-1, d:, 2 * d + 1 :: 2] = identity
        blocks[..., self.station_nodes, d:, 2 * d :: 2] = inertia - springs[..., None] * identity
        node, freedom = np.nonzero(self.rigid)
        blocks[..., node, d + freedom, :] = np.eye(4 * d)[2 * d + 2 * freedom]
        blocks[..., -1, :d, 1 : 2 * d : 2] = identity
        return blocks

    def units(self, eigenvalue: float) -> Floats:
        """(2d,) a typical size for each entry of the state, so that pivots compare fairly."""
        chain, length = self._sizes, self.nodes[-1]
        reach = length / (1 + len(self.span) - len(self.lengths))
        mean = chain[:, col.LENGTH] @ chain[:, col.SHEAR_COMPLIANCE : col.LINE_INERTIA + 3] / length
        shear, bending, twist = mean[:3]
        compliance = reach * np.array([shear + bending * reach**2, bending, twist])
        inertia = reach * (mean[3:] + chain[:, col.INERTIA : col.INERTIA + 3].sum(axis=0) / length)
        inertia[col.SLOPE] += inertia[col.DEFLECTION] * reach**2
        # On soft springs the forces are those of inertia, far below the beam's own.
        elastic, inertial = 1 / compliance[self.freedoms], eigenvalue * inertia[self.freedoms]
        root = np.sqrt(np.where(inertial > 0, np.minimum(elastic, inertial), elastic))
        return np.column_stack([1 / root, root]).ravel()

    def polynomials(self, generator: Numbers, states: Numbers, forcing: ArrayLike = 0) -> Numbers:
        """(steps, 2d, terms) the Taylor series of the state in each step, from the nodes' states.

        `forcing` is what a load adds to the state's rate of change, per step.
        """
        matrices, terms = generator[..., self.span, :, :], [states[..., :-1, :]]
        for n in range(1, TAYLOR_TERMS):
            term = np.einsum("...ij,...j->...i", matrices, terms[-1])
            terms.append(term / n if n > 1 else term + forcing)
        return np.stack(terms, axis=-1)

    def field(self, polynomials: Numbers) -> Piecewise:
        """The states whose `polynomials` are stacked along a first axis."""
        quantities = self.rows // 2 + 3 * (self.rows % 2)
        return Piecewise(self.nodes, quantities, polynomials.swapaxes(1, 2))


def exponential(generator: Numbers) -> tuple[Numbers, Numbers]:
    """The transfer matrices of a generator, and their means along a step, which carry a load."""
    identity = np.eye(generator.shape[-1])
    # An eighth of a step needs half the terms, and doubling it thrice costs less than the rest.
    small, mean = generator / 8, identity
    for n in range(TAYLOR_TERMS // 2 + 1, 1, -1):
        mean = identity + small @ mean / n
    transfer = identity + small @ mean
    for _ in range(3):
        transfer, mean = transfer @ transfer, (mean + transfer @ mean) / 2
    return transfer, mean


def multiply(equations: Numbers, states: Numbers) -> Numbers:
    """(nodes + 1, 2d) what the equations give for (nodes, 2d) states."""
    size = states.shape[-1]
    pairs = np.zeros((*equations.shape[:-2], 2 * size), states.dtype)
    pairs[..., 1:, :size] = pairs[..., :-1, size:] = states
    values: Numbers = np.einsum("...ij,...j->...i", equations, pairs)
    return values


class Factors:
    """The LU factors of equations scaled by `units`; several sets go end to end in one band."""

    def __init__(self, equations: Numbers, units: Floats) -> None:
        self._equations, self._units = equations, units
        size, blocks = len(units), equations.shape[-3]
        # The first node has no displacements to carry over, and the last block only d equations.
        self._used, self._width = slice(size // 2, -size // 2), 3 * size // 2 - 1
        rows = (equations * np.tile(units, 2)).reshape(-1, blocks * size, 2 * size)[:, self._used]
        self._row_sizes = np.abs(rows).max(axis=2)
        row = np.arange(rows.shape[1])[:, None]
        column = (row + size // 2) // size * size + np.arange(2 * size)  # Padded by one state.
        band = np.zeros((len(rows), (blocks + 1) * size, 3 * self._width + 1), rows.dtype)
        band[:, column, 2 * self._width + row + size - column] = rows / self._row_sizes[..., None]
        band = band[:, size:-size].reshape(-1, band.shape[2]).T
        routines: Any = get_lapack_funcs(("gbtrf", "gbtrs"), (band,))
        factor, self._substitute = routines
        self._lu, self._pivots, info = factor(band, self._width, self._width, overwrite_ab=True)
        self.singular = info != 0

    def solve(self, right: Numbers) -> Numbers:
        """The (nodes, 2d) states that give `right`, with one step of iterative refinement."""
        states = self._solve_once(right)
        states += self._solve_once(right - multiply(self._equations, states))
        return states

    def _solve_once(self, right: Numbers) -> Numbers:
        scaled = (right.reshape(len(self._row_sizes), -1)[:, self._used] / self._row_sizes).ravel()
        solution, _ = self._substitute(self._lu, self._width, self._width, scaled, self._pivots)
        states: Numbers = solution.reshape(*right.shape[:-2], -1, len(self._units)) * self._units
        return states
