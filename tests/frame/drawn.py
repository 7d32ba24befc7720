"""Drawn sleys that the exact frame's tests share. All are illustrative, and their joints rigid."""

from batten import Blade, RockingShaft, Sley
from batten.sections import Box, Channel, Material, Rectangle, Tube, segment

STEEL = Material(youngs_modulus=210e9, shear_modulus=210e9 / 2.6, density=7850.0)
BOX = Box(front_to_back=0.14, height=0.08, wall=0.006)
BAR = Rectangle(front_to_back=0.09, height=0.05)
CHANNEL = Channel(
    front_to_back=0.14, height=0.06, web_thickness=0.008, flange_thickness=0.01, opening="up"
)


def plate(position, **changes):
    sizes = {"length": 0.5, "front_to_back": 0.14, "thickness": 0.03, "material": STEEL}
    return Blade(position, **sizes | changes)


def on_plates(section=BOX, positions=(0.3, 2.1, 3.9), length=4.2, blade=None, **keys):
    blades = [plate(x, **blade or {}) for x in positions]
    return Sley([segment(length, section, STEEL)], blades, **{"joints": "rigid"} | keys)


def shaft(**changes):
    keys = {"bearings": [0.0, 1.5, 4.2], "drives": [0.0], "drive_stiffness": 2e6}
    return RockingShaft(section=Tube(diameter=0.12, wall=0.015), material=STEEL, **keys | changes)
