"""What the 3D view draws, as arrays: the bodies that move, and the lines around them."""

from dataclasses import dataclass

import numpy as np

from batten._scene.motion import Shape
from batten._scene.profiles import Profile, extent, profile_at, rectangle
from batten._scene.sley import Scene
from batten._scene.surfaces import (
    Surface,
    along,
    beam_surface,
    joined,
    reed_surface,
    stations_of,
    swept,
    wall,
)
from batten.model.arrays import Floats

_PEAK = 0.04
"""The largest displacement that is drawn, as a share of the length."""
_LARGEST_ANGLE = 0.45
"""In rad. Beyond it, small-angle motion visibly swells a section."""
_SHARP_CORNER = np.radians(25)
_SHORT_STEP = 0.02
"""As a share of the length."""
_BLADE_RINGS = 9
_DENTS = 70
"""Lines drawn on a reed of the beam's whole length."""


@dataclass(frozen=True, eq=False)
class Figure:
    """The sley at rest. Lines are lists of (n, 3) arrays.

    Attributes:
        blades, masses: symbols, since the model gives them no shape.
        feet: the fixed blocks that the blades stand on.
        edges: the beam's.
        outline: those, and the reed's border.
        dents: lines across the reed.
        fell: a line, if it acts.
        underside, floor: the heights at which a blade moves with the beam, and not at all, m.
    """

    sley: Scene
    beam: Surface
    reed: Surface
    blades: Surface
    feet: Surface
    masses: Surface
    edges: list[Floats]
    outline: list[Floats]
    dents: list[Floats]
    fell: list[Floats]
    underside: float
    floor: float

    def displacement(self, shape: Shape, points: Floats) -> Floats:
        """How any of the figure's points move. Below the beam, motion dies away to the floor."""
        height = np.clip((points[:, 2] - self.floor) / (self.underside - self.floor), 0, 1)
        held = np.column_stack([points[:, :2], np.maximum(points[:, 2], self.underside)])
        return shape.displacement(held) * (height**2 * (3 - height) / 2)[:, None]

    def peak(self, shape: Shape) -> float:
        """The largest displacement of any point of the beam or the reed."""
        moved = shape.displacement(np.vstack([self.beam.points, self.reed.points]))
        return float(np.linalg.norm(moved, axis=1).max())

    @property
    def reach(self) -> float:
        """The most that `scale` lets a point move, m."""
        return _PEAK * self.sley.length

    @property
    def sweep(self) -> Floats:
        """Points (n, 3) that bound the sley in any mode at full swing."""
        points, swing = (
            np.vstack([self.beam.points, self.reed.points]),
            np.array([0, self.reach, 0]),
        )
        return np.vstack([points - swing, points + swing, self.feet.points])

    def scale(self, shape: Shape) -> float:
        """The factor on a shape that makes it plain to see and keeps its angles moderate."""
        steepest = float(np.abs(shape.motion[1:]).max())
        return 1 / max(self.peak(shape) / self.reach, steepest / _LARGEST_ANGLE)


def figure_of(sley: Scene) -> Figure:
    """Lay the figure out."""
    low, high = extent(sley.profiles)
    size = max(high - low)
    floor = low[1] - 1.5 * size
    gaps = np.diff(sley.blades)
    thickness = min(0.2 * size, 0.4 * np.median(gaps)) if len(gaps) else 0.2 * size
    edges = _edges(sley)
    return Figure(
        sley=sley,
        beam=beam_surface(sley.profiles, sley.x),
        reed=reed_surface(sley.profiles, sley.x),
        blades=joined(_blade(sley, x, thickness, floor) for x in sley.blades),
        feet=joined(_foot(sley, x, thickness, floor) for x in sley.blades),
        masses=joined(_collar(sley, x, 0.2 * size) for x in sley.masses),
        edges=edges,
        outline=edges + _reed_borders(sley),
        dents=_dents(sley),
        fell=_fell(*sley.fell, 0.4 * size) if sley.fell else [],
        underside=low[1],
        floor=floor,
    )


