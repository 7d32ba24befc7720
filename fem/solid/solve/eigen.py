"""The lowest modes of a body, and its deflection under loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array, vstack

from batten._workers import checkpoint
from batten.errors import SolverError
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.solve.cholesky import Cholesky
from batten.fem.solid.solve.matrices import mass_of, nodal_mass, stiffness_of
from batten.fem.solid.solve.mirrors import Operator, symmetry_of
from batten.fem.solid.solve.reduction import Reduction
from batten.model.arrays import Floats

_BLOCK = 4
_TOLERANCE = 1e-3
"""Of a mode's residual. The error of its frequency is below the square, and so far below that of
any mesh."""
_CLEARLY = 0.01
"""Likewise, as a share of its distance above the ceiling."""


@dataclass(frozen=True, eq=False)
class Vibration:
    """Ascending frequencies, (modes, n, 3) shapes of unit modal mass, and the mass operator."""

    hz: Floats
    motions: Floats
    inertia: Operator


def vibration(
    body: MeshedSolid,
    count: int,
    shift: float = 0.0,
    done: Callable[[float], None] = lambda _: None,
) -> Vibration:
    """The lowest modes.

    Args:
        shift: an ω² of the order of the lowest elastic one, if the body can move freely.
        done: is told the share of the work that is.
    """
    if body.extrusion:
        few = Reduction(body, body.extrusion)
        done(0.3)
        found, vectors = _lanczos(few.factor(shift).solve, few.inertia, few.size, count, math.inf)
        return _vibration(found - shift, few.expanded(vectors), few.whole_inertia)
    springs, masses = body.springs, body.masses
    bases, side, shares = symmetry_of(body, [_evened(springs), _evened(masses)])
    mass, stiffness = nodal_mass(side, shares), stiffness_of(side, shares)
    if shift:
        stiffness = stiffness + shift * mass_of(side, shares)
        springs = csr_array(vstack([springs, shift**0.5 * masses]))
    matrices = [_reduced(stiffness, basis, springs) for basis in bases]
    del stiffness  # The factors need the room.
    squares, shapes = np.zeros(0), np.zeros((body.nodes.size, 0))
    for index, basis in enumerate(bases):
        done((index + 1) / (len(bases) + 1))
        ceiling = squares[-1] + shift if len(squares) == count else math.inf
        solve = Cholesky(matrices.pop(0), _places(body, basis)).solve
        inertia = partial(_on_basis, basis, partial(_inertia, mass, masses))
        found, vectors = _lanczos(solve, inertia, basis.shape[1], count, ceiling)
        del solve  # The next class needs the room.
        squares, shapes = np.append(squares, found - shift), np.hstack([shapes, basis @ vectors])
        lowest = np.argsort(squares)[:count]
        squares, shapes = squares[lowest], shapes[:, lowest]

    def of_whole(motions: Floats) -> Floats:
        return _inertia(mass if len(bases) == 1 else nodal_mass(body), masses, motions)

    return _vibration(squares, shapes, of_whole)


def _vibration(squares: Floats, shapes: Floats, inertia: Operator) -> Vibration:
    hz = np.sqrt(squares.clip(0)) / math.tau
    return Vibration(hz, shapes.T.reshape(len(hz), -1, 3), inertia)


def deflections(body: MeshedSolid, gauges: csr_array, *, reduced: bool = True) -> Floats:
    """(unknowns, rows) the motion under the unit load that does work on each gauge."""
    if body.extrusion:
        few = Reduction(body, body.extrusion)
        return few.expanded(few.factor().solve(few.rows(gauges).toarray().T))
    bases, side, shares = symmetry_of(body, [_evened(body.springs)])
    stiffness, total = stiffness_of(side, shares, reduced=reduced), np.zeros(gauges.shape[::-1])
    for basis in bases:
        checkpoint()
        loads = (gauges @ basis).toarray()
        if np.abs(loads).max() > 1e-7 * np.abs(gauges.data).max():
            factor = Cholesky(_reduced(stiffness, basis, body.springs), _places(body, basis))
            total += basis @ factor.solve(loads.T)
    return total


def _inertia(nodal: csr_array, fittings: csr_array, motions: Floats) -> Floats:
    of_cells = nodal @ motions.reshape(nodal.shape[0], -1)
    return np.asarray(of_cells.reshape(motions.shape) + fittings.T @ (fittings @ motions))


def _on_basis(basis: csr_array, operator: Operator, values: Floats) -> Floats:
    return np.asarray(basis.T @ operator(basis @ values))


def _evened(rows: csr_array) -> Operator:
    """Their stiffness or mass with each size's eighth root, lest a large one hide a small one."""
    scale = (rows * rows).sum(axis=1) ** (-7 / 8)
    return lambda motion: np.asarray(rows.T @ (scale * (rows @ motion)))


