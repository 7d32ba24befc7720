"""Illustrative sleys, kept small so that their solids are quick."""

import json

import numpy as np
import shapely

import batten
from batten import Blade, RockingShaft, Sley
from batten.sections import STEEL, Box, Channel, Material, Polygon, Reed, Tube, segment
from tests.paths import DATA

BOX = Box(front_to_back=0.12, height=0.08, wall=0.005)
TUBE = Tube(diameter=0.1, wall=0.005)
REED = Reed(mass_per_length=2.5, offset=0.1, height=0.12, forward_offset=0.02)
CARBON = Material(youngs_modulus=130e9, shear_modulus=5e9, density=1600, transverse_modulus=9e9)
RUBBER = Material(youngs_modulus=2.98e8, shear_modulus=1e8, density=1100)
LENGTH = 2.0
REFERENCES = "bar", "box", "channel", "free-angle", "free-channel"


def reference(name):
    """A case, and CalculiX's figures for it."""
    path = DATA / "solids" / f"{name}.toml"
    return batten.load(path), json.loads(path.with_suffix(".json").read_text())


def channel(opening):
    sizes = {"web_thickness": 0.006, "flange_thickness": 0.008}
    return Channel(front_to_back=0.12, height=0.08, opening=opening, **sizes)


def rounded_box():
    def ring(width, height, radius):
        arcs = np.exp(0.5j * np.pi * (np.arange(4)[:, None] + np.linspace(0, 1, 7)))
        y, z = width / 2 - radius, height / 2 - radius
        points = (np.array([y + 1j * z, -y + 1j * z, -y - 1j * z, y - 1j * z]) + radius * arcs.T).T
        return [(point.real, point.imag) for point in points.ravel()]

    return Polygon(points=ring(0.12, 0.08, 0.01), holes=[ring(0.11, 0.07, 0.005)])


def t_slot():
    """A 40 × 40 mm extrusion with four slots and a screw bore. Every corner has a fillet."""
    half = np.array([3.6 + 12.3j, 10.2 + 6.2j, 10.2 + 4.2j, 4.1 + 4.2j, 4.1])
    side = np.concatenate([[-20], -half[::-1].conj(), half]) - 20j
    corners = np.outer(1j ** np.arange(4), side).ravel()
    metal = shapely.Polygon(np.column_stack([corners.real, corners.imag]))
    metal -= shapely.Point(0, 0).buffer(3.4, quad_segs=6)
    return in_mm(metal.buffer(-0.8).buffer(1.3, quad_segs=4).buffer(-0.5, quad_segs=4))


def in_mm(region):
    region = region.simplify(0.004)
    outer, *holes = (np.array(ring.coords) / 1e3 for ring in (region.exterior, *region.interiors))
    return Polygon(points=outer, holes=holes)


def blade(position, **changes):
    plate = {} if "section" in changes else {"front_to_back": 0.12, "thickness": 0.025}
    return Blade(position, **{"length": 0.4, "material": STEEL, **plate, **changes})


def sley(beam=BOX, metal=STEEL, at=(0.45, 1.55), reed=None, shaft=None, **changes):
    return Sley(
        [segment(LENGTH, beam, metal, reed=reed)],
        [blade(x, **changes) for x in at],
        rocking_shaft=shaft,
    )


def shaft(**drive):
    section = Tube(diameter=0.1, wall=0.012)
    return RockingShaft(section=section, material=STEEL, bearings=[0.3, 1.8], **drive)
