"""What goes with a frame's members: pads and bulkheads, and marks for what is on the shaft."""

from collections.abc import Iterator

import numpy as np

from batten._pictures.scene.bodies import Rail, SceneBody, fixed
from batten._pictures.scene.surfaces import Surface, block, creases, polylines, swept
from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.frame import assembly
from batten.model.frame.stiffeners import stiffener_plates
from batten.model.shaft import RockingShaft, bar_of
from batten.model.sley import Sley

Parts = Iterator[tuple[str, SceneBody]]

_RIM = np.exp(2j * np.pi * np.arange(24) / 24)


def supports_of(sley: Sley, nodes: Floats) -> Parts:
    """The feet, the bearings, the drive, the hubs and the counterweights. Those two, and a rod's
    end, move with the nearest of the nodes."""
    shaft, axis = sley.rocking_shaft, assembly.rocking_axis(sley.segments, sley.blades)
    for blade in (blade for blade in sley.blades if blade.drawn):
        foot = np.array([blade.position, *assembly.foot_of(sley.segments, blade)])
        if shaft is None:
            yield _foot(foot, blade)
        elif axis and shaft.rod_height and blade.driven:
            yield from _rod(nodes, np.append(foot[:2], axis[1] + shaft.rod_height), blade)
    if shaft and axis:
        yield from _on_shaft(shaft, np.array([0.0, *axis]), Rail(0, nodes, np.zeros(3)))


def stiffeners_of(sley: Sley, beam: Rail) -> Parts:
    """The pads and the bulkheads."""
    for blade in sley.blades:
        place = np.array([blade.position, 0.0, 0.0])
        for outline, length in stiffener_plates(sley.segments, blade).values():
            x = np.clip(blade.position + length * np.array([-0.5, 0.5]), 0.0, sley.length)
            yield "stiffeners", beam.carry_whole(swept([outline], x), place)
            yield "edges", beam.carry_whole(polylines(creases([outline], x, x)), place)


def _foot(foot: Floats, blade: Blade) -> tuple[str, SceneBody]:
    """A block where the foot is clamped, and a pin where it is hinged."""
    depth, thickness = blade.size(0.0)
    margin = 0.3 * max(depth, thickness)
    if not blade.driven:
        return "bearings", _disc(foot, margin, thickness + 2 * margin)
    size = np.array([thickness + 2 * margin, depth + margin, margin])
    return "feet", fixed(block(foot - [0, 0, margin / 2], size))


def _rod(nodes: Floats, place: Floats, blade: Blade) -> Parts:
    """A bar from the blade back to a fixed pin."""
    depth = max(blade.size(0.0)[0], blade.size()[0])
    length, width = max(blade.length or 0.0, 2.5 * depth), 0.22 * depth
    bar = block(place - [0, length / 2, 0], np.array([width, length, width]))
    shares = 1 - (place[1] - bar.points[:, 1]) / length
    yield "drive", Rail(0, nodes, np.zeros(3)).carry_whole(bar, place, shares)
    yield "drive", _disc(place - [0, length, 0], 1.2 * width, 2 * width)


def _on_shaft(shaft: RockingShaft, axis: Floats, rail: Rail) -> Parts:
    radius = float(np.linalg.norm(shaft.section.outline()[0], axis=1).max())
    for x in shaft.bearings:
        yield "bearings", _disc(axis + np.array([x, 0, 0]), 1.3 * radius, 0.9 * radius)
        for up, size in ((-0.8, (0.8, 2.0, 1.6)), (-1.75, (1.4, 3.4, 0.3))):
            middle = axis + np.array([x, 0, up * radius])
            yield "bearings", fixed(block(middle, radius * np.array(size)))
    for x in shaft.drives:
        yield "drive", _disc(axis + np.array([x, 0, 0]), 1.6 * radius, 0.45 * radius)
    for hub in shaft.hubs:
        middle = axis + np.array([hub.position, 0, 0])
        yield "weights", rail.carry_whole(_cylinder(middle, 1.4 * radius, 0.7 * radius), middle)
    for weight in shaft.counterweights:
        arm, (diameter, length) = np.array([0, -weight.behind, -weight.below]), bar_of(weight)
        centre = axis + np.array([weight.position, 0, 0]) + arm
        bar = _cylinder(centre, min(diameter / 2, 4 * radius), min(length, 20 * radius))
        for surface in (bar, block(centre - arm / 2, np.abs(arm) + 0.4 * radius)):
            yield "weights", rail.carry_whole(surface, centre)


def _disc(centre: Floats, radius: float, width: float) -> SceneBody:
    return fixed(_cylinder(centre, radius, width))


def _cylinder(centre: Floats, radius: float, width: float) -> Surface:
    rim = centre[1:] + radius * np.column_stack([_RIM.real, _RIM.imag])
    return swept([rim], centre[0] + width * np.array([-0.5, 0.5]))
