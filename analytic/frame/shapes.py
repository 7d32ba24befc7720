"""Mode shapes, by inverse iteration on the equations of all steps.

Just beside a root, any load on the nodes is answered by that root's modes alone. No step has a
clamped mode, so some node moves in each. Of several random loads, the one that is answered most is
taken. Repeated modes get loads of their own, and are then made mass-orthogonal.
"""

import math

import numpy as np

from batten.analytic.frame.elimination import LANES
from batten.analytic.frame.system import Alike, FrameSystem
from batten.errors import SolverError
from batten.model.arrays import Floats
from batten.model.frame.members import Frame
from batten.model.frame.motions import rigid_modes
from batten.model.frame.slices import FREEDOMS
from batten.results.field import gauss_rule
from batten.results.frame.field import MOTION, FrameField

_BESIDE = 1e-11
"""A shift on the root itself would swamp its twin, or meet a zero pivot."""
_GAUSS_SHARES = gauss_rule(np.arange(2.0))[0][0]
_TWINS = 1e-5
"""Modes that are so close are always made orthogonal."""


def shapes(frame: Frame, omegas: Floats, *, orthonormal: bool = True) -> FrameField:
    """The shapes that go with a frame's lowest circular frequencies. Unless they are made
    `orthonormal`, their modal masses are only of the order of 1."""
    system, rigid = FrameSystem(frame, omegas[-1] ** 2), rigid_modes(frame)[: len(omegas)]
    eigenvalues, masses = omegas**2 * (1 - _BESIDE), np.zeros((system.size, 1))
    for group in system.groups:
        masses[group.motions, 0] = _nodal_masses(group)
    solutions, roots = np.zeros((system.size, len(omegas))), np.sqrt(masses)
    draws = np.random.default_rng(0).uniform(-1, 1, (system.size + len(omegas), LANES))
    for start in range(len(rigid), len(omegas), system.batch):
        some = eigenvalues[start : start + system.batch]
        loads = np.array([draws[start + mode :][: system.size] for mode in range(len(some))])
        found = system.solve(some, roots * loads)
        sizes = masses[:, 0] @ found**2
        if not (finite := np.isfinite(sizes).all(axis=1)).all():
            raise _failed(omegas[start + finite.argmin()])
        best = found[range(len(some)), :, sizes.argmax(axis=1)]
        solutions[:, start : start + len(some)] = best.T / np.sqrt(sizes.max(axis=1))
    series = [group.series(eigenvalues, solutions[group.states]) for group in system.groups]
    for group, terms in zip(system.groups, series, strict=True) if len(rigid) else ():
        for index, own in zip(group.indices, terms[:, : len(rigid), MOTION], strict=True):
            at_nodes = (frame.members[index].rigid_motions(group.steps.nodes) @ rigid.T).T
            own[..., 0], own[..., 1] = at_nodes[..., :-1], np.diff(at_nodes)
    if orthonormal or (np.diff(omegas) <= _TWINS * omegas[1:]).any():
        products = np.sum(list(map(_mass_products, system.groups, series)), axis=0)
        weights = _orthonormaliser(products, omegas)
        mixed = (np.tensordot(terms.transpose(0, 3, 4, 2, 1), weights.T, 1) for terms in series)
        series = [terms.transpose(0, 4, 3, 1, 2) for terms in mixed]
    return system.field(series)


def _mass_products(group: Alike, series: Floats) -> Floats:
    """(modes, modes) of some members that are alike, which are read together."""
    member, (members, modes, *_, terms) = group.member, series.shape
    s, weights = (each.ravel() for each in gauss_rule(group.steps.nodes))
    motion = (
        series[:, :, MOTION].transpose(3, 4, 2, 0, 1).reshape(-1, terms, FREEDOMS * members * modes)
    )
    inside = _GAUSS_SHARES[:, None] ** np.arange(terms) @ motion
    at_nodes = np.vstack([motion[:, 0], motion[-1].sum(axis=0)])[group.steps.station_nodes]
    samples = np.vstack([*inside, at_nodes]).reshape(-1, FREEDOMS, members * modes)
    masses = np.vstack([member.slices(s).inertia * weights[:, None, None], member.point_inertia])
    return np.asarray(samples.reshape(-1, modes).T @ (masses @ samples).reshape(-1, modes))


def _nodal_masses(group: Alike) -> Floats:
    """(nodes, 7) a rough inertia for every freedom, so that each weighs fairly in the iteration."""
    member, nodes = group.member, group.steps.nodes
    lengths = np.convolve(np.diff(nodes), [0.5, 0.5])[:, None]
    masses = member.inertia.diagonal(0, 1, 2)[member.stretch_at(nodes)] * lengths
    masses[:, 4:6] += masses[:, :1] * lengths**2 / 12
    masses[:, 6:] += masses[:, 3:4] * lengths**2 / 12
    masses[group.steps.station_nodes] += member.point_inertia.diagonal(0, 1, 2)
    return np.asarray(masses)


def _orthonormaliser(products: Floats, omegas: Floats) -> Floats:
    """The weights that take from each shape what it shares with the earlier ones."""
    sizes = np.sqrt(np.diag(products))
    try:
        root = np.linalg.cholesky(products / np.outer(sizes, sizes))
    except np.linalg.LinAlgError:
        raise _failed(omegas[-1]) from None
    if not (np.diag(root) > 1e-5).all():
        raise _failed(omegas[np.argmin(np.diag(root))])
    return np.asarray(np.linalg.inv(root) / sizes)


def _failed(omega: float) -> SolverError:
    return SolverError(
        f"the shapes up to {omega / math.tau:.6g} Hz could not be computed; check the case for a "
        "value that is out by many powers of ten"
    )
