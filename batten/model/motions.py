"""What a sley's kinematics alone say of its modes: which are rigid, and how many exist.

A rigid motion is the vector (w₀, ψ, θ): the deflection is w₀ + ψx and the twist θ.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.families import TRAITS, Family
from batten.model.geometry import Geometry, geometry_of
from batten.model.parts import RIGID
from batten.model.sley import Phase, Sley

_RANK_TOLERANCE = 1e-13


def rigid_modes(geometry: Geometry) -> Floats:
    """(n, 3) the motions that strain nothing, of unit modal mass and mass-orthogonal.

    They come as near as the supports let them to translation, rocking and roll, in that order.
    """
    # About any other point than the mass centre, a heavy fitting would swamp the beam's rocking.
    total, moment, _ = _rigid_mass(geometry, 0.0)[0]
    centre = moment / total if total else 0.0
    free, mass = _null_space(_restraints(geometry), geometry), _rigid_mass(geometry, centre)
    free[0] += centre * free[1]
    if free.shape[1] == geometry.active.sum():
        free = np.eye(3)[:, geometry.active]  # Any other basis would mix them again.
    nearest = free @ np.linalg.solve(free.T @ mass @ free, free.T @ mass)
    modes: list[Floats] = []
    for motion, size in zip(nearest.T, np.diag(mass), strict=True):
        for mode in modes * 2:  # Gram-Schmidt, twice for accuracy.
            motion = motion - (mode @ mass @ motion) * mode
        if len(modes) < free.shape[1] and motion @ mass @ motion > 1e-20 * size:
            modes.append(motion / math.sqrt(motion @ mass @ motion))
    motions = np.array(modes).reshape(-1, 3)
    motions[:, 0] -= centre * motions[:, 1]
    return motions


def is_held(geometry: Geometry) -> bool:
    """Whether every rigid motion strains some spring."""
    return _null_space(_restraints(geometry), geometry).size == 0


def make_solvable(sley: Sley, family: Family, phase: Phase) -> tuple[Sley, float]:
    """The sley with its idle motions held, and its number of modes: infinite as a rule.

    An idle motion meets neither spring nor inertia, such as a massless beam's rocking about its
    only mass. It would make every frequency a root. No force is needed to hold it, so holding
    it changes no mode.
    """
    if _has_inertia_throughout(sley, family):
        return sley, math.inf
    geometry = geometry_of(sley, family, phase)
    restraints = np.vstack([_restraints(geometry), _inertia_rows(geometry)])
    held = []
    for freedom, key in ((1, "slope_stiffness"), (2, "twist_stiffness"), (0, "stiffness")):
        if np.abs(_null_space(restraints, geometry)[freedom]).max(initial=0) > 1e-9 / sley.length:
            restraints = np.vstack([restraints, np.eye(3)[freedom]])
            spring: dict[str, Any] = {key: RIGID}
            held.append(Blade(0.0, **spring))
    sley = replace(sley, blades=[*sley.blades, *held])
    return sley, _mode_limit(geometry_of(sley, family, phase))


def _has_inertia_throughout(sley: Sley, family: Family) -> bool:
    """Whether some segment has inertia in every rigid motion."""
    traits = TRAITS[family]
    for segment in sley.segments:
        mass, polar = segment.mass_per_length or 0.0, segment.polar_inertia_per_length or 0.0
        if traits.mixed:
            polar -= mass * segment.mass_offset**2 * (1 + 1e-9)
        if (mass > 0 or not traits.bends) and (polar > 0 or not traits.twists):
            return True
    return False


def _mode_limit(geometry: Geometry) -> float:
    if geometry.line_inertia.any():
        return math.inf
    free = np.isfinite(geometry.springs)
    inertia = geometry.point_inertia * free[:, :, None] * free[:, None, :]
    return len(_weighty_directions(inertia)[0])


def _weighty_directions(inertia: Floats) -> tuple[np.ndarray, Floats]:
    """For a stack of mass matrices, a basis of each one's range, and which each came from."""
    size = np.sqrt(np.einsum("nii->ni", inertia))
    scale = np.where(size > 0, size, 1.0)
    values, vectors = np.linalg.eigh(inertia / scale[:, :, None] / scale[:, None, :])
    which, column = np.nonzero(values > 1e-11)
    return which, vectors[which, :, column] * size[which]


def _rows_at(x: Floats, directions: Floats) -> Floats:
    """What a rigid motion gives along each direction in (deflection, slope, twist) at x."""
    return directions + np.outer(x * directions[:, 0], [0, 1, 0])


def _restraints(geometry: Geometry) -> Floats:
    station, freedom = np.nonzero(geometry.springs)
    rows = [_rows_at(geometry.stations[station], np.eye(3)[freedom]), np.eye(3)[~geometry.active]]
    if geometry.fell_stiffness > 0 and geometry.under_fell.any():
        rows.append(_rows_at(geometry.stations[[0, -1]], np.tile(geometry.fell_line, (2, 1))))
    return np.vstack(rows)


def _inertia_rows(geometry: Geometry) -> Floats:
    station, at_points = _weighty_directions(geometry.point_inertia)
    stretch, along = _weighty_directions(geometry.line_inertia)
    places = geometry.stations[np.concatenate([station, stretch, stretch + 1])]
    return _rows_at(places, np.vstack([at_points, along, along]))


def _null_space(rows: Floats, geometry: Geometry) -> Floats:
    """(3, n) the rigid motions that all rows take to zero."""
    units = np.array([1.0, 1 / geometry.stations[-1], 1 / geometry.stations[-1]])
    scaled = rows[rows.any(axis=1)] * units
    scaled /= np.linalg.norm(scaled, axis=1, keepdims=True)
    _, sizes, basis = np.linalg.svd(np.vstack([scaled, np.zeros((3, 3))]), full_matrices=False)
    null: Floats = (basis[sizes <= _RANK_TOLERANCE] * units).T
    return null


def _rigid_mass(geometry: Geometry, origin: float) -> Floats:
    """The 3 × 3 mass matrix of rigid motions about a point, by Simpson's rule, which is exact."""
    x = geometry.stations - origin
    sixth = np.diff(x)[:, None, None] * geometry.line_inertia / 6
    places = np.concatenate([x, x[:-1], (x[:-1] + x[1:]) / 2, x[1:]])
    inertia = np.concatenate([geometry.point_inertia, sixth, 4 * sixth, sixth])
    local = np.tile(np.eye(3), (len(places), 1, 1))
    local[:, 0, 1] = places
    mass: Floats = np.einsum("nia,nij,njb->ab", local, inertia, local)
    return mass
