"""What the drive has to move."""

from typing import NamedTuple

from batten.model.frame.build import frame_of
from batten.model.frame.motions import rigid_mass, swing
from batten.model.sley import Sley


class MovingParts(NamedTuple):
    """The beam with its reed and fittings, the blades and any rocking shaft.

    Attributes:
        mass: kg.
        radius: from the rocking axis up to the beam's axis, m; None if the sley travels straight.
        inertia: about the rocking axis, kg·m²; None likewise.
    """

    mass: float
    radius: float | None
    inertia: float | None


def moving_parts(sley: Sley) -> MovingParts:
    """A plane sley's radius is its drive's, and its blades' inertia is taken at the beam."""
    if sley.spatial:
        frame = frame_of(sley, "free")
        matrix, motion = rigid_mass(frame.members), swing(frame)
        if frame.pivot is None:
            return MovingParts(float(matrix[1, 1]), None, None)
        height = -frame.pivot[1]
        return MovingParts(float(matrix[1, 1]), height, float(motion @ matrix @ motion) * height**2)
    parts = [(p.mass, p.mass_offset, p.polar_inertia) for p in (*sley.blades, *sley.masses)]
    parts += [
        (
            (s.mass_per_length or 0.0) * s.length,
            s.mass_offset,
            (s.polar_inertia_per_length or 0.0) * s.length,
        )
        for s in sley.segments
    ]
    mass = sum(part[0] for part in parts)
    if not (sley.drive and (radius := sley.drive.radius)):
        return MovingParts(mass, None, None)
    inertia = sum(m * (radius + e) ** 2 + max(polar - m * e**2, 0.0) for m, e, polar in parts)
    return MovingParts(mass, radius, inertia)
