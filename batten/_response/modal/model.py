"""The reduced model, which is the same for a plane beam and a frame, and for either solver.

Its shapes are the lowest modes of the free phase, and the static deflections under the swing's two
loads and under an even load on each patch of the cloth. Those restore the static part of the modes
that are left out.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batten._modal.ritz import Matrices
from batten._response.readings.places import Places
from batten._response.readings.stresses import Sites
from batten.analytic.contact.poles import Poles
from batten.model.arrays import Floats
from batten.model.frame.loads import SWING_LOADS


class Size(NamedTuple):
    """How many modes, of each family, and how many patches of the cloth."""

    modes: int
    patches: int


class ForceRows(NamedTuple):
    """A row for each shape or coordinate, then one for each of the swing's loads: the part of it
    that goes straight into a rigid support.

    Attributes:
        moment, torque: in the beam, at `Places.beam_x`.
        blade_force, blade_torque: on each blade.
        drive: the force along the travel that the drive applies; then each drive point's load.
        sections: (rows, sites, 7) the forces where the stress is read.
        joints: (rows, legs, 14) the loads on each drawn blade's joint.
        ends: (rows, legs, 2, 6) the forces in each at its head and its foot, in its own axes.
        bearings: (rows, bearings, 3) what the shaft puts on each: lengthwise, forward and up.
    """

    moment: Floats
    torque: Floats
    blade_force: Floats
    blade_torque: Floats
    drive: Floats
    sections: Floats
    joints: Floats
    ends: Floats
    bearings: Floats


@dataclass(frozen=True)
class Shapes:
    """A sley's shapes as they are solved for, which overlap.

    Attributes:
        coarse: (fewer, shapes) the mixtures that a model of half the size would have.
        swing: (2, shapes) the work of the swing's loads on each.
        reed: (shapes, places along the cloth).
        modes: the rows of each family's modes.
        drive_points: the name and unit of each load in `ForceRows.drive` after the first.
        legs: the index among the sley's blades of each leg.
    """

    places: Places
    sites: Sites
    matrices: Matrices
    coarse: Floats
    swing: Floats
    reed: Floats
    forces: ForceRows
    modes: list[range]
    drive_points: tuple[tuple[str, str], ...] = ()
    legs: tuple[int, ...] = ()


class ModalModel:
    """Coordinates q of unit stiffness, with q″/ω² + C q′ + q = f.

    Forces are those of q + force_damping · q′, the deflection that carries the dampers' load too.

    Attributes:
        omegas, damping: ω and C.
        swing, reed, forces: as in `Shapes`, for each coordinate.
    """

    def __init__(self, shapes: Shapes, *, coarse: bool = False) -> None:
        found = shapes.matrices.uncoupled(shapes.coarse if coarse else None)
        self.shapes, self.mixes = shapes, found.mixes
        self.omegas, self.damping = found.mass**-0.5, found.damping
        self.force_damping = found.force_damping
        self.poles = Poles(self.omegas, self.damping)
        self.swing, self.reed = shapes.swing @ self.mixes.T, self.mixes @ shapes.reed
        self.deviation = shapes.places.deviation(self.reed)
        self.forces = ForceRows(*map(self._mixed, shapes.forces))

    def taken_from(self, other: "ModalModel", motion: Floats) -> Floats:
        """The same deflections in these coordinates, from another model of the same shapes."""
        return motion @ other.mixes @ self.shapes.matrices.stiffness @ self.mixes.T

    def _mixed(self, rows: Floats) -> Floats:
        mixed = np.tensordot(self.mixes, rows[:-SWING_LOADS], 1)
        return np.concatenate([mixed, rows[-SWING_LOADS:]])


def coarse_mixes(modes: int, patches: int) -> Floats:
    """Of modes, the swing's deflections and the patches', in that order: the lower half of the
    modes, and the patches in pairs."""
    pairs = np.arange(patches) // 2 == np.arange((patches + 1) // 2)[:, None]
    rows = np.eye(modes + SWING_LOADS + patches)
    return np.vstack([rows[: (modes + 1) // 2], rows[modes:-patches], pairs @ rows[-patches:]])
