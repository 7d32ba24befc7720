"""The drawing as pieces of metal, each a region of the plan between two places along x."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

import numpy as np
from scipy.spatial import ConvexHull

from batten.errors import Location
from batten.model.arrays import Floats
from batten.model.attachments import Blade, blade_material
from batten.model.frame import assembly
from batten.model.frame.members import Part
from batten.model.parts import Segment
from batten.model.section import Material, Section
from batten.model.shaft import RockingShaft
from batten.model.sley import Sley

Rings = Sequence[Floats]

_STEEPEST_SADDLE = math.tan(math.radians(62))
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Piece:
    """Where two overlap, the metal is that of the later.

    Attributes:
        rings: the region's outline and its holes, each (n, 2).
        index: of its blade among the sley's, if it is part of one.
        section: the one that it has, if it is a length of the beam or the shaft.
        plate: "pad" or "bulkhead", if it is one.
    """

    rings: Rings
    start: float
    end: float
    material: Material
    part: Part
    index: int = 0
    section: Section | None = None
    plate: str = ""


def inside(rings: Rings, points: Floats) -> np.ndarray:
    """Which of (n, 2) points lie in a region."""
    start, end = np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
    y, z = points.T[:, :, None]
    run, rise = (end - start).T
    spans = (start[:, 1] > z) != (end[:, 1] > z)
    ahead = ((start[:, 0] - y) * rise + (z - start[:, 1]) * run) * rise > 0
    return np.asarray((spans & ahead).sum(axis=1) % 2 == 1)


def is_square(rings: Rings) -> bool:
    """Whether every side is level or upright."""
    sides = np.abs(np.vstack([ring - np.roll(ring, 1, axis=0) for ring in rings]))
    return bool(sides.min(axis=1).max() <= _ROUNDING * sides.max())


def outline_of(section: Section) -> list[Floats]:
    """Its rings, with more points on a circle, since a thin wall would feel the flats."""
    rings = []
    for ring in section.outline():
        middle = ring.mean(axis=0)
        spokes = (ring - middle) @ [1, 1j]
        steps = np.roll(spokes, -1) / np.where(spokes, spokes, 1)
        if len(ring) in range(24, 100) and np.abs(steps - steps[0]).max() < _ROUNDING:
            spokes = np.outer(spokes, steps[0] ** (np.arange(4) / 4)).ravel()
            ring = middle + np.column_stack([spokes.real, spokes.imag])
        rings.append(ring)
    return rings


def is_swept(blade: Blade) -> bool:
    """Whether a drawn blade can be made of prisms along x."""
    return blade.section is None or is_square(blade.section.outline())


def pieces_of(segments: Sequence[Segment], blades: Sequence[Blade]) -> list[Piece]:
    """The beam and what is welded to it. A blade has the sizes of its head, with its fillet."""
    ends = [0.0, *accumulate(segment.length for segment in segments)]
    pieces: list[Piece] = []
    for index, blade in enumerate(blades):
        if blade.drawn and is_swept(blade):
            pieces += _blade(segments, blade, index)
    for blade in blades:
        pieces += _stiffeners(segments, blade, ends[-1])
    for segment, (start, end) in zip(segments, pairwise(ends), strict=True):
        section, material = assembly.drawing_of(segment)
        pieces.append(Piece(outline_of(section), start, end, material, "beam", section=section))
    return pieces


def materials_of(sley: Sley) -> dict[Location, Material]:
    """Each that is drawn, by the place of its part in the case."""
    parts: dict[Location, Segment | Blade | RockingShaft | None] = {
        **{("segment", index): each for index, each in enumerate(sley.segments)},
        **{("blade", index): each for index, each in enumerate(sley.blades)},
        ("rocking_shaft",): sley.rocking_shaft,
    }
    return {where: part.material for where, part in parts.items() if part and part.material}


def free_share(blade: Blade) -> float:
    """The share of a drawn blade's length that is below its pad."""
    return 1 - (blade.pad.thickness / (blade.length or 1.0) if blade.pad else 0.0)


def fillet_of(segments: Sequence[Segment], blade: Blade) -> Floats:
    """What its weld adds to a head's (back, front, left, right), m. It ends where its seat does."""
    if not blade.weld or blade.section:
        return np.zeros(4)
    section, _ = assembly.drawing_of(assembly.segment_at(segments, blade.position))
    (middle, head), leg = assembly.head_of(segments, blade), blade.weld
    depth, thickness = blade.size(free_share(blade))
    back, front = middle - depth / 2, middle + depth / 2
    if blade.pad:
        runs, along = [section.bounds[:, 0]], np.full(2, blade.pad.length / 2)
    else:
        runs = [run[[0, -1], 0] for run in seats(section, back - leg, front + leg, head)]
        along = np.array([blade.position, sum(s.length for s in segments) - blade.position])
    behind = max((back - first for first, last in runs if last >= back), default=0.0)
    ahead = max((last - front for first, last in runs if first <= front), default=0.0)
    return np.asarray(np.clip([behind, ahead, *along - thickness / 2], 0.0, leg) * [-1, 1, -1, 1])


