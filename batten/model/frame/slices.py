"""The compliance and the inertia of a thin slice of a member, over its seven freedoms.

The strains are u′, v′ − r_z, w′ + r_y, r_x′, r_y′, r_z′ and χ′. Their forces are the tension, two
shear forces, Saint-Venant's torque, two bending moments and the bimoment. A member warps, with
χ = r_x′ (Vlasov), if its last compliance is not zero; otherwise it has no seventh freedom.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from batten.model.arrays import Floats, frozen
from batten.model.rectangle import rectangle_constants
from batten.model.section import Material, Reed, Section

FREEDOMS = 7
LENGTHWISE, FORWARD, UP, TWIST, PITCH, YAW, WARPING = range(FREEDOMS)
"""As they are on the beam."""

_OPEN = 0.028
"""Warping constant over J × size². Up to 1/48 it is a plate's or a flat box's, whose warping dies
away within the section's own size, where Vlasov's theory does not hold."""


class Slice(NamedTuple):
    """Per metre, each (7, 7), or with leading axes."""

    compliance: Floats
    inertia: Floats


def link(forward: float, up: float, along: float = 0.0) -> Floats:
    """(6, 7) the motion of a point that is fixed to a section, at this offset from its axis."""
    matrix = np.eye(6, FREEDOMS)
    matrix[:3, 3:6] = [[0, up, -forward], [-up, 0, along], [forward, -along, 0]]
    return matrix


def point_inertia(mass: float, forward: float, up: float, own: ArrayLike = (0, 0, 0)) -> Floats:
    """(7, 7) of a mass at an offset, with `own` inertias about its centre along x, y and z."""
    motion = link(forward, up)
    inertia: Floats = (motion.T * np.append([mass] * 3, own)) @ motion
    return inertia


def warps(section: Section) -> bool:
    """Whether a section is open, so that its resistance to warping is taken into account."""
    shape = section.properties
    return shape.warping_constant > _OPEN * shape.torsion_constant * max(section.size) ** 2


@lru_cache(maxsize=1024)
def slice_of(section: Section, material: Material, reed: Reed | None, timoshenko: bool) -> Slice:
    """A slice of any section, with the reed on it."""
    shape, youngs, density = section.properties, material.youngs_modulus, material.density
    yy, zz, yz = shape.second_moment, shape.vertical_second_moment, shape.product_moment
    bending = np.array([[zz, -yz], [-yz, yy]])
    # Tension and bending are apart at the centroid; shear and torque are at the shear centre.
    centroid, turns = link(*shape.centroid_offset), slice(PITCH, YAW + 1)
    stretch = np.eye(FREEDOMS)
    stretch[LENGTHWISE, turns] = -centroid[LENGTHWISE, turns]
    compliance = np.zeros((FREEDOMS, FREEDOMS))
    compliance[LENGTHWISE, LENGTHWISE] = 1 / (youngs * shape.area)
    compliance[turns, turns] = np.linalg.inv(youngs * bending)
    compliance = stretch @ compliance @ stretch.T
    compliance[TWIST, TWIST] = 1 / (material.shear_modulus * shape.torsion_constant)
    inertia = point_inertia(
        density * shape.area, *shape.centroid_offset, (density * (yy + zz), 0, 0)
    )
    if warps(section):
        compliance[WARPING, WARPING] = 1 / (youngs * shape.warping_constant)
        inertia[WARPING, WARPING] = timoshenko * density * shape.warping_constant
    if timoshenko:
        forward, cross = 1 / shape.shear_coefficient, shape.shear_coupling
        up = 1 / (shape.vertical_shear_coefficient or shape.shear_coefficient)
        shear = np.array([[forward, cross], [cross, up]]) / (material.shear_modulus * shape.area)
        compliance[FORWARD : UP + 1, FORWARD : UP + 1] = shear
        inertia[turns, turns] += density * bending
    if reed:
        spread = reed.mass_per_length * reed.height**2 / 12
        place = reed.forward_offset, reed.offset
        inertia += point_inertia(reed.mass_per_length, *place, (spread, timoshenko * spread, 0))
    return Slice(frozen(compliance), frozen(inertia))


def plate_slices(depth: Floats, thickness: Floats, material: Material, timoshenko: bool) -> Slice:
    """(n, 7, 7) slices of rectangles, `depth` along the member's y and `thickness` along its z."""
    area, none = depth * thickness, np.zeros_like(depth)
    pitch, yaw = area * thickness**2 / 12, area * depth**2 / 12
    youngs, shear = material.youngs_modulus, material.shear_modulus
    slip = timoshenko * 1.2 / (shear * area)
    twist = 1 / (shear * rectangle_constants(depth, thickness)[0])
    compliance = 1 / (youngs * area), slip, slip, twist, 1 / (youngs * pitch), 1 / (youngs * yaw)
    inertia = area, area, area, pitch + yaw, timoshenko * pitch, timoshenko * yaw
    diagonal = np.eye(FREEDOMS)
    return Slice(
        np.column_stack([*compliance, none])[:, None] * diagonal,
        material.density * np.column_stack([*inertia, none])[:, None] * diagonal,
    )


class Taper(NamedTuple):
    """A plate whose two sizes change evenly from its foot to its head."""

    length: float
    foot: tuple[float, float]
    head: tuple[float, float]
    material: Material
    timoshenko: bool

    def __call__(self, s: Floats) -> Slice:
        """At those heights above the foot. Every blade of a kind is read at the same ones."""
        return _along(self, np.asarray(s, float).tobytes())


@lru_cache(maxsize=32)
def _along(taper: Taper, heights: bytes) -> Slice:
    share = np.frombuffer(heights) / taper.length
    sizes = (
        foot + share * (head - foot) for foot, head in zip(taper.foot, taper.head, strict=True)
    )
    return Slice(*map(frozen, plate_slices(next(sizes), next(sizes), *taper[3:])))
