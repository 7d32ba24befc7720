"""The equations of all steps at once, as a banded matrix (multiple shooting).

The unknowns are the states just right of each node. Unlike a product of transfer matrices this
stays accurate on any number of spans, so it gives the shapes and the forced response.
"""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import get_lapack_funcs

from analytic.beam import chain as col
from analytic.beam.chain import Freedoms
from analytic.beam.spans import MAX_PHASE, TAYLOR_TERMS, rates, wave_number
from batten.model.arrays import Floats, Numbers
from batten.results.field import Side, locate


class Steps:
    """A chain cut into steps that are short enough for eigenvalues up to the given size.

    A damped chain has complex stiffnesses and compliances.

    Attributes:
        span: (steps,) the row of the chain that each step belongs to.
        nodes: (steps + 1,) their ends, m.
        station_nodes: the node of each station.
    """

    def __init__(self, chain: Numbers, freedoms: Freedoms, eigenvalue: float) -> None:
        self.chain, self.freedoms = chain, list(freedoms)
        positions, lengths = chain[:, col.POSITION].real, chain[:-1, col.LENGTH].real
        phases = wave_number(np.abs(chain[:-1].T), eigenvalue) * lengths
        counts = (phases / MAX_PHASE).astype(int) + 1
        self.lengths = lengths / counts
        self.span = np.repeat(np.arange(len(counts)), counts)
        self.station_nodes = np.append(0, np.cumsum(counts))
        self.nodes = np.interp(np.arange(len(self.span) + 1), self.station_nodes, positions)
        self.rows = [2 * freedom + force for freedom in freedoms for force in (0, 1)]

    def series(self, eigenvalue: complex) -> Numbers:
        """(spans, terms, 2d, 2d): the transfer matrix over a share s of a step is Σ termₙ sⁿ."""
        spans = self.chain[:-1].T[:, :, None]
        matrix = np.stack(rates(spans, eigenvalue, np.eye(6)), axis=1)
        matrix = matrix[:, self.rows][:, :, self.rows] * self.lengths[:, None, None]
        terms = np.empty((TAYLOR_TERMS, *matrix.shape), matrix.dtype)
        terms[0] = np.eye(len(self.rows))
        for n in range(1, TAYLOR_TERMS):
            terms[n] = matrix @ terms[n - 1] / n
        return terms.swapaxes(0, 1)

    def inertia(self, first: int, static_moment: int) -> Floats:
        """(stations, d, d) mass matrices, from the columns of the stations' or the spans'."""
        matrices = self.chain[:, first : first + 3, None].real * np.eye(3)
        matrices[:, 0, 2] = matrices[:, 2, 0] = self.chain[:, static_moment].real
        return matrices[:, self.freedoms][:, :, self.freedoms]

    @cached_property
    def rigid(self) -> np.ndarray:
        """(nodes, d) which freedoms are held."""
        held = np.zeros((len(self.nodes), len(self.freedoms)), bool)
        held[self.station_nodes] = np.isinf(self.chain[:, col.SPRING + np.array(self.freedoms)])
        return held

    def equations(self, eigenvalue: complex, series: Numbers) -> Numbers:
        """(nodes + 1, 2d, 4d): each node's equations in the previous state and its own.

        The first d carry the displacements over from the left. The last d balance the forces,
        or hold a rigid support. One more block says that no force leaves the right end.
        """
        d, identity = len(self.freedoms), np.eye(len(self.freedoms))
        springs = self.chain[:, col.SPRING + np.array(self.freedoms)]
        dynamic = np.where(np.isinf(springs), 0.0, springs)[:, :, None] * identity
        dynamic = dynamic - eigenvalue * self.inertia(col.INERTIA, col.STATIC_MOMENT)
        transfer = series.sum(axis=1)[self.span]
        blocks = np.zeros((len(self.nodes) + 1, 2 * d, 4 * d), transfer.dtype)
        blocks[1:-1, :d, : 2 * d], blocks[1:-1, d:, : 2 * d] = -transfer[:, ::2], -transfer[:, 1::2]
        blocks[:-1, :d, 2 * d :: 2] = blocks[:-1, d:, 2 * d + 1 :: 2] = identity
        blocks[self.station_nodes, d:, 2 * d :: 2] = -dynamic
        node, freedom = np.nonzero(self.rigid)
        blocks[node, d + freedom] = np.eye(4 * d)[2 * d + 2 * freedom]
        blocks[-1, :d, 1 : 2 * d : 2] = identity
        return blocks

    def units(self, eigenvalue: float) -> Floats:
        """(2d,) a typical size for each entry of the state, so that pivots compare fairly."""
        chain, length = np.abs(self.chain), self.nodes[-1]
        reach = length / max(1, len(self.span) + 1 - len(self.lengths))
        mean = chain[:, col.LENGTH] @ chain[:, col.SHEAR_COMPLIANCE : col.LINE_INERTIA + 3] / length
        shear, bending, twist, *line_inertia = mean
        compliance = reach * np.array([shear + bending * reach**2, bending, twist])
        inertia = reach * (line_inertia + chain[:, col.INERTIA : col.INERTIA + 3].sum(0) / length)
        inertia[col.SLOPE] += inertia[col.DEFLECTION] * reach**2
        # On soft springs the forces are those of inertia, far below the beam's own.
        elastic, inertial = 1 / compliance[self.freedoms], eigenvalue * inertia[self.freedoms]
        root = np.sqrt(np.where(inertial > 0, np.minimum(elastic, inertial), elastic))
        return np.column_stack([1 / root, root]).ravel()

    def polynomials(self, series: Numbers, states: Numbers) -> Numbers:
        """(steps, terms, 2d) the state inside each step, from the (nodes, 2d) states."""
        coefficients: Numbers = np.einsum("snij,sj->sni", series[self.span], states[:-1])
        return coefficients

    def evaluate(self, polynomials: Numbers, x: Floats, side: Side) -> Numbers:
        """(6, len(x)) one state of a `Field`."""
        step, share = locate(self.nodes, x, side)
        state = np.zeros((6, len(x)), polynomials.dtype)
        values = (powers(share)[:, None] @ polynomials[step])[:, 0].T
        state[[row // 2 + 3 * (row % 2) for row in self.rows]] = values
        return state


def powers(share: Floats) -> Floats:
    """(n, terms) the powers of each share of a step."""
    return np.vander(share, TAYLOR_TERMS, increasing=True)


def multiply(equations: Numbers, states: Numbers) -> Numbers:
    """(nodes + 1, 2d) what the equations give for (nodes, 2d) states."""
    size = states.shape[1]
    padded = np.concatenate([np.zeros(size), states.ravel(), np.zeros(size)])
    values: Numbers = np.einsum(
        "nij,nj->ni", equations, sliding_window_view(padded, 2 * size)[::size]
    )
    return values


class Factors:
    """The LU factors of a set of equations, scaled by `units`."""

    def __init__(self, equations: Numbers, units: Floats) -> None:
        self._equations, self._units = equations, units
        d = len(units) // 2
        # The first node has no displacements to carry over, and the last block only d equations.
        self._used, self._width = slice(d, -d), 3 * d - 1
        rows = (equations * np.tile(units, 2)).reshape(-1, 4 * d)[self._used]
        self._row_sizes = np.abs(rows).max(axis=1)
        row = np.arange(len(rows))[:, None]
        column = ((row + d) // (2 * d) - 1) * 2 * d + np.arange(4 * d)
        band = np.zeros((3 * self._width + 1, len(rows) + 4 * d), rows.dtype)
        band[2 * self._width + row - column, column + 2 * d] = rows / self._row_sizes[:, None]
        factor, self._substitute = get_lapack_funcs(("gbtrf", "gbtrs"), (band,))
        self._lu, self._pivots, info = factor(band[:, 2 * d : -2 * d], self._width, self._width)
        self.singular = info != 0

    def solve(self, right: Numbers) -> Numbers:
        """The (nodes, 2d) states that give `right`, with one step of iterative refinement."""
        states = self._solve_once(right)
        states += self._solve_once(right - multiply(self._equations, states))
        return states

    def _solve_once(self, right: Numbers) -> Numbers:
        scaled = right.ravel()[self._used] / self._row_sizes
        solution, _ = self._substitute(self._lu, self._width, self._width, scaled, self._pivots)
        states: Numbers = solution.reshape(-1, len(self._units)) * self._units
        return states
