"""Which of the frame's modes each of the solid's is, by shape."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from batten.fem.solid.mesh.averages import rigid_motions
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.solve.eigen import Vibration
from batten.model.arrays import Floats
from batten.results.frame.modes import DIRECTIONS, FrameModes
from batten.results.modes import field_of_modes, frame_of_modes
from batten.results.solid import SolidDirection

_LEAST_MAC = 0.25
"""Two or three close modes may mix differently in the two models, and still be the same ones."""
_LEAST_EXPLAINED = 0.5


class Pairing(NamedTuple):
    """For each of the solid's modes; `motions` are turned and signed as the frame's are."""

    motions: Floats
    partner: tuple[int | None, ...]
    mac: Floats
    direction: tuple[SolidDirection, ...]


def paired(body: MeshedSolid, solid: Vibration, frame: FrameModes) -> Pairing:
    """The frame should have some more modes than the solid, since their orders may differ."""
    count, shapes = len(solid.hz), _on_nodes(body, frame).reshape(-1, len(frame))
    momenta = solid.inertia(shapes)
    overlap = solid.motions.reshape(count, -1) @ momenta
    overlap /= np.sqrt(np.einsum("im,im->m", shapes, momenta))
    turn, rigid = np.eye(count), min(int((frame.hz == 0).sum()), count)
    if rigid:
        left, _, right = np.linalg.svd(overlap[:rigid, :rigid])
        turn[:rigid, :rigid] = (left @ right).T
    overlap = turn @ overlap
    modes, partners = linear_sum_assignment(overlap**2, maximize=True)
    twins = np.abs(frame.hz[partners, None] - frame.hz) <= 1e-6 * frame.hz
    mac, explained = (overlap**2 * twins).sum(axis=1), (overlap**2).sum(axis=1)
    found = (mac >= _LEAST_MAC) & (explained >= _LEAST_EXPLAINED)
    shares = overlap**2 @ np.array([frame.kinetic_shares[name] for name in DIRECTIONS]).T
    signs = np.where(overlap[modes, partners] < 0, -1, 1)
    return Pairing(
        np.tensordot(signs[:, None] * turn, solid.motions, 1),
        tuple(int(index) if has else None for index, has in zip(partners, found, strict=True)),
        np.where(found, mac, explained).clip(max=1),
        tuple(DIRECTIONS[shares[mode].argmax()] if found[mode] else "walls" for mode in modes),
    )


def _on_nodes(body: MeshedSolid, frame: FrameModes) -> Floats:
    """(n, 3, modes) the frame's modes, with every section moving rigidly."""
    motions = np.zeros((len(body.nodes), 3, len(frame)))
    pieces = zip(frame_of_modes(frame).members, field_of_modes(frame).members, strict=True)
    for index, (member, piece) in reversed(list(enumerate(pieces))):
        own = np.flatnonzero(np.bincount(body.cells[body.member == index].ravel()))
        s = ((body.nodes[own] - member.origin) @ member.axes[0]).clip(*member.stations[[0, -1]])
        planes, plane = np.unique(s, return_inverse=True)
        sections = (member.turn.T @ piece.at(planes, "right")[:, :6]).T
        arms = rigid_motions(body.nodes[own] - member.points(s))
        motions[own] = arms @ sections[plane]
    return motions