def _blade(segments: Sequence[Segment], blade: Blade, index: int) -> Iterator[Piece]:
    section, _ = assembly.drawing_of(assembly.segment_at(segments, blade.position))
    (middle, head), (_, foot) = assembly.head_of(segments, blade), assembly.foot_of(segments, blade)
    for strip in _strips(blade):
        back, front, left, right = np.add(strip, fillet_of(segments, blade)).tolist()
        back, front = middle + back, middle + front
        if blade.pad:
            top = head - blade.pad.thickness
            ring = np.array([(back, foot), (front, foot), (front, top), (back, top)])
        else:
            ring = _under(section, back, front, foot, head)
        start, end = blade.position + left, blade.position + right
        yield Piece([ring], start, end, blade_material(blade), "blades", index)


def _strips(blade: Blade) -> Iterator[tuple[float, float, float, float]]:
    """The (back, front, left, right) of rectangles that make up a blade's head, from its middle."""
    if blade.section is None:
        depth, thickness = blade.size(free_share(blade))
        yield -depth / 2, depth / 2, -thickness / 2, thickness / 2
        return
    rings = [ring - blade.section.bounds.mean(axis=0) for ring in blade.section.outline()]
    forward, up = (np.unique(values.round(12)) for values in np.vstack(rings).T)
    for back, front in pairwise(forward):
        for low, high in pairwise(up):
            if inside(rings, np.array([(back + front, low + high)]) / 2)[0]:
                yield back, front, -high, -low


def _stiffeners(segments: Sequence[Segment], blade: Blade, length: float) -> Iterator[Piece]:
    section, material = assembly.drawing_of(assembly.segment_at(segments, blade.position))
    if pad := blade.pad:
        (back, front), (_, head) = section.bounds[:, 0], assembly.head_of(segments, blade)
        ring = _under(section, back, front, head - pad.thickness, head)
        start, end = blade.position - pad.length / 2, blade.position + pad.length / 2
        yield Piece([ring], start, end, material, "beam", plate="pad")
    if thickness := min(blade.bulkhead, length):
        start = min(max(blade.position - thickness / 2, 0.0), length - thickness)
        outer = outline_of(section)[0]
        hull = outer[ConvexHull(outer).vertices]
        yield Piece([hull], start, start + thickness, material, "beam", plate="bulkhead")


def seats(section: Section, back: float, front: float, head: float) -> list[Floats]:
    """The runs of the underside that a head is welded to, each (n, 2) from back to front.

    A run touches the head's level. Where it slopes or curves away, a saddle follows it.
    """
    ring = outline_of(section)[0]
    ring = np.roll(ring, -int(ring[:, 0].argmax()), axis=0)
    ring = np.vstack([ring, ring[:1]])
    run, rise = np.diff(ring, axis=0).T
    found = []
    for gentle, group in groupby(
        range(len(run)), lambda i: abs(rise[i]) < _STEEPEST_SADDLE * run[i]
    ):
        sides = list(group)
        y, z = ring[sides[0] : sides[-1] + 2].T
        if gentle and min(front, y[-1]) - max(back, y[0]) > _ROUNDING:
            places = np.unique(np.clip(y, back, front))
            heights = np.interp(places, y, z)
            if heights.min() <= head + 1e-6 * max(section.size):
                found.append(np.column_stack([places, heights]))
    return sorted(found, key=lambda seat: seat[0, 0])


def _under(section: Section, back: float, front: float, low: float, head: float) -> Floats:
    """The outline of a plate that rises from `low` to meet the beam."""
    top = [(back, head)]
    for seat in seats(section, back, front, head):
        top += [(seat[0, 0], head), *map(tuple, seat), (seat[-1, 0], head)]
    # The plate's sides run straight up to the last point that is in line with them.
    ring = np.array([*top, (front, head)][::-1])
    first, last = np.flatnonzero(ring[:, 0] == front)[-1], np.flatnonzero(ring[:, 0] == back)[0]
    ring = np.vstack([(back, low), (front, low), ring[first : last + 1]])
    return np.asarray(ring[np.abs(ring - np.roll(ring, 1, axis=0)).max(axis=1) > _ROUNDING])
