"""A frame's natural modes by finite elements, on a mesh chosen for them or set by the user."""

from dataclasses import dataclass

import numpy as np

from batten.errors import SolverError
from batten.fem import lines
from batten.fem.beam.modal import DEFAULT_DEGREE
from batten.fem.eigen import Eigenpairs, lowest
from batten.fem.frame.mesh import Waves
from batten.fem.frame.model import FrameModel
from batten.model.arrays import Floats
from batten.model.frame.loads import FrameLoads
from batten.model.frame.members import Frame, Member
from batten.model.frame.motions import rigid_modes
from batten.results.frame.field import FrameField

_TARGET_ERROR, _WITH_JOINTS = 1e-8, 1e-12
"""In frequency. A joint's energy is read from the forces at a blade's end, which converge at half
that order."""
_QUICKEST_DEGREE = 7
"""It reaches those errors with half the unknowns of degree 5."""
_HELD_WAVES = 12
"""About so many half waves more than there are modes fit into a frame that stands on blades."""


@dataclass(frozen=True)
class FrameEigenpairs:
    """Modes of a frame.

    Attributes:
        omegas: ascending, with rigid-body modes exactly 0, rad/s.
        field: the shapes, of unit modal mass.
        elements: in all members.
    """

    omegas: Floats
    field: FrameField
    elements: int


def eigenpairs(
    frame: Frame, count: int, elements: int | None = None, degree: int | None = None
) -> FrameEigenpairs:
    """The lowest `count` modes."""
    rigid = rigid_modes(frame)
    wanted = max(count, len(rigid))
    if elements is None:
        pairs = _on_chosen_mesh(frame, wanted, degree or _QUICKEST_DEGREE)
    else:
        pairs = _on_given_mesh(frame, wanted, elements, degree or DEFAULT_DEGREE)
    # Rigid-body modes come in any mixture, so they are turned into the model's own.
    mixes = np.eye(wanted)
    if len(rigid):
        mixes[:, : len(rigid)] = pairs.motions.T @ pairs.model.load(_momenta(rigid))
    field = pairs.model.field(pairs.motions @ mixes[:, :count], pairs.forces @ mixes[:, :count])
    return FrameEigenpairs(pairs.omegas(len(rigid))[:count], field, pairs.model.elements)


def _momenta(motions: Floats) -> FrameLoads:
    def on(member: Member, s: Floats, inertia: Floats) -> Floats:
        return np.moveaxis(inertia @ member.rigid_motions(s) @ motions.T, 2, 0)

    return FrameLoads(
        lambda member, s: on(member, s, member.slices(s).inertia),
        lambda member: on(member, member.stations, member.point_inertia),
    )


def _on_chosen_mesh(frame: Frame, count: int, degree: int) -> Eigenpairs[FrameModel]:
    """Start from a guess at the highest eigenvalue, and refine until the mesh suits the answer."""
    waves = Waves(frame)
    gives = any(leg.joint_compliance.any() or leg.foot_compliance.any() for leg in frame.legs)
    target = _WITH_JOINTS if gives else _TARGET_ERROR
    eigenvalue = waves.guess(count + (_HELD_WAVES if frame.legs else 2))
    for _ in range(8):
        phases = waves.phases(eigenvalue, degree)
        counts = lines.counts_across(phases[:, -1], degree, target)
        pairs = lowest(FrameModel(frame, waves.nodes(phases, counts), degree), count)
        if len(pairs.values) < count:
            eigenvalue *= 16
            continue
        highest = max(pairs.values[-1], 0.0)
        if _error(waves, highest, counts, degree) < 2 * target:
            return pairs
        eigenvalue = max(eigenvalue, min(1.01 * highest, 1e4 * eigenvalue))
    raise SolverError(
        f"the lowest {count} modes span too wide a range for the finite-element model in double "
        "precision; ask for fewer, or use the exact method"
    )


def _on_given_mesh(frame: Frame, count: int, elements: int, degree: int) -> Eigenpairs[FrameModel]:
    waves = Waves(frame)
    lines.check_stretches(elements, len(waves))
    phases = waves.phases(waves.guess(count + 2), degree)
    counts = lines.share_out(phases[:, -1], elements)
    pairs = lowest(FrameModel(frame, waves.nodes(phases, counts), degree), count)
    highest = lines.check_resolved(elements, pairs.values, count)
    error = _error(waves, highest, counts, degree)
    lines.warn_if_coarse(elements, highest, error, stacklevel=6)
    return pairs


def _error(waves: Waves, eigenvalue: float, counts: np.ndarray, degree: int) -> float:
    return lines.error_estimate((waves.phases(eigenvalue, degree)[:, -1] / counts).max(), degree)
