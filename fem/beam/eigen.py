"""The lowest eigenpairs of a finite-element model, by shift and invert."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from batten.fem.beam.model import Model
from batten.fem.beam.solution import MixedSolver
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from batten.errors import SolverError
from batten.model.arrays import Floats

_DENSE_SIZE = 250
_NOISE = 1e-14


@dataclass(frozen=True)
class Eigenpairs:
    """Ascending ω², with a column of motions (of unit modal mass) and of forces for each."""

    model: Model
    values: Floats
    motions: Floats
    forces: Floats
    shift: float


def lowest(model: Model, count: int) -> Eigenpairs:
    """The lowest `count` eigenpairs, or as many as the mesh resolves."""
    shift = _shift(model)
    solver = MixedSolver(model, model.supports + shift * model.mass, model.compliance)
    weighty = np.flatnonzero(model.mass.diagonal() > 0)
    if len(weighty) <= max(_DENSE_SIZE, 4 * count) or not model.geometry.line_inertia.any():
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


def _shift(model: Model) -> float:
    """About the first elastic eigenvalue of the unsupported beam. Its negative is the shift, which
    zero could not be on a beam that is free to move."""
    geometry = model.geometry
    lengths, length = np.diff(geometry.stations), geometry.stations[-1]
    inertia = np.einsum("n,nii->i", lengths, geometry.line_inertia)
    mass, rotary, polar = inertia + np.einsum("nii->i", geometry.point_inertia)
    shear, bending, twist = lengths @ geometry.compliance
    return float(10 / (mass * shear + (mass * length**2 / 50 + rotary) * bending + polar * twist))


def _dense(model: Model, solver: MixedSolver, weighty: np.ndarray, count: int) -> Floats:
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


def _lanczos(model: Model, solver: MixedSolver, shift: float, count: int) -> Floats:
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
        try:
            found, new = eigsh(
                inverse, wanted, model.mass, -shift, v0=start, ncv=room, tol=1e-11, OPinv=inverse
            )
        except ArpackError:
            break
        if attempt and found.min() + shift > (np.sort(values)[count - 1] + shift) * (1 - 1e-9):
            return vectors[:, np.argsort(values)[:count]]
        values, vectors = np.append(values, found), np.hstack([vectors, new])
        momenta, wanted = model.mass @ vectors, min(1 + 4 * attempt, count)
    raise _not_converged()


def _not_converged() -> SolverError:
    return SolverError(
        "the finite-element eigenvalues did not converge, since they are too crowded or too far "
        "apart; ask for fewer modes, or use the exact method"
    )