def _box(sley: Scene, x: float) -> tuple[Floats, Floats]:
    """The least and the greatest (y, z) of the section at x."""
    outer = profile_at(sley.profiles, x).rings[0]
    return outer.min(axis=0), outer.max(axis=0)


def _blade(sley: Scene, x: float, thickness: float, floor: float) -> Surface:
    """A tapered arm from the floor up to the section."""
    (back, bottom), (front, _) = _box(sley, x)
    depths = np.linspace(0.4, 0.8, _BLADE_RINGS) * (front - back)
    plans = np.array([rectangle(thickness, -depth / 2, depth / 2) for depth in depths])
    rings = np.empty((_BLADE_RINGS, 4, 3))
    rings[..., :2] = plans + np.array([x, (back + front) / 2])
    rings[..., 2] = np.linspace(floor, bottom, _BLADE_RINGS)[:, None]
    # A ring shrunk to its centre closes the top.
    lid = np.broadcast_to(rings[-1].mean(axis=0), (1, 4, 3))
    return wall(np.vstack([rings, lid]))


def _foot(sley: Scene, x: float, thickness: float, floor: float) -> Surface:
    (back, _), (front, _) = _box(sley, x)
    outline = rectangle(0.8 * (front - back), floor - thickness / 2, floor)
    return swept([outline + np.array([(back + front) / 2, 0])], x + thickness * np.array([-1, 1]))


def _collar(sley: Scene, x: float, width: float) -> Surface:
    low, high = _box(sley, x)
    outline = rectangle(high[0] - low[0] + width, low[1] - width / 2, high[1] + width / 2)
    return swept(
        [outline + np.array([(low[0] + high[0]) / 2, 0])], x + width * np.array([-1, 1]) / 2
    )


def _fell(start: float, end: float, arm: float, ahead: float) -> list[Floats]:
    return [along(np.array([(ahead, arm)]), np.array([start, end]))[:, 0]]


def _edges(sley: Scene) -> list[Floats]:
    lines: list[Floats] = []
    for profile in sley.profiles:
        x = stations_of(profile, sley.x)
        for ring in profile.rings:
            lines += list(along(np.vstack([ring, ring[:1]]), _outlined_ends(profile, sley)))
        lines += list(along(_corners(profile.rings[0]), x).swapaxes(0, 1))
    return lines


def _reed_borders(sley: Scene) -> list[Floats]:
    borders: list[Floats] = []
    for profile in sley.profiles:
        if profile.reed is not None:
            heights = np.array([(0.0, profile.reed[:, 1].min()), (0.0, profile.reed[:, 1].max())])
            borders += list(along(heights, np.array([profile.start, profile.end])).swapaxes(0, 1))
            borders += list(along(heights, _outlined_ends(profile, sley)))
    return borders


def _outlined_ends(profile: Profile, sley: Scene) -> Floats:
    """Where a profile gets lines across it. At every step of a taper, they would hide the beam."""
    if profile.end - profile.start > _SHORT_STEP * sley.length:
        return np.array([profile.start, profile.end])
    outermost = (profile.start, sley.profiles[0]), (profile.end, sley.profiles[-1])
    return np.array([x for x, one in outermost if one is profile])


def _corners(ring: Floats) -> Floats:
    """The sharp corners of an outline; on a smooth one four points, so that twist shows."""
    sides = (np.roll(ring, -1, axis=0) - ring) @ np.array([1, 1j])
    sharp = np.abs(np.angle(sides * np.roll(sides, 1).conj())) > _SHARP_CORNER
    return ring[sharp] if sharp.any() else ring[np.arange(4) * len(ring) // 4]


def _dents(sley: Scene) -> list[Floats]:
    places = (np.arange(_DENTS) + 0.5) / _DENTS * sley.length
    reeds = [(x, profile_at(sley.profiles, x).reed) for x in places]
    return [
        along(np.vstack([reed, reed[:1]]), np.array([x]))[0]
        for x, reed in reeds
        if reed is not None
    ]
