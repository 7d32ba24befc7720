"""What goes with a frame's members: pads and bulkheads, and marks for bearings and the drive."""

from collections.abc import Iterator

import numpy as np

from batten._scene.bodies import Body, Rail, fixed
from batten._scene.members import Limb
from batten._scene.surfaces import block, creases, polylines, swept
from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.frame import assembly
from batten.model.frame.stiffeners import hull_of
from batten.model.shaft import RockingShaft
from batten.model.sley import Sley

Parts = Iterator[tuple[str, Body]]

_RIM = np.exp(2j * np.pi * np.arange(24) / 24)


def fixtures_of(sley: Sley, beam: Rail, limbs: list[Limb]) -> Parts:
    """Each with the name of its part."""
    shaft = sley.rocking_shaft
    for limb in limbs:
        if limb.blade:
            yield from _stiffeners(sley, beam, limb.blade)
            if shaft is None:
                yield _foot(limb.rail, limb.blade)
            elif shaft.rod_height and limb.blade.driven:
                yield from _rod(
                    limb.rail, limb.blade, limbs[-1].rail.nodes[0, 2] + shaft.rod_height
                )
        elif shaft:
            yield from _on_shaft(shaft, limb.rail)


def _stiffeners(sley: Sley, beam: Rail, blade: Blade) -> Parts:
    section, _ = assembly.drawing_of(assembly.segment_at(sley.segments, blade.position))
    plates = []
    if blade.bulkhead:
        plates.append((hull_of(section), blade.bulkhead))
    if blade.pad:
        _, up = assembly.head_of(sley.segments, blade)
        (back, front), bottom = section.bounds[:, 0], up - blade.pad.thickness
        corners = np.array([(back, bottom), (front, bottom), (front, up), (back, up)])
        plates.append((corners, blade.pad.length))
    place = np.array([blade.position, 0.0, 0.0])
    for outline, length in plates:
        x = np.clip(blade.position + length * np.array([-0.5, 0.5]), 0.0, sley.length)
        yield "stiffeners", beam.carry_whole(swept([outline], x), place)
        yield "edges", beam.carry_whole(polylines(creases([outline], x, x)), place)


def _foot(rail: Rail, blade: Blade) -> tuple[str, Body]:
    """A block where the foot is clamped, and a pin where it is hinged."""
    (depth, thickness), foot = blade.size(0.0), rail.nodes[0]
    margin = 0.3 * max(depth, thickness)
    if not blade.driven:
        return "bearings", _disc(foot, margin, thickness + 2 * margin)
    size = np.array([thickness + 2 * margin, depth + margin, margin])
    return "feet", fixed(block(foot - [0, 0, margin / 2], size))


def _rod(rail: Rail, blade: Blade, height: float) -> Parts:
    """A bar from the blade back to a fixed pin."""
    place = np.array([*rail.nodes[0, :2], height])
    depth = max(blade.size(0.0)[0], blade.size()[0])
    length, width = max(np.ptp(rail.nodes[:, 2]), 2.5 * depth), 0.22 * depth
    bar = block(place - [0, length / 2, 0], np.array([width, length, width]))
    yield "drive", rail.carry_whole(bar, place, 1.0 * (bar.points[:, 1] > place[1] - length / 2))
    yield "drive", _disc(place - [0, length, 0], 1.2 * width, 2 * width)


def _on_shaft(shaft: RockingShaft, rail: Rail) -> Parts:
    radius = float(np.linalg.norm(shaft.section.outline()[0], axis=1).max())
    axis = rail.nodes[0] * [0, 1, 1]
    for x in shaft.bearings:
        yield "bearings", _disc(axis + np.array([x, 0, 0]), 1.3 * radius, 0.9 * radius)
        for up, size in ((-0.8, (0.8, 2.0, 1.6)), (-1.75, (1.4, 3.4, 0.3))):
            middle = axis + np.array([x, 0, up * radius])
            yield "bearings", fixed(block(middle, radius * np.array(size)))
    for x in shaft.drives:
        yield "drive", _disc(axis + np.array([x, 0, 0]), 1.6 * radius, 0.45 * radius)


def _disc(centre: Floats, radius: float, width: float) -> Body:
    rim = centre[1:] + radius * np.column_stack([_RIM.real, _RIM.imag])
    return fixed(swept([rim], centre[0] + width * np.array([-0.5, 0.5])))
