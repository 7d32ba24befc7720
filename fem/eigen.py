"""The lowest eigenpairs of a finite-element model, by shift and invert."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from batten.errors import Doubt, SolverError, warn
from batten.fem.mixed import MixedModel, MixedSolver
from batten.model.arrays import Floats

_DENSE_SIZE = 250
_NOISE = 1e-14
_ROUGH, _CLEAR = 1e-6, 1e-2
"""A residual that serves, if the eigenvalue lies by the second share above all that are wanted."""
_WIDEST_RANGE = 1e11
"""Of the shifted eigenvalues, whose inverses are found to a share of the largest."""
_WIDEST_SPREAD = 3e8
"""Of the frequencies. The lowest come from strain energy, whose rounding enters squared."""

_Model = TypeVar("_Model", bound=MixedModel)


@dataclass(frozen=True)
class Eigenpairs(Generic[_Model]):
    """Ascending ω², with a column of motions (of unit modal mass) and of forces for each."""

    model: _Model
    values: Floats
    motions: Floats
    forces: Floats
    shift: float

    def omegas(self, rigid: int, stacklevel: int = 6) -> Floats:
        """rad/s, with that many rigid-body modes exactly 0."""
        omegas = np.sqrt(np.maximum(self.values, 0.0))
        omegas[:rigid] = 0.0
        if len(omegas) > rigid and not (
            omegas[-1] ** 2 < _WIDEST_RANGE * (omegas[0] ** 2 + self.shift)
            and omegas[-1] < _WIDEST_SPREAD * omegas[rigid]
        ):
            warn(
                Doubt(
                    "not-converged",
                    "these frequencies span so many powers of ten that finite elements may lose "
                    "digits to rounding; rely on the exact method",
                ),
                stacklevel=stacklevel,
            )
        return omegas


def lowest(model: _Model, count: int) -> Eigenpairs[_Model]:
    """The lowest `count` eigenpairs, or as many as the mesh resolves."""
    shift = model.shift
    solver = MixedSolver(model, model.supports + shift * model.mass, model.compliance)
    weighty = np.flatnonzero(model.mass.diagonal() > 0)
    if len(weighty) <= max(_DENSE_SIZE, 4 * count) or model.lumped:
        vectors = _dense(model, solver, weighty, count)
    else:
        vectors = _lanczos(model, solver, shift, count)
    # One more solve gives the forces, and the motions that have no inertia.
    motions, forces = solver.solve(model.mass @ vectors)
    sizes = np.sqrt(np.einsum("ij,ij->j", motions, model.mass @ motions))
    motions, forces = motions / sizes, forces / sizes
    # Energy from the forces, free of cancellation, keeps eigenvalues far below the shift.
    stiffness = forces.T @ (model.compliance @ forces) + motions.T @ (model.supports @ motions)
    try:
        _, mixes = scipy.linalg.eigh(stiffness, motions.T @ (model.mass @ motions))
    except np.linalg.LinAlgError:
        raise _not_converged() from None
    soft = int(np.count_nonzero(np.diag(stiffness) < 1e-3 * shift))
    if soft > 1:  # Beside the elastic modes, these were not told apart.
        block = mixes[:, :soft]
        mixes[:, :soft] = block @ np.linalg.eigh(block.T @ stiffness @ block)[1]
    values = np.einsum("ij,ij->j", mixes, stiffness @ mixes)
    order = np.argsort(values, kind="stable")[:count]
    mixes = mixes[:, order]
    return Eigenpairs(model, values[order], motions @ mixes, forces @ mixes, shift)


def _dense(model: MixedModel, solver: MixedSolver, weighty: np.ndarray, count: int) -> Floats:
    """With mass = RRᵀ, the leading eigenvectors of Rᵀ(stiffness + shift · mass)⁻¹R."""
    mass = model.mass[weighty][:, weighty].toarray()
    scale = np.sqrt(np.diag(mass))
    sizes, axes = np.linalg.eigh(mass / np.outer(scale, scale))
    kept = sizes > 1e-11
    root = np.zeros((model.mass.shape[0], np.count_nonzero(kept)))
    root[weighty] = scale[:, None] * axes[:, kept] * np.sqrt(sizes[kept])
    responses = solver.solve(root)[0]
    flexibility = root.T @ responses
    values, vectors = np.linalg.eigh(flexibility + flexibility.T)
    leading = np.flatnonzero(values > _NOISE * values[-1])[::-1][:count]
    inverse_root = np.zeros_like(root)
    inverse_root[weighty] = axes[:, kept] / np.sqrt(sizes[kept]) / scale[:, None]
    return np.asarray(inverse_root @ vectors[:, leading])


def _lanczos(model: MixedModel, solver: MixedSolver, shift: float, count: int) -> Floats:
    """ARPACK, run again on what it has not found until that holds nothing lower.

    A single Lanczos run sees only one vector of a repeated eigenvalue.
    """
    size = model.mass.shape[0]
    values, vectors, momenta = np.empty(0), np.empty((size, 0)), np.empty((size, 0))

    def deflated(load: Floats) -> Floats:
        load = load - momenta @ (vectors.T @ load)
        motion = solver.solve(load[:, None], refine=False)[0][:, 0]
        return np.asarray(motion - vectors @ (momenta.T @ motion))

    inverse = LinearOperator((size, size), deflated, dtype=float)
    wanted = count
    for attempt in range(count + 2):
        start = deflated(model.mass @ np.random.default_rng(attempt).normal(size=size))
        room = min(2 * wanted + 30, size // 3)
        solve = partial(eigsh, inverse, wanted, model.mass, -shift, v0=start, OPinv=inverse)
        top = np.sort(values)[count - 1] + shift if attempt else math.inf
        try:
            if attempt == 1 and solve(ncv=16, tol=_ROUGH)[0].min() + shift > top * (1 + _CLEAR):
                return vectors[:, np.argsort(values)[:count]]
            found, new = solve(ncv=room, tol=1e-11)
        except ArpackError:
            break
        if found.min() + shift > top * (1 - 1e-9):
            return vectors[:, np.argsort(values)[:count]]
        values, vectors = np.append(values, found), np.hstack([vectors, new])
        momenta, wanted = model.mass @ vectors, min(1 + 4 * attempt, count)
    raise _not_converged()


def _not_converged() -> SolverError:
    return SolverError(
        "the finite-element eigenvalues did not converge, since they are too crowded or too far "
        "apart; ask for fewer modes, or use the exact method"
    )
