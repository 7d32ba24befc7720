"""What the drive has to move."""

from typing import NamedTuple

from batten.model.frame.build import frame_of
from batten.model.frame.motions import rigid_mass, swing
from batten.model.frame.slices import FORWARD, PITCH, UP, YAW
from batten.model.sley import Sley


class MovingParts(NamedTuple):
    """The beam with its reed and fittings, the blades, and any rocking shaft with all on it.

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
    parts = _plane_parts(sley)
    mass = sum(part[0] for part in parts)
    if not (sley.drive and (radius := sley.drive.radius)):
        return MovingParts(mass, None, None)
    inertia = sum(m * (radius + e) ** 2 + max(polar - m * e**2, 0.0) for m, e, polar in parts)
    return MovingParts(mass, radius, inertia)


def first_moment(sley: Sley) -> tuple[float, float]:
    """Of a rocking sley about its axis: mass times distance forward, and up, kg·m. Counterweights
    lessen it, and may turn it round."""
    if sley.spatial:
        moment, _ = unbalance(sley)
        return moment.real, moment.imag
    radius = moving_parts(sley).radius or 0.0
    return 0.0, sum(mass * (radius + offset) for mass, offset, _ in _plane_parts(sley))


def unbalance(sley: Sley) -> tuple[complex, complex]:
    """A spatial sley's first moment, as forward + i × up; and the sum of each of its parts times
    that part's position, kg·m². The first shakes the loom's frame, and the second rocks it."""
    frame = frame_of(sley, "free")
    momentum = rigid_mass(frame.members) @ swing(frame) * (-frame.pivot[1] if frame.pivot else 0.0)
    return complex(-momentum[UP], momentum[FORWARD]), complex(momentum[PITCH], momentum[YAW])


def _plane_parts(sley: Sley) -> list[tuple[float, float, float]]:
    """The mass, its offset and the polar inertia of each."""
    parts = [(p.mass, p.mass_offset, p.polar_inertia) for p in (*sley.blades, *sley.masses)]
    for s in sley.segments:
        mass, polar = (
            s.length * (each or 0.0) for each in (s.mass_per_length, s.polar_inertia_per_length)
        )
        parts.append((mass, s.mass_offset, polar))
    return parts