def _reduced(matrix: csr_array, basis: csr_array, springs: csr_array) -> csr_array:
    basis, stretched = _compact(basis), _compact(springs @ basis)
    reduced = basis.T.tocsr() @ matrix @ basis
    return csr_array(reduced + stretched.T.tocsr() @ stretched if springs.nnz else reduced)


def _compact(matrix: csr_array) -> csr_array:
    """With short indices, lest a product lengthen those of its other factor."""
    indices = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
    return csr_array((matrix.data, *indices), matrix.shape)


def _places(body: MeshedSolid, basis: csr_array) -> Floats:
    """Where each column of a basis acts; of mirror images, the same one for all."""
    columns = basis.tocsc()
    nodes = body.nodes[columns.indices // 3]
    return np.asarray(np.minimum.reduceat(nodes, columns.indptr[:-1]))


def _lanczos(
    solve: Operator,
    inertia: Operator,
    size: int,
    count: int,
    ceiling: float,
) -> tuple[Floats, Floats]:
    """The lowest eigenvalues, up to `count` of them or the first above `ceiling`, and vectors.

    Block Lanczos on the inverse, with full reorthogonalisation. A block costs little more than
    one vector, and finds repeated modes, such as the six of a free body.
    """
    width = max(_BLOCK, min(count, 8))
    block = solve(inertia(np.random.default_rng(0).standard_normal((size, width))))
    vectors, momenta, projected = np.zeros((0, size)), np.zeros((0, size)), np.zeros((0, 0))
    while len(vectors) + width <= min(size, 12 * count + 200):
        checkpoint()
        new, momentum = _orthonormal(block, vectors, momenta, inertia)
        vectors, momenta = np.vstack([vectors, new.T]), np.vstack([momenta, momentum.T])
        block = solve(momentum)
        projected = np.pad(projected, (0, width))
        projected[:, -width:] = momenta @ block
        values, mixes = (each[..., ::-1] for each in eigh(projected, lower=False))
        block = block - vectors.T @ projected[:, -width:]
        wanted = min(count, int((values > 1 / ceiling).sum()) + 1)
        if len(values) >= wanted + width:
            last = mixes[-width:, :wanted]
            residuals = np.einsum("im,ij,jm->m", last, block.T @ inertia(block), last)
            # One that is above the ceiling will be dropped, and need only be clearly so.
            allowed = np.maximum(_TOLERANCE * values, _CLEARLY * (1 / ceiling - values))
            if (residuals < allowed[:wanted] ** 2).all():
                return 1 / values[:wanted], vectors.T @ mixes[:, :wanted]
    raise SolverError("the solid's modes did not converge; ask for fewer")


def _orthonormal(
    block: Floats, vectors: Floats, momenta: Floats, inertia: Operator
) -> tuple[Floats, Floats]:
    """A block made mass-orthonormal, to itself and to the rows of `vectors`; and its momenta."""
    block = np.linalg.qr(block)[0]
    block = block - vectors.T @ (momenta @ block)
    momentum = inertia(block)
    sizes, turn = eigh(block.T @ momentum)
    turn /= np.sqrt(sizes.clip(1e-16 * sizes[-1]))
    return block @ turn, momentum @ turn
